"""What to simulate."""

from __future__ import annotations

import math
import zlib
from dataclasses import dataclass

import numpy as np

from ..constants import SYSTEM_NAMES
from ..errors import SlipScanError
from ..messages import Message
from ..timescales import DAY_S, to_seconds
from .antenna_moves import AntennaMove

# In the order in which they are added; the first two are those that RTKLIB uses.
SIGNALS = {
    "G": ("1C", "2W", "5Q"),
    "R": ("1C", "2C", "3Q"),
    "E": ("1C", "7Q", "5Q", "6C", "8Q"),
    "C": ("2I", "7I", "6I", "5P", "1P"),
    "J": ("1C", "2L", "5Q", "6L"),
    "I": ("5A", "9A"),
    "S": ("1C", "5I"),
}
RINEX_2_SYSTEMS = "GRES"
# Seconds from one trouble of each kind to the next, on a rover that often passes near trees.
SECONDS_PER_TROUBLE = {"lost_epochs": 60, "outages": 6, "half_cycles": 12, "diffractions": 10}
# A longer simulation has no more troubles than one of this length: planning them takes time by the square.
MOST_TROUBLED_S = 3600
PHOTO_INTERVAL_S = 5


@dataclass(frozen=True)
class Scenario:
    seed: int = 1
    version: int = 3  # of RINEX: 2 or 3
    start: str = "2024-03-12T06:00:00"  # GPS time
    duration_s: float = 600.0
    interval_s: float = 1.0
    base_interval_s: float | None = None  # else the rover's
    systems: str = ""  # letters; empty for "GEC", or "G" in RINEX 2
    bands: int = 2  # 1 to 5; a system with fewer gives all that it has
    moving: bool = True  # a survey flight; else the rover stands on a pole
    slips: int = 12  # events, all in the rover
    base_slips: int = 0
    lost_epochs: int = 0  # that the rover's logger dropped, with no loss of lock
    base_lost_epochs: int = 0
    outages: int = 0  # this and the next two are troubles of one satellite at the rover: see `Trouble`
    half_cycles: int = 0
    diffractions: int = 0
    marks: int = 0  # of a camera: flag 5 records in the rover, and a DJI .MRK file
    baseline_m: float | None = None  # else about a kilometre
    rover_moves: tuple[AntennaMove, ...] = ()
    base_moves: tuple[AntennaMove, ...] = ()

    def __post_init__(self) -> None:
        allowed = RINEX_2_SYSTEMS if self.version == 2 else "".join(SYSTEM_NAMES)
        intervals = (self.interval_s, self.interval_s if self.base_interval_s is None else self.base_interval_s)
        counts = (self.base_slips, self.lost_epochs, self.base_lost_epochs, self.marks)
        counts_of_troubles = (self.outages, self.half_cycles, self.diffractions)
        for holds, rule in (
            (self.version in (2, 3), Message("the RINEX version must be 2 or 3")),
            (set(self.systems) <= set(allowed), Message("the systems must be letters from {letters}", letters=allowed)),
            (self.start_gps_s > DAY_S, Message("the start must be a time after 1980, such as 2024-03-12T06:00:00")),
            (1 <= self.bands <= 5, Message("the number of bands must be 1 to 5")),
            (self.seed >= 0 and self.slips >= 0, Message("the seed and the number of slips must not be negative")),
            (min(*counts, *counts_of_troubles) >= 0, Message("the numbers of troubles and marks must not be negative")),
            (self.baseline_m is None or 0 <= self.baseline_m <= 100e3, Message("the baseline must be 0 to 100 km")),
            (
                all(0.01 <= interval_s <= 3600 for interval_s in intervals),
                Message("an interval must be 0.01 s to an hour"),
            ),
            (self.interval_s <= self.duration_s <= 7 * 86_400, Message("the duration must be one interval to a week")),
        ):
            if not holds:
                raise SlipScanError(Message("cannot simulate: {rule}", rule=rule))

    @property
    def letters(self) -> str:
        wanted = self.systems or ("G" if self.version == 2 else "GEC")
        return "".join(system for system in SYSTEM_NAMES if system in wanted)

    @property
    def start_gps_s(self) -> float:
        try:
            return float(to_seconds(np.datetime64(self.start, "s")))
        except ValueError:
            return math.nan

    def signals(self, system: str) -> tuple[str, ...]:
        """Band and tracking code of each, such as "1C"."""
        signals = tuple(signal for signal in SIGNALS[system] if self.version > 2 or signal[0] != "3")
        return signals[: self.bands]

    def phase_name(self, signal: str) -> str:
        return "L" + (signal[0] if self.version == 2 else signal)

    def seconds(self, interval_s: float) -> np.ndarray:
        """The epochs of a receiver, from the start."""
        return np.arange(math.ceil(self.duration_s / interval_s - 1e-9)) * interval_s

    def generator(self, *purpose: object) -> np.random.Generator:
        """A generator of its own for each purpose, so that changing one setting leaves the rest as it was."""
        return np.random.default_rng([self.seed, *(zlib.crc32(str(part).encode()) for part in purpose)])


def field_troubles(duration_s: float, interval_s: float) -> dict[str, int]:
    """Settings that give a rover the troubles of field data."""
    troubled_s = min(duration_s / max(interval_s, 1.0), MOST_TROUBLED_S)
    return {name: int(troubled_s // apart_s) for name, apart_s in SECONDS_PER_TROUBLE.items()}


def photo_count(duration_s: float) -> int:
    """The marks of a survey flight."""
    return int(duration_s // PHOTO_INTERVAL_S)
