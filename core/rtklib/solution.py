"""RTKLIB's solution files: latitude and longitude, ECEF, baseline and NMEA, in GPS time, UTC or JST."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby

import numpy as np

from ..errors import PathLike, SlipScanError, located
from ..files.source import read_text
from ..geodesy.ellipsoid import from_local, local_axes, to_ecef
from ..messages import Message
from ..timescales import WEEK_S, calendar_seconds, to_times, utc_to_gps
from .nmea import read_nmea

NO_POSITION, FIXED, FLOAT = 0, 1, 2
PPP = 6
QUALITY_NAMES = {1: "fixed", 2: "float", 3: "SBAS", 4: "DGPS", 5: "single", 6: "PPP", 7: "dead reckoning"}
JST_MINUS_UTC_S = 9 * 3600.0
# From under the lowest land to above any receiver in low orbit.
EARTH_DISTANCES_M = (6.3e6, 9e6)

_NUMBER = re.compile(r"-?\d+(?:\.\d+)?")
DATE = re.compile(r"(\d{4})[/-](\d\d?)[/-](\d\d?)\D+(\d\d?):(\d\d):(\d\d(?:\.\d+)?)")
_COLUMN_NAMES = re.compile(r"%\s*(GPST|UTC|JST)\b.*?(x-ecef|e-baseline|latitude\(deg|latitude\(d')")
_FORMS = {"x-ecef": "xyz", "e-baseline": "enu", "latitude(deg": "degrees", "latitude(d'": "dms"}
_RATIO_AFTER_QUALITY = 9  # columns: satellites, six deviations and the age come between
# A table's columns: time, x, y, z, quality, satellites, ratio, the sigmas east, north and up, and the line.
_COLUMNS = 11
_FEWEST_NUMBERS = 15  # of a whole line, which has week and second, or four more with a date


@dataclass(frozen=True, eq=False)
class Solution:
    """One entry per epoch, in time order."""

    gps_seconds: np.ndarray  # since 6 January 1980
    ecef_m: np.ndarray  # (n, 3)
    quality: np.ndarray  # RTKLIB's Q: see QUALITY_NAMES
    satellites: np.ndarray  # how many were used
    ratio: np.ndarray  # of the ambiguity test; NaN where the file has none
    warnings: tuple[str, ...] = ()
    # (n, 3): RTKLIB's formal standard deviations east, north and up; NaN where the file has none
    sigma_m: np.ndarray = field(default_factory=lambda: np.empty((0, 3)))
    base_m: np.ndarray | None = None  # ECEF, from the header's "ref pos"
    lines: np.ndarray = field(default_factory=lambda: np.empty(0, np.int64))  # in the file that it was read from

    @classmethod
    def empty(cls) -> Solution:
        return cls(np.empty(0), np.empty((0, 3)), np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0))

    def __post_init__(self) -> None:
        if not len(self.sigma_m):
            object.__setattr__(self, "sigma_m", np.full((len(self), 3), np.nan))

    @property
    def times(self) -> np.ndarray:
        """datetime64[ns], in GPS time."""
        return to_times(self.gps_seconds)

    @property
    def fixed(self) -> np.ndarray:
        return self.quality == FIXED

    def __len__(self) -> int:
        return len(self.gps_seconds)


class NoSolution(SlipScanError):
    """The file holds no position."""


@dataclass
class _Layout:
    """What the header has said so far."""

    time_system: str = ""
    form: str = ""
    base: str = ""


def read_pos(path: PathLike) -> Solution:
    """Read a `.pos` or NMEA file, packed or not. Lines that are no solution are skipped with a warning."""
    warnings: list[str] = []
    lines = read_text(path, warnings).decode("latin-1").split("\n")
    is_cut = _ends_early(lines)
    if is_cut:
        lines.pop()
    layout = _Layout()
    if any(line.startswith("$") for line in lines[:100]):
        table, skipped = read_nmea(lines)
        table = np.column_stack([table[:, :-1], np.full((len(table), 3), np.nan), table[:, -1]])
    else:
        table, skipped, guessed = _read_columns(lines, layout, path)
        if guessed:
            warnings.append(located(Message("has no header, so its times are taken as GPS time"), path))
    if not len(table):
        in_header = not layout.form and lines and lines[0].startswith("% program")
        if is_cut or in_header or (warnings and not skipped):
            cause = Message("is cut short before its first RTKLIB solution: copy it again, or run RTKLIB again")
            raise NoSolution(cause, path)
        raise NoSolution(Message("holds no RTKLIB solution"), path)
    if skipped:
        cause = Message("skipped {count:,} unreadable {count:line|lines}, from this one on", count=len(skipped))
        warnings.append(located(cause, path, min(skipped)))
    if is_cut:
        cause = Message("skipped 1 line, in which the file is cut short: any later positions are missing")
        warnings.append(located(cause, path, len(lines) + 1))
    table = table[np.argsort(table[:, 0], kind="stable")]
    quality, satellites = table[:, 4].astype(int), table[:, 5].astype(int)
    columns = table[:, 0], table[:, 1:4], quality, satellites, table[:, 6]
    return Solution(*columns, tuple(warnings), table[:, 7:10], _base_m(layout.base), table[:, 10].astype(np.int64))


def _ends_early(lines: list[str]) -> bool:
    """RTKLIB ends every line. An editor may take the last line's end away, but leaves it as long as the one before."""
    last, before = lines[-1].strip(), lines[-2].strip() if len(lines) > 1 else ""
    if last.startswith("$"):
        return not re.search(r"\*\w\w$", last)
    if last.startswith("%") or before.startswith("%"):
        return bool(last) and (last[0] == "%" or len(_NUMBER.findall(last)) < _FEWEST_NUMBERS + 4 * ("/" in last))
    return bool(last) and len(_NUMBER.findall(last)) < len(_NUMBER.findall(before))


def _read_columns(lines: list[str], layout: _Layout, path: PathLike) -> tuple[np.ndarray, list[int], bool]:
    """The table, the skipped lines, and whether a header was missing."""
    tables, skipped, guessed = [np.empty((0, _COLUMNS))], [], False
    filled = ((number, line.strip()) for number, line in enumerate(lines, 1) if line.strip(" \t,;"))
    for is_header, group in groupby(filled, key=lambda item: item[1][0] in "%#"):
        if is_header:
            for _, line in group:
                _note_header(layout, line)
            continue
        block = list(group)
        guessed |= not layout.form
        form = layout.form or _guess_form(max((line for _, line in block[:2]), key=len), path, block[0][0])
        table = _convert(np.array([list(_fields(line, form)) for _, line in block]), form, layout, path)
        distance_m = np.linalg.norm(table[:, 1:4], axis=1)
        sound = np.isfinite(table[:, 0]) & np.isin(table[:, 4], list(QUALITY_NAMES)) & (np.abs(table[:, 5]) < 256)
        sound &= (distance_m > EARTH_DISTANCES_M[0]) & (distance_m < EARTH_DISTANCES_M[1])
        tables.append(np.column_stack([table, [number for number, _ in block]])[sound])
        skipped += [number for (number, _), kept in zip(block, sound) if not kept]
    return np.concatenate(tables), skipped, guessed


def _note_header(layout: _Layout, line: str) -> None:
    if found := _COLUMN_NAMES.match(line):
        layout.time_system, layout.form = found[1], _FORMS[found[2]]
    elif re.match(r"%\s*ref pos", line):
        layout.base = line.partition(":")[2]


def _split(line: str) -> tuple[list[float], list[float]]:
    """The time as six calendar fields, or as week and second, and the numbers after it. Any separator will do."""
    date = DATE.match(line)
    numbers = [float(number[:30]) for number in _NUMBER.findall(line, date.end() if date else 0)]
    return ([float(part) for part in date.groups()], numbers) if date else (numbers[:2], numbers[2:])


def _guess_form(line: str, path: PathLike, number: int) -> str:
    """Without a header, the number of decimals tells: RTKLIB writes degrees with nine, and metres with four."""
    if re.search(r"\d\.\d{7,}\D+\d+\.\d{7,}", line):
        return "degrees"
    if re.search(r"(\d+\D\d\d\D\d\d\.\d{5}\D+){2}", line):
        return "dms"
    if np.linalg.norm(_split(line)[1][:3]) > EARTH_DISTANCES_M[0]:
        return "xyz"
    raise NoSolution(Message("not an RTKLIB solution, or a baseline without the header that places it"), path, number)


def _fields(line: str, form: str) -> Iterator[float]:
    """Six of time, three of position, quality, satellites, ratio and six deviations; NaN where the line is short."""
    time, numbers = _split(line)
    yield from time + [np.nan] * (6 - len(time))
    numbers += [np.nan] * 20
    if form == "dms":
        numbers[:6] = _degrees(*numbers[:3]), _degrees(*numbers[3:6])
    yield from numbers[:5]
    yield numbers[3 + _RATIO_AFTER_QUALITY]
    yield from numbers[5:11]


def _degrees(degrees: float, minutes: float, seconds: float) -> float:
    return float(np.copysign(abs(degrees) + minutes / 60 + seconds / 3600, degrees))  # "-0" keeps its sign


def _convert(fields: np.ndarray, form: str, layout: _Layout, path: PathLike) -> np.ndarray:
    week, second = fields[:, 0], fields[:, 1]
    by_week = np.isnan(fields[:, 2]) & (week >= 0) & (week < 10_000) & (second >= 0) & (second <= WEEK_S)
    seconds = np.where(by_week, week * WEEK_S + second, calendar_seconds(fields[:, :6]))
    if layout.time_system in ("UTC", "JST"):
        seconds = utc_to_gps(seconds - (JST_MINUS_UTC_S if layout.time_system == "JST" else 0))
    position = fields[:, 6:9]
    if form == "enu":
        base_m = _base_m(layout.base)
        if base_m is None:
            cause = Message("holds baselines, but no 'ref pos' line to place them: write it as llh or xyz")
            raise SlipScanError(cause, path)
        position = base_m + from_local(position, base_m)
    elif form != "xyz":
        position = to_ecef(
            position[:, 1], np.where(np.abs(position[:, 0]) <= 90, position[:, 0], np.nan), position[:, 2]
        )
    return np.column_stack([seconds, position, fields[:, 9:12], _local_sigmas_m(fields[:, 12:], form, position)])


def _local_sigmas_m(deviations_m: np.ndarray, form: str, position_m: np.ndarray) -> np.ndarray:
    """East, north and up, from three standard deviations and the signed roots of three covariances."""
    if form != "xyz":
        return deviations_m[:, [0, 1, 2] if form == "enu" else [1, 0, 2]]
    covariance = (deviations_m * np.abs(deviations_m))[:, [[0, 3, 5], [3, 1, 4], [5, 4, 2]]]
    axes = local_axes(position_m)
    return np.sqrt(np.abs(np.einsum("nij,njk,nik->ni", axes, covariance, axes)))


def _base_m(text: str) -> np.ndarray | None:
    numbers = [float(number[:30]) for number in _NUMBER.findall(text)]
    if len(numbers) == 7:
        numbers[:6] = _degrees(*numbers[:3]), _degrees(*numbers[3:6])
    if len(numbers) != 3:
        return None
    if np.linalg.norm(numbers) > EARTH_DISTANCES_M[0]:
        return np.array(numbers)
    return to_ecef(numbers[1], numbers[0], numbers[2])
