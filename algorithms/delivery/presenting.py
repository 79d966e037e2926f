"""Having a written layer open styled, in its place and in view."""

from __future__ import annotations

from dataclasses import replace
from typing import ClassVar

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingLayerPostProcessorInterface,
    QgsProject,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QTimer

from ..layers.layer import Layer
from ..translation import tr

# QGIS zooms to all layers of a new map once it is idle again. Our zoom must come after that one.
ZOOM_DELAY_MS = 100
ZOOM_MARGIN = 1.2


def present_layer(layer: Layer, identifier: str, height: int, context: QgsProcessingContext) -> None:
    """Style a layer wherever it can keep a style, and when QGIS opens it. A higher layer is drawn on top."""
    look = replace(layer, rows=())
    temporary = context.temporaryLayerStore().mapLayer(identifier)
    if temporary is not None and temporary.providerType() == "memory":
        look.dress(temporary)
    elif identifier.lower().endswith(".gpkg"):
        saved = QgsVectorLayer(identifier)
        look.dress(saved)
        saved.saveStyleToDatabase("SlipScan", "", True, "")
    if not layer.opens:
        opening = context.layersToLoadOnCompletion()
        context.setLayersToLoadOnCompletion({key: opening[key] for key in opening if key != identifier})
    if context.willLoadLayerOnCompletion(identifier):
        details = context.layerToLoadOnCompletionDetails(identifier)
        details.name = tr(details.name)  # a stored model names its layers in English
        details.layerSortKey = height  # heeded from QGIS 3.32 on
        details.setPostProcessor(_Dresser(look, zooms=layer.is_focus and not details.project.count()))


class _Dresser(QgsProcessingLayerPostProcessorInterface):
    """Styles a layer on the main thread, once QGIS has opened it."""

    # QGIS holds only the C++ half of a post-processor, so the Python half waits here.
    waiting: ClassVar[set[_Dresser]] = set()

    def __init__(self, look: Layer, zooms: bool) -> None:
        super().__init__()
        self.look, self.zooms = look, zooms
        self.waiting.add(self)

    def postProcessLayer(
        self, layer: QgsVectorLayer, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> None:
        self.waiting.discard(self)
        self.look.dress(layer)
        layer.triggerRepaint()
        identifier = layer.id()
        node = QgsProject.instance().layerTreeRoot().findLayer(identifier)
        if node is not None:  # it counts as expanded already, yet may not show its new legend
            node.setExpanded(False)
            node.setExpanded(True)
        if self.zooms:
            QTimer.singleShot(ZOOM_DELAY_MS, lambda: _zoom_to(identifier))


def _zoom_to(identifier: str) -> None:
    from qgis.utils import iface

    layer = QgsProject.instance().mapLayer(identifier)
    if iface is not None and layer is not None:
        canvas = iface.mapCanvas()
        canvas.setExtent(canvas.mapSettings().layerExtentToOutputExtent(layer, layer.extent()).scaled(ZOOM_MARGIN))
        canvas.refresh()
