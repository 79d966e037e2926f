"""How far off each code is: by the single differences, or by what its own file shows."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ..observations import Observations, Track
from ..orbits import Orbits
from ..ranging.code_position import code_route, spaced_epochs
from ..ranging.model import Site, code_names, transmissions
from .differences import LEAST_SATELLITES, LOWEST_SINE, ROUGH_SPACING_S, Differences, code_kinds
from .fitting import block_medians, fit_epochs, medians, spread
from .phases import Phases

# A code is an outlier beyond this, and beyond so many times the file's usual error, which on a phone is metres.
OUTLIER_DIFFERENCE_M, OUTLIER_SIGMAS = 4.0, 3.0
# One file also has the ionosphere and the satellites' own errors to allow for.
OUTLIER_ALONE_M = 8.0
# Those change little over this time, so a code's median over it is not counted as its error.
SLOW_S = 600.0
USUAL_CODE_M = 1.5
# The first pass finds the bias of each kind of code, the second the slow errors, and the last has both out.
PASSES = 3


@dataclass(frozen=True, eq=False)
class CodeErrors:
    size_m: Mapping[str, Mapping[str, np.ndarray]]  # by satellite and code, per record; NaN if unknown or absent
    limit_m: float

    @classmethod
    def of(cls, size_m: Mapping[str, Mapping[str, np.ndarray]], least_limit_m: float) -> CodeErrors:
        sizes_m = np.concatenate([[], *(one for codes in size_m.values() for one in codes.values())])
        return cls(size_m, round(max(least_limit_m, OUTLIER_SIGMAS * spread(sizes_m[np.isfinite(sizes_m)])), 1))

    def best_m(self, track: Track) -> np.ndarray:
        """Per record, the error of the best code; NaN if one is not judged, since that may be sound."""
        best_m, known = np.full(len(track.epochs), np.inf, np.float32), self.size_m.get(track.satellite, {})
        for name in code_names(track):
            best_m = np.minimum(best_m, np.where(np.isfinite(track.values[name]), known.get(name, np.nan), np.inf))
        return np.where(np.isinf(best_m), np.nan, best_m)

    def best_beside(self, phases: Phases) -> np.ndarray:
        """Per phase, `best_m` in limits."""
        best_m = {name: self.best_m(track) for name, track in phases.observations.tracks.items()}
        parts = (best_m[track.satellite][phases.record[phases.rows(n)]] for n, (track, _) in enumerate(phases.signals))
        return np.concatenate(list(parts)) / self.limit_m


def errors_of_differences(differences: Differences, residual_m: np.ndarray) -> CodeErrors:
    """`residual_m` has one for each row of the codes."""
    rows = differences.codes
    return CodeErrors.of(
        _by_record(differences.code_signals, rows.signal, rows.record, residual_m), OUTLIER_DIFFERENCE_M
    )


def errors_alone(phases: Phases, orbits: Orbits | None, position_m: np.ndarray | None) -> tuple[CodeErrors, np.ndarray]:
    """The errors, and per phase the sine of its elevation, which is NaN without orbits."""
    size_m, sine = _against_phases(phases), np.full(len(phases), np.nan, np.float32)
    if orbits is not None and position_m is not None:
        fitted_m, sines = _against_orbits(phases.observations, orbits, position_m)
        for satellite, codes in fitted_m.items():
            for name, one_m in codes.items():
                # The fit is blind where few satellites are in view, and the phase where its arc is short.
                size_m.setdefault(satellite, {})[name] = np.fmax(one_m, size_m.get(satellite, {}).get(name, np.nan))
        for index, (track, _) in enumerate(phases.signals):
            if track.satellite in sines:
                sine[phases.rows(index)] = sines[track.satellite][phases.record[phases.rows(index)]]
    return CodeErrors.of(size_m, OUTLIER_ALONE_M), sine


def _against_phases(phases: Phases) -> dict[str, dict[str, np.ndarray]]:
    """Code less phase is constant over an arc, but for the ionosphere and the steps of a clock."""
    signals, offset_m = [], np.full(len(phases), np.nan)
    for index, (track, name) in enumerate(phases.signals):
        rows = phases.rows(index)
        signals.append((track, next((code for code in code_names(track) if code[1:] == name[1:]), "")))
        if signals[-1][1]:
            phase_m = phases.cycles[rows] * phases.wavelength_m[index]
            offset_m[rows] = track.values[signals[-1][1]][phases.record[rows]] - phase_m
    offset_m[phases.stalled] = np.nan
    arc, count = np.cumsum(phases.starts), len(phases.observations.times)
    step_m = np.where(phases.starts | (np.diff(phases.epoch, prepend=0) != 1), np.nan, np.diff(offset_m, prepend=0.0))
    stepped = np.isfinite(step_m)
    offset_m -= np.nancumsum(medians(phases.epoch[stepped], count, step_m[stepped]))[phases.epoch]
    offset_m -= block_medians(arc, phases.seconds, SLOW_S, offset_m)
    return _by_record(tuple(signals), phases.signal, phases.record, offset_m)


def _against_orbits(
    observations: Observations, orbits: Orbits, position_m: np.ndarray
) -> tuple[dict[str, dict[str, np.ndarray]], dict[str, np.ndarray]]:
    """The residuals of a position and a clock for each epoch, and each satellite's sine of elevation per record."""
    tracks = [track for name, track in observations.tracks.items() if name in orbits.arcs and code_names(track)]
    signals = tuple((track, name) for track in tracks for name in code_names(track))
    if not signals:
        return {}, {}
    site = Site.at(code_route(observations, orbits, spaced_epochs(observations.seconds, ROUGH_SPACING_S), position_m))
    seen = {
        track: transmissions(observations, track, orbits, observations.gps_seconds).sight(site.select(track.epochs))
        for track in tracks
    }
    count, lengths = len(observations.times), [len(track.epochs) for track, _ in signals]
    signal, record = np.repeat(np.arange(len(signals)), lengths), np.concatenate([np.arange(n) for n in lengths])
    epoch = np.concatenate([track.epochs for track, _ in signals]).astype(np.intp)
    kind = code_kinds(signals)[signal]
    values_m = np.concatenate([track.values[name] - seen[track].path_m for track, name in signals])
    sine = np.concatenate([seen[track].sine for track, _ in signals])
    at = np.flatnonzero(np.isfinite(values_m) & (sine > LOWEST_SINE))
    gradient = np.concatenate([seen[track].gradient for track, _ in signals])[at].T
    for turn in range(PASSES):
        fit = fit_epochs(epoch[at], count, gradient, values_m[at], USUAL_CODE_M / np.sqrt(sine[at]), rounds=3)
        residual_m = np.full(len(epoch), np.nan)
        residual_m[at] = fit.residual_m
        group, span_s = (signal, SLOW_S) if turn else (kind, np.inf)
        bias_m = np.nan_to_num(block_medians(group, observations.seconds[epoch], span_s, residual_m))
        values_m, residual_m = values_m - bias_m, residual_m - bias_m
    in_view = np.zeros(count, int)
    for track in tracks:
        in_view[track.epochs] += seen[track].sine > LOWEST_SINE
    residual_m[in_view[epoch] <= LEAST_SATELLITES] = np.nan
    return _by_record(signals, signal, record, residual_m), {track.satellite: seen[track].sine for track in tracks}


def _by_record(
    signals: tuple[tuple[Track, str], ...], signal: np.ndarray, record: np.ndarray, errors_m: np.ndarray
) -> dict[str, dict[str, np.ndarray]]:
    """The sizes of errors that are listed in rows. A signal without a name is left out."""
    order = np.argsort(signal, kind="stable")
    bounds = np.searchsorted(signal[order], np.arange(len(signals) + 1))
    size_m: dict[str, dict[str, np.ndarray]] = {}
    for (track, name), first, last in zip(signals, bounds, bounds[1:]):
        if name:
            own_m = size_m.setdefault(track.satellite, {})[name] = np.full(len(track.epochs), np.nan, np.float32)
            own_m[record[order[first:last]]] = abs(errors_m[order[first:last]])
    return size_m
