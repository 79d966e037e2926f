"""Observation records into arrays, a satellite at a time."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from dataclasses import dataclass

import numpy as np

from ..constants import SYSTEM_NAMES
from ..errors import SlipScanError
from ..files.limits import MAX_TYPES
from ..messages import Message
from . import fields
from .align import ABSENT
from .fields import BLANK, FIELD_WIDTH, POINT, POINT_COLUMN, VALUE_WIDTH, ZERO
from .header import DECIMAL_COMMAS, TOO_MANY_TYPES, Form
from .layout import Places
from .lines import Lines
from .notes import Notes
from .scanner import Batch

FIELDS_AT_ONCE = 16_384  # keeps the work arrays in the processor's cache
SPARE_VALUES = 10**7  # beyond this, a file may not call for more values than it has bytes; real ones stay under a tenth
_TOO_SPARSE = Message("too many observation types for so few values: no real RINEX file is this sparse")
_DAMAGED_RECORD = Message("skipped a damaged record")
_COMMA_RECORD = Message("skipped a record: {cause}", cause=DECIMAL_COMMAS)
_COMMA_NUMBER = re.compile(rb" *-?\d*,\d{3}")
_NAN = np.float64("nan").tobytes()


def is_phase(observable: str) -> bool:
    return observable[0] == "L"


@dataclass(frozen=True, eq=False)
class Records:
    """One satellite's records, with each epoch once and in time order."""

    epochs: np.ndarray
    values: dict[str, np.ndarray]
    lli: dict[str, np.ndarray]


class _Growing:
    """One satellite's records in the file's order. Byte arrays grow in place; joining pieces takes twice the room."""

    def __init__(self) -> None:
        self.count = 0
        self.values: dict[str, bytearray] = defaultdict(bytearray)
        self.lli: dict[str, bytearray] = defaultdict(bytearray)
        self.epochs = bytearray()
        self.places: dict[Form, tuple[bytearray, bytearray]] = defaultdict(lambda: (bytearray(), bytearray()))

    def append(self, form: Form, lines: np.ndarray, epochs: np.ndarray, values: np.ndarray, lli: np.ndarray) -> None:
        for field in np.flatnonzero(~np.isnan(values).all(axis=1)).tolist():
            name = form.types[field]
            if len(self.values[name]) <= self.count * len(_NAN):  # else the header lists the type twice
                self.pad(name)
                self.values[name] += values[field].data
                if is_phase(name):
                    self.lli[name] += lli[field].data
        self.epochs += epochs.astype(np.int64, copy=False).data
        places: tuple[np.ndarray, np.ndarray] = lines.astype(np.int64, copy=False), epochs.astype(np.int32)
        for store, numbers in zip(self.places[form], places):
            store += numbers.tobytes()
        self.count += len(epochs)

    def pad(self, name: str) -> None:
        missing = self.count - len(self.values[name]) // len(_NAN)
        if missing:
            self.values[name] += _NAN * missing
            if is_phase(name):
                self.lli[name] += bytes(missing)


class Collector:
    def __init__(self, notes: Notes) -> None:
        self._notes = notes
        self._satellites: dict[str, _Growing] = defaultdict(_Growing)
        self._regular_lead: dict[Form, Counter[int]] = defaultdict(Counter)  # by field: F14.3 values less other ones

    def add(self, batch: Batch, bytes_read: int) -> None:
        codes = self._satellite_codes(batch)
        order = np.argsort(codes, kind="stable")
        codes = codes[order]
        for letter in np.unique(codes[codes > 0] // 100).tolist():
            first, last = np.searchsorted(codes, [letter * 100, letter * 100 + 100])
            picked, system = order[first:last], chr(letter)
            if system in batch.forms:
                self._add_system(batch, system, picked, codes[first:last] % 100)
            else:
                cause = Message(
                    "skipped the records of system {system}, which has no types in the header"
                    if system in SYSTEM_NAMES
                    else "skipped the records of system {system}, which SlipScan does not know",
                    system=system,
                )
                line = batch.lines.first + int(batch.rows[picked].max(axis=1).min())
                self._notes.once(cause, line)
        self._check_size(bytes_read)

    def _check_size(self, bytes_read: int) -> None:
        """Every type has an entry in every record, so many types that are seldom given could fill the memory."""
        held = [(growing.count, len(growing.values)) for growing in self._satellites.values()]
        if any(types > MAX_TYPES for _, types in held):
            raise SlipScanError(TOO_MANY_TYPES)
        if sum(count * types for count, types in held) > SPARE_VALUES + bytes_read:
            raise SlipScanError(_TOO_SPARSE)

    def _satellite_codes(self, batch: Batch) -> np.ndarray:
        """100 times the system's letter, plus the number; 0 for a damaged name."""
        letter, tens, units = batch.names.T.astype(np.int16)
        letter = np.where(letter == BLANK, ord(batch.blank_system), letter & ~0x20)  # in upper case
        tens = np.where(tens == BLANK, 0, tens - ZERO)
        units = units - ZERO
        number = 10 * tens + units
        sound = (letter >= ord("A")) & (letter <= ord("Z")) & (units >= 0) & (units < 10) & (tens >= 0) & (tens < 10)
        sound &= number > 0
        for row in batch.rows[~sound].max(axis=1).tolist():
            self._notes.damage(Message("skipped a record whose satellite has no valid name"), batch.lines.first + row)
        return np.where(sound, letter * 100 + number, 0).astype(np.int16)

    def _add_system(self, batch: Batch, system: str, picked: np.ndarray, numbers: np.ndarray) -> None:
        form, rows, epochs = batch.forms[system], batch.rows[picked], batch.epochs[picked]
        values, lli = self._read(batch.lines, rows, form)
        kept = ~np.isnan(values).all(axis=0)
        if not kept.all():
            values, lli = np.compress(kept, values, axis=1), np.compress(kept, lli, axis=1)
            rows, epochs, numbers = rows[kept], epochs[kept], numbers[kept]
        lines = np.where(rows == ABSENT, ABSENT, rows + batch.lines.first)
        found, starts = np.unique(numbers, return_index=True)
        for number, first, last in zip(found.tolist(), starts, [*starts[1:], len(numbers)]):
            span = slice(first, last)
            self._satellites[f"{system}{number:02d}"].append(
                form, lines[span], epochs[span], values[:, span], lli[:, span]
            )

    def _read(self, lines: Lines, rows: np.ndarray, form: Form) -> tuple[np.ndarray, np.ndarray]:
        """Values and loss-of-lock indicators, as (types, records). A damaged record has no values."""
        count = len(form.types)
        if not form.wrapped:  # no need to read past the longest line
            count = int(np.clip(-(-(lines.lengths[rows].max() - 3) // FIELD_WIDTH), 1, count))
        if count * len(rows) > SPARE_VALUES:
            raise SlipScanError(_TOO_SPARSE)
        values = np.empty((count, len(rows)))
        flags = np.empty((count, len(rows)), np.uint8)
        irregular = np.empty((count, len(rows)), bool)
        step = max(FIELDS_AT_ONCE // count, 1)
        for first in range(0, len(rows), step):
            span = slice(first, first + step)
            characters = _characters(lines, rows[span], form, count)
            parsed = fields.parse(characters)
            values[:, span], irregular[:, span] = parsed.thousandths.T, parsed.irregular.T
            flags[:, span] = characters[:, :, VALUE_WIDTH].T
        values /= 1000.0 * np.array(form.scales[:count])[:, None]
        missing = values == 0
        np.putmask(values, missing, np.nan)

        phases = np.array([is_phase(name) for name in form.types[:count]])[:, None]
        lli = flags - np.uint8(ZERO)
        damaged = phases & (lli > 9) & ((flags | np.uint8(BLANK)) != BLANK)
        self._regular_lead[form].update(dict(enumerate((len(rows) - np.count_nonzero(missing, axis=1)).tolist())))
        if irregular.any():
            damaged |= _read_irregular(lines, rows, form, irregular, values, self._regular_lead[form])
            missing = np.isnan(values)
        lli *= (lli <= 9) & ~missing
        for record in np.flatnonzero(damaged.any(axis=0)).tolist():
            line, column = form.place(int(damaged[:, record].argmax()))
            row = int(rows[record, line])
            has_comma = _COMMA_NUMBER.fullmatch(lines[row][column : column + VALUE_WIDTH])
            self._notes.damage(_COMMA_RECORD if has_comma else _DAMAGED_RECORD, lines.first + row)
            values[:, record] = np.nan
        self._note_extra_fields(lines, rows[:, -1], form)
        return values, lli

    def _note_extra_fields(self, lines: Lines, last_rows: np.ndarray, form: Form) -> None:
        column = form.place(len(form.types) - 1)[1] + FIELD_WIDTH + POINT_COLUMN
        longer = last_rows[(last_rows != ABSENT) & (lines.lengths[last_rows] > column)]
        longer = longer[lines.bytes[lines.starts[longer] + column] == POINT]
        if len(longer):
            cause = Message(
                "a record has more values than the header has observation types: the extra ones are ignored"
            )
            self._notes.once(cause, lines.first + int(longer.min()))

    def finish(self, ranks: np.ndarray) -> tuple[dict[str, Records], dict[str, tuple[Places, ...]]]:
        """`ranks` gives each epoch of the file its index among the sorted, distinct times."""
        records, places = {}, {}
        for satellite in sorted(self._satellites):
            growing = self._satellites.pop(satellite)
            for name in growing.values:
                growing.pad(name)
            read = Records(
                ranks[np.frombuffer(growing.epochs, np.int64)],
                {name: np.frombuffer(store, np.float64) for name, store in growing.values.items()},
                {name: np.frombuffer(store, np.uint8) for name, store in growing.lli.items()},
            )
            records[satellite] = read if (np.diff(read.epochs) > 0).all() else self._in_order(read)
            places[satellite] = tuple(
                Places(
                    form,
                    np.frombuffer(lines, np.int64).reshape(-1, form.lines),
                    ranks[np.frombuffer(epochs, np.int32)].astype(np.int32),
                )
                for form, (lines, epochs) in growing.places.items()
            )
        return records, places

    def _in_order(self, read: Records) -> Records:
        """Of the copies of a record, the first that has a value gives it."""
        epochs, record = np.unique(read.epochs, return_inverse=True)
        merged = Records(epochs, {}, {})
        for name, values in read.values.items():
            given = np.flatnonzero(~np.isnan(values))
            targets, first = np.unique(record[given], return_index=True)
            merged.values[name] = np.full(len(epochs), np.nan)
            merged.values[name][targets] = values[given[first]]
            if name in read.lli:
                merged.lli[name] = np.zeros(len(epochs), np.uint8)
                merged.lli[name][targets] = read.lli[name][given[first]]
                if (merged.values[name][record[given]] != values[given]).any():
                    self._notes.once(Message("a satellite has different phases for one time: only the first is tested"))
        return merged


def _characters(lines: Lines, rows: np.ndarray, form: Form, count: int) -> np.ndarray:
    """The first `count` fields of each record, as (records, count, 16)."""
    if not form.wrapped:
        return lines.matrix(rows[:, 0], 3, count * FIELD_WIDTH).reshape(-1, count, FIELD_WIDTH)
    characters = lines.matrix(rows.ravel(), 0, form.fields_per_line * FIELD_WIDTH)
    characters[rows.ravel() == ABSENT] = 0
    return np.ascontiguousarray(characters.reshape(len(rows), -1, FIELD_WIDTH)[:, :count])


def _read_irregular(
    lines: Lines, rows: np.ndarray, form: Form, irregular: np.ndarray, values: np.ndarray, regular_lead: Counter[int]
) -> np.ndarray:
    """Fill in the fields that are not F14.3, and return those that are damaged."""
    damaged = np.zeros_like(irregular)
    for field in np.flatnonzero(irregular.any(axis=1)).tolist():
        line, column = form.place(field)
        records = np.flatnonzero(irregular[field])
        texts = [lines[row][column : column + VALUE_WIDTH].ljust(VALUE_WIDTH) for row in rows[records, line].tolist()]
        numbers = np.array([np.inf if n is None else n for n in map(fields.parse_irregular, texts)])
        # A point in another column is a writer's habit if most values have it there, and else a shifted line.
        points = np.array([text.find(b".") for text in texts])
        shifted = np.isfinite(numbers) & (points != POINT_COLUMN)
        regular_lead[field] -= int(shifted.sum())
        if regular_lead[field] >= 0:
            numbers[shifted] = np.inf
        damaged[field, records] = np.isinf(numbers)
        values[field, records] = numbers / form.scales[field]
    return damaged
