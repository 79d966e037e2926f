"""Which points a rover's file holds: by its own records, or by the user's field book."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ..errors import PathLike, SlipScanError, located
from ..messages import Message
from ..observations import Observations
from ..ranging.pairing import SAME_EPOCH_S
from ..table.field_book import BookedPoint
from ..timescales import DAY_S, time_text
from .movement import Movement, movement
from .occupations import Occupation, places
from .sessions import Setup

# Logging often starts while the pole is still being set, and a watch is read late. More than this is another matter.
LEAST_STILL_SHARE = 0.7
# What converters write where nobody gave a name.
_NO_NAME = re.compile(r"0*|-?unknown-?|default|none", re.IGNORECASE)
_PACKING = re.compile(r"\.(gz|z|bz2|zip)$", re.IGNORECASE)
UTC_OFFSETS_H = sorted(np.arange(-12, 14.5, 0.5).tolist(), key=lambda hours: (hours % 1, abs(hours)))


@dataclass(frozen=True)
class PlannedPoint:
    name: str
    occupations: tuple[Occupation, ...] = ()  # of one rover; more than one if its antenna was raised or changed
    cause: str = ""  # why there are none; or else what to blame if the point is not fixed


def file_name(path: PathLike | None) -> str:
    return Path(_PACKING.sub("", Path(path or "").name)).stem


def points_in_file(setup: Setup) -> list[PlannedPoint]:
    found, own_name = places(setup.rover.occupations), file_name(setup.rover.original.path)
    if not found:
        return [PlannedPoint(own_name, cause=Message("the file says that the antenna was moving all the time"))]
    unnamed = [own_name] if len(found) == 1 else [f"{own_name}-{number}" for number in range(1, len(found) + 1)]
    names = [other if _NO_NAME.fullmatch(spans[0].name) else spans[0].name for spans, other in zip(found, unnamed)]
    return [PlannedPoint(name, tuple(spans)) for name, spans in zip(names, found)]


def booked_points(
    book: Sequence[BookedPoint], path: PathLike, setups: Sequence[Setup], utc_offset_h: float | None
) -> list[tuple[Setup | None, PlannedPoint]]:
    """For each row, the rover that observed it. Refuses a book whose clock plainly keeps another time."""
    sound = [row for row in book if not row.fault]
    if setups and sound and 2 * sum(bool(_matches(row, setups, utc_offset_h)) for row in sound) <= len(sound):
        _refuse_other_clock(sound, path, setups)
    return [_booked(row, path, setups, utc_offset_h) for row in book]


def _refuse_other_clock(book: Sequence[BookedPoint], path: PathLike, setups: Sequence[Setup]) -> None:
    counts = [sum(bool(_matches(row, setups, hours)) for row in book) for hours in UTC_OFFSETS_H]
    if max(counts) == len(book):
        cause = Message(
            "its times do not fit the rover's, which are GPS time. They would if your watch was {hours:+g} hours "
            "from UTC: give its true offset with {@utc_offset_h}",
            hours=UTC_OFFSETS_H[counts.index(len(book))],
        )
        raise SlipScanError(cause, path)


def _matches(row: BookedPoint, setups: Sequence[Setup], utc_offset_h: float | None) -> list[tuple[Setup, int, int]]:
    """The rovers that observed most of the row's time, each with its first epoch and the one after its last."""
    found = []
    for setup in setups:
        seconds = setup.rover.original.gps_seconds
        days_s = DAY_S * np.arange(seconds[0] // DAY_S - 1, seconds[-1] // DAY_S + 2)
        for start_s, end_s in row.spans_gps_s(days_s.tolist(), None if utc_offset_h is None else 3600 * utc_offset_h):
            first, stop = np.searchsorted(seconds, [start_s - SAME_EPOCH_S, end_s + SAME_EPOCH_S]).tolist()
            if first < stop:
                found.append((seconds[stop - 1] - seconds[first], setup, first, stop))
    longest_s = max((one[0] for one in found), default=0.0)
    return [one[1:] for one in found if one[0] >= 0.9 * longest_s]


def _booked(
    row: BookedPoint, path: PathLike, setups: Sequence[Setup], utc_offset_h: float | None
) -> tuple[Setup | None, PlannedPoint]:
    found = [] if row.fault else _matches(row, setups, utc_offset_h)
    named = [one for one in found if row.name in (one[0].rover.original.station, file_name(one[0].rover.original.path))]
    if len(named or found) != 1:
        cause = row.fault or _unmatched(row, bool(found))
        told = located(Message("{place}: {cause}", place=row.place, cause=cause), Path(path).name)
        return None, PlannedPoint(row.name, cause=told)
    setup, first, stop = (named or found)[0]
    own = max(setup.rover.occupations, key=lambda one: min(one.stop, stop) - max(one.first, first))
    offset_m = own.offset_m if row.height_m is None else (*own.offset_m[:2], row.height_m)
    return setup, PlannedPoint(row.name, (replace(own, first=first, stop=stop, offset_m=offset_m, moving=False),))


def _unmatched(row: BookedPoint, is_ambiguous: bool) -> Message:
    if is_ambiguous:
        return Message("its time fits several days or files: add the date, or name the file like the point")
    if not row.spans_gps_s([0.0], None):
        return Message("it does not end after it starts")
    return Message("no rover file has observations at its time")


def while_still(setup: Setup, points: Sequence[PlannedPoint]) -> list[PlannedPoint]:
    """Without the ends at which the phases show the antenna on the move."""
    if setup.orbits is None:
        return list(points)
    edges = [epoch for point in points for one in point.occupations for epoch in (one.first, one.stop)]
    found = movement(setup.rover.original, setup.orbits, edges)
    trimmed = []
    for point in points:
        parts = [_still_part(setup.rover.original, found, one) for one in point.occupations]
        cause = next(filter(None, [point.cause, *(cause for _, cause in parts)]), "")
        trimmed.append(PlannedPoint(point.name, tuple(one for one, _ in parts), cause))
    return trimmed


def _still_part(rover: Observations, found: Movement, occupation: Occupation) -> tuple[Occupation, str]:
    starts, ends = found.epochs[:-1], found.epochs[1:]
    moves = np.flatnonzero(found.moved & (starts >= occupation.first) & (ends < occupation.stop))
    if not len(moves):
        return occupation, ""
    # The step beside a move often holds its slow start or end.
    firsts = [occupation.first, *ends[np.minimum(moves + 1, len(ends) - 1)]]
    lasts = [*starts[np.maximum(moves - 1, 0)], occupation.stop - 1]
    first, last = max(zip(firsts, lasts), key=lambda span: span[1] - span[0])
    if last + 1 - first >= LEAST_STILL_SHARE * (occupation.stop - occupation.first):
        return replace(occupation, first=int(first), stop=int(last) + 1), ""
    cause = Message(
        "the antenna moved at {time} GPS time. Give each point its own start and end, with {@field_book}",
        time=time_text(rover.gps_seconds[ends[moves[0]]]),
    )
    return occupation, cause
