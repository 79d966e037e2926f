"""What is made of the better solution: the static point, the camera positions, their layers and the report."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Callable

from .. import survey
from ..detection import Detection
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
from ..survey.cameras import check_delay
from ..survey.comparison import RtkComparison, RtkRun
from ..survey.planning import Plan
from ..survey.tables import events_table, point_table, positions_table

JOINED = ("rover-joined.obs", "base-joined.obs")  # of a receiver that came as several files


@dataclass(frozen=True)
class Camera:
    """What the user says of the photos."""

    events: PathLike | None  # a DJI .MRK file
    delay_s: float
    photos: PathLike | None  # their folder

    def __post_init__(self) -> None:
        check_delay(self.delay_s)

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
    kept = [BEFORE, AFTER, BEST, BEST_LAYER, CONFIG, *CLEANED[: 2 if plan.base else 1]]
    kept += [POINT_LAYER] if plan.config.is_static else []
    kept += [name for name, one in zip(JOINED, (plan.rover, plan.base)) if one and one.joined_from]
    kept += [EVENTS, EVENTS_LAYER] if has_events else []
    try:
        require_plots()
    except SlipScanError:
        return kept
    return [*kept, REPORT]


def with_cameras(comparison: RtkComparison, plan: Plan, camera: Camera, marks: survey.Marks | None) -> RtkComparison:
    if marks is None:
        return comparison
    events = cameras_of(comparison.best, marks, camera.delay_s, plan.rover.interval_s)
    return replace(comparison, events=events, warnings=(*comparison.warnings, *events.warnings))


def cameras_of(run: RtkRun, marks: survey.Marks, delay_s: float, interval_s: float) -> survey.CameraPositions:
    solution = run.solution
    # A lever arm starts at the antenna, whatever height was taken off the positions.
    if marks.lever_arm_enu_m.any() and run.antenna_enu_m is not None:
        solution = replace(solution, ecef_m=solution.ecef_m + from_local(run.antenna_enu_m, solution.ecef_m))
    return survey.camera_positions(marks, solution, run.check, delay_s=delay_s, interval_s=interval_s)


def write(
    comparison: RtkComparison, plan: Plan, kept: list[str], results: ResultFolder, reword: Callable[[str], str]
) -> RtkComparison:
    """Add to the plan's folder those of the files `kept` that it still lacks."""
    best, folder, scratch = comparison.best, results.folder, plan.scratch
    comparison = _with_joined_files(comparison, plan, folder)
    positions_table(best.solution, best.check, comparison.output, best.runs).write_geojson(scratch / BEST_LAYER)
    if comparison.point is not None:
        point_table(comparison.point, comparison.output).write_geojson(scratch / POINT_LAYER)
    if comparison.events is not None:
        events = events_table(comparison.events, comparison.output)
        events.write_csv(scratch / EVENTS)
        events.write_geojson(scratch / EVENTS_LAYER)
    comparison = replace(comparison, warnings=(*comparison.warnings, *results.warnings([*kept, *comparison.kept])))
    if REPORT not in kept:
        warning = Message("there is no report with plots, because the Python package matplotlib is missing")
        return replace(comparison, warnings=(*comparison.warnings, warning))
    write_rtk_report(comparison, scratch / REPORT, reword)
    return replace(comparison, report=folder / REPORT)


def _with_joined_files(comparison: RtkComparison, plan: Plan, folder: Path) -> RtkComparison:
    """A receiver that came as several files is kept as one, and goes by that name."""

    def kept(detection: Detection, name: str) -> Detection:
        if not detection.observations.joined_from:
            return detection
        copy_observations(detection.observations, plan.scratch / name)
        return replace(detection, observations=replace(detection.observations, path=folder / name))

    base = comparison.base and kept(comparison.base, JOINED[1])
    return replace(comparison, rover=replace(kept(comparison.rover, JOINED[0]), base=base), base=base)
