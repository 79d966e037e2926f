"""A receiver's raw log as RINEX, by RTKLIB's convbin."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Callable

import numpy as np

from ..constants import SYSTEM_NAMES
from ..errors import PathLike, SlipScanError
from ..timescales import to_times
from . import limits
from .log_formats import RTCM3, LogFormat
from .programs import find_program, run_program
from .rtcm_week import TimeHint, noon_gps_s
from .unpack import CHUNK_BYTES, Chunks, chunks_of

# Without these, some builds leave out Doppler, signal strength and all bands but two.
_FLAGS = ("-v", "3.04", "-f", "7", "-od", "-os", "-oi", "-ot", "-ol")
_RUN_DATE = re.compile(rb"(?m)^(.{40}).{20}(?=PGM / RUN BY / DATE)")
_MSM_SYSTEMS = dict(zip(range(107, 114), "GRESJCI"))


@dataclass(frozen=True)
class LogSettings:
    convbin: PathLike = ""  # the program or its folder; empty for the one on PATH
    rtcm_date: str = ""  # the day on which an RTCM log starts, if the user gave it
    hint: TimeHint | None = None  # from the other inputs

    def __post_init__(self) -> None:
        if self.rtcm_date:
            noon_gps_s(self.rtcm_date)


class Conversion:
    """One run of convbin in `folder`. It expands wildcards and opens names by the code page, so it gets a copy."""

    def __init__(self, log_format: LogFormat, convbin: PathLike, folder: Path) -> None:
        self._format = log_format
        self._log, self._observations, self._orbits = folder / "log.raw", folder / "log.obs", folder / "log.nav"
        try:
            self._program = find_program("convbin", convbin)
        except SlipScanError as error:
            raise SlipScanError(f"this raw {log_format.name} log must be converted to RINEX. {error}") from error

    def run(self, chunks: Iterable[bytes], start_gps_s: float | None, waiting: Callable[[], None]) -> None:
        with open(self._log, "wb") as copy:
            copy.writelines(chunks)
        arguments = ["-r", self._format.convbin_name, *_FLAGS, "-o", self._observations.name, "-n", self._orbits.name]
        if start_gps_s is not None:
            arguments += ["-tr", *str(to_times(np.array(start_gps_s)))[:19].replace("-", "/").split("T")]
        code = run_program(self._program, [*arguments, self._log.name], self._log.with_suffix(".txt"), waiting)
        if code:
            # What it wrote may be half of the log, which must not pass for the whole.
            raise SlipScanError(f"RTKLIB's convbin failed on this {self._format.name} log with exit code {code}")

    def observations(self) -> Chunks:
        if not self._observations.exists():
            raise self.lacking("raw measurements")
        with open(self._observations, "rb") as stream:
            yield _undated(stream.read(CHUNK_BYTES))
            yield from chunks_of(stream)

    def orbits(self) -> bytes:
        """A navigation file; empty if the log has no ephemeris."""
        if not self._orbits.exists():
            return b""
        with open(self._orbits, "rb") as stream:
            size = min(self._orbits.stat().st_size, limits.MAX_WHOLE_BYTES)
            return _undated(stream.read(size)).replace(b"\r\n", b"\n")

    def lacking(self, what: str) -> SlipScanError:
        return SlipScanError(
            f"convbin found no {what} in this {self._format.name} log: the receiver must log {self._format.how_to_log}"
        )

    def lost_systems(self, head: bytes) -> list[str]:
        """The systems whose RTCM measurements convbin dropped, as it does where their times disagree."""
        if self._format is not RTCM3 or not self._observations.exists():
            return []
        with open(self._observations, "rb") as stream:
            written = re.findall(r"(?m)^([A-Z]).{59}SYS / # / OBS TYPES", stream.read(CHUNK_BYTES).decode("latin-1"))
        # The satellite mask, from bit 73, is empty where the receiver tracks none of a system.
        messages = {RTCM3.message(frame) for frame in RTCM3.frames(head) if any(frame[13:20])}
        logged = {_MSM_SYSTEMS.get(message // 10) for message in messages if message in RTCM3.measurements}
        return [name for system, name in SYSTEM_NAMES.items() if system in logged and system not in written]


def _undated(text: bytes) -> bytes:
    """Without the time of the conversion, so that the same log always gives the same bytes."""
    return _RUN_DATE.sub(rb"\1" + b" " * 20, text, count=1)
