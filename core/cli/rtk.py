"""`slipscan rtk`."""

from __future__ import annotations

import re
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from ..geodesy.ellipsoid import to_geographic
from ..jobs.compare_rtk import compare_rtk
from ..report.rtk_summary import summary_lines
from ..report.rtk_verdict import verdict
from ..rtklib import DIRECTIONS, MODES
from ..survey.comparison import RtkComparison, RtkRun
from .detector_flags import add_detector
from .flags import UsageError, add_nav, add_path, finite_number, path_name
from .summary import file_json, output_lines, show_result
from .terminal import progress_bar, say, warn

# A word of a position: a hemisphere, or numbers with the marks of degrees, minutes and seconds.
_COORDINATE = re.compile(r"[NSEWm,;]+|[NSEW( ]*[-+\N{MINUS SIGN}]?[.,]?\d(?:[^\w/\\]|[\dNSEWdemsº])*")


def add_arguments(command: ArgumentParser) -> None:
    # So that -33,5 and -33°30' pass as values, as -33.5 does.
    command._negative_number_matcher = re.compile(r"-[.,]?\d")
    command.add_argument(
        "rover", nargs="*", type=path_name, metavar="ROVER", help="the rover's observation file or raw log, or several"
    )
    command.add_argument(
        "--base",
        required=True,
        action="append",
        nargs="+",
        type=path_name,
        metavar="BASE",
        help="the base's observation file or raw log; several of one station are joined",
    )
    add_nav(command)
    command.add_argument(
        "-o",
        "--output",
        type=path_name,
        default="slipscan-rtk",
        metavar="DIR",
        help="the folder for solutions, cleaned files and the report (default: %(default)s)",
    )
    _add_base(command.add_argument_group("the base and the heights"))
    _add_settings(command.add_argument_group("RTKLIB"))
    _add_camera(command.add_argument_group("camera positions"))
    add_detector(command)


def _add_base(group: Any) -> None:
    group.add_argument(
        "--base-position",
        nargs="+",
        metavar="NUMBER",
        help="X Y Z in metres, or latitude, longitude and ellipsoidal height, such as 48.1 11.5 560 or "
        "48:06:00N 11:30:00E 560 (default: from the configuration or the base's header)",
    )
    group.add_argument(
        "--base-crs", metavar="CRS", help="such as EPSG:32632: the base position is easting, northing and height in it"
    )
    _add_number(group, "--base-height", "M", "the base position is the marker's, with the antenna this far above")
    _add_number(group, "--rover-height", "M", "give the positions of the marker, this far under the rover's antenna")


def _add_settings(group: Any) -> None:
    group.add_argument("--mode", choices=MODES, help="static ends with one coordinate (default: kinematic)")
    group.add_argument("--direction", choices=DIRECTIONS, help="in which the epochs are solved (default: combined)")
    _add_number(group, "--elevation-mask", "DEGREES", "leave out lower satellites (default: 15)")
    _add_number(group, "--snr-mask", "DB_HZ", "leave out weaker signals; 0 for no mask (the default)")
    add_path(group, "--config", "FILE", "your own RTKLIB configuration, which the flags override")
    add_path(group, "--rnx2rtkp", "PROGRAM", "RTKLIB's program (default: the one on PATH)")


def _add_camera(group: Any) -> None:
    add_path(group, "--events", "FILE.MRK", "a DJI file of camera marks (default: the rover's time marks, if any)")
    _add_number(group, "--event-delay", "SECONDS", "each exposure is this much later than its mark")
    add_path(group, "--photos", "DIR", "add the names of the photos in this folder, in order")


def _add_number(group: Any, flag: str, metavar: str, meaning: str) -> None:
    group.add_argument(flag, type=_decimal_number, metavar=metavar, help=meaning)


def _decimal_number(text: str) -> float:
    """None of these numbers reaches a thousand, so a comma is a decimal one."""
    return finite_number(text.replace(",", ".") if re.fullmatch(r"[-+]?\d*,\d+", text) else text)


def check(arguments: Namespace) -> None:
    """A rover that follows the values of --base or --base-position has been taken for one of them."""
    words = arguments.base_position or []
    while len(words) > 1 and not _COORDINATE.fullmatch(words[-1]):
        arguments.rover.append(words.pop())
    if not arguments.rover and len(arguments.base[-1]) > 1:
        arguments.rover.append(arguments.base[-1].pop())
    if not arguments.rover:
        raise UsageError("the following arguments are required: ROVER")
    arguments.base = [path for paths in arguments.base for path in paths]
    if words and len(re.findall(r"\d+(?:\.\d+)?", " ".join(words))) < 3:
        raise UsageError("--base-position needs three numbers: X Y Z, or latitude, longitude and height")


def run(arguments: Namespace) -> int:
    told: list[str] = []

    def tell_now(warning: str) -> None:
        told.append(warning)
        warn([warning])

    with progress_bar("solving") as progress:
        comparison = compare_rtk(
            arguments.rover,
            arguments.base,
            arguments.nav,
            arguments.output,
            config=arguments.config,
            base_position=" ".join(arguments.base_position) if arguments.base_position else None,
            base_crs=arguments.base_crs,
            base_height_m=arguments.base_height,
            rover_height_m=arguments.rover_height,
            mode=arguments.mode,
            direction=arguments.direction,
            elevation_mask_deg=arguments.elevation_mask,
            snr_mask_dbhz=arguments.snr_mask,
            events=arguments.events,
            event_delay_s=arguments.event_delay or 0.0,
            photos=arguments.photos,
            program=arguments.rnx2rtkp,
            progress=progress,
            early_warning=tell_now,
            **arguments.options,
        )
    # The verdict repeats the obstacles.
    told += [] if arguments.json else comparison.obstacles
    warn(warning for warning in comparison.warnings if warning not in told)
    if arguments.json:
        show_result(rtk_outputs(comparison), **_result_json(comparison))
    else:
        say(*summary_lines(comparison), *output_lines(rtk_outputs(comparison)))
    return 0


def _result_json(comparison: RtkComparison) -> dict[str, Any]:
    judged = verdict(comparison)
    return {
        "verdict": {"tone": judged.tone, "headline": judged.headline, "advice": list(judged.advice)},
        **runs_json(comparison),
        "best": "before" if comparison.best is comparison.before else "after",
        "point": None if comparison.point is None else comparison.point.as_json(),
        "events": None if comparison.events is None else comparison.events.as_json(),
        "base_position": _station_json(comparison),
        "rover_height_m": comparison.rover_height_m,
        "baseline_m": comparison.baseline_m,
        "heights": "ellipsoidal",
        "rtklib": comparison.build,
        "rover": file_json(comparison.rover, comparison.cleaned_rover),
        "base": file_json(comparison.base, comparison.cleaned_base),
        "warnings": list(comparison.warnings),
    }


def _station_json(comparison: RtkComparison) -> dict[str, Any] | None:
    station = comparison.station
    if station is None:
        return None
    longitude, latitude, height_m = map(float, to_geographic(station.marker_m))
    return {
        "ecef_m": list(station.marker_m),
        "latitude": latitude,
        "longitude": longitude,
        "height": height_m,
        "source": station.source,
        "datum": station.datum or None,
        "antenna_height_m": station.height_m,
        "antenna_ecef_m": list(station.antenna_m),
    }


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
