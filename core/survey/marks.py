"""When the camera fired: a rover's time marks or a DJI .MRK file, and the photos that go with them."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ..errors import PathLike, SlipScanError, located
from ..files.source import read_text
from ..observations import Observations
from ..timescales import WEEK_S, calendar_seconds
from ..wording import counted

# In order of preference: a camera that stores two forms of each photo has still taken one.
PHOTO_SUFFIXES = ((".jpg", ".jpeg"), (".tif", ".tiff"), (".dng", ".arw", ".cr2", ".cr3", ".nef", ".iiq"), (".png",))
# No drone is larger, so a greater value is a damaged one.
LONGEST_LEVER_ARM_M = 10.0
LAST_WEEK = 9999

# Epoch flag 5 with its time, in RINEX 3 and 4 or in RINEX 2. A comment that looks the same has its label after it.
_TIME_MARK = re.compile(
    rb"(?:> ?(\d{4})| ([ \d]\d)) +(\d\d?) +(\d\d?) +(\d\d?) +(\d\d?) +(\d{0,2}\.\d*) {1,4}5(?: {0,3}\d{1,3})?[ \d.-]*"
)
_GAP = r"""[\s,;"']+"""
_NUMBER = r"([-+]?\d{1,9}(?:[.,]\d{1,12})?)"
_MRK_LINE = re.compile(
    rf"""[\s,;"']*(\d{{1,9}}){_GAP}{_NUMBER}{_GAP}\[\s*(-?\d{{1,9}})\s*\]"""
    + "".join(f"{_GAP}{_NUMBER}{_GAP}{axis}" for axis in "NEV"),
    re.IGNORECASE,
)
_MRK_FORM = "number, second of week, [week], then N, E and V in millimetres"


@dataclass(frozen=True, eq=False)
class Marks:
    """One entry per exposure, in the order in which they were taken."""

    numbers: np.ndarray
    gps_seconds: np.ndarray  # NaN for a photo that got no time
    lever_arm_enu_m: np.ndarray  # (n, 3): from the antenna to the camera
    photos: tuple[str, ...] = ()  # file names; empty if no folder was given
    warnings: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.numbers)


def time_marks(*rovers: Observations) -> Marks:
    """The flag 5 records of one rover's files. They have no lever arm; a mark that is repeated counts once."""
    seconds = [np.empty(0)]
    for rover in rovers:
        fields = np.array([_calendar_fields(found) for found in _mark_records(rover)]).reshape(-1, 6)
        seconds.append(calendar_seconds(fields) + rover.gps_minus_file_s)
    gps_seconds = np.unique(np.concatenate(seconds))
    gps_seconds = gps_seconds[np.isfinite(gps_seconds)]
    return Marks(np.arange(1, len(gps_seconds) + 1), gps_seconds, np.zeros((len(gps_seconds), 3)))


def _mark_records(rover: Observations) -> Iterator[re.Match[bytes]]:
    if rover.layout is None:
        return
    rest = b""
    for chunk in rover.layout.original.chunks():
        text = rest + chunk.replace(b"\r", b"\n")
        end = text.rfind(b"\n") + 1
        yield from _marks_in(text[:end])
        rest = text[end:][:200]
    yield from _marks_in(rest + b"\n")


def _marks_in(lines: bytes) -> Iterator[re.Match[bytes]]:
    # Looking for the flag first is many times quicker than trying every line.
    for flag in re.finditer(rb" 5(?= {1,3}\d| *\n)", lines):
        start = lines.rfind(b"\n", 0, flag.start()) + 1
        found = _TIME_MARK.fullmatch(lines, start, lines.index(b"\n", start))
        if found:
            yield found


def _calendar_fields(found: re.Match[bytes]) -> list[float]:
    year = int(found[1]) if found[1] else 1980 + (int(found[2]) - 80) % 100
    return [year, *(float(b"0" + part) for part in found.groups()[2:])]


def read_marks(path: PathLike) -> Marks:
    """Read a DJI .MRK file. A damaged line is an error, since skipping it would give later photos wrong positions."""
    warnings: list[str] = []
    rows: list[list[float]] = []
    for number, line in enumerate(read_text(path, warnings).decode("latin-1").splitlines(), 1):
        found = _MRK_LINE.match(line[:300].replace("\xc2\xa0", " "))
        if found:
            rows.append(_mark_values(found, path, number))
        elif re.match(r"""[\s"']*\d+\D+\d""", line[:300]) or "[" in line or (rows and line.strip(" \t,;\"'\x1a\0")):
            raise SlipScanError(f"not a line of a DJI .MRK file, which has {_MRK_FORM}", path, number)
    if not rows:
        raise SlipScanError(f"holds no camera mark: each line of a DJI .MRK file has {_MRK_FORM}", path)
    table = np.array(rows)
    timed_s = table[np.isfinite(table[:, 1]), 1]
    if np.any(np.diff(timed_s) <= 0):
        warnings.append(located("the marks are not in time order, or one is repeated: check the photos' names", path))
    return Marks(table[:, 0].astype(np.int64), table[:, 1], table[:, 2:], warnings=tuple(warnings))


def _mark_values(found: re.Match[str], path: PathLike, line: int) -> list[float]:
    """Number, GPS time, and the lever arm east, north and up."""
    number, second, week, north_mm, east_mm, down_mm = (float(part.replace(",", ".")) for part in found.groups())
    arm_m = [east_mm / 1000, north_mm / 1000, -down_mm / 1000]
    if week <= 0 or second < 0:
        return [number, np.nan, *arm_m]
    if week > LAST_WEEK or second > WEEK_S:
        raise SlipScanError(f"second {found[2]} of week {found[3]} is no GPS time", path, line)
    if max(map(abs, arm_m)) > LONGEST_LEVER_ARM_M:
        raise SlipScanError(f"the camera would be over {LONGEST_LEVER_ARM_M:.0f} m from the antenna", path, line)
    return [number, week * WEEK_S + second, *arm_m]


def with_photos(marks: Marks, folder: PathLike) -> Marks:
    """Give each mark the name of a photo in `folder`, in the order of the names."""
    try:
        with os.scandir(folder) as entries:
            names = [entry.name for entry in entries if entry.is_file() and not entry.name.startswith(".")]
    except (OSError, ValueError) as error:
        raise SlipScanError(f"cannot list the photos: {getattr(error, 'strerror', None) or error}", folder) from error
    forms = ([name for name in names if Path(name).suffix.lower() in suffixes] for suffixes in PHOTO_SUFFIXES)
    photos = sorted(next(filter(None, forms), []), key=_natural_order)
    if len(photos) != len(marks):
        raise SlipScanError(
            f"it holds {counted(len(photos), 'photo')} for {counted(len(marks), 'camera mark')}: names are matched "
            "in order, so the folder must hold the photos of this flight, all of them and no others",
            folder,
        )
    return replace(marks, photos=tuple(_across_rollover(photos)))


def _natural_order(name: str) -> list[tuple[int, str]]:
    """IMG_9 before IMG_10."""
    return [(int(digits or -1), text) for digits, text in re.findall(r"(\d*)(\D*)", name.casefold(), re.ASCII)]


def _across_rollover(photos: list[str]) -> list[str]:
    """A camera's counter goes from 9999 back to 0001, which puts the last photos of a flight first by name."""
    counters = [re.fullmatch(r"\D*0?(\d{4})\D*", Path(name).stem, re.ASCII) for name in photos]
    numbers = [int(found[1]) for found in counters if found]
    if len(numbers) < max(len(photos), 2) or numbers[0] > 1 or numbers[-1] != 9999:
        return photos
    first = int(np.argmax(np.diff(numbers))) + 1
    return photos[first:] + photos[:first]
