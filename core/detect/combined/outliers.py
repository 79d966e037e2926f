"""Phase outliers: one epoch's value that jumps out, and straight back."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...options import Options
from ...slips import Kind
from .events import Events, events_at, repaired_or_flagged
from .evidence import Evidence
from .grid import Grid
from .verdicts import Verdicts, weigh


def find_outliers(
    evidence: Evidence, steps: Verdicts, known_slips: np.ndarray, options: Options
) -> tuple[Events, np.ndarray]:
    """The outliers, and which (steps, slots) they account for. Each candidate is a pair of steps in a row."""
    first = np.flatnonzero((np.diff(steps.end) == 1) & (steps.slipped[:-1] | steps.slipped[1:]))
    out, back = steps.select(first), steps.select(first + 1)
    across = weigh(evidence, out.start, back.end, known_slips, options.sensitivity)

    returned = _returned(across)
    outlying = out.slipped_signals & back.slipped_signals & (returned | _fits_neither_side(out, back, across))
    outlying = _without_overlaps(outlying, first)
    if options.repair:
        outlying &= ~_two_repairable_slips(out, back)[:, None]

    accounted_for = np.zeros(steps.signals.shape, bool)
    accounted_for[first] |= outlying & returned
    accounted_for[first + 1] |= outlying
    return _events(evidence.grid, outlying, out, back, across, options.repair), accounted_for


def _returned(across: Verdicts) -> np.ndarray:
    """(pairs, slots): over both steps together the phase did not move."""
    return across.signals & np.where(across.slipped[:, None], ~across.slipped_signals, across.statistic[:, None] < 0)


def _fits_neither_side(out: Verdicts, back: Verdicts, across: Verdicts) -> np.ndarray:
    """(pairs, slots): a second jump follows one of unknown size, so the phase between belongs to neither arc."""
    return across.signals & (out.slipped & back.slipped & ~out.fits_integers & across.slipped)[:, None]


def _without_overlaps(outlying: np.ndarray, first: np.ndarray) -> np.ndarray:
    """The step back from one outlier is not also the step out to another."""
    outlying = outlying.copy()
    for pair in np.flatnonzero(np.diff(first) == 1):
        outlying[pair + 1] &= ~outlying[pair].any()
    return outlying


def _two_repairable_slips(out: Verdicts, back: Verdicts) -> np.ndarray:
    """Unequal whole cycles out and back. Repairing both leaves more of the data than blanking does."""
    return out.repairable & back.repairable & (out.cycles != -back.cycles).any(axis=1)


def _events(grid: Grid, outlying: np.ndarray, out: Verdicts, back: Verdicts, across: Verdicts, repair: bool) -> Events:
    """Repair corrects an outlier of whole cycles, and blanks any other if the phase is continuous across it."""
    unflagged = ~(grid.receiver_flagged(out.end) | grid.receiver_flagged(back.end)).any(axis=0)
    corrected = repair & unflagged & out.repairable & back.repairable
    blanked = repair & unflagged & across.continuous & ~corrected & ~(out.fits_integers & back.fits_integers)
    rows = events_at(_with_firing_test(out, back), outlying, Kind.OUTLIER, repaired_or_flagged(corrected | blanked))
    return replace(rows, cycles=np.where(blanked[np.nonzero(outlying)[0]], np.nan, rows.cycles))


def _with_firing_test(out: Verdicts, back: Verdicts) -> Verdicts:
    """The step out, under the test of the step back where only that one passed its threshold."""
    return replace(
        out,
        test=np.where(out.slipped, out.test, back.test),
        statistic=np.where(out.slipped, out.statistic, back.statistic),
        threshold=np.where(out.slipped, out.threshold, back.threshold),
    )
