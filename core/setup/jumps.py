"""The moments at which a base may have changed its place, and what its phases or codes show there."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ..observations import Observations
from .code_place import CodePlaces
from .movement import Movement

# Fewer still epochs than this between two disturbed stretches say too little of a place of their own.
FEWEST_STILL_STEPS = 5
# Codes are compared over this time on either side of a break. So near in time, much of their error is the same.
COMPARED_S, NEAR_SHARE = 600.0, 0.6


@dataclass(frozen=True, eq=False)
class Jump:
    last: int  # the last epoch before it
    first: int  # the first epoch after it
    shift_m: np.ndarray = field(default_factory=lambda: np.zeros(3))  # ECEF
    limit_m: float = np.inf  # the true shift lies this near
    by_phase: bool = False
    moved: bool = False


def find_jumps(observations: Observations, found: Movement, places: CodePlaces, changes: Sequence[int]) -> list[Jump]:
    """In time order: each move, and each of the epochs `changes` at which the file says that something changes."""
    stretches = _disturbed_stretches(found)
    edges = [0, *(int(found.epochs[step]) for stretch in stretches for step in stretch), len(observations.times) - 1]
    jumps = [
        _across(observations, found, places, slice(*stretch), edges[2 * place : 2 * place + 4])
        for place, stretch in enumerate(stretches)
    ]
    moves = [jump for jump in jumps if jump.moved]
    for epoch in changes:
        around = next((jump for jump in jumps if jump.last < epoch <= jump.first), None)
        step = int(np.searchsorted(found.epochs, epoch)) - 1
        if around is None and 0 <= step < len(found.limit_m):
            moves.append(Jump(epoch - 1, epoch, found.shift_m[step], float(found.limit_m[step]), by_phase=True))
        elif around is None or not around.moved:
            moves.append(Jump(epoch - 1, epoch, limit_m=around.limit_m if around else np.inf))
    return sorted(moves, key=lambda jump: jump.first)


def _disturbed_stretches(found: Movement) -> list[tuple[int, int]]:
    """The first step, and the one after the last, of each run in which the phases do not show the antenna still."""
    steps = np.flatnonzero(found.moved | ~found.known)
    runs = np.split(steps, np.flatnonzero(np.diff(steps) > FEWEST_STILL_STEPS) + 1)
    return [(int(run[0]), int(run[-1]) + 1) for run in runs if len(run)]


def _across(observations: Observations, found: Movement, places: CodePlaces, steps: slice, edges: list[int]) -> Jump:
    """`edges` are the first and last epoch of the still span before, and of the one after."""
    earliest, last, first, latest = edges
    moved, shift_m = found.moved[steps], found.shift_m[steps]
    if found.known[steps].all():
        return Jump(last, first, shift_m.sum(axis=0), float(found.limit_m[steps][moved].min()), True, True)
    seconds = observations.seconds
    start, stop = np.searchsorted(seconds, [seconds[last] - COMPARED_S, seconds[first] + COMPARED_S]).tolist()
    before, after = places.of(max(start, earliest), last + 1), places.of(first, min(stop, latest + 1))
    by_phase_m = shift_m[moved].sum(axis=0)
    if before is None or after is None:
        return Jump(last, first, by_phase_m, moved=bool(moved.any()))
    share = NEAR_SHARE if seconds[first] - seconds[last] < COMPARED_S else 1.0
    limit_m = share * float(max(before.limits_m.max(), after.limits_m.max()))
    if min(max(before.excess(after.position_m)), max(after.excess(before.position_m))) > share:
        return Jump(last, first, after.position_m - before.position_m, limit_m, moved=True)
    return Jump(last, first, by_phase_m, limit_m, moved=bool(moved.any()))
