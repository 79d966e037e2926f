"""What this package needs to know of a solver's result."""

from __future__ import annotations

from typing import Protocol

import numpy as np

NO_POSITION, FIXED, FLOAT = 0, 1, 2
QUALITY_NAMES = {1: "fixed", 2: "float", 3: "SBAS", 4: "DGPS", 5: "single", 6: "PPP", 7: "dead reckoning"}


class Positions(Protocol):
    """One entry per epoch, in time order."""

    @property
    def gps_seconds(self) -> np.ndarray: ...

    @property
    def ecef_m(self) -> np.ndarray:
        """(n, 3)"""

    @property
    def quality(self) -> np.ndarray:
        """RTKLIB's Q: see QUALITY_NAMES."""

    @property
    def satellites(self) -> np.ndarray: ...

    @property
    def ratio(self) -> np.ndarray: ...

    @property
    def sigma_m(self) -> np.ndarray:
        """(n, 3): the solver's standard deviations east, north and up; NaN where unknown."""
