"""The layers that show where a receiver was: its route, and RTKLIB's solutions."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator

import numpy as np
from qgis.core import QgsSymbol, QgsVectorLayer

from ...core.features import SUBSECOND, Route
from ...core.observations import GPS_EPOCH, Observations
from ...core.orbits.geodesy import to_geographic
from ...core.report import page
from ...core.rtklib.solution import FIXED, FLOAT, Solution
from ..translation import tr
from .counts import span_fields
from .layer import LINES, POINTS, Field, Layer, Row, has_subseconds, lines, point, subsecond_field, to_datetime
from .styling import CLEAR, INK, Rule, line, marker, set_map_tip, set_rules, set_times

SINGLE = 5  # RTKLIB's quality flag for a position from codes alone


def route_layer(observations: Observations, route: Route | None) -> Layer:
    fields = [Field("station", str, tr("Station"), 180), Field("source", str, tr("Source")), *span_fields()]
    rows = []
    if route is not None:
        span = _times(route.gps_seconds[[0, -1]] - observations.gps_minus_file_s).tolist()
        rows.append((lines(route.parts()), [observations.station, route.source, *span]))
    return Layer(LINES, fields, rows, _style_route, opens=bool(rows), is_focus=True)


def _style_route(layer: QgsVectorLayer) -> None:
    set_rules(layer, [Rule(tr("Route"), "", line(INK, 0.5, 0.8))])
    set_map_tip(layer, '"station"', ["source", "start_time", "end_time"])
    set_times(layer, "start_time", "end_time")


def solution_layer(solution: Solution, rings: bool) -> Layer:
    """Drawn as rings or as dots, so that two solutions in the same place both show."""
    times = _times(solution.gps_seconds)
    subseconds = has_subseconds(times)
    fields = [
        Field("time", dt.datetime, tr("GPS time")),
        Field("quality", int, tr("Quality (1 fixed, 2 float, 5 single)")),
        Field("satellites", int, tr("Satellites")),
        Field("ratio", float, tr("Ambiguity ratio")),
        Field("height", float, tr("Ellipsoidal height (m)")),
        *subsecond_field(subseconds),
    ]
    rows = _solution_rows(solution, times, subseconds)
    return Layer(POINTS, fields, rows, lambda layer: _style_solution(layer, rings))


def _solution_rows(solution: Solution, times: np.ndarray, subseconds: bool) -> Iterator[Row]:
    lon_deg, lat_deg, height_m = to_geographic(solution.ecef_m)
    for epoch, time in enumerate(map(to_datetime, times)):
        values = [time, solution.quality[epoch], solution.satellites[epoch], solution.ratio[epoch], height_m[epoch]]
        yield point(lon_deg[epoch], lat_deg[epoch]), [*values, time.microsecond / 1e6] if subseconds else values


def _style_solution(layer: QgsVectorLayer, rings: bool) -> None:
    """Green, yellow and red, as in RTKLIB's own plots, and a shape each for colour-blind readers."""

    def symbol(shape: str, colour: str) -> QgsSymbol:
        return marker(shape, CLEAR, 3.0, colour, 0.3) if rings else marker(shape, colour, 1.6, outline_mm=0)

    rules = [
        Rule(tr("Fixed"), f'"quality" = {FIXED}', symbol("circle", page.GREEN), 3),
        Rule(tr("Float"), f'"quality" = {FLOAT}', symbol("diamond", page.ORANGE), 2),
        Rule(tr("Single"), f'"quality" = {SINGLE}', symbol("triangle", page.RED), 1),
        Rule(tr("Other"), f'"quality" NOT IN ({FIXED}, {FLOAT}, {SINGLE})', symbol("square", page.GREY)),
    ]
    set_rules(layer, rules)
    set_map_tip(layer, 'to_string("time")', [SUBSECOND, "quality", "satellites", "ratio", "height"])
    set_times(layer, "time")


def _times(gps_seconds: np.ndarray) -> np.ndarray:
    """To the millisecond, which is all that a solution file holds."""
    return GPS_EPOCH.astype("datetime64[ms]") + np.round(gps_seconds * 1e3).astype("timedelta64[ms]")
