"""The float solution of one window of single differences.

Its unknowns are a position and two clocks per epoch, one for the phases and one for the codes, and an ambiguity per
chain of arcs. All epochs of a static span share one position. Clocks and positions are eliminated epoch by epoch, which
leaves one dense system in the ambiguities.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .fitting import RIDGE, Centred, along

# One ambiguity of each stretch of unbroken tracking is not told apart from the clock; this prior, 100 m, holds it.
AMBIGUITY_RIDGE = 1e-4


@dataclass(frozen=True, eq=False)
class Measured:
    """Rows of one window, with `epoch` counted from its first."""

    epoch: np.ndarray
    gradient: np.ndarray  # (3, rows)
    values_m: np.ndarray
    weight: np.ndarray


@dataclass(frozen=True, eq=False)
class FloatSolution:
    ambiguity_m: np.ndarray  # per chain
    covariance_m2: np.ndarray  # of the ambiguities; empty unless asked for, because it takes most of the time
    phase_residual_m: np.ndarray  # per row
    code_residual_m: np.ndarray


def adjust(
    phases: Measured, chain: np.ndarray, chains: int, codes: Measured, place: np.ndarray, with_covariance: bool
) -> FloatSolution:
    """`chain` numbers each phase's ambiguity, and `place` each epoch's position."""
    epochs, places = len(place), int(place.max()) + 1
    weight, phase_place = phases.weight, place[phases.epoch]
    phase = Centred.of(phases.epoch, epochs, phases.gradient, phases.values_m, weight)
    code = Centred.of(codes.epoch, epochs, codes.gradient, codes.values_m, codes.weight)
    phase_matrix, phase_vector = phase.normals(phase_place, places, weight)
    code_matrix, code_vector = code.normals(place[codes.epoch], places, codes.weight)
    whitening = np.linalg.inv(np.linalg.cholesky(phase_matrix + code_matrix + RIDGE))

    cell = phase_place * chains + chain
    coupling = [np.bincount(cell, weight * axis, places * chains).reshape(places, chains) for axis in phase.gradient]
    by_position = (whitening @ np.stack(coupling, axis=1)).reshape(-1, chains)
    position_vector = (whitening @ (phase_vector + code_vector)[..., None]).reshape(-1)
    by_clock = np.zeros((epochs, chains))
    by_clock[phases.epoch, chain] = weight / np.sqrt(phase.total_weight)[phases.epoch]

    normal = np.diag(np.bincount(chain, weight, chains) + AMBIGUITY_RIDGE)
    normal -= by_clock.T @ by_clock + by_position.T @ by_position
    vector = np.bincount(chain, weight * phase.values_m, chains) - position_vector @ by_position
    covariance = np.linalg.inv(normal) if with_covariance else np.empty((0, 0))
    ambiguity_m = covariance @ vector if with_covariance else np.linalg.solve(normal, vector)
    whitened = (position_vector - by_position @ ambiguity_m).reshape(places, 1, 3)
    shift_m = (whitened @ whitening)[place, 0]

    residual_m = phase.values_m - along(phase.gradient, shift_m, phases.epoch) - ambiguity_m[chain]
    residual_m -= (np.bincount(phases.epoch, weight * residual_m, epochs) / phase.total_weight)[phases.epoch]
    code_residual_m = code.values_m - along(code.gradient, shift_m, codes.epoch)
    return FloatSolution(ambiguity_m, covariance, residual_m, code_residual_m)
