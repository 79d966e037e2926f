"""The layers that count slips: a point per station, a ground track per satellite."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from qgis.core import QgsProperty, QgsSymbolLayer, QgsVectorLayer

from ...core.constants import SYSTEM_NAMES
from ...core.detection import Counts, Detection
from ...core.features import ground_track
from ...core.network import StationSummary
from ...core.report import page
from ..translation import tr
from .layer import LINES, POINTS, Field, Layer, Row, lines, point, to_datetime
from .styling import INK, WHITE, Rule, line, marker, rate_rules, set_labels, set_map_tip, set_rules, set_times

# GPS in blue and BeiDou in red, as in the paper and the reports.
SYSTEM_COLOURS = {
    "G": page.BLUE,
    "R": page.PURPLE,
    "E": page.GREEN,
    "C": page.RED,
    "J": page.ORANGE,
    "I": page.SKY,
    "S": page.GREY,
}
# From light to dark, and from small to large, so that the order survives any colour blindness.
RATE_COLOURS = ("#fff3b0", "#fdb863", "#d7301f", "#5c0a2e")
RATE_SIZES_MM = (4.6, 5.2, 5.8, 6.4)
RATE_WIDTHS_MM = (0.12, 0.3, 0.55, 0.9)
TIP_FIELDS = ("slips", "slip_rate", "repaired", "outliers", "gaps", "rx_flags", "tested", "untested")


def _count_fields() -> list[Field]:
    return [
        Field("slips", int, tr("Slips")),
        Field("slip_rate", float, tr("Slips per 10,000")),
        Field("repaired", int, tr("Repaired")),
        Field("outliers", int, tr("Outliers")),
        Field("gaps", int, tr("Gaps")),
        Field("rx_flags", int, tr("Receiver's own flags")),
        Field("tested", int, tr("Tested satellite-epochs")),
        Field("untested", int, tr("Untested satellite-epochs")),
    ]


def _count_values(counts: Counts) -> list[Any]:
    found = [counts.slips, counts.slip_rate, counts.repaired, counts.outliers, counts.gaps, counts.receiver_flags]
    return [*found, counts.tested, counts.untested]


def span_fields() -> list[Field]:
    return [Field("start_time", dt.datetime, tr("First epoch")), Field("end_time", dt.datetime, tr("Last epoch"))]


def stations_layer(ranked: Iterable[StationSummary]) -> Layer:
    fields = [
        Field("station", str, tr("Station"), 180),
        Field("rank", int, tr("Rank")),
        *_count_fields(),
        Field("clk_jumps", int, tr("Clock jumps")),
        *span_fields(),
        Field("files", int, tr("Files")),
        Field("receiver", str, tr("Receiver"), 60),
    ]
    return Layer(POINTS, fields, _station_rows(ranked), _style_stations)


def _station_rows(ranked: Iterable[StationSummary]) -> Iterator[Row]:
    for rank, summary in enumerate(ranked, 1):
        span = [to_datetime(np.datetime64(time)) for time in (summary.start, summary.end)]
        values = [summary.station, rank, *_count_values(summary.counts), summary.clock_jumps, *span]
        yield point(*summary.position_deg or (math.nan, math.nan)), [*values, summary.files, summary.receiver]


def _style_stations(layer: QgsVectorLayer) -> None:
    symbols = [marker("triangle", colour, size, INK, 0.3) for colour, size in zip(RATE_COLOURS, RATE_SIZES_MM)]
    set_rules(layer, rate_rules(symbols, marker("triangle", WHITE, 3.6, page.GREY, 0.3)))
    set_labels(layer, "station")
    set_map_tip(layer, '"station"', [*TIP_FIELDS, "clk_jumps", "start_time", "end_time", "receiver"])
    set_times(layer, "start_time", "end_time")


def satellites_layer(detection: Detection) -> Layer:
    fields = [
        Field("station", str, tr("Station"), 180),
        Field("satellite", str, tr("Satellite"), 3),
        Field("system", str, tr("System"), 10),
        *_count_fields(),
        *span_fields(),
    ]
    return Layer(LINES, fields, _satellite_rows(detection), _style_satellites)


def _satellite_rows(detection: Detection) -> Iterator[Row]:
    observations = detection.observations
    for satellite, counts in detection.satellites.items():
        span = [to_datetime(time) for time in observations.times[observations.tracks[satellite].epochs[[0, -1]]]]
        values = [observations.station, satellite, SYSTEM_NAMES[satellite[0]], *_count_values(counts), *span]
        yield lines(ground_track(detection, satellite)), values


def _style_satellites(layer: QgsVectorLayer) -> None:
    """Colour tells the system and width the rate, each with its own part of the legend."""
    colours = {SYSTEM_NAMES[letter]: colour for letter, colour in SYSTEM_COLOURS.items()}
    present = layer.uniqueValues(layer.fields().lookupField("system"))
    systems = [
        Rule(name, f"\"system\" = '{name}'", line(colours[name], 0.12, 0.5)) for name in colours if name in present
    ]
    pairs = ", ".join(f"'{name}', '{colour}'" for name, colour in colours.items())
    by_system = QgsProperty.fromExpression(f"coalesce(map_get(map({pairs}), \"system\"), '{INK}')")
    widths = [line(INK, width_mm, 0.35) for width_mm in RATE_WIDTHS_MM]
    for symbol in widths:
        symbol.symbolLayer(0).setDataDefinedProperty(QgsSymbolLayer.Property.PropertyStrokeColor, by_system)
    set_rules(layer, [*systems, *rate_rules(widths, line(page.PALE, 0.8))])
    set_map_tip(layer, 'concat("satellite", \' \', "system")', ["station", *TIP_FIELDS])
    set_times(layer, "start_time", "end_time")
