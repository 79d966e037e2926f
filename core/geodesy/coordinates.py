"""A position as surveyors write it, in any reference system, as ECEF."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Callable

import numpy as np

from ..errors import PathLike, SlipScanError
from ..messages import Message
from .crs import Crs, read_crs
from .datums import shift_at
from .ellipsoid import geodetic, to_degrees, to_ecef
from .geoids import find_geoid, place_words
from .proj import Pipeline

# From below the Dead Sea to above the highest mountain.
HEIGHTS_M = (-1000.0, 10_000.0)

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)"
_MARKS = str.maketrans(
    {
        "\N{MINUS SIGN}": "-",
        **dict.fromkeys("\N{MASCULINE ORDINAL INDICATOR}\N{RING ABOVE}", "°"),
        **dict.fromkeys("\N{PRIME}\N{RIGHT SINGLE QUOTATION MARK}\N{ACUTE ACCENT}", "'"),
        **dict.fromkeys("\N{DOUBLE PRIME}\N{RIGHT DOUBLE QUOTATION MARK}", '"'),
    }
)
_HEIGHT = re.compile(rf"(.*[^-+\d.]) ?({_NUMBER}) ?M?")
_ANGLE = re.compile(rf"""({_NUMBER}) ?(?:[°:] ?| |$)(?:([\d.]+) ?(?:[':] ?| |$)(?:([\d.]+) ?(?:"|'')?)?)?""")


@dataclass(frozen=True)
class ReferenceSystem:
    """That of a base position."""

    name: str
    datum: str  # of what `to_degrees` gives, and so of every result
    is_geographic: bool  # then positions in it are written latitude first
    # From easting or longitude, northing or latitude, and height, to longitude, latitude and ellipsoidal height.
    to_degrees: Callable[[float, float, float], Sequence[float]]
    accuracy_m: float | None = None  # of the change of datum: None if none is made, NaN if PROJ does not say
    geoid: str = ""  # the kind of height that `to_degrees` turns into an ellipsoidal one, if any
    crs: Crs | None = None

    def warnings(self, base_m: Sequence[float], results_return: bool = False) -> list[str]:
        """What a change of datum means for the results, which may be brought back to this one."""
        if self.crs is None or self.accuracy_m is None:
            return []
        shift = shift_at(self.crs.datum.from_wgs84, to_degrees(base_m), self.crs.proj)
        if results_return:
            moved = Message(
                "the base position was moved from {name} to WGS 84 for RTKLIB. Easting and northing are brought back "
                "the same way, so that the error cancels. Latitude, longitude and height are in WGS 84, and the "
                "first two are good to {accuracy}",
                name=self.name,
                accuracy=shift.accuracy,
            )
        else:
            moved = Message(
                "the base position was moved from {name} to WGS 84, which is good to {accuracy}. Its height is taken "
                "to be in WGS 84. For results without that error, choose the same system as {@crs}",
                name=self.name,
                accuracy=shift.accuracy,
            )
        return [moved, *shift.grid_warnings]


def parse_position(
    position: str | Sequence[float], crs: str | ReferenceSystem | None = None, *, geoid_m: float | None = None
) -> tuple[float, float, float]:
    """ECEF in metres, from X, Y, Z, from latitude, longitude and ellipsoidal height, or from coordinates in `crs`.

    With `geoid_m` the height is an elevation, above a geoid that lies this far above the ellipsoid.
    """
    system = crs if crs is None or isinstance(crs, ReferenceSystem) else reference_system(crs)
    refusal = SlipScanError(
        Message(
            "the base position {position!r} is no place on the Earth: {remedy}",
            position=position,
            remedy=_wanted_form(system),
        )
    )
    try:
        numbers = np.array(parse_numbers(position) if isinstance(position, str) else position, float)
    except (TypeError, ValueError, SlipScanError) as error:
        raise refusal from error
    if numbers.shape != (3,) or not np.all(np.abs(numbers) < 1e8) or not numbers.any():
        raise refusal
    first, second, third = numbers.tolist()
    if geoid_m is not None:
        if (system.crs is not None and system.crs.is_ecef) if system else abs(first) > 90 or abs(third) >= 1e6:
            raise SlipScanError(Message("X, Y and Z have no height that could be an elevation: drop {@base_elevation}"))
        third += geoid_m
    if system is not None:
        second, first, third = system.to_degrees(*((second, first) if system.is_geographic else (first, second)), third)
    if abs(first) <= 90 and abs(second) <= 360 and abs(third) < 1e6:
        numbers = to_ecef(second, first, third)
    elif system is not None:
        raise refusal
    if not HEIGHTS_M[0] < geodetic(numbers)[2] < HEIGHTS_M[1]:
        raise refusal
    return tuple(numbers.tolist())


def _wanted_form(system: ReferenceSystem | None) -> Message:
    if system is None:
        return Message(
            "give X, Y and Z in metres, or latitude, longitude and the ellipsoidal height in metres. "
            "Map coordinates, such as UTM, need {@base_crs}"
        )
    if system.crs is not None and system.crs.is_ecef:
        return Message("give X, Y and Z in metres, in {name}", name=system.name)
    if system.is_geographic:
        return Message("give latitude, longitude and the height in metres, in {name}", name=system.name)
    return Message("give easting, northing and the height in metres, in {name}", name=system.name)


def parse_numbers(text: str) -> list[float]:
    """The numbers of a position. Angles become degrees, and letters for the hemispheres put the latitude first."""
    words = _with_points(text.translate(_MARKS))
    try:
        numbers = [float(word) for word in words.split()]
    except ValueError:
        numbers = []
    # Seven are degrees, minutes and seconds twice, and the height.
    if 0 < len(numbers) <= 3:
        return numbers
    found = _HEIGHT.fullmatch(re.sub(r"(\d) ?d ?([\d.]+) ?m ?([\d.]+) ?s", "\\1°\\2'\\3\"", words).upper())
    angles = _two_angles(found[1].strip()) if found else None
    if found is None or angles is None:
        cause = Message("cannot read the coordinates {text!r}: write three numbers, with spaces between", text=text)
        raise SlipScanError(cause)
    return [*angles, float(found[2])]


def _with_points(text: str) -> str:
    """With single spaces between the numbers, and points for decimals."""
    words = re.split(r"(?:[\s;]|,(?!\d)|(?<!\d),)+", text.strip(" ,;()[]\t\r\n"))
    # A comma between digits is a decimal comma if something else parts the numbers, and no number has two marks.
    decimal = len(words) > 1 and not any(re.search(r"[.,]\d*[.,]", word) for word in words)
    if not decimal and "." not in text and text.count(",") != 2:
        return ""  # 30,5,114,4,30 can be read in several ways
    return " ".join(words).replace(",", "." if decimal else " ")


def _two_angles(text: str) -> list[float] | None:
    letters = re.findall("[NSEW]", text)
    if letters:
        texts = [part.strip() for part in re.split("[NSEW]", text) if part.strip()]
        if sorted(letter in "NS" for letter in letters) != [False, True] or "-" in text:
            return None
    elif starts := [found.start() for found in re.finditer(rf"(?<![\d.:+-]){_NUMBER} ?[°:]", text)]:
        texts = [text[: starts[-1]].strip(), text[starts[-1] :]]
    else:
        words = text.split()
        texts = [" ".join(words[:3]), " ".join(words[3:])] if len(words) == 6 else words
    angles = [_degrees(part) for part in texts]
    # With fewer parts in the second angle, the height was left out and its seconds have been taken for one.
    if len(angles) != 2 or np.isnan(angles).any() or len({len(re.findall(_NUMBER, part)) for part in texts}) > 1:
        return None
    if not letters:
        return angles
    signed = [-angle if letter in "SW" else angle for angle, letter in zip(angles, letters)]
    return signed if letters[0] in "NS" else signed[::-1]


def _degrees(text: str) -> float:
    """NaN for what is no angle."""
    found = _ANGLE.fullmatch(text)
    parts = [part for part in found.groups() if part] if found else []
    if not parts or not re.fullmatch(_NUMBER, parts[-1]) or any("." in part for part in parts[:-1]):
        return np.nan
    degrees, minutes, seconds = (float(part) for part in [*parts, "0", "0"][:3])
    if max(minutes, seconds) >= 60:
        return np.nan
    return float(np.copysign(abs(degrees) + minutes / 60 + seconds / 3600, degrees))  # "-0" keeps its sign


def reference_system(name: str, geoid: PathLike | None = None) -> ReferenceSystem:
    """From a code, WKT or a PROJ string. `geoid` is a grid file to use for the heights of a compound system."""
    crs = read_crs(name)
    if crs is None:
        cause = Message("the reference system {name} has no latitude and longitude, so it places no base", name=name)
        raise SlipScanError(cause)
    heights = crs.vertical.name if crs.vertical else ""
    to_frame = partial(_to_frame, crs, geoid)
    if crs.datum.is_geocentric:
        return ReferenceSystem(crs.name, crs.datum.name, crs.is_geographic, to_frame, None, heights, crs)
    if not crs.datum.from_wgs84:
        cause = Message(
            "PROJ knows no way from {name} to WGS 84, so the base could be 100 m or more off. Give its position in "
            "another system, or add the datum's shift to a PROJ string with +towgs84",
            name=crs.name,
        )
        raise SlipScanError(cause)
    usable = (one.accuracy_m for one in crs.datum.from_wgs84 if not one.missing_grids and one.accuracy_m > 0)
    return ReferenceSystem(crs.name, "WGS 84", crs.is_geographic, to_frame, next(usable, np.nan), heights, crs)


def _to_frame(crs: Crs, geoid: PathLike | None, x: float, y: float, z: float) -> Sequence[float]:
    """Longitude, latitude and ellipsoidal height in the frame in which RTKLIB works."""
    own = to_degrees([x, y, z]) if crs.is_ecef else np.array([*crs.projection.inverse([x, y, 0.0])[:2], z])
    if not abs(own[1]) <= 90:
        return [np.nan] * 3
    place = own if crs.datum.is_geocentric else _in_wgs84(crs, own)
    if crs.vertical is not None:
        frame = crs.datum.name if crs.datum.is_geocentric else "WGS 84"
        own[2] += find_geoid(crs.vertical, geoid, frame, place, crs.proj).separation_m(place)
        place = own if crs.datum.is_geocentric else _in_wgs84(crs, own)
    return list(place.tolist())


def _in_wgs84(crs: Crs, own: np.ndarray) -> np.ndarray:
    """By the shift that `output_system` will choose for the way back, which it does by the place in WGS 84."""
    operations = crs.datum.from_wgs84
    rough = (Pipeline.of(crs.proj, one.pipeline).inverse(own) for one in operations if not one.missing_grids)
    place = next((place for place in rough if np.isfinite(place).all()), own)
    for _ in range(2):
        shift = shift_at(operations, place, crs.proj)
        if shift.operation is None and shift.better:
            cause = Message("cannot place the base from {name}: {cause}", name=crs.name, cause=shift.missing_grid)
            raise SlipScanError(cause)
        if shift.operation is None:
            cause = Message(
                "PROJ knows no way from {name} to WGS 84 at {place}: check the order of the base position's numbers",
                name=crs.name,
                place=place_words(place),
            )
            raise SlipScanError(cause)
        place = np.array([*shift.undone(own)[:2], own[2]])
    return place
