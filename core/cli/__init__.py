"""The command line."""

from __future__ import annotations

import os
import signal
import sys
from collections.abc import Sequence
from types import FrameType

from ..errors import SlipScanError, located
from .parser import command_module, parse
from .terminal import tell

BAD_INPUT = 1
# The matrices are tiny: threads for them only slow the start, and compete with the processes of --jobs.
THREAD_VARIABLES = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS")


def main() -> int:
    """The entry point of the process."""
    for variable in THREAD_VARIABLES:
        os.environ.setdefault(variable, "1")
    for name in ("SIGTERM", "SIGHUP"):
        number = getattr(signal, name, None)
        if number is not None and signal.getsignal(number) == signal.SIG_DFL:  # nohup's choice stands
            signal.signal(number, _unwind)
    try:
        return run(sys.argv[1:])
    except KeyboardInterrupt:
        tell("slipscan: interrupted")
        # Python then ends by the signal itself, which is what stops a shell's loop as well.
        sys.excepthook = lambda *_: None
        raise


def run(words: Sequence[str]) -> int:
    """Carry out one command line and give its exit code."""
    try:
        arguments = parse(words)
        return int(command_module(arguments.command).run(arguments))
    except SlipScanError as error:
        cause = str(error)
    except OSError as error:
        cause = located(error.strerror or str(error), error.filename)
    except MemoryError:
        cause = "out of memory"
    tell(f"slipscan: error: {cause}")
    return BAD_INPUT


def _unwind(number: int, frame: FrameType | None) -> None:
    """End by an exception, so that partial outputs are removed and child processes stopped."""
    signal.signal(number, signal.SIG_IGN)
    raise SystemExit(128 + number)
