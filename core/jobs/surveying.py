"""What every job with RTKLIB does: clean the pair, solve it, and check the fixes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ..arguments import expect_job_keywords
from ..detection import Detection
from ..files.programs import convbin_beside
from ..messages import Message
from ..options import Options
from ..progress import Progress, equal_parts, part_of
from ..ranging import OLDEST_BASE_S, pair_epochs
from ..report.rtk_summary import result_warnings
from ..rtklib import causes, workspace
from ..rtklib.antennas import stated_with
from ..rtklib.common_epochs import CARRIED, carried_flags
from ..rtklib.solver import Solver
from ..rtklib.workspace import AFTER, BEFORE, BEST, CLEANED, CONFIG, OBSERVATIONS
from ..setup.base_check import BaseStation
from ..setup.calibrations import calibrations_used
from ..setup.stated import CONFIGURATION, Stated
from ..slips import Slips
from ..survey.comparison import RtkComparison, RtkRun
from ..survey.keeping import keep_runs
from ..survey.planning import Plan
from ..survey.solving import Solved
from ..survey.spans import joined_run, point_of_survey, require_solution, solve_sessions
from .clean import write_cleaned
from .detecting import THREADS, detect_in


@dataclass(frozen=True)
class Request:
    """The keywords that all jobs with RTKLIB share, checked before any file is read."""

    options: Options
    stated: Stated
    solver: Solver
    threads: int

    @classmethod
    def picked_from(cls, arguments: Mapping[str, Any]) -> Request:
        """From the `locals()` of a job's function."""
        expect_job_keywords(arguments)
        convbin = arguments.get("convbin") or convbin_beside(arguments.get("program"))
        options, stated = Options.picked_from({**arguments, "convbin": convbin}), Stated.picked_from(arguments)
        solver = Solver.picked_from(arguments, lambda share: arguments["progress"](0.0))
        return cls(options, stated_with(stated, solver.own_config), solver, arguments.get("threads", THREADS))


def survey(plan: Plan, request: Request, folder: Path, progress: Progress, compare: bool = True) -> RtkComparison:
    """The files are left in the plan's folder, and named as they will be once they are kept in `folder`.

    Unless `compare` is set, the run before cleaning is empty if it could add nothing.
    """
    setup = plan.setup
    rover, base = clean_for_rtklib(plan, request, part_of(progress, 0.0, 0.35))
    solved = solve_sessions(plan, setup.sessions(), part_of(progress, 0.35, 1.0), compare)
    require_solution(plan, solved)
    comparison = RtkComparison(
        before=joined_run(plan, [one.before for one in solved], folder / BEFORE),
        after=joined_run(plan, [one.after for one in solved], folder / AFTER),
        rover=rover,
        base=base,
        carried_flags=sum(int((detection.slips.test == CARRIED).sum()) for detection in (rover, base) if detection),
        base_source=setup.station.source if setup.station else CONFIGURATION,
        program=plan.solver.program,
        config=folder / CONFIG,
        cleaned_rover=folder / CLEANED[0],
        cleaned_base=folder / CLEANED[1] if base else None,
        report=None,
        warnings=(),
        build=plan.solver.build,
        rover_height_m=setup.rover.occupations[0].offset_m[2],
        point=point_of_survey(plan, solved) if plan.config.is_static else None,
        doubts=setup.doubts,
        output=replace(setup.output, has_base=plan.config.uses_base),
        merged=joined_run(plan, [one.best for one in solved], folder / BEST),
        more_runs=tuple(
            dict.fromkeys(name for one in solved for name in one.runs if f"{name}.pos" not in OBSERVATIONS)
        ),
        mode=plan.config.settings["pos1-posmode"],
        fixes_ambiguities=plan.config.fixes_ambiguities,
        calibrations=calibrations_used([setup]),
        kept=tuple(keep_runs(plan, solved)),
    )
    unsolved = _few_solved(plan, comparison.best, request.options.prune)
    station = setup.station or station_by_rtklib(plan, comparison.best)
    comparison = replace(comparison, station=station, obstacles=(*plan.coverage.gaps, *unsolved))
    warnings = [
        *plan.warnings,
        *unsolved,
        *complaints(solved),
        *causes.distance_warnings(comparison.baseline_m),
        *setup.output.uncovered(comparison.best.solution.ecef_m),
        *result_warnings(comparison),
        *rover.warnings,
        *(base.warnings if base else ()),
    ]
    return replace(comparison, warnings=tuple(dict.fromkeys(warnings)))


def clean_for_rtklib(plan: Plan, request: Request, progress: Progress) -> tuple[Detection, Detection | None]:
    """Detect, and write the cleaned files into the plan's folder, with RTKLIB's plain copies of them."""
    rover = detect_in(plan.setup, request.options, part_of(progress, 0.0, 0.8), request.threads)
    base = rover.base
    # A pair that was cleaned together has carried its flags already, for RTKLIB's usual settings.
    if rover.at_rest is None or not plan.config.has_fixed_base or plan.config.max_age_s != OLDEST_BASE_S:
        more = carried_flags(rover, base or rover, plan.config)
        base = base and replace(base, slips=Slips.joined([base.slips, more[1]]).sorted())
        rover = replace(rover, slips=Slips.joined([rover.slips, more[0]]).sorted(), base=base)
    cleaned = [rover, base] if base else [rover]
    for side, step in enumerate(equal_parts(part_of(progress, 0.8, 1.0), len(cleaned))):
        write_cleaned(cleaned[side], plan.scratch / CLEANED[side], progress=step)
        workspace.copy_written(plan.scratch / CLEANED[side], OBSERVATIONS[AFTER][side])
    return rover, base


def complaints(solved: Sequence[Solved]) -> list[str]:
    return [Message("RTKLIB says: {complaint}", complaint=line) for one in solved for line in one.complaints]


def station_by_rtklib(plan: Plan, run: RtkRun) -> BaseStation | None:
    """The base that RTKLIB placed by itself, from the position in its solution's header."""
    if run.solution.base_m is None or plan.setup.base is None or not plan.config.has_fixed_base:
        return None
    return BaseStation(tuple(run.solution.base_m.tolist()), plan.setup.base.occupations[0].offset_m, CONFIGURATION)


def _few_solved(plan: Plan, run: RtkRun, pruned: bool) -> list[str]:
    """The cause, if the run lacks many of the epochs that have a base and orbits."""
    unsolved = plan.coverage.covered
    expected = unsolved.sum()
    unsolved[pair_epochs(run.solution.gps_seconds, plan.rover.gps_seconds).base_epoch] = False
    if expected - unsolved.sum() >= causes.FEW_SOLVED_SHARE * expected:
        return []
    inputs = plan.rover, plan.base or plan.rover, plan.orbits, plan.config, plan.solver.build
    position_m = np.median(run.solution.ecef_m, axis=0).tolist()
    return [
        Message(
            "RTKLIB solved only {solved:,} of {epochs:,} epochs. Likely cause: {cause}",
            solved=len(run.solution),
            epochs=run.epochs,
            cause=causes.why_unsolved(*inputs, np.flatnonzero(unsolved), position_m, pruned),
        )
    ]
