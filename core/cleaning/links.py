"""From the chains of the single differences to each file's own repairs and flags."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .bridging import Bridging
from .differences import Differences
from .phases import Phases, changes, covered
from .steps import Cuts, StepTests

# A chain says how its arcs lie as wholes. The two phases that meet must fit it too, or one may have drifted a cycle.
EDGE_CYCLES = 0.3
# Where both files break at once, the base's own step says whose it is, if it is this short and this near an integer.
LONGEST_BASE_STEP_S, BASE_STEP_CYCLES = 5.0, 0.2
# A jump that no chain explains is flagged from this size; a smaller one is cheaper to keep than a new ambiguity.
FLAGGED_JUMP_CYCLES = 0.4


@dataclass(frozen=True, eq=False)
class Links:
    """Per phase of one file."""

    cleared: np.ndarray  # the phase goes on here once `cycles` is out, so it needs no flag
    cycles: np.ndarray  # a step to take out, beyond the file's own repairs
    sigma_cycles: np.ndarray  # of that step
    flagged: np.ndarray  # it needs a flag that the file's own table may lack
    step_cycles: np.ndarray  # what such a flag marks; NaN if unknown


def resolve_half_cycles(
    differences: Differences, steps: StepTests, bridging: Bridging
) -> tuple[np.ndarray, np.ndarray]:
    """Per phase of the rover and of the base: the half cycle, 0 or 0.5, to take out; NaN while it is in doubt."""
    rows = differences.phases
    sides = (differences.rover, steps.rover, rows.rover_row), (differences.base, steps.base, rows.base_row)
    alone = differences.rover.halved[rows.rover_row] != differences.base.halved[rows.base_row]
    fits = bridging.resolved & (abs(_residual_cycles(differences, bridging)) < EDGE_CYCLES)
    halves = []
    for phases, cuts, row in sides:
        at = np.flatnonzero(alone & phases.halved[row])
        arc, arcs = cuts.arc[row[at]], cuts.arc[-1] + 1
        votes, fitting, odd = (
            np.bincount(arc, weight, arcs) for weight in (None, fits[at], bridging.offset_cycles[at] % 1 != 0)
        )
        known = (votes > 0) & (fitting == votes) & ((odd == 0) | (odd == votes))
        halves.append(
            np.where(phases.halved, np.where(known, 0.5 * (odd > 0), np.nan)[cuts.arc], 0.0).astype(np.float32)
        )
    return halves[0], halves[1]


def link(
    differences: Differences,
    steps: StepTests,
    bridging: Bridging,
    halves: tuple[np.ndarray, np.ndarray],
    kept: tuple[np.ndarray, np.ndarray],
    repair: bool,
) -> tuple[Links, Links]:
    """Links between the phases that are `kept`. Without `repair`, only SlipScan's own flags are withdrawn."""
    rows = differences.phases
    order = differences.by_signal
    order = order[kept[0][rows.rover_row[order]] & kept[1][rows.base_row[order]]]
    rover_breaks, base_breaks = (
        changes(steps.rover.arc[rows.rover_row[order]]),
        changes(steps.base.arc[rows.base_row[order]]),
    )
    at = np.flatnonzero((rover_breaks | base_breaks) & ~changes(bridging.chain[order]))
    ends = np.array([order[at - 1], order[at]])
    rover_breaks, base_breaks = rover_breaks[at], base_breaks[at]
    rover_ends, base_ends = rows.rover_row[ends], rows.base_row[ends]

    offset = bridging.offset_cycles[ends] - halves[0][rover_ends] + halves[1][base_ends]
    step = offset[1] - offset[0]
    sound = (abs(_residual_cycles(differences, bridging)[ends]) < EDGE_CYCLES).all(axis=0) & (step % 1 == 0)
    both = rover_breaks & base_breaks
    base_step = np.where(rover_breaks, 0.0, -step)
    base_step[both] = _base_steps(differences, base_ends[:, both], step[both])
    sound &= np.isfinite(base_step)
    sigma = bridging.sigma_cycles[ends[1]]
    sides = (
        (differences.rover, steps.rover, rover_ends, rover_breaks, step + base_step),
        (differences.base, steps.base, base_ends, base_breaks, base_step),
    )
    rover, base = (
        _links(
            phases,
            cuts,
            own_kept,
            own_halves,
            own_ends[:, breaks],
            cycles[breaks],
            sigma[breaks],
            sound[breaks],
            repair,
        )
        for (phases, cuts, own_ends, breaks, cycles), own_kept, own_halves in zip(sides, kept, halves)
    )
    return rover, base


def unlinked(phases: Phases, cuts: Cuts, kept: np.ndarray, halves: np.ndarray) -> Links:
    """For a file without a base: only the flags that its removals call for."""
    nothing = np.empty(0)
    return _links(phases, cuts, kept, halves, np.empty((2, 0), int), nothing, nothing, np.empty(0, bool), False)


def _residual_cycles(differences: Differences, bridging: Bridging) -> np.ndarray:
    return bridging.residual_m / differences.rover.wavelength_m[differences.phases.signal]


def _base_steps(differences: Differences, ends: np.ndarray, step: np.ndarray) -> np.ndarray:
    """The base's share of steps at which both files break; NaN where there is no telling."""
    base = differences.base
    own = differences.base_step_m[ends[1]] / base.wavelength_m[base.signal[ends[1]]]
    brief = np.diff(base.observations.seconds[base.epoch[ends]], axis=0)[0] <= LONGEST_BASE_STEP_S
    measured = (ends[1] - ends[0] == 1) & brief & (abs(own - np.rint(own)) < BASE_STEP_CYCLES)
    measured &= ~base.halved[ends].any(axis=0)
    return np.where(measured, np.rint(own), np.where(step == 0, 0.0, np.nan))


def _links(
    phases: Phases,
    cuts: Cuts,
    kept: np.ndarray,
    halves: np.ndarray,
    ends: np.ndarray,
    cycles: np.ndarray,
    sigma: np.ndarray,
    sound: np.ndarray,
    repair: bool,
) -> Links:
    """`ends`, (2, steps), are phases of two arcs of one chain, and `cycles` the steps between them."""
    count, staying = len(phases), np.flatnonzero(kept)
    index = np.searchsorted(cuts.arc[staying], cuts.arc[ends[1]])
    before, after = staying[index - 1], staying[index]
    # A faster file can have a third arc between the two, which the differences never saw.
    sound = sound & (cuts.arc[before] == cuts.arc[ends[0]])
    # Two signals of the other file can each measure this step.
    lowest, highest = np.full(count, np.inf), np.full(count, -np.inf)
    np.minimum.at(lowest, after[sound], cycles[sound])
    np.maximum.at(highest, after[sound], cycles[sound])
    sound &= lowest[after] == highest[after]
    joined = sound if repair else sound & (cycles == 0) & ~phases.lost_lock[after] & ~phases.halved[ends].any(axis=0)

    cleared = covered(count, before[joined] + 1, after[joined])
    repairs, sigma_cycles = np.zeros(count), np.full(count, np.nan, np.float32)
    repairs[after[joined]], sigma_cycles[after[joined]] = cycles[joined], sigma[joined]
    step_cycles = np.where(abs(cuts.jump_cycles) > FLAGGED_JUMP_CYCLES, cuts.jump_cycles, np.nan)
    step_cycles[after[cycles == 0]] = np.nan
    slipped = sound & (cycles != 0)
    step_cycles[after[slipped]] = cycles[slipped]
    flagged = np.isfinite(step_cycles) & kept
    # RTKLIB takes a change of the half-cycle bit for a slip. Removals and repairs must not hide one, or a jump.
    hidden = (phases.halved & (~kept | np.isfinite(halves))) | (~kept & (cuts.jump_cycles != 0))
    hiding = np.cumsum(hidden)
    previous, following = staying[:-1], staying[1:]
    apart = (cuts.arc[previous] != cuts.arc[following]) & (phases.signal[previous] == phases.signal[following])
    flagged[following[apart & (hidden[previous] | (hiding[following] > hiding[previous]))]] = True
    flags = np.cumsum(phases.flagged & ~cuts.continuous)
    flagged[following[flags[following] > flags[previous]]] = False
    return Links(cleared | cuts.continuous, repairs, sigma_cycles, flagged & ~cleared, step_cycles)
