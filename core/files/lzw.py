"""Unix `.Z` (LZW) with numpy alone."""

from __future__ import annotations

from collections.abc import Generator, Iterable

import numpy as np

from ..errors import SlipScanError
from ..messages import Message

FIRST_WIDTH, WIDEST = 9, 16  # bits of a code
CLEAR = 256  # the code that empties the table, where the header allows it
GROUP = 8  # codes are written eight at a time, and a group's rest is skipped when their width changes
RUN = 2048  # codes between two looks at the size: one can stand for 64 kB


def expand_lzw(chunks: Iterable[bytes]) -> Generator[bytes, None, None]:
    """The format has no end mark, so a cut stream just gives less."""
    stream = _Stream(chunks)
    header = stream.peek(3)
    if len(header) < 3:
        return
    stream.skip(3)
    widest, may_clear = header[2] & 0x1F, header[2] >= 0x80
    if not FIRST_WIDTH <= widest <= WIDEST:
        raise damaged_packing(Message("codes of {count} bits", count=widest))
    first_entries = [bytes([byte]) for byte in range(256)] + [b""] * may_clear
    table, previous = first_entries.copy(), b""
    while True:
        width = min(max(len(table).bit_length(), FIRST_WIDTH), widest)
        # Each code but the first adds an entry, so it is known when they next grow wider.
        wanted = RUN if width == widest else min((1 << width) - len(table) + (not previous), RUN)
        codes = _codes(stream.peek(_group_bytes(wanted, width)), width)[:wanted]
        if not codes:
            return
        cleared = may_clear and CLEAR in codes
        if cleared:
            del codes[codes.index(CLEAR) :]
        stream.skip(_group_bytes(len(codes) + cleared, width))
        strings = _strings(codes, table, previous, 1 << widest)
        table, previous = (first_entries.copy(), b"") if cleared else (table, strings[-1])
        yield b"".join(strings)


def _strings(codes: list[int], table: list[bytes], previous: bytes, most_entries: int) -> list[bytes]:
    """What the codes stand for. The table grows meanwhile."""
    if len(table) == most_entries:
        return [table[code] for code in codes]
    strings = []
    for code in codes:
        entries = len(table)
        if code < entries:
            string = table[code]
        elif code == entries and previous:  # the entry that this very code makes
            string = previous + previous[:1]
        else:
            raise damaged_packing(Message("a code that stands for nothing"))
        if previous and entries < most_entries:
            table.append(previous + string[:1])
        strings.append(string)
        previous = string
    return strings


def _codes(data: bytes, width: int) -> list[int]:
    first_bits = np.arange(len(data) * 8 // width) * width
    padded, starts = np.frombuffer(data + bytes(2), np.uint8).astype(np.int32), first_bits >> 3
    three_bytes = padded[starts] | padded[starts + 1] << 8 | padded[starts + 2] << 16
    return list(((three_bytes >> (first_bits & 7)) & ((1 << width) - 1)).tolist())


def _group_bytes(codes: int, width: int) -> int:
    return -(-codes // GROUP) * width


def damaged_packing(how: str) -> SlipScanError:
    return SlipScanError(Message("the packed data are damaged ({how}): fetch or copy the file again", how=how))


class _Stream:
    def __init__(self, chunks: Iterable[bytes]) -> None:
        self._chunks, self._data, self._offset = iter(chunks), b"", 0

    def peek(self, size: int) -> bytes:
        """Fewer bytes only at the end."""
        while len(self._data) - self._offset < size and (chunk := next(self._chunks, None)) is not None:
            self._data, self._offset = self._data[self._offset :] + chunk, 0
        return self._data[self._offset : self._offset + size]

    def skip(self, size: int) -> None:
        self._offset += size
