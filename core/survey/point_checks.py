"""How the points of a survey agree with each other, and with known ones."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..errors import PathLike, SlipScanError
from ..geodesy.ellipsoid import local_axes, to_ecef, to_geographic, to_local
from ..geodesy.output import OutputSystem
from ..messages import Message
from ..setup.stated import Offset
from ..table.known_points import KnownPoint
from .point_survey import SurveyedPoint, names_of

# Geocentric coordinates are this far from the Earth's centre, and the third is no height.
EARTH_RADIUS_M, HIGHEST_M = (6.35e6, 6.39e6), 1e4


def height_warnings(points: Sequence[SurveyedPoint]) -> list[str]:
    names = names_of(one for one in points if one.point and not one.antenna_height_m)
    cause = Message(
        "there is no antenna height for {names}, so the coordinates are the antenna's. For those of the marker, give "
        "{@rover_height_m} or {@field_book}",
        names=names,
    )
    return [cause] if names else []


def _key(name: str) -> str:
    """P 1 and p1 are one point, and so are 0042 and a spreadsheet's 42."""
    return "".join(name.casefold().split()).lstrip("0")


def with_repeats(points: Sequence[SurveyedPoint]) -> list[SurveyedPoint]:
    firsts = {_key(one.name): one for one in reversed(points) if one.fixed}
    return [
        one if first is None or first is one else replace(one, repeat_m=_local_m(one.ecef_m, first.ecef_m))
        for one, first in ((one, firsts.get(_key(one.name))) for one in points)
    ]


def _local_m(position_m: Any, origin_m: Any) -> Offset:
    return tuple(to_local(np.subtract(position_m, origin_m), origin_m).tolist())


def check_known(known: Sequence[KnownPoint], output: OutputSystem, path: PathLike) -> None:
    """Refuse, before the long work, coordinates that cannot be compared with ours."""
    if not output.unit and any("latitude" not in one.values and not _is_geocentric(one) for one in known):
        raise SlipScanError(Message("it has map coordinates: give their reference system with {@crs}"), path)


def known_warnings(known: Sequence[KnownPoint], points: Sequence[SurveyedPoint], output: OutputSystem) -> list[str]:
    warnings: list[str] = []
    if {_key(one.name) for one in known}.isdisjoint(_key(one.name) for one in points):
        warnings.append(Message("none of its names is that of a surveyed point, so nothing is compared"))
    if not output.geoid and any("elevation" in one.values and "height" not in one.values for one in known):
        warnings.append(Message("its elevations are not compared, because that needs {@geoid}"))
    return warnings


def with_misses(
    points: Sequence[SurveyedPoint], known: Sequence[KnownPoint], output: OutputSystem
) -> list[SurveyedPoint]:
    by_name = {_key(one.name): one for one in known}
    return [
        replace(one, miss_m=_miss_m(np.array(one.ecef_m), by_name[_key(one.name)], output))
        if one.point and _key(one.name) in by_name
        else one
        for one in points
    ]


def _is_geocentric(known: KnownPoint) -> bool:
    values = [known.values.get(axis, math.nan) for axis in "xyz"]
    return bool(EARTH_RADIUS_M[0] < np.linalg.norm(values) < EARTH_RADIUS_M[1] and abs(values[2]) > HIGHEST_M)


def _miss_m(ecef_m: np.ndarray, known: KnownPoint, output: OutputSystem) -> Offset:
    values, height_m = known.values, float(to_geographic(ecef_m)[2])
    if _is_geocentric(known):
        return _local_m(ecef_m, [values[axis] for axis in "xyz"])
    ours = {name: float(value) for name, value in output.columns(ecef_m).items()}
    if "latitude" in values:
        east_m, north_m, _ = _local_m(ecef_m, to_ecef(values["longitude"], values["latitude"], height_m))
    else:
        theirs = [values.get("easting", values.get("x")), values.get("northing", values.get("y"))]
        east_m, north_m = _map_miss_m(ecef_m, np.array(theirs, float), "x" in values, output)
    elevation = values.get("elevation", values.get("z", math.nan))
    if "height" in values:
        return east_m, north_m, height_m - values["height"]
    if output.geoid:
        return east_m, north_m, (ours["elevation"] - elevation) * output.height_unit.size
    return east_m, north_m, height_m - values.get("z", math.nan)


def _map_miss_m(ecef_m: np.ndarray, theirs: np.ndarray, either_order: bool, output: OutputSystem) -> list[float]:
    """In metres on the ground, whatever the map's unit and the direction of its axes."""
    places_m = ecef_m + np.vstack([np.zeros(3), local_axes(ecef_m)[:2]])
    columns = output.columns(places_m)
    ours, *steps = np.column_stack([columns["easting"], columns["northing"]])
    # Surveyors of some countries call the northing x.
    difference = min(ours - theirs, ours - theirs[:: -1 if either_order else 1], key=np.linalg.norm)
    return list(np.linalg.solve((np.array(steps) - ours).T, difference).tolist())
