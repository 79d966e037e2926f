"""Temporary folders."""

from __future__ import annotations

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..errors import PathLike, SlipScanError
from ..messages import Message

_in_use: set[Path] = set()


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """A private folder that is removed afterwards, as far as it can be.

    On Windows a virus scanner may still hold a file in it. That must neither hide an error nor fail a finished run.
    """
    try:
        folder = tempfile.mkdtemp(prefix="slipscan-")
    except OSError as error:
        cause = Message("cannot make a temporary folder: {cause}", cause=error.strerror or str(error))
        raise SlipScanError(cause, error.filename) from error
    place = Path(os.path.realpath(folder))
    _in_use.add(place)
    try:
        yield Path(folder)
    finally:
        _in_use.discard(place)
        shutil.rmtree(folder, ignore_errors=True)


def is_scratch(path: PathLike) -> bool:
    return not _in_use.isdisjoint(Path(os.path.realpath(path)).parents)
