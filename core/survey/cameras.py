"""Where the camera was at each mark."""

from __future__ import annotations

from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

import numpy as np

from ..errors import SlipScanError, located
from ..geodesy.ellipsoid import from_local, to_local
from ..messages import Message, joined
from ..rtklib.solution import FIXED, NO_POSITION
from ..timescales import to_times
from .check import FixCheck
from .interpolation import interpolate
from .marks import Marks
from .positions import Positions

# A position is interpolated over two lost epochs, or over a hole of this many seconds.
LONGEST_STEP, LONGEST_HOLE_S = 3.5, 2.1
# With a greater sigma from interpolating, a position can be as far off as a wrong fix.
ROUGH_M = 0.05
# Shutters lag by milliseconds, and a clock set to UTC by 18 s.
LONGEST_DELAY_S = 3600.0
# The drone's own positions are good to metres, and to a few of the sigmas that it states.
FEWEST_TO_COMPARE, LEAST_GAP_M, GAP_SIGMAS = 3, 3.0, 3.0
# A mark this near an epoch is at that epoch: times are kept no finer.
SAME_TIME_S = 1e-6
# Of RTKLIB's Q, from best to worst: a mark is as good as the worse of its two epochs.
_RANKING = np.array([1, 2, 6, 4, 3, 5, 7])


@dataclass(frozen=True, eq=False)
class CameraPositions:
    """One entry per mark. One with no position has NaN, and the quality NO_POSITION."""

    marks: Marks
    gps_seconds: np.ndarray  # of the exposures: the marks plus the delay
    ecef_m: np.ndarray  # (n, 3)
    quality: np.ndarray  # RTKLIB's Q
    sigma_m: np.ndarray  # (n, 3): east, north, up, with the error of interpolating
    check: FixCheck | None  # confirmed if both epochs are, doubtful if either is
    warnings: tuple[str, ...]

    def __len__(self) -> int:
        return len(self.gps_seconds)

    @property
    def placed_count(self) -> int:
        return int(np.sum(self.quality != NO_POSITION))

    @property
    def fixed_count(self) -> int:
        return int(np.sum(self.quality == FIXED))

    @property
    def confirmed_count(self) -> int:
        return self.check.confirmed_count if self.check else 0

    @property
    def doubtful_count(self) -> int:
        return self.check.doubtful_count if self.check else 0

    def as_json(self) -> dict[str, Any]:
        return {
            "marks": len(self),
            "placed": self.placed_count,
            "fixed": self.fixed_count,
            "confirmed": self.confirmed_count,
            "doubtful": self.doubtful_count,
        }

    def describe(self) -> str:
        unchecked = self.fixed_count - self.confirmed_count - self.doubtful_count
        kinds = [
            Message("{count:,} with a confirmed fix", count=self.confirmed_count),
            Message("{count:,} with a doubtful fix", count=self.doubtful_count),
            Message("{count:,} with an unchecked fix", count=unchecked),
            Message("{count:,} not fixed", count=self.placed_count - self.fixed_count),
            Message("{count:,} without a position", count=len(self) - self.placed_count),
        ]
        counts = joined([kind for kind in kinds if kind.arguments["count"]] or [Message("none")])
        line = Message("{count:,} camera {count:mark|marks}: {counts}.", count=len(self), counts=counts)
        if self.marks.lever_arm_enu_m.any():
            return line
        return Message("{counts} The marks have no lever arm, so the positions are the antenna's.", counts=line)


def camera_positions(
    marks: Marks, positions: Positions, check: FixCheck | None, *, delay_s: float = 0.0, interval_s: float = 0.0
) -> CameraPositions:
    """Interpolate the solution at each mark plus `delay_s`, and add the lever arm. `interval_s` is the rover's."""
    check_delay(delay_s)
    seconds, known_s = marks.gps_seconds + delay_s, positions.gps_seconds
    if not len(known_s):
        nowhere, none = np.full((len(marks), 3), np.nan), np.full(len(marks), NO_POSITION)
        return CameraPositions(marks, seconds, nowhere, none, nowhere, None, marks.warnings)
    interval_s = interval_s or (float(np.median(np.diff(known_s))) if len(known_s) > 1 else 0.0)
    longest_s = max(LONGEST_STEP * interval_s, LONGEST_HOLE_S)
    before = np.searchsorted(known_s, seconds + SAME_TIME_S, side="right") - 1
    after = np.searchsorted(known_s, seconds - SAME_TIME_S)
    inside = (before >= 0) & (after < len(known_s))
    before, after = np.where(inside, before, 0), np.where(inside, after, 0)
    placed = inside & (known_s[after] - known_s[before] <= longest_s)

    at_s = np.where(placed, seconds, known_s[before])
    antenna_m, error_m = interpolate(known_s, positions.ecef_m, _stretches(positions, check, longest_s), at_s, before)
    error_m = np.hypot(error_m, marks.time_error_s * _speeds_m_s(positions, before))
    antenna_m[~placed], error_m[~placed] = np.nan, np.nan
    camera_m = antenna_m + from_local(marks.lever_arm_enu_m, antenna_m)
    rank = np.argsort(_RANKING)[positions.quality - 1]
    quality = np.where(placed, _RANKING[np.maximum(rank[before], rank[after])], NO_POSITION)
    between = None if check is None else _between(check, before, after, quality == FIXED)
    warnings = [*marks.warnings, *_unplaced_warnings(seconds, known_s, inside, placed)]
    scatter_m, gap_warnings = _against_own_positions(marks, camera_m)
    error_m, warnings = np.hypot(error_m, scatter_m), warnings + gap_warnings
    if between is not None:
        is_rough = between.confirmed & (np.linalg.norm(error_m, axis=1) > ROUGH_M)
        between = replace(between, confirmed=between.confirmed & ~is_rough)
        warnings += (
            [_rough_warning(int(is_rough.sum()))] if is_rough.any() and not (marks.time_error_s or scatter_m) else []
        )
    sigma_m = np.hypot(np.maximum(positions.sigma_m[before], positions.sigma_m[after]), error_m)
    return CameraPositions(marks, seconds, camera_m, quality, sigma_m, between, tuple(warnings))


def check_delay(delay_s: float) -> None:
    if not isinstance(delay_s, Real) or not abs(delay_s) <= LONGEST_DELAY_S:
        raise SlipScanError(Message("{@event_delay_s} is in seconds: {delay} cannot be that", delay=delay_s))


def _stretches(positions: Positions, check: FixCheck | None, longest_s: float) -> np.ndarray:
    """A new one starts after a long hole, and where the kind of position changes, since it can jump there."""
    kinds = [positions.quality, *([check.confirmed, check.doubtful] if check else [])]
    changes = [np.diff(positions.gps_seconds) > longest_s, *(kind[1:] != kind[:-1] for kind in kinds)]
    return np.concatenate([[0], np.cumsum(np.any(changes, axis=0))])


def _speeds_m_s(positions: Positions, before: np.ndarray) -> np.ndarray:
    """Their size east, north and up, on the step after each of these epochs."""
    after = np.minimum(before + 1, len(positions.quality) - 1)
    before = np.maximum(after - 1, 0)
    step_m = to_local(positions.ecef_m[after] - positions.ecef_m[before], positions.ecef_m[0])
    step_s = np.maximum(positions.gps_seconds[after] - positions.gps_seconds[before], SAME_TIME_S)
    return np.asarray(np.abs(step_m) / step_s[:, None])


def _between(check: FixCheck, before: np.ndarray, after: np.ndarray, fixed: np.ndarray) -> FixCheck:
    return FixCheck(
        confirmed=fixed & check.confirmed[before] & check.confirmed[after],
        doubtful=fixed & (check.doubtful[before] | check.doubtful[after]),
        agreement=np.where(fixed, np.minimum(check.agreement[before], check.agreement[after]), np.nan),
    )


def _rough_warning(count: int) -> Message:
    return Message(
        "{count:,} camera {count:mark lies|marks lie} between confirmed fixes, but the path there is too uncertain "
        "to confirm {count:it|them}. Logging at 5 Hz or more avoids that",
        count=count,
    )


def _unplaced_warnings(seconds: np.ndarray, known_s: np.ndarray, inside: np.ndarray, placed: np.ndarray) -> list[str]:
    timed = np.isfinite(seconds)
    first, last = np.datetime_as_string(to_times(known_s[[0, -1]]), "s").tolist()
    warnings = [
        Message(
            "no position for {count:,} camera {count:mark|marks} that the camera logged without a time",
            count=int(np.sum(~timed)),
        ),
        Message(
            "no position for {count:,} camera {count:mark|marks} outside the solution, which runs from {first} to "
            "{last} GPS time. {hint}",
            count=int(np.sum(timed & ~inside)),
            first=first,
            last=last,
            hint=Message("If the log goes on in another file or folder, give that too")
            if inside.any()
            else Message("Are the marks those of another flight?"),
        ),
        Message(
            "no position for {count:,} camera {count:mark|marks} where the solution has a long hole",
            count=int(np.sum(inside & ~placed)),
        ),
    ]
    return [warning for warning in warnings if warning.arguments["count"]]


def _against_own_positions(marks: Marks, camera_m: np.ndarray) -> tuple[float, list[str]]:
    """The error that they prove ours to have, and a warning. They are coarse, but owe nothing to our base or times."""
    if marks.own_m is None or marks.own_sigma_m is None:
        return 0.0, []
    both = np.isfinite(camera_m + marks.own_m).all(axis=1)
    if both.sum() < FEWEST_TO_COMPARE:
        return 0.0, []
    gaps_m = to_local(camera_m[both] - marks.own_m[both], camera_m[both])
    steady_m, own_sigma_m = np.median(gaps_m, axis=0), np.median(np.nan_to_num(marks.own_sigma_m[both]), axis=0)
    level_m, upright_m = np.maximum(GAP_SIGMAS * np.array([np.hypot(*own_sigma_m[:2]), own_sigma_m[2]]), LEAST_GAP_M)
    scatter_m = float(np.median(np.hypot(*(gaps_m - steady_m)[:, :2].T)))
    if scatter_m > level_m:
        warning = Message(
            "the drone's own positions differ from ours by about {metres:,.0f} m, in changing directions, so no "
            "photo is confirmed. The marks' times may be wrong, or the log may be another drone's: check "
            "{@event_delay_s} and the files",
            metres=scatter_m,
        )
        return scatter_m, [located(warning, marks.path)]
    if np.hypot(*steady_m[:2]) <= level_m and abs(steady_m[2]) <= upright_m:
        return 0.0, []
    east_m, north_m, up_m = steady_m.tolist()
    warning = Message(
        "our positions lie a steady {east:+,.1f} m east, {north:+,.1f} m north and {up:+,.1f} m up from the "
        "drone's own. Either the base position is wrong by that much, or that of the RTK base used in flight: "
        "check {@base_position}, and the kind of its height",
        east=east_m,
        north=north_m,
        up=up_m,
    )
    return 0.0, [located(warning, marks.path)]
