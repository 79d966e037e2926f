"""Least squares and medians for many small groups of rows at once, such as the epochs of a file."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

# The weight of a position that nothing measures, as if it were known to a kilometre.
RIDGE = 1e-6 * np.eye(3)
# Cauchy's weight halves at this many sigmas; it keeps 95 % of the efficiency on normal errors.
CAUCHY_SIGMAS = 2.4
SIGMA_PER_MEDIAN_DEVIATION = 1.4826


@dataclass(frozen=True, eq=False)
class Centred:
    """Rows less their epoch's weighted mean, which eliminates one clock per epoch."""

    gradient: np.ndarray  # (3, rows)
    values_m: np.ndarray
    total_weight: np.ndarray  # per epoch

    @classmethod
    def of(
        cls, epoch: np.ndarray, count: int, gradient: np.ndarray, values_m: np.ndarray, weight: np.ndarray
    ) -> Centred:
        total = np.bincount(epoch, weight, count) + 1e-30
        centred = [row - (np.bincount(epoch, weight * row, count) / total)[epoch] for row in (*gradient, values_m)]
        return cls(np.array(centred[:3]), centred[3], total)

    def normals(self, group: np.ndarray, count: int, weight: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The normal equations of each group's position: (count, 3, 3) and (count, 3)."""
        matrix, vector = np.empty((count, 3, 3)), np.empty((count, 3))
        for axis, weighted in enumerate(self.gradient * weight):
            vector[:, axis] = np.bincount(group, weighted * self.values_m, count)
            for other in range(axis + 1):
                matrix[:, axis, other] = np.bincount(group, weighted * self.gradient[other], count)
                matrix[:, other, axis] = matrix[:, axis, other]
        return matrix, vector


@dataclass(frozen=True, eq=False)
class EpochFit:
    shift_m: np.ndarray  # (epochs, 3)
    information: np.ndarray  # (epochs, 3, 3), of `shift_m`
    total_weight: np.ndarray  # per epoch
    residual_m: np.ndarray  # per row
    redundancy: np.ndarray  # per row: the share of an error in it that shows in its residual


def along(gradient: np.ndarray, shift_m: np.ndarray, epoch: np.ndarray) -> np.ndarray:
    """What a shift of each epoch's position adds to each row."""
    return np.einsum("ar,ar->r", gradient, shift_m.T[:, epoch])


def cauchy(sigmas: np.ndarray) -> np.ndarray:
    return 1 / (1 + (sigmas / CAUCHY_SIGMAS) ** 2)


def fit_epochs(
    epoch: np.ndarray, count: int, gradient: np.ndarray, values_m: np.ndarray, sigma_m: np.ndarray, rounds: int
) -> EpochFit:
    """A position and a clock for each epoch, reweighted so that a few outliers do not move them."""
    weight = sigma_m**-2.0
    rows = np.maximum(np.bincount(epoch, minlength=count), 1)
    for _ in range(rounds):
        centred = Centred.of(epoch, count, gradient, values_m, weight)
        information, vector = centred.normals(epoch, count, weight)
        covariance = np.linalg.inv(information + RIDGE)
        shift_m, used = (covariance @ vector[..., None])[..., 0], weight
        residual_m = centred.values_m - along(centred.gradient, shift_m, epoch)
        sigmas = residual_m / sigma_m
        # An outlier spoils the first fit of all; the scale shrinks as it loses its weight.
        scale = np.exp(np.bincount(epoch, np.log(np.maximum(abs(sigmas), 1.0)), count) / rows)
        weight = cauchy(sigmas / scale[epoch]) ** 2 / sigma_m**2
    leverage = sum(centred.gradient[axis] * along(centred.gradient, covariance[:, axis], epoch) for axis in range(3))
    redundancy = 1 - used * (leverage + 1 / centred.total_weight[epoch])
    return EpochFit(shift_m, information, centred.total_weight, residual_m, redundancy)


def medians(group: np.ndarray, count: int, values: np.ndarray) -> np.ndarray:
    """Per group; NaN for one without rows."""
    if not len(values):
        return np.full(count, np.nan)
    order = np.argsort(values)
    ordered = values[order[np.argsort(group[order], kind="stable")]]
    sizes = np.bincount(group, minlength=count)
    first = np.cumsum(sizes) - sizes
    low, high = (ordered.take(first + middle, mode="clip") for middle in ((sizes - 1) // 2, sizes // 2))
    return np.where(sizes > 0, (low + high) / 2, np.nan)


def block_medians(group: np.ndarray, seconds: np.ndarray, block_s: float, values: np.ndarray) -> np.ndarray:
    """Per value, the median of its group's finite values in its block of time."""
    block = (seconds // block_s).astype(np.int64)
    cells, cell = np.unique(group.astype(np.int64) * (block.max(initial=0) + 1) + block, return_inverse=True)
    finite = np.isfinite(values)
    return medians(cell[finite], len(cells), values[finite])[cell]


def spread(values: np.ndarray) -> float:
    """The standard deviation about zero, from the median."""
    return SIGMA_PER_MEDIAN_DEVIATION * float(np.median(abs(values))) if len(values) else 0.0
