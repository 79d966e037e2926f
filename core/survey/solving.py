"""The two runs of RTKLIB, and the check of their fixes."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from ..jobs.preparation import Setup
from ..orbits.arcs import nearest
from ..progress import Progress, part_of
from ..rtklib import causes, workspace
from ..rtklib.program import run_side_by_side
from ..rtklib.solution import NoSolution, Solution, read_pos
from ..rtklib.status import read_resets
from . import check_fixes
from .comparison import RtkRun

RUN_CONFIG = "run.conf"
SOLVING_SHARE = 0.85  # of the time; the rest is reading and checking


def solve_both(setup: Setup, folder: Path, progress: Progress) -> tuple[RtkRun, RtkRun, list[str]]:
    """Before and after cleaning, and RTKLIB's complaints. `folder` is where the solutions will be kept."""
    config, scratch = setup.config, setup.scratch
    (scratch / workspace.CONFIG).write_bytes(config.text())
    (scratch / RUN_CONFIG).write_bytes(workspace.with_plain_paths(config, scratch).text())
    commands = {
        scratch / f"{name}.txt": ["-k", RUN_CONFIG, "-o", name, *pair[: 1 + config.uses_base], *setup.navigation]
        for name, pair in workspace.OBSERVATIONS.items()
    }
    span_gps_s = setup.rover.gps_seconds[0], setup.rover.gps_seconds[-1]
    solving = part_of(progress, 0.0, SOLVING_SHARE)
    complaints = run_side_by_side(setup.program, commands, span_gps_s, len(config.pairings), solving)
    solutions = [_read_solution(scratch / name) for name in workspace.OBSERVATIONS]
    if not any(map(len, solutions)):
        errors = [f'RTKLIB says "{line}"' for line in complaints[0] if not line.startswith("invalid option")]
        if not errors and not (scratch / workspace.BEFORE).is_file():
            errors = [f"{setup.program} wrote no file: is it rnx2rtkp?"]
        clues = [*errors, *setup.clues]
        raise causes.likely_cause(setup.rover, setup.base, setup.orbits, config, setup.build, clues)
    middle = (SOLVING_SHARE + 1) / 2
    before = _checked(setup, solutions[0], folder / workspace.BEFORE, part_of(progress, SOLVING_SHARE, middle))
    after = _checked(setup, solutions[1], folder / workspace.AFTER, part_of(progress, middle, 1.0))
    return before, after, list(dict.fromkeys(complaints[0] + complaints[1]))


def few_solved(setup: Setup, run: RtkRun, pruned: bool) -> list[str]:
    """The cause, if the run lacks many of the epochs that have a base and orbits."""
    unsolved = setup.coverage.covered
    expected = unsolved.sum()
    unsolved[nearest(setup.rover.gps_seconds, run.solution.gps_seconds)] = False
    if expected - unsolved.sum() >= causes.FEW_SOLVED_SHARE * expected:
        return []
    inputs = setup.rover, setup.base, setup.orbits, setup.config, setup.build
    position_m = np.median(run.solution.ecef_m, axis=0).tolist()
    cause = causes.why_unsolved(*inputs, np.flatnonzero(unsolved), position_m, pruned)
    return [f"RTKLIB solved only {len(run.solution):,} of {run.epochs:,} epochs. Likely cause: {cause}"]


def _read_solution(pos: Path) -> Solution:
    """Empty if there is none: one run may solve what the other cannot."""
    try:
        if pos.is_file() and pos.stat().st_size and pos.with_suffix(".pos.stat").is_file():
            return read_pos(pos)
    except NoSolution:
        pass
    return Solution(np.empty(0), np.empty((0, 3)), np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0))


def _checked(setup: Setup, solution: Solution, pos: Path, progress: Progress) -> RtkRun:
    status = setup.scratch / f"{pos.name}.stat"
    resets_gps_s = read_resets(status, part_of(progress, 0.0, 0.5)) if len(solution) else np.empty(0)
    baseline = setup.baseline_for(solution)
    check = None if baseline is None else check_fixes(solution, baseline, progress=part_of(progress, 0.5, 1.0))
    return RtkRun(solution, pos, int(setup.coverage.observed.sum()), resets_gps_s, check)
