"""What QGIS loads and unloads. This module must run on Python 3.8, to say that it needs 3.9."""

from __future__ import annotations

import sys
from typing import Any

from qgis.core import Qgis, QgsApplication, QgsMessageLog

from ..i18n import chosen
from .translation import follow_qgis

OLDEST_PYTHON = (3, 9)


def tr(text: str) -> str:
    """That of the algorithms cannot be imported without them."""
    return chosen.translate(text)


class SlipScanPlugin:
    def __init__(self, iface: Any = None) -> None:
        self.iface = iface
        follow_qgis()
        self.provider: Any = None
        self.desktop: Any = None

    def initProcessing(self) -> None:
        """`qgis_process` calls this alone; the desktop calls `initGui`."""
        if self.provider is None and self._has_python() and self._is_only_copy():
            from .provider import SlipScanProvider

            self.provider = SlipScanProvider()
            QgsApplication.processingRegistry().addProvider(self.provider)
            # Only now that the provider is registered can its models find the algorithms that they are made of.
            self.provider.refreshAlgorithms()

    def initGui(self) -> None:
        self.initProcessing()
        if self.provider is not None and self.iface is not None:
            from ..algorithms.niceties import nicety

            with nicety():
                from .desktop import Desktop

                self.desktop = Desktop(self.iface)

    def plot_slip(self, layer_id: str, feature_id: int) -> None:
        """The action of slips layers calls this by name, also in stored projects."""
        self.desktop.plot_slip(layer_id, feature_id)

    def unload(self) -> None:
        if self.desktop is not None:
            self.desktop.remove()
            self.desktop = None
        if self.provider is not None:
            QgsApplication.processingRegistry().removeProvider(self.provider.id())
            self.provider = None

    def _has_python(self) -> bool:
        if sys.version_info[:2] >= OLDEST_PYTHON:
            return True
        needed, found = (".".join(map(str, version[:2])) for version in (OLDEST_PYTHON, sys.version_info))
        message = tr("SlipScan needs Python {0} or later, and this QGIS has Python {1}. Install a newer QGIS.")
        self._complain(message.format(needed, found))
        return False

    def _is_only_copy(self) -> bool:
        """QGIS names a plugin for the top folder of its ZIP, so an upgrade can land beside the earlier release."""
        if QgsApplication.processingRegistry().providerById("slipscan") is None:
            return True
        self._complain(
            tr(
                "SlipScan is installed twice. Uninstall the older one under Plugins > Manage and Install Plugins, "
                "and restart QGIS."
            )
        )
        return False

    def _complain(self, message: str) -> None:
        QgsMessageLog.logMessage(message, "SlipScan", Qgis.MessageLevel.Critical)
        if self.iface is not None:
            self.iface.messageBar().pushMessage(message, Qgis.MessageLevel.Critical, 0)
        elif sys.stderr is not None:
            print(message, file=sys.stderr)
