"""`slipscan points`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from pathlib import Path

from ..jobs.points import static_points
from ..report.points_report import summary_lines
from ..survey.point_survey import PointSurvey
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


def add_arguments(command: ArgumentParser) -> None:
    command.add_argument(
        "rover",
        nargs="*",
        type=path_name,
        metavar="ROVER",
        help="an observation file or raw log with one or more points",
    )
    add_base_files(command)
    add_nav(command)
    add_folder(command, "slipscan-points", "the table, the layer and the page")
    group = command.add_argument_group("the points")
    add_path(group, "--field-book", "FILE.csv", "the points' name, start, end and antenna height, one in each row")
    add_number(
        group, "--utc-offset", "HOURS", "the field book is in local time, this far ahead of UTC (default: GPS time)"
    )
    add_number(group, "--rover-height", "M", "the antenna's height above every marker (default: from the files)")
    add_path(group, "--known-points", "FILE.csv", "names and coordinates of known points: show how far each is missed")
    add_base(command)
    add_output_system(command)
    add_settings(command)
    add_job_cleaning(command)


def check(arguments: Namespace) -> None:
    check_survey(arguments, arguments.rover, "ROVER")


def run(arguments: Namespace) -> int:
    warner = Warner()
    with progress_bar("solving") as progress:
        survey = static_points(
            arguments.rover,
            arguments.base,
            arguments.nav,
            arguments.output,
            field_book=arguments.field_book,
            utc_offset_h=arguments.utc_offset,
            known_points=arguments.known_points,
            rover_height_m=arguments.rover_height,
            **survey_keywords(arguments),
            progress=progress,
            early_warning=warner,
            **arguments.options,
        )
    warner(*survey.warnings)
    if arguments.json:
        show_result(
            points_outputs(survey),
            verdict=survey.verdict.as_json(),
            points=list(survey.table.rows()),
            base_position=station_json(survey.station),
            reference_system=survey.output.as_json(),
            rtklib=survey.build,
            warnings=list(survey.warnings),
        )
    else:
        say(*summary_lines(survey), *output_lines(points_outputs(survey)))
    return 0


def points_outputs(survey: PointSurvey) -> dict[str, Path]:
    return {"points": survey.csv, "points_layer": survey.layer, "points_report": survey.report}
