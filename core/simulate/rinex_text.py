"""The text of simulated observation and navigation files, in RINEX 2.11 and 3.04."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from typing import NamedTuple

import numpy as np

from ..timescales import to_times, utc_to_gps
from ..version import __version__
from .constellation import Ephemeris
from .measurements import Receiver
from .scenario import Scenario

FIELD_WIDTH = 16
EXTERNAL_EVENT = 5  # the epoch flag of a time mark
_BLANK, _NEWLINE = ord(" "), ord("\n")
_FOUR_DIGITS = np.array([b"%04d" % number for number in range(10_000)]).view(np.uint32)


class Event(NamedTuple):
    second: float  # of the epoch that it stands before
    flag: int
    records: tuple[tuple[str, str], ...] = ()  # content and label


def navigation_text(scenario: Scenario, messages: Iterable[Ephemeris]) -> bytes:
    """RINEX 2 has no file for several systems, so it is used for GPS alone."""
    old = scenario.version == 2 and scenario.letters == "G"
    first = f"{2.11:9.2f}{'':11}N: GPS NAV DATA" if old else f"{3.04:9.2f}{'':11}N: GNSS NAV DATA    M: MIXED"
    leap_s = int(utc_to_gps(np.array(scenario.start_gps_s)) - scenario.start_gps_s)
    lines = [_header(scenario, first, [(f"{leap_s:6d}", "LEAP SECONDS")])]
    for message in messages:
        time = _datetimes(np.array([message.epoch_s]))[0]
        head = f"{int(message.satellite[1:]):2d}{_old_date(time)}{time.second:5.1f}"
        numbers = [f"{value:19.12E}".replace("E", "D" if old else "E") for value in message.values]
        fields = [head if old else f"{message.satellite} {time:%Y %m %d %H %M %S}", *numbers]
        margins = ["", *[" " * (3 if old else 4)] * 7]
        lines += [margin + "".join(row) + "\n" for margin, row in zip(margins, _rows(fields, 4))]
    return "".join(lines).encode()


def observation_header(
    scenario: Scenario, receiver: Receiver, position_m: np.ndarray, glonass_channels: Mapping[str, int]
) -> bytes:
    start = _datetimes(np.array([scenario.start_gps_s]))[0]
    letter = scenario.letters if len(scenario.letters) == 1 else "M"
    first = f"{2.11 if scenario.version == 2 else 3.04:9.2f}{'':11}{'OBSERVATION DATA':20}{letter}"
    records = [
        (receiver.name, "MARKER NAME"),
        ("", "OBSERVER / AGENCY"),
        (f"{'':20}SIMULATED", "REC # / TYPE / VERS"),
        ("", "ANT # / TYPE"),
        ("".join(f"{axis:14.4f}" for axis in position_m), "APPROX POSITION XYZ"),
        (f"{0:14.4f}" * 3, "ANTENNA: DELTA H/E/N"),
        *(_old_types(scenario) if scenario.version == 2 else _types(scenario, glonass_channels)),
        (f"{receiver.interval_s:10.3f}", "INTERVAL"),
        (
            "".join(f"{part:6d}" for part in start.timetuple()[:5]) + f"{start.second:13.7f}     GPS",
            "TIME OF FIRST OBS",
        ),
    ]
    return _header(scenario, first, records).encode()


def _header(scenario: Scenario, first: str, records: Iterable[tuple[str, str]]) -> str:
    written = _datetimes(np.array([scenario.start_gps_s + scenario.duration_s]))[0]  # so that a seed gives one file
    lines = [
        (first, "RINEX VERSION / TYPE"),
        (f"{'SlipScan ' + __version__:40}{written:%Y%m%d %H%M%S} GPS", "PGM / RUN BY / DATE"),
        (f"SIMULATED DATA, NOT MEASURED. SEED {scenario.seed}"[:60], "COMMENT"),
        *records,
        ("", "END OF HEADER"),
    ]
    return "".join(f"{content:60}{label}\n" for content, label in lines)


def _types(scenario: Scenario, glonass_channels: Mapping[str, int]) -> list[tuple[str, str]]:
    records = []
    for system in scenario.letters:
        names = [f" {kind}{signal}" for signal in scenario.signals(system) for kind in "CLDS"]
        records += _continued(f"{system}{len(names):5d}", names, 13, "SYS / # / OBS TYPES")
    records += [(system, "SYS / PHASE SHIFT") for system in scenario.letters]
    if glonass_channels:
        slots = [f"{satellite} {channel:2d} " for satellite, channel in glonass_channels.items()]
        records += _continued(f"{len(slots):3d} ", slots, 8, "GLONASS SLOT / FRQ #")
        records.append(("".join(f" {code} {0:8.3f}" for code in ("C1C", "C1P", "C2C", "C2P")), "GLONASS COD/PHS/BIS"))
    return records


def _old_types(scenario: Scenario) -> list[tuple[str, str]]:
    names = [f"{kind + band:>6}".replace("C2", "P2") for band in _old_bands(scenario) for kind in "CLDS"]
    return [(f"{1:6d}{1:6d}", "WAVELENGTH FACT L1/2"), *_continued(f"{len(names):6d}", names, 9, "# / TYPES OF OBSERV")]


def _old_bands(scenario: Scenario) -> list[str]:
    """RINEX 2 has one list of types for all systems."""
    return sorted({signal[0] for system in scenario.letters for signal in scenario.signals(system)})


def _continued(lead: str, items: Sequence[str], per_line: int, label: str) -> list[tuple[str, str]]:
    return [((" " * len(lead) if n else lead) + "".join(row), label) for n, row in enumerate(_rows(items, per_line))]


def _rows(items: Sequence[str], length: int) -> list[Sequence[str]]:
    return [items[start : start + length] for start in range(0, len(items), length)]


def record_text(scenario: Scenario, satellite: str, values: np.ndarray, lli: np.ndarray) -> list[bytes]:
    """The record of each epoch, from `measure`'s values and its loss-of-lock indicator."""
    fields = _fixed_point(values)
    fields[:, :, 1, -2] = np.where(lli, ord("0") + lli, _BLANK)[:, None]
    fields[:, :, 1, -1] = ord("0") + np.clip(values[:, :, 3] // 6, 1, 9)  # the phase's strength digit
    count = len(values)
    if scenario.version == 2:
        bands = _old_bands(scenario)
        spread = np.full((count, len(bands), 4, FIELD_WIDTH), _BLANK, np.uint8)
        spread[:, [bands.index(signal[0]) for signal in scenario.signals(satellite[0])]] = fields
        flat = spread.reshape(count, -1)
        text = np.insert(flat, [*range(80, flat.shape[1], 80), flat.shape[1]], _NEWLINE, axis=1)
    else:
        name = np.tile(np.frombuffer(satellite.encode(), np.uint8), (count, 1))
        text = np.concatenate([name, fields.reshape(count, -1)[:, :-1]], axis=1)
        text[:, -1] = _NEWLINE
    return list(np.ascontiguousarray(text).view(f"S{text.shape[1]}").ravel().tolist())


def _fixed_point(values: np.ndarray) -> np.ndarray:
    """Fortran's F14.3 and two blanks, as characters on a new last axis."""
    thousandths = np.round(np.abs(values) * 1000).astype(np.int64)
    whole = thousandths // 1000
    groups = np.stack([whole // 10**8, whole // 10**4 % 10**4, whole % 10**4, thousandths - 1000 * whole], axis=-1)
    text = np.full((*values.shape, FIELD_WIDTH), _BLANK, np.uint8)
    text[..., :14] = _FOUR_DIGITS[groups].view(np.uint8)[..., 2:]
    text[..., 10] = ord(".")
    first_digit = 9 - np.searchsorted(10 ** np.arange(1, 10, dtype=np.int64), whole, side="right").astype(np.int8)
    np.copyto(text, _BLANK, where=np.arange(FIELD_WIDTH, dtype=np.int8) < first_digit[..., None])
    negative = np.nonzero(values < 0)
    text[(*negative, first_digit[negative] - 1)] = ord("-")
    return text


def epoch_text(
    scenario: Scenario,
    seconds: np.ndarray,
    records: Sequence[Mapping[str, bytes]],
    marks_s: np.ndarray,
    events: Sequence[Event] = (),
) -> bytes:
    """Whole epochs, from each one's records by satellite, with the events and time marks between them."""
    times = _datetimes(scenario.start_gps_s + np.concatenate([[event.second for event in events], seconds, marks_s]))
    flags = [*(event.flag for event in events), *[0] * len(seconds), *[EXTERNAL_EVENT] * len(marks_s)]
    headers = [{label: f"{content:60}{label}\n".encode() for content, label in event.records} for event in events]
    epochs = zip(times, flags, [*headers, *records, *[{}] * len(marks_s)])
    parts = []
    for time, flag, lines in sorted(epochs, key=lambda epoch: epoch[0]):
        tail = f"{time.second + time.microsecond / 1e6:11.7f}  {flag}{len(lines):3d}"
        if scenario.version == 2:
            satellites = [] if flag else list(lines)
            line = _old_date(time) + tail + ("\n" + " " * 32).join(map("".join, _rows(satellites, 12)))
        else:
            line = f"> {time:%Y %m %d %H %M}{tail}"
        parts += [line.encode() + b"\n", *lines.values()]
    return b"".join(parts)


def _old_date(time: datetime) -> str:
    return f" {time:%y}{time.month:3d}{time.day:3d}{time.hour:3d}{time.minute:3d}"


def _datetimes(seconds: np.ndarray) -> list[datetime]:
    return list(to_times(seconds).astype("datetime64[us]").tolist())
