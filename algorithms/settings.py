"""RTKLIB's programs, as the user has set them under Settings > Options > Processing."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsSettings

from ..core.errors import SlipScanError
from ..core.files.programs import convbin_beside
from ..core.messages import worded
from ..core.rtklib import find_program
from .translation import voice_of

RTKLIB_PROGRAM = "SLIPSCAN_RNX2RTKP"
CONVBIN_PROGRAM = "SLIPSCAN_CONVBIN"


def rtklib_program() -> Path:
    return find_program(_setting(RTKLIB_PROGRAM))


def rtklib_fault() -> str:
    """Why RTKLIB cannot be run, with where to get it and where to set it; empty if it can."""
    try:
        rtklib_program()
    except SlipScanError as error:
        return worded(error.message, voice_of())
    return ""


def convbin_program() -> str:
    """Empty if it is to be searched for."""
    return _setting(CONVBIN_PROGRAM) or convbin_beside(_setting(RTKLIB_PROGRAM))


def _setting(name: str) -> str | None:
    """Read where Processing stores it, which also works in scripts that never start Processing."""
    return str(QgsSettings().value(f"Processing/Configuration/{name}", "") or "") or None
