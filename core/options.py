"""What a user can ask of a detector."""

from __future__ import annotations

import math
import os
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from .constants import SYSTEM_NAMES
from .errors import SlipScanError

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
    clear_flags: bool = False  # with `repair`: drop the receiver's flags where the phase is proven whole
    prune: bool = False  # implies `repair` and `clear_flags`; also remove what only hurts a solver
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
            texts = getattr(self, name) or ()
            object.__setattr__(self, name, (texts,) if isinstance(texts, str) else tuple(texts))
        object.__setattr__(self, "convbin", os.fspath(self.convbin or ""))
        if self.prune:
            object.__setattr__(self, "repair", True)
            object.__setattr__(self, "clear_flags", True)
        if self.exclude:
            from .exclusions import parse_exclusions

            parse_exclusions(self.exclude)
        if self.method not in METHODS:
            raise SlipScanError(f"unknown method {self.method!r}: use one of {', '.join(METHODS)}")
        unknown = sorted(set(self.systems) - set(SYSTEM_NAMES))
        if unknown:
            raise SlipScanError(f"unknown system {unknown[0]!r}: use letters from {''.join(SYSTEM_NAMES)}")
        for name in ("threshold", "second_threshold", "sensitivity"):
            value = getattr(self, name)
            if value is not None and not (math.isfinite(value) and value > 0):
                raise SlipScanError(f"the {name.replace('_', ' ')} must be a number above zero")
        if self.method == COMBINED and (self.fixed or self.pairs or self.threshold or self.second_threshold):
            raise SlipScanError("fixed thresholds and signal pairs need the method ionosphere or phase-code")
        if self.method != COMBINED and self.repair:
            raise SlipScanError(f"only the combined method can {'prune' if self.prune else 'repair'}")
        if self.clear_flags and not self.repair:
            raise SlipScanError("clearing the receiver's flags needs repair to be on")
