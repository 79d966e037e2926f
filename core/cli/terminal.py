"""All that the command line prints: results on standard output; warnings and progress on standard error."""

from __future__ import annotations

import errno
import os
import shutil
import sys
import time
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import accumulate
from typing import Any, Callable, TextIO

from ..messages import Message, worded
from ..progress import Progress, silent

BAR_CELLS = 24
LINE_CELLS = 79
REDRAW_S = 0.1
# Spaces that file names hold, and that `str.isprintable` rejects.
HARMLESS_SPACES = "\N{NO-BREAK SPACE}\N{IDEOGRAPHIC SPACE}"


def harmless(text: str) -> str:
    """One line, with control characters spelled out, so that a file's content or name cannot steer the terminal."""
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() or char in HARMLESS_SPACES else ascii(char)[1:-1] for char in text)


def say(*lines: str) -> None:
    """Print results."""
    _write(sys.stdout, "".join(harmless(worded(line)) + "\n" for line in lines))


def say_json(result: dict[str, Any]) -> None:
    import json

    _write(sys.stdout, json.dumps(_all_worded(result), indent=2, allow_nan=False) + "\n")


def _all_worded(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _all_worded(item) for key, item in value.items()}
    if isinstance(value, (list, tuple)):
        return [_all_worded(item) for item in value]
    return worded(value) if isinstance(value, Message) else value


def tell(line: str) -> None:
    """Print a message beside the results. There is nowhere to report that this fails."""
    with suppress(OSError):
        _write(sys.stderr, f"{_clear_bar()}{harmless(worded(line))}\n")


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        tell(f"slipscan: warning: {worded(warning)}")


class Warner:
    """Tells each warning once, though a job gives some early and again with its result."""

    def __init__(self) -> None:
        self.told: list[str] = []

    def __call__(self, *warnings: str) -> None:
        for warning in warnings:
            # The second time it may start with the name of its flight.
            if not any(warning.endswith(early) for early in self.told):
                self.told.append(warning)
                warn([warning])


@contextmanager
def progress_bar(label: str, subject: Callable[[], str] = str) -> Iterator[Progress]:
    """A callback that draws a bar, and what `subject` names, if standard error is a terminal. Both go afterwards."""
    if not _on_terminal():
        yield silent
        return
    next_draw, drawn = 0.0, ""

    def draw(share: float) -> None:
        nonlocal next_draw, drawn
        if time.monotonic() >= next_draw or subject() != drawn:
            next_draw, drawn = time.monotonic() + REDRAW_S, subject()
            line = f"{label} [{'#' * round(share * BAR_CELLS):<{BAR_CELLS}}] {share:4.0%} {harmless(drawn)}"
            _write(sys.stderr, "\r" + _fitted(line))

    try:
        draw(0.0)
        yield draw
    finally:
        with suppress(OSError):
            _write(sys.stderr, _clear_bar())


def _on_terminal() -> bool:
    return sys.stderr is not None and sys.stderr.isatty()


def _clear_bar() -> str:
    """Blanks, not an escape sequence: old Windows consoles know none."""
    return "\r" + _fitted("") + "\r" if _on_terminal() else ""


def _fitted(line: str) -> str:
    """Cut or padded to cover the line before it, and never to wrap."""
    cells = min(LINE_CELLS, shutil.get_terminal_size().columns - 1)
    ends = accumulate(2 if unicodedata.east_asian_width(char) in "WF" else 1 for char in line + " " * cells)
    return "".join(char for char, end in zip(line + " " * cells, ends) if end <= cells)


def _write(stream: TextIO | None, text: str) -> None:
    if stream is None:
        return
    encoding = stream.encoding or "utf-8"
    try:
        stream.write(text.encode(encoding, "backslashreplace").decode(encoding))
        stream.flush()
    except OSError as error:
        # Windows tells of a closed pipe by EINVAL.
        pipe_closed = isinstance(error, BrokenPipeError) or (os.name == "nt" and error.errno == errno.EINVAL)
        # Python flushes once more as it ends, and must not fail again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        # A reader such as `head` that has seen enough is no fault: the job goes on and writes its files.
        if not pipe_closed:
            raise OSError(error.errno, f"cannot print the result: {error.strerror}") from error
