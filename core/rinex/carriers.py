"""The carrier frequency of each phase: from its name, and from the data where the name is open or wrong."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ..constants import SPEED_OF_LIGHT_M_S
from ..messages import Message, joined
from ..observations import Observations, Track
from .header import GLONASS_CHANNELS
from .misnamed import with_checked_carriers
from .notes import Notes

# By system and band, from the tables of observation codes in RINEX 4.02. The letters are those of RINEX 2.12 and 2.20.
_L1, _L2, _L5, _E6, _E5B, _E5 = 1575.42, 1227.60, 1176.45, 1278.75, 1207.14, 1191.795
_B1I, _B3 = 1561.098, 1268.52
CARRIERS_MHZ = {
    "G": {"1": _L1, "2": _L2, "5": _L5, "A": _L1, "B": _L1, "C": _L2},
    "R": {"3": 1202.025, "4": 1600.995, "6": 1248.06},
    "E": {"1": _L1, "5": _L5, "6": _E6, "7": _E5B, "8": _E5},
    "C": {"1": _L1, "2": _B1I, "5": _L5, "6": _B3, "7": _E5B, "8": _E5},
    "J": {"1": _L1, "2": _L2, "5": _L5, "6": _E6, "A": _L1, "B": _L1, "C": _L2},
    "I": {"1": _L1, "5": _L5, "9": 2492.028},
    "S": {"1": _L1, "5": _L5, "A": _L1},
}
_G1, _G2 = (1602.0, 0.5625), (1246.0, 0.4375)  # channel 0, and the step per channel
GLONASS_FDMA_MHZ = {"1": _G1, "2": _G2, "A": _G1, "D": _G2}
FIRST_VERSION_WITH_B1C = 3.04

MIN_SPANS = 8  # fewer give no usable spread
SPANS = 40  # long enough to drown the code's noise, and so many that slips and clock jumps spoil only a few
TOLERANCE = 0.3  # of the distance to the next candidate: the error, and three times its own uncertainty, stay below it


def has_band(system: str, band: str) -> bool:
    """False only for a system that is known and lacks it."""
    return band in CARRIERS_MHZ.get(system, {band}) or (system == "R" and band in GLONASS_FDMA_MHZ)


def with_carriers(
    tracks: Mapping[str, Track], version: float, channels: Mapping[str, int], notes: Notes
) -> dict[str, Track]:
    """The tracks with `frequency_hz` filled in. A phase whose carrier stays unknown gets a warning."""
    done, unknown = {}, defaultdict(list)
    no_channel = []
    for satellite, track in tracks.items():
        channel = channels.get(satellite)
        if track.system == "R" and channel not in GLONASS_CHANNELS:
            channel = _infer_channel(track)
        carriers_hz = {}
        for signal in track.lli:
            carrier_mhz = _carrier_mhz(track, signal, version, channel)
            if carrier_mhz:
                carriers_hz[signal] = round(carrier_mhz * 1e6, 0)
            elif track.system == "R" and signal[1:2] in GLONASS_FDMA_MHZ:
                no_channel.append(satellite)
            else:
                unknown[track.system].append(signal)
        done[satellite] = replace(track, frequency_hz=carriers_hz)
    if no_channel:
        cause = Message(
            "GLONASS {satellites} not tested: the header gives no frequency channel "
            "and the data do not settle it; add a GLONASS navigation file",
            satellites=joined(sorted(set(no_channel))),
        )
        notes.add(cause)
    for system, signals in unknown.items():
        names = joined(sorted(set(signals)))
        notes.add(
            Message("{signals} of system {system} not tested: no such carrier is known", signals=names, system=system)
        )
    return with_checked_carriers(done, _known_carriers_hz, notes)


def no_phase_cause(observations: Observations, systems: str = "") -> str:
    """The error for a file none of whose phases, of the chosen `systems`, has a known carrier."""
    none = Message(
        "no usable carrier phase of the systems {systems}" if systems else "no usable carrier phase", systems=systems
    )
    glonass = [track for track in observations.tracks.values() if track.system == "R"]
    if any(signal[1:2] in GLONASS_FDMA_MHZ for track in glonass for signal in track.lli):
        return Message(
            "{none}: the header gives no GLONASS frequency channels "
            "and the data do not settle them; add a GLONASS navigation file",
            none=none,
        )
    return Message("{none}, so there are no slips to find", none=none)


def _known_carriers_hz(track: Track) -> list[float]:
    """Those of every system; for GLONASS its own, on the satellite's channel."""
    carriers_mhz = {carrier for bands in CARRIERS_MHZ.values() for carrier in bands.values()}
    for signal, hertz in track.frequency_hz.items():
        if track.system == "R" and signal[1:2] in GLONASS_FDMA_MHZ:
            centre_mhz, step_mhz = GLONASS_FDMA_MHZ[signal[1]]
            channel = round((hertz / 1e6 - centre_mhz) / step_mhz)
            # Bands 4 and 6 lie among the channels, too near to be told from them.
            carriers_mhz = {CARRIERS_MHZ["R"]["3"], *(centre + channel * step for centre, step in (_G1, _G2))}
    return sorted(round(carrier * 1e6, 0) for carrier in carriers_mhz)


def _carrier_mhz(track: Track, signal: str, version: float, channel: int | None) -> float | None:
    band = signal[1:2]
    if track.system == "R" and band in GLONASS_FDMA_MHZ:
        centre_mhz, step_mhz = GLONASS_FDMA_MHZ[band]
        return None if channel is None else centre_mhz + channel * step_mhz
    if track.system == "C" and band in ("1", "2"):
        return _beidou_mhz(track, signal, version)
    return CARRIERS_MHZ[track.system].get(band)


def _beidou_mhz(track: Track, signal: str, version: float) -> float:
    """Writers put B1I in band 1 or 2 whatever the version. B1C, also band 1, has no I or Q code."""
    if signal in ("L1", "L2"):  # RINEX 2 has no rule for BeiDou
        candidates = [_B1I, _L1 if signal == "L1" else _E5B]
    elif signal == "L1X":
        has_b1i = any(name[1:2] == "2" for name in track.lli)
        candidates = [_L1, _B1I] if version >= FIRST_VERSION_WITH_B1C or has_b1i else [_B1I, _L1]
    else:
        return _B1I if signal[1] == "2" or signal[2] in "IQ" else _L1
    return candidates[_pick(track, signal, candidates) or 0]


def _infer_channel(track: Track) -> int | None:
    picks = set()
    for signal in track.lli:
        if signal[1:2] in GLONASS_FDMA_MHZ:
            centre_mhz, step_mhz = GLONASS_FDMA_MHZ[signal[1]]
            pick = _pick(track, signal, [centre_mhz + channel * step_mhz for channel in GLONASS_CHANNELS])
            if pick is not None:
                picks.add(GLONASS_CHANNELS[pick])
    return picks.pop() if len(picks) == 1 else None


def _pick(track: Track, signal: str, candidates_mhz: Sequence[float]) -> int | None:
    """Which carrier it is, if that is certain. Over any span, cycles counted per metre of code give the frequency."""
    code_m = track.code_m(signal)
    if code_m is None:
        return None
    both = np.flatnonzero(np.isfinite(code_m) & np.isfinite(track.values[signal]))
    picked = both[:: max(len(both) // SPANS, 1)]
    cycles, metres = np.diff(track.values[signal][picked]), np.diff(code_m[picked])
    measured_mhz = cycles[metres != 0] / metres[metres != 0] * SPEED_OF_LIGHT_M_S / 1e6
    if len(measured_mhz) < MIN_SPANS:
        return None
    median_mhz = np.median(measured_mhz)
    uncertainty_mhz = 1.86 * np.median(np.abs(measured_mhz - median_mhz)) / np.sqrt(len(measured_mhz))  # of a median
    errors_mhz = np.abs(np.array(candidates_mhz) - median_mhz)
    allowed_mhz = TOLERANCE * abs(candidates_mhz[1] - candidates_mhz[0])
    return int(errors_mhz.argmin()) if max(errors_mhz.min(), 3 * uncertainty_mhz) < allowed_mhz else None
