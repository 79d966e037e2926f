"""Every phase of one file in one flat table, as the file's own slips table would leave it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..constants import LLI_HALF_CYCLE, LLI_SLIP
from ..detect.receiver_flags import HABITUAL_SHARE
from ..detect.stalled import find_stalls
from ..observations import Observations, Track
from ..slips import Action, Kind, Slips

# The tests of rows that mark no step, only one file's failure to prove that there is none.
DOUBTS = ("unproven", "common-jump", "gap", "gap-length")
# Fewer steps than this show no rate.
LEAST_STEPS = 10


@dataclass(frozen=True, eq=False)
class Phases:
    """A row per phase, sorted by signal and then by time. A signal is one phase observable of one satellite."""

    observations: Observations
    signals: tuple[tuple[Track, str], ...]
    signal: np.ndarray  # index into `signals`
    epoch: np.ndarray
    record: np.ndarray  # index into the signal's track
    cycles: np.ndarray  # less the table's repairs
    lost_lock: np.ndarray  # the receiver set LLI bit 0
    halved: np.ndarray  # the receiver set LLI bit 1, and not by habit
    flagged: np.ndarray  # the table would leave a slip flag here
    unproven: np.ndarray  # one file could not tell whether the phase goes on, and the receiver reported nothing
    stalled: np.ndarray  # the phase stands still while the range changes

    def __len__(self) -> int:
        return len(self.epoch)

    @cached_property
    def bounds(self) -> np.ndarray:
        """Signal i has the rows from `bounds[i]` up to `bounds[i + 1]`."""
        return np.searchsorted(self.signal, np.arange(len(self.signals) + 1))

    @cached_property
    def wavelength_m(self) -> np.ndarray:
        """Per signal."""
        return np.array([track.wavelength_m(name) for track, name in self.signals])

    @cached_property
    def satellite(self) -> np.ndarray:
        """Per signal, an index into the file's tracks."""
        index = {name: number for number, name in enumerate(self.observations.tracks)}
        return np.array([index[track.satellite] for track, _ in self.signals], np.int64)

    @cached_property
    def usual_step(self) -> np.ndarray:
        """Per signal, the epochs from one phase to the next: more than 1 if it is logged at a slower rate."""
        steps = np.diff(self.epoch)
        own = (steps[first : max(last - 1, first)] for first, last in zip(self.bounds, self.bounds[1:]))
        return np.array([np.median(one) if len(one) >= LEAST_STEPS else 1 for one in own])

    @cached_property
    def starts(self) -> np.ndarray:
        """A new arc starts here: nothing says that the phase goes on from the one before."""
        return self.breaks | self.unproven

    @cached_property
    def breaks(self) -> np.ndarray:
        """The starts for which there is evidence."""
        return changes(self.signal) | changes(self.halved) | (self.flagged & ~self.unproven)

    @property
    def seconds(self) -> np.ndarray:
        return self.observations.seconds[self.epoch]

    def rows(self, signal: int) -> slice:
        return slice(self.bounds[signal], self.bounds[signal + 1])

    def observable(self, letter: str) -> np.ndarray:
        """Per row, the value that goes with the phase, such as its strength for "S"; NaN where there is none."""
        values = np.full(len(self), np.nan, np.float32)
        for index, (track, name) in enumerate(self.signals):
            if letter + name[1:] in track.values:
                values[self.rows(index)] = track.values[letter + name[1:]][self.record[self.rows(index)]]
        return values

    def find(self, slips: Slips) -> np.ndarray:
        """Per row of the table, the row of its phase; -1 if it has none."""
        return _find(self.observations, self.signals, self.signal, self.epoch, slips)


def changes(values: np.ndarray) -> np.ndarray:
    """Per value: it is the first, or differs from the one before."""
    return np.append(True, values[1:] != values[:-1])[: len(values)]


def runs(starts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The first and the last index of each run, from a mask of their starts."""
    first = np.flatnonzero(starts)
    return first, np.append(first[1:], len(starts))[: len(first)] - 1


def covered(count: int, first: np.ndarray, last: np.ndarray) -> np.ndarray:
    """Per index: it lies in one of the spans from `first` to `last`, both included."""
    return np.cumsum(np.bincount(first, None, count + 1) - np.bincount(last + 1, None, count + 1))[:count] > 0


def list_phases(observations: Observations, slips: Slips) -> Phases:
    signals = tuple((track, name) for track in observations.tracks.values() for name in track.signals)
    records = [np.flatnonzero(np.isfinite(track.values[name])).astype(np.int32) for track, name in signals]
    signal = np.repeat(np.arange(len(signals), dtype=np.int32), [len(own) for own in records])
    epoch = np.concatenate([track.epochs[own] for (track, _), own in zip(signals, records)]).astype(np.int32)
    cycles = np.concatenate([track.values[name][own] for (track, name), own in zip(signals, records)])
    lli = np.concatenate([track.lli[name][own] for (track, name), own in zip(signals, records)])

    row = _find(observations, signals, signal, epoch, slips)
    slips, row = slips.select(row >= 0), row[row >= 0]
    repaired, outlier = slips.action == Action.REPAIRED, slips.kind == Kind.OUTLIER
    steps = np.zeros(len(cycles))
    steps[row[repaired & ~outlier]] = np.nan_to_num(slips.cycles[repaired & ~outlier])
    total = np.cumsum(steps)
    cycles -= total - (total - steps)[np.searchsorted(signal, signal)]
    cycles[row[repaired & outlier]] -= slips.cycles[repaired & outlier]  # NaN blanks it

    lost_lock = (lli & LLI_SLIP) > 0
    flagged, unproven = lost_lock.copy(), np.zeros(len(cycles), bool)
    flagged[row[repaired & (slips.kind == Kind.RECEIVER)]] = False
    flagged[row[slips.action == Action.FLAGGED]] = True
    way_back = row[(slips.action == Action.FLAGGED) & outlier] + 1
    flagged[way_back[way_back < len(flagged)]] = True
    bridged = (slips.action == Action.NONE) & (slips.test == "gap")
    unproven[row[np.isin(slips.test, DOUBTS) & ~repaired & ~bridged]] = True

    kept = np.flatnonzero(np.isfinite(cycles))
    flagged = np.diff(np.cumsum(flagged)[kept], prepend=0) > 0  # a flag on a blanked phase moves to the next
    halved = _halved(signals, signal, lli)
    return Phases(
        observations=observations,
        signals=signals,
        signal=signal[kept],
        epoch=epoch[kept],
        record=np.concatenate(records)[kept],
        cycles=cycles[kept],
        lost_lock=lost_lock[kept],
        halved=halved[kept],
        flagged=flagged,
        unproven=(unproven & ~lost_lock)[kept],
        stalled=_stalled(observations, signals, signal, epoch)[kept],
    )


def _halved(signals: tuple[tuple[Track, str], ...], signal: np.ndarray, lli: np.ndarray) -> np.ndarray:
    """Some converters set the bit on every phase of a system, where it says nothing."""
    halved = (lli & LLI_HALF_CYCLE) > 0
    kind = np.unique([track.system + name for track, name in signals], return_inverse=True)[1][signal]
    habitual = np.bincount(kind, halved) > HABITUAL_SHARE * np.bincount(kind)
    return halved & ~habitual[kind]


def _stalled(
    observations: Observations, signals: tuple[tuple[Track, str], ...], signal: np.ndarray, epoch: np.ndarray
) -> np.ndarray:
    index = {(track.satellite, name): number for number, (track, name) in enumerate(signals)}
    stalled = np.zeros(len(signal), bool)
    for stall in find_stalls(observations):
        number = index[stall.satellite, stall.signal]
        rows = slice(*np.searchsorted(signal, np.array([number, number + 1], signal.dtype)))
        stalled[rows] |= (epoch[rows] >= stall.first) & (epoch[rows] <= stall.last)
    return stalled


def _find(
    observations: Observations,
    signals: tuple[tuple[Track, str], ...],
    signal: np.ndarray,
    epoch: np.ndarray,
    slips: Slips,
) -> np.ndarray:
    if not len(signal):
        return np.full(len(slips), -1)
    index = {(track.satellite, name): number for number, (track, name) in enumerate(signals)}
    wanted = np.array([index.get(key, -1) for key in zip(slips.satellite, slips.signal)], np.int64)
    count = len(observations.times)
    keys = signal.astype(np.int64) * count + epoch
    wanted = np.where(wanted < 0, -1, wanted * count + np.searchsorted(observations.times, slips.time))
    row = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
    return np.where(keys[row] == wanted, row, -1)
