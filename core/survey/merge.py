"""One solution from several runs of RTKLIB on the same rover: at each epoch, the position that is best borne out."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ..geodesy.ellipsoid import from_local
from ..orbits.arcs import nearest
from ..progress import Progress, part_of, silent
from ..rtklib.solution import FIXED, FLOAT, Solution
from .baseline import Baseline
from .check import FixCheck, labels
from .evidence import LEAST_MARGIN, Evidence, along_stretches, weigh_fixes
from .rivals import SAME_FIX_M
from .sigmas import honest_sigmas_m, untested_sigmas_m

# The times of two solutions of one epoch differ by the rounding of the receiver's clock.
SAME_TIME_S = 0.002
# Positions this near their peak are equally good, so that the solution does not hop between runs for nothing.
NEAR_ENOUGH_M = 0.03
# Where no fix is confirmed, float positions with a sigma under this are tested, with confirmed ones so near in time.
CONVERGED_M, NEIGHBOURS_S = 0.3, 20.0
# A position's rank, from the best. A likely fix is one that its own epoch bears out, but not beyond doubt.
CONFIRMED, LIKELY_FIX, FLOATING, OTHER_FIX, OTHER = range(5)


@dataclass(frozen=True, eq=False)
class Merged:
    """One entry per epoch that any run solved, in time order."""

    solution: Solution  # with our sigmas in place of RTKLIB's; a float position that is confirmed counts as fixed
    check: FixCheck | None  # None without a base that stands still
    runs: np.ndarray  # the name of the run that gave each position
    rows: np.ndarray  # its row in that run's solution


@dataclass(eq=False)
class Merger:
    """Keeps what it has found out about each run, so that merging again with one more run is quick."""

    baseline: Baseline | None
    _fixes: dict[Solution, Evidence] = field(default_factory=dict)
    _with_floats: dict[Solution, Evidence] = field(default_factory=dict)

    def check(self, solution: Solution, progress: Progress = silent) -> FixCheck | None:
        """Of one run on its own."""
        return None if self.baseline is None else labels(self._evidence(solution, self.baseline, progress))

    def merge(self, runs: Mapping[str, Solution], progress: Progress = silent) -> Merged:
        """Of positions that are equally good, the earlier run's is taken. A run may be empty."""
        solutions, baseline = list(runs.values()), self.baseline
        every = _joined(solutions)
        epoch, check = _epoch_numbers(every.gps_seconds), None
        if baseline is None:
            ranks = np.select([every.fixed, every.quality == FLOAT], [LIKELY_FIX, FLOATING], OTHER)
            best = _first_of_each(epoch, ranks)
            solution = _selected(every, best)
            solution = replace(solution, sigma_m=untested_sigmas_m(solution))
        else:
            steps = (part_of(progress, place / len(runs), (place + 1) / len(runs)) for place in range(len(runs)))
            parts = [self._evidence(one, baseline, step) for one, step in zip(solutions, steps)]
            best, check, evidence = _choose(every, epoch, Evidence.joined(parts), baseline)
            if check.confirmed.any() and np.any((every.quality == FLOAT) & ~check.confirmed[epoch]):
                confirmed = _selected(every, best[check.confirmed])
                parts = [self._floats(one, confirmed, baseline) for one in solutions]
                best, check, evidence = _choose(every, epoch, Evidence.joined(parts), baseline)
            solution = _selected(every, best)
            sigma_m = honest_sigmas_m(solution, evidence, check.confirmed, baseline)
            solution = replace(solution, quality=np.where(check.confirmed, FIXED, solution.quality), sigma_m=sigma_m)
        names = np.repeat(np.array(list(runs), object), [len(one) for one in solutions])
        return Merged(solution, check, names[best], np.concatenate([np.arange(len(one)) for one in solutions])[best])

    def _floats(self, solution: Solution, confirmed: Solution, baseline: Baseline) -> Evidence:
        """RTKLIB fixes all ambiguities or none, so one bad satellite can leave a right position float."""
        if solution not in self._with_floats:
            is_near = (solution.quality == FLOAT) & ~np.any(solution.sigma_m > CONVERGED_M, axis=1)
            rows = np.flatnonzero(is_near & (_apart_s(solution, confirmed) > SAME_TIME_S))
            evidence = self._fixes[solution]
            if len(rows):
                floats = replace(_selected(solution, rows), quality=np.full(len(rows), FIXED))
                trial = _joined([floats, _selected(confirmed, _apart_s(confirmed, floats) <= NEIGHBOURS_S)])
                order = np.argsort(trial.gps_seconds)
                found = weigh_fixes(_selected(trial, order), baseline, searches=0).select(order < len(rows))
                places = np.arange(len(solution))
                places[rows] = len(solution) + np.arange(len(rows))
                evidence = Evidence.joined([evidence, found]).select(places)
            self._with_floats[solution] = evidence
        return self._with_floats[solution]

    def _evidence(self, solution: Solution, baseline: Baseline, progress: Progress) -> Evidence:
        if solution not in self._fixes:
            self._fixes[solution] = weigh_fixes(solution, baseline, progress)
        return self._fixes[solution]


def _choose(
    every: Solution, epoch: np.ndarray, evidence: Evidence, baseline: Baseline
) -> tuple[np.ndarray, FixCheck, Evidence]:
    """For each epoch, the best of the positions of all runs, with its label and evidence."""
    kinds = [evidence.confirmed, every.fixed & evidence.likely, every.quality == FLOAT, every.quality == FIXED]
    rank = np.select(kinds, [CONFIRMED, LIKELY_FIX, FLOATING, OTHER_FIX], OTHER)
    peak_m = every.ecef_m + from_local(evidence.offset_m, baseline.base_antenna_m)
    beside_m = np.maximum(np.linalg.norm(evidence.offset_m, axis=1), NEAR_ENOUGH_M)

    # A fix that is weak alone may continue a stretch that another run began.
    leader = _first_of_each(epoch, ~evidence.confirmed, ~evidence.fits, -evidence.own)
    led = along_stretches(evidence.select(leader), every.ecef_m[leader], baseline)
    is_same = np.linalg.norm(peak_m - peak_m[leader][epoch], axis=1) <= SAME_FIX_M
    support = np.where(is_same, np.maximum(evidence.support, led.support[epoch]), evidence.support)
    evidence = replace(evidence, support=support)
    rank = np.where(evidence.confirmed, CONFIRMED, rank)

    best = _first_of_each(
        epoch, rank, ~is_same & (rank < FLOATING), ~every.fixed, np.where(rank == CONFIRMED, beside_m, 0)
    )
    is_rival = ~is_same & evidence.confirmed & (evidence.own > led.own[epoch] - LEAST_MARGIN)
    disputed, check = np.bincount(epoch, is_rival) > 0, labels(evidence.select(best))
    doubtful = every.fixed[best] & (check.doubtful | disputed & check.confirmed)
    agreement = np.where(every.fixed[best] | check.confirmed & ~disputed, check.agreement, np.nan)
    return best, FixCheck(check.confirmed & ~disputed, doubtful, agreement), evidence.select(best)


def _apart_s(one: Solution, other: Solution) -> np.ndarray:
    """From each epoch of one to the nearest of the other."""
    return np.asarray(np.abs(other.gps_seconds[nearest(other.gps_seconds, one.gps_seconds)] - one.gps_seconds))


def _epoch_numbers(gps_seconds: np.ndarray) -> np.ndarray:
    order, numbers = np.argsort(gps_seconds, kind="stable"), np.empty(len(gps_seconds), np.intp)
    numbers[order] = np.cumsum(np.diff(gps_seconds[order], prepend=-np.inf) > SAME_TIME_S) - 1
    return numbers


def _first_of_each(epoch: np.ndarray, *keys: np.ndarray) -> np.ndarray:
    """For each epoch, the row that sorts first by these keys; the earliest of equals."""
    order = np.lexsort((*keys[::-1], epoch))
    return np.asarray(order[np.diff(epoch[order], prepend=-1) > 0])


_COLUMNS = "gps_seconds", "ecef_m", "quality", "satellites", "ratio", "sigma_m"


def _joined(solutions: Sequence[Solution]) -> Solution:
    """One run after the other, so not in time order."""
    columns = {name: np.concatenate([getattr(solution, name) for solution in solutions]) for name in _COLUMNS}
    base_m = next((solution.base_m for solution in solutions if solution.base_m is not None), None)
    return Solution(**columns, base_m=base_m)


def _selected(solution: Solution, rows: np.ndarray) -> Solution:
    return replace(solution, **{name: getattr(solution, name)[rows] for name in _COLUMNS})
