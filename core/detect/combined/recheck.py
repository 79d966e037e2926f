"""Test the repaired phases again. With the known slips out of the way, smaller ones beside them can show."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...slips import Action, Kind
from .events import Events
from .evidence import Evidence
from .gaps import BRIDGE_TEST
from .grid import Grid
from .noise import running_max
from .verdicts import Verdicts

# Slips this many epochs apart, or fewer, hid each other's nearest neighbours in the first test.
RUN_REACH = 2
# A slip that failed the first test has the same noise in the second, and must not pass by luck.
SECOND_TRY_MARGIN = 9.0

# The events on a grid, and the verdicts on its steps.
Examine = Callable[[Grid], "tuple[Events, Verdicts]"]


def rechecked(evidence: Evidence, events: Events, examine: Examine) -> Events:
    """`events`, with what `examine` finds in the repaired phases.

    That is flagged, not repaired, or repairs could confirm one another. The exceptions are slips that lacked what
    the others' repairs now give: the clock, at an epoch where most satellites slipped, or the neighbours, in a run.
    """
    grid = evidence.grid
    if not _repairs(events).any():
        return events
    later, steps = examine(_repaired_grid(grid, events))
    second_try = _second_try(evidence, events, steps)
    further_repairs = later.select(_repairs(later) & (later.kind == Kind.SLIP) & second_try[later.column])
    done = grid.marked(further_repairs.column)
    events = Events.joined([events.select(~(done[events.column] & (events.kind == Kind.SLIP))), further_repairs])
    if (done & evidence.common_jump).any():
        later, _ = examine(_repaired_grid(grid, events))
    else:
        later = later.select(~done[later.column])
    return _with_further_flags(grid, events, later)


def _second_try(evidence: Evidence, events: Events, steps: Verdicts) -> np.ndarray:
    """The columns at which the second test, whose verdicts are `steps`, may repair."""
    grid = evidence.grid
    repaired = grid.marked(events.column[_repairs(events) & (events.kind != Kind.OUTLIER)])
    flagged = grid.marked(events.column[(events.action == Action.FLAGGED) & (events.kind == Kind.SLIP)])
    in_run = flagged & running_max(repaired, RUN_REACH)
    clear = grid.marked(steps.end[steps.margin > SECOND_TRY_MARGIN])
    decided = grid.marked(events.column[(events.action == Action.REPAIRED) | (events.kind == Kind.OUTLIER)])
    return (evidence.common_jump | (in_run & clear)) & ~decided


def _repairs(events: Events) -> np.ndarray:
    return (events.action == Action.REPAIRED) & (events.cycles != 0)


def _repaired_grid(grid: Grid, events: Events) -> Grid:
    """The grid as the cleaned file will have it."""
    repairs = events.select(_repairs(events))
    lasting, once = np.zeros((2, *grid.phase_m.shape))
    for cycles, rows in ((lasting, repairs.kind != Kind.OUTLIER), (once, repairs.kind == Kind.OUTLIER)):
        cycles[repairs.slot[rows], repairs.column[rows]] = repairs.cycles[rows]  # NaN blanks an outlier
    return replace(grid, phase_m=grid.phase_m - (np.cumsum(lasting, axis=1) + once) * grid.column_wavelength_m)


def _withdrawn(events: Events, rows: np.ndarray) -> Events:
    """`events`, in which these rows flag instead of repairing or clearing."""
    return replace(
        events,
        action=np.where(rows, Action.FLAGGED, events.action),
        kind=np.where(rows & (events.kind == Kind.RECEIVER), Kind.SLIP, events.kind),
    )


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
    return Events.joined([_withdrawn(events, withdrawn).select(~overruled | withdrawn), further]).one_per_phase()


def _flagged(grid: Grid, events: Events) -> np.ndarray:
    flags = events.select(events.action == Action.FLAGGED)
    flagged = np.zeros(grid.phase_m.shape, bool)
    flagged[flags.slot, flags.column] = True
    flagged[flags.slot, flags.column + (flags.kind == Kind.OUTLIER)] = True
    return flagged
