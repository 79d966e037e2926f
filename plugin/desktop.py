"""What the plugin adds to the desktop: its menu, and the plot of a slip."""

from __future__ import annotations

from typing import Any

from qgis.PyQt.QtCore import QUrl
from qgis.PyQt.QtGui import QDesktopServices, QIcon
from qgis.PyQt.QtWidgets import QAction

from ..algorithms.base import ICON_SVG
from ..algorithms.help_pages import manual_url
from ..algorithms.translation import tr
from . import results_viewer

MENU = "&SlipScan"


class Desktop:
    def __init__(self, iface: Any) -> None:
        self._iface = iface
        self.manual = QAction(QIcon(ICON_SVG), tr("Manual"), iface.mainWindow())
        self.manual.triggered.connect(lambda: QDesktopServices.openUrl(QUrl(manual_url())))
        iface.addPluginToMenu(MENU, self.manual)
        results_viewer.attach()

    def remove(self) -> None:
        results_viewer.detach()
        self._iface.removePluginMenu(MENU, self.manual)
