"""From a solution to what a survey delivers: checked fixes, a static point and camera positions."""

from .baseline import Baseline
from .cameras import CameraPositions, camera_positions
from .check import FixCheck, check_fixes
from .marks import Marks, read_marks, time_marks
from .matching import with_photos
from .merge import Merged, Merger
from .point import StaticPoint, static_point
from .positions import Positions
from .tables import write_events_csv, write_events_geojson, write_point_geojson, write_positions_geojson

__all__ = [
    "Baseline",
    "CameraPositions",
    "FixCheck",
    "Marks",
    "Merged",
    "Merger",
    "Positions",
    "StaticPoint",
    "camera_positions",
    "check_fixes",
    "read_marks",
    "static_point",
    "time_marks",
    "with_photos",
    "write_events_csv",
    "write_events_geojson",
    "write_point_geojson",
    "write_positions_geojson",
]
