"""What cleaning and pruning a pair costs: against one run of RTKLIB, and as the files grow."""

from __future__ import annotations

import shutil
from collections.abc import Sequence
from pathlib import Path

from .field_sets import CLASSIC, FieldSet, simulated_set
from .processes import SLIPSCAN, cost_of
from .speed import in_turns

ROUNDS = 3
RATE_HZ, LONG_OVER_SHORT = 10, 10


def report(sets: Sequence[FieldSet], rnx2rtkp: Path) -> None:
    print(f"\nCleaning and pruning a pair against one forward run of rnx2rtkp, median of {ROUNDS} rounds:\n")
    print("| set | rnx2rtkp, seconds | clean --prune, seconds | times rnx2rtkp's | peak MiB |\n|---|---|---|---|---|")
    for field_set in sets:
        solving = field_set.command(CLASSIC, rnx2rtkp, (field_set.rover, field_set.base), pos1_soltype="forward")
        solve, prune = in_turns({"solve": solving, "prune": _pruning(field_set)}, ROUNDS).values()
        times = f"{solve.seconds:.2f} | {prune.seconds:.2f} | {prune.seconds / solve.seconds:.2f}"
        print(f"| {field_set.name} | {times} | {prune.peak_mib:.0f} |", flush=True)


def report_scale(scratch: Path, long_minutes: float) -> None:
    print(f"\nCleaning and pruning a simulated rover at {RATE_HZ} Hz, with its base at 1 Hz:\n")
    print("| minutes | seconds | ms per epoch | peak MiB |\n|---|---|---|---|")
    per_epoch_ms = []
    for minutes in (long_minutes / LONG_OVER_SHORT, long_minutes):
        flight = simulated_set("scale", scratch, 60 * minutes, interval_s=1 / RATE_HZ, base_interval_s=1)
        cost = cost_of(_pruning(flight))
        shutil.rmtree(flight.rover.parent)
        per_epoch_ms.append(1000 * cost.seconds / (60 * minutes * RATE_HZ))
        print(f"| {minutes:g} | {cost.seconds:.1f} | {per_epoch_ms[-1]:.2f} | {cost.peak_mib:.0f} |", flush=True)
    print(f"\nPer epoch, the long one costs {per_epoch_ms[1] / per_epoch_ms[0]:.2f} times as much as the short one.")


def _pruning(field_set: FieldSet) -> list[str | Path]:
    rover, base = (field_set.rover.with_name(f"{name}-cleaned.obs") for name in ("rover", "base"))
    nav = [word for path in field_set.nav for word in ("--nav", path)]
    pair = [field_set.rover, "-o", rover, "--base", field_set.base, "--base-output", base]
    return [*SLIPSCAN, "clean", *pair, *nav, "--prune"]
