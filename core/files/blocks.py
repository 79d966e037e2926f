"""A stream of text in blocks that end where a line does."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from ..errors import SlipScanError
from .limits import MAX_LINE_BYTES, MIB

BLOCK_BYTES = 4 * MIB  # enough records per satellite to outweigh numpy's cost per call
LINE_TOO_LONG = f"a line is longer than the limit of {MAX_LINE_BYTES // MIB} MiB: this is not RINEX"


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
