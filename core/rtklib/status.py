"""The ambiguity resets in RTKLIB's solution status file."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from ..progress import Progress, silent
from ..timescales import WEEK_S

# Columns of a $SAT line. RTKLIB-EX has the same ones, and more after them.
WEEK, SECOND, VALID, SLIP = 1, 2, 9, 12
BLOCK_BYTES = 4_000_000


def read_resets(path: Path, progress: Progress = silent) -> np.ndarray:
    """The GPS time of each restart, for a slip, of one satellite's ambiguity on one frequency.

    A combined solution has a forward and then a backward pass, of which only the first is counted.
    """
    resets_s: list[float] = []
    previous_s, heading = np.nan, 0.0
    size = path.stat().st_size
    with open(path, "rb") as stream:
        while lines := stream.readlines(BLOCK_BYTES):
            for fields in (line.split(b",", SLIP + 1) for line in lines):
                if fields[0] == b"$POS" and len(fields) > SECOND:
                    now_s = int(fields[WEEK]) * WEEK_S + float(fields[SECOND])
                    if heading and (now_s - previous_s) * heading <= 0:
                        return np.array(resets_s)
                    previous_s, heading = now_s, float(np.nan_to_num(now_s - previous_s))
                elif fields[0] == b"$SAT" and len(fields) > SLIP and fields[VALID] == b"1" and int(fields[SLIP]) & 1:
                    resets_s.append(previous_s)
            progress(stream.tell() / size)
    return np.array(resets_s)
