"""`slipscan photos`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from pathlib import Path

from ..jobs.photos import photo_positions
from ..survey.photo_survey import PhotoSurvey
from .detector_flags import add_job_cleaning
from .flags import add_nav, add_path, path_name
from .summary import output_lines, show_result
from .survey_flags import (
    add_base,
    add_base_files,
    add_folder,
    add_number,
    add_output_system,
    add_settings,
    check_survey,
    station_json,
    survey_keywords,
)
from .terminal import Warner, progress_bar, say

FAILED_FLIGHT = 1


def add_arguments(command: ArgumentParser) -> None:
    command.add_argument(
        "folders", nargs="*", type=path_name, metavar="FOLDER", help="a flight's folder, or a folder of flights"
    )
    add_base_files(command)
    add_nav(command)
    add_folder(command, "slipscan-photos", "the positions and the report")
    add_base(command)
    add_output_system(command)
    group = command.add_argument_group("other drones")
    group.add_argument(
        "--rover",
        action="append",
        default=[],
        type=path_name,
        metavar="FILE",
        help="the drone's observation file or raw log, if FOLDER has only the photos; repeat the flag for more",
    )
    add_path(group, "--events", "FILE.MRK", "the camera marks (default: those in FOLDER, or the rover's time marks)")
    add_number(group, "--event-delay", "SECONDS", "each exposure is this much later than its mark")
    add_settings(command)
    add_job_cleaning(command)


def check(arguments: Namespace) -> None:
    check_survey(arguments, arguments.folders, "FOLDER")


def run(arguments: Namespace) -> int:
    warner = Warner()
    with progress_bar("solving") as progress:
        survey = photo_positions(
            arguments.folders,
            arguments.base,
            arguments.output,
            nav=arguments.nav,
            rover=arguments.rover,
            events=arguments.events,
            event_delay_s=arguments.event_delay or 0.0,
            progress=progress,
            early_warning=warner,
            **survey_keywords(arguments),
            **arguments.options,
        )
    warner(*survey.warnings)
    if arguments.json:
        show_result(photo_outputs(survey), **survey.as_json(), base_position=station_json(survey.station))
    else:
        say(*survey.summary, *output_lines(photo_outputs(survey)))
    return FAILED_FLIGHT if any(flight.error for flight in survey.flights) else 0


def photo_outputs(survey: PhotoSurvey) -> dict[str, Path]:
    outputs = {
        "events": survey.events_csv,
        "events_layer": survey.events_layer,
        "geo_txt": survey.geo_txt,
        "pix4d_csv": survey.pix4d_csv,
        "metashape_csv": survey.metashape_csv,
        "report": survey.report,
    }
    return {name: path for name, path in outputs.items() if path}
