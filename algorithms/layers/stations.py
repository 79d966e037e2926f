"""The stations layer, and the table of their signals."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator

import numpy as np
from qgis.core import QgsExpression, QgsGeometry, QgsVectorLayer

from ...core.constants import SYSTEM_NAMES
from ...core.network import StationSummary
from ...core.quality.figures import FULL_EPOCH_SHARE
from ...core.report import page
from ..translation import tr
from .counts import TIP_FIELDS, count_fields, count_values, main_band_fields, rate_rules, span_fields
from .layer import NO_GEOMETRY, POINTS, Field, Layer, Row, point, to_datetime
from .styling import INK, WHITE, marker, set_labels, set_map_tip, set_rules, set_times

# From light to dark, and from small to large, so that the order survives any colour blindness.
RATE_COLOURS = ("#fff3b0", "#fdb863", "#d7301f", "#5c0a2e")
RATE_SIZES_MM = (4.6, 5.2, 5.8, 6.4)
QUALITY_TIP_FIELDS = ("complete", "miss_days", "epoch_shr", "obs_share", "strength", "mp1_m", "mp2_m", "odd_days")


def _observed_share_field() -> Field:
    return Field("obs_share", float, tr("Share of expected phases"))


def _strength_field() -> Field:
    return Field("strength", float, tr("Signal strength (dB-Hz)"), decimals=1)


def stations_layer(ranked: Iterable[StationSummary]) -> Layer:
    fields = [
        Field("station", str, tr("Station"), 180),
        Field("rank", int, tr("Rank")),
        *count_fields(),
        Field("clk_jumps", int, tr("Clock jumps")),
        *span_fields(),
        Field("files", int, tr("Files")),
        Field("receiver", str, tr("Receiver"), 60),
        *main_band_fields(),
        Field("epoch_shr", float, tr("Share of epochs present")),
        _observed_share_field(),
        _strength_field(),
        Field("mp1_m", float, tr("Multipath, first band (m)"), decimals=2),
        Field("mp2_m", float, tr("Multipath, second band (m)"), decimals=2),
        Field("odd_days", int, tr("Days unlike its past")),
        Field("complete", float, tr("Share of the expected time that has data")),
        Field("miss_days", int, tr("Missing days")),
    ]
    return Layer(POINTS, fields, _station_rows(ranked), _style_stations, is_focus=True)


def _station_rows(ranked: Iterable[StationSummary]) -> Iterator[Row]:
    for rank, summary in enumerate(ranked, 1):
        quality = summary.quality
        span = [to_datetime(np.datetime64(time)) for time in (summary.start, summary.end)]
        values = [summary.station, rank, *count_values(summary.counts), summary.clock_jumps, *span]
        values += [summary.files, summary.receiver, quality.main_rate, quality.main_slips, quality.epoch_share]
        values += [quality.observed_share, quality.strength_dbhz, quality.mp1_m, quality.mp2_m]
        days = [summary.departing_days or None, summary.completeness, len(summary.missing_days) or None]
        yield point(*summary.position_deg or (math.nan, math.nan)), [*values, *days]


def _style_stations(layer: QgsVectorLayer) -> None:
    symbols = [marker("triangle", colour, size, INK, 0.3) for colour, size in zip(RATE_COLOURS, RATE_SIZES_MM)]
    set_rules(layer, rate_rules(symbols, marker("triangle", WHITE, 3.6, page.GREY, 0.3)))
    count = QgsExpression.quotedString(tr("Main-band slips: {0}").format("%1"))
    share = QgsExpression.quotedString("\n" + tr("Only {0} % of its data").format("%1"))
    lacking = f"""if("complete" < {FULL_EPOCH_SHARE}, format({share}, floor(100 * "complete")), '')"""
    set_labels(layer, f"""concat("station", '\\n', format({count}, "main_slips"), {lacking})""")
    set_map_tip(layer, '"station"', [*TIP_FIELDS, *QUALITY_TIP_FIELDS, "start_time", "end_time", "receiver"])
    set_times(layer, "start_time", "end_time")


def signals_layer(stations: Iterable[StationSummary]) -> Layer:
    fields = [
        Field("station", str, tr("Station"), 180),
        Field("system", str, tr("System"), 10),
        Field("signal", str, tr("Signal"), 3),
        Field("main_band", int, tr("Main band (1 or 2)")),
        Field("slips", int, tr("Slips")),
        Field("slip_rate", float, tr("Slips per 10,000"), decimals=1),
        Field("tested", int, tr("Tested satellite-epochs")),
        Field("observed", int, tr("Phases observed")),
        Field("expected", int, tr("Phases expected")),
        _observed_share_field(),
        _strength_field(),
        Field("mp_m", float, tr("Multipath (m)"), decimals=2),
    ]
    return Layer(NO_GEOMETRY, fields, _signal_rows(stations), _style_signals)


def _signal_rows(stations: Iterable[StationSummary]) -> Iterator[Row]:
    for summary in stations:
        for signal in summary.quality.signals:
            names = [summary.station, SYSTEM_NAMES[signal.system], signal.signal, signal.main_band or None]
            counts = [signal.slips, signal.slip_rate, signal.tested, signal.observed, signal.expected]
            yield QgsGeometry(), [*names, *counts, signal.observed_share, signal.strength_dbhz, signal.multipath_m]


def _style_signals(layer: QgsVectorLayer) -> None:
    set_map_tip(layer, 'concat("station", \' \', "system", \' \', "signal")', layer.fields().names())
