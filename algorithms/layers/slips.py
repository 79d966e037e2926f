"""The slips layer: the slips table, a point per row."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable, Iterator, Sequence
from functools import partial

import numpy as np
from qgis.core import QgsVectorLayer

from ...core.features import SUBSECOND
from ...core.report import page
from ...core.slips import ACTIONS, KINDS, Action, Kind, Slips
from ...core.table.sheets import END_SUBSECOND
from ..translation import tr
from .layer import POINTS, Field, Layer, Row, point, subsecond_field
from .origins import Origin, remember
from .styling import CLEAR, Rule, marker, set_map_tip, set_rules, set_times

Placed = tuple[Slips, np.ndarray, np.ndarray]  # a table with its rows' longitudes and latitudes


def slips_layer(parts: Iterable[Placed], subseconds: bool, origins: Sequence[Origin] = ()) -> Layer:
    fields = [
        Field("station", str, tr("Station"), 180),
        Field("time", dt.datetime, tr("Time")),
        Field("satellite", str, tr("Satellite"), 3),
        Field("signal", str, tr("Signal"), 3),
        Field("kind", str, tr("Kind"), 10, choices=KINDS),
        Field("cycles", float, tr("Step (cycles)"), decimals=2),
        Field("test", str, tr("Test"), 60),
        Field("statistic", float, tr("Statistic")),
        Field("threshold", float, tr("Threshold")),
        Field("action", str, tr("Action"), 10, choices=ACTIONS),
        Field("elevation", float, tr("Elevation (deg)"), decimals=1),
        Field("azimuth", float, tr("Azimuth (deg)"), decimals=1),
        *subsecond_field(subseconds),
        Field("end", dt.datetime, tr("End of the span")),
    ]
    if subseconds:
        fields.append(Field(END_SUBSECOND, float, tr("Fraction of the last second"), decimals=6))
    style = partial(_style, origins=origins)
    return Layer(POINTS, fields, _rows(parts, fields), style, is_focus=True, is_active=True)


def _rows(parts: Iterable[Placed], fields: Sequence[Field]) -> Iterator[Row]:
    for slips, lon_deg, lat_deg in parts:
        for slip, lon, lat in zip(slips, lon_deg.tolist(), lat_deg.tolist()):
            end_fraction = slip.end.microsecond / 1e6 if slip.end else None
            values = {**vars(slip), SUBSECOND: slip.time.microsecond / 1e6, END_SUBSECOND: end_fraction}
            yield point(lon, lat), [values[field.name] for field in fields]


def _style(layer: QgsVectorLayer, origins: Sequence[Origin]) -> None:
    """What SlipScan found is large, coloured and on top; what the receiver knew is small, grey and beneath."""
    slip, repaired = f"\"kind\" = '{Kind.SLIP}'", f"coalesce(\"action\", '') = '{Action.REPAIRED}'"
    rules = [
        Rule(tr("Slip"), f"{slip} AND NOT {repaired}", marker("circle", page.RED, 2.4), 5),
        Rule(tr("Slip, repaired"), f"{slip} AND {repaired}", marker("square", page.BLUE, 2.0), 4),
        Rule(tr("Outlier"), f"\"kind\" = '{Kind.OUTLIER}'", marker("triangle", page.PURPLE, 3.0), 3),
        Rule(tr("Clock jump"), f"\"kind\" = '{Kind.CLOCK_JUMP}'", marker("star", page.GREEN, 4.0), 2),
        Rule(tr("Gap"), f"\"kind\" = '{Kind.GAP}'", marker("circle", CLEAR, 1.1, "#7d878e", 0.15), 1),
        Rule(
            tr("Receiver's own flag"),
            f"\"kind\" = '{Kind.RECEIVER}'",
            marker("circle", "#8d979e", 0.9, outline_mm=0),
            0,
        ),
    ]
    set_rules(layer, rules)
    title = 'trim(concat("satellite", \' \', "signal", \' \', "kind"))'
    shown = ["station", "time", SUBSECOND, "cycles", "action", "test", "statistic", "threshold", "elevation"]
    set_map_tip(layer, title, shown)
    set_times(layer, "time")
    remember(layer, origins)
