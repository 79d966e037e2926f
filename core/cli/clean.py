"""`slipscan clean`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ..pipeline import clean
from ..progress import part_of
from .detector_flags import add_detector
from .flags import UsageError, add_nav, add_path, add_results, check_results, path_name
from .outputs import checked_outputs, write_results
from .summary import show_detection
from .terminal import progress_bar, warn


def add_arguments(command: ArgumentParser) -> None:
    command.add_argument("source", type=path_name, metavar="OBS", help="the observation file; it is never changed")
    command.add_argument(
        "-o",
        "--output",
        required=True,
        type=path_name,
        metavar="OUT",
        help="the cleaned file; gzipped if it ends in .gz",
    )
    add_path(command, "--slips", "FILE.csv", "write this reviewed table (CSV or GeoJSON) instead of detecting")
    add_nav(command)
    add_results(command)
    add_detector(command)


def check(arguments: Namespace) -> None:
    check_results(arguments)
    if arguments.slips and arguments.report:
        raise UsageError("--report shows a detector's work, and with --slips none runs")


def run(arguments: Namespace) -> int:
    inputs = [arguments.source, arguments.slips, arguments.route, *arguments.nav]
    outputs = checked_outputs(arguments, ("output", "csv", "geojson", "report"), inputs)
    options = arguments.options
    if arguments.slips and options:
        warn(["the table of --slips says what is flagged and repaired, so the detector's flags have no effect"])
        options = {}
    cleaning_share = 0.3 if arguments.report else 1.0
    with progress_bar("cleaning") as progress:
        cleaning = part_of(progress, 0.0, cleaning_share)
        detection = clean(
            arguments.source, arguments.output, arguments.nav, slips=arguments.slips, progress=cleaning, **options
        )
        write_results(detection, outputs, inputs, arguments.route, part_of(progress, cleaning_share, 1.0))
    show_detection(detection, outputs, arguments)
    return 0
