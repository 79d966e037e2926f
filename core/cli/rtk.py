"""`slipscan rtk`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from ..jobs.compare_rtk import compare_rtk
from ..report.rtk_summary import summary_lines
from ..report.rtk_verdict import verdict
from ..rtklib import MODES
from ..survey.comparison import RtkComparison, RtkRun
from ..survey.tables import point_table
from .detector_flags import add_detector
from .flags import UsageError, add_nav, add_path, path_name
from .summary import file_json, output_lines, show_result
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
        "rover", nargs="*", type=path_name, metavar="ROVER", help="the rover's observation file or raw log, or several"
    )
    add_base_files(command, required=False)
    add_nav(command)
    add_folder(command, "slipscan-rtk", "the solutions, the cleaned files and the report")
    heights = add_base(command)
    add_number(heights, "--rover-height", "M", "give the positions of the marker, this far under the rover's antenna")
    add_output_system(command)
    settings = add_settings(command)
    settings.add_argument("--mode", choices=MODES, help="static ends with one coordinate (default: kinematic)")
    settings.add_argument(
        "--clocks",
        action="append",
        type=path_name,
        metavar="FILE",
        help="a RINEX clock file, for a PPP configuration, which needs no base; repeat the flag for more",
    )
    _add_camera(command.add_argument_group("camera positions"))
    add_detector(command)


def _add_camera(group: Any) -> None:
    add_path(group, "--events", "FILE.MRK", "a DJI file of camera marks (default: the rover's time marks, if any)")
    add_number(group, "--event-delay", "SECONDS", "each exposure is this much later than its mark")
    add_path(group, "--photos", "DIR", "add the names of the photos in this folder, matched by number and time")


def check(arguments: Namespace) -> None:
    check_survey(arguments, arguments.rover, "ROVER")
    if not arguments.base and not arguments.config:
        raise UsageError("the following arguments are required: --base")


def run(arguments: Namespace) -> int:
    warner = Warner()
    with progress_bar("solving") as progress:
        comparison = compare_rtk(
            arguments.rover,
            arguments.base or None,
            arguments.nav,
            arguments.output,
            rover_height_m=arguments.rover_height,
            mode=arguments.mode,
            clocks=arguments.clocks,
            events=arguments.events,
            event_delay_s=arguments.event_delay or 0.0,
            photos=arguments.photos,
            **survey_keywords(arguments),
            progress=progress,
            early_warning=warner,
            **arguments.options,
        )
    # The verdict repeats the obstacles.
    warner.told += [] if arguments.json else comparison.obstacles
    warner(*comparison.warnings)
    if arguments.json:
        show_result(rtk_outputs(comparison), **_result_json(comparison))
    else:
        say(*summary_lines(comparison), *output_lines(rtk_outputs(comparison)))
    return 0


def _result_json(comparison: RtkComparison) -> dict[str, Any]:
    return {
        "verdict": verdict(comparison).as_json(),
        **runs_json(comparison),
        "best": comparison.best_name,
        "merged": {**_run_json(comparison.best), "runs": comparison.best.positions_by_run},
        "point": _point_json(comparison),
        "events": None if comparison.events is None else comparison.events.as_json(),
        "base_position": station_json(comparison.station),
        "rover_height_m": comparison.rover_height_m,
        "baseline_m": comparison.baseline_m,
        "heights": "ellipsoidal",
        "reference_system": comparison.output.as_json(),
        "antenna_calibrations": comparison.calibrations,
        "base_doubts": list(comparison.doubts),
        "rtklib": comparison.build,
        "rover": file_json(comparison.rover, comparison.cleaned_rover),
        "base": comparison.base and file_json(comparison.base, comparison.cleaned_base),
        "warnings": list(comparison.warnings),
    }


def _point_json(comparison: RtkComparison) -> dict[str, Any] | None:
    if comparison.point is None:
        return None
    row = next(point_table(comparison.point, comparison.output).rows())
    return {**comparison.point.as_json(), **{name: row[name] for name in comparison.output.column_names}}


def runs_json(comparison: RtkComparison) -> dict[str, Any]:
    return {"before": _run_json(comparison.before), "after": _run_json(comparison.after)}


def _run_json(one: RtkRun) -> dict[str, Any]:
    names = ("confirmed", "doubtful", "confirmed_rate", "doubtful_rate")
    checked = {name: None if one.check is None else getattr(one, name) for name in names}
    counts = {"epochs": one.epochs, "fixed": one.fixed, "fix_rate": one.fix_rate, "resets": one.resets}
    return {**counts, "solved": len(one.solution), **checked}


def rtk_outputs(comparison: RtkComparison) -> dict[str, Path]:
    outputs = {
        "solution_before": comparison.before.pos,
        "solution_after": comparison.after.pos,
        "best_solution": comparison.best_pos,
        "positions_layer": comparison.best_layer,
        "point_layer": comparison.point_layer,
        "events": comparison.events_csv,
        "events_layer": comparison.events_layer,
        "cleaned_rover": comparison.cleaned_rover,
        "cleaned_base": comparison.cleaned_base,
        "configuration": comparison.config,
        "comparison": comparison.report,
    }
    return {name: path for name, path in outputs.items() if path}
