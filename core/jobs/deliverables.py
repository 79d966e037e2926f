"""What is made of the better solution: the static point, the camera positions, their layers and the report."""

from __future__ import annotations

import math
import shutil
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Callable

from .. import survey
from ..errors import PathLike, SlipScanError
from ..geodesy.ellipsoid import from_local
from ..observations import Observations
from ..report import require_plots
from ..report.rtk_report import write_rtk_report
from ..rtklib import workspace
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
from ..survey.comparison import RtkComparison
from .preparation import Setup

# Shutters lag by milliseconds, and a clock set to UTC by 18 s.
LONGEST_DELAY_S = 3600.0


@dataclass(frozen=True)
class Camera:
    """What the user says of the photos."""

    events: PathLike | None  # a DJI .MRK file
    delay_s: float
    photos: PathLike | None  # their folder

    def __post_init__(self) -> None:
        if not (math.isfinite(self.delay_s) and abs(self.delay_s) <= LONGEST_DELAY_S):
            raise SlipScanError(f"--event-delay is in seconds: {self.delay_s:g} cannot be that")

    def marks(self, rover: Observations) -> survey.Marks | None:
        marks = survey.read_marks(self.events) if self.events else survey.time_marks(rover)
        if len(marks):
            return survey.with_photos(marks, self.photos) if self.photos else marks
        if self.photos or self.delay_s:
            flag = "--photos" if self.photos else "--event-delay"
            raise SlipScanError(
                f"has no time marks (epoch flag 5) for {flag}: give a .MRK file with --events", rover.path
            )
        return None


def names(is_static: bool, has_events: bool) -> list[str]:
    """Of the files that a run keeps."""
    kept = [BEFORE, AFTER, BEST, BEST_LAYER, CONFIG, *CLEANED]
    kept += [POINT_LAYER] if is_static else []
    kept += [EVENTS, EVENTS_LAYER] if has_events else []
    try:
        require_plots()
    except SlipScanError:
        return kept
    return [*kept, REPORT]


def derive(comparison: RtkComparison, setup: Setup, camera: Camera, marks: survey.Marks | None) -> RtkComparison:
    solution, check = comparison.best.solution, comparison.best.check
    if setup.config.is_static:
        comparison = replace(comparison, point=survey.static_point(solution, check, setup.baseline_for(solution)))
    if marks is None:
        return comparison
    if marks.lever_arm_enu_m.any():  # it starts at the antenna, whatever height was taken off the positions
        solution = replace(solution, ecef_m=solution.ecef_m + from_local(setup.rover_phase_centre_m, solution.ecef_m))
    events = survey.camera_positions(marks, solution, check, delay_s=camera.delay_s, interval_s=setup.rover.interval_s)
    return replace(comparison, events=events, warnings=(*comparison.warnings, *events.warnings))


def write(comparison: RtkComparison, kept: list[str], scratch: Path, reword: Callable[[str], str]) -> RtkComparison:
    """Add to `scratch` those of the files `kept` that it still lacks."""
    best, folder = comparison.best, comparison.config.parent
    shutil.copyfile(scratch / best.pos.name, scratch / BEST)
    survey.write_positions_geojson(best.solution, best.check, scratch / BEST_LAYER)
    if comparison.point is not None:
        survey.write_point_geojson(comparison.point, scratch / POINT_LAYER)
    if comparison.events is not None:
        survey.write_events_csv(comparison.events, scratch / EVENTS)
        survey.write_events_geojson(comparison.events, scratch / EVENTS_LAYER)
    comparison = replace(comparison, warnings=(*comparison.warnings, *workspace.leftover_warnings(folder, kept)))
    if REPORT not in kept:
        warning = "there is no report with plots, because the Python package matplotlib is missing"
        return replace(comparison, warnings=(*comparison.warnings, warning))
    write_rtk_report(comparison, scratch / REPORT, reword)
    return replace(comparison, report=folder / REPORT)
