"""RTKLIB's good and doubtful fixes on untouched field files, with each kind of cleaning."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np

from slipscan import clean
from slipscan.core.rtklib import Solution
from slipscan.core.survey import check_fixes

from .field_sets import FieldSet

# A wrong integer moves a position by more; the noise of a right fix, even under trees, by less.
GOOD_WITHIN_M = 0.15
ALONE = {"flags": {}, "repair": {"repair": True}, "prune alone": {"prune": True}}
TOGETHER = {"pair": {"repair": True}, "prune": {"prune": True}}
RUNS = ("original", *ALONE, *TOGETHER)


def report(sets: Sequence[FieldSet], programs: Mapping[str, Path]) -> None:
    print(
        "\nGood / doubtful fixes, in % of the rover's epochs. Good is within 15 cm of the truth where that is known,"
        "\nor else confirmed by the phases.\n"
    )
    print("| set | RTKLIB |", " | ".join(RUNS), "|")
    print("|---" * (len(RUNS) + 2) + "|")
    tables = []
    for field_set in sets:
        tables.append(np.array(list(_measure(field_set, programs))))
        _show(field_set.name, programs, tables[-1])
    _show("mean", programs, np.mean(tables, axis=0))


def _show(name: str, programs: Mapping[str, Path], table: np.ndarray) -> None:
    """`table` is (run, build, 2)."""
    for build, row in zip(programs, table.swapaxes(0, 1)):
        print(f"| {name} | {build} |", " | ".join(f"{good:.1f} / {bad:.1f}" for good, bad in row), "|", flush=True)


def _measure(field_set: FieldSet, programs: Mapping[str, Path]) -> Iterator[list[tuple[float, float]]]:
    for files in _cleanings(field_set):
        yield [shares(field_set, field_set.solve(build, program, files)) for build, program in programs.items()]


def _cleanings(field_set: FieldSet) -> Iterator[tuple[Path, Path]]:
    """The rover and base of each run. The next cleaning writes over them."""
    rover, base, nav = field_set.rover, field_set.base, field_set.nav
    yield rover, base
    cleaned = rover.with_name("rover-cleaned.obs"), rover.with_name("base-cleaned.obs")
    for options in ALONE.values():
        clean(rover, cleaned[0], nav, **options)
        clean(base, cleaned[1], nav, **options)
        yield cleaned
    for options in TOGETHER.values():
        clean(rover, cleaned[0], nav, base=base, base_output=cleaned[1], base_position=field_set.base_m, **options)
        yield cleaned


def shares(field_set: FieldSet, solution: Solution | None) -> tuple[float, float]:
    if solution is None:
        return 0.0, 0.0
    if field_set.truth_m is None:
        good = check_fixes(solution, field_set.baseline).confirmed
    else:
        good = solution.fixed & (field_set.errors_m(solution) < GOOD_WITHIN_M)
    epochs = len(field_set.baseline.rover.times)
    return 100 * good.sum() / epochs, 100 * np.sum(solution.fixed & ~good) / epochs
