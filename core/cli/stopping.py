"""Ending the process on Ctrl-C, SIGTERM or SIGHUP: by an exception, so that partial outputs are removed.

Python drops an exception that is raised inside a destructor, a weak reference's callback or some C code. So the signal
is remembered, and the exception is raised again and again until it is on its way out.
"""

from __future__ import annotations

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType
from typing import Any

RETRY_S = 0.05
STOPS = (KeyboardInterrupt, SystemExit)

_received: list[int] = []


@contextmanager
def stoppable() -> Iterator[None]:
    """For the main thread of a process. After a signal the block ends by KeyboardInterrupt or SystemExit."""
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        number = getattr(signal, name, None)
        # The choice of nohup, or of a shell for its background jobs, stands.
        if number is not None and signal.getsignal(number) in (signal.SIG_DFL, signal.default_int_handler):
            signal.signal(number, _on_signal)
    try:
        yield
    finally:
        if _received:
            _retry_every(0)
            stop_if_signalled()


def stop_if_signalled() -> None:
    """Call it before a step that a stopped job must not take, such as replacing an earlier output."""
    if _received:
        raise KeyboardInterrupt() if _received[0] == signal.SIGINT else SystemExit(128 + _received[0])


def _on_signal(number: int, frame: FrameType | None) -> None:
    if not _received:
        _received.append(number)
        sys.unraisablehook = _report_unless_stop
        _retry_every(RETRY_S)
    # Cleaning up is not disturbed, but by a user who presses Ctrl-C again.
    if number == signal.SIGINT or not _is_unwinding():
        stop_if_signalled()


def _retry_every(seconds: float) -> None:
    if hasattr(signal, "setitimer"):  # Windows has no such timer, and relies on `stop_if_signalled`
        signal.signal(signal.SIGALRM, _on_signal)
        signal.setitimer(signal.ITIMER_REAL, seconds, seconds)


def _is_unwinding() -> bool:
    error = sys.exc_info()[1]
    while error is not None and not isinstance(error, STOPS):
        error = error.__context__
    return error is not None


def _report_unless_stop(dropped: Any) -> None:
    if not isinstance(dropped.exc_value, STOPS):
        sys.__unraisablehook__(dropped)
