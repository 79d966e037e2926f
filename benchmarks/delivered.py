"""What `rtk --prune` delivers, step by step under its own settings: original files, cleaned files, and the merge."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from slipscan.core.geodesy.ellipsoid import to_local
from slipscan.core.jobs.compare_rtk import compare_rtk
from slipscan.core.survey.comparison import RtkRun

from .field import GOOD_WITHIN_M
from .field_sets import FieldSet

STEPS = ("original", "cleaned", "merged")


def report(sets: Sequence[FieldSet], programs: Mapping[str, Path]) -> None:
    print(
        "\nrtk --prune: good / doubtful fixes, in % of the rover's epochs. Good is within 15 cm of the truth where"
        "\nthat is known, or else confirmed. The last columns hold the merge's confirmed epochs against the truth.\n"
    )
    print("| set | RTKLIB |", " | ".join(STEPS), "| more runs | confirmed: right / wrong | within 3 sigma, % |")
    print("|---" * (len(STEPS) + 5) + "|")
    field: dict[str, list[list[tuple[float, float]]]] = {build: [] for build in programs}
    for field_set in sets:
        inputs = field_set.rover, field_set.base, field_set.nav, field_set.rover.with_name("delivered")
        for build, program in programs.items():
            known = {"base_position": field_set.base_m, "antex": field_set.antex}
            result = compare_rtk(*inputs, program=program, prune=True, **known)
            steps = [_shares(field_set, run) for run in (result.before, result.after, result.best)]
            field[build] += [] if field_set.antex else [steps]
            truth = _against_truth(field_set, result.best)
            print(f"| {field_set.name} | {build} | {_cells(steps)} | {len(result.more_runs)} | {truth} |", flush=True)
    for build, rows in field.items():
        if rows:
            print(f"| mean of the sets without calibrations | {build} | {_cells(np.mean(rows, axis=0))} | | | |")


def _shares(field_set: FieldSet, run: RtkRun) -> tuple[float, float]:
    fixed = run.solution.fixed
    good = run.is_confirmed if field_set.truth_m is None else fixed & (field_set.errors_m(run.solution) < GOOD_WITHIN_M)
    return run.rate(good.sum()), run.rate(np.sum(fixed & ~good))


def _against_truth(field_set: FieldSet, run: RtkRun) -> str:
    if field_set.truth_m is None or not run.confirmed:
        return " | "
    is_right = field_set.errors_m(run.solution)[run.is_confirmed] < GOOD_WITHIN_M
    errors_m = to_local(field_set.offsets_m(run.solution), field_set.base_m)
    is_covered = np.all(np.abs(errors_m) <= 3 * run.solution.sigma_m, axis=1)[run.is_confirmed]
    return f"{run.rate(is_right.sum()):.1f} / {run.rate(np.sum(~is_right)):.2f} | {100 * is_covered.mean():.1f}"


def _cells(steps: Sequence[tuple[float, float]]) -> str:
    return " | ".join(f"{good:.1f} / {doubtful:.1f}" for good, doubtful in steps)
