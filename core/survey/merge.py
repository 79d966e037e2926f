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
# Likewise for positions that are not borne out, and their distance from those of the other runs.
AS_CENTRAL_M = 0.5
# Where no fix is confirmed, float positions with a sigma under this are tested, with confirmed ones so near in time.
CONVERGED_M, NEIGHBOURS_S = 0.3, 20.0
# A position's rank, from the best. A likely fix is one that its own epoch bears out, but not beyond doubt.
CONFIRMED, LIKELY_FIX, FLOAT_OR_DOUBTFUL, OTHER = range(4)


@dataclass(frozen=True, eq=False)
class Merged:
    """One entry per epoch that any run solved, in time order."""

    solution: Solution  # with our sigmas in place of RTKLIB's, and fixed or float as the phases have shown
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
            ranks = np.select([every.fixed, every.quality == FLOAT], [LIKELY_FIX, FLOAT_OR_DOUBTFUL], OTHER)
            best = _first_of_each(epoch, ranks)
            solution = _selected(every, best)
            solution = replace(solution, sigma_m=untested_sigmas_m(solution))
        else:
            steps = (part_of(progress, place / len(runs), (place + 1) / len(runs)) for place in range(len(runs)))
            parts = [self._evidence(one, baseline, step) for one, step in zip(solutions, steps)]
            best, evidence, disputed = _choose(every, epoch, Evidence.joined(parts), baseline)
            is_confirmed = evidence.confirmed & ~disputed
            if is_confirmed.any() and np.any((every.quality == FLOAT) & ~is_confirmed[epoch]):
                confirmed = _selected(every, best[is_confirmed])
                parts = [self._floats(one, confirmed, baseline) for one in solutions]
                best, evidence, disputed = _choose(every, epoch, Evidence.joined(parts), baseline)
            is_floated = np.bincount(epoch, every.quality == FLOAT) > 0
            solution, check = _labelled(_selected(every, best), evidence, disputed, is_floated)
            solution = replace(solution, sigma_m=honest_sigmas_m(solution, evidence, check.confirmed, baseline))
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
) -> tuple[np.ndarray, Evidence, np.ndarray]:
    """For each epoch, the row of the best of all runs' positions; its evidence; and whether another is as good."""
    # A fix that is weak alone may continue a stretch that another run began.
    leader = _first_of_each(epoch, ~evidence.confirmed, ~evidence.fits, -evidence.own)
    led = along_stretches(evidence.select(leader), every.ecef_m[leader], baseline)
    peak_m = every.ecef_m + from_local(evidence.offset_m, baseline.base_antenna_m)
    is_same = np.linalg.norm(peak_m - peak_m[leader][epoch], axis=1) <= SAME_FIX_M
    support = np.where(is_same, np.maximum(evidence.support, led.support[epoch]), evidence.support)
    evidence = replace(evidence, support=support)

    kinds = [evidence.confirmed, every.fixed & evidence.likely, every.fixed | (every.quality == FLOAT)]
    rank = np.select(kinds, [CONFIRMED, LIKELY_FIX, FLOAT_OR_DOUBTFUL], OTHER)
    cost = np.maximum(np.linalg.norm(evidence.offset_m, axis=1), NEAR_ENOUGH_M) + ~every.fixed
    open_rows = np.flatnonzero(~led.confirmed[epoch] & (rank == FLOAT_OR_DOUBTFUL))
    cost[open_rows] = _off_centre_m(every.ecef_m[open_rows], epoch[open_rows]) // AS_CENTRAL_M
    best = _first_of_each(epoch, rank, ~is_same & (rank < FLOAT_OR_DOUBTFUL), np.where(rank == OTHER, 0, cost))
    is_rival = ~is_same & evidence.confirmed & (evidence.own > led.own[epoch] - LEAST_MARGIN)
    return best, evidence.select(best), np.bincount(epoch, is_rival) > 0


def _off_centre_m(ecef_m: np.ndarray, epoch: np.ndarray) -> np.ndarray:
    """How much further each position is, on average, from the others of its epoch than the most central one is."""
    order = np.argsort(epoch, kind="stable")
    ecef_m, epoch, total_m = ecef_m[order], epoch[order], np.zeros(len(order))
    counts = np.bincount(epoch)
    for lag in range(1, counts.max(initial=0)):
        apart_m = np.linalg.norm(ecef_m[lag:] - ecef_m[:-lag], axis=1) * (epoch[lag:] == epoch[:-lag])
        total_m[lag:] += apart_m
        total_m[:-lag] += apart_m
    least_m = np.full(len(counts), np.inf)
    np.minimum.at(least_m, epoch, total_m)
    return np.asarray(((total_m - least_m[epoch]) / counts[epoch])[np.argsort(order)])


def _labelled(
    solution: Solution, evidence: Evidence, disputed: np.ndarray, is_floated: np.ndarray
) -> tuple[Solution, FixCheck]:
    """A fix that the phases do not bear out, at an epoch that another run left float, is handed on as float."""
    alone = labels(evidence)
    confirmed = alone.confirmed & ~disputed
    is_withdrawn = solution.fixed & alone.doubtful & ~evidence.likely & is_floated
    quality = np.select([confirmed, is_withdrawn], [FIXED, FLOAT], solution.quality)
    doubtful = (quality == FIXED) & (alone.doubtful | alone.confirmed & disputed)
    check = FixCheck(confirmed, doubtful, np.where(quality == FIXED, alone.agreement, np.nan))
    return replace(solution, quality=quality), check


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
