"""The commands. Each is a module with `add_arguments(parser)`, `run(arguments)` and perhaps `check(arguments)`.

Only the module of the command that is called gets imported, so that --help and --version are instant.
"""

from __future__ import annotations

import argparse
from collections.abc import Iterable, Sequence
from importlib import import_module
from types import ModuleType
from typing import Any, NoReturn

from ..version import __version__
from .detector_flags import given_options
from .flags import UsageError
from .terminal import say, tell

USAGE_ERROR = 2
COMMANDS = {
    "demo": "run the whole job on simulated data",
    "detect": "find the slips in one file, many files or folders",
    "clean": "write a copy of a file with its slips flagged or repaired",
    "compare": "compare the two published detectors and the combined one",
    "rtk": "run RTKLIB before and after cleaning a rover and its base",
    "points": "give a checked coordinate for each static point of a survey",
    "photos": "position a drone's photos, from its flight folders and a base",
}
EXAMPLES = """\
examples:
  slipscan demo
  slipscan points p1.obs p2.obs --base base.obs --nav orbits.nav --rover-height 2
  slipscan photos flight/ --base base.obs --base-position 48.1 11.5 560
  slipscan clean rover.obs -o rover-clean.obs --nav rover.nav --repair
  slipscan detect rover.obs --csv slips.csv --report report.html
  slipscan detect stations/ --jobs 4 --ranking-csv stations.csv

exit code: 0 when the job ran, slips or not; 1 for bad input; 2 for wrong usage"""


class Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # An abbreviation that works today would break when a flag is added.
        super().__init__(allow_abbrev=False, **settings)

    def error(self, message: str) -> NoReturn:
        tell(f"{self.prog}: error: {message} (see '{self.prog} --help')")
        self.exit(USAGE_ERROR)

    def print_help(self, file: Any = None) -> None:
        say(*self.format_help().splitlines())


def parse(words: Sequence[str]) -> argparse.Namespace:
    """The arguments, with the detector's settings gathered in `options` as keywords for the library."""
    parser, commands = build_parser(with_flags=[word for word in words if word in COMMANDS][:1])
    if words and words[0] in commands:
        parser = commands[words[0]]
        arguments = parser.parse_intermixed_args(words[1:], argparse.Namespace(command=words[0]))
    elif words:
        arguments = parser.parse_args(words)
    else:
        parser.print_help()
        parser.exit(USAGE_ERROR)
    module = command_module(arguments.command)
    try:
        if hasattr(module, "check"):
            module.check(arguments)
        arguments.options = given_options(arguments)
    except UsageError as error:
        parser.error(str(error))
    return arguments


def build_parser(with_flags: Iterable[str] = tuple(COMMANDS)) -> tuple[Parser, dict[str, Parser]]:
    parser = Parser(
        prog="slipscan",
        description="Find GNSS cycle slips in RINEX files, and write cleaned RINEX for RTKLIB.",
        epilog=EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"slipscan {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, job in COMMANDS.items():
        commands.add_parser(name, help=job, description=f"{job[0].upper()}{job[1:]}.")
    for name in with_flags:
        command_module(name).add_arguments(commands.choices[name])
        commands.choices[name].add_argument("--json", action="store_true", help="print the result as JSON")
    return parser, commands.choices


def command_module(name: str) -> ModuleType:
    return import_module(f".{name}", __package__)
