"""The reference system in which results are handed on."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..errors import PathLike, SlipScanError
from ..messages import Message
from .coordinates import ReferenceSystem
from .crs import METRE, Crs, Unit, read_crs
from .datums import Datum, Shift, shift_at
from .ellipsoid import from_local, to_degrees
from .geoids import Geoid, find_geoid, place_words
from .proj import Pipeline, current_proj, how_to_get

# A tenth of a millimetre, as RTKLIB writes them.
DEGREE_DECIMALS, METRE_DECIMALS = 9, 4
# A transformation or geoid that is this good does not spoil a fixed position.
SURVEY_GRADE_M = 0.05
# A missing grid that is this good is worth stopping for. Coarser ones gain little over PROJ's fallback.
NEEDED_GRID_M = 1.0
# Grids are often used a little beyond their zone.
ZONE_MARGIN_DEG = 1.0
# Survey grids keep distances within a thousandth or so, and web maps do not.
TRUE_SCALE = 0.01
YEAR_S, GPS_START_YEAR = 365.25 * 86_400, 1980 + 5 / 366


@dataclass(frozen=True, eq=False)
class OutputSystem:
    """The default is the base's own frame, in longitude, latitude and ellipsoidal height."""

    system: Crs | None = None
    shift: Pipeline | None = None  # from the base's frame to the system's datum
    geoid: Geoid | None = None
    frame: str = ""  # of the latitudes, longitudes and ellipsoidal heights; empty if the base came without one
    year: float = math.inf  # of the survey, for frames that drift apart
    warnings: tuple[str, ...] = ()
    has_base: bool = True  # without one, as in PPP, positions are in the frame of the orbits

    @property
    def crs(self) -> str:
        """Of the x and y of `xyz`, for a layer: a code, or else WKT."""
        if self.system is None:
            return "EPSG:4326"
        return self.system.code or self.system.proj.wkt(self.system.horizontal)

    @property
    def epsg_or_proj(self) -> str:
        """The same, for programs that read nothing else. Empty if it has neither form."""
        if self.system is None or self.system.code.startswith("EPSG:"):
            return self.crs
        return self.system.proj.proj_string(self.system.horizontal)

    @property
    def is_geographic(self) -> bool:
        return self.system is None or self.system.is_geographic

    @property
    def unit(self) -> Unit | None:
        """Of easting and northing. None where they would only repeat longitude and latitude."""
        if self.system is None:
            return None
        repeats = self.is_geographic and not self.system.projection.steps and not (self.shift and self.shift.steps)
        return None if repeats else self.system.unit

    @property
    def height_unit(self) -> Unit:
        """Of the z of `xyz`. Only a compound system has another than the metre."""
        return self.system.vertical.unit if self.system and self.system.vertical else METRE

    @property
    def column_names(self) -> list[str]:
        return [*(["easting", "northing"] if self.unit else []), *(["elevation"] if self.geoid else [])]

    @property
    def name(self) -> Message:
        """With the units and the kind of height."""
        if self.geoid is None:
            heights = Message("ellipsoidal heights in metres, with no geoid applied")
        else:
            unit = _unit_words(self.height_unit)
            heights = Message("elevations in {unit} above the geoid {grid}", unit=unit, grid=self.geoid.name)
        if self.system is None:
            datum = (
                Message("{datum}, the base position's datum", datum=self.frame)
                if self.frame
                else Message("the datum of the base position")
            )
            datum = datum if self.has_base else Message("the frame of the orbits, on the day of the survey")
            return Message("{system}; {heights}", system=datum, heights=heights)
        is_coded = self.system.code and not self.system.vertical
        title = Message("{name} ({code})", name=self.system.name, code=self.system.code) if is_coded else None
        unit = _unit_words(self.system.unit)
        return Message("{system}, in {unit}; {heights}", system=title or self.system.name, unit=unit, heights=heights)

    def xyz(self, ecef_m: Any) -> np.ndarray:
        """For layers and exports: easting or longitude, northing or latitude, and elevation or else height."""
        degrees = to_degrees(ecef_m)
        result = degrees.copy()
        if self.system is not None:
            own = degrees if self.shift is None else self.shift(degrees, self.year)
            result[..., :2] = self.system.projection(own)[..., :2]
        if self.geoid is not None:
            result[..., 2] = (degrees[..., 2] - self.geoid.separation_m(degrees)) / self.height_unit.size
        return result

    def columns(self, ecef_m: Any) -> dict[str, np.ndarray]:
        """What a table gains, by `column_names` and rounded. NaN where a position is unknown or outside a grid."""
        if not self.column_names:
            return {}
        x, y, z = np.moveaxis(self.xyz(ecef_m), -1, 0)
        if self.system is not None and self.system.keeps_north_first:
            x, y = y, x
        values = {"easting": x.round(self.decimals), "northing": y.round(self.decimals)}
        values["elevation"] = z.round(METRE_DECIMALS)
        return {name: values[name] for name in self.column_names}

    @property
    def decimals(self) -> int:
        return DEGREE_DECIMALS if self.is_geographic else METRE_DECIMALS

    def geoid_m(self, position_m: Sequence[float]) -> float:
        """What turns an elevation in metres into an ellipsoidal height there."""
        if self.geoid is None:
            cause = Message("{@base_elevation} needs a geoid: give {@geoid}, or a compound system as {@crs}")
            raise SlipScanError(cause)
        return float(self.geoid.separation_m(to_degrees(position_m)))

    def describe(self, position_m: Sequence[float]) -> list[Message]:
        """One position's columns in words, to stand beside its latitude and longitude."""
        values = {name: float(column[0]) for name, column in self.columns([position_m]).items()}
        numbers = {name: f"{value:.{self.decimals if self.is_geographic else 3}f}" for name, value in values.items()}
        parts = []
        if "easting" in values:
            parts.append(
                Message("easting {east}, northing {north}", east=numbers["easting"], north=numbers["northing"])
            )
        if "elevation" in values:
            parts.append(Message("elevation {elevation:.3f}", elevation=values["elevation"]))
        return parts

    def as_json(self) -> dict[str, Any]:
        return {
            "name": str(self.name),
            "crs": self.crs,
            "unit": self.unit.name if self.unit else None,
            "geoid": self.geoid.name if self.geoid else None,
            "height_unit": self.height_unit.name,
        }

    def uncovered(self, ecef_m: np.ndarray) -> list[str]:
        """A warning if some of these positions lie outside a grid that covers the base."""
        count = int(np.sum(np.isfinite(ecef_m).all(axis=-1) & ~np.isfinite(self.xyz(ecef_m)).all(axis=-1)))
        warning = Message(
            "the geoid or the datum's grid does not cover {count:,} {count:position|positions}: "
            "their easting, northing or elevation is left empty",
            count=count,
        )
        return [warning] if count else []


BASE_FRAME = OutputSystem()


def output_system(
    crs: str | None,
    geoid: PathLike | None,
    base_system: ReferenceSystem | None,
    base_m: Sequence[float],
    *,
    base_elevation: bool = False,
    gps_seconds: float | None = None,
) -> OutputSystem:
    """Choose the transformation and the geoid for a survey around `base_m`, and refuse now what would fail later.

    `base_system` is that of the base's position. With `base_elevation`, the base's height came through the same geoid.
    The warnings include those of the base's system.
    """
    place = to_degrees(base_m)
    system = None if crs is None or crs == "" else _map_system(crs)
    base = base_system.crs if base_system else None
    year = math.inf if gps_seconds is None else GPS_START_YEAR + gps_seconds / YEAR_S
    output = OutputSystem(system, frame=base_system.datum if base_system else "", year=year)
    returns = system is not None and base is not None and system.datum.is_same(base.datum)
    warnings = base_system.warnings(base_m, returns) if base_system else []
    if system is not None:
        shift, notes = _shift(system, base.datum if base else None, place, year)
        takes_frame = base_system is None and system.datum.is_geocentric
        output = replace(output, shift=shift, frame=system.datum.name if takes_frame else output.frame)
        warnings += notes + _map_warnings(output, system, np.array(base_m, float))
    vertical = system.vertical if system else None
    if geoid or vertical:
        found = find_geoid(vertical, geoid or None, output.frame, place, current_proj())
        output = replace(output, geoid=found)
        # The errors of a geoid cancel if the base's height came through it.
        if not (base_elevation or (base and base.vertical and vertical and base.vertical.datum == vertical.datum)):
            warnings += _geoid_warnings(found, output.frame)
    return replace(output, warnings=tuple(warnings))


def _map_system(name: str) -> Crs:
    system = read_crs(name)
    if system is None or system.is_ecef:
        cause = Message(
            "the reference system {name} has no easting and northing that GNSS can give: choose a map projection "
            "or latitude and longitude as {@crs}",
            name=name,
        )
        raise SlipScanError(cause)
    return system


def _shift(system: Crs, base: Datum | None, place: np.ndarray, year: float) -> tuple[Pipeline | None, list[str]]:
    """From the frame in which RTKLIB works, with what the user must know of it."""
    target, wgs84 = system.datum, Datum.wgs84(system.proj)
    if base is not None and target.is_same(base):
        return None if base.is_geocentric else shift_at(base.from_wgs84, place, system.proj).pipeline, []
    if base is None and target.is_geocentric:
        warning = Message(
            "the base position has no reference system, so it is taken to be in {datum}. If it is in another, such "
            "as WGS 84, every result is off by up to 2 m: name it with {@base_crs}",
            datum=target.name,
        )
        return None, [] if target.is_same(wgs84) else [warning]
    source = base if base is not None and base.is_geocentric else wgs84
    if target.is_same(source):
        return None, []
    shift = shift_at(target.operations_from(source), place, system.proj)
    if shift.operation is None and shift.better is None and not target.is_geocentric:
        shift = shift_at(target.from_wgs84, place, system.proj)
    _refuse_coarse(shift, system, source, place)
    return shift.pipeline, _shift_warnings(shift, source.name, target.name, year)


def _refuse_coarse(shift: Shift, system: Crs, source: Datum, place: np.ndarray) -> None:
    better, used = shift.better, shift.operation
    is_needed = better and 0 <= better.accuracy_m <= NEEDED_GRID_M and all(grid.url for grid in better.missing_grids)
    is_coarse = used is None or not ("grids=" in used.pipeline or shift.accuracy_m <= SURVEY_GRADE_M)
    is_stuck = used is None and not system.datum.is_geocentric
    if better and (is_stuck or (is_needed and is_coarse)):
        cause = Message(
            "results in {name} would be coarse or wrong, because {cause}", name=system.name, cause=shift.missing_grid
        )
        raise SlipScanError(cause)
    if is_stuck:
        cause = Message(
            "PROJ knows no way from {source} to {name} at {place}: choose another system as {@crs}",
            source=source.name,
            name=system.name,
            place=place_words(place),
        )
        raise SlipScanError(cause)


def _shift_warnings(shift: Shift, source: str, target: str, year: float) -> list[str]:
    names = {"source": source, "target": target}
    warnings: list[str] = []
    if shift.operation is None:
        warnings.append(
            Message(
                "PROJ knows no change of datum from {source} to {target}, so none is made. The two can differ by a "
                "metre or two: for centimetres, give the base position in {target}",
                **names,
            )
        )
    elif not shift.accuracy_m <= SURVEY_GRADE_M:
        warnings.append(
            Message(
                "the change of datum from {source} to {target} is good to {accuracy}, and every result shares its "
                "error. To cancel it, give the base position in {target}, with {@base_crs}",
                accuracy=shift.accuracy,
                **names,
            )
        )
    if shift.pipeline.needs_date and math.isfinite(year):
        warnings.append(
            Message(
                "{source} and {target} drift apart by centimetres a year. The base position is taken to be that of "
                "the survey's date, {year:.1f}",
                year=year,
                **names,
            )
        )
    return warnings + shift.grid_warnings


def _map_warnings(output: OutputSystem, system: Crs, base_m: np.ndarray) -> list[str]:
    place = to_degrees(base_m)
    names = {"name": system.name, "place": place_words(place)}
    here, metre_east = output.xyz(np.array([base_m, base_m + from_local(np.array([1.0, 0, 0]), base_m)]))[:, :2]
    if not np.isfinite(here).all():
        raise SlipScanError(Message("{name} has no coordinates for {place}: choose another system as {@crs}", **names))
    if not system.area.holds(place[0], place[1], ZONE_MARGIN_DEG):
        return [Message("the survey, at {place}, lies outside the area that {name} is made for: check {@crs}", **names)]
    scale = float(np.linalg.norm(metre_east - here)) * system.unit.size
    if system.is_geographic or abs(scale - 1) < TRUE_SCALE:
        return []
    warning = Message(
        "a metre on the ground measures {scale:.2f} m in {name}. For coordinates to measure with, choose a survey "
        "grid such as UTM as {@crs}",
        scale=scale,
        name=system.name,
    )
    return [warning]


def _geoid_warnings(geoid: Geoid, frame: str) -> list[str]:
    warnings: list[str] = []
    if geoid.accuracy_m > SURVEY_GRADE_M:
        warnings.append(
            Message(
                "the geoid {grid} is good to about {metres:g} m, and every elevation shares its error. If you know "
                "the base's elevation, give that as its height, with {@base_elevation}",
                grid=geoid.name,
                metres=geoid.accuracy_m,
            )
        )
    if geoid.frame not in ("", "WGS 84", frame):
        warnings.append(
            Message(
                "the geoid {grid} is made for heights in {frame}. If the base's height is in another frame, every "
                "elevation can be off by a metre or more",
                grid=geoid.name,
                frame=geoid.frame,
            )
        )
    if geoid.better is not None:
        warnings.append(
            Message(
                "the geoid {grid} is used, because the better {better} is not installed. {remedy}",
                grid=geoid.name,
                better=geoid.better.name,
                remedy=how_to_get(geoid.better, geoid.pipeline.proj),
            )
        )
    return warnings


def _unit_words(unit: Unit) -> str:
    words = {
        "metre": Message("metres"),
        "foot": Message("feet"),
        "US survey foot": Message("US survey feet"),
        "degree": Message("degrees"),
    }
    return words.get(unit.name, unit.name)
