"""The slips table: one row per signal and event."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np

from .messages import Message


class Kind:
    SLIP = "slip"
    OUTLIER = "outlier"
    GAP = "gap"
    RECEIVER = "receiver"
    CLOCK_JUMP = "clock_jump"
    PRUNED = "pruned"  # a span of one observable that only hurts a solver
    HALF_CYCLE = "half_cycle"  # a span of phases whose half cycle the receiver had not resolved


class Action:
    FLAGGED = "flagged"
    REPAIRED = "repaired"
    NONE = "none"
    REMOVED = "removed"


KINDS = (Kind.SLIP, Kind.OUTLIER, Kind.GAP, Kind.RECEIVER, Kind.CLOCK_JUMP, Kind.PRUNED, Kind.HALF_CYCLE)
SPAN_KINDS = (Kind.PRUNED, Kind.HALF_CYCLE)
ACTIONS = (Action.FLAGGED, Action.REPAIRED, Action.NONE, Action.REMOVED)
HALF_CYCLE_REPAIRS = (-0.5, 0.0, 0.5)


def action_fault(kind: str, action: str) -> str:
    """Why a row of this kind cannot have this action; empty if it can. Removing a slip's epoch would hide it."""
    allowed = {
        Kind.PRUNED: (Action.REMOVED, Action.NONE),
        Kind.HALF_CYCLE: (Action.REPAIRED, Action.REMOVED, Action.NONE),
        Kind.OUTLIER: ACTIONS,
    }.get(kind, (Action.FLAGGED, Action.REPAIRED, Action.NONE))
    if action in allowed:
        return ""
    listed = ", ".join(allowed)
    return Message(
        "a row of kind {kind} cannot be {action}: use one of {listed}", kind=kind, action=action, listed=listed
    )


def other_day_cause(table_start: str, first: str, last: str) -> str:
    return Message(
        "the table is from another day or session: it starts at {start}, but the observations run from {first} "
        "to {last}. Use the table that was made from this file",
        start=table_start,
        first=first,
        last=last,
    )


@dataclass(frozen=True)
class Slip:
    """One row, in plain Python types. A clock jump has no satellite and no signal."""

    station: str
    time: dt.datetime  # the first epoch after the step, in the file's time system
    satellite: str
    signal: str
    kind: str
    cycles: float | None  # the step in the recorded phase
    test: str
    statistic: float | None
    threshold: float | None
    action: str
    elevation: float | None  # degrees
    azimuth: float | None  # degrees, clockwise from north
    end: dt.datetime | None = None  # the last epoch of a span


COLUMNS = tuple(column.name for column in fields(Slip))
TIME_COLUMNS = ("time", "end")
NUMBER_COLUMNS = ("cycles", "statistic", "threshold", "elevation", "azimuth")


@dataclass(frozen=True, eq=False)
class Slips:
    """The table, held by column because a noisy day has many rows. Iterating gives `Slip` rows.

    Text columns are object arrays, `time` and `end` are datetime64[ns], and an unknown number is NaN.
    `end` is NaT but for spans.
    """

    station: np.ndarray
    time: np.ndarray
    satellite: np.ndarray
    signal: np.ndarray
    kind: np.ndarray
    cycles: np.ndarray
    test: np.ndarray
    statistic: np.ndarray
    threshold: np.ndarray
    action: np.ndarray
    elevation: np.ndarray
    azimuth: np.ndarray
    end: np.ndarray = field(default_factory=lambda: np.empty(0, "datetime64[ns]"))

    def __post_init__(self) -> None:
        if not len(self.end):  # a table of format version 1
            object.__setattr__(self, "end", np.full(len(self.time), "NaT", "datetime64[ns]"))

    @classmethod
    def of(cls, time: Any = (), **columns: Any) -> Slips:
        """A row per time. Other columns are sequences, or one value for all rows, or left empty."""
        arrays = {"time": np.asarray(time, "datetime64[ns]")}
        arrays["end"] = np.empty_like(arrays["time"])
        arrays["end"][:] = np.asarray(columns.pop("end", "NaT"), "datetime64[ns]")
        for name in COLUMNS:
            if name not in TIME_COLUMNS:
                number = name in NUMBER_COLUMNS
                arrays[name] = np.empty(len(arrays["time"]), float if number else object)
                arrays[name][:] = columns.pop(name, np.nan if number else "")
        return cls(**arrays, **columns)

    @classmethod
    def joined(cls, tables: Iterable[Slips]) -> Slips:
        parts = [cls.of(), *tables]
        return cls(**{name: np.concatenate([getattr(part, name) for part in parts]) for name in COLUMNS})

    def select(self, rows: Any) -> Slips:
        """The rows picked by a mask, an index array or a slice."""
        return Slips(**{name: getattr(self, name)[rows] for name in COLUMNS})

    def sorted(self) -> Slips:
        return self.select(np.lexsort((self.signal.astype("U3"), self.satellite.astype("U3"), self.time)))

    @property
    def is_span(self) -> np.ndarray:
        """Per row: it stands for all epochs from `time` to `end`, or for `time` alone if it has no end."""
        return (self.kind == Kind.PRUNED) | (self.kind == Kind.HALF_CYCLE) | (self.action == Action.REMOVED)

    def count_events(self, *kinds: str) -> int:
        """Events of these kinds. The rows of one satellite at one epoch are one event."""
        rows = np.zeros(len(self), bool)
        for kind in kinds:
            rows |= self.kind == kind
        return len(set(zip(self.station[rows], self.satellite[rows], self.time[rows].tolist())))

    def __len__(self) -> int:
        return len(self.time)

    def __iter__(self) -> Iterator[Slip]:
        return map(Slip, *(self._plain(name) for name in COLUMNS))

    def _plain(self, name: str) -> list[Any]:
        column = getattr(self, name)
        if name in TIME_COLUMNS:
            column = (column + np.timedelta64(500, "ns")).astype("datetime64[us]")
        elif name in NUMBER_COLUMNS:
            column = np.where(np.isnan(column), None, column)  # type: ignore[call-overload]
        return list(column.tolist())
