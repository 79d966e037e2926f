"""What a slips table does to a file besides setting flags."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..cleaning.reasons import REMOVAL_NAMES
from ..detection import Detection
from ..messages import Message, joined
from ..slips import Action, Kind

# Values of the table's column `test`:
UNPROVEN = "unproven"  # a gap that nothing could settle
BY_BASE = "base"  # decided by the differences between rover and base

REPAIRABLE = (Kind.SLIP, Kind.OUTLIER, Kind.GAP, Kind.RECEIVER)


def events_text(kind: str, count: int) -> Message:
    return {
        Kind.SLIP: Message("{count:,} {count:slip|slips}", count=count),
        Kind.OUTLIER: Message("{count:,} {count:outlier|outliers}", count=count),
        Kind.GAP: Message("{count:,} {count:gap|gaps}", count=count),
        Kind.RECEIVER: Message("{count:,} {count:receiver flag|receiver flags}", count=count),
        Kind.CLOCK_JUMP: Message("{count:,} {count:clock jump|clock jumps}", count=count),
        Kind.HALF_CYCLE: Message("{count:,} {count:half-cycle span|half-cycle spans}", count=count),
    }[kind]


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
    settled_by_base: int = 0  # repaired, or proven continuous

    @classmethod
    def of(cls, detection: Detection) -> Treatment:
        slips = detection.slips
        repaired = slips.select(slips.action == Action.REPAIRED)
        repairs = {kind: repaired.count_events(kind) for kind in REPAIRABLE}
        unproven = slips.select((slips.test == UNPROVEN) & (slips.action == Action.NONE))
        settled = slips.select((slips.test == BY_BASE) & (slips.action != Action.FLAGGED))
        return cls(
            removed=_removals(detection),
            half_cycles=int(np.sum(repaired.kind == Kind.HALF_CYCLE)),
            unproven_gaps=unproven.count_events(Kind.GAP),
            repairs={kind: count for kind, count in repairs.items() if count},
            settled_by_base=settled.count_events(*REPAIRABLE, Kind.HALF_CYCLE),
        )

    @classmethod
    def from_json(cls, record: Mapping[str, Any]) -> Treatment:
        """The reverse of `dataclasses.asdict`."""
        removed = {reason: Removal(**removal) for reason, removal in record["removed"].items()}
        return cls(**{**record, "removed": removed})

    def phrases(self) -> Iterator[str]:
        """Each starts a line or a sentence."""
        mended = {**self.repairs, Kind.HALF_CYCLE: self.half_cycles}
        if any(mended.values()):
            listed = joined(events_text(kind, count) for kind, count in mended.items() if count)
            yield Message("Repaired: {events}", events=listed)
        if self.settled_by_base:
            yield Message(
                "Settled by comparing rover and base: {count:,} {count:event|events}", count=self.settled_by_base
            )
        if self.removed:
            yield Message(
                "Removed: {count:,} {count:value|values} ({reasons})",
                count=sum(removal.values for removal in self.removed.values()),
                reasons=joined(
                    Message("{name} {count:,}", name=REMOVAL_NAMES.get(reason, reason), count=removal.values)
                    for reason, removal in self.removed.items()
                ),
            )
        if self.unproven_gaps:
            yield Message(
                "Left unflagged, though not proven free of slips: {count:,} {count:gap|gaps}", count=self.unproven_gaps
            )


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
