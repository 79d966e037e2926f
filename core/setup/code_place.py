"""Where a receiver that stands still is, by its codes, and how far off that can be."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..geodesy.ellipsoid import to_local
from ..observations import Observations, Track
from ..orbits import Orbits
from ..ranging import code_positions, sight
from ..ranging.model import code_names
from ..sampling import even_sample

SAMPLED_EPOCHS = 40
# How far off orbits, code biases and lasting multipath can put it: horizontally, too low and too high.
LIMITS_M = (7.0, 12.0, 12.0)
# With one band the ionosphere stays in, and mostly lifts the position.
ONE_BAND_LIMITS_M = (9.0, 14.0, 24.0)
# The limits are for a full sky. They grow with a dilution of precision above this.
USUAL_DILUTION = 2.5
FEWEST_EPOCHS = FEWEST_SATELLITES = 4
# The scatter of the epochs shows a poor sky. Its errors last for minutes, so averaging gains little.
SCATTERS = 3.0
# A broadcast orbit is fitted to two hours either way. Beyond, it still serves a baseline, but is tens of metres off.
FRESH_S = 7500.0
# Closer carriers, such as Galileo's E5a and E5b, would multiply the noise by twenty.
LEAST_CARRIER_RATIO = 1.2
# Two bands triple the biases of GLONASS's channels and of BeiDou's signals, to metres.
UNBIASED_SYSTEMS = "GE"


@dataclass(frozen=True, eq=False)
class CodePlace:
    position_m: np.ndarray  # ECEF
    limits_m: np.ndarray  # a true position can lie this far from it: horizontally, above it and below it
    others_m: tuple[np.ndarray, ...] = ()  # by other signals. One bad satellite can spoil either, so each may clear it.

    def excess(self, position_m: np.ndarray) -> tuple[float, float]:
        """How far a position is, horizontally and vertically, in units of the limits."""
        return min((self._excess(position_m, place_m) for place_m in (self.position_m, *self.others_m)), key=max)

    def _excess(self, position_m: np.ndarray, place_m: np.ndarray) -> tuple[float, float]:
        east, north, up = to_local(position_m - place_m, place_m)
        return float(np.hypot(east, north) / self.limits_m[0]), float(abs(up) / self.limits_m[1 if up > 0 else 2])

    def admits(self, position_m: np.ndarray) -> bool:
        return max(self.excess(position_m)) <= 1


class CodePlaces:
    """Of any span of one receiver's epochs."""

    def __init__(self, observations: Observations, orbits: Orbits) -> None:
        every = {
            satellite: _with_fresh_orbit(observations, track, orbits)
            for satellite, track in observations.tracks.items()
        }
        tracks = {satellite: track for satellite, track in every.items() if len(track.epochs)}
        self._observations, self._orbits = replace(observations, tracks=tracks), orbits
        self._two_bands = replace(observations, tracks=dict(_ionosphere_free(self._observations)))
        self._tracked = np.zeros(len(observations.times), np.int64)
        for track in tracks.values():
            self._tracked[track.epochs] += 1

    def of(self, first: int, stop: int) -> CodePlace | None:
        tracked = first + np.flatnonzero(self._tracked[first:stop] >= FEWEST_SATELLITES)
        if len(tracked) < FEWEST_EPOCHS:
            return None
        epochs = tracked[even_sample(len(tracked), SAMPLED_EPOCHS)]
        places = []
        for observations, limits_m in (self._two_bands, LIMITS_M), (self._observations, ONE_BAND_LIMITS_M):
            solved_m = code_positions(observations, self._orbits, epochs)
            solved_m = solved_m[np.isfinite(solved_m[:, 0])]
            if len(solved_m) >= max(len(epochs) / 2, FEWEST_EPOCHS):
                middle_m = np.median(solved_m, axis=0)
                east, north, up = to_local(solved_m - middle_m, middle_m).T
                scatter_m = np.median([np.hypot(east, north), abs(up), abs(up)], axis=1)
                poorer = max(_dilution(observations, self._orbits, epochs, middle_m) / USUAL_DILUTION, 1.0)
                places.append(CodePlace(middle_m, np.hypot(poorer * np.array(limits_m), SCATTERS * scatter_m)))
        places.sort(key=lambda place: place.limits_m.sum())
        if len(places) < 2:
            return next(iter(places), None)
        best, other = places
        # The ionosphere hardly moves a position sideways, so such a difference shows a bad orbit or signal.
        apart_m = np.hypot(*to_local(other.position_m - best.position_m, best.position_m)[:2])
        return CodePlace(best.position_m, np.hypot(best.limits_m, apart_m / 2), (other.position_m,))


def _with_fresh_orbit(observations: Observations, track: Track, orbits: Orbits) -> Track:
    fresh = np.zeros(len(track.epochs), bool)
    for rows, _, _, age_s in orbits.choose(track.satellite, observations.gps_seconds[track.epochs]):
        fresh[rows] = np.abs(age_s) <= FRESH_S
    if fresh.all():
        return track
    return replace(
        track, epochs=track.epochs[fresh], values={name: one[fresh] for name, one in track.values.items()}, lli={}
    )


def _dilution(observations: Observations, orbits: Orbits, epochs: np.ndarray, position_m: np.ndarray) -> float:
    """The usual one, with low satellites counting for as little as they do in the solution."""
    normal = np.tile(1e-6 * np.eye(4), (len(epochs), 1, 1))
    for satellite, track in observations.tracks.items():
        coded = np.any([np.isfinite(track.values[name]) for name in code_names(track)], axis=0)
        seen = np.flatnonzero(np.isin(epochs, track.epochs[coded]))
        if len(seen) and satellite in orbits.arcs:
            direction = sight(orbits, satellite, observations.gps_seconds[epochs[seen]], position_m)[1]
            sine = to_local(direction, position_m)[:, 2:]
            rows = np.nan_to_num(np.column_stack([direction, np.ones(len(seen))]) * np.minimum(2 * sine, 1))
            normal[seen] += rows[:, :, None] * rows[:, None]
    return float(np.median(np.sqrt(np.trace(np.linalg.inv(normal)[:, :3, :3], axis1=1, axis2=2))))


def band_pair(tracks: Sequence[Track]) -> tuple[str, str] | None:
    """The fullest signals of two carriers that lie far apart, the higher first."""
    counts: Counter[str] = Counter()
    carriers_hz: dict[str, float] = {}
    for track in tracks:
        counts.update({signal: np.count_nonzero(np.isfinite(track.values[signal])) for signal in track.signals})
        carriers_hz.update(track.frequency_hz)
    parting_hz = max(carriers_hz.values(), default=0.0) / LEAST_CARRIER_RATIO
    high = [signal for signal, _ in counts.most_common() if carriers_hz[signal] > parting_hz]
    low = [signal for signal, _ in counts.most_common() if carriers_hz[signal] <= parting_hz]
    return (high[0], low[0]) if high and low else None


def ionosphere_share(track: Track, pair: tuple[str, str]) -> float:
    """The first signal plus this share of first less second is free of the ionosphere."""
    return 1 / ((track.frequency_hz[pair[0]] / track.frequency_hz[pair[1]]) ** 2 - 1)


def _ionosphere_free(observations: Observations) -> Iterator[tuple[str, Track]]:
    """One pair of signals for a whole system, because each pair has a bias of its own."""
    for system in UNBIASED_SYSTEMS:
        tracks = [track for track in observations.tracks.values() if track.system == system]
        pair = band_pair(tracks)
        for track in tracks:
            if pair and set(pair) <= set(track.signals):
                first_m, second_m = map(track.code_m, pair)
                if first_m is not None and second_m is not None:
                    code_m = first_m + ionosphere_share(track, pair) * (first_m - second_m)
                    yield track.satellite, replace(track, values={"C1": code_m}, lli={}, frequency_hz={})
