"""What becomes of slips added to a rover and to its base, when the two are repaired together."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from slipscan import clean, read_nav, read_obs
from slipscan.core.constants import LLI_SLIP
from slipscan.core.observations import Observations, Track

from .damage import Added, plan, write_damaged
from .detection import SPACING

OUTCOMES = ("repaired", "flagged", "removed", "missed", "wrong")  # from the best to the worst
# A receiver that flags its slips leaves more to decide: each flag that is cleared is a claim that the phase is whole.
ROWS = {"unflagged": False, "flagged by the receiver": True}


@dataclass(frozen=True)
class Pair:
    name: str
    rover: Path
    base: Path
    nav: Sequence[Path]


def find_pairs(data: Path) -> Iterator[Pair]:
    """Each folder with rover*, base* and nav*."""
    for rover in sorted(data.rglob("rover*.*")):
        bases, nav = sorted(rover.parent.glob("base*")), sorted(rover.parent.glob("nav*"))
        if bases and nav:
            yield Pair(rover.parent.name, rover, bases[0], nav)


def report(pairs: Sequence[Pair], scratch: Path, seed: int) -> None:
    print("\nSlips added to a rover and its base, after `clean --base --repair --clear-flags`:\n")
    print("| set | added slips | count | repaired, % | flagged, % | removed, % | missed | wrong |")
    print("|---" * (len(OUTCOMES) + 3) + "|")
    totals: dict[str, Counter[str]] = {row: Counter() for row in ROWS}
    for pair in pairs:
        for row, tally in zip(ROWS, _measure(pair, scratch, seed)):
            totals[row] += tally
            _show(pair.name, row, tally)
    for row, tally in totals.items():
        _show("all", row, tally)


def _show(name: str, row: str, tally: Counter[str]) -> None:
    count = sum(tally.values())
    shares = " | ".join(f"{100 * tally[outcome] / max(count, 1):.1f}" for outcome in OUTCOMES[:3])
    print(f"| {name} | {row} | {count:,} | {shares} | {tally['missed']} | {tally['wrong']} |", flush=True)


def _measure(pair: Pair, scratch: Path, seed: int) -> Iterator[Counter[str]]:
    orbits = read_nav(pair.nav)
    read = partial(read_obs, glonass_channels=orbits.glonass_channels)
    damaged, outputs = ([scratch / f"{step}-{side}.obs" for side in ("rover", "base")] for step in ("damaged", "clean"))

    def cleaned(rover: Path, base: Path) -> list[Observations]:
        clean(rover, outputs[0], orbits, base=base, base_output=outputs[1], repair=True, clear_flags=True)
        return [read(path) for path in outputs]

    untouched = read(pair.rover), read(pair.base)
    # Where cleaning acts on the untouched pair there may be a real slip, and the true size would be unknown.
    added = [
        [slip for slip in plan(own, 2 * seed + side, SPACING) if _is_left_alone(slip, own, reference)]
        for side, (own, reference) in enumerate(zip(untouched, cleaned(pair.rover, pair.base)))
    ]
    for flagged in ROWS.values():
        for own, slips, path in zip(untouched, added, damaged):
            write_damaged(own, slips, path, flagged=flagged)
        sides = zip(untouched, added, cleaned(*damaged))
        yield Counter(_outcome(slip, own, result) for own, slips, result in sides for slip in slips)


def _is_left_alone(slip: Added, untouched: Observations, cleaned: Observations) -> bool:
    return all(left == 0 and not flagged for _, left, flagged in _steps(slip, untouched, cleaned))


def _outcome(slip: Added, untouched: Observations, cleaned: Observations) -> str:
    """That of its worst signal."""
    outcomes = ["repaired"]
    for cycles, left, flagged in _steps(slip, untouched, cleaned):
        if flagged:
            outcomes.append("flagged" if cycles else "repaired")
        elif np.isnan(left):
            outcomes.append("removed")
        elif left:
            outcomes.append("missed" if left == cycles else "wrong")
    return max(outcomes, key=OUTCOMES.index)


def _steps(slip: Added, untouched: Observations, cleaned: Observations) -> Iterator[tuple[int, float, bool]]:
    """Per signal: the cycles added, those left in the cleaned file (NaN if it is blank there), and any flag."""
    original, track = untouched.tracks[slip.satellite], cleaned.tracks[slip.satellite]
    between = (track.epochs > slip.before) & (track.epochs <= slip.epoch)
    for signal, cycles in slip.cycles.items():
        first, last = (_phase(track, signal, at) - _phase(original, signal, at) for at in (slip.before, slip.epoch))
        yield cycles, np.round(last - first, 2), bool(np.any(track.lli[signal][between] & LLI_SLIP))


def _phase(track: Track, signal: str, epoch: int) -> float:
    record = min(int(np.searchsorted(track.epochs, epoch)), len(track.epochs) - 1)
    return float(track.values[signal][record]) if track.epochs[record] == epoch else np.nan
