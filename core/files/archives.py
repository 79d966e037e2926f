"""Zip and tar archives, behind one face."""

from __future__ import annotations

import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import partial
from typing import IO, Any, Callable

from ..errors import SlipScanError
from ..messages import Message
from . import limits

ZIP, TAR = "zip", "tar"


def archive_kind(head: bytes) -> str | None:
    if head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return ZIP
    return TAR if head[257:263] in (b"ustar\0", b"ustar ") else None


@dataclass(frozen=True)
class Member:
    name: str
    size: int
    modified_unix_s: float
    open: Callable[[], Any]  # gives a binary stream


@dataclass(eq=False)
class Archive:
    """The files in it that have content, by name."""

    kind: str
    members: dict[str, Member]
    depth: int = 0  # the layers of packing around it
    packed_bytes: int = 0  # of the user's file
    kinds: dict[str, str | None] | None = None  # once they are known
    warnings: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, kind: str, file: IO[bytes], stack: ExitStack) -> Archive:
        archive = cls(kind, {})
        file.seek(0)
        with unpacking(kind):
            for count, member in enumerate(_zip_members(file, stack) if kind == ZIP else _tar_members(file, stack)):
                check_count(count + 1)
                if member.size and not any(part.startswith(("__MACOSX", "._")) for part in member.name.split("/")):
                    archive.members[member.name] = member
        return archive


def check_count(count: int) -> None:
    if count > limits.MAX_ZIP_MEMBERS:
        cause = Message("the archive holds more than {count:,} files: unpack it first", count=limits.MAX_ZIP_MEMBERS)
        raise SlipScanError(cause)


@contextmanager
def unpacking(kind: str) -> Iterator[None]:
    """Neither library has one exception for a damaged, encrypted or unsupported archive."""
    try:
        yield
    except (SlipScanError, MemoryError):
        raise
    except Exception as error:
        cause = Message("cannot unpack the {kind} archive ({cause})", kind=kind, cause=str(error)[:100])
        raise SlipScanError(cause) from error


def _zip_members(file: IO[bytes], stack: ExitStack) -> Iterator[Member]:
    import zipfile  # as tarfile, slow to load and seldom needed

    archive = stack.enter_context(zipfile.ZipFile(file))
    for entry in (entry for entry in archive.infolist() if entry.file_size):
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            # zipfile unpacks the other methods without a bound on memory.
            raise SlipScanError(Message("the zip archive uses a method other than deflate: unpack it first"))
        modified_s = time.mktime((*entry.date_time, 0, 0, -1))
        yield Member(entry.filename, entry.file_size, modified_s, partial(archive.open, entry))


def _tar_members(file: IO[bytes], stack: ExitStack) -> Iterator[Member]:
    """Nothing is extracted to disk, so links and names in it can do no harm."""
    import tarfile

    archive = stack.enter_context(tarfile.open(fileobj=file, mode="r:", errors="replace"))  # noqa: SIM115
    for entry in archive:
        size = entry.size if entry.isreg() else 0
        yield Member(entry.name.removeprefix("./"), size, entry.mtime, partial(archive.extractfile, entry))


@dataclass
class Kept:
    archives: dict[tuple[str, int, int], Archive] = field(default_factory=dict)  # by path, size and time of change
    stack: ExitStack = field(default_factory=ExitStack)


_kept: ContextVar[Kept | None] = ContextVar("archives", default=None)
MOST_KEPT = 64  # each holds a file open


def kept_archives() -> Kept | None:
    return _kept.get()


@contextmanager
def archives_kept() -> Iterator[None]:
    """In this block an archive is opened and listed once, however many of its files are read."""
    if _kept.get():
        yield
        return
    kept = Kept()
    token = _kept.set(kept)
    try:
        with kept.stack:
            yield
    finally:
        _kept.reset(token)
