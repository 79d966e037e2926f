"""The ranges that two receivers should measure, for all satellites at once, over a few minutes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..constants import SPEED_OF_LIGHT_M_S
from ..geodesy.ellipsoid import EARTH_ROTATION_RAD_S, geodetic, local_axes
from ..orbits import Orbits
from .troposphere import troposphere_delay_m

# Over this time either side of its middle, a polynomial of this degree follows an orbit within a millimetre.
REACH_S, DEGREE = 480.0, 6
LIGHT_TIME_S = 0.08
_NODES = np.cos(np.pi * (np.arange(DEGREE + 1) + 0.5) / (DEGREE + 1))


@dataclass(frozen=True, eq=False)
class Sight:
    """Arrays are (epoch, satellite), and NaN without an orbit."""

    path_m: np.ndarray  # range and troposphere, less the satellite's clock, if the receiver's clock is right
    rate_m_s: np.ndarray
    direction: np.ndarray  # (epoch, satellite, 3): ECEF unit vectors
    sine: np.ndarray  # of the elevation


@dataclass(frozen=True, eq=False)
class OrbitPiece:
    """One ephemeris per satellite, shared by both receivers so that its errors cancel between them."""

    middle_gps_s: float
    terms_m: np.ndarray  # (power, satellite, 4): x, y, z and clock, in powers of age / REACH_S

    def sight(self, gps_seconds: np.ndarray, receiver_m: np.ndarray) -> Sight:
        """From one ECEF position for each time."""
        powers = np.vander((gps_seconds - self.middle_gps_s - LIGHT_TIME_S) / REACH_S, DEGREE + 1, increasing=True)
        state_m = np.tensordot(powers, self.terms_m, 1)
        velocity_m_s = np.tensordot(powers[:, :-1] * np.arange(1, DEGREE + 1) / REACH_S, self.terms_m[1:, :, :3], 1)
        offset_m = state_m[..., :3] - receiver_m[:, None]
        range_m = np.sqrt(np.einsum("esk,esk->es", offset_m, offset_m))
        direction = offset_m / range_m[..., None]
        rate_m_s = np.einsum("esk,esk->es", direction, velocity_m_s)
        swept_m2 = state_m[..., 0] * receiver_m[:, 1:2] - state_m[..., 1] * receiver_m[:, :1]
        range_m += EARTH_ROTATION_RAD_S * swept_m2 / SPEED_OF_LIGHT_M_S  # Sagnac
        range_m += rate_m_s * (LIGHT_TIME_S - range_m / SPEED_OF_LIGHT_M_S)
        sine = np.einsum("esk,ek->es", direction, local_axes(receiver_m)[:, 2])
        path_m = range_m + troposphere_delay_m(sine, geodetic(receiver_m)[2][:, None]) - state_m[..., 3]
        return Sight(path_m, rate_m_s, direction, sine)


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
