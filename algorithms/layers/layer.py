"""A layer's description, and its conversion to and from QGIS's types."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from qgis.core import Qgis, QgsField, QgsFields, QgsGeometry, QgsPoint, QgsPointXY, QgsVectorLayer, QgsWkbTypes
from qgis.PyQt import QtCore
from qgis.PyQt.QtCore import QDate, QDateTime, Qt, QTime

from ...core.features import SUBSECOND
from ..translation import tr
from .forms import show_choices, show_rounded, show_time

POINTS = QgsWkbTypes.Type.Point
POINTS_Z = QgsWkbTypes.Type.PointZ
LINES = QgsWkbTypes.Type.MultiLineString
NO_GEOMETRY = QgsWkbTypes.Type.NoGeometry

WGS84 = "EPSG:4326"

Row = tuple[QgsGeometry, Sequence[Any]]


@dataclass(frozen=True)
class Field:
    name: str  # at most 10 characters, so that a Shapefile keeps it
    kind: type  # str, int, float or datetime
    alias: str
    width: int = 32  # of text in a Shapefile, which pads every value to it
    decimals: int = 3  # shown of a float; the layer keeps them all
    choices: Sequence[str] = ()  # makes a drop-down list


@dataclass(frozen=True)
class Layer:
    geometry: Any
    fields: Sequence[Field]
    rows: Iterable[Row]
    style: Callable[[QgsVectorLayer], None]
    crs: str = WGS84  # a code or WKT
    opens: bool = True  # False keeps a layer that has nothing to show out of the project
    is_shown: bool = True  # False opens it unticked
    is_focus: bool = False  # the map zooms to it, rather than to all the layers that open with it
    is_active: bool = False  # selected in the Layers panel after the run
    legend_lines: Callable[[], list[int]] | None = None  # the rules that the legend lists, asked once the rows are read

    def dress(self, layer: QgsVectorLayer) -> None:
        """Give a QGIS layer that holds these rows their aliases, forms and style."""
        has_fractions = any(field.name == SUBSECOND for field in self.fields)
        for field in self.fields:
            index = layer.fields().lookupField(field.name)
            if index < 0:  # the rows were appended to a table that lacks it
                continue
            layer.setFieldAlias(index, field.alias)
            if field.choices:
                show_choices(layer, index, field.choices)
            elif field.kind is dt.datetime:
                show_time(layer, index, has_fractions)
            elif field.kind is float:
                show_rounded(layer, index, field.decimals)
        self.style(layer)


def subsecond_field(needed: bool) -> list[Field]:
    return [Field(SUBSECOND, float, tr("Fraction of the second"), decimals=6)] if needed else []


def has_subseconds(times: np.ndarray) -> bool:
    return bool((times != times.astype("datetime64[s]")).any())


def to_datetime(time: np.datetime64) -> dt.datetime:
    return time.astype("datetime64[us]").item()  # type: ignore[no-any-return]


def point(lon_deg: float, lat_deg: float) -> QgsGeometry:
    return QgsGeometry.fromPointXY(QgsPointXY(lon_deg, lat_deg)) if math.isfinite(lon_deg + lat_deg) else QgsGeometry()


def point_z(x: float, y: float, z: float) -> QgsGeometry:
    known = math.isfinite(x + y + z)
    return QgsGeometry(QgsPoint(float(x), float(y), float(z))) if known else QgsGeometry()


def lines(parts: Sequence[np.ndarray]) -> QgsGeometry:
    if not parts:
        return QgsGeometry()
    return QgsGeometry.fromMultiPolylineXY([[QgsPointXY(*vertex) for vertex in part.tolist()] for part in parts])


def qgis_fields(fields: Iterable[Field], *, times_as_text: bool, fixed_widths: bool) -> QgsFields:
    if Qgis.QGIS_VERSION_INT >= 33800:
        meta = QtCore.QMetaType.Type
        types = {str: meta.QString, int: meta.Int, float: meta.Double, dt.datetime: meta.QDateTime}
    else:
        variant = QtCore.QVariant
        types = {str: variant.String, int: variant.Int, float: variant.Double, dt.datetime: variant.DateTime}
    converted = QgsFields()
    for field in fields:
        kind = str if times_as_text and field.kind is dt.datetime else field.kind
        converted.append(QgsField(field.name, types[kind], len=field.width if fixed_widths and kind is str else 0))
    return converted


def to_attribute(value: Any, field: Field, times_as_text: bool) -> Any:
    """A plain Python or Qt value. Given a numpy scalar, a layer drops the whole feature without a word."""
    if value is None:
        return None
    if field.kind is dt.datetime:
        return value.isoformat() if times_as_text else _qt_time(value)
    plain = field.kind(value)
    return None if field.kind is float and not math.isfinite(plain) else plain


def from_attribute(value: Any) -> Any:
    """The Python value of an attribute; None for NULL. A date-time is read as written, whatever its zone."""
    if isinstance(value, QDateTime):
        # Not `isValid`: GPS time has the hour that local time skips in spring.
        known = value.date().isValid()
        return dt.datetime.combine(value.date().toPyDate(), value.time().toPyTime()) if known else None
    if isinstance(value, QDate):
        return value.toString(Qt.DateFormat.ISODate)
    return None if isinstance(value, QtCore.QVariant) else value


def _qt_time(time: dt.datetime) -> QDateTime:
    """Without a zone, as the Temporal Controller compares times; in UTC only where local time skips that hour."""
    date = QDate(time.year, time.month, time.day)
    clock = QTime(time.hour, time.minute, time.second, time.microsecond // 1000)
    local = QDateTime(date, clock)
    return local if local.isValid() and local.time() == clock else QDateTime(date, clock, Qt.TimeSpec.UTC)
