"""The fields that place a base: typed in any reference system, or a feature of a layer."""

from __future__ import annotations

import math
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeatureRequest,
    QgsProcessingFeatureSource,
    QgsProcessingParameterCrs,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterPoint,
    QgsProcessingParameterString,
)

from ..core.errors import SlipScanError
from ..core.geodesy.coordinates import HEIGHTS_M
from ..core.messages import Message, option
from . import parameters
from .base import Algorithm
from .job import Job
from .layers.layer import from_attribute
from .proj import crs_name
from .translation import tr

# From an antenna that hangs under its marker to one on a mast.
ANTENNA_HEIGHTS_M = (-100.0, 100.0)
POINT_IS_ANTENNA = Message(
    "{@base_height_m} is not set, so the layer's point is taken as the antenna itself. If it is a marker on the "
    "ground, every height is too low by the antenna height: set that, or 0 if it is the antenna"
)


def add_base_position(algorithm: Algorithm, advanced: bool = False) -> None:
    algorithm.add(
        QgsProcessingParameterString("BASE_POSITION", tr("Base position"), optional=True),
        tr(
            "Latitude, longitude and ellipsoidal height in metres, such as 30.52 114.49 30.0 or 30 31 12 N "
            "114 29 24 E 30.0. X, Y and Z work too. When empty, the base's file gives it, and that is often metres "
            "off. Any error in it moves every result."
        ),
        advanced=advanced,
    )
    algorithm.add(
        QgsProcessingParameterCrs("BASE_CRS", tr("Reference system of the base position"), optional=True),
        tr("Choose one to type the base position as easting, northing and height, or to name its datum."),
        advanced=advanced,
    )


def add_base_feature(algorithm: Algorithm) -> None:
    algorithm.add(
        QgsProcessingParameterFeatureSource(
            "BASE_LAYER", tr("Base from a point layer"), [parameters.POINT_LAYER], optional=True
        ),
        tr(
            "In place of a typed base position: a control point, with its exact coordinates and its layer's "
            "reference system. If the layer has several, select one and tick “Selected features only”."
        ),
    )
    algorithm.add(
        QgsProcessingParameterField(
            "BASE_HEIGHT_FIELD", tr("Field with that point's height"), None, "BASE_LAYER", optional=True
        ),
        tr("The height in metres. When no field is chosen, the point's Z value is used."),
    )


def add_base_click(algorithm: Algorithm) -> None:
    algorithm.add(
        QgsProcessingParameterPoint("BASE_POINT", tr("Base point from the map"), optional=True),
        tr("A click can be metres off, and moves every result as far. Prefer “Base from a point layer”."),
        advanced=True,
    )
    algorithm.add(
        parameters.decimal("BASE_POINT_HEIGHT", tr("Height of the base point (m)"), None, *HEIGHTS_M),
        tr("The ellipsoidal height of a base point from the map, which has none of its own."),
        advanced=True,
    )


def add_base_height(algorithm: Algorithm, advanced: bool = False) -> None:
    algorithm.add(
        parameters.decimal("BASE_HEIGHT", tr("Base antenna height (m)"), None, *ANTENNA_HEIGHTS_M),
        tr(
            "From the marker straight up to the bottom of the antenna. The base position is then the marker's. "
            "When not set, a position that you give is taken as the antenna's."
        ),
        advanced=advanced,
    )


def read_base(job: Job) -> dict[str, Any]:
    """The library's keywords. An algorithm need not have every field."""
    ways = [name for name in ("BASE_POSITION", "BASE_LAYER", "BASE_POINT") if job.is_given(name)]
    if len(ways) > 1:
        first, second = (option(name.lower()) for name in ways[:2])
        raise SlipScanError(Message("Give either {first} or {second}, not both", first=first, second=second))
    for height, place in (("BASE_POINT_HEIGHT", "BASE_POINT"), ("BASE_HEIGHT_FIELD", "BASE_LAYER")):
        if job.is_given(height) and place not in ways:
            raise _needs(height, place)
    position: Any = job.text("BASE_POSITION") or None
    crs = job.crs("BASE_CRS")
    if "BASE_LAYER" in ways:
        position, crs = job.in_qgis(_feature, job, crs)
        job.warn([] if job.is_given("BASE_HEIGHT") else [POINT_IS_ANTENNA])
    elif "BASE_POINT" in ways:
        position, crs = job.in_qgis(_click, job, crs)
    return {"base_position": position, "base_crs": crs, "base_height_m": job.optional_number("BASE_HEIGHT")}


def _feature(job: Job, chosen_crs: str | None) -> tuple[tuple[float, ...], str]:
    source = job.algorithm.parameterAsSource(job.parameters, "BASE_LAYER", job.context)
    if source is None:
        raise SlipScanError(job.algorithm.invalidSourceError(job.parameters, "BASE_LAYER"))
    unchecked = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
    features = list(source.getFeatures(QgsFeatureRequest().setLimit(2), unchecked))
    points = [vertex for feature in features for vertex in feature.geometry().vertices()]
    if len(features) != 1 or len(points) != 1:
        cause = Message("{@base_layer} must give one point: select the base, and tick “Selected features only”")
        raise SlipScanError(cause)
    crs = source.sourceCrs()
    if crs.isValid() and chosen_crs not in (None, crs_name(crs)):
        cause = Message("{@base_crs} differs from that of {@base_layer}, which is {name}: clear it", name=crs_name(crs))
        raise SlipScanError(cause)
    if not crs.isValid():
        raise SlipScanError(Message("{@base_layer} has no reference system: set one in the layer's properties"))
    return _position(points[0], _height_m(job, features[0], points[0]), crs), crs_name(crs)


def _height_m(job: Job, feature: Any, point: Any) -> float:
    field = job.text("BASE_HEIGHT_FIELD")
    if not field:
        if math.isnan(point.z()):
            raise _needs("BASE_LAYER", "BASE_HEIGHT_FIELD")
        return float(point.z())
    value = from_attribute(feature[field]) if feature.fieldNameIndex(field) >= 0 else None
    try:
        return float(str(value).replace(",", "."))
    except ValueError:
        cause = Message("The base has no number in its field {field}: fill in its height in metres", field=field)
        raise SlipScanError(cause) from None


def _click(job: Job, chosen_crs: str | None) -> tuple[tuple[float, ...], str]:
    height_m = job.optional_number("BASE_POINT_HEIGHT")
    if height_m is None:
        raise _needs("BASE_POINT", "BASE_POINT_HEIGHT")
    # A point from the map names its reference system. One that was typed is in the chosen one, or the project's.
    if "[" in job.text("BASE_POINT") or chosen_crs is None:
        crs = job.algorithm.parameterAsPointCrs(job.parameters, "BASE_POINT", job.context)
    else:
        crs = job.algorithm.parameterAsCrs(job.parameters, "BASE_CRS", job.context)
    if not crs.isValid():
        raise _needs("BASE_POINT", "BASE_CRS")
    point = job.algorithm.parameterAsPoint(job.parameters, "BASE_POINT", job.context)
    return _position(point, height_m, crs), crs_name(crs)


def _position(point: Any, height_m: float, crs: QgsCoordinateReferenceSystem) -> tuple[float, ...]:
    return (point.y(), point.x(), height_m) if crs.isGeographic() else (point.x(), point.y(), height_m)


def _needs(given: str, lacking: str) -> SlipScanError:
    return SlipScanError(
        Message("{given} needs {lacking}", given=option(given.lower()), lacking=option(lacking.lower()))
    )
