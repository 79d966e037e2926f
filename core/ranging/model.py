"""The range model: what a receiver with a perfect clock should measure, but for the ionosphere.

`sight_of` is the model. It needs the satellite's position at the time of sending, which `transmissions` finds from
a track's codes, and an `OrbitPiece` from the time of reception, for all satellites at once.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..constants import SPEED_OF_LIGHT_M_S
from ..geodesy.ellipsoid import EARTH_ROTATION_RAD_S, geodetic
from ..observations import Observations, Track
from ..orbits import Orbits
from .troposphere import SCALE_HEIGHT_M, troposphere_delay_m

# Starting from this guess, one correction leaves under 0.1 mm of error in the range.
USUAL_LIGHT_TIME_S = 0.08
# A light second: no satellite's range comes near it, even with a receiver's clock that is far off.
LONGEST_CODE_M = SPEED_OF_LIGHT_M_S
# Over this time either side of its middle, a polynomial of this degree follows an orbit within a millimetre.
REACH_S, DEGREE = 480.0, 6
_NODES = np.cos(np.pi * (np.arange(DEGREE + 1) + 0.5) / (DEGREE + 1))


@dataclass(frozen=True, eq=False)
class Site:
    """Where a receiver is, in ECEF: one place, or one for each time."""

    position_m: np.ndarray
    up: np.ndarray
    height_m: np.ndarray

    @classmethod
    def at(cls, position_m: np.ndarray) -> Site:
        longitude, latitude, height_m = geodetic(position_m)
        up = [np.cos(latitude) * np.cos(longitude), np.cos(latitude) * np.sin(longitude), np.sin(latitude)]
        return cls(position_m, np.stack(up, axis=-1), height_m)

    def select(self, rows: np.ndarray) -> Site:
        return Site(self.position_m[rows], self.up[rows], self.height_m[rows])


@dataclass(frozen=True, eq=False)
class Sight:
    """NaN without an orbit. Arrays are per record of a track, or (epoch, satellite); vectors have one more axis."""

    site: Site
    path_m: np.ndarray  # range and troposphere, less the satellite's clock
    direction: np.ndarray  # ECEF unit vectors to the satellite
    sine: np.ndarray  # of the elevation
    troposphere_m: np.ndarray
    rate_m_s: np.ndarray = field(default_factory=lambda: np.array(np.nan))  # only an `OrbitPiece` knows it

    @property
    def gradient(self) -> np.ndarray:
        """Of `path_m` by the receiver's position."""
        return -self.direction - self.site.up * (self.troposphere_m / SCALE_HEIGHT_M)[..., None]


def geometric_range(sent_from_m: np.ndarray, receiver_m: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The range, with the Earth's rotation while the signal travels (Sagnac), and the unit vector to the satellite."""
    offset_m = sent_from_m - receiver_m
    distance_m = np.sqrt(_dot(offset_m, offset_m))
    swept_m2 = sent_from_m[..., 0] * receiver_m[..., 1] - sent_from_m[..., 1] * receiver_m[..., 0]
    return distance_m + EARTH_ROTATION_RAD_S / SPEED_OF_LIGHT_M_S * swept_m2, offset_m / distance_m[..., None]


def sight_of(sent_from_m: np.ndarray, satellite_clock_m: np.ndarray, site: Site) -> Sight:
    """`sent_from_m` is ECEF at the time of sending."""
    range_m, direction = geometric_range(sent_from_m, site.position_m)
    sine = _dot(direction, site.up)
    troposphere_m = troposphere_delay_m(sine, site.height_m)
    return Sight(site, range_m + troposphere_m - satellite_clock_m, direction, sine, troposphere_m)


@dataclass(frozen=True, eq=False)
class Transmissions:
    """Per record of one satellite; NaN without a healthy orbit or a code."""

    position_m: np.ndarray  # (records, 3), ECEF at the time of sending
    clock_m: np.ndarray
    ephemeris_s: np.ndarray  # its reference time: ranges jump where it changes

    def sight(self, site: Site) -> Sight:
        return sight_of(self.position_m, self.clock_m, site)


def code_names(track: Track) -> list[str]:
    return sorted(name for name in track.values if name[0] in "CP")


def transmissions(
    observations: Observations, track: Track, orbits: Orbits, anchor_s: np.ndarray, records: Any = slice(None)
) -> Transmissions:
    """The code gives the time of sending, whatever the receiver's clock. `anchor_s`, per epoch, picks the ephemeris."""
    code_m = np.full(len(track.epochs[records]), np.nan)
    for name in reversed(code_names(track)):
        values = track.values[name][records]
        np.copyto(code_m, values, where=np.abs(values) < LONGEST_CODE_M)
    position_m, (clock_m, ephemeris_s) = np.full((len(code_m), 3), np.nan), np.full((2, len(code_m)), np.nan)
    coded = np.flatnonzero(np.isfinite(code_m))
    epochs = track.epochs[records][coded]
    start_s = observations.gps_seconds[0]
    for rows, arcs, index, _ in orbits.choose(track.satellite, observations.gps_seconds[epochs], anchor_s[epochs]):
        if not arcs.healthy:
            continue
        at, reference_s = coded[rows], arcs.reference_s[index]
        # Seconds since 1980 are too coarse as floats, so the large parts cancel first.
        age_s = (start_s - reference_s) + observations.seconds[epochs[rows]] - code_m[at] / SPEED_OF_LIGHT_M_S
        clock_s = arcs.clocks_s(index, age_s)
        position_m[at] = arcs.positions_m(index, age_s - clock_s)
        clock_m[at], ephemeris_s[at] = SPEED_OF_LIGHT_M_S * clock_s, reference_s
    return Transmissions(position_m, clock_m, ephemeris_s)


@dataclass(frozen=True, eq=False)
class OrbitPiece:
    """One ephemeris per satellite over a few minutes, shared by both receivers so that its errors cancel."""

    middle_gps_s: float
    terms_m: np.ndarray  # (power, satellite, 4): x, y, z and clock, in powers of age / REACH_S

    def sight(self, gps_seconds: np.ndarray, receiver_m: np.ndarray) -> Sight:
        """(epoch, satellite), from one ECEF position for each time of reception."""
        age = (gps_seconds - self.middle_gps_s - USUAL_LIGHT_TIME_S) / REACH_S
        powers = np.vander(age, DEGREE + 1, increasing=True)
        state_m = np.tensordot(powers, self.terms_m, 1)
        velocity_m_s = np.tensordot(powers[:, :-1] * np.arange(1, DEGREE + 1) / REACH_S, self.terms_m[1:, :, :3], 1)
        seen = sight_of(state_m[..., :3], state_m[..., 3], Site.at(receiver_m[:, None]))
        rate_m_s = _dot(seen.direction, velocity_m_s)
        later_s = USUAL_LIGHT_TIME_S - (seen.path_m + state_m[..., 3]) / SPEED_OF_LIGHT_M_S
        return replace(seen, path_m=seen.path_m + rate_m_s * later_s, rate_m_s=rate_m_s)


def orbit_pieces(orbits: Orbits, satellites: Sequence[str], middles_gps_s: np.ndarray) -> Iterator[OrbitPiece]:
    anchor = np.repeat(middles_gps_s, len(_NODES))
    seconds = anchor + np.tile(_NODES * REACH_S, len(middles_gps_s))
    samples_m = np.empty((len(seconds), len(satellites), 4))
    for column, satellite in enumerate(satellites):
        samples_m[:, column, :3] = orbits.positions(satellite, seconds, anchor)
        samples_m[:, column, 3] = SPEED_OF_LIGHT_M_S * np.nan_to_num(orbits.clocks_s(satellite, seconds, anchor))
    to_terms = np.linalg.inv(np.vander(_NODES, increasing=True))
    for middle_gps_s, piece_m in zip(middles_gps_s, np.split(samples_m, len(middles_gps_s))):
        yield OrbitPiece(float(middle_gps_s), np.tensordot(to_terms, piece_m, 1))


def _dot(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    return np.einsum("...k,...k->...", one, other)
