"""The ambiguity resets in RTKLIB's solution status file."""

from __future__ import annotations

import math
import re
from pathlib import Path

import numpy as np

from ..progress import Progress, silent
from ..timescales import WEEK_S

# An epoch's week and second; or a satellite whose 10th column says that it is used, and whose 13th has the slip bit.
_EPOCH_OR_RESET = re.compile(rb"\$(?:POS,(\d+),([\d.]+),|SAT,(?:[^,\n]*,){8}1,[^,\n]*,[^,\n]*,\d*[13579],)")
BLOCK_BYTES = 4_000_000


def read_resets(path: Path, progress: Progress = silent) -> np.ndarray:
    """The GPS time of each restart, for a slip, of one satellite's ambiguity on one frequency.

    A combined solution has a forward and then a backward pass, of which only the first is counted.
    """
    resets_s: list[float] = []
    previous_s, heading = np.nan, 0.0
    size = path.stat().st_size
    with open(path, "rb") as stream:
        while block := stream.read(BLOCK_BYTES) + stream.readline():
            for week, second in _EPOCH_OR_RESET.findall(block):
                if not week:
                    resets_s.append(previous_s)
                    continue
                now_s = int(week) * WEEK_S + float(second)
                if heading and (now_s - previous_s) * heading <= 0:
                    return np.array(resets_s)
                previous_s, heading = now_s, 0.0 if math.isnan(previous_s) else now_s - previous_s
            progress(stream.tell() / size)
    return np.array(resets_s)
