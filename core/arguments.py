"""What a script passes to the library, refused by name if it is of the wrong type."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping
from numbers import Integral
from typing import Any

from .errors import SlipScanError
from .messages import Message, option

PATH = (str, os.PathLike)
NOTHING = type(None)
# The keywords that every job passes on without reading them.
JOB_KEYWORDS = {
    **dict.fromkeys(("progress", "early_warning", "reword"), Callable),
    "threads": Integral,
    "folder": PATH,
    "program": (*PATH, NOTHING),
}


def expect(kinds: Any, **arguments: object) -> None:
    """`kinds` is as for `isinstance`, and its first is named in the error."""
    for name, value in arguments.items():
        if not isinstance(value, kinds):
            raise SlipScanError(
                Message(
                    "{option} must be of the type {wanted}, not {given}",
                    option=option(name),
                    wanted=(kinds[0] if isinstance(kinds, tuple) else kinds).__name__,
                    given=type(value).__name__,
                )
            )
        if isinstance(value, PATH) and "\0" in os.fsdecode(value):  # no path may hold one, and no other text does
            raise SlipScanError(Message("{option} holds a null character", option=option(name)))


def protected_paths(inputs: Any) -> list[Any]:
    """The argument `inputs` of a writer: the files that it must not replace."""
    return expect_each((*PATH, NOTHING), "inputs", inputs)


def expect_each(kinds: Any, name: str, values: Any) -> list[Any]:
    """The values as a list. One value alone, or None for no value, is taken too."""
    is_many = isinstance(values, Iterable) and not isinstance(values, (str, bytes))
    listed = list(values) if is_many else [] if values is None else [values]
    for value in listed:
        expect(kinds, **{name: value})
    return listed


def expect_job_keywords(arguments: Mapping[str, Any]) -> None:
    """`arguments` are the `locals()` of a job's function."""
    for name in JOB_KEYWORDS.keys() & arguments.keys():
        expect(JOB_KEYWORDS[name], **{name: arguments[name]})
