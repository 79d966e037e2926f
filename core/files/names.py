"""File names, and what they say of a date. Names never decide what a file is."""

from __future__ import annotations

import datetime as dt
import os
import re
from contextlib import suppress

from ..errors import PathLike, SlipScanError
from ..messages import Message

_LONG_NAME_DAY = re.compile(r"_(?P<year>\d{4})(?P<day>\d{3})\d{4}_(01D|\d\d[HM])_")
_SHORT_NAME_DAY = re.compile(r"^\w{4}(?P<day>\d{3})[0a-x](\d\d)?\.(?P<year>\d\d)[a-z]\b", re.IGNORECASE)
_CALENDAR_DATE = re.compile(r"(?<!\d)(20\d\d)([-_.]?)(\d\d)\2(\d\d)")


def is_path(given: object) -> bool:
    return isinstance(given, (str, os.PathLike))


def checked_path(path: object) -> PathLike:
    """A script may pass anything, and Python would take a number for an open file."""
    if isinstance(path, (str, os.PathLike)) and isinstance(os.fspath(path), str):
        if "\0" in os.fspath(path):
            raise SlipScanError(Message("a path cannot hold a null character"))
        return path
    raise SlipScanError(Message("expected the path of a file or folder, not {kind}", kind=type(path).__name__))


def standard_date(name: str) -> dt.date | None:
    """The day that a standard RINEX or SP3 name states."""
    match = _LONG_NAME_DAY.search(name) or _SHORT_NAME_DAY.search(name)
    if match is None:
        return None
    return dt.date(1980 + (int(match["year"]) - 80) % 100, 1, 1) + dt.timedelta(int(match["day"]) - 1)


def date_in_name(name: str) -> dt.date | None:
    """The same, or else a date as loggers write it: base_20240312.rtcm3, 2024-03-12_10-00-00.rtcm3."""
    date = standard_date(name)
    for year, _, month, day in _CALENDAR_DATE.findall(name):
        with suppress(ValueError):  # a serial number
            date = date or dt.date(int(year), int(month), int(day))
    return date
