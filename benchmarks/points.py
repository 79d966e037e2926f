"""The one coordinate of a static run, against the known point."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from slipscan.core.jobs.compare_rtk import compare_rtk

from .field_sets import FieldSet


def report(sets: Sequence[FieldSet], programs: Mapping[str, Path]) -> None:
    print("\nThe point of `rtk --mode static --prune`:\n")
    print("| set | RTKLIB | from the known point, cm | its own sigma in 3D, cm | verdict |\n|---|---|---|---|---|")
    for field_set in sets:
        if field_set.truth_m is None or field_set.truth_m.ndim > 1:
            continue
        inputs = field_set.rover, field_set.base, field_set.nav, field_set.rover.with_name("point")
        for build, program in programs.items():
            runs = compare_rtk(*inputs, base_position=field_set.base_m, mode="static", program=program, prune=True)
            point = runs.point
            error_cm, sigma_cm = (100 * np.linalg.norm(m) for m in (point.ecef_m - field_set.truth_m, point.sigma_m))
            verdict = f"{sigma_cm:.1f} | fixed" if point.fixed else f" | not fixed: {point.cause}"
            print(f"| {field_set.name} | {build} | {error_cm:.1f} | {verdict} |", flush=True)
