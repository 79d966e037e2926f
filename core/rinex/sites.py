"""What the header records say of the marker and the antenna, and from which epoch on."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ..files.kinds import MARKER_POSITION_NOTE
from ..observations import SiteRecord
from .epochs import HEADER_RECORDS, NEW_SITE, START_MOVING
from .header import decode, header_record, numbers_in, on_earth, split_record
from .lines import LABEL_COLUMN

HEADER = 0  # in place of an event flag
MARKER, POSITION, ANTENNA, OFFSET = b"MARKER NAME", b"APPROX POSITION XYZ", b"ANT # / TYPE", b"ANTENNA: DELTA H/E/N"
FIELDS = {MARKER: "marker_name", POSITION: "position_m", ANTENNA: "antenna_type", OFFSET: "antenna_offset_enu_m"}
_FROM_RTCM = re.compile(rb"format: *RTCM", re.IGNORECASE)  # convbin's comment


class SiteLog:
    """The records of one file, in its order. Their `epoch` counts the epochs before them."""

    def __init__(self) -> None:
        self._records: list[SiteRecord] = []
        self._is_from_rtcm = False

    def take(self, flag: int, lines: Sequence[bytes], epoch: int, line: int) -> None:
        if flag == HEADER:
            comments = [content.strip() for content, label in map(split_record, lines) if label == b"COMMENT"]
            self._is_from_rtcm = any(map(_FROM_RTCM.match, comments)) and MARKER_POSITION_NOTE not in comments
        stated = _stated(lines)
        earlier = self._records[-1] if self._records else SiteRecord()
        if flag == HEADER and earlier.position_m and "position_m" not in stated:
            stated = _without_zero_offset(stated)
        if stated or flag != HEADER_RECORDS:
            site = replace(earlier, epoch=epoch, flag=flag, line=line, stated=frozenset(stated), **stated)
            doubt = self._is_from_rtcm and bool(site.position_m and site.antenna_offset_enu_m[2])
            self._records.append(replace(site, position_may_be_antennas=doubt))

    def finish(self, ranks: np.ndarray, path: Path) -> tuple[SiteRecord, ...]:
        """`ranks` gives each epoch of the file its index among the sorted, distinct times."""
        followed = (site for site in self._records if site.epoch < len(ranks))
        sites = [replace(site, epoch=int(ranks[site.epoch]), path=path) for site in followed]
        sites.sort(key=lambda site: site.epoch)
        return changes([replace(site, epoch=0) for site in sites[:1]] + sites[1:])


def changes(sites: Iterable[SiteRecord]) -> tuple[SiteRecord, ...]:
    """Without the records that only repeat what holds already."""
    kept: list[SiteRecord] = []
    for site in sites:
        if (
            not kept
            or site.flag in (START_MOVING, NEW_SITE)
            or changed_fields(kept[-1], site)
            or (site.flag == HEADER and _has_own_position(site) != _has_own_position(kept[-1]))
        ):
            kept.append(site)
    return tuple(kept)


def changed_fields(earlier: SiteRecord, later: SiteRecord) -> frozenset[str]:
    return frozenset(name for name in FIELDS.values() if getattr(earlier, name) != getattr(later, name))


def site_lines(site: SiteRecord) -> Iterator[bytes]:
    """The header records of the fields that it states."""
    east, north, up = site.antenna_offset_enu_m
    contents = {
        MARKER: site.marker_name,
        POSITION: "".join(f"{metres:14.4f}" for metres in site.position_m or ()),
        ANTENNA: " " * 20 + site.antenna_type,
        OFFSET: f"{up:14.4f}{east:14.4f}{north:14.4f}",
    }
    return (header_record(content, label) for label, content in contents.items() if FIELDS[label] in site.stated)


def _has_own_position(site: SiteRecord) -> bool:
    return "position_m" in site.stated


def _without_zero_offset(stated: dict[str, Any]) -> dict[str, Any]:
    """A converter writes zeros for the position and the height where its piece of a log held neither."""
    return {name: value for name, value in stated.items() if name != FIELDS[OFFSET] or any(value)}


def _stated(lines: Iterable[bytes]) -> dict[str, Any]:
    """By the name of the field. A blank record, or a position of zeros, states nothing."""
    readers = {MARKER: decode, POSITION: _position_m, ANTENNA: _antenna_type, OFFSET: _offset_enu_m}
    values = (
        (FIELDS[label], readers[label](content)) for content, label in map(split_record, lines) if label in FIELDS
    )
    return {name: value for name, value in values if value}


def _position_m(content: bytes) -> tuple[float, float, float] | None:
    return on_earth(numbers_in(content))


def _antenna_type(content: bytes) -> str:
    # A serial number in another script takes more bytes than columns.
    shift = 0 if content[:20].isascii() else max(len(content) - LABEL_COLUMN, 0)
    return re.sub(rb"[^ -~]|#", b"", content[20 + shift : 40 + shift]).decode().strip()


def _offset_enu_m(content: bytes) -> tuple[float, float, float] | None:
    numbers = numbers_in(content)
    if not numbers:
        return None
    if len(numbers) == 2 and not content[:14].strip() and content[27:28].isdigit() and content[41:42].isdigit():
        numbers.insert(0, 0.0)  # the height is left blank
    up, east, north = [*numbers, 0.0, 0.0][:3]
    return east, north, up
