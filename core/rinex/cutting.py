"""Spans of time from a plain observation file, each as a file of its own."""

from __future__ import annotations

import mmap
import re
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from ..files.output import whole_file
from .epochs import HEADER_RECORDS, NEW_SITE, POWER_FAILURE, parse_epoch

_EPOCH_LINE = {False: re.compile(rb"\n(>.*)"), True: re.compile(rb"\n([ \d.]{26}  [0-6 ][ \d].*)")}
_LIST_OF_TYPES = re.compile(rb"OBS TYPES|TYPES OF OBSERV")
# The header's first and last time would be wrong for a part.
_WHOLE_FILE = re.compile(rb"(?m)^.{60}(?:TIME OF LAST OBS|# OF SATELLITES|PRN / # OF OBS).*\n")
_TOLERANCE = np.timedelta64(1, "us")

Span = tuple[np.datetime64, np.datetime64, Path]  # the first and last epoch, in the file's time system; the target


def write_spans(plain: Path, spans: Iterable[Span]) -> None:
    """The file is indexed once, however many spans there are. It must be one that the reader has accepted."""
    with open(plain, "rb") as stream, mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ) as text:
        body = text.find(b"\n", text.find(b"END OF HEADER"))
        header = _WHOLE_FILE.sub(b"", text[: body + 1])
        wrapped = b"TYPES OF OBSERV" in header and b"OBS TYPES" not in header
        lines = (
            (found.start(1), parse_epoch(found[1], wrapped)) for found in _EPOCH_LINE[wrapped].finditer(text, body)
        )
        epochs = [(start, epoch) for start, epoch in lines if epoch]
        offsets = np.array([*(start for start, _ in epochs), len(text)], np.int64)
        flags = np.array([epoch.flag for _, epoch in epochs])
        times = np.array([epoch.time_ns for _, epoch in epochs], "datetime64[ns]")
        events = np.flatnonzero((flags == NEW_SITE) | (flags == HEADER_RECORDS))
        new_types = [row for row in events if _LIST_OF_TYPES.search(text[offsets[row] : offsets[row + 1]])]
        for first, last, target in spans:
            rows = np.flatnonzero(
                (flags <= POWER_FAILURE) & (times >= first - _TOLERANCE) & (times <= last + _TOLERANCE)
            )
            with whole_file(target) as part:
                part.write(header)
                if len(rows):
                    part.writelines(text[offsets[row] : offsets[row + 1]] for row in new_types if row < rows[0])
                    part.write(text[offsets[rows[0]] : offsets[rows[-1] + 1]])
