"""Conveniences that rest on Processing's Python modules, which change from one QGIS to the next."""

from __future__ import annotations

import traceback
from collections.abc import Iterator
from contextlib import contextmanager

from qgis.core import Qgis, QgsMessageLog


@contextmanager
def nicety() -> Iterator[None]:
    """If the block fails, the plugin goes on without it, and QGIS's log of messages has the cause."""
    try:
        yield
    except Exception:
        QgsMessageLog.logMessage(traceback.format_exc(), "SlipScan", Qgis.MessageLevel.Info, False)
