"""The private copy of a raw log, searched for single messages without decoding the whole."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from functools import lru_cache
from typing import IO

from .limits import MIB
from .log_formats import LogFormat

WINDOW_BYTES = 32_768  # holds a few epochs of any receiver
LONGEST_SOUGHT_BYTES = 2048


class LogFile:
    def __init__(self, stream: IO[bytes], log_format: LogFormat) -> None:
        self.format = log_format
        self.size = stream.seek(0, os.SEEK_END)
        self._stream = stream
        self._is_intact = lru_cache(maxsize=256)(log_format.is_intact)  # most of what is sought repeats

    def find(self, start: bytes) -> Iterator[tuple[int, bytes]]:
        """The offset and bytes of each intact frame that begins with this pattern, which must reach its length."""
        pattern = re.compile(start, re.DOTALL)
        for first in range(0, self.size, MIB):
            block = self._read(first, MIB + LONGEST_SOUGHT_BYTES)
            for found in pattern.finditer(block):
                frame = block[found.start() : found.start() + self.format.length(found[0])]
                if found.start() < MIB and self._is_intact(frame):
                    yield first + found.start(), frame

    def samples(self, count: int) -> Iterator[bytes]:
        """Frames from so many places along the log."""
        for offset in range(0, self.size, max(self.size // count, WINDOW_BYTES)):
            yield from self.format.frames(self._read(offset, WINDOW_BYTES))

    def time_after(self, offset: int, size: int = WINDOW_BYTES) -> float | None:
        """The second of the week of the next measurements."""
        return next(self.format.times_s(self._read(offset, size)), None)

    def time_before(self, offset: int) -> float | None:
        times_s = list(self.format.times_s(self._read(max(offset - WINDOW_BYTES, 0), min(offset, WINDOW_BYTES))))
        return times_s[-1] if times_s else None

    def time_near(self, offset: int) -> float | None:
        after_s = self.time_after(offset)
        return self.time_before(offset) if after_s is None else after_s

    def blank(self, offset: int, size: int) -> None:
        self._stream.seek(offset)
        self._stream.write(bytes(size))

    def _read(self, offset: int, size: int) -> bytes:
        self._stream.seek(offset)
        return self._stream.read(size)
