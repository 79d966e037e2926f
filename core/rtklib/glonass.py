"""A base for RTKLIB whose GLONASS phases fit the rover's, so that their ambiguities are whole cycles."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import closing
from pathlib import Path

import numpy as np

from ..files.blocks import whole_lines
from ..rinex import read_obs
from ..rinex.carriers import GLONASS_FDMA_MHZ
from ..rinex.edits import Edits
from ..rinex.lines import LABEL_COLUMN
from ..rinex.patch import patched

_NOTE = "GLONASS phases shifted by SlipScan to fit one rover".ljust(LABEL_COLUMN) + "COMMENT"


def write_aligned(base: Path, channels: Mapping[str, int], delays_s: Mapping[str, float], target: Path) -> None:
    """Between two makes of receiver, the rover's cycles less the base's hold a delay times the carrier's frequency.

    `delays_s` has it for the bands "1" and "2".
    """
    observations = read_obs(base, glonass_channels=channels)
    plans = {}
    for satellite, track in observations.tracks.items():
        for signal in track.signals if track.system == "R" else ():
            if signal[1] in delays_s:
                cycles = delays_s[signal[1]] * (track.frequency_hz[signal] - GLONASS_FDMA_MHZ[signal[1]][0] * 1e6)
                plans[satellite, signal] = Edits(steps=np.zeros(1, np.int64), cycles=np.array([0.0, -cycles]))
    with closing(observations.layout.original.chunks()) as chunks, open(target, "wb") as stream:
        stream.writelines(patched(whole_lines(chunks), observations.layout, plans, [_NOTE.encode()]))
