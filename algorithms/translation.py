"""The plugin's text in the user's language."""

from __future__ import annotations

from qgis.PyQt.QtCore import QCoreApplication

# The context under which pylupdate5 files the calls of a free function named `tr`.
CONTEXT = "@default"


def tr(text: str) -> str:
    """Give it a plain ASCII literal, as pylupdate5 finds nothing else, and `format` the result."""
    return str(QCoreApplication.translate(CONTEXT, text))
