"""Rows of the slips table while they are still on the grid."""

from __future__ import annotations

from dataclasses import dataclass, fields

import numpy as np

from ...slips import Action, Kind
from .verdicts import Verdicts


@dataclass(frozen=True, eq=False)
class Events:
    """All arrays are (rows,)."""

    slot: np.ndarray
    column: np.ndarray
    kind: np.ndarray
    action: np.ndarray
    cycles: np.ndarray
    test: np.ndarray
    statistic: np.ndarray
    threshold: np.ndarray

    @classmethod
    def joined(cls, parts: list[Events]) -> Events:
        return cls(*(np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(cls)))

    def select(self, rows: np.ndarray) -> Events:
        return Events(*(getattr(self, field.name)[rows] for field in fields(self)))

    def one_per_phase(self) -> Events:
        """Of the rows on one phase, the first that flags most: an outlier's flags the next epoch too."""
        flags = (self.action == Action.FLAGGED) * (1 + (self.kind == Kind.OUTLIER))
        order = np.lexsort((self.action == Action.NONE, -flags, self.slot, self.column))
        first = (np.diff(self.column[order], prepend=-1) != 0) | (np.diff(self.slot[order], prepend=-1) != 0)
        return self.select(order[first])


def events_at(verdicts: Verdicts, chosen: np.ndarray, kind: str, action: np.ndarray | str) -> Events:
    """A row for each `chosen` (steps, slots). `action` is one for all, or per step."""
    step, slot = np.nonzero(chosen)
    cycles = np.where(
        verdicts.size_known[step], verdicts.cycles[step, slot], np.where(verdicts.continuous[step], 0.0, np.nan)
    )
    return Events(
        slot=slot,
        column=verdicts.end[step],
        kind=np.full(len(step), kind, object),
        action=np.broadcast_to(np.asarray(action, object), verdicts.end.shape)[step],
        cycles=cycles + 0.0,  # no negative zero
        test=verdicts.test[step],
        statistic=verdicts.statistic[step],
        threshold=verdicts.threshold[step],
    )


def repaired_or_flagged(repaired: np.ndarray) -> np.ndarray:
    return np.array([Action.FLAGGED, Action.REPAIRED], object)[repaired.astype(np.intp)]
