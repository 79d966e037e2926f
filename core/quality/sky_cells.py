"""Signal strength and multipath by direction."""

from __future__ import annotations

import numpy as np

from .sky import View

# Fine enough to show a tree or a wall, and coarse enough that a day's tracks fill most cells.
AZIMUTH_EDGES_DEG = np.arange(0, 361, 10)
ELEVATION_EDGES_DEG = np.arange(0, 91, 5)
SHAPE = (len(ELEVATION_EDGES_DEG) - 1, len(AZIMUTH_EDGES_DEG) - 1)
LEAST_VALUES = 5  # a cell that a track only grazes would show noise


class SkyCells:
    """Results are (elevation, azimuth), and NaN in a cell with too few values."""

    def __init__(self) -> None:
        self._strength, self._multipath = np.zeros((2, 2, SHAPE[0] * SHAPE[1]))  # each a count and a sum

    def add(self, view: View, strength_dbhz: np.ndarray, multipath_m: np.ndarray) -> None:
        """The values of one signal, per record."""
        placed = np.isfinite(view.elevation_deg)
        row = np.digitize(view.elevation_deg[placed], ELEVATION_EDGES_DEG[1:-1])
        cell = row * SHAPE[1] + np.digitize(view.azimuth_deg[placed], AZIMUTH_EDGES_DEG[1:-1])
        for totals, values in ((self._strength, strength_dbhz[placed]), (self._multipath, multipath_m[placed] ** 2)):
            known = np.isfinite(values)
            totals += [np.bincount(cell[known], weights, totals.shape[1]) for weights in (None, values[known])]

    @property
    def strength_dbhz(self) -> np.ndarray:
        return _means(self._strength)

    @property
    def multipath_m(self) -> np.ndarray:
        """The root mean square."""
        return np.sqrt(_means(self._multipath))


def _means(totals: np.ndarray) -> np.ndarray:
    counts, sums = totals
    return (sums / np.where(counts >= LEAST_VALUES, counts, np.nan)).reshape(SHAPE)
