"""PROJ through GDAL and QGIS, because a QGIS may lack pyproj, and pyproj can crash it on a worker thread."""

from __future__ import annotations

import json
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from osgeo import gdal, osr
from qgis.core import QgsApplication, QgsCoordinateReferenceSystem, QgsDatumTransform, QgsProjUtils

from ..core.geodesy.proj import Area, Definition, Grid, Operation


class QgisProj:
    """For `using_proj`. `in_qgis` calls a function on the thread where QGIS may be used."""

    def __init__(self, in_qgis: Callable[..., Any]) -> None:
        self._in_qgis = in_qgis

    def define(self, name: str) -> Definition | None:
        # GDAL would also take the name of a file or a web address, and fetch it.
        if name.startswith(("/", "\\", "http")) or os.path.exists(name):
            return None
        system = _spatial_reference(f"EPSG:{name}" if name.isdigit() else name)
        return None if system is None else dict(json.loads(system.ExportToPROJJSON()))

    def wkt(self, system: Definition) -> str:
        return str(_spatial_reference(json.dumps(system)).ExportToWkt(["FORMAT=WKT2_2018"]))

    def proj_string(self, system: Definition) -> str:
        with _quietly():
            return str(_spatial_reference(json.dumps(system)).ExportToProj4()).strip()
        return ""

    def operations(self, source: Definition, target: Definition) -> list[Operation]:
        return list(self._in_qgis(_operations, self.wkt(source), self.wkt(target)))

    def run(self, pipeline: str, points: np.ndarray) -> np.ndarray:
        with _quietly():
            options = osr.CoordinateTransformationOptions()
            options.SetOperation(pipeline)
            return np.array(osr.CoordinateTransformation(None, None, options).TransformPoints(points.tolist()))
        return np.full(points.shape, np.nan)

    def data_folders(self) -> list[str]:
        own = os.path.join(QgsApplication.qgisSettingsDirPath(), "proj")
        return [own, *(osr.GetPROJSearchPaths() or ()), *QgsProjUtils.searchPaths()]


def crs_name(crs: QgsCoordinateReferenceSystem) -> str:
    """For the core. By its code where it has one, since older QGIS drops the heights from a compound system's WKT."""
    code = str(crs.authid())
    if code and not code.startswith(("USER:", "QGIS:")):
        return code
    return str(crs.toWkt(QgsCoordinateReferenceSystem.WktVariant.WKT_PREFERRED))


@contextmanager
def _quietly() -> Iterator[None]:
    """Leaves the block at a failure. GDAL raises or prints one, as other plugins have set it."""
    gdal.PushErrorHandler("CPLQuietErrorHandler")
    try:
        yield
    except (RuntimeError, TypeError, ValueError):
        return
    finally:
        gdal.PopErrorHandler()


def _spatial_reference(text: str) -> Any:
    system = osr.SpatialReference()
    with _quietly():
        if system.SetFromUserInput(text) == 0:
            return system
    return None


def _operations(source_wkt: str, target_wkt: str) -> list[Operation]:
    source, target = (QgsCoordinateReferenceSystem.fromWkt(wkt) for wkt in (source_wkt, target_wkt))
    return [_operation(found) for found in QgsDatumTransform.operations(source, target)]


def _operation(found: Any) -> Operation:
    box = found.bounds
    sides = box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum()
    pipeline = found.proj if found.isAvailable else ""
    for grid in found.grids:  # GDAL may not look in the folder where QGIS found it
        if grid.fullName and not {",", '"'} & set(grid.fullName):
            pipeline = pipeline.replace(f"+grids={grid.shortName}", f'+grids="{grid.fullName}"')
    return Operation(
        found.name,
        pipeline,
        found.accuracy,
        Area(*sides) if -90 <= sides[1] < sides[3] <= 90 else Area(),
        found.areaOfUse,
        tuple(Grid(grid.shortName, grid.url, grid.isAvailable) for grid in found.grids),
    )
