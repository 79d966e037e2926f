"""The layers of a survey: a run's positions, the static point and the camera positions, all with heights."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from qgis.core import QgsVectorLayer

from ...core.features import SUBSECOND
from ...core.geodesy.output import OutputSystem
from ...core.messages import worded
from ...core.report import page
from ...core.report.symbols import OTHER_STATUS, STATUS_SYMBOLS, Symbol
from ...core.survey.check import CONFIRMED, DOUBTFUL
from ...core.survey.tables import PointTable
from ..translation import tr, voice_of
from .layer import POINTS_Z, Field, Layer, Row, has_subseconds, point_z, subsecond_field
from .styling import CLEAR, INK, Rule, marker, set_labels, set_map_tip, set_rules, set_times

# The tables' names for the columns that are too long for a Shapefile.
LONG_NAMES = {
    **{
        f"{kind}_{axis[0]}": f"{kind}_{axis}"
        for kind in ("sigma", "repeat", "miss")
        for axis in ("east", "north", "up")
    },
    "antenna_h": "antenna_height",
}
SIGMAS = ("sigma_e", "sigma_n", "sigma_u")
PLACE = ("easting", "northing", "elevation", "latitude", "longitude", "height")
STATUSES_FROM_BELOW = (CONFIRMED, "PPP", "fixed", "float", "single", DOUBTFUL)


def solution_layer(table: PointTable, rings: bool) -> Layer:
    """Drawn as rings or as dots, so that two solutions in the same place both show."""
    times = np.array([_rounded(time, "ms") for time in table.columns["time"]], "datetime64[ms]")
    fields = [
        _time_field(),
        _quality_field(),
        Field("satellites", int, tr("Satellites")),
        Field("ratio", float, tr("Ambiguity ratio"), decimals=1),
        _height_field(),
        *subsecond_field(has_subseconds(times)),
        *_sigma_fields(),
        _status_field(),
        Field("agreement", float, tr("Fit to the phases (1 is best)"), decimals=2),
        *[Field("run", str, tr("RTKLIB run"))] * ("run" in table.columns),
        *_map_fields(table),
    ]

    def style(layer: QgsVectorLayer) -> None:
        set_rules(layer, _status_rules(table, 3.0 if rings else 1.6, rings))
        set_map_tip(layer, 'to_string("time")', [SUBSECOND, "status", "height", *SIGMAS, "satellites", "ratio", "run"])
        set_times(layer, "time")

    # To the millisecond: the rest of a solution's time is the receiver's clock error.
    return replace(_layer(table, fields, style, "ms"), is_focus=True)


def cameras_layer(table: PointTable, is_main: bool = False) -> Layer:
    fields = [
        Field("event", int, tr("Mark")),
        _time_field(),
        *_place_fields(),
        _quality_field(),
        *_sigma_fields(),
        _status_field(),
        Field("photo", str, tr("Photo"), 120),
        *subsecond_field(True),
        *[Field("flight", str, tr("Flight"), 120)] * ("flight" in table.columns),
        *_map_fields(table),
    ]

    def style(layer: QgsVectorLayer) -> None:
        set_rules(layer, _status_rules(table, 3.6, rings=False, outline=INK))
        title = 'coalesce("photo", to_string("event"))'
        set_map_tip(layer, title, ["flight", "time", "status", *PLACE, *SIGMAS])
        set_times(layer, "time")

    return replace(_layer(table, fields, style), is_focus=is_main, is_active=is_main)


def point_layer(table: PointTable, station: str) -> Layer:
    table = replace(table, columns={**table.columns, "station": [station] * len(table)})
    fields = [
        Field("station", str, tr("Station"), 180),
        *_place_fields(),
        _fixed_field(),
        *_sigma_fields(),
        Field("parts", int, tr("Parts of the occupation")),
        Field("duration_s", float, tr("Duration (s)"), decimals=0),
        *(Field(f"ecef_{axis.lower()}", float, f"ECEF {axis} (m)", decimals=4) for axis in "XYZ"),
        _cause_field(),
        *_map_fields(table),
    ]
    return _layer(table, fields, partial(_style_points, name="station"))


def points_layer(table: PointTable) -> Layer:
    fields = [
        Field("name", str, tr("Name"), 180),
        Field("start", dt.datetime, tr("Start (GPS time)")),
        Field("end", dt.datetime, tr("End (GPS time)")),
        *_map_fields(table),
        *_place_fields(),
        _fixed_field(),
        *_sigma_fields(),
        _cause_field(),
        Field("antenna_h", float, tr("Antenna height (m)")),
        Field("baseline", float, tr("Distance from the base (m)"), decimals=1),
        Field("repeat_e", float, tr("East of its first result (m)")),
        Field("repeat_n", float, tr("North of its first result (m)")),
        Field("repeat_u", float, tr("Above its first result (m)")),
        Field("miss_e", float, tr("East of the known point (m)")),
        Field("miss_n", float, tr("North of the known point (m)")),
        Field("miss_u", float, tr("Above the known point (m)")),
        Field("file", str, tr("File"), 254),
    ]
    return replace(_layer(table, fields, partial(_style_points, name="name"), "ms"), is_focus=True, is_active=True)


def no_rows(output: OutputSystem) -> PointTable:
    return PointTable({"height": []}, output=output)


def _style_points(layer: QgsVectorLayer, name: str) -> None:
    fixed = Rule(tr("Fixed"), '"fixed" = 1', marker("equilateral_triangle", page.GREEN, 6.0, INK, 0.4))
    set_rules(layer, [fixed, Rule(tr("Not fixed"), '"fixed" = 0', marker("diamond", page.RED, 5.0, INK, 0.4), 1)])
    set_labels(layer, name)
    set_map_tip(layer, f'"{name}"', [*PLACE, *SIGMAS, "cause"])


def _status_rules(table: PointTable, size_mm: float, rings: bool, outline: str = "") -> list[Rule]:
    """With the report's symbols. Doubtful fixes lie on top."""
    classes, voice = STATUS_SYMBOLS, voice_of()

    def rule(symbol: Symbol, condition: str, level: int = 0) -> Rule:
        fill, edge = (CLEAR, symbol.colour) if rings else (symbol.colour, outline)
        drawn = marker(symbol.shape, fill, size_mm, edge, 0.3 if edge else 0)
        return Rule(worded(symbol.label, voice), condition, drawn, level)

    rules = [rule(classes[name], f"\"status\" = '{name}'", STATUSES_FROM_BELOW.index(name) + 1) for name in classes]
    rules.append(rule(OTHER_STATUS, f'"status" NOT IN {tuple(classes)}'))
    # A short legend: the rare classes are listed only if they occur.
    present = set(table.columns.get("status", ())) - {"none"}
    listed = [name in {CONFIRMED, DOUBTFUL, "float", *present} for name in classes] + [bool(present - set(classes))]
    return [one for one, wanted in zip(rules, listed) if wanted]


def _layer(
    table: PointTable, fields: Sequence[Field], style: Callable[[QgsVectorLayer], None], time_unit: str = "us"
) -> Layer:
    return Layer(POINTS_Z, fields, _rows(table, fields, time_unit), style, table.output.crs, opens=bool(len(table)))


def _rows(table: PointTable, fields: Sequence[Field], time_unit: str) -> Iterator[Row]:
    times = [field.name for field in fields if field.kind is dt.datetime]
    for row, place in zip(table.rows(), table.xyz.tolist()):
        row.update({name: _rounded(row[name], time_unit).item() for name in times if row.get(name)})
        if row.get("time"):
            row[SUBSECOND] = row["time"].microsecond / 1e6
        yield point_z(*place), [row.get(LONG_NAMES.get(field.name, field.name)) for field in fields]


def _rounded(time: str, unit: str) -> np.datetime64:
    half_unit = np.timedelta64(1, unit).astype("timedelta64[ns]") // 2
    return (np.datetime64(time) + half_unit).astype(f"datetime64[{unit}]")


def _map_fields(table: PointTable) -> list[Field]:
    """In the units of the reference system."""
    decimals = 9 if table.output.is_geographic else 3
    fields = [
        Field("easting", float, tr("Easting"), decimals=decimals),
        Field("northing", float, tr("Northing"), decimals=decimals),
        Field("elevation", float, tr("Elevation above the geoid")),
    ]
    return [field for field in fields if field.name in table.output.column_names]


def _time_field() -> Field:
    return Field("time", dt.datetime, tr("GPS time"))


def _quality_field() -> Field:
    return Field("quality", int, tr("Quality (1 fixed, 2 float, 5 single)"))


def _fixed_field() -> Field:
    return Field("fixed", int, tr("Fixed (1 yes, 0 no)"))


def _cause_field() -> Field:
    return Field("cause", str, tr("Why it is not fixed"), 254)


def _status_field() -> Field:
    return Field("status", str, tr("Status"))


def _height_field() -> Field:
    return Field("height", float, tr("Ellipsoidal height (m)"))


def _place_fields() -> list[Field]:
    return [
        Field("latitude", float, tr("Latitude (deg)"), decimals=9),
        Field("longitude", float, tr("Longitude (deg)"), decimals=9),
        _height_field(),
    ]


def _sigma_fields() -> list[Field]:
    titles = (tr("Sigma east (m)"), tr("Sigma north (m)"), tr("Sigma up (m)"))
    return [Field(name, float, title) for name, title in zip(SIGMAS, titles)]
