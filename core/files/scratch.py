"""Temporary folders."""

from __future__ import annotations

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..errors import SlipScanError


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """A private folder that is removed afterwards, as far as it can be.

    On Windows a virus scanner may still hold a file in it. That must neither hide an error nor fail a finished run.
    """
    try:
        folder = tempfile.mkdtemp(prefix="slipscan-")
    except OSError as error:
        raise SlipScanError(f"cannot make a temporary folder: {error.strerror or error}", error.filename) from error
    try:
        yield Path(folder)
    finally:
        shutil.rmtree(folder, ignore_errors=True)
