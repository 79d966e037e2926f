"""The points of one rover file. What goes wrong with one of them becomes its cause, and stops no other."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..errors import Cancelled, SlipScanError
from ..files.scratch import scratch_folder
from ..messages import Message
from ..progress import Progress, part_of
from ..rtklib import causes
from ..rtklib.workspace import BEST
from ..setup.points import PlannedPoint, while_still
from ..setup.sessions import Setup
from ..setup.stated import NO_OFFSET
from ..survey.planning import Plan, plan_survey
from ..survey.point import StaticPoint
from ..survey.point_survey import SurveyedPoint
from ..survey.solving import Solved
from ..survey.spans import joined_run, point_of, require_solution, solve_sessions
from ..survey.stop_and_go import LONGEST_STOP_S, point_at_stop
from .surveying import Request, clean_for_rtklib, complaints

NO_BASE = Message("the base has no observations at its time")


def survey_points(
    setup: Setup, planned: Sequence[PlannedPoint], request: Request, progress: Progress
) -> tuple[list[SurveyedPoint], list[str]]:
    """One for each that is planned, and the warnings."""
    planned = while_still(setup, planned)
    try:
        with scratch_folder() as scratch:
            plan = plan_survey(setup, request.solver, request.options.systems, False, scratch, part_of(progress, 0, 0))
            cleaned = clean_for_rtklib(plan, request, part_of(progress, 0.0, 0.35))
            stops = _stops(plan, planned, part_of(progress, 0.35, 0.5))
            sessions = [[] if stop else setup.sessions(one.occupations) for one, stop in zip(planned, stops)]
            every = [session for own in sessions for session in own]
            solved = solve_sessions(plan, every, part_of(progress, 0.5, 1.0), compare=False)
            by_session = dict(zip(every, solved))
            points = [
                _surveyed(setup, one, stop) if stop else _solved(plan, one, [by_session[session] for session in own])
                for one, stop, own in zip(planned, stops, sessions)
            ]
    except Cancelled:
        raise
    except SlipScanError as error:
        return [_surveyed(setup, one, None, error.cause) for one in planned], [*setup.warnings, error.message]
    farthest_m = float(np.nanmax([0.0, *(one.baseline_m for one in points)]))
    told = (warning for detection in cleaned if detection for warning in detection.warnings)
    return points, [*plan.warnings, *complaints(solved), *causes.distance_warnings(farthest_m), *told]


def _span_gps_s(setup: Setup, point: PlannedPoint) -> tuple[float, float]:
    seconds = setup.rover.original.gps_seconds
    return float(seconds[point.occupations[0].first]), float(seconds[point.occupations[-1].stop - 1])


def _stops(plan: Plan, planned: Sequence[PlannedPoint], progress: Progress) -> list[StaticPoint | None]:
    """The short points that a kinematic run over the whole file confirms."""
    setup, seconds = plan.setup, plan.rover.gps_seconds
    spans_s = [_span_gps_s(setup, one) for one in planned]
    short = [end_s - start_s < min(LONGEST_STOP_S, np.ptp(seconds) / 2) for start_s, end_s in spans_s]
    if not any(short):
        return [None] * len(planned)
    route = replace(plan, config=plan.config.with_settings({"pos1-posmode": "kinematic"}))
    antenna = replace(setup.rover.occupations[0], first=0, stop=len(seconds), offset_m=NO_OFFSET)
    solved = solve_sessions(route, setup.sessions([antenna]), progress, compare=False)
    if not solved:
        return [None] * len(planned)
    run = joined_run(route, [one.best for one in solved], plan.scratch / BEST)
    return [
        point_at_stop(run, span_s, own.stop - own.first, own.offset_m) if is_short and not others else None
        for (own, *others), span_s, is_short in zip((one.occupations for one in planned), spans_s, short)
    ]


def _solved(plan: Plan, planned: PlannedPoint, solved: Sequence[Solved]) -> SurveyedPoint:
    if not solved:
        return _surveyed(plan.setup, planned, None, NO_BASE)
    try:
        require_solution(plan, solved)
    except SlipScanError as error:
        return _surveyed(plan.setup, planned, None, error.cause)
    point = point_of(solved)
    is_fixed = point is not None and point.fixed
    return _surveyed(plan.setup, planned, point, "" if is_fixed or point is None else planned.cause or point.cause)


def _surveyed(setup: Setup, planned: PlannedPoint, point: StaticPoint | None, cause: str = "") -> SurveyedPoint:
    occupation = planned.occupations[0]
    apart_m = np.subtract(point.ecef_m, setup.station.marker_m) if point and setup.station else [np.nan]
    return SurveyedPoint(
        name=planned.name,
        cause=cause,
        point=point,
        path=setup.rover.original.path,
        span_gps_s=_span_gps_s(setup, planned),
        antenna_height_m=occupation.offset_m[2],
        antenna_type=occupation.antenna_type,
        baseline_m=float(np.linalg.norm(apart_m)),
    )
