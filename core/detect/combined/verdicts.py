"""Weigh steps in full, and say of each whether it is a slip, of which signals, and whether its size is certain."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace

import numpy as np

from .evidence import Evidence
from .grid import Grid, sum_back
from .integers import Explanation, explain
from .noise import SUSPECT_SIGMAS
from .timeline import LONGEST_BRIDGE
from .whiten import Measurements, StepBatch, measure

# The log-likelihood ratio at which a step is a slip, at a sensitivity of 1.
SLIP_THRESHOLD = 5.5
# In an arc's first steps real slips are ten times as common, and a flag throws away next to nothing.
YOUNG_STEPS = 3
YOUNG_THRESHOLD = 3.5
# A repair must beat every other hypothesis by this much, and leave no residual above the second figure.
REPAIR_MARGIN = 5.0
REPAIR_MISFIT_SIGMAS = 5.0
# Wrong repairs were mostly across gaps, or of steps that lay well between two integers.
GAP_REPAIR_MARGIN = 7.0
REPAIR_OFFSET = 0.7
# Most epochs have no slip, so "no step" must lose by more than a rival slip does.
REPAIR_STATISTIC = 10.0
# An explanation that leaves more than this cannot clear any signal.
BLAME_MISFIT_SIGMAS = 8.0
# Fewer neighbours than this do not show the noise well enough to trust a repair.
LEAST_NEIGHBOURS = 8
# Nor is a signal repaired that is lost within this many epochs.
LEAST_AHEAD = 2
# A larger step is a reset, or a phase wrapped to fit its field, which a repair could overflow.
LARGEST_REPAIR = 1e6
# A geometry-free jump this large, in metres and in sigmas, is flagged even if no slip explains it.
UNEXPLAINED_M = 0.07
UNEXPLAINED_SIGMAS = 7.0
# Steps weighed at a time, which bounds the memory.
BATCH = 4096


@dataclass(frozen=True, eq=False)
class Verdicts:
    """Per step; (steps, slots) where a comment says so."""

    start: np.ndarray
    end: np.ndarray
    signals: np.ndarray  # slots: those weighed
    slipped: np.ndarray
    statistic: np.ndarray
    threshold: np.ndarray
    test: np.ndarray  # the name of the one with the strongest evidence
    slipped_signals: np.ndarray  # slots: those that slipped, if any did
    cycles: np.ndarray  # slots: the best estimate
    margin: np.ndarray  # by which `cycles` beats the next hypothesis
    size_known: np.ndarray  # `cycles` is well ahead of its rivals, integer or not
    fits_integers: np.ndarray  # the best hypothesis is made of integers, and fits
    repairable: np.ndarray  # `cycles` is fit for a repair
    continuous: np.ndarray  # "no step" is well ahead of every step

    @classmethod
    def blank(cls, start: np.ndarray, end: np.ndarray, signals: np.ndarray) -> Verdicts:
        """For steps on which nothing is known."""
        count = len(end)
        return cls(
            start=start,
            end=end,
            signals=signals,
            slipped=np.zeros(count, bool),
            statistic=np.zeros(count),
            threshold=np.zeros(count),
            test=np.full(count, "", object),
            slipped_signals=np.zeros(signals.shape, bool),
            cycles=np.zeros(signals.shape),
            margin=np.zeros(count),
            size_known=np.zeros(count, bool),
            fits_integers=np.zeros(count, bool),
            repairable=np.zeros(count, bool),
            continuous=np.zeros(count, bool),
        )

    @classmethod
    def joined(cls, parts: list[Verdicts]) -> Verdicts:
        return cls(*(np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(cls)))

    @property
    def undecided(self) -> np.ndarray:
        """No slip shows, and none is ruled out."""
        return ~self.slipped & ~self.continuous

    def select(self, rows: np.ndarray) -> Verdicts:
        return Verdicts(*(getattr(self, field.name)[rows] for field in fields(self)))


def weigh(
    evidence: Evidence, start: np.ndarray, end: np.ndarray, known_slips: np.ndarray, sensitivity: float
) -> Verdicts:
    """Weigh the steps from column `start` to column `end`, on the signals that are there at both."""
    signals = (evidence.grid.present[:, start] & evidence.grid.present[:, end]).T
    numbers = signals.sum(axis=1)
    empty = np.flatnonzero(numbers == 0)
    batches, parts = [empty], [Verdicts.blank(start[empty], end[empty], signals[empty])]
    for number in np.unique(numbers[numbers > 0]):
        group = np.flatnonzero(numbers == number)
        for rows in np.array_split(group, 1 + len(group) // BATCH):
            slots = np.nonzero(signals[rows])[1].reshape(-1, number)
            steps = StepBatch(start[rows], end[rows], slots=np.column_stack([slots[:, 0], slots[:, :0:-1]]))
            batches.append(rows)
            parts.append(_weigh_batch(evidence, steps, known_slips, sensitivity))
    return Verdicts.joined(parts).select(np.argsort(np.concatenate(batches)))


def _weigh_batch(evidence: Evidence, steps: StepBatch, known_slips: np.ndarray, sensitivity: float) -> Verdicts:
    measured = measure(evidence, steps, known_slips)
    best = explain(measured)
    verdicts = _decide(evidence, steps, measured, best, _thresholds(evidence.grid, steps.start) / sensitivity)
    return verdicts if steps.slots.shape[1] == 1 else _despite_range_jumps(verdicts, evidence, steps, measured, best)


def _thresholds(grid: Grid, start: np.ndarray) -> np.ndarray:
    """For the steps from these columns: lower at the start of an arc."""
    young = ~grid.present[:, start[:, None] - np.arange(1, YOUNG_STEPS + 1)].any(axis=0).all(axis=1)
    return np.where(young, YOUNG_THRESHOLD, SLIP_THRESHOLD)


def _decide(
    evidence: Evidence, steps: StepBatch, measured: Measurements, best: Explanation, threshold: np.ndarray
) -> Verdicts:
    explained = best.statistic > threshold
    jump = np.where(abs(measured.geometry_free_m) > UNEXPLAINED_M, measured.geometry_free_sigmas, 0.0).max(
        axis=1, initial=0.0
    )
    jump_threshold = UNEXPLAINED_SIGMAS * np.sqrt(threshold / SLIP_THRESHOLD)
    unexplained = ~explained & (jump > jump_threshold)
    names_signals = (best.misfit < BLAME_MISFIT_SIGMAS) & best.searched & ~unexplained
    fits = best.misfit < REPAIR_MISFIT_SIGMAS
    reliable = _margins_hold(evidence, steps, measured, best, explained)
    size_known = explained & fits & reliable & (best.margin > REPAIR_MARGIN)
    no_step_wins = (best.statistic < -REPAIR_MARGIN) & (best.no_step_misfit < REPAIR_MISFIT_SIGMAS)
    return Verdicts(
        start=steps.start,
        end=steps.end,
        signals=_by_slot(evidence.grid, steps, np.ones(steps.slots.shape, bool)),
        slipped=explained | unexplained,
        statistic=np.where(unexplained, jump, best.statistic),
        threshold=np.where(unexplained, jump_threshold, threshold),
        test=np.where(unexplained, "unexplained-jump", _test_names(evidence, steps, measured, best)),
        slipped_signals=_by_slot(evidence.grid, steps, best.slipped_signals | ~names_signals[:, None]),
        cycles=_by_slot(evidence.grid, steps, best.cycles),
        margin=best.margin,
        size_known=size_known,
        fits_integers=best.is_integer & fits,
        repairable=size_known & _safe_to_repair(evidence.grid, steps, best) & ~_antenna_jump(evidence, steps, measured),
        continuous=reliable & ~unexplained & no_step_wins,
    )


def _by_slot(grid: Grid, steps: StepBatch, by_signal: np.ndarray) -> np.ndarray:
    """From (steps, signals) in the order of `steps.slots` to (steps, slots)."""
    values = np.zeros((len(by_signal), len(grid.phase_m)), by_signal.dtype)
    np.put_along_axis(values, steps.slots, by_signal, 1)
    return values


def _margins_hold(
    evidence: Evidence, steps: StepBatch, measured: Measurements, best: Explanation, explained: np.ndarray
) -> np.ndarray:
    """The search was complete, the noise is known, and the step is this satellite's own."""
    reliable = best.searched & (measured.neighbours >= LEAST_NEIGHBOURS)
    # An unresolved half cycle is no integer, whatever the step looks like.
    halved = evidence.grid.half_cycle(steps.start) | evidence.grid.half_cycle(steps.end)
    reliable &= ~np.take_along_axis(halved.T, steps.slots, 1).any(axis=1)
    # Alone on one band, a step could as well be another satellite's, or the clock's.
    if steps.slots.shape[1] == 1:
        redundant = np.choose(measured.range_test, [test.redundant[steps.end] for test in evidence.ranges])
        reliable &= redundant & ~(explained & evidence.common_jump[steps.end])
    return reliable


def _safe_to_repair(grid: Grid, steps: StepBatch, best: Explanation) -> np.ndarray:
    gap = (steps.end - steps.start > 1) | grid.lost_epochs[steps.end]
    margin = np.where(gap, GAP_REPAIR_MARGIN, REPAIR_MARGIN)
    clear = (best.offset < REPAIR_OFFSET) & (best.margin > margin) & (best.statistic > REPAIR_STATISTIC)
    # A fading signal drifts by cycles that can look whole, and a repair there would save next to nothing.
    ahead = grid.present[steps.slots[:, :, None], steps.end[:, None, None] + np.arange(1, LONGEST_BRIDGE + 1)]
    lasting = ((ahead.sum(axis=2) >= LEAST_AHEAD) | (best.cycles == 0)).all(axis=1)
    return best.is_integer & clear & lasting & (abs(best.cycles).max(axis=1) < LARGEST_REPAIR)


def _antenna_jump(evidence: Evidence, steps: StepBatch, measured: Measurements) -> np.ndarray:
    """The step may be the antenna's: that moves all signals alike, so no geometry-free test shows it."""
    suspected = np.choose(measured.range_test, sum_back(evidence.antenna_jump, steps.end, steps.epochs))
    return suspected & (measured.geometry_free_sigmas.max(axis=1, initial=0.0) < SUSPECT_SIGMAS)


def _despite_range_jumps(
    verdicts: Verdicts, evidence: Evidence, steps: StepBatch, measured: Measurements, best: Explanation
) -> Verdicts:
    """Where the range itself jumped, as a satellite's clock can, the other tests still see a slip and its signals."""
    rows = np.flatnonzero(np.minimum(best.misfit, best.no_step_misfit) > BLAME_MISFIT_SIGMAS)
    if not len(rows):
        return verdicts
    steps, measured = steps.select(rows), measured.without_range(rows)
    other = explain(measured)
    found = ~verdicts.slipped[rows] & (other.statistic > verdicts.threshold[rows])
    clear = other.is_integer & other.searched & (other.margin > REPAIR_MARGIN) & (other.misfit < REPAIR_MISFIT_SIGMAS)

    def updated(old: np.ndarray, new: np.ndarray, where: np.ndarray) -> np.ndarray:
        values = old.copy()
        values[rows[where]] = new[where]
        return values

    return replace(
        verdicts,
        slipped=updated(verdicts.slipped, found, found),
        statistic=updated(verdicts.statistic, other.statistic, found),
        test=updated(verdicts.test, _test_names(evidence, steps, measured, other), found),
        slipped_signals=updated(verdicts.slipped_signals, _by_slot(evidence.grid, steps, other.slipped_signals), clear),
    )


def _test_names(evidence: Evidence, steps: StepBatch, measured: Measurements, best: Explanation) -> np.ndarray:
    range_names = np.array([test.name for test in evidence.ranges])[measured.range_test]
    single = evidence.code.first[steps.end] == evidence.code.second[steps.end]
    code_names = np.where(single, "phase-code", "melbourne-wubbena")
    strongest, signals = best.statistic_by_test.argmax(axis=1), steps.slots.shape[1]
    phase_names = np.where(strongest == signals - 1, range_names, "geometry-free")
    return np.where(strongest == signals, code_names, phase_names).astype(object)
