"""RTKLIB's configuration file: a default, or the user's own, with what a comparison needs added."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from ..errors import PathLike, SlipScanError
from ..files.source import read_text
from ..ranging import OLDEST_BASE_S
from .defaults import CLASSIC, default_settings
from .sky import Sky

SYSTEM_BITS = {"G": 1, "S": 2, "R": 4, "E": 8, "J": 16, "C": 32, "I": 64}
DEFAULT_SYSTEMS = "GREJC"
MODES = ("kinematic", "static")
DIRECTIONS = ("forward", "backward", "combined")
# Without these the solution could not be read, or the resets not counted.
NEEDED = {"out-outhead": "on", "out-solstatic": "all", "out-outstat": "residual"}
_SETTING = re.compile(r"\s*((?:pos\d|out|stats|ant\d|misc|file)-\w+)\s*=([^#]*)")
_FREE_TEXT = re.compile(r"^file-|anttype|exclsats|snrmask_L|rnxopt|pppopt")
_MODE = re.compile(r"\d|single|dgps|kinematic|static|static-start|movingbase|fixed|ppp-(kine|static|fixed)")
INPUT_FILES = tuple(f"file-{kind}file" for kind in ("satant", "rcvant", "stapos", "geoid", "iono", "dcb", "eop", "blq"))
# RTKLIB's Windows programs save in the system's ANSI code page, and the file may have come from another system.
ENCODINGS = ("utf-8", "mbcs", "cp1252", "cp1250", "cp1251", "gbk", "cp932", "cp949", "cp950", "cp1253", "cp1254")


@dataclass(frozen=True)
class Config:
    settings: Mapping[str, str]

    def with_settings(self, settings: Mapping[str, str]) -> Config:
        return Config({**self.settings, **settings})

    def text(self) -> bytes:
        lines = ["# The settings of both rnx2rtkp runs, written by SlipScan"]
        lines += [f"{name:18} ={value}" for name, value in self.settings.items()]
        return os.fsencode("\n".join(lines) + "\n")

    def number(self, name: str, default: float) -> float:
        found = re.match(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d\d?)?", self.settings.get(name, "")[:40])
        return float(found[0]) if found else default

    @property
    def systems(self) -> str:
        """RTKLIB's own default is GPS alone in 2.4.3, and more in RTKLIB-EX."""
        bits = int(self.number("pos1-navsys", 1))
        return "".join(system for system, bit in SYSTEM_BITS.items() if bits & bit)

    @property
    def uses_base(self) -> bool:
        return not self.settings["pos1-posmode"].startswith(("single", "0", "ppp"))

    @property
    def has_fixed_base(self) -> bool:
        return self.uses_base and self.settings["pos1-posmode"] != "movingbase"

    @property
    def is_static(self) -> bool:
        return self.settings["pos1-posmode"] in ("static", "3", "ppp-static")

    @property
    def direction(self) -> str:
        named = self.settings.get("pos1-soltype", "forward")
        return {"0": "forward", "1": "backward"}.get(named, named if named in DIRECTIONS else "combined")

    @property
    def max_age_s(self) -> float:
        return self.number("pos2-maxage", OLDEST_BASE_S)

    @property
    def places_base(self) -> bool:
        """Whether it says where the base is, by some other means than the base's header."""
        kind = self.settings.get("ant2-postype", "llh")
        if not self.has_fixed_base:
            return True
        if kind in ("llh", "xyz", "0", "1"):
            # RTKLIB's programs save an unset position as zeros, or as the north pole at the Earth's centre.
            position = [self.number(f"ant2-pos{axis}", 0.0) for axis in (1, 2, 3)]
            return any(position) and not (kind in ("llh", "0") and position[2] < -1e6)
        return kind not in ("rinexhead", "4", "rtcm", "5", "raw", "6")

    @property
    def is_backward_ppp(self) -> bool:
        return self.settings["pos1-posmode"].startswith("ppp") and self.direction != "forward"

    @property
    def pairings(self) -> tuple[bool, ...]:
        """For each pass: whether a rover epoch between two base epochs takes the earlier one."""
        if self.direction == "combined":
            return True, False
        interpolates = self.settings.get("misc-timeinterp") in ("on", "1")
        return ((self.direction == "forward") != interpolates,)


def default_config(systems: str = "", build: str = CLASSIC, sky: Sky | None = None) -> Config:
    # With SBAS switched on, 2.4.3 can fail to fix at all.
    bits = sum(SYSTEM_BITS[system] for system in set(systems or DEFAULT_SYSTEMS) - {"S"})
    return Config({**default_settings(build, sky or Sky()), "pos1-navsys": str(bits), **NEEDED})


def read_config(path: PathLike) -> Config:
    """The user's settings. Files that they name get whole paths, since RTKLIB runs in another folder."""
    lines = read_text(path).decode("utf-8", "surrogateescape").splitlines()
    settings = {found[1]: _value(found[1], found[2]) for found in map(_SETTING.match, lines) if found}
    if not settings:
        raise SlipScanError("not an RTKLIB configuration: it has no line such as pos1-posmode=kinematic", path)
    for name in INPUT_FILES:
        if settings.get(name):
            settings[name] = _whole_path(settings[name], Path(path).parent)
    # Left out, the mode would be single-point in 2.4.3.
    mode = settings.pop("pos1-posmode", "") or "kinematic"
    if not _MODE.fullmatch(mode):
        raise SlipScanError(
            f"RTKLIB knows no mode {mode!r} (pos1-posmode): write one such as kinematic or static", path
        )
    return Config({"pos1-posmode": mode, **settings, **NEEDED})


def _value(name: str, text: str) -> str:
    """RTKLIB would silently read a quoted number as 0, cut one at a decimal comma, and not know a capitalised word."""
    text = text.strip()
    if name == "out-fieldsep":
        return text
    if len(text) > 1 and text[0] == text[-1] in "\"'":
        text = text[1:-1].strip()
    if _FREE_TEXT.search(name):
        return text
    return text.replace(",", ".") if re.fullmatch(r"[-+]?\d*,\d+", text) else text.lower()


def _whole_path(text: str, beside: Path) -> str:
    """In the first encoding in which the file exists: in the current folder, or else beside the configuration."""
    names = []
    for encoding in ENCODINGS:
        with suppress(UnicodeError, LookupError):
            names.append(text.encode("utf-8", "surrogateescape").decode(encoding))
    places = (place for name in (*names, text) for place in (Path(name), beside / name))
    return os.path.abspath(next(filter(os.path.exists, places), beside / (names or [text])[0]))
