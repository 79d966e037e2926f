"""RTKLIB's configuration file: a default, or the user's own, with what a comparison needs added."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from ..errors import PathLike, SlipScanError
from ..files.source import read_text

SYSTEM_BITS = {"G": 1, "S": 2, "R": 4, "E": 8, "J": 16, "C": 32, "I": 64}
DEFAULT_SYSTEMS = "GREJC"
# The names and values are those that 2.4.3 and RTKLIB-EX share. Modes go by name, as the two number
# them differently; frequencies go by number, as the two name them differently.
DEFAULTS = {
    "pos1-posmode": "kinematic",
    "pos1-frequency": "2",
    "pos1-soltype": "forward",
    "pos1-elmask": "15",
    "pos1-dynamics": "off",  # RTKLIB-EX has it on, which at 15 s loses most fixes
    "pos1-ionoopt": "brdc",
    "pos1-tropopt": "saas",
    "pos1-sateph": "brdc",
    "pos2-armode": "continuous",
    "pos2-gloarmode": "off",
    "pos2-bdsarmode": "on",
    "pos2-arthres": "3",
    "pos2-arelmask": "25",  # one low satellite's multipath would else block the fix of all
    "pos2-maxage": "30",
    "out-solformat": "llh",
    "out-timesys": "gpst",
    "out-timeform": "hms",
    "out-timendec": "3",
    "out-height": "ellipsoidal",
}
# Without these the solution could not be read, or the resets not counted.
NEEDED = {"out-outhead": "on", "out-solstatic": "all", "out-outstat": "residual"}
_SETTING = re.compile(r"\s*((?:pos\d|out|stats|ant\d|misc|file)-\w+)\s*=([^#]*)")
_INPUT_FILES = ("satantfile", "rcvantfile", "staposfile", "geoidfile", "ionofile", "dcbfile", "eopfile", "blqfile")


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
    def places_base(self) -> bool:
        """Whether it says where the base is, by some other means than the base's header."""
        kind = self.settings.get("ant2-postype", "llh")
        if not self.uses_base or self.settings["pos1-posmode"] == "movingbase":
            return True
        if kind in ("llh", "xyz", "0", "1"):
            # RTKLIB's programs save an unset position as zeros, or as the north pole at the Earth's centre.
            position = [self.number(f"ant2-pos{axis}", 0.0) for axis in (1, 2, 3)]
            return any(position) and not (kind in ("llh", "0") and position[2] < -1e6)
        return kind not in ("rinexhead", "4", "rtcm", "5", "raw", "6")

    @property
    def is_backward_ppp(self) -> bool:
        forward = self.settings.get("pos1-soltype", "forward") in ("forward", "0")
        return self.settings["pos1-posmode"].startswith("ppp") and not forward

    @property
    def pairings(self) -> tuple[bool, ...]:
        """For each pass: whether a rover epoch between two base epochs takes the earlier one."""
        solution = self.settings.get("pos1-soltype", "forward")
        if solution not in ("forward", "0", "backward", "1"):
            return True, False
        interpolates = self.settings.get("misc-timeinterp") in ("on", "1")
        return ((solution in ("forward", "0")) != interpolates,)


def default_config(systems: str = "") -> Config:
    # With SBAS switched on, 2.4.3 can fail to fix at all.
    bits = sum(SYSTEM_BITS[system] for system in set(systems or DEFAULT_SYSTEMS) - {"S"})
    return Config({**DEFAULTS, "pos1-navsys": str(bits), **NEEDED})


def read_config(path: PathLike) -> Config:
    """The user's settings. Files that they name get whole paths, since RTKLIB runs in another folder."""
    lines = read_text(path).decode("utf-8", "surrogateescape").splitlines()
    settings = {found[1]: found[2].strip() for found in map(_SETTING.match, lines) if found}
    if not settings:
        raise SlipScanError("not an RTKLIB configuration: it has no line such as pos1-posmode=kinematic", path)
    for name in (f"file-{kind}" for kind in _INPUT_FILES):
        if settings.get(name):
            beside = Path(path).parent / settings[name]
            settings[name] = os.path.abspath(settings[name] if os.path.exists(settings[name]) else beside)
    # Left out, the mode would be single-point in 2.4.3.
    config = Config({"pos1-posmode": "kinematic", **settings, **NEEDED})
    if len(config.pairings) > 1 and settings.get("out-solformat") in ("enu", "2"):
        # In this form 2.4.3 drops the epochs of a combined solution until its two passes first differ in quality.
        return config.with_settings({"out-solformat": "llh"})
    return config
