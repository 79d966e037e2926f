"""The station messages of an RTCM 3 log, put right in the RINEX that convbin made of it.

Messages 1005 and 1006 give the position of the antenna, which convbin writes as if it were the marker's. And where
they change during the log, convbin writes the last for the whole.
"""

from __future__ import annotations

import datetime as dt
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ..timescales import DAY_S, WEEK_S
from .kinds import MARKER_POSITION_NOTE
from .log_file import LogFile
from .log_formats import RTCM3, bits

_START = rb"\xd3\x00[\x05-\xff](?:\x3e[\xd0-\xff]|\x3f[\x00-\x0f]|\x40[\x90-\x9f])"  # 1005 to 1008, and 1033
UNITS_PER_M = 10_000
POLAR_STRETCH = 1.00674  # the ellipsoid's (a / b) squared, which turns a position into its vertical
OUTAGE_S = 10.0  # nobody sets a receiver up anew in less


@dataclass(frozen=True)
class Station:
    """None is what no message has said yet."""

    number: int | None = None
    antenna_m: tuple[float, ...] | None = None
    height_m: float | None = None
    antenna_type: bytes | None = None
    # The GPS times of the last message that said otherwise, and of the first that says this.
    between_s: tuple[float, float] = (0.0, 0.0)


def stations(log: LogFile, start_gps_s: float) -> list[Station]:
    """The first, and then each change."""
    found = [Station()]
    latest: dict[int, tuple[int, bytes]] = {}  # by message: its offset and frame
    changes: list[tuple[int, int, dict[str, Any]]] = []
    positions = 0
    for offset, frame in log.find(_START):
        message = RTCM3.message(frame)
        positions += message in (1005, 1006)
        earlier_offset, earlier = latest.get(message, (offset, b""))
        if frame != earlier:
            changes.append((earlier_offset, offset, _said(frame)))
        latest[message] = offset, frame
    # A drone reports its own position in each message.
    is_moving = sum("antenna_m" in said for _, _, said in changes) > max(3, positions / 2)
    time_s = start_gps_s
    for earlier_offset, offset, said in changes:
        news = {name: value for name, value in said.items() if getattr(found[-1], name) is None}
        found = [replace(station, **news) for station in found] if news else found
        changed = replace(found[-1], **{name: said[name] for name in said if name != "antenna_m" or not is_moving})
        if changed != found[-1] and (after_s := log.time_after(offset)) is not None:
            time_s += (after_s - time_s + DAY_S) % WEEK_S - DAY_S
            before_s = log.time_before(earlier_offset)
            since_s = time_s if before_s is None else time_s - (after_s - before_s) % WEEK_S
            found.append(replace(changed, between_s=(since_s, time_s)))
    return found


def _said(frame: bytes) -> dict[str, Any]:
    said: dict[str, Any] = {"number": bits(frame, 12, 12)}
    if RTCM3.message(frame) not in (1005, 1006):
        name = re.sub(rb"[^ -~]", b"", frame[7:-3][: frame[6]]).strip()[:20]
        return {**said, "antenna_type": name} if name else said
    position_m = tuple(((bits(frame, first, 38) ^ 2**37) - 2**37) / UNITS_PER_M for first in (34, 74, 114))
    if any(position_m):
        said["antenna_m"] = position_m
        if RTCM3.message(frame) == 1006:
            said["height_m"] = bits(frame, 152, 16) / UNITS_PER_M
    return said


def with_first_station(header: bytes, found: Sequence[Station]) -> bytes:
    """`header` is the start of convbin's file."""
    for label, content in _records(found[0], len({station.number for station in found}) > 1).items():
        kept = 20 if label.startswith(b"ANT #") else 0  # the serial number
        line = re.search(rb"(?m)^.{60}" + re.escape(label), header)
        if line:
            header = header[: line.start() + kept] + content[kept:].ljust(60 - kept) + header[line.start() + 60 :]
    if not any(station.height_m for station in found):
        return header
    note = MARKER_POSITION_NOTE.ljust(60) + b"COMMENT".ljust(20)
    return re.sub(rb"(?m)^.{60}APPROX POSITION XYZ *(\r?\n)", lambda line: note + line[1] + line[0], header, count=1)


def with_later_stations(lines: Iterable[bytes], found: Sequence[Station]) -> Iterator[bytes]:
    """The lines of convbin's file, with an event before the first epoch of each later station."""
    done, earlier_s, step_s, is_dropped = 0, math.inf, math.inf, False
    for line in lines:
        if line.startswith((b">", b" " * 31 + b"3")):
            is_dropped = line[31:32] == b"3"  # convbin's own account of a new station, which may lack the >
        if line.startswith(b">") and line[31:32] in (b"0", b"1"):
            day = dt.datetime.strptime(line[2:18].decode(), "%Y %m %d %H %M") - dt.datetime(1980, 1, 6)
            time_s = day.total_seconds() + float(line[18:29])
            # The messages come every few seconds, so after an outage the first epochs precede the news.
            after_outage = time_s - earlier_s > max(OUTAGE_S, 2 * step_s)
            step_s, earlier_s, was = abs(time_s - earlier_s), time_s, done
            while done + 1 < len(found) and time_s > found[done + 1].between_s[not after_outage] - 1e-3:
                done += 1
            if done > was:
                yield _event(line, found[was].number != found[done].number, found[done])
        if not is_dropped:
            yield line


def _event(epoch_line: bytes, is_new_site: bool, station: Station) -> bytes:
    records = [content.ljust(60) + label.ljust(20) for label, content in _records(station, is_new_site).items()]
    start = epoch_line[:31] + b"%d%3d" % (3 if is_new_site else 4, len(records))
    return epoch_line[len(epoch_line.rstrip(b"\r\n")) :].join([start, *records, b""])


def _records(station: Station, with_name: bool) -> dict[bytes, bytes]:
    """Their contents by label."""
    records = {b"MARKER NAME": b"%04d" % (station.number or 0)} if with_name else {}
    if station.antenna_type:
        records[b"ANT # / TYPE"] = b" " * 20 + station.antenna_type
    if station.antenna_m:
        x, y, z = station.antenna_m
        height_m, vertical = station.height_m or 0.0, (x, y, z * POLAR_STRETCH)
        marker_m = (at - height_m * up / math.hypot(*vertical) for at, up in zip(station.antenna_m, vertical))
        records[b"APPROX POSITION XYZ"] = b"%14.4f%14.4f%14.4f" % tuple(marker_m)
        records[b"ANTENNA: DELTA H/E/N"] = b"%14.4f%14.4f%14.4f" % (height_m, 0, 0)
    return records
