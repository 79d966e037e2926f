"""From verdicts on steps to events: slips, outliers and gaps, each flagged, repaired or left alone."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...constants import LLI_SLIP
from ...options import Options
from ...slips import Action, Kind
from .events import Events, events_at, repaired_or_flagged
from .evidence import Evidence
from .gaps import BRIDGE_TEST, UNPROVEN
from .grid import Grid
from .outliers import find_outliers
from .timeline import LONGEST_BRIDGE
from .verdicts import REPAIR_MARGIN, Verdicts, weigh


def find_events(evidence: Evidence, options: Options) -> tuple[Events, Verdicts]:
    """The events on a grid, and the verdicts on the steps from one epoch to the next."""
    grid = evidence.grid
    columns = _columns_to_weigh(evidence, options)
    # Twice: the slips found at first are then kept out of their neighbours' noise.
    rough = weigh(evidence, columns - 1, columns, np.zeros(grid.columns, bool), options.sensitivity)
    steps = weigh(evidence, columns - 1, columns, grid.marked(columns[rough.slipped]), options.sensitivity)
    known_slips = grid.marked(columns[steps.slipped])

    outliers, in_outlier = find_outliers(evidence, steps, known_slips, options)
    parts = [
        outliers,
        *_slips(evidence, steps, in_outlier, options),
        _unproven_holes(grid, steps, in_outlier),
        *_gaps(evidence, known_slips, options),
    ]
    return Events.joined(parts).one_per_phase(), steps


def _columns_to_weigh(evidence: Evidence, options: Options) -> np.ndarray:
    grid = evidence.grid
    candidates = evidence.candidates | grid.lost_epochs
    if options.clear_flags:
        candidates = candidates | (grid.lli & LLI_SLIP).any(axis=0)
    return np.flatnonzero(candidates & grid.stepped.any(axis=0))


def _needing_proof(verdicts: Verdicts, steps: np.ndarray | bool, test: str) -> Verdicts:
    """`verdicts`, in which these `steps` name a `test` that only a phase proven continuous passes."""
    return replace(
        verdicts,
        test=np.where(steps, test, verdicts.test),
        threshold=np.where(steps, -REPAIR_MARGIN, verdicts.threshold),
    )


def _slips(evidence: Evidence, steps: Verdicts, in_outlier: np.ndarray, options: Options) -> list[Events]:
    """`in_outlier` marks the (steps, slots) that outliers account for."""
    repaired = steps.repairable & options.repair & ~in_outlier.any(axis=1)
    chosen = steps.slipped_signals & steps.slipped[:, None] & (~repaired[:, None] | (steps.cycles != 0))
    # When most satellites jump at once, the rest have to prove that they did not.
    suspected = evidence.common_jump[steps.end] & steps.undecided
    steps = _needing_proof(steps, suspected, "common-jump")
    chosen = (chosen | (steps.signals & suspected[:, None])) & ~in_outlier
    flagged = evidence.grid.receiver_flagged(steps.end).T & steps.signals
    cleared = flagged & ((repaired | steps.continuous) & options.clear_flags & ~in_outlier.any(axis=1))[:, None]
    return [
        events_at(steps, chosen & ~flagged, Kind.SLIP, repaired_or_flagged(repaired)),
        events_at(steps, chosen & flagged & ~cleared, Kind.SLIP, Action.FLAGGED),
        events_at(steps, cleared, Kind.RECEIVER, Action.REPAIRED),
    ]


def _unproven_holes(grid: Grid, steps: Verdicts, in_outlier: np.ndarray) -> Events:
    """Steps across lost epochs that show no slip, but are too noisy to rule one out."""
    unproven = steps.signals & (grid.lost_epochs[steps.end] & steps.undecided)[:, None] & ~in_outlier
    rows = events_at(steps, unproven & ~grid.receiver_flagged(steps.end).T, Kind.GAP, Action.NONE)
    return replace(rows, test=np.full(len(rows.slot), UNPROVEN, object))


def _gaps(evidence: Evidence, known_slips: np.ndarray, options: Options) -> list[Events]:
    """Short gaps of a signal: bridged if continuous or repaired, and else flagged until `gaps.py` has its say."""
    grid = evidence.grid
    start, end, resumed = _short_gaps(grid)
    across = weigh(evidence, start, end, known_slips, options.sensitivity)
    across = _needing_proof(across, across.undecided, BRIDGE_TEST)
    repaired = across.repairable & options.repair
    broken = np.where(across.repairable[:, None], across.cycles != 0, ~across.continuous[:, None])
    flagged = grid.receiver_flagged(end).T & resumed
    cleared = flagged & ((repaired | across.continuous) & options.clear_flags)[:, None]
    return [
        events_at(across, resumed & broken & ~flagged, Kind.GAP, repaired_or_flagged(repaired)),
        events_at(across, cleared, Kind.RECEIVER, Action.REPAIRED),
        events_at(_needing_proof(across, True, BRIDGE_TEST), resumed & ~broken & ~flagged, Kind.GAP, Action.NONE),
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
