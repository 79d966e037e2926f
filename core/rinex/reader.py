"""Reading observations."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from contextlib import closing
from dataclasses import replace
from itertools import chain
from numbers import Real
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from ..errors import PathLike, SlipScanError, located
from ..files.blocks import whole_lines
from ..files.convbin import LogFacts, LogSettings
from ..files.kinds import (
    ANDROID,
    ANDROID_ADVICE,
    BOM,
    DESCRIPTIONS,
    HEAD_BYTES,
    NAV,
    NETCDF_MAGIC,
    OBS,
    SP3,
    VERSION_LABEL,
    kind_of,
)
from ..files.log_signals import lost_signals
from ..files.original import Original
from ..files.side_thread import side_thread
from ..files.source import Source, blamed_on
from ..messages import Message
from ..observations import Observations
from ..progress import Progress, silent
from .assemble import assemble
from .dataset import from_dataset, read_netcdf
from .layout import Layout
from .notes import Notes
from .records import Collector
from .scanner import Scanner

if TYPE_CHECKING:
    from xarray import Dataset


def read_obs(
    source: PathLike | Dataset,
    *,
    glonass_channels: Mapping[str, int] | None = None,
    convbin: PathLike = "",
    rtcm_date: str = "",
    progress: Progress = silent,
) -> Observations:
    """Read a RINEX observation file in any packing, a receiver's raw log, or georinex's Dataset or NetCDF file.

    `glonass_channels`, such as {"R01": 1}, serves the satellites that the header gives no channel for.
    `convbin` is RTKLIB's converter for raw logs or its folder, if it is not on PATH.
    `rtcm_date`, such as "2024-03-12", is the day on which an RTCM log starts.
    """
    channels, settings = _checked_channels(glonass_channels), LogSettings(convbin, rtcm_date)
    if not callable(progress):
        raise SlipScanError(Message("`progress` must be a function that takes the share that is done"))
    if not isinstance(source, (str, os.PathLike)):
        return from_dataset(source, None, channels)
    return read_unpacked(Source(source, (OBS,), settings=settings, progress=progress), channels, progress)


def _checked_channels(channels: object) -> Mapping[str, int] | None:
    if channels is None or (isinstance(channels, Mapping) and all(isinstance(c, Real) for c in channels.values())):
        return channels
    raise SlipScanError(Message("the GLONASS channels must be a mapping from satellite, such as R01, to a number"))


def read_unpacked(unpacked: Source, channels: Mapping[str, int] | None, progress: Progress) -> Observations:
    path = Path(unpacked.path)
    with blamed_on(Path(unpacked.name)), closing(unpacked.chunks()) as chunks:
        head = next(chunks, b"")
        if head.startswith(NETCDF_MAGIC) and not unpacked.packed:
            return read_netcdf(path, channels)
        _check_kind(head[:HEAD_BYTES], unpacked)
        return _read_rinex(unpacked, head, chunks, channels, progress)


def _check_kind(head: bytes, source: Source) -> None:
    kind = kind_of(head)
    if kind == OBS:
        return
    if kind == ANDROID:
        raise SlipScanError(ANDROID_ADVICE)
    if kind in (NAV, SP3):
        cause = Message(
            "this is {kind}, not an observation file: give it as orbits, beside the observations",
            kind=DESCRIPTIONS[kind],
        )
        raise SlipScanError(cause)
    if kind:
        cause = Message("this is {kind}, which holds no observations of satellites", kind=DESCRIPTIONS[kind])
        raise SlipScanError(cause)
    if len(head) < HEAD_BYTES and not head.strip(b" \t\r\n\x1a\xef\xbb\xbf"):
        raise SlipScanError(
            Message("the packed file is cut off before its first line" if source.warnings else "the file is empty")
        )
    if VERSION_LABEL in head:
        raise SlipScanError(Message("this RINEX file holds no observations: its type is not O"), line=1)
    if b"\0" in head:
        cause = Message(
            "not a RINEX observation file, nor a u-blox, RTCM 3, SBF or NovAtel log: if it is another receiver's "
            "raw log, convert it first, with its maker's tool or RTKLIB's convbin"
        )
        raise SlipScanError(cause)
    raise SlipScanError(Message("not a RINEX observation file: it does not start with RINEX VERSION / TYPE"), line=1)


def _read_rinex(
    source: Source, head: bytes, chunks: Iterator[bytes], channels: Mapping[str, int] | None, progress: Progress
) -> Observations:
    path, name = Path(source.path), Path(source.name)
    notes, original = Notes(name), Original(path)
    scanner, collector = Scanner(notes), Collector(notes)

    def blocks() -> Iterator[bytes]:
        for block in whole_lines(original.remember(chain([head], chunks), source)):
            yield block
            progress(source.share_read)

    progress(0.0)
    with side_thread(collector.add) as collect:
        for batch in scanner.batches(blocks()):
            collect(batch, original.size)
    if not scanner.header_end:
        raise SlipScanError(Message("not a RINEX observation file: its first record is damaged"), line=1)

    times_ns = np.array(scanner.times_ns, np.int64)
    distinct_ns, ranks = np.unique(times_ns, return_inverse=True)
    for epoch in np.flatnonzero(np.diff(times_ns) <= 0).tolist():
        if 0 < scanner.other_station_line < scanner.epoch_lines[epoch + 1]:
            cause = Message("files of two stations for the same time are joined here: give them one by one")
            raise SlipScanError(cause, line=scanner.other_station_line)
        cause = Message(
            "the epoch is repeated: epochs are tested in time order, each once"
            if times_ns[epoch + 1] == times_ns[epoch]
            else "the epoch is earlier than the one before: epochs are tested in time order, each once"
        )
        notes.add(cause, scanner.epoch_lines[epoch + 1])
    if source.utf16:
        notes.add(Message("the file is UTF-16, which a cleaned copy keeps: for RTKLIB, save it as ANSI text"))
    elif head.startswith(BOM):
        cause = Message(
            "the file starts with a byte-order mark, which a cleaned copy keeps: for RTKLIB, save it as ANSI text"
        )
        notes.add(cause)
    records, places = collector.finish(ranks)
    observations = replace(
        assemble(name, scanner.header, distinct_ns.view("datetime64[ns]"), records, channels, notes),
        path=path,
        power_failures=tuple(sorted(set(ranks[scanner.power_failures].tolist()))),
        sites=scanner.sites.finish(ranks, name),
        layout=Layout(original, scanner.header_end, places, frozenset(scanner.header.own_comments)),
    )
    more = [located(cause, name) for cause in _log_warnings(source.log, observations, scanner)]
    return replace(observations, warnings=(*source.warnings, *observations.warnings, *more))


def _log_warnings(log: LogFacts | None, observations: Observations, scanner: Scanner) -> Iterator[str]:
    if log is None:
        return
    yield from lost_signals(log.signals, observations.tracks)
    if log.marks and not scanner.marks_ns:
        yield Message(
            "convbin left out the log's {count:,} camera {count:mark|marks}. To use them, convert the log with "
            "the convbin of RTKLIB-EX",
            count=log.marks,
        )
    yield from log.mark_warnings
