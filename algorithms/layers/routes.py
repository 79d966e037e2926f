"""The layer of a receiver's route."""

from __future__ import annotations

import numpy as np
from qgis.core import QgsVectorLayer

from ...core.features import Route
from ...core.observations import GPS_EPOCH, Observations
from ..translation import tr
from .counts import span_fields
from .layer import LINES, Field, Layer, lines
from .styling import INK, Rule, keep_labels_off, line, set_map_tip, set_rules, set_times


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
    keep_labels_off(layer)
    set_times(layer, "start_time", "end_time")


def _times(gps_seconds: np.ndarray) -> np.ndarray:
    """To the millisecond, which is all that a solution file holds."""
    return GPS_EPOCH.astype("datetime64[ms]") + np.round(gps_seconds * 1e3).astype("timedelta64[ms]")
