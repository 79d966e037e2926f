"""Take the receiver's clock jumps, steps of its time tags and its codes' drift out of a grid."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...constants import SPEED_OF_LIGHT_M_S
from ..clock import RANGE_ACCELERATION_M_S2, ClockJumps
from .grid import Grid
from .noise import row_median, running_sum
from .ranges import LEAST_FOR_CLOCK

# A step of the time tags under this moves no range by more than a centimetre.
LEAST_TAG_STEP_S = 1e-5
# Tags are taken at their word unless the satellites agree this many times better without their step.
TAG_DOUBT = 2.0
_NEIGHBOURS = np.array([-3, -2, -1, 1, 2, 3])


def without_clock_jumps(grid: Grid, jumps: ClockJumps) -> Grid:
    """A jump also moves the sampling instant, and so each range by its rate, unless the time tags follow it.

    The tags may also step while the sampling goes on evenly. The satellites' agreement says which happened.
    """
    span = slice(grid.first_epoch, grid.first_epoch + len(grid.seconds))
    code_m = SPEED_OF_LIGHT_M_S * jumps.code_s[span] + jumps.drift_m[span]
    phase_m = SPEED_OF_LIGHT_M_S * jumps.phase_s[span]
    jumped = jumps.size_s[span] != 0
    size_s = np.where(jumped, jumps.size_s[span], _tag_steps_s(grid))
    if not size_s.any() and not code_m.any():
        return grid
    rate = (grid.reference_step_m - grid.from_epochs(phase_m)) / grid.duration_s
    columns = np.flatnonzero(grid.from_epochs(size_s != 0, False))
    speed, acceleration, residual = np.full((3, grid.columns), np.nan)
    speed[columns], acceleration[columns], residual[columns] = _range_motion(grid, rate, columns)

    at = np.flatnonzero(size_s)
    shift_s = np.zeros(len(size_s))
    shift_s[at] = size_s[at] * _sense(
        grid.to_matrix(residual)[at], grid.to_matrix(speed)[at] * size_s[at, None], jumped[at]
    )
    shift_s = grid.from_epochs(shift_s)
    # Later steps are sampled at the new instants too, which changes each by the range's acceleration.
    rate_change = np.roll(_since_pass_start(grid, np.nan_to_num(acceleration) * shift_s), 1)
    moved_m = np.nan_to_num(speed) * shift_s + rate_change * grid.duration_s
    return replace(
        grid,
        phase_m=grid.phase_m - _since_pass_start(grid, moved_m + grid.from_epochs(phase_m)),
        code_m=grid.code_m - _since_pass_start(grid, moved_m + grid.from_epochs(code_m)),
    )


def _tag_steps_s(grid: Grid) -> np.ndarray:
    """Per epoch: how far a lone time tag steps off the beat."""
    off_s = grid.step_s * (1 - np.maximum(np.rint(grid.stretch), 1) / grid.stretch)
    stepped = abs(off_s) > LEAST_TAG_STEP_S
    lone = running_sum(np.pad(stepped, 4), 2)[4:-4] == 1
    return np.where(stepped & lone, off_s, 0.0)


def _range_motion(grid: Grid, rate: np.ndarray, columns: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """From the steps around `columns`: the range's rate and acceleration there, and what its own step adds to them."""
    around = columns[:, None] + np.arange(-3, 4)
    length_s = grid.duration_s[around]
    middle_s = np.cumsum(length_s, axis=1) - length_s / 2
    time_s, rates = (middle_s - middle_s[:, 3:4])[:, 3 + _NEIGHBOURS], rate[columns[:, None] + _NEIGHBOURS]
    # Medians, because a neighbour may have slipped.
    acceleration = np.nan_to_num(row_median(np.diff(rates, axis=1) / np.diff(time_s, axis=1))[0])
    acceleration = acceleration.clip(-RANGE_ACCELERATION_M_S2, RANGE_ACCELERATION_M_S2)
    speed = row_median(rates + acceleration[:, None] * (length_s[:, 3:4] / 2 - time_s))[0]
    nearest = range(1, 5)
    cubic = sum(
        rates[:, i] * np.prod([time_s[:, j] / (time_s[:, j] - time_s[:, i]) for j in nearest if j != i], axis=0)
        for i in nearest
    )
    return np.where(np.isnan(speed), rate[columns], speed), acceleration, (rate[columns] - cubic) * length_s[:, 3]


def _sense(residual_m: np.ndarray, moved_m: np.ndarray, jumped: np.ndarray) -> np.ndarray:
    """Per epoch: -1, 0 or 1, the multiple of `moved_m` that best explains (epochs, satellites) of `residual_m`."""
    senses = np.array([0.0, -1.0, 1.0])
    remaining_m = residual_m - senses[:, None, None] * moved_m
    scatter, count = row_median(abs(remaining_m - row_median(remaining_m)[0][..., None]))
    scatter[0] /= np.where(jumped, 1.0, TAG_DOUBT)
    # With too few satellites to tell, expect what most receivers do.
    return np.where(count[0] >= LEAST_FOR_CLOCK, senses[np.argmin(np.nan_to_num(scatter), axis=0)], -1.0 * jumped)


def _since_pass_start(grid: Grid, per_column: np.ndarray) -> np.ndarray:
    total = np.cumsum(np.where(grid.inside, per_column, 0.0))
    return total - total[np.maximum.accumulate(np.where(grid.inside, 0, np.arange(grid.columns)))]
