"""The structure of an observation file: headers, epochs and events. It finds the records; it does not read them."""

from __future__ import annotations

import re
from array import array
from bisect import bisect_left
from collections.abc import Generator, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..errors import SlipScanError
from ..files.kinds import OBS, kind_of
from ..files.limits import MAX_EPOCH_BYTES, MAX_TYPE_CHANGES, MIB
from ..messages import Message
from .align import ABSENT, align
from .epochs import HEADER_RECORDS, POWER_FAILURE, SLIP_RECORDS, TIME_MARK, Epoch, candidates, parse_epoch
from .fields import FIELD_WIDTH, VALUE_WIDTH
from .header import DECIMAL_COMMAS, END_LABEL, Form, Header, decode, split_record
from .lines import Lines
from .notes import Notes
from .sites import HEADER, SiteLog

CUT_OFF = Message("the file is cut off in this epoch, which is left out: using the whole epochs before it")
STRAY_LINES = Message("skipped lines that belong to no epoch")
NO_HEADER_END = Message("the header has no END OF HEADER: the file is cut off or damaged")
MISMATCHED = Message("skipped an epoch whose lines do not match its list of satellites")
HEADER_LINES = 5000  # with no END OF HEADER in so many, a version record in the body starts no new file
_SATELLITE = re.compile(rb"[A-Za-z ][ \d]\d")


@dataclass(frozen=True, eq=False)
class Batch:
    """Records of one block, under one list of observation types."""

    lines: Lines
    forms: Mapping[str, Form]
    blank_system: str
    rows: np.ndarray  # (records, lines of a record): indices into `lines`, or ABSENT
    names: np.ndarray  # (records, 3): the characters that name the satellite
    epochs: np.ndarray  # indices into Scanner.times_ns


class Scanner:
    def __init__(self, notes: Notes) -> None:
        self.header = Header(notes)
        self.sites = SiteLog()
        self.header_end = 0  # the line of the first END OF HEADER
        self.other_station_line = 0  # where a joined file names another station
        self.times_ns = array("q")  # of each epoch with observations, in the file's order
        self.epoch_lines = array("q")
        self.power_failures: list[int] = []
        self.marks_ns: list[int] = []  # of the time marks
        self._notes = notes
        self._forms: dict[str, Form] = {}
        self._type_changes = 0
        self._foreign = False  # inside a joined file that holds no observations
        self._loses_empty_lines = False
        self._rows, self._counts, self._names = array("q"), array("q"), bytearray()

    def batches(self, blocks: Iterable[bytes]) -> Iterator[Batch]:
        carried, first = b"", 1
        for block in blocks:
            lines = Lines(carried + block, first)
            done = yield from self._scan(lines, final=False)
            carried, first = (lines.data[lines.starts[done] :] if done < len(lines) else b""), first + done
            if len(carried) > MAX_EPOCH_BYTES:
                cause = Message("no further epoch record within the limit of {size} MiB", size=MAX_EPOCH_BYTES // MIB)
                raise SlipScanError(cause if self.header_end else NO_HEADER_END, line=first)
        yield from self._scan(Lines(carried, first), final=True)

    def _scan(self, lines: Lines, final: bool) -> Generator[Batch, None, int]:
        """Returns the first line that has to wait for the next block."""
        marks: dict[bool, list[int]] = {}
        files = set(lines.headers)
        bounds = sorted({0, *files, len(lines)})
        for start, end in zip(bounds, bounds[1:]):
            closed = final or end < len(lines)
            if start in files:
                body = self._header_end(lines, start, end)
                if body is None and not closed and (end - start < HEADER_LINES or not self.header_end):
                    return start
                self._take_header(lines, start, body)
                start = start + 1 if body is None else body
                if not self._foreign:
                    yield from self._follow_types(lines, start)
            if self._foreign or not self.header_end:
                continue
            wrapped = self.header.version < 3
            if wrapped not in marks:
                marks[wrapped] = candidates(lines, wrapped).tolist()
            inside = marks[wrapped][bisect_left(marks[wrapped], start) : bisect_left(marks[wrapped], end)]
            done = yield from self._scan_body(lines, inside, start, end, closed)
            yield from self._flush(lines)
            if not closed:
                return done
        return len(lines)

    @staticmethod
    def _header_end(lines: Lines, start: int, end: int) -> int | None:
        """The line after END OF HEADER."""
        return next((line + 1 for line in range(start, end) if split_record(lines[line])[1] == END_LABEL), None)

    def _take_header(self, lines: Lines, start: int, body: int | None) -> None:
        number = lines.first + start
        self._foreign = kind_of(lines[start].lstrip(b"\x1a")) != OBS
        if self._foreign:
            self._notes.add(Message("skipped a joined file that holds no observations"), number)
            return
        if body is None:
            if self.header_end:  # an event may repeat this record alone
                return
            raise SlipScanError(NO_HEADER_END, line=number)
        self.header.start_file(lines[start], number)
        records = [(lines.first + line, lines[line]) for line in range(start, body)]
        for line_number, text in records if self.header.marker else ():
            content, label = split_record(text)
            if label == b"MARKER NAME" and decode(content).upper()[:4] not in ("", self.header.marker.upper()[:4]):
                self.other_station_line = self.other_station_line or line_number
                cause = Message("a file of station {name!r} is joined to the first", name=decode(content))
                self._notes.add(cause, line_number)
        self.header.forget_scales()
        self.header.take(records)
        self.sites.take(HEADER, [text for _, text in records], len(self.times_ns), number)
        self.header_end = self.header_end or lines.first + body - 1

    def _follow_types(self, lines: Lines, line: int) -> Iterator[Batch]:
        forms = self.header.forms()
        if not forms:
            raise SlipScanError(Message("the header lists no observation types"), line=lines.first + line - 1)
        if forms != self._forms:
            yield from self._flush(lines)
            self._forms = forms
            self._type_changes += 1
            if self._type_changes > MAX_TYPE_CHANGES:
                cause = Message(
                    "the observation types change more often than the limit of {count} times", count=MAX_TYPE_CHANGES
                )
                raise SlipScanError(cause, line=lines.first + line)

    def _scan_body(
        self, lines: Lines, marks: list[int], start: int, end: int, closed: bool
    ) -> Generator[Batch, None, int]:
        wrapped = self.header.version < 3
        epochs = [(mark, parse_epoch(lines[mark], wrapped)) for mark in marks]
        if not self.times_ns:
            _refuse_decimal_commas(lines, epochs[:1], wrapped)
        if wrapped:  # without the `>` of later versions, what does not parse may be a damaged record
            epochs = [(mark, epoch) for mark, epoch in epochs if epoch]
        if not epochs and not closed:
            return start
        yield from self._take_strays(lines, range(start, epochs[0][0] if epochs else end))
        stops = [mark for mark, _ in epochs[1:]] + [end] * closed
        for (mark, epoch), stop in zip(epochs, stops):
            if mark + 1 == end and (epoch is None or (epoch.flag <= POWER_FAILURE and not lines.is_ended(mark))):
                self._notes.add(CUT_OFF, lines.first + mark)
            elif epoch is None:
                self._notes.damage(Message("skipped an epoch whose epoch record is damaged"), lines.first + mark)
            elif epoch.flag <= POWER_FAILURE:
                (self._take_wrapped if wrapped else self._take_named)(lines, mark, stop, epoch, stop == end)
            elif epoch.flag != SLIP_RECORDS:
                if epoch.flag == TIME_MARK and epoch.time_ns:
                    self.marks_ns.append(epoch.time_ns)
                yield from self._take_strays(lines, range(mark + 1, stop), min(epoch.flag, HEADER_RECORDS))
        return end if closed else epochs[-1][0]

    def _take_strays(self, lines: Lines, span: range, flag: int = HEADER_RECORDS) -> Iterator[Batch]:
        """Lines outside any epoch: the header records of an event, or damage."""
        records = [(lines.first + line, lines[line]) for line in lines.filled(span)]
        unlabelled = [number for number, text in records if not re.match(rb"[A-Z#]", split_record(text)[1])]
        if unlabelled:
            self._notes.damage(STRAY_LINES, unlabelled[0])
        self.sites.take(flag, [text for _, text in records], len(self.times_ns), lines.first + span.start - 1)
        if self.header.take(records):
            yield from self._follow_types(lines, span.start)

    def _take_named(self, lines: Lines, mark: int, stop: int, epoch: Epoch, last: bool) -> None:
        """RINEX 3 and 4: a line for each satellite, which starts with its name."""
        rows: Sequence[int] = range(mark + 1, stop)
        if len(rows) != epoch.satellites:
            rows = lines.filled(range(mark + 1, stop))
        if last and (len(rows) < epoch.satellites or _stops_in_value(lines, rows[: epoch.satellites], 3)):
            self._notes.add(CUT_OFF, lines.first + mark)
            return
        if len(rows) < epoch.satellites:
            self._notes.damage(Message("the epoch has fewer records than it announces"), lines.first + mark)
        elif len(rows) > epoch.satellites:
            named = [row for row in rows if _SATELLITE.match(lines[row])][: epoch.satellites]
            self._notes.damage(STRAY_LINES, lines.first + min(set(rows) - set(named)))
            rows = named
        self._add(lines.first + mark, epoch, rows, len(rows))

    def _take_wrapped(self, lines: Lines, mark: int, stop: int, epoch: Epoch, last: bool) -> None:
        """RINEX 2: the epoch record lists the satellites, and each record takes a fixed number of lines."""
        form = self._forms["G"]
        names, body = lines[mark][32:68].ljust(36), mark + 1
        while len(names) < 3 * epoch.satellites and body < stop:
            text = lines[body]
            if text[:32].strip():
                break
            names += text[32:68].ljust(36) if text.strip() else b""
            body += 1
        names = names.ljust(3 * epoch.satellites)[: 3 * epoch.satellites]
        rows: Sequence[int] = range(body, stop)
        wanted = epoch.satellites * form.lines
        if len(rows) != wanted:
            systems = names[::3].decode("latin-1").replace(" ", self.header.system)
            fitted = align(lines, range(body, stop), systems, form)
            # Too few lines at the end of a file are a cut, unless its records do have empty lines that can get lost.
            short = last and len(rows) < wanted
            if short and not self._loses_empty_lines and len(lines.filled(range(body, stop))) == len(rows):
                fitted = None
            if fitted is None:
                cause = CUT_OFF if short else MISMATCHED
                self._notes.damage(cause, lines.first + mark)
                return
            self._loses_empty_lines |= len(rows) < wanted
            rows, left_over = fitted
            if left_over is not None:
                self._notes.damage(STRAY_LINES, lines.first + left_over)
        if last and _stops_in_value(lines, rows, 0):
            self._notes.add(CUT_OFF, lines.first + mark)
            return
        self._names += names
        self._add(lines.first + mark, epoch, rows, epoch.satellites)

    def _add(self, number: int, epoch: Epoch, rows: Iterable[int], records: int) -> None:
        if epoch.flag == POWER_FAILURE:
            self.power_failures.append(len(self.times_ns))
        self.times_ns.append(epoch.time_ns)
        self.epoch_lines.append(number)
        self._rows.extend(rows)
        self._counts.append(records)

    def _flush(self, lines: Lines) -> Iterator[Batch]:
        rows, counts, listed = np.array(self._rows, np.int64), np.array(self._counts, np.int64), self._names
        self._rows, self._counts, self._names = array("q"), array("q"), bytearray()
        if len(rows):
            epochs = np.repeat(np.arange(len(self.times_ns) - len(counts), len(self.times_ns), dtype=np.int64), counts)
            names = np.frombuffer(listed, np.uint8).reshape(-1, 3) if listed else lines.matrix(rows, 0, 3)
            yield Batch(lines, self._forms, self.header.system, rows.reshape(len(epochs), -1), names, epochs)


def _refuse_decimal_commas(lines: Lines, epochs: Iterable[tuple[int, Epoch | None]], wrapped: bool) -> None:
    for mark, epoch in epochs:
        if epoch is None and parse_epoch(lines[mark].replace(b",", b"."), wrapped):
            raise SlipScanError(DECIMAL_COMMAS, line=lines.first + mark)


def _stops_in_value(lines: Lines, rows: Sequence[int], first_column: int) -> bool:
    """Whether the file stops in the middle of a field, on the last of an epoch's lines."""
    last = max(rows, default=ABSENT)
    if last == ABSENT or lines.is_ended(last):
        return False
    # Blanks at the end were to lead a number, unless this writer pads its lines.
    pads = any(lines[row].endswith(b"   ") for row in rows if row not in (last, ABSENT))
    length = len(lines[last].rstrip() if pads or len(rows) == 1 else lines[last]) - first_column
    return 0 < length % FIELD_WIDTH < VALUE_WIDTH
