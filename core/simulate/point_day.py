"""A simulated static survey: one rover file with several occupations, its base, a field book and known points."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import PathLike
from ..files.output import outputs_together
from ..geodesy.ellipsoid import from_local, to_geographic
from ..progress import Progress, silent
from ..table.writing import write_rows
from ..timescales import time_text
from .antenna_moves import AntennaMove
from .sample import simulate

FIELD_BOOK_NAME, KNOWN_POINTS_NAME = "simulated-field-book.csv", "simulated-known-points.csv"
WALK_S = 60.0
RING_M = 40.0  # the markers lie on a circle of this radius
POLES_M = (1.8, 2.0, 1.65)


@dataclass(frozen=True, eq=False)
class PointDay:
    rover: Path  # its event records mark the occupations
    base: Path
    nav: Path
    field_book: Path  # the same occupations
    known_points: Path  # the first two markers
    base_position_m: tuple[float, float, float]
    names: tuple[str, ...]  # of the occupations; the last is the first marker again
    markers_m: np.ndarray  # (occupations, 3): their true ECEF positions


def write_point_day(
    folder: PathLike, count: int = 4, stay_s: float = 300.0, *, progress: Progress = silent, **settings: Any
) -> PointDay:
    """`count` occupations of `stay_s` each. The other keywords are `Scenario`'s fields."""
    numbers = np.arange(count) % max(count - 1, 1)
    names, poles_m = [f"P{number + 1}" for number in numbers], np.resize(POLES_M, count)
    angles = 2 * np.pi * numbers / max(count - 1, 1)
    antennas_m = np.column_stack([RING_M * np.sin(angles), RING_M * np.cos(angles), 0.5 * np.sin(angles) + poles_m])
    starts_s = (stay_s + WALK_S) * np.arange(count)
    steps_m = np.diff(antennas_m, axis=0, prepend=antennas_m[:1]).tolist()
    moves = tuple(
        AntennaMove(start_s, tuple(step_m), WALK_S if start_s else 0.0, pole_m, name)
        for start_s, step_m, pole_m, name in zip(starts_s.tolist(), steps_m, poles_m.tolist(), names)
    )
    scenario = {"duration_s": starts_s[-1] + stay_s, "interval_s": 5, "slips": count, "moving": False, **settings}
    book, known = Path(folder, FIELD_BOOK_NAME), Path(folder, KNOWN_POINTS_NAME)
    with outputs_together():
        sample = simulate(folder, rover_moves=moves, progress=progress, **scenario)
        starts_gps_s = sample.scenario.start_gps_s + starts_s
        at_m = sample.route_m[np.searchsorted(sample.times, sample.times[0] + starts_s.astype("timedelta64[s]"))]
        markers_m = at_m - from_local(poles_m[:, None] * (0, 0, 1), at_m)
        starts, ends = ([time_text(seconds)[11:] for seconds in starts_gps_s + later_s] for later_s in (0, stay_s))
        write_rows(["name", "start", "end", "height"], zip(names, starts, ends, poles_m.tolist()), book)
        longitude, latitude, height_m = to_geographic(markers_m[:2])
        rows = zip(names, latitude.round(9).tolist(), longitude.round(9).tolist(), height_m.round(4).tolist())
        write_rows(["name", "latitude", "longitude", "height"], rows, known)
    return PointDay(sample.rover, sample.base, sample.nav, book, known, sample.base_position_m, tuple(names), markers_m)
