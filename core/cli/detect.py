"""`slipscan detect`."""

from __future__ import annotations

import os
from argparse import ArgumentParser, Namespace

from ..files.output import outputs_together
from ..jobs.clean import detect
from ..progress import part_of
from .detector_flags import add_base, add_detector
from .flags import UsageError, add_nav, add_path, add_results, check_results, path_name, positive_count
from .outputs import checked_outputs, write_results
from .summary import show_detection
from .terminal import progress_bar


def add_arguments(command: ArgumentParser) -> None:
    command.add_argument(
        "sources", nargs="+", type=path_name, metavar="OBS", help="observation files, or folders of them"
    )
    add_nav(command)
    add_results(command)
    add_base(command)
    add_detector(command)
    group = command.add_argument_group("many files")
    add_path(group, "--ranking-csv", "FILE", "write the stations, ranked by the slip rate on their main bands")
    add_path(
        group, "--days-csv", "FILE", "write a row for each station and day, and mark days that depart from its past"
    )
    add_path(group, "--reports", "DIR", "write each file's own report into this folder; --report links to them")
    add_path(group, "--cleaned", "DIR", "write a cleaned copy of each file into this folder")
    add_path(group, "--resume", "DIR", "keep each file's result in this folder, and skip files that have one there")
    where = group.add_mutually_exclusive_group()
    where.add_argument(
        "-j", "--jobs", type=positive_count, default=1, metavar="N", help="work in N processes (default: 1)"
    )
    where.add_argument(
        "--scheduler", type=path_name, metavar="ADDRESS", help="work on the Dask cluster at this address"
    )


def check(arguments: Namespace) -> None:
    check_results(arguments)
    if arguments.base and _is_scan(arguments):
        raise UsageError("--base goes with one rover file, not with many files")


def _is_scan(arguments: Namespace) -> bool:
    flags = ("ranking_csv", "days_csv", "reports", "cleaned", "resume", "scheduler")
    sources = arguments.sources
    return len(sources) > 1 or os.path.isdir(sources[0]) or any(getattr(arguments, flag) for flag in flags)


def run(arguments: Namespace) -> int:
    if _is_scan(arguments):
        from . import network

        return network.run(arguments)
    source = arguments.sources[0]
    inputs = [source, arguments.base, arguments.route, *arguments.nav]
    outputs = checked_outputs(arguments, ("csv", "geojson", "report"), inputs)
    detecting_share = 0.3 if arguments.report else 1.0
    with progress_bar("detecting") as progress, outputs_together():
        detecting = part_of(progress, 0.0, detecting_share)
        detection = detect(source, arguments.nav, base=arguments.base, progress=detecting, **arguments.options)
        write_results(detection, outputs, inputs, arguments.route, part_of(progress, detecting_share, 1.0))
    show_detection(detection, outputs, arguments)
    return 0
