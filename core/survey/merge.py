"""One solution from several runs of RTKLIB on the same rover: at each epoch, the position that is best borne out."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ..geodesy.ellipsoid import from_local
from ..progress import Progress, part_of, silent
from ..rtklib.solution import FIXED, FLOAT, Solution
from .baseline import Baseline
from .check import FixCheck, labels
from .evidence import LEAST_MARGIN, Evidence, along_stretches, weigh_fixes
from .peaks import CHANCE_EVIDENCE
from .rivals import SAME_FIX_M
from .sigmas import honest_sigmas_m, untested_sigmas_m

# The times of two solutions of one epoch differ by the rounding of the receiver's clock.
SAME_TIME_S = 0.002
# Positions this near their peak are equally good, so that the solution does not hop between runs for nothing.
NEAR_ENOUGH_M = 0.03
# A position's rank, from the best. A likely fix is one that its own epoch bears out, but not beyond doubt.
CONFIRMED, LIKELY_FIX, FLOATING, OTHER_FIX, OTHER = range(5)


@dataclass(frozen=True, eq=False)
class Merged:
    """One entry per epoch that any run solved, in time order."""

    solution: Solution  # with our sigmas in place of RTKLIB's
    check: FixCheck | None  # None without a base that stands still
    runs: np.ndarray  # the name of the run that gave each position
    rows: np.ndarray  # its row in that run's solution


@dataclass(eq=False)
class Merger:
    """Keeps what it has found out about each run, so that merging again with one more run is quick."""

    baseline: Baseline | None
    _weighed: dict[Solution, Evidence] = field(default_factory=dict)

    def check(self, solution: Solution, progress: Progress = silent) -> FixCheck | None:
        """Of one run on its own."""
        return None if self.baseline is None else labels(self._evidence(solution, self.baseline, progress))

    def merge(self, runs: Mapping[str, Solution], progress: Progress = silent) -> Merged:
        """Of positions that are equally good, the earlier run's is taken. A run may be empty."""
        solutions, baseline = list(runs.values()), self.baseline
        every = _joined(solutions)
        epoch, check = _epoch_numbers(every.gps_seconds), None
        if baseline is None:
            best = _first_of_each(
                epoch, np.select([every.fixed, every.quality == FLOAT], [LIKELY_FIX, FLOATING], OTHER)
            )
            sigma_m = untested_sigmas_m(_selected(every, best))
        else:
            steps = (part_of(progress, place / len(runs), (place + 1) / len(runs)) for place in range(len(runs)))
            evidence = Evidence.joined([self._evidence(one, baseline, step) for one, step in zip(solutions, steps)])
            best, check, evidence = _choose(every, epoch, evidence, baseline)
            sigma_m = honest_sigmas_m(_selected(every, best), evidence, check.confirmed, baseline)
        names = np.repeat(np.array(list(runs), object), [len(solution) for solution in solutions])
        rows = np.concatenate([np.arange(len(solution)) for solution in solutions])
        return Merged(replace(_selected(every, best), sigma_m=sigma_m), check, names[best], rows[best])

    def _evidence(self, solution: Solution, baseline: Baseline, progress: Progress) -> Evidence:
        if solution not in self._weighed:
            self._weighed[solution] = weigh_fixes(solution, baseline, progress)
        return self._weighed[solution]


def _choose(
    every: Solution, epoch: np.ndarray, evidence: Evidence, baseline: Baseline
) -> tuple[np.ndarray, FixCheck, Evidence]:
    """For each epoch, the best of the positions of all runs, with its label and evidence."""
    is_likely = evidence.fits & (np.maximum(evidence.own, evidence.support) >= CHANCE_EVIDENCE)
    kinds = [evidence.confirmed, is_likely, every.quality == FLOAT, every.quality == FIXED]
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

    best = _first_of_each(epoch, rank, ~is_same & every.fixed, np.where(rank == CONFIRMED, beside_m, 0))
    is_rival = ~is_same & evidence.confirmed & (evidence.own > led.own[epoch] - LEAST_MARGIN)
    disputed, check = np.bincount(epoch, is_rival) > 0, labels(evidence.select(best))
    doubtful = check.doubtful | disputed & check.confirmed
    return best, FixCheck(check.confirmed & ~disputed, doubtful, check.agreement), evidence.select(best)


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
