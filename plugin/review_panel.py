"""The panel in which a reviewer goes from slip to slip, sees each one's signal, and decides what to do about it."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import Future
from functools import partial

from qgis.core import QgsCsException, QgsFeature, QgsProject, QgsVectorLayer, QgsWkbTypes
from qgis.gui import QgsDockWidget, QgsMapCanvas, QgsRubberBand
from qgis.PyQt.QtCore import QEvent, QObject, Qt, QTimer
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import QComboBox, QHBoxLayout, QLabel, QLineEdit, QPushButton, QVBoxLayout, QWidget

from ..algorithms.layers.styling import INK
from ..algorithms.translation import tr, voice_of
from ..core.errors import SlipScanError
from ..core.messages import worded
from ..core.report.row_words import ACTION_NAMES
from ..core.slips import ACTIONS, Action, Kind, action_fault
from . import review_words
from .plotting import Plotter
from .review_picture import Picture
from .review_rows import Event, Rows

WAITING_MS, SETTLING_MS = 20, 150
RING_PX = 22
NOTE_LINES = 2
STEP_KEYS = {Qt.Key.Key_Left: -1, Qt.Key.Key_PageUp: -1, Qt.Key.Key_Right: 1, Qt.Key.Key_PageDown: 1}
CURSOR_KEYS = (Qt.Key.Key_Left, Qt.Key.Key_Right)
ACTION_KEYS = {
    Qt.Key.Key_F: Action.FLAGGED,
    Qt.Key.Key_R: Action.REPAIRED,
    Qt.Key.Key_N: Action.NONE,
    Qt.Key.Key_X: Action.REMOVED,
}


class ReviewPanel(QgsDockWidget):
    def __init__(self, parent: QWidget, canvas: QgsMapCanvas) -> None:
        super().__init__(tr("Review slips"), parent)
        self.setObjectName("SlipScanReview")
        self.plotter, self.picture = Plotter(), Picture()
        self._canvas, self.ring = canvas, _ring(canvas)
        self._voice = voice_of()
        self._rows: Rows | None = None
        self._drawing: Future[bytes] | None = None
        self._waiting = QTimer(self, interval=WAITING_MS, timeout=self._show_when_drawn)
        # Dragging the panel's edge, or editing many rows at once, redraws once at the end.
        self._settling = QTimer(self, interval=SETTLING_MS, singleShot=True, timeout=self._refresh)
        self._add_controls()
        self._lay_out()
        self.picture.resized.connect(self._settling.start)
        self.closed.connect(self._clear)
        QgsProject.instance().layerWillBeRemoved[str].connect(self._clear_if_removed)

    def _add_controls(self) -> None:
        self.previous, self.next = QPushButton(tr("Previous")), QPushButton(tr("Next"))
        for button, step, key in (
            (self.previous, -1, tr("Left arrow or Page Up")),
            (self.next, 1, tr("Right arrow or Page Down")),
        ):
            button.setToolTip(key)
            button.clicked.connect(partial(self.step, step))
        self.tour, self.place = QComboBox(), QLabel()
        self.tour.addItems([name for name, _ in self._tours()])
        self.tour.setToolTip(tr("The rows that Previous and Next go through, in order of time"))
        self.tour.currentIndexChanged.connect(self._start_tour)
        self.rows, self.action, self.cycles = QComboBox(), QComboBox(), QLineEdit()
        self.rows.setToolTip(tr("The rows that lie at this point"))
        self.rows.currentIndexChanged.connect(self._show_row)
        self.action.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.action.activated.connect(lambda: self.decide(self.action.currentData()))
        self.cycles.setToolTip(tr("Type the step in whole cycles, with its sign, and press Enter to repair it"))
        self.cycles.setFixedWidth(self.fontMetrics().horizontalAdvance("-0000000"))
        self.cycles.editingFinished.connect(self._repair_if_typed)
        self.cycles.returnPressed.connect(self._repair_as_typed)
        self.note = QLabel(wordWrap=True, textFormat=Qt.TextFormat.PlainText, alignment=Qt.AlignmentFlag.AlignTop)
        self.note.setMinimumHeight(NOTE_LINES * self.fontMetrics().lineSpacing())
        for box in (self.tour, self.rows):
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            box.setMinimumContentsLength(10)
        for control in (self.previous, self.next, self.tour, self.rows, self.action, self.cycles, self.picture):
            control.installEventFilter(self)

    def _lay_out(self) -> None:
        keys = QLabel(tr("Keys: ← → previous and next, F flag, R repair, N no action, X remove"), wordWrap=True)
        self.setWidget(QWidget())
        column = QVBoxLayout(self.widget())
        column.setContentsMargins(4, 4, 4, 2)
        column.setSpacing(4)
        lines = (
            (self.tour, self.place, self.previous, self.next),
            (self.rows, self.action, QLabel(tr("Cycles")), self.cycles),
        )
        for controls in lines:
            line = QHBoxLayout()
            for control in controls:
                line.addWidget(control, control is controls[0])
            column.addLayout(line)
        for part in (self.note, self.picture, keys):
            column.addWidget(part, part is self.picture)

    def review(self, layer: QgsVectorLayer) -> None:
        """Start at the layer's first slip."""
        self._open(layer)
        self.rows.clear()
        self._start_tour()

    def show_rows(self, layer: QgsVectorLayer, rows: list[QgsFeature]) -> None:
        """Plot the first, and offer the others."""
        self._open(layer)
        self._offer([Event.of(row) for row in rows], 0)

    def step(self, direction: int, *_: object) -> None:
        """To the tour's next row after this one, or with -1 to the one before. This row need not be in the tour."""
        self._repair_if_typed()
        here, tour = self._event(), self._tour()
        if here is not None:
            tour = [one for one in tour if (one.order > here.order if direction > 0 else one.order < here.order)]
        if tour and self._rows is not None:
            event = tour[0 if direction > 0 else -1]
            together = self._rows.where(lambda other: other.order[:3] == event.order[:3])
            self._offer(together, together.index(event))

    def decide(self, action: str) -> None:
        event = self._event()
        if event is None or event.kind == Kind.CLOCK_JUMP or action_fault(event.kind, action):
            return
        if action == Action.REPAIRED and not event.takes(event.cycles):
            self._ask_for_cycles(event)
        else:
            self._edit(event, action=action)

    def release(self) -> None:
        self._clear()
        self.plotter.close()
        QgsProject.instance().layerWillBeRemoved[str].disconnect(self._clear_if_removed)
        self._canvas.scene().removeItem(self.ring)

    def eventFilter(self, control: QObject, event: QEvent) -> bool:
        """The keys work on every control of the panel, and there they go before QGIS's own shortcuts."""
        if event.type() not in (QEvent.Type.ShortcutOverride, QEvent.Type.KeyPress):
            return False
        key, held = event.key(), event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier
        is_ours = key in STEP_KEYS or key in ACTION_KEYS
        if not is_ours or held != Qt.KeyboardModifier.NoModifier or (control is self.cycles and key in CURSOR_KEYS):
            return False
        event.accept()
        if event.type() == QEvent.Type.KeyPress and key in STEP_KEYS:
            self.step(STEP_KEYS[key])
        elif event.type() == QEvent.Type.KeyPress:
            self.decide(ACTION_KEYS[key])
        return True

    def _tours(self) -> list[tuple[str, Callable[[Event], bool]]]:
        selected = set(self._rows.layer.selectedFeatureIds()) if self._rows else set()
        steps = (Kind.SLIP, Kind.OUTLIER)
        return [
            (tr("Slips and outliers"), lambda row: row.kind in steps),
            (tr("Flagged slips"), lambda row: row.kind == Kind.SLIP and row.action == Action.FLAGGED),
            (tr("Repairs"), lambda row: row.action == Action.REPAIRED),
            (tr("Pruned values"), lambda row: row.kind == Kind.PRUNED or row.action == Action.REMOVED),
            (tr("Selected rows"), lambda row: row.id in selected),
            (tr("All rows"), lambda row: True),
        ]

    def _tour(self) -> list[Event]:
        return self._rows.where(self._tours()[self.tour.currentIndex()][1]) if self._rows else []

    def _event(self) -> Event | None:
        return self._rows.get(self.rows.currentData()) if self._rows else None

    def _open(self, layer: QgsVectorLayer) -> None:
        if self._rows is None or self._rows.layer is not layer:
            self._clear()
            self._rows = Rows(layer, self._edited)
        self.setUserVisible(True)

    def _start_tour(self, *_: object) -> None:
        if self._event() not in self._tour():
            self.rows.clear()
            self.step(1)
        self._show_row()

    def _offer(self, events: list[Event], chosen: int) -> None:
        self.rows.blockSignals(True)
        self.rows.clear()
        for event in events:
            self.rows.addItem(worded(review_words.title(event), self._voice), event.id)
        self.rows.setCurrentIndex(chosen)
        self.rows.blockSignals(False)
        self._show_row()
        self.picture.setFocus()

    def _show_row(self, *_: object) -> None:
        event = self._event()
        self.picture.say(
            tr("Drawing the plot") if event else tr("There is no such row in this layer.") if self._rows else ""
        )
        self.ring.reset(QgsWkbTypes.GeometryType.PointGeometry)
        self.cycles.setModified(False)
        if event is not None and self._rows is not None:
            self._mark_on_map(self._rows.layer, event)
        self._refresh()

    def _mark_on_map(self, layer: QgsVectorLayer, event: Event) -> None:
        geometry = layer.getFeature(event.id).geometry()
        if geometry.isEmpty():
            return
        self.ring.setToGeometry(geometry, layer)
        try:
            place = self._canvas.mapSettings().layerToMapCoordinates(layer, geometry.centroid().asPoint())
        except QgsCsException:  # beyond the edge of the map's projection
            return
        if not self._canvas.extent().contains(place):
            self._canvas.setCenter(place)
            self._canvas.refresh()

    def _edited(self) -> None:
        """The attribute table and Undo change rows too."""
        self._settling.start()

    def _refresh(self) -> None:
        event, tour = self._event(), self._tour()
        self._settling.stop()
        self._show_decision(event)
        number = tour.index(event) + 1 if event in tour else "\N{EN DASH}"
        self.place.setText(tr("{0} of {1}").format(number, len(tour)) if self._rows else "")
        self.previous.setEnabled(bool(tour) and (event is None or tour[0].order < event.order))
        self.next.setEnabled(bool(tour) and (event is None or tour[-1].order > event.order))
        if self._drawing is not None:
            self._drawing.cancel()
        self._drawing = None
        if event is None or self._rows is None:
            self.note.clear()
            return
        removals = self._rows.removals(event)
        self.note.setText(worded(review_words.explanation(event, removals), self._voice))
        size = self.picture.width(), self.picture.height(), self.picture.devicePixelRatioF()
        self._drawing = self.plotter.draw(self._rows.layer, event, removals, size)
        self._waiting.start()

    def _show_decision(self, event: Event | None) -> None:
        """Offer what a row of this kind can have."""
        self.action.clear()
        can_act = event is not None and event.kind != Kind.CLOCK_JUMP
        for action in ACTIONS if event and can_act else ():
            if event and not action_fault(event.kind, action):
                self.action.addItem(worded(ACTION_NAMES[action], self._voice), action)
        self.action.setEnabled(can_act)
        self.action.setCurrentIndex(self.action.findData(event.action) if event else -1)
        self.cycles.setEnabled(self.action.findData(Action.REPAIRED) >= 0)
        if not self.cycles.isModified():
            self.cycles.setText("" if event is None or event.cycles is None else f"{event.cycles:.12g}")

    def _show_when_drawn(self) -> None:
        if self._drawing is None or self._drawing.done():
            self._waiting.stop()
        if self._drawing is not None and self._drawing.done():
            try:
                self.picture.show_png(self._drawing.result())
            except SlipScanError as error:
                self.picture.say(worded(error.message, self._voice))

    def _ask_for_cycles(self, event: Event) -> None:
        self._show_decision(event)
        self.cycles.setFocus()
        self.cycles.selectAll()
        if event.kind == Kind.HALF_CYCLE:
            self.note.setText(tr("To repair it, type -0.5, 0 or 0.5 under Cycles, and press Enter."))
        else:
            self.note.setText(tr("To repair it, type the step in whole cycles, with its sign, and press Enter."))

    def _repair_if_typed(self) -> None:
        if self.cycles.isModified():
            self._repair_as_typed()

    def _repair_as_typed(self) -> None:
        event = self._event()
        self.cycles.setModified(False)
        try:
            cycles = float(self.cycles.text().replace(",", ".").replace("\N{MINUS SIGN}", "-"))
        except ValueError:
            cycles = None
        if event is not None and not event.takes(cycles):
            self._ask_for_cycles(event)
        elif event is not None:
            self._edit(event, cycles=cycles, action=Action.REPAIRED)

    def _edit(self, event: Event, **values: object) -> None:
        self.cycles.setModified(False)
        is_done = self._rows is not None and self._rows.edit(event, **values)
        self._refresh()
        self.picture.setFocus()
        if not is_done:
            self.note.setText(tr("This layer cannot be edited. Save a copy as a GeoPackage, and review that."))

    def _clear_if_removed(self, layer_id: str) -> None:
        if self._rows is not None and self._rows.layer.id() == layer_id:
            self._clear()

    def _clear(self) -> None:
        if self._rows is not None:
            self._rows.release()
        self._rows = None
        self.plotter.forget()
        self.rows.clear()
        self._show_row()


def _ring(canvas: QgsMapCanvas) -> QgsRubberBand:
    """Marks the plotted row. Selecting it would undo the selection that the user is making."""
    ring = QgsRubberBand(canvas, QgsWkbTypes.GeometryType.PointGeometry)
    ring.setIcon(QgsRubberBand.IconType.ICON_CIRCLE)
    ring.setIconSize(RING_PX)
    ring.setWidth(2)
    ring.setStrokeColor(QColor(INK))
    ring.setFillColor(QColor(Qt.GlobalColor.transparent))
    return ring
