"""How often the check of fixes errs, where the truth is known."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from slipscan.core.rtklib import Solution
from slipscan.core.survey import check_fixes

from .field import GOOD_WITHIN_M
from .field_sets import CLASSIC, FieldSet, simulated_set

# Between this and GOOD_WITHIN_M a fix is neither clearly right nor clearly wrong, and is not counted.
RIGHT_WITHIN_M = 0.08
# These give many wrong fixes, and the hardest kind: each is the one that fits its own epoch's phases best.
RECKLESS = {"pos2_armode": "instantaneous", "pos2_arthres": "1.5", "pos2_arelmask": "25"}
SIMULATED = {
    "simulated, 5 m": {"baseline_m": 5},
    "simulated, 10 km, base at 30 s": {"baseline_m": 10_000, "base_interval_s": 30},
    "simulated, 20 km": {"baseline_m": 20_000},
    "simulated, 20 km, one band": {"baseline_m": 20_000, "bands": 1},
    "simulated, 10 km, one band, two systems": {"baseline_m": 10_000, "bands": 1, "systems": "GE"},
    "simulated, 1 km, GPS L1 alone": {"bands": 1, "systems": "G"},
}
# Each seed of the benchmarks has its own hundred simulations.
SEEDS = 100


def report(sets: Sequence[FieldSet], programs: Mapping[str, Path], scratch: Path, seed: int) -> None:
    known = [field_set for field_set in sets if field_set.truth_m is not None]
    for number, (name, settings) in enumerate(SIMULATED.items(), SEEDS * seed):
        known.append(simulated_set(name, scratch, seed=number, **settings))
    print("\nThe check of fixes. Right is within 8 cm of the truth, and wrong is over 15 cm from it:\n")
    print("| set | right fixes | of them not confirmed | wrong fixes | of them confirmed |\n|---|---|---|---|---|")
    totals = np.zeros((3, 4), np.int64)
    for field_set in known:
        own = sum(_counts(field_set, field_set.solve(build, program)) for build, program in programs.items())
        provoked = field_set.solve(CLASSIC, programs[CLASSIC], **RECKLESS) if CLASSIC in programs else None
        more = _counts(field_set, provoked)
        _show(field_set.name, own + more)
        # These runs have no calibrations, so against published coordinates they also err by what no check can see.
        totals += [0 * own, 0 * own, own + more] if field_set.antex else [own, more, 0 * own]
    _show("field and simulated, usual settings", totals[0])
    _show("field and simulated, settings that provoke wrong fixes", totals[1])
    _show("published coordinates, without calibrations, both kinds of settings", totals[2])


def _counts(field_set: FieldSet, solution: Solution | None) -> np.ndarray:
    if solution is None:
        return np.zeros(4, np.int64)
    confirmed, error_m = check_fixes(solution, field_set.baseline).confirmed, field_set.errors_m(solution)
    right, wrong = solution.fixed & (error_m <= RIGHT_WITHIN_M), solution.fixed & (error_m > GOOD_WITHIN_M)
    return np.sum([right, right & ~confirmed, wrong, wrong & confirmed], axis=1)


def _show(name: str, counts: np.ndarray) -> None:
    cells = (f"{whole:,} | " + (f"{100 * part / whole:.1f} %" if whole else "") for whole, part in counts.reshape(2, 2))
    print(f"| {name} |", " | ".join(cells), "|", flush=True)
