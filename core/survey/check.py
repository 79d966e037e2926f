"""The check of fixed positions by the ambiguity function method: at a right one, the phases are whole cycles apart.

RTKLIB's ratio test asks whether one set of integers fits better than the next. This asks whether the position fits
the original phases at all, with the satellites and signals that RTKLIB left out or did not fix.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..progress import Progress, silent
from ..rtklib.solution import QUALITY_NAMES
from .baseline import Baseline
from .evidence import Evidence, weigh_fixes
from .positions import Positions

# Any position fits three double differences, and with four a wrong one often does.
FEWEST_TO_DOUBT, ENOUGH_TO_TELL = 3, 5
# With so few, a fix that agrees less than this does not even fit.
LEAST_AGREEMENT = 0.5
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
    return labels(weigh_fixes(positions, baseline, progress))


def labels(evidence: Evidence) -> FixCheck:
    confirmed, testable = evidence.confirmed, evidence.differences >= FEWEST_TO_DOUBT
    misfits = testable & (np.nan_to_num(evidence.agreement) < LEAST_AGREEMENT)
    doubtful = ~confirmed & (misfits | (evidence.differences >= ENOUGH_TO_TELL))
    return FixCheck(confirmed, doubtful, np.where(testable, evidence.agreement, np.nan))


def statuses(quality: np.ndarray, check: FixCheck | None) -> np.ndarray:
    """Per row, "confirmed", "doubtful", or else the name of its quality; "none" for no position."""
    names = np.array([QUALITY_NAMES.get(number, "none") for number in range(max(QUALITY_NAMES) + 1)], object)[quality]
    if check is not None:
        names[check.confirmed], names[check.doubtful] = CONFIRMED, DOUBTFUL
    return names
