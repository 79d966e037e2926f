"""Test again once the repairs are made: without the slips around it, a smaller one may show, or a bad repair."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...slips import Action, Kind
from .events import Events
from .evidence import Evidence
from .gaps import BRIDGE_TEST
from .grid import Grid


def rechecked(evidence: Evidence, events: Events, examine: Callable[[Grid], Events]) -> Events:
    """`events`, with what `examine` finds in the repaired phases.

    That is flagged, not repaired, or repairs could confirm one another. The exception is an epoch at which
    most satellites slipped: those now repaired give the clock, which the rest lacked.
    """
    grid = evidence.grid
    if not _repairs(events).any():
        return events
    later = examine(_repaired_grid(grid, events))
    waiting = evidence.common_jump.copy()
    waiting[events.column[(events.action == Action.REPAIRED) | (events.kind == Kind.OUTLIER)]] = False
    settled = later.select(_repairs(later) & (later.kind == Kind.SLIP) & waiting[later.column])
    if len(settled.slot):
        replaced = (events.kind == Kind.SLIP) & np.isin(events.column, settled.column)
        events = Events.joined([events.select(~replaced), settled])
        later = examine(_repaired_grid(grid, events))
    return _with_further_flags(grid, events, later)


def _repairs(events: Events) -> np.ndarray:
    return (events.action == Action.REPAIRED) & (events.cycles != 0)


def _repaired_grid(grid: Grid, events: Events) -> Grid:
    """The grid as the cleaned file will have it."""
    repairs = events.select(_repairs(events))
    lasting, once = np.zeros((2, *grid.phase_m.shape))
    for cycles, rows in ((lasting, repairs.kind != Kind.OUTLIER), (once, repairs.kind == Kind.OUTLIER)):
        cycles[repairs.slot[rows], repairs.column[rows]] = repairs.cycles[rows]  # NaN blanks an outlier
    return replace(grid, phase_m=grid.phase_m - (np.cumsum(lasting, axis=1) + once) * grid.column_wavelength_m)


def _with_further_flags(grid: Grid, events: Events, later: Events) -> Events:
    """A repair that the second test does not bear out becomes a flag."""
    flagged = _flagged(grid, events)
    lacking = ~flagged[later.slot, later.column] | ~flagged[later.slot, later.column + (later.kind == Kind.OUTLIER)]
    # A gap's flag may yet come off, so one that now shows a slip has to say so.
    unsettled = np.zeros_like(flagged)
    unsettled[events.slot, events.column] = events.test == BRIDGE_TEST
    lacking |= unsettled[later.slot, later.column] & (later.test != BRIDGE_TEST)
    further = later.select((later.action != Action.NONE) & lacking)
    further = replace(further, action=np.full(len(further.slot), Action.FLAGGED, object))
    doubted = np.zeros_like(flagged)
    doubted[further.slot, further.column] = True
    overruled = doubted[events.slot, events.column]
    withdrawn = overruled & _repairs(events)
    events = replace(
        events,
        action=np.where(withdrawn, Action.FLAGGED, events.action),
        kind=np.where(withdrawn & (events.kind == Kind.RECEIVER), Kind.SLIP, events.kind),
    )
    return Events.joined([events.select(~overruled | withdrawn), further]).one_per_phase()


def _flagged(grid: Grid, events: Events) -> np.ndarray:
    flags = events.select(events.action == Action.FLAGGED)
    flagged = np.zeros(grid.phase_m.shape, bool)
    flagged[flags.slot, flags.column] = True
    flagged[flags.slot, flags.column + (flags.kind == Kind.OUTLIER)] = True
    return flagged
