"""What is made of the better solution: the static point, the camera positions, their layers and the report."""

from __future__ import annotations

import math
import shutil
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Callable

from .. import survey
from ..errors import PathLike, SlipScanError
from ..files.results import ResultFolder
from ..geodesy.ellipsoid import from_local
from ..messages import Message, option
from ..observations import Observations
from ..report import require_plots
from ..report.rtk_report import write_rtk_report
from ..rtklib.workspace import (
    AFTER,
    BEFORE,
    BEST,
    BEST_LAYER,
    CLEANED,
    CONFIG,
    EVENTS,
    EVENTS_LAYER,
    POINT_LAYER,
    REPORT,
)
from ..setup.inputs import copy_observations
from ..survey.comparison import RtkComparison
from ..survey.planning import Plan

# Shutters lag by milliseconds, and a clock set to UTC by 18 s.
LONGEST_DELAY_S = 3600.0
JOINED = ("rover-joined.obs", "base-joined.obs")  # of a receiver that came as several files


@dataclass(frozen=True)
class Camera:
    """What the user says of the photos."""

    events: PathLike | None  # a DJI .MRK file
    delay_s: float
    photos: PathLike | None  # their folder

    def __post_init__(self) -> None:
        if not (math.isfinite(self.delay_s) and abs(self.delay_s) <= LONGEST_DELAY_S):
            raise SlipScanError(Message("{@event_delay_s} is in seconds: {delay:g} cannot be that", delay=self.delay_s))

    def marks(self, rover: Observations) -> survey.Marks | None:
        marks = survey.read_marks(self.events) if self.events else survey.time_marks(rover)
        if len(marks):
            return survey.with_photos(marks, self.photos) if self.photos else marks
        if self.photos or self.delay_s:
            cause = Message(
                "has no time marks (epoch flag 5) for {option}: give a .MRK file with {@events}",
                option=option("photos" if self.photos else "event_delay_s"),
            )
            raise SlipScanError(cause, rover.path)
        return None


def names(plan: Plan, has_events: bool) -> list[str]:
    """Of the files that a run keeps."""
    kept = [BEFORE, AFTER, BEST, BEST_LAYER, CONFIG, *CLEANED]
    kept += [POINT_LAYER] if plan.config.is_static else []
    kept += [name for name, one in zip(JOINED, (plan.rover, plan.base)) if one.joined_from]
    kept += [EVENTS, EVENTS_LAYER] if has_events else []
    try:
        require_plots()
    except SlipScanError:
        return kept
    return [*kept, REPORT]


def with_cameras(comparison: RtkComparison, plan: Plan, camera: Camera, marks: survey.Marks | None) -> RtkComparison:
    if marks is None:
        return comparison
    solution, check, antenna_enu_m = comparison.best.solution, comparison.best.check, comparison.best.antenna_enu_m
    # A lever arm starts at the antenna, whatever height was taken off the positions.
    if marks.lever_arm_enu_m.any() and antenna_enu_m is not None:
        solution = replace(solution, ecef_m=solution.ecef_m + from_local(antenna_enu_m, solution.ecef_m))
    events = survey.camera_positions(marks, solution, check, delay_s=camera.delay_s, interval_s=plan.rover.interval_s)
    return replace(comparison, events=events, warnings=(*comparison.warnings, *events.warnings))


def write(
    comparison: RtkComparison, plan: Plan, kept: list[str], results: ResultFolder, reword: Callable[[str], str]
) -> RtkComparison:
    """Add to the plan's folder those of the files `kept` that it still lacks."""
    best, folder, scratch = comparison.best, results.folder, plan.scratch
    comparison = _with_joined_files(comparison, plan, folder)
    shutil.copyfile(scratch / best.pos.name, scratch / BEST)
    survey.write_positions_geojson(best.solution, best.check, scratch / BEST_LAYER)
    if comparison.point is not None:
        survey.write_point_geojson(comparison.point, scratch / POINT_LAYER)
    if comparison.events is not None:
        survey.write_events_csv(comparison.events, scratch / EVENTS)
        survey.write_events_geojson(comparison.events, scratch / EVENTS_LAYER)
    comparison = replace(comparison, warnings=(*comparison.warnings, *results.warnings(kept)))
    if REPORT not in kept:
        warning = Message("there is no report with plots, because the Python package matplotlib is missing")
        return replace(comparison, warnings=(*comparison.warnings, warning))
    write_rtk_report(comparison, scratch / REPORT, reword)
    return replace(comparison, report=folder / REPORT)


def _with_joined_files(comparison: RtkComparison, plan: Plan, folder: Path) -> RtkComparison:
    """A receiver that came as several files is kept as one, and goes by that name."""
    detections = [comparison.rover, comparison.base]
    for side, name in enumerate(JOINED):
        observations = detections[side].observations
        if observations.joined_from:
            copy_observations(observations, plan.scratch / name)
            detections[side] = replace(detections[side], observations=replace(observations, path=folder / name))
    return replace(comparison, rover=replace(detections[0], base=detections[1]), base=detections[1])
