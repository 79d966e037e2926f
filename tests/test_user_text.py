"""All text for the user can be translated and can name options in each front's way, and all of it is translated."""

import ast
import json
import re
import runpy
from pathlib import Path
from types import SimpleNamespace

import pytest

from slipscan import i18n
from slipscan.core.cli.parser import build_parser

CHECKOUT = Path(__file__).resolve().parent.parent
script = SimpleNamespace(**runpy.run_path(str(CHECKOUT / "scripts" / "translations.py")))
CHINESE = re.compile("[\u4e00-\u9fff]")
WORDS = re.compile(r"\b[a-z]{2,} [a-z]{2,}\b")


@pytest.fixture(scope="module")
def trees():
    return {path.relative_to(CHECKOUT).as_posix(): ast.parse(path.read_bytes()) for path in script.source_files()}


@pytest.fixture(scope="module")
def texts():
    return script.texts()


def is_plain_text(node, assigned):
    """Whether it is, as far as the source shows, a string that no front can translate."""
    if isinstance(node, ast.Name):
        return any(is_plain_text(value, {}) for value in assigned.get(node.id, ()))
    if isinstance(node, ast.IfExp):
        return is_plain_text(node.body, assigned) or is_plain_text(node.orelse, assigned)
    if isinstance(node, ast.Call):
        return (
            getattr(node.func, "attr", "") in ("format", "join", "capitalize") or getattr(node.func, "id", "") == "tr"
        )
    is_text = isinstance(node, ast.Constant) and isinstance(node.value, str) and node.value
    return bool(is_text) or isinstance(node, (ast.JoinedStr, ast.BinOp))


def bypasses(tree):
    assigned = {}
    for node in ast.walk(tree):
        for target in node.targets if isinstance(node, ast.Assign) else ():
            assigned.setdefault(getattr(target, "id", ""), []).append(node.value)
    for call in script.calls(tree, "SlipScanError", "Cancelled", "located"):
        if is_plain_text(call.args[0], assigned):
            yield call.lineno
    for call in script.calls(tree, *script.MARKERS):
        parts = (text for keyword in call.keywords for text in script.literals(keyword.value))
        is_run_time_lookup = call.func.id == "tr" and not is_plain_text(call.args[0], assigned)
        if any(map(WORDS.search, parts)) or not (script.literals(call.args[0]) or is_run_time_lookup):
            yield call.lineno


@pytest.mark.parametrize(
    ("code", "is_found"),
    [
        ('SlipScanError("it is empty", path)', True),
        ('located(f"{count} epochs", path)', True),
        ('cause = "it is " + state\nSlipScanError(cause)', True),
        ('Message(f"{count} epochs")', True),
        ('Message("{who} moved", who="the base")', True),
        ('SlipScanError(Message("{count} epochs", count=count), path)', False),
    ],
)
def test_the_search_knows_a_bypass(code, is_found):
    assert bool(list(bypasses(ast.parse(code)))) == is_found


def test_no_text_bypasses_messages(trees):
    found = [f"{name}:{line}" for name, tree in trees.items() if name != "core/messages.py" for line in bypasses(tree)]
    assert not found, " ".join(found)


def test_no_flag_is_spelled_outside_the_command_line(trees):
    commands = build_parser()[1].values()
    flags = {flag for command in commands for action in command._actions for flag in action.option_strings}
    found = [
        f"{name}:{node.lineno}"
        for name, tree in trees.items()
        for node in ast.walk(tree)
        if isinstance(node, ast.Constant) and flags.intersection(re.findall(r"--[a-z][a-z-]*", str(node.value)))
    ]
    assert not found, " ".join(found)


@pytest.mark.parametrize("language", ["fr", "zh"])
def test_every_text_is_translated(texts, language):
    catalogue = i18n.read_catalogue(language)
    missing = [text for text in texts if not catalogue.get(text)]
    assert not missing, f"{len(missing)} are missing: python scripts/translations.py missing {language}"
    sentences = [text for text in texts if WORDS.search(script.prose(text))]
    assert [text for text in sentences if catalogue[text] == text] == []
    assert [text for text in sentences if language == "zh" and not CHINESE.search(catalogue[text])] == []


@pytest.mark.parametrize("language", i18n.languages())
def test_translations_keep_their_placeholders(language):
    faults = {text: script.fault(text, given) for text, given in i18n.read_catalogue(language).items() if given}
    assert {text: fault for text, fault in faults.items() if fault} == {}


@pytest.mark.parametrize(
    ("translation", "is_sound"),
    [
        ("{@nav} : {count:,} {count:saut|sauts}", True),
        ("{count:,} 个周跳：{@nav}", True),
        ("{count} sauts : {@nav}", False),
        ("{count:,} sauts", False),
        ("{count:,} {nombre:saut|sauts} : {@nav}", False),
        ("{count:,} sauts : {@nav", False),
    ],
)
def test_a_translation_may_change_only_its_plurals(translation, is_sound):
    assert (not script.fault("{count:,} {count:slip|slips}: {@nav}", translation)) == is_sound


def test_a_translator_lists_what_is_missing_and_adds_it(tmp_path):
    catalogue, work = tmp_path / "de.json", tmp_path / "work.json"
    errors = [CHECKOUT / "core" / "errors.py"]
    assert {"cancelled", "{path}: {cause}"} <= set(script.missing(catalogue, errors))
    work.write_text(json.dumps({"cancelled": "abgebrochen", "{path}: {cause}": "{pfad}: {cause}", "Unused": "x"}))
    assert len(script.add(catalogue, work)) == 2
    assert json.loads(catalogue.read_bytes()) == {"cancelled": "abgebrochen"}
    assert "cancelled" not in script.missing(catalogue, errors)


@pytest.mark.parametrize(
    ("language", "locales"),
    [("fr", "fr fr_CA fr-FR"), ("zh", "zh zh-Hans zh_CN zh_Hans_HK zh_SG.UTF-8"), ("en", "zh-Hant zh_TW de C ../fr")],
)
def test_a_locale_finds_its_catalogue(language, locales):
    assert set(map(i18n.language_of, locales.split())) == {language}
