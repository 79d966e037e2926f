"""One phase around one epoch, with all that is smooth taken out in several ways, so that a step can be seen.

None of this uses the detector, so it is a second opinion on its rows.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..messages import Message
from ..observations import Observations, Track
from ..orbits import Orbits
from ..ranging import sight

SIDE_EPOCHS = 20  # enough to show the noise, and so few that a polynomial follows the range
RANGE_DEGREE = 5  # fits a range to millimetres over twenty minutes
IONOSPHERE_DEGREE = 2
STEPS_PER_UNKNOWN = 3
# A fix of the receiver's motion and clock has four unknowns, and needs spare satellites to outvote one that slipped.
MOTION_UNKNOWNS, LEAST_WITNESSES = 4, 6
ROBUST_ROUNDS = 20
PHASE_NOISE_M = 0.002
LONGEST_DOPPLER_STEP_S = 2.0  # over longer steps, two Dopplers do not give the change of range to a cycle
MOST_PARTNERS = 2


@dataclass(frozen=True, eq=False)
class SlipView:
    title: str
    cycles: np.ndarray  # of the reviewed signal, per record of the window; NaN where it cannot be formed
    is_noisy: bool = False  # from one epoch to the next, so that a step shows between means


@dataclass(frozen=True, eq=False)
class Window:
    """The records that hold the phase, around an epoch."""

    observations: Observations
    track: Track
    signal: str
    records: np.ndarray
    first_after: int  # of the records, the first that is not before the epoch

    @classmethod
    def around(cls, observations: Observations, track: Track, signal: str, epoch: int, last_epoch: int) -> Window:
        held = np.flatnonzero(np.isfinite(track.values[signal]))
        at, end = np.searchsorted(track.epochs[held], [epoch, last_epoch]).tolist()
        start = max(at - SIDE_EPOCHS, 0)
        records = held[start : min(end, at + 2 * SIDE_EPOCHS) + SIDE_EPOCHS]
        # Only the gap under review may be long: another pass would squeeze this one into a line.
        seconds = observations.seconds[track.epochs[records]]
        sides_s = seconds[np.clip([at - start - 1, end - start], 0, len(records) - 1)]
        reach_s = 2 * SIDE_EPOCHS * float(np.median(np.diff(seconds))) if len(records) > 1 else 0.0
        near = (seconds >= sides_s[0] - reach_s) & (seconds <= sides_s[1] + reach_s)
        return cls(observations, track, signal, records[near], int(near[: at - start].sum()))

    @property
    def epochs(self) -> np.ndarray:
        return self.track.epochs[self.records]

    @property
    def seconds(self) -> np.ndarray:
        return self.observations.seconds[self.epochs]

    def metres(self, track: Track, signal: str) -> np.ndarray:
        """Any satellite's phase at the window's epochs."""
        records = np.searchsorted(track.epochs, self.epochs).clip(max=len(track.epochs) - 1)
        cycles = np.where(track.epochs[records] == self.epochs, track.values[signal][records], np.nan)
        return cycles * track.wavelength_m(signal)

    def detrended(self, steps_m: np.ndarray, degree: int) -> np.ndarray:
        """Steps between records, less those of a polynomial in time. The step under review has no say in it."""
        usable = np.isfinite(steps_m) & (np.arange(1, len(self.records)) != self.first_after)
        degree = min(degree, max(int(usable.sum()) // STEPS_PER_UNKNOWN, 1))
        scaled = np.interp(self.seconds, self.seconds[[0, -1]], [-1, 1])
        design = np.diff(scaled[:, None] ** np.arange(1, degree + 1), axis=0)
        return steps_m - design @ _robust_fit(design[usable], steps_m[usable])


def slip_views(window: Window, orbits: Orbits | None, position_m: np.ndarray | None) -> list[SlipView]:
    """Every way of seeing a step that the file allows, the most telling first."""
    if len(window.records) < 2:
        return []
    bands = _against_other_bands(window)
    views: list[SlipView | None] = [*bands[:1], _against_other_satellites(window, orbits, position_m), *bands[1:]]
    views += [_against_doppler(window), _against_code(window)]
    return [view for view in views if view is not None and np.isfinite(view.cycles).sum() > 1]


def _against_other_bands(window: Window) -> list[SlipView]:
    track, signal = window.track, window.signal
    others_m = {other: window.metres(track, other) for other in track.signals}
    fullest_first = sorted(others_m, key=lambda other: -np.isfinite(others_m[other]).sum())
    by_band = {track.frequency_hz[other]: other for other in reversed(fullest_first)}
    partners = [other for other in fullest_first if other in by_band.values()]
    views: list[SlipView] = []
    for other in [other for other in partners if track.frequency_hz[other] != track.frequency_hz[signal]]:
        held = np.isfinite(others_m[other])
        if held.sum() > 1 and len(views) < MOST_PARTNERS:
            first_after = int(held[: window.first_after].sum())
            both = Window(window.observations, track, signal, window.records[held], first_after)
            steps_m = both.detrended(np.diff((others_m[signal] - others_m[other])[held]), IONOSPHERE_DEGREE)
            cycles = np.full(len(held), np.nan)
            cycles[held] = _summed(steps_m) / track.wavelength_m(signal)
            ratio = track.wavelength_m(other) / track.wavelength_m(signal)
            title = Message("Compared with {other} (its cycle shows as {size:.2f})", other=other, size=-ratio)
            views.append(SlipView(title, cycles))
    return views


def _against_other_satellites(window: Window, orbits: Orbits | None, position_m: np.ndarray | None) -> SlipView:
    """The receiver's clock and motion are common to all satellites, so the others tell them."""
    phases_m = {window.track.satellite: window.metres(window.track, window.signal)}
    for track in window.observations.tracks.values():
        if track.satellite not in phases_m and track.system != "S":  # an SBAS clock is too rough
            choices_m = (window.metres(track, signal) for signal in track.signals)
            continuous_m = next((phase_m for phase_m in choices_m if np.isfinite(phase_m).all()), None)
            if continuous_m is not None:
                phases_m[track.satellite] = continuous_m
    directions = None
    if orbits is not None and position_m is not None:
        gps_s = window.observations.gps_seconds[window.epochs]
        sights = {name: sight(orbits, name, gps_s, position_m, gps_s[len(gps_s) // 2]) for name in phases_m}
        placed = [name for name in phases_m if np.isfinite(sights[name][0]).all()]
        if window.track.satellite in placed and len(placed) > min(LEAST_WITNESSES, len(phases_m) - 1):
            phases_m = {name: phases_m[name] - sights[name][0] for name in placed}
            directions = np.array([sights[name][1][len(gps_s) // 2] for name in placed])
    steps_m = np.diff(list(phases_m.values()), axis=1)
    own_m, title = _less_common_part(window, steps_m, directions)
    return SlipView(title, _summed(own_m) / window.track.wavelength_m(window.signal))


def _less_common_part(window: Window, steps_m: np.ndarray, directions: np.ndarray | None) -> tuple[np.ndarray, str]:
    """The first row of `steps_m`, (satellite, step), less its trend and what the other rows share with it."""

    def detrended(rows_m: np.ndarray) -> np.ndarray:
        return np.array([window.detrended(row_m, RANGE_DEGREE) for row_m in rows_m])

    steps_m = detrended(steps_m)
    if len(steps_m) < 2:
        return steps_m[0], Message("Without its trend (clock steps show too)")
    # Twice, because a rough clock spoils the first trends.
    for _ in range(2):
        steps_m = detrended(steps_m - np.median(steps_m[1:], axis=0))
    title = Message("Compared with {count} other {count:satellite|satellites}", count=len(steps_m) - 1)
    if len(steps_m) <= LEAST_WITNESSES or steps_m.shape[1] <= MOTION_UNKNOWNS * STEPS_PER_UNKNOWN:
        return steps_m[0], title
    design = np.column_stack([np.ones(len(steps_m)), _patterns(window, steps_m) if directions is None else directions])
    common_m = np.array([design[0] @ _robust_fit(design[1:], others_m) for others_m in steps_m[1:].T])
    moved_m = window.detrended(steps_m[0] - common_m, RANGE_DEGREE)
    if 2 * np.median(abs(moved_m)) > np.median(abs(steps_m[0])):
        return steps_m[0], title
    return moved_m, title


def _patterns(window: Window, steps_m: np.ndarray) -> np.ndarray:
    """Stands in for the satellites' directions: the three ways in which their steps vary most together."""
    centred_m = steps_m - steps_m.mean(axis=0)
    usable = np.arange(1, steps_m.shape[1] + 1) != window.first_after
    lengths_m = np.linalg.norm(centred_m, axis=0)
    # Each step counts alike, so that one slip elsewhere does not become a pattern.
    scaled = centred_m[:, usable] / np.maximum(lengths_m[usable], PHASE_NOISE_M)
    return np.linalg.svd(scaled, full_matrices=False)[0][:, : MOTION_UNKNOWNS - 1]


def _against_doppler(window: Window) -> SlipView | None:
    doppler_hz, steps_s = window.track.doppler_hz(window.signal), np.diff(window.seconds)
    if doppler_hz is None or np.median(steps_s) > LONGEST_DOPPLER_STEP_S:
        return None
    doppler_hz = doppler_hz[window.records]
    steps = (
        np.diff(window.track.values[window.signal][window.records]) + steps_s * (doppler_hz[1:] + doppler_hz[:-1]) / 2
    )
    if not np.isfinite(steps).all():
        return None
    return SlipView(Message("Compared with the Doppler"), _summed(window.detrended(steps, 1)))


def _against_code(window: Window) -> SlipView | None:
    code_m = window.track.code_m(window.signal)
    if code_m is None:
        return None
    offset_m = window.metres(window.track, window.signal) - code_m[window.records]
    return SlipView(
        Message("Compared with the code (noisy)"), offset_m / window.track.wavelength_m(window.signal), is_noisy=True
    )


def _summed(steps: np.ndarray) -> np.ndarray:
    return np.append(0.0, np.cumsum(steps))


def _robust_fit(design: np.ndarray, values_m: np.ndarray) -> np.ndarray:
    """By least absolute errors, which other slips do not pull."""
    weights, solution = np.ones(len(values_m)), np.zeros(design.shape[1])
    for _ in range(ROBUST_ROUNDS if len(values_m) else 0):
        solution = np.linalg.lstsq(design * weights[:, None], values_m * weights, rcond=None)[0]
        weights = np.maximum(abs(values_m - design @ solution), PHASE_NOISE_M) ** -0.5
    return solution
