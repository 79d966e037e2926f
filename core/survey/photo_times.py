"""When a photo says that it was taken. Only its first blocks are read, and a damaged photo just has no time."""

from __future__ import annotations

import datetime as dt
import math
import re
import struct
from dataclasses import dataclass
from io import BytesIO
from pathlib import Path
from typing import BinaryIO

# TIFF's tags: the XMP packet, the EXIF directory, and in that DateTimeOriginal and its fraction of a second.
XMP, EXIF, TAKEN, TAKEN_FRACTION = 700, 0x8769, 0x9003, 0x9291
LONGEST_BLOCK_BYTES = 65_536
MOST_SEGMENTS = 64
_GPS_START = dt.datetime(1980, 1, 6)
_TIME = rb"(\d{4})[-:]?(\d\d)[-:]?(\d\d)[T ]?(\d\d):?(\d\d):?(\d\d)(\.\d+)?"
_EXPOSURE = re.compile(rb"""UTCAtExposure\s*(?:=\s*["']|>)\s*""" + _TIME + rb"""Z?\s*["'<+]""")


@dataclass(frozen=True)
class PhotoTimes:
    """In seconds since 6 January 1980; NaN where the photo has none."""

    exposure_s: float = math.nan  # from the drone's GNSS. DJI's tag says UTC, but holds GPS time
    clock_s: float = math.nan  # from the camera's own clock, in any time zone


def read_times(path: Path) -> PhotoTimes:
    try:
        with path.open("rb") as stream:
            is_tiff = stream.read(2) in (b"II", b"MM")
            tags = _tiff_tags(stream) if is_tiff else _jpeg_tags(stream)
            stream.seek(0)
            exposure = _EXPOSURE.search(tags.get(XMP) or stream.read(LONGEST_BLOCK_BYTES))
    except OSError:
        return PhotoTimes()
    fraction = tags.get(TAKEN_FRACTION, b"").strip(b" \0")
    taken = tags.get(TAKEN, b"").strip(b" \0") + (b"." + fraction if fraction.isdigit() else b"")
    return PhotoTimes(_seconds(exposure), seconds_of(taken))


def seconds_of(text: bytes) -> float:
    """Of a date and time, with or without the marks between its numbers."""
    return _seconds(re.match(_TIME, text))


def _seconds(found: re.Match[bytes] | None) -> float:
    if found is None:
        return math.nan
    year, month, day, hour, minute, second = map(int, found.groups()[:6])
    try:
        seconds = (dt.datetime(year, month, day, hour, minute, second) - _GPS_START).total_seconds()
    except ValueError:
        return math.nan
    return seconds + float(found[7] or 0) if seconds > 0 else math.nan


def _jpeg_tags(stream: BinaryIO) -> dict[int, bytes]:
    tags: dict[int, bytes] = {}
    for _ in range(MOST_SEGMENTS):
        head = stream.read(4)
        size = int.from_bytes(head[2:], "big") - 2
        if len(head) < 4 or head[0] != 0xFF or head[1] == 0xDA or size < 0:  # 0xDA starts the picture itself
            break
        if head[1] != 0xE1:
            stream.seek(size, 1)
            continue
        block = stream.read(size)
        if block.startswith(b"Exif\0\0"):
            tags = {**_tiff_tags(BytesIO(block[6:])), **tags}
        elif b"UTCAtExposure" in block:
            tags[XMP] = block
    return tags


def _tiff_tags(stream: BinaryIO) -> dict[int, bytes]:
    stream.seek(0)
    head = stream.read(8)
    order = "<" if head.startswith(b"II") else ">"
    try:
        tags = _directory(stream, order, struct.unpack(f"{order}I", head[4:])[0])
        if EXIF in tags:
            tags.update(_directory(stream, order, struct.unpack(f"{order}I", tags[EXIF])[0]))
    except struct.error:
        return {}
    return tags


def _directory(stream: BinaryIO, order: str, offset: int) -> dict[int, bytes]:
    stream.seek(offset)
    (count,) = struct.unpack(f"{order}H", stream.read(2))
    tags = {}
    for tag, _, size, value in struct.iter_unpack(f"{order}HHI4s", stream.read(12 * count)):
        if tag == EXIF:
            tags[tag] = value
        elif tag in (XMP, TAKEN, TAKEN_FRACTION):
            stream.seek(struct.unpack(f"{order}I", value)[0])
            tags[tag] = value[:size] if size <= 4 else stream.read(min(size, LONGEST_BLOCK_BYTES))
    return tags
