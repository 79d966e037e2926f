"""Idealised constellations, as the records of a navigation file."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..geodesy.ellipsoid import EARTH_ROTATION_RAD_S
from ..orbits import kepler, state_vectors
from ..orbits.precise import NODES, Samples
from ..timescales import GPS_MINUS_BEIDOU_S, WEEK_S, utc_to_gps
from .scenario import Scenario

GEOSTATIONARY_M = 42_164_170.0
J2_TIMES_RADIUS_SQUARED_M2 = state_vectors.J2 * state_vectors.EQUATOR_RADIUS_M**2
BEIDOU_FIRST_WEEK = 1356
# Galileo's I/NAV message, with the clock of E5b and E1.
GALILEO_SOURCE = 517
# Opposite satellites of a plane share a channel.
GLONASS_CHANNELS = (1, -4, 5, 6, 1, -4, 5, 6, -2, -7, 0, -1, -2, -7, 0, -1, 4, -3, 3, 2, 4, -3, 3, 2)
GLONASS_SAMPLE_S = 300


@dataclass(frozen=True)
class Slot:
    """An orbit at the start of the simulation. Angles are in degrees."""

    satellite: str
    axis_m: float
    inclination: float
    node_longitude: float
    from_node: float
    eccentricity: float = 0.0004


@dataclass(frozen=True)
class Ephemeris:
    """One record of a navigation file."""

    satellite: str
    epoch_s: float  # on the system's own time scale
    values: tuple[float, ...]


def slots(system: str) -> list[Slot]:
    if system == "G":
        return _walker("G", 1, 6, 5, 26_559_800, 55.0, 0.008)
    if system == "R":
        return _walker("R", 1, 3, 8, 25_508_000, 64.8, 0.0)
    if system == "E":
        return _walker("E", 1, 3, 8, 29_599_800, 56.0, 0.0003)
    if system == "C":
        high = _geostationary("C", 1, (140.0, 80.0, 110.5, 160.0, 58.75)) + _figure_eight("C", 6, 118.0, 55.0, 0.004)
        return high + _walker("C", 19, 3, 8, 27_906_100, 55.0, 0.0006)
    if system == "J":
        return _figure_eight("J", 2, 139.0, 41.0, 0.075)
    if system == "I":
        return _figure_eight("I", 1, 111.75, 29.0, 0.002) + _figure_eight("I", 4, 55.0, 29.0, 0.002)
    return _geostationary("S", 27, (55.0, 83.0, 127.0))


def _walker(
    system: str, first: int, planes: int, each: int, axis_m: float, inclination: float, eccentricity: float
) -> list[Slot]:
    offset = 17.0 * ord(system)  # keeps the systems' planes apart
    return [
        Slot(
            f"{system}{first + plane * each + place:02d}",
            axis_m,
            inclination,
            offset + 360 * plane / planes,
            offset + 360 * (place + plane / planes) / each,
            eccentricity,
        )
        for plane in range(planes)
        for place in range(each)
    ]


def _geostationary(system: str, first: int, longitudes: tuple[float, ...]) -> list[Slot]:
    return [Slot(f"{system}{n:02d}", GEOSTATIONARY_M, 0.0, 0.0, east) for n, east in enumerate(longitudes, first)]


def _figure_eight(system: str, first: int, longitude: float, inclination: float, eccentricity: float) -> list[Slot]:
    return [
        Slot(f"{system}{number:02d}", GEOSTATIONARY_M, inclination, longitude - along, along, eccentricity)
        for number, along in enumerate((20.0, 140.0, 260.0), first)
    ]


def messages(scenario: Scenario) -> Iterator[Ephemeris]:
    for system in scenario.letters:
        if system == "R":
            yield from _glonass_messages(scenario)
            continue
        for slot in slots(system):
            yield from _sbas_messages(scenario, slot) if system == "S" else _kepler_messages(scenario, slot)


def _issues(scenario: Scenario, every_s: float, offset_s: float = 0.0) -> np.ndarray:
    """Round times from before the start to after the end."""
    first = (scenario.start_gps_s // every_s - 1) * every_s + offset_s
    return np.arange(first, scenario.start_gps_s + scenario.duration_s + 2 * every_s, every_s)


def _clock(scenario: Scenario, satellite: str, gps_s: float) -> tuple[float, float]:
    """Bias and drift."""
    bias_s, drift = scenario.generator("satellite clock", satellite).uniform(-1, 1, 2) * (4e-4, 8e-12)
    return bias_s + drift * (gps_s - scenario.start_gps_s), drift


def _kepler_messages(scenario: Scenario, slot: Slot) -> Iterator[Ephemeris]:
    """Every issue describes the same orbit, so the change from one to the next leaves no step."""
    system = slot.satellite[0]
    behind_s = GPS_MINUS_BEIDOU_S if system == "C" else 0.0
    rotation = kepler.BEIDOU_ROTATION_RAD_S if system == "C" else EARTH_ROTATION_RAD_S
    motion = np.sqrt(kepler.GRAVITY_M3_S2[system] / slot.axis_m**3)
    perigee = scenario.generator("perigee", slot.satellite).uniform(-np.pi, np.pi)
    for issue, epoch_s in enumerate(_issues(scenario, 3600.0), 1):
        elapsed_s = epoch_s + behind_s - scenario.start_gps_s
        week, toe = divmod(epoch_s, WEEK_S)
        inclination = np.radians(slot.inclination)
        node_rate = -1.5 * motion * J2_TIMES_RADIUS_SQUARED_M2 / slot.axis_m**2 * np.cos(inclination)
        node = np.radians(slot.node_longitude) + (node_rate - rotation) * elapsed_s
        anomaly = np.radians(slot.from_node) + motion * elapsed_s - perigee
        turned = 0.0
        if kepler.is_beidou_geo(slot.satellite):
            # The equator, as seen from the tilted plane of these elements, which turns with the Earth.
            inclination, node, node_rate = kepler.BEIDOU_GEO_TILT_RAD, np.pi, 0.0
            turned = np.pi + rotation * elapsed_s
        data_issue = issue % 256
        yield Ephemeris(
            slot.satellite,
            epoch_s,
            (
                *(*_clock(scenario, slot.satellite, epoch_s + behind_s), 0.0),
                *(data_issue, 0.0, 0.0, _wrapped(anomaly)),
                *(0.0, slot.eccentricity, 0.0, np.sqrt(slot.axis_m)),
                *(toe, 0.0, _wrapped(node + rotation * toe), 0.0),
                *(inclination, 0.0, _wrapped(perigee - turned), node_rate),
                *(0.0, GALILEO_SOURCE if system == "E" else 0, week - (BEIDOU_FIRST_WEEK if system == "C" else 0), 0.0),
                *(2.0, 0.0, 0.0, data_issue if system in "GJ" else 0.0),
                *(toe - 600, 4.0 if system == "G" else 0.0),
            ),
        )


def _wrapped(angle: float) -> float:
    return (angle + np.pi) % (2 * np.pi) - np.pi


def _sbas_messages(scenario: Scenario, slot: Slot) -> Iterator[Ephemeris]:
    longitude = np.radians(slot.from_node)
    x_km, y_km = slot.axis_m / 1000 * np.cos(longitude), slot.axis_m / 1000 * np.sin(longitude)
    for issue, epoch_s in enumerate(_issues(scenario, 512.0)):
        orbit = (*(x_km, 0, 0, 0), *(y_km, 0, 0, 4), *(0, 0, 0, issue % 256))
        yield Ephemeris(slot.satellite, epoch_s, (0, 0, epoch_s % WEEK_S, *orbit))


def _glonass_messages(scenario: Scenario) -> Iterator[Ephemeris]:
    utc_s, gps_s, path = _glonass_path(scenario)
    for place, slot in enumerate(slots("R")):
        for sample in np.flatnonzero(utc_s % 1800 == 900):
            x, y, z, vx, vy, vz = path[sample, :, place] / 1000
            clock = (*_clock(scenario, slot.satellite, gps_s[sample]), (utc_s[sample] - 900) % WEEK_S)
            orbit = (*(x, vx, 0, 0), *(y, vy, 0, GLONASS_CHANNELS[place]), *(z, vz, 0, 0))
            yield Ephemeris(slot.satellite, utc_s[sample], clock + orbit)


def glonass_orbits(scenario: Scenario) -> list[Samples]:
    """The true orbits. Unlike those rebuilt from the messages, they have no step from one issue to the next."""
    _, gps_s, path = _glonass_path(scenario)
    no_clock = np.zeros(len(gps_s))
    return [Samples(slot.satellite, gps_s, path[:, :3, place], no_clock) for place, slot in enumerate(slots("R"))]


def _glonass_path(scenario: Scenario) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """UTC, GPS time and the states (time, 6, satellite)."""
    half_hours = _issues(scenario, 1800.0)
    samples = max(round((half_hours[-1] - half_hours[0]) / GLONASS_SAMPLE_S), NODES)
    utc_s = half_hours[0] + GLONASS_SAMPLE_S * np.arange(samples + 1)
    start = np.array([_circular_state(slot) for slot in slots("R")]).T
    path = state_vectors.integrate(start, np.zeros(3), GLONASS_SAMPLE_S / 10, 10 * samples)[::10]
    return utc_s, utc_s + (utc_to_gps(utc_s[0]) - utc_s[0]), path


def _circular_state(slot: Slot) -> np.ndarray:
    inclination, node, along = np.radians([slot.inclination, slot.node_longitude, slot.from_node])
    to_node = np.array([np.cos(node), np.sin(node), 0.0])
    across = np.array([-np.sin(node) * np.cos(inclination), np.cos(node) * np.cos(inclination), np.sin(inclination)])
    position = slot.axis_m * (np.cos(along) * to_node + np.sin(along) * across)
    velocity = np.sqrt(state_vectors.GRAVITY_M3_S2 / slot.axis_m) * (np.cos(along) * across - np.sin(along) * to_node)
    return np.concatenate([position, velocity - np.cross([0, 0, state_vectors.ROTATION_RAD_S], position)])
