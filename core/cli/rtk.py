"""`slipscan rtk`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from ..rtklib import RtkComparison, compare_rtk, summary_lines
from .detector_flags import add_detector
from .flags import add_nav, add_path, finite_number, path_name
from .summary import file_json, output_lines, show_result
from .terminal import progress_bar, say, warn


def add_arguments(command: ArgumentParser) -> None:
    command.add_argument("rover", type=path_name, metavar="ROVER", help="the rover's observation file")
    command.add_argument("--base", required=True, type=path_name, metavar="BASE", help="the base's observation file")
    add_nav(command, required=True)
    command.add_argument(
        "-o",
        "--output",
        type=path_name,
        default="slipscan-rtk",
        metavar="DIR",
        help="the folder for solutions, cleaned files and the report (default: %(default)s)",
    )
    add_path(command, "--config", "FILE", "your own RTKLIB configuration")
    command.add_argument(
        "--base-position",
        nargs=3,
        type=finite_number,
        metavar=("X|LAT", "Y|LON", "Z|HEIGHT"),
        help="ECEF in metres, or degrees and ellipsoidal height in metres (default: from the base's header)",
    )
    add_path(command, "--rnx2rtkp", "PROGRAM", "RTKLIB's program (default: the one on PATH)")
    add_detector(command)


def run(arguments: Namespace) -> int:
    with progress_bar("solving") as progress:
        comparison = compare_rtk(
            arguments.rover,
            arguments.base,
            arguments.nav,
            arguments.output,
            config=arguments.config,
            base_position=arguments.base_position,
            program=arguments.rnx2rtkp,
            progress=progress,
            **arguments.options,
        )
    warn(comparison.warnings)
    if arguments.json:
        files = {
            "rover": file_json(comparison.rover, comparison.cleaned_rover),
            "base": file_json(comparison.base, comparison.cleaned_base),
        }
        show_result(rtk_outputs(comparison), **runs_json(comparison), **files, warnings=list(comparison.warnings))
    else:
        say(*summary_lines(comparison), *output_lines(rtk_outputs(comparison)))
    return 0


def runs_json(comparison: RtkComparison) -> dict[str, Any]:
    return {
        name: {"epochs": one.epochs, "fixed": one.fixed, "fix_rate": one.fix_rate, "resets": one.resets}
        for name, one in (("before", comparison.before), ("after", comparison.after))
    }


def rtk_outputs(comparison: RtkComparison) -> dict[str, Path]:
    outputs = {
        "solution_before": comparison.before.pos,
        "solution_after": comparison.after.pos,
        "cleaned_rover": comparison.cleaned_rover,
        "cleaned_base": comparison.cleaned_base,
        "configuration": comparison.config,
    }
    return {**outputs, "comparison": comparison.report} if comparison.report else outputs
