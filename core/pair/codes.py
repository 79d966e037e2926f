"""Codes so far off that they pull a solver's position, or make it drop the whole epoch."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..observations import Observations, Track
from ..slips import Action, Kind, Slips
from .differences import CodeRows
from .phases import Phases, changes, runs
from .pruning import REASONS, WILD_CODE

WILD_M = 10.0
# Septentrio's converter writes the receiver's channel under this name, and RTKLIB 2.4.3 takes it for a code.
CHANNEL_NUMBER = "X1"


@dataclass(frozen=True, eq=False)
class CodeErrors:
    signals: tuple[tuple[Track, str], ...]
    rows: CodeRows
    residual_m: np.ndarray  # per row

    def beside(self, phases: Phases) -> np.ndarray:
        """Per phase, the error of its own code; NaN where unknown."""
        errors_m = np.full(len(phases), np.nan, np.float32)
        own = {(track.satellite, name[1:]): errors for track, name, errors in self.by_signal(self.residual_m)}
        for index, (track, name) in enumerate(phases.signals):
            if (track.satellite, name[1:]) in own:
                errors_m[phases.rows(index)] = own[track.satellite, name[1:]][phases.record[phases.rows(index)]]
        return errors_m

    def by_signal(self, values: np.ndarray) -> Iterator[tuple[Track, str, np.ndarray]]:
        """`values`, one for each row, as one for each record of each code."""
        order = np.argsort(self.rows.signal, kind="stable")
        bounds = np.searchsorted(self.rows.signal[order], np.arange(len(self.signals) + 1))
        for (track, name), first, last in zip(self.signals, bounds, bounds[1:]):
            per_record = np.full(len(track.epochs), np.nan, np.float32)
            per_record[self.rows.record[order[first:last]]] = values[order[first:last]]
            yield track, name, per_record


def wild_code_rows(observations: Observations, errors: CodeErrors) -> Slips:
    wild_m = np.where(abs(errors.residual_m) > WILD_M, abs(errors.residual_m), 0.0)
    tables = []
    for track, name, size_m in errors.by_signal(wild_m):
        first, last = runs(changes(size_m > 0))
        worst_m = np.maximum.reduceat(np.nan_to_num(size_m), first).astype(float)
        wild = worst_m > 0
        tables.append(
            _removals(observations, track, name, first[wild], last[wild], REASONS[WILD_CODE], worst_m[wild], WILD_M)
        )
    return Slips.joined(tables)


def channel_number_rows(observations: Observations) -> Slips:
    tables = []
    for track in observations.tracks.values():
        if CHANNEL_NUMBER in track.values:
            given = np.flatnonzero(np.isfinite(track.values[CHANNEL_NUMBER]))
            tables.append(_removals(observations, track, CHANNEL_NUMBER, given[:1], given[-1:], "channel-number"))
    return Slips.joined(tables)


def _removals(
    observations: Observations,
    track: Track,
    name: str,
    first: np.ndarray,
    last: np.ndarray,
    test: str,
    statistic: np.ndarray | float = np.nan,
    threshold: float = np.nan,
) -> Slips:
    return Slips.of(
        observations.times[track.epochs[first]],
        end=observations.times[track.epochs[last]],
        satellite=track.satellite,
        signal=name,
        kind=Kind.PRUNED,
        test=test,
        statistic=statistic,
        threshold=threshold,
        action=Action.REMOVED,
    )
