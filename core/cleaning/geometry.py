"""What a receiver should measure to each satellite: range, satellite clock and troposphere."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..constants import SPEED_OF_LIGHT_M_S
from ..geodesy.ellipsoid import EARTH_ROTATION_RAD_S, geodetic
from ..observations import Observations, Track
from ..orbits import Orbits
from ..ranging.troposphere import SCALE_HEIGHT_M, troposphere_delay_m

# No navigation satellite is nearer or further, with a tenth of a second of receiver clock to spare.
CODE_RANGE_M = (-1.5e7, 8e7)


@dataclass(frozen=True, eq=False)
class Transmissions:
    """Per record of one satellite; NaN without an orbit or a code."""

    position_m: np.ndarray  # (records, 3), ECEF at the time of sending
    clock_m: np.ndarray
    ephemeris_s: np.ndarray  # its reference time: ranges jump where it changes


@dataclass(frozen=True, eq=False)
class Sight:
    """Per record."""

    modelled_m: np.ndarray
    gradient: np.ndarray  # (records, 3): of `modelled_m` by the receiver's position
    sine: np.ndarray  # of the elevation


@dataclass(frozen=True, eq=False)
class Site:
    """Where a receiver is: one row for all records, or one for each."""

    position_m: np.ndarray
    up: np.ndarray
    height_m: np.ndarray

    @classmethod
    def at(cls, position_m: np.ndarray) -> Site:
        position_m = np.atleast_2d(position_m)
        longitude, latitude, height_m = geodetic(position_m)
        up = [np.cos(latitude) * np.cos(longitude), np.cos(latitude) * np.sin(longitude), np.sin(latitude)]
        return cls(position_m, np.column_stack(up), height_m)

    def select(self, rows: np.ndarray) -> Site:
        return Site(self.position_m[rows], self.up[rows], self.height_m[rows])


def code_names(track: Track) -> list[str]:
    return sorted(name for name in track.values if name[0] in "CP")


def transmissions(observations: Observations, track: Track, orbits: Orbits, anchor_s: np.ndarray) -> Transmissions:
    """The code gives the time of sending, whatever the receiver's clock. `anchor_s`, per epoch, picks the ephemeris."""
    code_m = np.full(len(track.epochs), np.nan)
    for name in reversed(code_names(track)):
        values = track.values[name]
        np.copyto(code_m, values, where=(values > CODE_RANGE_M[0]) & (values < CODE_RANGE_M[1]))
    position_m, (clock_m, ephemeris_s) = np.full((len(code_m), 3), np.nan), np.full((2, len(code_m)), np.nan)
    coded = np.flatnonzero(np.isfinite(code_m))
    epochs = track.epochs[coded]
    start_s = observations.gps_seconds[0]
    for rows, arcs, index, _ in orbits.choose(track.satellite, observations.gps_seconds[epochs], anchor_s[epochs]):
        if not arcs.healthy:
            continue
        records, reference_s = coded[rows], arcs.reference_s[index]
        # Seconds since 1980 are too coarse as floats, so the large parts cancel first.
        age_s = (start_s - reference_s) + observations.seconds[epochs[rows]] - code_m[records] / SPEED_OF_LIGHT_M_S
        clock_s = arcs.clocks_s(index, age_s)
        position_m[records] = arcs.positions_m(index, age_s - clock_s)
        clock_m[records], ephemeris_s[records] = SPEED_OF_LIGHT_M_S * clock_s, reference_s
    return Transmissions(position_m, clock_m, ephemeris_s)


def sight(sent: Transmissions, site: Site) -> Sight:
    there, here = sent.position_m, site.position_m
    offset_m = there - here
    range_m = np.sqrt(np.einsum("ij,ij->i", offset_m, offset_m))
    direction = offset_m / range_m[:, None]
    sagnac_m = EARTH_ROTATION_RAD_S / SPEED_OF_LIGHT_M_S * (there[:, 0] * here[:, 1] - there[:, 1] * here[:, 0])
    sine = (direction * site.up).sum(axis=1)
    troposphere_m = troposphere_delay_m(sine, site.height_m)
    gradient = -direction - site.up * (troposphere_m / SCALE_HEIGHT_M)[:, None]
    return Sight(range_m + sagnac_m - sent.clock_m + troposphere_m, gradient, sine)
