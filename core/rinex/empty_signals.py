"""Signals that a header lists but the records (nearly) lack.

RTKLIB takes one signal for each band from the header, by its own priorities, and never falls back on another. So an
empty one can hide a full one, and files for RTKLIB are written without it.
"""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
from typing import Callable

import numpy as np

from ..messages import Message
from ..observations import Observations
from .fields import FIELD_WIDTH
from .header import END_LABEL, TYPES_3, header_record, split_record, type_records

Signal = tuple[str, str]  # the system, and the band and tracking mode: ("G", "2W")
NEARLY_EMPTY = 0.2  # of the phases that the band's fullest signal has

# By system and the bands that share one place in RTKLIB: its order of tracking modes, in 2.4.3 and in RTKLIB-EX.
_PRIORITIES = {
    ("G", "1"): ("CPYWMNSLX",),
    ("G", "2"): ("PYWCMNDLSX", "CPYWMNDLSX"),
    ("R", "14"): ("CPABX",),
    ("R", "26"): ("PCABX", "CPABX"),
    ("E", "1"): ("CABXZ",),
    ("E", "5"): ("IQX", "XIQ"),
    ("E", "7"): ("IQX", "XIQ"),
    ("E", "6"): ("ABCXZ",),
    ("J", "1"): ("CLSXZBE",),
    ("J", "2"): ("LSX",),
    ("J", "5"): ("IQXDPZ",),
    ("J", "6"): ("LSXEZ",),
    ("C", "12"): ("IQXDPAN",),
    ("C", "7"): ("IQXDPZ",),
    ("C", "6"): ("IQXA",),
    **dict.fromkeys((("G", "5"), ("R", "3"), ("E", "8"), ("S", "5")), ("IQX",)),
    **dict.fromkeys((("C", "5"), ("C", "8")), ("DPX",)),
    **dict.fromkeys((("I", "5"), ("I", "9")), ("ABCX",)),
}
_LINE = re.compile(rb"[^\r\n]*(\r*\n|\r)|[^\r\n]+")
_RECORD = re.compile(rb"[A-Z][ \d]\d(?!.{57}[A-Z#])")


def hiding_signals(observations: Observations, removed: Mapping[tuple[str, str], int] | None = None) -> list[Signal]:
    """`removed` counts the values that a cleaning takes out, by satellite and observable."""
    if observations.layout is None or observations.version < 3:  # in RINEX 2, RTKLIB does fall back
        return []
    declared: dict[str, set[str]] = defaultdict(set)
    for system, form in {(name[0], at.form) for name, places in observations.layout.places.items() for at in places}:
        declared[system].update(name[1:] for name in form.types if len(name) == 3)
    hiding: set[Signal] = set()
    for (system, bands), orders in _PRIORITIES.items():
        signals = [signal for signal in declared[system] if signal[0] in bands and signal[1] in orders[0]]
        counts = _phase_counts(observations, system, signals, removed or {}) if len(signals) > 1 else Counter()
        # B2I and B2b come from different satellites, so the rarer one is no poor copy of the other.
        fewest = 0 if (system, bands) == ("C", "7") else NEARLY_EMPTY * max(counts.values(), default=0)
        full = {signal for signal in signals if counts[signal] > fewest}
        for order in orders if full else ():
            wanted = min(order.index(signal[1]) for signal in full)
            hiding.update((system, signal) for signal in set(signals) - full if order.index(signal[1]) <= wanted)
    return sorted(hiding)


def lost_signal_warnings(observations: Observations) -> list[str]:
    """Of those that are left out though they hold values."""
    names = (
        f"{system} L{signal}"
        for system, signal in hiding_signals(observations)
        if any(
            name[1:] == signal
            for track in observations.tracks.values()
            if track.system == system
            for name in track.values
        )
    )
    return [
        Message(
            "{signal} has far fewer phases than another signal of its band. RTKLIB would use it all the same, so "
            "the cleaned file leaves it out",
            signal=name,
        )
        for name in names
    ]


def _phase_counts(
    observations: Observations, system: str, signals: list[str], removed: Mapping[tuple[str, str], int]
) -> Counter[str]:
    """Of phases that have their code, without which RTKLIB cannot use them."""
    counts: Counter[str] = Counter()
    for name, track in observations.tracks.items():
        for signal in signals if name[0] == system else ():
            if f"L{signal}" in track.values and f"C{signal}" in track.values:
                given = np.count_nonzero(np.isfinite(track.values[f"L{signal}"]))
                counts[signal] += given - removed.get((name, f"L{signal}"), 0)
    return counts


def signal_dropper(signals: Collection[Signal]) -> Callable[[bytes], bytes]:
    """A function that takes a file's blocks of whole lines, in order, and leaves out these signals."""
    return _Dropping(set(signals)).block if signals else bytes


class _Dropping:
    def __init__(self, signals: set[Signal]) -> None:
        self._signals = signals
        self._kept: dict[bytes, list[slice]] = {}  # by system: the parts of a record that stay
        self._types: list[bytes] = []  # the lines of a list that may go on
        self._in_header, self._in_dropped_shift = True, False

    def block(self, block: bytes) -> bytes:
        return b"".join(self._line(found[0], found[1] or b"") for found in _LINE.finditer(block))

    def _line(self, line: bytes, end: bytes) -> bytes:
        text, before = line[: len(line) - len(end)], b""
        is_record = not self._in_header and _RECORD.match(text)
        content, label = (b"", b"") if is_record else split_record(text)
        if self._types and (label != TYPES_3 or content[:1].strip()):
            before = self._listed(end)
        if label == TYPES_3:
            self._types.append(content)
            return before
        if is_record and text[:1] in self._kept:
            return before + b"".join(text[part] for part in self._kept[text[:1]]).rstrip() + end
        self._in_header &= label != END_LABEL
        if label == b"SYS / PHASE SHIFT" and content[:1].strip():
            self._in_dropped_shift = (content[:1].decode("latin-1"), content[3:5].decode("latin-1")) in self._signals
        is_stale = label == b"PRN / # OF OBS" or (label == b"SYS / PHASE SHIFT" and self._in_dropped_shift)
        return before if is_stale and self._in_header else before + line

    def _listed(self, end: bytes) -> bytes:
        """The list anew, on as many lines, since an event has announced their number."""
        system, count = self._types[0][:1], len(self._types)
        names = [name.decode("latin-1") for content in self._types for name in content[6:].split()]
        gone = [at for at, name in enumerate(names) if (system.decode("latin-1"), name[1:].upper()) in self._signals]
        lines = [content.ljust(60) + TYPES_3.ljust(20) for content in self._types]
        self._types = []
        self._kept.pop(system, None)
        if gone:
            starts = [0, *(3 + FIELD_WIDTH * (at + 1) for at in gone)]
            self._kept[system] = list(map(slice, starts, [*(3 + FIELD_WIDTH * at for at in gone), None]))
            lines = list(type_records(system.decode(), [name for at, name in enumerate(names) if at not in gone]))
            lines += [header_record("", b"COMMENT")] * (count - len(lines))
        return b"".join(line + end for line in lines)
