"""Several observation files of one station as one: each epoch once, in time order, with the fields' own characters."""

from __future__ import annotations

import re
import tempfile
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import IO, NamedTuple

import numpy as np

from ..errors import PathLike, SlipScanError, located
from ..files.blocks import whole_lines
from ..files.kinds import OBS
from ..files.output import check_output, whole_file
from ..files.scratch import scratch_folder
from ..files.source import Source, blamed_on
from ..messages import Message, joined
from ..observations import Observations, SiteRecord
from ..progress import Progress, equal_parts, part_of, silent
from .align import ABSENT
from .epochs import HEADER_RECORDS, POWER_FAILURE, START_MOVING, TIME_MARK
from .fields import FIELD_WIDTH, VALUE_WIDTH
from .header import Form
from .join_header import civil_time, joined_forms, joined_header
from .join_parts import Part, check_parts
from .join_sites import joined_sites
from .notes import Notes
from .reader import read_obs, read_unpacked
from .scanner import Batch, Scanner
from .sites import site_lines

NAMES_PER_LINE = 12  # in an epoch record of RINEX 2
LINE_WIDTH = 80  # of its observation records
EPOCHS_BETWEEN_REPORTS = 1000
_NAME = re.compile(rb"([A-Za-z ])([ \d]\d)")


class _Copy(NamedTuple):
    """One file's epoch, kept in the scratch file as a line for each satellite."""

    offset: int
    size: int
    power_failed: bool
    clock: bytes  # the receiver's clock offset, as the epoch record has it


@dataclass(frozen=True, eq=False)
class _Body:
    forms: Mapping[str, Form]
    scratch: IO[bytes]
    copies: dict[int, list[_Copy]]  # by time in nanoseconds, that of the file that starts first in front
    marks_ns: set[int]
    events: dict[int, list[SiteRecord]]  # by the time of the epoch that they precede

    @property
    def wrapped(self) -> bool:
        return next(iter(self.forms.values())).wrapped


def join_obs(
    sources: Iterable[PathLike | Observations],
    output: PathLike,
    *,
    stationary: bool = False,
    progress: Progress = silent,
) -> tuple[str, ...]:
    """Write the files of one station as one plain RINEX file, and return the warnings of joining them.

    They may come in any order. Where they overlap, a value is that of the file that starts first. Time marks stay,
    and a change of marker or antenna becomes an event. With `stationary`, as for a base, files from afar are refused.
    """
    given = list(sources)
    if not given:
        raise SlipScanError(Message("there is no observation file to join"))
    paths = [source.path if isinstance(source, Observations) else source for source in given]
    check_output(output, paths)
    read = []
    warnings: list[str] = []
    for source, step in zip(given, equal_parts(part_of(progress, 0.0, 0.3), len(given))):
        read.append(source if isinstance(source, Observations) else read_obs(source, progress=step))
        warnings += () if read[-1] is source else read[-1].warnings
    parts = _in_order(read, stationary)
    with whole_file(output, paths) as stream:
        _write_joined(parts, stream, part_of(progress, 0.3, 1.0))
        progress(1.0)
    return (*warnings, *_lacking_phases(parts))


def join_observations(
    read: Sequence[Observations], channels: Mapping[str, int] | None, stationary: bool, progress: Progress
) -> Observations:
    """As `join_obs` and then `read_obs`, but no file is left: the result keeps the joined text for the writer."""
    parts = _in_order(read, stationary)
    first = parts[0].observations
    with scratch_folder() as folder:
        with blamed_on(parts[0].path), open(folder / "joined.obs", "wb") as stream:
            sites = _write_joined(parts, stream, part_of(progress, 0.0, 0.8))
        source = Source(folder / "joined.obs", (OBS,))
        source.packed = True  # so the reader keeps a copy
        whole = read_unpacked(source, channels, part_of(progress, 0.8, 1.0))
    whole.layout.original.stands_for([part.observations.layout.original for part in parts])
    # The joined text's own warnings would repeat those of its parts.
    told = (warning for part in parts for warning in part.observations.warnings)
    return replace(
        whole,
        station=sites[0].marker_name or first.station,
        path=first.path,
        joined_from=tuple(dict.fromkeys(path for part in parts for path in part.observations.paths)),
        sites=sites,
        warnings=(*dict.fromkeys(told), *_lacking_phases(parts)),
    )


def _in_order(read: Iterable[Observations], stationary: bool) -> list[Part]:
    parts = [Part.of(observations) for observations in read]
    parts.sort(key=lambda part: (part.observations.times[0], -len(part.observations.times), part.path))
    check_parts(parts, stationary)
    return parts


def _write_joined(parts: Sequence[Part], stream: IO[bytes], progress: Progress) -> tuple[SiteRecord, ...]:
    forms = joined_forms(parts)
    times = np.unique(np.concatenate([part.observations.times for part in parts]))
    sites = joined_sites(parts, times)
    with tempfile.TemporaryFile() as scratch:
        body = _Body(forms, scratch, defaultdict(list), set(), defaultdict(list))
        for site in sites[1:]:
            body.events[int(times[site.epoch].astype(np.int64))].append(site)
        for part, step in zip(parts, equal_parts(part_of(progress, 0.0, 0.7), len(parts))):
            _take_part(body, part, step)
        stream.write(joined_header(parts, forms, sites[0]))
        stream.writelines(_epoch_texts(body, part_of(progress, 0.7, 1.0)))
    return sites


def _take_part(body: _Body, part: Part, progress: Progress) -> None:
    scanner = Scanner(Notes(None))  # reading the part has given its warnings
    with closing(part.observations.layout.original.chunks()) as chunks, blamed_on(part.path):
        for batch in scanner.batches(whole_lines(chunks)):
            for epoch, records in _records_by_epoch(batch, body.forms).items():
                epoch_line = batch.lines[scanner.epoch_lines[epoch] - batch.lines.first]
                clock = (epoch_line[68:80] if body.wrapped else epoch_line[35:56]).rstrip()
                offset = body.scratch.tell()
                size = body.scratch.write(b"\n".join(records))
                body.copies[scanner.times_ns[epoch]].append(_Copy(offset, size, epoch in scanner.power_failures, clock))
            progress(min(len(scanner.times_ns) / len(part.observations.times), 1.0))
    body.marks_ns.update(scanner.marks_ns)


def _records_by_epoch(batch: Batch, forms: Mapping[str, Form]) -> dict[int, list[bytes]]:
    """Each record as one line: the satellite's name, then the fields in the joined file's order."""
    lines, names = batch.lines, np.ascontiguousarray(batch.names).tobytes()
    texts = [lines.data[start:end] for start, end in zip(lines.starts.tolist(), lines.ends.tolist())]
    orders = {system: _field_order(form, forms[system]) for system, form in batch.forms.items() if system in forms}
    by_epoch = defaultdict(list)
    for record, (epoch, rows) in enumerate(zip(batch.epochs.tolist(), batch.rows.tolist())):
        satellite = _satellite(names[3 * record : 3 * record + 3], batch.blank_system)
        system = satellite[:1]
        if system not in orders:
            continue
        form, order = batch.forms[system], orders[system]
        if form.wrapped:
            text = b"".join((b"" if row == ABSENT else texts[row][:LINE_WIDTH]).ljust(LINE_WIDTH) for row in rows)
        else:
            text = texts[rows[0]][3:]
        text = text[: FIELD_WIDTH * len(form.types)]
        if order:
            text = b"".join(text[field].ljust(FIELD_WIDTH) for field in order)
        by_epoch[epoch].append(satellite.encode() + text.rstrip())
    return by_epoch


@lru_cache(maxsize=1024)
def _satellite(name: bytes, blank_system: str) -> str:
    """Empty for a damaged name."""
    found = _NAME.fullmatch(name)
    return f"{found[1].decode().strip().upper() or blank_system}{int(found[2]):02d}" if found else ""


def _field_order(form: Form, whole: Form) -> list[slice]:
    """Where each field of the joined form stands in a record of `form`; empty if none has to move."""
    if whole.types[: len(form.types)] == form.types:
        return []
    starts = [FIELD_WIDTH * form.types.index(name) if name in form.types else None for name in whole.types]
    return [slice(0) if start is None else slice(start, start + FIELD_WIDTH) for start in starts]


def _epoch_texts(body: _Body, progress: Progress) -> Iterator[bytes]:
    times_ns = sorted(body.copies.keys() | body.marks_ns)
    for done, time_ns in enumerate(times_ns):
        for site in body.events.get(time_ns, ()):
            yield _event(time_ns, site, body.wrapped)
        if time_ns in body.marks_ns:
            yield _epoch_record(time_ns, TIME_MARK, 0, body.wrapped) + b"\n"
        if copies := body.copies.get(time_ns):
            records = _merged_records(body.scratch, copies)
            flag = POWER_FAILURE if any(copy.power_failed for copy in copies) else 0
            start = _epoch_record(time_ns, flag, len(records), body.wrapped)
            if body.wrapped:
                lines = _wrapped_lines(start, copies[0].clock, records, next(iter(body.forms.values())))
            else:
                lines = [start + copies[0].clock, *records]
            yield b"\n".join(lines) + b"\n"
        if done % EPOCHS_BETWEEN_REPORTS == 0:
            progress(done / len(times_ns))


def _merged_records(scratch: IO[bytes], copies: Sequence[_Copy]) -> list[bytes]:
    records: dict[bytes, bytes] = {}
    for copy in copies:
        scratch.seek(copy.offset)
        for record in scratch.read(copy.size).split(b"\n"):
            earlier = records.setdefault(record[:3], record)
            if earlier != record:
                records[record[:3]] = _filled(earlier, record)
    return list(records.values())


def _filled(record: bytes, other: bytes) -> bytes:
    """`record`, with the fields of `other` where it has no value."""
    fields = [record[:3]]
    for start in range(3, max(len(record), len(other)), FIELD_WIDTH):
        source = record if record[start : start + VALUE_WIDTH].strip(b" 0.") else other
        fields.append(source[start : start + FIELD_WIDTH].ljust(FIELD_WIDTH))
    return b"".join(fields).rstrip()


def _epoch_record(time_ns: int, flag: int, count: int, wrapped: bool) -> bytes:
    minute, seconds = civil_time(time_ns)
    date = minute.strftime(" %y %m %d %H %M" if wrapped else "> %Y %m %d %H %M")
    return f"{date}{seconds:11.7f}  {flag}{count:3}".encode()


def _event(time_ns: int, site: SiteRecord, wrapped: bool) -> bytes:
    lines, flag, start = list(site_lines(site)), site.flag, []
    if flag == START_MOVING and lines:  # RTKLIB would take the lines after this flag for observations
        start, flag = [_epoch_record(time_ns, flag, 0, wrapped)], HEADER_RECORDS
    return b"\n".join([*start, _epoch_record(time_ns, flag, len(lines), wrapped), *lines, b""])


def _wrapped_lines(start: bytes, clock: bytes, records: Sequence[bytes], form: Form) -> list[bytes]:
    names, width = b"".join(record[:3] for record in records), 3 * NAMES_PER_LINE
    lines = [((start + names[:width]).ljust(len(start) + width) + clock).rstrip()]
    lines += [b" " * len(start) + names[first : first + width] for first in range(width, len(names), width)]
    starts = range(3, 3 + form.lines * LINE_WIDTH, LINE_WIDTH)
    return lines + [record[first : first + LINE_WIDTH].rstrip() for record in records for first in starts]


def _lacking_phases(parts: Sequence[Part]) -> Iterator[str]:
    """RTKLIB takes one signal for each band from the header, and does not fall back on another."""
    phases = [
        {(system, name) for system, form in part.forms() for name in form.types if name[0] == "L"} for part in parts
    ]
    everywhere = set().union(*phases)
    for part, own in zip(parts, phases):
        bands = {(system, name[:2]) for system, name in own}
        lacking = sorted(f"{system} {name}" for system, name in everywhere - own if (system, name[:2]) in bands)
        if lacking:
            cause = Message(
                "it lacks {signals}, which another file has: RTKLIB may use no phase of that band during this file",
                signals=joined(lacking),
            )
            yield located(cause, part.path)
