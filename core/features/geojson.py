"""The slips table as GeoJSON points (RFC 7946)."""

from __future__ import annotations

import json
import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from ..errors import PathLike
from ..files.output import whole_file
from ..slips import COLUMNS, Slip, Slips
from ..table.sheets import END_SUBSECOND, SUBSECOND

DEGREE_DECIMALS = 8  # a millimetre, the best that a route can offer


def write_geojson(
    parts: Iterable[tuple[Slips, np.ndarray, np.ndarray]], path: PathLike, *, inputs: Iterable[PathLike | None] = ()
) -> None:
    """Write tables, each with its rows' longitudes and latitudes, holding one at a time in memory."""
    with whole_file(path, inputs) as stream:
        stream.write(b'{"type": "FeatureCollection", "features": [')
        separator = b"\n"
        for slips, lon_deg, lat_deg in parts:
            for slip, lon, lat in zip(slips, lon_deg.tolist(), lat_deg.tolist()):
                stream.write(separator + json.dumps(_feature(slip, lon, lat)).encode())
                separator = b",\n"
        stream.write(b"\n]}\n")


def _feature(slip: Slip, lon: float, lat: float) -> dict[str, Any]:
    properties = {name: _json_value(getattr(slip, name)) for name in COLUMNS}
    properties["time"] = slip.time.isoformat()
    if slip.time.microsecond:  # QGIS 3.22 reads a date-time in whole seconds
        properties[SUBSECOND] = slip.time.microsecond / 1e6
    if slip.end:
        properties["end"] = slip.end.isoformat()
        if slip.end.microsecond:
            properties[END_SUBSECOND] = slip.end.microsecond / 1e6
    point = {"type": "Point", "coordinates": [round(lon, DEGREE_DECIMALS), round(lat, DEGREE_DECIMALS)]}
    return {"type": "Feature", "geometry": point if math.isfinite(lon + lat) else None, "properties": properties}


def _json_value(value: Any) -> Any:
    return None if isinstance(value, float) and not math.isfinite(value) else value
