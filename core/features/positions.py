"""The points of stations and slips. An unknown place is NaN or None, never 0°, 0°."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ..geodesy.ellipsoid import pierce_points, to_geographic
from .route import Route, expect_route, find_route

if TYPE_CHECKING:
    from ..detection import Detection


def station_position(detection: Detection, route: Route | None = None) -> tuple[float, float] | None:
    """Longitude and latitude of the station, or of the start of its route."""
    expect_route(detection, route)
    if route is not None and len(route.ecef_m):
        ecef_m = route.ecef_m[:1]
    elif detection.position_m is not None:
        ecef_m = np.array([detection.position_m])
    else:
        return None
    lon_deg, lat_deg, _ = to_geographic(ecef_m)
    return float(lon_deg[0]), float(lat_deg[0])


def slip_positions(detection: Detection, route: Route | None = None) -> tuple[np.ndarray, np.ndarray]:
    """Longitude and latitude of each row: on the route of a moving receiver, else at the pierce point or station."""
    expect_route(detection, route)
    route = route or find_route(detection)
    return pierce_positions(detection) if route is None else receiver_positions(detection, route)


def receiver_positions(detection: Detection, route: Route | None = None) -> tuple[np.ndarray, np.ndarray]:
    """Where the receiver was at each row's time."""
    expect_route(detection, route)
    lon_deg, lat_deg, _ = to_geographic(_receiver_m(detection, route))
    return lon_deg, lat_deg


def pierce_positions(detection: Detection, route: Route | None = None) -> tuple[np.ndarray, np.ndarray]:
    """Where each row's signal crossed the ionosphere; at the receiver if its direction is unknown."""
    expect_route(detection, route)
    slips = detection.slips
    receiver_m = _receiver_m(detection, route)
    lon_deg, lat_deg, _ = to_geographic(receiver_m)
    aimed = np.isfinite(slips.azimuth) & np.isfinite(slips.elevation) & np.isfinite(lon_deg)
    if aimed.any():
        lon_deg[aimed], lat_deg[aimed] = pierce_points(receiver_m[aimed], slips.azimuth[aimed], slips.elevation[aimed])
    return lon_deg, lat_deg


def _receiver_m(detection: Detection, route: Route | None) -> np.ndarray:
    if route is None:
        return np.tile(detection.position_m or (np.nan,) * 3, (len(detection.slips), 1))
    observations = detection.observations
    since_start_s = (detection.slips.time - observations.times[0]) / np.timedelta64(1, "s")
    return route.at(observations.gps_seconds[0] + since_start_s)
