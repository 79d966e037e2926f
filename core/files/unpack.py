"""The packings that RINEX comes in. Each turns a stream of chunks into another, so that no file is held whole."""

from __future__ import annotations

import bz2
import os
import re
import shutil
import subprocess  # nosec B404
import tempfile
import zlib
from collections.abc import Generator, Iterable, Iterator
from importlib.util import find_spec
from typing import IO, Any, Callable

from ..errors import SlipScanError
from .kinds import HATANAKA_LABEL

CHUNK_BYTES = 65_536  # small, so that a bomb shows itself before much of it is unpacked
CUT_SHORT = "the packed data end too soon, as after a broken download: using what could be unpacked"
INSTALL_HINT = "install the Python package hatanaka (`python -m pip install hatanaka`, in QGIS's Python for the plugin)"

Chunks = Generator[bytes, None, None]  # closing it frees its temporary files and ends its program
Warn = Callable[[str], None]


def chunks_of(stream: IO[bytes]) -> Iterator[bytes]:
    return iter(lambda: stream.read(CHUNK_BYTES), b"")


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
                    warn("ignored other data after the end of the packed file")
                    return
                member = start()
            try:
                data = member.decompress(waiting, CHUNK_BYTES)
            except (zlib.error, OSError) as error:
                raise SlipScanError(f"the packed data are damaged ({error}): fetch or copy the file again") from error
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
    """Unix `.Z`."""
    try:
        import ncompress
    except ImportError as error:
        raise SlipScanError(f"cannot unpack a .Z file: {INSTALL_HINT}, or unpack it first with gzip -d") from error
    with tempfile.TemporaryFile() as packed, tempfile.TemporaryFile() as plain:
        packed.writelines(chunks)
        packed.seek(0)
        try:
            ncompress.decompress(packed, _Metered(plain, check_size))
        except ValueError as error:
            raise SlipScanError(f"the packed data are damaged ({error}): fetch or copy the file again") from error
        plain.seek(0)
        yield from chunks_of(plain)


def find_crx2rnx() -> str:
    """The program that the `hatanaka` package ships, or else one on PATH."""
    package = find_spec("hatanaka")
    folders = [os.path.join(folder, "bin") for folder in (package and package.submodule_search_locations) or ()]
    candidates = [*(os.path.join(folder, "crx2rnx") for folder in folders), "crx2rnx", "CRX2RNX"]
    for candidate in candidates:
        program = shutil.which(candidate + (".exe" if os.name == "nt" else ""))
        if program:
            return program
    raise SlipScanError(f"cannot unpack a Hatanaka file: {INSTALL_HINT}, or put the program crx2rnx on PATH")


def expand_hatanaka(blocks: Iterable[bytes], warn: Warn) -> Chunks:
    """Compact RINEX, in blocks of whole lines. crx2rnx takes one file at a time, so joined ones are parted."""
    program = find_crx2rnx()
    with tempfile.TemporaryFile() as compact:
        for block in blocks:
            done = 0
            for start in _hatanaka_starts(block):
                compact.write(block[done:start])
                done = start
                if compact.tell() > 3:  # more than a byte-order mark
                    yield from _run_crx2rnx(program, compact, warn)
                compact.seek(0)
                compact.truncate()
            compact.write(block[done:].rstrip(b"\x1a\0"))
        yield from _run_crx2rnx(program, compact, warn)


def _hatanaka_starts(block: bytes) -> Iterator[int]:
    return (max(label.start() - 60, 0) for label in re.finditer(HATANAKA_LABEL, block))


def _run_crx2rnx(program: str, compact: IO[bytes], warn: Warn) -> Chunks:
    # The package's own function returns the whole file at once, which neither a large day nor a bomb allows.
    compact.seek(0)
    with tempfile.TemporaryFile() as messages:
        with subprocess.Popen(  # nosec B603
            [program, "-"],
            stdin=compact,
            stdout=subprocess.PIPE,
            stderr=messages,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        ) as process:
            try:
                yield from chunks_of(process.stdout) if process.stdout else ()
            except BaseException:
                process.kill()
                raise
        messages.seek(0)
        said = " ".join(re.sub(rb"[^ -~]", b" ", messages.read(200)).decode("ascii").split())
    if "truncated" in said:
        warn(CUT_SHORT)
    elif process.returncode == 2:
        warn(f"crx2rnx says: {said}")
    elif process.returncode:
        raise SlipScanError(f"the Hatanaka data are damaged (crx2rnx says: {said or 'nothing'})")
