"""The simulator's own range model. It shares no code with `ranging`, so that each is a check of the other."""

from __future__ import annotations

import numpy as np

from ..constants import SPEED_OF_LIGHT_M_S
from ..geodesy.ellipsoid import turned_with_earth
from ..orbits import Orbits

LIGHT_TIME_S = 0.08  # a first guess


def signal_path(
    orbits: Orbits, satellite: str, gps_seconds: np.ndarray, receiver_m: np.ndarray, anchor: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The range and the unit vector to the satellite: a straight line in space, while the Earth turns under it."""
    offset_m = np.full(receiver_m.shape, np.nan)
    for rows, arcs, index, age_s in orbits.choose(satellite, gps_seconds, anchor):
        here_m = receiver_m[rows]
        travel_s = np.linalg.norm(arcs.positions_m(index, age_s - LIGHT_TIME_S) - here_m, axis=1) / SPEED_OF_LIGHT_M_S
        offset_m[rows] = turned_with_earth(arcs.positions_m(index, age_s - travel_s), travel_s) - here_m
    range_m = np.linalg.norm(offset_m, axis=1)
    return range_m, offset_m / range_m[:, None]


def troposphere_m(sine_of_elevation: np.ndarray, height_m: np.ndarray) -> np.ndarray:
    """2.4 m at the zenith at sea level, thinning out with height, and mapped as by Black and Eisner."""
    return 2.4 * np.exp(-height_m / 7500) / np.sqrt(1 - (1 - sine_of_elevation**2) / 1.001**2)
