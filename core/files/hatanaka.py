"""Hatanaka's Compact RINEX: by the crx2rnx of the hatanaka package, which is quicker, or else by our own decoder."""

from __future__ import annotations

import os
import re
import shutil
import subprocess  # nosec B404
import tempfile
from collections.abc import Iterable, Iterator
from importlib.util import find_spec
from itertools import chain, groupby
from typing import IO

from ..errors import SlipScanError
from ..messages import Message
from .blocks import whole_lines
from .kinds import HATANAKA_LABEL
from .unpack import CUT_SHORT, Chunks, Warn, chunks_of

LABEL_COLUMN = 60
NEWEST_VERSION = b"3.1"  # which the crx2rnx of many installations does not know


def expand_hatanaka(blocks: Iterable[bytes], warn: Warn) -> Chunks:
    """From blocks of whole lines that end in line feeds. Files joined by `cat` are expanded one by one."""
    program = find_crx2rnx()
    for number, pieces in groupby(_parted(blocks), lambda piece: piece[0]):
        if not number:  # empty lines before the first
            continue
        first = next(pieces)[1]
        text = chain([first], (piece for _, piece in pieces))  # noqa: B031
        if program and not first.startswith(NEWEST_VERSION):
            with tempfile.TemporaryFile() as compact:
                compact.writelines(text)
                yield from _by_crx2rnx(program, compact, warn)
        else:
            yield from _by_numpy(text, warn)


def find_crx2rnx() -> str | None:
    """The program that the `hatanaka` package ships, or else one on PATH."""
    package = find_spec("hatanaka")
    folders = [os.path.join(folder, "bin") for folder in (package and package.submodule_search_locations) or ()]
    candidates = [*(os.path.join(folder, "crx2rnx") for folder in folders), "crx2rnx", "CRX2RNX"]
    programs = (shutil.which(candidate + (".exe" if os.name == "nt" else "")) for candidate in candidates)
    return next(filter(None, programs), None)


def _parted(blocks: Iterable[bytes]) -> Iterator[tuple[int, bytes]]:
    """Pieces of the blocks, each with the number of its file."""
    number = 0
    for block in blocks:
        done = 0
        for label in re.finditer(HATANAKA_LABEL, block):
            start = max(label.start() - LABEL_COLUMN, 0)
            if re.match(rb"\d\.\d ", block[start : start + 4]):  # not a comment that quotes the label
                yield number, block[done:start]
                number, done = number + 1, start
        yield number, block[done:]
    if not number:
        raise SlipScanError(Message("the Hatanaka data are damaged at their line 1: fetch or copy the file again"))


def _by_numpy(blocks: Iterable[bytes], warn: Warn) -> Chunks:
    from .crinex import CutShortError, expand_crinex  # its tables take a moment to make

    try:
        yield from expand_crinex(blocks, warn)
    except CutShortError:
        warn(CUT_SHORT)


def _by_crx2rnx(program: str, compact: IO[bytes], warn: Warn) -> Chunks:
    # The package's own function returns the whole file at once, which neither a large day nor a bomb allows.
    compact.seek(0)
    with tempfile.TemporaryFile() as messages:
        try:
            process = subprocess.Popen(  # nosec B603
                [program, "-"],
                stdin=compact,
                stdout=subprocess.PIPE,
                stderr=messages,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        except OSError:  # as where a company's policy forbids programs in the user's folders
            yield from _by_numpy(whole_lines(chunks_of(compact)), warn)
            return
        with process:
            try:
                # The Windows build ends its lines with CRLF, and a cleaned file should be the same on every system.
                for chunk in chunks_of(process.stdout) if process.stdout else ():
                    yield chunk.replace(b"\r", b"")
            except BaseException:
                process.kill()
                raise
        messages.seek(0)
        said = " ".join(re.sub(rb"[^ -~]", b" ", messages.read(200)).decode("ascii").split())
    if "truncated" in said:
        warn(CUT_SHORT)
    elif process.returncode == 2:
        warn(Message("crx2rnx says: {text}", text=said))
    elif process.returncode:
        raise SlipScanError(Message("the Hatanaka data are damaged (crx2rnx says: {text})", text=said or "-"))
