"""From the rows of a slips table to the changes of each observable."""

from __future__ import annotations

import zlib
from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from ..constants import LLI_SLIP
from ..errors import SlipScanError
from ..messages import Message, joined
from ..observations import Observations, Track
from ..slips import ACTIONS, HALF_CYCLE_REPAIRS, KINDS, Action, Kind, Slips, action_fault, other_day_cause

TIME_TOLERANCE = np.timedelta64(1000, "ns")  # a table holds microseconds, RINEX tenths of them
DAY_SLACK = np.timedelta64(1, "h")  # a row nearer than this is better named as a row
MAX_CYCLES = 1e10  # more than a field can hold
LISTED_ROWS = 3


def _no_epochs() -> np.ndarray:
    return np.zeros(0, np.int64)


@dataclass(frozen=True, eq=False)
class Edits:
    """The changes to one observable of one satellite. All epochs are sorted indices into Observations.times."""

    flagged: np.ndarray = field(default_factory=_no_epochs)  # LLI bit 0 is set
    cleared: np.ndarray = field(default_factory=_no_epochs)  # LLI bit 0 is cleared
    blanked: np.ndarray = field(default_factory=_no_epochs)  # the value goes
    steps: np.ndarray = field(default_factory=_no_epochs)  # the epochs from which `cycles` hold
    # To subtract; one entry more than `steps`, for the time before the first.
    cycles: np.ndarray = field(default_factory=lambda: np.zeros(1))
    removed: np.ndarray = field(default_factory=_no_epochs)  # the value goes, with its LLI and strength
    resolved: np.ndarray = field(default_factory=_no_epochs)  # LLI bit 1 is cleared

    def cycles_at(self, epochs: np.ndarray) -> np.ndarray:
        return self.cycles[self.steps.searchsorted(epochs, "right")]


@dataclass(frozen=True, eq=False)
class _Rows:
    """The rows for one observable. Each covers its values from `first` up to, but without, `stop`."""

    number: np.ndarray  # in the table
    kind: np.ndarray
    action: np.ndarray
    cycles: np.ndarray
    is_span: np.ndarray
    first: np.ndarray
    stop: np.ndarray
    value_count: int

    def covered(self, picked: np.ndarray) -> np.ndarray:
        """Per value: one of the picked rows covers it."""
        first = self.first[picked]
        if (self.stop[picked] == first + 1).all():  # as for all but spans, and much quicker
            covered = np.zeros(self.value_count, bool)
            covered[first] = True
            return covered
        opened, closed = (np.bincount(ends[picked], minlength=self.value_count + 1) for ends in (self.first, self.stop))
        return np.cumsum(opened - closed)[:-1] > 0

    def amounts(self, picked: np.ndarray) -> np.ndarray:
        """Per value: the cycles of the picked row that starts there. A row that stands twice counts once."""
        amount = np.zeros(self.value_count)
        picked = picked & (np.abs(self.cycles) > 0)
        amount[self.first[picked]] = self.cycles[picked]
        return amount

    @property
    def half_cycle_repairs(self) -> np.ndarray:
        return (self.kind == Kind.HALF_CYCLE) & (self.action == Action.REPAIRED)


def plan_edits(observations: Observations, slips: Slips) -> dict[tuple[str, str], Edits]:
    """By satellite and observable. A table with a row that cannot be carried out is refused as a whole."""
    _check_day(observations, slips)
    is_span = slips.is_span
    first_epochs, stop_epochs = _epoch_ranges(observations.times, slips)
    groups, faults = _grouped_rows(observations, slips, first_epochs < stop_epochs)
    plans = {}
    for (satellite, signal), listed in groups.items():
        track, group = observations.tracks[satellite], np.array(listed)
        given = np.isfinite(track.values[signal])
        epochs = track.epochs[given]
        rows = _Rows(
            number=group,
            kind=slips.kind[group],
            action=slips.action[group],
            cycles=slips.cycles[group],
            is_span=is_span[group],
            first=np.searchsorted(epochs, first_epochs[group]),
            stop=np.searchsorted(epochs, stop_epochs[group]),
            value_count=len(epochs),
        )
        for row in _contradictions(rows):
            faults[row] = Message(
                "another row repairs {satellite} {signal} at that time by other cycles",
                satellite=satellite,
                signal=signal,
            )
        for row in group[(rows.first == rows.stop) & ~rows.is_span].tolist():
            faults[row] = Message(
                "{satellite} has no {signal} at {time}",
                satellite=satellite,
                signal=signal,
                time=_spelled(slips.time[row]),
            )
        if faults:
            continue
        if signal in track.lli:
            plans[satellite, signal] = _plan_phase(observations, epochs, track.lli[signal][given], rows)
        else:
            plans[satellite, signal] = Edits(removed=epochs[rows.covered(rows.action == Action.REMOVED)])
    if faults:
        shown = [Message("row {row}: {fault}", row=row + 1, fault=faults[row]) for row in sorted(faults)[:LISTED_ROWS]]
        cause = Message(
            "{count:,} {count:row|rows} of the slips table cannot be applied: {faults}",
            count=len(faults),
            faults=joined([*shown, *["..."] * (len(faults) > LISTED_ROWS)], "; "),
        )
        raise SlipScanError(cause, observations.path)
    return plans


def _check_day(observations: Observations, slips: Slips) -> None:
    """Also where no row would change anything. Two days' files may share their midnight."""
    first, last = observations.times[[0, -1]]
    ends = np.where(np.isnat(slips.end), slips.time, slips.end)
    outside = (ends < first - DAY_SLACK) | (slips.time > last + DAY_SLACK)
    if outside.any() and not ((ends > first + TIME_TOLERANCE) & (slips.time < last - TIME_TOLERANCE)).any():
        times = (_spelled(time) for time in (slips.time.min(), first, last))
        raise SlipScanError(other_day_cause(*times), observations.path)


def repairs_checksum(observations: Observations, slips: Slips) -> int | None:
    """Stands for the repairs that change a value, in whatever order they come; None if there are none."""
    repairs = slips.select((slips.action == Action.REPAIRED) & (np.abs(slips.cycles) > 0))
    times_ns = observations.times[_epochs_at(observations.times, repairs.time)].astype(np.int64)
    rows = sorted(set(zip(times_ns.tolist(), repairs.satellite, repairs.signal, repairs.cycles.tolist())))
    return zlib.crc32(" ".join(str(cell) for row in rows for cell in row).encode()) if rows else None


def _spelled(time: np.datetime64) -> str:
    return str(time.astype("datetime64[ns]")).rstrip("0").rstrip(".")


def _epochs_at(times: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """-1 where there is none."""
    after = np.minimum(np.searchsorted(times, wanted), len(times) - 1)
    before = np.maximum(after - 1, 0)
    nearest = np.where(np.abs(times[before] - wanted) < np.abs(times[after] - wanted), before, after)
    return np.where(np.abs(times[nearest] - wanted) <= TIME_TOLERANCE, nearest, -1)


def _epoch_ranges(times: np.ndarray, slips: Slips) -> tuple[np.ndarray, np.ndarray]:
    """Per row: its first epoch, and the one after its last. A span's ends need not be epochs."""
    single = _epochs_at(times, slips.time)
    long = slips.is_span & ~np.isnat(slips.end)
    first, stop = np.maximum(single, 0), single + 1
    first[long] = np.searchsorted(times, slips.time[long] - TIME_TOLERANCE)
    stop[long] = np.searchsorted(times, slips.end[long] + TIME_TOLERANCE, "right")
    return first, stop


def _grouped_rows(
    observations: Observations, slips: Slips, has_epochs: np.ndarray
) -> tuple[dict[tuple[str, str], list[int]], dict[int, str]]:
    """The rows that change something, by satellite and observable; and the faults of those that cannot."""
    rows = np.flatnonzero((slips.action != Action.NONE) & (slips.kind != Kind.CLOCK_JUMP))
    groups, faults = defaultdict(list), {}
    for row, satellite, signal, kind, action, cycles in zip(
        rows.tolist(),
        *(getattr(slips, name)[rows].tolist() for name in ("satellite", "signal", "kind", "action", "cycles")),
    ):
        track = observations.tracks.get(satellite)
        fault = _row_fault(kind, action, cycles) or _signal_fault(track, satellite, signal, action)
        if fault or not has_epochs[row]:
            faults[row] = fault or _time_fault(slips.time[row], slips.end[row])
        else:
            for name in [signal] if signal else observations.tracks[satellite].values:
                groups[satellite, name].append(row)
    return groups, faults


def _row_fault(kind: str, action: str, cycles: float) -> str:
    if kind not in KINDS:
        return Message("unknown kind {kind!r}", kind=kind)
    if action not in ACTIONS:
        return Message("unknown action {action!r}", action=action)
    if fault := action_fault(kind, action):
        return fault
    if action != Action.REPAIRED or (kind == Kind.OUTLIER and cycles != cycles):
        return ""
    if kind == Kind.HALF_CYCLE:
        return "" if cycles in HALF_CYCLE_REPAIRS else Message("a half cycle's repair is 0, 0.5 or -0.5 cycles")
    is_whole = abs(cycles) < MAX_CYCLES and cycles == round(cycles)
    return "" if is_whole else Message("a repair needs a whole number of cycles")


def _signal_fault(track: Track | None, satellite: str, signal: str, action: str) -> str:
    if track is None:
        return Message("the file has no satellite {satellite!r}", satellite=satellite)
    if action == Action.REMOVED and signal and signal not in track.values:
        return Message("{satellite} has no observable {signal!r}", satellite=satellite, signal=signal)
    if action != Action.REMOVED and signal not in track.lli:
        return Message("{satellite} has no phase {signal!r}", satellite=satellite, signal=signal)
    return ""


def _time_fault(time: np.datetime64, end: np.datetime64) -> str:
    if np.isnat(end):
        return Message("the file has no epoch at {time}", time=_spelled(time))
    if end < time:
        return Message("it ends at {time}, before it starts", time=_spelled(end))
    return Message("the file has no epoch from {first} to {last}", first=_spelled(time), last=_spelled(end))


def _contradictions(rows: _Rows) -> list[int]:
    """The numbers of the repairs that differ from another of the same phase."""
    if np.count_nonzero(rows.action == Action.REPAIRED) < 2:
        return []
    repairs = np.flatnonzero((rows.action == Action.REPAIRED) & ~rows.is_span & (np.abs(rows.cycles) > 0))
    keys = 2 * rows.first[repairs].astype(np.int64) + (rows.kind[repairs] == Kind.OUTLIER)
    order = np.argsort(keys, kind="stable")
    differs = (np.diff(keys[order]) == 0) & (np.diff(rows.cycles[repairs[order]]) != 0)
    found = rows.number[repairs[order[1:][differs]]].tolist()
    halves = rows.half_cycle_repairs
    if halves.any():
        disputed = np.sum([rows.covered(halves & (rows.cycles == size)) for size in HALF_CYCLE_REPAIRS], axis=0) > 1
        disputed_before = np.append(0, np.cumsum(disputed))
        found += rows.number[halves & (disputed_before[rows.stop] > disputed_before[rows.first])].tolist()
    return list(found)


def _plan_phase(observations: Observations, epochs: np.ndarray, lli: np.ndarray, rows: _Rows) -> Edits:
    """`epochs` and `lli` have an entry for each phase of the signal."""
    repaired, outlier = (rows.action == Action.REPAIRED) & ~rows.is_span, rows.kind == Kind.OUTLIER
    to_flag = rows.action == Action.FLAGGED
    flagged = rows.covered(to_flag)
    flagged[1:] |= rows.covered(to_flag & outlier)[:-1]  # the way back from an outlier is a second step
    if to_flag.all():  # as without repair, and much quicker
        return Edits(flagged=epochs[flagged])
    cleared = rows.covered(repaired & (rows.kind == Kind.RECEIVER))
    receiver_flags = (lli & LLI_SLIP > 0) & ~cleared
    blanked = rows.covered(repaired & outlier & np.isnan(rows.cycles))
    flagged = _handed_on(flagged, receiver_flags, blanked)

    # Before the removals count, so that the phases that stay are the same with and without them.
    subtracted = rows.amounts(repaired & outlier)
    steps = rows.amounts(repaired & ~outlier)
    if steps.any():
        after_gap = np.append(True, np.diff(epochs) > 1) | ~observations.follows_on[epochs]
        subtracted += _sum_within_arcs(steps, after_gap & (flagged | (receiver_flags & ~blanked)))
    halves = rows.half_cycle_repairs
    for size in set(rows.cycles[halves].tolist()):
        subtracted[rows.covered(halves & (rows.cycles == size))] += size
    changes = np.flatnonzero(np.diff(subtracted, prepend=0))

    removed = rows.covered(rows.action == Action.REMOVED)
    flagged = _handed_on(flagged, receiver_flags, removed | blanked)
    return Edits(
        flagged=epochs[flagged],
        cleared=epochs[cleared & ~flagged & ~removed],
        blanked=epochs[blanked & ~removed],
        steps=epochs[changes],
        cycles=np.append(0.0, subtracted[changes]),
        removed=epochs[removed],
        resolved=epochs[rows.covered(halves) & ~removed],
    )


def _handed_on(flagged: np.ndarray, receiver_flags: np.ndarray, gone: np.ndarray) -> np.ndarray:
    """RTKLIB does not see a flag on a blank phase, so each such flag moves on to the next phase that stays."""
    if not gone.any():
        return flagged
    kept = np.append(np.flatnonzero(~gone), len(gone))
    heirs = kept[np.searchsorted(kept, np.flatnonzero(gone & (flagged | receiver_flags)))]
    moved = flagged & ~gone
    moved[heirs[heirs < len(gone)]] = True
    return moved


def _sum_within_arcs(steps: np.ndarray, starts_arc: np.ndarray) -> np.ndarray:
    """The running sum of the steps, which starts afresh with each arc."""
    arc_start = np.maximum.accumulate(np.where(starts_arc, np.arange(len(steps)), 0))
    total = np.cumsum(steps)
    return total - (total - steps)[arc_start]
