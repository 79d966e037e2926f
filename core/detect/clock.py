"""Receiver clock jumps: steps that all satellites share, in their codes, their phases or both."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..constants import SPEED_OF_LIGHT_M_S
from ..errors import located
from ..messages import Message
from ..observations import Observations, Track
from ..slips import Action, Kind, Slips

# Codes and phases together: ten microseconds, far above what a free-running crystal wanders in an epoch.
LEAST_JOINT_JUMP_M = 3000.0
# Codes against phases: well above code noise, even a phone's.
LEAST_SPLIT_JUMP_M = 30.0
# A range's greatest acceleration, which limits how well neighbouring steps predict one.
RANGE_ACCELERATION_M_S2 = 0.2
# Across a longer hole in the file, a jump cannot be told from the clock's drift.
LONGEST_HOLE_S = 300.0
# Satellites agree on a jump to within this share of it, which tells it from slips on all of them.
AGREEMENT = 0.1
# Codes that leave their phases at a steady rate over this many epochs drift; they do not jump.
DRIFT_EPOCHS = 9
# A drift exceeds the codes' common noise in each step, and the ionosphere's fastest rate.
LEAST_DRIFT_M = 1.0
LEAST_DRIFT_M_S = 0.1
# Its steps scatter by less than this share of it.
DRIFT_SCATTER = 0.3


@dataclass(frozen=True, eq=False)
class ClockJumps:
    code_s: np.ndarray  # per epoch, the jump seen in the codes; 0 if none
    phase_s: np.ndarray  # per epoch, the jump seen in the phases
    drift_m: np.ndarray  # per epoch, how far all codes steadily drifted from the phases since the one before

    @property
    def epochs(self) -> np.ndarray:
        return np.flatnonzero((self.code_s != 0) | (self.phase_s != 0))

    @property
    def size_s(self) -> np.ndarray:
        return np.where(abs(self.code_s) > abs(self.phase_s), self.code_s, self.phase_s)

    def slips(self, observations: Observations) -> Slips:
        """A row per jump, with its size in milliseconds as the statistic."""
        at = self.epochs
        in_code, in_phase = self.code_s[at] != 0, self.phase_s[at] != 0
        joint = in_code & in_phase
        return Slips.of(
            observations.times[at],
            kind=Kind.CLOCK_JUMP,
            test=np.where(joint, "clock-code-phase", np.where(in_code, "clock-code", "clock-phase")).tolist(),
            statistic=1e3 * self.size_s[at],
            threshold=1e3 * np.where(joint, LEAST_JOINT_JUMP_M, LEAST_SPLIT_JUMP_M) / SPEED_OF_LIGHT_M_S,
            action=Action.NONE,
        )

    def warnings(self, observations: Observations) -> tuple[str, ...]:
        drifting = np.flatnonzero(self.drift_m)
        if len(drifting) < min(2 * DRIFT_EPOCHS, len(self.drift_m) / 2):
            return ()
        rate_m_s = np.median(abs(self.drift_m[drifting]) / np.diff(observations.seconds)[drifting - 1])
        cause = Message(
            "the codes drift from the phases by {rate:.3g} m/s, as if they came from another clock. This is not a "
            "slip, but RTKLIB may lose its fix over it. Check the settings of the logger or the converter",
            rate=float(rate_m_s),
        )
        return (located(cause, observations.path),)


def find_clock_jumps(observations: Observations) -> ClockJumps:
    count = len(observations.times)
    satellites = np.zeros(count, int)
    comparable = observations.follows_on | (np.diff(observations.seconds, prepend=0.0) < LONGEST_HOLE_S)
    jumps = [np.empty((3, 0))]
    steps = [_unexpected_steps(track, observations.seconds, comparable) for track in observations.tracks.values()]
    drift_m = _drift_m(observations.seconds, [(epochs, split_m) for epochs, _, split_m in steps])
    for epochs, phase_m, split_m in steps:
        satellites[epochs] += 1
        split_m = np.nan_to_num(split_m - drift_m[epochs])
        split_m[abs(split_m) <= LEAST_SPLIT_JUMP_M] = 0.0
        jumps.append(np.array([epochs, phase_m, split_m])[:, (phase_m != 0) | (split_m != 0)])
    by_epoch = np.concatenate(jumps, axis=1)
    by_epoch = by_epoch[:, np.argsort(by_epoch[0], kind="stable")]
    jumping = np.bincount(by_epoch[0].astype(int), minlength=count)
    ends = np.cumsum(jumping)
    code_s, phase_s = np.zeros(count), np.zeros(count)
    for epoch in np.flatnonzero(2 * jumping > satellites):
        phase, split = (
            _agreed(row, satellites[epoch]) for row in by_epoch[1:, ends[epoch] - jumping[epoch] : ends[epoch]]
        )
        if phase and split and abs(phase + split) < LEAST_JOINT_JUMP_M:
            phase = -split  # the codes stood still, and measure the jump far better than the phases' own trend
        code = phase + split
        # A lone satellite has no witness: only whole milliseconds in its code pass for the clock.
        milliseconds = 1e3 * code / SPEED_OF_LIGHT_M_S
        if satellites[epoch] > 1 or (round(milliseconds) and abs(milliseconds - round(milliseconds)) < 0.01):
            code_s[epoch], phase_s[epoch] = code / SPEED_OF_LIGHT_M_S, phase / SPEED_OF_LIGHT_M_S
    return ClockJumps(code_s, phase_s, drift_m)


def _drift_m(seconds: np.ndarray, splits: list[tuple[np.ndarray, np.ndarray]]) -> np.ndarray:
    """`splits` holds each satellite's epochs, and its steps of code minus phase at them."""
    drift_m = np.zeros(len(seconds))
    satellites, apart = np.zeros((2, len(seconds)), np.intp)
    for epochs, split_m in splits:
        satellites[epochs] += np.isfinite(split_m)
        apart[epochs] += abs(split_m) > LEAST_DRIFT_M
    epochs = np.flatnonzero(satellites)
    if np.count_nonzero(2 * apart > satellites) < 3:
        return drift_m
    steps_m = np.full((len(seconds), len(splits)), np.nan, np.float32)
    for column, (own, split_m) in enumerate(splits):
        steps_m[own, column] = split_m
    steps_m.sort(axis=1)
    step_s = seconds[epochs] - seconds[epochs - 1]
    rate = steps_m[epochs, satellites[epochs] // 2] / step_s
    windows = np.lib.stride_tricks.sliding_window_view(np.pad(rate, DRIFT_EPOCHS // 2, "symmetric"), DRIFT_EPOCHS)
    usual = np.median(windows, axis=1)
    steady = np.median(abs(windows - usual[:, None]), axis=1) < DRIFT_SCATTER * abs(usual)
    drifting = steady & (abs(usual) > np.maximum(LEAST_DRIFT_M / step_s, LEAST_DRIFT_M_S))
    drift_m[epochs[drifting]] = (usual * step_s)[drifting]
    return drift_m


def _agreed(jumps_m: np.ndarray, satellites: int) -> float:
    middle = float(np.median(jumps_m))
    return middle if 2 * np.sum(abs(jumps_m - middle) <= AGREEMENT * abs(middle)) > satellites else 0.0


def _unexpected_steps(
    track: Track, seconds: np.ndarray, comparable: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Epochs that follow on from the one before, with the jump of the phase or 0, and the step of code minus phase."""
    if not track.signals or len(track.epochs) < 4:
        return np.empty(0, int), np.empty(0), np.empty(0)
    phase_step, split_step = np.full((2, len(track.epochs) - 1), np.nan)
    for signal in reversed(track.signals):
        step = np.diff(track.values[signal]) * track.wavelength_m(signal)
        code = track.code_m(signal)
        present = np.isfinite(step)
        np.copyto(phase_step, step, where=present)
        np.copyto(split_step, np.nan if code is None else np.diff(code) - step, where=present)
    usable = np.flatnonzero(np.isfinite(phase_step) & (np.diff(track.epochs) == 1) & comparable[track.epochs[1:]])
    if len(usable) < 3:
        return np.empty(0, int), np.empty(0), np.empty(0)
    span_s, time_s = np.diff(seconds[track.epochs])[usable], seconds[track.epochs[usable + 1]]
    rate = phase_step[usable] / span_s
    # The median of three rates. At either end, a pass's own second and third rates stand in.
    index = np.arange(len(rate))
    before, after = np.append(2, index[:-1]), np.append(index[1:], len(rate) - 3)
    usual = np.clip(rate, np.minimum(rate[before], rate[after]), np.maximum(rate[before], rate[after]))
    reach_s = np.maximum(abs(time_s - time_s[before]), abs(time_s - time_s[after]))
    jump = (rate - usual) * span_s
    return (
        track.epochs[usable + 1],
        np.where(abs(jump) > LEAST_JOINT_JUMP_M + RANGE_ACCELERATION_M_S2 * span_s * reach_s, jump, 0.0),
        split_step[usable],
    )
