"""Points as GeoJSON (RFC 7946)."""

from __future__ import annotations

import json
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Optional

from ..errors import PathLike
from ..files.output import whole_file

# WGS 84 longitude, latitude and perhaps height, and the properties.
Point = tuple[Sequence[Optional[float]], Mapping[str, Any]]


def write_points(points: Iterable[Point], path: PathLike, *, inputs: Iterable[PathLike | None] = ()) -> None:
    """Holds one point at a time in memory. A point with an unknown coordinate, None or NaN, has no geometry."""
    with whole_file(path, inputs) as stream:
        stream.write(b'{"type": "FeatureCollection", "features": [')
        for number, point in enumerate(points):
            stream.write((b",\n" if number else b"\n") + json.dumps(_feature(*point), allow_nan=False).encode())
        stream.write(b"\n]}\n")


def _feature(coordinates: Sequence[float | None], properties: Mapping[str, Any]) -> dict[str, Any]:
    known = [_known(coordinate) for coordinate in coordinates]
    return {
        "type": "Feature",
        "geometry": None if None in known else {"type": "Point", "coordinates": known},
        "properties": {name: _known(value) for name, value in properties.items()},
    }


def _known(value: Any) -> Any:
    """JSON has no NaN and no infinity."""
    return None if isinstance(value, float) and not math.isfinite(value) else value
