"""A stream of text in blocks that end where a line does."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from ..errors import SlipScanError
from ..messages import Message
from .kinds import BOM
from .limits import MAX_LINE_BYTES, MIB

BLOCK_BYTES = 4 * MIB  # enough records per satellite to outweigh numpy's cost per call
_TYPES_OR_END = re.compile(rb"(?m)^.{60}(SYS / # / OBS TYPES|# / TYPES OF OBSERV|END OF HEADER).*\n")
LINE_TOO_LONG = Message("a line is longer than the limit of {size} MiB: this is not RINEX", size=MAX_LINE_BYTES // MIB)


def whole_lines(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """The same bytes in blocks that end where a line does."""
    waiting: list[bytes] = []
    size = 0
    for chunk in chunks:
        waiting.append(chunk)
        size += len(chunk)
        if size >= BLOCK_BYTES:
            data = b"".join(waiting)
            # A carriage return at the very end may yet be followed by its line feed.
            end = data.rfind(b"\n") + 1 or data.rfind(b"\r", 0, len(data) - 2) + 1
            waiting, size = [data[end:]], len(data) - end
            if end:
                yield data[:end]
            if size > MAX_LINE_BYTES:
                raise SlipScanError(LINE_TOO_LONG)
    if size:
        yield b"".join(waiting)


def tidy_blocks(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """Without byte-order marks and end-of-file bytes, and with every line ended by a line feed."""
    for block in whole_lines(chunks):
        block = block.replace(BOM, b"").replace(b"\x1a", b"").rstrip(b"\0")
        if b"\r" in block:
            block = block.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        yield block


def rtklib_blocks(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """Tidy blocks, in which other types in a later header, as `cat` leaves one, are repeated as an event.

    RTKLIB passes over such a header, and would go on reading the fields in the order of the first.
    """
    in_force: list[bytes] = []
    listed: list[bytes] = []

    def with_event(line: re.Match[bytes]) -> bytes:
        if line[1] != b"END OF HEADER":
            listed.append(line[0])
            return line[0]
        is_news = bool(in_force and listed) and listed != in_force
        in_force[:], listed[:] = listed or in_force, []
        start = b">".ljust(31) if b"SYS /" in b"".join(in_force[:1]) else b" " * 28
        return line[0] + (b"%s4%3d\n%s" % (start, len(in_force), b"".join(in_force)) if is_news else b"")

    for block in tidy_blocks(chunks):
        yield _TYPES_OR_END.sub(with_event, block) if b"O" in block else block  # records have no such letter
