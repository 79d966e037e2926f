"""CSV that a spreadsheet opens safely: UTF-8, commas, decimal points, and text that stays text."""

from __future__ import annotations

import datetime as dt
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from numbers import Real
from typing import Any, Callable

import numpy as np

from ..errors import PathLike
from ..files.output import whole_file
from ..slips import COLUMNS, TIME_COLUMNS, Slips

# A spreadsheet runs a cell that starts like a formula. An apostrophe in front keeps it text; text that
# starts with an apostrophe gets one too, so that the reader can always take one off.
GUARD = "'"
NEEDS_GUARD = re.compile(r"\s*[=+\-@＝＋－＠]|['\t\r\n]")
# Semicolons and tabs too, since many spreadsheets split at them.
NEEDS_QUOTES = re.compile(r'[",;\t\r\n]|^\s|\s$')
DECIMALS = 4  # finer than RINEX's phases
ANGLE_DECIMALS = 2
ROWS_AT_ONCE = 10_000  # bounds the memory for a noisy day


def write_csv(slips: Slips, path: PathLike, *, inputs: Iterable[PathLike | None] = ()) -> None:
    """Write the slips table, format version 2."""
    with slips_writer(path, inputs=inputs) as add:
        add(slips)


@contextmanager
def slips_writer(path: PathLike, *, inputs: Iterable[PathLike | None] = ()) -> Iterator[Callable[[Slips], None]]:
    """A function that appends a table to the CSV file, which appears when the block ends."""
    with whole_file(path, inputs) as stream:

        def add(slips: Slips) -> None:
            for start in range(0, len(slips), ROWS_AT_ONCE):
                part = slips.select(slice(start, start + ROWS_AT_ONCE))
                stream.write(_lines(zip(*(_column(part, name) for name in COLUMNS))))

        stream.write(_lines([COLUMNS]))
        yield add


def write_rows(
    header: Sequence[str], rows: Iterable[Sequence[Any]], path: PathLike, *, inputs: Iterable[PathLike | None] = ()
) -> None:
    """Write any table. None and NaN are empty cells."""
    with whole_file(path, inputs) as stream:
        stream.write(_lines([map(_cell, header)] if header else []))
        stream.writelines(_lines([map(_cell, row)]) for row in rows)


def iso_times(times: np.ndarray) -> list[str]:
    """ISO 8601 without a zone. A fraction of a second has three digits, or as many more as it needs. NaT is empty."""
    spelled = np.datetime_as_string(times.astype("datetime64[ns]"), "ns").tolist()
    return ["" if text == "NaT" else _without_idle_zeros(text) for text in spelled]


def _without_idle_zeros(time: str) -> str:
    return time[:19] if time.endswith(".000000000") else time[:23] + time[23:].rstrip("0")


def _column(slips: Slips, name: str) -> list[str]:
    values = getattr(slips, name)
    if name in TIME_COLUMNS:
        return iso_times(values)
    if values.dtype == object:
        cells = {text: _text(text) for text in set(values)}
        return [cells[text] for text in values]
    decimals = ANGLE_DECIMALS if name in ("elevation", "azimuth") else DECIMALS
    return [_number(value, decimals) for value in values.tolist()]


def _cell(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, (bool, np.bool_)):
        return "true" if value else "false"
    if isinstance(value, Real):
        return _number(float(value), 2 * DECIMALS)  # a millimetre, in degrees
    return value.isoformat() if isinstance(value, dt.date) else _text(str(value))


def _number(value: float, decimals: int) -> str:
    if not math.isfinite(value):
        return ""
    return f"{round(value, decimals) + 0.0:.{decimals}f}".rstrip("0").rstrip(".")  # + 0.0 turns -0 into 0


def guarded(text: str) -> str:
    """Text that no spreadsheet takes for a formula, and that `read_slips` gives back as it was."""
    return GUARD + text if NEEDS_GUARD.match(text) else text


def _text(text: str) -> str:
    text = guarded(text)
    return '"' + text.replace('"', '""') + '"' if NEEDS_QUOTES.search(text) else text


def _lines(rows: Iterable[Iterable[str]]) -> bytes:
    return "".join(",".join(row) + "\n" for row in rows).encode("utf-8", "backslashreplace")
