"""What a slips table does to a file besides setting flags."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..detection import Detection
from ..slips import Action, Kind
from ..wording import counted

# Values of the table's column `test`:
UNPROVEN = "unproven"  # a gap that nothing could settle
BY_BASE = "base"  # decided by the differences between rover and base

REPAIR_NOUNS = {Kind.SLIP: "slip", Kind.OUTLIER: "outlier", Kind.GAP: "gap", Kind.RECEIVER: "receiver flag"}


@dataclass(frozen=True)
class Removal:
    spans: int = 0  # rows of the table
    values: int = 0  # phases, codes or others that are blanked


@dataclass(frozen=True)
class Treatment:
    """Counts are of satellite-epochs, unless they say otherwise."""

    removed: Mapping[str, Removal] = field(default_factory=dict)  # by reason, the most values first
    half_cycles: int = 0  # spans that were resolved
    unproven_gaps: int = 0
    repairs: Mapping[str, int] = field(default_factory=dict)  # by kind
    settled_by_base: int = 0  # repaired, or proven whole

    @classmethod
    def of(cls, detection: Detection) -> Treatment:
        slips = detection.slips
        repaired = slips.select(slips.action == Action.REPAIRED)
        repairs = {kind: repaired.count_events(kind) for kind in REPAIR_NOUNS}
        unproven = slips.select((slips.test == UNPROVEN) & (slips.action == Action.NONE))
        settled = slips.select((slips.test == BY_BASE) & (slips.action != Action.FLAGGED))
        return cls(
            removed=_removals(detection),
            half_cycles=int(np.sum(repaired.kind == Kind.HALF_CYCLE)),
            unproven_gaps=unproven.count_events(Kind.GAP),
            repairs={kind: count for kind, count in repairs.items() if count},
            settled_by_base=settled.count_events(*REPAIR_NOUNS, Kind.HALF_CYCLE),
        )

    @classmethod
    def from_json(cls, record: Mapping[str, Any]) -> Treatment:
        """The reverse of `dataclasses.asdict`."""
        removed = {reason: Removal(**removal) for reason, removal in record["removed"].items()}
        return cls(**{**record, "removed": removed})

    def phrases(self) -> Iterator[str]:
        """Each starts a line or a sentence."""
        mended = [counted(count, REPAIR_NOUNS[kind]) for kind, count in self.repairs.items()]
        mended += [counted(self.half_cycles, "half-cycle span")] * bool(self.half_cycles)
        if mended:
            yield f"Repaired: {', '.join(mended)}"
        if self.settled_by_base:
            yield f"Settled by comparing rover and base: {counted(self.settled_by_base, 'event')}"
        if self.removed:
            reasons = ", ".join(f"{reason} {removal.values:,}" for reason, removal in self.removed.items())
            yield f"Removed: {counted(sum(removal.values for removal in self.removed.values()), 'value')} ({reasons})"
        if self.unproven_gaps:
            yield f"Left unflagged, though not proven free of slips: {counted(self.unproven_gaps, 'gap')}"


def _removals(detection: Detection) -> dict[str, Removal]:
    """A value that two spans cover counts for the first of them."""
    observations, rows = detection.observations, detection.slips.select(detection.slips.action == Action.REMOVED)
    firsts = observations.times.searchsorted(rows.time)
    stops = observations.times.searchsorted(np.where(np.isnat(rows.end), rows.time, rows.end), "right")
    reasons = [test or "no reason given" for test in rows.test]
    left: dict[tuple[str, str], np.ndarray] = {}
    values: Counter[str] = Counter()
    for satellite, signal, first, stop, reason in zip(rows.satellite, rows.signal, firsts, stops, reasons):
        track = observations.tracks.get(satellite)
        if track is None:
            continue
        records = slice(*track.epochs.searchsorted([first, stop]))
        for observable in track.values.keys() & {signal} if signal else track.values:
            if (satellite, observable) not in left:
                left[satellite, observable] = np.isfinite(track.values[observable])
            values[reason] += int(left[satellite, observable][records].sum())
            left[satellite, observable][records] = False
    spans = Counter(reasons)
    return {reason: Removal(spans[reason], values[reason]) for reason in sorted(spans, key=lambda one: -values[one])}
