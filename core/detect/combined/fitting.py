"""Robust least squares for many small problems at once: one per epoch, or one per satellite."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .noise import row_median

# Residuals beyond about this many sigmas lose their say.
CUTOFF_SIGMAS = 3.5


@dataclass(frozen=True, eq=False)
class Fit:
    parameters: np.ndarray  # (..., unknowns)
    residual: np.ndarray  # (..., values): each value less what the others predict for it
    variance: np.ndarray  # (..., values): of that prediction


def least_squares(design: np.ndarray, values: np.ndarray, weights: np.ndarray, prior: np.ndarray) -> Fit:
    """`design` is (..., values, unknowns); `prior` is each unknown's plausible size. A weight of 0 skips a value."""
    weighted = np.swapaxes(design * weights[..., None], -1, -2)
    # The slightly heavier diagonal keeps the matrix invertible when gross errors swamp the prior.
    covariance = np.linalg.inv((weighted @ design) * (1 + 1e-12 * np.eye(len(prior))) + np.diag(prior**-2.0))
    parameters = covariance @ (weighted @ np.where(weights > 0, values, 0.0)[..., None])
    variance = np.einsum("...i,...i->...", design @ covariance, design)
    others = np.maximum(1 - weights * variance, 1e-6)
    return Fit(parameters[..., 0], (values - (design @ parameters)[..., 0]) / others, variance / others)


def robust_weights(residual: np.ndarray, error: np.ndarray) -> np.ndarray:
    """From 1 for a small residual to 0 for a gross or missing one. Where most are large, the bar is lowered."""
    size = abs(residual) / error
    spread = np.fmax(1.5 * row_median(size)[0], 1.0)
    return np.nan_to_num(1 / (1 + (size / (CUTOFF_SIGMAS * spread[..., None])) ** 4))
