"""A user's file as plain bytes, whatever its name, packing and encoding."""

from __future__ import annotations

import codecs
import os
import re
import stat
import tempfile
import time
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path
from typing import IO

from ..errors import PathLike, SlipScanError, located
from ..progress import Progress, silent
from . import limits, unpack
from .blocks import tidy_blocks
from .convbin import Conversion, LogSettings
from .hatanaka import expand_hatanaka
from .kinds import HATANAKA_LABEL, HEAD_BYTES, LOGS, NAV, NETCDF_MAGIC, OBS, RAW, RTCM, SP3, kind_of
from .log_formats import LOG_HEAD_BYTES, RTCM3, LogFormat, log_format
from .lzw import expand_lzw
from .output import whole_file
from .rtcm_week import log_start
from .scratch import scratch_folder


@dataclass(frozen=True)
class OrbitFile:
    """A navigation or SP3 file: on its own, in a zip archive, or made from a raw log."""

    path: Path
    member: str | None = None
    converted: bytes | None = field(default=None, repr=False)  # spares converting the log again
    near_gps_s: float | None = field(default=None, compare=False)  # settles dates that are whole rollovers off

    @property
    def name(self) -> Path:
        """As messages give it."""
        return Path(f"{self.path}/{self.member}") if self.member else self.path

    def text(self, warnings: list[str] | None = None) -> bytes:
        return self.converted or whole_text(Source(self.path, (NAV, SP3), member=self.member), warnings)


class Source:
    """One pass over a file. Of a zip archive it is `member`, or else the one of the first of the `kinds`.

    A raw log comes as RINEX: its observations if they are among the `kinds`, or else its orbits.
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
    ) -> None:
        self.path, self.kinds, self.member = path, kinds, member
        self.settings = settings or LogSettings()
        self.glance = glance  # only the first bytes are wanted
        self.kind: str | None = None  # before any conversion; known with the first chunk
        self.members: dict[str, str | None] = {}  # the kinds in an archive of several files
        self.logged_orbits = b""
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
        return (*packed, OrbitFile(path, None, self.logged_orbits)) if self.logged_orbits else tuple(packed)

    def chunks(self) -> unpack.Chunks:
        with blamed_on(self.path), ExitStack() as stack:
            if "\0" in os.fspath(self.path):
                raise SlipScanError("no such file")
            status = os.stat(self.path)
            if not stat.S_ISREG(status.st_mode):
                what = "a folder" if stat.S_ISDIR(status.st_mode) else "a pipe or a device"
                raise SlipScanError(f"it is {what}, not a file")
            _check_unpacked_size(status.st_size)
            self._name, self._modified_unix_s = os.path.basename(self.path), status.st_mtime
            stream = stack.enter_context(open(self.path, "rb"))
            yield from self._unpacked(self._counted(self._followed(stream, status.st_size)), stack, 0, stream)

    def _counted(self, chunks: Iterable[bytes]) -> Iterator[bytes]:
        for chunk in chunks:
            self._packed_bytes += len(chunk)
            yield chunk

    def _followed(self, stream: IO[bytes], size: int) -> Iterator[bytes]:
        for chunk in unpack.chunks_of(stream):
            self.share_read = min(stream.tell() / max(size, 1), 1.0)
            yield chunk

    def _unpacked(
        self, chunks: Iterator[bytes], stack: ExitStack, depth: int, file: IO[bytes] | None = None
    ) -> Iterator[bytes]:
        """Peel off one layer after another. `file` holds the same bytes as `chunks`, if there is such a file."""
        if depth > limits.MAX_PACKING_LAYERS:
            raise SlipScanError(f"packed more than {limits.MAX_PACKING_LAYERS} times over: unpack it first")
        head, chunks = _peek(self._metered(chunks))
        codec = _utf16_codec(head)
        if head.startswith(b"\x1f\x8b"):
            inner = unpack.gunzip(chunks, self._warn)
        elif re.match(rb"BZh[1-9]", head):
            inner = unpack.bunzip2(chunks, self._warn)
        elif head.startswith(b"\x1f\x9d"):
            inner = expand_lzw(chunks) if self.glance else unpack.uncompress(chunks, self._check_size)
        elif head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            if file is None:
                file = stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
                file.writelines(chunks)
            else:
                self._packed_bytes = os.fstat(file.fileno()).st_size
            inner = self._unzipped(file, depth)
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
        head, chunks = _peek(chunks, LOG_HEAD_BYTES)
        found = log_format(head)
        if found:
            self.kind = RTCM if found is RTCM3 else RAW
        if not found or self.glance:
            return chunks
        self.packed = True
        conversion = Conversion(found, self.settings.convbin, stack.enter_context(scratch_folder()))
        conversion.run(self._watched(chunks), self._log_start(found, head), lambda: self._progress(0.0))
        self.logged_orbits = conversion.orbits()
        if OBS not in self.kinds:
            if not self.logged_orbits:
                raise conversion.lacking("orbits")
            return iter([self.logged_orbits])
        lost = ", ".join(conversion.lost_systems(head))
        if lost:
            self._warn(f"convbin left out the log's measurements of {lost}: another version of RTKLIB may read them")
        return self._metered(stack.enter_context(closing(conversion.observations())))

    def _watched(self, chunks: Iterable[bytes]) -> Iterator[bytes]:
        for chunk in chunks:
            self._progress(0.0)
            yield chunk

    def _log_start(self, found: LogFormat, head: bytes) -> float | None:
        if found is not RTCM3:
            return None
        start_s, note = log_start(head, self._name, self._modified_unix_s, self.settings.rtcm_date, self.settings.hint)
        if note:
            self._warn(note)
        return start_s

    def _unzipped(self, file: IO[bytes], depth: int) -> unpack.Chunks:
        try:
            with zipfile.ZipFile(file) as archive:
                member = self._choose_member(archive, depth)
                self._name += f" {member.filename}"
                self._modified_unix_s = time.mktime((*member.date_time, 0, 0, -1))
                with archive.open(member) as stream:
                    yield from self._followed(stream, member.file_size)
        except Exception as error:
            if isinstance(error, (SlipScanError, MemoryError)):
                raise
            # zipfile has no one exception for a damaged, encrypted or unsupported archive.
            raise SlipScanError(f"cannot unpack the zip archive ({str(error)[:100]})") from error

    def _choose_member(self, archive: zipfile.ZipFile, depth: int) -> zipfile.ZipInfo:
        members = [m for m in archive.infolist() if m.file_size and not m.filename.startswith("__MACOSX/")]
        if len(members) > limits.MAX_ZIP_MEMBERS:
            raise SlipScanError(f"the zip archive holds more than {limits.MAX_ZIP_MEMBERS} files: unpack it first")
        for member in members:
            self._check_size(member.file_size)
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                # zipfile unpacks the other methods without a bound on memory.
                raise SlipScanError("the zip archive uses a method other than deflate: unpack it first")
        if len(members) == 1:
            return members[0]
        if depth > 1:
            raise SlipScanError("a zip archive of several files inside another archive: unpack it first")
        if self.member:
            return archive.getinfo(self.member)
        found = [self._member_kind(archive, member, depth) for member in members]
        self.members = {member.filename: kind for member, kind in zip(members, found)}
        # A receiver's download often holds the log beside the RINEX made from it.
        for kinds in (*((kind,) for kind in self.kinds), LOGS):
            fitting = [member for member, its_kind in zip(members, found) if its_kind in kinds]
            if len(fitting) == 1 or (fitting and self.glance):
                return fitting[0]
            if fitting:
                names = ", ".join(repr(member.filename) for member in fitting[:3])
                raise SlipScanError(f"the zip archive holds {len(fitting)} such files ({names}): unpack it first")
        raise SlipScanError(f"the zip archive holds no {'observation' if OBS in self.kinds else 'navigation'} file")

    def _member_kind(self, archive: zipfile.ZipFile, member: zipfile.ZipInfo, depth: int) -> str | None:
        probe = Source(self.path, self.kinds, glance=True)
        probe._packed_bytes = self._packed_bytes
        with archive.open(member) as stream, ExitStack() as stack:
            try:
                probe._unpacked(unpack.chunks_of(stream), stack, depth + 2)
                return probe.kind
            except SlipScanError:
                return None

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
        _check_unpacked_size(size)
        if size > max(limits.EXPANSION_GRACE_BYTES, limits.MAX_EXPANSION * self._packed_bytes):
            raise SlipScanError(
                f"unpacks to over {limits.MAX_EXPANSION} times its size, which is the limit: no real RINEX file does"
            )

    def _warn(self, cause: str) -> None:
        warning = located(cause, self.path)
        if warning not in self.warnings:
            self.warnings.append(warning)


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
        raise SlipScanError("no such file", path) from error
    except OSError as error:
        raise SlipScanError(f"cannot read: {error.strerror or error}", path) from error
    except MemoryError as error:
        raise SlipScanError("not enough memory to read it: split it into shorter files", path) from error


def _check_unpacked_size(size: int) -> None:
    if size > limits.MAX_UNPACKED_BYTES:
        raise SlipScanError(f"larger than the limit of {limits.MAX_UNPACKED_BYTES >> 30} GiB unpacked: split it")


def _peek(chunks: Iterator[bytes], size: int = HEAD_BYTES) -> tuple[bytes, Iterator[bytes]]:
    first = b""
    for chunk in chunks:
        first += chunk
        if len(first) >= size:
            break
    return first[:size], chain([first], chunks)


def _utf16_codec(head: bytes) -> str | None:
    for codec, mark, ascii_text in (
        ("utf-16-le", codecs.BOM_UTF16_LE, rb"([\t-~]\0){16}"),
        ("utf-16-be", codecs.BOM_UTF16_BE, rb"(\0[\t-~]){16}"),
    ):
        if head.startswith(mark) or re.match(ascii_text, head):
            return codec
    return None


@dataclass(frozen=True)
class Glance:
    """What a file's first bytes show. Nothing is converted, and Hatanaka stays compact."""

    kind: str | None
    head: bytes = field(default=b"", repr=False)
    orbit_files: dict[OrbitFile, str | None] = field(default_factory=dict)  # in an archive of several, by kind


def glance(path: PathLike, kinds: tuple[str, ...] = (OBS, NAV, SP3)) -> Glance:
    """Its kind is None for a foreign file, and for one that cannot be read."""
    source = Source(path, kinds, glance=True)
    try:
        with closing(source.chunks()) as chunks:
            head = _peek(chunks, unpack.CHUNK_BYTES)[0]
    except SlipScanError:
        return Glance(None)
    return Glance(source.kind, head, {file: source.members[file.member or ""] for file in source.orbit_files})


def sniff(path: PathLike) -> str | None:
    """One of the kinds, by content, and OBS for a raw log; None for any other file, or one that cannot be read."""
    kind = glance(path).kind
    return OBS if kind in LOGS else kind


def is_raw_log(path: PathLike) -> bool:
    return glance(path).kind in LOGS


def _tidied(source: Source) -> Iterator[bytes]:
    with blamed_on(source.path), closing(source.chunks()) as chunks:
        yield from tidy_blocks(chunks)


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
                raise SlipScanError(f"larger than the limit of {limits.MAX_WHOLE_BYTES >> 20} MiB for an orbit file")
        if warnings is not None:
            warnings.extend(source.warnings)
        return b"".join(blocks)


def copy_plain(path: PathLike, target: PathLike, kinds: tuple[str, ...] = (OBS, NAV, SP3)) -> None:
    """An unpacked copy that RTKLIB can read. `kinds` chooses among the members of a zip archive."""
    with whole_file(target, [path]) as stream:
        stream.writelines(_tidied(Source(path, kinds)))
