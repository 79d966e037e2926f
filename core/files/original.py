"""The bytes of a file that was read, a second time and unchanged."""

from __future__ import annotations

import tempfile
import threading
import weakref
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

from ..errors import SlipScanError
from ..messages import Message
from .convbin import LogFacts, LogSettings
from .kinds import OBS
from .limits import MIB
from .source import OrbitFile, Piece, Source
from .unpack import CHUNK_BYTES, Chunks

SPOOL_IN_MEMORY_BYTES = 48 * MIB  # holds a day at 30 s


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
        self.orbit_files: tuple[OrbitFile, ...] = ()  # those that came in the same archive or log
        self.settings = LogSettings()
        self.log: LogFacts | None = None  # if it was a raw log
        self._member: str | None = None
        self._following: tuple[Piece, ...] = ()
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
        self.orbit_files, self.settings = source.orbit_files, source.settings
        self.log, self._member, self._following = source.log, source.member, source.following

    def stands_for(self, parts: Sequence[Original]) -> None:
        """These bytes were joined from the parts, and no file has them."""
        if self._spool.size != self.size:
            raise SlipScanError(Message("there is no room in the temporary folder to join the files"), parts[0].path)
        self.path, self.settings = parts[0].path, parts[0].settings
        self.orbit_files = tuple(dict.fromkeys(file for part in parts for file in part.orbit_files))

    def chunks(self) -> Chunks:
        """The same bytes again. If they are not, the error comes after the last."""
        size = checksum = 0
        source = Source(self.path, (OBS,), member=self._member, settings=self.settings, following=self._following)
        with closing((self._spool if self._spool.size else source).chunks()) as chunks:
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
        return SlipScanError(
            Message("the file has changed since it was read: run again once it is complete"), self.path
        )
