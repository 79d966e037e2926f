"""The slips layer's symbols, which are the report's."""

from __future__ import annotations

from qgis.core import (
    QgsExpression,
    QgsFontMarkerSymbolLayer,
    QgsPointClusterRenderer,
    QgsProperty,
    QgsSymbol,
    QgsSymbolLayer,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QPointF
from qgis.PyQt.QtGui import QColor, QGuiApplication

from ...core.report.symbols import STROKES, SYMBOLS, Symbol
from ..translation import tr
from .styling import CLEAR, INK, WHITE, Rule, marker, set_rules

STROKE_MM = 0.25
# The count hangs beneath the station's own marker.
COUNT_OFFSET_MM = 7.0
COUNT_TEXT_MM = 3.2


def labels() -> dict[str, str]:
    return {
        "slip": tr("Slip, flagged"),
        "slip_repaired": tr("Slip, repaired"),
        "slip_left": tr("Slip, no action"),
        "outlier": tr("Outlier, flagged"),
        "outlier_repaired": tr("Outlier, repaired"),
        "outlier_removed": tr("Outlier, removed"),
        "outlier_left": tr("Outlier, no action"),
        "clock_jump": tr("Clock jump"),
        "half_cycle": tr("Half cycle, resolved"),
        "half_cycle_removed": tr("Half cycle, removed"),
        "half_cycle_left": tr("Half cycle, no action"),
        "pruned": tr("Removed"),
        "pruned_left": tr("Not removed"),
        "gap": tr("Gap, flagged"),
        "gap_repaired": tr("Gap, repaired"),
        "gap_unproven": tr("Gap, unproven"),
        "gap_left": tr("Gap, no action"),
        "receiver_cleared": tr("Receiver's flag, cleared"),
        "receiver": tr("Receiver's flag"),
    }


def set_symbols(layer: QgsVectorLayer) -> None:
    """A rule for every symbol, in their order, so that a row still has one after any edit."""
    texts = labels()
    rules = (
        Rule(texts.get(symbol.key, symbol.label), symbol.expression, _marker(symbol), len(SYMBOLS) - rank)
        for rank, symbol in enumerate(SYMBOLS)
    )
    set_rules(layer, rules)


def _marker(symbol: Symbol) -> QgsSymbol:
    if symbol.filled and symbol.shape not in STROKES:
        return marker(symbol.shape, symbol.colour, symbol.size_mm, outline_mm=0.15)
    return marker(symbol.shape, CLEAR, symbol.size_mm, symbol.colour, STROKE_MM)


def count_heaps(layer: QgsVectorLayer, advises_orbits: bool, name: str = "") -> None:
    """Draw the rows that lie on one point as their number."""
    if not layer.isSpatial():
        return
    count = QgsExpression.quotedString(tr("Rows at this point: {0}").format("%1"))
    texts = [QgsExpression.quotedString(name)] if name else []
    texts.append(f"format({count}, @cluster_size)")
    if advises_orbits:
        texts.append(QgsExpression.quotedString(tr("A navigation file would spread them")))
    heap = marker("circle", WHITE, 9.0, INK, 0.3)
    for number, text in enumerate(texts):
        writing = QgsFontMarkerSymbolLayer(QGuiApplication.font().family(), "", COUNT_TEXT_MM, QColor(INK))
        writing.setDataDefinedProperty(QgsSymbolLayer.Property.PropertyCharacter, QgsProperty.fromExpression(text))
        writing.setOffset(QPointF(0, COUNT_OFFSET_MM + 1.3 * COUNT_TEXT_MM * number))
        heap.appendSymbolLayer(writing)
    renderer = QgsPointClusterRenderer()
    renderer.setEmbeddedRenderer(layer.renderer().clone())
    renderer.setClusterSymbol(heap)
    layer.setRenderer(renderer)
