"""RTKLIB's configuration file: a default, or the user's own, with what a comparison needs added."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass, replace

from ..errors import PathLike, located
from ..messages import Message
from ..ranging import OLDEST_BASE_S
from .config_file import is_unset, read_settings
from .defaults import CLASSIC, ESTIMATED, default_settings, needs_glonass
from .sky import CommonView
from .vocabulary import CLASSIC_STAND_INS, TIDE_BITS

SYSTEM_BITS = {"G": 1, "S": 2, "R": 4, "E": 8, "J": 16, "C": 32, "I": 64}
DEFAULT_SYSTEMS = "GREJC"
MODES = ("kinematic", "static")
DIRECTIONS = ("forward", "backward", "combined")
# Without these the solution could not be read, or the resets not counted.
NEEDED = {"out-outhead": "on", "out-solstatic": "all", "out-outstat": "residual"}
MOST_BANDS = 4  # of RTKLIB-EX; no more are of use in 2.4.3


@dataclass(frozen=True)
class Config:
    """Choices go by their names, never by their numbers."""

    settings: Mapping[str, str]
    path: PathLike | None = None  # of the user's file; None for the defaults
    warnings: tuple[str, ...] = ()

    def with_settings(self, settings: Mapping[str, str]) -> Config:
        return replace(self, settings={**self.settings, **settings})

    def for_build(self, build: str) -> Config:
        """With values that this build reads as they were meant, or else its nearest ones and a warning."""
        changes, warnings = {}, list(self.warnings)
        for key, value in self.settings.items():
            if build == CLASSIC and (key, value) in CLASSIC_STAND_INS:
                changes[key] = CLASSIC_STAND_INS[key, value]
                cause = Message(
                    "only RTKLIB-EX has {key}={value}, so this RTKLIB runs with {other}",
                    key=key,
                    value=value,
                    other=changes[key],
                )
                warnings.append(located(cause, self.path))
            elif key == "pos1-tidecorr" and build != CLASSIC:
                changes[key] = TIDE_BITS.get(value, value)
            elif key == "pos1-tidecorr" and value.isdigit():
                changes[key] = "otl" if int(value) & 2 else "on"
            elif key == "pos1-frequency":
                changes[key] = str(min(int(value), MOST_BANDS))
            elif value == "raw" and key.endswith("postype"):
                changes[key] = "rtcm"  # neither has a position in a RINEX file, and RTKLIB-EX knows only this one
        return replace(self.with_settings(changes), warnings=tuple(warnings))

    def text(self) -> bytes:
        lines = ["# Settings for rnx2rtkp, written by SlipScan"]
        lines += [f"{name:18} ={value}" for name, value in self.settings.items()]
        return os.fsencode("\n".join(lines) + "\n")

    def number(self, name: str, default: float) -> float:
        return float(self.settings.get(name, default))

    @property
    def systems(self) -> str:
        """RTKLIB's own default is GPS alone in 2.4.3, and more in RTKLIB-EX."""
        bits = int(self.number("pos1-navsys", 1))
        return "".join(system for system, bit in SYSTEM_BITS.items() if bits & bit)

    @property
    def uses_base(self) -> bool:
        return not self.settings["pos1-posmode"].startswith(("single", "ppp"))

    @property
    def has_fixed_base(self) -> bool:
        return self.uses_base and self.settings["pos1-posmode"] != "movingbase"

    @property
    def is_static(self) -> bool:
        return self.settings["pos1-posmode"] in ("static", "ppp-static")

    @property
    def direction(self) -> str:
        return self.settings.get("pos1-soltype", "forward").partition("-")[0]

    @property
    def max_age_s(self) -> float:
        return self.number("pos2-maxage", OLDEST_BASE_S)

    @property
    def places_base(self) -> bool:
        """Whether it says where the base is, by some other means than the base's header."""
        kind = self.settings.get("ant2-postype", "llh")
        if not self.has_fixed_base:
            return True
        if kind in ("llh", "xyz"):
            return not is_unset(kind, [self.number(f"ant2-pos{axis}", 0.0) for axis in (1, 2, 3)])
        return kind in ("single", "posfile")

    @property
    def is_ppp(self) -> bool:
        return self.settings["pos1-posmode"].startswith("ppp")

    @property
    def fixes_ambiguities(self) -> bool:
        """PPP does not in RTKLIB, whatever pos2-armode says."""
        is_relative = self.uses_base and self.settings["pos1-posmode"] != "dgps"
        return is_relative and self.settings.get("pos2-armode") != "off"

    @property
    def has_precise_orbits(self) -> bool:
        return self.settings.get("pos1-sateph") == "precise"

    @property
    def estimates_ionosphere(self) -> bool:
        return self.settings.get("pos1-ionoopt") == ESTIMATED

    @property
    def is_backward_ppp(self) -> bool:
        return self.is_ppp and self.direction != "forward"

    @property
    def pairings(self) -> tuple[bool, ...]:
        """For each pass: whether a rover epoch between two base epochs takes the earlier one."""
        if self.direction == "combined":
            return True, False
        interpolates = self.settings.get("misc-timeinterp") == "on"
        return ((self.direction == "forward") != interpolates,)


def default_config(systems: str = "", build: str = CLASSIC, sky: CommonView | None = None) -> Config:
    view = sky or CommonView()
    # With SBAS switched on, 2.4.3 can fail to fix at all.
    unused = {"S"} if systems or needs_glonass(view) else {"S", "R"}
    bits = sum(SYSTEM_BITS[system] for system in set(systems or DEFAULT_SYSTEMS) - unused)
    return Config({**default_settings(build, view), "pos1-navsys": str(bits), **NEEDED})


def read_config(path: PathLike) -> Config:
    """The user's settings. Files that they name get whole paths, since RTKLIB runs in another folder."""
    settings, warnings = read_settings(path)
    # Left out, the mode would be single-point in 2.4.3.
    return Config({"pos1-posmode": "kinematic", **settings, **NEEDED}, path, tuple(warnings))
