"""SlipScan's entry in the Processing toolbox."""

from __future__ import annotations

from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from ..algorithms import ALGORITHMS
from ..algorithms.base import ICON_SVG
from ..algorithms.niceties import nicety
from ..algorithms.translation import PROVIDER_ID, tr
from ..core.version import __version__
from .settings import add_settings, remove_settings
from .stored_models import stored_models


class SlipScanProvider(QgsProcessingProvider):
    def id(self) -> str:
        return PROVIDER_ID

    def name(self) -> str:
        return "SlipScan"

    def longName(self) -> str:
        return tr("SlipScan: GNSS cycle slips and checked positions")

    def versionInfo(self) -> str:
        return __version__

    def icon(self) -> QIcon:
        return QIcon(ICON_SVG)

    def svgIconPath(self) -> str:
        return ICON_SVG

    def load(self) -> bool:
        # A standalone script may run algorithms without the Processing plugin, which owns the settings page.
        with nicety():
            add_settings(self.name(), self.icon())
        self.refreshAlgorithms()
        return True

    def unload(self) -> None:
        with nicety():
            remove_settings()

    def loadAlgorithms(self) -> None:
        for algorithm in ALGORITHMS:
            self.addAlgorithm(algorithm())
        for model in stored_models():
            self.addAlgorithm(model)
