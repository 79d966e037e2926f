"""Camera positions, the static point and a run's positions as rows: for CSV, GeoJSON and QGIS layers alike."""

from __future__ import annotations

import json
import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..errors import PathLike
from ..files.output import whole_file
from ..geodesy.ellipsoid import to_geographic
from ..rtklib.solution import NO_POSITION
from ..table.writing import iso_times, write_rows
from ..timescales import to_times
from .cameras import CameraPositions
from .check import FixCheck, statuses
from .point import StaticPoint
from .positions import Positions

# A tenth of a millimetre, as RTKLIB writes them.
DEGREE_DECIMALS, METRE_DECIMALS = 9, 4
SIGMAS = ("sigma_east", "sigma_north", "sigma_up")


@dataclass(frozen=True, eq=False)
class PointTable:
    """Columns of plain Python values, None where unknown. Among them are latitude, longitude and height."""

    columns: Mapping[str, list[Any]]

    def __len__(self) -> int:
        return len(self.columns["height"])

    def rows(self) -> Iterator[dict[str, Any]]:
        return (dict(zip(self.columns, values)) for values in zip(*self.columns.values()))


def events_table(cameras: CameraPositions) -> PointTable:
    timed = np.isfinite(cameras.gps_seconds)
    times = iso_times(to_times(np.nan_to_num(cameras.gps_seconds)))
    confirmed = cameras.check.confirmed if cameras.check else np.zeros(len(cameras), bool)
    columns = {
        "event": cameras.marks.numbers.tolist(),
        "time": [time if known else None for time, known in zip(times, timed)],
        **_place(cameras.ecef_m),
        "quality": [None if quality == NO_POSITION else quality for quality in cameras.quality.tolist()],
        **_sigmas(cameras.sigma_m),
        "confirmed": confirmed.tolist(),
        "status": statuses(cameras.quality, cameras.check).tolist(),
    }
    return PointTable({**columns, "photo": list(cameras.marks.photos)} if cameras.marks.photos else columns)


def positions_table(positions: Positions, check: FixCheck | None) -> PointTable:
    columns = {
        "time": iso_times(to_times(positions.gps_seconds)),
        **_place(positions.ecef_m),
        "quality": positions.quality.tolist(),
        **_sigmas(positions.sigma_m),
        "status": statuses(positions.quality, check).tolist(),
        "agreement": _rounded(check.agreement if check else np.full(len(positions.quality), np.nan), 2),
        "satellites": positions.satellites.tolist(),
        "ratio": _rounded(positions.ratio, 1),
    }
    return PointTable(columns)


def point_table(point: StaticPoint) -> PointTable:
    values = point.as_json()
    values.update(zip(("ecef_x", "ecef_y", "ecef_z"), values.pop("ecef_m")))
    return PointTable({name: [value] for name, value in values.items()})


def write_events_csv(cameras: CameraPositions, path: PathLike, inputs: Iterable[PathLike | None] = ()) -> None:
    columns = events_table(cameras).columns
    write_rows(list(columns), zip(*columns.values()), path, inputs=inputs)


def write_events_geojson(cameras: CameraPositions, path: PathLike, inputs: Iterable[PathLike | None] = ()) -> None:
    _write_geojson(events_table(cameras), path, inputs)


def write_point_geojson(point: StaticPoint, path: PathLike, inputs: Iterable[PathLike | None] = ()) -> None:
    _write_geojson(point_table(point), path, inputs)


def write_positions_geojson(
    positions: Positions, check: FixCheck | None, path: PathLike, inputs: Iterable[PathLike | None] = ()
) -> None:
    _write_geojson(positions_table(positions, check), path, inputs)


def _write_geojson(table: PointTable, path: PathLike, inputs: Iterable[PathLike | None]) -> None:
    with whole_file(path, inputs) as stream:
        stream.write(b'{"type": "FeatureCollection", "features": [')
        for number, row in enumerate(table.rows()):
            point = {"type": "Point", "coordinates": [row["longitude"], row["latitude"], row["height"]]}
            feature = {"type": "Feature", "geometry": None if row["height"] is None else point, "properties": row}
            stream.write((b",\n" if number else b"\n") + json.dumps(feature).encode())
        stream.write(b"\n]}\n")


def _place(ecef_m: np.ndarray) -> dict[str, list[Any]]:
    longitude, latitude, height_m = to_geographic(ecef_m)
    return {
        "latitude": _rounded(latitude, DEGREE_DECIMALS),
        "longitude": _rounded(longitude, DEGREE_DECIMALS),
        "height": _rounded(height_m, METRE_DECIMALS),
    }


def _sigmas(sigma_m: np.ndarray) -> dict[str, list[Any]]:
    return {name: _rounded(axis_m, METRE_DECIMALS) for name, axis_m in zip(SIGMAS, sigma_m.T)}


def _rounded(values: np.ndarray, decimals: int) -> list[Any]:
    return [value if math.isfinite(value) else None for value in np.round(values, decimals).tolist()]
