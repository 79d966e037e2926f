"""The orbits that were accepted, as files for RTKLIB: nothing that was found wrong, and with the mended dates."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from ..errors import PathLike, SlipScanError
from ..files.archives import archives_kept
from ..files.output import whole_file
from ..files.source import OrbitFile
from ..messages import Message
from ..timescales import WEEK_S, to_times
from . import broadcast, precise
from .catalogue import Orbits
from .kepler import KeplerArcs
from .nav_records import FIELD_WIDTH, Records, read_records
from .rollover import mended

BEIDOU_FIRST_WEEK = 1356
# Copies of one ephemeris agree to the last digits. Another satellite's is thousands of kilometres off.
SAME_ORBIT_M, SAME_ANGLE_RAD = 1e3, 1e-4
_HEADER_RECORDS = re.compile(rb"(?m)^(.{60})(IONOSPHERIC CORR|TIME SYSTEM CORR|LEAP SECONDS|ION ALPHA|ION BETA)")
_VERSION_2_NAMES = {b"ION ALPHA": b"GPSA", b"ION BETA": b"GPSB"}
_UNKNOWN_SP3 = b"%14.6f%14.6f%14.6f%14.6f" % (0, 0, 0, 999999.999999)


def write_nav(orbits: Orbits, output: PathLike, *, inputs: Iterable[PathLike | None] = ()) -> None:
    """Write the broadcast orbits as one RINEX 3.04 navigation file."""
    text = accepted_texts(orbits)[0]
    if not text:
        raise SlipScanError(Message("there are no broadcast orbits to write"), output)
    with whole_file(output, [*orbits.paths, *inputs]) as stream:
        stream.write(text)


def accepted_texts(orbits: Orbits) -> tuple[bytes, list[bytes]]:
    """One navigation file for all broadcast orbits, empty if there are none; and each SP3 file."""
    header: dict[tuple[bytes, bytes], bytes] = {}
    records: dict[bytes, None] = {}
    tables = []
    with archives_kept():
        for file in orbits.files:
            text = file.text()
            if precise.is_sp3(text):
                tables.append(_accepted_sp3(text, file, orbits))
                continue
            header.update(_header_records(text))
            lines = text.splitlines()
            for part in read_records(text, file.name):
                records.update(dict.fromkeys(_accepted_records(mended(part, file.near_gps_s)[0], lines, orbits)))
    head = [
        f"{3.04:9.2f}{'':11}{'N: GNSS NAV DATA':20}{'M: Mixed':20}RINEX VERSION / TYPE".encode(),
        b"SlipScan".ljust(60) + b"PGM / RUN BY / DATE",
        *header.values(),
        b"END OF HEADER".rjust(73),
    ]
    return b"\n".join([*head, *records, b""]) if records else b"", tables


def _header_records(text: bytes) -> Iterator[tuple[tuple[bytes, bytes], bytes]]:
    """The ionosphere, which RTKLIB's first position uses, and the time scales. Each by what it is of."""
    for content, label in _HEADER_RECORDS.findall(text.partition(b"END OF HEADER")[0]):
        if label in _VERSION_2_NAMES:
            content, label = (_VERSION_2_NAMES[label] + b" " + content[2:50]).ljust(60), b"IONOSPHERIC CORR"
        if re.search(rb"[1-9]", content[5:]):
            yield (label, b"" if label == b"LEAP SECONDS" else content[:4]), content + label


def _accepted_records(records: Records, lines: Sequence[bytes], orbits: Orbits) -> Iterator[bytes]:
    """RINEX 4's newer messages stay out: RINEX 3 has no form for them, and RTKLIB no use."""
    decoded = broadcast.decode(records)
    classic = np.isin(records.message, broadcast.CLASSIC_MESSAGES)
    dates = to_times(np.nan_to_num(records.epoch_s) + 0.5).astype("datetime64[s]").astype(str)
    for ephemerides, line_count in ((decoded.keplerian, 8), (decoded.states, 4)):
        kept = ephemerides.select(_is_accepted(ephemerides, orbits) & classic[ephemerides.record])
        for record, satellite, reference_s in zip(kept.record.tolist(), kept.satellite, kept.reference_s.tolist()):
            first = int(records.line[record]) - 1
            filled = [line for line in lines[first : first + 2 * line_count] if line.strip()][:line_count]
            own = [(records.margin + line)[:80].rstrip() for line in filled]
            own[0] = f"{satellite} {re.sub('[-T:]', ' ', dates[record])}".encode() + own[0][23:]
            if line_count == 8:
                own[5] = _with_week(own[5], satellite, reference_s, records.values[record])
            yield b"\n".join(own)


def _with_week(line: bytes, satellite: str, reference_s: float, values: np.ndarray) -> bytes:
    """RTKLIB goes by this number, which writers often give modulo 1,024 or for another system."""
    week = round((reference_s - values[3, 0]) / WEEK_S) - (BEIDOU_FIRST_WEEK if satellite[0] == "C" else 0)
    start = 4 + 2 * FIELD_WIDTH
    return line if week == values[5, 2] else line[:start].ljust(start) + b"%19.12E" % week + line[start + FIELD_WIDTH :]


def _is_accepted(ephemerides: broadcast.Ephemerides, orbits: Orbits) -> np.ndarray:
    accepted = np.zeros(len(ephemerides.satellite), bool)
    for satellite in np.unique(ephemerides.satellite).tolist():
        for arcs in (arcs for arcs in orbits.arcs.get(satellite, ()) if not arcs.precise):
            rows = np.flatnonzero((ephemerides.satellite == satellite) & (ephemerides.healthy == arcs.healthy))
            rows = rows[np.isin(ephemerides.reference_s[rows], arcs.reference_s)]
            index, given = (
                np.searchsorted(arcs.reference_s, ephemerides.reference_s[rows]),
                ephemerides.parameters[rows],
            )
            # Of several records for one time only the first was checked, so the others must be copies of it.
            if "position_m" in (given.dtype.names or ()):
                apart_m = np.linalg.norm(arcs.positions_m(index, np.zeros(len(rows))) - given["position_m"], axis=1)
                accepted[rows] |= apart_m < SAME_ORBIT_M
            elif isinstance(arcs, KeplerArcs):
                accepted[rows] |= np.abs(_longitude(arcs.elements[index]) - _longitude(given)) < SAME_ANGLE_RAD
    return accepted


def _longitude(elements: np.ndarray) -> np.ndarray:
    """As a point on the unit circle."""
    angle = elements["node"] + elements["perigee"] + elements["mean_anomaly"]
    return np.asarray(np.cos(angle) + 1j * np.sin(angle))  # Wine 8 has no complex exp


def _accepted_sp3(text: bytes, file: OrbitFile, orbits: Orbits) -> bytes:
    """RTKLIB counts an epoch's lines, so a wrong or damaged one stays, with the values for "unknown"."""
    tables, damaged_lines = precise.read_sp3(text, file.name)
    wrong = list(damaged_lines)
    for samples in tables:
        own = [arcs.reference_s for arcs in orbits.arcs.get(samples.satellite, ()) if arcs.precise]
        wrong += samples.line[~np.isin(samples.gps_seconds, np.concatenate([np.zeros(0), *own]))].tolist()
    lines = text.split(b"\n")
    for number in wrong:
        if lines[number - 1].startswith(b"P"):
            lines[number - 1] = lines[number - 1][:4].ljust(4) + _UNKNOWN_SP3
    return b"\n".join(lines)
