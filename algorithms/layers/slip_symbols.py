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

from ...core.messages import worded
from ...core.report.symbols import SYMBOLS, WEDGE, Symbol
from ..translation import tr, voice_of
from .styling import CLEAR, INK, WHITE, Rule, marker, set_rules

# The count hangs beneath the station's own marker.
COUNT_OFFSET_MM = 7.0
COUNT_TEXT_MM = 3.2


def set_symbols(layer: QgsVectorLayer) -> None:
    """A rule for every symbol, in their order, so that a row still has one after any edit."""
    voice = voice_of()
    rules = (
        Rule(worded(symbol.label, voice), symbol.expression, _marker(symbol), len(SYMBOLS) - rank)
        for rank, symbol in enumerate(SYMBOLS)
    )
    set_rules(layer, rules)


def _marker(symbol: Symbol) -> QgsSymbol:
    shape = "triangle" if symbol.shape == WEDGE else symbol.shape
    drawn = marker(
        shape, symbol.colour if symbol.is_solid else CLEAR, symbol.size_mm, symbol.outline, symbol.outline_mm
    )
    drawn.setAngle(180 if symbol.shape == WEDGE else 0)
    return drawn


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
