"""The epochs and phases that a file should hold, to count the ones that it lacks."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np

from ..observations import Observations
from .sky import View

# The logging interval is the shortest step that is common: a logger may lose most epochs, and mistime a few.
COMMON_STEP_QUANTILE = 0.1
# So many equal steps in a row, this many times longer or shorter than that interval, are a change of rate.
STEADY_STEPS = 10
OTHER_RATE_FACTOR = 3.5
# Without an orbit, a satellite that is away for longer is taken to have set.
LONGEST_OUTAGE_S = 1800.0
ROUNDING_SLOTS = 1e-6

LONG_NAME = re.compile(
    r"_[RSU]_(?P<year>(19|20)\d\d)(?P<day>\d{3})(?P<hour>\d\d)(?P<minute>\d\d)_(?P<count>\d\d)(?P<unit>[MHD])_"
)
UNIT_S = {"M": 60, "H": 3600, "D": 86_400}


@dataclass(frozen=True, eq=False)
class Schedule:
    """A slot is a time at which the receiver should have logged. Slots are numbered from 0."""

    seconds: np.ndarray  # as `Observations.seconds`: the first slot, each epoch, and the last slot
    slots: np.ndarray  # the number of each, as a float

    @classmethod
    def of(cls, seconds: np.ndarray, span_s: tuple[float, float]) -> Schedule:
        """From the times of the epochs that are there, and the time from the first slot to the last."""
        steps_s = np.diff(seconds)
        if not len(steps_s):
            return cls(np.repeat(seconds, 3), np.zeros(3))
        intervals_s = _intervals_s(steps_s)
        before, after = (seconds[0] - span_s[0]) // intervals_s[0], (span_s[1] - seconds[-1]) // intervals_s[-1]
        slots = np.cumsum([0, before, *np.round(steps_s / intervals_s), after])
        first_s, last_s = seconds[0] - before * intervals_s[0], seconds[-1] + after * intervals_s[-1]
        return cls(np.concatenate([[first_s], seconds, [last_s]]), slots)

    @property
    def expected(self) -> int:
        return int(self.slots[-1]) + 1

    @property
    def present(self) -> int:
        return len(np.unique(self.slots[1:-1]))

    @property
    def watched_share(self) -> float:
        """Of the slots: not before the first epoch, after the last, or in a hole in which a satellite may set."""
        steps = np.diff(self.slots)
        holes = steps[1:-1][np.diff(self.seconds[1:-1]) > LONGEST_OUTAGE_S]
        return float(1 - (steps[0] + steps[-1] + np.sum(np.maximum(holes - 1, 0))) / self.expected)

    def logged_and_planned_s(self) -> tuple[np.ndarray, np.ndarray]:
        """The spans of time, (n, 2), that the epochs fill, and the one that the slots do. Each lasts its interval."""
        seconds, steps = self.seconds[1:-1], np.diff(self.slots[1:-1])
        intervals_s = np.diff(seconds) / np.maximum(steps, 1)
        ends_s = seconds + np.append(intervals_s, intervals_s[-1] if len(steps) else 1.0)
        logged_s = np.column_stack([seconds[np.append(True, steps > 1)], ends_s[np.append(steps > 1, True)]])
        return logged_s, np.array([[self.seconds[0], self.seconds[-1] + ends_s[-1] - seconds[-1]]])

    def count_within(self, spans_s: np.ndarray) -> int:
        """The slots in these spans of time, (n, 2), ends included."""
        spans_s = spans_s[(spans_s[:, 1] >= self.seconds[0]) & (spans_s[:, 0] <= self.seconds[-1])]
        first, last = np.interp(spans_s, self.seconds, self.slots).T
        return int(np.sum(np.floor(last + ROUNDING_SLOTS) - np.ceil(first - ROUNDING_SLOTS) + 1))


def _intervals_s(steps_s: np.ndarray) -> np.ndarray:
    """The logging interval that holds at each step."""
    shortest_s = np.sort(steps_s)[int(COMMON_STEP_QUANTILE * len(steps_s))]
    usual_s = np.median(steps_s[(steps_s >= shortest_s) & (steps_s < 1.5 * shortest_s)])
    starts = np.flatnonzero(np.append(True, abs(np.diff(steps_s)) > 0.1 * steps_s[1:]))
    steady = starts[np.diff(starts, append=len(steps_s)) >= STEADY_STEPS]
    other_rate = abs(np.log(steps_s[steady] / usual_s)) > np.log(OTHER_RATE_FACTOR)
    intervals_s = np.append(usual_s, np.where(other_rate, steps_s[steady], usual_s))
    return intervals_s[np.searchsorted(steady, np.arange(len(steps_s)), "right")]


def planned_span_s(observations: Observations) -> tuple[float, float]:
    """The period that a RINEX long name states, if the epochs lie in it; else from the first epoch to the last.

    The header's last time is of no use: a logger that stopped writes when it stopped, and a cut keeps the old one.
    """
    last_s = float(observations.seconds[-1])
    named = observations.path and LONG_NAME.search(observations.path.name)
    if named:
        minutes = ((int(named["day"]) - 1) * 24 + int(named["hour"])) * 60 + int(named["minute"])
        start = np.datetime64(f"{named['year']}-01-01") + np.timedelta64(minutes, "m")
        start_s = float((start - observations.times[0]) / np.timedelta64(1, "s"))
        end_s = start_s + int(named["count"]) * UNIT_S[named["unit"]]
        slack_s = observations.interval_s / 2  # time tags may lie beside the whole second
        if start_s - slack_s <= 0 and last_s <= end_s + slack_s:
            return min(start_s - slack_s / 2, 0.0), max(end_s - slack_s, last_s)
    return 0.0, last_s


def expected_records(schedule: Schedule, view: View, record_s: np.ndarray, mask_deg: float) -> int:
    """The slots at which one satellite was above the mask. Without its orbit, those in its passes as tracked.

    The time in which the receiver logged nothing is then taken to have had as many passes as the rest.
    """
    unplaced = np.flatnonzero(np.isnan(view.elevation_deg))
    seconds = record_s[unplaced]
    parts = np.flatnonzero((np.diff(seconds) > LONGEST_OUTAGE_S) | (np.diff(unplaced) > 1))
    tracked_s = seconds[np.column_stack([[0, *(parts + 1)], [*parts, -1]])] if len(seconds) else np.empty((0, 2))
    tracked = schedule.count_within(tracked_s)
    if len(unplaced) == len(record_s):
        tracked = round(tracked / schedule.watched_share)
    return schedule.count_within(view.passes_s(mask_deg)) + tracked
