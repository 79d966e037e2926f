"""Phases that stand still while their range changes. They are smooth, so no test for a step would notice."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..errors import located
from ..messages import Message, joined
from ..observations import Observations, Track
from ..slips import Action, Kind, Slips
from .findings import Findings

STALLED = "stalled"
# A stalled phase still jitters, by up to about a cycle.
STILL_M = 0.3
# A value repeated once or twice is an outlier, which the detectors find.
LEAST_STEPS = 3
# Meanwhile the range must change by more than any code's noise, and by this many times the phase's change.
LEAST_RANGE_CHANGE_M = 30.0
LEAST_RATIO = 10.0


@dataclass(frozen=True)
class Stall:
    satellite: str
    signal: str
    first: int  # indices into Observations.times, both inclusive
    last: int


def find_stalls(observations: Observations) -> tuple[Stall, ...]:
    found = [
        (track, signal, records, apart_m)
        for track in observations.tracks.values()
        for signal in track.signals
        for records, apart_m in _still_runs(track, signal, observations.seconds)
    ]
    stalls = []
    for track, signal, records, apart_m in found:
        epochs = track.epochs[records]
        # Where all codes drift from their phases, a geostationary satellite's only seems to stall.
        if abs(apart_m - _shared_drift_m(observations, epochs[0], epochs[-1])) > max(
            LEAST_RANGE_CHANGE_M, abs(apart_m) / 2
        ):
            # The value that it stalled on is sound, if the phase ran up to it.
            ran_up = records[0] > 0 and np.isfinite(track.values[signal][records[0] - 1])
            stalls.append(Stall(track.satellite, signal, int(epochs[int(ran_up)]), int(epochs[-1])))
    return tuple(stalls)


def _still_runs(track: Track, signal: str, seconds: np.ndarray) -> list[tuple[np.ndarray, float]]:
    """The records of each run over which the phase stands still and the range does not, and the range's change."""
    phase, wavelength_m = track.values[signal], track.wavelength_m(signal)
    given = np.flatnonzero(np.isfinite(phase))
    still = abs(np.diff(phase[given])) < STILL_M / wavelength_m
    if np.count_nonzero(still) < LEAST_STEPS:
        return []
    runs = []
    edges = np.flatnonzero(np.diff(still, prepend=False, append=False)).reshape(-1, 2)
    for start, end in edges[edges[:, 1] - edges[:, 0] >= LEAST_STEPS]:
        records = given[start : end + 1]
        range_m = _range_change_m(track, signal, records, seconds[track.epochs[records]])
        if abs(range_m) > max(LEAST_RANGE_CHANGE_M, LEAST_RATIO * np.ptp(phase[records]) * wavelength_m):
            runs.append((records, range_m))
    return runs


def _range_change_m(track: Track, signal: str, records: np.ndarray, seconds: np.ndarray) -> float:
    """From the median rate of the code, or else of the Doppler, so that no jump or outlier counts."""
    code_m, doppler_hz = track.code_m(signal), track.doppler_hz(signal)
    if code_m is not None:
        rates = np.diff(code_m[records]) / np.diff(seconds)
    else:
        rates = np.empty(0) if doppler_hz is None else -doppler_hz[records] * track.wavelength_m(signal)
    rates = rates[np.isfinite(rates)]
    if len(rates) < LEAST_STEPS:
        return 0.0
    rate = np.median(rates)
    steady = np.median(abs(rates - rate)) < abs(rate) * np.sqrt(len(rates)) / 8  # or it is a phone's code noise
    return float(rate * np.ptp(seconds)) if steady else 0.0


def _shared_drift_m(observations: Observations, first: int, last: int) -> float:
    """How far the codes moved from the phases between two epochs, by the satellites whose phases did move."""
    drifts_m = []
    for track in observations.tracks.values():
        records = np.searchsorted(track.epochs, [first, last]).clip(0, len(track.epochs) - 1)
        code_m = track.code_m(track.signals[0]) if track.signals else None
        if code_m is not None and (track.epochs[records] == [first, last]).all():
            moved_m = np.diff(track.values[track.signals[0]][records])[0] * track.wavelength_m(track.signals[0])
            if abs(moved_m) > LEAST_RANGE_CHANGE_M and np.isfinite(code_m[records]).all():
                drifts_m.append(np.diff(code_m[records])[0] - moved_m)
    return float(np.median(drifts_m)) if drifts_m else 0.0


def without_stalls(observations: Observations, stalls: tuple[Stall, ...]) -> Observations:
    """With the stalled phases blank, so that they neither pass a test nor spoil that of a sound signal."""
    tracks = dict(observations.tracks)
    for stall in stalls:
        track = tracks[stall.satellite]
        stalled = (track.epochs >= stall.first) & (track.epochs <= stall.last)
        phase = np.where(stalled, np.nan, track.values[stall.signal])
        tracks[stall.satellite] = replace(track, values={**track.values, stall.signal: phase})
    return replace(observations, tracks=tracks) if stalls else observations


def with_stalls_flagged(findings: Findings, observations: Observations, stalls: tuple[Stall, ...]) -> Findings:
    """A flag on each stalled phase and on the next, so that a solver carries no ambiguity through; and a warning."""
    if not stalls:
        return findings
    flagged: dict[tuple[str, str], set[int]] = {}
    for stall in stalls:
        track = observations.tracks[stall.satellite]
        epochs = track.epochs[np.isfinite(track.values[stall.signal])]
        first, last = np.searchsorted(epochs, [stall.first, stall.last])
        flagged.setdefault((stall.satellite, stall.signal), set()).update(epochs[first : last + 2].tolist())
    slips = findings.slips
    places = zip(slips.satellite, slips.signal, np.searchsorted(observations.times, slips.time).tolist())
    stays = [epoch not in flagged.get((satellite, signal), ()) for satellite, signal, epoch in places]
    tables = [slips.select(np.array(stays, bool))]
    for (satellite, signal), own in flagged.items():
        times = observations.times[sorted(own)]
        tables.append(
            Slips.of(times, satellite=satellite, signal=signal, kind=Kind.GAP, test=STALLED, action=Action.FLAGGED)
        )
    cause = Message(
        "the phase of {signals} stands still while the range changes, so the receiver was not tracking it. "
        "Those epochs are flagged, and {@prune} removes them",
        signals=joined(" ".join(name) for name in flagged),
    )
    warnings = (*findings.warnings, located(cause, observations.path))
    return replace(findings, slips=Slips.joined(tables), warnings=warnings)
