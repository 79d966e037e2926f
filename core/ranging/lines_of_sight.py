"""The geometry between a receiver and a satellite."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..constants import SPEED_OF_LIGHT_M_S
from ..geodesy.ellipsoid import azimuth_elevation, turned_with_earth
from ..orbits.catalogue import Orbits

# Starting from this guess, one correction leaves under 0.1 mm of error in the range.
USUAL_LIGHT_TIME_S = 0.08


def sight(
    orbits: Orbits, satellite: str, gps_seconds: Any, receiver_m: Any, anchor: Any = None
) -> tuple[np.ndarray, np.ndarray]:
    """The range in metres, (n,), and the ECEF unit vector to the satellite, (n, 3), at times of reception.

    Light time and the Earth's rotation are included. `receiver_m` is one ECEF position, or one per time.
    """
    offset_m = np.full((np.size(gps_seconds), 3), np.nan)
    receiver = np.broadcast_to(np.asarray(receiver_m, float), offset_m.shape)
    for rows, arcs, index, age_s in orbits.choose(satellite, gps_seconds, anchor):
        here = receiver[rows]
        light_time_s = _length(arcs.positions_m(index, age_s - USUAL_LIGHT_TIME_S) - here) / SPEED_OF_LIGHT_M_S
        offset_m[rows] = turned_with_earth(arcs.positions_m(index, age_s - light_time_s), light_time_s) - here
    range_m = _length(offset_m)
    return range_m, offset_m / range_m[:, None]


def look_angles(orbits: Orbits, satellite: str, gps_seconds: Any, receiver_m: Any) -> tuple[np.ndarray, np.ndarray]:
    """Azimuth, clockwise from north, and elevation, in degrees."""
    sent_m = orbits.positions(satellite, np.asarray(gps_seconds, float) - USUAL_LIGHT_TIME_S)
    return azimuth_elevation(sent_m - np.asarray(receiver_m, float), receiver_m)


def _length(vectors: np.ndarray) -> np.ndarray:
    return np.sqrt(np.einsum("ij,ij->i", vectors, vectors))
