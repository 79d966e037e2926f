"""From the records of navigation files to each satellite's arcs."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..timescales import GPS_MINUS_BEIDOU_S, WEEK_S, utc_to_gps
from . import kepler, state_vectors
from .arcs import Arcs, PolynomialArcs
from .nav_records import Records

# RINEX 4's newer Kepler messages: the number of lines, and the line and field of the health flag, from 0.
_NEWER_MESSAGES = {
    ("G", "CNAV"): (9, 6, 1),
    ("G", "CNV2"): (10, 6, 1),
    ("J", "CNAV"): (9, 6, 1),
    ("J", "CNV2"): (10, 6, 1),
    ("C", "CNV1"): (10, 8, 1),
    ("C", "CNV2"): (10, 8, 1),
    ("C", "CNV3"): (9, 7, 1),
    ("I", "L1NV"): (9, 6, 1),
}
CLASSIC_MESSAGES = ("", "LNAV", "INAV", "FNAV", "D1", "D2", "FDMA", "SBAS")
_GLONASS_CDMA_MESSAGES = ("L1OC", "L3OC")
# QZSS sets the other bits for signals that a satellite does not send; this one is for L1 and the orbit.
_QZSS_HEALTH_BIT = 32


@dataclass(frozen=True, eq=False)
class Ephemerides:
    """Sound records of one kind."""

    satellite: np.ndarray
    reference_s: np.ndarray  # GPS time
    healthy: np.ndarray
    parameters: np.ndarray  # kepler.ELEMENTS or state_vectors.STATES
    record: np.ndarray  # its row in the Records

    def select(self, rows: np.ndarray) -> Ephemerides:
        return Ephemerides(*(column[rows] for column in vars(self).values()))


@dataclass(frozen=True, eq=False)
class Broadcast:
    keplerian: Ephemerides
    states: Ephemerides
    glonass_channels: dict[str, int]
    damaged_lines: np.ndarray

    def __len__(self) -> int:
        return len(self.keplerian.satellite) + len(self.states.satellite)


def decode(records: Records) -> Broadcast:
    system = records.satellite.astype("U1")
    dated = np.isfinite(records.epoch_s)
    with np.errstate(invalid="ignore"):  # a damaged field is NaN, whose remainder old numpy warns of
        keplerian, is_keplerian = _keplerian(records, system)
    states, is_state = _states(records, system)
    is_keplerian &= dated
    is_state &= dated
    known = np.isin(records.message, [*CLASSIC_MESSAGES, *_GLONASS_CDMA_MESSAGES, *(m for _, m in _NEWER_MESSAGES)])
    # A satellite under test sends zeros, or in SBAS a made-up position: useless, but no damage.
    position_km = records.values[:, 1:4, 0]
    idle = np.all(position_km == 0, axis=1) | ((system == "S") & np.isfinite(position_km).all(axis=1))
    damaged = known & ~(is_keplerian | is_state | idle)
    channels = _channels(records, is_state & (system == "R") & np.isin(records.message, CLASSIC_MESSAGES))
    return Broadcast(keplerian.select(is_keplerian), states.select(is_state), channels, records.line[damaged])


def _keplerian(records: Records, system: np.ndarray) -> tuple[Ephemerides, np.ndarray]:
    """Every record read as Kepler elements, and which of them are."""
    values = records.values
    elements = np.zeros(len(values), kepler.ELEMENTS)
    for name, column in zip(list(kepler.ELEMENTS.fields or ())[:20], values[:, :6].reshape(-1, 24).T[1:]):
        elements[name] = column
    elements["group_delay"] = np.nan_to_num(values[:, 6, 2])
    health = values[:, 6, 1].copy()
    classic = np.isin(records.message, CLASSIC_MESSAGES)
    whole = classic & (records.line_count == 8)
    for (letter, message), (line_count, line, field) in _NEWER_MESSAGES.items():
        rows = (system == letter) & (records.message == message)
        whole |= rows & (records.line_count == line_count)
        health[rows] = values[rows, line, field]
        if letter == "C":
            elements["group_delay"][rows] = 0
    # The newer messages hold two more rates, and have the clock's epoch as their reference.
    elements["axis_rate"][classic] = 0
    elements["delta_n_rate"] = np.where(classic, 0, values[:, 5, 1])
    elements["toe"] = np.where(classic, elements["toe"], records.epoch_s % WEEK_S)
    # The week number is often wrong or modulo 1024, so the week is taken from the clock's epoch.
    elements["toe_minus_toc"] = (elements["toe"] - records.epoch_s + WEEK_S / 2) % WEEK_S - WEEK_S / 2
    reference_s = records.epoch_s + elements["toe_minus_toc"] + np.where(system == "C", GPS_MINUS_BEIDOU_S, 0)
    healthy = np.where(classic & (system == "J"), health < _QZSS_HEALTH_BIT, health == 0)
    sound = whole & np.isin(system, list(kepler.GRAVITY_M3_S2)) & kepler.is_plausible(elements)
    return Ephemerides(records.satellite, reference_s, healthy, elements, np.arange(len(values))), sound


def _states(records: Records, system: np.ndarray) -> tuple[Ephemerides, np.ndarray]:
    """Every record read as a state vector, and which of them are one."""
    values = records.values
    states = np.zeros(len(values), state_vectors.STATES)
    states["clock_bias"], states["clock_drift"] = values[:, 0, 1], values[:, 0, 2]
    for field, name in enumerate(("position_m", "velocity_m_s", "acceleration_m_s2")):
        states[name] = values[:, 1:4, field] * 1000
    glonass = system == "R"
    # RINEX 3.05 added a fifth line to GLONASS records.
    whole = np.isin(records.message, CLASSIC_MESSAGES) & (
        (records.line_count == 4) | (glonass & (records.line_count == 5))
    )
    whole |= np.isin(records.message, _GLONASS_CDMA_MESSAGES) & (records.line_count == 9)
    reference_s = np.where(glonass, utc_to_gps(records.epoch_s), records.epoch_s)
    sound = whole & (glonass | (system == "S")) & state_vectors.is_plausible(states)
    return Ephemerides(records.satellite, reference_s, values[:, 1, 3] == 0, states, np.arange(len(values))), sound


def _channels(records: Records, rows: np.ndarray) -> dict[str, int]:
    """Each GLONASS satellite's most frequent channel."""
    channel = records.values[:, 2, 3]
    channel = np.where(channel > 128, channel - 256, channel)  # some writers take the byte as unsigned
    rows = rows & np.isin(channel, range(-7, 14))
    channels = {}
    for satellite in np.unique(records.satellite[rows]).tolist():
        seen, counts = np.unique(channel[rows & (records.satellite == satellite)], return_counts=True)
        channels[satellite] = int(seen[np.argmax(counts)])
    return channels


def to_arcs(parts: Sequence[Broadcast]) -> Iterator[tuple[str, Arcs]]:
    """Each satellite's healthy arcs, and then its unhealthy ones."""
    keplerian = _merged([part.keplerian for part in parts])
    for satellite, healthy, rows in _groups(keplerian):
        yield satellite, kepler.KeplerArcs(satellite, keplerian.reference_s[rows], healthy, keplerian.parameters[rows])
    states = _merged([part.states for part in parts])
    for system, terms_of in (("R", state_vectors.glonass_terms), ("S", state_vectors.sbas_terms)):
        own = states.select(states.satellite.astype("U1") == system)
        if not len(own.satellite):
            continue
        positions, clocks = terms_of(own.parameters), state_vectors.clock_terms(own.parameters)
        for satellite, healthy, rows in _groups(own):
            terms = positions[..., rows].copy(), clocks[..., rows].copy()
            yield satellite, PolynomialArcs(own.reference_s[rows], state_vectors.REACH_S, healthy, *terms)


def _merged(parts: Sequence[Ephemerides]) -> Ephemerides:
    """Sorted by satellite, health and time; of repeated records the first is kept."""
    names = ("satellite", "reference_s", "healthy", "parameters", "record")
    joined = Ephemerides(*(np.concatenate([getattr(part, name) for part in parts]) for name in names))
    joined = joined.select(np.lexsort((joined.reference_s, ~joined.healthy, joined.satellite)))
    return joined.select(_changes(joined.satellite) | _changes(joined.healthy) | _changes(joined.reference_s))


def _groups(merged: Ephemerides) -> Iterator[tuple[str, bool, slice]]:
    starts = np.flatnonzero(_changes(merged.satellite) | _changes(merged.healthy)).tolist()
    for start, end in zip(starts, [*starts[1:], len(merged.satellite)]):
        yield str(merged.satellite[start]), bool(merged.healthy[start]), slice(start, end)


def _changes(column: np.ndarray) -> np.ndarray:
    changed = np.ones(len(column), bool)
    changed[1:] = column[1:] != column[:-1]
    return changed
