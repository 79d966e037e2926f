"""A satellite's lines on the map, each with the counts of its stretch of time."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..arguments import expect
from ..detection import Counts, Detection
from ..geodesy.ellipsoid import pierce_points
from ..observations import Track
from ..quality import MainCounts, main_tracks
from ..ranging import look_angles
from ..slips import Slips
from .lines import TRACK_BREAK_S, TRACK_STEP_S, ground_track, split_line
from .route import Route, expect_route


@dataclass(frozen=True, eq=False)
class SatelliteLine:
    satellite: str
    start: np.datetime64
    end: np.datetime64
    counts: Counts
    main: MainCounts
    parts: list[np.ndarray]  # each (n, 2), of longitude and latitude; none without the satellite's orbit


def ground_tracks(detection: Detection) -> Iterator[SatelliteLine]:
    """One line for each satellite, through the points beneath it."""
    expect(Detection, detection=detection)
    observations = detection.observations
    for satellite, main in main_tracks(detection).items():
        start, end = observations.times[observations.tracks[satellite].epochs[[0, -1]]]
        counts = detection.satellites[satellite]
        yield SatelliteLine(satellite, start, end, counts, main.counts(), ground_track(detection, satellite))


def passes(detection: Detection, route: Route | None = None) -> Iterator[SatelliteLine]:
    """One line from each rise of a satellite to its setting, through the pierce points at which its slips lie."""
    expect_route(detection, route)
    observations = detection.observations
    longest_step_s = max(TRACK_BREAK_S, 2 * observations.interval_s)
    for satellite, main in main_tracks(detection).items():
        track, slips = observations.tracks[satellite], detection.slips.select(detection.slips.satellite == satellite)
        times = observations.times[track.epochs]
        rises = np.flatnonzero(np.diff(observations.seconds[track.epochs]) > longest_step_s) + 1
        pass_of_row = times[rises].searchsorted(slips.time, "right")
        for number, records in enumerate(map(slice, [0, *rises], [*rises, None])):
            events = slips.select(pass_of_row == number)
            counts = _counts(detection, track, records, events)
            parts = _pierce_line(detection, satellite, track.epochs[records], events, route)
            yield SatelliteLine(satellite, times[records][0], times[records][-1], counts, main.counts(records), parts)


def _counts(detection: Detection, track: Track, records: slice, events: Slips) -> Counts:
    satellite = track.satellite
    values, lli = ({name: series[records] for name, series in whole.items()} for whole in (track.values, track.lli))
    part = replace(track, epochs=track.epochs[records], values=values, lli=lli)
    tested = {satellite: detection.tested[satellite][records]} if satellite in detection.tested else {}
    observations = replace(detection.observations, tracks={satellite: part})
    return replace(detection, observations=observations, slips=events, tested=tested).counts


def _pierce_line(
    detection: Detection, satellite: str, epochs: np.ndarray, events: Slips, route: Route | None
) -> list[np.ndarray]:
    if detection.orbits is None or detection.position_m is None:
        return []
    observations = detection.observations
    seconds = observations.gps_seconds[epochs]
    is_vertex = np.diff(seconds // TRACK_STEP_S, prepend=-1) > 0
    is_vertex |= np.isin(observations.times[epochs], events.time)
    is_vertex[-1] = True
    seconds = seconds[is_vertex]
    azimuth_deg, elevation_deg = look_angles(detection.orbits, satellite, seconds, np.array(detection.position_m))
    receiver_m = route.at(seconds) if route else np.tile(detection.position_m, (len(seconds), 1))
    return split_line(*pierce_points(receiver_m, azimuth_deg, elevation_deg), seconds, np.inf)
