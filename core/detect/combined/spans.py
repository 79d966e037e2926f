"""Run the detector over a file in overlapping spans of time, and put its table together."""

from __future__ import annotations

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from ...observations import Observations
from ...options import Options
from ...progress import Progress
from ...slips import Slips
from ..clock import ClockJumps, find_clock_jumps
from .events import Events
from .evidence import gather_evidence
from .gaps import long_gaps
from .grid import Grid, build_grid
from .jumps import without_clock_jumps
from .motion import Geometry
from .recheck import rechecked
from .rules import find_events
from .static import difference_order
from .timeline import Timeline
from .verdicts import SLIP_THRESHOLD, Verdicts

if TYPE_CHECKING:
    from ...orbits import Orbits

# Epochs decided at a time. It bounds the memory, and keeps the arrays near the processor's caches.
SPAN_EPOCHS = 1500
# Epochs read on each side of a span: more than the windows of all stages, laid end to end, reach in practice.
OVERLAP_EPOCHS = 200


@dataclass(frozen=True, eq=False)
class Job:
    """What all spans of one sampling rate share."""

    observations: Observations
    options: Options
    timeline: Timeline
    jumps: ClockJumps
    geometry: Geometry | None
    moves: np.ndarray  # the first epochs at which the antenna is known to be at a new place

    @classmethod
    def of(cls, observations: Observations, options: Options, orbits: Orbits | None, moves: np.ndarray) -> Job:
        return cls(
            observations=observations,
            options=options,
            timeline=Timeline.of(observations),
            jumps=find_clock_jumps(observations),
            geometry=None if orbits is None else Geometry(observations, orbits),
            moves=moves,
        )


@dataclass(frozen=True, eq=False)
class Scores:
    """The tested records of one satellite. A step that the screen passed was not weighed, and has a statistic of 0."""

    satellite: str
    epochs: np.ndarray  # indices into Observations.times
    statistic: np.ndarray
    threshold: np.ndarray


@dataclass(frozen=True, eq=False)
class Scan:
    """What the detector found in some epochs of one sampling rate."""

    slips: Slips
    scores: tuple[Scores, ...] = ()
    noisy_single_band: int = 0  # tested steps that would not show one cycle

    @classmethod
    def joined(cls, parts: list[Scan]) -> Scan:
        return cls(
            slips=Slips.joined([part.slips for part in parts]),
            scores=tuple(scores for part in parts for scores in part.scores),
            noisy_single_band=sum(part.noisy_single_band for part in parts),
        )


def scan(job: Job, progress: Progress, threads: int, span_epochs: int) -> Scan:
    count = len(job.observations.times)
    spans = [(first, min(first + span_epochs, count)) for first in range(0, count, span_epochs)]
    # Even one thread is a new one: LAPACK can overflow the small stack that QGIS gives an algorithm on macOS.
    with ThreadPoolExecutor(threads) as pool:
        running = [pool.submit(_scan_span, job, *span) for span in spans]
        try:
            parts = [Scan(long_gaps(job.observations, job.timeline))]
            for (first, _), span in zip(spans, running):
                progress(first / count)
                parts.append(span.result())
        finally:
            pool.shutdown(cancel_futures=True)
    return Scan.joined(parts)


def _scan_span(job: Job, first: int, last: int) -> Scan:
    low, high = max(first - OVERLAP_EPOCHS, 0), min(last + OVERLAP_EPOCHS, len(job.observations.times))
    grid = build_grid(job.observations, job.timeline, low, high)
    if grid is None:
        return Scan(Slips.of())
    order = difference_order(job.timeline)
    restarts, moves = (np.isin(np.arange(low, high), epochs) for epochs in (job.observations.power_failures, job.moves))

    def examine(repaired: Grid) -> tuple[Events, Verdicts]:
        again = gather_evidence(repaired, order, restarts, moves, job.geometry)
        return find_events(again, replace(job.options, prune=False, clear_flags=False))

    with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
        grid = without_clock_jumps(grid, job.jumps)
        evidence = gather_evidence(grid, order, restarts, moves, job.geometry)
        events, steps = find_events(evidence, job.options)
        events = rechecked(evidence, events, examine)
    in_span = (grid.epoch >= first - low) & (grid.epoch < last - low)
    tested = in_span & evidence.tested
    return Scan(
        slips=_table(job, grid, events.select(in_span[events.column])),
        scores=_scores(grid, steps, tested, SLIP_THRESHOLD / job.options.sensitivity),
        noisy_single_band=int(np.count_nonzero(tested & evidence.noisy_single_band)),
    )


def _scores(grid: Grid, steps: Verdicts, tested: np.ndarray, usual_threshold: float) -> tuple[Scores, ...]:
    statistic, threshold = np.zeros(grid.columns, np.float32), np.full(grid.columns, usual_threshold, np.float32)
    statistic[steps.end] = np.maximum(steps.statistic, 0.0)
    threshold[steps.end[steps.slipped]] = steps.threshold[steps.slipped]
    columns = np.flatnonzero(tested)
    by_track = np.split(columns, np.searchsorted(grid.satellite[columns], np.arange(1, len(grid.tracks))))
    return tuple(
        Scores(track.satellite, track.epochs[grid.record[own]], statistic=statistic[own], threshold=threshold[own])
        for track, own in zip(grid.tracks, by_track)
    )


def _table(job: Job, grid: Grid, events: Events) -> Slips:
    signals = np.full(grid.wavelength_m.shape, "", object)
    for index, track in enumerate(grid.tracks):
        signals[: len(track.signals), index] = track.signals
    satellite = grid.satellite[events.column]
    return Slips.of(
        job.observations.times[grid.first_epoch + grid.epoch[events.column]],
        satellite=np.array([track.satellite for track in grid.tracks], object)[satellite],
        signal=signals[events.slot, satellite],
        kind=events.kind,
        cycles=np.round(events.cycles, 2),
        test=events.test,
        statistic=events.statistic,
        threshold=events.threshold,
        action=events.action,
    )
