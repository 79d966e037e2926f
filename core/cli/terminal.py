"""All that the command line prints: results on standard output; warnings and progress on standard error."""

from __future__ import annotations

import errno
import os
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, TextIO

from ..progress import Progress, silent

BAR_CELLS = 24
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
    _write(sys.stdout, "".join(harmless(line) + "\n" for line in lines))


def say_json(result: dict[str, Any]) -> None:
    import json

    _write(sys.stdout, json.dumps(result, indent=2, allow_nan=False) + "\n")


def tell(line: str) -> None:
    """Print a message beside the results. There is nowhere to report that this fails."""
    with suppress(OSError):
        _write(sys.stderr, f"{_clear_bar()}{harmless(line)}\n")


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        tell(f"slipscan: warning: {warning}")


@contextmanager
def progress_bar(label: str) -> Iterator[Progress]:
    """A callback that draws a bar if standard error is a terminal. The bar is gone afterwards."""
    if not _on_terminal():
        yield silent
        return
    next_draw = 0.0

    def draw(share: float) -> None:
        nonlocal next_draw
        if time.monotonic() >= next_draw:
            next_draw = time.monotonic() + REDRAW_S
            _write(sys.stderr, f"\r{label} [{'#' * round(share * BAR_CELLS):<{BAR_CELLS}}] {share:4.0%}")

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
    return "\r" + " " * (2 * BAR_CELLS) + "\r" if _on_terminal() else ""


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
