"""Where the codes put the rover. They have no integers to get wrong, so they show how far off a position can be."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..geodesy.ellipsoid import local_axes
from ..sampling import row_medians
from .baseline import Baseline, Residuals

# A code is about this many times noisier than its phase.
CODE_TO_PHASE = 80.0
# The usual noise counts for as much as this many residuals, in judging an epoch's own.
USUAL_NOISE_WEIGHT = 2.0
# A satellite's codes share their multipath, and obstacles only ever delay them, so a fit looks too good by this.
CORRELATION_FACTOR = 1.5
# Keeps the fit of too few satellites finite.
FARTHEST_M = 100.0
# Residuals of many standard deviations lose their weight, as by Student's distribution with these degrees of freedom.
TAILS, ROUNDS = 4.0, 3


@dataclass(frozen=True, eq=False)
class CodeFit:
    """One entry per position."""

    offset_m: np.ndarray  # (n, 3): east, north and up from the position to that of the codes
    covariance_m2: np.ndarray  # (n, 3, 3), by the size of the residuals
    is_determined: np.ndarray  # there are codes enough for a position

    def cost(self, offsets_m: np.ndarray) -> np.ndarray:
        """The evidence of the codes against each of the places, which lie east, north and up of the positions."""
        apart_m = offsets_m - np.median(self.offset_m, axis=0)
        # Codes err alike for minutes, so many epochs are taken as no better than one.
        squares = np.sum(apart_m * np.linalg.solve(np.median(self.covariance_m2, axis=0), apart_m.T).T, axis=1)
        return np.asarray((TAILS + 3) / 2 * np.log1p(np.abs(squares) / (TAILS * CORRELATION_FACTOR**2)))


def fit_codes(baseline: Baseline, residuals: Residuals) -> CodeFit:
    present = np.isfinite(residuals.code_m)
    code_m = np.nan_to_num(residuals.code_m - row_medians(residuals.code_m)[:, None])
    direction = residuals.direction @ local_axes(residuals.antenna_m[0]).T
    usual = present / (CODE_TO_PHASE**2 * residuals.noise.site_m2.astype(float))
    spare = np.maximum(baseline.group_sums(present.astype(np.int64)) - 1, 0).sum(axis=1) - 3
    weight = usual
    for _ in range(ROUNDS):
        total = np.maximum(baseline.group_sums(weight), 1e-12)
        design = (baseline.group_sums(weight[..., None] * direction) / total[..., None])[:, baseline.groups] - direction
        observed_m = code_m - (baseline.group_sums(weight * code_m) / total)[:, baseline.groups]
        weighted = (weight[..., None] * design).swapaxes(1, 2)
        normal = weighted @ design + np.eye(3) / FARTHEST_M**2
        offset_m = np.linalg.solve(normal, weighted @ observed_m[..., None])
        squares = usual * (observed_m - (design @ offset_m)[..., 0]) ** 2
        scale = (np.sum(weight / np.maximum(usual, 1e-12) * squares, axis=1) + USUAL_NOISE_WEIGHT) / (
            np.maximum(spare, 0) + USUAL_NOISE_WEIGHT
        )
        weight = usual * (TAILS + 1) / (TAILS + squares / scale[:, None])
    return CodeFit(offset_m[..., 0], np.linalg.inv(normal) * scale[:, None, None], spare >= 0)
