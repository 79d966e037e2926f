"""Where the camera was at each mark."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..errors import SlipScanError
from ..geodesy.ellipsoid import from_local, to_local
from ..rtklib.solution import FIXED, NO_POSITION
from ..timescales import to_times
from ..wording import counted
from .check import FixCheck
from .marks import Marks
from .positions import Positions

# Two epochs further apart than this many intervals have a hole between them.
LONGEST_STEP = 1.5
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
        kinds = {
            "with a confirmed fix": self.confirmed_count,
            "with a doubtful fix": self.doubtful_count,
            "with an unchecked fix": self.fixed_count - self.confirmed_count - self.doubtful_count,
            "not fixed": self.placed_count - self.fixed_count,
            "without a position": len(self) - self.placed_count,
        }
        counts = ", ".join(f"{count:,} {kind}" for kind, count in kinds.items() if count)
        arm = "" if self.marks.lever_arm_enu_m.any() else " The marks have no lever arm, so none is applied."
        return f"{counted(len(self), 'camera mark')}: {counts or 'none'}.{arm}"


def camera_positions(
    marks: Marks, positions: Positions, check: FixCheck | None, *, delay_s: float = 0.0, interval_s: float = 0.0
) -> CameraPositions:
    """Interpolate the solution at each mark plus `delay_s`, and add the lever arm. `interval_s` is the rover's."""
    if not math.isfinite(delay_s) or abs(delay_s) > 86_400:
        raise SlipScanError(f"the delay of the camera must be a number of seconds, not {delay_s}")
    seconds, known_s = marks.gps_seconds + delay_s, positions.gps_seconds
    interval_s = interval_s or (float(np.median(np.diff(known_s))) if len(known_s) > 1 else 0.0)
    before = np.searchsorted(known_s, seconds + SAME_TIME_S, side="right") - 1
    after = np.searchsorted(known_s, seconds - SAME_TIME_S)
    inside = (before >= 0) & (after < len(known_s))
    before, after = np.where(inside, before, 0), np.where(inside, after, 0)
    step_s = known_s[after] - known_s[before]
    placed = inside & (step_s <= LONGEST_STEP * interval_s)
    share = np.where(placed, (seconds - known_s[before]) / np.where(step_s > 0, step_s, np.inf), np.nan)[:, None]

    antenna_m = positions.ecef_m[before] + share * (positions.ecef_m[after] - positions.ecef_m[before])
    rank = np.argsort(_RANKING)[positions.quality - 1]
    quality = np.where(placed, _RANKING[np.maximum(rank[before], rank[after])], NO_POSITION)
    # A straight line cuts the corner of a curved path by half the acceleration times the times to both epochs.
    acceleration_m_s2 = _accelerations_m_s2(positions, interval_s)
    cut_m = np.maximum(acceleration_m_s2[before], acceleration_m_s2[after]) * share * (1 - share) * step_s[:, None] ** 2
    sigma_m = np.hypot(np.maximum(positions.sigma_m[before], positions.sigma_m[after]), cut_m / 2)
    return CameraPositions(
        marks=marks,
        gps_seconds=seconds,
        ecef_m=antenna_m + from_local(marks.lever_arm_enu_m, antenna_m),
        quality=quality,
        sigma_m=sigma_m,
        check=None if check is None else _between(check, before, after, quality == FIXED),
        warnings=(*marks.warnings, *_unplaced_warnings(seconds, known_s, inside, placed)),
    )


def _between(check: FixCheck, before: np.ndarray, after: np.ndarray, fixed: np.ndarray) -> FixCheck:
    return FixCheck(
        confirmed=fixed & check.confirmed[before] & check.confirmed[after],
        doubtful=fixed & (check.doubtful[before] | check.doubtful[after]),
        agreement=np.where(fixed, np.minimum(check.agreement[before], check.agreement[after]), np.nan),
    )


def _accelerations_m_s2(positions: Positions, interval_s: float) -> np.ndarray:
    """Their size east, north and up at each epoch; 0 beside a hole or a change of quality, where a position jumps."""
    result = np.zeros((len(positions.quality), 3))
    if len(result) > 2:
        step_s = np.maximum(np.diff(positions.gps_seconds), SAME_TIME_S)
        velocity_m_s = to_local(np.diff(positions.ecef_m, axis=0), positions.ecef_m[0]) / step_s[:, None]
        smooth = (step_s <= LONGEST_STEP * interval_s) & (np.diff(positions.quality) == 0)
        result[1:-1] = np.abs(np.diff(velocity_m_s, axis=0)) * (2 * (smooth[1:] & smooth[:-1]))[:, None]
        result[1:-1] /= (step_s[1:] + step_s[:-1])[:, None]
    return result


def _unplaced_warnings(seconds: np.ndarray, known_s: np.ndarray, inside: np.ndarray, placed: np.ndarray) -> list[str]:
    timed = np.isfinite(seconds)
    first, last = np.datetime_as_string(to_times(known_s[[0, -1]]), "s")
    other_flight = "" if inside.any() else ": are the marks those of another flight?"
    causes = (
        (~timed, "that the camera logged without a time"),
        (timed & ~inside, f"outside the solution, which runs from {first} to {last} GPS time{other_flight}"),
        (inside & ~placed, "where the solution has a hole"),
    )
    return [f"no position for {counted(int(hit.sum()), 'camera mark')} {cause}" for hit, cause in causes if hit.any()]
