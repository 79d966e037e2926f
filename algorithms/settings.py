"""What the user has set under Settings > Options > Processing."""

from __future__ import annotations

from qgis.core import QgsSettings

from ..core.files.programs import convbin_beside

RTKLIB_PROGRAM = "SLIPSCAN_RNX2RTKP"
CONVBIN_PROGRAM = "SLIPSCAN_CONVBIN"


def rtklib_program() -> str | None:
    return _setting(RTKLIB_PROGRAM)


def convbin_program() -> str:
    """Empty if it is to be searched on PATH."""
    return _setting(CONVBIN_PROGRAM) or convbin_beside(rtklib_program())


def _setting(name: str) -> str | None:
    """Read where Processing stores it, which also works in scripts that never start Processing."""
    return str(QgsSettings().value(f"Processing/Configuration/{name}", "") or "") or None
