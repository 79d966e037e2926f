"""The little that SlipScan asks of PROJ. pyproj answers unless a front brings its own way to PROJ, as QGIS does."""

from __future__ import annotations

import json
import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from ..errors import SlipScanError
from ..messages import Message

Definition = dict[str, Any]  # a reference system in PROJJSON


@dataclass(frozen=True)
class Area:
    """In degrees. Across the 180th meridian, west is the greater."""

    west: float = -180.0
    south: float = -90.0
    east: float = 180.0
    north: float = 90.0

    @property
    def width(self) -> float:
        return self.east - self.west + (360 if self.east < self.west else 0)

    @property
    def centre(self) -> tuple[float, float]:
        return (self.west + self.width / 2 + 180) % 360 - 180, (self.south + self.north) / 2

    def holds(self, longitude: float, latitude: float, margin: float = 0.0) -> bool:
        within_width = (longitude - self.west + margin) % 360 <= self.width + 2 * margin
        return bool(within_width and self.south - margin <= latitude <= self.north + margin)


@dataclass(frozen=True)
class Grid:
    name: str  # of its file
    url: str  # empty where PROJ may not hand it out
    is_installed: bool


@dataclass(frozen=True)
class Operation:
    """One way from a reference system to another, with east before north at both ends."""

    name: str
    pipeline: str  # a PROJ string; of no use while a grid is missing
    accuracy_m: float  # negative if PROJ does not say
    area: Area
    area_name: str = ""
    grids: tuple[Grid, ...] = ()

    @property
    def missing_grids(self) -> list[Grid]:
        return [grid for grid in self.grids if not grid.is_installed]


class Proj(Protocol):
    def define(self, name: str) -> Definition | None:
        """From a code, WKT or a PROJ string. None if it is unknown."""

    def wkt(self, system: Definition) -> str: ...

    def proj_string(self, system: Definition) -> str: ...

    def operations(self, source: Definition, target: Definition) -> list[Operation]:
        """Between horizontal systems, in PROJ's order, with those whose grids are missing."""

    def run(self, pipeline: str, points: np.ndarray) -> np.ndarray:
        """Rows of x, y, z and the year. A row that fails comes back not finite."""

    def data_folders(self) -> list[str]:
        """Where PROJ looks for its database and grids, starting with the one for the user's own grids."""


class Pyproj:
    @contextmanager
    def _library(self) -> Iterator[Any]:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of missing grids, which our own messages name
            try:
                import pyproj
            except ImportError as error:
                cause = Message("reference systems and geoids need the Python package pyproj: install it")
                raise SlipScanError(cause) from error
            yield pyproj

    def define(self, name: str) -> Definition | None:
        with self._library() as pyproj:
            try:
                return dict(pyproj.CRS.from_user_input(name).to_json_dict())
            except (pyproj.exceptions.ProjError, ValueError):
                return None

    def wkt(self, system: Definition) -> str:
        with self._library() as pyproj:
            return str(pyproj.CRS.from_json_dict(system).to_wkt())

    def proj_string(self, system: Definition) -> str:
        with self._library() as pyproj:
            try:
                return str(pyproj.CRS.from_json_dict(system).to_proj4() or "")
            except pyproj.exceptions.ProjError:
                return ""

    def operations(self, source: Definition, target: Definition) -> list[Operation]:
        with self._library() as pyproj:
            try:
                group = pyproj.transformer.TransformerGroup(json.dumps(source), json.dumps(target), always_xy=True)
            except (pyproj.exceptions.ProjError, IndexError):  # the second for a method that PROJ cannot run
                return []
            usable = [_operation(one, one.description, one.to_proj4(), []) for one in group.transformers]
            return usable + [_operation(one, one.name, "", one.grids) for one in group.unavailable_operations]

    def run(self, pipeline: str, points: np.ndarray) -> np.ndarray:
        with self._library() as pyproj:
            try:
                # As lists, because pyproj takes an array of one point for a scalar.
                return np.array(pyproj.Transformer.from_pipeline(pipeline).transform(*points.T.tolist())).T
            except pyproj.exceptions.ProjError:
                return np.full(points.shape, np.nan)

    def data_folders(self) -> list[str]:
        with self._library() as pyproj:
            return [pyproj.datadir.get_user_data_dir(), *pyproj.datadir.get_data_dir().split(os.pathsep)]


def _operation(found: Any, name: str, pipeline: str | None, grids: list[Any]) -> Operation:
    area = found.area_of_use
    return Operation(
        name,
        pipeline or "",
        found.accuracy,
        Area(*area.bounds) if area else Area(),
        (area.name or "") if area else "",
        tuple(Grid(grid.short_name, grid.url, grid.available) for grid in grids),
    )


_proj: ContextVar[Proj] = ContextVar("proj", default=Pyproj())  # noqa: B039


@contextmanager
def using_proj(proj: Proj) -> Iterator[None]:
    """A front runs its job in this block. What is made in it keeps to `proj` afterwards."""
    token = _proj.set(proj)
    try:
        yield
    finally:
        _proj.reset(token)


def current_proj() -> Proj:
    return _proj.get()


@dataclass(frozen=True)
class Pipeline:
    proj: Proj
    steps: tuple[str, ...] = ()

    @classmethod
    def of(cls, proj: Proj, text: str) -> Pipeline:
        steps = (step.strip() for step in text.removeprefix("+proj=pipeline").split(" +step "))
        return cls(proj, tuple(step for step in steps if step not in ("", "+proj=noop")))

    @property
    def inverse(self) -> Pipeline:
        turned = (step.removeprefix("+inv ") if step.startswith("+inv ") else f"+inv {step}" for step in self.steps)
        return Pipeline(self.proj, tuple(turned)[::-1])

    @property
    def needs_date(self) -> bool:
        """Between frames that drift apart."""
        return any("+t_epoch=" in step for step in self.steps)

    def __call__(self, points: Any, year: float = np.inf) -> np.ndarray:
        """x, y and z on the last axis; NaN where it fails. An infinite year is PROJ's way to give none."""
        rows = np.array(points, float).reshape(-1, 3)
        known = np.isfinite(rows).all(axis=1)
        if self.steps and known.any():
            dated = np.column_stack([rows[known], np.full(int(known.sum()), year)])
            rows[known] = self.proj.run(" +step ".join(["+proj=pipeline", *self.steps]), dated)[:, :3]
        rows[~np.isfinite(rows).all(axis=1)] = np.nan
        return rows.reshape(np.shape(points))


def how_to_get(grid: Grid, proj: Proj) -> Message:
    folder = proj.data_folders()[0]
    if grid.url:
        return Message("Download {url} into the folder {folder}", url=grid.url, folder=folder)
    return Message("Get it from the agency that publishes it, and put it into the folder {folder}", folder=folder)
