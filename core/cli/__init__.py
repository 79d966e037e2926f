"""The command line."""

from __future__ import annotations

import sys
from collections.abc import Sequence

from ..errors import SlipScanError, located
from ..messages import speaking, worded
from .flags import COMMAND_LINE
from .parser import command_module, parse
from .stopping import stoppable
from .terminal import tell
from .tuning import tune_process
from .wildcards import expand_wildcards

BAD_INPUT = 1


def main() -> int:
    """The entry point of the process."""
    tune_process()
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
