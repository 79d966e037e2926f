"""The combined detector from end to end: each sampling rate is scanned, and the findings are put together."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ...errors import located
from ...observations import Observations
from ...options import COMBINED, Options
from ...progress import Progress, part_of, silent
from ...receiver import reports_loss_of_lock
from ...slips import Slips
from ..findings import Findings, Trace
from ..stalled import find_stalls, with_stalls_flagged, without_stalls
from .gaps import with_long_holes_flagged, with_receiver_believed
from .schedules import Schedule, schedules
from .spans import SPAN_EPOCHS, scan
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
) -> Findings:
    stalls = find_stalls(observations)
    findings = _detect(without_stalls(observations, stalls), options, orbits, progress, threads, span_epochs)
    return with_stalls_flagged(findings, observations, stalls)


def _detect(
    observations: Observations,
    options: Options,
    orbits: Orbits | None,
    progress: Progress,
    threads: int,
    span_epochs: int,
) -> Findings:
    tracks = [track for track in observations.tracks.values() if track.signals]
    scores = {track.satellite: np.full((2, len(track.epochs)), np.nan, np.float32) for track in tracks}
    reports = reports_loss_of_lock(observations)
    rates = list(schedules(observations))
    shares = np.cumsum([0, *(len(rate.epochs) for rate in rates)]) / sum(len(rate.epochs) for rate in rates)
    tables, noisy = [], 0
    warnings: list[str] = []
    for number, rate in enumerate(rates):
        part = part_of(progress, float(shares[number]), float(shares[number + 1]))
        found = scan(rate.observations, options, orbits, part, threads, span_epochs)
        slips = found.slips if rate.observations is observations else _own_rows(found.slips, rate)
        tables.append(slips if reports else with_long_holes_flagged(slips, rate.observations, found.timeline))
        _add_scores(scores, found.scores, observations, rate)
        if not number:
            tables.append(found.jumps.slips(rate.observations))
            warnings += found.jumps.warnings(rate.observations)
            noisy = found.noisy_single_band
    slips = Slips.joined(tables)
    tested = {name: np.isfinite(score[0]) for name, score in scores.items()}
    tested_steps = sum(int(records.sum()) for records in tested.values())
    if reports:
        slips = with_receiver_believed(slips, observations, tested_steps, SLIP_THRESHOLD / options.sensitivity)
    traces = {
        name: (Trace(name, COMBINED, "", "log-likelihood ratio", observations.tracks[name].epochs, *score),)
        for name, score in scores.items()
    }
    return Findings(slips, tested, traces, (*warnings, *_noise_warnings(observations, noisy / max(tested_steps, 1))))


def _own_rows(slips: Slips, rate: Schedule) -> Slips:
    names = zip(slips.satellite, slips.signal)
    return slips.select(np.array([(satellite[0], signal) in rate.signals for satellite, signal in names], bool))


def _add_scores(
    scores: dict[str, np.ndarray], found: dict[str, np.ndarray], observations: Observations, rate: Schedule
) -> None:
    """Where signals of one satellite have different rates, a record keeps its highest statistic."""
    for name, score in found.items():
        track, thinned = observations.tracks[name], rate.observations.tracks[name]
        if any((track.system, signal) in rate.signals for signal in track.signals):
            records = np.searchsorted(track.epochs, rate.epochs[thinned.epochs])
            higher = np.isfinite(score[0]) & ~(scores[name][0, records] >= score[0])
            scores[name][:, records[higher]] = score[:, higher]


def _noise_warnings(observations: Observations, share: float) -> tuple[str, ...]:
    cause = (
        f"at {share:.0%} of the tested satellite-epochs a slip of one cycle would go unseen: "
        "there is one band only, and its phase is noisy or too few satellites are in view"
    )
    return (located(cause, observations.path),) if share > WORRYING_NOISY_SHARE else ()
