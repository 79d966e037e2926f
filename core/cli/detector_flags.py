"""The detector's flags, which several commands share. Each is named after a field of `Options`."""

from __future__ import annotations

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from dataclasses import fields
from typing import Any

from ..constants import SYSTEM_NAMES
from ..errors import SlipScanError
from ..messages import worded
from ..options import IONOSPHERE, METHODS, Options
from .flags import UsageError, add_path, add_switch, finite_number


def given_options(arguments: Namespace) -> dict[str, Any]:
    """The detector's settings that were given, as keywords for the library."""
    given = {field.name: getattr(arguments, field.name, None) for field in fields(Options)}
    options = {
        name: tuple(value) if isinstance(value, list) else value for name, value in given.items() if value is not None
    }
    # `compare` runs every method, so its pairs need no choice of one.
    checked = {"method": IONOSPHERE, **options} if arguments.command == "compare" else options
    try:
        Options(**checked)
    except SlipScanError as error:
        raise UsageError(worded(error.message)) from error
    return options


def add_detector(command: ArgumentParser) -> None:
    defaults = Options()
    group = command.add_argument_group("detector")
    group.add_argument("--method", choices=METHODS, help=f"default: {defaults.method}")
    add_systems(group)
    _add_exclude(group)
    group = command.add_argument_group("combined method")
    add_switch(group, "--repair", "take a slip out of the phase when its size is certain; flag the others")
    add_switch(group, "--clear-flags", "with --repair: drop the receiver's flags where the phase shows no slip")
    add_switch(
        group, "--prune", "repair, clear flags, and also remove the phases and codes that would spoil the solution"
    )
    group.add_argument(
        "--sensitivity",
        type=finite_number,
        metavar="FACTOR",
        help=f"higher finds more slips, and raises more false flags (default: {defaults.sensitivity:g})",
    )
    group = command.add_argument_group("published methods (ionosphere, phase-code)")
    add_switch(group, "--fixed", "use the paper's fixed thresholds instead of following the noise")
    add_pairs(group)
    for flag, meaning in (
        ("--threshold", "in place of the paper's threshold; a floor unless --fixed"),
        ("--second-threshold", "phase-code: the threshold on all but the first band"),
    ):
        group.add_argument(flag, type=finite_number, metavar="CYCLES", help=meaning)
    add_raw_logs(command)


def add_job_cleaning(command: ArgumentParser) -> None:
    """For the jobs that prune unless they are told not to."""
    group = command.add_argument_group("cleaning")
    add_systems(group)
    _add_exclude(group)
    group.add_argument(
        "--no-prune", dest="prune", action="store_false", default=None, help="only flag the slips, and remove nothing"
    )
    add_raw_logs(command)


def _add_exclude(group: Any) -> None:
    group.add_argument(
        "--exclude",
        action="append",
        metavar="WHAT",
        help="leave out a satellite, a signal or a span of time: G05, E:L5, 10:15-10:20; repeat the flag for more",
    )


def add_raw_logs(command: ArgumentParser) -> None:
    group = command.add_argument_group("raw logs")
    add_path(group, "--convbin", "PATH", "RTKLIB's converter, or its folder (default: found as rnx2rtkp is)")
    group.add_argument(
        "--rtcm-date", metavar="YYYY-MM-DD", help="the day of an RTCM log (default: from the other inputs or its date)"
    )


def add_base(command: ArgumentParser) -> Any:
    group = command.add_argument_group("with a base")
    add_path(group, "--base", "OBS", "the base's file: clean the two together, which settles far more")
    return group


def add_systems(group: Any) -> None:
    listed = ", ".join(f"{letter} {name}" for letter, name in SYSTEM_NAMES.items())
    group.add_argument("--systems", type=_letters, metavar="LETTERS", help=f"such as GC: {listed} (default: all)")


def add_pairs(group: Any) -> None:
    group.add_argument(
        "--pair",
        dest="pairs",
        action="append",
        type=_pair,
        metavar="C:L2I/L7I",
        help="the two signals to use for a system; repeat the flag for more systems",
    )


def _letters(text: str) -> str:
    return text.upper().replace(",", "").replace(" ", "")


def _pair(text: str) -> str:
    from ..detect.published.signals import PAIR_PATTERN

    pair = text.upper().replace(" ", "")
    if not PAIR_PATTERN.fullmatch(pair):
        raise ArgumentTypeError(f"{text!r} is not a system and two phases, such as C:L2I/L7I")
    return pair
