"""Output files that appear whole or not at all, and never in place of an input."""

from __future__ import annotations

import os
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, BinaryIO

from ..errors import PathLike, SlipScanError

HELD_OPEN = (
    "cannot write: another program has the file open. Close it there (in Excel, RTKPLOT or a viewer; "
    "in QGIS, remove its layer), or choose another name"
)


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
    if is_held_open(target):
        raise SlipScanError(HELD_OPEN, path)


def is_held_open(path: PathLike) -> bool:
    """Whether a program keeps the file from being replaced, as on Windows. Renaming it to itself tells."""
    try:
        if os.path.isfile(path):
            os.rename(path, path)
    except OSError as error:
        return isinstance(error, PermissionError)
    return False


@contextmanager
def whole_file(path: PathLike, inputs: Iterable[PathLike | None] = ()) -> Iterator[BinaryIO]:
    """A binary stream whose content replaces `path` only if the block ends without an error."""
    check_output(path, inputs)
    batch = _open_batch()
    with _writing(path), ExitStack() as cleanup:
        draft = _Draft(path, cleanup)
        yield draft.stream
        draft.stream.flush()
        if batch and batch is _open_batch():
            batch.drafts.append(draft)
            batch.cleanup.push(cleanup.pop_all())
        else:
            _publish([draft])


@contextmanager
def outputs_together() -> Iterator[None]:
    """Holds back each `whole_file` of this thread until the block ends. Then all appear, or the earlier files stay.

    A block inside another is part of the outer one.
    """
    if _open_batch():
        yield
        return
    batch = _Batch()
    token = _batch.set(batch)
    try:
        with batch.cleanup:
            yield
            _publish(batch.drafts)
    finally:
        _batch.reset(token)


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
def _writing(path: PathLike) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        held = isinstance(error, PermissionError) and is_held_open(path)
        raise SlipScanError(HELD_OPEN if held else f"cannot write: {error.strerror or error}", path) from error


class _Draft:
    """An output's new content, not yet under its name. Closing `cleanup` discards what was not published."""

    def __init__(self, path: PathLike, cleanup: ExitStack) -> None:
        self.path, self.is_device = path, _is_device(path)
        self.target = Path(os.path.realpath(path))
        self.partial = self.target.with_name(f".slipscan-{os.urandom(6).hex()}.part")
        self.earlier = self.partial.with_suffix(".old")
        cleanup.callback(_remove, self.partial)
        nameless: Any = tempfile.TemporaryFile() if self.is_device else _open_nameless(self.target.parent)  # noqa: SIM115
        self._is_nameless = nameless is not None
        self.stream: BinaryIO = nameless or open(self.partial, "xb")  # noqa: SIM115
        cleanup.callback(self._discard)

    def finish(self) -> None:
        """All that can fail for want of room."""
        if self.is_device:
            self.stream.seek(0)
            with open(self.path, "wb") as device:
                shutil.copyfileobj(self.stream, device)
        elif self._is_nameless:
            _give_name(self.stream, self.partial)
        self.stream.close()
        with suppress(OSError):  # there is no earlier file, or the file system has no modes
            shutil.copymode(self.target, self.partial)

    def _discard(self) -> None:
        with suppress(OSError):  # on a full disk, closing fails as writing did
            self.stream.close()


@dataclass
class _Batch:
    drafts: list[_Draft] = field(default_factory=list)
    cleanup: ExitStack = field(default_factory=ExitStack)
    process: int = field(default_factory=os.getpid)


_batch: ContextVar[_Batch] = ContextVar("outputs")


def _open_batch() -> _Batch | None:
    batch = _batch.get(None)
    return batch if batch and batch.process == os.getpid() else None  # a forked worker cannot add to its parent's


def _publish(drafts: list[_Draft]) -> None:
    for draft in drafts:
        with _writing(draft.path):
            draft.finish()
    files = list({draft.target: draft for draft in drafts if not draft.is_device}.values())
    with ExitStack() as undo:
        # The earlier files all step aside first, so that at no moment a new one stands beside one of them.
        for draft in files if len(files) > 1 else ():
            with _writing(draft.path):
                if draft.target.is_file():
                    undo.callback(_put_back, draft)
                    os.replace(draft.target, draft.earlier)
        for draft in files:
            with _writing(draft.path):
                os.replace(draft.partial, draft.target)
            if len(files) > 1:
                undo.callback(_remove, draft.target)
        undo.pop_all()
    for draft in files:
        _remove(draft.earlier)


def _put_back(draft: _Draft) -> None:
    with suppress(OSError):  # it never left
        os.replace(draft.earlier, draft.target)


def _remove(path: Path) -> None:
    with suppress(OSError):
        path.unlink()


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
