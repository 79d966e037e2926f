"""`slipscan detect`."""

from __future__ import annotations

import os
from argparse import ArgumentParser, Namespace

from ..pipeline import detect
from ..progress import part_of
from .detector_flags import add_detector
from .flags import add_nav, add_path, add_results, check_results, path_name, positive_count
from .outputs import checked_outputs, write_results
from .summary import show_detection
from .terminal import progress_bar


def add_arguments(command: ArgumentParser) -> None:
    command.add_argument(
        "sources", nargs="+", type=path_name, metavar="OBS", help="observation files, or folders of them"
    )
    add_nav(command)
    add_results(command)
    add_detector(command)
    group = command.add_argument_group("many files")
    add_path(group, "--ranking-csv", "FILE", "write the stations, ranked by slip rate")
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


def run(arguments: Namespace) -> int:
    source, *others = arguments.sources
    for_many = arguments.ranking_csv or arguments.cleaned or arguments.resume or arguments.scheduler
    if others or for_many or os.path.isdir(source):
        from . import network

        return network.run(arguments)
    inputs = [source, arguments.route, *arguments.nav]
    outputs = checked_outputs(arguments, ("csv", "geojson", "report"), inputs)
    detecting_share = 0.3 if arguments.report else 1.0
    with progress_bar("detecting") as progress:
        detection = detect(source, arguments.nav, progress=part_of(progress, 0.0, detecting_share), **arguments.options)
        write_results(detection, outputs, inputs, arguments.route, part_of(progress, detecting_share, 1.0))
    show_detection(detection, outputs, arguments)
    return 0
