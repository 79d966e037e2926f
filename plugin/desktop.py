"""What the plugin adds to the desktop: its menu, and the tool that plots a slip."""

from __future__ import annotations

from typing import Any

from qgis.core import Qgis, QgsApplication, QgsProject
from qgis.PyQt.QtCore import Qt, QUrl
from qgis.PyQt.QtGui import QDesktopServices, QIcon
from qgis.PyQt.QtWidgets import QAction

from ..algorithms.base import ICON_SVG
from ..algorithms.help_pages import manual_url
from ..algorithms.layers.origins import origins_of
from ..algorithms.niceties import nicety
from ..algorithms.translation import tr
from .picking import Picked, SlipPicker

MENU = "&SlipScan"
HINT_S = 5


class Desktop:
    def __init__(self, iface: Any) -> None:
        self._iface = iface
        self.panel: Any = None
        self.picker = SlipPicker(iface.mapCanvas(), self._show)
        self.plot = QAction(QIcon(ICON_SVG), tr("Plot a slip"), iface.mainWindow(), checkable=True)
        self.plot.setToolTip(tr("Click a slip on the map to see its signal"))
        self.plot.triggered.connect(self._start_picking)
        self.picker.setAction(self.plot)
        self.review = QAction(tr("Review slips"), iface.mainWindow())
        self.review.setToolTip(tr("Go through the slips of the chosen layer, one by one"))
        self.review.triggered.connect(self._start_review)
        self.manual = QAction(QgsApplication.getThemeIcon("/mActionHelpContents.svg"), tr("Manual"), iface.mainWindow())
        self.manual.triggered.connect(lambda: QDesktopServices.openUrl(QUrl(manual_url())))
        iface.addToolBarIcon(self.plot)
        for action in (self.plot, self.review, self.manual):
            iface.addPluginToMenu(MENU, action)
        with nicety():
            from .results_viewer import attach

            attach()

    def plot_slip(self, layer_id: str, feature_id: int) -> None:
        layer = QgsProject.instance().mapLayer(layer_id)
        self._show((layer, [layer.getFeature(feature_id)]))

    def remove(self) -> None:
        with nicety():
            from .results_viewer import detach

            detach()
        self._iface.mapCanvas().unsetMapTool(self.picker)
        self._iface.removeToolBarIcon(self.plot)
        for action in (self.plot, self.review, self.manual):
            self._iface.removePluginMenu(MENU, action)
        if self.panel is not None:
            self.panel.release()
            self._iface.removeDockWidget(self.panel)
            self.panel.deleteLater()

    def _start_picking(self) -> None:
        self._iface.mapCanvas().setMapTool(self.picker)
        self.plot.setChecked(True)

    def _start_review(self) -> None:
        layers = filter(origins_of, [self._iface.activeLayer(), *self._iface.mapCanvas().layers()])
        layer = next(layers, None)
        if layer is None:
            hint = tr("There is no slips layer to review. Find the slips of a file first.")
            self._iface.messageBar().pushMessage(hint, Qgis.MessageLevel.Info, HINT_S)
            return
        if self.panel is None:
            self._add_panel()
        self.panel.review(layer)

    def _show(self, picked: Picked | None) -> None:
        if picked is None:
            hint = tr("No slip lies there. Click a point of a slips layer that SlipScan made.")
            self._iface.messageBar().pushMessage(hint, Qgis.MessageLevel.Info, HINT_S)
            return
        if self.panel is None:
            self._add_panel()
        self.panel.show_rows(*picked)

    def _add_panel(self) -> None:
        from .review_panel import ReviewPanel

        window = self._iface.mainWindow()
        self.panel = ReviewPanel(window, self._iface.mapCanvas())
        # Stacked with the panels that are there, and at their width, the plot could not be read.
        self._iface.addTabifiedDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, self.panel, [], True)
        self.panel.show()
        window.resizeDocks([self.panel], [self.panel.sizeHint().width()], Qt.Orientation.Horizontal)
