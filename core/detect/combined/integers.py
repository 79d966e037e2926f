"""Which step, in cycles on each signal, best explains the measurements, and by how much it beats the others.

Costs are negative log-likelihoods under Student's t, so that one wild test cannot overrule the rest.
"""

from __future__ import annotations

from dataclasses import dataclass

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
    whole: np.ndarray  # it is made of integers
    gain: np.ndarray  # (steps, tests) how much better than "no step" each test finds it
    statistic: np.ndarray  # the log-likelihood ratio against "no step"
    margin: np.ndarray  # against the next best hypothesis, "no step" included
    offset: np.ndarray  # its residual, as a share of the way to the nearest other integers
    misfit: np.ndarray  # its largest residual among the phase tests, in sigmas
    no_step_misfit: np.ndarray  # the same for "no step"
    moved: np.ndarray  # (steps, signals) the signals that it or a close rival moves
    searched: np.ndarray  # the search covered every plausible integer


def explain(measured: Measurements) -> Explanation:
    values, design = measured.values, measured.design
    count, _, signals = design.shape
    rows = np.arange(count)
    integers, searched = _nearest_integers(values, design)
    halves = 0.5 * np.concatenate([np.eye(signals), np.ones((1, signals))])
    halves = np.concatenate([halves, -halves])
    half_cost = np.where(np.count_nonzero(halves, axis=1) > 1, ALL_HALVES_COST, HALF_CYCLE_COST)
    # One signal alone, by any amount: an outlier, or a slip that the receiver smeared.
    amount = np.einsum("kt,kts->ks", values, design) / np.maximum((design**2).sum(axis=1), 1e-12)
    groups = [
        (integers, 0.0),
        (np.broadcast_to(halves, (count, *halves.shape)), half_cost),
        (integers[:, :1] + halves, half_cost),
        (amount[:, None, :] * np.eye(signals), FRACTION_COST),
    ]
    hypotheses = np.concatenate([group for group, _ in groups], axis=1)
    rarity = np.concatenate([np.full(group.shape[1], cost) for group, cost in groups])

    freedom = np.clip(measured.neighbours / 2, 2.0, DEGREES_OF_FREEDOM)[:, None]
    residuals = values[:, None, :] - hypotheses @ design.transpose(0, 2, 1)
    misfits = _t_cost(residuals, freedom[:, None])
    no_step = _t_cost(values, freedom)
    largest = abs(hypotheses).max(axis=2)
    costs = misfits.sum(axis=2) + rarity + SIZE_COST * np.log(np.clip(largest, 1.0, 100.0))
    costs[largest < LEAST_FRACTION] = np.inf

    best = costs.argmin(axis=1)
    cycles, least = hypotheses[rows, best], costs[rows, best]
    different = abs(hypotheses - cycles[:, None]).max(axis=2) >= LEAST_FRACTION
    rival = np.minimum(np.where(different, costs, np.inf).min(axis=1), no_step.sum(axis=1))
    apart = np.linalg.norm(residuals[:, : integers.shape[1]] - residuals[rows, best, None], axis=2)
    nearest = np.where(different[:, : integers.shape[1]], apart, np.inf).min(axis=1)
    return Explanation(
        cycles=cycles,
        whole=best < integers.shape[1],
        gain=no_step - misfits[rows, best],
        statistic=no_step.sum(axis=1) - least,
        margin=rival - least,
        offset=np.linalg.norm(residuals[rows, best], axis=1) / nearest,
        misfit=abs(residuals[rows, best, :-1]).max(axis=1),
        no_step_misfit=abs(values[:, :-1]).max(axis=1),
        moved=((hypotheses != 0) & (costs < least[:, None] + DOUBT)[:, :, None]).any(axis=1),
        searched=searched,
    )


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
