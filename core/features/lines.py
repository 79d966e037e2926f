"""Lines that draw properly on a map of longitude and latitude."""

from __future__ import annotations

from contextlib import suppress
from numbers import Real

import numpy as np

from ..arguments import expect
from ..detection import Detection
from ..errors import SlipScanError
from ..geodesy.ellipsoid import to_geographic
from ..messages import Message

# A satellite moves about a degree in this time: smooth to the eye, and few enough vertices for a day.
TRACK_STEP_S = 120.0
# A satellite unseen for longer has set, and its track is broken there.
TRACK_BREAK_S = 900.0


def split_line(
    lon_deg: np.ndarray, lat_deg: np.ndarray, seconds: np.ndarray, longest_step_s: float
) -> list[np.ndarray]:
    """Parts of shape (n, 2), broken where time jumps and cut at the antimeridian. Unknown points are left out."""
    expect((float, Real), longest_step_s=longest_step_s)
    lon_deg, lat_deg, seconds = equal_columns(lon_deg, lat_deg, seconds)
    known = np.isfinite(lon_deg) & np.isfinite(lat_deg)
    points = np.column_stack([lon_deg, lat_deg])[known]
    runs = np.split(points, np.flatnonzero(np.diff(seconds[known]) > longest_step_s) + 1)
    return [part for run in runs for part in _cut_at_antimeridian(run) if len(part) > 1]


def equal_columns(*columns: np.ndarray) -> np.ndarray:
    """Rows of floats, from lists of numbers that are equally long."""
    with suppress(TypeError, ValueError):
        stacked = np.array(columns, float)
        if stacked.ndim == 2:
            return stacked
    raise SlipScanError(Message("longitudes, latitudes and times must be lists of numbers, one for each point"))


def _cut_at_antimeridian(points: np.ndarray) -> list[np.ndarray]:
    parts = np.split(points, np.flatnonzero(np.abs(np.diff(points[:, 0])) > 180) + 1)
    for index in range(len(parts) - 1):
        (lon_before, lat_before), (lon_after, lat_after) = parts[index][-1], parts[index + 1][0]
        edge = np.copysign(180.0, lon_before)
        width = lon_after + 2 * edge - lon_before
        lat = lat_before + (lat_after - lat_before) * ((edge - lon_before) / width if width else 0.0)
        parts[index] = np.vstack([parts[index], [edge, lat]])
        parts[index + 1] = np.vstack([[-edge, lat], parts[index + 1]])
    return parts


def ground_track(detection: Detection, satellite: str) -> list[np.ndarray]:
    """The points beneath a satellite while the receiver tracked it; no parts without its orbit."""
    expect(Detection, detection=detection)
    expect(str, satellite=satellite)
    observations = detection.observations
    if satellite not in observations.tracks:
        raise SlipScanError(Message("it has no satellite {satellite}", satellite=satellite), observations.path)
    seen_s = observations.gps_seconds[observations.tracks[satellite].epochs]
    if detection.orbits is None or not len(seen_s):
        return []
    keep = np.diff(seen_s // TRACK_STEP_S, prepend=-1) > 0
    keep |= np.diff(seen_s, append=np.inf) > TRACK_BREAK_S  # the last epoch of each pass
    lon_deg, lat_deg, _ = to_geographic(detection.orbits.positions(satellite, seen_s[keep]))
    return split_line(lon_deg, lat_deg, seen_s[keep], TRACK_BREAK_S + TRACK_STEP_S)
