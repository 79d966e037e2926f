"""Small RINEX files, formatted here from the specification's tables, with nothing of the code under test."""

import datetime as dt
import re
from dataclasses import replace

import numpy as np

from slipscan.core.slips import Slips

START = dt.datetime(2024, 3, 12, 6)
TYPES = {2: ("C1", "L1", "D1", "S1", "P2", "L2", "S2"), 3: ("C1C", "L1C", "D1C", "S1C", "C2W", "L2W", "S2W")}
C_M_S = 299_792_458.0


def record(content, label):
    return f"{content:60}{label}\n"


def type_records(version, types, systems="G"):
    if version < 3:
        leads, width, per_line, label = [f"{len(types):6}"], 6, 9, "# / TYPES OF OBSERV"
    else:
        leads, width, per_line, label = [f"{system}{len(types):5}" for system in systems], 4, 13, "SYS / # / OBS TYPES"
    names = [f"{name:>6}" if width == 6 else f" {name:3}" for name in types]
    return "".join(
        record(("      " if first else lead) + "".join(names[first : first + per_line]), label)
        for lead in leads
        for first in range(0, len(types), per_line)
    )


def header(version=3, types=None, systems="G", extra="", marker="TEST"):
    letter = systems if len(systems) == 1 else "M"
    number = {2: 2.11, 3: 3.05}.get(version, version)
    return (
        record(f"{number:9.2f}{'':11}{'OBSERVATION DATA':20}{letter}", "RINEX VERSION / TYPE")
        + record(marker, "MARKER NAME")
        + type_records(version, types or TYPES[min(int(version), 3)], systems)
        + extra
        + record("", "END OF HEADER")
    )


def field(value):
    """A number, None for a blank, (number, LLI and strength), or the 16 characters themselves."""
    if value is None or isinstance(value, str):
        return f"{value or '':16}"
    number, flags = value if isinstance(value, tuple) else (value, "")
    return f"{number:14.3f}{flags:2}"


def epoch_line(version, second, flag, count):
    if second is None:
        return f"{'>' if version >= 3 else '':{31 if version >= 3 else 28}}{flag}{count:3}"
    time = START + dt.timedelta(seconds=second)
    date = time.strftime("> %Y %m %d %H %M" if version >= 3 else " %y %m %d %H %M")
    return f"{date}{time.second + time.microsecond / 1e6:11.7f}  {flag}{count:3}"


def epoch(version, second, records, flag=0):
    """`records` holds each satellite's fields."""
    head = epoch_line(version, second, flag, len(records))
    fields = {name: "".join(map(field, values)) for name, values in records.items()}
    if version >= 3:
        return head + "\n" + "".join(f"{name}{text}".rstrip() + "\n" for name, text in fields.items())
    names = "".join(records)
    listed = ("\n" + " " * 32).join(names[first : first + 36] for first in range(0, len(names), 36))
    lines = [text[first : first + 80].rstrip() for text in fields.values() for first in range(0, len(text), 80)]
    return head + listed + "\n" + "".join(line + "\n" for line in lines)


def event(version, second, flag, records=""):
    return epoch_line(version, second, flag, records.count("\n")) + "\n" + records


def observed(number, second, first_mhz=1575.42, second_mhz=1227.6):
    """The fields of TYPES for a satellite whose range grows evenly."""
    range_m = 21e6 + 1e5 * number + (300 + 10 * number) * second
    cycles = [round(range_m * mhz * 1e6 / C_M_S, 3) for mhz in (first_mhz, second_mhz)]
    return [range_m, cycles[0], -1500.25, 45.0, range_m + 2, cycles[1], 38.5]


def epochs(version=3, count=10, satellites=("G01", "G02", "G03")):
    return [
        epoch(version, second, {name: observed(int(name[1:]), second) for name in satellites})
        for second in range(count)
    ]


def tidy(version=3, count=10):
    return header(version) + "".join(epochs(version, count))


def saved(folder, content, name="test.obs"):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def table(*rows):
    """Rows of second, satellite, signal, kind, action and, if wanted, cycles."""
    second, satellite, signal, kind, action, cycles = zip(*((*row, np.nan)[:6] for row in rows))
    times = [START + dt.timedelta(seconds=at) for at in second]
    return Slips.of(times, satellite=satellite, signal=signal, kind=kind, action=action, cycles=cycles)


def spans(*rows):
    """Rows of first second, last second or None, satellite, signal, kind, action and, if wanted, cycles."""
    ends = [None if last is None else START + dt.timedelta(seconds=last) for _, last, *_ in rows]
    return replace(table(*((first, *rest) for first, _, *rest in rows)), end=np.array(ends, "datetime64[ns]"))


def without_comments(data):
    """A cleaned file without the comments that cleaning added."""
    return re.sub(rb"(Cleaned by SlipScan|SlipScan:)[ -~]*COMMENT {13}(\r*\n|\r)", b"", data)


def assert_same_observations(found, expected):
    np.testing.assert_array_equal(found.times, expected.times)
    assert list(found.tracks) == list(expected.tracks)
    for name, track in expected.tracks.items():
        np.testing.assert_array_equal(found.tracks[name].epochs, track.epochs)
        np.testing.assert_equal(dict(found.tracks[name].values), dict(track.values))
        np.testing.assert_equal(dict(found.tracks[name].lli), dict(track.lli))
        assert found.tracks[name].frequency_hz == track.frequency_hz
