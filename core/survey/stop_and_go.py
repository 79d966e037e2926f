"""Points that are too short to be fixed alone, from the ambiguities that the rover carried to them."""

from __future__ import annotations

import numpy as np

from ..geodesy.ellipsoid import from_local, to_geographic
from ..ranging.pairing import SAME_EPOCH_S
from ..setup.stated import Offset
from .comparison import RtkRun
from .point import StaticPoint

# A shorter stay seldom fixes on its own.
LONGEST_STOP_S = 120.0
FEWEST_EPOCHS, LEAST_CONFIRMED_SHARE = 3, 0.8
# A pole that is held by hand sways by less.
STEADY_M = 0.05


def point_at_stop(route: RtkRun, span_gps_s: tuple[float, float], epochs: int, offset_m: Offset) -> StaticPoint | None:
    """`route` is a kinematic run of the antenna. None unless its fixes at the stop are confirmed, and in one place."""
    solution = route.solution
    # RTKLIB's times are those of the epochs less the receiver's clock error.
    first, stop = np.searchsorted(solution.gps_seconds, np.add(span_gps_s, (-SAME_EPOCH_S, SAME_EPOCH_S)))
    rows = first + np.flatnonzero(route.is_confirmed[first:stop])
    if len(rows) < max(FEWEST_EPOCHS, LEAST_CONFIRMED_SHARE * epochs):
        return None
    antenna_m = np.median(solution.ecef_m[rows], axis=0)
    if np.percentile(np.linalg.norm(solution.ecef_m[rows] - antenna_m, axis=1), 90) > STEADY_M:
        return None
    marker_m = antenna_m - from_local(np.array(offset_m), antenna_m)
    longitude, latitude, height_m = map(float, to_geographic(marker_m))
    # Over so short a time the epochs' errors are all the same one, so averaging gains nothing.
    sigma_m = tuple(np.median(solution.sigma_m[rows], axis=0).tolist())
    return StaticPoint(tuple(marker_m.tolist()), latitude, longitude, height_m, sigma_m, 1, np.ptp(span_gps_s), "")
