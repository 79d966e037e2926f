"""Code multipath: what is left of a code once two phases have taken out the range and the ionosphere."""

from __future__ import annotations

from collections import Counter
from itertools import permutations

import numpy as np

from ..constants import LLI_HALF_CYCLE
from ..observations import Observations, Track
from .marks import Marks

# The customary sign of a slip in a quality check, 4 m a minute. At high rates the phases' noise would exceed it.
FASTEST_IONOSPHERE_M_S = 4 / 60
LEAST_IONOSPHERE_JUMP_M = 0.3
# No reflection moves a code this far between two epochs: it is a clock jump, or a slip on both bands.
LARGEST_STEP_M = 30.0


def usual_partners(observations: Observations) -> dict[tuple[str, str], str]:
    """By system and phase: the phase on another band that most often runs on with it, or of equals the furthest."""
    together: Counter[tuple[str, str, str]] = Counter()
    apart_hz = {}
    for track in observations.tracks.values():
        jump_m = _jump_m(np.diff(observations.seconds[track.epochs]))
        steps_m = {signal: np.diff(track.values[signal]) * track.wavelength_m(signal) for signal in track.signals}
        for signal, other in permutations(track.signals, 2):
            own_hz, other_hz = track.frequency_hz[signal], track.frequency_hz[other]
            if own_hz != other_hz:
                steady = abs(_ionosphere_m(steps_m[signal], steps_m[other], own_hz / other_hz)) <= jump_m
                together[track.system, signal, other] += int(np.count_nonzero(steady))
                apart_hz[track.system, signal, other] = abs(own_hz - other_hz)
    best_last = sorted(apart_hz, key=lambda pair: (together[pair], apart_hz[pair]))
    return {(system, signal): other for system, signal, other in best_last}


def multipath_m(
    observations: Observations, track: Track, signal: str, partner: str | None, breaks: Marks | None = None
) -> np.ndarray:
    """Per record, on the code that goes with the phase `signal`; NaN where it cannot be formed.

    The phases' ambiguities add a constant to each arc, so each arc's mean is taken out. An arc ends at a gap or a
    gross jump; with `breaks`, also at those and where the receiver's half-cycle bit changes.
    """
    values_m = np.full(len(track.epochs), np.nan)
    code_m = track.code_m(signal)
    if code_m is None or partner not in track.signals or track.frequency_hz[partner] == track.frequency_hz[signal]:
        return values_m
    own_m, other_m = (track.values[phase] * track.wavelength_m(phase) for phase in (signal, partner))
    ionosphere_m = _ionosphere_m(own_m, other_m, track.frequency_hz[signal] / track.frequency_hz[partner])
    combination_m = code_m - own_m - 2 * ionosphere_m
    records = np.flatnonzero(np.isfinite(combination_m))
    if len(records) < 2:
        return values_m
    combination_m, steps_s = combination_m[records], np.diff(observations.seconds[track.epochs[records]])
    jumps = (abs(np.diff(ionosphere_m[records])) > _jump_m(steps_s)) | (abs(np.diff(combination_m)) > LARGEST_STEP_M)
    gaps = steps_s > 1.5 * np.median(steps_s)
    # A phase that is about to jump has mostly begun to wander, so its last epoch is cut off too.
    ends = gaps | jumps | np.append((jumps & ~gaps)[1:], False)
    if breaks is not None:
        for phase in (signal, partner):
            ends |= np.diff(np.cumsum(breaks.on(track, phase))[records]) > 0
            ends |= np.diff(track.lli[phase][records] & LLI_HALF_CYCLE) != 0
    values_m[records] = _less_arc_means(combination_m, ends)
    return values_m


def _ionosphere_m(own_m: np.ndarray, other_m: np.ndarray, frequency_ratio: float) -> np.ndarray:
    return (own_m - other_m) / (frequency_ratio**2 - 1)


def _jump_m(steps_s: np.ndarray) -> np.ndarray:
    return np.maximum(FASTEST_IONOSPHERE_M_S * steps_s, LEAST_IONOSPHERE_JUMP_M)


def _less_arc_means(values: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """`ends` is per step. A lone value would be its own mean, so it becomes NaN."""
    arcs = np.append(0, np.cumsum(ends))
    lengths = np.bincount(arcs)
    return np.where(lengths[arcs] > 1, values - (np.bincount(arcs, values) / lengths)[arcs], np.nan)
