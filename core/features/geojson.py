"""The slips table as GeoJSON points."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np

from ..errors import PathLike
from ..slips import COLUMNS, Slip, Slips
from ..table.geojson import write_points
from ..table.sheets import END_SUBSECOND, SUBSECOND

DEGREE_DECIMALS = 8  # a millimetre, the best that a route can offer


def write_geojson(
    parts: Iterable[tuple[Slips, np.ndarray, np.ndarray]], path: PathLike, *, inputs: Iterable[PathLike | None] = ()
) -> None:
    """Write tables, each with its rows' longitudes and latitudes, holding one at a time in memory."""
    points = (
        ((round(lon, DEGREE_DECIMALS), round(lat, DEGREE_DECIMALS)), _properties(slip))
        for slips, lon_deg, lat_deg in parts
        for slip, lon, lat in zip(slips, lon_deg.tolist(), lat_deg.tolist())
    )
    write_points(points, path, inputs=inputs)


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
