"""A scan's index of its navigation files."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from ..orbits import read_nav
from ..orbits.coverage import Coverage, coverage_of, match

__all__ = ["Coverage", "match", "read_coverage"]


def read_coverage(path: Path, convbin: str = "", rtcm_date: str = "") -> tuple[np.ndarray, np.ndarray]:
    """The `hours` and `satellites` of a file's Coverage."""
    return coverage_of(read_nav(path, convbin=convbin, rtcm_date=rtcm_date))
