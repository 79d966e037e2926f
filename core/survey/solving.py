"""RTKLIB on one session: before and after cleaning, with other settings where those leave gaps, and all merged."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ..progress import Progress, part_of
from ..rtklib import workspace
from ..rtklib.antennas import with_antennas
from ..rtklib.merged_file import write_merged
from ..rtklib.running import Run
from ..rtklib.solution import Solution
from ..rtklib.status import read_resets
from ..setup.calibrations import are_unlike
from ..setup.sessions import Session
from .baseline import Baseline
from .check import FixCheck
from .comparison import AFTER, BEFORE, RtkRun, better
from .merge import Merger
from .planning import Plan
from .retrying import TOLERATED_SHARE, Runs, with_more_runs

L1_HZ = 1575.42e6


@dataclass(frozen=True, eq=False)
class Solved:
    """One session. A run that found no solution, or was not asked for, is empty."""

    session: Session
    before: RtkRun
    after: RtkRun
    best: RtkRun  # merged from all runs
    baseline: Baseline | None  # None without a base that stands still
    complaints: tuple[str, ...]  # RTKLIB's
    runs: Mapping[str, Run]  # by name


def solve_session(plan: Plan, session: Session, folder: Path, progress: Progress, compare: bool = True) -> Solved:
    """`folder` has the session's observation files, and gets its settings and solutions.

    Unless `compare` is set, the original files are run only if the cleaned ones leave epochs without a fix.
    """
    config = with_antennas(plan.config, session.rover_occupation, session.base_occupation)
    (folder / workspace.CONFIG).write_bytes(config.text())
    workspace.copy_antennas(plan.scratch, folder)
    span_gps_s = session.rover.gps_seconds[0], session.rover.gps_seconds[-1]
    counted = config if compare else config.with_settings({"out-outstat": "off"})
    pair = [
        Run(name, counted, workspace.OBSERVATIONS[f"{name}.pos"][: 1 + config.uses_base], span_gps_s)
        for name in (AFTER, BEFORE)
    ]
    runs = Runs(plan, session, folder, Merger(None))
    complaints = runs.add(pair if compare else pair[:1], part_of(progress, 0.0, 0.4))
    baseline = _baseline(session, max(runs.solutions.values(), key=len))
    runs.merger = Merger(baseline)
    if not compare and runs.confirmed_by([AFTER]).mean() < 1 - TOLERATED_SHARE:
        complaints += runs.add(pair[1:], part_of(progress, 0.4, 0.45))
    after, before = (_checked(runs, name, part_of(progress, 0.45, 0.5)) for name in (AFTER, BEFORE))
    sources = runs.solutions
    if baseline is None:  # nothing could tell which of two positions is the right one
        name = AFTER if better(after, before) is after else BEFORE
        sources = {name: sources[name]}
    merged = runs.merger.merge(sources, part_of(progress, 0.5, 0.55))
    if baseline is not None and plan.solver.own_config is None and not session.doubt_m:
        merged = with_more_runs(runs, merged, baseline, part_of(progress, 0.55, 1.0))
    best = _as_run(session, merged.solution, merged.check, folder / workspace.BEST, after.resets_gps_s)
    files = {name: (solution, folder / f"{name}.pos") for name, solution in runs.solutions.items()}
    write_merged(best.solution, merged.runs.tolist(), merged.rows.tolist(), files, config, best.pos)
    progress(1.0)
    return Solved(session, before, after, replace(best, runs=merged.runs), baseline, tuple(complaints), runs.runs)


def _checked(runs: Runs, name: str, progress: Progress) -> RtkRun:
    solution, status = runs.solutions.get(name, Solution.empty()), runs.folder / f"{name}.pos.stat"
    is_counted = len(solution) and status.is_file()
    resets_gps_s = read_resets(status, lambda share: progress(0.0)) if is_counted else np.empty(0)
    check = runs.merger.check(solution, lambda share: progress(0.0))
    return _as_run(runs.session, solution, check, runs.folder / f"{name}.pos", resets_gps_s)


def _as_run(
    session: Session, solution: Solution, check: FixCheck | None, pos: Path, resets_gps_s: np.ndarray
) -> RtkRun:
    if session.doubt_m:  # the phases can fit perfectly while the base is in the wrong place
        solution = replace(solution, sigma_m=np.hypot(solution.sigma_m, session.doubt_m))
        check = check and replace(check, confirmed=np.zeros(len(solution), bool), doubtful=solution.fixed)
    rover = session.rover_occupation
    phase_centre_m = np.add(rover.offset_m, rover.calibration.offset_m(L1_HZ) if rover.calibration else 0.0)
    offsets_m = np.tile(phase_centre_m, (len(solution), 1))
    return RtkRun(solution, pos, len(session.rover.times), resets_gps_s, check, offsets_m)


def _baseline(session: Session, solution: Solution) -> Baseline | None:
    """With the antennas as RTKLIB had them."""
    rover, base = session.rover_occupation, session.base_occupation
    if base is None or session.base is None:
        return None
    if base.marker_m is None and solution.base_m is not None:  # RTKLIB has placed the base by itself
        base = replace(base, marker_m=tuple(solution.base_m.tolist()))
    if base.antenna_m is None:
        return None
    calibrated = [one.calibration is not None for one in (rover, base)]
    return Baseline(
        session.rover,
        session.base,
        session.orbits,
        base.antenna_m,
        rover.offset_m,
        rover_calibration=rover.calibration,
        base_calibration=base.calibration,
        unlike_antennas=not all(calibrated) and (any(calibrated) or are_unlike(rover.antenna_type, base.antenna_type)),
    )
