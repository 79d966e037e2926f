"""What a time cell can mean. Spreadsheets reorder dates and drop digits, so there may be several readings."""

from __future__ import annotations

import datetime as dt
import re
from contextlib import suppress
from typing import NamedTuple

SECOND_NS = 10**9
MINUTE_NS = 60 * SECOND_NS
DAY_NS = 86_400 * SECOND_NS
UNIX_DAY = dt.date(1970, 1, 1)
SERIAL_OF_UNIX_DAY = 25_569  # spreadsheets count days from 30 December 1899
YEARS = range(1980, 2200)  # from GPS's first year, and within what 64 bits of nanoseconds hold

# How the months start in English, French, German and Spanish.
MONTHS = (
    "jan|jän|ene",
    "feb|f[ée]v",
    "mar|mär|mrz",
    "apr|avr|abr",
    "ma[yi]",
    "jun|juin",
    "jul|juil",
    "aug|ao[uû]|ago",
    "sep",
    "o[ck]t",
    "nov",
    "d[eé][cz]|dic",
)
WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\b")
CLOCK = re.compile(
    r"(?P<before>上午|下午)?\s*(?<!\d)(?P<hour>\d\d?)[:时h](?P<minute>\d\d?)"
    r"(?:[:分](?:(?P<second>\d\d?)(?:[.,](?P<fraction>\d+))?秒?)?)?"
    r"\s*(?P<after>[ap]\.? ?m\.?)?\s*(?:z|utc|gmt|gpst?)?\s*(?P<zone>[+-]\d\d(?::?\d\d)?)?$"
)
SERIAL = re.compile(r"(\d{5})(?:[.,](\d{1,20}))?")
OWN_SPELLING = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d")


class Reading(NamedTuple):
    nanoseconds: int  # since 1970, in the file's time system
    unit_ns: int  # of the last digit given


def readings(text: str) -> list[Reading]:
    """Every time that `text` could stand for; none if it is no date and time."""
    text = " ".join(text.lower().split())
    serial = SERIAL.fullmatch(text)
    if serial:
        return _serial_readings(serial[1], serial[2] or "")
    clock = CLOCK.search(text)
    if clock is None:
        return [Reading(day_ns, DAY_NS) for day_ns in _days_ns(text)]
    hour, minute, second = (int(clock[part] or 0) for part in ("hour", "minute", "second"))
    half_of_day = clock["before"] or clock["after"]
    if hour > (12 if half_of_day else 23) or minute > 59 or second > 59:
        return []
    if half_of_day:
        hour = hour % 12 + (12 if half_of_day[0] in "p下" else 0)
    fraction = (clock["fraction"] or "")[:9]
    of_day_ns = (hour * 60 + minute) * MINUTE_NS + second * SECOND_NS + int(fraction.ljust(9, "0"))
    unit_ns = SECOND_NS // 10 ** len(fraction) if clock["second"] else MINUTE_NS
    return [
        Reading(day_ns + of_day_ns - zone_ns, unit_ns)
        for day_ns in _days_ns(text[: clock.start()].rstrip("t"))
        # A program that adds a zone may have converted the time, or only labelled it.
        for zone_ns in sorted({0, offset_ns(clock["zone"])})
    ]


def _serial_readings(days: str, fraction: str) -> list[Reading]:
    nanoseconds = int(days + fraction) * DAY_NS // 10 ** len(fraction) - SERIAL_OF_UNIX_DAY * DAY_NS
    # Days as a float are good to a microsecond, however many digits are printed.
    unit_ns = max(DAY_NS // 10 ** len(fraction), 10_000)
    return [Reading(nanoseconds, unit_ns)] if 1970 + nanoseconds / DAY_NS / 365.25 // 1 in YEARS else []


def offset_ns(zone: str | None) -> int:
    if not zone:
        return 0
    minutes = 60 * int(zone[1:3]) + int(zone[3:].lstrip(":") or 0)
    return minutes * MINUTE_NS * (-1 if zone[0] == "-" else 1)


def _days_ns(text: str) -> list[int]:
    days = set()
    for year, month, day in _date_orders(WEEKDAY.sub("", text)):
        full_year = int(year) + (0 if len(year) == 4 else 1900 if int(year) >= 80 else 2000)
        if len(year) in (2, 4) and full_year in YEARS and len(month) <= 2 and len(day) <= 2:
            with suppress(ValueError):  # no such date, so not this order
                days.add((dt.date(full_year, int(month), int(day)) - UNIX_DAY).days * DAY_NS)
    return sorted(days)


def _date_orders(text: str) -> list[tuple[str, str, str]]:
    """The possible (year, month, day)."""
    numbers = re.findall(r"\d+", text)
    if any(len(number) > 8 for number in numbers):
        return []
    named = [str(month) for month, start in enumerate(MONTHS, 1) if re.search(rf"(?<![a-z])({start})", text)]
    if len(named) == 1 and len(numbers) == 2:
        return [(numbers[1], named[0], numbers[0]), (numbers[0], named[0], numbers[1])]
    if len(numbers) == 1 and len(numbers[0]) == 8:
        return [(numbers[0][:4], numbers[0][4:6], numbers[0][6:])]
    if len(numbers) != 3 or named:
        return []
    first, second, third = numbers
    return [(first, second, third), (third, second, first), (third, first, second)]
