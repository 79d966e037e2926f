"""The map tool that picks rows of the slips layers."""

from __future__ import annotations

from collections.abc import Callable

from qgis.core import (
    QgsCsException,
    QgsFeature,
    QgsFeatureRequest,
    QgsPointXY,
    QgsRectangle,
    QgsRenderContext,
    QgsVectorLayer,
    QgsVectorLayerTemporalContext,
)
from qgis.gui import QgsMapCanvas, QgsMapMouseEvent, QgsMapTool

from ..algorithms.layers.origins import origins_of
from ..core.report.symbols import SYMBOLS

Picked = tuple[QgsVectorLayer, list[QgsFeature]]

KINDS_FROM_TOP = list(dict.fromkeys(symbol.kind for symbol in SYMBOLS))  # as the map draws them


class SlipPicker(QgsMapTool):
    def __init__(self, canvas: QgsMapCanvas, on_pick: Callable[[Picked | None], None]) -> None:
        super().__init__(canvas)
        self._on_pick = on_pick

    def canvasReleaseEvent(self, event: QgsMapMouseEvent) -> None:
        self._on_pick(self.pick(event.mapPoint()))

    def pick(self, place: QgsPointXY) -> Picked | None:
        """The rows drawn there by the highest slips layer that has any: slips first, and of those the nearest."""
        for layer in filter(origins_of, self.canvas().layers()):
            try:
                rows = self._drawn_around(layer, place)
            except QgsCsException:  # a click beyond the edge of the world
                return None
            if rows:
                centre = self.toLayerCoordinates(layer, place)
                return layer, sorted(rows, key=lambda row: (_rank(row), row.geometry().asPoint().sqrDist(centre)))
        return None

    def _drawn_around(self, layer: QgsVectorLayer, place: QgsPointXY) -> list[QgsFeature]:
        """Without the rows that the legend or the Temporal Controller hides."""
        settings, radius = self.canvas().mapSettings(), self.searchRadiusMU(self.canvas())
        around = QgsRectangle(place.x() - radius, place.y() - radius, place.x() + radius, place.y() + radius)
        request = QgsFeatureRequest(settings.mapToLayerCoordinates(layer, around))
        if settings.isTemporal() and layer.temporalProperties().isActive():
            times = QgsVectorLayerTemporalContext()
            times.setLayer(layer)
            request.setFilterExpression(layer.temporalProperties().createFilterString(times, settings.temporalRange()))
        context, renderer = QgsRenderContext.fromMapSettings(settings), layer.renderer().clone()
        context.setExpressionContext(layer.createExpressionContext())
        renderer.startRender(context, layer.fields())
        drawn = []
        for row in layer.getFeatures(request):
            context.expressionContext().setFeature(row)
            if renderer.willRenderFeature(row, context):
                drawn.append(row)
        renderer.stopRender(context)
        return drawn


def _rank(row: QgsFeature) -> int:
    kind = row["kind"] if row.fieldNameIndex("kind") >= 0 else None
    return KINDS_FROM_TOP.index(kind) if kind in KINDS_FROM_TOP else len(KINDS_FROM_TOP)
