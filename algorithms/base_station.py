"""The fields that place a base: typed in any reference system, or picked on the map.

QGIS does the transforming, because pyproj can crash on a worker thread.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from osgeo import osr
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsCsException,
    QgsEllipsoidUtils,
    QgsPointXY,
    QgsProcessingParameterCrs,
    QgsProcessingParameterPoint,
    QgsProcessingParameterString,
)

from ..core.errors import SlipScanError
from ..core.geodesy.coordinates import HEIGHTS_M, SAME_ELLIPSOID_M, ReferenceSystem
from ..core.geodesy.ellipsoid import SEMI_MAJOR_AXIS_M
from ..core.messages import Message
from . import parameters
from .base import Algorithm
from .job import Job
from .translation import tr


def add_base_position(algorithm: Algorithm) -> None:
    algorithm.add(
        QgsProcessingParameterString("BASE_POSITION", tr("Base position"), optional=True),
        tr(
            "Such as 30.52 114.49 30.0 or 30 31 12 N 114 29 24 E 30.0. When empty, it comes from the configuration "
            "or the base's header, and any error there moves every position."
        ),
    )
    algorithm.add(
        QgsProcessingParameterCrs("BASE_CRS", tr("Reference system of the base position"), optional=True),
        tr("For a base position in map coordinates, such as UTM. The height is ellipsoidal, in metres."),
    )
    algorithm.add(
        QgsProcessingParameterPoint("BASE_POINT", tr("Base point from the map"), optional=True),
        tr("In place of a typed base position. Snap to a surveyed point: a click alone can be metres off."),
        advanced=True,
    )
    algorithm.add(
        parameters.decimal("BASE_POINT_HEIGHT", tr("Ellipsoidal height of that point (m)"), None, *HEIGHTS_M),
        tr("Needed with a base point from the map, which has no height. Not the height above sea level."),
        advanced=True,
    )


def read_base_position(job: Job) -> dict[str, Any]:
    typed, height_m = job.text("BASE_POSITION"), job.optional_number("BASE_POINT_HEIGHT")
    crs = QgsCoordinateReferenceSystem()
    if job.parameters.get("BASE_CRS"):  # PROJ would complain of an empty name
        crs = job.algorithm.parameterAsCrs(job.parameters, "BASE_CRS", job.context)
        if not crs.isValid() and job.text("BASE_CRS"):
            raise SlipScanError(Message("QGIS does not know the reference system {name}", name=job.text("BASE_CRS")))
    if not job.parameters.get("BASE_POINT"):
        if height_m is not None:
            raise SlipScanError(Message("{@base_point_height} needs {@base_point}"))
        return {"base_position": typed or None, "base_crs": _typed_in(job, crs) if crs.isValid() else None}
    if typed:
        raise SlipScanError(Message("Give either {@base_position} or {@base_point}"))
    if height_m is None:
        raise SlipScanError(Message("{@base_point} needs {@base_point_height}"))
    # A point from the map names its reference system. One that was typed is in the chosen one, or the project's.
    if "[" in job.text("BASE_POINT") or not crs.isValid():
        crs = job.algorithm.parameterAsPointCrs(job.parameters, "BASE_POINT", job.context)
    if not crs.isValid():
        raise SlipScanError(tr("The base point has no reference system: choose one"))
    point = job.algorithm.parameterAsPoint(job.parameters, "BASE_POINT", job.context)
    plane = (point.y(), point.x()) if crs.isGeographic() else (point.x(), point.y())
    return {"base_position": (*plane, height_m), "base_crs": _system(job, crs)}


def _typed_in(job: Job, crs: QgsCoordinateReferenceSystem) -> ReferenceSystem | None:
    """None for X, Y and Z, which need no transforming."""
    # Older QGIS drops the vertical part of a system, so GDAL is asked what its code stands for.
    code, whole = crs.authid(), osr.SpatialReference()
    whole.SetFromUserInput(code if code.startswith(("EPSG:", "ESRI:", "IGNF:")) else crs.toWkt())
    if whole.IsCompound():
        cause = tr("{0} has heights above a geoid. Choose its horizontal system, and give the ellipsoidal height")
        raise SlipScanError(cause.format(whole.GetName()))
    return None if whole.IsGeocentric() else _system(job, crs)


def _system(job: Job, crs: QgsCoordinateReferenceSystem) -> ReferenceSystem:
    name, target = crs.description() or crs.authid(), _own_datum(crs)
    # Any change of datum costs accuracy, so one that GNSS can work in is kept.
    accuracy_m = math.nan if target is None else None
    target = target or QgsCoordinateReferenceSystem("EPSG:4326")
    context = job.context.transformContext()

    def to_degrees(x: float, y: float, height_m: float) -> Sequence[float]:
        return (*job.in_qgis(_transformed, QgsPointXY(x, y), crs, target, context), height_m)

    return ReferenceSystem(name, target.description(), crs.isGeographic(), to_degrees, accuracy_m)


def _own_datum(crs: QgsCoordinateReferenceSystem) -> QgsCoordinateReferenceSystem | None:
    """Its latitudes and longitudes, if they are on the ellipsoid of GNSS."""
    geographic = QgsCoordinateReferenceSystem(crs.geographicCrsAuthId())
    ellipsoid = QgsEllipsoidUtils.ellipsoidParameters(crs.ellipsoidAcronym())
    fits = geographic.isValid() and ellipsoid.valid and abs(ellipsoid.semiMajor - SEMI_MAJOR_AXIS_M) < SAME_ELLIPSOID_M
    return geographic if fits else None


def _transformed(
    point: QgsPointXY,
    source: QgsCoordinateReferenceSystem,
    target: QgsCoordinateReferenceSystem,
    context: QgsCoordinateTransformContext,
) -> tuple[float, float]:
    transform = QgsCoordinateTransform(source, target, context)
    transform.setAllowFallbackTransforms(False)  # they take one datum for another
    try:
        degrees = transform.transform(point)
    except QgsCsException as error:
        cause = tr("QGIS cannot transform the base position from {0}: check the order of its numbers")
        raise SlipScanError(cause.format(source.description())) from error
    return degrees.x(), degrees.y()
