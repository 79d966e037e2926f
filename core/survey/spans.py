"""RTKLIB knows one position and height for each antenna. So each session is solved alone, and the results joined."""

from __future__ import annotations

import shutil
import tempfile
from collections.abc import Sequence
from dataclasses import fields, replace
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from ..errors import SlipScanError
from ..messages import Message
from ..observations import Observations
from ..progress import Progress, equal_parts
from ..rinex.cutting import write_spans
from ..rtklib import causes, workspace
from ..setup.occupations import places
from ..setup.sessions import Session
from .comparison import RtkRun
from .planning import Plan
from .point import StaticPoint, static_point
from .solving import Solved, solve_session

# Two right points of one marker agree better than this.
SAME_POINT_M = 0.06
Table = TypeVar("Table")


def solve_sessions(plan: Plan, sessions: Sequence[Session], progress: Progress, compare: bool = True) -> list[Solved]:
    """The plan's folder must hold the cleaned files too. A session that is not the whole job gets its own.

    Unless `compare` is set, the original files are run only where they may add fixes, and resets are not counted.
    """
    if len(sessions) == 1 and sessions[0].rover is plan.rover and sessions[0].base is plan.base:
        return [solve_session(plan, sessions[0], plan.scratch, progress, compare)]
    folders = [Path(tempfile.mkdtemp(prefix="session-", dir=plan.scratch)) for _ in sessions]
    for rover, base in workspace.OBSERVATIONS.values():
        _cut(plan.scratch / rover, [session.rover for session in sessions], folders)
        if plan.base is not None:
            _cut(plan.scratch / base, [session.base for session in sessions], folders)
    steps = equal_parts(progress, len(sessions))
    return [
        solve_session(plan, session, folder, step, compare) for session, folder, step in zip(sessions, folders, steps)
    ]


def _cut(copy: Path, parts: Sequence[Observations | None], folders: Sequence[Path]) -> None:
    write_spans(
        copy, [(part.times[0], part.times[-1], folder / copy.name) for part, folder in zip(parts, folders) if part]
    )


def require_solution(plan: Plan, solved: Sequence[Solved]) -> None:
    if any(len(one.best.solution) for one in solved):
        return
    said = dict.fromkeys(line for one in solved for line in one.complaints if not line.startswith("invalid option"))
    errors: list[str] = [Message('RTKLIB says "{complaint}"', complaint=line) for line in said]
    if solved and not errors and not any(one.after.pos.is_file() for one in solved):
        errors = [Message("{program} wrote no file: is it rnx2rtkp?", program=plan.solver.program)]
    error: SlipScanError = causes.likely_cause(
        plan.rover, plan.base or plan.rover, plan.orbits, plan.config, plan.solver.build, [*errors, *plan.clues]
    )
    raise error


def joined_run(plan: Plan, runs: Sequence[RtkRun], kept: Path) -> RtkRun:
    """The sessions' runs as one, whose file is in the plan's folder and will be kept as `kept`."""
    if runs[0].pos.parent != plan.scratch:
        with open(plan.scratch / kept.name, "wb") as whole:
            whole.writelines(run.pos.read_bytes() for run in runs if run.pos.is_file())
        shutil.copyfile(runs[0].pos.with_name(workspace.CONFIG), plan.scratch / workspace.CONFIG)
    solved = [run for run in runs if len(run.solution)] or runs
    return replace(_concatenated(solved), pos=kept, epochs=int(plan.coverage.observed.sum()))


def _concatenated(tables: Sequence[Table]) -> Table:
    """Of dataclasses whose arrays have a row for each epoch. Whatever else they hold is the first one's."""
    first: Any = tables[0]
    columns: dict[str, Any] = {}
    for field in fields(first):
        values = [getattr(table, field.name) for table in tables]
        if isinstance(values[0], np.ndarray) and field.name != "base_m":
            columns[field.name] = np.concatenate(values)
        elif hasattr(values[0], "__dataclass_fields__"):
            columns[field.name] = _concatenated(values)
    return replace(first, **columns)  # type: ignore[no-any-return]


def point_of(solved: Sequence[Solved]) -> StaticPoint | None:
    """The one coordinate of sessions on one marker: the longest that is fixed. None if none has a position."""
    points = [_session_point(one) for one in solved if len(one.best.solution)]
    point = max(points, key=lambda one: (one.fixed, one.duration_s), default=None)
    if point is None or not point.fixed:
        return point
    apart_m = max(np.linalg.norm(np.subtract(one.ecef_m, point.ecef_m)) for one in points if one.fixed)
    if apart_m <= SAME_POINT_M:
        return point
    cause = Message(
        "the point differs by {distance:.2f} m before and after a change of an antenna's height or place: "
        "check the heights",
        distance=apart_m,
    )
    return not_fixed(point, cause, float(apart_m))


def point_of_survey(plan: Plan, solved: Sequence[Solved]) -> StaticPoint | None:
    """Of a static run on the whole rover file."""
    point, count = point_of(solved), len(places(plan.setup.rover.occupations))
    if point is not None and not plan.config.fixes_ambiguities:
        point = _without_fixes(point, solved)
    if point is None or count < 2:
        return point
    cause = Message(
        "the rover's file has {count} occupations, between which its antenna moved or changed its height. For"
        " one point from each, use Static points (slipscan points)",
        count=count,
    )
    reach_m = max(np.linalg.norm(one.best.solution.ecef_m - point.ecef_m, axis=1).max(initial=1.0) for one in solved)
    return not_fixed(point, cause, float(reach_m))


def _without_fixes(point: StaticPoint, solved: Sequence[Solved]) -> StaticPoint:
    """Of PPP, whose positions have sigmas although nothing is fixed."""
    sigma_m = np.median(np.concatenate([one.best.solution.sigma_m for one in solved]), axis=0)
    cause = Message("this mode fixes no ambiguities")
    return replace(point, cause=cause, sigma_m=tuple(sigma_m.tolist()), may_be_off_m=3 * float(np.linalg.norm(sigma_m)))


def _session_point(solved: Solved) -> StaticPoint:
    point = static_point(solved.best.solution, solved.best.check, solved.baseline)
    if not solved.session.doubt_m:
        return point
    return not_fixed(point, Message("the base's position is in doubt at that time"), solved.session.doubt_m)


def not_fixed(point: StaticPoint, cause: Message, error_m: float) -> StaticPoint:
    """The point, with an error of this size among those that it may have."""
    off_m = float(np.fmax(point.may_be_off_m, error_m))
    return replace(point, cause=cause, sigma_m=(np.nan, np.nan, np.nan), may_be_off_m=off_m)
