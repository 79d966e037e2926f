"""What the reader leaves for the writer: where each record stands, and how to get the same bytes again."""

from __future__ import annotations

import tempfile
import threading
import weakref
import zlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import SlipScanError
from ..files.kinds import OBS
from ..files.limits import MIB
from ..files.source import Source
from ..files.unpack import CHUNK_BYTES, Chunks
from .header import Form

SPOOL_IN_MEMORY_BYTES = 48 * MIB  # holds a day at 30 s


@dataclass(frozen=True, eq=False)
class Places:
    """A satellite's records of one form, in the file's order, repeated ones included."""

    form: Form
    lines: np.ndarray  # (records, lines of a record): line numbers; negative for an empty line that the file lacks
    epochs: np.ndarray  # indices into Observations.times


class Spool:
    """Unpacked bytes, kept to save unpacking them again. Without room, or in another process, it is simply empty."""

    def __init__(self) -> None:
        self._file = tempfile.SpooledTemporaryFile(SPOOL_IN_MEMORY_BYTES)  # noqa: SIM115
        self._lock = threading.Lock()
        self._close = weakref.finalize(self, self._file.close)
        self.size = 0

    def __reduce__(self) -> tuple[Any, ...]:
        return Spool, ()

    def append(self, chunk: bytes) -> None:
        if self._close.alive:
            try:
                self._file.write(chunk)
                self._file.flush()
                self.size += len(chunk)
            except OSError:
                self.size = 0
                with suppress(OSError):
                    self._close()

    def chunks(self) -> Chunks:
        for offset in range(0, self.size, CHUNK_BYTES):
            with self._lock:
                self._file.seek(offset)
                chunk = self._file.read(CHUNK_BYTES)
            yield chunk


class Original:
    """The bytes that were read."""

    def __init__(self, path: Path) -> None:
        self.path = path.absolute()
        self.size = 0
        self.utf16: str | None = None
        self.odd_byte = b""
        self._checksum = 0
        self._spool = Spool()

    def remember(self, chunks: Iterable[bytes], source: Source) -> Iterator[bytes]:
        for chunk in chunks:
            self.size += len(chunk)
            self._checksum = zlib.crc32(chunk, self._checksum)
            if source.packed:
                self._spool.append(chunk)
            yield chunk
        self.utf16, self.odd_byte = source.utf16, source.odd_byte

    def chunks(self) -> Chunks:
        """The same bytes again. If they are not, the error comes after the last."""
        size = checksum = 0
        with closing(self._spool.chunks() if self._spool.size else Source(self.path, (OBS,)).chunks()) as chunks:
            for chunk in chunks:
                size, checksum = size + len(chunk), zlib.crc32(chunk, checksum)
                yield chunk
        if (size, checksum) != (self.size, self._checksum):
            raise self._changed()

    def encoded(self, block: bytes) -> bytes:
        """Whole lines in the file's own encoding."""
        try:
            return block.decode("utf-8", "surrogatepass").encode(self.utf16, "surrogatepass") if self.utf16 else block
        except UnicodeError as error:
            raise self._changed() from error

    def _changed(self) -> SlipScanError:
        return SlipScanError("the file has changed since it was read: run again once it is complete", self.path)


@dataclass(frozen=True, eq=False)
class Layout:
    original: Original
    header_end: int  # the line of END OF HEADER
    places: Mapping[str, tuple[Places, ...]]  # by satellite
    own_comments: frozenset[str]  # left by an earlier cleaning
