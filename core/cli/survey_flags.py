"""The flags that all commands with RTKLIB share. A function that adds a group returns it, for a command's own flags."""

from __future__ import annotations

import re
from argparse import ArgumentParser, Namespace
from typing import Any

from ..geodesy.ellipsoid import to_geographic
from ..rtklib import DIRECTIONS
from ..setup.base_check import BaseStation
from .flags import UsageError, add_path, add_switch, finite_number, path_name

# A word of a position: a hemisphere, or numbers with the marks of degrees, minutes and seconds.
_COORDINATE = re.compile(r"[NSEWm,;]+|[NSEW( ]*[-+\N{MINUS SIGN}]?[.,]?\d(?:[^\w/\\]|[\dNSEWdemsº])*")


def add_base_files(command: ArgumentParser, required: bool = True) -> None:
    command.add_argument(
        "--base",
        required=required,
        action="append",
        nargs="+",
        type=path_name,
        metavar="BASE",
        help="the base's observation file or raw log; several of one station are joined",
    )


def add_folder(command: ArgumentParser, default: str, content: str) -> None:
    meaning = f"the folder for {content} (default: %(default)s)"
    command.add_argument("-o", "--output", type=path_name, default=default, metavar="DIR", help=meaning)


def add_base(command: ArgumentParser) -> Any:
    # So that -33,5 and -33°30' pass as values, as -33.5 does.
    command._negative_number_matcher = re.compile(r"-[.,]?\d")
    group = command.add_argument_group("the base and the heights")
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
    add_switch(group, "--base-elevation", "the base position's height is an elevation in metres, above the geoid")
    add_number(group, "--base-height", "M", "the base position is the marker's, with the antenna this far above")
    add_path(group, "--antex", "FILE", "calibrations of the antennas, as ANTEX (such as igs20.atx) or NGS")
    for receiver in ("base", "rover"):
        meaning = f'the {receiver}\'s antenna and radome, such as "TRM57971.00 NONE" (default: from its header)'
        group.add_argument(f"--{receiver}-antenna", metavar="NAME", help=meaning)
    return group


def add_output_system(command: ArgumentParser) -> None:
    group = command.add_argument_group("coordinates of the results")
    group.add_argument(
        "--crs",
        metavar="CRS",
        help="add easting and northing in this system, such as EPSG:32632; one like EPSG:32632+5773 adds the elevation",
    )
    add_path(group, "--geoid", "FILE", "add the elevation above this geoid grid (.gtx or .tif)")


def add_settings(command: ArgumentParser) -> Any:
    group = command.add_argument_group("RTKLIB")
    group.add_argument("--direction", choices=DIRECTIONS, help="in which the epochs are solved (default: combined)")
    add_number(group, "--elevation-mask", "DEGREES", "leave out lower satellites (default: 15)")
    add_number(group, "--snr-mask", "DB_HZ", "leave out weaker signals; 0 for no mask (the default)")
    add_path(group, "--config", "FILE", "your own RTKLIB configuration, which the flags override")
    add_path(group, "--rnx2rtkp", "PROGRAM", "RTKLIB's program (default: the one on PATH)")
    return group


def add_number(group: Any, flag: str, metavar: str, meaning: str) -> None:
    group.add_argument(flag, type=_decimal_number, metavar=metavar, help=meaning)


def _decimal_number(text: str) -> float:
    """None of these numbers reaches a thousand, so a comma is a decimal one."""
    return finite_number(text.replace(",", ".") if re.fullmatch(r"[-+]?\d*,\d+", text) else text)


def check_survey(arguments: Namespace, inputs: list[str], metavar: str) -> None:
    """Gives back to `inputs` the one that followed --base or --base-position, and was taken for a value of theirs."""
    words = arguments.base_position or []
    while len(words) > 1 and not _COORDINATE.fullmatch(words[-1]):
        inputs.append(words.pop())
    if not inputs and arguments.base and len(arguments.base[-1]) > 1:
        inputs.append(arguments.base[-1].pop())
    if not inputs:
        raise UsageError(f"the following arguments are required: {metavar}")
    arguments.base = [path for paths in arguments.base or () for path in paths]
    if words and len(re.findall(r"\d+(?:\.\d+)?", " ".join(words))) < 3:
        raise UsageError("--base-position needs three numbers: X Y Z, or latitude, longitude and height")


def survey_keywords(arguments: Namespace) -> dict[str, Any]:
    """For the job's function, from `add_base`, `add_output_system` and `add_settings`."""
    return {
        "base_position": " ".join(arguments.base_position) if arguments.base_position else None,
        "base_crs": arguments.base_crs,
        "base_elevation": bool(arguments.base_elevation),
        "base_height_m": arguments.base_height,
        "antex": arguments.antex,
        "base_antenna": arguments.base_antenna,
        "rover_antenna": arguments.rover_antenna,
        "crs": arguments.crs,
        "geoid": arguments.geoid,
        "direction": arguments.direction,
        "elevation_mask_deg": arguments.elevation_mask,
        "snr_mask_dbhz": arguments.snr_mask,
        "config": arguments.config,
        "program": arguments.rnx2rtkp,
    }


def station_json(station: BaseStation | None) -> dict[str, Any] | None:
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
