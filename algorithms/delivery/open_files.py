"""The files that the project's layers have open. Windows cannot replace one, and elsewhere its layer would break."""

from __future__ import annotations

import os
from pathlib import Path

from qgis.core import QgsMapLayer, QgsProject, QgsProviderRegistry

from ...core.errors import PathLike


def layer_file(layer: QgsMapLayer | None) -> Path | None:
    if layer is None:
        return None
    path = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source()).get("path")
    return Path(path) if path else None


def place_of(path: PathLike) -> str:
    """The same for every spelling of a file's path."""
    return os.path.normcase(os.path.realpath(path))


def open_files(project: QgsProject | None) -> dict[str, str]:
    """The name of a layer, by the `place_of` its file."""
    layers = project.mapLayers().values() if project else ()
    return {place_of(path): layer.name() for layer in layers if layer.isValid() and (path := layer_file(layer))}
