"""What speaks against each phase: by the single differences, or by what its own file shows."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .atmosphere import beyond_atmosphere_m
from .bridging import Bridging, core_length_s
from .code_errors import CodeErrors
from .differences import Differences
from .fitting import block_medians
from .phases import Phases

# Residuals of the single differences: a ninth of a cycle, and a fifth.
MILD_RESIDUAL_M, SEVERE_RESIDUAL_M = 0.022, 0.035
# Without a base, diffraction shows as a fade. On the field sets, a phase that has faded so far is diffracted several
# times as often as one at its usual strength.
MILD_FADE_DB, SEVERE_FADE_DB = 6.0, 8.0
# A signal's usual strength is its median over this time, in which its elevation changes little.
USUAL_STRENGTH_S = 600.0
# RTKLIB's usual elevation mask.
MASK_SINE = np.sin(np.radians(15))


@dataclass(frozen=True)
class Reserve:
    """How many satellites above the mask pruning must leave at each epoch."""

    systems: str  # those that count
    least: int  # with fewer, RTKLIB still fixes, but often wrongly
    ample: int  # with this many on long arcs, it has no use for shorter ones


# GLONASS is left out, because most solvers leave its ambiguities float.
WITH_BASE = Reserve("GECJ", least=9, ample=14)
# One file's evidence is weaker, and its base may lack some satellites or a whole system.
ALONE = Reserve("GRECJ", least=14, ample=20)


@dataclass(frozen=True, eq=False)
class Symptoms:
    """Per phase of one file. NaN is unknown."""

    halved: np.ndarray  # its half cycle is in doubt
    phase_residual: np.ndarray  # a residual in metres, or a fade in dB
    mild_residual: float
    severe_residual: float
    best_code: np.ndarray  # the error of its satellite's best code, in limits of a code outlier
    arc: np.ndarray  # numbers the arcs of its own file
    chain: np.ndarray  # numbers the ambiguities of the single differences; -1 if it is in none
    useful: np.ndarray  # it can help to a fix
    reserve: Reserve


def base_symptoms(phases: Phases, arc: np.ndarray, halved: np.ndarray) -> Symptoms:
    """Only what the receiver itself reports. The rest cancels or shows in the differences, and goes with the rover."""
    unknown = np.full(len(phases), np.nan, np.float32)
    return Symptoms(
        halved, unknown, 1.0, 1.0, unknown, arc, np.full(len(phases), -1), _counted(phases, WITH_BASE), WITH_BASE
    )


def own_symptoms(phases: Phases, arc: np.ndarray, errors: CodeErrors, sine: np.ndarray) -> Symptoms:
    """`sine` is that of each phase's elevation."""
    strength = phases.observable("S")
    fade_db = block_medians(phases.signal, phases.seconds, USUAL_STRENGTH_S, strength) - strength
    chain, useful = np.full(len(phases), -1), _counted(phases, ALONE) & ~(sine < MASK_SINE)
    return Symptoms(
        phases.halved, fade_db, MILD_FADE_DB, SEVERE_FADE_DB, errors.best_beside(phases), arc, chain, useful, ALONE
    )


def rover_symptoms(
    differences: Differences,
    bridging: Bridging,
    arc: np.ndarray,
    halved: np.ndarray,
    errors: CodeErrors,
    base_kept: np.ndarray,
) -> Symptoms:
    rover, rows = differences.rover, differences.phases
    residual_m = np.full(len(rover), np.nan, np.float32)
    chain, useful = np.full(len(rover), -1), np.zeros(len(rover), bool)
    residual_m[rows.rover_row] = beyond_atmosphere_m(differences, bridging.residual_m, core_length_s(differences) / 2)
    chain[rows.rover_row] = bridging.chain
    useful[rows.rover_row] = (rows.sine > MASK_SINE) & base_kept[rows.base_row]
    best_code, useful = errors.best_beside(rover), useful & _counted(rover, WITH_BASE)
    return Symptoms(halved, residual_m, MILD_RESIDUAL_M, SEVERE_RESIDUAL_M, best_code, arc, chain, useful, WITH_BASE)


def _counted(phases: Phases, reserve: Reserve) -> np.ndarray:
    return np.array([track.system in reserve.systems for track, _ in phases.signals])[phases.signal]
