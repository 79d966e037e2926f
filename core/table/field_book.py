"""A surveyor's field book: a table of points with their times and antenna heights, as people type them."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..constants import FOOT_M
from ..errors import PathLike, SlipScanError
from ..messages import Message
from ..timescales import DAY_S, to_seconds, utc_to_gps
from . import cells, times
from .cells import RowError
from .sheets import Row, TableKind, headings, read_sheet

NAME_HEADINGS = "name|point|point name|point id|point no|pt|id|station|marker|marker name|nom|punkt|点名|点号"
FIELD_BOOK = TableKind(
    Message("a field book"),
    headings(
        name=NAME_HEADINGS,
        start="start|start time|starttime|from|begin|début|debut|beginn|开始|开始时间",
        end="end|end time|endtime|to|stop|stop time|until|fin|ende|结束|结束时间",
        height="height|antenna height|ant height|antenna|pole|pole height|rod height|hi|h|hauteur|höhe|天线高|仪器高",
        date="date|day|datum|日期",
    ),
    ("name", "start", "end"),
    last="end",
    usual_order=("name", "start", "end", "height"),
)
METRES_PER_UNIT = {"m": 1.0, "米": 1.0, "cm": 0.01, "mm": 0.001, "ft": FOOT_M, "feet": FOOT_M, "'": FOOT_M}
# No pole or tripod is taller, so a larger number is in another unit.
TALLEST_POLE_M = 10.0
# A point whose end is earlier than its start, by less than this, has its times in the wrong order.
LONGEST_OVER_MIDNIGHT_S = 12 * 3600.0
_UNIT = "|".join(sorted(METRES_PER_UNIT, key=len, reverse=True))
_UNIX_GPS_S = float(to_seconds(np.datetime64("1970-01-01")))
# 14.05, 14.05.30, 1405 and 140530, and a spreadsheet's fraction of a day.
_DOTTED, _PACKED = re.compile(r"(?<![\d.])(\d\d?)[.,](\d\d)(?:[.,](\d\d))?$"), re.compile(r"(\d\d?)(\d\d)(\d\d)??")
_FRACTION = re.compile(r"0?[.,](\d{3,})")


@dataclass(frozen=True)
class Moment:
    """As a cell gives it."""

    readings_s: tuple[float, ...]  # since 1980, one for each way to read its date; or since midnight, without one
    is_dated: bool
    zone_s: float | None  # its clock less UTC, if the cell says so


@dataclass(frozen=True)
class BookedPoint:
    name: str
    place: str  # its row
    moments: tuple[Moment, ...] = ()  # the start and the end
    height_m: float | None = None
    fault: str = ""  # why the row cannot be used

    def spans_gps_s(self, days_gps_s: Sequence[float], utc_offset_s: float | None) -> list[tuple[float, float]]:
        """All that it can mean. A time without a date may be on any of the days, given by their starts."""
        start, end = self.moments
        spans = []
        for start_s in start.readings_s if start.is_dated else [day_s + start.readings_s[0] for day_s in days_gps_s]:
            ends_s = end.readings_s if end.is_dated else [start_s + (end.readings_s[0] - start_s) % DAY_S]
            longest_s = LONGEST_OVER_MIDNIGHT_S
            spans += [
                (_gps_s(start_s, start.zone_s, utc_offset_s), _gps_s(end_s, end.zone_s, start.zone_s, utc_offset_s))
                for end_s in ends_s
                if 0 < end_s - start_s < (longest_s if end_s // DAY_S > start_s // DAY_S else DAY_S)
            ]
        return spans


def read_field_book(path: PathLike) -> list[BookedPoint]:
    """A row that cannot be read has its fault, and does not stop the others."""
    rows = read_sheet(path, kind=FIELD_BOOK).rows
    if not rows:
        raise SlipScanError(Message("the field book has no points"), path)
    return [_point(row) for row in rows]


def _point(row: Row) -> BookedPoint:
    name = cells.text(row.cells.get("name"))
    try:
        if row.fault:
            raise RowError(row.fault)
        moments = tuple(_moment(row, column) for column in ("start", "end"))
        return BookedPoint(name or row.place, row.place, moments, _height_m(row))
    except RowError as error:
        return BookedPoint(name or row.place, row.place, fault=error.args[0])


def _moment(row: Row, column: str) -> Moment:
    typed = cells.token(row.cells.get(column))
    text = _with_colons(" ".join(typed.lower().split()))
    clock, zone_s = times.CLOCK.search(text), None
    if clock and (clock["zone"] or re.search(r"(z|utc|gmt)$", text)):
        zone_s, text = times.offset_ns(clock["zone"]) / 1e9, text.removesuffix(clock["zone"] or "").strip()
    elif re.search(r"\b(utc|gmt)\b\W*$", row.headings.get(column, "").lower()):
        zone_s = 0.0
    date = cells.token(row.cells.get("date"))
    # An end without a date of its own follows its start, also past midnight.
    dated = times.readings(
        f"{_day(date)} {text}" if date and column == "start" and clock and not clock.start() else text
    )
    found = [one for one in dated if one.unit_ns < times.DAY_NS]
    if found:
        return Moment(tuple(one.nanoseconds / 1e9 + _UNIX_GPS_S for one in found), True, zone_s)
    of_day = times.readings(f"1980-01-06 {text}") if clock and not clock.start() else []
    if not of_day or (date and column == "start"):
        shown = cells.shown(f"{date} {typed}".strip())
        raise RowError(Message("{cell} is no time: write one such as 14:05 or 2024-03-12 14:05:30", cell=shown))
    return Moment((of_day[0].nanoseconds % times.DAY_NS / 1e9,), False, zone_s)


def _day(date: str) -> str:
    """A spreadsheet may have saved it as a count of days, or with a time of midnight."""
    if re.fullmatch(r"\d{5}([.,]0*)?", date):
        return str(np.datetime64("1970-01-01") + int(date[:5]) - times.SERIAL_OF_UNIX_DAY)
    return re.sub(r"[ T]0?0:00(:00)?$", "", date)


def _with_colons(text: str) -> str:
    if fraction := _FRACTION.fullmatch(text):
        minutes, seconds = divmod(round(float(f"0.{fraction[1]}") * DAY_S), 60)
        return f"{minutes // 60}:{minutes % 60}:{seconds}"
    found = _PACKED.fullmatch(text) if len(text) != 5 else None
    found = found or (_DOTTED.search(text) if ":" not in text else None)
    return text[: found.start()] + ":".join(filter(None, found.groups())) if found else text


def _height_m(row: Row) -> float | None:
    typed = cells.token(row.cells.get("height")).lower()
    own = re.search(rf"({_UNIT})$", typed)
    noted = re.search(rf"[(\[（]\s*({_UNIT})\s*[)\]）]", row.headings.get("height", "").lower())
    number = cells.number(typed[: own.start()] if own else typed, "height", "")
    if math.isnan(number):
        return None
    unit = own or noted
    height_m = number * METRES_PER_UNIT[unit[1] if unit else "m"]
    if abs(height_m) > TALLEST_POLE_M:
        cause = Message(
            "the antenna height {cell} cannot be metres: add its unit, as in 180 cm", cell=cells.shown(typed)
        )
        raise RowError(cause)
    return height_m


def _gps_s(clock_s: float, *offsets_s: float | None) -> float:
    """By the first offset from UTC that is known. With none, the clock kept GPS time."""
    offset_s = next((offset_s for offset_s in offsets_s if offset_s is not None), None)
    return clock_s if offset_s is None else float(utc_to_gps(np.array(clock_s - offset_s)))
