"""The panel in which a reviewer sees a slip's signal, and decides what to do about it."""

from __future__ import annotations

from concurrent.futures import Future

from qgis.core import QgsFeature, QgsProject, QgsVectorLayer, QgsWkbTypes
from qgis.gui import QgsDockWidget, QgsMapCanvas, QgsRubberBand
from qgis.PyQt.QtCore import QEvent, QSize, Qt, QTimer
from qgis.PyQt.QtGui import QColor, QPixmap
from qgis.PyQt.QtWidgets import QComboBox, QGridLayout, QLabel, QSizePolicy, QWidget

from ..algorithms.layers.styling import INK
from ..algorithms.translation import tr
from ..core.errors import SlipScanError
from ..core.slips import ACTIONS, action_fault
from .plotting import Event, Plotter

WAITING_MS = 50
PLOT_SIZE = QSize(620, 600)  # the least at which its text reads well
RING_PX = 22


class ReviewPanel(QgsDockWidget):
    def __init__(self, parent: QWidget, canvas: QgsMapCanvas) -> None:
        super().__init__(tr("Slip"), parent)
        self.setObjectName("SlipScanReview")
        self.plotter = Plotter()
        self.rows, self.action, self.picture = QComboBox(), QComboBox(), _Picture()
        self.action.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self._canvas, self.ring = canvas, _ring(canvas)
        self._layer_id = ""
        self._watched: set[str] = set()
        self._drawing: Future[bytes] | None = None
        self._timer = QTimer(self, interval=WAITING_MS, timeout=self._show_when_drawn)
        self.rows.setToolTip(tr("The rows that lie where you clicked"))
        self.rows.currentIndexChanged.connect(self._draw)
        self.action.activated.connect(self._set_action)
        self.closed.connect(self._clear)
        QgsProject.instance().layersRemoved.connect(self._clear_if_removed)
        self.setWidget(QWidget())
        grid = QGridLayout(self.widget())
        for column, control in enumerate([self.rows, QLabel(tr("Action")), self.action]):
            grid.addWidget(control, 0, column)
        grid.addWidget(self.picture, 1, 0, 1, 3)
        grid.setColumnStretch(0, 1)
        grid.setRowStretch(1, 1)

    def show_rows(self, layer: QgsVectorLayer, rows: list[QgsFeature]) -> None:
        """Plot the first, and offer the others."""
        self._layer_id = layer.id()
        if layer.id() not in self._watched:
            self._watched.add(layer.id())
            layer.attributeValueChanged.connect(self._show_action)
            layer.afterRollBack.connect(self._show_action)
        self.rows.clear()
        for row in rows:
            self.rows.addItem(str(Event.of(row)), row.id())
        self.setUserVisible(True)

    def release(self) -> None:
        self.plotter.close()
        QgsProject.instance().layersRemoved.disconnect(self._clear_if_removed)
        self._canvas.scene().removeItem(self.ring)

    def _clear_if_removed(self, layer_ids: list[str]) -> None:
        if self._layer_id in layer_ids:
            self._clear()

    def _clear(self) -> None:
        self._timer.stop()
        self.plotter.forget()
        self.rows.clear()
        self.action.clear()
        self.picture.say("")
        self.ring.reset(QgsWkbTypes.GeometryType.PointGeometry)

    def _layer(self) -> QgsVectorLayer | None:
        return QgsProject.instance().mapLayer(self._layer_id)

    def _draw(self) -> None:
        layer = self._layer()
        if layer is None or self.rows.currentIndex() < 0:
            return
        row = layer.getFeature(self.rows.currentData())
        self._show_action()
        self.ring.setToGeometry(row.geometry(), layer)
        if self._drawing is not None:
            self._drawing.cancel()
        self.picture.say(tr("Reading the observations"))
        self._drawing = self.plotter.draw(layer, Event.of(row))
        self._timer.start()

    def _show_when_drawn(self) -> None:
        if self._drawing is not None and self._drawing.done():
            self._timer.stop()
            try:
                self.picture.show_png(self._drawing.result())
            except SlipScanError as error:
                self.picture.say(str(error))

    def _show_action(self, *_: object) -> None:
        """Offer what a row of this kind can have. The table and Undo change it too."""
        self.action.clear()
        layer = self._layer()
        row = layer.getFeature(self.rows.currentData()) if layer is not None and self.rows.count() else QgsFeature()
        if row.isValid() and row.fieldNameIndex("action") >= 0:
            self.action.addItems([action for action in ACTIONS if not action_fault(Event.of(row).kind, action)])
            self.action.setCurrentIndex(self.action.findText(str(row["action"])))

    def _set_action(self) -> None:
        """As an ordinary edit, which the user can undo, save or discard."""
        layer, row_id = self._layer(), self.rows.currentData()
        if layer is None:
            return
        if layer.isEditable() or layer.startEditing():
            layer.changeAttributeValue(row_id, layer.fields().lookupField("action"), self.action.currentText())
            layer.triggerRepaint()
        self._show_action()


def _ring(canvas: QgsMapCanvas) -> QgsRubberBand:
    """Marks the plotted row. Selecting it would undo the selection that the user is making."""
    ring = QgsRubberBand(canvas, QgsWkbTypes.GeometryType.PointGeometry)
    ring.setIcon(QgsRubberBand.IconType.ICON_CIRCLE)
    ring.setIconSize(RING_PX)
    ring.setWidth(2)
    ring.setStrokeColor(QColor(INK))
    ring.setFillColor(QColor(Qt.GlobalColor.transparent))
    return ring


class _Picture(QLabel):
    """A plot that follows the panel's size, or a message in its place."""

    def __init__(self) -> None:
        super().__init__(alignment=Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignTop, wordWrap=True)
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setMinimumSize(PLOT_SIZE / 3)
        self.plot = QPixmap()

    def sizeHint(self) -> QSize:
        return PLOT_SIZE

    def say(self, message: str) -> None:
        self.plot = QPixmap()
        self.clear()
        self.setText(message)

    def show_png(self, png: bytes) -> None:
        self.plot.loadFromData(png)
        self._fit()

    def resizeEvent(self, event: QEvent) -> None:
        self._fit()

    def _fit(self) -> None:
        if not self.plot.isNull():
            ratio, smooth = self.devicePixelRatioF(), Qt.TransformationMode.SmoothTransformation
            fitted = self.plot.scaled(self.size() * ratio, Qt.AspectRatioMode.KeepAspectRatio, smooth)
            fitted.setDevicePixelRatio(ratio)
            self.setPixmap(fitted)
