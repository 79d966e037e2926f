"""The group that holds a run's layers, and the map's zoom to them. For the main thread only."""

from __future__ import annotations

import uuid

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCsException,
    QgsLayerTreeGroup,
    QgsLayerTreeLayer,
    QgsProject,
    QgsRectangle,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QTimer

from ..layers.layer import WGS84

RUN_PROPERTY = "slipscan/run"
HEIGHT_PROPERTY = "slipscan/height"
# QGIS picks the active layer, and zooms to all layers of a new map, once it is idle again. We must come after that.
SETTLING_MS = 100
ZOOM_MARGIN = 1.2
LEAST_SPAN_DEG = 0.0002  # some 20 m, for the positions of a static receiver
LONE_POINT_SPAN_DEG = 0.05  # a station alone, with its surroundings
# A map that is this many times wider than the results shows them as a blob.
WIDEST_USEFUL_VIEW = 10


class RunGroup:
    """Shared by the layers of one run, which QGIS opens one by one and in any order."""

    def __init__(self, title: str, on_empty_map: bool) -> None:
        self.title = title
        self._on_empty_map = on_empty_map
        self._key = uuid.uuid4().hex
        self._focus: list[str] = []
        self._active: tuple[int, str] | None = None
        self._is_waiting = False

    def take(self, layer: QgsVectorLayer, height: int, is_focus: bool, is_active: bool) -> QgsLayerTreeLayer | None:
        """Move an opened layer into the group, and give its collapsed node."""
        opened = QgsProject.instance().layerTreeRoot().findLayer(layer.id())
        if opened is None:
            return None
        if is_focus:
            self._focus.append(layer.id())
        if is_active:
            self._active = max(self._active or (height, layer.id()), (height, layer.id()))
        if not self._is_waiting:
            self._is_waiting = True
            QTimer.singleShot(SETTLING_MS, lambda: self._show())
        node = QgsLayerTreeLayer(layer)
        node.setExpanded(False)
        node.setCustomProperty(HEIGHT_PROPERTY, height)
        group = self._group()
        # QGIS may have opened the layer inside the group, where it has no height yet.
        heights = [int(child.customProperty(HEIGHT_PROPERTY, -1)) for child in group.children()]
        group.insertChildNode(max((at for at, other in enumerate(heights, 1) if other > height), default=0), node)
        opened.parent().removeChildNode(opened)  # only now, or the project would drop the layer with its last node
        return node

    def _group(self) -> QgsLayerTreeGroup:
        root = QgsProject.instance().layerTreeRoot()
        for group in root.findGroups():
            if group.customProperty(RUN_PROPERTY) == self._key:
                return group
        title, number = self.title, 1
        while root.findGroup(title):
            number += 1
            title = f"{self.title} ({number})"
        group = root.insertGroup(0, title)
        group.setCustomProperty(RUN_PROPERTY, self._key)
        return group

    def _show(self) -> None:
        from qgis.utils import iface

        self._is_waiting = False
        if iface is None:
            return
        project = QgsProject.instance()
        if self._active and project.mapLayer(self._active[1]):
            iface.setActiveLayer(project.mapLayer(self._active[1]))
        layers = [layer for layer in map(project.mapLayer, self._focus) if layer is not None]
        canvas = iface.mapCanvas()
        try:
            extent_deg = _extent_deg(layers)
            if extent_deg is None:
                return
            extent = _transformed(
                extent_deg, QgsCoordinateReferenceSystem(WGS84), canvas.mapSettings().destinationCrs()
            )
        except QgsCsException:  # the project's reference system does not reach there
            return
        if self._on_empty_map or not shows_well(canvas.extent(), extent):
            canvas.setExtent(extent.scaled(ZOOM_MARGIN))
            canvas.refresh()


def shows_well(view: QgsRectangle, results: QgsRectangle) -> bool:
    """Whether the user is looking at the place already, and should keep that view."""
    too_far = min(view.width(), view.height()) > WIDEST_USEFUL_VIEW * max(results.width(), results.height())
    return bool(view.contains(results) or results.contains(view)) and not too_far


def _transformed(
    box: QgsRectangle, source: QgsCoordinateReferenceSystem, target: QgsCoordinateReferenceSystem
) -> QgsRectangle:
    return QgsCoordinateTransform(source, target, QgsProject.instance()).transformBoundingBox(box)


def _extent_deg(layers: list[QgsVectorLayer]) -> QgsRectangle | None:
    extents = [(layer.extent(), layer.crs()) for layer in layers if layer.isSpatial() and layer.featureCount()]
    wgs84 = QgsCoordinateReferenceSystem(WGS84)
    boxes = [_transformed(box, crs, wgs84) for box, crs in extents if not box.isNull() and box.isFinite()]
    if not boxes:
        return None
    west, east = min(box.xMinimum() for box in boxes), max(box.xMaximum() for box in boxes)
    south, north = min(box.yMinimum() for box in boxes), max(box.yMaximum() for box in boxes)
    span_deg = max(east - west, north - south)
    least_deg = LONE_POINT_SPAN_DEG if span_deg < 1e-10 else LEAST_SPAN_DEG
    margin_deg = max(least_deg - span_deg, least_deg / 100) / 2  # never flat, which the canvas would refuse
    return QgsRectangle(west - margin_deg, south - margin_deg, east + margin_deg, north + margin_deg)
