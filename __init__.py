"""SlipScan finds GNSS cycle slips in RINEX files. This folder is both the library and the QGIS plugin."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .core.errors import Cancelled, SlipScanError
from .core.version import __version__

if TYPE_CHECKING:
    from .core.compare import compare
    from .core.detection import Detection
    from .core.jobs.clean import clean, detect
    from .core.jobs.photos import photo_positions
    from .core.jobs.points import static_points
    from .core.orbits import read_nav
    from .core.rinex import read_obs
    from .core.slips import Slip, Slips
    from .core.table import read_slips

# Imported on first use, so that loading the plugin and `slipscan --version` stay quick.
_HOMES = {
    "Detection": "detection",
    "Slip": "slips",
    "Slips": "slips",
    "clean": "jobs.clean",
    "compare": "compare",
    "detect": "jobs.clean",
    "photo_positions": "jobs.photos",
    "read_nav": "orbits",
    "read_obs": "rinex",
    "read_slips": "table",
    "static_points": "jobs.points",
}

__all__ = [
    "Cancelled",
    "Detection",
    "Slip",
    "SlipScanError",
    "Slips",
    "__version__",
    "clean",
    "compare",
    "detect",
    "photo_positions",
    "read_nav",
    "read_obs",
    "read_slips",
    "static_points",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".core.{_HOMES[name]}", __name__), name)


def classFactory(iface: Any) -> Any:  # noqa: N802
    """QGIS's entry point."""
    from .plugin.plugin import SlipScanPlugin

    return SlipScanPlugin(iface)
