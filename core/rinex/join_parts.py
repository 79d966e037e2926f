"""The files to be joined, and whether they belong together."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path

import numpy as np

from ..errors import SlipScanError
from ..files.source import tidy_blocks
from ..observations import Observations
from .header import END_LABEL, Form, decode, split_record

SAME_SITE_M = 100.0  # a header's position may be a single code solution
SAME_CODES_M = 0.05  # copies of one measurement differ by rounding alone
SAME_NAMED_CODES_M = 5.0  # under one marker name, also by a converter's smoothing
SAME_ANTENNA_M = 0.001
ANTENNA_DELTA = b"ANTENNA: DELTA H/E/N"


@dataclass(frozen=True, eq=False)
class Part:
    observations: Observations
    header: tuple[bytes, ...]  # its lines, without END OF HEADER

    @classmethod
    def of(cls, observations: Observations) -> Part:
        if observations.layout is None:
            raise SlipScanError("cannot join a Dataset or NetCDF file: give the RINEX file", observations.path)
        header = []
        with closing(observations.layout.original.chunks()) as chunks:
            for line in (line for block in tidy_blocks(chunks) for line in block.split(b"\n")):
                if split_record(line)[1] == END_LABEL:
                    break
                header.append(line)
        return cls(observations, tuple(line for line in header if line.strip()))

    @property
    def path(self) -> Path:
        return Path(self.observations.path or "")

    def contents(self, label: bytes) -> list[bytes]:
        return [content for content, its_label in map(split_record, self.header) if its_label == label]

    def forms(self) -> Iterator[tuple[str, Form]]:
        """The forms that its records have, each with the letter of a system."""
        places = self.observations.layout.places
        return iter(dict.fromkeys((satellite[0], place.form) for satellite in places for place in places[satellite]))

    @property
    def marker(self) -> str:
        name = " ".join(decode(b"".join(self.contents(b"MARKER NAME")[:1])).upper().split())
        return "" if name.strip("-") in ("", "UNKNOWN") else name

    @property
    def receiver(self) -> str:
        """Its serial number and type."""
        return " ".join(decode(b"".join(self.contents(b"REC # / TYPE / VERS"))[:40]).upper().split())

    @property
    def antenna_delta_m(self) -> np.ndarray:
        """Up, east and north."""
        numbers = re.findall(rb"[-+]?\d*\.\d+", b"".join(self.contents(ANTENNA_DELTA)))
        return np.array([*map(float, numbers), 0.0, 0.0, 0.0][:3])


def check_parts(parts: Sequence[Part], stationary: bool) -> None:
    for first, second in combinations(parts, 2):
        if cause := _other_station(first, second, stationary):
            raise SlipScanError(f"not from the same station as {first.path.name}: {cause}", second.path)
        if cause := _other_format(first, second):
            raise SlipScanError(f"cannot be joined to {first.path.name}: {cause}", second.path)


def _other_station(first: Part, second: Part, stationary: bool) -> str:
    named = bool(first.marker and second.marker)
    if named and not _same_marker(first.marker, second.marker):
        return f"its marker is {second.marker!r}, not {first.marker!r}"
    if not named and first.receiver and second.receiver and first.receiver != second.receiver:
        return f"its receiver is {second.receiver!r}, not {first.receiver!r}"
    here, there = first.observations.position_m, second.observations.position_m
    if stationary and here and there and math.dist(here, there) > SAME_SITE_M:
        return f"their headers' positions are {math.dist(here, there):,.0f} m apart"
    if _code_difference_m(first.observations, second.observations) > (SAME_NAMED_CODES_M if named else SAME_CODES_M):
        return "they hold different measurements for the same times"
    return ""


def _same_marker(one: str, other: str) -> bool:
    """A station's long name, such as ESBC00DNK, starts with its short one."""
    short, long = sorted((one, other), key=len)
    return short == long or (bool(re.fullmatch(r"\w{4}\d\d[A-Z]{3}", long)) and long[:4] == short)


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
        return f"RINEX {other.version:.2f} and {one.version:.2f} name signals differently: get both in one version"
    if one.gps_minus_file_s != other.gps_minus_file_s:
        return f"its times are in {other.time_system}, not {one.time_system}"
    deltas_m = first.antenna_delta_m, second.antenna_delta_m
    if deltas_m[0].any() and deltas_m[1].any() and np.abs(deltas_m[0] - deltas_m[1]).max() > SAME_ANTENNA_M:
        return "the antenna's height or offset differs, so they are two set-ups: run each on its own"
    for label in (b"SYS / SCALE FACTOR", b"OBS SCALE FACTOR"):
        if first.contents(label) != second.contents(label):
            return "their scale factors differ"
    return ""
