"""A position as surveyors write it, in any reference system, as ECEF."""

from __future__ import annotations

import re
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Callable

import numpy as np

from ..errors import SlipScanError
from .ellipsoid import SEMI_MAJOR_AXIS_M, geodetic, to_ecef

# From below the Dead Sea to above the highest mountain.
HEIGHTS_M = (-1000.0, 10_000.0)
# GRS 80 and WGS 84 differ by a tenth of a millimetre; the ellipsoids of older datums by metres or more.
SAME_ELLIPSOID_M = 0.5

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
    name: str
    datum: str  # of what `to_degrees` gives, and so of every result
    is_geographic: bool  # then positions in it are written latitude first
    # From easting or longitude, northing or latitude, and height, to longitude, latitude and ellipsoidal height.
    to_degrees: Callable[[float, float, float], Sequence[float]]
    accuracy_m: float | None = None  # of the change of datum: None if none is made, NaN if PROJ does not say
    geoid: str = ""  # the kind of height that `to_degrees` turns into an ellipsoidal one, if any


def parse_position(
    position: str | Sequence[float], crs: str | ReferenceSystem | None = None
) -> tuple[float, float, float]:
    """ECEF in metres, from X, Y, Z, from latitude, longitude and ellipsoidal height, or from coordinates in `crs`."""
    system = reference_system(crs) if isinstance(crs, str) else crs
    if system is None:
        wanted = (
            "X, Y and Z in metres, or latitude, longitude and the ellipsoidal height in metres; "
            "map coordinates, such as UTM, need --base-crs"
        )
    else:
        axes = "latitude, longitude" if system.is_geographic else "easting, northing"
        wanted = f"{axes} and the height in metres, in {system.name}"
    refusal = SlipScanError(f"the base position {position!r} is no place on the Earth: give {wanted}")
    try:
        numbers = np.array(parse_numbers(position) if isinstance(position, str) else position, float)
    except (TypeError, ValueError, SlipScanError) as error:
        raise refusal from error
    if numbers.shape != (3,) or not np.all(np.abs(numbers) < 1e8) or not numbers.any():
        raise refusal
    first, second, third = numbers.tolist()
    if system is not None:
        second, first, third = system.to_degrees(*((second, first) if system.is_geographic else (first, second)), third)
    if abs(first) <= 90 and abs(second) <= 360 and abs(third) < 1e6:
        numbers = to_ecef(second, first, third)
    elif system is not None:
        raise refusal
    if not HEIGHTS_M[0] < geodetic(numbers)[2] < HEIGHTS_M[1]:
        raise refusal
    return tuple(numbers.tolist())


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
        raise SlipScanError(f"cannot read the coordinates {text!r}: write three numbers, with spaces between")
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


def reference_system(name: str) -> ReferenceSystem:
    """One that pyproj knows. Its datum is kept if GNSS can work in it, since any change of datum costs accuracy."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of grids that are missing, which the error below names
        try:
            import pyproj
        except ImportError as error:
            cause = "--base-crs needs the Python package pyproj: install it, or give latitude and longitude"
            raise SlipScanError(cause) from error
        try:
            crs = pyproj.CRS.from_user_input(name)
        except pyproj.exceptions.ProjError as error:
            raise SlipScanError(f"unknown reference system {name!r}: give a code such as EPSG:32632") from error
        if crs.geodetic_crs is None:
            raise SlipScanError(f"the reference system {crs.name} has no latitude and longitude, so it places no base")
        return _system_of(crs, pyproj)


def _system_of(crs: Any, pyproj: Any) -> ReferenceSystem:
    own = crs.geodetic_crs
    if crs.is_geocentric:
        return ReferenceSystem(crs.name, own.name, False, _degrees_of_ecef)
    on_gnss_ellipsoid = abs(own.ellipsoid.semi_major_metre - SEMI_MAJOR_AXIS_M) < SAME_ELLIPSOID_M
    keeps_datum = on_gnss_ellipsoid and not own.prime_meridian.longitude
    target = own if keeps_datum else pyproj.CRS.from_epsg(4326)
    geoid = crs.sub_crs_list[-1].name if crs.is_compound else ""
    metres_per_unit = crs.axis_info[-1].unit_conversion_factor if geoid else 1.0
    lacking = SlipScanError(
        f"PROJ lacks the geoid that turns a {geoid} into an ellipsoidal height here: give the ellipsoidal height, "
        f"and the horizontal system alone ({crs.sub_crs_list[0].name})"
        if geoid
        else f"PROJ knows no way from {crs.name} to WGS 84 for this position: check the order of its numbers"
    )
    try:
        # A "ballpark" transformation takes one datum or kind of height for another, without a word.
        ends = crs, target.to_3d() if geoid else target
        transformer = pyproj.Transformer.from_crs(*ends, always_xy=True, allow_ballpark=False)
    except pyproj.exceptions.ProjError as error:
        raise lacking from error

    def to_degrees(x: float, y: float, height_m: float) -> Sequence[float]:
        longitude, latitude, ellipsoidal_m = transformer.transform(x, y, height_m / metres_per_unit)
        if geoid and not (np.isfinite(ellipsoidal_m) and ellipsoidal_m != height_m / metres_per_unit):
            raise lacking
        return longitude, latitude, ellipsoidal_m if geoid else height_m

    accuracy_m = None if keeps_datum else transformer.accuracy if transformer.accuracy > 0 else np.nan
    return ReferenceSystem(crs.name, target.name, crs.is_geographic, to_degrees, accuracy_m, geoid)


def _degrees_of_ecef(x: float, y: float, z: float) -> Sequence[float]:
    longitude, latitude, height_m = geodetic(np.array([x, y, z]))
    return float(np.degrees(longitude)), float(np.degrees(latitude)), float(height_m)
