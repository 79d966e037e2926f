"""Code evidence: the step of the Melbourne-Wübbena combination, or of phase minus code on a single band."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .grid import Grid, first_true, pick
from .noise import SUSPECT_SIGMAS, local_sigma, running_max, sigmas

# Epochs averaged on each side of a step. Multipath and the ionosphere make longer means no better.
WINDOW = 10
# The least noise believed of a code, and that assumed where an arc is too short to show its relative.
FLOOR_M = 0.03
PRIOR_M = 1.5
# Closer bands give a wide lane so long that phase noise outweighs the code's.
LEAST_WAVELENGTH_RATIO = 1.1
# A mean of fewer epochs cannot tell a step from a code outlier.
LEAST_EPOCHS = 3
# Multipath and the ionosphere move on while epochs are lost: the error grows by this power of the step's length.
HOLE_GROWTH = 0.15
# By number of epochs. Multipath is correlated, so a mean gains less than the root of its length.
_MEAN_VARIANCE = np.arange(1, WINDOW + 1) ** -0.7


@dataclass(frozen=True, eq=False)
class Means:
    """Per column, in metres. No window crosses a break."""

    mean_from: np.ndarray  # over the window that starts here
    mean_until: np.ndarray  # over the window that ends here
    count_from: np.ndarray
    count_until: np.ndarray
    steps: np.ndarray  # from one window to the next, scaled to the noise of one epoch; NaN at a break


@dataclass(frozen=True, eq=False)
class CodeTest:
    """Per column. The combination is `share` of the `first` slot's phase, the rest of the `second`'s, less code."""

    first: np.ndarray
    second: np.ndarray  # equals `first` on a single band
    share: np.ndarray
    means: Means
    sigma: np.ndarray  # of one epoch, as the means see it
    suspect: np.ndarray

    def step(self, start: np.ndarray, end: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The step between two columns and its standard deviation, which is infinite if they do not compare."""
        step = self.means.mean_from[end] - self.means.mean_until[start]
        same = (self.first[start] == self.first[end]) & (self.second[start] == self.second[end]) & np.isfinite(step)
        error = self.sigma[end] * _relative_error(self.means.count_from[end], self.means.count_until[start])
        return np.where(same, step, 0.0), np.where(same, error, np.inf)


def _relative_error(after: np.ndarray, before: np.ndarray) -> np.ndarray:
    return np.sqrt(_MEAN_VARIANCE[after - 1] + _MEAN_VARIANCE[before - 1])


def code_test(grid: Grid, slipped: np.ndarray) -> CodeTest:
    """Means stop at the `slipped` columns, and at the steps that the codes themselves show."""
    first, second = _pair_of_signals(grid)
    level, share = _combination(grid, first, second)
    joined = np.isfinite(level - np.roll(level, 1)) & (first == np.roll(first, 1)) & (second == np.roll(second, 1))
    breaks = slipped | ~joined
    epoch_sigma = local_sigma(np.where(breaks, np.nan, level - np.roll(level, 1)), FLOOR_M, PRIOR_M)
    growth = grid.from_epochs(np.maximum(grid.stretch, 1.0) ** HOLE_GROWTH, 1.0)
    suspect = _suspects(_means(level, breaks), epoch_sigma, growth)
    means = _means(level, breaks | suspect)
    sigma = np.maximum(local_sigma(means.steps, FLOOR_M, PRIOR_M), 0.5 * epoch_sigma)
    return CodeTest(first=first, second=second, share=share, means=means, sigma=sigma * growth, suspect=suspect)


def _pair_of_signals(grid: Grid) -> tuple[np.ndarray, np.ndarray]:
    """Per column: the first slot with phase and code, and the next such on another band, or else the first again."""
    coded = grid.present & np.isfinite(grid.code_m)
    first = first_true(coded)
    other_band = coded & (grid.column_wavelength_m > LEAST_WAVELENGTH_RATIO * pick(grid.column_wavelength_m, first))
    return first, np.where(other_band.any(axis=0), first_true(other_band), first)


def _combination(grid: Grid, first: np.ndarray, second: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Wide-lane phase less narrow-lane code, in metres, and the first phase's share. With f₂ = 0, phase minus code."""
    wavelength_m = grid.column_wavelength_m
    ratio = np.where(first != second, pick(wavelength_m, first) / pick(wavelength_m, second), 0.0)  # f₂ / f₁
    share = 1 / (1 - ratio)
    wide_lane = share * pick(grid.phase_m, first) + (1 - share) * pick(grid.phase_m, second)
    narrow_lane = (pick(grid.code_m, first) + ratio * pick(grid.code_m, second)) / (1 + ratio)
    return wide_lane - narrow_lane, share


def _suspects(means: Means, epoch_sigma: np.ndarray, growth: np.ndarray) -> np.ndarray:
    """The columns at which the means step most within a window, and by more than their noise."""
    # A step spoils the means all around it. Single steps, which it does not, put a ceiling on the noise.
    sigma = np.clip(local_sigma(means.steps, FLOOR_M, PRIOR_M), 0.5 * epoch_sigma, 1.5 * epoch_sigma) * growth
    size = np.where(np.minimum(means.count_from, np.roll(means.count_until, 1)) >= 2, sigmas(means.steps, sigma), 0.0)
    return (size > SUSPECT_SIGMAS) & (size >= running_max(size, WINDOW))


def _means(level: np.ndarray, breaks: np.ndarray) -> Means:
    columns = np.arange(len(level))
    starts = np.flatnonzero(breaks)
    stretch = np.cumsum(breaks) - 1
    start, end = starts[stretch], np.append(starts[1:], len(level))[stretch]
    origin = level[start]
    relative = np.nan_to_num(level - origin)
    # The median of three drops a code outlier and keeps a step.
    before, after = np.roll(relative, 1), np.roll(relative, -1)
    median = np.clip(relative, np.minimum(before, after), np.maximum(before, after))
    relative = np.where(
        end - start >= LEAST_EPOCHS, median[np.minimum(np.maximum(columns, start + 1), end - 2)], relative
    )
    total = np.concatenate([[0.0], np.cumsum(relative)])
    high, low = np.minimum(columns + WINDOW, end), np.maximum(columns + 1 - WINDOW, start)
    count_from, count_until = high - columns, columns + 1 - low
    mean_from = origin + (total[high] - total[:-1]) / count_from
    mean_until = origin + (total[1:] - total[low]) / count_until
    steps = (mean_from - np.roll(mean_until, 1)) / _relative_error(count_from, np.roll(count_until, 1))
    return Means(
        mean_from=mean_from,
        mean_until=mean_until,
        count_from=count_from,
        count_until=count_until,
        steps=np.where(breaks, np.nan, steps),
    )
