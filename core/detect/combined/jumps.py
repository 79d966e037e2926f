"""Take the receiver's clock jumps out of a grid, so that no other step has to know of them."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...constants import SPEED_OF_LIGHT_M_S
from ..clock import ClockJumps
from .grid import Grid
from .noise import row_median
from .ranges import LEAST_VOTERS


def without_clock_jumps(grid: Grid, jumps: ClockJumps) -> Grid:
    """A jump also moves the sampling instant, and so each range by its rate, unless the time tags follow it."""
    span = slice(grid.first_epoch, grid.first_epoch + len(grid.seconds))
    code_m, phase_m = SPEED_OF_LIGHT_M_S * jumps.code_s[span], SPEED_OF_LIGHT_M_S * jumps.phase_s[span]
    size_s = jumps.size_s[span]
    if not size_s.any():
        return grid
    rate = grid.reference_step_m - grid.from_epochs(phase_m)
    rate /= grid.duration_s
    around = [np.roll(rate, lag) for lag in (2, 1, -1, -2)]
    cubic = (4 * (around[1] + around[2]) - around[0] - around[3]) / 6
    at = np.flatnonzero(size_s)
    surprise = grid.to_matrix((rate - cubic) * grid.duration_s)[at]
    # A median of the neighbours where the satellite slips at the very jump.
    speed = np.where(abs(rate - cubic) < 5, rate, np.nan)
    lacking = np.flatnonzero(np.isnan(speed) & grid.from_epochs(size_s != 0, False))
    speed[lacking] = row_median(np.array([row[lacking] for row in (*around, rate)]).T)[0]
    moved = grid.to_matrix(speed)[at] * size_s[at, None]
    senses = np.array([0.0, -1.0, 1.0])
    left = surprise - senses[:, None, None] * moved
    scatter, count = row_median(abs(left - row_median(left)[0][..., None]))
    # With too few satellites to tell, expect what most receivers do.
    sense = np.where(count[0] >= LEAST_VOTERS, senses[np.argmin(np.nan_to_num(scatter), axis=0)], -1.0)
    shift_s = np.zeros(len(size_s))
    shift_s[at] = sense * size_s[at]
    moved_m = np.cumsum(np.nan_to_num(speed) * grid.from_epochs(shift_s))
    return replace(
        grid,
        phase_m=grid.phase_m - moved_m - _since_pass_start(grid, phase_m),
        code_m=grid.code_m - moved_m - _since_pass_start(grid, code_m),
    )


def _since_pass_start(grid: Grid, jump_m: np.ndarray) -> np.ndarray:
    total = np.cumsum(grid.from_epochs(jump_m))
    return total - total[np.maximum.accumulate(np.where(grid.inside, 0, np.arange(grid.columns)))]
