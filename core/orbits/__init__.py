"""Where the satellites are: navigation and SP3 files, lines of sight, and positions from codes."""

from . import geodesy
from .catalogue import Orbits
from .lines_of_sight import look_angles, sight
from .offers import nav_beside
from .positioning import code_positions
from .reading import read_nav

__all__ = ["Orbits", "code_positions", "geodesy", "look_angles", "nav_beside", "read_nav", "sight"]
