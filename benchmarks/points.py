"""Static points against the known one: of whole sets, and of short occupations cut from them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from slipscan.core.jobs.points import static_points
from slipscan.core.rinex.cutting import write_spans
from slipscan.core.survey.point_survey import SurveyedPoint

from .field import GOOD_WITHIN_M
from .field_sets import FieldSet

MINUTES, MOST_OCCUPATIONS = (2, 5, 10), 8


def report(sets: Sequence[FieldSet], programs: Mapping[str, Path]) -> None:
    print("\nStatic points. The whole set's error and sigma are in 3D; the others are right / wrong / not fixed:\n")
    print("| set | RTKLIB | error, cm | sigma, cm |", " | ".join(f"{minutes} minutes" for minutes in MINUTES), "|")
    print("|---" * (4 + len(MINUTES)) + "|")
    totals = {build: np.zeros((len(MINUTES), 3), np.int64) for build in programs}
    for field_set in sets:
        if field_set.truth_m is None or field_set.truth_m.ndim > 1:
            continue
        occupations = [_cut(field_set, minutes) for minutes in MINUTES]
        for build, program in programs.items():
            (whole,) = _points(field_set, [field_set.rover], program)
            error_cm, sigma_cm = 100 * _error_m(field_set, whole), 100 * np.linalg.norm(whole.sigma_m)
            counts = np.array([_counts(field_set, _points(field_set, files, program)) for files in occupations])
            totals[build] += counts
            verdict = f"{sigma_cm:.1f}" if whole.fixed else f"not fixed: {whole.cause}"
            print(f"| {field_set.name} | {build} | {error_cm:.1f} | {verdict} | {_cells(counts)} |", flush=True)
    for build, counts in totals.items():
        print(f"| all | {build} | | | {_cells(counts)} |")


def _cut(field_set: FieldSet, minutes: int) -> list[Path]:
    """Rover files of this length, spread over the set."""
    times, length = field_set.baseline.rover.times, np.timedelta64(60_000 * minutes, "ms")
    step = max(length, (times[-1] - times[0]) // MOST_OCCUPATIONS)
    starts = np.arange(times[0], times[-1] - length * 5 // 6, step)[:MOST_OCCUPATIONS]
    files = [field_set.rover.with_name(f"{minutes}-minutes-{number}.obs") for number in range(len(starts))]
    first, stop = np.searchsorted(times, [starts, starts + length])
    write_spans(field_set.rover, zip(times[first], times[stop - 1], files))
    return files


def _points(field_set: FieldSet, files: Sequence[Path], program: Path) -> Sequence[SurveyedPoint]:
    if not files:
        return ()
    inputs = files, field_set.base, field_set.nav, field_set.rover.with_name("points")
    known = {"base_position": field_set.base_m, "rover_height_m": 0.0, "antex": field_set.antex}
    return static_points(*inputs, program=program, **known).points


def _error_m(field_set: FieldSet, point: SurveyedPoint) -> float:
    return float(np.linalg.norm(np.subtract(point.ecef_m, field_set.truth_m)))


def _counts(field_set: FieldSet, points: Sequence[SurveyedPoint]) -> tuple[int, int, int]:
    is_right = [_error_m(field_set, point) < GOOD_WITHIN_M for point in points if point.fixed]
    return sum(is_right), len(is_right) - sum(is_right), len(points) - len(is_right)


def _cells(counts: np.ndarray) -> str:
    return " | ".join(" / ".join(map(str, cell)) for cell in counts)
