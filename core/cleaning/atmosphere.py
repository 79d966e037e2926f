"""How much of a single difference may be the atmosphere, which does not cancel over a long baseline."""

from __future__ import annotations

import numpy as np

from .differences import Differences
from .phases import changes

# How fast its share of a single difference drifts: at no distance, and for each kilometre.
DRIFT_M_S, DRIFT_PER_KM_M_S = 2e-5, 4e-6
L1_WAVELENGTH_M = 0.19
# The Earth's radius over that of the ionosphere's shell.
SHELL_RATIO = 0.948
# Where two carriers show that a residual is the ionosphere's, it may be this many times the usual.
STORM_FACTOR = 10.0
# Carriers that are closer than this, in squared wavelength ratio, do not show it.
LEAST_DISPERSION = 0.2


def usual_drift_m(differences: Differences, rows: np.ndarray | slice, span_s: float | np.ndarray) -> np.ndarray:
    """Per row: how far the distance between the receivers lets its phase drift in this time."""
    phases = differences.phases
    slant = 1 / np.sqrt(1 - SHELL_RATIO**2 * (1 - phases.sine[rows] ** 2))
    dispersion = (differences.rover.wavelength_m / L1_WAVELENGTH_M)[phases.signal[rows]] ** 2
    return np.asarray(DRIFT_PER_KM_M_S * differences.baseline_m / 1e3 * span_s * slant * dispersion)


def beyond_atmosphere_m(differences: Differences, residual_m: np.ndarray, span_s: float) -> np.ndarray:
    """Per row, the size of what the atmosphere cannot explain of a residual from a mean over `span_s` on each side."""
    rows, usual_m = differences.phases, usual_drift_m(differences, slice(None), span_s)
    # The rows of a satellite at an epoch are together, with the highest frequency first.
    starts = changes(rows.epoch) | changes(differences.rover.satellite[rows.signal])
    first = np.flatnonzero(starts)
    satellite, last = np.cumsum(starts) - 1, np.append(first[1:], len(rows)) - 1
    squared_m2 = differences.rover.wavelength_m[rows.signal] ** 2
    apart_m2 = squared_m2[last] - squared_m2[first]
    slope = np.where(
        apart_m2 > LEAST_DISPERSION * squared_m2[first], residual_m[last] - residual_m[first], 0.0
    ) / np.maximum(apart_m2, 1e-9)
    ionosphere_m = np.clip(slope[satellite] * squared_m2, -STORM_FACTOR * usual_m, STORM_FACTOR * usual_m)
    size_m = np.minimum(abs(residual_m), abs(residual_m - ionosphere_m))
    return np.asarray(np.maximum(size_m - usual_m, 0.0))
