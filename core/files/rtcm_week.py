"""The week of an RTCM 3 log, whose measurements carry only the time within it."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..errors import SlipScanError
from ..messages import Message
from ..timescales import DAY_S, ROLLOVER_S, WEEK_S, from_unix, now_gps_s, to_seconds, to_times
from .log_file import LogFile
from .log_formats import LOG_HEAD_BYTES, bits
from .names import date_in_name

_GPS_EPHEMERIS = rb"\xd3\x00\x3d\x3f[\xb0-\xbf]"  # message 1019
CLOCK_TIME_UNIT_S = 16
# An ephemeris is broadcast in the hours before its reference time. An older one is left from an earlier session.
CURRENT_S = 4 * 3600
# A file is written after its log starts, but its clock may be in any time zone.
CLOCK_SLACK_S = DAY_S
RTCM_3_BEGAN_S = float(to_seconds(np.datetime64("2004-01-01")))


@dataclass(frozen=True)
class TimeHint:
    """A time within three days of a log's start."""

    gps_s: float
    origin: str  # ends the phrase "taken from ..."
    is_certain: bool = False  # it overrules the log's ephemerides


@dataclass(frozen=True)
class LogDate:
    start_gps_s: float
    note: str  # what the user should be told of it, if anything
    rivals: tuple[TimeHint, ...] = ()  # the starts in other weeks that something speaks for, the likeliest first
    by_ephemerides: bool = False


def noon_gps_s(date: dt.date | str) -> float:
    try:
        day = np.datetime64(dt.date.fromisoformat(str(date).strip()[:10].replace("/", "-")))
    except ValueError:
        day = np.datetime64("NaT")
    if not np.datetime64("1980-01-06") <= day < np.datetime64("2100-01-01"):
        cause = Message("the date of an RTCM log must be written like 2024-03-12, not {text!r}", text=str(date)[:30])
        raise SlipScanError(cause)
    return float(to_seconds(day)) + DAY_S / 2


def log_date(log: LogFile, name: str, modified_unix_s: float, date: str, hint: TimeHint | None) -> LogDate:
    """The user's `date` decides. Else it is the log's current ephemerides, the `hint`, its name, or its file's date."""
    in_week_s = log.time_after(0, LOG_HEAD_BYTES)

    def start_s(near_s: float, latest_s: float = WEEK_S / 2) -> float:
        return near_s if in_week_s is None else near_s + latest_s - (near_s + latest_s - in_week_s) % WEEK_S

    by_orbits_s = None if in_week_s is None else _start_by_ephemerides(log, in_week_s)
    if date:
        given_s = start_s(noon_gps_s(date))
        if by_orbits_s is None or _same_week(by_orbits_s, given_s):
            return LogDate(given_s, "")
        note = Message("its ephemerides are of {day}, not of the date that was given", day=day_of(by_orbits_s))
        return LogDate(given_s, note)
    starts = []
    if hint:  # which may come from orbits that are dated a rollover early
        starts.append(TimeHint(start_s(hint.gps_s + ROLLOVER_S * (hint.gps_s < RTCM_3_BEGAN_S)), hint.origin))
    if (named := date_in_name(name)) and 1980 < named.year < 2100:
        starts.append(TimeHint(start_s(noon_gps_s(named)), Message("the date in its name")))
    changed_s = start_s(max(from_unix(modified_unix_s), WEEK_S), CLOCK_SLACK_S)
    starts.append(TimeHint(changed_s, Message("the date on which the file was last changed")))
    if by_orbits_s is not None and not (hint and hint.is_certain) and not _same_week(by_orbits_s, starts[0].gps_s):
        starts.insert(0, TimeHint(by_orbits_s, Message("the ephemerides in it")))
    note = Message(
        "RTCM has no week number: it was taken from {origin}, so the log starts on {day}. "
        "If that is wrong, set {@rtcm_date}",
        origin=starts[0].origin,
        day=day_of(starts[0].gps_s),
    )
    rivals = tuple(start for start in starts if not _same_week(start.gps_s, starts[0].gps_s))
    return LogDate(starts[0].gps_s, note, rivals if in_week_s is not None else (), starts[0].gps_s == by_orbits_s)


def blank_stale_ephemerides(log: LogFile, start_gps_s: float) -> None:
    """convbin moves an ephemeris by a week to bring it near the log, so last week's would pass for today's."""
    for offset, frame in log.find(_GPS_EPHEMERIS) if log.time_after(0, LOG_HEAD_BYTES) is not None else ():
        age_s = (start_gps_s - _week_s(frame) - _clock_time_s(frame) + ROLLOVER_S / 2) % ROLLOVER_S - ROLLOVER_S / 2
        # At the week's end some receivers give the next week's ephemerides this week's number.
        if age_s > DAY_S and not (age_s < WEEK_S + CURRENT_S and _clock_time_s(frame) <= CURRENT_S):
            log.blank(offset, len(frame))


def day_of(gps_s: float) -> str:
    return str(to_times(np.array(gps_s)))[:10]


def _same_week(one_s: float, other_s: float) -> bool:
    return abs((one_s - other_s + WEEK_S / 2) % ROLLOVER_S) < WEEK_S


def _start_by_ephemerides(log: LogFile, start_in_week_s: float) -> float | None:
    """The latest that they speak for, since a receiver may begin with those of its last session."""
    today_s = now_gps_s() + CLOCK_SLACK_S
    starts_s = [today_s - (today_s - start_s) % ROLLOVER_S for start_s in _starts_s(log, start_in_week_s)]
    return max(starts_s, default=None)


def _starts_s(log: LogFile, start_in_week_s: float) -> Iterator[float]:
    """By each current ephemeris of the log's first day; in the first 1,024 weeks."""
    seen = set()
    for offset, frame in log.find(_GPS_EPHEMERIS):
        key = _week_s(frame), _clock_time_s(frame)
        if key not in seen and (in_week_s := log.time_near(offset)) is not None:
            seen.add(key)
            elapsed_s = (in_week_s - start_in_week_s + CURRENT_S) % WEEK_S - CURRENT_S
            if elapsed_s > DAY_S:
                return
            # Not across the week's end, where some receivers give the week of sending and others that of the orbit.
            if abs(_clock_time_s(frame) - in_week_s) <= CURRENT_S:
                yield _week_s(frame) + in_week_s - elapsed_s


def _week_s(frame: bytes) -> float:
    return bits(frame, 18, 10) * WEEK_S


def _clock_time_s(frame: bytes) -> float:
    return bits(frame, 56, 16) * CLOCK_TIME_UNIT_S
