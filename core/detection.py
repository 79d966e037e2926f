"""The result of a run on one file, and its counts."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, fields
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from .detect.findings import Trace
from .earlier_paths import moved_names
from .observations import Observations
from .options import Options
from .slips import Action, Kind, Slips

if TYPE_CHECKING:
    from .orbits import Orbits

__getattr__ = moved_names(HARMFUL_FLAG_SHARE="detect.flag_load")


@dataclass(frozen=True)
class Counts:
    """In satellite-epochs: a slip on three signals of one satellite counts once."""

    observed: int = 0  # with a phase
    tested: int = 0
    slips: int = 0
    outliers: int = 0
    gaps: int = 0
    receiver_flags: int = 0
    repaired: int = 0

    @property
    def untested(self) -> int:
        return self.observed - self.tested

    @property
    def slip_rate(self) -> float | None:
        """Slips per 10,000 tested satellite-epochs; None when nothing could be tested."""
        return 1e4 * self.slips / self.tested if self.tested else None

    def __add__(self, other: Counts) -> Counts:
        return Counts(*(getattr(self, count.name) + getattr(other, count.name) for count in fields(self)))


@dataclass(frozen=True, eq=False)
class Detection:
    observations: Observations  # only the systems that were asked for
    options: Options
    slips: Slips  # sorted by time, satellite and signal
    tested: Mapping[str, np.ndarray]  # by satellite, per record
    traces: Mapping[str, tuple[Trace, ...]]  # by satellite
    orbits: Orbits | None
    position_m: tuple[float, float, float] | None  # ECEF: the header's, or else from codes and orbits
    warnings: tuple[str, ...]
    base: Detection | None = None  # the base's own result, if the two were cleaned together
    at_rest: np.ndarray | None = None  # per epoch, where the base shows that the rover stood still

    @cached_property
    def satellites(self) -> dict[str, Counts]:
        """The counts of each satellite that has a phase."""
        slips = self.slips
        events = set(zip(slips.satellite, slips.kind, slips.time.tolist()))
        by_kind = Counter((satellite, kind) for satellite, kind, _ in events)
        mended = slips.action == Action.REPAIRED
        repairs = set(zip(slips.satellite[mended], slips.time[mended].tolist()))
        repaired = Counter(satellite for satellite, _ in repairs)
        return {
            satellite: Counts(
                observed=int(np.any([np.isfinite(track.values[phase]) for phase in track.lli], axis=0).sum()),
                tested=int(np.sum(self.tested.get(satellite, 0))),
                slips=by_kind[satellite, Kind.SLIP],
                outliers=by_kind[satellite, Kind.OUTLIER],
                gaps=by_kind[satellite, Kind.GAP],
                receiver_flags=by_kind[satellite, Kind.RECEIVER],
                repaired=repaired[satellite],
            )
            for satellite, track in self.observations.tracks.items()
            if track.lli
        }

    @cached_property
    def counts(self) -> Counts:
        return sum(self.satellites.values(), Counts())

    @property
    def slip_count(self) -> int:
        return self.counts.slips

    @property
    def clock_jumps(self) -> int:
        return self.slips.count_events(Kind.CLOCK_JUMP)
