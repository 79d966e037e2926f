"""`slipscan photos` on a simulated day of flights: the cost as the day grows, and the photos against the truth."""

from __future__ import annotations

import csv
import os
from pathlib import Path

import numpy as np

from slipscan.core.geodesy.ellipsoid import to_ecef
from slipscan.core.simulate import Sample, simulate
from slipscan.core.simulate.photos import write_flight

from .processes import SLIPSCAN, cost_of

FLIGHTS, PHOTOS, RATE_HZ = 5, 1000, 5
# A photo a second, and a change of batteries between the flights.
FLIGHT_S, PAUSE_S = 1000, 200
# The simulator takes no photos near the ends of its time.
LEAD_S, MARKED_SHARE = 360, 0.92


def report(scratch: Path, program: Path) -> None:
    duration_s = FLIGHTS * (FLIGHT_S + PAUSE_S) + LEAD_S
    marks = round(duration_s * MARKED_SHARE * PHOTOS / FLIGHT_S)
    settings = {"interval_s": 1 / RATE_HZ, "base_interval_s": 1, "slips": 60, "lost_epochs": 100, "marks": marks}
    day = simulate(scratch / "day", duration_s=duration_s, **settings)
    starts_s = LEAD_S + (FLIGHT_S + PAUSE_S) * np.arange(FLIGHTS)
    flights = [
        write_flight(day, scratch / "flights", (start_s - 10, start_s + FLIGHT_S + 10), (start_s, start_s + FLIGHT_S))
        for start_s in starts_s
    ]
    print(f"\n`photos` on simulated flights at {RATE_HZ} Hz, with one base file for the day:\n")
    print("| flights | photos | confirmed | 95 % within, cm | worst, cm | within 3 sigma, % | CPU, s | peak MiB |")
    print("|---|---|---|---|---|---|---|---|")
    costs = []
    # RTKLIB's time grows with the satellites in view, so the middle flight stands for all.
    for chosen in ([flights[FLIGHTS // 2]], flights):
        output, start_s = scratch / f"photos-{len(chosen)}", _children_s()
        peak_mib = cost_of(
            [*SLIPSCAN, "photos", *chosen, "--base", day.base, "--rnx2rtkp", program, "-o", output]
        ).peak_mib
        costs.append((_children_s() - start_s, peak_mib))
        print(f"| {len(chosen)} | {_accuracy(day, output)} | {costs[-1][0]:.1f} | {peak_mib:.0f} |", flush=True)
    time, memory = np.divide(costs[1], costs[0])
    print(f"\n{FLIGHTS} times the photos take {time:.1f} times the time and {memory:.1f} times the memory.")


def _children_s() -> float:
    times = os.times()
    return times.children_user + times.children_system


def _accuracy(day: Sample, output: Path) -> str:
    with open(output / "events.csv", encoding="utf-8", newline="") as table:
        every = list(csv.DictReader(table))
    rows = [row for row in every if row["confirmed"] == "true"]

    def columns(*names: str) -> np.ndarray:
        return np.array([[row[name] for row in rows] for name in names], float)

    seconds = (np.array([row["time"] for row in rows], "datetime64[us]") - day.times[0]) / np.timedelta64(1, "s")
    truth_m = day.exposures.camera_m[np.searchsorted(day.exposures.seconds, seconds - 0.01)]
    error_m = np.linalg.norm(to_ecef(*columns("longitude", "latitude", "height")) - truth_m, axis=1)
    covered = np.mean(error_m < 3 * np.linalg.norm(columns("sigma_east", "sigma_north", "sigma_up"), axis=0))
    errors_cm = f"{100 * np.percentile(error_m, 95):.1f} | {100 * error_m.max():.1f}"
    return f"{len(every):,} | {len(rows):,} | {errors_cm} | {100 * covered:.1f}"
