"""A stream of text in blocks that end where a line does."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from ..errors import SlipScanError
from ..messages import Message
from .kinds import BOM
from .limits import MAX_LINE_BYTES, MIB

BLOCK_BYTES = 4 * MIB  # enough records per satellite to outweigh numpy's cost per call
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
