"""Geometry-free evidence: each signal's step less the reference signal's, less the ionosphere's predicted rate."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from .grid import PADDING, Grid, first_true, pick
from .noise import NOISE_REACH, SUSPECT_SIGMAS, local_sigma, next_suspects, running_max, sigmas
from .predict import REACH, Model, predict_steps

# RINEX rounds phases to a thousandth of a cycle; no step is known better than this.
FLOOR_M = 0.0007
# The noise assumed where an arc is too short to show its own.
PRIOR_M = 0.015
# Two signals closer than this in squared wavelength ratio say too little about the ionosphere.
LEAST_DISPERSION = 0.2
# Geometry-free noise up to about this much is the phases' own; beyond it, the ionosphere's.
PHASE_NOISE_M = 0.01
# Rounds of masking and predicting again: enough to find three slips in a row.
ROUNDS = 3
# How far a step bears on others: through their predictions, and then the three passes for their noise.
MASK_REACH = REACH + 3 * NOISE_REACH


@dataclass(frozen=True, eq=False)
class GeometryFree:
    """Per slot and column, in metres. The reference signal's own residual is NaN."""

    predicted: np.ndarray
    residual: np.ndarray
    gain: np.ndarray  # the prediction's error, relative to one with all its neighbours
    sigma: np.ndarray  # local noise, at a gain of 1
    sizes: np.ndarray  # the residuals in sigmas; 0 where there is none
    suspect: np.ndarray  # per column
    masked: np.ndarray  # the steps to keep out of the predictions
    was_masked: np.ndarray  # those that these predictions did without

    @property
    def size(self) -> np.ndarray:
        return self.sizes.max(axis=0)

    @property
    def least_size(self) -> np.ndarray:
        """Per column: large only if the reference signal disagrees with every other."""
        least = np.where(np.isfinite(self.residual), self.sizes, np.inf).min(axis=0)
        return np.where(np.isfinite(least), least, 0.0)


@dataclass(frozen=True, eq=False)
class Ionosphere:
    """The ionosphere's delay on the reference signal, as a step per column, in metres."""

    predicted: np.ndarray  # from the neighbours; NaN far from any second band
    filled: np.ndarray  # as measured where that is sound, else as predicted
    innovation: np.ndarray  # measured less predicted; NaN without a second band
    correction: np.ndarray  # as much of `innovation` as is ionosphere and not phase noise; 0 without one


def _ionosphere_model(interval_s: float) -> Model:
    """Phase noise rules at short intervals, the ionosphere's wandering rate at 30 s."""
    rate, wander = max(1.0, interval_s / 5), min(3.0, interval_s / 10)
    return Model(white=1.0, phase=1.0, wander=wander, wander_epochs=5.0, free_terms=0, trend=(rate, rate / 100))


def geometry_free_test(grid: Grid) -> GeometryFree:
    steps = _steps(grid)
    per_interval = steps / grid.from_epochs(np.maximum(grid.stretch, 1.0), 1.0)
    sizes = np.array([sigmas(row, local_sigma(row, FLOOR_M, PRIOR_M)) for row in per_interval]) / 1.5
    suspect = sizes.max(axis=0) > SUSPECT_SIGMAS
    test = _predict(grid, steps, suspect, _masked(steps, sizes, suspect))
    for round_ in range(1, ROUNDS + 1):
        suspect = next_suspects(test.size, suspect, 3)
        test = replace(test, suspect=suspect, masked=_masked(steps, test.sizes, suspect))
        test = _predict_again(grid, steps, test) if round_ < ROUNDS else test
    return test


def without_steps(grid: Grid, test: GeometryFree, suspect: np.ndarray) -> GeometryFree:
    """`test` again, with the columns that other tests suspect kept out of the predictions too. It is used up."""
    return _predict_again(
        grid, _steps(grid), replace(test, suspect=test.suspect | suspect, masked=test.masked | suspect)
    )


def _steps(grid: Grid) -> np.ndarray:
    steps = grid.step_m - grid.reference_step_m
    steps[grid.reference, np.arange(grid.columns)] = np.nan
    return steps


def _masked(steps: np.ndarray, sizes: np.ndarray, suspect: np.ndarray) -> np.ndarray:
    """A suspect column on all signals, so that their predictions stay alike, unless one alone is far out."""
    masked, columns = np.zeros(steps.shape, bool), np.flatnonzero(suspect)
    steps, sizes = steps[:, columns], sizes[:, columns]
    far_out = sizes > 3 * SUSPECT_SIGMAS
    alone = (
        (far_out.sum(axis=0) == 1) & ((sizes > SUSPECT_SIGMAS).sum(axis=0) == 1) & (np.isfinite(steps).sum(axis=0) > 1)
    )
    masked[:, columns] = far_out | ~alone
    return masked


def _predict(grid: Grid, steps: np.ndarray, suspect: np.ndarray, masked: np.ndarray) -> GeometryFree:
    measured = np.isfinite(steps)
    slots = np.flatnonzero(measured.any(axis=1))
    predicted, sizes = np.zeros((2, *steps.shape))
    gain, sigma = np.full(steps.shape, np.nan), np.full(steps.shape, PRIOR_M)
    for slot in slots:
        wanted = grid.inside & running_max(measured[slot], REACH)
        step_m, gain[slot] = predict_steps(grid, steps[slot], measured[slot] & ~masked[slot], wanted, _ionosphere_model)
        predicted[slot] = np.where(wanted, step_m, 0.0)
    residual = steps - predicted + pick(predicted, grid.reference)
    for slot in slots:
        scaled = residual[slot] / gain[slot]
        sigma[slot] = local_sigma(scaled, FLOOR_M, PRIOR_M)
        sizes[slot] = sigmas(scaled, sigma[slot])
    return GeometryFree(predicted, residual, gain, sigma, sizes, suspect, masked, was_masked=masked)


def _predict_again(grid: Grid, steps: np.ndarray, test: GeometryFree) -> GeometryFree:
    """As `_predict`, but only around the steps whose mask has changed, and into the arrays of `test`."""
    changed = ((test.masked != test.was_masked) & np.isfinite(steps)).any(axis=0)
    reached = running_max(changed, MASK_REACH)
    needed = running_max(reached, MASK_REACH)
    needed[:PADDING] = needed[-PADDING:] = True
    if needed.mean() > 0.7:
        return _predict(grid, steps, test.suspect, test.masked)
    columns = np.flatnonzero(needed)
    part = _predict(grid.part(columns), steps.take(columns, 1), test.suspect[columns], test.masked.take(columns, 1))
    inner = np.flatnonzero(reached[columns])
    for name in ("predicted", "residual", "gain", "sigma", "sizes"):
        getattr(test, name)[:, columns[inner]] = getattr(part, name).take(inner, 1)
    return replace(test, was_masked=test.masked)


def dispersion(grid: Grid) -> np.ndarray:
    """Per slot and column: the ionosphere's delay in excess of the reference signal's, as a multiple of it."""
    return (grid.column_wavelength_m / grid.reference_wavelength_m) ** 2 - 1


def ionosphere(grid: Grid, test: GeometryFree) -> Ionosphere:
    """From the signal that shows it best at each column."""
    excess = dispersion(grid)
    dispersive = (excess > LEAST_DISPERSION) & np.isfinite(test.gain)
    error = np.where(dispersive, test.sigma * test.gain / np.where(dispersive, excess, 1.0), np.inf)
    error[~np.isfinite(test.residual)] *= 1e3  # a signal that is there beats one that is only predicted
    partner = first_true(error == error.min(axis=0))
    scale = np.where(pick(dispersive, partner), -1 / np.maximum(pick(excess, partner), LEAST_DISPERSION), np.nan)
    predicted, innovation = scale * pick(test.predicted, partner), scale * pick(test.residual, partner)
    filled = predicted + np.where(np.isfinite(innovation) & ~pick(test.masked, partner), innovation, 0.0)
    sigma = pick(test.sigma, partner)
    correction = np.nan_to_num(innovation) * sigma**2 / (sigma**2 + PHASE_NOISE_M**2)
    return Ionosphere(predicted=predicted, filled=filled, innovation=innovation, correction=correction)


def triple_frequency_size(grid: Grid, test: GeometryFree, delay: Ionosphere) -> np.ndarray:
    """In sigmas, the largest residual once the measured ionosphere is out, which a storm does not raise."""
    size = np.zeros(grid.columns)
    for residual, gain, excess in zip(test.residual, test.gain, dispersion(grid)):
        ionosphere_free = (residual + excess * delay.innovation) / gain
        ionosphere_free[abs(ionosphere_free) < 1e-9] = np.nan  # the signal that measured the ionosphere
        if np.isfinite(ionosphere_free).any():
            size = np.maximum(size, sigmas(ionosphere_free, local_sigma(ionosphere_free, FLOOR_M, PRIOR_M)))
    return size
