"""RTKLIB on one session, before and after cleaning, and the check of its fixes."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ..geodesy.ellipsoid import from_local
from ..progress import Progress, part_of
from ..rtklib import workspace
from ..rtklib.antennas import BASE, ROVER, phase_centre_m, with_antennas
from ..rtklib.config import Config
from ..rtklib.program import run_side_by_side
from ..rtklib.solution import NoSolution, Solution, read_pos
from ..rtklib.status import read_resets
from ..setup.sessions import Session
from .baseline import Baseline
from .check import FixCheck, check_fixes
from .comparison import RtkRun, better
from .planning import Plan

RUN_CONFIG = "run.conf"
SOLVING_SHARE = 0.85  # of the time; the rest is reading and checking


@dataclass(frozen=True, eq=False)
class Solved:
    """One session. A run that found no solution is empty."""

    session: Session
    before: RtkRun
    after: RtkRun
    baseline: Baseline | None  # None without a base that stands still
    complaints: tuple[str, ...]  # RTKLIB's

    @property
    def best(self) -> RtkRun:
        return better(self.after, self.before)


def solve_session(plan: Plan, session: Session, folder: Path, progress: Progress) -> Solved:
    """`folder` has the session's observation files, and gets its settings and solutions."""
    config = with_antennas(plan.config, session.rover_occupation, session.base_occupation)
    (folder / workspace.CONFIG).write_bytes(config.text())
    (folder / RUN_CONFIG).write_bytes(workspace.with_plain_paths(config, folder).text())
    navigation = [name if folder == plan.scratch else f"../{name}" for name in plan.navigation]
    commands = {
        folder / f"{name}.txt": ["-k", RUN_CONFIG, "-o", name, *pair[: 1 + config.uses_base], *navigation]
        for name, pair in workspace.OBSERVATIONS.items()
    }
    span_gps_s = session.rover.gps_seconds[0], session.rover.gps_seconds[-1]
    solving = part_of(progress, 0.0, SOLVING_SHARE)
    complaints = run_side_by_side(plan.solver.program, commands, span_gps_s, len(config.pairings), solving)
    solutions = [_read_solution(folder / name) for name in workspace.OBSERVATIONS]
    antenna_enu_m = session.rover_occupation.offset_m + phase_centre_m(config, ROVER)
    baseline = _baseline(session, config, max(solutions, key=len), antenna_enu_m)

    def checked(solution: Solution, name: str, step: Progress) -> RtkRun:
        resets_gps_s = read_resets(folder / f"{name}.stat", part_of(step, 0.0, 0.5)) if len(solution) else np.empty(0)
        check = None if baseline is None else check_fixes(solution, baseline, progress=part_of(step, 0.5, 1.0))
        offsets_m = np.tile(antenna_enu_m, (len(solution), 1))
        run = RtkRun(solution, folder / name, len(session.rover.times), resets_gps_s, check, offsets_m)
        return _in_doubt(run, session.doubt_m) if session.doubt_m else run

    middle = (SOLVING_SHARE + 1) / 2
    before = checked(solutions[0], workspace.BEFORE, part_of(progress, SOLVING_SHARE, middle))
    after = checked(solutions[1], workspace.AFTER, part_of(progress, middle, 1.0))
    return Solved(session, before, after, baseline, tuple(dict.fromkeys(complaints[0] + complaints[1])))


def _baseline(session: Session, config: Config, solution: Solution, antenna_enu_m: np.ndarray) -> Baseline | None:
    """From phase centre to phase centre, as RTKLIB had it."""
    occupation = session.base_occupation
    if occupation is None or session.base is None:
        return None
    if occupation.marker_m is None and solution.base_m is not None:  # RTKLIB has placed the base by itself
        occupation = replace(occupation, marker_m=tuple(solution.base_m.tolist()))
    mount_m = occupation.antenna_m
    if mount_m is None:
        return None
    base_m = mount_m + from_local(phase_centre_m(config, BASE), mount_m)
    return Baseline(session.rover, session.base, session.orbits, base_m, antenna_enu_m)


def _in_doubt(run: RtkRun, doubt_m: float) -> RtkRun:
    """The phases can fit perfectly while the base is in the wrong place."""
    solution = replace(run.solution, sigma_m=np.hypot(run.solution.sigma_m, doubt_m))
    check = run.check and FixCheck(np.zeros(len(solution), bool), solution.fixed, run.check.agreement)
    return replace(run, solution=solution, check=check)


def _read_solution(pos: Path) -> Solution:
    """Empty if there is none: one run may solve what the other cannot."""
    try:
        if pos.is_file() and pos.stat().st_size and pos.with_suffix(".pos.stat").is_file():
            return read_pos(pos)
    except NoSolution:
        pass
    return Solution(np.empty(0), np.empty((0, 3)), np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0))
