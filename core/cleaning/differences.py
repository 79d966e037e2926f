"""Single differences, rover less base, at the rover's epochs.

They are free of the satellites' clocks and orbits and of most of the atmosphere. What is left is the error of the
rover's assumed position, one clock per epoch, one ambiguity per arc, and multipath.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import TypeVar

import numpy as np

from ..geodesy.ellipsoid import to_local
from ..observations import Observations, Track
from ..orbits import Orbits
from ..ranging import Pairing, pair_epochs
from ..ranging.antenna import Calibration
from ..ranging.code_position import code_route, route_through, spaced_epochs
from ..ranging.model import Sight, Site, Transmissions, code_names, transmissions
from .fitting import along, block_medians, fit_epochs, medians
from .phases import Phases, changes

# Below 5° the troposphere no longer cancels.
LOWEST_SINE = np.sin(np.radians(5))
# The noise of a single difference at this strength and high in the sky, multipath included.
PHASE_SIGMA_M = 0.004
CODE_SIGMA_M = 0.6
USUAL_STRENGTH_DBHZ = 45.0
# How a satellite's clock and the atmosphere wander between two epochs of the base.
WANDER_M_S = 0.001
# A step of the base's own phase beyond this, plus the drift that its header's position may cause, is no slope.
SMOOTH_STEP_M, SMOOTH_DRIFT_M_S = 0.04, 0.005
# The rover's route is solved at these spacings: from its own codes, and then from the single differences of the codes.
ROUGH_SPACING_S, ROUTE_SPACING_S = 20.0, 2.0
LEAST_SATELLITES = 5

_Rows = TypeVar("_Rows", bound="Rows")


@dataclass(frozen=True, eq=False)
class Antennas:
    """What is known of the two antennas. Pairs are the rover's and the base's."""

    base_m: np.ndarray  # (base epochs, 3), ECEF
    moves: tuple[np.ndarray, np.ndarray]  # the first epochs at a new place or height
    calibrations: tuple[Calibration | None, Calibration | None]


@dataclass(frozen=True, eq=False)
class Rows:
    """Single differences, sorted by the rover's epoch."""

    epoch: np.ndarray
    signal: np.ndarray  # of the rover
    values_m: np.ndarray
    gradient: np.ndarray  # (3, rows): of the modelled range by the rover's position
    sigma_m: np.ndarray
    sine: np.ndarray  # of the elevation

    def __len__(self) -> int:
        return len(self.epoch)

    def select(self: _Rows, rows: np.ndarray | slice) -> _Rows:
        return type(self)(*(getattr(self, field.name)[..., rows] for field in fields(self)))

    def between(self, first: int, last: int) -> slice:
        """The rows of the epochs from `first` up to `last`."""
        return slice(*np.searchsorted(self.epoch, np.array([first, last], self.epoch.dtype)).tolist())


@dataclass(frozen=True, eq=False)
class CodeRows(Rows):
    """`signal` indexes `Differences.code_signals`."""

    record: np.ndarray  # index into the rover's track


@dataclass(frozen=True, eq=False)
class PhaseRows(Rows):
    rover_row: np.ndarray  # index into each file's `Phases`
    base_row: np.ndarray


@dataclass(frozen=True, eq=False)
class Differences:
    rover: Phases
    base: Phases
    phases: PhaseRows
    codes: CodeRows
    code_signals: tuple[tuple[Track, str], ...]
    route_m: np.ndarray  # (epochs, 3): the rover's assumed position, ECEF
    baseline_m: float
    base_step_m: np.ndarray  # per base phase: since the one before, less model and clock; NaN if unknown
    moves: np.ndarray  # the rover's epochs at which either antenna is first at a new place

    @property
    def seconds(self) -> np.ndarray:
        return self.rover.observations.seconds

    @cached_property
    def by_signal(self) -> np.ndarray:
        """The order of the phase rows by signal, and then by time."""
        return np.argsort(self.phases.rover_row).astype(np.int32)


@dataclass(frozen=True, eq=False)
class _Satellite:
    """A satellite that both receivers track."""

    rover: Track
    base: Track
    sent: Transmissions  # to the rover
    base_sight: Sight
    base_ephemeris_s: np.ndarray
    partner: np.ndarray  # per record of the rover, the base's record; -1 if it has none


def single_differences(rover: Phases, base: Phases, orbits: Orbits, antennas: Antennas) -> Differences | None:
    """None if the two files share too little to place the rover."""
    pairing = pair_epochs(rover.observations.gps_seconds, base.observations.gps_seconds)
    age_s, seconds = pairing.age_s, rover.observations.seconds
    satellites = list(_common_satellites(rover.observations, base.observations, orbits, antennas.base_m, pairing))
    base_m = antennas.base_m[pairing.base_epoch]
    if not any(any(_paired_codes(satellite.rover, satellite.base)) for satellite in satellites):
        return None
    rough_m = code_route(rover.observations, orbits, spaced_epochs(seconds, ROUGH_SPACING_S), base_m[0])
    code_signals, codes = _code_rows(satellites, Site.at(rough_m))
    route_m = _refined_route(seconds, rough_m, code_signals, codes)
    if route_m is None:
        return None
    codes = replace(codes, values_m=codes.values_m - along(codes.gradient, route_m - rough_m, codes.epoch))
    site = Site.at(route_m)
    base_residual_m, base_step_m = _base_residuals(base, satellites, antennas)
    index = [{(track.satellite, name): n for n, (track, name) in enumerate(side.signals)} for side in (rover, base)]
    slopes = _slopes(base, base_step_m)
    parts = []
    for satellite in satellites:
        seen = satellite.sent.sight(site.select(satellite.rover.epochs))
        gradient, path_m = seen.gradient, _phase_paths_m(satellite.rover, seen, antennas.calibrations[0])
        for name, base_name in _paired_phases(satellite.rover, satellite.base):
            signal, base_signal = (
                index[0][satellite.rover.satellite, name],
                index[1][satellite.rover.satellite, base_name],
            )
            rover_row = np.arange(*rover.bounds[signal : signal + 2])
            base_row = np.full(len(satellite.base.epochs) + 1, -1)
            base_row[base.record[base.rows(base_signal)]] = np.arange(*base.bounds[base_signal : base_signal + 2])
            record = rover.record[rover_row]
            base_row = base_row[satellite.partner[record]]
            usable = (base_row >= 0) & (seen.sine[record] > LOWEST_SINE) & np.isfinite(base_residual_m[base_row])
            usable &= ~rover.stalled[rover_row]
            rover_row, base_row, record = rover_row[usable], base_row[usable], record[usable]
            epoch = rover.epoch[rover_row]
            values_m = rover.cycles[rover_row] * rover.wavelength_m[signal] - path_m[name][record]
            values_m -= base_residual_m[base_row] + age_s[epoch] * slopes[base_row + (age_s[epoch] > 0)]
            noise_m = PHASE_SIGMA_M * _noise_factor(satellite.rover, name, record, seen.sine[record])
            sigma_m = np.hypot(noise_m, WANDER_M_S * age_s[epoch]).astype(np.float32)
            rows = rover_row.astype(np.int32), base_row.astype(np.int32)
            parts.append(
                PhaseRows(*_columns(epoch, signal, values_m, gradient[record], seen.sine[record], sigma_m), *rows)
            )
    if not sum(len(part) for part in parts):
        return None
    baseline_m = float(np.median(np.linalg.norm(route_m - base_m, axis=1)))
    base_moves = np.flatnonzero(np.diff(np.searchsorted(antennas.moves[1], pairing.base_epoch, "right"))) + 1
    moves = np.union1d(antennas.moves[0], base_moves)
    return Differences(rover, base, _by_epoch(parts), codes, code_signals, route_m, baseline_m, base_step_m, moves)


def _common_satellites(
    rover: Observations, base: Observations, orbits: Orbits, base_m: np.ndarray, pairing: Pairing
) -> Iterator[_Satellite]:
    site, anchor_s = Site.at(base_m), base.gps_seconds[pairing.base_epoch]  # both must use one ephemeris
    for name, track in rover.tracks.items():
        if name not in base.tracks or name not in orbits.arcs:
            continue
        theirs = base.tracks[name]
        record = np.full(len(base.times), -1, np.int32)
        record[theirs.epochs] = np.arange(len(theirs.epochs))
        partner = np.where(pairing.paired[track.epochs], record[pairing.base_epoch[track.epochs]], -1)
        to_base = transmissions(base, theirs, orbits, base.gps_seconds)
        sent = transmissions(rover, track, orbits, anchor_s)
        yield _Satellite(track, theirs, sent, to_base.sight(site.select(theirs.epochs)), to_base.ephemeris_s, partner)


def _phase_paths_m(track: Track, seen: Sight, calibration: Calibration | None) -> dict[str, np.ndarray]:
    """By phase, the modelled path to where the antenna receives that carrier."""
    if calibration is None:
        return dict.fromkeys(track.signals, seen.path_m)
    direction = to_local(seen.direction, seen.site.position_m)
    return {name: seen.path_m + calibration.correction_m(track.frequency_hz[name], direction) for name in track.signals}


def _paired_phases(rover: Track, base: Track) -> Iterator[tuple[str, str]]:
    """Each of the rover's phases with the base's of that name, or else with its fullest on that carrier."""
    for name in rover.signals:
        alike = [other for other in base.signals if base.frequency_hz[other] == rover.frequency_hz[name]]
        if alike:
            yield name, max(alike, key=lambda other: (other == name, np.isfinite(base.values[other]).sum()))


def _paired_codes(rover: Track, base: Track) -> Iterator[tuple[str, np.ndarray]]:
    """Each of the rover's codes, with the values of the base's that is most like it."""
    bands = {name[1]: other for name, other in _paired_phases(rover, base)}
    for name in code_names(rover):
        theirs = base.values.get(name)
        if theirs is None and name[1] in bands:
            theirs = base.code_m(bands[name[1]])
        if theirs is not None:
            yield name, theirs


def _noise_factor(track: Track, name: str, record: np.ndarray, sine: np.ndarray) -> np.ndarray:
    """How much noisier than usual a value is, by its elevation and the rover's signal strength."""
    strength = track.values.get("S" + name[1:])
    weakness = np.zeros(len(record)) if strength is None else np.nan_to_num(USUAL_STRENGTH_DBHZ - strength[record])
    # Codeless tracking reports strengths far below what its noise shows, and some files are not in dB-Hz at all.
    return np.sqrt(0.4 + 0.2 / sine**2 + 0.4 * 10 ** (np.clip(weakness, -10, 18) / 10))


def _columns(
    epoch: np.ndarray, signal: int, values_m: np.ndarray, gradient: np.ndarray, sine: np.ndarray, sigma_m: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    gradient, sine = gradient.T.astype(np.float32), sine.astype(np.float32)
    return epoch.astype(np.int32), np.full(len(epoch), signal, np.int32), values_m, gradient, sigma_m, sine


def _by_epoch(parts: list[_Rows]) -> _Rows:
    order = np.argsort(np.concatenate([part.epoch for part in parts]), kind="stable")
    columns = ([getattr(part, field.name) for part in parts] for field in fields(parts[0]))
    return type(parts[0])(*(np.concatenate(column, axis=-1).take(order, axis=-1) for column in columns))


def _code_rows(satellites: list[_Satellite], site: Site) -> tuple[tuple[tuple[Track, str], ...], CodeRows]:
    signals: list[tuple[Track, str]] = []
    parts = []
    for satellite in satellites:
        track, seen = satellite.rover, satellite.sent.sight(site.select(satellite.rover.epochs))
        gradient = seen.gradient
        for name, theirs in _paired_codes(track, satellite.base):
            base_residual_m = np.append(theirs - satellite.base_sight.path_m, np.nan)
            values_m = track.values[name] - seen.path_m - base_residual_m[satellite.partner]
            record = np.flatnonzero(np.isfinite(values_m) & (seen.sine > LOWEST_SINE)).astype(np.int32)
            sigma_m = (CODE_SIGMA_M * _noise_factor(track, name, record, seen.sine[record])).astype(np.float32)
            columns = _columns(
                track.epochs[record], len(signals), values_m[record], gradient[record], seen.sine[record], sigma_m
            )
            parts.append(CodeRows(*columns, record))
            signals.append((track, name))
    return tuple(signals), _by_epoch(parts)


def code_kinds(signals: tuple[tuple[Track, str], ...]) -> np.ndarray:
    """Numbers each system's observables. Two makes of receiver differ by a constant for each, of up to 100 m."""
    return np.unique([track.system + name for track, name in signals], return_inverse=True)[1]


def _refined_route(
    seconds: np.ndarray, rough_m: np.ndarray, signals: tuple[tuple[Track, str], ...], codes: CodeRows
) -> np.ndarray | None:
    """The route that the single differences of the codes make of a rough one; None if they never place the rover."""
    count = len(seconds)
    codes = codes.select(np.isin(codes.epoch, spaced_epochs(seconds, ROUTE_SPACING_S)))
    names = np.unique([track.satellite for track, _ in signals], return_inverse=True)[1].astype(np.int64)
    in_view = np.bincount(np.unique(names[codes.signal] * count + codes.epoch) % count, minlength=count)
    kind, values_m = code_kinds(signals)[codes.signal], codes.values_m
    fullest = kind == np.argmax(np.bincount(kind, minlength=1))
    residual_m = values_m - medians(codes.epoch[fullest], count, values_m[fullest])[codes.epoch]
    for rounds in (3, 5):
        values_m = values_m - np.nan_to_num(block_medians(kind, np.zeros(len(kind)), np.inf, residual_m))
        fit = fit_epochs(codes.epoch, count, codes.gradient, values_m, codes.sigma_m, rounds)
        residual_m = fit.residual_m
    # Within 100 m in its weakest direction.
    solved = np.flatnonzero((in_view >= LEAST_SATELLITES) & (np.linalg.eigvalsh(fit.information)[:, 0] > 1e-4))
    return route_through(seconds, solved, (rough_m + fit.shift_m)[solved]) if len(solved) else None


def _base_residuals(base: Phases, satellites: list[_Satellite], antennas: Antennas) -> tuple[np.ndarray, np.ndarray]:
    """Per phase of the base: its value less the model, and that residual's step less the base's clock."""
    known = {satellite.base.satellite: satellite for satellite in satellites}
    residual_m, ephemeris_s = np.full((2, len(base)), np.nan)
    path_m = {name: _phase_paths_m(one.base, one.base_sight, antennas.calibrations[1]) for name, one in known.items()}
    for signal, (track, name) in enumerate(base.signals):
        if track.satellite in known:
            rows, satellite = base.rows(signal), known[track.satellite]
            record = base.record[rows]
            residual_m[rows] = base.cycles[rows] * base.wavelength_m[signal] - path_m[track.satellite][name][record]
            ephemeris_s[rows] = satellite.base_ephemeris_s[record]
    residual_m[base.stalled] = np.nan
    follows = ~changes(base.signal) & ~changes(ephemeris_s) & (np.diff(base.epoch, prepend=0) == 1)
    follows &= ~np.isin(base.epoch, antennas.moves[1])  # its new place is not known to a centimetre
    step_m = np.where(follows, np.diff(residual_m, prepend=0.0), np.nan)
    voting = np.isfinite(step_m) & ~base.starts
    clock_m = medians(base.epoch[voting], len(base.observations.times), step_m[voting])
    return residual_m, (step_m - clock_m[base.epoch]).astype(np.float32)


def _slopes(base: Phases, step_m: np.ndarray) -> np.ndarray:
    """The rate of each base residual since the one before, to carry it to the rover's epoch; one more 0 at the end."""
    span_s = np.maximum(np.diff(base.seconds, prepend=0.0), 1e-3)
    smooth = ~base.starts & (abs(step_m) < SMOOTH_STEP_M + SMOOTH_DRIFT_M_S * span_s)
    return np.append(np.where(smooth, step_m / span_s, 0.0), 0.0)
