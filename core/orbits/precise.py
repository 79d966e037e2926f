"""SP3 files: read with georinex, and interpolated."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..constants import SPEED_OF_LIGHT_M_S, SYSTEM_NAMES
from ..errors import PathLike, SlipScanError
from ..timescales import GPS_MINUS_BEIDOU_S, to_seconds, utc_to_gps
from .arcs import LARGEST_CLOCK_S, Arcs, PolynomialArcs, in_orbit

# Eleven points at 15 minutes interpolate to about a centimetre.
NODES = 11
# A file's last epoch is one interval before midnight, so an arc must reach a little further than that.
REACH_INTERVALS = 1.01
_GPS_MINUS_SCALE_S = {"BDT": GPS_MINUS_BEIDOU_S, "TAI": -19.0}
_POSITION = re.compile(r"P(.{3})((?= *-?\d+\.\d{6})[ \d-]{7}\.\d{6}){3}")
_CLOCK = re.compile(r" *-?\d+\.\d{6}")
_EPOCH = re.compile(r"\*  \d{4}( [ \d]\d){5}\.\d{6}")
_NO_POSITION, _NO_CLOCK = f"{0:14.6f}" * 3, f"{999999.999999:14.6f}"


@dataclass(frozen=True, eq=False)
class Samples:
    """One satellite's tabulated orbit."""

    satellite: str
    gps_seconds: np.ndarray
    position_m: np.ndarray  # (n, 3)
    clock_s: np.ndarray  # NaN where unknown


def is_sp3(text: bytes) -> bool:
    return re.match(rb"\s*#[a-d ][PV ][ \d]{4}", text) is not None


def read_sp3(text: bytes, path: PathLike) -> tuple[list[Samples], list[int]]:
    """The orbits, and the lines of damaged records."""
    try:
        from georinex import load_sp3
    except ImportError as error:
        raise SlipScanError(
            "SP3 files need the Python package georinex (pip install georinex); "
            "a RINEX navigation file serves as well and needs nothing",
            path,
        ) from error
    lines = text.decode("latin-1").split("\n")
    try:
        table, damaged_lines = _full_table(lines)
        dataset = load_sp3(io.StringIO(table), None)
        seconds = to_seconds(dataset["time"].values)
    except (ValueError, AssertionError, IndexError, OverflowError) as error:
        raise SlipScanError("this SP3 file has a damaged header or date, or no epochs", path) from error
    scale = next((line[9:12] for line in lines if line.startswith("%c")), "GPS")
    seconds = utc_to_gps(seconds) if scale in ("UTC", "GLO") else seconds + _GPS_MINUS_SCALE_S.get(scale, 0.0)
    positions_m, clocks_s = dataset["position"].values * 1e3, dataset["clock"].values * 1e-6
    clocks_s[np.abs(clocks_s) > LARGEST_CLOCK_S] = np.nan
    known = in_orbit(np.linalg.norm(positions_m, axis=-1))
    samples = []
    for column, name in enumerate(dataset["sv"].values.tolist()):
        found, rows = re.fullmatch(f"([{''.join(SYSTEM_NAMES)}]?)([0-9]{{1,2}})", name), known[:, column]
        if found and rows.any():
            satellite = f"{found[1] or 'G'}{int(found[2]):02d}"
            samples.append(Samples(satellite, seconds[rows], positions_m[rows, column], clocks_s[rows, column]))
    return samples, damaged_lines


def _full_table(lines: list[str]) -> tuple[str, list[int]]:
    """The file with every listed satellite at every epoch, in order, since georinex goes by place and not by name."""
    body = [line.startswith("*") for line in lines].index(True)
    header = [line for line in lines[:body] if line.strip()]
    listed = "".join(line[9:60].ljust(51) for line in header if line.startswith("+ "))
    names = [listed[3 * place : 3 * place + 3] for place in range(int(header[2][3:6]))]
    epochs: dict[str, dict[str, str]] = {}
    records: dict[str, str] = {}
    damaged_lines = []
    for number, line in enumerate(lines[body:], body + 1):
        if _EPOCH.match(line):
            records = epochs.setdefault(line[:29], {})
        elif _POSITION.match(line):
            records.setdefault(line[1:4], line[4:46] + (line[46:60] if _CLOCK.fullmatch(line[46:60]) else _NO_CLOCK))
        elif line.strip() and not line.startswith(("V", "E", "#", "+", "%", "/")):
            damaged_lines.append(number)
            if not line.startswith("P"):
                records = {}  # it may have been an epoch line, so what follows has no time
    for epoch, records in epochs.items():
        header += [epoch, *(f"P{name}{records.get(name, _NO_POSITION + _NO_CLOCK)}" for name in names)]
    return "\n".join(header) + "\n", damaged_lines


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
    return PolynomialArcs(seconds, reach_s, True, position_terms, clock_terms)


def _through_neighbours(seconds: np.ndarray, values: np.ndarray, nodes: int, reach_s: float) -> np.ndarray:
    """The terms (power, column, epoch) of the polynomial through the points around each epoch."""
    window = np.clip(np.arange(len(seconds)) - nodes // 2, 0, len(seconds) - nodes)[:, None] + np.arange(nodes)
    powers = ((seconds[window] - seconds[:, None]) / reach_s)[..., None] ** np.arange(nodes)
    return np.linalg.solve(powers, values[window]).transpose(1, 2, 0).copy()
