"""Orbits that put a tracked satellite below the horizon, and so cannot be its own.

Merged navigation files collect the records of many receivers. One that takes a GLONASS satellite for another on the
same channel files a sound, healthy orbit under the wrong name, and only the observations can show it.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..errors import located
from ..geodesy.ellipsoid import azimuth_elevation, geodetic
from ..messages import Message
from ..observations import Observations, Track
from ..orbits.arcs import Arcs
from ..orbits.catalogue import Orbits
from ..ranging.code_position import code_positions
from ..sampling import even_sample
from ..timescales import to_times

# Refraction lets a receiver track to about a degree below the horizon. The rest is room for a rough position.
LOWEST_ELEVATION_DEG = -5.0
EARTH_RADIUS_M = 6_371e3
# No ephemeris serves for less, so each one in use is looked at.
SAMPLE_S = 300.0
POSITION_SAMPLES = 20
# If more satellites than this are below the horizon, the header's position is at fault and not their orbits.
MOST_WRONG_SHARE = 0.25
# Records of one orbit meet within metres, those of two satellites thousands of kilometres apart.
SAME_ORBIT_M = 100e3
# A foreign orbit is below the horizon most of the time. Far less is a receiver's brief false lock on a sound one.
FOREIGN_ORBIT_SHARE = 0.25


def without_wrong_orbits(orbits: Orbits, observations: Observations) -> Orbits:
    """The orbits less the records that the observations disprove, with a warning for each satellite."""
    tracks = [track for track in observations.tracks.values() if track.satellite in orbits.arcs]
    rough_m = _rough_position(observations, orbits)
    if rough_m is None:
        return orbits
    seconds = observations.gps_seconds
    samples = {track.satellite: _sampled_epochs(track, seconds) for track in tracks}
    seen = [
        (satellite, arcs.positions_m(index, age_s))
        for satellite, epochs in samples.items()
        for _, arcs, index, age_s in _in_use(orbits, satellite, seconds[epochs])
    ]
    names = np.repeat([satellite for satellite, _ in seen], [len(at_m) for _, at_m in seen]) if seen else np.zeros(0)
    below = _is_below(_elevation_deg(np.concatenate([np.zeros((0, 3)), *(at_m for _, at_m in seen)]), rough_m))
    suspects = {satellite: samples[satellite] for satellite in dict.fromkeys(names[below].tolist())}
    if not suspects:
        return orbits
    # The header may be of another site, or the receiver may have travelled: the codes say where it was.
    positions_m = np.full((len(seconds), 3), np.nan)
    epochs = np.unique(np.concatenate(list(suspects.values())))
    positions_m[epochs] = code_positions(observations, orbits, epochs)
    if len(suspects) <= MOST_WRONG_SHARE * len(tracks):
        positions_m[np.isnan(positions_m[:, 0])] = rough_m
    for satellite, epochs in suspects.items():
        epochs = epochs[np.isfinite(positions_m[epochs, 0])]
        orbits = _screened(orbits, satellite, seconds[epochs], positions_m[epochs], observations)
    return orbits


def _rough_position(observations: Observations, orbits: Orbits) -> np.ndarray | None:
    if observations.position_m is not None:
        return np.array(observations.position_m)
    epochs = even_sample(len(observations.times), POSITION_SAMPLES)
    solved_m = code_positions(observations, orbits, epochs)
    return next((position_m for position_m in solved_m if np.isfinite(position_m).all()), None)


def _sampled_epochs(track: Track, seconds: np.ndarray) -> np.ndarray:
    return track.epochs[np.unique(seconds[track.epochs] // SAMPLE_S, return_index=True)[1]]


def _sightings(
    orbits: Orbits, satellite: str, gps_seconds: np.ndarray, receiver_m: np.ndarray
) -> Iterator[tuple[Arcs, np.ndarray, np.ndarray]]:
    """Each set of arcs in use, with the arc and the elevation above the visible horizon at each time that it serves."""
    for rows, arcs, index, age_s in _in_use(orbits, satellite, gps_seconds):
        yield arcs, index, _elevation_deg(arcs.positions_m(index, age_s), receiver_m[rows])


def _in_use(
    orbits: Orbits, satellite: str, gps_seconds: np.ndarray
) -> list[tuple[np.ndarray, Arcs, np.ndarray, np.ndarray]]:
    chosen = list(orbits.choose(satellite, gps_seconds))
    if any(arcs.precise for _, arcs, _, _ in chosen):  # RTKLIB may still go by the broadcast ones
        broadcast = Orbits({satellite: tuple(arcs for arcs in orbits.arcs[satellite] if not arcs.precise)})
        chosen += broadcast.choose(satellite, gps_seconds)
    return chosen


def _elevation_deg(satellite_m: np.ndarray, receiver_m: np.ndarray) -> np.ndarray:
    """Above the visible horizon, which dips for a receiver that is high up."""
    dip_deg = np.degrees(np.arccos(EARTH_RADIUS_M / (EARTH_RADIUS_M + np.maximum(geodetic(receiver_m)[2], 0))))
    return np.asarray(azimuth_elevation(satellite_m - receiver_m, receiver_m)[1] + dip_deg)


def _is_below(elevation_deg: np.ndarray) -> np.ndarray:
    return elevation_deg < LOWEST_ELEVATION_DEG


def _screened(
    orbits: Orbits, satellite: str, gps_seconds: np.ndarray, receiver_m: np.ndarray, observations: Observations
) -> Orbits:
    """Dropping a record lets its neighbour serve, which may be wrong too: so until none is left."""
    dropped_s: list[float] = []
    lowest_deg = 0.0
    while wrong := [s for s in _sightings(orbits, satellite, gps_seconds, receiver_m) if _is_below(s[2]).any()]:
        arcs, index, elevation_deg = wrong[0]
        dropped = _wrong_records(arcs, index, _is_below(elevation_deg))
        dropped_s += arcs.reference_s[dropped].tolist()
        lowest_deg = min(lowest_deg, float(elevation_deg.min()))
        choices = (choice.select(~dropped) if choice is arcs else choice for choice in orbits.arcs[satellite])
        left = {**orbits.arcs, satellite: tuple(choice for choice in choices if len(choice.reference_s))}
        orbits = replace(orbits, arcs={name: its for name, its in left.items() if its})
    if not dropped_s:
        return orbits
    first, last = (str(time)[:16].replace("T", " ") for time in to_times(np.array([min(dropped_s), max(dropped_s)])))
    when = Message("of {first}" if first == last else "from {first} to {last}", first=first, last=last)
    cause = Message(
        "the orbit of {satellite} {when} is wrong and is not used: it puts the satellite "
        "{degrees:.0f} degrees below the horizon while the receiver tracks it",
        satellite=satellite,
        when=when,
        degrees=-lowest_deg,
    )
    return replace(orbits, warnings=(*orbits.warnings, located(cause, observations.path)))


def _wrong_records(arcs: Arcs, index: np.ndarray, below: np.ndarray) -> np.ndarray:
    """Those seen below the horizon, and all that continue an orbit which is so for much of its time."""
    before = np.arange(len(arcs.reference_s) - 1)
    half_s = np.minimum(np.diff(arcs.reference_s) / 2, 2 * arcs.reach_s)
    apart_m = np.linalg.norm(arcs.positions_m(before, half_s) - arcs.positions_m(before + 1, -half_s), axis=1)
    orbit = np.concatenate([[0], np.cumsum(apart_m > SAME_ORBIT_M)])
    seen, seen_below = (np.bincount(orbit[some], minlength=orbit[-1] + 1) for some in (index, index[below]))
    wrong = (seen_below > FOREIGN_ORBIT_SHARE * seen)[orbit]
    wrong[index[below]] = True
    return wrong
