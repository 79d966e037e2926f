"""The week of an RTCM 3 log, whose measurements carry only the time within it."""

from __future__ import annotations

import datetime as dt
import time
from dataclasses import dataclass
from statistics import median_low

import numpy as np

from ..errors import SlipScanError
from ..timescales import DAY_S, WEEK_S, to_seconds, to_times
from .log_formats import RTCM3, bits
from .names import date_in_name

GPS_EPHEMERIS = 1019
ROLLOVER_WEEKS = 1024  # an ephemeris counts weeks in ten bits
CLOCK_TIME_UNIT_S = 16
# A file is written after its log starts, but its clock may be in any time zone.
CLOCK_SLACK_S = DAY_S
_GLONASS = {1010, 1012, *range(1084, 1088)}  # timed by Moscow's day, not by the week


@dataclass(frozen=True)
class TimeHint:
    """A time within three days of a log's start."""

    gps_s: float
    origin: str  # ends the phrase "taken from ..."


def noon_gps_s(date: dt.date | str) -> float:
    try:
        day = np.datetime64(dt.date.fromisoformat(str(date).strip()[:10].replace("/", "-")))
    except ValueError:
        day = np.datetime64("NaT")
    if not np.datetime64("1980-01-06") <= day < np.datetime64("2100-01-01"):
        raise SlipScanError(f"the date of an RTCM log must be written like 2024-03-12, not {str(date)[:30]!r}")
    return float(to_seconds(day)) + DAY_S / 2


def log_start(head: bytes, name: str, modified_unix_s: float, date: str, hint: TimeHint | None) -> tuple[float, str]:
    """The log's start in GPS seconds, and what the user should be told of it.

    The user's `date` decides. Else it is the `hint` from other inputs, a date in the name, or the day on which the
    file was last changed, unless the ephemerides in the log contradict that.
    """
    frames = list(RTCM3.frames(head))
    timed = (frame for frame in frames if RTCM3.message(frame) in RTCM3.measurements)
    in_week_s = next((bits(frame, 24, 30) / 1e3 for frame in timed if RTCM3.message(frame) not in _GLONASS), None)
    named = date_in_name(name)
    if date:
        hint = TimeHint(noon_gps_s(date), "")
    elif hint is None and named and 1980 < named.year < 2100:
        hint = TimeHint(noon_gps_s(named), "the date in its name")
    origin = hint.origin if hint else "the date on which the file was last changed"
    if in_week_s is None:
        start_s = hint.gps_s if hint else _from_unix(modified_unix_s)
    else:
        latest_s = hint.gps_s + WEEK_S / 2 if hint else _from_unix(modified_unix_s) + CLOCK_SLACK_S
        start_s = latest_s - (latest_s - in_week_s) % WEEK_S
        by_orbits_s = _start_by_ephemerides(frames, start_s)
        if by_orbits_s != start_s:
            if date:
                return start_s, f"its ephemerides are of {_day(by_orbits_s)}, not of the date that was given"
            start_s, origin = by_orbits_s, "the ephemerides in it"
    if date:
        return start_s, ""
    return start_s, (
        f"RTCM has no week number: it was taken from {origin}, so the log starts on {_day(start_s)}. "
        "If that is wrong, set the date of the RTCM log"
    )


def _start_by_ephemerides(frames: list[bytes], start_s: float) -> float:
    """`start_s`, unless the log's first GPS ephemerides are of another week."""
    ephemerides = (frame for frame in frames if RTCM3.message(frame) == GPS_EPHEMERIS)
    # Across the week's end, some receivers give the week of sending and others that of the orbit: those are left out.
    weeks = [
        bits(frame, 18, 10)
        for frame in ephemerides
        if abs(bits(frame, 56, 16) * CLOCK_TIME_UNIT_S - start_s % WEEK_S) < WEEK_S / 2
    ]
    week = median_low(weeks) if weeks else None
    if week is None or week == start_s // WEEK_S % ROLLOVER_WEEKS:
        return start_s
    this_week = _from_unix(time.time() + CLOCK_SLACK_S) // WEEK_S
    return (this_week - (this_week - week) % ROLLOVER_WEEKS) * WEEK_S + start_s % WEEK_S


def _from_unix(unix_s: float) -> float:
    return max(unix_s + float(to_seconds(np.datetime64("1970-01-01"))), WEEK_S)


def _day(gps_s: float) -> str:
    return str(to_times(np.array(gps_s)))[:10]
