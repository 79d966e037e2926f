"""What a script passes to the library, refused by name if it is of the wrong type."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import Any

from .errors import SlipScanError
from .messages import Message, option

PATH = (str, os.PathLike)
NOTHING = type(None)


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


def expect_each(kinds: Any, name: str, values: Any) -> list[Any]:
    """The values as a list. One value alone, or None for no value, is taken too."""
    is_many = isinstance(values, Iterable) and not isinstance(values, (str, bytes))
    listed = list(values) if is_many else [] if values is None else [values]
    for value in listed:
        expect(kinds, **{name: value})
    return listed
