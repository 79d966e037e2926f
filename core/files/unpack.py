"""The packings that RINEX comes in. Each turns a stream of chunks into another, so that no file is held whole."""

from __future__ import annotations

import bz2
import codecs
import re
import tempfile
import zlib
from collections.abc import Generator, Iterable, Iterator
from itertools import chain
from typing import IO, Any, Callable

from ..messages import Message
from .kinds import HEAD_BYTES
from .lzw import damaged_packing, expand_lzw

CHUNK_BYTES = 65_536  # small, so that a bomb shows itself before much of it is unpacked
CUT_SHORT = Message("the packed data end too soon, as after a broken download: using what could be unpacked")

Chunks = Generator[bytes, None, None]  # closing it frees its temporary files and ends its program
Warn = Callable[[str], None]


def chunks_of(stream: IO[bytes]) -> Iterator[bytes]:
    return iter(lambda: stream.read(CHUNK_BYTES), b"")


def peek(chunks: Iterator[bytes], size: int = HEAD_BYTES) -> tuple[bytes, Iterator[bytes]]:
    first = b""
    for chunk in chunks:
        first += chunk
        if len(first) >= size:
            break
    return first[:size], chain([first], chunks)


def utf16_codec(head: bytes) -> str | None:
    for codec, mark, ascii_text in (
        ("utf-16-le", codecs.BOM_UTF16_LE, rb"([\t-~]\0){16}"),
        ("utf-16-be", codecs.BOM_UTF16_BE, rb"(\0[\t-~]){16}"),
    ):
        # A piece of a raw log can start with the mark too, but does not go on as text.
        if re.match(ascii_text, head) or (head.startswith(mark) and _is_text(head, codec)):
            return codec
    return None


def _is_text(head: bytes, codec: str) -> bool:
    text = head.decode(codec, "replace")[1:]
    return 2 * sum("\t" <= character <= "~" for character in text) >= len(text)


def gunzip(chunks: Iterable[bytes], warn: Warn) -> Chunks:
    return _members(chunks, lambda: zlib.decompressobj(zlib.MAX_WBITS | 16), b"\x1f\x8b", warn)


def bunzip2(chunks: Iterable[bytes], warn: Warn) -> Chunks:
    return _members(chunks, bz2.BZ2Decompressor, b"BZh", warn)


def _members(chunks: Iterable[bytes], start: Callable[[], Any], magic: bytes, warn: Warn) -> Chunks:
    """Unpack streams that follow one another, as `cat` joins them. Python's file classes drop the end of a cut one."""
    member, waiting = start(), b""
    for chunk in chunks:
        waiting += chunk
        while True:
            if member.eof:
                waiting = waiting.lstrip(b"\0")
                if len(waiting) < len(magic):
                    break
                if not waiting.startswith(magic):
                    warn(Message("ignored other data after the end of the packed file"))
                    return
                member = start()
            try:
                data = member.decompress(waiting, CHUNK_BYTES)
            except (zlib.error, OSError) as error:
                raise damaged_packing(str(error)) from error
            waiting = member.unused_data if member.eof else getattr(member, "unconsumed_tail", b"")
            yield data
            if not (data or waiting or member.eof):
                break
    if not member.eof:
        warn(CUT_SHORT)


class _Metered:
    """A stream that reports its size as it grows, for a library that writes all its output in one call."""

    def __init__(self, stream: IO[bytes], check_size: Callable[[int], None]) -> None:
        self._stream, self._check_size, self._size = stream, check_size, 0

    def write(self, data: bytes) -> int:
        self._size += len(data)
        self._check_size(self._size)
        return self._stream.write(data)


def uncompress(chunks: Iterable[bytes], check_size: Callable[[int], None]) -> Chunks:
    """Unix `.Z`: by the library that comes with the hatanaka package, which is quicker, or else by our own."""
    try:
        import ncompress
    except ImportError:
        yield from expand_lzw(chunks)
        return
    with tempfile.TemporaryFile() as packed, tempfile.TemporaryFile() as plain:
        packed.writelines(chunks)
        packed.seek(0)
        try:
            ncompress.decompress(packed, _Metered(plain, check_size))
        except ValueError as error:
            raise damaged_packing(str(error)) from error
        plain.seek(0)
        yield from chunks_of(plain)
