"""Knowing a receiver's raw log by its frames. Their content is left to convbin."""

from __future__ import annotations

import binascii
import re
import struct
import zlib
from collections.abc import Container, Iterator
from dataclasses import dataclass
from itertools import accumulate, islice
from typing import Callable

from ..messages import Message
from ..timescales import GPS_MINUS_BEIDOU_S, WEEK_S

# A log may open with NMEA text or a dump of settings, and a slow one has few measurements.
LOG_HEAD_BYTES = 262_144
# One frame with a right checksum can be chance; two are not.
FEWEST_FRAMES = 2
# Bounds the time that a file made of false starts can take. Real logs have a handful.
MOST_FALSE_STARTS = 200


@dataclass(frozen=True, eq=False)
class LogFormat:
    name: str
    convbin_name: str
    start: bytes  # a pattern for the bytes from which `length` can be told
    length: Callable[[bytes], int]
    is_intact: Callable[[bytes], bool]
    message: Callable[[bytes], int]
    measurements: Container[int]  # the messages that hold phases
    time_s: Callable[[bytes], float | None]  # of a message of measurements: the second of the GPS week
    how_to_log: str

    def frames(self, data: bytes) -> Iterator[bytes]:
        start, offset, false_starts = re.compile(self.start, re.DOTALL), 0, 0
        while false_starts < MOST_FALSE_STARTS and (found := start.search(data, offset)):
            frame = data[found.start() : found.start() + self.length(found[0])]
            if len(frame) > len(found[0]) and self.is_intact(frame):
                yield frame
                offset = found.start() + len(frame)
            else:
                offset, false_starts = found.start() + 1, false_starts + 1

    def times_s(self, data: bytes) -> Iterator[float]:
        times_s = (self.time_s(frame) for frame in self.frames(data) if self.message(frame) in self.measurements)
        return (time_s for time_s in times_s if time_s is not None and 0 <= time_s < WEEK_S)


def _little(data: bytes) -> int:
    return int.from_bytes(data, "little")


def bits(frame: bytes, first: int, count: int) -> int:
    """A field of an RTCM 3 frame, counted from the start of its message."""
    size = (first + count + 7) // 8
    return (int.from_bytes(frame[3 : 3 + size].ljust(size, b"\0"), "big") >> (8 * size - first - count)) % (1 << count)


def _ubx_time_s(frame: bytes) -> float | None:
    if frame[2] != 0x02 or len(frame) <= 24:  # with no satellite yet, its clock counts from power-on
        return None
    return float(struct.unpack_from("<d", frame, 6)[0]) if frame[3] == 0x15 else _little(frame[6:10]) / 1e3


def _rtcm_time_s(frame: bytes) -> float | None:
    message = bits(frame, 0, 12)
    if message in (1010, 1012) or message // 10 == 108:  # GLONASS goes by Moscow's day
        return None
    return (bits(frame, 24, 30) / 1e3 + GPS_MINUS_BEIDOU_S * (message // 10 == 112)) % WEEK_S


def _crc24q_of_byte(byte: int) -> int:
    crc = byte << 16
    for _ in range(8):
        crc = (crc << 1) ^ (0x1864CFB if crc & 0x800000 else 0)
    return crc


_CRC24Q = [_crc24q_of_byte(byte) for byte in range(256)]


def _crc24q(data: bytes) -> int:
    crc = 0
    for byte in data:
        crc = ((crc << 8) & 0xFFFFFF) ^ _CRC24Q[(crc >> 16) ^ byte]
    return crc


def _fletcher(data: bytes) -> bytes:
    return bytes([sum(data) & 0xFF, sum(accumulate(data)) & 0xFF])


def _how_to_log(measurements: str, orbits: str) -> str:
    return Message("{measurements}, and {orbits} for the orbits", measurements=measurements, orbits=orbits)


UBX = LogFormat(
    "u-blox",
    "ubx",
    rb"\xb5\x62...[\x00-\x3f]",
    length=lambda start: _little(start[4:6]) + 8,
    is_intact=lambda frame: _fletcher(frame[2:-2]) == frame[-2:],
    message=lambda frame: frame[2] << 8 | frame[3],
    measurements={0x0210, 0x0215, 0x030A, 0x0310},  # RXM-RAW, RXM-RAWX, TRK-D5, TRK-MEAS
    time_s=_ubx_time_s,
    how_to_log=_how_to_log("UBX-RXM-RAWX", "UBX-RXM-SFRBX"),
)
SBF = LogFormat(
    "Septentrio SBF",
    "sbf",
    rb"\$@.....[\x00-\x3f]",
    length=lambda start: _little(start[6:8]),
    is_intact=lambda frame: binascii.crc_hqx(frame[4:], 0) == _little(frame[2:4]),
    message=lambda frame: _little(frame[4:6]) & 0x1FFF,
    measurements={4027, 4109},  # MeasEpoch, Meas3Ranges
    time_s=lambda frame: _little(frame[8:12]) / 1e3,
    how_to_log=_how_to_log("MeasEpoch", "RawNavBits"),
)
NOVATEL = LogFormat(
    "NovAtel",
    "nov",
    rb"\xaa\x44\x12.......",
    length=lambda start: start[3] + _little(start[8:10]) + 4,
    is_intact=lambda frame: zlib.crc32(frame, 0xFFFFFFFF) == 0xFFFFFFFF,
    message=lambda frame: _little(frame[4:6]),
    measurements={43, 140},  # RANGE, RANGECMP
    time_s=lambda frame: _little(frame[16:20]) / 1e3 if len(frame) > frame[3] + 8 else None,
    how_to_log=_how_to_log("RANGECMPB", "RAWEPHEMB"),
)
RTCM3 = LogFormat(
    "RTCM 3",
    "rtcm3",
    rb"\xd3[\x00-\x03]..",
    length=lambda start: (start[1] << 8 | start[2]) + 6,
    is_intact=lambda frame: _crc24q(frame) == 0,
    message=lambda frame: bits(frame, 0, 12),
    measurements={1002, 1004, 1010, 1012, *(tens + msm for tens in range(1070, 1140, 10) for msm in (4, 5, 6, 7))},
    time_s=_rtcm_time_s,
    how_to_log=_how_to_log("MSM4/MSM7", "1019/1020/1042/1046"),
)


def log_format(head: bytes) -> LogFormat | None:
    """Of a log that mixes formats, the one with measurements; the maker's own first, as it has the week."""
    without_measurements = None
    for candidate in (UBX, SBF, NOVATEL, RTCM3):
        if len(list(islice(candidate.frames(head), FEWEST_FRAMES))) == FEWEST_FRAMES:
            if any(candidate.message(frame) in candidate.measurements for frame in candidate.frames(head)):
                return candidate
            without_measurements = without_measurements or candidate
    return without_measurements
