"""The one exception family that SlipScan raises on purpose."""

from __future__ import annotations

import os
from typing import Union

from .messages import Message

PathLike = Union[str, "os.PathLike[str]"]
CANCELLED = Message("cancelled")


def located(cause: str, path: PathLike | None = None, line: int | None = None) -> str:
    """The one-line form of every error and warning: file, line, cause."""
    if path is None:
        return cause
    if line is None:
        return Message("{path}: {cause}", path=os.fspath(path), cause=cause)
    return Message("{path}, line {line}: {cause}", path=os.fspath(path), line=line, cause=cause)


class SlipScanError(Exception):
    """Bad input, or an output that cannot be written. `line` counts from 1 in the unpacked file."""

    def __init__(self, cause: str, path: PathLike | None = None, line: int | None = None) -> None:
        super().__init__(cause, path, line)
        self.cause = cause
        self.path = path
        self.line = line

    @property
    def message(self) -> str:
        """For a front to word in its own way."""
        return located(self.cause, self.path, self.line)

    def __str__(self) -> str:
        return self.message


class Cancelled(SlipScanError):
    """Raised by a progress callback to stop the job."""

    def __init__(self, cause: str = CANCELLED, path: PathLike | None = None, line: int | None = None) -> None:
        super().__init__(cause, path, line)
