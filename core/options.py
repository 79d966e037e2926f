"""What a user can ask of a detector."""

from __future__ import annotations

import datetime as dt
import math
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from numbers import Real
from typing import Any

from .constants import SYSTEM_NAMES
from .errors import SlipScanError
from .messages import Message, option

COMBINED = "combined"
IONOSPHERE = "ionosphere"
PHASE_CODE = "phase-code"
METHODS = (COMBINED, IONOSPHERE, PHASE_CODE)


@dataclass(frozen=True)
class Options:
    method: str = COMBINED
    systems: str = ""  # letters, such as "GC"; empty for all
    # The two published methods:
    fixed: bool = False  # the paper exactly
    pairs: tuple[str, ...] = ()  # such as "C:L2I/L7I"
    threshold: float | None = None  # cycles, in place of the paper's; the floor unless `fixed`
    second_threshold: float | None = None  # phase minus code on all but the first band; else `threshold`
    # The combined method:
    sensitivity: float = 1.0  # above 1 finds more, and raises more false flags
    repair: bool = False
    clear_flags: bool = False  # with `repair`: drop the receiver's flags where the phase is continuous
    prune: bool = False  # implies `repair` and `clear_flags`; also remove phases and codes that would spoil a solution
    # Any method:
    exclude: tuple[str, ...] = ()  # such as "G05", "E:L5" or "10:15-10:20": not tested, and blank in a cleaned file
    # Raw logs:
    convbin: str = ""  # where RTKLIB's converter is, if not in a usual place
    rtcm_date: str = ""  # YYYY-MM-DD; an RTCM log has no week

    @classmethod
    def picked_from(cls, arguments: Mapping[str, Any]) -> Options:
        """The options among the arguments of a function that spells them out in its signature."""
        return cls(**{field.name: arguments[field.name] for field in fields(cls) if field.name in arguments})

    def __post_init__(self) -> None:
        for name in ("pairs", "exclude"):
            object.__setattr__(self, name, _texts(name, getattr(self, name) or ()))
        for name in ("systems", "convbin", "rtcm_date"):
            given = getattr(self, name) or ""
            text = str(given) if isinstance(given, (os.PathLike, dt.date)) else "".join(_texts(name, given))
            object.__setattr__(self, name, text)
        for name in ("fixed", "repair", "clear_flags", "prune"):
            object.__setattr__(self, name, bool(getattr(self, name)))
        if self.prune:
            object.__setattr__(self, "repair", True)
            object.__setattr__(self, "clear_flags", True)
        if self.exclude:
            from .exclusions import parse_exclusions

            parse_exclusions(self.exclude)
        if cause := self._fault():
            raise SlipScanError(cause)

    def _fault(self) -> Message | None:
        if self.method not in METHODS:
            return Message(
                "unknown method {method!r}: use one of {known}", method=self.method, known=", ".join(METHODS)
            )
        if unknown := sorted(set(self.systems) - set(SYSTEM_NAMES)):
            letters = "".join(SYSTEM_NAMES)
            return Message("unknown system {system!r}: use letters from {letters}", system=unknown[0], letters=letters)
        for name in ("threshold", "second_threshold", "sensitivity"):
            value = getattr(self, name)
            if (value is not None or name == "sensitivity") and not (
                isinstance(value, Real) and math.isfinite(value) and float(value) > 0
            ):
                return Message("{option} must be a number above zero", option=option(name))
        if self.method == COMBINED and (self.fixed or self.pairs or self.threshold or self.second_threshold):
            return Message("fixed thresholds and signal pairs need the method ionosphere or phase-code")
        if self.method != COMBINED and self.repair:
            return Message(
                "only the combined method can prune" if self.prune else "only the combined method can repair"
            )
        if self.clear_flags and not self.repair:
            return Message("clearing the receiver's flags needs repair to be on")
        return None


def _texts(name: str, given: Any) -> tuple[str, ...]:
    texts = (given,) if isinstance(given, str) or not isinstance(given, Iterable) else tuple(given)
    if not all(isinstance(text, str) for text in texts):
        raise SlipScanError(Message("{option} must be text, not {given!r}", option=option(name), given=given))
    return texts
