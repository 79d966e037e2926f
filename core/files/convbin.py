"""A receiver's raw log as RINEX, by RTKLIB's convbin."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Callable

import numpy as np

from ..errors import PathLike, SlipScanError
from ..messages import Message
from ..timescales import to_times
from . import limits
from .log_file import LogFile
from .log_formats import RTCM3, UBX, LogFormat
from .log_signals import Signal, logged_signals
from .names import checked_path
from .programs import find_program, run_program
from .rtcm_stations import Station, stations, with_first_station, with_later_stations
from .rtcm_week import LogDate, TimeHint, blank_stale_ephemerides, log_date, noon_gps_s
from .ubx_marks import mark_warnings
from .unpack import CHUNK_BYTES, Chunks, chunks_of

# Without these, some builds leave out Doppler, signal strength and all bands but two.
_FLAGS = ("-v", "3.04", "-f", "7", "-od", "-os", "-oi", "-ot", "-ol")
_RUN_DATE = re.compile(rb"(?m)^(.{40}).{20}(?=PGM / RUN BY / DATE)")
LINES_AT_ONCE = 500


@dataclass(frozen=True)
class LogSettings:
    convbin: PathLike = ""  # the program or its folder; empty for the one on PATH
    rtcm_date: str = ""  # the day on which an RTCM log starts, if the user gave it
    hint: TimeHint | None = None  # from the other inputs

    def __post_init__(self) -> None:
        if self.convbin:
            checked_path(self.convbin)
        if self.rtcm_date:
            noon_gps_s(self.rtcm_date)


@dataclass(frozen=True)
class LogFacts:
    """What a log tells beyond its RINEX."""

    signals: Mapping[Signal, int]
    marks: int = 0
    mark_warnings: tuple[str, ...] = ()
    date: LogDate | None = None  # of an RTCM log


class Conversion:
    """One run of convbin in `folder`. It expands wildcards and opens names by the code page, so it gets a copy."""

    def __init__(self, log_format: LogFormat, settings: LogSettings, folder: Path) -> None:
        self._format, self._settings = log_format, settings
        self._log, self._observations, self._orbits = folder / "log.raw", folder / "log.obs", folder / "log.nav"
        self._stations: list[Station] = []
        try:
            self._program = find_program("convbin", settings.convbin)
        except SlipScanError as error:
            cause = Message(
                "this raw {format} log must be converted to RINEX. {cause}", format=log_format.name, cause=error.message
            )
            raise SlipScanError(cause) from error

    def run(self, chunks: Iterable[bytes], name: str, modified_unix_s: float, waiting: Callable[[], None]) -> LogFacts:
        arguments = ["-r", self._format.convbin_name, *_FLAGS, "-o", self._observations.name, "-n", self._orbits.name]
        with open(self._log, "w+b") as copy:
            copy.writelines(chunks)
            log = LogFile(copy, self._format)
            marks, warnings = mark_warnings(log) if self._format is UBX else (0, [])
            date = None
            if self._format is RTCM3:
                date = log_date(log, name, modified_unix_s, self._settings.rtcm_date, self._settings.hint)
                blank_stale_ephemerides(log, date.start_gps_s)
                self._stations = stations(log, date.start_gps_s)
                arguments += ["-tr", *str(to_times(np.array(date.start_gps_s)))[:19].replace("-", "/").split("T")]
            facts = LogFacts(logged_signals(log), marks, tuple(warnings), date)
        code = run_program(self._program, [*arguments, self._log.name], self._log.with_suffix(".txt"), waiting)
        if code:
            # What it wrote may be half of the log, which must not pass for the whole.
            cause = Message(
                "RTKLIB's convbin failed on this {format} log with exit code {code}",
                format=self._format.name,
                code=code,
            )
            raise SlipScanError(cause)
        return facts

    def observations(self) -> Chunks:
        if not self._observations.exists():
            cause = Message(
                "convbin found no raw measurements in this {format} log: the receiver must log {messages}",
                format=self._format.name,
                messages=self._format.how_to_log,
            )
            raise SlipScanError(cause)
        with open(self._observations, "rb") as stream:
            header = b""
            for line in stream:
                header += line
                if b"END OF HEADER" in line or len(header) > CHUNK_BYTES:
                    break
            header = _undated(header)
            yield with_first_station(header, self._stations) if self._stations else header
            if len(self._stations) > 1:
                lines = with_later_stations(stream, self._stations)
                yield from iter(lambda: b"".join(islice(lines, LINES_AT_ONCE)), b"")
            yield from chunks_of(stream)

    def orbits(self, needed: bool) -> bytes:
        """A navigation file; empty if the log has no ephemeris."""
        if self._orbits.exists():
            with open(self._orbits, "rb") as stream:
                size = min(self._orbits.stat().st_size, limits.MAX_WHOLE_BYTES)
                return _undated(stream.read(size)).replace(b"\r\n", b"\n")
        if needed:
            cause = Message(
                "convbin found no orbits in this {format} log: the receiver must log {messages}",
                format=self._format.name,
                messages=self._format.how_to_log,
            )
            raise SlipScanError(cause)
        return b""


def _undated(text: bytes) -> bytes:
    """Without the time of the conversion, so that the same log always gives the same bytes."""
    return _RUN_DATE.sub(rb"\1" + b" " * 20, text, count=1)
