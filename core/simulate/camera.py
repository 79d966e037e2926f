"""A camera that hangs under the rover's antenna, and its marks in the form of a DJI .MRK file."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..geodesy.ellipsoid import from_local, to_geographic
from ..timescales import WEEK_S
from .measurements import Receiver, local_route_m, to_ecef_route
from .scenario import Scenario

# The camera of a small drone: a little ahead of the antenna, and below it.
AHEAD_M, BELOW_M = 0.06, 0.19
# No photos while taking off and landing.
FIRST_SHARE, LAST_SHARE = 0.05, 0.97
# The drone's own position, which the file also holds, comes from codes alone.
OWN_POSITION_ERROR_M, SINGLE_POINT_FLAG = 1.5, 16


@dataclass(frozen=True, eq=False)
class Exposures:
    seconds: np.ndarray  # from the start
    antenna_m: np.ndarray  # (n, 3), ECEF
    lever_arm_enu_m: np.ndarray  # (n, 3), from the antenna to the camera

    @property
    def camera_m(self) -> np.ndarray:
        return self.antenna_m + from_local(self.lever_arm_enu_m, self.antenna_m)


def plan_exposures(scenario: Scenario, rover: Receiver) -> Exposures:
    places = (np.arange(scenario.marks) + scenario.generator("marks").uniform(0.4, 0.6, scenario.marks)) / max(
        scenario.marks, 1
    )
    last_s = scenario.seconds(rover.interval_s)[-1]
    seconds = np.round(last_s * (FIRST_SHARE + (LAST_SHARE - FIRST_SHARE) * places), 6)
    local_m = local_route_m(scenario, rover, seconds)
    east_m, north_m, _ = (local_route_m(scenario, rover, seconds + 0.1) - local_m).T
    heading = np.arctan2(east_m, north_m)
    arm_m = np.column_stack([AHEAD_M * np.sin(heading), AHEAD_M * np.cos(heading), np.full(len(seconds), -BELOW_M)])
    return Exposures(seconds, to_ecef_route(local_m), np.round(arm_m, 3))


def marks_text(scenario: Scenario, exposures: Exposures) -> bytes:
    error_m = scenario.generator("own position").normal(0, OWN_POSITION_ERROR_M, 3)
    places = zip(*to_geographic(exposures.camera_m + error_m))
    first_week, first_second = divmod(scenario.start_gps_s, WEEK_S)
    lines = []
    for number, (second, arm_m, place) in enumerate(zip(exposures.seconds, exposures.lever_arm_enu_m, places), 1):
        weeks, of_week_s = divmod(first_second + second, WEEK_S)
        east_mm, north_mm, up_mm = (round(1000 * float(axis_m)) for axis_m in arm_m)
        fields = [
            f"{number}\t{of_week_s:.6f}\t[{first_week + weeks:.0f}]",
            f"{north_mm:6d},N\t{east_mm:6d},E\t{-up_mm:6d},V",
            f"{place[1]:.8f},Lat\t{place[0]:.8f},Lon\t{place[2]:.3f},Ellh",
            ", ".join([f"{OWN_POSITION_ERROR_M:.6f}"] * 3),
            f"{SINGLE_POINT_FLAG},Q",
        ]
        lines.append("\t".join(fields) + "\n")
    return "".join(lines).encode()
