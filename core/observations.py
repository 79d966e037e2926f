"""What a reader hands to the detectors."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from .constants import SPEED_OF_LIGHT_M_S
from .errors import SlipScanError
from .messages import Message

GPS_EPOCH = np.datetime64("1980-01-06T00:00:00", "ns")


@dataclass(frozen=True, eq=False)
class Track:
    """One satellite's records. Every array has one entry per record, in time order.

    Observables keep the file's own names (`L1C`, or `L1` in RINEX 2) and RINEX's units: cycles for
    phase, metres for code, hertz for Doppler. Scale factors are applied, a missing value is NaN,
    and an observable that the satellite never has is left out.
    """

    satellite: str  # "G01"
    epochs: np.ndarray  # int, strictly increasing indices into Observations.times
    values: Mapping[str, np.ndarray]  # float64, by observable
    lli: Mapping[str, np.ndarray]  # uint8, by phase observable; 0 where blank
    frequency_hz: Mapping[str, float]  # by phase observable, where the carrier is known

    @property
    def system(self) -> str:
        return self.satellite[0]

    @cached_property
    def signals(self) -> tuple[str, ...]:
        """The phases that can be tested, highest frequency first, whatever their order in the file."""
        known = (signal for signal in self.frequency_hz if signal in self.values)
        return tuple(sorted(known, key=lambda signal: (-self.frequency_hz[signal], signal)))

    def wavelength_m(self, signal: str) -> float:
        return SPEED_OF_LIGHT_M_S / self.frequency_hz[signal]

    def code_m(self, signal: str) -> np.ndarray | None:
        """The pseudorange that goes with a phase: its own, or else the fullest on the same band."""
        own = "C" + signal[1:]
        if len(signal) == 3 and own in self.values:
            return self.values[own]
        same_band = sorted(name for name in self.values if name[0] in "CP" and name[1:2] == signal[1])
        return max((self.values[name] for name in same_band), key=lambda code: np.isfinite(code).sum(), default=None)

    def doppler_hz(self, signal: str) -> np.ndarray | None:
        return self.values.get("D" + signal[1:])


@dataclass(frozen=True)
class SiteRecord:
    """What a header or an event says of the marker and the antenna. What it does not state is as in the one before."""

    epoch: int = 0  # index of the first epoch at which it holds; several records may share one
    flag: int = 0  # 0 for a header, or the event's: 2 (the antenna starts moving), 3 (a new site), 4 (header records)
    marker_name: str = ""
    position_m: tuple[float, float, float] | None = None  # of the marker, ECEF
    antenna_type: str = ""  # with its radome, as ANTEX files name it
    antenna_offset_enu_m: tuple[float, float, float] = (0.0, 0.0, 0.0)  # from the marker to the antenna
    line: int | None = None  # in `path`
    stated: frozenset[str] = frozenset()  # those of the four fields above that this record itself gives
    position_may_be_antennas: bool = False  # convbin writes an RTCM log's antenna position as if it were the marker's
    path: Path | None = None  # the user's file that has the record


@dataclass(frozen=True, eq=False)
class Observations:
    """One observation file, or several of one receiver that were joined."""

    station: str  # the marker name, or else taken from the file name
    times: np.ndarray  # datetime64[ns], strictly increasing, in `time_system`
    tracks: Mapping[str, Track]  # by satellite, sorted
    time_system: str = "GPS"
    gps_minus_file_s: float = 0.0  # added to `times`, gives GPS time
    position_m: tuple[float, float, float] | None = None  # approximate, ECEF; None when absent or zero
    version: float = 3.04
    receiver: str = ""
    path: Path | None = None
    power_failures: tuple[int, ...] = ()  # epochs with event flag 1
    warnings: tuple[str, ...] = ()
    layout: Any = field(default=None, repr=False)  # where the writer finds each record; None if not from RINEX
    sites: tuple[SiteRecord, ...] = ()  # in time order: the header, then each change
    joined_from: tuple[Path, ...] = ()  # the files in time order, if there were several; `path` is the first

    @property
    def paths(self) -> tuple[Path, ...]:
        """The user's files, which no output may replace."""
        return self.joined_from or ((self.path,) if self.path else ())

    @cached_property
    def seconds(self) -> np.ndarray:
        """Seconds since the first epoch."""
        return (self.times - self.times[0]) / np.timedelta64(1, "s")

    @cached_property
    def gps_seconds(self) -> np.ndarray:
        """GPS time of each epoch, in seconds since 6 January 1980."""
        return (self.times[0] - GPS_EPOCH) / np.timedelta64(1, "s") + self.gps_minus_file_s + self.seconds

    @cached_property
    def interval_s(self) -> float:
        """The usual spacing of the epochs, from the data; 0 for a single epoch."""
        return float(np.median(np.diff(self.seconds))) if len(self.times) > 1 else 0.0

    @cached_property
    def follows_on(self) -> np.ndarray:
        """Per epoch: no epoch is missing before it, by the rate that holds around it."""
        spacing = np.diff(self.seconds)
        if not len(spacing):
            return np.zeros(1, bool)
        # A long step is a change of rate, not a hole, if most steps on one side of it are as long.
        sides = np.lib.stride_tricks.sliding_window_view(np.pad(spacing, 5, constant_values=self.interval_s), 5)
        usual = np.median(sides, axis=1)
        return np.concatenate([[False], spacing < 1.5 * np.maximum(usual[:-6], usual[6:])])


def check_observations(given: object, or_none: bool = False) -> None:
    """For functions that scripts call."""
    if not isinstance(given, Observations) and not (or_none and given is None):
        cause = Message("expected observations as `read_obs` returns them, not {kind}", kind=type(given).__name__)
        raise SlipScanError(cause)
