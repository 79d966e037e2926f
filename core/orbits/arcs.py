"""Pieces of one satellite's orbit, each good for a while around its reference time."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

# Distances from the Earth's centre between which every navigation satellite flies, with room to spare.
LOWEST_ORBIT_M = 2.0e7
HIGHEST_ORBIT_M = 5.0e7
# Broadcast clocks are kept within a few milliseconds; Galileo's message can hold 63.
LARGEST_CLOCK_S = 0.1


class Arcs(Protocol):
    """`index` picks an arc for each `age_s`, the time since that arc's reference."""

    @property
    def reference_s(self) -> np.ndarray:
        """GPS time, increasing."""

    @property
    def reach_s(self) -> float:
        """The greatest age at which an arc is used."""

    @property
    def healthy(self) -> bool: ...

    @property
    def precise(self) -> bool:
        """From an SP3 file."""

    def positions_m(self, index: np.ndarray, age_s: np.ndarray) -> np.ndarray: ...

    def clocks_s(self, index: np.ndarray, age_s: np.ndarray) -> np.ndarray: ...

    def select(self, kept: np.ndarray) -> Arcs: ...


@dataclass(frozen=True, eq=False)
class PolynomialArcs:
    """Polynomials in age / reach, lowest power first. They serve GLONASS, SBAS and SP3."""

    reference_s: np.ndarray
    reach_s: float
    healthy: bool
    position_terms_m: np.ndarray  # (power, axis, arc)
    clock_terms_s: np.ndarray  # (power, arc)
    precise: bool = False

    def positions_m(self, index: np.ndarray, age_s: np.ndarray) -> np.ndarray:
        return _horner(self.position_terms_m, index, age_s / self.reach_s).T

    def clocks_s(self, index: np.ndarray, age_s: np.ndarray) -> np.ndarray:
        return _horner(self.clock_terms_s, index, age_s / self.reach_s)

    def select(self, kept: np.ndarray) -> PolynomialArcs:
        return replace(
            self,
            reference_s=self.reference_s[kept],
            position_terms_m=self.position_terms_m[..., kept],
            clock_terms_s=self.clock_terms_s[..., kept],
        )


def _horner(terms: np.ndarray, index: np.ndarray, x: np.ndarray) -> np.ndarray:
    total = terms[-1].take(index, axis=-1)
    for term in terms[-2::-1]:
        total *= x
        total += term.take(index, axis=-1)
    return total


def nearest(reference_s: np.ndarray, gps_seconds: np.ndarray) -> np.ndarray:
    """Per time, the index of the closest reference time."""
    return np.searchsorted((reference_s[1:] + reference_s[:-1]) / 2, gps_seconds)


def in_orbit(radius_m: np.ndarray) -> np.ndarray:
    return (radius_m > LOWEST_ORBIT_M) & (radius_m < HIGHEST_ORBIT_M)
