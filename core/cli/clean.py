"""`slipscan clean`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ..files.output import outputs_together
from ..jobs.clean import clean
from ..progress import part_of
from .detector_flags import add_base, add_detector
from .flags import UsageError, add_nav, add_path, add_results, add_switch, check_results, path_name
from .outputs import checked_outputs, write_results
from .summary import show_detection
from .terminal import progress_bar, warn

# These say how to open the file, so they hold with a stored table too.
READING_OPTIONS = {"convbin", "rtcm_date"}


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
    add_switch(command, "--for-ppp", "also flag the epoch before each flag, as RTKLIB's backward and combined PPP need")
    add_nav(command)
    add_path(
        command, "--nav-output", "FILE", "write the orbits as a RINEX navigation file, as RTKPOST needs for a raw log"
    )
    add_results(command)
    group = add_base(command)
    add_path(group, "--base-output", "FILE", "the cleaned base; give RTKLIB both cleaned files")
    add_path(group, "--base-csv", "FILE", "write the base's slips table")
    add_detector(command)


def check(arguments: Namespace) -> None:
    check_results(arguments)
    if arguments.slips and arguments.report:
        raise UsageError("--report shows a detector's work, and with --slips none runs")
    if arguments.slips and arguments.base:
        raise UsageError("--slips writes one file from its own table: run it once for the rover and once for the base")
    if arguments.base and not arguments.base_output:
        raise UsageError("--base needs --base-output: some repairs and flags belong in the base's file")
    if (arguments.base_output or arguments.base_csv) and not arguments.base:
        raise UsageError("--base-output and --base-csv need --base")


def run(arguments: Namespace) -> int:
    inputs = [arguments.source, arguments.base, arguments.slips, arguments.route, *arguments.nav]
    outputs = checked_outputs(
        arguments, ("output", "base_output", "nav_output", "csv", "base_csv", "geojson", "report"), inputs
    )
    options = arguments.options
    if arguments.slips and options.keys() - READING_OPTIONS:
        warn(["the table of --slips says what is flagged and repaired, so the detector's flags have no effect"])
        options = {name: options[name] for name in options.keys() & READING_OPTIONS}
    cleaning_share = 0.3 if arguments.report else 1.0
    with progress_bar("cleaning") as progress, outputs_together():
        detection = clean(
            arguments.source,
            arguments.output,
            arguments.nav,
            slips=arguments.slips,
            base=arguments.base,
            base_output=arguments.base_output,
            nav_output=arguments.nav_output,
            for_ppp=bool(arguments.for_ppp),
            progress=part_of(progress, 0.0, cleaning_share),
            **options,
        )
        write_results(detection, outputs, inputs, arguments.route, part_of(progress, cleaning_share, 1.0))
        if detection.base and arguments.base_csv:
            write_results(detection.base, {"csv": arguments.base_csv}, inputs)
    show_detection(detection, outputs, arguments)
    return 0
