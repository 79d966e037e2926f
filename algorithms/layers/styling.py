"""The parts that the layers' styles are made of."""

from __future__ import annotations

import html
from collections.abc import Iterable
from dataclasses import dataclass

from qgis.core import (
    Qgis,
    QgsExpression,
    QgsLineSymbol,
    QgsMarkerSymbol,
    QgsPalLayerSettings,
    QgsRuleBasedRenderer,
    QgsSymbol,
    QgsTextBufferSettings,
    QgsTextFormat,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)
from qgis.PyQt.QtGui import QColor, QGuiApplication

INK = "#22303a"
WHITE = "#ffffff"
CLEAR = "255,255,255,0"
HIGHEST_PRIORITY = 10
MOST_OBSTACLES = 5000  # more would slow the map


@dataclass(frozen=True)
class Rule:
    """One line of a legend."""

    label: str
    condition: str
    symbol: QgsSymbol
    level: int = 0  # higher levels are drawn on top


def marker(shape: str, fill: str, size_mm: float, outline: str = "", outline_mm: float = 0.2) -> QgsSymbol:
    """Outlined by default in a darker shade of its fill, so that a crowd of markers keeps its colour."""
    return QgsMarkerSymbol.createSimple(
        {
            "name": shape,
            "color": fill,
            "size": str(size_mm),
            "outline_color": outline or QColor(fill).darker(160).name(),
            "outline_width": str(outline_mm),
            "outline_style": "solid" if outline_mm else "no",
        }
    )


def line(colour: str, width_mm: float, opacity: float = 1.0) -> QgsSymbol:
    symbol = QgsLineSymbol.createSimple(
        {"line_color": colour, "line_width": str(width_mm), "capstyle": "round", "joinstyle": "round"}
    )
    symbol.setOpacity(opacity)
    return symbol


def set_rules(layer: QgsVectorLayer, rules: Iterable[Rule]) -> None:
    root = QgsRuleBasedRenderer.Rule(None)
    for rule in rules:
        rule.symbol.symbolLayer(0).setRenderingPass(rule.level)
        root.appendChild(QgsRuleBasedRenderer.Rule(rule.symbol, 0, 0, rule.condition, rule.label))
    if layer.isSpatial():
        layer.setRenderer(QgsRuleBasedRenderer(root))


def set_labels(layer: QgsVectorLayer, expression: str) -> None:
    halo = QgsTextBufferSettings()
    halo.setEnabled(True)
    halo.setSize(1.2)
    text = QgsTextFormat()
    text.setSize(9)
    text.setColor(QColor(INK))
    text.setBuffer(halo)
    settings = QgsPalLayerSettings()
    settings.fieldName = expression
    settings.isExpression = layer.fields().lookupField(expression) < 0
    settings.dist = 3.5
    settings.priority = HIGHEST_PRIORITY  # so that an obstacle moves it, and never hides it
    settings.setFormat(text)
    layer.setLabeling(QgsVectorLayerSimpleLabeling(settings))
    layer.setLabelsEnabled(True)


def keep_labels_off(layer: QgsVectorLayer) -> None:
    """Other layers' labels go where they cover least of this one."""
    if layer.isSpatial() and layer.featureCount() <= MOST_OBSTACLES:
        settings = QgsPalLayerSettings()
        settings.drawLabels = False
        layer.setLabeling(QgsVectorLayerSimpleLabeling(settings))
        layer.setLabelsEnabled(True)


def set_map_tip(layer: QgsVectorLayer, title: str, names: Iterable[str]) -> None:
    """The expression `title`, then a line for each of these fields that has a value."""
    fields = layer.fields()
    rows = []
    for field in (fields.field(name) for name in names if fields.lookupField(name) >= 0):
        column = QgsExpression.quotedColumnRef(field.name())
        if field.isNumeric():
            value = f"round({column}, {field.editorWidgetSetup().config().get('Precision', 3)})"
        elif field.isDateOrTime():
            value = f"format_date({column}, 'yyyy-MM-dd HH:mm:ss')"
        else:
            value = _escaped(f"nullif({column}, '')")
        start = QgsExpression.quotedString(f"<tr><td>{html.escape(field.displayName())}&nbsp;&nbsp;</td><td>")
        rows.append(f"[% coalesce({start} || {value} || '</td></tr>', '') %]")
    layer.setDisplayExpression(title)
    heading = f'<tr><td colspan="2"><b>[% {_escaped(title)} %]</b></td></tr>'
    layer.setMapTipTemplate(f"""<table style="{_tip_style()}">{heading}{"".join(rows)}</table>""")


def _tip_style() -> str:
    """Left alone, a map tip has the browser's serif font, and breaks its lines at every space."""
    font = QGuiApplication.font()
    size = f"{font.pointSizeF():g}pt" if font.pointSizeF() > 0 else f"{font.pixelSize()}px"
    return f"font-family: '{html.escape(font.family())}', sans-serif; font-size: {size}; white-space: nowrap"


def _escaped(expression: str) -> str:
    """A map tip is HTML, and a marker name is anyone's text."""
    return f"replace(replace(replace({expression}, '&', '&amp;'), '<', '&lt;'), '>', '&gt;')"


def set_times(layer: QgsVectorLayer, start: str, end: str | None = None, end_is_optional: bool = False) -> None:
    """Tie the layer to the Temporal Controller: each feature is an instant, or lasts from `start` to `end`."""
    modes = Qgis.VectorTemporalMode
    times = layer.temporalProperties()
    if layer.providerType() == "ogr" or (end and end_is_optional):
        # A Shapefile has no date-time type, a GeoPackage compares times as text, and an empty end would mean for ever.
        # An empty span would never show, hence the added second.
        times.setMode(modes.FeatureDateTimeStartAndEndFromExpressions)
        times.setStartExpression(f'to_datetime("{start}")')
        times.setEndExpression(f'to_datetime(coalesce("{end or start}", "{start}")) + make_interval(seconds:=1)')
    elif end is None:
        times.setMode(modes.FeatureDateTimeInstantFromField)
        times.setStartField(start)
    else:
        times.setMode(modes.FeatureDateTimeStartAndEndFromFields)
        times.setStartField(start)
        times.setEndField(end)
    times.setIsActive(True)
