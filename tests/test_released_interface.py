"""What was written against a release keeps working. A JSON file lists what each release offered."""

import inspect
import json
from importlib import import_module
from pathlib import Path

import pytest

from slipscan.core.cli.parser import build_parser


@pytest.fixture(params=["1.0.0", "1.1.0"])
def released(request):
    return json.loads(Path(__file__).with_name(f"released-interface-{request.param}.json").read_text("utf-8"))


def offered(name):
    module, _, attributes = name.partition(":")
    found = import_module(module)
    for attribute in attributes.split("."):
        found = getattr(found, attribute)
    return found


def takes(function, call):
    """`call` names the arguments as a signature would, with `=` after the optional ones."""
    positional, _, keywords = (part.split() for part in f" {call}".partition(" * "))
    signature = inspect.signature(function)
    names = [word.rstrip("=") for word in positional]
    needed = sum(not word.endswith("=") for word in positional)
    try:
        signature.bind(*names, **{word.rstrip("="): None for word in keywords})
        signature.bind(*names[:needed], **{word: None for word in keywords if not word.endswith("=")})
    except TypeError:
        return False
    return list(signature.parameters)[: len(names)] == names


def members(kind):
    return {*dir(kind), *getattr(kind, "__dataclass_fields__", ())}


def test_every_module_and_name_imports(released):
    assert all(import_module(f"slipscan.core.{module}") for module in released.get("modules", "").split())
    assert all(offered(name) is not None for name in released["names"])


def test_every_call_is_taken(released):
    assert [name for name, call in released["calls"].items() if not takes(offered(name), call)] == []


def test_every_class_keeps_its_members(released):
    lost = {name: set(listed.split()) - members(offered(name)) for name, listed in released["members"].items()}
    assert {name: names for name, names in lost.items() if names} == {}


def test_every_command_keeps_its_flags(released):
    for command, listed in released["flags"].items():
        flags = {flag for action in build_parser()[1][command]._actions for flag in action.option_strings}
        assert set(listed.split()) <= flags
