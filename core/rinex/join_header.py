"""The header of a joined file: that of its first part, with what depends on the whole written anew."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from ..errors import SlipScanError
from ..files.kinds import VERSION_LABEL
from ..messages import Message
from ..observations import SiteRecord
from .header import (
    END_LABEL,
    TYPES_2,
    TYPES_3,
    Form,
    Header,
    continued_records,
    header_record,
    split_record,
    type_records,
)
from .join_parts import Part
from .notes import Notes
from .sites import FIELDS, changed_fields, site_lines

CHANNELS = b"GLONASS SLOT / FRQ #"
FIRST_TIME, LAST_TIME, INTERVAL = b"TIME OF FIRST OBS", b"TIME OF LAST OBS", b"INTERVAL"
WRITTEN_ANEW = (VERSION_LABEL, TYPES_2, TYPES_3, CHANNELS, FIRST_TIME, LAST_TIME, b"# OF SATELLITES", b"PRN / # OF OBS")


def joined_forms(parts: Sequence[Part]) -> dict[str, Form]:
    """By system: every type that a part has, in the order in which they first come. RINEX 2 has one list for all."""
    wrapped = parts[0].observations.version < 3
    shared: dict[str, int] = {}
    scales: dict[str, dict[str, int]] = {}
    for part in parts:
        for system, form in part.forms():
            known = scales.setdefault(system, shared if wrapped else {})
            if any(known.setdefault(name, scale) != scale for name, scale in zip(form.types, form.scales)):
                raise SlipScanError(Message("cannot be joined: its scale factors change"), part.path)
    return {system: Form(tuple(known), tuple(known.values()), wrapped) for system, known in scales.items()}


def joined_header(parts: Sequence[Part], forms: Mapping[str, Form], site: SiteRecord) -> bytes:
    first = parts[0].observations
    version = max(part.observations.version for part in parts)
    system = next(iter(forms)) if len(forms) == 1 else "M"
    last_time = max(part.observations.times[-1] for part in parts)
    records = [
        header_record(f"{version:9.2f}{'':11}{'OBSERVATION DATA':20}{system}", VERSION_LABEL),
        *_kept_records(parts, site),
        *_type_records(forms),
        *(_channel_records(parts) if version >= 3 else ()),
        header_record(
            _spelled_time(first.times[0].astype("datetime64[ns]").item()) + first.time_system.rjust(8), FIRST_TIME
        ),
        header_record(_spelled_time(last_time.astype("datetime64[ns]").item()) + first.time_system.rjust(8), LAST_TIME),
        header_record(f"Joined by SlipScan from {len(parts)} files", b"COMMENT"),
        header_record("", END_LABEL),
    ]
    return b"".join(record + b"\n" for record in records)


def civil_time(time_ns: int) -> tuple[dt.datetime, float]:
    """The minute, and the seconds in it."""
    minutes, rest_ns = divmod((time_ns + 50) // 100 * 100, 60 * 10**9)  # RINEX keeps seven decimals
    return dt.datetime(1970, 1, 1) + dt.timedelta(minutes=minutes), rest_ns / 1e9


def _spelled_time(time_ns: int) -> str:
    minute, seconds = civil_time(time_ns)
    return "".join(f"{number:6}" for number in minute.timetuple()[:5]) + f"{seconds:13.7f}"


def _kept_records(parts: Sequence[Part], site: SiteRecord) -> list[bytes]:
    filled = replace(site, stated=changed_fields(parts[0].observations.sites[0], site))
    dropped = {*WRITTEN_ANEW, *(label for label, name in FIELDS.items() if name in filled.stated)}
    if any(part.contents(INTERVAL) != parts[0].contents(INTERVAL) for part in parts):
        dropped.add(INTERVAL)
    return [*(line for line in parts[0].header if split_record(line)[1] not in dropped), *site_lines(filled)]


def _type_records(forms: Mapping[str, Form]) -> Iterator[bytes]:
    lists = {"" if form.wrapped else system: form.types for system, form in forms.items()}
    return (record for system, types in lists.items() for record in type_records(system, types))


def _channel_records(parts: Sequence[Part]) -> Iterator[bytes]:
    header = Header(Notes(None))
    header.take((0, line) for part in parts for line in part.header if split_record(line)[1] == CHANNELS)
    entries = [f"{satellite} {channel:2} " for satellite, channel in sorted(header.glonass_channels.items())]
    return continued_records(f"{len(entries):3} ", entries, 8, CHANNELS)
