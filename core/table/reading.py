"""A reviewed table, checked row by row against the observations that it is for."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ..errors import PathLike, SlipScanError
from ..observations import Observations
from ..slips import ACTIONS, COLUMNS, KINDS, NUMBER_COLUMNS, Action, Kind, Slips
from . import cells
from .cells import RowError, shown
from .matching import Matcher
from .sheets import NEEDED_COLUMNS, SUBSECOND, Row, Sheet, read_sheet, record_rows
from .times import OWN_SPELLING, SECOND_NS, Reading, readings

LISTED_FAULTS = 5  # keeps the message to one line


def read_slips(path: PathLike, observations: Observations | None = None) -> Slips:
    """Read a slips table from CSV or GeoJSON.

    With `observations`, each row must match one of their phases, and the file settles what a spreadsheet
    left open: lost digits of a time, and the order of day and month.
    """
    return _slips(read_sheet(path, observations.station if observations else ""), observations, path)


def slips_from_records(
    records: Iterable[Mapping[str, Any]], observations: Observations | None, source_name: str = "slips"
) -> Slips:
    """As `read_slips`, for rows given as mappings of column name to text, number, datetime or None."""
    return _slips(Sheet(record_rows(records, source_name), from_layer=True), observations, source_name)


def _slips(sheet: Sheet, observations: Observations | None, source: PathLike) -> Slips:
    # Rows of totals, units or notes name no event.
    rows = [row for row in sheet.rows if row.fault or any(cells.text(row.cells.get(name)) for name in NEEDED_COLUMNS)]
    times = {spelled: readings(spelled) for spelled in {cells.token(row.cells.get("time")) for row in rows}}
    mark = cells.decimal_mark(row.cells.get(name) for row in rows for name in NUMBER_COLUMNS)
    matcher = None
    if observations is not None:
        _check_station(rows, observations, source)
        matcher = Matcher(observations, _fractions_kept(sheet, times))
        _check_day(times, matcher, source)
    accepted: dict[tuple[Any, ...], tuple[str, dict[str, Any]]] = {}
    faults = []
    for row in rows:
        try:
            values = _values(row, mark)
            values["time"] = _time_ns(row, values, times, matcher)
            values["station"] = observations.station if observations else values["station"]
            # A row that stands twice counts once, or its repair would be made twice.
            event = tuple(values[name] for name in ("station", "time", "satellite", "signal", "kind"))
            place, earlier = accepted.setdefault(event, (row.place, values))
            if _effect(earlier) != _effect(values):
                raise RowError(f"it repeats {place} with another action or other cycles")
        except RowError as error:
            faults.append(f"{row.place}: {error}")
    if faults:
        more = f"; and {len(faults) - LISTED_FAULTS:,} more rows" if len(faults) > LISTED_FAULTS else ""
        raise SlipScanError("; ".join(faults[:LISTED_FAULTS]) + more, source)
    return Slips.of(**{name: [values[name] for _, values in accepted.values()] for name in COLUMNS}).sorted()


def _effect(values: dict[str, Any]) -> tuple[str, str]:
    return values["action"], str(values["cycles"]) if values["action"] == Action.REPAIRED else ""


def _values(row: Row, decimal_mark: str) -> dict[str, Any]:
    """All columns but the time."""
    if row.fault:
        raise RowError(row.fault)
    cell = row.cells.get
    kind = cells.word(cell("kind"), "kind", KINDS, Kind.SLIP)
    action = cells.word(cell("action"), "action", ACTIONS, Action.NONE if kind == Kind.CLOCK_JUMP else Action.FLAGGED)
    repaired = action == Action.REPAIRED and kind != Kind.CLOCK_JUMP
    numbers = {name: cells.number_or_nan(cell(name), decimal_mark) for name in NUMBER_COLUMNS}
    if repaired:
        numbers["cycles"] = cells.number(cell("cycles"), "cycles", decimal_mark, must_be_sure=True)
    if repaired and math.isnan(numbers["cycles"]) and (kind != Kind.OUTLIER or "cycles" not in row.cells):
        raise RowError("a repair needs its cycles: fill them in, or set the action to flagged")
    if repaired and kind != Kind.OUTLIER and not numbers["cycles"].is_integer():
        raise RowError(f"only whole cycles can be repaired, not {numbers['cycles']:g}: set the action to flagged")
    return {
        "station": cells.text(cell("station")),
        "satellite": cells.satellite(cell("satellite")),
        "signal": cells.token(cell("signal")).upper(),
        "kind": kind,
        "test": cells.text(cell("test")),
        "action": action,
        "end": None,
        **numbers,
    }


def _time_ns(row: Row, values: dict[str, Any], times: Mapping[str, list[Reading]], matcher: Matcher | None) -> int:
    spelled = cells.token(row.cells.get("time"))
    possible = times[spelled]
    if not possible:
        raise RowError(f"{shown(spelled)} is no date and time: write it like 2024-01-31T12:00:30")
    subsecond = cells.number(row.cells.get(SUBSECOND), SUBSECOND, "")
    if 0 < subsecond < 1 and possible[0].unit_ns == SECOND_NS:
        possible = [Reading(whole.nanoseconds + round(subsecond * SECOND_NS), 1000) for whole in possible]
    if matcher is None:
        if len(possible) > 1 or possible[0].unit_ns > SECOND_NS:
            raise RowError(f"{shown(spelled)} can be read in more than one way: write it like 2024-01-31T12:00:30")
        return possible[0].nanoseconds
    if values["action"] == Action.NONE or values["kind"] == Kind.CLOCK_JUMP:
        return matcher.likeliest_time_ns(possible)
    return matcher.time_ns(spelled, possible, values["satellite"], values["signal"], values["kind"])


def _fractions_kept(sheet: Sheet, times: Mapping[str, list[Reading]]) -> bool:
    """Whether the table shows that nothing has dropped the fractions of its seconds."""
    return (
        (not sheet.from_layer and all(OWN_SPELLING.fullmatch(spelled) for spelled in times))
        or any(reading.nanoseconds % SECOND_NS for possible in times.values() for reading in possible)
        or any(SUBSECOND in row.cells for row in sheet.rows)
    )


def _check_station(rows: Sequence[Row], observations: Observations, source: PathLike) -> None:
    listed = [(row.place, cells.text(row.cells.get("station"))) for row in rows if row.cells.get("time")]
    names = {name for _, name in listed} - {""}
    foreign = {name for name in names if not cells.same_station(name, observations.station)}
    if foreign:
        place, name = next(entry for entry in listed if entry[1] in foreign)
        advice = "keep only that station's rows" if names - foreign else "use the table made from this file"
        raise SlipScanError(
            f"{place} is for the station {shown(name)}, but the observations are from "
            f"{shown(observations.station)}: {advice}",
            source,
        )


def _check_day(times: Mapping[str, list[Reading]], matcher: Matcher, source: PathLike) -> None:
    understood = {spelled: possible for spelled, possible in times.items() if possible}
    if understood and not any(matcher.within_span(reading) for possible in understood.values() for reading in possible):
        first = min(understood, key=understood.__getitem__)
        raise SlipScanError(
            f"the table is from another day or session: it starts at {shown(first)}, "
            f"but the observations run from {matcher.span}",
            source,
        )
