"""A file as blocks of whole lines, found with numpy. The reader and the writer count lines the same way."""

from __future__ import annotations

import re

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..errors import SlipScanError
from ..files.blocks import LINE_TOO_LONG
from ..files.kinds import BOM, VERSION_LABEL
from ..files.limits import MAX_LINE_BYTES, MAX_TYPES

LABEL_COLUMN = 60
LF, CR, BLANK = 10, 13, 32
_FILLERS = b"\x1a\0"  # DOS's end-of-file byte, and what a recorder leaves when its power fails
_PADDING = bytes(16 * MAX_TYPES + 32)  # lets a window of a full record start on the last line


class Lines:
    """One block. Line `i` is `data[starts[i]:ends[i]]`, without its line end, and is line `first + i` of the file."""

    def __init__(self, data: bytes, first: int = 1) -> None:
        self.data, self.first = data, first
        self.bytes = np.frombuffer(data + _PADDING, np.uint8)
        self.starts, self.ends = self._split()
        self.headers = self._find_headers()  # the lines on which a file starts
        self.next = first + len(self)  # the number of the line after the last
        self.lengths = self.ends - self.starts
        if len(self) and self.lengths.max() > MAX_LINE_BYTES:
            raise SlipScanError(LINE_TOO_LONG, line=first + int(self.lengths.argmax()))

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, line: int) -> bytes:
        return self.data[self.starts[line] : self.ends[line]]

    def column(self, column: int) -> np.ndarray:
        """That character of every line; a blank where the line is shorter."""
        return np.where(self.lengths > column, self.bytes[self.starts + column], np.uint8(BLANK))

    def matrix(self, lines: np.ndarray, column: int, width: int) -> np.ndarray:
        """`width` characters of each line, from `column` on; zero past its end."""
        characters = sliding_window_view(self.bytes, width)[self.starts[lines] + column]
        masks = sliding_window_view(np.repeat(np.array([255, 0], np.uint8), width), width)
        characters &= masks[width - np.clip(self.lengths[lines] - column, 0, width)]
        return characters

    def filled(self, span: range) -> list[int]:
        """Those of the lines that are not blank."""
        not_empty = np.flatnonzero(self.lengths[span.start : span.stop]) + span.start
        return [line for line in not_empty.tolist() if self[line].strip(b" \t" + _FILLERS)]

    def is_ended(self, line: int) -> bool:
        return self.bytes[self.ends[line]] in (LF, CR)

    def _split(self) -> tuple[np.ndarray, np.ndarray]:
        text = self.bytes
        ends = breaks = np.flatnonzero(text == LF)
        if b"\r" in self.data:
            returns = np.flatnonzero(text == CR)
            # CR CR LF is what a second conversion to DOS line ends leaves: one line end, not two.
            paired = (text[returns + 1] == LF) | ((text[returns + 1] == CR) & (text[returns + 2] == LF))
            breaks = np.sort(np.concatenate([breaks, returns[~paired]]))
            ends = breaks - ((text[breaks] == LF) & (text[breaks - 1] == CR))
            ends -= (ends < breaks) & (text[ends - 1] == CR)
        starts = np.concatenate([[0], breaks + 1])
        last_line = self.data[starts[-1] :].rstrip(_FILLERS)
        if last_line:
            return starts, np.append(ends, starts[-1] + len(last_line))
        return starts[:-1], ends

    def _find_headers(self) -> list[int]:
        """Also parts a header from the line before, where `cat` joined it to a file without a final line end."""
        if b"X" not in self.data:  # of RINEX: one letter is found many times quicker, and no record has it
            return []
        labels = np.array([label.start() for label in re.finditer(VERSION_LABEL, self.data)], np.int64)
        lines = np.searchsorted(self.starts, labels, "right") - 1
        columns = labels - self.starts[lines]
        is_label = columns > LABEL_COLUMN - len(VERSION_LABEL)  # further left it is the text of a comment
        joined = columns > LABEL_COLUMN + len(BOM) + 1
        starts = labels[joined] - LABEL_COLUMN
        ends = starts - len(BOM) * (self.bytes[starts - 1] == BOM[-1])
        ends -= self.bytes[ends - 1] == _FILLERS[0]
        self.starts = np.insert(self.starts, lines[joined] + 1, starts)
        self.ends = np.insert(self.ends, lines[joined], ends)
        return list((lines + np.cumsum(joined))[is_label].tolist())
