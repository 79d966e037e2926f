"""A base position that the base's own codes speak against, and the mistake that likely made it."""

from __future__ import annotations

import numpy as np

from ..constants import FOOT_M
from ..geodesy.ellipsoid import to_ecef, to_geographic, to_local
from ..messages import Message
from .code_place import CodePlace
from .stated import HEADER

# Beyond the codes' limits a position gets a warning. Beyond this many times the limits, it is wrong.
SURELY_WRONG = 1.4
# The geoid lies up to this far from the ellipsoid, and a national datum up to this far from WGS 84.
LARGEST_UNDULATION_M, LARGEST_DATUM_SHIFT_M = 110.0, 1500.0


def misplacement(antenna_m: np.ndarray, place: CodePlace, source: str, rover: CodePlace | None) -> Message:
    east, north, up = to_local(antenna_m - place.position_m, place.position_m)
    longitude, latitude, height_m = map(float, to_geographic(place.position_m))
    return Message(
        "the base position is {distance:,.0f} m from where this file's codes put it, which is latitude {latitude:.5f}, "
        "longitude {longitude:.5f} and ellipsoidal height {height:.0f} m, to within {limit:.0f} m. {cause}",
        distance=np.linalg.norm([east, north, up]),
        latitude=latitude,
        longitude=longitude,
        height=height_m,
        limit=place.limits_m[0 if place.excess(antenna_m)[0] > 1 else 1 if up > 0 else 2],
        cause=_likely_cause(antenna_m, place, source, rover),
    )


def _likely_cause(antenna_m: np.ndarray, place: CodePlace, source: str, rover: CodePlace | None) -> Message:
    longitude, latitude, height_m = map(float, to_geographic(antenna_m))
    true_height_m = float(to_geographic(place.position_m)[2])
    if source == HEADER:
        return Message("The position comes from the header: give the known one with {@base_position}")
    if rover is not None and rover.admits(antenna_m):
        return Message("The rover is at that position, so the rover and the base may be swapped")
    if place.excess(antenna_m)[0] <= 1:
        off_m, off_as_feet_m = abs(height_m - true_height_m), abs(FOOT_M * height_m - true_height_m)
        if off_as_feet_m < place.limits_m.max() and off_m <= LARGEST_UNDULATION_M:
            return Message("The height may be in feet, or above sea level: give it in metres, above the ellipsoid")
        if off_m <= LARGEST_UNDULATION_M:
            return Message("The height may be one above sea level: give it in metres, above the ellipsoid")
        if off_as_feet_m <= LARGEST_UNDULATION_M:
            return Message("The height may be in feet: give it in metres, above the ellipsoid")
        return Message("Check the height: it must be in metres, above the ellipsoid")
    if np.linalg.norm(antenna_m - place.position_m) < LARGEST_DATUM_SHIFT_M:
        return Message("The position may be that of another marker, or in a datum that needs {@base_crs}")
    if np.linalg.norm(to_ecef(latitude, longitude, height_m) - place.position_m) < LARGEST_DATUM_SHIFT_M:
        return Message("Latitude and longitude are swapped: give the latitude first")
    return Message("Check the order of the numbers, their signs and their reference system")
