"""From verdicts on steps to events: slips, outliers and gaps, each flagged, repaired or left alone."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace

import numpy as np

from ...constants import LLI_SLIP
from ...options import Options
from ...slips import Action, Kind
from .evidence import Evidence
from .gaps import BRIDGE_TEST, UNPROVEN
from .grid import Grid
from .timeline import LONGEST_BRIDGE
from .verdicts import REPAIR_MARGIN, Verdicts, weigh


@dataclass(frozen=True, eq=False)
class Events:
    """Rows of the slips table, still by slot and column. All arrays are (rows,)."""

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


def find_events(evidence: Evidence, options: Options) -> tuple[Events, Verdicts]:
    """The events on a grid, and the verdicts on the steps from one epoch to the next."""
    grid = evidence.grid
    candidates = evidence.candidates | grid.lost_epochs
    if options.clear_flags:
        candidates = candidates | (grid.lli & LLI_SLIP).any(axis=0)
    columns = np.flatnonzero(candidates & grid.stepped.any(axis=0))
    # Twice: the slips found at first are then kept out of their neighbours' noise.
    known = np.zeros(grid.columns, bool)
    known[columns] = weigh(evidence, columns - 1, columns, known, options.sensitivity).slipped
    steps = weigh(evidence, columns - 1, columns, known, options.sensitivity)
    known[columns] = steps.slipped

    outliers, explained = _outliers(evidence, steps, known, options)
    parts = [outliers, *_slips(evidence, steps, explained, options), _unproven_holes(grid, steps, explained)]
    return Events.joined([*parts, *_gaps(evidence, known, options)]).one_per_phase(), steps


def _rows(verdicts: Verdicts, chosen: np.ndarray, kind: str, action: np.ndarray | str) -> Events:
    """A row for each `chosen` (steps, slots). `action` is one for all, or per step."""
    step, slot = np.nonzero(chosen)
    cycles = np.where(verdicts.settled[step], verdicts.cycles[step, slot], np.where(verdicts.whole[step], 0.0, np.nan))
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


def _action(repaired: np.ndarray) -> np.ndarray:
    return np.array([Action.FLAGGED, Action.REPAIRED], object)[repaired.astype(np.intp)]


def _needing_proof(verdicts: Verdicts, steps: np.ndarray | bool, test: str) -> Verdicts:
    """`verdicts`, in which these `steps` name a `test` that only a phase proven whole passes."""
    return replace(
        verdicts,
        test=np.where(steps, test, verdicts.test),
        threshold=np.where(steps, -REPAIR_MARGIN, verdicts.threshold),
    )


def _slips(evidence: Evidence, steps: Verdicts, explained: np.ndarray, options: Options) -> list[Events]:
    """`explained` marks the (steps, slots) that outliers account for."""
    repaired = steps.certain & options.repair & ~explained.any(axis=1)
    chosen = steps.moved & steps.slipped[:, None] & (~repaired[:, None] | (steps.cycles != 0))
    # When most satellites jump at once, the rest have to prove that they did not.
    suspected = evidence.common_jump[steps.end] & steps.unsettled
    steps = _needing_proof(steps, suspected, "common-jump")
    chosen = (chosen | (steps.signals & suspected[:, None])) & ~explained
    flagged = evidence.grid.receiver_flagged(steps.end).T & steps.signals
    cleared = flagged & ((repaired | steps.whole) & options.clear_flags & ~explained.any(axis=1))[:, None]
    return [
        _rows(steps, chosen & ~flagged, Kind.SLIP, _action(repaired)),
        _rows(steps, chosen & flagged & ~cleared, Kind.SLIP, Action.FLAGGED),
        _rows(steps, cleared, Kind.RECEIVER, Action.REPAIRED),
    ]


def _unproven_holes(grid: Grid, steps: Verdicts, explained: np.ndarray) -> Events:
    """Steps across lost epochs that show no slip, but are too noisy to rule one out."""
    unproven = steps.signals & (grid.lost_epochs[steps.end] & steps.unsettled)[:, None] & ~explained
    rows = _rows(steps, unproven & ~grid.receiver_flagged(steps.end).T, Kind.GAP, Action.NONE)
    return replace(rows, test=np.full(len(rows.slot), UNPROVEN, object))


def _outliers(evidence: Evidence, steps: Verdicts, known: np.ndarray, options: Options) -> tuple[Events, np.ndarray]:
    """Phases that jump out and straight back, and which (steps, slots) they account for."""
    first = np.flatnonzero((np.diff(steps.end) == 1) & (steps.slipped[:-1] | steps.slipped[1:]))
    out, back = steps.select(first), steps.select(first + 1)
    across = weigh(evidence, out.start, back.end, known, options.sensitivity)
    returned = _returned(across)
    chosen = out.moved & back.moved & (returned | _fits_neither_side(out, back, across))
    chosen = _without_overlaps(chosen, first)
    # Unequal whole cycles out and back are two slips to a repair, which leaves more of the data than blanking does.
    mendable = out.certain & back.certain & options.repair
    chosen &= ~(mendable & (out.cycles != -back.cycles).any(axis=1))[:, None]

    explained = np.zeros(steps.moved.shape, bool)
    explained[first] |= chosen & returned
    explained[first + 1] |= chosen
    unflagged = ~(evidence.grid.receiver_flagged(out.end) | evidence.grid.receiver_flagged(back.end)).any(axis=0)
    corrected = mendable & unflagged
    blanked = across.whole & unflagged & options.repair & ~corrected & ~(out.fits_integers & back.fits_integers)
    rows = _rows(_with_firing_test(out, back), chosen, Kind.OUTLIER, _action(corrected | blanked))
    return replace(rows, cycles=np.where(blanked[np.nonzero(chosen)[0]], np.nan, rows.cycles)), explained


def _returned(across: Verdicts) -> np.ndarray:
    """(pairs, slots): over both steps together the phase did not move."""
    return across.signals & np.where(across.slipped[:, None], ~across.moved, across.statistic[:, None] < 0)


def _fits_neither_side(out: Verdicts, back: Verdicts, across: Verdicts) -> np.ndarray:
    """(pairs, slots): a second jump follows one of unknown size, so the phase between belongs to neither arc."""
    return across.signals & (out.slipped & back.slipped & ~out.fits_integers & across.slipped)[:, None]


def _without_overlaps(chosen: np.ndarray, first: np.ndarray) -> np.ndarray:
    """The step back from one outlier is not also the step out to another."""
    chosen = chosen.copy()
    for pair in np.flatnonzero(np.diff(first) == 1):
        chosen[pair + 1] &= ~chosen[pair].any()
    return chosen


def _with_firing_test(out: Verdicts, back: Verdicts) -> Verdicts:
    """The step out, under the test of the step back where only that one passed its threshold."""
    return replace(
        out,
        test=np.where(out.slipped, out.test, back.test),
        statistic=np.where(out.slipped, out.statistic, back.statistic),
        threshold=np.where(out.slipped, out.threshold, back.threshold),
    )


def _gaps(evidence: Evidence, known: np.ndarray, options: Options) -> list[Events]:
    """Short gaps of a signal: bridged if proven whole or repaired, and else flagged until `gaps.py` has its say."""
    grid = evidence.grid
    start, end, resumed = _short_gaps(grid)
    across = weigh(evidence, start, end, known, options.sensitivity)
    across = _needing_proof(across, across.unsettled, BRIDGE_TEST)
    repaired = across.certain & options.repair
    moved = np.where(across.certain[:, None], across.cycles != 0, ~across.whole[:, None])
    flagged = grid.receiver_flagged(end).T & resumed
    cleared = flagged & ((repaired | across.whole) & options.clear_flags)[:, None]
    return [
        _rows(across, resumed & moved & ~flagged, Kind.GAP, _action(repaired)),
        _rows(across, cleared, Kind.RECEIVER, Action.REPAIRED),
        _rows(_needing_proof(across, True, BRIDGE_TEST), resumed & ~moved & ~flagged, Kind.GAP, Action.NONE),
    ]


def _short_gaps(grid: Grid) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The columns on both sides of each gap within a pass, and the (gaps, slots) that resume after it."""
    slot, column = np.nonzero(grid.present)
    epochs = np.diff(column, prepend=0)
    gap = (epochs > 1) & (epochs <= LONGEST_BRIDGE)
    keys, index = np.unique(column[gap] * (LONGEST_BRIDGE + 1) + epochs[gap], return_inverse=True)
    resumed = np.zeros((len(keys), len(grid.present)), bool)
    resumed[index, slot[gap]] = True
    end, epochs = np.divmod(keys, LONGEST_BRIDGE + 1)
    return end - epochs, end, resumed
