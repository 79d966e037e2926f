"""The folder `runs` of a result: the settings, solutions and inputs from which each run of RTKLIB can be repeated."""

from __future__ import annotations

import shutil
from collections.abc import Sequence

from ..rtklib.workspace import AFTER, ANTENNAS, BEFORE, CLEANED, OBSERVATIONS
from .planning import Plan
from .retrying import ALIGNED_BASE
from .solving import Solved

FOLDER = "runs"
_KEPT_AS = {**dict(zip(OBSERVATIONS[AFTER], CLEANED)), **dict(zip(OBSERVATIONS[BEFORE], ("ROVER", "BASE")))}


def keep_runs(plan: Plan, solved: Sequence[Solved]) -> list[str]:
    """Put the files into the plan's folder, and return their names. `used.conf` alone does for one plain pair."""
    names = [ANTENNAS] if (plan.scratch / ANTENNAS).is_file() else []
    if len(solved) == 1 and all(f"{name}.pos" in OBSERVATIONS for name in solved[0].runs):
        return names
    (plan.scratch / FOLDER).mkdir(exist_ok=True)
    copies = {f"{FOLDER}/{name}": plan.scratch / name for name in plan.navigation}
    navigation = list(copies)
    for number, one in enumerate(solved, 1):
        start, folder = f"{FOLDER}/span-{number}-" if len(solved) > 1 else f"{FOLDER}/", one.best.pos.parent
        for run in one.runs.values():
            names.append(f"{start}{run.name}.conf")
            kept_as = {**_KEPT_AS, ALIGNED_BASE: start + ALIGNED_BASE}
            (plan.scratch / names[-1]).write_bytes(run.record(kept_as, names[-1], navigation))
            if run.pos not in OBSERVATIONS:
                copies[start + run.pos] = folder / run.pos
        copies[start + ALIGNED_BASE] = folder / ALIGNED_BASE
    for name, path in copies.items():
        if path.is_file():
            shutil.copyfile(path, plan.scratch / name)
            names.append(name)
    return names
