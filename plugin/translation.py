"""Loading the catalogue of the user's language."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QCoreApplication, QTranslator

TRANSLATIONS = Path(__file__).resolve().parent.parent / "i18n"
TRADITIONAL_CHINESE = ("zh_Hant", "zh_TW", "zh_HK")


def install_translator() -> QTranslator | None:
    """Switch to QGIS's language, if the plugin has it. The caller must keep the result alive."""
    locale = QgsApplication.locale().replace("-", "_")
    translator = QTranslator()
    # Qt falls back by itself from fr_CA to fr, and from zh_Hans to zh.
    if locale in TRADITIONAL_CHINESE or not translator.load(f"slipscan_{locale}", str(TRANSLATIONS)):
        return None
    QCoreApplication.installTranslator(translator)
    return translator
