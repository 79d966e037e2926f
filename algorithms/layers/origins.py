"""The files that a slips layer came from. They are kept in its properties, so a project or GeoPackage saves them."""

from __future__ import annotations

import datetime as dt
import json
import os
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass

import numpy as np
from qgis.core import QgsMapLayer

from ...core.detection import Detection
from ...core.errors import PathLike

PROPERTY = "slipscan/origins"


@dataclass(frozen=True)
class Origin:
    path: str
    station: str
    start: str  # ISO 8601, in whole seconds
    end: str
    nav: Sequence[str] = ()

    @property
    def day(self) -> str:
        return self.start[:10]

    @classmethod
    def of(cls, detection: Detection, path: PathLike | None = None) -> Origin:
        observations = detection.observations
        nav = detection.orbits.paths if detection.orbits else ()
        start, end = observations.times[[0, -1]]
        return cls.at(path or observations.path or "", observations.station, start, end, nav)

    @classmethod
    def at(cls, path: PathLike, station: str, start: object, end: object, nav: Iterable[PathLike] = ()) -> Origin:
        first, last = (str(np.array(time, "datetime64[ns]").astype("datetime64[s]")) for time in (start, end))
        return cls(os.path.abspath(path), station, first, last, [os.path.abspath(file) for file in nav])


def remember(layer: QgsMapLayer, origins: Iterable[Origin]) -> None:
    layer.setCustomProperty(PROPERTY, json.dumps([asdict(origin) for origin in origins]))


def origins_of(layer: QgsMapLayer | None) -> list[Origin]:
    """Empty for a layer that SlipScan did not make, or whose property was damaged."""
    try:
        return [Origin(**fields) for fields in json.loads(layer.customProperty(PROPERTY, "[]"))] if layer else []
    except (TypeError, ValueError):
        return []


def origin_of_row(origins: Sequence[Origin], station: str | None, time: dt.datetime) -> Origin | None:
    """The file that holds a row. A scan's layer has many."""
    if len(origins) == 1:
        return origins[0]
    second = time.isoformat(timespec="seconds")
    return next((file for file in origins if file.station == station and file.start <= second <= file.end), None)
