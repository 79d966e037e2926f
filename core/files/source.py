"""A user's file as plain bytes, whatever its name, packing and encoding."""

from __future__ import annotations

import codecs
import os
import re
import stat
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass, field
from itertools import chain, count
from pathlib import Path
from typing import IO, Callable, NamedTuple

from ..errors import PathLike, SlipScanError, located
from ..messages import Message, joined
from ..progress import Progress, silent
from . import limits, unpack
from .archives import MOST_KEPT, Archive, archive_kind, check_count, kept_archives, unpacking
from .blocks import rtklib_blocks, tidy_blocks
from .convbin import Conversion, LogFacts, LogSettings
from .hatanaka import expand_hatanaka
from .kinds import HATANAKA_LABEL, LOGS, NAV, NETCDF_MAGIC, OBS, RAW, RTCM, SP3, kind_of
from .log_formats import LOG_HEAD_BYTES, RTCM3, log_format
from .lzw import expand_lzw
from .names import checked_path
from .output import whole_file
from .scratch import scratch_folder

NO_SUCH_FILE = Message("no such file")


class SeveralFiles(SlipScanError):
    """An archive holds more than one file of the kind that is wanted."""


class Piece(NamedTuple):
    """A file, or one in an archive."""

    path: PathLike
    member: str | None = None

    @property
    def name(self) -> Path:
        """As messages give it."""
        return Path(f"{os.fspath(self.path)}/{self.member}" if self.member else self.path)


@dataclass(frozen=True)
class OrbitFile:
    """A navigation or SP3 file: on its own, in an archive, or made from a raw log."""

    path: Path
    member: str | None = None
    converted: bytes | None = field(default=None, repr=False)  # spares converting the log again
    near_gps_s: float | None = field(default=None, compare=False)  # settles dates that are whole rollovers off

    @property
    def name(self) -> Path:
        return Piece(self.path, self.member).name

    def text(self, warnings: list[str] | None = None) -> bytes:
        return self.converted or whole_text(Source(self.path, (NAV, SP3), member=self.member), warnings)


class Source:
    """One pass over a file. Of an archive it is `member`, or else the one of the first of the `kinds`.

    A raw log comes as RINEX: its observations if they are among the `kinds`, or else its orbits. `following` are
    its further pieces.
    """

    def __init__(
        self,
        path: PathLike,
        kinds: tuple[str, ...] = (OBS, NAV, SP3),
        *,
        member: str | None = None,
        settings: LogSettings | None = None,
        glance: bool = False,
        progress: Progress = silent,
        following: Sequence[Piece] = (),
    ) -> None:
        self.path, self.kinds, self.member, self.following = checked_path(path), kinds, member, tuple(following)
        self.name = Piece(path, member).name if member else path
        self.settings = settings or LogSettings()
        self.glance = glance  # only the first bytes are wanted
        self.is_quick = False  # a large packed tar archive is not worth unpacking
        self.kind: str | None = None  # before any conversion; known with the first chunk
        self.members: dict[str, str | None] = {}  # the kinds in an archive of several files
        self.fitting: list[str] = []  # those of them that are of the wanted kind
        self.logged_orbits = b""
        self.log: LogFacts | None = None
        self._wanted = member  # what is left of its name, inside the archive that is being opened
        self._probes = count(1)
        self._identity: tuple[str, int, int] | None = None  # of the file, until its archive is opened
        self._progress = progress
        self._name, self._modified_unix_s = "", 0.0  # of the innermost file that has them
        self.packed = False
        self.utf16: str | None = None  # its codec; the chunks are then UTF-8
        self.odd_byte = b""  # the half character at the end of a cut UTF-16 file
        self.warnings: list[str] = []
        self.share_read = 0.0
        self._packed_bytes = 0  # read so far, so that a large bomb is refused as soon as a small one

    @property
    def orbit_files(self) -> tuple[OrbitFile, ...]:
        """Those that came with the file, in its archive or its log."""
        path = Path(self.path)
        packed = [OrbitFile(path, name) for name, kind in self.members.items() if kind in (NAV, SP3)]
        return (*packed, OrbitFile(path, self.member, self.logged_orbits)) if self.logged_orbits else tuple(packed)

    def chunks(self) -> unpack.Chunks:
        with blamed_on(self.name), ExitStack() as stack:
            status = os.stat(self.path)
            if stat.S_ISDIR(status.st_mode):
                raise SlipScanError(Message("it is a folder, not a file"))
            if not stat.S_ISREG(status.st_mode):
                raise SlipScanError(Message("it is a pipe or a device, not a file"))
            check_unpacked_size(status.st_size)
            self._name, self._modified_unix_s = os.path.basename(self.path), status.st_mtime
            self._wanted, self._probes = self.member, count(1)
            self._identity = os.path.realpath(self.path), status.st_size, status.st_mtime_ns
            kept = kept_archives()
            if kept and self._identity in kept.archives:
                archive, self._identity = kept.archives[self._identity], None
                yield from self._from_archive(archive, stack)
            else:
                stream = stack.enter_context(open(self.path, "rb"))
                yield from self._unpacked(self._counted(self._followed(stream, status.st_size)), stack, 0)

    def _counted(self, chunks: Iterable[bytes]) -> Iterator[bytes]:
        for chunk in chunks:
            self._packed_bytes += len(chunk)
            yield chunk

    def _followed(self, stream: IO[bytes], size: int) -> Iterator[bytes]:
        for chunk in unpack.chunks_of(stream):
            self.share_read = min(stream.tell() / max(size, 1), 1.0)
            yield chunk

    def _unpacked(self, chunks: Iterator[bytes], stack: ExitStack, depth: int) -> Iterator[bytes]:
        """Peel off one layer after another."""
        if depth > limits.MAX_PACKING_LAYERS:
            layers = limits.MAX_PACKING_LAYERS
            raise SlipScanError(Message("packed more than {layers} times over: unpack it first", layers=layers))
        head, chunks = unpack.peek(self._metered(chunks))
        codec = unpack.utf16_codec(head)
        if head.startswith(b"\x1f\x8b\x08"):
            inner = unpack.gunzip(chunks, self._warn)
        elif re.match(rb"BZh[1-9]", head):
            inner = unpack.bunzip2(chunks, self._warn)
        elif head.startswith(b"\x1f\x9d") and not log_format(head):  # a piece of a log can start with anything
            inner = expand_lzw(chunks) if self.glance else unpack.uncompress(chunks, self._check_size)
        elif kind := archive_kind(head):
            return self._from_archive(self._opened(kind, chunks, stack, depth), stack)
        elif codec:
            self.utf16 = codec
            inner = self._from_utf16(chunks, codec)
        elif HATANAKA_LABEL in head.lstrip()[:100] and not self.glance:
            self.utf16, self.odd_byte = None, b""
            inner = expand_hatanaka(tidy_blocks(chunks), self._warn)
        else:
            return self._innermost(head, chunks, stack)
        self.packed |= not codec
        stack.callback(inner.close)
        return self._unpacked(inner, stack, depth + 1)

    def _innermost(self, head: bytes, chunks: Iterator[bytes], stack: ExitStack) -> Iterator[bytes]:
        self.kind = kind_of(head)
        if self.kind or head.startswith(NETCDF_MAGIC):
            return chunks
        head, chunks = unpack.peek(chain(chunks, stack.enter_context(closing(self._further_pieces()))), LOG_HEAD_BYTES)
        found = log_format(head)
        if found:
            self.kind = RTCM if found is RTCM3 else RAW
        if not found or self.glance:
            return chunks
        self.packed = True
        conversion = Conversion(found, self.settings, stack.enter_context(scratch_folder()))
        self.log = conversion.run(self._watched(chunks), self._name, self._modified_unix_s, lambda: self._progress(0.0))
        if self.log.date and self.log.date.note:
            self._warn(self.log.date.note)
        self.logged_orbits = conversion.orbits(needed=OBS not in self.kinds)
        if OBS not in self.kinds:
            return iter([self.logged_orbits])
        return self._metered(stack.enter_context(closing(conversion.observations())))

    def _further_pieces(self) -> unpack.Chunks:
        for path, member in self.following:
            piece = Source(path, self.kinds, member=member, glance=True)
            yield from piece.chunks()
            self._packed_bytes += piece._packed_bytes
            self.warnings += piece.warnings

    def _watched(self, chunks: Iterable[bytes]) -> Iterator[bytes]:
        for chunk in chunks:
            self._progress(0.0)
            yield chunk

    def _opened(self, kind: str, chunks: Iterator[bytes], stack: ExitStack, depth: int) -> Archive:
        identity, self._identity, kept = self._identity, None, kept_archives()
        shelf = kept if identity and kept and len(kept.archives) < MOST_KEPT else None
        owner = shelf.stack if shelf else stack
        if depth and self.is_quick and os.path.getsize(self.path) > limits.MAX_QUICK_ARCHIVE_BYTES:
            raise SlipScanError(
                Message("this archive is too large to be searched along with its folder: give the archive itself")
            )
        if depth:
            file: IO[bytes] = owner.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
            file.writelines(self._watched(chunks))
        else:
            file = owner.enter_context(open(self.path, "rb"))  # noqa: SIM115
            self._packed_bytes = os.fstat(file.fileno()).st_size
        archive = Archive.of(kind, file, owner)
        archive.depth, archive.packed_bytes, archive.warnings = depth, self._packed_bytes, list(self.warnings)
        for member in archive.members.values():
            self._check_size(member.size)
        if shelf and identity:
            shelf.archives[identity] = archive
        return archive

    def _from_archive(self, archive: Archive, stack: ExitStack) -> Iterator[bytes]:
        self.packed, self._packed_bytes = True, max(self._packed_bytes, archive.packed_bytes)
        self.warnings += [warning for warning in archive.warnings if warning not in self.warnings]
        name = next(iter(archive.members), "")
        if len(archive.members) != 1:
            wanted = self._wanted or self._chosen(archive)
            # The name of a file in an inner archive starts with that archive's.
            name = wanted if wanted in archive.members else next(_holders(archive, wanted), "")
            self._wanted = wanted[len(name) + 1 :] or None
        if not name:
            raise SlipScanError(NO_SUCH_FILE)
        self._name += f" {name}"
        self._modified_unix_s = archive.members[name].modified_unix_s
        return self._unpacked(stack.enter_context(closing(self._member(archive, name))), stack, archive.depth + 1)

    def _member(self, archive: Archive, name: str) -> unpack.Chunks:
        with unpacking(archive.kind), archive.members[name].open() as stream:
            yield from self._followed(stream, archive.members[name].size)

    def _chosen(self, archive: Archive) -> str:
        if archive.kinds is None:
            archive.kinds = {name: kind for member in archive.members for name, kind in self._kinds(archive, member)}
        self.members = self.members or archive.kinds
        # A receiver's download often holds the log beside the RINEX made from it.
        for kinds in (*((kind,) for kind in self.kinds), LOGS):
            self.fitting = [name for name, kind in archive.kinds.items() if kind in kinds]
            if len(self.fitting) == 1 or (self.fitting and self.glance):
                return self.fitting[0]
            if self.fitting:
                cause = Message(
                    "the archive holds {count} such files ({names}): unpack it first",
                    count=len(self.fitting),
                    names=joined(map(repr, self.fitting[:3])),
                )
                raise SeveralFiles(cause, self.path)
        has_none = Message("the archive holds no observation file")
        raise SlipScanError(has_none if OBS in self.kinds else Message("the archive holds no navigation file"))

    def _kinds(self, archive: Archive, name: str) -> list[tuple[str, str | None]]:
        """Of that member, or of each file in it if it is an archive too."""
        check_count(next(self._probes))
        self._progress(0.0)
        probe = Source(self.path, self.kinds, glance=True)
        probe._packed_bytes, probe._probes = self._packed_bytes, self._probes
        with suppress(SlipScanError), ExitStack() as stack:
            probe._unpacked(stack.enter_context(closing(probe._member(archive, name))), stack, archive.depth + 1)
        return [(f"{name}/{inner}", kind) for inner, kind in probe.members.items()] or [(name, probe.kind)]

    def _from_utf16(self, chunks: Iterable[bytes], codec: str) -> unpack.Chunks:
        decoder = codecs.getincrementaldecoder(codec)("surrogatepass")
        for chunk in chunks:
            yield decoder.decode(chunk).encode("utf-8", "surrogatepass")
        self.odd_byte = decoder.getstate()[0]

    def _metered(self, chunks: Iterable[bytes]) -> Iterator[bytes]:
        size = 0
        for chunk in chunks:
            size += len(chunk)
            self._check_size(size)
            yield chunk

    def _check_size(self, size: int) -> None:
        check_unpacked_size(size)
        if size > max(limits.EXPANSION_GRACE_BYTES, limits.MAX_EXPANSION * self._packed_bytes):
            cause = Message(
                "unpacks to over {factor} times its size, which is the limit: no real RINEX file does",
                factor=limits.MAX_EXPANSION,
            )
            raise SlipScanError(cause)

    def _warn(self, cause: str) -> None:
        warning = located(cause, self.name)
        if warning not in self.warnings:
            self.warnings.append(warning)


def _holders(archive: Archive, wanted: str) -> Iterator[str]:
    return (name for name in archive.members if wanted.startswith(f"{name}/"))


@contextmanager
def blamed_on(path: PathLike) -> Iterator[None]:
    """Whatever goes wrong while a file is read becomes one message that names it."""
    try:
        yield
    except SlipScanError as error:
        if error.path is not None or type(error) is not SlipScanError:
            raise
        raise SlipScanError(error.cause, path, error.line) from error
    except FileNotFoundError as error:
        raise SlipScanError(NO_SUCH_FILE, path) from error
    except OSError as error:
        raise SlipScanError(Message("cannot read: {cause}", cause=error.strerror or str(error)), path) from error
    except MemoryError as error:
        raise SlipScanError(Message("not enough memory to read it: split it into shorter files"), path) from error


def check_unpacked_size(size: int) -> None:
    if size > limits.MAX_UNPACKED_BYTES:
        cause = Message("larger than the limit of {size} GiB unpacked: split it", size=limits.MAX_UNPACKED_BYTES >> 30)
        raise SlipScanError(cause)


@dataclass(frozen=True)
class Glance:
    """What a file's first bytes show. Nothing is converted, and Hatanaka stays compact."""

    kind: str | None
    head: bytes = field(default=b"", repr=False)
    orbit_files: dict[OrbitFile, str | None] = field(default_factory=dict)  # in an archive of several, by kind
    fitting: tuple[str, ...] = ()  # the files of that kind in such an archive


def glance(
    path: PathLike, kinds: tuple[str, ...] = (OBS, NAV, SP3), member: str | None = None, *, named: bool = False
) -> Glance:
    """Its kind is None for a foreign file, and for one that cannot be read.

    A packed tar archive must be unpacked whole to be listed. A large one is passed over, unless the user `named` it.
    """
    try:
        source = Source(path, kinds, member=member, glance=True)
        source.is_quick = not named
        with closing(source.chunks()) as chunks:
            head = unpack.peek(chunks, unpack.CHUNK_BYTES)[0]
    except SlipScanError:
        return Glance(None)
    orbit_files = {file: source.members[file.member or ""] for file in source.orbit_files}
    return Glance(source.kind, head, orbit_files, tuple(source.fitting))


def sniff(path: PathLike) -> str | None:
    """One of the kinds, by content, and OBS for a raw log; None for any other file, or one that cannot be read."""
    kind = glance(path).kind
    return OBS if kind in LOGS else kind


def is_raw_log(path: PathLike) -> bool:
    return glance(path).kind in LOGS


def _tidied(source: Source, tidy: Callable[[Iterable[bytes]], Iterator[bytes]] = tidy_blocks) -> Iterator[bytes]:
    with blamed_on(source.path), closing(source.chunks()) as chunks:
        yield from tidy(chunks)


def read_text(path: PathLike, warnings: list[str] | None = None) -> bytes:
    """A whole navigation or SP3 file, unpacked, with LF line ends. A cut stream adds to `warnings`."""
    return whole_text(Source(path, (NAV, SP3)), warnings)


def whole_text(source: Source, warnings: list[str] | None = None) -> bytes:
    blocks, size = [], 0
    with blamed_on(source.path):
        for block in _tidied(source):
            blocks.append(block)
            size += len(block)
            if size > limits.MAX_WHOLE_BYTES:
                limit = limits.MAX_WHOLE_BYTES >> 20
                raise SlipScanError(Message("larger than the limit of {size} MiB for an orbit file", size=limit))
        if warnings is not None:
            warnings.extend(source.warnings)
        return b"".join(blocks)


def copy_plain(path: PathLike, target: PathLike, kinds: tuple[str, ...] = (OBS, NAV, SP3)) -> None:
    """An unpacked copy that RTKLIB can read. `kinds` chooses among the members of an archive."""
    with whole_file(target, [path]) as stream:
        stream.writelines(_tidied(Source(path, kinds), rtklib_blocks))
