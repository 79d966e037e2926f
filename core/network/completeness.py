"""How much of each day a station has, of the time that it should have.

Nobody tells SlipScan that time, so the files do: a station should have every day of its campaign, at the hours at
which it, or most of the network, logs.
"""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median_high, median_low

import numpy as np

from .spans import DAY_MS, length_within

# After so many days without any file, the next file starts another campaign.
LONGEST_NETWORK_PAUSE_DAYS = 31
# A station that is back within this time has lacked the days between, whatever the others did.
LONGEST_OUTAGE_DAYS = 366
# A daily file may reach over midnight by an epoch or so, which does not make that a day of the station's.
SPILL_MS = 300_000

Hours = tuple[int, int]  # from and to, in milliseconds since midnight


@dataclass(frozen=True)
class Presence:
    logged_ms: int
    expected_ms: int

    @property
    def share(self) -> float | None:
        return self.logged_ms / self.expected_ms if self.expected_ms else None

    def __add__(self, other: Presence) -> Presence:
        return Presence(self.logged_ms + other.logged_ms, self.expected_ms + other.expected_ms)


def presence_by_day(logged: Sequence[np.ndarray], planned: Sequence[np.ndarray]) -> list[dict[dt.date, Presence]]:
    """For each station, from the spans that it has and those that its files were meant to hold."""
    stations = [_hours_by_day(spans) for spans in planned]
    expected: list[dict[int, Hours]] = [{} for _ in stations]
    for campaign in _campaigns(sorted(set().union(*stations))):
        members = {at: [hours[day] for day in campaign if day in hours] for at, hours in enumerate(stations)}
        own = {at: _hull(days) for at, days in members.items() if days}
        usual = median_low(start for start, _ in own.values()), median_high(end for _, end in own.values())
        first, last = campaign[0], campaign[-1]
        # The campaign may start late on its first day, and its last day may be still running.
        opening, closing = (_hull([hours[day] for hours in stations if day in hours]) for day in (first, last))
        for at, hours in own.items():
            start, end = _hull([hours, usual]) if hours[0] < usual[1] and usual[0] < hours[1] else hours
            for day in range(first, last + 1):
                expected[at][day] = (
                    max(start, opening[0] * (day == first)),
                    min(end, closing[1] if day == last else end),
                )
    for hours_by_day, days in zip(stations, expected):
        dates = sorted(days)
        for before, after in zip(dates, dates[1:]):
            if 1 < after - before <= LONGEST_OUTAGE_DAYS:
                days.update(dict.fromkeys(range(before + 1, after), _hull(list(hours_by_day.values()))))
    return [
        {
            dt.date(1970, 1, 1) + dt.timedelta(day): Presence(
                length_within(spans, day * DAY_MS + start, day * DAY_MS + end), end - start
            )
            for day, (start, end) in sorted(days.items())
            if end > start
        }
        for spans, days in zip(logged, expected)
    ]


def _hours_by_day(planned_ms: np.ndarray) -> dict[int, Hours]:
    """By the days since 1970: the hours from the first to the last time that a file is meant to hold."""
    hours: dict[int, Hours] = {}
    for start_ms, end_ms in planned_ms.tolist():
        for day in range(start_ms // DAY_MS, (end_ms - 1) // DAY_MS + 1):
            start, end = max(start_ms - day * DAY_MS, 0), min(end_ms - day * DAY_MS, DAY_MS)
            if end - start > SPILL_MS or 10 * (end - start) > end_ms - start_ms:
                hours[day] = _hull([(start, end), hours.get(day, (start, end))])
    return hours


def _campaigns(days: list[int]) -> list[list[int]]:
    pauses = np.flatnonzero(np.diff(days) > LONGEST_NETWORK_PAUSE_DAYS) + 1
    return [campaign.tolist() for campaign in np.split(np.array(days), pauses) if len(campaign)]


def _hull(spans: Sequence[Hours]) -> Hours:
    return min(start for start, _ in spans), max(end for _, end in spans)
