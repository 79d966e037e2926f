"""Geometry evidence: the reference signal's step less its predicted range change and what all satellites share."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .geometry_free import Ionosphere
from .grid import Grid
from .noise import SUSPECT_SIGMAS, local_sigma, next_suspects, row_median, running_max, running_sum, sigmas
from .predict import REACH, Model, predict_steps

# Multipath alone is this large, so no range is taken to be predicted better.
FLOOR_M = 0.0015
# The noise assumed where an arc is too short to show its own.
PRIOR_M = 0.05
# Fewer satellites than this cannot tell the clock from a slip of one of them.
LEAST_FOR_CLOCK = 3
# The median of the absolute value of a standard normal variable.
MEDIAN_SIGMAS = 0.6745
# Rounds of masking and predicting again: enough to find three slips in a row.
ROUNDS = 4
# Steps at each end of an arc that start out masked.
END_STEPS = 3
# Early rounds mask eagerly, because a slip that is left in raises the noise around it and hides there.
EAGER_SIGMAS = 2.3
LATE_SIGMAS = 3.3


@dataclass(frozen=True, eq=False)
class RangeTest:
    """One way to predict the reference signal's step. Per column, in metres; NaN where it has no prediction."""

    name: str
    predicted: np.ndarray
    residual: np.ndarray
    gain: np.ndarray  # this column's error, relative to `sigma`
    sigma: np.ndarray  # local noise
    scatter_factor: np.ndarray  # 1, or more at an epoch whose satellites disagree among themselves
    size: np.ndarray  # the residual in sigmas
    redundant: np.ndarray  # enough satellites agree at this epoch to pin a step on the one that does not

    @cached_property
    def error(self) -> np.ndarray:
        """The standard deviation of each prediction; infinite where there is none."""
        error = self.sigma * self.gain * self.scatter_factor
        return np.where(np.isfinite(error) & np.isfinite(self.predicted), error, np.inf)


def range_test(
    name: str,
    grid: Grid,
    first_guess: np.ndarray,
    model: Callable[[float], Model],
    *,
    delay: Ionosphere | None,
    slipped: np.ndarray,
    doubtful: np.ndarray,
    leverage: np.ndarray | float = 1.0,
    unknowns: int = 1,
) -> RangeTest:
    """Predict each satellite's trend in what a `first_guess` at the steps leaves, and refine the receiver's clock.

    `slipped` marks the columns that other evidence suspects, `doubtful` those to begin without. `leverage` is the
    factor by which the guess's own error raises a residual's, and `unknowns` how many it fitted at each epoch.
    """
    prefit = grid.reference_step_m - first_guess
    measured = np.isfinite(prefit)
    wanted = grid.inside & np.isfinite(first_guess)
    suspect = (doubtful | _near_ends(measured)) & ~slipped
    clock = np.zeros(grid.columns)
    sigma = np.full(grid.columns, PRIOR_M)
    for round_ in range(ROUNDS):
        # Each satellite's trend, from its neighbouring steps.
        usable = measured & ~suspect & ~slipped
        trend, gain = predict_steps(grid, prefit - clock, usable, wanted, model)
        if delay is not None:
            trend += _ionosphere_detail(grid, delay, usable, wanted, model)
        gain = gain * leverage
        residual = prefit - clock - trend

        # The receiver's clock, from what all satellites have left at each epoch.
        ionosphere_free = residual if delay is None else residual + delay.correction
        if round_:
            change, scatter_factor = _weighted_clock(grid, ionosphere_free, sigma * gain, ~slipped)
        else:
            change, scatter_factor = _median_clock(grid, ionosphere_free, ~slipped), np.ones(grid.columns)
        clock += change
        residual -= change

        # The noise, and the steps that the next round must do without.
        scaled = (ionosphere_free - change) / gain
        sigma = local_sigma(scaled, FLOOR_M, PRIOR_M)
        size = sigmas(scaled, sigma)
        limit = EAGER_SIGMAS if round_ < ROUNDS - 2 else LATE_SIGMAS
        suspect = next_suspects(np.where(slipped, 0.0, size), suspect, 4, limit) | (suspect & np.isnan(scaled))
    if delay is not None:
        sigma = local_sigma(residual / gain, FLOOR_M, PRIOR_M)
        size = np.maximum(size, sigmas(residual / gain, sigma))
    agreeing = grid.to_matrix(np.isfinite(scaled) & ~suspect & ~slipped, False).sum(axis=1)
    return RangeTest(
        name=name,
        predicted=first_guess + trend + clock,
        residual=residual,
        gain=gain,
        sigma=sigma,
        scatter_factor=scatter_factor,
        size=size / scatter_factor,
        redundant=grid.from_epochs(agreeing >= unknowns + 2, False),
    )


def _near_ends(measured: np.ndarray) -> np.ndarray:
    """The first and last steps of arcs that can spare them. A slip among them would bend the trend to itself."""
    return measured & (running_sum(measured, END_STEPS) <= 2 * END_STEPS) & (running_sum(measured, REACH) > REACH)


def _ionosphere_detail(
    grid: Grid, delay: Ionosphere, usable: np.ndarray, wanted: np.ndarray, model: Callable[[float], Model]
) -> np.ndarray:
    """Swap the trend's own idea of the ionosphere for the geometry-free one, so that the two residuals cancel it."""
    known = np.isfinite(delay.filled)
    wanted = wanted & known & ~running_max(usable & ~known, REACH)
    if not wanted.any():
        return np.zeros(grid.columns)
    smoothed, _ = predict_steps(grid, np.where(known, delay.filled, 0.0), usable, wanted, model)
    return np.where(wanted, smoothed - delay.predicted, 0.0)


def _median_clock(grid: Grid, residual: np.ndarray, usable: np.ndarray) -> np.ndarray:
    """Per column: the median residual of the satellites at its epoch."""
    median, count = row_median(grid.to_matrix(np.where(usable, residual, np.nan)))
    return grid.from_epochs(np.where(count >= LEAST_FOR_CLOCK, median, 0.0))


def _weighted_clock(
    grid: Grid, residual: np.ndarray, error: np.ndarray, usable: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Per column: the robust mean residual of the satellites at its epoch, and their `scatter_factor`."""
    residuals, errors = grid.to_matrix(np.where(usable, residual, np.nan)), grid.to_matrix(error)
    median, count = row_median(residuals)
    enough = count >= LEAST_FOR_CLOCK
    size = np.nan_to_num(abs(residuals - median[:, None]) / errors, nan=np.inf, posinf=np.inf)
    typical, _ = row_median(np.where(np.isfinite(size), size, np.nan))
    spread = np.where(enough, np.fmax(typical / MEDIAN_SIGMAS, 1.0), 1.0)
    agreeing = size < SUSPECT_SIGMAS * spread[:, None]
    # No satellite outweighs the usual one by much, or its own slip would pass for the clock.
    least_error = row_median(np.where(agreeing, errors, np.nan))[0] / 1.5
    weights = np.where(agreeing, 1 / np.maximum(errors, least_error[:, None]) ** 2, 0.0)
    total = np.maximum(weights.sum(axis=1), 1e-12)
    clock = np.where(enough, np.where(agreeing, weights * residuals, 0.0).sum(axis=1) / total, 0.0)
    # The median of a few satellites scatters by itself, which is no disagreement.
    scatter_factor = np.maximum(spread / (1 + 2 / np.sqrt(np.maximum(count, 1))), 1.0)
    return grid.from_epochs(clock), grid.from_epochs(scatter_factor, 1.0)


def _doppler_model(interval_s: float) -> Model:
    """What the Doppler leaves of a step is noise about a small bias."""
    return Model(white=1.0, phase=0.3, wander=0.1, wander_epochs=4.0, free_terms=0, trend=(0.3,))


def doppler_test(grid: Grid, slipped: np.ndarray) -> RangeTest | None:
    """The range change from the mean of the Doppler at both ends of the step."""
    if grid.doppler_m_s is None:
        return None
    means = (grid.doppler_m_s + np.roll(grid.doppler_m_s, 1, axis=1)) / 2
    rate = np.full(grid.columns, np.nan)
    for row in means[::-1]:
        np.copyto(rate, row, where=np.isfinite(row))
    # Both ends say too little about how a receiver moved while epochs were lost.
    range_change = np.where(grid.lost_epochs, np.nan, rate * grid.duration_s)
    prefit = grid.reference_step_m - range_change
    if not np.isfinite(prefit).any():
        return None
    clock = _median_clock(grid, prefit, ~slipped)
    prefit -= clock
    doubtful = sigmas(prefit, local_sigma(prefit, FLOOR_M, PRIOR_M)) > SUSPECT_SIGMAS
    return range_test(
        "doppler", grid, range_change + clock, _doppler_model, delay=None, slipped=slipped, doubtful=doubtful
    )
