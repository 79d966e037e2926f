"""A reviewed table, checked row by row against the observations that it is for."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from ..errors import PathLike, SlipScanError
from ..messages import Message, joined
from ..observations import Observations, check_observations
from ..slips import (
    COLUMNS,
    NUMBER_COLUMNS,
    TIME_COLUMNS,
    Action,
    Slips,
    other_day_cause,
)
from . import cells
from .cells import RowError, shown
from .matching import Matcher
from .rows import Values, end_cell, row_times_ns, row_values
from .sheets import END_SUBSECOND, SLIPS_TABLE, SUBSECOND, Row, Sheet, read_sheet, record_rows
from .times import OWN_SPELLING, SECOND_NS, Reading, readings

LISTED_FAULTS = 5  # keeps the message to one line
EVENT_COLUMNS = ("station", "time", "end", "satellite", "signal", "kind")


def read_slips(path: PathLike, observations: Observations | None = None) -> Slips:
    """Read a slips table from CSV or GeoJSON.

    With `observations`, each row must match them, and the file settles what a spreadsheet
    left open: lost digits of a time, and the order of day and month.
    """
    check_observations(observations, or_none=True)
    return _slips(read_sheet(path, observations.station if observations else ""), observations, path)


def slips_from_records(
    records: Iterable[Mapping[str, Any]], observations: Observations | None, source_name: str = "slips"
) -> Slips:
    """As `read_slips`, for rows given as mappings of column name to text, number, datetime or None."""
    check_observations(observations, or_none=True)
    return _slips(
        Sheet(record_rows(_checked_records(records), source_name), from_layer=True), observations, source_name
    )


def _checked_records(records: Iterable[Mapping[str, Any]]) -> Iterator[Mapping[str, Any]]:
    for record in records if isinstance(records, Iterable) else [None]:
        if not isinstance(record, Mapping):
            raise SlipScanError(Message("expected rows as mappings from a column's name to its value"))
        yield record


def _slips(sheet: Sheet, observations: Observations | None, source: PathLike) -> Slips:
    # Rows of totals, units or notes name no event.
    rows = [
        row for row in sheet.rows if row.fault or any(cells.text(row.cells.get(name)) for name in SLIPS_TABLE.needed)
    ]
    starts = {cells.token(row.cells.get("time")) for row in rows}
    times = {spelled: readings(spelled) for spelled in starts | {end_cell(row) for row in rows} - {""}}
    mark = cells.decimal_mark(row.cells.get(name) for row in rows for name in NUMBER_COLUMNS)
    matcher = None
    if observations is not None:
        _check_station(rows, observations, source)
        matcher = Matcher(observations, _fractions_kept(sheet, times))
        _check_day(times, matcher, source)
    events: dict[tuple[Any, ...], dict[str, Values]] = defaultdict(dict)
    faults = []
    for row in rows:
        try:
            values = row_values(row, mark)
            values["time"], values["end"] = row_times_ns(row, values, times, matcher)
            values["station"] = observations.station if observations else values["station"]
            same_event = events[tuple(values[name] for name in EVENT_COLUMNS)]
            if _is_new(values, same_event):
                same_event[row.place] = values
        except RowError as error:
            faults.append(Message("{place}: {cause}", place=row.place, cause=error.cause))
    if faults:
        more = Message("and {count:,} more {count:row|rows}", count=len(faults) - LISTED_FAULTS)
        raise SlipScanError(joined(faults[:LISTED_FAULTS] + [more] * (len(faults) > LISTED_FAULTS), "; "), source)
    accepted = [values for same_event in events.values() for values in same_event.values()]
    columns: dict[str, Any] = {name: [values[name] for values in accepted] for name in COLUMNS}
    for name in TIME_COLUMNS:
        columns[name] = np.array(columns[name], np.int64).view("datetime64[ns]")
    return Slips.of(**columns).sorted()


def _is_new(values: Values, same_event: Mapping[str, Values]) -> bool:
    """A row that stands twice counts once. Two findings on one phase may differ; two copies of one may not."""
    if any(_effect(earlier) == _effect(values) for earlier in same_event.values()):
        return False
    for place, earlier in same_event.items():
        findings = {(row["test"], str(row["statistic"])) for row in (earlier, values) if row["test"]}
        if len(findings) < 2 or earlier["action"] == values["action"]:
            raise RowError(Message("it repeats {place} with another action or other cycles", place=place))
    return True


def _effect(values: Values) -> tuple[str, str]:
    return values["action"], str(values["cycles"] + 0.0) if values["action"] == Action.REPAIRED else ""


def _fractions_kept(sheet: Sheet, times: Mapping[str, list[Reading]]) -> bool:
    """Whether the table shows that nothing has dropped the fractions of its seconds."""
    return (
        (not sheet.from_layer and all(OWN_SPELLING.fullmatch(spelled) for spelled in times if times[spelled]))
        or any(reading.nanoseconds % SECOND_NS for possible in times.values() for reading in possible)
        or any(SUBSECOND in row.cells or END_SUBSECOND in row.cells for row in sheet.rows)
    )


def _check_station(rows: Sequence[Row], observations: Observations, source: PathLike) -> None:
    listed = [(row.place, cells.text(row.cells.get("station"))) for row in rows if row.cells.get("time")]
    names = {name for _, name in listed} - {""}
    foreign = {name for name in names if not cells.same_station(name, observations.station)}
    if foreign:
        place, name = next(entry for entry in listed if entry[1] in foreign)
        cause = Message(
            "{place} is for the station {name}, but the observations are from {station}: keep only that station's rows"
            if names - foreign
            else "{place} is for the station {name}, but the observations are from {station}: "
            "use the table made from this file",
            place=place,
            name=shown(name),
            station=shown(observations.station),
        )
        raise SlipScanError(cause, source)


def _check_day(times: Mapping[str, list[Reading]], matcher: Matcher, source: PathLike) -> None:
    understood = {spelled: possible for spelled, possible in times.items() if possible}
    within = [[reading for reading in possible if matcher.within_span(reading)] for possible in understood.values()]
    if not all(within) and all(matcher.at_an_end(reading) for some in within for reading in some):
        first = min(understood, key=understood.__getitem__)
        raise SlipScanError(other_day_cause(shown(first), matcher.first, matcher.last), source)
