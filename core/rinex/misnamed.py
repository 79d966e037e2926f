"""Check each phase's carrier against the data: its cycles times the wavelength must follow the pseudorange."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from ..constants import SYSTEM_NAMES
from ..messages import Message, joined
from ..observations import Track
from .notes import Notes

# Spans of the file that are compared: enough for a short pass in a day to get several.
SPANS = 120
# Epochs in a span. Longer ones drown more code noise, but more of them hold a slip.
LONGEST_SPAN = 20
LEAST_SPANS = 6
# This many satellites show what their codes and phases differ by in common: the receiver's clocks.
LEAST_FOR_CLOCK = 3
# A phase is suspect if it strays from its code by this share of the range's change, and by a metre.
# The closest carriers of one system, B1I and B1C, are 0.9 % apart.
LEAST_SHARE = 0.004
LEAST_MISFIT_M = 1.0
# A range that moves less than this share of the usual is outweighed by the ionosphere and multipath.
SLOW_SHARE = 0.1
# Another wavelength must fit this many times better.
LEAST_IMPROVEMENT = 4.0
# A measured carrier within this share of a known one is that one.
MATCH_SHARE = 0.003


def with_checked_carriers(
    tracks: Mapping[str, Track], known_hz: Callable[[Track], Sequence[float]], notes: Notes
) -> dict[str, Track]:
    """A misnamed phase gets the carrier that the data show, or none if that is not among `known_hz`."""
    phases = [(track, signal) for track in tracks.values() for signal in track.signals]
    if not phases:
        return dict(tracks)
    code_m, phase_m = _changes_m(phases)
    groups = defaultdict(list)
    for row, (track, signal) in enumerate(phases):
        groups[track.system, signal].append(row)
    # Each signal's satellites together first, since a slow satellite cannot tell by itself. Then each alone.
    scale = np.ones(len(phases))
    least_moved_m = SLOW_SHARE * np.nan_to_num(_median(abs(code_m).reshape(-1), 1))
    for rows in groups.values():
        scale[rows] = _scale(_less_median(code_m[rows]), _less_median(phase_m[rows]), least_moved_m)
    clock_m = _shared_m(code_m - phase_m * scale[:, None])
    # An SBAS transponder's carrier need not follow its code, so one such satellite proves nothing.
    coherent = np.array([track.system != "S" for track, _ in phases])
    for row in np.flatnonzero(coherent & _strays(code_m - clock_m, phase_m * scale[:, None])):
        scale[row] *= _scale(code_m[row] - clock_m, phase_m[row] * scale[row], least_moved_m)

    checked, found = dict(tracks), defaultdict(list)
    for row in np.flatnonzero(abs(scale - 1) > LEAST_SHARE):
        track, signal = phases[row]
        measured_hz = track.frequency_hz[signal] / scale[row]
        nearest_hz = min(known_hz(track), key=lambda hertz: abs(hertz - measured_hz))
        carriers_hz = {**checked[track.satellite].frequency_hz, signal: nearest_hz}
        if abs(measured_hz / nearest_hz - 1) > MATCH_SHARE:
            del carriers_hz[signal]
        checked[track.satellite] = replace(track, frequency_hz=carriers_hz)
        found[track.system, signal, signal in carriers_hz].append((track, carriers_hz.get(signal)))
    for (system, signal, _), misnamed in found.items():
        notes.add(_warning(system, signal, misnamed, len(groups[system, signal])))
    return checked


def _changes_m(phases: list[tuple[Track, str]]) -> tuple[np.ndarray, np.ndarray]:
    """(phases, spans): how far the code moved, and the phase by its name. All share the spans, and so the clocks."""
    count = max(int(track.epochs[-1]) for track, _ in phases) + 1
    length = int(np.clip(count // 8, 1, LONGEST_SPAN))
    starts = np.unique(np.linspace(0, max(count - 1 - length, 0), SPANS).astype(np.intp))
    ends = np.array([starts, starts + length])
    code_m, phase_m = np.full((2, len(phases), len(starts)), np.nan)
    for row, (track, signal) in enumerate(phases):
        code = track.code_m(signal)
        if code is None:
            code = next((values for name, values in sorted(track.values.items()) if name[0] in "CP"), None)
        if code is not None:
            records = np.minimum(np.searchsorted(track.epochs, ends), len(track.epochs) - 1)
            seen = np.flatnonzero((track.epochs[records] == ends).all(axis=0))
            first, last = records[:, seen]
            code_m[row, seen] = code[last] - code[first]
            phase_m[row, seen] = (track.values[signal][last] - track.values[signal][first]) * track.wavelength_m(signal)
    lacking = np.isnan(code_m + phase_m)
    code_m[lacking] = phase_m[lacking] = np.nan
    return code_m, phase_m


def _median(values: np.ndarray, least: int) -> np.ndarray:
    """Along the last axis, without the NaNs; NaN where fewer than `least` are left."""
    ordered = np.sort(values, axis=-1)
    count = np.isfinite(ordered).sum(axis=-1, keepdims=True)
    low, high = (np.take_along_axis(ordered, at, -1) for at in (np.maximum(count - 1, 0) // 2, count // 2))
    return np.where(count >= least, (low + high) / 2, np.nan)[..., 0]


def _less_median(change_m: np.ndarray) -> np.ndarray:
    return (change_m - _median(change_m.T, LEAST_FOR_CLOCK)).reshape(-1)


def _shared_m(code_less_phase_m: np.ndarray) -> np.ndarray:
    return np.nan_to_num(_median(code_less_phase_m.T, LEAST_FOR_CLOCK))


def _strays(code_m: np.ndarray, phase_m: np.ndarray) -> np.ndarray:
    misfit_m, moved_m = (_median(abs(values), LEAST_SPANS) for values in (code_m - phase_m, code_m))
    return np.nan_to_num(misfit_m) > np.fmax(LEAST_MISFIT_M, LEAST_SHARE * moved_m)


def _scale(code_m: np.ndarray, phase_m: np.ndarray, least_moved_m: float) -> float:
    """Metres of code per metre of phase, or 1 unless the data clearly say otherwise."""
    if not _strays(code_m, phase_m):
        return 1.0
    # The faster half of the spans show the ratio best. A phase that stands still shows none.
    fast = (abs(code_m) >= np.maximum(_median(abs(code_m), 1), least_moved_m)) & (abs(phase_m) > LEAST_MISFIT_M)
    if fast.sum() < LEAST_SPANS // 2:
        return 1.0
    scale = float(np.median(code_m[fast] / phase_m[fast]))
    named_m, scaled_m = (np.median(abs(code_m - factor * phase_m)[fast]) for factor in (1.0, scale))
    return scale if scale and named_m > LEAST_IMPROVEMENT * scaled_m else 1.0


def _warning(system: str, signal: str, misnamed: list[tuple[Track, float | None]], satellites: int) -> str:
    name = f"{SYSTEM_NAMES.get(system, system)} {signal}"
    if len(misnamed) < satellites:
        name = Message("{signal} of {satellites}", signal=name, satellites=joined(t.satellite for t, _ in misnamed))
    track, carrier_hz = misnamed[0]
    return Message(
        "{signal} not tested: against its pseudorange it fits neither {named:.7g} MHz nor any other known carrier"
        if carrier_hz is None
        else "{signal} is misnamed: the data show a carrier of {shown:.7g} MHz, not {named:.7g} MHz. It is tested as "
        "that, but RTKLIB goes by the name: correct it in the header, or leave the signal out",
        signal=name,
        named=track.frequency_hz[signal] / 1e6,
        shown=(carrier_hz or 0) / 1e6,
    )
