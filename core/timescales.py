"""Calendar dates and other time scales as GPS time, in seconds since 6 January 1980."""

from __future__ import annotations

import time

import numpy as np

from .observations import GPS_EPOCH

DAY_S = 86_400.0
WEEK_S = 7 * DAY_S
ROLLOVER_S = 1024 * WEEK_S  # GPS broadcasts its week in ten bits
GPS_MINUS_BEIDOU_S = 14.0

# The months that began just after a leap second (IERS Bulletin C).
_LEAP_MONTHS = (
    "1981-07 1982-07 1983-07 1985-07 1988-01 1990-01 1991-01 1992-07 1993-07 "
    "1994-07 1996-01 1997-07 1999-01 2006-01 2009-01 2012-07 2015-07 2017-01"
)


def to_seconds(times: np.ndarray | np.datetime64) -> np.ndarray:
    """Seconds since 6 January 1980, on the times' own scale."""
    return np.asarray((times - GPS_EPOCH) / np.timedelta64(1, "s"))


def to_times(seconds: np.ndarray) -> np.ndarray:
    """The inverse of `to_seconds`, rounded to the microsecond."""
    return GPS_EPOCH + np.round(np.asarray(seconds) * 1e6).astype("timedelta64[us]")


def from_unix(unix_s: float) -> float:
    """Good to the leap seconds."""
    return unix_s + float(to_seconds(np.datetime64("1970-01-01")))


def now_gps_s() -> float:
    return from_unix(time.time())


def calendar_seconds(fields: np.ndarray) -> np.ndarray:
    """The same for rows of year, month, day, hour, minute, second; NaN where they are no date."""
    lowest, highest = (1980, 1, 1, 0, 0, 0), (2200, 12, 31, 24, 60, 61)
    valid = np.all((fields >= lowest) & (fields <= highest), axis=1)
    year, month, day, hour, minute, second = np.where(valid[:, None], fields, lowest).T
    months = ((year - 1970) * 12 + month - 1).astype(np.int64).astype("datetime64[M]")
    seconds = to_seconds(months) + (day - 1) * DAY_S + hour * 3600 + minute * 60 + second
    return np.where(valid, seconds, np.nan)


def utc_to_gps(utc_s: np.ndarray) -> np.ndarray:
    leaps_s = to_seconds(np.array(_LEAP_MONTHS.split(), "datetime64[M]"))
    return utc_s + np.searchsorted(leaps_s, utc_s, side="right")


def time_text(gps_s: float) -> str:
    """To the second, as messages give it."""
    return str(to_times(np.round(gps_s)))[:19].replace("T", " ")
