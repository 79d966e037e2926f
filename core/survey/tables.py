"""Camera positions, the static point and a run's positions as rows: for CSV, GeoJSON and QGIS layers alike."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..errors import PathLike
from ..geodesy.ellipsoid import to_geographic
from ..geodesy.output import BASE_FRAME, DEGREE_DECIMALS, METRE_DECIMALS, OutputSystem
from ..rtklib.solution import NO_POSITION
from ..table.geojson import write_points
from ..table.writing import iso_times, write_rows
from ..timescales import to_times
from .cameras import CameraPositions
from .check import FixCheck, statuses
from .point import StaticPoint
from .positions import Positions

SIGMAS = ("sigma_east", "sigma_north", "sigma_up")


@dataclass(frozen=True, eq=False)
class PointTable:
    """Columns of plain Python values, None where unknown. Among them are latitude, longitude and height."""

    columns: Mapping[str, list[Any]]
    ecef_m: np.ndarray = field(default_factory=lambda: np.empty((0, 3)))
    output: OutputSystem = BASE_FRAME

    @classmethod
    def of(cls, columns: Mapping[str, list[Any]], ecef_m: np.ndarray, output: OutputSystem) -> PointTable:
        """With the output system's columns at the end."""
        more = {name: rounded(values, DEGREE_DECIMALS) for name, values in output.columns(ecef_m).items()}
        return cls({**columns, **more}, ecef_m, output)

    def __len__(self) -> int:
        return len(self.columns["height"])

    def rows(self) -> Iterator[dict[str, Any]]:
        return (dict(zip(self.columns, values)) for values in zip(*self.columns.values()))

    @property
    def xyz(self) -> np.ndarray:
        """(n, 3): the geometry of a layer in `output.crs`; NaN where unknown."""
        return self.output.xyz(self.ecef_m)

    def write_csv(self, path: PathLike, inputs: Iterable[PathLike | None] = ()) -> None:
        write_rows(list(self.columns), zip(*self.columns.values()), path, inputs=inputs)

    def write_geojson(self, path: PathLike, inputs: Iterable[PathLike | None] = ()) -> None:
        points = (((row["longitude"], row["latitude"], row["height"]), row) for row in self.rows())
        write_points(points, path, inputs=inputs)


def events_table(cameras: CameraPositions, output: OutputSystem = BASE_FRAME) -> PointTable:
    timed = np.isfinite(cameras.gps_seconds)
    times = iso_times(to_times(np.nan_to_num(cameras.gps_seconds)))
    confirmed = cameras.check.confirmed if cameras.check else np.zeros(len(cameras), bool)
    columns = {
        "event": cameras.marks.numbers.tolist(),
        "time": [time if known else None for time, known in zip(times, timed)],
        **place_columns(cameras.ecef_m),
        "quality": [None if quality == NO_POSITION else quality for quality in cameras.quality.tolist()],
        **sigma_columns(cameras.sigma_m),
        "confirmed": confirmed.tolist(),
        "status": statuses(cameras.quality, cameras.check).tolist(),
    }
    if cameras.marks.photos:
        columns["photo"] = list(cameras.marks.photos)
    return PointTable.of(columns, cameras.ecef_m, output)


def positions_table(
    positions: Positions, check: FixCheck | None, output: OutputSystem = BASE_FRAME, runs: np.ndarray | None = None
) -> PointTable:
    """`runs` has the name of the RTKLIB run that gave each position of a merged solution."""
    columns = {
        "time": iso_times(to_times(positions.gps_seconds)),
        **place_columns(positions.ecef_m),
        "quality": positions.quality.tolist(),
        **sigma_columns(positions.sigma_m),
        "status": statuses(positions.quality, check).tolist(),
        "agreement": rounded(check.agreement if check else np.full(len(positions.quality), np.nan), 2),
        "satellites": positions.satellites.tolist(),
        "ratio": rounded(positions.ratio, 1),
    }
    if runs is not None:
        columns["run"] = runs.tolist()
    return PointTable.of(columns, positions.ecef_m, output)


def point_table(point: StaticPoint, output: OutputSystem = BASE_FRAME) -> PointTable:
    values = point.as_json()
    values.update(zip(("ecef_x", "ecef_y", "ecef_z"), values.pop("ecef_m")))
    return PointTable.of({name: [value] for name, value in values.items()}, np.array([point.ecef_m]), output)


def write_events_csv(cameras: CameraPositions, path: PathLike, inputs: Iterable[PathLike | None] = ()) -> None:
    events_table(cameras).write_csv(path, inputs)


def write_events_geojson(cameras: CameraPositions, path: PathLike, inputs: Iterable[PathLike | None] = ()) -> None:
    events_table(cameras).write_geojson(path, inputs)


def write_point_geojson(point: StaticPoint, path: PathLike, inputs: Iterable[PathLike | None] = ()) -> None:
    point_table(point).write_geojson(path, inputs)


def write_positions_geojson(
    positions: Positions, check: FixCheck | None, path: PathLike, inputs: Iterable[PathLike | None] = ()
) -> None:
    positions_table(positions, check).write_geojson(path, inputs)


def place_columns(ecef_m: np.ndarray) -> dict[str, list[Any]]:
    longitude, latitude, height_m = to_geographic(ecef_m)
    return {
        "latitude": rounded(latitude, DEGREE_DECIMALS),
        "longitude": rounded(longitude, DEGREE_DECIMALS),
        "height": rounded(height_m, METRE_DECIMALS),
    }


def sigma_columns(sigma_m: np.ndarray) -> dict[str, list[Any]]:
    return {name: rounded(axis_m, METRE_DECIMALS) for name, axis_m in zip(SIGMAS, sigma_m.T)}


def rounded(values: np.ndarray, decimals: int) -> list[Any]:
    return [value if math.isfinite(value) else None for value in np.round(values, decimals).tolist()]
