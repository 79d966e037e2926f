"""Local, robust noise levels from running sums."""

from __future__ import annotations

import numpy as np

# Epochs on each side. Long enough for a steady estimate, short enough to follow a rising satellite.
NOISE_REACH = 24
# Residuals are clipped at this many sigmas, and beyond the second figure left out as slips.
CLIP_SIGMAS = 3.0
DROP_SIGMAS = 7.0
# A residual beyond this many sigmas may be a slip, and is not used to predict its neighbours.
SUSPECT_SIGMAS = 4.0
# Beyond this many, a satellite has no say in what the others share at that epoch.
SLIPPED_SIGMAS = 6.0


def running_sum(values: np.ndarray, reach: int) -> np.ndarray:
    """The sum within `reach` columns on either side; 0 in the first and last `reach`, which are padding.

    Doubling is quicker than a cumulative sum, and its rounding does not depend on what came before.
    """
    sums = np.zeros(len(values), np.uint8 if values.dtype == bool else values.dtype)
    part, width, done = values.view(sums.dtype), 1, 0
    while done < 2 * reach + 1:
        if (2 * reach + 1) & width:
            sums[reach:-reach] += part[done : done + len(values) - 2 * reach]
            done += width
        part, width = part[:-width] + part[width:], 2 * width
    return sums


def running_max(values: np.ndarray, reach: int) -> np.ndarray:
    largest, covered = values.copy(), 0
    while covered < reach:
        shift = min(covered + 1, reach - covered)
        narrower = largest.copy()
        np.maximum(largest[shift:], narrower[:-shift], out=largest[shift:])
        np.maximum(largest[:-shift], narrower[shift:], out=largest[:-shift])
        covered += shift
    return largest


def local_sigma(residual: np.ndarray, floor: float, prior: float) -> np.ndarray:
    """The standard deviation around each column. `prior` counts as one more residual, for very short arcs."""
    size = abs(residual.astype(np.float32))  # twice as quick, and a noise level needs no more digits
    valid = size == size
    size = np.fmin(size, 1e3)
    # A geometric mean starts it: slips of any size move that very little. It is 1/1.7 of a normal sigma.
    logs = np.log(np.clip(size, floor / 2, 30 * prior) * (1.7 / prior)) * valid
    sigma = prior * np.exp(running_sum(logs, NOISE_REACH) / (running_sum(valid, NOISE_REACH) + 1))
    for _ in range(2):
        kept = size < DROP_SIGMAS * sigma
        squares = np.minimum(size, CLIP_SIGMAS * sigma) ** 2 * kept
        count = running_sum(kept, NOISE_REACH).astype(np.float32)
        fading_prior = (4 * prior / (count + 4)) ** 2
        sigma = np.sqrt((running_sum(squares, NOISE_REACH) + fading_prior) / (count + 1) + floor**2)
    return sigma


def sigmas(residual: np.ndarray, sigma: np.ndarray) -> np.ndarray:
    """The size of each residual in sigmas; 0 where there is none."""
    return np.fmax(abs(residual) / sigma, 0.0)


def next_suspects(size: np.ndarray, suspect: np.ndarray, reach: int, limit: float = SUSPECT_SIGMAS) -> np.ndarray:
    """Keep the suspects that still stand out, and add only the worst of each neighbourhood.

    A slip spoils the predictions around it, so its neighbours stand out too until it is masked.
    """
    fresh = np.where(suspect, 0.0, size)
    return (size > limit) & (suspect | (fresh >= running_max(fresh, reach)))


def row_median(matrix: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The median along the last axis and the number of values, without the NaNs. Quicker than `nanmedian`."""
    ordered = np.sort(matrix, axis=-1)
    count = np.isfinite(ordered).sum(axis=-1, keepdims=True)
    low, high = (np.take_along_axis(ordered, at, -1) for at in (np.maximum(count - 1, 0) // 2, count // 2))
    return (low + high)[..., 0] / 2, count[..., 0]
