"""Kinds of flags and values that several commands take."""

from __future__ import annotations

import math
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from typing import Any

from ..messages import Voice, without_unit

# Any other flag is spelled like the library's keyword, without its unit.
FLAG_OF_KEYWORD = {"report_folder": "reports", "program": "rnx2rtkp", "folder": "output", "pairs": "pair"}


def spelled(option: str) -> str:
    return "--" + FLAG_OF_KEYWORD.get(option, without_unit(option)).replace("_", "-")


COMMAND_LINE = Voice(spelled)


class UsageError(Exception):
    """Flags that do not go together. A command's `check` raises it."""


def add_nav(command: ArgumentParser, required: bool = False) -> None:
    command.add_argument(
        "--nav",
        action="append",
        default=[],
        required=required,
        type=path_name,
        metavar="FILE",
        help="a navigation or SP3 file, or a folder or archive of them; repeat the flag for more",
    )


def add_results(command: ArgumentParser) -> None:
    group = command.add_argument_group("results")
    add_path(group, "--csv", "FILE", "write the slips table")
    add_path(group, "--geojson", "FILE", "write the slips as points for a map")
    add_path(group, "--report", "FILE.html", "write a report for the browser")
    add_path(group, "--route", "FILE.pos", "with --geojson: place the slips along this RTKLIB solution")


def check_results(arguments: Namespace) -> None:
    if arguments.route and not arguments.geojson:
        raise UsageError("--route places the slips on the map, so it needs --geojson")


def add_path(group: Any, flag: str, metavar: str, meaning: str) -> None:
    group.add_argument(flag, type=path_name, metavar=metavar, help=meaning)


def add_switch(group: Any, flag: str, meaning: str) -> None:
    group.add_argument(flag, action="store_true", default=None, help=meaning)


def path_name(text: str) -> str:
    if not text:
        raise ArgumentTypeError("the name is empty")
    if text == "-":
        raise ArgumentTypeError("give a file's name: standard input and output cannot stand in for one")
    return text


def finite_number(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise ArgumentTypeError(f"{text!r} is not a number")
    return value


def positive_count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise ArgumentTypeError(f"{text!r} is not a whole number above zero")
    return int(text)
