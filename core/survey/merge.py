"""One solution from several runs of RTKLIB on the same rover: at each epoch, the position that is best borne out."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from ..progress import Progress, part_of, silent
from ..rtklib.solution import FIXED, FLOAT, Solution
from .baseline import Baseline
from .check import FixCheck, check_fixes

# Two right fixes of one epoch agree within centimetres; a wrong integer moves a position by decimetres.
SAME_FIX_M = 0.15
# The times of two solutions of one epoch differ by the rounding of the receiver's clock.
SAME_TIME_S = 0.002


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
    _checks: dict[Solution, FixCheck] = field(default_factory=dict)

    def check(self, solution: Solution, progress: Progress = silent) -> FixCheck | None:
        """Of one run on its own."""
        if self.baseline is not None and solution not in self._checks:
            self._checks[solution] = check_fixes(solution, self.baseline, progress)
        return self._checks.get(solution)

    def merge(self, runs: Mapping[str, Solution], progress: Progress = silent) -> Merged:
        """Of positions that are equally good, the earlier run's is taken. A run may be empty."""
        solutions = list(runs.values())
        checks = [
            self.check(solution, part_of(progress, place / len(runs), (place + 1) / len(runs)))
            for place, solution in enumerate(solutions)
        ]
        names = "gps_seconds", "ecef_m", "quality", "satellites", "ratio", "sigma_m"
        seconds, ecef_m, quality, satellites, ratio, sigma_m = (
            np.concatenate([getattr(solution, name) for solution in solutions]) for name in names
        )
        run = np.repeat(np.arange(len(runs)), [len(solution) for solution in solutions])
        row = np.concatenate([np.arange(len(solution)) for solution in solutions])
        confirmed, doubtful, agreement = (
            np.concatenate([getattr(check, name) for check in checks]) if self.baseline else np.zeros(len(run), bool)
            for name in ("confirmed", "doubtful", "agreement")
        )
        order = np.argsort(seconds, kind="stable")
        epoch = np.empty(len(order), np.int64)
        epoch[order] = np.cumsum(np.diff(seconds[order], prepend=-np.inf) > SAME_TIME_S) - 1
        rank = np.select([confirmed, doubtful, quality == FIXED, quality == FLOAT], [0, 3, 1, 2], 4)
        order = np.lexsort((run, rank, epoch))
        best = order[np.diff(epoch[order], prepend=-1) > 0]
        disputed = np.zeros(len(best), bool)
        disputed[epoch[confirmed & (np.linalg.norm(ecef_m - ecef_m[best][epoch], axis=1) > SAME_FIX_M)]] = True
        base_m = next((solution.base_m for solution in solutions if solution.base_m is not None), None)
        solution = Solution(
            seconds[best], ecef_m[best], quality[best], satellites[best], ratio[best], (), sigma_m[best], base_m
        )
        check = FixCheck(confirmed[best] & ~disputed, doubtful[best] | disputed, agreement[best])
        return Merged(solution, check if self.baseline else None, np.array(list(runs), object)[run[best]], row[best])
