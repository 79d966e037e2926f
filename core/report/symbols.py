"""The symbols of slips and of positions, for the reports and the map alike.

For a row of the slips table, the shape tells the kind of event. The colour tells what is done about it: red or orange
is flagged, blue repaired, purple removed, and grey or hollow left as it is.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..messages import Message
from ..quality.treatment import UNPROVEN
from ..slips import Action, Kind, Slips
from .page import BLUE, GREEN, GREY, ORANGE, PURPLE, RED, SKY, label

LEFT_GREY = "#6f7880"
OUTLINE_GREY = "#22303a"
STROKE_MM, OUTLINE_MM = 0.3, 0.18

# A triangle on its tip, as an upright one stands for a station or a single position on the same map.
WEDGE = "wedge"
# QGIS's name of each other shape, and matplotlib's.
MARKERS = {
    "circle": "o",
    "triangle": "^",
    "square": "s",
    "diamond": "D",
    "star": "*",
    "cross2": "x",
    "line": "|",
    WEDGE: "v",
}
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
        return np.all([condition.rows(slips) for condition in self._all_conditions], axis=0)

    @property
    def expression(self) -> str:
        """The same as `rows`, as a QGIS filter."""
        return " AND ".join(condition.expression for condition in self._all_conditions)

    @property
    def _all_conditions(self) -> tuple[Condition, ...]:
        """A row that a reviewer added without a kind is a slip."""
        return Condition("kind", (self.kind, "") if self.kind == Kind.SLIP else (self.kind,)), *self.conditions

    @property
    def style(self) -> dict[str, Any]:
        """The keywords of matplotlib's `plot`."""
        style = {
            "label": label(self.label),
            "ls": "",
            "marker": MARKERS[self.shape],
            "ms": POINTS_PER_MM * self.size_mm,
        }
        fill = self.colour if self.is_solid else "none"
        return {**style, "mfc": fill, "mec": self.outline, "mew": POINTS_PER_MM * self.outline_mm}

    @property
    def is_solid(self) -> bool:
        return self.filled and self.shape not in STROKES

    @property
    def outline(self) -> str:
        return OUTLINE_GREY if self.is_solid else self.colour

    @property
    def outline_mm(self) -> float:
        """A small symbol would be all outline."""
        return STROKE_MM if not self.is_solid else OUTLINE_MM if self.size_mm > 2 else 0.0


_REPAIRED = Condition("action", (Action.REPAIRED,))
_LEFT = Condition("action", (Action.NONE,))
_REMOVED = Condition("action", (Action.REMOVED,))
_FLAGGED = ~Condition("action", (Action.REPAIRED, Action.NONE))  # an empty action means flagged
_UNPROVEN = Condition("test", (UNPROVEN,))

# In the order of a legend. Draw them from the last to the first, so that nothing buries a slip.
SYMBOLS = (
    Symbol("slip", Message("Slip, flagged"), Kind.SLIP, (_FLAGGED,), "circle", RED, 2.4),
    Symbol("slip_repaired", Message("Slip, repaired"), Kind.SLIP, (_REPAIRED,), "circle", BLUE, 2.4),
    Symbol("slip_left", Message("Slip, no action"), Kind.SLIP, (_LEFT,), "circle", LEFT_GREY, 2.4, False),
    Symbol("outlier", Message("Outlier, flagged"), Kind.OUTLIER, (_FLAGGED, ~_REMOVED), WEDGE, RED, 2.7),
    Symbol("outlier_repaired", Message("Outlier, repaired"), Kind.OUTLIER, (_REPAIRED,), WEDGE, BLUE, 2.7),
    Symbol("outlier_removed", Message("Outlier, removed"), Kind.OUTLIER, (_REMOVED,), WEDGE, PURPLE, 2.7),
    Symbol("outlier_left", Message("Outlier, no action"), Kind.OUTLIER, (_LEFT,), WEDGE, LEFT_GREY, 2.7, False),
    Symbol("clock_jump", Message("Clock jump"), Kind.CLOCK_JUMP, (), "star", GREEN, 4.0),
    Symbol("half_cycle", Message("Half cycle, resolved"), Kind.HALF_CYCLE, (~_LEFT, ~_REMOVED), "diamond", BLUE, 1.9),
    Symbol("half_cycle_removed", Message("Half cycle, removed"), Kind.HALF_CYCLE, (_REMOVED,), "diamond", PURPLE, 1.9),
    Symbol(
        "half_cycle_left", Message("Half cycle, no action"), Kind.HALF_CYCLE, (_LEFT,), "diamond", LEFT_GREY, 1.9, False
    ),
    Symbol("pruned", Message("Pruned"), Kind.PRUNED, (~_LEFT,), "cross2", PURPLE, 1.8),
    Symbol("pruned_left", Message("Pruned, but put back"), Kind.PRUNED, (_LEFT,), "cross2", LEFT_GREY, 1.8),
    Symbol("gap", Message("Gap, flagged"), Kind.GAP, (_FLAGGED,), "square", ORANGE, 1.4),
    Symbol("gap_repaired", Message("Gap, repaired"), Kind.GAP, (_REPAIRED,), "square", BLUE, 1.4),
    Symbol(
        "gap_unproven",
        Message("Gap, may hide a slip"),
        Kind.GAP,
        (_LEFT, _UNPROVEN),
        "square",
        ORANGE,
        1.4,
        False,
    ),
    Symbol("gap_left", Message("Gap, no action"), Kind.GAP, (_LEFT, ~_UNPROVEN), "square", LEFT_GREY, 1.3, False),
    Symbol("receiver_cleared", Message("Receiver's flag, cleared"), Kind.RECEIVER, (_REPAIRED,), "line", BLUE, 1.9),
    Symbol("receiver", Message("Receiver's flag"), Kind.RECEIVER, (~_REPAIRED,), "line", LEFT_GREY, 1.9),
)
BY_KEY = {symbol.key: symbol for symbol in SYMBOLS}


# By a position's `status`. Green, yellow and red are RTKLIB's own; the others stay apart for colour-blind readers too.
STATUS_SYMBOLS = {
    "confirmed": Symbol("confirmed", Message("Fixed, confirmed"), "", (), "circle", GREEN, 1.6),
    "doubtful": Symbol("doubtful", Message("Fixed, doubtful"), "", (), "star", "#b0179c", 1.9),
    "fixed": Symbol("fixed", Message("Fixed, not checked"), "", (), "circle", SKY, 1.6),
    "float": Symbol("float", Message("Float"), "", (), "diamond", ORANGE, 1.6),
    "single": Symbol("single", Message("Single"), "", (), "triangle", RED, 1.6),
    "PPP": Symbol("PPP", Message("PPP"), "", (), "circle", PURPLE, 1.6),
}
OTHER_STATUS = Symbol("other", Message("Other"), "", (), "square", GREY, 1.6)


def symbol_of(kind: str, action: str, test: str) -> Symbol | None:
    """Of one row; None if it has a kind that SlipScan does not know."""
    row = Slips.of(np.zeros(1, "datetime64[ns]"), kind=kind, action=action, test=test)
    return next((symbol for symbol in SYMBOLS if symbol.rows(row)[0]), None)
