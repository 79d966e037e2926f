"""What was written against version 1.0.0 keeps working. The JSON file lists what that version offered."""

import inspect
import json
from importlib import import_module
from pathlib import Path

import pytest

from slipscan.core.cli.parser import build_parser

RELEASED = json.loads(Path(__file__).with_name("released-interface.json").read_text("utf-8"))


def offered(name):
    module, _, attributes = name.partition(":")
    found = import_module(module)
    for attribute in attributes.split("."):
        found = getattr(found, attribute)
    return found


def takes(function, call):
    """`call` names the arguments as a signature would, with `=` after the optional ones."""
    positional, _, keywords = (part.split() for part in call.partition(" * "))
    signature = inspect.signature(function)
    names = [word.rstrip("=") for word in positional]
    needed = sum(not word.endswith("=") for word in positional)
    try:
        signature.bind(*names, **{word.rstrip("="): None for word in keywords})
        signature.bind(*names[:needed], **{word: None for word in keywords if not word.endswith("=")})
    except TypeError:
        return False
    return list(signature.parameters)[: len(names)] == names


def test_every_name_imports():
    assert all(offered(name) is not None for name in RELEASED["names"])


def test_every_call_is_taken():
    assert [name for name, call in RELEASED["calls"].items() if not takes(offered(name), call)] == []


@pytest.mark.parametrize("name", RELEASED["members"])
def test_a_class_keeps_its_members(name):
    members = {*dir(offered(name)), *getattr(offered(name), "__dataclass_fields__", ())}
    assert set(RELEASED["members"][name].split()) <= members


@pytest.mark.parametrize("command", RELEASED["flags"])
def test_a_command_keeps_its_flags(command):
    flags = {flag for action in build_parser()[1][command]._actions for flag in action.option_strings}
    assert set(RELEASED["flags"][command].split()) <= flags
