"""Which epochs belong to one and the same fix, so that they are right or wrong together."""

from __future__ import annotations

import numpy as np

from ..sampling import row_medians
from .baseline import Baseline
from .peaks import NO_AMBIGUITY
from .phases import AMBIGUITY_MODULUS

# Four satellites that kept their ambiguities carry a position from one epoch to another, and a fifth checks it.
FEWEST_CONTINUOUS = 5
# A slip changes one satellite's ambiguities, and a jump to another fix most of them.
LEAST_KEPT_SHARE = 0.8
# A rover that stands still has the same fix for as long as it has the same place, whatever slips.
SAME_PLACE_M = 0.06
# A fix is known again after so many others have come between.
MOST_BETWEEN = 24
# Where few satellites are left, the epochs this much further from the break may have enough in common.
FURTHER_EPOCHS = 1, 3, 9, 27


def stretches(baseline: Baseline, peak_m: np.ndarray, ambiguities: np.ndarray) -> np.ndarray:
    """For peaks in time order, with their ambiguities on all links, a number that those of one fix share."""

    def same(one: np.ndarray, other: np.ndarray) -> np.ndarray:
        found = np.linalg.norm(peak_m[one] - peak_m[other], axis=1) < SAME_PLACE_M
        found[~found] = _continuous(baseline, ambiguities[one[~found]], ambiguities[other[~found]])
        return np.asarray(found)

    if not len(peak_m):
        return np.empty(0, np.int64)
    rows = np.arange(len(peak_m))
    starts = np.concatenate([[True], ~same(rows[:-1], rows[1:])])
    first, last = rows[starts], rows[np.roll(starts, -1)]
    parents = list(range(len(first)))

    def root(piece: int) -> int:
        while parents[piece] != piece:
            parents[piece] = parents[parents[piece]]
            piece = parents[piece]
        return piece

    def join(lag: int, before: np.ndarray, after: np.ndarray) -> None:
        for piece in np.flatnonzero(same(before[:-lag], after[lag:])).tolist():
            parents[root(piece + lag)] = root(piece)

    for lag in range(2, min(MOST_BETWEEN + 2, len(first))):
        join(lag, last, first)
    for epochs in FURTHER_EPOCHS if len(first) > 1 else ():
        join(1, np.maximum(last - epochs, first), np.minimum(first + epochs, last))
    return np.asarray(
        np.unique([root(piece) for piece in range(len(first))], return_inverse=True)[1][starts.cumsum() - 1]
    )


def _continuous(baseline: Baseline, before: np.ndarray, after: np.ndarray) -> np.ndarray:
    """Per pair of epochs: the rover's own phases lead from one peak to the other."""
    both = (before != NO_AMBIGUITY) & (after != NO_AMBIGUITY)
    change = np.where(both, (after - before) % AMBIGUITY_MODULUS, np.float32(np.nan))
    kept = np.zeros(change.shape, bool)
    for group in np.unique(baseline.groups):
        links = baseline.groups == group
        kept[:, links] = change[:, links] == row_medians(change[:, links])[:, None]
    kept_counts, counts = (np.maximum(baseline.group_sums(one.astype(np.int16)) - 1, 0) for one in (kept, both))
    kept &= kept_counts[:, baseline.groups] > 0
    satellites = np.count_nonzero(kept @ np.eye(len(baseline.satellites), dtype=np.float32)[baseline.columns], axis=1)
    is_kept = kept_counts.sum(axis=1) >= LEAST_KEPT_SHARE * counts.sum(axis=1)
    return np.asarray((satellites >= FEWEST_CONTINUOUS) & is_kept)
