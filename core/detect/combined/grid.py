"""All satellites' passes laid end to end on one axis, so that every statistic is a few array operations.

A column is one epoch of the file in one pass, and is empty if the satellite lacks that epoch. An epoch that the
file itself lacks has no column: it only makes a step longer. A slot is a satellite's signal by rank, highest
frequency first. Arrays are (slots, columns) or (columns,).
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...constants import LLI_HALF_CYCLE, LLI_SLIP
from ...observations import Observations, Track
from .timeline import HOLE_INTERVALS, JITTER, Timeline

# Empty columns between passes: no window is wider, so none reaches into another pass.
PADDING = 32
# Predictions are modelled for these intervals only, so that a file of many rates needs few tables of weights.
MODELLED_INTERVALS_S = np.array([0.1, 0.25, 0.5, 1, 2, 5, 10, 15, 20, 30, 45, 60, 120])
# Doppler averaged over a longer step than this says too little about the phase.
LONGEST_DOPPLER_STEP_S = 2.5


@dataclass(frozen=True, eq=False)
class Grid:
    tracks: tuple[Track, ...]
    first_epoch: int
    seconds: np.ndarray  # per epoch of the span
    step_s: np.ndarray  # per epoch: the time since the one before
    stretch: np.ndarray  # per epoch: the same in sampling intervals
    satellite: np.ndarray  # index into `tracks`
    record: np.ndarray  # index into the track; -1 in an empty column
    epoch: np.ndarray  # counted from `first_epoch`; -1 between passes, and in a pass's first column
    interval_s: np.ndarray  # the sampling interval of the column's pass
    wavelength_m: np.ndarray  # (slots, tracks)
    phase_m: np.ndarray
    code_m: np.ndarray
    doppler_m_s: np.ndarray | None  # as a range rate
    lli: np.ndarray

    @property
    def columns(self) -> int:
        return len(self.record)

    @cached_property
    def duration_s(self) -> np.ndarray:
        """The length of each column's step."""
        return np.where(self.inside, self.step_s[self.epoch], self.interval_s)

    @cached_property
    def lost_epochs(self) -> np.ndarray:
        """The columns whose step crosses epochs that the file lacks."""
        return self.from_epochs(self.stretch > HOLE_INTERVALS, False)

    def uneven_windows(self, reach: int) -> tuple[np.ndarray, np.ndarray]:
        """The distinct runs of `stretch` within `reach` of an uneven step; per column, its own run or -1."""
        if reach not in self._windows:
            around = np.lib.stride_tricks.sliding_window_view(
                np.pad(self.stretch, reach, constant_values=1.0), 2 * reach + 1
            )
            near = np.flatnonzero((abs(around - 1) > JITTER).any(axis=1))
            window, distinct = np.full(len(around), -1), around[:0]
            if len(near):
                distinct, index = np.unique(around[near].round(7), axis=0, return_inverse=True)
                window[near] = index.reshape(-1)
            self._windows[reach] = distinct, self.from_epochs(window, -1)
        return self._windows[reach]

    @cached_property
    def _windows(self) -> dict[int, tuple[np.ndarray, np.ndarray]]:
        return {}

    @cached_property
    def present(self) -> np.ndarray:
        return np.isfinite(self.phase_m)

    @cached_property
    def inside(self) -> np.ndarray:
        """The columns of a pass after its first, empty ones too."""
        return self.epoch >= 0

    @cached_property
    def step_m(self) -> np.ndarray:
        """Each phase's change since the file's previous epoch."""
        return self.phase_m - np.roll(self.phase_m, 1, axis=1)

    @cached_property
    def stepped(self) -> np.ndarray:
        return np.isfinite(self.step_m)

    @cached_property
    def reference(self) -> np.ndarray:
        """The first slot that has a step."""
        return first_true(self.stepped)

    @cached_property
    def reference_step_m(self) -> np.ndarray:
        return pick(self.step_m, self.reference)

    @cached_property
    def column_wavelength_m(self) -> np.ndarray:
        return self.wavelength_m.take(self.satellite, 1)

    @cached_property
    def reference_wavelength_m(self) -> np.ndarray:
        return pick(self.column_wavelength_m, self.reference)

    @cached_property
    def rates(self) -> list[tuple[float, np.ndarray | None]]:
        """Each of the `MODELLED_INTERVALS_S` that is the nearest for some columns, with those; None stands for all."""
        borders = np.sqrt(MODELLED_INTERVALS_S[1:] * MODELLED_INTERVALS_S[:-1])
        nearest = np.searchsorted(borders, self.interval_s)
        used = np.flatnonzero(np.bincount(nearest))
        return [(float(MODELLED_INTERVALS_S[rate]), None if len(used) == 1 else nearest == rate) for rate in used]

    @cached_property
    def _cells(self) -> tuple[np.ndarray, np.ndarray]:
        columns = np.flatnonzero(self.epoch >= 0)
        return columns, self.epoch[columns] * len(self.tracks) + self.satellite[columns]

    def part(self, columns: np.ndarray) -> Grid:
        """These columns side by side. Windows that reach across a cut are of no use."""
        names = ("satellite", "record", "epoch", "interval_s", "phase_m", "code_m", "doppler_m_s", "lli")
        arrays = {name: getattr(self, name) for name in names if getattr(self, name) is not None}
        return replace(self, **{name: array.take(columns, -1) for name, array in arrays.items()})

    def to_matrix(self, values: np.ndarray, fill: float = np.nan) -> np.ndarray:
        """Columns rearranged as (epochs, satellites)."""
        columns, cells = self._cells
        matrix = np.full(len(self.seconds) * len(self.tracks), fill, values.dtype)
        matrix[cells] = values.take(columns)
        return matrix.reshape(len(self.seconds), -1)

    def from_matrix(self, matrix: np.ndarray, fill: float = np.nan) -> np.ndarray:
        columns, cells = self._cells
        values = np.full(self.columns, fill, matrix.dtype)
        values[columns] = matrix.reshape(-1)[cells]
        return values

    def from_epochs(self, per_epoch: np.ndarray, fill: float = 0.0) -> np.ndarray:
        return np.append(per_epoch, np.array(fill, per_epoch.dtype)).take(self.epoch)

    def marked(self, columns: np.ndarray) -> np.ndarray:
        """Per column: it is one of these."""
        return np.bincount(columns, minlength=self.columns) > 0

    def receiver_flagged(self, columns: np.ndarray) -> np.ndarray:
        return (self.lli[:, columns] & LLI_SLIP) != 0

    def half_cycle(self, columns: np.ndarray) -> np.ndarray:
        return (self.lli[:, columns] & LLI_HALF_CYCLE) != 0


def first_true(rows: np.ndarray) -> np.ndarray:
    """Per column, the first row that is true; 0 if none is."""
    first = np.zeros(rows.shape[1], np.intp)
    for index in range(len(rows) - 1, -1, -1):
        first[rows[index]] = index
    return first


def pick(rows: np.ndarray, row: np.ndarray) -> np.ndarray:
    """Per column, the value in its own row."""
    return rows.take(row * rows.shape[1] + np.arange(rows.shape[1]))


def sum_back(
    per_step: np.ndarray,
    columns: np.ndarray,
    counts: np.ndarray,
    term: Callable[[np.ndarray], np.ndarray] = np.asarray,
) -> np.ndarray:
    """The sum over the last `counts` columns up to each of `columns`, of the `term` of each value."""
    total = term(per_step[..., columns])
    for lag in range(1, int(counts.max(initial=0))):
        longer = counts > lag
        total[..., longer] += term(per_step[..., columns[longer] - lag])
    return total


@dataclass(frozen=True, eq=False)
class _Placement:
    """Where one track's records go."""

    track: Track
    records: np.ndarray  # a record at a change of rate ends one pass and starts the next, so it comes twice
    columns: np.ndarray
    starts: np.ndarray  # indices into `records` at which a pass starts
    end: int


def _place(track: Track, timeline: Timeline, first: int, last: int, offset: int) -> _Placement | None:
    low, high = np.searchsorted(track.epochs, [first, last])
    has_phase = np.zeros(high - low, bool)
    for signal in track.signals:
        has_phase |= np.isfinite(track.values[signal][low:high])
    records = low + np.flatnonzero(has_phase)
    if not len(records):
        return None
    epochs = track.epochs[records]
    advance, breaks = np.diff(epochs), timeline.out_of_reach(epochs)
    repeated = np.flatnonzero((np.diff(timeline.run[epochs]) != 0) & ~breaks)
    records = np.insert(records, repeated + 1, records[repeated])
    breaks = np.concatenate([[True], np.insert(breaks, repeated, True)])
    advance = np.concatenate([[0], np.insert(advance, repeated, 0)])
    columns = offset + np.cumsum(np.where(breaks, PADDING + 1, advance))
    return _Placement(track, records=records, columns=columns, starts=np.flatnonzero(breaks), end=int(columns[-1]))


def build_grid(observations: Observations, timeline: Timeline, first: int, last: int) -> Grid | None:
    """The grid of the epochs from `first` up to `last`, or None if they hold no phase."""
    placements: list[_Placement] = []
    for satellite in sorted(observations.tracks):
        offset = placements[-1].end if placements else 0
        placement = _place(observations.tracks[satellite], timeline, first, last, offset)
        if placement is not None:
            placements.append(placement)
    if not placements:
        return None
    count = placements[-1].end + PADDING + 1
    slots = max(len(placement.track.signals) for placement in placements)
    satellite_index, record, epoch = np.zeros(count, np.intp), np.full(count, -1), np.full(count, -1)
    interval_s = np.full(count, np.nan)
    wavelength_m = np.ones((slots, len(placements)))
    lli = np.zeros((slots, count), np.uint8)
    for index, placement in enumerate(placements):
        track, records, columns = placement.track, placement.records, placement.columns
        satellite_index[columns[0] - PADDING // 2 :] = index
        record[columns] = records
        for start, end in zip(placement.starts, [*placement.starts[1:], len(records)]):
            last_epoch = track.epochs[records[end - 1]]
            low, high = columns[start], columns[end - 1] + 1
            epoch[low + 1 : high] = np.arange(low + 1 - high, 0) + last_epoch + 1 - first
            interval_s[low - PADDING : high + PADDING] = timeline.interval_s[last_epoch]
        for slot, signal in enumerate(track.signals):
            wavelength_m[slot, index] = track.wavelength_m(signal)
            lli[slot, columns] = track.lli[signal][records]
    interval_s[0] = interval_s[1]

    def gather(series: Callable[[Track, str], np.ndarray | None], scale: np.ndarray) -> np.ndarray:
        values = np.full((slots, count), np.nan)
        for index, placement in enumerate(placements):
            for slot, signal in enumerate(placement.track.signals):
                found = series(placement.track, signal)
                if found is not None:
                    values[slot, placement.columns] = found[placement.records] * scale[slot, index]
        return values

    fast = interval_s.min() <= LONGEST_DOPPLER_STEP_S
    return Grid(
        tracks=tuple(placement.track for placement in placements),
        first_epoch=first,
        seconds=observations.seconds[first:last],
        step_s=timeline.step_s[first:last],
        stretch=timeline.step_s[first:last] / timeline.interval_s[first:last],
        satellite=satellite_index,
        record=record,
        epoch=epoch,
        interval_s=interval_s,
        wavelength_m=wavelength_m,
        phase_m=gather(lambda track, signal: track.values[signal], wavelength_m),
        code_m=gather(Track.code_m, np.ones_like(wavelength_m)),
        doppler_m_s=gather(Track.doppler_hz, -wavelength_m) if fast else None,
        lli=lli,
    )
