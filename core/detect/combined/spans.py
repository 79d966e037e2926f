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
from .events import Events, find_events
from .evidence import gather_evidence
from .gaps import long_gaps
from .grid import Grid, build_grid
from .jumps import without_clock_jumps
from .motion import Sky
from .recheck import rechecked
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
class _Job:
    observations: Observations
    options: Options
    timeline: Timeline
    jumps: ClockJumps
    sky: Sky | None
    scores: dict[str, np.ndarray]  # by satellite: statistic and threshold per record, NaN where untested


@dataclass(frozen=True, eq=False)
class Scan:
    """What the detector found at one sampling rate."""

    slips: Slips
    jumps: ClockJumps
    scores: dict[str, np.ndarray]  # by satellite: statistic and threshold per record, NaN where untested
    noisy_single_band: int  # tested steps that would not show one cycle
    timeline: Timeline


def scan(
    observations: Observations,
    options: Options,
    orbits: Orbits | None,
    progress: Progress,
    threads: int,
    span_epochs: int,
) -> Scan:
    tracks = [track for track in observations.tracks.values() if track.signals]
    scores = {track.satellite: np.full((2, len(track.epochs)), np.nan, np.float32) for track in tracks}
    sky = None if orbits is None else Sky(observations, orbits)
    job = _Job(observations, options, Timeline.of(observations), find_clock_jumps(observations), sky, scores)
    count, noisy = len(observations.times), 0
    spans = [(first, min(first + span_epochs, count)) for first in range(0, count, span_epochs)]
    # Even one thread is a new one: LAPACK can overflow the small stack that QGIS gives an algorithm on macOS.
    with ThreadPoolExecutor(threads) as pool:
        running = [pool.submit(_decide_span, job, *span) for span in spans]
        try:
            tables = [long_gaps(observations, job.timeline)]
            for (first, _), span in zip(spans, running):
                progress(first / count)
                table, noisy_steps = span.result()
                tables.append(table)
                noisy += noisy_steps
        finally:
            pool.shutdown(cancel_futures=True)
    return Scan(Slips.joined(tables), job.jumps, scores, noisy, job.timeline)


def _decide_span(job: _Job, first: int, last: int) -> tuple[Slips, int]:
    """The span's rows, and how many of its steps were too noisy to show one cycle."""
    low, high = max(first - OVERLAP_EPOCHS, 0), min(last + OVERLAP_EPOCHS, len(job.observations.times))
    grid = build_grid(job.observations, job.timeline, low, high)
    if grid is None:
        return Slips.of(), 0
    order = difference_order(job.timeline)
    restarts = np.isin(np.arange(low, high), job.observations.power_failures)

    def examine(repaired: Grid) -> Events:
        return find_events(
            gather_evidence(repaired, order, restarts, job.sky), replace(job.options, clear_flags=False)
        )[0]

    with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
        grid = without_clock_jumps(grid, job.jumps)
        evidence = gather_evidence(grid, order, restarts, job.sky)
        events, steps = find_events(evidence, job.options)
        events = rechecked(evidence, events, examine)
    owned = (grid.epoch >= first - low) & (grid.epoch < last - low)
    tested = owned & evidence.tested
    _record_scores(job, grid, steps, tested)
    return _table(job, grid, events.select(owned[events.column])), int(
        np.count_nonzero(tested & evidence.noisy_single_band)
    )


def _record_scores(job: _Job, grid: Grid, steps: Verdicts, tested: np.ndarray) -> None:
    """A step that the screen passed was not weighed, and is given a ratio of zero."""
    score = np.repeat([[0.0], [SLIP_THRESHOLD / job.options.sensitivity]], grid.columns, axis=1)
    score[:, steps.end] = (
        np.maximum(steps.statistic, 0.0),
        np.where(steps.slipped, steps.threshold, score[1, steps.end]),
    )
    columns = np.flatnonzero(tested)
    bounds = np.searchsorted(grid.satellite[columns], np.arange(1, len(grid.tracks)))
    for track, own in zip(grid.tracks, np.split(columns, bounds)):
        job.scores[track.satellite][:, grid.record[own]] = score[:, own]


def _table(job: _Job, grid: Grid, events: Events) -> Slips:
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
