"""Turn the evidence on chosen steps into independent measurements of their size in cycles.

The tests share their noise: the ionosphere moves all of them together, and so does the reference signal's
multipath. Their covariance is taken from the steps around each one, so no model of it is needed.
"""

from __future__ import annotations

from dataclasses import dataclass, fields

import numpy as np

from .evidence import Evidence
from .grid import sum_back
from .noise import CLIP_SIGMAS, DROP_SIGMAS, NOISE_REACH, SUSPECT_SIGMAS

_LAGS = np.array([lag for lag in range(-NOISE_REACH, NOISE_REACH + 1) if lag])
# Nearer steps count for more, because the noise changes with elevation.
_TAPER = 1 - 0.7 * abs(_LAGS) / NOISE_REACH
# Noise comes in bursts, so the nearest steps rescale each measurement. The wider estimate counts as this many.
_NEAR = abs(_LAGS) <= 4
WIDER_WEIGHT = 5
# Each test's own noise level counts as this many neighbours, which keeps a short arc's covariance sound.
PRIOR_WEIGHT = 0.5
LEAST_PRIOR_WEIGHT = 0.05
# Across a gap, the error of a prediction grows by this power of its length, on top of the sum of its parts.
GAP_GROWTH = 0.15


@dataclass(frozen=True, eq=False)
class Steps:
    """Steps to weigh, all of the same number of signals."""

    start: np.ndarray  # (steps,) columns
    end: np.ndarray
    slots: np.ndarray  # (steps, signals): the reference, then the others, lowest frequency first

    def select(self, rows: np.ndarray) -> Steps:
        return Steps(self.start[rows], self.end[rows], self.slots[rows])


@dataclass(frozen=True, eq=False)
class Measurements:
    """`values` = `design` @ cycles + independent noise of unit scale. A test that is lacking has a row of zeros.

    The rows are the geometry-free tests, then the range, then the code.
    """

    values: np.ndarray  # (steps, signals + 1)
    design: np.ndarray  # (steps, signals + 1, signals)
    neighbours: np.ndarray  # (steps,) how many the noise was taken from
    range_test: np.ndarray  # (steps,) index into Evidence.ranges
    free_m: np.ndarray  # (steps, signals - 1) the geometry-free residuals as they are
    free_sigmas: np.ndarray

    def without_range(self, rows: np.ndarray) -> Measurements:
        chosen = Measurements(*(getattr(self, field.name)[rows] for field in fields(self)))
        chosen.values[:, -2], chosen.design[:, -2] = 0.0, 0.0
        return chosen


def measure(evidence: Evidence, steps: Steps, known_slips: np.ndarray) -> Measurements:
    """`known_slips` marks the columns that are no sample of the noise."""
    grid, free = evidence.grid, evidence.free
    count, signals = steps.slots.shape
    rows, slots, end = np.arange(count), steps.slots, steps.end
    epochs = end - steps.start
    around = end[:, None] + _LAGS

    def spanned(per_step: np.ndarray) -> np.ndarray:
        return np.take_along_axis(sum_back(per_step, end, epochs).T, slots, 1)

    left = grid.phase_m[slots, end[:, None]] - grid.phase_m[slots, steps.start[:, None]] - spanned(free.predicted)
    # The column's own reference has no geometry-free residual: it is zero, and exact.
    is_reference = slots[:, :, None] == grid.reference[around][:, None, :]
    samples = np.where(is_reference, 0.0, (free.residual / free.gain)[slots[:, :, None], around[:, None, :]])
    samples[~grid.stepped[slots[:, :, None], around[:, None, :]]] = np.nan
    free_gain = np.sqrt(spanned(np.nan_to_num(free.gain, nan=3.0) ** 2))[:, 1:]
    free_sigma = free.sigma[slots[:, 1:], end[:, None]]

    growth = epochs**GAP_GROWTH
    errors = np.array([np.sqrt(sum_back(test.error**2, end, epochs)) for test in evidence.ranges])
    chosen = errors.argmin(axis=0)
    ranged = np.isfinite(errors[chosen, rows])
    range_value, range_sigma, range_samples = np.zeros(count), np.ones(count), np.zeros(around.shape)
    for index, test in enumerate(evidence.ranges):
        own = np.flatnonzero(ranged & (chosen == index))
        range_value[own] = left[own, 0] - sum_back(test.predicted, end[own], epochs[own])
        range_sigma[own] = test.sigma[end[own]]
        range_samples[own] = test.residual[around[own]] / test.gain[around[own]] + samples[own, 0]
    range_gain = np.where(ranged, errors[chosen, rows] / range_sigma, 1.0)

    sigma = np.column_stack([free_sigma, range_sigma])
    gain = np.column_stack([free_gain, range_gain]) * growth[:, None]
    samples = np.concatenate([samples[:, 1:] - samples[:, :1], range_samples[:, None]], axis=1) / sigma[:, :, None]
    usable = (abs(samples) < DROP_SIGMAS).all(axis=1) & ~known_slips[around]
    usable &= (around <= steps.start[:, None]) | (around > end[:, None])
    whitener = _whitener(np.where(usable[:, None], samples, 0.0), usable, ranged)

    wavelength = grid.column_wavelength_m[slots, end[:, None]]
    design = np.zeros((count, signals + 1, signals))
    design[:, : signals - 1, 0] = -wavelength[:, :1]
    design[:, range(signals - 1), range(1, signals)] = wavelength[:, 1:]
    design[:, signals - 1, 0] = wavelength[:, 0] * ranged
    free_m = left[:, 1:] - left[:, :1]
    values = np.column_stack([free_m, range_value, np.zeros(count)])
    # Only the ionosphere and the range drift across a gap; what they leave is white in the phase.
    inflation = gain.copy()
    inflation[:, 1 : signals - 1] = np.sqrt(gain[:, 1 : signals - 1])
    whitener = whitener / sigma[:, None, :] / inflation[:, :, None]
    values[:, :-1] = (whitener @ values[:, :-1, None])[:, :, 0]
    design[:, :-1] = whitener @ design[:, :-1]
    values[:, -2] *= ranged
    design[:, -2] *= ranged[:, None]
    values[:, -1], design[:, -1] = _code_row(evidence, steps, wavelength)
    return Measurements(values, design, usable.sum(axis=1), chosen, free_m, abs(free_m) / (sigma * gain)[:, :-1])


def _whitener(samples: np.ndarray, usable: np.ndarray, ranged: np.ndarray) -> np.ndarray:
    """The lower triangular matrices that give `samples`, (steps, tests, neighbours), unit covariance."""
    tests = samples.shape[1]
    weights = usable * _TAPER
    total = weights.sum(axis=1)[:, None, None]
    # The prior fades as neighbours come in, or it would blur how closely the tests move together.
    prior = PRIOR_WEIGHT * (1 + tests) / (1 + total / 2) + LEAST_PRIOR_WEIGHT
    trust = 1 / np.maximum(1.0, (samples**2).max(axis=1) / CLIP_SIGMAS**2)
    for _ in range(2):
        scatter = (samples * (weights * trust)[:, None]) @ samples.transpose(0, 2, 1)
        covariance = (scatter + prior * np.eye(tests)) / (np.maximum(total - (tests - 1) * 0.7, 0.3 * total) + prior)
        whitener = np.linalg.inv(np.linalg.cholesky(covariance))
        squares = (whitener @ samples) ** 2
        trust = 1 / np.maximum(1.0, squares.max(axis=1) / CLIP_SIGMAS**2)
    near = np.minimum(squares[:, :, _NEAR], SUSPECT_SIGMAS**2).sum(axis=2)
    burst = (near + WIDER_WEIGHT) / (usable[:, _NEAR].sum(axis=1)[:, None] + WIDER_WEIGHT)
    return whitener / np.sqrt(burst)[:, :, None]


def _code_row(evidence: Evidence, steps: Steps, wavelength: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    code, end = evidence.code, steps.end
    step, error = code.step(steps.start, end)
    is_first, is_second = steps.slots == code.first[end, None], steps.slots == code.second[end, None]
    weight = (is_first.any(axis=1) & is_second.any(axis=1)) / error
    share = code.share[end, None]
    return step * weight, (is_first * share + is_second * (1 - share)) * wavelength * weight[:, None]
