"""Having a written layer open styled and in its run's group."""

from __future__ import annotations

from dataclasses import replace
from typing import ClassVar

from qgis.core import (
    QgsMapLayerLegendUtils,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingLayerPostProcessorInterface,
    QgsVectorLayer,
)

from ..layers.layer import Layer
from ..translation import tr
from .groups import RunGroup

# The title of each report by its file, until the Results Viewer lists it.
report_titles: dict[str, str] = {}


def present_layer(layer: Layer, identifier: str, title: str, context: QgsProcessingContext) -> None:
    """Style a layer wherever it can keep a style, and when QGIS opens it. A later layer is drawn on top."""
    look = replace(layer, rows=())
    temporary = context.temporaryLayerStore().mapLayer(identifier)
    if temporary is not None and temporary.providerType() == "memory":
        look.dress(temporary)
    elif identifier.lower().endswith(".gpkg"):
        saved = QgsVectorLayer(identifier)
        look.dress(saved)
        save = getattr(saved, "saveStyleToDatabaseV2", None) or saved.saveStyleToDatabase  # renamed in QGIS 3.44
        save("SlipScan", "", True, "")
    if not layer.opens:
        opening = context.layersToLoadOnCompletion()
        context.setLayersToLoadOnCompletion({key: opening[key] for key in opening if key != identifier})
    if context.willLoadLayerOnCompletion(identifier):
        earlier = _dressers(context)
        details = context.layerToLoadOnCompletionDetails(identifier)
        details.name = tr(details.name)  # a stored model names its layers in English
        # The steps of a model share a group if they worked on one station and day.
        group = next((dresser.group for dresser in earlier if dresser.group.title == title), None)
        group = group or RunGroup(title, on_empty_map=not details.project or not details.project.count())
        details.setPostProcessor(_Dresser(look, group, len(earlier)))


def _dressers(context: QgsProcessingContext) -> list[_Dresser]:
    details = map(context.layerToLoadOnCompletionDetails, context.layersToLoadOnCompletion())
    return [found for found in (layer.postProcessor() for layer in details) if isinstance(found, _Dresser)]


class _Dresser(QgsProcessingLayerPostProcessorInterface):
    """Styles a layer on the main thread, once QGIS has opened it."""

    # QGIS holds only the C++ half of a post-processor, so the Python half waits here.
    waiting: ClassVar[set[_Dresser]] = set()

    def __init__(self, look: Layer, group: RunGroup, height: int) -> None:
        super().__init__()
        self.look, self.group, self.height = look, group, height
        self.waiting.add(self)

    def postProcessLayer(
        self, layer: QgsVectorLayer, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> None:
        self.waiting.discard(self)
        look = self.look
        look.dress(layer)
        node = self.group.take(layer, self.height, look.is_focus, look.is_active)
        if node is not None:
            node.setItemVisibilityChecked(look.is_shown)
        if node is not None and look.legend_lines and layer.isSpatial():
            QgsMapLayerLegendUtils.setLegendNodeOrder(node, look.legend_lines())
            layer.legend().itemsChanged.emit()
        layer.triggerRepaint()
