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
from typing import Any, BinaryIO, NamedTuple

from ..errors import PathLike, SlipScanError
from ..messages import Message
from .names import checked_path
from .scratch import is_scratch

HELD_OPEN = Message(
    "cannot write: another program has the file open. Close it there (in Excel, RTKPLOT or a viewer; "
    "in QGIS, remove its layer), or choose another name"
)


def check_output(path: PathLike, inputs: Iterable[PathLike | None] = ()) -> None:
    """Refuse, before any work is done, an output that cannot or must not be written."""
    name = os.fspath(checked_path(path))
    if not name or "\0" in name:
        raise SlipScanError(Message("cannot write: the output has no valid name"))
    if os.path.isdir(os.path.realpath(name)) or name.endswith(("/", os.sep)):
        raise SlipScanError(Message("cannot write: it is a folder"), path)
    target = name if _is_device(name) else os.path.realpath(name)
    folder, exists = os.path.dirname(target), os.path.exists(target)
    if not exists and not os.path.isdir(folder):
        raise SlipScanError(Message("cannot write: its folder does not exist"), path)
    for source in inputs:
        if source is not None and exists and os.path.exists(source) and os.path.samefile(target, source):
            raise SlipScanError(Message("will not write over an input file: choose another name"), path)
    if exists and not os.access(target, os.W_OK):
        raise SlipScanError(Message("cannot write: the file is read-only"), path)
    if not _is_device(name) and not os.access(folder, os.W_OK | os.X_OK):
        raise SlipScanError(Message("cannot write: no permission in its folder"), path)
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
    with _writing(path), ExitStack() as cleanup:
        draft = _StreamDraft(path, cleanup)
        yield draft.stream
        draft.stream.flush()
        _hand_in(path, _Batch([draft], cleanup=cleanup))


@contextmanager
def whole_path(path: PathLike, inputs: Iterable[PathLike | None] = ()) -> Iterator[Path]:
    """As `whole_file`, for a library that writes by name. Files written beside the draft, as of a Shapefile, go too."""
    inputs = list(inputs)
    check_output(path, inputs)
    target = Path(os.path.realpath(path))
    with _writing(path), ExitStack() as cleanup:
        # Not `mkdtemp`: on Windows its files would stay private to their owner after the move.
        folder = _hidden_beside(target, "")
        folder.mkdir()
        cleanup.callback(shutil.rmtree, folder, ignore_errors=True)
        draft = folder / Path(path).name
        yield draft
        parts = {part: path if part == draft else target.with_suffix(part.suffix) for part in sorted(folder.iterdir())}
        for place in parts.values():
            check_output(place, inputs)
        _hand_in(path, _Batch([_Draft(place, part) for part, place in parts.items()], cleanup=cleanup))


def move_with_outputs(path: Path, new_path: Path | None, within: Path | None = None) -> None:
    """Rename an earlier file when the outputs appear, or with None remove it and the folders `within` it empties."""
    _hand_in(path, _Batch(moves=[_Move(path, new_path, within)]))


@contextmanager
def outputs_together() -> Iterator[None]:
    """Holds back each `whole_file` of this thread until the block ends. Then all appear, or the earlier files stay.

    A block inside another is part of the outer one. Files in a scratch folder are not held back.
    """
    if _open_batch():
        yield
        return
    batch = _Batch()
    token = _batch.set(batch)
    try:
        with batch.cleanup:
            yield
            _publish(batch)
    finally:
        _batch.reset(token)


@contextmanager
def outputs_at_once() -> Iterator[None]:
    """Lifts an outer `outputs_together`, for files that must outlast a cancel, such as those of a long scan."""
    token = _batch.set(None)
    try:
        yield
    finally:
        _batch.reset(token)


def make_folder(path: PathLike, *, for_outputs: bool = False) -> Path:
    """The folder, made with its parents if need be. One made `for_outputs` goes again if they do not appear."""
    folder, batch = Path(checked_path(path)), _open_batch()
    try:
        missing = [place for place in (folder, *folder.parents) if not place.exists()]
        os.makedirs(path, exist_ok=True)
    except (OSError, ValueError) as error:
        cause = Message("cannot make the folder: {cause}", cause=getattr(error, "strerror", None) or str(error))
        raise SlipScanError(cause, path) from error
    if for_outputs and batch:
        batch.cleanup.callback(_remove_empty, missing)
    return folder


def _is_device(path: PathLike) -> bool:
    """Such as /dev/null or a pipe, which must be written to, not replaced."""
    return os.path.exists(path) and not os.path.isfile(path)


@contextmanager
def _writing(path: PathLike) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        held = isinstance(error, PermissionError) and is_held_open(path)
        cause = HELD_OPEN if held else Message("cannot write: {cause}", cause=error.strerror or str(error))
        raise SlipScanError(cause, path) from error


def _hidden_beside(path: Path, suffix: str) -> Path:
    return path.with_name(f".slipscan-{os.urandom(6).hex()}{suffix}")


class _Draft:
    """An output's new content, in the file `partial`."""

    def __init__(self, path: PathLike, partial: Path | None = None) -> None:
        self.path, self.is_device = path, _is_device(path)
        self.target = Path(os.path.realpath(path))
        self.partial = partial or _hidden_beside(self.target, ".part")

    def finish(self) -> None:
        """All that can fail for want of room."""
        if self.is_device:
            raise SlipScanError(Message("cannot write: it is not an ordinary file"), self.path)


class _StreamDraft(_Draft):
    """Closing `cleanup` discards what was not published."""

    def __init__(self, path: PathLike, cleanup: ExitStack) -> None:
        super().__init__(path)
        cleanup.callback(_remove, self.partial)
        nameless: Any = tempfile.TemporaryFile() if self.is_device else _open_nameless(self.target.parent)  # noqa: SIM115
        self._is_nameless = nameless is not None
        self.stream: BinaryIO = nameless or open(self.partial, "xb")  # noqa: SIM115
        cleanup.callback(self._discard)

    def finish(self) -> None:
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


class _Move(NamedTuple):
    path: Path
    new_path: Path | None  # None to remove it
    within: Path | None = None


@dataclass
class _Batch:
    drafts: list[_Draft] = field(default_factory=list)
    moves: list[_Move] = field(default_factory=list)
    cleanup: ExitStack = field(default_factory=ExitStack)
    process: int = field(default_factory=os.getpid)


_batch: ContextVar[_Batch | None] = ContextVar("outputs", default=None)


def _open_batch() -> _Batch | None:
    batch = _batch.get()
    return batch if batch and batch.process == os.getpid() else None  # a forked worker cannot add to its parent's


def _hand_in(path: PathLike, part: _Batch) -> None:
    batch = _open_batch()
    if batch is None or is_scratch(path):
        _publish(part)
    else:
        batch.drafts += part.drafts
        batch.moves += part.moves
        batch.cleanup.push(part.cleanup.pop_all())


def _publish(batch: _Batch) -> None:
    for draft in batch.drafts:
        with _writing(draft.path):
            draft.finish()
    files = list({draft.target: draft for draft in batch.drafts if not draft.is_device}.values())
    several = len(files) + len(batch.moves) > 1
    # The earlier files all step aside first, so that at no moment a new one stands beside one of them.
    moves = [*batch.moves, *(_Move(draft.target, None) for draft in files if several)]
    places = [move.new_path or _hidden_beside(move.path, ".old") for move in moves]
    with ExitStack() as undo:
        for move, place in zip(moves, places):
            with _writing(move.path):
                if move.path.is_file():
                    undo.callback(_put_back, place, move.path)
                    os.replace(move.path, place)
        for draft in files:
            with _writing(draft.path):
                os.replace(draft.partial, draft.target)
            if several:
                undo.callback(_remove, draft.target)
        undo.pop_all()
    for move, place in zip(moves, places):
        if move.new_path is None:
            _remove(place)
            _remove_empty(folder for folder in move.path.parents if move.within in folder.parents)


def _put_back(place: Path, path: Path) -> None:
    with suppress(OSError):  # it never left
        os.replace(place, path)


def _remove_empty(folders: Iterable[Path]) -> None:
    with suppress(OSError):
        for folder in folders:
            folder.rmdir()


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
