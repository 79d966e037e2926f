"""The rows of a slips table as marks on a satellite's records."""

from __future__ import annotations

from collections import defaultdict

import numpy as np

from ..detection import Detection
from ..observations import Track


class Marks:
    """The rows of some kinds."""

    def __init__(self, detection: Detection, *kinds: str) -> None:
        rows = detection.slips.select(np.isin(detection.slips.kind.astype(str), kinds))
        epochs = np.searchsorted(detection.observations.times, rows.time).tolist()
        self._epochs: dict[tuple[str, str], list[int]] = defaultdict(list)
        for satellite, signal, epoch in zip(rows.satellite, rows.signal, epochs):
            self._epochs[satellite, signal].append(epoch)

    def on(self, track: Track, signal: str) -> np.ndarray:
        """Per record: it has such a row."""
        marked = np.zeros(len(track.epochs) + 1, bool)
        marked[np.searchsorted(track.epochs, self._epochs.get((track.satellite, signal), []))] = True
        return marked[:-1]
