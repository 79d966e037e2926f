"""What one row of a reviewed table says."""

from __future__ import annotations

import math
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from ..messages import Message
from ..slips import (
    ACTIONS,
    HALF_CYCLE_REPAIRS,
    KINDS,
    NUMBER_COLUMNS,
    SPAN_KINDS,
    Action,
    Kind,
    action_fault,
)
from . import cells
from .cells import RowError, shown
from .matching import Matcher, sure_time_ns
from .sheets import END_SUBSECOND, SUBSECOND, Row
from .times import SECOND_NS, Reading

USUAL_ACTIONS = {Kind.CLOCK_JUMP: Action.NONE, Kind.PRUNED: Action.REMOVED, Kind.HALF_CYCLE: Action.REPAIRED}
NO_TIME_NS = -(2**63)  # numpy's NaT
Values = dict[str, Any]  # of one row, by column


def _kind_and_action(row: Row) -> tuple[str, str]:
    action = cells.word(row.cells.get("action"), "action", ACTIONS, "")
    kind = cells.word(row.cells.get("kind"), "kind", KINDS, Kind.PRUNED if action == Action.REMOVED else Kind.SLIP)
    return kind, action or USUAL_ACTIONS.get(kind, Action.FLAGGED)


def _is_span(kind: str, action: str) -> bool:
    return kind in SPAN_KINDS or action == Action.REMOVED


def end_cell(row: Row) -> str:
    """Empty but for a span: in a table of version 1, a column of that name is the user's own."""
    spelled = cells.token(row.cells.get("end"))
    with suppress(RowError):  # it is reported with the row's values
        if spelled.lower() not in cells.UNKNOWN and _is_span(*_kind_and_action(row)):
            return spelled
    return ""


def row_values(row: Row, decimal_mark: str) -> Values:
    """All columns but the times."""
    if row.fault:
        raise RowError(row.fault)
    cell = row.cells.get
    kind, action = _kind_and_action(row)
    if fault := action_fault(kind, action):
        raise RowError(fault)
    numbers = {name: cells.number_or_nan(cell(name), decimal_mark) for name in NUMBER_COLUMNS}
    if action == Action.REPAIRED and kind != Kind.CLOCK_JUMP:
        numbers["cycles"] = cells.number(cell("cycles"), "cycles", decimal_mark, must_be_sure=True)
        _check_repair(kind, numbers["cycles"], has_column="cycles" in row.cells)
    return {
        "station": cells.text(cell("station")),
        "satellite": cells.satellite(cell("satellite")),
        "signal": cells.token(cell("signal")).upper(),
        "kind": kind,
        "test": cells.text(cell("test")),
        "action": action,
        **numbers,
    }


def _check_repair(kind: str, cycles: float, has_column: bool) -> None:
    if kind == Kind.HALF_CYCLE:
        if cycles not in HALF_CYCLE_REPAIRS:
            raise RowError(Message("a half cycle's repair needs 0, 0.5 or -0.5 in the column cycles"))
    elif math.isnan(cycles) and (kind != Kind.OUTLIER or not has_column):
        raise RowError(Message("a repair needs its cycles: fill them in, or set the action to flagged"))
    elif kind != Kind.OUTLIER and not cycles.is_integer():
        cause = Message("only whole cycles can be repaired, not {cycles:g}: set the action to flagged", cycles=cycles)
        raise RowError(cause)


def row_times_ns(
    row: Row, values: Values, times: Mapping[str, list[Reading]], matcher: Matcher | None
) -> tuple[int, int]:
    """The row's time and end."""
    satellite, signal, kind, action = (values[name] for name in ("satellite", "signal", "kind", "action"))
    changes_file = action != Action.NONE and kind != Kind.CLOCK_JUMP
    is_span = _is_span(kind, action)

    def settled_ns(spelled: str, fraction_column: str) -> int:
        possible = _with_fraction(spelled, times[spelled], row, fraction_column)
        if matcher is None:
            return sure_time_ns(spelled, possible)
        if not changes_file:
            return matcher.likeliest_time_ns(possible)
        if is_span:
            return matcher.bound_ns(spelled, possible)
        return matcher.time_ns(spelled, possible, satellite, signal, kind)

    time_ns, spelled_end = settled_ns(cells.token(row.cells.get("time")), SUBSECOND), end_cell(row)
    end_ns = settled_ns(spelled_end, END_SUBSECOND) if spelled_end else NO_TIME_NS
    if is_span and changes_file:
        if kind in SPAN_KINDS and "end" not in row.cells:
            cause = Message(
                "a row of kind {kind} needs the column end, which is left empty for a single epoch", kind=kind
            )
            raise RowError(cause)
        if spelled_end and end_ns < time_ns:
            raise RowError(Message("it ends at {time}, before it starts", time=shown(spelled_end)))
        if matcher:
            matcher.check_span(time_ns, max(time_ns, end_ns), satellite, signal)
            if action == Action.REPAIRED:
                matcher.track_with_phase(satellite, signal)
    return time_ns, end_ns


def _with_fraction(spelled: str, possible: list[Reading], row: Row, fraction_column: str) -> list[Reading]:
    if not possible:
        raise RowError(Message("{cell} is no date and time: write it like 2024-01-31T12:00:30", cell=shown(spelled)))
    subsecond = cells.number(row.cells.get(fraction_column), fraction_column, "")
    if 0 < subsecond < 1 and possible[0].unit_ns == SECOND_NS:
        return [Reading(whole.nanoseconds + round(subsecond * SECOND_NS), 1000) for whole in possible]
    return possible
