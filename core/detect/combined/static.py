"""Geometry for a static receiver, with no orbits: ranges are smooth, and only its clock is not."""

from __future__ import annotations

from functools import partial

import numpy as np

from .geometry_free import Ionosphere
from .grid import Grid
from .noise import SUSPECT_SIGMAS, local_sigma, row_median, running_max, sigmas
from .predict import range_model
from .ranges import FLOOR_M, LEAST_FOR_CLOCK, PRIOR_M, RangeTest, range_test
from .timeline import Timeline

STATIC_TEST = "geometry"
# Up to this interval two differences flatten a range's steps; beyond it they need three.
LONGEST_LINEAR_S = 3.0


def difference_order(timeline: Timeline) -> int:
    long_step_s = max(timeline.interval_s.max(), np.percentile(timeline.step_s, 90))
    return 2 if long_step_s <= LONGEST_LINEAR_S else 3


def static_test(grid: Grid, order: int, delay: Ionosphere, slipped: np.ndarray) -> RangeTest:
    """The clock comes from high differences, in which the ranges vanish, summed up again.

    That leaves it wrong by a polynomial, which the prediction of each satellite's trend absorbs.
    """
    steps = grid.to_matrix(np.where(slipped, np.nan, grid.reference_step_m))
    clock, doubtful = _clock_steps(grid, steps, order)
    clock = np.where(_too_few_left(grid, steps), np.nan, clock)
    model = partial(range_model, free_terms=order)
    return range_test(STATIC_TEST, grid, clock, model, delay=delay, slipped=slipped, doubtful=doubtful)


def _clock_steps(grid: Grid, steps: np.ndarray, order: int) -> tuple[np.ndarray, np.ndarray]:
    """From (epochs, satellites) of `steps`. Per column: the clock's step, and whether the phase disagrees with it."""
    spans = [_span_s(grid.seconds, level + 2) for level in range(order)]
    differences = steps / grid.step_s[:, None]
    for span_s in spans:
        differences = np.diff(differences, axis=0, prepend=np.nan) / span_s[:, None]
    to_metres = _to_metres(grid, spans)
    shared, outlying, consistent = _shared_difference(grid, differences * to_metres[:, None])
    rate = shared / to_metres
    for span_s in reversed(spans):
        rate = np.cumsum(rate * span_s)

    # A step is beyond doubt if any difference that holds it is consistent.
    doubtful = np.any([np.roll(outlying, -lag) for lag in range(order + 1)], axis=0)
    doubtful &= ~np.any([np.roll(consistent, -lag) for lag in range(order + 1)], axis=0)
    return grid.from_epochs(rate * grid.step_s), doubtful


def _too_few_left(grid: Grid, steps: np.ndarray) -> np.ndarray:
    """Per column: the epochs around have a clock, and this one has too few satellites to give its own."""
    tracked = np.isfinite(grid.to_matrix(grid.reference_step_m)).sum(axis=1)
    usable = np.isfinite(steps).sum(axis=1)
    return grid.from_epochs((usable < LEAST_FOR_CLOCK) & running_max(tracked >= LEAST_FOR_CLOCK + 1, 8), False)


def _span_s(seconds: np.ndarray, epochs: int) -> np.ndarray:
    """The divisor of a divided difference over this many steps."""
    spans = np.ones(len(seconds))
    spans[epochs:] = (seconds[epochs:] - seconds[:-epochs]) / epochs
    return spans


def _to_metres(grid: Grid, spans: list[np.ndarray]) -> np.ndarray:
    """Per epoch: the factor that gives a divided difference the noise of a plain difference of even steps."""
    # Row k holds the coefficient of the step k epochs back, scaled by that step's noise.
    divided = (np.sqrt(grid.stretch) / grid.step_s)[None]
    plain = np.ones(1)
    for span_s in spans:
        earlier = np.column_stack([divided[:, 0], divided[:, :-1]])
        divided = (np.pad(divided, ((0, 1), (0, 0))) - np.pad(earlier, ((1, 0), (0, 0)))) / span_s
        plain = np.convolve(plain, [1, -1])
    return np.linalg.norm(plain) / np.linalg.norm(divided, axis=0)


def _shared_difference(grid: Grid, differences: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Per epoch, the satellites' mean without the outlying ones; per column, which lie out and which agree."""
    median, count = row_median(differences)
    median = np.where(count >= LEAST_FOR_CLOCK, median, 0.0)
    deviation = grid.from_matrix(differences - median[:, None])
    sigma = local_sigma(deviation, 2 * FLOOR_M, 2 * PRIOR_M)
    outlying = sigmas(deviation, sigma) > SUSPECT_SIGMAS
    consistent = np.isfinite(deviation) & ~outlying
    # A mean, because the errors of a median would pile up when summed.
    weights = grid.to_matrix(np.where(consistent, 1 / sigma**2, 0.0), 0.0)
    offset = (weights * grid.to_matrix(np.where(consistent, deviation, 0.0), 0.0)).sum(axis=1) / (
        weights.sum(axis=1) + 1e-12
    )
    return median + np.where(count >= LEAST_FOR_CLOCK, offset, 0.0), outlying, consistent
