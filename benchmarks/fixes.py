"""RTKLIB's good fixes on a rover with added slips, before and after cleaning."""

from __future__ import annotations

import shutil
from pathlib import Path

import numpy as np

from slipscan import read_obs
from slipscan.core.jobs.compare_rtk import compare_rtk
from slipscan.core.rtklib import Solution
from slipscan.core.survey.comparison import SAME_FIX_M

from .damage import KINDS, plan, write_damaged
from .files import Case

SPACING = 120
# Without gaps, which cost fixes that no cleaner can bring back.
RTK_KINDS = tuple(kind for kind in KINDS if kind != "after gap")
RUNS = ("untouched, cleaned", "damaged", "true flags", "flagged", "repaired")


def good_fixes(solution: Solution, reference: Solution) -> str:
    """In % of the reference's fixes, with the number of false ones if there are any."""
    _, own, other = np.intersect1d(solution.gps_seconds, reference.gps_seconds, return_indices=True)
    both = solution.fixed[own] & reference.fixed[other]
    near = np.linalg.norm(solution.ecef_m[own] - reference.ecef_m[other], axis=1) <= SAME_FIX_M
    share, false = 100 * np.sum(both & near) / max(reference.fixed.sum(), 1), np.sum(both & ~near)
    return f"{share:.1f}" + (f" ({false} false)" if false else "")


def report(cases: list[Case], scratch: Path, seed: int) -> None:
    """A set is a folder with a file named like "rover", one like "base", orbits, and perhaps a .conf file."""
    if not shutil.which("rnx2rtkp"):
        print("\nRTKLIB's fixes are not measured: rnx2rtkp is not on PATH")
        return
    print("\nRTKLIB's good fixes, in % of those of the untouched rover:\n")
    print("| set |", " | ".join(RUNS), "|")
    print("|---" * (len(RUNS) + 1) + "|")
    for rover in cases:
        bases = [case for case in cases if case.path.parent == rover.path.parent and "base" in case.path.name]
        if "rover" in rover.path.name and rover.nav and bases:
            print("|", rover.name, "|", " | ".join(_measure(rover, bases[0], scratch, seed)), "|", flush=True)


def _measure(rover: Case, base: Case, scratch: Path, seed: int) -> list[str]:
    config = next(rover.path.parent.glob("*.conf"), None)

    def solve(path: Path, repair: bool = False) -> tuple[Solution, Solution]:
        runs = compare_rtk(path, base.path, rover.nav, scratch / "rtk", config=config, repair=repair)
        return runs.before.solution, runs.after.solution

    observations = read_obs(rover.path)
    added = plan(observations, seed, SPACING, RTK_KINDS)
    write_damaged(observations, added, scratch / "damaged.obs")
    write_damaged(observations, added, scratch / "true.obs", flagged=True)
    reference, untouched = solve(rover.path, repair=True)
    damaged, flagged = solve(scratch / "damaged.obs")
    true_flags, repaired = solve(scratch / "true.obs")[0], solve(scratch / "damaged.obs", repair=True)[1]
    return [good_fixes(solution, reference) for solution in (untouched, damaged, true_flags, flagged, repaired)]
