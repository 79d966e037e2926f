"""The slips table as GeoJSON points."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from ..arguments import expect, protected_paths
from ..errors import PathLike, SlipScanError
from ..messages import Message
from ..slips import COLUMNS, Slip, Slips
from ..table.geojson import Point, write_points
from ..table.sheets import END_SUBSECOND, SUBSECOND
from .lines import equal_columns

DEGREE_DECIMALS = 8  # a millimetre, the best that a route can offer


def write_geojson(
    parts: Iterable[tuple[Slips, np.ndarray, np.ndarray]], path: PathLike, *, inputs: Iterable[PathLike | None] = ()
) -> None:
    """Write tables, each with its rows' longitudes and latitudes, holding one at a time in memory."""
    expect(Iterable, parts=parts)
    write_points((point for part in parts for point in _points(part)), path, inputs=protected_paths(inputs))


def _points(part: tuple[Slips, np.ndarray, np.ndarray]) -> Iterator[Point]:
    if not isinstance(part, (tuple, list)) or len(part) != 3 or not isinstance(part[0], Slips):
        raise SlipScanError(Message("each part must be a slips table, its longitudes and its latitudes"))
    slips, *places = part
    lon_deg, lat_deg, _ = equal_columns(*places, np.zeros(len(slips))).tolist()
    for slip, lon, lat in zip(slips, lon_deg, lat_deg):
        yield (round(lon, DEGREE_DECIMALS), round(lat, DEGREE_DECIMALS)), _properties(slip)


def _properties(slip: Slip) -> dict[str, Any]:
    properties = {name: getattr(slip, name) for name in COLUMNS}
    properties["time"] = slip.time.isoformat()
    if slip.time.microsecond:  # QGIS 3.22 reads a date-time in whole seconds
        properties[SUBSECOND] = slip.time.microsecond / 1e6
    if slip.end:
        properties["end"] = slip.end.isoformat()
        if slip.end.microsecond:
            properties[END_SUBSECOND] = slip.end.microsecond / 1e6
    return properties
