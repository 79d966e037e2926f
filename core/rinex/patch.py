"""Changes to the bytes of a block of lines."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from typing import Callable

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..constants import LLI_HALF_CYCLE, LLI_SLIP
from ..errors import SlipScanError
from ..files.source import blamed_on
from ..messages import Message
from . import fields
from .edits import Edits
from .fields import BLANK, FIELD_WIDTH, VALUE_WIDTH, ZERO
from .header import Form
from .layout import Layout
from .lines import Lines

FLAG, CLEAR, ERASE, REMOVE, RESOLVE = 1, 2, 4, 8, 16
_TOO_WIDE = Message("the repaired phase does not fit its field: flag this slip instead")


class _Column:
    """The fields of one signal that change, in the file's order."""

    def __init__(self, form: Form, field: int, lines: np.ndarray, epochs: np.ndarray, edits: Edits) -> None:
        line, self.column = form.place(field)
        self.scale, self.edits = form.scales[field], edits
        changes = np.zeros(len(epochs), np.uint8)
        in_order = (epochs[1:] > epochs[:-1]).all()
        for change, marked in (
            (FLAG, edits.flagged),
            (CLEAR, edits.cleared),
            (ERASE, edits.blanked),
            (REMOVE, edits.removed),
            (RESOLVE, edits.resolved),
        ):
            if len(marked) and in_order:  # as nearly always, and then the few are sought among the many
                records = epochs.searchsorted(marked.astype(epochs.dtype))
                changes[records[epochs.take(records, mode="clip") == marked]] |= change
            elif len(marked):
                changes[np.isin(epochs, marked)] |= change
        changed = (changes > 0) | (edits.cycles_at(epochs) != 0) if len(edits.steps) else changes > 0
        present = lines[:, line] > 0
        # Indices, not copies: repairs can touch every phase of a large file.
        self.records = np.flatnonzero(changed & present).astype(np.int32)
        self.changes, self.epochs = changes[self.records], epochs
        self.lines = lines[:, line] if present.all() else np.maximum.accumulate(lines[:, line])
        self.done = 0

    def take(self, block: Lines) -> np.ndarray | None:
        """Rows of line in the block, column, change and thousandths to subtract, for the fields in the next block."""
        if self.done == len(self.records) or self.lines[self.records[self.done]] >= block.next:
            return None
        reached = np.int32(self.lines.searchsorted(block.next))  # of the same type, or numpy converts the array
        first, self.done = self.done, int(self.records.searchsorted(reached))
        records = self.records[first : self.done]
        taken = np.empty((4, len(records)), np.int64)
        taken[0], taken[1] = self.lines[records] - block.first, self.column
        taken[2] = self.changes[first : self.done]
        taken[3] = (1000 * self.edits.cycles_at(self.epochs[records])).astype(np.int64) * self.scale
        return taken


def patched(
    blocks: Iterable[bytes], layout: Layout, plans: Mapping[tuple[str, str], Edits], comments: list[bytes]
) -> Iterator[bytes]:
    """The blocks with the edits made, and the comments at the end of the header."""
    return (edited() for edited in patches(blocks, layout, plans, comments))


def patches(
    blocks: Iterable[bytes], layout: Layout, plans: Mapping[tuple[str, str], Edits], comments: list[bytes]
) -> Iterator[Callable[[], bytes]]:
    """As `patched`, with a function in place of each block, which another thread may call."""
    columns = [
        _Column(places.form, field, places.lines, places.epochs, edits)
        for (satellite, signal), edits in plans.items()
        for places in layout.places[satellite]
        for field, name in enumerate(places.form.types)
        if name == signal
    ]

    def edited(block: Lines, taken: list[np.ndarray]) -> bytes:
        with blamed_on(layout.original.path):
            data = _patch(block, *np.concatenate(taken, axis=1)) if taken else block.data
        header_end = layout.header_end - block.first
        return _with_comments(data, block, header_end, comments) if 0 <= header_end < len(block) else data

    first = 1
    for data in blocks:
        block = Lines(data, first)
        first = block.next
        yield partial(
            edited, block, [taken for taken in (column.take(block) for column in columns) if taken is not None]
        )


def _with_comments(data: bytes, block: Lines, line: int, comments: list[bytes]) -> bytes:
    start = block.starts[line]
    line_end = data[block.ends[line] : block.starts[line + 1]] if line + 1 < len(block) else b"\n"
    return data[:start] + b"".join(comment + (line_end or b"\n") for comment in comments) + data[start:]


def _patch(block: Lines, lines: np.ndarray, columns: np.ndarray, changes: np.ndarray, amounts: np.ndarray) -> bytes:
    room = block.lengths[lines] - columns
    starts = block.starts[lines] + columns
    characters = sliding_window_view(block.bytes, FIELD_WIDTH)[starts]
    parsed = fields.parse(characters)
    # A phase that is missing stays as it is, be it blank or zero.
    given = (parsed.thousandths != 0) & (room >= VALUE_WIDTH)
    amounts = np.where(changes & REMOVE > 0, 0, amounts)
    text = block.bytes.copy()
    for index in np.flatnonzero(parsed.irregular & (room >= VALUE_WIDTH)).tolist():
        number = characters[index, :VALUE_WIDTH].tobytes()
        value = fields.parse_irregular(number)
        given[index] = value is not None and value == value
        if given[index] and amounts[index]:
            from decimal import Decimal  # slow to load, and seldom needed

            amount = Decimal(int(amounts[index])) / 1000
            repaired = format(Decimal(number.decode()) - amount, "f").rjust(VALUE_WIDTH).encode()
            if len(repaired) > VALUE_WIDTH:
                raise SlipScanError(_TOO_WIDE, line=block.first + int(lines[index]))
            text[starts[index] : starts[index] + VALUE_WIDTH] = np.frombuffer(repaired, np.uint8)

    values = sliding_window_view(text, VALUE_WIDTH, writeable=True)
    shifted = np.flatnonzero(given & ~parsed.irregular & (amounts != 0))
    thousandths = parsed.thousandths[shifted] - amounts[shifted]
    if not fields.fits(thousandths).all():
        raise SlipScanError(_TOO_WIDE, line=block.first + int(lines[shifted[~fields.fits(thousandths)]].min()))
    thousandths[thousandths == 0] = 1  # zero would mean "missing", and take the flags of that epoch with it
    values[starts[shifted]] = fields.to_characters(thousandths)
    values[starts[given & (changes & (ERASE | REMOVE) > 0)]] = BLANK
    for column in range(VALUE_WIDTH, FIELD_WIDTH):
        text[starts[given & (changes & REMOVE > 0) & (room > column)] + column] = BLANK

    flags, has_column = characters[:, VALUE_WIDTH], room > VALUE_WIDTH
    is_digit = flags - np.uint8(ZERO) < 10
    flag = given & (changes & FLAG > 0)
    # The low bits of a digit's character are those of the digit.
    text[starts[flag & has_column] + VALUE_WIDTH] = np.where(is_digit, flags, ZERO)[flag & has_column] | LLI_SLIP
    for change, bit in ((CLEAR, LLI_SLIP), (RESOLVE, LLI_HALF_CYCLE)):
        text[starts[given & (changes & change > 0) & has_column & is_digit] + VALUE_WIDTH] &= np.uint8(255 - bit)
    text = text[: len(block.data)]
    short = starts[flag & ~has_column]
    return (np.insert(text, short + VALUE_WIDTH, ZERO | LLI_SLIP) if len(short) else text).tobytes()
