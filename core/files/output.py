"""Output files that appear whole or not at all, and never in place of an input."""

from __future__ import annotations

import os
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from ..errors import PathLike, SlipScanError


def check_output(path: PathLike, inputs: Iterable[PathLike | None] = ()) -> None:
    """Refuse, before any work is done, an output that cannot or must not be written."""
    name = os.fspath(path)
    if not name or "\0" in name:
        raise SlipScanError("cannot write: the output has no valid name")
    if os.path.isdir(os.path.realpath(name)) or name.endswith(("/", os.sep)):
        raise SlipScanError("cannot write: it is a folder", path)
    target = name if _is_device(name) else os.path.realpath(name)
    folder, exists = os.path.dirname(target), os.path.exists(target)
    if not exists and not os.path.isdir(folder):
        raise SlipScanError("cannot write: its folder does not exist", path)
    for source in inputs:
        if source is not None and exists and os.path.exists(source) and os.path.samefile(target, source):
            raise SlipScanError("will not write over an input file: choose another name", path)
    if exists and not os.access(target, os.W_OK):
        raise SlipScanError("cannot write: the file is read-only", path)
    if not _is_device(name) and not os.access(folder, os.W_OK | os.X_OK):
        raise SlipScanError("cannot write: no permission in its folder", path)


@contextmanager
def whole_file(path: PathLike, inputs: Iterable[PathLike | None] = ()) -> Iterator[BinaryIO]:
    """A binary stream whose content replaces `path` only if the block ends without an error."""
    check_output(path, inputs)
    try:
        with _into_device(path) if _is_device(path) else _replacing(Path(os.path.realpath(path))) as stream:
            yield stream
    except OSError as error:
        raise SlipScanError(f"cannot write: {error.strerror or error}", path) from error


def make_folder(path: PathLike) -> Path:
    """The folder, made with its parents if need be."""
    try:
        os.makedirs(path, exist_ok=True)
    except OSError as error:
        raise SlipScanError(f"cannot make the folder: {error.strerror or error}", path) from error
    return Path(path)


def _is_device(path: PathLike) -> bool:
    """Such as /dev/null or a pipe, which must be written to, not replaced."""
    return os.path.exists(path) and not os.path.isfile(path)


@contextmanager
def _into_device(path: PathLike) -> Iterator[BinaryIO]:
    with tempfile.TemporaryFile() as stream:
        yield stream  # type: ignore[misc]
        stream.seek(0)
        with open(path, "wb") as device:
            shutil.copyfileobj(stream, device)


@contextmanager
def _replacing(target: Path) -> Iterator[BinaryIO]:
    partial = target.with_name(f".slipscan-{os.urandom(6).hex()}.part")
    try:
        nameless = _open_nameless(target.parent)
        with nameless or open(partial, "xb") as stream:
            yield stream
            if nameless:
                _give_name(nameless, partial)
        with suppress(OSError):  # there is no earlier file, or the file system has no modes
            shutil.copymode(target, partial)
        os.replace(partial, target)
    finally:
        with suppress(OSError):
            partial.unlink()


def _open_nameless(folder: Path) -> BinaryIO | None:
    """Linux can write a file before it has a name, so that even a killed process leaves nothing behind."""
    try:
        return open(os.open(folder, os.O_TMPFILE | os.O_RDWR, 0o666), "r+b")
    except (AttributeError, OSError):
        return None


def _give_name(stream: BinaryIO, name: Path) -> None:
    stream.flush()
    try:
        # Python follows the link only when it is given a descriptor, which an absolute path then ignores.
        os.link(f"/proc/self/fd/{stream.fileno()}", name, src_dir_fd=stream.fileno())
    except OSError:  # no /proc, or no hard links
        stream.seek(0)
        with open(name, "xb") as named:
            shutil.copyfileobj(stream, named)
