"""Geometry for a moving receiver: at each epoch its displacement and clock, four numbers, explain all satellites.

The lines of sight come from the orbits. Without orbits they are learned from the steps themselves.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ...observations import Observations
from .fitting import least_squares, robust_weights
from .geometry_free import Ionosphere
from .grid import Grid
from .noise import SLIPPED_SIGMAS, SUSPECT_SIGMAS, local_sigma, row_median, running_max, running_sum, sigmas
from .predict import Model
from .ranges import FLOOR_M, PRIOR_M, RangeTest, range_test

if TYPE_CHECKING:
    from ...orbits import Orbits

UNKNOWNS = 4
# The receiver counts as moving where its better satellites are noisier than this if taken to be static.
MOVING_M = 0.006
# The same per second of the interval, since clocks and the air wander more in a longer step.
MOVING_M_S = 0.001
# Lines of sight are learned in windows of twice this many epochs, which overlap by half.
BLOCK = 40
# In a window of longer steps the satellites move too far for that.
LONGEST_LEARNED_S = 5.0
# No satellite counts as better than this, or four of them would be fitted exactly and the rest ignored.
BEST_STEP_M = 0.003
# Rounds of fitting and weighting anew; the weights have settled by then.
FIT_ROUNDS = 10
# The noise of a step that the first round assumes.
FIRST_SIGMA_M = 0.02
# A satellite's drift is its mean residual within this many epochs.
DRIFT_REACH = 16
# Across lost epochs a step's noise grows by this power of its length: a little faster than a random walk.
HOLE_GROWTH = 0.65


@dataclass(frozen=True, eq=False)
class Geometry:
    """What the lines of sight come from."""

    observations: Observations
    orbits: Orbits


def moving_tests(
    grid: Grid,
    static: RangeTest,
    doppler: RangeTest | None,
    delay: Ionosphere,
    slipped: np.ndarray,
    geometry: Geometry | None,
) -> list[RangeTest]:
    """The tests that allow for motion, at the epochs that need them."""
    moving = _moving(grid, static)
    if not moving.any():
        return []
    ignored = slipped if doppler is None else slipped | (doppler.size > SLIPPED_SIGMAS)
    steps = grid.to_matrix(grid.reference_step_m)
    usable = grid.to_matrix(~ignored, False) & np.isfinite(steps)
    tests = []
    if geometry is not None:
        predicted, error = _from_orbits(grid, geometry, steps, usable, moving)
        tests.append(_test_of("geometry-orbits", grid, predicted, error, delay, slipped))
        without_orbit = np.isfinite(steps) & np.isnan(predicted)
        moving = moving & running_max(without_orbit.any(axis=1), BLOCK)
    if moving.any() and grid.interval_s.min() <= LONGEST_LEARNED_S:
        predicted, error = _learned(grid, steps, usable, moving)
        tests.append(_test_of("geometry-learned", grid, predicted, error, delay, slipped))
    return tests


def _test_of(
    name: str, grid: Grid, predicted: np.ndarray, error: np.ndarray, delay: Ionosphere, slipped: np.ndarray
) -> RangeTest:
    """From (epochs, satellites) of each step as the other satellites predict it, and of the error of that."""
    first_guess, growth = grid.from_matrix(predicted), grid.from_epochs(_noise_growth(grid.stretch), 1.0)
    prefit, guess_error = (grid.reference_step_m - first_guess) / growth, grid.from_matrix(error) / growth
    sigma = local_sigma(np.where(guess_error < PRIOR_M, prefit, np.nan), FLOOR_M, PRIOR_M)
    leverage = np.sqrt(1 + (guess_error / sigma) ** 2)
    return range_test(
        name,
        grid,
        first_guess,
        _drift_model,
        delay=delay,
        slipped=slipped,
        doubtful=sigmas(prefit, sigma * leverage) > SUSPECT_SIGMAS,
        leverage=leverage,
        unknowns=UNKNOWNS,
    )


def _noise_growth(stretch: np.ndarray) -> np.ndarray:
    """Of a step that lasts this many sampling intervals."""
    return np.maximum(stretch, 1.0) ** HOLE_GROWTH


def _drift_model(interval_s: float) -> Model:
    """What the fitted motion leaves of a satellite's steps: noise about a slow drift."""
    trend = max(1.0, interval_s), 0.02 * interval_s
    return Model(white=1.0, phase=0.3, wander=0.3, wander_epochs=4.0, free_terms=0, trend=trend)


def _moving(grid: Grid, static: RangeTest) -> np.ndarray:
    """Per epoch: the receiver moves, here or nearby."""
    limit = MOVING_M + MOVING_M_S * grid.interval_s
    measured = np.isfinite(static.residual)
    noisy = measured & (static.sigma * static.scatter_factor > limit)
    count, noisy_count = (grid.to_matrix(mask, False).sum(axis=1) for mask in (measured, noisy))
    return running_max((count > UNKNOWNS) & (noisy_count > 0.7 * count), BLOCK)


def _from_orbits(
    grid: Grid, geometry: Geometry, steps: np.ndarray, usable: np.ndarray, wanted: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """(epochs, satellites): each step as the other satellites predict it, and the error of that."""
    static_m, design = _sight_lines(grid, geometry, wanted)
    prefit = steps - static_m
    usable = usable & np.isfinite(prefit)
    clock = np.nan_to_num(row_median(np.where(usable, prefit, np.nan))[0])[:, None]
    growth = _noise_growth(grid.stretch)[:, None]
    prefit = (prefit - clock) / growth
    error, drift = np.full(prefit.shape, FIRST_SIGMA_M), np.zeros(prefit.shape)
    weights = usable * robust_weights(prefit, error)
    for round_ in range(FIT_ROUNDS):
        fit = least_squares(design, np.nan_to_num(prefit - drift), weights / error**2, np.full(UNKNOWNS, 1e3))
        residual = np.where(usable, fit.residual, np.nan)
        weights = robust_weights(residual, np.sqrt(error**2 + fit.variance))
        if round_ in (FIT_ROUNDS // 2, FIT_ROUNDS - 3):
            well_fitted = (weights > 0.5) & (fit.variance < PRIOR_M**2)
            error, further_drift = _noise_and_drift(grid, np.where(well_fitted, residual, np.nan))
            drift += further_drift
    fitted = drift + np.nan_to_num(prefit - drift) - fit.residual
    return static_m + clock + fitted * growth, np.sqrt(fit.variance) * growth


def _noise_and_drift(grid: Grid, residual: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """(epochs, satellites): each satellite's local noise, and half the slow drift that the air and its clock add."""
    growth, stretch = _noise_growth(grid.stretch)[:, None], grid.stretch[:, None]
    by_column = grid.from_matrix(residual)
    noise = grid.to_matrix(local_sigma(by_column, BEST_STEP_M, PRIOR_M), PRIOR_M)
    rate = by_column * grid.from_epochs((growth / stretch)[:, 0])
    mean = running_sum(np.nan_to_num(rate), DRIFT_REACH) / (running_sum(np.isfinite(rate), DRIFT_REACH) + 2)
    return noise, grid.to_matrix(mean / 2, 0.0) * stretch / growth


def _sight_lines(grid: Grid, geometry: Geometry, wanted: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The range change of a receiver that stood still, and what its displacement and clock add to that."""
    from ...ranging import sight
    from ...ranging.code_position import code_route

    static_m = np.full((len(grid.seconds), len(grid.tracks)), np.nan)
    design = np.zeros((*static_m.shape, UNKNOWNS))
    epochs, header_m = grid.first_epoch + np.flatnonzero(wanted), geometry.observations.position_m or np.full(3, np.nan)
    route = code_route(geometry.observations, geometry.orbits, epochs, header_m)[grid.first_epoch :][: len(wanted)]
    times = geometry.observations.gps_seconds[grid.first_epoch :]
    seen = grid.to_matrix(grid.inside, False) & (wanted & np.isfinite(route).all(axis=1))[:, None]
    for index, track in enumerate(grid.tracks):
        at = np.flatnonzero(seen[:, index])
        if len(at):
            # The displacement is seen from the earlier time: over lost epochs, the sky's turn makes decimetres.
            now, _ = sight(geometry.orbits, track.satellite, times[at], route[at], times[at])
            before, direction = sight(geometry.orbits, track.satellite, times[at - 1], route[at], times[at])
            static_m[at, index] = now - before
            design[at, index] = np.column_stack([np.ones(len(at)), -np.nan_to_num(direction)])
    return static_m, design


def _learned(grid: Grid, steps: np.ndarray, usable: np.ndarray, wanted: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """As `_from_orbits`. Windows lie at fixed epochs of the file, and fade into one another."""
    starts = np.arange(-BLOCK - grid.first_epoch % BLOCK, len(steps), BLOCK)
    epochs = starts[:, None] + np.arange(2 * BLOCK)
    inside = (epochs >= 0) & (epochs < len(steps))
    epochs = np.clip(epochs, 0, len(steps) - 1)
    step_s = grid.step_s
    usual_s = row_median(np.where(inside, step_s[epochs], np.nan))[0][:, None]
    inside &= step_s[epochs] < np.maximum(1.5 * usual_s, 2 * LONGEST_LEARNED_S)
    needed = (wanted[epochs] & inside).any(axis=1) & (usual_s[:, 0] <= LONGEST_LEARNED_S)
    total, spread, weight = np.zeros((3, *steps.shape))
    fade = (BLOCK - abs(np.arange(2 * BLOCK) - BLOCK + 0.5))[:, None] ** 2
    for window in np.flatnonzero(needed):
        at = epochs[window, inside[window]]
        seen = np.flatnonzero(usable[at].sum(axis=0) > 2 * UNKNOWNS + 2)
        if len(seen) > UNKNOWNS:
            cells, stretch = np.ix_(at, seen), step_s[at, None] / usual_s[window]
            predicted, variance = _factorise(grid.seconds[at] - step_s[at] / 2, steps[cells] / stretch, usable[cells])
            share = fade[inside[window]] / (variance + BEST_STEP_M**2)
            total[cells] += share * predicted * stretch
            spread[cells] += share * variance * _noise_growth(stretch) ** 2
            weight[cells] += share
    return total / weight, np.sqrt(spread / weight)


def _factorise(seconds: np.ndarray, steps: np.ndarray, usable: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Fit (epochs, satellites) as a trend for each satellite, a clock, and a motion of rank three.

    Returns each step as predicted without it, and the variance of that.
    """
    time = (seconds - seconds.mean()) / (np.ptp(seconds) / 2)
    trend = np.column_stack([np.ones(len(time)), time, time**2])
    first_guess = _rough_trend(time, np.where(usable, steps, np.nan))
    prefit = np.where(usable, steps - first_guess, np.nan)
    weights = robust_weights(prefit, np.full(prefit.shape, 0.05))
    prefit = np.nan_to_num(steps - first_guess)
    vectors, sizes, _ = np.linalg.svd(prefit * weights * (usable.mean(axis=0) ** 4), full_matrices=False)
    clock_and_motion = np.column_stack([np.zeros(len(time)), vectors[:, :3] * sizes[:3] * np.sqrt(3 / len(sizes))])
    error = np.full(steps.shape[1], FIRST_SIGMA_M)
    for _ in range(FIT_ROUNDS):
        # Given the motion, each satellite's line of sight and trend; given those, each epoch's clock and motion.
        design = np.column_stack([clock_and_motion[:, 1:], trend])
        per_satellite = least_squares(
            design, (prefit - clock_and_motion[:, :1]).T, (weights / error**2).T, np.array([1, 1, 1, 1e2, 1e2, 0.1])
        )
        sight_lines = np.column_stack([np.ones(len(error)), per_satellite.parameters[:, :3]])
        trends = trend @ per_satellite.parameters[:, 3:].T
        size = np.append(1e3, 2 * clock_and_motion[:, 1:].std(axis=0) + 1e-4)
        fit = least_squares(sight_lines, prefit - trends, weights / error**2, size)
        clock_and_motion = fit.parameters
        # A value that shaped its own satellite's line of sight is judged as if it had not.
        residual = fit.residual * (1 + (weights / error**2) * per_satellite.variance.T)
        variance = fit.variance + per_satellite.variance.T
        scatter = 1.5 * row_median(np.where(usable, abs(residual), np.nan).T)[0]
        error = np.maximum(scatter, BEST_STEP_M)
        weights = robust_weights(np.where(usable, residual, np.nan), np.sqrt(error**2 + fit.variance))
    return first_guess + prefit - residual, variance


def _rough_trend(time: np.ndarray, steps: np.ndarray) -> np.ndarray:
    """A straight line for each satellite and a clock for all, by medians."""
    change = np.diff(steps, axis=0) / np.diff(time)[:, None]
    slope = np.nan_to_num(row_median(change.T)[0])
    shared = np.nan_to_num(row_median(change - slope)[0])
    slope = np.nan_to_num(row_median((change - shared[:, None]).T)[0])
    guess = np.append(0.0, np.cumsum(shared * np.diff(time)))[:, None] + time[:, None] * slope
    guess += row_median((steps - guess).T)[0]
    return guess + np.nan_to_num(row_median(steps - guess)[0])[:, None]
