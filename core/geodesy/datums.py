"""The datum policy.

Results are in the frame of the base. A frame that is geocentric to a metre or two is used as it is, since any change
costs accuracy. Any other datum is left for WGS 84, and results return to it by the same shift, whose error cancels.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..messages import Message
from .ellipsoid import SEMI_MAJOR_AXIS_M, to_ecef
from .proj import Definition, Operation, Pipeline, Proj, how_to_get

# GRS 80, WGS 84 and PZ-90 differ by a metre at most; the ellipsoids of older datums by more.
SAME_ELLIPSOID_M = 1.5
# NAD83 lies up to 2.2 m from the Earth's centre, and its Pacific frames a little more.
GEOCENTRIC_M = 4.0
# Where no area of use holds a place, one that ends this near will do: they are drawn tightly around coasts.
AREA_MARGIN_DEG = 0.5


@dataclass(frozen=True)
class Shift:
    """A change of datum at one place, on longitude and latitude in degrees. Heights pass unchanged."""

    operation: Operation | None  # None if no operation can be used there
    pipeline: Pipeline
    better: Operation | None  # a more accurate one, whose grid is missing

    @property
    def accuracy_m(self) -> float:
        """NaN if PROJ does not say."""
        return self.operation.accuracy_m if self.operation and self.operation.accuracy_m >= 0 else math.nan

    @property
    def accuracy(self) -> Message:
        if math.isnan(self.accuracy_m):
            return Message("an accuracy that PROJ does not state")
        return Message("about {metres:g} m", metres=round(self.accuracy_m, 3))

    @property
    def missing_grid(self) -> Message | None:
        if self.better is None:
            return None
        grid = self.better.missing_grids[0]
        remedy = how_to_get(grid, self.pipeline.proj)
        return Message("the grid {grid} is not installed. {remedy}", grid=grid.name, remedy=remedy)

    @property
    def grid_warnings(self) -> list[str]:
        return [Message("a better change of datum exists, but {cause}", cause=self.missing_grid)] if self.better else []

    def undone(self, degrees: np.ndarray) -> np.ndarray:
        """The place that the shift takes to `degrees`. PROJ's own inverse misses it by millimetres."""
        guess = self.pipeline.inverse(degrees)
        return np.asarray(2 * guess - self.pipeline.inverse(self.pipeline(guess)))


@dataclass(frozen=True, eq=False)
class Datum:
    name: str
    definition: Definition  # of its latitudes and longitudes in degrees
    proj: Proj

    @classmethod
    def wgs84(cls, proj: Proj) -> Datum:
        return cls("WGS 84", proj.define("EPSG:4326") or {}, proj)

    def is_same(self, other: Datum) -> bool:
        return self._identity == other._identity

    @cached_property
    def is_geocentric(self) -> bool:
        """An ellipsoid like that of GNSS does not settle it: the Greek datum is on GRS 80, and 300 m off."""
        ellipsoid = self._frame["ellipsoid"]
        axis_m = ellipsoid.get("semi_major_axis")
        if not isinstance(axis_m, (int, float)) or abs(axis_m - SEMI_MAJOR_AXIS_M) > SAME_ELLIPSOID_M:
            return False
        for operation in self.from_wgs84:
            if not operation.missing_grids:
                place = np.array([*operation.area.centre, 0.0])
                moved = Pipeline.of(self.proj, operation.pipeline)(place)
                if np.isfinite(moved).all():
                    return bool(np.linalg.norm(to_ecef(*moved) - to_ecef(*place)) < GEOCENTRIC_M)
        # Modern frames such as CGCS2000 have no operation, because they need none.
        return not self._frame.get("prime_meridian", {}).get("longitude")

    @cached_property
    def from_wgs84(self) -> list[Operation]:
        return self.operations_from(Datum.wgs84(self.proj))

    def operations_from(self, source: Datum) -> list[Operation]:
        """Without the "ballpark" ones, which take one datum for another."""
        if self.is_same(source):
            return []
        found = self.proj.operations(source.definition, self.definition)
        return [one for one in found if "ballpark" not in one.name.lower() and (one.pipeline or one.missing_grids)]

    @property
    def _frame(self) -> Any:
        plain = self.definition.get("source_crs", self.definition)
        return plain.get("datum") or plain["datum_ensemble"]

    @property
    def _identity(self) -> tuple[Any, ...]:
        own_way = self.definition.get("transformation", {}).get("parameters", [])
        name = self._frame["name"].removesuffix(" ensemble")
        # Datums without a name differ in their ellipsoid, their meridian or their way to WGS 84.
        unnamed = self._frame if name.lower().startswith("unknown") else None
        return name, unnamed, [parameter["value"] for parameter in own_way]


def shift_at(operations: list[Operation], place: np.ndarray, proj: Proj) -> Shift:
    """The most accurate operation that works at a longitude, latitude and height, as PROJ's own programs choose."""
    near = [one for one in operations if one.area.holds(*place[:2])]
    near = near or [one for one in operations if one.area.holds(place[0], place[1], AREA_MARGIN_DEG)]
    lacking: list[Operation] = []
    for operation in sorted(near, key=_rank):
        if operation.missing_grids:
            lacking.append(operation)
            continue
        pipeline = Pipeline.of(proj, operation.pipeline)
        if np.isfinite(pipeline(place)).all():
            return Shift(operation, pipeline, _obtainable([one for one in lacking if _rank(one) < _rank(operation)]))
    return Shift(None, Pipeline(proj), _obtainable(lacking))


def _rank(operation: Operation) -> tuple[bool, float]:
    # The box around an offshore area takes in much land.
    is_offshore = "- offshore" in operation.area_name and "onshore" not in operation.area_name
    return is_offshore, operation.accuracy_m if operation.accuracy_m >= 0 else math.inf


def _obtainable(lacking: list[Operation]) -> Operation | None:
    return min(lacking, key=lambda one: not all(grid.url for grid in one.missing_grids), default=None)
