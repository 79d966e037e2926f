"""The geometry between a receiver and a satellite."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..constants import SPEED_OF_LIGHT_M_S
from ..geodesy.ellipsoid import azimuth_elevation
from ..orbits.catalogue import Orbits
from .model import USUAL_LIGHT_TIME_S, geometric_range


def sight(
    orbits: Orbits, satellite: str, gps_seconds: Any, receiver_m: Any, anchor: Any = None
) -> tuple[np.ndarray, np.ndarray]:
    """The range in metres, (n,), and the ECEF unit vector to the satellite, (n, 3), at times of reception.

    Light time and the Earth's rotation are included. `receiver_m` is one ECEF position, or one per time.
    """
    sent_from_m = np.full((np.size(gps_seconds), 3), np.nan)
    receiver = np.broadcast_to(np.asarray(receiver_m, float), sent_from_m.shape)
    for rows, arcs, index, age_s in orbits.choose(satellite, gps_seconds, anchor):
        rough_m, _ = geometric_range(arcs.positions_m(index, age_s - USUAL_LIGHT_TIME_S), receiver[rows])
        sent_from_m[rows] = arcs.positions_m(index, age_s - rough_m / SPEED_OF_LIGHT_M_S)
    return geometric_range(sent_from_m, receiver)


def look_angles(orbits: Orbits, satellite: str, gps_seconds: Any, receiver_m: Any) -> tuple[np.ndarray, np.ndarray]:
    """Azimuth, clockwise from north, and elevation, in degrees."""
    sent_m = orbits.positions(satellite, np.asarray(gps_seconds, float) - USUAL_LIGHT_TIME_S)
    return azimuth_elevation(sent_m - np.asarray(receiver_m, float), receiver_m)
