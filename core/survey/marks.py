"""When the camera fired: a rover's time marks or a DJI .MRK file."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..earlier_paths import moved_names
from ..errors import PathLike, SlipScanError, located
from ..files.source import read_text
from ..geodesy.ellipsoid import to_ecef
from ..messages import Message
from ..observations import Observations
from ..timescales import WEEK_S, calendar_seconds

# No drone is larger, so a greater value is a damaged one.
LONGEST_LEVER_ARM_M = 10.0
LAST_WEEK = 9999
# A few marks can lie on whole seconds by design. A time that was cut is early by up to a second, with this sigma.
FEWEST_WHOLE_SECONDS, CUT_SECOND_S = 5, 0.6
# The bands of one shot are exposed within this time, and a counter that drops by this much has started again.
ONE_SHOT_S, ROLLOVER_DROP = 0.5, 500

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
_OWN_POSITION = re.compile(
    "".join(f"{_GAP}{_NUMBER}{_GAP}{label}" for label in ("Lat", "Lon", "Ellh")) + f"(?:{_GAP}{_NUMBER})?" * 3,
    re.IGNORECASE,
)
_MRK_FORM = Message("each line has a number, the second of the week, [week], then N, E and V in millimetres")


@dataclass(frozen=True, eq=False)
class Marks:
    """One entry per exposure, or with photos one per file, so that the bands of a shot each have theirs."""

    numbers: np.ndarray
    gps_seconds: np.ndarray  # NaN for a photo that got no time
    lever_arm_enu_m: np.ndarray  # (n, 3): from the antenna to the camera
    photos: tuple[str, ...] = ()  # file names, with "" for a mark that has none; empty if no folder was given
    warnings: tuple[str, ...] = ()
    path: PathLike | None = None  # of the .MRK file, whose numbers are those of the photos
    own_m: np.ndarray | None = None  # (n, 3): where the drone itself put the camera, in ECEF
    own_sigma_m: np.ndarray | None = None  # (n, 3): east, north, up
    time_error_s: float = 0.0  # the sigma of times that were cut to whole seconds

    def __len__(self) -> int:
        return len(self.numbers)

    @property
    def span_s(self) -> tuple[float, float] | None:
        timed_s = self.gps_seconds[np.isfinite(self.gps_seconds)]
        return (float(timed_s.min()), float(timed_s.max())) if len(timed_s) else None

    def select(self, rows: np.ndarray) -> Marks:
        return replace(
            self,
            numbers=self.numbers[rows],
            gps_seconds=self.gps_seconds[rows],
            lever_arm_enu_m=self.lever_arm_enu_m[rows],
            photos=tuple(self.photos[row] for row in rows) if self.photos else (),
            own_m=None if self.own_m is None else self.own_m[rows],
            own_sigma_m=None if self.own_sigma_m is None else self.own_sigma_m[rows],
        )


def time_marks(*rovers: Observations) -> Marks:
    """The flag 5 records of one rover's files. They have no lever arm; a mark that is repeated counts once."""
    seconds = [np.empty(0)]
    for rover in rovers:
        fields = np.array([_calendar_fields(found) for found in _mark_records(rover)]).reshape(-1, 6)
        seconds.append(calendar_seconds(fields) + rover.gps_minus_file_s)
    gps_seconds = np.unique(np.concatenate(seconds))
    gps_seconds = gps_seconds[np.isfinite(gps_seconds)]
    marks = Marks(np.arange(1, len(gps_seconds) + 1), gps_seconds, np.zeros((len(gps_seconds), 3)))
    return _cut_to_seconds(marks, rovers[0].path if rovers else None)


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


def read_marks(path: PathLike, *, skip_damaged: bool = False) -> Marks:
    """Read a DJI .MRK file. A damaged line is an error, or with `skip_damaged` a warning."""
    warnings: list[str] = []
    rows: list[list[float]] = []
    damage: list[SlipScanError] = []
    for number, line in enumerate(read_text(path, warnings).decode("latin-1").splitlines(), 1):
        line = line[:300].replace("\xc2\xa0", " ")
        found = _MRK_LINE.match(line)
        try:
            if found:
                rows.append([*_mark_values(found, path, number), *_own_values(line[found.end() :])])
            elif re.match(r"""[\s"']*\d+\D+\d""", line) or "[" in line or (rows and line.strip(" \t,;\"'\x1a\0")):
                raise SlipScanError(Message("not a line of a DJI .MRK file: {form}", form=_MRK_FORM), path, number)
        except SlipScanError as error:
            damage.append(error)
    if damage and not (skip_damaged and rows):
        raise damage[0]
    if not rows:
        raise SlipScanError(Message("it holds no camera mark: {form}", form=_MRK_FORM), path)
    if damage:
        skipped = Message(
            "{first}. {count:,} {count:line is|lines are} left out", first=damage[0].message, count=len(damage)
        )
        warnings.append(skipped)
    table = np.array(rows)
    numbers, seconds = table[:, 0].astype(np.int64), table[:, 1]
    if _is_jumbled(numbers, seconds):
        warnings.append(located(Message("the marks are not in time order, or one is repeated: check the file"), path))
    own_m = to_ecef(table[:, 6], table[:, 5], table[:, 7])
    marks = Marks(numbers, seconds, table[:, 2:5], (), tuple(warnings), path, own_m, table[:, [9, 8, 10]])
    return _cut_to_seconds(marks, path)


def _is_jumbled(numbers: np.ndarray, seconds: np.ndarray) -> bool:
    """The rows of a multispectral camera come in any order, but their numbers still rise with time."""
    timed = np.isfinite(seconds)
    order = np.argsort(seconds[timed], kind="stable")
    steps, steps_s = np.diff(numbers[timed][order]), np.diff(seconds[timed][order])
    has_rolled = steps < -ROLLOVER_DROP
    return bool(np.any((steps == 0) & (steps_s == 0)) or np.any((steps < 0) & (steps_s > ONE_SHOT_S) & ~has_rolled))


def _mark_values(found: re.Match[str], path: PathLike, line: int) -> list[float]:
    """Number, GPS time, and the lever arm east, north and up."""
    number, second, week, north_mm, east_mm, down_mm = (float(part.replace(",", ".")) for part in found.groups())
    arm_m = [east_mm / 1000, north_mm / 1000, -down_mm / 1000]
    if week <= 0 or second < 0:
        return [number, np.nan, *arm_m]
    if week > LAST_WEEK or second > WEEK_S:
        cause = Message("second {second} of week {week} is no GPS time", second=found[2], week=found[3])
        raise SlipScanError(cause, path, line)
    if max(map(abs, arm_m)) > LONGEST_LEVER_ARM_M:
        cause = Message("the camera would be over {metres:.0f} m from the antenna", metres=LONGEST_LEVER_ARM_M)
        raise SlipScanError(cause, path, line)
    return [number, week * WEEK_S + second, *arm_m]


def _own_values(rest: str) -> list[float]:
    """The drone's own latitude, longitude and height, and its sigmas north, east and up; NaN if it had none."""
    found = _OWN_POSITION.match(rest)
    values = [float(part.replace(",", ".")) if part else np.nan for part in found.groups()] if found else []
    return values if any(values[:2]) and abs(values[0]) <= 90 else [np.nan] * 6


def _cut_to_seconds(marks: Marks, path: PathLike | None) -> Marks:
    timed_s = marks.gps_seconds[np.isfinite(marks.gps_seconds)]
    if len(timed_s) < FEWEST_WHOLE_SECONDS or np.any(np.abs(timed_s - np.round(timed_s)) > 1e-6):
        return marks
    warning = Message(
        "every camera mark is on a whole second, so their times were probably cut. A photo can then be off by a "
        "second of flight, and none that was taken in motion is confirmed. Use the original file, or convert the "
        "log again"
    )
    return replace(marks, time_error_s=CUT_SECOND_S, warnings=(*marks.warnings, located(warning, path)))


__getattr__ = moved_names(with_photos="survey.matching")
