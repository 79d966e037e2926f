"""A slips table from whatever a user gives Processing: a layer, a selection or a file."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsFeatureRequest,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeatureSource,
    QgsProcessingFeatureSourceDefinition,
    QgsProperty,
    QgsVectorLayer,
)

from ..core.errors import SlipScanError
from ..core.observations import Observations
from ..core.progress import Progress
from ..core.slips import Slips
from ..core.table import read_slips, slips_from_records
from .delivery.open_files import layer_file
from .layers.layer import from_attribute
from .layers.origins import Origin, origins_of

# SlipScan's own reader knows more of what spreadsheets do to these than QGIS's.
TEXT_TABLES = (".csv", ".tsv", ".txt")


def named_file(value: Any, context: QgsProcessingContext) -> Path | None:
    """The text table that a parameter's value gives by its path."""
    if isinstance(value, QgsProcessingFeatureSourceDefinition):
        value = value.source
    if isinstance(value, QgsProperty):
        value = value.valueAsString(context.expressionContext())[0]
    path = Path(value) if isinstance(value, str) else None
    return path if path and path.suffix.lower() in TEXT_TABLES and path.is_file() else None


def source_file(
    algorithm: QgsProcessingAlgorithm, parameters: Mapping[str, Any], name: str, context: QgsProcessingContext
) -> Path | None:
    """The file behind a parameter, if there is one."""
    return named_file(parameters.get(name), context) or layer_file(_layer(algorithm, parameters, name, context))


def source_origins(
    algorithm: QgsProcessingAlgorithm, parameters: Mapping[str, Any], name: str, context: QgsProcessingContext
) -> list[Origin]:
    """The files that a parameter's layer remembers."""
    layer = _layer(algorithm, parameters, name, context)
    origins = origins_of(layer)
    if layer is not None and not origins and layer.providerType() == "ogr" and not layer.isModified():
        origins = origins_of(QgsVectorLayer(layer.source()))  # Processing opens a file without its saved style
    return origins


def origins_in_model(context: QgsProcessingContext) -> list[Origin]:
    """Those of the earlier steps' layers. What a step extracts from a layer does not remember them."""
    return [origin for layer in context.temporaryLayerStore().mapLayers().values() for origin in origins_of(layer)]


def read_source(
    algorithm: QgsProcessingAlgorithm,
    parameters: Mapping[str, Any],
    name: str,
    context: QgsProcessingContext,
    observations: Observations,
    progress: Progress,
) -> Slips:
    path = source_file(algorithm, parameters, name, context)
    layer = _layer(algorithm, parameters, name, context)
    if path and path.suffix.lower() in TEXT_TABLES and _is_whole(parameters[name], layer):
        return read_slips(path, observations)
    source = algorithm.parameterAsSource(parameters, name, context)
    if source is None:
        raise SlipScanError(algorithm.invalidSourceError(parameters, name))
    return slips_from_records(_records(source, progress), observations, source.sourceName())


def _layer(
    algorithm: QgsProcessingAlgorithm, parameters: Mapping[str, Any], name: str, context: QgsProcessingContext
) -> QgsVectorLayer | None:
    value = parameters.get(name)
    whole = value.source if isinstance(value, QgsProcessingFeatureSourceDefinition) else value
    return algorithm.parameterAsVectorLayer({name: whole}, name, context)


def _is_whole(value: Any, layer: QgsVectorLayer | None) -> bool:
    """Whether the features asked for are just the rows of the file."""
    if isinstance(value, QgsProcessingFeatureSourceDefinition) and (
        value.selectedFeaturesOnly or value.featureLimit >= 0 or getattr(value, "filterExpression", "")
    ):
        return False
    return layer is None or not (layer.subsetString() or layer.isModified())


def _records(source: QgsProcessingFeatureSource, progress: Progress) -> Iterator[dict[str, Any]]:
    names = source.fields().names()
    request = QgsFeatureRequest().setFlags(QgsFeatureRequest.Flag.NoGeometry)
    for feature in source.getFeatures(request, QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks):
        progress(0.0)
        yield dict(zip(names, map(from_attribute, feature.attributes())))
