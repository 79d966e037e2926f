"""The broadcast orbits of GPS, Galileo, BeiDou, QZSS and NavIC (IS-GPS-200, table 20-IV)."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..constants import SPEED_OF_LIGHT_M_S
from ..geodesy.ellipsoid import EARTH_ROTATION_RAD_S
from .arcs import LARGEST_CLOCK_S, in_orbit

# Twice the half-width of GPS's fit interval: the orbit is then off by hundreds of metres, under 0.01 degree.
REACH_S = 4 * 3600.0
GRAVITY_M3_S2 = {"G": 3.986005e14, "J": 3.986005e14, "I": 3.986005e14, "E": 3.986004418e14, "C": 3.986004418e14}
BEIDOU_ROTATION_RAD_S = 7.292115e-5
# The elements of BeiDou's geostationary satellites refer to a plane tilted by this much.
BEIDOU_GEO_TILT_RAD = np.radians(5.0)

# The first 20 are the numbers of a RINEX record, in its order. Angles are in radians, times in seconds.
ELEMENTS = np.dtype(
    [
        (name, float)
        for name in (
            *("clock_bias", "clock_drift", "clock_drift_rate"),
            *("axis_rate", "crs", "delta_n", "mean_anomaly"),
            *("cuc", "eccentricity", "cus", "root_axis"),
            *("toe", "cic", "node", "cis"),
            *("inclination", "crc", "perigee", "node_rate"),
            *("inclination_rate", "delta_n_rate", "group_delay", "toe_minus_toc"),
        )
    ]
)

# Limits well beyond what the messages can hold; a record past one is damaged.
_LARGEST = {
    "clock_bias": LARGEST_CLOCK_S,
    "clock_drift": 1e-6,
    "clock_drift_rate": 1e-10,
    "group_delay": 1e-5,
    **dict.fromkeys(("mean_anomaly", "node", "perigee", "inclination"), 7.0),
    **dict.fromkeys(("cuc", "cus", "cic", "cis"), 1e-3),
    **dict.fromkeys(("delta_n", "node_rate", "inclination_rate"), 1e-5),
    "crs": 1e4,
    "crc": 1e4,
    "axis_rate": 100.0,
    "delta_n_rate": 1e-8,
    "eccentricity": 0.3,
    "root_axis": 1e4,
    "toe": 604_800.0,
    "toe_minus_toc": REACH_S,
}


def is_plausible(elements: np.ndarray) -> np.ndarray:
    within = np.all([np.abs(elements[name]) <= largest for name, largest in _LARGEST.items()], axis=0)
    return within & in_orbit(np.clip(elements["root_axis"], 0, 1e4) ** 2)


def is_beidou_geo(satellite: str) -> bool:
    return satellite[0] == "C" and not 5 < int(satellite[1:]) < 59


def eccentric_anomaly(mean_anomaly: np.ndarray, eccentricity: np.ndarray) -> np.ndarray:
    """Kepler's equation by Newton's method: two steps reach a micrometre up to an eccentricity of 0.17."""
    anomaly = mean_anomaly + eccentricity * np.sin(mean_anomaly) * (1 + eccentricity * np.cos(mean_anomaly))
    for _ in range(2):
        anomaly -= (anomaly - eccentricity * np.sin(anomaly) - mean_anomaly) / (1 - eccentricity * np.cos(anomaly))
    return anomaly


@dataclass(frozen=True, eq=False)
class KeplerArcs:
    satellite: str
    reference_s: np.ndarray
    healthy: bool
    elements: np.ndarray  # ELEMENTS, per arc
    reach_s: float = REACH_S
    precise = False

    def positions_m(self, index: np.ndarray, age_s: np.ndarray) -> np.ndarray:
        orbit = self.elements.take(index)
        x, y, inclination = _in_plane(orbit, self._anomaly(orbit, age_s), age_s)
        rotation = BEIDOU_ROTATION_RAD_S if self.satellite[0] == "C" else EARTH_ROTATION_RAD_S
        node = orbit["node"] + orbit["node_rate"] * age_s - rotation * orbit["toe"]
        y, z = y * np.cos(inclination), y * np.sin(inclination)
        if is_beidou_geo(self.satellite):
            x, y = _turned(x, y, node)
            y, z = _turned(y, z, BEIDOU_GEO_TILT_RAD)
            node = 0.0
        return np.stack([*_turned(x, y, node - rotation * age_s), z], axis=-1)

    def clocks_s(self, index: np.ndarray, age_s: np.ndarray) -> np.ndarray:
        orbit = self.elements.take(index)
        since_s = age_s + orbit["toe_minus_toc"]
        polynomial = orbit["clock_bias"] + since_s * (orbit["clock_drift"] + since_s * orbit["clock_drift_rate"])
        amplitude = 2 * np.sqrt(GRAVITY_M3_S2[self.satellite[0]]) * orbit["root_axis"] * orbit["eccentricity"]
        relativity = -amplitude * np.sin(self._anomaly(orbit, age_s)) / SPEED_OF_LIGHT_M_S**2
        return polynomial + relativity - orbit["group_delay"]

    def select(self, kept: np.ndarray) -> KeplerArcs:
        return replace(self, reference_s=self.reference_s[kept], elements=self.elements[kept])

    def _anomaly(self, orbit: np.ndarray, age_s: np.ndarray) -> np.ndarray:
        root_axis = orbit["root_axis"]
        motion = np.sqrt(GRAVITY_M3_S2[self.satellite[0]]) / (root_axis * root_axis * root_axis)
        motion += orbit["delta_n"] + orbit["delta_n_rate"] * age_s / 2
        return eccentric_anomaly(orbit["mean_anomaly"] + motion * age_s, orbit["eccentricity"])


def _in_plane(orbit: np.ndarray, anomaly: np.ndarray, age_s: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Metres towards the ascending node and across it, and the plane's inclination."""
    eccentricity, cosine = orbit["eccentricity"], np.cos(anomaly)
    from_node = np.arctan2(np.sqrt(1 - eccentricity**2) * np.sin(anomaly), cosine - eccentricity) + orbit["perigee"]
    sin_twice, cos_twice = np.sin(2 * from_node), np.cos(2 * from_node)
    from_node += orbit["cus"] * sin_twice + orbit["cuc"] * cos_twice
    radius = (orbit["root_axis"] ** 2 + orbit["axis_rate"] * age_s) * (1 - eccentricity * cosine)
    radius += orbit["crs"] * sin_twice + orbit["crc"] * cos_twice
    inclination = orbit["inclination"] + orbit["inclination_rate"] * age_s
    inclination += orbit["cis"] * sin_twice + orbit["cic"] * cos_twice
    return radius * np.cos(from_node), radius * np.sin(from_node), inclination


def _turned(x: np.ndarray, y: np.ndarray, angle: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    cosine, sine = np.cos(angle), np.sin(angle)
    return x * cosine - y * sine, x * sine + y * cosine
