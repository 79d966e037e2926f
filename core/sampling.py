"""A few epochs that stand for many, and the middle one of some values."""

from __future__ import annotations

import numpy as np


def even_sample(count: int, most: int) -> np.ndarray:
    """At most so many of `count` indices, from the first to the last, each once."""
    return np.unique(np.linspace(0, count - 1, most).astype(np.int64))


def row_medians(values: np.ndarray) -> np.ndarray:
    """Along the last axis, the finite value in the middle; NaN, and no warning, for a row that has none."""
    middle = np.count_nonzero(np.isfinite(values), axis=-1, keepdims=True) // 2
    return np.take_along_axis(np.sort(values, axis=-1), middle, axis=-1)[..., 0]
