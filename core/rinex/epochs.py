"""Epoch records, and which of the lines after one belong to it."""

from __future__ import annotations

import datetime as dt
import re
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from .fields import BLANK, POINT, ZERO
from .lines import LABEL_COLUMN, Lines

# Epoch flags. 2 to 5 are events, followed by header records.
POWER_FAILURE, START_MOVING, NEW_SITE, HEADER_RECORDS, TIME_MARK, SLIP_RECORDS = range(1, 7)
YEARS = range(1980, 2200)
_UNIX_DAY = dt.date(1970, 1, 1).toordinal()
_EPOCH_3 = re.compile(rb"> ?(\d{4}(?: +\d\d?){4}) +(\d{0,2})(?:\.(\d*))? {1,4}([0-6])(?: {0,3}(\d{1,3})(?![\d.])|\s*$)")
_EVENT_3 = re.compile(rb">[ 0.]{8,}? ([2-5])(?: {0,3}\d{1,3})?\s*$")
_EPOCH_2 = re.compile(rb"((?: [ \d]\d){5}) ([ \d]{2})\.([\d ]{7})  ([0-6 ])([ \d]{2}\d)")
_EVENT_2 = re.compile(rb"[ \d.]{26}  ([2-5])(?:[ \d]{2}\d)?\s*$")


class Epoch(NamedTuple):
    flag: int
    time_ns: int = 0  # since 1970; of the events, read for a time mark alone
    satellites: int = 0


def candidates(lines: Lines, wrapped: bool) -> np.ndarray:
    """The lines that look like an epoch record."""
    if wrapped:
        has_flag = (lines.column(26) == BLANK) & (lines.column(28) - np.uint8(ZERO) < 10)
        found = np.flatnonzero(has_flag | (lines.column(18) == POINT))
    else:
        found = np.flatnonzero(lines.bytes[lines.starts] == ord(">"))
    # A comment may look like anything, but has its label.
    return found[lines.matrix(found, LABEL_COLUMN, 1)[:, 0] < ord("A")]


def parse_epoch(line: bytes, wrapped: bool) -> Epoch | None:
    """None if the line is no epoch record, or a damaged one."""
    found = (_EPOCH_2 if wrapped else _EPOCH_3).match(line)
    if found:
        minute, second, fraction, flag_text, count = found.groups(b"")
        flag = _integer(flag_text)
        if flag > POWER_FAILURE and flag != TIME_MARK:
            return Epoch(flag)
        minute_ns, seconds = _minute_ns(minute), _integer(second)
        if minute_ns is None or seconds > 60:
            return Epoch(flag) if flag == TIME_MARK else None
        return Epoch(flag, minute_ns + seconds * 10**9 + _integer(fraction.ljust(9, b"0")[:9]), _integer(count))
    event = (_EVENT_2 if wrapped else _EVENT_3).match(line[:200])
    return Epoch(int(event[1])) if event else None


def _integer(text: bytes) -> int:
    """As Fortran reads it: a blank is a zero."""
    return int(text.replace(b" ", b"0") or b"0")


@lru_cache(maxsize=4)
def _minute_ns(text: bytes) -> int | None:
    year, month, day, hour, minute = map(int, text.split())
    if year < 100:
        year += 1900 if year >= 80 else 2000
    if year not in YEARS or minute > 60 or hour * 60 + minute > 1440:  # rounding writers give 23:60 or 24:00
        return None
    try:
        days = dt.date(year, month, day).toordinal() - _UNIX_DAY
    except ValueError:
        return None
    return ((days * 24 + hour) * 60 + minute) * 60 * 10**9
