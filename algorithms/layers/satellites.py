"""The satellites layer: a line for each pass, or a ground track for each satellite."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from qgis.core import QgsProperty, QgsSymbolLayer, QgsVectorLayer

from ...core.constants import SYSTEM_NAMES
from ...core.features import SatelliteLine
from ...core.report import page
from ..translation import tr
from .counts import TIP_FIELDS, count_fields, count_values, main_band_fields, rate_rules, span_fields
from .layer import LINES, Field, Layer, Row, lines, to_datetime
from .styling import INK, Rule, line, set_map_tip, set_rules, set_times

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
RATE_WIDTHS_MM = (0.12, 0.25, 0.45, 0.7)


def satellites_layer(station: str, satellite_lines: Iterable[SatelliteLine]) -> Layer:
    fields = [
        Field("station", str, tr("Station"), 180),
        Field("satellite", str, tr("Satellite"), 3),
        Field("system", str, tr("System"), 10),
        *count_fields(),
        *span_fields(),
        *main_band_fields(),
    ]
    return Layer(LINES, fields, _rows(station, satellite_lines), _style)


def _rows(station: str, satellite_lines: Iterable[SatelliteLine]) -> Iterator[Row]:
    for drawn in satellite_lines:
        values = [station, drawn.satellite, SYSTEM_NAMES[drawn.satellite[0]], *count_values(drawn.counts)]
        span = [to_datetime(drawn.start), to_datetime(drawn.end)]
        yield lines(drawn.parts), [*values, *span, drawn.main.rate, drawn.main.slips]


def _style(layer: QgsVectorLayer) -> None:
    """Colour tells the system and width the rate, each with its own part of the legend."""
    colours = {SYSTEM_NAMES[letter]: colour for letter, colour in SYSTEM_COLOURS.items()}
    present = layer.uniqueValues(layer.fields().lookupField("system"))
    systems = [
        Rule(name, f"\"system\" = '{name}'", line(colours[name], 0.12, 0.4)) for name in colours if name in present
    ]
    pairs = ", ".join(f"'{name}', '{colour}'" for name, colour in colours.items())
    by_system = QgsProperty.fromExpression(f"coalesce(map_get(map({pairs}), \"system\"), '{INK}')")
    widths = [line(INK, width_mm, 0.3) for width_mm in RATE_WIDTHS_MM]
    for symbol in widths:
        symbol.symbolLayer(0).setDataDefinedProperty(QgsSymbolLayer.Property.PropertyStrokeColor, by_system)
    set_rules(layer, [*systems, *rate_rules(widths, line(page.PALE, 0.5, 0.6))])
    set_map_tip(layer, 'concat("satellite", \' \', "system")', ["station", "start_time", "end_time", *TIP_FIELDS])
    set_times(layer, "start_time", "end_time")
