"""Which step, in cycles on each signal, best explains the measurements, and by how much it beats the others.

Costs are negative log-likelihoods under Student's t, so that one outlying test cannot overrule the rest.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import reduce

import numpy as np

from .whiten import Measurements

# The tails of real residuals, once scaled by their local noise.
DEGREES_OF_FREEDOM = 20
# Integers tried on each side for the first signal, the second and the rest, and how many vectors are kept.
SEARCH_REACH = (8, 2, 1)
BEAM = 10
# What a hypothesis pays for being rarer than a one-cycle slip.
SIZE_COST = 0.3
HALF_CYCLE_COST = 4.5
ALL_HALVES_COST = 7.0
FRACTION_COST = 8
# A step under this many cycles is noise, however well it is measured.
LEAST_FRACTION = 0.3
# A signal is taken to have slipped if any hypothesis this close to the best says so.
DOUBT = 5


@dataclass(frozen=True, eq=False)
class Explanation:
    """Per step."""

    cycles: np.ndarray  # (steps, signals) the best hypothesis other than "no step"
    is_integer: np.ndarray
    statistic_by_test: np.ndarray  # (steps, tests) how much better than "no step" each test finds it
    statistic: np.ndarray  # the log-likelihood ratio against "no step"
    margin: np.ndarray  # against the next best hypothesis, "no step" included
    offset: np.ndarray  # its residual, as a share of the way to the nearest other integers
    misfit: np.ndarray  # its largest residual among the phase tests, in sigmas
    no_step_misfit: np.ndarray  # the same for "no step"
    slipped_signals: np.ndarray  # (steps, signals) the signals that it or a close rival moves
    searched: np.ndarray  # the search covered every plausible integer


def explain(measured: Measurements) -> Explanation:
    values, design = measured.values, measured.design
    integers, searched = _nearest_integers(values, design)
    hypotheses, rarity = _hypotheses(integers, values, design)
    residuals = values[:, None, :] - hypotheses @ design.transpose(0, 2, 1)

    freedom = np.clip(measured.neighbours / 2, 2.0, DEGREES_OF_FREEDOM)[:, None]
    cost_by_test, no_step_by_test = _t_cost(residuals, freedom[:, None]), _t_cost(values, freedom)
    costs = cost_by_test.sum(axis=2) + rarity + _size_cost(hypotheses)
    no_step_cost = no_step_by_test.sum(axis=1)

    rows, best = np.arange(len(values)), costs.argmin(axis=1)
    cycles, least_cost, best_residuals = hypotheses[rows, best], costs[rows, best], residuals[rows, best]
    rivals = _largest(hypotheses - cycles[:, None]) >= LEAST_FRACTION
    rival_cost = np.minimum(np.where(rivals, costs, np.inf).min(axis=1), no_step_cost)
    count = integers.shape[1]
    return Explanation(
        cycles=cycles,
        is_integer=best < count,
        statistic_by_test=no_step_by_test - cost_by_test[rows, best],
        statistic=no_step_cost - least_cost,
        margin=rival_cost - least_cost,
        offset=_offset(best_residuals, residuals[:, :count], rivals[:, :count]),
        misfit=abs(best_residuals[:, :-1]).max(axis=1),
        no_step_misfit=abs(values[:, :-1]).max(axis=1),
        slipped_signals=((hypotheses != 0) & (costs < least_cost[:, None] + DOUBT)[:, :, None]).any(axis=1),
        searched=searched,
    )


def _hypotheses(integers: np.ndarray, values: np.ndarray, design: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """(steps, hypotheses, signals) in cycles, the `integers` first; and what each pays for its kind's rarity."""
    count, _, signals = design.shape
    halves = 0.5 * np.concatenate([np.eye(signals), np.ones((1, signals))])
    halves = np.concatenate([halves, -halves])
    half_cost = np.where(np.count_nonzero(halves, axis=1) > 1, ALL_HALVES_COST, HALF_CYCLE_COST)
    # One signal alone, by any amount: an outlier, or a slip that the receiver smeared.
    amount = np.einsum("kt,kts->ks", values, design) / np.maximum((design**2).sum(axis=1), 1e-12)
    kinds = [
        (integers, 0.0),
        (np.broadcast_to(halves, (count, *halves.shape)), half_cost),
        (integers[:, :1] + halves, half_cost),
        (amount[:, None, :] * np.eye(signals), FRACTION_COST),
    ]
    rarity = np.concatenate([np.full(cycles.shape[1], cost) for cycles, cost in kinds])
    return np.concatenate([cycles for cycles, _ in kinds], axis=1), rarity


def _size_cost(hypotheses: np.ndarray) -> np.ndarray:
    """Large slips are rarer than small ones, and the smallest fractions are no slips at all."""
    largest = _largest(hypotheses)
    return np.where(largest < LEAST_FRACTION, np.inf, SIZE_COST * np.log(np.clip(largest, 1.0, 100.0)))


def _largest(cycles: np.ndarray) -> np.ndarray:
    """The largest size along the last axis. numpy's own `max` is slow along one so short."""
    return reduce(np.maximum, np.moveaxis(abs(cycles), -1, 0))


def _offset(best_residuals: np.ndarray, integer_residuals: np.ndarray, rivals: np.ndarray) -> np.ndarray:
    """The best hypothesis's residual, as a share of its distance to the nearest rival integers."""
    distances = np.linalg.norm(integer_residuals - best_residuals[:, None], axis=2)
    return np.linalg.norm(best_residuals, axis=1) / np.where(rivals, distances, np.inf).min(axis=1)


def _t_cost(residuals: np.ndarray, freedom: np.ndarray) -> np.ndarray:
    return (freedom + 1) / 2 * np.log1p(residuals**2 / freedom)


def _nearest_integers(values: np.ndarray, design: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A beam search for the integer vectors that fit best in the least-squares sense, best first."""
    count, _, signals = design.shape
    # QR with the signals reversed fixes the reference first. The ridge stands in for a test that is lacking.
    ridge = np.broadcast_to(1e-4 * np.eye(signals, signals + 1), (count, signals, signals + 1))
    system = np.concatenate([np.concatenate([design[:, :, ::-1], values[:, :, None]], axis=2), ridge], axis=1)
    root = _triangle(system)
    target, root = root[:, ::-1, -1], root[:, ::-1, -2::-1]
    fixed, cost = np.zeros((count, 1, 0)), np.zeros((count, 1))
    for signal in range(signals):
        reach = SEARCH_REACH[min(signal, len(SEARCH_REACH) - 1)]
        precision = root[:, signal, signal, None]
        centre = (target[:, signal, None] - np.einsum("kbs,ks->kb", fixed, root[:, signal, :signal])) / precision
        tried = np.rint(centre)[:, :, None] + np.arange(-reach, reach + 1)
        costs = (cost[:, :, None] + ((tried - centre[:, :, None]) * precision[:, :, None]) ** 2).reshape(count, -1)
        kept = np.argsort(costs, axis=1, kind="stable")[:, : BEAM if signal or signals == 1 else None]
        parents = np.take_along_axis(fixed, (kept // tried.shape[2])[:, :, None], 1)
        fixed = np.concatenate([parents, np.take_along_axis(tried.reshape(count, -1), kept, 1)[:, :, None]], axis=2)
        cost = np.take_along_axis(costs, kept, 1)
    return fixed, root[:, 0, 0] * SEARCH_REACH[0] > 4


def _triangle(system: np.ndarray) -> np.ndarray:
    """The top rows of R in the QR decomposition of each matrix. numpy before 1.22 cannot do a stack of them."""
    system = system.copy()
    unknowns = system.shape[2] - 1
    root = np.zeros((len(system), unknowns, unknowns + 1))
    for column in range(unknowns):
        direction = system[:, :, column] / np.linalg.norm(system[:, :, column], axis=1, keepdims=True)
        root[:, column, column:] = np.einsum("kr,krc->kc", direction, system[:, :, column:])
        system[:, :, column:] -= direction[:, :, None] * root[:, None, column, column:]
    return root
