"""The symbol of each row of the slips table, for the report and the map alike.

The shape tells the kind of event. The colour tells what is done about it: red or orange is flagged, blue repaired,
purple removed, and grey or hollow left as it is.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..quality.treatment import UNPROVEN
from ..slips import Action, Kind, Slips
from .page import BLUE, GREEN, ORANGE, PURPLE, RED

LEFT_GREY = "#6f7880"

# QGIS's name of each shape, and matplotlib's.
MARKERS = {"circle": "o", "triangle": "^", "square": "s", "diamond": "D", "star": "*", "cross2": "x", "line": "|"}
STROKES = ("cross2", "line")
POINTS_PER_MM = 2.1  # less than the true 2.8, as a plot's rows are tighter than a map


@dataclass(frozen=True)
class Condition:
    """A column of the table holds one of some values, or with `negated` none of them."""

    column: str
    values: tuple[str, ...]
    negated: bool = False

    def __invert__(self) -> Condition:
        return Condition(self.column, self.values, not self.negated)

    def rows(self, slips: Slips) -> np.ndarray:
        column = getattr(slips, self.column)
        return np.any([column == value for value in self.values], axis=0) ^ self.negated

    @property
    def expression(self) -> str:
        listed = ", ".join(f"'{value}'" for value in self.values)
        return f"coalesce(\"{self.column}\", '') {'NOT IN' if self.negated else 'IN'} ({listed})"


@dataclass(frozen=True)
class Symbol:
    key: str
    label: str
    kind: str
    conditions: tuple[Condition, ...]
    shape: str
    colour: str
    size_mm: float
    filled: bool = True

    def rows(self, slips: Slips) -> np.ndarray:
        """Per row: this is its symbol."""
        return np.all([slips.kind == self.kind, *(condition.rows(slips) for condition in self.conditions)], axis=0)

    @property
    def expression(self) -> str:
        """The same as `rows`, as a QGIS filter."""
        return " AND ".join([f"\"kind\" = '{self.kind}'", *(condition.expression for condition in self.conditions)])

    @property
    def style(self) -> dict[str, Any]:
        """The keywords of matplotlib's `plot`."""
        style = {"label": self.label, "ls": "", "marker": MARKERS[self.shape], "ms": POINTS_PER_MM * self.size_mm}
        if self.shape in STROKES or not self.filled:
            return {**style, "mec": self.colour, "mfc": "none", "mew": 0.7}
        # A small symbol would be all outline.
        return {**style, "mec": "black", "mfc": self.colour, "mew": 0.4 if self.size_mm > 2 else 0}


_REPAIRED = Condition("action", (Action.REPAIRED,))
_LEFT = Condition("action", (Action.NONE,))
_REMOVED = Condition("action", (Action.REMOVED,))
_FLAGGED = ~Condition("action", (Action.REPAIRED, Action.NONE))  # an empty action means flagged
_UNPROVEN = Condition("test", (UNPROVEN,))

# In the order of a legend. Draw them from the last to the first, so that nothing buries a slip.
SYMBOLS = (
    Symbol("slip", "Slip, flagged", Kind.SLIP, (_FLAGGED,), "circle", RED, 2.4),
    Symbol("slip_repaired", "Slip, repaired", Kind.SLIP, (_REPAIRED,), "circle", BLUE, 2.4),
    Symbol("slip_left", "Slip, no action", Kind.SLIP, (_LEFT,), "circle", LEFT_GREY, 2.4, False),
    Symbol("outlier", "Outlier, flagged", Kind.OUTLIER, (_FLAGGED, ~_REMOVED), "triangle", RED, 2.7),
    Symbol("outlier_repaired", "Outlier, repaired", Kind.OUTLIER, (_REPAIRED,), "triangle", BLUE, 2.7),
    Symbol("outlier_removed", "Outlier, removed", Kind.OUTLIER, (_REMOVED,), "triangle", PURPLE, 2.7),
    Symbol("outlier_left", "Outlier, no action", Kind.OUTLIER, (_LEFT,), "triangle", LEFT_GREY, 2.7, False),
    Symbol("clock_jump", "Clock jump", Kind.CLOCK_JUMP, (), "star", GREEN, 4.0),
    Symbol("half_cycle", "Half cycle, resolved", Kind.HALF_CYCLE, (~_LEFT, ~_REMOVED), "diamond", BLUE, 1.9),
    Symbol("half_cycle_removed", "Half cycle, removed", Kind.HALF_CYCLE, (_REMOVED,), "diamond", PURPLE, 1.9),
    Symbol("half_cycle_left", "Half cycle, no action", Kind.HALF_CYCLE, (_LEFT,), "diamond", LEFT_GREY, 1.9, False),
    Symbol("pruned", "Removed", Kind.PRUNED, (~_LEFT,), "cross2", PURPLE, 1.8),
    Symbol("pruned_left", "Not removed", Kind.PRUNED, (_LEFT,), "cross2", LEFT_GREY, 1.8),
    Symbol("gap", "Gap, flagged", Kind.GAP, (_FLAGGED,), "square", ORANGE, 1.4),
    Symbol("gap_repaired", "Gap, repaired", Kind.GAP, (_REPAIRED,), "square", BLUE, 1.4),
    Symbol("gap_unproven", "Gap, unproven", Kind.GAP, (_LEFT, _UNPROVEN), "square", ORANGE, 1.4, False),
    Symbol("gap_left", "Gap, no action", Kind.GAP, (_LEFT, ~_UNPROVEN), "square", LEFT_GREY, 1.3, False),
    Symbol("receiver_cleared", "Receiver's flag, cleared", Kind.RECEIVER, (_REPAIRED,), "line", BLUE, 1.9),
    Symbol("receiver", "Receiver's flag", Kind.RECEIVER, (~_REPAIRED,), "line", LEFT_GREY, 1.9),
)
BY_KEY = {symbol.key: symbol for symbol in SYMBOLS}
