"""Single differences from one epoch to the next: where the rover is static, and the jumps that neither file showed."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .atmosphere import usual_drift_m
from .differences import LEAST_SATELLITES, Differences
from .fitting import fit_epochs, medians
from .phases import Phases, changes, covered, runs

# Epochs fitted at a time, which bounds the memory.
BLOCK_EPOCHS = 2000
# A step is cut out of its arc beyond this; the adjustment then joins the two sides again if it was noise.
JUMP_CYCLES = 0.3
JUMP_SIGMAS = 3.5
# A doubt of one file is dropped if the step and its sigma are this small, and most signals of the epoch agree.
CONTINUOUS_CYCLES, CONTINUOUS_SIGMA_CYCLES = 0.25, 0.15
AGREEING_SHARE = 0.7
# A static rover's step changes the ranges by less than the first figure as a rule, and never by the second.
USUAL_STATIC_M, WORST_STATIC_M = 0.012, 0.05
# A shorter stop adds little, and a slow walk at a high rate could pass for it.
SHORTEST_STATIC_S = 30.0
SHORTEST_STATIC_EPOCHS = 10
# Over a static span, the steps may add up to this speed: a position that is 5 m off makes it.
CREEP_M_S = 0.002


@dataclass(frozen=True, eq=False)
class Cuts:
    """Per phase of one file."""

    jump_cycles: np.ndarray  # an unflagged jump, or 0
    continuous: np.ndarray  # one file could not tell whether the phase goes on here, and it does
    arc: np.ndarray  # numbers the arcs that are left

    @classmethod
    def of(cls, phases: Phases, jump_cycles: np.ndarray, continuous: np.ndarray) -> Cuts:
        continuous = continuous & phases.unproven & ~phases.breaks & (jump_cycles == 0)
        return cls(
            jump_cycles, continuous, np.cumsum((phases.starts & ~continuous) | (jump_cycles != 0), dtype=np.int32)
        )

    @classmethod
    def unexamined(cls, phases: Phases) -> Cuts:
        """Without a base, an unproven gap stays as its file left it."""
        starts = phases.breaks | phases.flagged
        return cls(np.zeros(len(phases)), np.zeros(len(phases), bool), np.cumsum(starts, dtype=np.int32))


@dataclass(frozen=True, eq=False)
class StepTests:
    rover: Cuts
    base: Cuts
    static_span: np.ndarray  # per epoch: the number of the static span that it is part of; -1 in motion
    clock_m: np.ndarray  # per epoch, roughly: it keeps the adjustment's numbers small


def examine_steps(differences: Differences) -> StepTests:
    rover, rows = differences.rover, differences.phases
    count = len(differences.seconds)
    previous = _previous_rows(differences)
    jump_cycles, continuous = np.zeros(len(rows), np.float32), np.zeros(len(rows), bool)
    moved_m, effect_m, clock_m = np.zeros((count, 3)), np.full(count, np.inf), np.zeros(count)
    route_step_m = np.diff(differences.route_m, axis=0, prepend=differences.route_m[:1])
    step_s = np.diff(differences.seconds, prepend=0.0)
    for first in range(0, count, BLOCK_EPOCHS):
        block = slice(first, min(first + BLOCK_EPOCHS, count))
        span, size = rows.between(block.start, block.stop), block.stop - first
        at = span.start + np.flatnonzero(previous[span] >= 0)
        epoch, step_m = rows.epoch[at] - first, rows.values_m[at] - rows.values_m[previous[at]]
        clock_m[block] = np.nan_to_num(medians(epoch, size, step_m))
        sigma_m = np.hypot(rows.sigma_m[at], rows.sigma_m[previous[at]]).astype(float)
        fit = fit_epochs(epoch, size, rows.gradient[:, at], step_m - clock_m[block][epoch], sigma_m, rounds=5)
        wavelength_m = rover.wavelength_m[rows.signal[at]]
        cycles = fit.residual_m / wavelength_m
        drift_m = usual_drift_m(differences, at, step_s[rows.epoch[at]])
        jumped = (abs(cycles) > JUMP_CYCLES) & (abs(fit.residual_m) > JUMP_SIGMAS * np.hypot(sigma_m, drift_m))
        jump_cycles[at[jumped]] = cycles[jumped]

        quiet = abs(cycles) < CONTINUOUS_CYCLES
        satellites = np.bincount(
            np.unique(rover.satellite[rows.signal[at[quiet]]] * size + epoch[quiet]) % size, None, size
        )
        agreed = (satellites > LEAST_SATELLITES) & (
            np.bincount(epoch, quiet, size) > AGREEING_SHARE * np.bincount(epoch, None, size)
        )
        shows = np.maximum(fit.redundancy, 0.0)
        sharp = sigma_m < CONTINUOUS_SIGMA_CYCLES * wavelength_m * np.sqrt(shows)
        continuous[at] = agreed[epoch] & sharp & (abs(cycles) < CONTINUOUS_CYCLES * shows)

        moved_m[block] = route_step_m[block] + fit.shift_m
        effect = np.einsum("ea,eab,eb->e", moved_m[block], fit.information, moved_m[block]) / fit.total_weight
        effect_m[block] = np.where(satellites >= LEAST_SATELLITES, np.sqrt(abs(effect)), np.inf)
    effect_m[differences.moves] = np.inf
    cuts = _cuts(differences, previous, jump_cycles, continuous)
    return StepTests(*cuts, _static_spans(differences.seconds, moved_m, effect_m), np.cumsum(clock_m))


def _previous_rows(differences: Differences) -> np.ndarray:
    """Per row, that of the same signal at the rover's previous epoch; -1 if there is none, or a break between."""
    rover, base, rows = differences.rover, differences.base, differences.phases
    order = differences.by_signal
    follows = np.diff(rows.epoch[order], prepend=0) == 1
    follows &= ~changes(np.cumsum(rover.breaks)[rows.rover_row[order]])
    follows &= ~changes(np.cumsum(base.breaks)[rows.base_row[order]])
    previous = np.full(len(rows), -1, np.int32)
    previous[order[follows]] = np.roll(order, 1)[follows]
    return previous


def _cuts(
    differences: Differences, previous: np.ndarray, cycles: np.ndarray, continuous: np.ndarray
) -> tuple[Cuts, Cuts]:
    rover, base, rows = differences.rover, differences.base, differences.phases
    at = np.flatnonzero(cycles)
    rover_jump, base_jump = np.zeros(len(rover), np.float32), np.zeros(len(base), np.float32)
    culprit = _base_culprits(differences, at, previous[at], cycles[at])
    base_jump[culprit[culprit >= 0]] = -cycles[at[culprit >= 0]]
    rover_jump[rows.rover_row[at[culprit < 0]]] = cycles[at[culprit < 0]]
    rover_continuous, base_continuous = (
        covered(len(phases), row[previous[continuous]] + 1, row[continuous])
        for phases, row in ((rover, rows.rover_row), (base, rows.base_row))
    )
    return Cuts.of(rover, rover_jump, rover_continuous), Cuts.of(base, base_jump, base_continuous)


def _base_culprits(differences: Differences, at: np.ndarray, before: np.ndarray, cycles: np.ndarray) -> np.ndarray:
    """For each jump, the base's phase whose own step explains it; -1 where it is the rover's."""
    base, rows = differences.base, differences.phases
    culprit = np.full(len(at), -1)
    for index in np.flatnonzero(rows.base_row[at] > rows.base_row[before]):
        first, last = rows.base_row[before[index]] + 1, rows.base_row[at[index]]
        own = np.nan_to_num(differences.base_step_m[first : last + 1]) / base.wavelength_m[base.signal[last]]
        if abs(own + cycles[index]).min() < abs(cycles[index]) / 2:
            culprit[index] = first + np.argmin(abs(own + cycles[index]))
    return culprit


def _static_spans(seconds: np.ndarray, moved_m: np.ndarray, effect_m: np.ndarray) -> np.ndarray:
    usual_m = np.median(np.lib.stride_tricks.sliding_window_view(np.pad(effect_m, 3, "edge"), 7), axis=1)
    still = (effect_m < WORST_STATIC_M) & (usual_m < USUAL_STATIC_M)
    static_span = np.full(len(seconds), -1)
    first, last = runs(~still)  # the first epoch has no step, so it starts a run
    lasting = (seconds[last] - seconds[first] >= SHORTEST_STATIC_S) & (last - first >= SHORTEST_STATIC_EPOCHS)
    for number, (start, end) in enumerate(zip(first[lasting], last[lasting])):
        crept_m = np.linalg.norm(moved_m[start + 1 : end + 1].sum(axis=0))
        if crept_m < WORST_STATIC_M + CREEP_M_S * (seconds[end] - seconds[start]):
            static_span[start : end + 1] = number
    return static_span
