"""Turn the evidence on chosen steps into independent measurements of their size in cycles.

The tests share their noise: the ionosphere moves all of them together, and so does the reference signal's
multipath. Their covariance is taken from the steps around each one, so no model of it is needed.
"""

from __future__ import annotations

from collections.abc import Callable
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
# The error of a geometry-free step that has no neighbours to predict it, in local sigmas.
UNPREDICTED_GAIN = 3.0


@dataclass(frozen=True, eq=False)
class StepBatch:
    """Steps to weigh, all of the same number of signals."""

    start: np.ndarray  # (steps,) columns
    end: np.ndarray
    slots: np.ndarray  # (steps, signals): the reference, then the others, lowest frequency first

    def select(self, rows: np.ndarray) -> StepBatch:
        return StepBatch(self.start[rows], self.end[rows], self.slots[rows])

    @property
    def epochs(self) -> np.ndarray:
        """1, or more across a gap."""
        return self.end - self.start

    @property
    def gap_growth(self) -> np.ndarray:
        return self.epochs**GAP_GROWTH

    @property
    def around(self) -> np.ndarray:
        """(steps, neighbours): the columns that show each step's noise."""
        return self.end[:, None] + _LAGS

    def summed(self, per_epoch: np.ndarray, term: Callable[[np.ndarray], np.ndarray] = np.asarray) -> np.ndarray:
        """From (slots, columns) to (steps, signals), summed over the epochs of each step."""
        return np.take_along_axis(sum_back(per_epoch, self.end, self.epochs, term).T, self.slots, 1)


@dataclass(frozen=True, eq=False)
class Measurements:
    """`values` = `design` @ cycles + independent noise of unit scale. A test that is lacking has a row of zeros.

    The rows are the geometry-free tests, then the range, then the code.
    """

    values: np.ndarray  # (steps, signals + 1)
    design: np.ndarray  # (steps, signals + 1, signals)
    neighbours: np.ndarray  # (steps,) how many the noise was taken from
    range_test: np.ndarray  # (steps,) index into Evidence.ranges
    geometry_free_m: np.ndarray  # (steps, signals - 1) those residuals as they are
    geometry_free_sigmas: np.ndarray

    def without_range(self, rows: np.ndarray) -> Measurements:
        chosen = Measurements(*(getattr(self, field.name)[rows] for field in fields(self)))
        chosen.values[:, -2], chosen.design[:, -2] = 0.0, 0.0
        return chosen


@dataclass(frozen=True, eq=False)
class _Residuals:
    """Phase tests on the chosen steps, in metres, before they are decorrelated."""

    value_m: np.ndarray  # (steps, tests)
    sigma_m: np.ndarray  # the local noise of a step of one epoch that has all its neighbours
    gain: np.ndarray  # this step's error, relative to `sigma_m`
    samples_m: np.ndarray  # (steps, tests, neighbours) the residuals of the steps around, at a gain of 1

    def joined(self, other: _Residuals) -> _Residuals:
        names = (field.name for field in fields(self))
        return _Residuals(**{name: np.hstack([getattr(self, name), getattr(other, name)]) for name in names})


def measure(evidence: Evidence, steps: StepBatch, known_slips: np.ndarray) -> Measurements:
    """`known_slips` marks the columns that are no sample of the noise."""
    step_m, samples_m = _less_ionosphere(evidence, steps)
    geometry_free = _geometry_free_residuals(evidence, steps, step_m, samples_m)
    range_test, range_error_m = _best_range_test(evidence, steps)
    has_range = np.isfinite(range_error_m)
    ranges = _range_residuals(evidence, steps, range_test, range_error_m, step_m[:, 0], samples_m[:, 0])
    residuals = geometry_free.joined(ranges)
    whitener, neighbours = _decorrelation(residuals, steps, known_slips)

    wavelength_m = evidence.grid.column_wavelength_m[steps.slots, steps.end[:, None]]
    values = (whitener @ residuals.value_m[:, :, None])[:, :, 0]
    design = whitener @ _phase_design(wavelength_m, has_range)
    values[:, -1] *= has_range
    design[:, -1] *= has_range[:, None]
    code_value, code_design = _code_row(evidence, steps, wavelength_m)
    return Measurements(
        values=np.column_stack([values, code_value]),
        design=np.hstack([design, code_design[:, None]]),
        neighbours=neighbours,
        range_test=range_test,
        geometry_free_m=geometry_free.value_m,
        geometry_free_sigmas=abs(geometry_free.value_m) / (geometry_free.sigma_m * geometry_free.gain),
    )


def _less_ionosphere(evidence: Evidence, steps: StepBatch) -> tuple[np.ndarray, np.ndarray]:
    """Each signal's step less its predicted geometry-free step, and its geometry-free residuals around that step.

    The shapes are (steps, signals) and (steps, signals, neighbours).
    """
    grid, test = evidence.grid, evidence.geometry_free
    step_m = grid.phase_m[steps.slots, steps.end[:, None]] - grid.phase_m[steps.slots, steps.start[:, None]]
    slots, around = steps.slots[:, :, None], steps.around[:, None, :]
    # The column's own reference has no geometry-free residual: it is zero, and exact.
    samples_m = np.where(slots == grid.reference[around], 0.0, test.residual[slots, around] / test.gain[slots, around])
    return step_m - steps.summed(test.predicted), np.where(grid.stepped[slots, around], samples_m, np.nan)


def _geometry_free_residuals(
    evidence: Evidence, steps: StepBatch, step_m: np.ndarray, samples_m: np.ndarray
) -> _Residuals:
    """Each other signal against the reference."""
    test = evidence.geometry_free
    gain = np.sqrt(steps.summed(test.gain, lambda gain: np.where(np.isnan(gain), UNPREDICTED_GAIN, gain) ** 2))
    return _Residuals(
        value_m=step_m[:, 1:] - step_m[:, :1],
        sigma_m=test.sigma[steps.slots[:, 1:], steps.end[:, None]],
        gain=gain[:, 1:] * steps.gap_growth[:, None],
        samples_m=samples_m[:, 1:] - samples_m[:, :1],
    )


def _best_range_test(evidence: Evidence, steps: StepBatch) -> tuple[np.ndarray, np.ndarray]:
    """Per step: the index of the range test with the least error, and that error, which is infinite without any."""
    errors_m = np.array([np.sqrt(sum_back(test.error, steps.end, steps.epochs, np.square)) for test in evidence.ranges])
    return errors_m.argmin(axis=0), errors_m.min(axis=0)


def _range_residuals(
    evidence: Evidence,
    steps: StepBatch,
    range_test: np.ndarray,
    error_m: np.ndarray,
    reference_step_m: np.ndarray,
    reference_samples_m: np.ndarray,
) -> _Residuals:
    """The reference signal against the predicted range and clock; zeros where there is no prediction."""
    has_range, around = np.isfinite(error_m), steps.around
    value_m, sigma_m, samples_m = np.zeros(len(around)), np.ones(len(around)), np.zeros(around.shape)
    for index, test in enumerate(evidence.ranges):
        rows = np.flatnonzero(has_range & (range_test == index))
        value_m[rows] = reference_step_m[rows] - sum_back(test.predicted, steps.end[rows], steps.epochs[rows])
        sigma_m[rows] = test.sigma[steps.end[rows]]
        samples_m[rows] = test.residual[around[rows]] / test.gain[around[rows]] + reference_samples_m[rows]
    gain = np.where(has_range, error_m / sigma_m, 1.0) * steps.gap_growth
    return _Residuals(
        value_m=value_m[:, None], sigma_m=sigma_m[:, None], gain=gain[:, None], samples_m=samples_m[:, None]
    )


def _phase_design(wavelength_m: np.ndarray, has_range: np.ndarray) -> np.ndarray:
    """(steps, tests, signals): one cycle adds λᵢ Nᵢ − λ₁ N₁ to a geometry-free test, and λ₁ N₁ to the range."""
    count, signals = wavelength_m.shape
    design = np.zeros((count, signals, signals))
    design[:, :-1, 0] = -wavelength_m[:, :1]
    design[:, range(signals - 1), range(1, signals)] = wavelength_m[:, 1:]
    design[:, -1, 0] = wavelength_m[:, 0] * has_range
    return design


def _decorrelation(residuals: _Residuals, steps: StepBatch, known_slips: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Per step: the matrix that gives its residuals unit covariance, and how many neighbours that rests on."""
    samples, around = residuals.samples_m / residuals.sigma_m[:, :, None], steps.around
    outside_step = (around <= steps.start[:, None]) | (around > steps.end[:, None])
    usable = (abs(samples) < DROP_SIGMAS).all(axis=1) & ~known_slips[around] & outside_step
    whitener = _whitener(np.where(usable[:, None], samples, 0.0), usable)
    # Only the ionosphere and the range drift across a gap; what they leave is white in the phase.
    inflation = residuals.gain.copy()
    inflation[:, 1:-1] = np.sqrt(inflation[:, 1:-1])
    return whitener / residuals.sigma_m[:, None, :] / inflation[:, :, None], usable.sum(axis=1)


def _whitener(samples: np.ndarray, usable: np.ndarray) -> np.ndarray:
    """The lower triangular matrices that give `samples`, (steps, tests, neighbours), unit covariance."""
    tests = samples.shape[1]
    weights = usable * _TAPER
    total = weights.sum(axis=1)[:, None, None]
    # The prior fades as neighbours come in, or it would blur how closely the tests move together.
    prior = PRIOR_WEIGHT * (1 + tests) / (1 + total / 2) + LEAST_PRIOR_WEIGHT
    clipping = 1 / np.maximum(1.0, (samples**2).max(axis=1) / CLIP_SIGMAS**2)
    for _ in range(2):
        scatter = (samples * (weights * clipping)[:, None]) @ samples.transpose(0, 2, 1)
        covariance = (scatter + prior * np.eye(tests)) / (np.maximum(total - (tests - 1) * 0.7, 0.3 * total) + prior)
        whitener = np.linalg.inv(np.linalg.cholesky(covariance))
        squares = (whitener @ samples) ** 2
        clipping = 1 / np.maximum(1.0, squares.max(axis=1) / CLIP_SIGMAS**2)
    near = np.minimum(squares[:, :, _NEAR], SUSPECT_SIGMAS**2).sum(axis=2)
    burst = (near + WIDER_WEIGHT) / (usable[:, _NEAR].sum(axis=1)[:, None] + WIDER_WEIGHT)
    return whitener / np.sqrt(burst)[:, :, None]


def _code_row(evidence: Evidence, steps: StepBatch, wavelength_m: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The code test's value and its row of the design, both divided by its error."""
    code, end = evidence.code, steps.end
    step, error = code.step(steps.start, end)
    is_first, is_second = steps.slots == code.first[end, None], steps.slots == code.second[end, None]
    weight = (is_first.any(axis=1) & is_second.any(axis=1)) / error
    share = code.share[end, None]
    return step * weight, (is_first * share + is_second * (1 - share)) * wavelength_m * weight[:, None]
