"""SP3 files: read and interpolated."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from ..constants import SPEED_OF_LIGHT_M_S, SYSTEM_NAMES
from ..errors import PathLike, SlipScanError
from ..messages import Message
from ..timescales import GPS_MINUS_BEIDOU_S, calendar_seconds, utc_to_gps
from .arcs import LARGEST_CLOCK_S, Arcs, PolynomialArcs, in_orbit

# Eleven points at 15 minutes interpolate to about a centimetre.
NODES = 11
# A file's last epoch is one interval before midnight, so an arc must reach a little further than that.
REACH_INTERVALS = 1.01
_GPS_MINUS_SCALE_S = {"BDT": GPS_MINUS_BEIDOU_S, "TAI": -19.0}
# A number is known to be whole by its six decimals. Some writers leave out a zero before the point.
_NUMBER = r"(?= *-?\d*\.\d{6})([ \d-]{7}\.\d{6})"
_POSITION = re.compile(rf"P([A-Z ])([ \d]\d){_NUMBER * 3}(?:{_NUMBER})?")
_EPOCH = re.compile(r"\* +(\d{4})" + r" +(\d\d?)" * 4 + r" +(\d{0,2}\.\d{6,})")


@dataclass(frozen=True, eq=False)
class Samples:
    """One satellite's tabulated orbit."""

    satellite: str
    gps_seconds: np.ndarray
    position_m: np.ndarray  # (n, 3)
    clock_s: np.ndarray  # NaN where unknown
    line: np.ndarray = field(default_factory=lambda: np.zeros(0, np.int64))  # in the file, from 1


def is_sp3(text: bytes) -> bool:
    return re.match(rb"\s*#[a-d ][PV ][ \d]{4}", text) is not None


def read_sp3(text: bytes, path: PathLike) -> tuple[list[Samples], list[int]]:
    """The orbits, and the lines of damaged records."""
    lines = text.decode("latin-1").split("\n")
    epochs, names, rows, damaged_lines = _records(lines)
    seconds = calendar_seconds(np.array(epochs, float).reshape(-1, 6))
    if not np.isfinite(seconds).any():
        raise SlipScanError(Message("this SP3 file has a damaged date, or no epochs"), path)
    scale = next((line[9:12] for line in lines if line.startswith("%c")), "GPS")
    seconds = utc_to_gps(seconds) if scale in ("UTC", "GLO") else seconds + _GPS_MINUS_SCALE_S.get(scale, 0.0)
    table, satellites = np.array(rows, float).reshape(-1, 6), np.array(names, "U3")
    seconds, positions_m, clocks_s = seconds[table[:, 0].astype(np.int64)], table[:, 1:4] * 1e3, table[:, 4] * 1e-6
    clocks_s[np.abs(clocks_s) > LARGEST_CLOCK_S] = np.nan
    known = in_orbit(np.linalg.norm(positions_m, axis=-1)) & np.isfinite(seconds)
    samples = []
    for satellite in np.unique(satellites[known]).tolist():
        own = np.flatnonzero(known & (satellites == satellite))
        own = own[np.unique(seconds[own], return_index=True)[1]]
        samples.append(
            Samples(satellite, seconds[own], positions_m[own], clocks_s[own], table[own, 5].astype(np.int64))
        )
    return samples, damaged_lines


def _records(lines: list[str]) -> tuple[list[list[float]], list[str], list[list[float]], list[int]]:
    """Each epoch's date; each record's satellite; its epoch, kilometres, microseconds and line; the damaged lines."""
    epochs: list[list[float]] = []
    names, rows, damaged_lines = [], [], []
    is_dated = False
    for number, line in enumerate(lines, 1):
        if record := _POSITION.match(line):
            system = record[1].strip() or "G"
            if is_dated and system in SYSTEM_NAMES:
                names.append(f"{system}{int(record[2]):02d}")
                rows.append([len(epochs) - 1, *map(float, record.groups("nan")[2:]), number])
        elif epoch := _EPOCH.match(line):
            epochs.append([float(part) for part in epoch.groups()])
            is_dated = True
        elif line.strip() and not line.startswith(("V", "E", "#", "+", "%", "/")):
            damaged_lines.append(number)
            is_dated &= line.startswith("P")  # else it may have been an epoch line, so what follows has no time
    return epochs, names, rows, damaged_lines


def to_arcs(samples: Sequence[Samples]) -> Iterator[tuple[str, Arcs]]:
    """An arc around each tabulated epoch, through its neighbours. Holes are not bridged."""
    for satellite in sorted({part.satellite for part in samples}):
        parts = [part for part in samples if part.satellite == satellite]
        seconds, first = np.unique(np.concatenate([part.gps_seconds for part in parts]), return_index=True)
        if len(seconds) < NODES:
            continue
        position_m = np.concatenate([part.position_m for part in parts])[first]
        clock_s = np.concatenate([part.clock_s for part in parts])[first]
        # The longest interval among the files, so that a finer file beside a coarser one leaves no holes.
        spacings = [np.diff(np.sort(part.gps_seconds)) for part in parts if len(part.gps_seconds) > 1]
        reach_s = REACH_INTERVALS * max((float(np.median(spacing)) for spacing in spacings), default=0.0)
        for run in np.split(np.arange(len(seconds)), np.flatnonzero(np.diff(seconds) > 2 * reach_s) + 1):
            if len(run) >= NODES:
                yield satellite, _interpolated(seconds[run], position_m[run], clock_s[run], reach_s)


def _interpolated(seconds: np.ndarray, position_m: np.ndarray, clock_s: np.ndarray, reach_s: float) -> Arcs:
    position_terms = _through_neighbours(seconds, position_m, NODES, reach_s)
    # SP3 clocks leave out the relativistic term, which broadcast clocks as used here include.
    radial_m2_s = np.sum(position_terms[0] * position_terms[1], axis=0) / reach_s
    clock_s = clock_s - 2 * radial_m2_s / SPEED_OF_LIGHT_M_S**2
    clock_terms = _through_neighbours(seconds, clock_s[:, None], 3, reach_s)[:, 0]
    return PolynomialArcs(seconds, reach_s, True, position_terms, clock_terms, precise=True)


def _through_neighbours(seconds: np.ndarray, values: np.ndarray, nodes: int, reach_s: float) -> np.ndarray:
    """The terms (power, column, epoch) of the polynomial through the points around each epoch."""
    powers = _powers(seconds.tobytes(), nodes, reach_s)
    return np.linalg.solve(powers, values[_windows(len(seconds), nodes)]).transpose(1, 2, 0).copy()


@lru_cache(maxsize=4)  # the satellites of a file mostly share their epochs
def _powers(packed_seconds: bytes, nodes: int, reach_s: float) -> np.ndarray:
    seconds = np.frombuffer(packed_seconds)
    return ((seconds[_windows(len(seconds), nodes)] - seconds[:, None]) / reach_s)[..., None] ** np.arange(nodes)


def _windows(count: int, nodes: int) -> np.ndarray:
    return np.clip(np.arange(count) - nodes // 2, 0, count - nodes)[:, None] + np.arange(nodes)
