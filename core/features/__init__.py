"""Where slips, stations, satellites and routes lie on a map. Longitudes and latitudes are WGS 84 degrees."""

from .geojson import SUBSECOND, write_geojson
from .lines import ground_track, split_line
from .positions import pierce_positions, receiver_positions, slip_positions, station_position
from .route import Route, find_route
from .satellite_lines import SatelliteLine, ground_tracks, passes

__all__ = [
    "SUBSECOND",
    "Route",
    "SatelliteLine",
    "find_route",
    "ground_track",
    "ground_tracks",
    "passes",
    "pierce_positions",
    "receiver_positions",
    "slip_positions",
    "split_line",
    "station_position",
    "write_geojson",
]
