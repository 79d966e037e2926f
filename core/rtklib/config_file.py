"""A user's configuration file: each line is read as it was meant, or refused."""

from __future__ import annotations

import difflib
import math
import os
import re
import unicodedata
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from ..errors import PathLike, SlipScanError, located
from ..files.source import read_text
from ..messages import Message
from .config_values import read_value
from .vocabulary import INPUT_FILES, KEYS, REAL_TIME, RENAMED

# RTKLIB's Windows programs save in the system's ANSI code page, and the file may have come from another system.
ENCODINGS = ("utf-8", "mbcs", "cp1252", "cp1250", "cp1251", "gbk", "cp932", "cp949", "cp950", "cp1253", "cp1254")
# An unknown key that is as like a known one as this is a slip of the hand, and not that of a newer RTKLIB.
MISSPELT_LIKENESS = 0.88
# RTKLIB's programs save an unset position as zeros, or as a pole at the Earth's centre.
UNSET_HEIGHT_M = -1e6
EARTH_RADII_M = (6.3e6, 6.4e6)

_GROUP = re.compile(r"(?i)\s*(pos\d|out|stats|ant\d|misc|file)[-_\u2013]\w+")
_SAVED = re.compile(r"(?i)#.*\boptions \(\d{4}/")
_KEYS = {re.sub(r"[-_]", "", key.lower()): RENAMED.get(key, key) for key in (*KEYS, *RENAMED)}


def read_settings(path: PathLike) -> tuple[dict[str, str], list[str]]:
    """The settings, and warnings. As in RTKLIB, the last line of a key holds."""
    lines = read_text(path).decode("utf-8", "surrogateescape").split("\n")
    if not any(_GROUP.match(line) and "=" in line for line in lines):
        cause = Message("not an RTKLIB configuration: it has no line such as pos1-posmode=kinematic")
        raise SlipScanError(cause, path)
    is_saved = any(map(_SAVED.match, lines[:3]))
    settings, numbers, warnings = {}, {}, []
    for number, line in enumerate(lines, 1):
        setting, _, comment = line.partition("#")
        typed, equals, text = (part.strip() for part in setting.partition("="))
        if typed.startswith((";", "%", "//")) or REAL_TIME.fullmatch(typed) or not (equals or _GROUP.match(typed)):
            continue
        try:
            key = _key(typed, bool(equals), is_saved)
            if key in KEYS:
                text = text if key.startswith("file-") else _decoded(text)
                settings[key], numbers[key] = read_value(key, text, comment), number
            else:
                settings[key] = text
                cause = Message("SlipScan does not know the key {key}, and passes it to RTKLIB unchecked", key=key)
                warnings.append(located(cause, path, number))
        except SlipScanError as error:
            raise SlipScanError(error.cause, path, number) from None
    settings = {key: value for key, value in settings.items() if value}
    for key in settings.keys() & INPUT_FILES:
        settings[key] = _whole_path(settings[key], Path(path).parent)
    mode = settings.get("pos1-posmode", "kinematic")
    for antenna, is_used in (("ant1", mode.endswith("fixed")), ("ant2", not mode.startswith(("single", "ppp", "mov")))):
        if is_used and (cause_and_key := _position_fault(settings, antenna)):
            raise SlipScanError(cause_and_key[0], path, numbers[cause_and_key[1]])
    return settings, warnings


def is_unset(kind: str, position: list[float]) -> bool:
    return math.hypot(*position) < 1e-3 or (kind == "llh" and position[2] < UNSET_HEIGHT_M and abs(position[0]) <= 90)


def _key(typed: str, has_equals: bool, is_saved: bool) -> str:
    """One that RTKLIB knows, or else that of a newer version in a file that this version saved."""
    typed = _decoded(typed)[:60]
    if not has_equals:
        raise SlipScanError(Message("{text!r} has no equals sign, so RTKLIB would ignore it", text=typed))
    letters = re.sub(r"[-_\u2013\s]", "", typed.lower())
    if letters in _KEYS:
        return _KEYS[letters]
    if is_saved and _GROUP.fullmatch(typed) and not difflib.get_close_matches(letters, _KEYS, 1, MISSPELT_LIKENESS):
        return typed
    near = difflib.get_close_matches(letters, _KEYS, 1)
    if near:
        cause = Message(
            "RTKLIB knows no key {key!r}, and would ignore it. Did you mean {near}?", key=typed, near=_KEYS[near[0]]
        )
    else:
        cause = Message("RTKLIB knows no key {key!r}. Correct the line, or put # before it", key=typed)
    raise SlipScanError(cause)


def _decoded(text: str) -> str:
    """A degree sign or a dash may be in the ANSI code page, and letters and digits may be full-width."""
    raw = text.encode("utf-8", "surrogateescape")
    try:
        return unicodedata.normalize("NFKC", raw.decode("utf-8"))
    except UnicodeError:
        return raw.decode("cp1252", "replace")


def _position_fault(settings: Mapping[str, str], antenna: str) -> tuple[Message, str] | None:
    """What is wrong with a position in numbers, and the key to blame. RTKLIB takes a missing one for 0."""
    kind, keys = settings.get(f"{antenna}-postype", "llh"), [f"{antenna}-pos{axis}" for axis in (1, 2, 3)]
    given, position = [key for key in keys if key in settings], [float(settings.get(key, 0)) for key in keys]
    if kind not in ("llh", "xyz") or is_unset(kind, position):
        return None
    if given != keys:
        missing = next(key for key in keys if key not in given)
        return Message("the position lacks {key}: all three coordinates are needed", key=missing), given[-1]
    if kind == "llh" and (abs(position[0]) > 90 or abs(position[1]) > 360):
        cause = Message(
            "the position is not a latitude and longitude in degrees. For X, Y and Z, write {antenna}-postype=xyz",
            antenna=antenna,
        )
        return cause, keys[0]
    if kind == "xyz" and not EARTH_RADII_M[0] < math.hypot(*position) < EARTH_RADII_M[1]:
        cause = Message(
            "the position is not on the Earth as X, Y and Z in metres. For latitude, longitude and height, write "
            "{antenna}-postype=llh",
            antenna=antenna,
        )
        return cause, keys[0]
    return None


def _whole_path(text: str, beside: Path) -> str:
    """In the first encoding in which the file exists: in the current folder, or else beside the configuration."""
    names = []
    for encoding in ENCODINGS:
        with suppress(UnicodeError, LookupError):
            names.append(text.encode("utf-8", "surrogateescape").decode(encoding))
    places = (place for name in (*names, text) for place in (Path(name), beside / name))
    return os.path.abspath(next(filter(os.path.exists, places), beside / (names or [text])[0]))
