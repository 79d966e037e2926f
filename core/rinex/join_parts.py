"""The files to be joined, and whether they belong together."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from ..errors import SlipScanError
from ..files.blocks import tidy_blocks
from ..messages import Message
from ..observations import Observations
from .header import END_LABEL, Form, decode, split_record

SAME_SITE_M = 100.0  # a header's position may be a single code solution
SAME_CODES_M = 0.05  # copies of one measurement differ by rounding alone
SAME_NAMED_CODES_M = 5.0  # under one marker name, also by a converter's smoothing


@dataclass(frozen=True, eq=False)
class Part:
    observations: Observations
    header: tuple[bytes, ...]  # its lines, without END OF HEADER

    @classmethod
    def of(cls, observations: Observations) -> Part:
        if observations.layout is None:
            cause = Message("cannot join a Dataset or NetCDF file: give the RINEX file")
            raise SlipScanError(cause, observations.path)
        header = []
        with closing(observations.layout.original.chunks()) as chunks:
            for line in (line for block in tidy_blocks(chunks) for line in block.split(b"\n")):
                if split_record(line)[1] == END_LABEL:
                    break
                header.append(line)
        return cls(observations, tuple(line for line in header if line.strip()))

    @property
    def path(self) -> Path:
        """As messages give it."""
        return self.observations.sites[0].path or Path(self.observations.path or "")

    def contents(self, label: bytes) -> list[bytes]:
        return [content for content, its_label in map(split_record, self.header) if its_label == label]

    def forms(self) -> Iterator[tuple[str, Form]]:
        """The forms that its records have, each with the letter of a system."""
        places = self.observations.layout.places
        return iter(dict.fromkeys((satellite[0], place.form) for satellite in places for place in places[satellite]))

    @property
    def marker(self) -> str:
        return _plain_marker(self.observations.sites[0].marker_name)

    @cached_property
    def scale_records(self) -> list[bytes]:
        return [*self.contents(b"SYS / SCALE FACTOR"), *self.contents(b"OBS SCALE FACTOR")]

    @cached_property
    def receiver(self) -> str:
        """Its serial number and type."""
        return " ".join(decode(b"".join(self.contents(b"REC # / TYPE / VERS"))[:40]).upper().split())


def check_parts(parts: Sequence[Part], stationary: bool) -> None:
    """They are in time order. Each is held against a few others, so that hundreds take no longer than reading them."""
    newest = max(parts, key=lambda part: part.observations.version)  # the joined file has its version
    placed = next((part for part in parts if part.observations.position_m), parts[0])
    latest = parts[0]  # of those so far, the one that ends last
    for part in parts[1:]:
        for other in dict.fromkeys((latest, parts[0], placed)):
            if cause := _other_station(other, part, stationary) if other is not part else "":
                said = Message("not from the same station as {other}: {cause}", other=other.path.name, cause=cause)
                raise SlipScanError(said, part.path)
        latest = max(latest, part, key=lambda part: part.observations.times[-1])
    for part in parts:
        if cause := _other_format(newest, part):
            said = Message("cannot be joined to {other}: {cause}", other=newest.path.name, cause=cause)
            raise SlipScanError(said, part.path)


def _other_station(first: Part, second: Part, stationary: bool) -> str:
    one, other = first.observations, second.observations
    named = bool(first.marker and second.marker)
    renamed = named and not same_marker(first.marker, second.marker)
    if not named and first.receiver and second.receiver and first.receiver != second.receiver:
        return Message("its receiver is {its!r}, not {other!r}", its=second.receiver, other=first.receiver)
    apart_m = math.dist(one.position_m, other.position_m) if one.position_m and other.position_m else 0.0
    if stationary and apart_m > SAME_SITE_M:
        return Message("the positions in their headers are {metres:,.0f} m apart", metres=apart_m)
    if one.times[-1] < other.times[0] or other.times[-1] < one.times[0]:
        return ""
    if renamed and one.times[-1] > other.times[0] and other.times[-1] > one.times[0] and len(one.sites) == 1:
        return Message("its marker is {its!r}, not {other!r}, at the same time", its=second.marker, other=first.marker)
    if _code_difference_m(one, other) > (SAME_NAMED_CODES_M if named and not renamed else SAME_CODES_M):
        return Message("they hold different measurements for the same times")
    return ""


def same_marker(one: str, other: str) -> bool:
    """A station's long name, such as ESBC00DNK, starts with its short one. No name fits any."""
    short, long = sorted((_plain_marker(one), _plain_marker(other)), key=len)
    return short in ("", long) or (bool(re.fullmatch(r"\w{4}\d\d[A-Z]{3}", long)) and long[:4] == short)


def _plain_marker(name: str) -> str:
    name = " ".join(name.upper().split())
    return "" if name.strip("-") in ("", "UNKNOWN") else name


def _code_difference_m(first: Observations, second: Observations) -> float:
    """How much the codes that both have usually differ, beyond the receiver's clock; 0 if they share none."""
    _, first_epochs, second_epochs = np.intersect1d(first.times, second.times, return_indices=True)
    differences = []
    for satellite in first.tracks.keys() & second.tracks.keys() if len(first_epochs) else ():
        shared = first.tracks[satellite].values.keys() & second.tracks[satellite].values.keys()
        for code in sorted(name for name in shared if name[0] in "CP")[:1]:
            one, other = _by_epoch(first, satellite, code), _by_epoch(second, satellite, code)
            differences.append(one[first_epochs] - other[second_epochs])
    by_epoch = np.reshape(differences, (len(differences), len(first_epochs)))
    by_epoch = by_epoch[:, np.isfinite(by_epoch).sum(axis=0) > 1]
    return float(np.nanmedian(np.abs(by_epoch - np.nanmedian(by_epoch, axis=0)))) if by_epoch.size else 0.0


def _by_epoch(observations: Observations, satellite: str, observable: str) -> np.ndarray:
    track = observations.tracks[satellite]
    values = np.full(len(observations.times), np.nan)
    values[track.epochs] = track.values[observable]
    return values


def _other_format(first: Part, second: Part) -> str:
    one, other = first.observations, second.observations
    older = first if one.version < other.version else second
    # Version 3.02 alone calls BeiDou's B1I band 1, and RTKLIB goes by the version.
    has_old_b1i = older.observations.version == 3.02 and any(
        system == "C" and name[1:2] == "1" for system, form in older.forms() for name in form.types
    )
    if (one.version < 3) != (other.version < 3) or (one.version != other.version and has_old_b1i):
        return Message(
            "RINEX {its:.2f} and {other:.2f} name signals differently: get both files in one version",
            its=other.version,
            other=one.version,
        )
    if one.gps_minus_file_s != other.gps_minus_file_s:
        return Message("its times are in {its}, not {other}", its=other.time_system, other=one.time_system)
    return Message("their scale factors differ") if first.scale_records != second.scale_records else ""
