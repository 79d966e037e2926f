"""The way that a moving receiver went."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ..arguments import NOTHING, expect
from ..detection import Detection
from ..errors import PathLike, SlipScanError
from ..geodesy.ellipsoid import to_geographic
from ..messages import Message
from .lines import split_line

if TYPE_CHECKING:
    from ..observations import Observations
    from ..orbits import Orbits

# Enough epochs to see whether the receiver moved, at a small part of the cost of solving them all.
PROBE_EPOCHS = 200
# Nine in ten code positions of a static receiver lie within 2 m or so. A walk round a garden already exceeds this.
MOVING_RADIUS_M = 6.0
# More vertices than this add nothing to a line of code positions.
MOST_ROUTE_EPOCHS = 20_000
# Slips cluster where the solution drops out, as under a bridge, so holes up to this long are bridged.
LONGEST_HOLE_S = 60.0


@dataclass(frozen=True, eq=False)
class Route:
    gps_seconds: np.ndarray  # increasing
    ecef_m: np.ndarray  # (n, 3), all known
    source: str  # "rtklib" or "code"

    @classmethod
    def of(cls, gps_seconds: np.ndarray, ecef_m: np.ndarray, source: str) -> Route:
        """From positions in any order, as a backward solution has them, and with unknown ones among them."""
        known = np.isfinite(ecef_m).all(axis=1)
        seconds, first = np.unique(gps_seconds[known], return_index=True)
        return cls(seconds, ecef_m[known][first], source)

    @property
    def longest_hole_s(self) -> float:
        steps_s = np.diff(self.gps_seconds)
        return max(LONGEST_HOLE_S, 3 * float(np.median(steps_s)) if len(steps_s) else 0.0)

    def at(self, gps_seconds: np.ndarray) -> np.ndarray:
        """ECEF positions (n, 3) at these times; NaN where the route has no point near in time."""
        known_s = self.gps_seconds
        if not len(known_s):
            return np.full((len(gps_seconds), 3), np.nan)
        ecef_m = np.column_stack([np.interp(gps_seconds, known_s, axis) for axis in self.ecef_m.T])
        after = np.searchsorted(known_s, gps_seconds).clip(max=len(known_s) - 1)
        nearest_s = np.minimum(abs(known_s[after] - gps_seconds), abs(known_s[(after - 1).clip(0)] - gps_seconds))
        ecef_m[nearest_s > self.longest_hole_s / 2] = np.nan
        return ecef_m

    def parts(self) -> list[np.ndarray]:
        """The route as lines of longitude and latitude."""
        lon_deg, lat_deg, _ = to_geographic(self.ecef_m)
        return split_line(lon_deg, lat_deg, self.gps_seconds, self.longest_hole_s)


def find_route(detection: Detection, pos: PathLike | None = None) -> Route | None:
    """The route in an RTKLIB solution, or else from codes and orbits; None if the receiver is not seen to move."""
    expect(Detection, detection=detection)
    if pos is not None:
        return _read_route(pos, detection.observations)
    if detection.orbits is None:
        return None
    if not _moves(_code_route(detection.observations, detection.orbits, PROBE_EPOCHS)):
        return None
    return _code_route(detection.observations, detection.orbits, MOST_ROUTE_EPOCHS)


def expect_route(detection: Detection, route: Route | None) -> None:
    """For the functions that take the two from a script."""
    expect(Detection, detection=detection)
    expect((Route, NOTHING), route=route)


def _read_route(pos: PathLike, observations: Observations) -> Route:
    from ..rtklib import read_pos

    solution = read_pos(pos)
    route = Route.of(solution.gps_seconds, solution.ecef_m, "rtklib")
    if np.isnan(route.at(observations.gps_seconds)).all():
        raise SlipScanError(Message("this solution has no position at the time of the observations"), pos)
    return route


def _code_route(observations: Observations, orbits: Orbits, most_epochs: int) -> Route:
    from ..ranging import code_positions

    count = len(observations.times)
    epochs = np.linspace(0, count - 1, min(count, most_epochs)).round().astype(int)
    return Route.of(observations.gps_seconds[epochs], code_positions(observations, orbits, epochs), "code")


def _moves(route: Route) -> bool:
    """By horizontal distance alone, as the ionosphere's error goes mostly into the height."""
    if len(route.ecef_m) < 2:
        return False
    centre_m = np.median(route.ecef_m, axis=0)
    up = centre_m / np.linalg.norm(centre_m)
    distance_m = np.linalg.norm(np.cross(route.ecef_m - centre_m, up), axis=1)
    return bool(np.percentile(distance_m, 90) > MOVING_RADIUS_M)
