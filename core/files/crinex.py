"""Compact RINEX 1 and 3 (Hatanaka, 2008) with numpy alone: the header, events, epoch lines and clock offsets.

An epoch is a line of the characters that changed since the one before, a line with the receiver's clock offset, and a
line per satellite. Those last are gathered here, and decoded many epochs at a time in `crinex_records`.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice
from typing import Callable

import numpy as np

from ..messages import Message
from .crinex_records import HIGHEST_ORDER, Batch, RecordDecoder, damaged
from .limits import MAX_TYPES

# Fields decoded together: enough to outweigh numpy's cost per call, and few enough to stay in the processor's cache.
BATCH_FIELDS = 150_000
LONGEST_LINE = 24 * MAX_TYPES  # a field takes at most 19 characters, and its flags two
_EVENT_FLAGS = {b"%d" % flag for flag in range(2, 10)}
_CHANGES = re.compile(rb"[^ ]+")
_CLOCK = re.compile(rb"(?:(\d)&)?(-?\d{1,16})")


class CutShortError(Exception):
    """The text ends inside the header or an epoch. All before that has been given."""


@dataclass(frozen=True)
class _EpochForm:
    restart_mark: bytes  # opens a line that is written whole, and starts every arc anew
    mark: bytes  # what RINEX has in its place
    pattern: re.Pattern[bytes]  # of a line as far as its flag and count
    flag_column: int
    satellites_column: int
    clock_column: int
    clock_decimals: int


_RINEX_2 = _EpochForm(b"&", b" ", re.compile(rb" .{25}  \d[ \d]{2}\d"), 28, 32, 68, 9)
_RINEX_3 = _EpochForm(b">", b">", re.compile(rb">.{28}  \d[ \d]{2}\d"), 31, 41, 41, 12)


def expand_crinex(blocks: Iterable[bytes], warn: Callable[[str], None]) -> Iterator[bytes]:
    """One file, from blocks of whole lines that end in line feeds."""
    return _Expansion(blocks, warn).text()


class _Expansion:
    def __init__(self, blocks: Iterable[bytes], warn: Callable[[str], None]) -> None:
        self._lines = chain.from_iterable(map(self._split, blocks))
        self._warn = warn
        self._number = 0  # of the last line taken
        self._is_cut = self._has_warned = False
        self._form, self._is_crinex_1 = _RINEX_3, False
        self._type_counts = np.full(256, -1)  # by the byte of a system's letter
        self._batch = Batch()
        self._epoch = 0  # skips one at a restart, so that no arc runs across it
        self._epoch_line = b""
        self._clock: list[int] = []  # the offset and its differences
        self._clock_order = 0
        self._picoseconds = b""

    def text(self) -> Iterator[bytes]:
        yield from self._header()
        decoder = RecordDecoder(self._type_counts.copy(), self._form is _RINEX_2, self._is_crinex_1)
        for line in self._epoch_lines():
            if line.startswith(self._form.restart_mark) and line[self._form.flag_column :][:1] in _EVENT_FLAGS:
                self._add_event(line)
            else:
                self._add_epoch(line)
            new_types = not self._epoch_line and not np.array_equal(decoder.type_counts, self._type_counts)
            if new_types or (len(self._batch.records) + len(self._batch.texts)) * decoder.most_types > BATCH_FIELDS:
                yield decoder.decode(self._batch)
                self._batch = Batch()
            if new_types:
                decoder = RecordDecoder(self._type_counts.copy(), self._form is _RINEX_2, self._is_crinex_1)
        yield decoder.decode(self._batch)
        if self._is_cut:
            raise CutShortError

    def _split(self, block: bytes) -> list[bytes]:
        lines = block.split(b"\n")
        self._is_cut |= bool(lines.pop().strip())
        if max(map(len, lines), default=0) > LONGEST_LINE:
            raise damaged(Message("a line is longer than the limit of {count} characters", count=LONGEST_LINE))
        return lines

    def _take(self, count: int) -> list[bytes]:
        lines = list(islice(self._lines, count))
        self._number += len(lines)
        return lines

    def _header(self) -> Iterator[bytes]:
        lines = self._take(3)
        if len(lines) < 3:
            raise CutShortError
        version, rinex_version = lines[0][:3], lines[2][:9].strip()[:1]
        if version not in (b"1.0", b"3.0", b"3.1") or rinex_version not in (b"2", b"3", b"4"):
            raise damaged(Message("its versions are not CRINEX 1 or 3 and RINEX 2, 3 or 4"), 1)
        self._form, self._is_crinex_1 = _RINEX_2 if rinex_version == b"2" else _RINEX_3, version == b"1.0"
        yield lines[2].rstrip(b" ") + b"\n"
        for line in self._lines:
            self._number += 1
            yield self._header_record(line) + b"\n"
            if line.startswith(b"END OF HEADER", 60):
                return
        raise CutShortError

    def _header_record(self, line: bytes) -> bytes:
        """Unchanged; but it may say how many fields a record has."""
        if line.startswith(b"# / TYPES OF OBSERV", 60) and line[5:6] != b" " and self._form is _RINEX_2:
            self._type_counts[:] = self._type_count(line[:6])
        elif line.startswith(b"SYS / # / OBS TYPES", 60) and line[:1] != b" " and self._form is _RINEX_3:
            self._type_counts[line[0]] = self._type_count(line[3:6])
        return line.rstrip(b" ") or line[:1]

    def _type_count(self, field: bytes) -> int:
        if not field.strip().isdigit():
            raise damaged(Message("the number of observation types cannot be read"), self._number)
        if int(field) > MAX_TYPES:
            raise damaged(Message("more observation types than the limit of {count}", count=MAX_TYPES), self._number)
        return int(field)

    def _epoch_lines(self) -> Iterator[bytes]:
        """Each builds on the one before. Where there is none, nothing can be had until one is written whole."""
        for line in self._lines:
            self._number += 1
            if line.startswith(b"&") and not self._is_crinex_1:  # reserved for later versions
                continue
            if self._epoch_line or line.startswith(self._form.restart_mark):
                yield line
            elif line.strip():
                self._lose_track()

    def _lose_track(self) -> None:
        if not self._has_warned:
            cause = Message(
                "the Hatanaka data are damaged at their line {line}: skipped until they start anew", line=self._number
            )
            self._warn(cause)
        self._epoch_line, self._has_warned = b"", True

    def _add_event(self, line: bytes) -> None:
        count = line[self._form.flag_column + 1 :][:3].strip()
        expected = int(count) if count.isdigit() else 0
        records = self._take(expected)
        self._is_cut |= len(records) < expected
        lines = [self._form.mark + line[1:].rstrip(b" "), *map(self._header_record, records)]
        self._batch.add(b"\n".join(lines), self._epoch, self._number, b"", [])
        self._epoch_line = b""

    def _add_epoch(self, changes: bytes) -> None:
        form = self._form
        self._epoch += 1
        if changes.startswith(form.restart_mark):
            self._epoch += 1
            self._epoch_line, changes = b"", form.mark + changes[1:]
        line = self._epoch_line = _changed(self._epoch_line, changes).rstrip(b" ")
        count = line[form.flag_column + 1 : form.flag_column + 4].lstrip()
        satellites = line[form.satellites_column :]
        if not (form.pattern.match(line) and count.isdigit() and len(satellites) >= 3 * int(count)):
            self._lose_track()
            return
        clock_number = self._number + 1
        lines = self._take(int(count) + 1)
        if len(lines) <= int(count):
            self._is_cut |= any(map(bytes.strip, [changes, *lines]))  # else only empty lines end the file
            return
        text = line[: form.clock_column]
        ending = self._clock_text(lines[0], clock_number)
        text = (text.ljust(form.clock_column) + ending).rstrip(b" ") if ending or form is _RINEX_3 else text
        if form is _RINEX_2:  # twelve satellites to a line
            text += b"".join(b"\n" + b" " * 32 + satellites[at : at + 36] for at in range(36, 3 * int(count), 36))
        self._batch.add(text, self._epoch, clock_number + 1, satellites[: 3 * int(count)], lines[1:])

    def _clock_text(self, line: bytes, number: int) -> bytes:
        """The offset in RINEX's form, and after it the picoseconds of the time that CRINEX 3.1 adds."""
        field, _, changes = line.partition(b" ")
        if changes:
            self._picoseconds = _changed(self._picoseconds, changes)
        text = self._clock_offset(field, number)
        return text.ljust(16) + self._picoseconds.rjust(5) if self._picoseconds.strip() else text

    def _clock_offset(self, field: bytes, number: int) -> bytes:
        if not field:
            self._clock = []
            return b""
        found = _CLOCK.fullmatch(field)
        if found and found[1]:
            self._clock, self._clock_order = [], int(found[1])
        if not found or not (found[1] or self._clock) or self._clock_order > HIGHEST_ORDER:
            raise damaged(Message("the clock offset cannot be read"), number)
        self._clock[self._clock_order :] = [int(found[2])]
        for order in reversed(range(len(self._clock) - 1)):
            self._clock[order] += self._clock[order + 1]
        decimals = self._form.clock_decimals
        seconds, fraction = divmod(abs(self._clock[0]), 10**decimals)
        text = f"{'-' * (self._clock[0] < 0)}{seconds or ''}.{fraction:0{decimals}}"
        if len(text) > decimals + 3:
            raise damaged(Message("the clock offset is too large for RINEX"), number)
        return text.rjust(decimals + 3).encode()


def _changed(text: bytes, changes: bytes) -> bytes:
    """A blank keeps the old character, and & stands for a new blank."""
    changed = bytearray(text.ljust(len(changes)))
    for run in _CHANGES.finditer(changes):
        changed[run.start() : run.end()] = run[0].replace(b"&", b" ")
    return bytes(changed)
