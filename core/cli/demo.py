"""`slipscan demo`: cleaning on simulated files, and the jobs with RTKLIB if it is installed."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from pathlib import Path

import numpy as np

from ..errors import SlipScanError
from ..files.output import make_folder
from ..jobs.clean import clean
from ..jobs.compare_rtk import compare_rtk
from ..jobs.photos import photo_positions
from ..jobs.points import static_points
from ..messages import worded
from ..progress import Progress, part_of
from ..report.page import require_plots
from ..report.rtk_summary import headline
from ..rtklib import find_program
from ..simulate import Sample, Scenario, field_troubles, photo_count, simulate, write_point_day
from ..simulate.photos import write_flight
from ..slips import Kind, Slips
from ..survey.comparison import RtkComparison
from ..survey.photo_survey import PhotoSurvey
from ..survey.point_survey import PointSurvey
from ..table import write_csv
from ..timescales import to_seconds
from .flags import path_name
from .outputs import write_results
from .rtk import rtk_outputs, runs_json
from .summary import detection_lines, file_json, output_lines, show_json
from .terminal import progress_bar, say, warn

# Each name says that it is simulated, so that the demo replaces none of a user's own files in its folder.
OUTPUTS = {
    "output": "simulated-rover-cleaned.obs",
    "csv": "simulated-slips.csv",
    "true_slips": "simulated-true-slips.csv",
    "geojson": "simulated-slips.geojson",
    "report": "simulated-report.html",
}
FOLDER = "slipscan-demo"
RTK_FOLDER = "simulated-rtk"
PHOTOS_FOLDER = "simulated-photos"
POINT_DAY_FOLDER, POINTS_FOLDER = "simulated-point-day", "simulated-points"
LOG_SPAN_S, PHOTOS_SPAN_S = (0.0, 180.0), (0.0, 175.0)
CAVEAT = "That is a simulation: real files often gain less, and some nothing."
RTK_OUTPUTS = ("best_solution", "events", "comparison")


def add_arguments(command: ArgumentParser) -> None:
    command.add_argument("folder", nargs="?", type=path_name, default=FOLDER, metavar="DIR", help=f"default: {FOLDER}")


def run(arguments: Namespace) -> int:
    require_plots()
    folder = make_folder(arguments.folder)
    outputs = {name: str(Path(folder, file)) for name, file in OUTPUTS.items()}
    program, comparison, job_lines = _program(), None, []
    with progress_bar("demo") as progress:
        sample = _flight(folder, part_of(progress, 0.0, 0.1))
        write_csv(sample.slips, outputs["true_slips"])
        detection = clean(sample.rover, outputs["output"], sample.nav, prune=True, progress=part_of(progress, 0.1, 0.2))
        write_results(detection, outputs, [], progress=part_of(progress, 0.2, 0.5))
        if program:
            comparison = _solve(sample, folder / RTK_FOLDER, program, part_of(progress, 0.5, 0.8))
            outputs.update({name: str(path) for name, path in rtk_outputs(comparison).items() if name in RTK_OUTPUTS})
            photos = _photos(sample, folder, program, part_of(progress, 0.8, 0.9))
            outputs.update(geo_txt=str(photos.geo_txt), photos_report=str(photos.report))
            points = _points(folder, program, part_of(progress, 0.9, 1.0))
            outputs.update(points_report=str(points.report))
            job_lines = [
                f"`slipscan photos` on the first minutes, as a flight's folder: {photos.verdict.headline}",
                f"`slipscan points` on a simulated static survey, in {POINT_DAY_FOLDER}: {points.verdict.headline}",
            ]
    # The runs' warnings are about faults that the simulation has on purpose, so they are left to the reports.
    added = _slip_events(sample.slips)
    found = len(added & _slip_events(detection.slips))
    if arguments.json:
        runs = runs_json(comparison) if comparison else {}
        files = [file_json(detection, outputs["output"])]
        show_json(files, detection.counts, outputs, added=len(added), found=found, **runs)
        return 0
    say(
        f"Simulated a drone flight with {sample.scenario.marks} camera marks, a base and their orbits, in {folder}",
        _troubles(sample.scenario),
        "",
        *detection_lines(detection),
        "",
        f"SlipScan found {found} of the {len(added)} slips that were put in.",
        *_half_cycle_lines(detection.slips, sample),
        *([headline(comparison), CAVEAT, *_camera_lines(comparison, sample)] if comparison else []),
        *job_lines,
        *output_lines(outputs),
        "",
        "Open the HTML files in a browser, and the map in QGIS. For a file of your own:",
        "  slipscan clean rover.obs -o rover-clean.obs --nav rover.nav --prune",
    )
    return 0


def _flight(folder: Path, progress: Progress) -> Sample:
    usual = Scenario()
    troubles = field_troubles(usual.duration_s, usual.interval_s)
    return simulate(folder, marks=photo_count(usual.duration_s), **troubles, progress=progress)


def _solve(sample: Sample, folder: Path, program: Path, progress: Progress) -> RtkComparison:
    return compare_rtk(
        sample.rover,
        sample.base,
        sample.nav,
        folder,
        base_position=sample.base_position_m,
        events=sample.marks,
        program=program,
        prune=True,
        progress=progress,
    )


def _photos(sample: Sample, folder: Path, program: Path, progress: Progress) -> PhotoSurvey:
    flight = write_flight(sample, folder, LOG_SPAN_S, PHOTOS_SPAN_S)
    return photo_positions(
        flight,
        sample.base,
        folder / PHOTOS_FOLDER,
        base_position=sample.base_position_m,
        program=program,
        progress=progress,
    )


def _points(folder: Path, program: Path, progress: Progress) -> PointSurvey:
    day = write_point_day(folder / POINT_DAY_FOLDER, interval_s=10)
    return static_points(
        day.rover,
        day.base,
        day.nav,
        folder / POINTS_FOLDER,
        known_points=day.known_points,
        base_position=day.base_position_m,
        program=program,
        progress=progress,
    )


def _troubles(scenario: Scenario) -> str:
    return (
        f"The rover has {scenario.slips} unflagged cycle slips, {scenario.lost_epochs} lost epochs, {scenario.outages} "
        f"outages of a satellite, {scenario.half_cycles} unresolved half cycles and {scenario.diffractions} spells of "
        "diffraction."
    )


def _half_cycle_lines(slips: Slips, sample: Sample) -> list[str]:
    """They are real steps, but not among the slips that were put in."""
    start_s = sample.scenario.start_gps_s
    ends = {(half.satellite, start_s + half.end_s) for half in sample.troubles if half.half_cycles}
    rows = slips.kind == Kind.SLIP
    count = len(ends & set(zip(slips.satellite[rows], to_seconds(slips.time[rows]))))
    return [f"Another {count} of its slips are steps where the receiver resolved a half cycle."] if count else []


def _camera_lines(comparison: RtkComparison, sample: Sample) -> list[str]:
    cameras, truth = comparison.events, sample.exposures
    if cameras is None or truth is None or cameras.check is None or not cameras.confirmed_count:
        return []
    error_m = np.median(np.linalg.norm(cameras.ecef_m - truth.camera_m, axis=1)[cameras.check.confirmed])
    return [f"{cameras.describe()} Half of the confirmed ones lie within {100 * error_m:.1f} cm of the truth."]


def _program() -> Path | None:
    try:
        return find_program()
    except SlipScanError as error:
        warn([f"the demo leaves out the jobs that need RTKLIB: {worded(error.message)}"])
        return None


def _slip_events(slips: Slips) -> set[tuple[str, object]]:
    return {(row.satellite, row.time) for row in slips if row.kind == Kind.SLIP}
