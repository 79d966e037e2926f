"""The delay of a standard atmosphere."""

from __future__ import annotations

from typing import Any

import numpy as np

ZENITH_DELAY_AT_SEA_LEVEL_M = 2.4
SCALE_HEIGHT_M = 7500.0


def troposphere_delay_m(sine_of_elevation: Any, height_m: Any) -> np.ndarray:
    """With the mapping function of Black and Eisner, which stays finite at the horizon."""
    zenith_m = ZENITH_DELAY_AT_SEA_LEVEL_M * np.exp(-np.maximum(height_m, -500.0) / SCALE_HEIGHT_M)
    return zenith_m * 1.001 / np.sqrt(0.002001 + np.square(sine_of_elevation))
