"""What this package needs to know of a solver's result."""

from __future__ import annotations

from typing import Protocol

import numpy as np

from ..earlier_paths import moved_names

__getattr__ = moved_names(**dict.fromkeys(("NO_POSITION", "FIXED", "FLOAT", "QUALITY_NAMES"), "rtklib.solution"))


class Positions(Protocol):
    """One entry per epoch, in time order."""

    @property
    def gps_seconds(self) -> np.ndarray: ...

    @property
    def ecef_m(self) -> np.ndarray:
        """(n, 3)"""

    @property
    def quality(self) -> np.ndarray:
        """RTKLIB's Q: see `rtklib.QUALITY_NAMES`."""

    @property
    def satellites(self) -> np.ndarray: ...

    @property
    def ratio(self) -> np.ndarray: ...

    @property
    def sigma_m(self) -> np.ndarray:
        """(n, 3): the solver's standard deviations east, north and up; NaN where unknown."""
