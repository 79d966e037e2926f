"""The phases of a whole occupation, in which the rover stood on one point."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from .baseline import Baseline, Residuals, spread
from .noise import looks
from .peaks import fit_peaks, with_own_noise
from .phases import Phases
from .rivals import SAME_FIX_M, rival_offsets_m

# More epochs of one occupation add time, but no independent evidence. Places are compared on fewer still.
MOST_EPOCHS, COMPARED_EPOCHS = 400, 24
# Each epoch may stray this far from the point, in the rounds of a fit. The evidence is that of the last.
STRAYS_M = 0.04, 0.015, 0.005
# The search takes spans of at most this length as one epoch, and at most so many of them.
SPAN_S, MOST_SPANS = 60.0, 8


@dataclass(frozen=True, eq=False)
class StaticPeaks:
    """One entry per place."""

    offset_m: np.ndarray  # (n, 3): east, north and up from the point that the occupation was modelled at
    variance_m2: np.ndarray  # (n, 3): as of one epoch
    evidence: np.ndarray  # the mean of the epochs


@dataclass(frozen=True, eq=False)
class Occupation:
    """Its epochs that have phases to test."""

    gps_seconds: np.ndarray
    phases: Phases
    observed_s: float  # without the holes
    flattery: float  # as in `Residuals`

    @classmethod
    def at(cls, point_m: np.ndarray, gps_seconds: np.ndarray, baseline: Baseline, fewest: int) -> Occupation | None:
        """Of these epochs, those with at least `fewest` double differences. None if there are none."""
        seconds = gps_seconds[spread(len(gps_seconds), MOST_EPOCHS)]
        blocks = list(baseline.residuals(seconds, np.tile(point_m, (len(seconds), 1))))
        if not blocks:
            return None
        phases = Phases.of(baseline, Residuals.joined(blocks))
        usable = np.flatnonzero(phases.differences >= fewest)
        if not len(usable):
            return None
        observed_s = len(gps_seconds) * baseline.rover.interval_s * len(usable) / len(seconds)
        return cls(seconds[usable], with_own_noise(phases.select(usable)), observed_s, blocks[0].flattery)

    @property
    def looks(self) -> float:
        return float(looks(self.observed_s))

    def peaks(self, starts_m: np.ndarray, rows: np.ndarray) -> StaticPeaks:
        """The peak beside each start, that all of its row of `rows` share. `rows` is (start, epoch) or (epoch,)."""
        rows = np.broadcast_to(rows, (len(starts_m), rows.shape[-1]))
        phases, offset_m = self.phases.select(rows.ravel()), np.array(starts_m, float)
        for stray_m in STRAYS_M:
            moved = phases.moved(np.repeat(offset_m, rows.shape[1], axis=0))
            peaks = fit_peaks(moved, near_m=np.full(3, stray_m))
            # Each epoch's normal equations, without the pull towards the point.
            precision = np.linalg.inv(peaks.covariance_m2)
            normal = (precision - np.eye(3) / stray_m**2).reshape(*rows.shape, 3, 3).mean(axis=1) + np.eye(3)
            side = (precision @ peaks.offset_m[..., None]).reshape(*rows.shape, 3, 1).mean(axis=1)
            offset_m += np.clip(np.linalg.solve(normal, side)[..., 0], -SAME_FIX_M, SAME_FIX_M)
        variance_m2 = np.abs(np.einsum("nii->ni", np.linalg.inv(normal)))
        return StaticPeaks(offset_m, variance_m2, peaks.evidence.reshape(rows.shape).mean(axis=1) - self.flattery)

    def compared(self, starts_m: np.ndarray) -> StaticPeaks:
        return self.peaks(starts_m, spread(len(self.phases), COMPARED_EPOCHS))

    def best_rival(self, peak_m: np.ndarray) -> tuple[float, float]:
        """By how much evidence per epoch this peak beats the best other, and how far off that one lies."""
        readings = [self, replace(self, phases=self.phases.as_of_one_make, flattery=0.0)] if self.flattery else [self]
        found = [reading.compared(reading._other_peaks_m(peak_m)) for reading in readings]
        apart_m = np.linalg.norm(np.vstack([peaks.offset_m for peaks in found]) - peak_m, axis=1)
        others = np.where(apart_m > SAME_FIX_M, np.concatenate([peaks.evidence for peaks in found]), -np.inf)
        return float(self.compared(peak_m[None]).evidence[0] - others.max()), float(apart_m[np.argmax(others)])

    def _other_peaks_m(self, peak_m: np.ndarray) -> np.ndarray:
        starts = np.flatnonzero(np.diff((self.gps_seconds - self.gps_seconds[0]) // SPAN_S, prepend=-1))
        means = self.phases.moved(peak_m).averaged(starts, np.ones(len(starts)))
        return np.asarray(peak_m + rival_offsets_m(means.select(spread(len(starts), MOST_SPANS))))
