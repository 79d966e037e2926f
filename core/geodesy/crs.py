"""A reference system taken apart: its datum, its map projection and its kind of height."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ..errors import SlipScanError
from ..messages import Message
from .datums import Datum
from .proj import Area, Definition, Pipeline, Proj, current_proj
from .registry import horizontal_code

_DEGREE_AXES = {
    "subtype": "ellipsoidal",
    "axis": [
        {"name": "Geodetic latitude", "abbreviation": "Lat", "direction": "north", "unit": "degree"},
        {"name": "Geodetic longitude", "abbreviation": "Lon", "direction": "east", "unit": "degree"},
    ],
}


@dataclass(frozen=True)
class Unit:
    name: str
    size: float  # in metres, or for an angle in radians


METRE = Unit("metre", 1.0)


@dataclass(frozen=True)
class Vertical:
    """Heights above a geoid."""

    name: str
    datum: str
    unit: Unit  # negative for depths
    grid: str  # if the definition itself names one


@dataclass(frozen=True, eq=False)
class Crs:
    name: str
    code: str  # such as EPSG:25832, of the horizontal part; empty if it has none
    horizontal: Definition
    datum: Datum
    vertical: Vertical | None
    area: Area
    proj: Proj

    @property
    def is_geographic(self) -> bool:
        return bool(self._axes["subtype"] == "ellipsoidal")

    @property
    def is_ecef(self) -> bool:
        return bool(self._axes["axis"][0]["direction"] == "geocentricX")

    @property
    def unit(self) -> Unit:
        return _unit(self._axes["axis"][0])

    @property
    def keeps_north_first(self) -> bool:
        """PROJ puts east before north for us, but leaves axes that point south or west in their own order."""
        directions = [axis["direction"] for axis in self._axes["axis"][:2]]
        return directions in (["south", "west"], ["north", "west"], ["south", "east"])

    @cached_property
    def projection(self) -> Pipeline:
        """From longitude and latitude in its own datum, in degrees."""
        found = self.proj.operations(_unbound(self.datum.definition), _unbound(self.horizontal))
        if not found or not found[0].pipeline:
            cause = Message("PROJ cannot compute the map projection of {name}: choose another system", name=self.name)
            raise SlipScanError(cause)
        return Pipeline.of(self.proj, found[0].pipeline)

    @property
    def _axes(self) -> Any:
        return _unbound(self.horizontal)["coordinate_system"]


def read_crs(name: object) -> Crs | None:
    """From a code, WKT or a PROJ string. None if it has no latitude and longitude, like a site grid."""
    proj, name = current_proj(), f"EPSG:{name}" if isinstance(name, int) else name
    whole = proj.define(name.strip()) if isinstance(name, str) and name.strip() and name.isprintable() else None
    if whole is None and isinstance(name, str) and "[" in name:
        whole = proj.define(" ".join(name.split()))  # WKT on several lines
    if whole is None:
        cause = Message(
            "unknown reference system {name!r}: PROJ does not know it. Give a code such as EPSG:32632", name=name
        )
        raise SlipScanError(cause)
    horizontal, *others = whole.get("components", [whole])
    plain = _unbound(horizontal)
    geodetic = plain
    while "base_crs" in geodetic:
        geodetic = geodetic["base_crs"]
    frame = geodetic.get("datum") or geodetic.get("datum_ensemble") or {}
    if "ellipsoid" not in frame:
        return None
    geographic = _in_degrees(geodetic)
    if horizontal is not plain:
        geographic = {**horizontal, "source_crs": geographic}
    code = _code(horizontal) or (horizontal_code(proj, _code(whole)) if others and _code(whole) else "")
    verticals = [_vertical(part) for part in others if _unbound(part)["type"] == "VerticalCRS"]
    title = str(name).strip() if _unbound(whole)["name"] == "unknown" else _unbound(whole)["name"]
    datum_name = geodetic["name"] if geodetic["name"] != "unknown" else frame["name"]
    return Crs(
        name=title,
        code=code,
        horizontal=horizontal,
        datum=Datum(title if datum_name.lower().startswith("unknown") else datum_name, geographic, proj),
        vertical=verticals[0] if verticals else None,
        area=_area(plain) or _area(whole) or Area(),
        proj=proj,
    )


def _unbound(system: Definition) -> Definition:
    """A bound system is one that brings its own way to WGS 84."""
    return system["source_crs"] if system.get("type") == "BoundCRS" else system


def _in_degrees(geodetic: Definition) -> Definition:
    """Latitude and longitude in the same datum. The code stays if it still fits, as PROJ finds more by it."""
    axes = geodetic.get("coordinate_system", {}).get("axis", [])
    fits = [(axis["direction"], axis["unit"]) for axis in axes] == [("north", "degree"), ("east", "degree")]
    kept = ("name", "datum", "datum_ensemble", *(["id"] if fits else []))
    parts = {key: geodetic[key] for key in kept if key in geodetic}
    return {"type": "GeographicCRS", **parts, "coordinate_system": _DEGREE_AXES}


def _vertical(part: Definition) -> Vertical:
    plain = _unbound(part)
    axis = plain["coordinate_system"]["axis"][0]
    unit = _unit(axis)
    files = [one["value"] for one in part.get("transformation", {}).get("parameters", [])]
    return Vertical(
        plain["name"],
        (plain.get("datum") or plain["datum_ensemble"])["name"],
        Unit(unit.name, -unit.size) if axis["direction"] == "down" else unit,
        next((value for value in files if isinstance(value, str)), ""),
    )


def _unit(axis: Any) -> Unit:
    unit = axis["unit"]
    if isinstance(unit, str):
        return Unit(unit, math.radians(1)) if unit == "degree" else METRE
    return Unit(unit["name"], unit["conversion_factor"])


def _code(system: Definition) -> str:
    return f"{system['id']['authority']}:{system['id']['code']}" if "id" in system else ""


def _area(system: Definition) -> Area | None:
    box = system.get("bbox")
    sides = ("west_longitude", "south_latitude", "east_longitude", "north_latitude")
    return Area(*(box[side] for side in sides)) if box else None
