"""Systems and signals that are logged at a slower rate than the file's, and the file as each of them sees it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ...observations import Observations, Track

# Fewer skips than this are gaps, not a rate.
LEAST_SKIPS = 3
# When this many satellites leave out the same epochs, it is the logger's doing.
LEAST_SKIPPING_SATELLITES = 3
# Rarer skips leave enough plain steps around them to be weighed as gaps.
LEAST_SKIPPING_SHARE = 0.1
# With fewer satellites, this share of the steps must skip equally many epochs.
REGULAR_SHARE = 0.8


@dataclass(frozen=True, eq=False)
class Schedule:
    """Signals that are logged at the same epochs."""

    observations: Observations  # at those epochs only; faster signals stay, to show the clock and the motion
    epochs: np.ndarray  # indices into the whole file's times
    signals: frozenset[tuple[str, str]]  # system and phase


def schedules(observations: Observations) -> Iterator[Schedule]:
    """The file's own rate first. Every phase belongs to exactly one."""
    count = len(observations.times)
    tracked: dict[tuple[str, str], np.ndarray] = defaultdict(lambda: np.zeros(count, np.int16))
    for track in observations.tracks.values():
        for signal in track.signals:
            tracked[track.system, signal][track.epochs] += np.isfinite(track.values[signal])
    slower: dict[bytes, set[tuple[str, str]]] = defaultdict(set)
    for name, satellites in sorted(tracked.items()):
        if _is_slower(satellites):
            slower[(satellites > 0).tobytes()].add(name)
    usual = frozenset(tracked).difference(*slower.values())
    # An epoch without any phase is as good as lost.
    logged = np.any([tracked[name] > 0 for name in usual], axis=0)
    if not slower and logged.all():
        yield Schedule(observations, np.arange(count), usual)
    elif usual and logged.any():
        yield Schedule(_thinned(observations, logged, usual), np.flatnonzero(logged), usual)
    for key, own in slower.items():
        logged = np.frombuffer(key, bool)
        yield Schedule(_thinned(observations, logged, usual | own), np.flatnonzero(logged), frozenset(own))


def _is_slower(satellites: np.ndarray) -> bool:
    """`satellites` counts, per epoch, those that have the signal."""
    epochs = np.flatnonzero(satellites)
    apart = np.diff(epochs)
    skips = apart[apart > 1]
    if len(skips) < LEAST_SKIPS:
        return False
    shared = (apart > 1) & (np.minimum(satellites[epochs[:-1]], satellites[epochs[1:]]) >= LEAST_SKIPPING_SATELLITES)
    by_logger = shared.sum() >= max(LEAST_SKIPS, LEAST_SKIPPING_SHARE * len(apart))
    return bool(by_logger or np.bincount(skips).max() >= REGULAR_SHARE * len(apart))


def _thinned(observations: Observations, kept: np.ndarray, signals: frozenset[tuple[str, str]]) -> Observations:
    """Only the `kept` epochs, and only these `signals` left to test."""
    epochs, tracks = np.flatnonzero(kept), {}
    for name, track in observations.tracks.items():
        records = slice(None) if kept.all() else kept[track.epochs]
        if not len(track.epochs[records]):
            continue
        tracks[name] = Track(
            name,
            np.searchsorted(epochs, track.epochs[records]),
            {observable: values[records] for observable, values in track.values.items()},
            {phase: lli[records] for phase, lli in track.lli.items()},
            {phase: hertz for phase, hertz in track.frequency_hz.items() if (track.system, phase) in signals},
        )
    failures = tuple(np.searchsorted(epochs, observations.power_failures).tolist())
    return replace(observations, times=observations.times[kept], tracks=tracks, power_failures=failures, layout=None)
