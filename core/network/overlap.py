"""Files of one receiver that hold the same time, which counts once: from the first file that has it."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field, fields, replace
from pathlib import Path

import numpy as np

from ..detection import Counts
from ..errors import located
from ..messages import Message
from ..quality import MainCounts, Quality, SignalQuality
from ..slips import Action, Kind, Slips
from .result import FileResult
from .spans import NO_SPANS, contains, length_within, on_grid, to_ms, union
from .tally import MAIN_SLIPS, MAIN_TESTED, OBSERVED, TESTED, Tally

ANY_SYSTEM = ""
MOST_SPREAD_EPOCHS = 3000


@dataclass
class Ledger:
    """The time that has been counted, by system, since some stations write a file for each."""

    receiver: str
    position_deg: tuple[float, float] | None
    logged_ms: dict[str, np.ndarray] = field(default_factory=dict)
    planned_ms: dict[str, np.ndarray] = field(default_factory=dict)
    _files: list[tuple[int, int, Path]] = field(default_factory=list)

    def enter(self, result: FileResult, tally: Tally) -> FileResult | None:
        """What the file adds, with a warning if that is not all of it; None if it adds nothing."""
        systems = tally.systems.tolist()
        repeated = np.array([self._is_counted(system, tally.times_ms) for system in systems])
        has_data = tally.counts[:, OBSERVED] > 0
        if (repeated | ~has_data).all() and repeated.any():
            return None
        overlap = int((repeated & has_data).any(axis=0).sum())
        if overlap > 1:  # many daily files end with the first epoch of the next
            cause = Message(
                "{count:,} of its epochs are in {other} too, and are counted only there",
                count=overlap,
                other=self._other_file(tally),
            )
            result = self._without(result, tally, repeated)
            result = replace(result, warnings=(*result.warnings, located(cause, result.path)))
        result = replace(result, quality=result.quality and self._new_epochs(result.quality, tally))
        for system in (ANY_SYSTEM, *systems):
            self.logged_ms[system] = union(self.logged_ms.get(system, NO_SPANS), tally.logged_ms)
            self.planned_ms[system] = union(self.planned_ms.get(system, NO_SPANS), tally.planned_ms)
        self._files.append((int(tally.times_ms[0]), int(tally.times_ms[-1]), result.path))
        return result

    def left_out(self, result: FileResult, tally: Tally) -> FileResult:
        """A file that adds nothing, emptied."""
        cause = Message(
            "this file holds the same time as {other}, so it is left out of the counts and the slips table",
            other=self._other_file(tally),
        )
        warnings = (*result.warnings, located(cause, result.path))
        return FileResult(
            result.path, None, result.station, start=result.start, end=result.end, nav=result.nav, warnings=warnings
        )

    def _is_counted(self, system: str, times_ms: np.ndarray) -> np.ndarray:
        return contains(self.logged_ms.get(system, NO_SPANS), times_ms)

    def _other_file(self, tally: Tally) -> str:
        first, last = tally.times_ms[[0, -1]].tolist()
        return str(max(self._files, key=lambda file: min(file[1], last) - max(file[0], first))[2])

    def _without(self, result: FileResult, tally: Tally, repeated: np.ndarray) -> FileResult:
        """`repeated` is (system, epoch)."""
        slips, lost = result.slips, (tally.counts * repeated[:, None]).sum(axis=2)
        systems = slips.satellite.astype("U1")
        is_repeat = np.zeros(len(slips), bool)
        for system in set(systems.tolist()):
            ends = (slips.time, np.where(np.isnat(slips.end), slips.time, slips.end))
            is_repeat |= (systems == system) & np.all([self._is_counted(system, to_ms(end)) for end in ends], axis=0)
        dropped = slips.select(is_repeat)
        events = (dropped.count_events(kind) for kind in (Kind.SLIP, Kind.OUTLIER, Kind.GAP, Kind.RECEIVER))
        mended = dropped.select(dropped.action == Action.REPAIRED)
        repairs = len(set(zip(mended.satellite, mended.time.tolist())))
        less = [*lost[:, [OBSERVED, TESTED]].sum(axis=0), *events, repairs]
        counts = (getattr(result.counts, count.name) - round(number) for count, number in zip(fields(Counts), less))
        is_placed = len(result.lon_deg) == len(slips)
        return replace(
            result,
            counts=Counts(*counts),
            clock_jumps=result.clock_jumps - dropped.count_events(Kind.CLOCK_JUMP),
            slips=slips.select(~is_repeat),
            lon_deg=result.lon_deg[~is_repeat] if is_placed else result.lon_deg,
            lat_deg=result.lat_deg[~is_repeat] if is_placed else result.lat_deg,
            quality=result.quality and self._quality_without(result.quality, tally, lost, dropped),
        )

    def _quality_without(self, quality: Quality, tally: Tally, lost: np.ndarray, dropped: Slips) -> Quality:
        """A signal's sums are not kept by epoch, so they shrink in step with its system's observations."""
        less = dict(zip(tally.systems.tolist(), np.rint(lost).astype(int).tolist()))
        kept = dict(zip(less, (1 - lost[:, OBSERVED] / tally.counts[:, OBSERVED].sum(axis=1).clip(1)).tolist()))
        slipped = dropped.select(dropped.kind == Kind.SLIP)
        slips = Counter(zip(slipped.satellite.astype("U1").tolist(), slipped.signal))
        return replace(
            quality,
            systems={
                system: MainCounts(main.tested - less[system][MAIN_TESTED], main.slips - less[system][MAIN_SLIPS])
                for system, main in quality.systems.items()
            },
            signals=tuple(
                _shrunk(signal, kept.get(signal.system, 1.0), slips[signal.system, signal.signal])
                for signal in quality.signals
            ),
        )

    def _new_epochs(self, quality: Quality, tally: Tally) -> Quality:
        """Its epochs, and those expected of it, less what earlier files have or were expected to have."""
        ((start_ms, end_ms),) = tally.planned_ms.tolist()

        def once(expected: int, system: str) -> int:
            share = length_within(self.planned_ms.get(system, NO_SPANS), start_ms, end_ms) / max(end_ms - start_ms, 1)
            return expected if share * len(tally.times_ms) < 1.5 and share < 1 else round(expected * (1 - share))

        signals = tuple(replace(signal, expected=once(signal.expected, signal.system)) for signal in quality.signals)
        repeated = self._is_counted(ANY_SYSTEM, tally.times_ms)
        epochs = round(quality.epochs * (1 - repeated.mean())) if repeated.sum() > 1 else quality.epochs
        return replace(
            quality, epochs=epochs, expected_epochs=once(quality.expected_epochs, ANY_SYSTEM), signals=signals
        )


def _shrunk(signal: SignalQuality, share: float, slips: int) -> SignalQuality:
    sums = {total.name: getattr(signal, total.name) for total in fields(signal)[3:]}
    sums = {name: round(share * total) if isinstance(total, int) else share * total for name, total in sums.items()}
    return replace(replace(signal, **sums), slips=signal.slips - slips, expected=signal.expected)


def tally_of(result: FileResult) -> Tally:
    """A result that a script made has no tally: its counts are then spread evenly over its time."""
    if result.tally is not None:
        return result.tally
    quality = result.quality or Quality()
    start_ms, last_ms = to_ms([result.start, result.end]).tolist()
    end_ms = last_ms + 1e3 * result.interval_s
    logged_ms = on_grid([[start_ms, start_ms + (end_ms - start_ms) * (quality.epoch_share or 1)]])
    epochs = min(quality.epochs or MOST_SPREAD_EPOCHS, MOST_SPREAD_EPOCHS)
    times_ms = on_grid(np.linspace(logged_ms[0, 0], logged_ms[0, 1], epochs, endpoint=False))
    systems = quality.systems or {ANY_SYSTEM: MainCounts()}
    each = result.counts.observed / len(systems), result.counts.tested / len(systems)
    totals = np.array([[*each, main.tested, main.slips] for main in systems.values()])
    counts = np.repeat(totals[:, :, None] / epochs, epochs, axis=2)
    return Tally(times_ms, logged_ms, on_grid([[start_ms, end_ms]]), np.array(list(systems)), counts)
