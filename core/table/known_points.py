"""A table of points whose coordinates are known, to check a survey against."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass

from ..errors import PathLike, SlipScanError
from ..geodesy.coordinates import parse_numbers
from ..messages import Message
from . import cells
from .cells import RowError
from .field_book import NAME_HEADINGS
from .sheets import Row, TableKind, headings, read_sheet

GEOGRAPHIC, PROJECTED, GEOCENTRIC = ("latitude", "longitude"), ("easting", "northing"), ("x", "y")
HEIGHTS = ("height", "elevation", "z")
KNOWN_POINTS = TableKind(
    Message("a table of known points"),
    headings(
        name=NAME_HEADINGS,
        latitude="latitude|lat|纬度",
        longitude="longitude|lon|long|lng|经度",
        easting="easting|east|e|东坐标",
        northing="northing|north|n|北坐标",
        x="x|ecef x",
        y="y|ecef y",
        z="z|ecef z",
        height="height|ellipsoidal height|ellipsoid height|ell height|h|hauteur|大地高",
        elevation="elevation|elev|orthometric height|altitude|高程",
    ),
    ("name",),
)


@dataclass(frozen=True)
class KnownPoint:
    name: str
    values: Mapping[str, float]  # by column: one of the pairs above, and any heights


def read_known_points(path: PathLike) -> list[KnownPoint]:
    rows = read_sheet(path, kind=KNOWN_POINTS).rows
    mark = cells.decimal_mark(cell for row in rows for name, cell in row.cells.items() if name != "name")
    points = []
    for row in rows:
        try:
            points += _point(row, mark)
        except RowError as error:
            raise SlipScanError(Message("{place}: {cause}", place=row.place, cause=error.args[0]), path) from error
    if not points:
        cause = Message("it has no coordinates: name the columns latitude and longitude, or easting and northing")
        raise SlipScanError(cause, path)
    return points


def _point(row: Row, mark: str) -> list[KnownPoint]:
    """None for a row without coordinates, such as that of a point that an earlier survey did not solve."""
    if row.fault:
        raise RowError(row.fault)
    for pair in GEOGRAPHIC, PROJECTED, GEOCENTRIC:
        if all(cells.token(row.cells.get(name)).lower() not in cells.UNKNOWN for name in pair):
            values = dict(zip(pair, _degrees(row, mark) if pair is GEOGRAPHIC else _numbers(row, pair, mark)))
            heights = zip(HEIGHTS, _numbers(row, HEIGHTS, mark))
            values.update({name: value for name, value in heights if not math.isnan(value)})
            return [KnownPoint(cells.text(row.cells.get("name")), values)]
    return []


def _numbers(row: Row, names: tuple[str, ...], mark: str) -> list[float]:
    return [cells.number(cells.token(row.cells.get(name)).removesuffix("m"), name, mark) for name in names]


def _degrees(row: Row, mark: str) -> list[float]:
    """As decimals, or as degrees, minutes and seconds."""
    texts = [cells.token(row.cells[name]) for name in GEOGRAPHIC]
    try:
        is_decimal = not any(char in " ".join(texts).upper() for char in "NSEW:'\"") and " " not in "".join(texts)
        angles = _numbers(row, GEOGRAPHIC, mark) if is_decimal else parse_numbers(" ".join([*texts, "0"]))[:2]
    except SlipScanError as error:
        raise RowError(error.cause) from error
    if len(angles) != 2 or abs(angles[0]) > 90 or abs(angles[1]) > 360:
        raise RowError(Message("{cell} is no latitude and longitude", cell=cells.shown(" ".join(texts))))
    return angles
