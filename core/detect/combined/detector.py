"""The combined detector from end to end: each sampling rate is scanned, and the findings are put together."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ...errors import located
from ...messages import Message
from ...observations import Observations, Track
from ...options import COMBINED, Options
from ...progress import Progress, part_of, silent
from ...slips import Slips
from ..findings import Findings, Trace
from ..receiver_flags import reports_loss_of_lock
from ..stalled import find_stalls, with_stalls_flagged, without_stalls
from .gaps import with_long_holes_flagged, with_receiver_believed
from .schedules import Schedule, schedules
from .spans import SPAN_EPOCHS, Job, Scan, Scores, scan
from .verdicts import SLIP_THRESHOLD

if TYPE_CHECKING:
    from ...orbits import Orbits

# Every file has a few noisy single-band steps, near the horizon. Above this share the user should know.
WORRYING_NOISY_SHARE = 0.2


def detect_combined(
    observations: Observations,
    options: Options,
    orbits: Orbits | None = None,
    *,
    progress: Progress = silent,
    threads: int = 1,
    span_epochs: int = SPAN_EPOCHS,
    moves: Sequence[int] = (),
) -> Findings:
    """`moves` are the first epochs at which the antenna is known to be at a new place or height."""
    stalls = find_stalls(observations)
    findings = _detect(without_stalls(observations, stalls), options, orbits, progress, threads, span_epochs, moves)
    return with_stalls_flagged(findings, observations, stalls)


def _detect(
    observations: Observations,
    options: Options,
    orbits: Orbits | None,
    progress: Progress,
    threads: int,
    span_epochs: int,
    moves: Sequence[int],
) -> Findings:
    receiver_reports = reports_loss_of_lock(observations)
    rates = list(schedules(observations))
    jobs = [Job.of(rate.observations, options, orbits, np.searchsorted(rate.epochs, moves)) for rate in rates]
    shares = np.cumsum([0, *(len(rate.epochs) for rate in rates)]) / sum(len(rate.epochs) for rate in rates)
    scans = []
    for number, (rate, job) in enumerate(zip(rates, jobs)):
        found = scan(job, part_of(progress, float(shares[number]), float(shares[number + 1])), threads, span_epochs)
        if not receiver_reports:
            steps = sum(len(part.epochs) for part in found.scores)
            found = replace(found, slips=with_long_holes_flagged(found.slips, rate.observations, job.timeline, steps))
        scans.append(found if rate.observations is observations else _own_signals(found, rate))

    # Clock jumps and noise are told once, at the file's own rate.
    main, found = jobs[0], Scan.joined(scans)
    slips = Slips.joined([found.slips, main.jumps.slips(main.observations)])
    traces = _traces(observations, found.scores)
    tested = {name: np.isfinite(trace.statistic) for name, trace in traces.items()}
    tested_steps = sum(int(records.sum()) for records in tested.values())
    if receiver_reports:
        slips = with_receiver_believed(slips, observations, tested_steps, SLIP_THRESHOLD / options.sensitivity)
    noisy_share = scans[0].noisy_single_band / max(tested_steps, 1)
    warnings = (*main.jumps.warnings(main.observations), *_noise_warnings(observations, noisy_share))
    return Findings(slips, tested, {name: (trace,) for name, trace in traces.items()}, warnings)


def _own_signals(found: Scan, rate: Schedule) -> Scan:
    """Without the faster signals that only helped, and with epochs counted in the whole file."""
    names = zip(found.slips.satellite, found.slips.signal)
    rows = np.array([(satellite[0], signal) in rate.signals for satellite, signal in names], bool)
    satellites = {
        name
        for name, track in rate.observations.tracks.items()
        if any((track.system, signal) in rate.signals for signal in track.signals)
    }
    scores = (replace(part, epochs=rate.epochs[part.epochs]) for part in found.scores if part.satellite in satellites)
    return replace(found, slips=found.slips.select(rows), scores=tuple(scores))


def _traces(observations: Observations, scores: tuple[Scores, ...]) -> dict[str, Trace]:
    by_satellite = defaultdict(list)
    for part in scores:
        by_satellite[part.satellite].append(part)
    return {name: _trace(track, by_satellite[name]) for name, track in observations.tracks.items() if track.signals}


def _trace(track: Track, scores: list[Scores]) -> Trace:
    """Where a satellite's signals have different rates, a record keeps its highest statistic."""
    statistic, threshold = np.full((2, len(track.epochs)), np.nan, np.float32)
    for part in scores:
        records = np.searchsorted(track.epochs, part.epochs)
        higher = np.isfinite(part.statistic) & ~(statistic[records] >= part.statistic)
        statistic[records[higher]], threshold[records[higher]] = part.statistic[higher], part.threshold[higher]
    return Trace(
        satellite=track.satellite,
        test=COMBINED,
        signals="",
        unit="log-likelihood ratio",
        epochs=track.epochs,
        statistic=statistic,
        threshold=threshold,
    )


def _noise_warnings(observations: Observations, share: float) -> tuple[str, ...]:
    cause = Message(
        "a slip of one cycle would go unseen at {share:.0%} of the tested satellite-epochs, because there is one band "
        "only, and its phase is noisy or too few satellites are in view. The cleaned file may still hold slips",
        share=share,
    )
    return (located(cause, observations.path),) if share > WORRYING_NOISY_SHARE else ()
