"""The command line."""

from __future__ import annotations

import os
import sys
from collections.abc import Sequence

from ..errors import SlipScanError, located
from ..messages import speaking, worded
from .flags import COMMAND_LINE
from .parser import command_module, parse
from .stopping import stoppable
from .terminal import tell
from .wildcards import expand_wildcards

BAD_INPUT = 1
# The matrices are tiny: threads for them only slow the start, and compete with the processes of --jobs.
THREAD_VARIABLES = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS")


def main() -> int:
    """The entry point of the process."""
    for variable in THREAD_VARIABLES:
        os.environ.setdefault(variable, "1")
    try:
        with stoppable():
            return run(sys.argv[1:])
    except KeyboardInterrupt:
        tell("slipscan: interrupted")
        # Python then ends by the signal itself, which is what stops a shell's loop as well.
        sys.excepthook = lambda *_: None
        raise


def run(words: Sequence[str]) -> int:
    """Carry out one command line and give its exit code."""
    try:
        with speaking(COMMAND_LINE):
            arguments = parse(words)
            expand_wildcards(arguments)
            return int(command_module(arguments.command).run(arguments))
    except SlipScanError as error:
        cause = worded(error.message, COMMAND_LINE)
    except OSError as error:
        cause = located(error.strerror or str(error), error.filename)
    except MemoryError:
        cause = "out of memory"
    tell(f"slipscan: error: {cause}")
    return BAD_INPUT
