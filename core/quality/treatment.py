"""What a slips table does to a file besides flags and repairs of slips."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..detection import Detection
from ..slips import Action, Kind
from ..wording import counted

UNPROVEN = "unproven"  # the `test` of a gap that nothing could settle


@dataclass(frozen=True)
class Removal:
    spans: int = 0  # rows of the table
    values: int = 0  # phases, codes or others that are blanked


@dataclass(frozen=True)
class Treatment:
    removed: Mapping[str, Removal] = field(default_factory=dict)  # by reason, the most values first
    half_cycles: int = 0  # spans that were resolved
    unproven_gaps: int = 0  # in satellite-epochs

    @classmethod
    def of(cls, detection: Detection) -> Treatment:
        slips = detection.slips
        resolved = (slips.kind == Kind.HALF_CYCLE) & (slips.action == Action.REPAIRED)
        unproven = slips.select((slips.test == UNPROVEN) & (slips.action == Action.NONE))
        return cls(_removals(detection), int(resolved.sum()), unproven.count_events(Kind.GAP))

    @classmethod
    def from_json(cls, record: Mapping[str, Any]) -> Treatment:
        """The reverse of `dataclasses.asdict`."""
        removed = {reason: Removal(**removal) for reason, removal in record["removed"].items()}
        return cls(removed, record["half_cycles"], record["unproven_gaps"])

    def phrases(self) -> Iterator[str]:
        if self.removed:
            reasons = ", ".join(f"{reason} {removal.values:,}" for reason, removal in self.removed.items())
            yield f"{counted(sum(removal.values for removal in self.removed.values()), 'value')} removed ({reasons})"
        if self.half_cycles:
            yield f"{counted(self.half_cycles, 'half-cycle span')} resolved"
        if self.unproven_gaps:
            yield f"{counted(self.unproven_gaps, 'gap')} left unflagged, though not proven free of slips"


def _removals(detection: Detection) -> dict[str, Removal]:
    observations, slips = detection.observations, detection.slips
    rows = slips.select((slips.kind == Kind.PRUNED) & (slips.action == Action.REMOVED))
    ends = np.where(np.isnat(rows.end), rows.time, rows.end)
    by_observable = defaultdict(list)
    for row, observable in enumerate(zip(rows.satellite, rows.signal)):
        by_observable[observable].append(row)
    values = np.zeros(len(rows), np.int64)
    for (satellite, signal), its_rows in by_observable.items():
        track = observations.tracks.get(satellite)
        if track is not None and signal in track.values:
            times = observations.times[track.epochs[np.isfinite(track.values[signal])]]
            values[its_rows] = times.searchsorted(ends[its_rows], "right") - times.searchsorted(rows.time[its_rows])
    removals = {
        reason or "no reason given": Removal(int(np.sum(rows.test == reason)), int(values[rows.test == reason].sum()))
        for reason in sorted(set(rows.test))
    }
    return dict(sorted(removals.items(), key=lambda entry: -entry[1].values))
