"""Text for the user as values, so that each front can translate it and name the options in its own way."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from functools import partial
from string import Formatter
from typing import Any, Callable


def keyword(option: str) -> str:
    return f"`{option}`"


def without_unit(option: str) -> str:
    """A keyword ends with its unit, and a flag or a field does not: `base_height_m` is `base_height`."""
    return re.sub(r"_(m|s|h|deg|dbhz)$", "", option)


@dataclass(frozen=True)
class Voice:
    """How a front words a message. The default is the library's: English, with the options as keywords."""

    name_option: Callable[[str], str] = keyword
    translate: Callable[[str], str] = str  # from an English template
    language: str = "en"


class Message(str):
    """A template with its arguments. As a string it is in the library's voice; `worded` gives the front's.

    The template is a literal in the syntax of `str.format`, with two additions. `{@base_height_m}` is the option
    with that library keyword, and `{count:slip|slips}` is the singular or plural that fits the argument `count`.
    Arguments may be messages. `+`, `join` and f-strings give a plain string, which no front can translate.
    """

    template: str
    arguments: Mapping[str, Any]

    def __new__(cls, template: str, /, **arguments: Any) -> Message:
        message = super().__new__(cls, _Wording(Voice()).vformat(template, (), arguments))
        message.template, message.arguments = template, arguments
        return message

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(Message, self.template, **self.arguments), ()

    @property
    def options(self) -> frozenset[str]:
        """The library keywords that it and its arguments refer to."""
        own = {field[1:] for _, field, _, _ in Formatter().parse(self.template) if field and field[0] == "@"}
        return frozenset(own).union(*(part.options for part in self.arguments.values() if isinstance(part, Message)))


def option(name: str) -> Message:
    """An option whose keyword is known only at run time, as an argument of a message."""
    return Message(f"{{@{name}}}")


def joined(parts: Iterable[object], separator: str = ", ") -> Message:
    arguments = {f"part{place}": part for place, part in enumerate(parts)}
    return Message(separator.join(f"{{{name}}}" for name in arguments), **arguments)


_voice: ContextVar[Voice] = ContextVar("voice", default=Voice())  # noqa: B039


@contextmanager
def speaking(voice: Voice) -> Iterator[None]:
    """A front runs its job in this block, so that reports and plots are in its voice too."""
    token = _voice.set(voice)
    try:
        yield
    finally:
        _voice.reset(token)


def current_voice() -> Voice:
    return _voice.get()


def worded(text: object, voice: Voice | None = None) -> str:
    """A message as the front says it, at the last moment before it is shown. Anything else passes as it is."""
    if not isinstance(text, Message):
        return str(text)
    voice = voice or current_voice()
    return _Wording(voice).vformat(voice.translate(text.template), (), text.arguments)


def formatted(value: Any, format_spec: str, voice: Voice | None = None) -> str:
    """Where a comma between thousands would read as a decimal comma, a space takes its place."""
    text = format(value, format_spec)
    has_spaces = "," in format_spec and (voice or current_voice()).language[:2] == "fr"
    return text.replace(",", "\N{NO-BREAK SPACE}") if has_spaces else text


def in_english(text: object) -> str:
    """For a table's cell, which reads the same in every language."""
    return worded(text, replace(current_voice(), translate=str, language="en"))


class _Wording(Formatter):
    def __init__(self, voice: Voice) -> None:
        self.voice = voice

    def get_value(self, key: int | str, args: Sequence[Any], kwargs: Mapping[str, Any]) -> Any:
        if str(key).startswith("@"):
            return self.voice.name_option(str(key)[1:])
        value = kwargs[str(key)]
        return worded(value, self.voice) if isinstance(value, Message) else value

    def format_field(self, value: Any, format_spec: str) -> Any:
        singular, is_word, plural = format_spec.partition("|")
        return (singular if value == 1 else plural) if is_word else formatted(value, format_spec, self.voice)
