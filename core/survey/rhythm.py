"""Matching photos to marks that have no numbers: by the rhythm of the camera's clock, or else by their order."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..orbits.arcs import nearest
from .shots import Shot

UNMATCHED = -1
# How far a photo's time may lie from its mark's: with fractions of a second, and with whole seconds.
SLACKS_S = (0.2, 0.8)
# A camera that fires evenly fits nearly as well one photo further on. The best offset must match this many more.
CLEAR_LEAD, CLEAR_LEAD_SHARE = 3, 0.03
LEAST_SHARE = 0.6
SAMPLED_SHOTS, TRIED_OFFSETS = 60, 30


def densest_window(values: np.ndarray, weights: np.ndarray, width: float) -> float:
    """The median of the values in the window of that width that holds the most weight."""
    order = np.argsort(values)
    values, total = values[order], np.concatenate([[0], np.cumsum(weights[order])])
    ends = np.searchsorted(values, values + width, side="right")
    start = int(np.argmax(total[ends] - total[:-1]))
    return float(np.median(values[start : ends[start]]))


def by_rhythm(clock_s: np.ndarray, marks_s: np.ndarray) -> np.ndarray | None:
    """Each shot's mark, if one offset of the clock fits clearly better than any other."""
    shots, marks = np.flatnonzero(np.isfinite(clock_s)), np.argsort(marks_s)[: int(np.isfinite(marks_s).sum())]
    if min(len(shots), len(marks)) < CLEAR_LEAD:
        return None
    trials = []
    for slack_s in SLACKS_S:
        offsets_s = _likely_offsets(clock_s[shots], marks_s[marks], slack_s)
        fits = [_fit(clock_s[shots] - offset_s, marks_s[marks], slack_s) for offset_s in offsets_s]
        best = max(fits, key=_count)
        rival = max((_count(fit) for fit in fits if not np.any((fit == best) & (best != UNMATCHED))), default=0)
        is_clear = _count(best) - rival >= max(CLEAR_LEAD, CLEAR_LEAD_SHARE * _count(best))
        if is_clear and _count(best) >= LEAST_SHARE * min(len(shots), len(marks)):
            trials.append(best)
    if not trials:
        return None
    best, rows = max(trials, key=_count), np.full(len(clock_s), UNMATCHED)
    rows[shots] = np.where(best == UNMATCHED, UNMATCHED, marks[best])
    return rows


def by_order(shots: Sequence[Shot], clock_s: np.ndarray, marks_s: np.ndarray) -> np.ndarray | None:
    """Each shot's mark, if the first and the last can belong together. A gap in the counter is a missing photo."""
    has_times = np.isfinite(clock_s).all() and np.isfinite(marks_s).all()
    order = _across_rollover(shots)
    order = order[np.argsort(clock_s[order], kind="stable")] if has_times else order
    places = np.empty(len(shots), np.int64)
    places[order] = _counted([shots[row] for row in order])
    if not has_times:
        return places if places.max() + 1 == len(marks_s) else None
    if places.max() + 1 == len(marks_s) and np.ptp(clock_s - marks_s[places]) <= 2 * SLACKS_S[-1]:
        return places
    first_s, last_s = clock_s.min() - marks_s[0], clock_s.max() - marks_s[-1]
    if abs(first_s - last_s) > 2 * SLACKS_S[-1]:
        return None
    rows = _fit(clock_s - (first_s + last_s) / 2, marks_s, SLACKS_S[-1])
    return rows if _count(rows) >= LEAST_SHARE * min(len(shots), len(marks_s)) else None


def _likely_offsets(clock_s: np.ndarray, marks_s: np.ndarray, slack_s: float) -> list[float]:
    sampled_s = clock_s[:: max(len(clock_s) // SAMPLED_SHOTS, 1)]
    offsets_s = (sampled_s[:, None] - marks_s).ravel()
    found: list[float] = []
    while len(offsets_s) and len(found) < TRIED_OFFSETS:
        found.append(densest_window(offsets_s, np.ones(len(offsets_s)), 2 * slack_s))
        offsets_s = offsets_s[np.abs(offsets_s - found[-1]) > slack_s]
    return found


def _fit(shots_s: np.ndarray, marks_s: np.ndarray, slack_s: float) -> np.ndarray:
    """The mark near each shot, unless either of them has a second one near."""
    lags_s = shots_s - marks_s[nearest(marks_s, shots_s)]
    near = np.abs(lags_s) <= slack_s
    shots_s = shots_s - (np.mean(lags_s[near]) if near.any() else 0.0)
    first = np.searchsorted(marks_s, shots_s - slack_s)
    is_single = np.searchsorted(marks_s, shots_s + slack_s, side="right") - first == 1
    claims = np.bincount(first[is_single], minlength=len(marks_s) + 1)
    return np.where(is_single & (claims[first] == 1), first, UNMATCHED)


def _count(rows: np.ndarray) -> int:
    return int(np.sum(rows != UNMATCHED))


def _across_rollover(shots: Sequence[Shot]) -> np.ndarray:
    """A counter goes from 9999 or 999 back to 1, which puts the last photos of a flight first by name."""
    numbers, order = np.array([shot.number for shot in shots]), np.arange(len(shots))
    last = _last_number(numbers)
    if len(shots) < 2 or not 0.9 * last < numbers[-1] <= last or np.diff(numbers).max() < last / 2:
        return order
    return np.roll(order, -1 - int(np.argmax(np.diff(numbers))))


def _counted(shots: Sequence[Shot]) -> np.ndarray:
    """Each shot's place by the camera's counter, or by its order if the numbers are no counter."""
    numbers = np.array([shot.number for shot in shots])
    steps, last = np.diff(numbers), _last_number(numbers)
    if numbers.min() < 0 or 2 * np.sum(steps == 1) < len(steps):
        return np.arange(len(shots))
    rolled = (steps < 0) & (numbers[:-1] > 0.9 * last)
    steps = np.where(rolled, steps + last + (numbers.min() == 0), np.maximum(steps, 1))
    return np.concatenate([[0], np.cumsum(steps)])


def _last_number(numbers: np.ndarray) -> int:
    return 999 if numbers.max() <= 999 else 9999
