"""The stations of a run, summed over their files and days, and ranked."""

from __future__ import annotations

import datetime as dt
import math
from dataclasses import dataclass, field, replace
from functools import reduce
from itertools import chain
from operator import add
from pathlib import Path

import numpy as np

from ..detection import Counts
from ..quality import Quality
from .result import FileResult
from .trend import Day, departures

# About a kilometre. Receivers left at their factory's marker name share it, and must not be summed.
SAME_PLACE_DEG = 0.01


@dataclass(frozen=True)
class StationSummary:
    station: str
    receiver: str  # as in its latest file; so are the position and the interval
    position_deg: tuple[float, float] | None
    interval_s: float
    start: str
    end: str
    files: int
    satellites: frozenset[str]
    counts: Counts
    clock_jumps: int
    quality: Quality = field(default_factory=Quality)
    reports: tuple[Path, ...] = ()  # of its files
    days: int = 1
    departing_days: int = 0

    @classmethod
    def of(cls, result: FileResult) -> StationSummary:
        place = (result.station, result.receiver, result.position_deg, result.interval_s)
        found = (frozenset(result.satellites), result.counts, result.clock_jumps, result.quality or Quality())
        return cls(*place, result.start, result.end, 1, *found, (result.report,) if result.report else ())

    def __add__(self, other: StationSummary) -> StationSummary:
        earlier, later = sorted((self, other), key=lambda summary: summary.end)
        return StationSummary(
            later.station,
            later.receiver,
            later.position_deg or earlier.position_deg,
            later.interval_s,
            min(self.start, other.start),
            later.end,
            self.files + other.files,
            self.satellites | other.satellites,
            self.counts + other.counts,
            self.clock_jumps + other.clock_jumps,
            self.quality + other.quality,
            earlier.reports + later.reports,
        )


@dataclass(frozen=True)
class StationDay:
    day: dt.date  # of the middle of each of its files
    summary: StationSummary
    departures: tuple[str, ...]  # the figures of `Quality` that are clearly worse than in the station's past


@dataclass(frozen=True)
class History:
    summary: StationSummary
    days: tuple[StationDay, ...]  # in order


@dataclass
class _Station:
    position_deg: tuple[float, float] | None
    days: dict[dt.date, StationSummary] = field(default_factory=dict)

    def history(self) -> History:
        dates = sorted(self.days)
        summaries = [_with_time_between_files(self.days[date]) for date in dates]
        marks = departures([Day(summary.quality, summary.interval_s) for summary in summaries])
        total = replace(reduce(add, summaries), days=len(dates), departing_days=sum(map(bool, marks)))
        return History(total, tuple(map(StationDay, dates, summaries, marks)))


@dataclass
class Ranking:
    """Takes the results as they come, and keeps none of their tables."""

    errors: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    scanned: int = 0
    resumed: int = 0  # of those scanned
    _stations: dict[str, list[_Station]] = field(default_factory=dict)
    _histories: list[History] | None = None

    def add(self, result: FileResult) -> None:
        if result.error:
            self.errors.append(result.error)
            return
        self.warnings += result.warnings
        self.scanned += 1
        self.resumed += result.resumed
        self._histories = None
        namesakes = self._stations.setdefault(result.station.casefold(), [])
        station = next((known for known in namesakes if _same_place(known.position_deg, result.position_deg)), None)
        if station is None:
            station = _Station(None)
            namesakes.append(station)
        station.position_deg = result.position_deg or station.position_deg
        day, summary = _middle_day(result), StationSummary.of(result)
        station.days[day] = station.days[day] + summary if day in station.days else summary

    @property
    def histories(self) -> list[History]:
        """The highest slip rate on the main bands first. Stations where nothing could be tested come last."""
        if self._histories is None:
            stations = chain.from_iterable(self._stations.values())
            self._histories = sorted((station.history() for station in stations), key=_rank)
        return self._histories

    @property
    def stations(self) -> list[StationSummary]:
        return [history.summary for history in self.histories]

    @property
    def days(self) -> list[StationDay]:
        """By the station's rank, then by day."""
        return [day for history in self.histories for day in history.days]

    @property
    def counts(self) -> Counts:
        return sum((summary.counts for summary in self.stations), Counts())


def _rank(history: History) -> tuple[object, ...]:
    summary = history.summary
    rates = summary.quality.main_rate, summary.counts.slip_rate
    return *(math.inf if rate is None else -rate for rate in rates), summary.station


def _middle_day(result: FileResult) -> dt.date:
    if not result.start:
        return dt.date.min
    start, end = np.datetime64(result.start, "ms"), np.datetime64(result.end, "ms")
    return dt.date.fromisoformat(str(start + (end - start) // 2)[:10])


def _with_time_between_files(day: StationSummary) -> StationSummary:
    """An hourly file that never came is lost epochs too."""
    if day.files < 2 or not day.interval_s or not day.quality.epochs:
        return day
    span_s = (np.datetime64(day.end) - np.datetime64(day.start)) / np.timedelta64(1, "s")
    expected = max(day.quality.expected_epochs, round(span_s / day.interval_s) + 1)
    stretch = expected / day.quality.expected_epochs
    signals = tuple(replace(signal, expected=round(signal.expected * stretch)) for signal in day.quality.signals)
    return replace(day, quality=replace(day.quality, expected_epochs=expected, signals=signals))


def _same_place(first: tuple[float, float] | None, second: tuple[float, float] | None) -> bool:
    if first is None or second is None:
        return True
    east_deg = math.remainder(first[0] - second[0], 360) * math.cos(math.radians(first[1]))
    return math.hypot(east_deg, first[1] - second[1]) < SAME_PLACE_DEG
