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

from ..arguments import expect
from ..detection import Counts
from ..quality import Quality
from ..quality.judging import completeness_tone
from ..verdicts import GOOD
from .completeness import Presence, presence_by_day
from .overlap import ANY_SYSTEM, Ledger, tally_of
from .result import FileResult
from .spans import NO_SPANS, union
from .trend import Day, departures

# About a kilometre. Receivers left at their factory's marker name share it, and must not be summed.
SAME_PLACE_DEG = 0.01
# Two files of one time are copies only if their headers agree about as well as two code positions do.
SAME_ANTENNA_DEG = 0.001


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
    completeness: float | None = None  # the share of the expected time that has epochs
    missing_days: tuple[dt.date, ...] = ()  # expected, and without any data
    repeated_files: int = 0  # left out, as other files hold all their time

    @property
    def is_complete(self) -> bool:
        return completeness_tone(self.completeness) == GOOD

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
    days: tuple[StationDay, ...]  # those with files, in order
    calendar: tuple[StationDay, ...] = ()  # the same, and the days that it should have had files for


@dataclass
class _Station:
    position_deg: tuple[float, float] | None
    days: dict[dt.date, StationSummary] = field(default_factory=dict)
    planned_ms: dict[dt.date, np.ndarray] = field(default_factory=dict)  # by the files of each day
    ledgers: list[Ledger] = field(default_factory=list)  # two receivers side by side may bear one marker name
    repeated_files: int = 0

    def add(self, result: FileResult) -> FileResult:
        self.position_deg = result.position_deg or self.position_deg
        day = _middle_day(result)
        if result.start:
            tally = tally_of(result)
            added = self._ledger(result).enter(result, tally)
            if added is None:
                self.repeated_files += 1
                return self._ledger(result).left_out(result, tally)
            result = added
            self.planned_ms[day] = union(self.planned_ms.get(day, NO_SPANS), tally.planned_ms)
        summary = StationSummary.of(result)
        self.days[day] = self.days[day] + summary if day in self.days else summary
        return result

    def _ledger(self, result: FileResult) -> Ledger:
        receiver = " ".join(result.receiver.casefold().split())
        for ledger in self.ledgers:
            is_same_kind = receiver == ledger.receiver or not (receiver and ledger.receiver)
            if is_same_kind and _same_place(ledger.position_deg, result.position_deg, SAME_ANTENNA_DEG):
                return ledger
        self.ledgers.append(Ledger(receiver, result.position_deg))
        return self.ledgers[-1]

    @property
    def logged_ms(self) -> np.ndarray:
        return union(*(ledger.logged_ms[ANY_SYSTEM] for ledger in self.ledgers))

    def history(self, presence: dict[dt.date, Presence]) -> History:
        dates = sorted(self.days)
        summaries = [_with_time_between_files(self.days[date], self.planned_ms.get(date, NO_SPANS)) for date in dates]
        marks = departures([Day(summary.quality, summary.interval_s) for summary in summaries])
        total = replace(
            reduce(add, summaries),
            days=len(dates),
            departing_days=sum(map(bool, marks)),
            completeness=sum(presence.values(), Presence(0, 0)).share,
            missing_days=tuple(date for date, had in presence.items() if not had.logged_ms and date not in self.days),
            repeated_files=self.repeated_files,
        )
        empty = StationSummary(total.station, "", total.position_deg, 0.0, "", "", 0, frozenset(), Counts(), 0, days=0)
        found = {**dict.fromkeys(presence, (empty, ())), **dict(zip(dates, zip(summaries, marks)))}
        calendar = tuple(
            StationDay(date, replace(summary, completeness=presence.get(date, Presence(0, 0)).share), departing)
            for date, (summary, departing) in sorted(found.items())
        )
        return History(total, tuple(day for day in calendar if day.summary.files), calendar)


@dataclass
class Ranking:
    """Takes the results as they come, and keeps none of their tables."""

    errors: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    scanned: int = 0
    resumed: int = 0  # of those scanned
    _stations: dict[str, list[_Station]] = field(default_factory=dict)
    _histories: list[History] | None = None

    def add(self, result: FileResult) -> FileResult:
        """Gives back what was counted: the result less the time that earlier files hold, with a warning if so."""
        expect(FileResult, result=result)
        if result.error:
            self.errors.append(result.error)
        else:
            self.scanned += 1
            self.resumed += result.resumed
            self._histories = None
            result = self._station(result).add(result)
        self.warnings += result.warnings
        return result

    def _station(self, result: FileResult) -> _Station:
        namesakes = self._stations.setdefault(result.station.casefold(), [])
        for station in namesakes:
            if _same_place(station.position_deg, result.position_deg, SAME_PLACE_DEG):
                return station
        namesakes.append(_Station(None))
        return namesakes[-1]

    @property
    def histories(self) -> list[History]:
        """The worst first: the incomplete stations by what they lack, then the others by their main bands' slips."""
        if self._histories is None:
            stations = list(chain.from_iterable(self._stations.values()))
            planned = [union(*station.planned_ms.values()) for station in stations]
            presences = presence_by_day([station.logged_ms for station in stations], planned)
            self._histories = sorted(map(_Station.history, stations, presences), key=_rank)
        return self._histories

    @property
    def stations(self) -> list[StationSummary]:
        return [history.summary for history in self.histories]

    @property
    def days(self) -> list[StationDay]:
        """The days that have files, by the station's rank and then by day."""
        return [day for history in self.histories for day in history.days]

    @property
    def calendar(self) -> list[StationDay]:
        """As `days`, with the days that a station lacks."""
        return [day for history in self.histories for day in history.calendar]

    @property
    def counts(self) -> Counts:
        return sum((summary.counts for summary in self.stations), Counts())


def _rank(history: History) -> tuple[object, ...]:
    summary = history.summary
    rates = summary.quality.main_rate, summary.counts.slip_rate
    slips = (math.inf if rate is None else -rate for rate in rates)
    share = 1.0 if summary.completeness is None else round(summary.completeness, 3)
    return 1.0 if summary.is_complete else share, *slips, share, summary.station


def _middle_day(result: FileResult) -> dt.date:
    if not result.start:
        return dt.date.min
    start, end = np.datetime64(result.start, "ms"), np.datetime64(result.end, "ms")
    return dt.date.fromisoformat(str(start + (end - start) // 2)[:10])


def _with_time_between_files(day: StationSummary, planned_ms: np.ndarray) -> StationSummary:
    """An hourly file that never came is lost epochs too."""
    if len(planned_ms) < 2 or not np.diff(planned_ms).any():
        return day
    stretch = float(np.ptp(planned_ms) / np.diff(planned_ms).sum())
    expected = round(stretch * day.quality.expected_epochs)
    signals = tuple(replace(signal, expected=round(signal.expected * stretch)) for signal in day.quality.signals)
    return replace(day, quality=replace(day.quality, expected_epochs=expected, signals=signals))


def _same_place(first: tuple[float, float] | None, second: tuple[float, float] | None, within_deg: float) -> bool:
    if first is None or second is None:
        return True
    east_deg = math.remainder(first[0] - second[0], 360) * math.cos(math.radians(first[1]))
    return math.hypot(east_deg, first[1] - second[1]) < within_deg
