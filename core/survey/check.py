"""The test of fixed positions: at a right one, the original phases differ between satellites by whole cycles.

RTKLIB's ratio test asks whether one set of integers fits better than the next. This asks whether the position fits
at all, with no memory of earlier epochs, and with the satellites and signals that RTKLIB left out or did not fix.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..progress import Progress, silent
from ..rtklib.solution import FIXED, QUALITY_NAMES
from .baseline import Baseline, Residuals
from .positions import Positions

# A wrong fix is the best of many thousand candidates, so it agrees by chance, and the better the fewer phases there
# are: up to this over the root of the number of double differences. Calibrated on known points and simulated truth.
CHANCE_AGREEMENT = 2.5
# Any position fits three double differences, and with four a wrong one often does.
FEWEST_TO_DOUBT, FEWEST_TO_CONFIRM = 3, 5
CONFIRMED, DOUBTFUL = "confirmed", "doubtful"


@dataclass(frozen=True, eq=False)
class FixCheck:
    """One entry per row of the solution. A fix with too few phases to tell is neither confirmed nor doubtful."""

    confirmed: np.ndarray
    doubtful: np.ndarray
    agreement: np.ndarray  # about 1 where the phases fit, about 0 by chance; NaN where not fixed or not testable

    @property
    def confirmed_count(self) -> int:
        return int(self.confirmed.sum())

    @property
    def doubtful_count(self) -> int:
        return int(self.doubtful.sum())

    @property
    def merit(self) -> int:
        """Higher for the better of two runs. A doubtful fix counts against it, by half, since it is labelled."""
        return 2 * self.confirmed_count - self.doubtful_count


def check_fixes(positions: Positions, baseline: Baseline, progress: Progress = silent) -> FixCheck:
    """Label each fixed position. None is moved or dropped."""
    fixed = np.flatnonzero(positions.quality == FIXED)
    agreement, differences = np.full(len(positions.quality), np.nan), np.zeros(len(positions.quality), np.int64)
    for residuals in baseline.residuals(positions.gps_seconds[fixed], positions.ecef_m[fixed]):
        rows = fixed[residuals.rows]
        agreement[rows], differences[rows] = phase_agreement(baseline, residuals)
        progress(float(residuals.rows[-1] + 1) / len(fixed))
    agreement[differences < FEWEST_TO_DOUBT] = np.nan
    fits = np.nan_to_num(agreement) >= needed_agreement(differences)
    return FixCheck(fits & (differences >= FEWEST_TO_CONFIRM), ~fits & np.isfinite(agreement), agreement)


def phase_agreement(baseline: Baseline, residuals: Residuals) -> tuple[np.ndarray, np.ndarray]:
    """Per position: the mean cosine of all double differences over what noise allows, and how many are independent."""
    present = residuals.phasors != 0
    # The mean cosine of a phase with this noise. It is also the phase's weight.
    expected = present * np.exp(-0.5 * residuals.variance_m2 * (2 * np.pi / baseline.wavelengths_m) ** 2)
    found = _over_pairs(baseline, expected * residuals.phasors)
    allowed = _over_pairs(baseline, expected**2)
    differences = np.maximum(baseline.group_sums(present.astype(np.int64)) - 1, 0).sum(axis=1)
    return found / np.maximum(allowed, 1e-6), differences


def needed_agreement(differences: np.ndarray) -> np.ndarray:
    return np.minimum(CHANCE_AGREEMENT / np.sqrt(np.maximum(differences, 1)), 1.0)


def statuses(quality: np.ndarray, check: FixCheck | None) -> np.ndarray:
    """Per row, "confirmed", "doubtful", or else the name of its quality; "none" for no position."""
    names = np.array([QUALITY_NAMES.get(number, "none") for number in range(max(QUALITY_NAMES) + 1)], object)[quality]
    if check is not None:
        names[check.confirmed], names[check.doubtful] = CONFIRMED, DOUBTFUL
    return names


def _over_pairs(baseline: Baseline, values: np.ndarray) -> np.ndarray:
    """Per position, the sum of a × conj(b) over all pairs of links that share a group."""
    return np.sum(np.abs(baseline.group_sums(values)) ** 2, axis=1) - np.sum(np.abs(values) ** 2, axis=1)
