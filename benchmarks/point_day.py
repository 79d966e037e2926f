"""`slipscan points` on a simulated day: the cost as the day grows, and the points against the truth."""

from __future__ import annotations

import csv
from pathlib import Path

import numpy as np

from slipscan import read_obs
from slipscan.core.geodesy.ellipsoid import to_ecef
from slipscan.core.rinex.cutting import write_spans
from slipscan.core.simulate import write_point_day
from slipscan.core.simulate.point_day import WALK_S

from .processes import SLIPSCAN, cost_of

POINTS, STAY_S = (5, 20), 1200


def report(scratch: Path, program: Path) -> None:
    print(f"\n`points` on simulated days of {STAY_S // 60} minutes a point, at 5 s against one base file at 1 s:\n")
    print("| points | files | fixed | worst, cm | seconds | peak MiB |")
    print("|---|---|---|---|---|---|")
    for count in POINTS:
        folder = scratch / f"point-day-{count}"
        day = write_point_day(folder, count, STAY_S, base_interval_s=1)
        starts = read_obs(day.rover).times[0] + (np.arange(count) * (STAY_S + WALK_S)).astype("timedelta64[s]")
        files = [folder / f"point-{number}.obs" for number in range(count)]
        write_spans(day.rover, zip(starts, starts + np.timedelta64(STAY_S - 1, "s"), files))
        for rovers in [day.rover], files:
            words = ["--base", day.base, "--nav", day.nav, "--field-book", day.field_book, "--rnx2rtkp", program]
            cost = cost_of([*SLIPSCAN, "points", *rovers, *words, "-o", folder / "out"])
            accuracy = _accuracy(folder / "out" / "points.csv", day.markers_m)
            print(f"| {count} | {len(rovers)} | {accuracy} | {cost.seconds:.1f} | {cost.peak_mib:.0f} |", flush=True)


def _accuracy(table: Path, markers_m: np.ndarray) -> str:
    with open(table, encoding="utf-8", newline="") as stream:
        rows = list(csv.DictReader(stream))
    fixed = np.array([row["fixed"] == "true" for row in rows])
    columns = (np.array([row[name] or "nan" for row in rows], float) for name in ("longitude", "latitude", "height"))
    error_m = np.linalg.norm(to_ecef(*columns) - markers_m, axis=1)
    return f"{fixed.sum()} | {100 * error_m[fixed].max(initial=0):.1f}"
