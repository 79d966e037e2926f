"""Coordinates on the WGS 84 ellipsoid. ECEF is in metres, with x, y and z on the last axis."""

from __future__ import annotations

import threading
import warnings
from typing import Any

import numpy as np

SEMI_MAJOR_AXIS_M = 6_378_137.0
FLATTENING = 1 / 298.257223563
ECCENTRICITY_SQUARED = FLATTENING * (2 - FLATTENING)
EARTH_ROTATION_RAD_S = 7.2921151467e-5
# The thin shell of the GPS and SBAS ionosphere models.
IONOSPHERE_HEIGHT_M = 350e3


def to_geographic(ecef_m: Any) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Longitude and latitude in degrees and ellipsoidal height in metres; NaN stays NaN."""
    points = np.asarray(ecef_m, float)
    transformer = _proj_transformer()
    if transformer is None:
        longitude, latitude, height_m = geodetic(points)
        return np.degrees(longitude), np.degrees(latitude), height_m
    known = np.isfinite(points).all(axis=-1)
    result = np.full((3, *known.shape), np.nan)
    # As lists, because pyproj takes an array of one point for a scalar.
    result[:, known] = transformer.transform(*points[known].T.tolist(), direction="INVERSE")
    return result[0], result[1], result[2]


def _proj_transformer() -> Any:
    """PROJ's conversion, or None where pyproj is missing or unsafe: on a Qt worker thread it can crash QGIS."""
    if threading.current_thread() is not threading.main_thread():
        return None
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of a missing PROJ database, which this conversion does not use
        try:
            from pyproj import Transformer

            return Transformer.from_pipeline("+proj=cart +ellps=WGS84")
        except (ImportError, RuntimeError):
            return None


def geodetic(ecef_m: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Longitude and latitude in radians and height in metres, by Bowring's formula, with numpy alone."""
    x, y, z = np.moveaxis(ecef_m, -1, 0)
    from_axis = np.hypot(x, y)
    reduced = np.arctan2(z, from_axis * (1 - FLATTENING))
    offset = ECCENTRICITY_SQUARED * SEMI_MAJOR_AXIS_M
    latitude = np.arctan2(
        z + offset / (1 - FLATTENING) * np.sin(reduced) ** 3, from_axis - offset * np.cos(reduced) ** 3
    )
    sine = np.sin(latitude)
    height_m = from_axis * np.cos(latitude) + z * sine - SEMI_MAJOR_AXIS_M * np.sqrt(1 - ECCENTRICITY_SQUARED * sine**2)
    return np.arctan2(y, x), latitude, height_m


def to_degrees(ecef_m: Any) -> np.ndarray:
    """Longitude and latitude in degrees and height in metres, on the last axis."""
    longitude, latitude, height_m = geodetic(np.asarray(ecef_m, float))
    return np.stack([np.degrees(longitude), np.degrees(latitude), height_m], axis=-1)


def to_ecef(longitude_deg: Any, latitude_deg: Any, height_m: Any) -> np.ndarray:
    longitude, latitude = np.radians(longitude_deg), np.radians(latitude_deg)
    normal_m = SEMI_MAJOR_AXIS_M / np.sqrt(1 - ECCENTRICITY_SQUARED * np.sin(latitude) ** 2)
    from_axis = (normal_m + height_m) * np.cos(latitude)
    z = (normal_m * (1 - ECCENTRICITY_SQUARED) + height_m) * np.sin(latitude)
    return np.stack([from_axis * np.cos(longitude), from_axis * np.sin(longitude), z], axis=-1)


def local_axes(position_m: Any) -> np.ndarray:
    """The unit vectors east, north and up in ECEF, as the rows of a 3 by 3 matrix per position."""
    longitude, latitude, _ = geodetic(np.asarray(position_m, float))
    sin_lon, cos_lon, sin_lat, cos_lat = np.sin(longitude), np.cos(longitude), np.sin(latitude), np.cos(latitude)
    east = np.stack([-sin_lon, cos_lon, np.zeros_like(longitude)], axis=-1)
    north = np.stack([-sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat], axis=-1)
    up = np.stack([cos_lat * cos_lon, cos_lat * sin_lon, sin_lat], axis=-1)
    return np.stack([east, north, up], axis=-2)


def to_local(vector: np.ndarray, position_m: Any) -> np.ndarray:
    """East, north and up of ECEF vectors, as seen at a position."""
    return np.einsum("...ij,...j->...i", local_axes(position_m), vector)


def from_local(east_north_up: np.ndarray, position_m: Any) -> np.ndarray:
    return np.einsum("...ij,...i->...j", local_axes(position_m), east_north_up)


def azimuth_elevation(direction: np.ndarray, position_m: Any) -> tuple[np.ndarray, np.ndarray]:
    """In degrees; azimuth runs clockwise from north, 0 to 360."""
    east, north, up = np.moveaxis(to_local(direction, position_m), -1, 0)
    return np.degrees(np.arctan2(east, north)) % 360, np.degrees(np.arctan2(up, np.hypot(east, north)))


def pierce_points(receiver_m: Any, azimuth_deg: Any, elevation_deg: Any) -> tuple[np.ndarray, np.ndarray]:
    """Longitude and latitude in degrees at which lines of sight cross the ionosphere's shell."""
    receiver = np.asarray(receiver_m, float)
    azimuth, elevation = np.radians(azimuth_deg), np.radians(elevation_deg)
    level = np.cos(elevation)
    direction = from_local(
        np.stack([level * np.sin(azimuth), level * np.cos(azimuth), np.sin(elevation)], -1), receiver
    )
    radius_m = np.linalg.norm(receiver, axis=-1)
    # A receiver in orbit may be above the shell: then the shell is put at the receiver.
    shell_m = radius_m + np.maximum(IONOSPHERE_HEIGHT_M - geodetic(receiver)[2], 0)
    along_m = np.sum(direction * receiver, axis=-1)
    distance_m = np.sqrt(along_m**2 + shell_m**2 - radius_m**2) - along_m
    return to_geographic(receiver + distance_m[..., None] * direction)[:2]


def turned_with_earth(ecef_m: np.ndarray, elapsed_s: np.ndarray) -> np.ndarray:
    """Points at rest in space, in the ECEF frame of a moment later: the fraction of a second that light travels."""
    angle = EARTH_ROTATION_RAD_S * elapsed_s
    x, y, z = np.moveaxis(ecef_m, -1, 0)
    cosine = 1 - angle**2 / 2
    return np.stack([x * cosine + y * angle, y * cosine - x * angle, z], axis=-1)
