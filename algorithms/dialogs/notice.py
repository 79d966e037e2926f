"""The coloured line at the top of a dialog."""

from __future__ import annotations

import html

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QLabel, QSizePolicy

from ...core.files.programs import DOWNLOAD
from ...core.verdicts import BAD, CAUTION, GOOD
from ..layers.styling import INK

TINTS = {GOOD: "#d5f0e3", CAUTION: "#fff3b0", BAD: "#fad9cc"}


class Notice(QLabel):
    def __init__(self) -> None:
        super().__init__(wordWrap=True, openExternalLinks=True, textFormat=Qt.TextFormat.RichText)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)

    def say(self, text: str, tone: str) -> None:
        """Without text it takes no room."""
        self.setText(html.escape(text).replace(DOWNLOAD, f'<a href="{DOWNLOAD}">{DOWNLOAD}</a>'))
        self.setStyleSheet(f"QLabel {{ background: {TINTS[tone]}; color: {INK}; padding: 6px }}")
        self.setVisible(bool(text))
