"""Keep the catalogues i18n/LANGUAGE.json in step with the text in the source. It needs nothing but Python.

missing LANGUAGE [PATH...]  print the texts that lack a translation, as JSON to fill in; only those under PATH
add LANGUAGE FILE           take the translations of a filled-in FILE into the catalogue, which may be new
update                      give every catalogue the source's texts: new ones empty, and unused ones dropped
"""

from __future__ import annotations

import argparse
import ast
import html
import json
import re
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path
from string import Formatter

ROOT = Path(__file__).resolve().parent.parent
CATALOGUES = ROOT / "i18n"
MARKERS = ("tr", "Message")
MODEL_TEXT = re.compile(r'<Option name="(?:description|help)" type="QString" value="([^"]+)"')


def source_files() -> list[Path]:
    """All that can speak inside QGIS. The command line speaks English."""
    files = (path for folder in ("algorithms", "plugin", "core") for path in sorted((ROOT / folder).rglob("*.py")))
    return [path for path in files if ROOT / "core" / "cli" not in path.parents]


def literals(node: ast.expr) -> list[str]:
    """The texts that an expression can be; none if it is put together at run time."""
    if isinstance(node, ast.IfExp):
        branches = [literals(node.body), literals(node.orelse)]
        return [text for branch in branches for text in branch] if all(branches) else []
    return [node.value] if isinstance(node, ast.Constant) and isinstance(node.value, str) else []


def calls(tree: ast.AST, *names: str) -> Iterator[ast.Call]:
    for node in ast.walk(tree):
        if isinstance(node, ast.Call) and node.args and getattr(node.func, "id", None) in names:
            yield node


def texts() -> dict[str, list[Path]]:
    """Each text to translate, with the files that have it, in the source's order."""
    found: dict[str, list[Path]] = {}
    for path in source_files():
        marked = sorted(calls(ast.parse(path.read_text("utf-8")), *MARKERS), key=lambda call: call.lineno)
        for text in (text for call in marked for text in literals(call.args[0])):
            found.setdefault(text, []).append(path)
    for path in sorted(ROOT.glob("plugin/models/*.model3")):
        for text in MODEL_TEXT.findall(path.read_text("utf-8")):
            found.setdefault(html.unescape(text), []).append(path)
    return {text: paths for text, paths in found.items() if re.search(r"[^\W\d]|[:;“]", prose(text))}


def prose(template: str) -> str:
    """Its own words, with those of its plurals."""
    return " ".join(
        f"{text} {spec if spec and '|' in spec else ''}" for text, _, spec, _ in Formatter().parse(template)
    )


def fault(english: str, translation: str) -> str:
    """Why it cannot stand for the English; empty if it can. A plural, {count:slip|slips}, may come and go."""
    try:
        (wanted, counts), (given, own_counts) = _placeholders(english), _placeholders(translation)
    except ValueError as error:
        return str(error)
    if given != wanted:
        return f"its placeholders differ: {' '.join(sorted(given ^ wanted))}"
    unknown = own_counts - counts - {re.split("[!:}]", field[1:])[0] for field in wanted}
    return f"it has a plural of {' '.join(sorted(unknown))}, which is no argument" if unknown else ""


def _placeholders(template: str) -> tuple[set[str], set[str]]:
    """The values that it shows, with their formats, and the names that choose a plural."""
    values, counts = set(), set()
    for _, name, spec, conversion in Formatter().parse(template):
        if name is not None and "|" in (spec or ""):
            counts.add(name)
        elif name is not None:
            values.add("{" + name + (f"!{conversion}" if conversion else "") + (f":{spec}" if spec else "") + "}")
    return values, counts


def read(path: Path) -> dict[str, str]:
    try:
        entries = json.loads(path.read_text("utf-8-sig"))
    except (OSError, ValueError) as error:
        sys.exit(f"{path}: {error}")
    if not isinstance(entries, dict) or not all(isinstance(text, str) for text in entries.values()):
        sys.exit(f'{path}: it must be one JSON object of "English": "translation"')
    return entries


def as_json(entries: Mapping[str, str]) -> bytes:
    return (json.dumps(entries, ensure_ascii=False, indent=0) + "\n").encode()


def write(catalogue: Path, entries: Mapping[str, str]) -> None:
    catalogue.write_bytes(as_json(dict(sorted(entries.items()))))


def missing(catalogue: Path, places: list[Path]) -> dict[str, str]:
    known, wanted = read(catalogue) if catalogue.exists() else {}, {place.resolve() for place in places} or {ROOT}
    under = (text for text, paths in texts().items() if any(wanted & {path, *path.parents} for path in paths))
    return {text: "" for text in under if not known.get(text)}


def add(catalogue: Path, filled_in: Path) -> list[str]:
    """Takes in the sound translations, and says what is wrong with the others."""
    given, used = {text: translation for text, translation in read(filled_in).items() if translation}, texts()
    faults = {text: fault(text, given[text]) if text in used else "the source has no such text" for text in given}
    known = read(catalogue) if catalogue.exists() else {}
    write(catalogue, {**known, **{text: given[text] for text in given if not faults[text]}})
    return [f"left out, as {cause}: {text}" for text, cause in faults.items() if cause]


def update() -> None:
    used = texts()
    for catalogue in sorted(CATALOGUES.glob("*.json")):
        known = read(catalogue)
        write(catalogue, {text: known.get(text, "") for text in used})
        print(f"{catalogue.name}: {sum(not known.get(text) for text in used)} of {len(used)} to translate")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("command", choices=["missing", "add", "update"])
    parser.add_argument("language", nargs="?")
    parser.add_argument("paths", nargs="*", type=Path)
    arguments = parser.parse_args()
    catalogue = CATALOGUES / f"{arguments.language}.json"
    if arguments.command == "update":
        update()
    elif arguments.command == "missing" and arguments.language:
        sys.stdout.buffer.write(as_json(missing(catalogue, arguments.paths)))
    elif arguments.command == "add" and arguments.paths:
        sys.exit("\n".join(cause for path in arguments.paths for cause in add(catalogue, path)) or None)
    else:
        parser.error("missing needs a language, and add a language and a file")


if __name__ == "__main__":
    main()
