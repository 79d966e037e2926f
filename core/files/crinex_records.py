"""The satellites' lines of Compact RINEX, many epochs at a time.

A line holds a field per observation type, parted by single blanks, and then the flags that changed. A field is a
whole number of thousandths. `3&123` starts an arc of order 3 with a value; the arc's next fields are its first,
second and from then on third differences. An empty field ends the arc.
"""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..errors import SlipScanError
from ..messages import Message

HIGHEST_ORDER = 5
MOST_DIGITS = 16
FIELD_WIDTH, VALUE_WIDTH, POINT_COLUMN = 16, 14, 10
RINEX_2_FIELDS = 5  # to a line
BLANK, LF, MINUS, AMPERSAND, ZERO = b" \n-&0"
_EVERY_BYTE = 0x0101010101010101
_LAST_BYTES = np.array([2**64 - 2 ** (64 - 8 * count) for count in range(9)], np.uint64)
_POWERS = 10 ** np.arange(3, 14, dtype=np.int64)


def damaged(how: str, line: int | None = None) -> SlipScanError:
    cause = Message(
        "the Hatanaka data are damaged at their line {line} ({how}): fetch or copy the file again"
        if line
        else "the Hatanaka data are damaged ({how}): fetch or copy the file again",
        line=line,
        how=how,
    )
    return SlipScanError(cause)


@dataclass
class Batch:
    """Epochs and events in the file's order."""

    texts: list[bytes] = field(default_factory=list)  # the RINEX of each, without its records
    epochs: list[int] = field(default_factory=list)  # consecutive where arcs may run on
    first_lines: list[int] = field(default_factory=list)
    satellites: list[bytes] = field(default_factory=list)
    records: list[bytes] = field(default_factory=list)  # of all, still compact

    def add(self, text: bytes, epoch: int, first_line: int, satellites: bytes, records: list[bytes]) -> None:
        self.texts.append(text)
        self.epochs.append(epoch)
        self.first_lines.append(first_line)
        self.satellites.append(satellites)
        self.records += records


@dataclass(frozen=True, eq=False)
class _Table:
    """Records with the same number of types. The last axis is the record."""

    key: np.ndarray  # the satellite's name above the epoch: it grows by one where a satellite stays
    line: np.ndarray  # in the compact file; 0 for a record that is decoded already
    present: np.ndarray  # (type, record)
    starts: np.ndarray  # (type, record): an arc starts here
    order: np.ndarray  # (type, record), of the arc; before decoding only where it starts
    number: np.ndarray  # (type, record): the field as written; once decoded, the value in thousandths
    flags: np.ndarray  # (2 * type, record): the changes as written; once decoded, the characters

    def take(self, records: np.ndarray) -> _Table:
        return _Table(*(array.take(records, axis=-1) for array in vars(self).values()))

    def followed_by(self, later: _Table) -> _Table:
        return _Table(*(np.concatenate(pair, axis=-1) for pair in zip(vars(self).values(), vars(later).values())))


class RecordDecoder:
    def __init__(self, type_counts: np.ndarray, is_rinex_2: bool, is_crinex_1: bool) -> None:
        self.type_counts = type_counts  # by the byte of a system's letter; negative if it has none
        self.most_types = max(int(type_counts.max()), 1)
        self._is_rinex_2, self._is_crinex_1 = is_rinex_2, is_crinex_1
        self._recent: dict[int, _Table] = {}  # by number of types: the last epochs, from which arcs run on

    def decode(self, batch: Batch) -> bytes:
        """The batch as RINEX."""
        counts = np.array([len(satellites) // 3 for satellites in batch.satellites], np.int64)
        owner = np.repeat(np.arange(len(counts)), counts)
        before = np.cumsum(counts) - counts
        line = np.array(batch.first_lines, np.int64)[owner] + np.arange(len(owner)) - before[owner]
        names = np.frombuffer(b"".join(batch.satellites), np.uint8).reshape(-1, 3)
        key = names.astype(np.int64) @ np.array([2**55, 2**47, 2**39]) + np.array(batch.epochs, np.int64)[owner]
        types = self.type_counts[names[:, 0]]
        _refuse(types < 1, line, Message("the header lists no observation types for this satellite"))
        height = -(-self.most_types // RINEX_2_FIELDS) if self._is_rinex_2 else 1  # the lines of a record
        output = np.empty(len(counts) + height * len(owner), object)
        output[np.arange(len(counts)) + height * before] = np.array(batch.texts, object)
        text = _Text(batch.records)
        for count in np.unique(types).tolist():
            records = np.flatnonzero(types == count)
            records = records[np.argsort(key[records], kind="stable")]
            table = self._decoded(text.table(records, count, key[records], line[records]), batch.epochs[-1])
            places = (owner[records] + 1 + height * records)[:, None] + np.arange(height)
            output[places.ravel()] = np.array(self._lines(table, names[records], height), object)
        return b"\n".join([*output.tolist(), b""])

    def _decoded(self, table: _Table, last_epoch: int) -> _Table:
        count = len(table.present)
        if count in self._recent:
            table = self._recent[count].followed_by(table)
            table = table.take(np.argsort(table.key, kind="stable"))
        steps = np.diff(table.key, prepend=-2)
        _refuse(steps == 0, table.line, Message("a satellite is listed twice"))
        follows = steps == 1
        table.starts[:, (table.line == 0) & ~follows] = True
        runs_on = follows & np.roll(table.present, 1, axis=1)
        _refuse(
            table.present & ~table.starts & ~runs_on, table.line, Message("a value continues an arc that never started")
        )
        _restore_values(table)
        _restore_flags(table, follows, self._is_crinex_1)
        recent = table.take(np.flatnonzero(table.key % 2**39 > last_epoch - HIGHEST_ORDER))
        recent.line[:] = 0
        self._recent[count] = recent
        return table.take(np.flatnonzero(table.line))

    def _lines(self, table: _Table, names: np.ndarray, height: int) -> list[bytes]:
        too_wide = (table.number >= 10**13) | (table.number <= -(10**12))
        _refuse(too_wide, table.line, Message("a value is too large for RINEX"))
        types, records = table.present.shape
        fields = np.full(
            (records, height * RINEX_2_FIELDS if self._is_rinex_2 else types, FIELD_WIDTH), BLANK, np.uint8
        )
        present = np.zeros(fields.shape[:2], bool)
        present[:, :types] = table.present.T
        fields.view(f"V{FIELD_WIDTH}")[..., 0][present] = _formatted(table.number.T[table.present.T])
        fields[:, :types, VALUE_WIDTH], fields[:, :types, VALUE_WIDTH + 1] = table.flags[::2].T, table.flags[1::2].T
        lines = fields.reshape(records * height, -1)
        if not self._is_rinex_2:
            lines = np.concatenate([names, lines], axis=1)
        return list(map(bytes.rstrip, lines.view(f"S{lines.shape[1]}").ravel().tolist()))


class _Text:
    """Compact lines, with the places at which their fields end."""

    def __init__(self, lines: list[bytes]) -> None:
        # The margins let a window of a number's or the flags' width stand anywhere.
        data = b"\n".join([b"0" * MOST_DIGITS, *lines, b"0" * 1024])
        self._bytes = np.frombuffer(data, np.uint8)
        self._words: np.ndarray = np.ndarray(len(data) - 7, "<u8", data, strides=(1,))
        self._gaps = np.flatnonzero((self._bytes == BLANK) | (self._bytes == LF))
        self._line_gaps = np.flatnonzero(self._bytes[self._gaps] == LF)

    def table(self, records: np.ndarray, types: int, key: np.ndarray, line: np.ndarray) -> _Table:
        opening, closing = self._line_gaps[records], self._line_gaps[records + 1]
        gaps = self._gaps[np.minimum(opening + np.arange(types + 1)[:, None], closing)]
        present = np.diff(gaps, axis=0) > 1
        first, end = gaps[:-1][present] + 1, gaps[1:][present]
        starts = self._bytes[first + 1] == AMPERSAND
        order = (self._bytes[first] - np.uint8(ZERO)) * starts
        first += 2 * starts
        negative = self._bytes[first] == MINUS
        number, readable = self._numbers(end, end - first - negative)
        np.negative(number, out=number, where=negative)
        unreadable = _spread(~readable | (order > HIGHEST_ORDER), present)
        _refuse(unreadable, line, Message("a value cannot be read"))
        flags = sliding_window_view(self._bytes, 2 * types)[gaps[-1] + 1].T
        flags = np.where(np.arange(2 * types)[:, None] < self._gaps[closing] - gaps[-1] - 1, flags, np.uint8(BLANK))
        starts, order, number = (_spread(cells, present) for cells in (starts, order, number))
        return _Table(key, line, present, starts, order, number, flags)

    def _numbers(self, end: np.ndarray, digits: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        number, readable = _eight_digits(self._words[end - 8], np.clip(digits, 0, 8))
        long = np.flatnonzero(digits > 8)
        upper, upper_readable = _eight_digits(self._words[end[long] - 16], np.minimum(digits[long] - 8, 8))
        number[long] += upper * 10**8
        readable[long] &= upper_readable
        return number, readable & (digits > 0) & (digits <= MOST_DIGITS)


def _eight_digits(words: np.ndarray, digits: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The number in the last `digits` bytes of each little-endian word, and whether those are all digits."""
    words = (words ^ np.uint64(ZERO * _EVERY_BYTE)) & _LAST_BYTES[digits]
    readable = ((words + np.uint64((0x80 - 10) * _EVERY_BYTE)) | words) & np.uint64(0x80 * _EVERY_BYTE) == 0
    # Neighbours merge into pairs, fours and eights of digits.
    for bits, kept in ((8, 0x00FF00FF00FF00FF), (16, 0x0000FFFF0000FFFF), (32, 0xFFFFFFFF)):
        words = (words * np.uint64(10 ** (bits // 8)) + (words >> np.uint64(bits))) & np.uint64(kept)
    return words.view(np.int64), readable


def _spread(cells: np.ndarray, present: np.ndarray) -> np.ndarray:
    table = np.zeros(present.shape, cells.dtype)
    table[present] = cells
    return table


def _refuse(wrong: np.ndarray, line: np.ndarray, how: str) -> None:
    if wrong.any():
        raise damaged(how, int(np.broadcast_to(line, wrong.shape)[wrong].min()))


def _restore_values(table: _Table) -> None:
    """The present fields, type after type, are the arcs one after another: each order is undone by a running sum."""
    number = table.number[table.present]
    firsts = np.flatnonzero(table.starts[table.present])
    lengths = np.diff(firsts, append=len(number))
    arc_order = table.order[table.present][firsts]
    order = np.repeat(arc_order, lengths)
    age = np.arange(len(number)) - np.repeat(firsts, lengths)
    depth = np.minimum(age, order)  # how many times over each field is a difference
    highest = int(arc_order.max(initial=0))
    # The last batch's values become differences again, as if their arcs had started with them.
    earlier = np.flatnonzero((table.present & (table.line == 0))[table.present])
    for step in range(1, highest + 1):
        cells = earlier[depth[earlier] >= step]
        number[cells] -= number[cells - 1]
    for step in range(highest, 0, -1):
        # One running sum serves all: it starts again at each field that is not this deep.
        anew = np.flatnonzero(depth < step)
        number[anew[1:]] -= np.add.reduceat(number, anew)[:-1]
        np.cumsum(number, out=number)
    table.number[table.present], table.order[table.present] = number, order


def _restore_flags(table: _Table, follows: np.ndarray, blank_with_value: bool) -> None:
    """A blank keeps the satellite's last character, and & stands for a new blank."""
    flags = table.flags
    is_set = (flags != BLANK) | ~follows | (table.line == 0)
    flags[flags == AMPERSAND] = BLANK
    if blank_with_value:
        absent = np.repeat(~table.present, 2, axis=0)
        flags[absent] = BLANK
        is_set |= absent
    places = np.flatnonzero(is_set)
    flags[:] = np.repeat(flags[is_set], np.diff(places, append=flags.size)).reshape(flags.shape)


def _words(texts: list[str]) -> np.ndarray:
    return np.frombuffer("".join(texts).encode(), "<u4")


# A field's four words, by their digits: first with blanks before the first digit, then with zeros.
_FOUR_DIGITS = _words([f"{digits or '':>4}" for digits in range(10_000)] + [f"{digits:04}" for digits in range(10_000)])
_ROUND_THE_POINT = _words(
    [f"{digits // 10 or '':>2}.{digits % 10}" for digits in range(1000)]
    + [f"{digits // 10:02}.{digits % 10}" for digits in range(1000)]
)
_LAST_TWO = _words([f"{digits:02}  " for digits in range(100)])


def _formatted(thousandths: np.ndarray) -> np.ndarray:
    """As RINEX fields without flags. Like crx2rnx, with no zero before the point."""
    size = np.abs(thousandths)
    upper = size // 100_000
    lower, upper = (size - upper * 100_000).astype(np.int32), upper.astype(np.int32)
    first, third = upper // 10_000, lower // 100
    words = np.empty((len(size), 4), "<u4")
    words[:, 0] = _FOUR_DIGITS[first]
    words[:, 1] = _FOUR_DIGITS[upper - first * 10_000 + 10_000 * (first > 0)]
    words[:, 2] = _ROUND_THE_POINT[third + 1000 * (upper > 0)]
    words[:, 3] = _LAST_TWO[lower - third * 100]
    negative = np.flatnonzero(thousandths < 0)
    words.view(np.uint8)[negative, POINT_COLUMN - 1 - np.searchsorted(_POWERS, size[negative], "right")] = MINUS
    return words.view(f"V{FIELD_WIDTH}").ravel()
