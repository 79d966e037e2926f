"""Where the satellites are: navigation and SP3 files."""

from ..earlier_paths import moved_names
from ..geodesy import ellipsoid as geodesy
from .catalogue import Orbits
from .offers import nav_beside
from .reading import read_nav

__all__ = ["Orbits", "code_positions", "geodesy", "look_angles", "nav_beside", "read_nav", "sight"]
__getattr__ = moved_names(code_positions="ranging", look_angles="ranging", sight="ranging")
