"""Writing one layer through Processing."""

from __future__ import annotations

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsFeatureSink,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
)

from ...core.errors import SlipScanError
from ...core.messages import Message
from ...core.progress import Progress
from ...core.table import guarded
from ..layers.layer import NO_GEOMETRY, POINTS, Layer, qgis_fields, to_attribute

WITHOUT_TIME_TYPE = (".shp", ".dbf", ".csv")
WITH_FIXED_WIDTHS = (".shp", ".dbf")
PROBE_BYTES = 1 << 16  # more than the spare room in a disk's last block
ROWS_BETWEEN_CANCEL_CHECKS = 2000


def write_layer(
    layer: Layer,
    algorithm: QgsProcessingAlgorithm,
    parameters: Mapping[str, Any],
    name: str,
    context: QgsProcessingContext,
    path: Path | None,
    progress: Progress,
) -> str:
    """Fill and close the sink of the output `name`, and return its id. `path` is its draft, if it is a plain file."""
    suffix = path.suffix.lower() if path else ""
    times_as_text = suffix in WITHOUT_TIME_TYPE
    fields = qgis_fields(layer.fields, times_as_text=times_as_text, fixed_widths=suffix in WITH_FIXED_WIDTHS)
    crs = QgsCoordinateReferenceSystem(f"WKT:{layer.crs}" if "[" in layer.crs else layer.crs)
    # Without a geometry type GDAL would write the .dbf alone, and no .shp.
    geometry_type = POINTS if suffix == ".shp" and layer.geometry == NO_GEOMETRY else layer.geometry
    sink, identifier = algorithm.parameterAsSink(parameters, name, context, fields, geometry_type, crs)
    if sink is None:
        raise SlipScanError(algorithm.invalidSinkError(parameters, name))
    count = 0
    try:
        for count, (geometry, values) in enumerate(layer.rows, 1):
            attributes = [to_attribute(value, field, times_as_text) for value, field in zip(values, layer.fields)]
            if suffix == ".csv":
                attributes = [guarded(value) if isinstance(value, str) else value for value in attributes]
            feature = QgsFeature(fields)
            feature.setGeometry(geometry)
            feature.setAttributes(attributes)
            if not sink.addFeature(feature, QgsFeatureSink.Flag.FastInsert):
                raise SlipScanError(Message("cannot write: {cause}", cause=sink.lastError()), identifier)
            if count % ROWS_BETWEEN_CANCEL_CHECKS == 0:
                progress(0.0)
        sink.flushBuffer()
    finally:
        del sink  # closes the file
    if path is not None:
        _check_saved(path, count)
    return str(identifier)


def _check_saved(path: Path, count: int) -> None:
    """GDAL does not report every failed write. But a file that a full disk has cut short cannot grow."""
    try:
        for part in filter(Path.is_file, path.parent.iterdir()):
            size = part.stat().st_size
            with open(part, "ab") as stream:
                stream.write(bytes(PROBE_BYTES))
            os.truncate(part, size)
    except OSError as error:
        raise SlipScanError(Message("cannot write: {cause}", cause=error.strerror or error), path) from error
    if path.suffix.lower() == ".gpkg" and _count_saved(path) != count:  # it takes back a failed write
        raise SlipScanError(Message("cannot write: the file is incomplete. Is the disk full?"), path)


def _count_saved(path: Path) -> int | None:
    """With GDAL itself, as a QGIS layer would keep the file open, and Windows cannot move an open file."""
    from osgeo import gdal

    try:
        dataset = gdal.OpenEx(str(path), gdal.OF_VECTOR)
        return dataset.GetLayer(0).GetFeatureCount() if dataset and dataset.GetLayerCount() else None
    except RuntimeError:  # GDAL raises or returns None, by a global setting that is not ours to change
        return None


def stale_companions(path: Path) -> list[Path]:
    """The indexes or journals of the file about to be replaced, which would corrupt its successor."""
    if path.suffix.lower() == ".shp":
        return [path.with_suffix(suffix) for suffix in (".qix", ".sbn", ".sbx")]
    return [path.with_name(path.name + ending) for ending in ("-wal", "-shm") if path.suffix.lower() == ".gpkg"]
