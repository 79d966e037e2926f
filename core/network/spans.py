"""Sets of time, as (n, 2) milliseconds since 1970: in order, apart, and each without its end."""

from __future__ import annotations

from typing import Any

import numpy as np

DAY_MS = 86_400_000
GRID_MS = 10  # time tags beside the whole second must not open a hole between two files
NO_SPANS = np.empty((0, 2), np.int64)


def to_ms(times: Any) -> np.ndarray:
    return on_grid(np.asarray(times, "datetime64[ns]").astype("datetime64[ms]").astype(np.int64))


def on_grid(times_ms: Any) -> np.ndarray:
    return np.asarray(GRID_MS * np.rint(np.asarray(times_ms) / GRID_MS).astype(np.int64))


def union(*sets: np.ndarray) -> np.ndarray:
    spans = np.concatenate([NO_SPANS, *sets])
    if not len(spans):
        return spans
    spans = spans[np.argsort(spans[:, 0])]
    ends = np.maximum.accumulate(spans[:, 1])
    is_first = np.append(True, spans[1:, 0] > ends[:-1])
    return np.column_stack([spans[is_first, 0], ends[np.append(is_first[1:], True)]])


def contains(spans: np.ndarray, times_ms: np.ndarray) -> np.ndarray:
    return np.asarray(np.searchsorted(spans.ravel(), times_ms, "right") % 2 == 1)


def length_within(spans: np.ndarray, start_ms: int, end_ms: int) -> int:
    near = spans[spans[:, 1].searchsorted(start_ms) : spans[:, 0].searchsorted(end_ms)]
    return int(np.diff(near.clip(start_ms, end_ms)).sum())
