"""Following QGIS's language."""

from __future__ import annotations

from qgis.core import QgsApplication, QgsSettings
from qgis.PyQt.QtCore import QLocale

from ..i18n import chosen


def follow_qgis() -> None:
    # Not `QgsApplication.locale`: it cuts a system's zh_TW to zh, and knows nothing of `qgis --lang`.
    settings = QgsSettings()
    if settings.value("locale/overrideFlag", False, bool):
        chosen.follow(str(settings.value("locale/userLocale", "") or ""))
    else:
        application = QgsApplication.instance()
        chosen.follow(application.translation() if isinstance(application, QgsApplication) else QLocale().name())
