"""Whether an antenna moved, and how far, by the change of its own phases from epoch to epoch."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ..constants import LLI_SLIP, SPEED_OF_LIGHT_M_S
from ..observations import Observations, Track
from ..orbits import Orbits
from ..ranging import code_positions
from ..ranging.model import REACH_S, orbit_pieces
from ..sampling import even_sample, row_medians
from .code_place import band_pair, ionosphere_share

# A push that takes some seconds must fall into one step or two. A long file gets longer steps, to save time.
STEP_S, MOST_STEPS = (10.0, 30.0), 1000
# Over a longer gap the satellites' clocks and the atmosphere change by as much as a knock.
LONGEST_STEP_S = 330.0
# Less is within what the atmosphere, or a position that is metres off, does in one step.
LEAST_MOVE_M, MOVE_SIGMAS = 0.15, 6.0
# Where the steps around scatter, as with one band under a restless ionosphere, a move must stand out from them.
NEIGHBOURS, STANDS_OUT = 10, 4.0
# But no error of the model runs faster than this, with two bands and with one.
FASTEST_ERROR_M_S, FASTEST_ONE_BAND_ERROR_M_S = 0.03, 0.1
# Of a step's phase at the zenith, and its growth with the step's length.
NOISE_M, NOISE_M_S = 0.006, 0.0004
OUTLIER_SIGMAS = 4.0
LOWEST_SINE = np.sin(np.radians(12.0))
# Three coordinates and a clock take four. With fewer than two to spare, a few slips could pass for a move.
FEWEST_SATELLITES, LEAST_SHARE = 6, 0.6
# A few of the epochs tell well enough where a receiver that stands still is.
PLACED_EPOCHS = 20


@dataclass(frozen=True, eq=False)
class Movement:
    """Step `n` leads from `epochs[n]` to `epochs[n + 1]`."""

    epochs: np.ndarray
    shift_m: np.ndarray  # (step, 3), ECEF; NaN where the phases do not run on
    limit_m: np.ndarray  # a smaller shift says nothing

    @property
    def known(self) -> np.ndarray:
        return np.isfinite(self.shift_m[:, 0])

    @property
    def moved(self) -> np.ndarray:
        return np.asarray(np.linalg.norm(np.nan_to_num(self.shift_m), axis=1) > self.limit_m)


def movement(observations: Observations, orbits: Orbits, changes: Iterable[int] = ()) -> Movement:
    """`changes` are epochs at which something is said to change: each gets a step of its own."""
    epochs = _sampled_epochs(observations, changes)
    steps = np.column_stack([epochs[:-1], epochs[1:]])
    samples = epochs[even_sample(len(epochs), PLACED_EPOCHS)]
    places_m = code_positions(observations, orbits, samples)
    places_m = places_m[np.isfinite(places_m[:, 0])]
    if not len(places_m) or not len(steps):
        return Movement(epochs, np.full((len(steps), 3), np.nan), np.full(len(steps), np.inf))
    usual_m = np.median(places_m, axis=0)
    result = Movement(epochs, *_shifts(observations, orbits, steps, np.tile(usual_m, (len(steps), 1))))
    # Seen from the wrong place, the turning sky looks like a move. So these are tested again, each from its own.
    again = np.flatnonzero(result.moved | ~result.known)
    own_m = code_positions(observations, orbits, steps[again, 0])
    far = np.linalg.norm(np.nan_to_num(own_m - usual_m), axis=1) > 10.0
    if far.any():
        result.shift_m[again[far]], result.limit_m[again[far]] = _shifts(
            observations, orbits, steps[again[far]], own_m[far]
        )
    return Movement(epochs, result.shift_m, np.maximum(result.limit_m, _scatter_limits_m(observations, result)))


def _scatter_limits_m(observations: Observations, found: Movement) -> np.ndarray:
    size_m = np.pad(np.linalg.norm(np.nan_to_num(found.shift_m), axis=1), NEIGHBOURS, "reflect")
    around_m = np.percentile(np.lib.stride_tricks.sliding_window_view(size_m, 2 * NEIGHBOURS + 1), 75, axis=1)
    two_bands = np.mean([band_pair([track]) is not None for track in observations.tracks.values()]) > 0.5
    fastest_m_s = FASTEST_ERROR_M_S if two_bands else FASTEST_ONE_BAND_ERROR_M_S
    return np.minimum(STANDS_OUT * around_m, fastest_m_s * np.diff(observations.seconds[found.epochs]))


def _sampled_epochs(observations: Observations, changes: Iterable[int]) -> np.ndarray:
    phases = np.zeros(len(observations.times), np.int64)
    for track in observations.tracks.values():
        if track.signals:
            phases[track.epochs] += np.isfinite(track.values[track.signals[0]])
    usable = np.flatnonzero(phases >= min(FEWEST_SATELLITES, max(phases.max(), 1)))
    if len(usable) < 2:
        return usable if len(usable) else np.zeros(1, np.int64)
    seconds = observations.seconds[usable]
    step_s = np.clip((seconds[-1] - seconds[0]) / MOST_STEPS, *STEP_S)
    on_grid = np.flatnonzero(np.diff((seconds + 0.05) // step_s, prepend=-1))
    after = np.concatenate([np.flatnonzero(np.diff(seconds) > step_s) + 1, np.searchsorted(usable, list(changes))])
    return usable[np.unique(np.clip(np.concatenate([on_grid, after - 1, after, [len(usable)]]), 0, len(usable) - 1))]


def _shifts(
    observations: Observations, orbits: Orbits, steps: np.ndarray, places_m: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    shift_m, limit_m = np.full((len(steps), 3), np.nan), np.full(len(steps), np.inf)
    tracks = [t for t in observations.tracks.values() if t.signals and t.system != "S" and t.satellite in orbits.arcs]
    seconds = observations.gps_seconds[steps]
    short = np.flatnonzero(seconds[:, 1] - seconds[:, 0] <= LONGEST_STEP_S)
    if not tracks or not len(short):
        return shift_m, limit_m
    steps, seconds, places_m = steps[short], seconds[short], places_m[short]
    change_m, code_m, flagged = (np.stack(one, axis=-1) for one in zip(*(_measured(t, steps) for t in tracks)))
    window = (seconds[:, 0] - seconds[0, 0]) // (2 * REACH_S - LONGEST_STEP_S)
    parts = np.split(np.arange(len(steps)), np.flatnonzero(np.diff(window)) + 1)
    middles_s = np.array([(seconds[part[0], 0] + seconds[part[-1], 1]) / 2 for part in parts])
    sights = [
        piece.sight(seconds[part].ravel(), np.repeat(places_m[part], 2, axis=0))
        for part, piece in zip(parts, orbit_pieces(orbits, [track.satellite for track in tracks], middles_s))
    ]
    path_m, rate_m_s, sine, direction = (
        np.concatenate([getattr(sight, name) for sight in sights]).reshape(len(steps), 2, len(tracks), -1)
        for name in ("path_m", "rate_m_s", "sine", "direction")
    )
    # The receiver's clock tells when the signals really arrived.
    clock_s = np.nan_to_num(row_medians(code_m - path_m[..., 0])[..., None]) / SPEED_OF_LIGHT_M_S
    left_m = change_m - np.diff(path_m[..., 0] - clock_s * rate_m_s[..., 0], axis=1)[:, 0]
    left_m[~(sine[:, 1, :, 0] > LOWEST_SINE)] = np.nan
    sigma_m = (NOISE_M + NOISE_M_S * np.diff(seconds, axis=1)) / np.sqrt(np.fmax(sine[:, 1, :, 0], LOWEST_SINE))
    shift_m[short], limit_m[short] = _explained(
        left_m - row_medians(left_m)[:, None],
        sigma_m,
        flagged,
        np.nan_to_num(direction[:, 1]),
        np.nan_to_num(rate_m_s[:, 1]),
    )
    return shift_m, limit_m


def _measured(track: Track, steps: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Per step: the change of the phase, free of ionosphere where it can be; both codes; whether lock was lost."""
    records = np.minimum(np.searchsorted(track.epochs, steps), len(track.epochs) - 1)
    seen = track.epochs[records] == steps

    def change_m(signal: str) -> np.ndarray:
        return np.diff(np.where(seen, track.values[signal][records], np.nan))[:, 0] * track.wavelength_m(signal)

    pair = band_pair([track])
    first, second = pair or track.signals[:1] * 2
    first_m, code_m = change_m(first), track.code_m(first)
    flags = np.cumsum((track.lli[first] | track.lli[second]) & LLI_SLIP)[records]
    return (
        first_m + (ionosphere_share(track, pair) if pair else 0) * np.nan_to_num(first_m - change_m(second)),
        np.where(seen, np.nan if code_m is None else code_m[records], np.nan),
        flags[:, 1] > flags[:, 0],
    )


def _explained(
    left_m: np.ndarray, sigma_m: np.ndarray, flagged: np.ndarray, direction: np.ndarray, rate_m_s: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The shift that fits each step's phases, and the limit under which it says nothing."""
    clock = np.ones((*left_m.shape, 1))
    shift, covariance, fits = _fit(np.concatenate([-direction, clock], -1), np.where(flagged, np.nan, left_m), sigma_m)
    shift_m = np.where(fits[:, None], shift[:, :3], np.nan)
    size_m = np.maximum(np.linalg.norm(shift[:, :3], axis=1), 1e-9)
    along_m2 = np.einsum("si,sij,sj->s", shift[:, :3], covariance[:, :3, :3], shift[:, :3]) / size_m**2
    limit_m = np.maximum(MOVE_SIGMAS * np.sqrt(np.abs(along_m2)), LEAST_MOVE_M)
    # What the clock alone explains is no move. Where it jumps, codes and phases can disagree on the time as well.
    rows = np.flatnonzero(~fits | (size_m > limit_m))
    still = _fit(np.concatenate([rate_m_s, clock], -1)[rows], left_m[rows], sigma_m[rows], FEWEST_SATELLITES - 1)
    jumped = np.abs(still[0][:, 0]) > 5e-4
    rows = rows[still[2] & (jumped | ~fits[rows])]
    shift_m[rows], limit_m[rows] = 0.0, LEAST_MOVE_M + MOVE_SIGMAS * np.nanmin(sigma_m[rows], axis=1)
    return shift_m, limit_m


def _fit(
    design: np.ndarray, left_m: np.ndarray, sigma_m: np.ndarray, fewest: int = FEWEST_SATELLITES
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Per step, least squares without the satellites that slipped: the unknowns, their covariance, whether it fits."""
    used = np.isfinite(left_m)
    needed = np.maximum(LEAST_SHARE * used.sum(axis=1), fewest)
    design, values = design / sigma_m[..., None], np.nan_to_num(left_m) / sigma_m
    count = design.shape[-1]
    unknowns, covariance = np.zeros((len(used), count)), np.zeros((len(used), count, count))
    fits = np.zeros(len(used), bool)
    while len(rows := np.flatnonzero(~fits & (used.sum(axis=1) >= needed))):
        kept = design[rows] * used[rows, :, None]
        covariance[rows] = np.linalg.inv(kept.transpose(0, 2, 1) @ kept + 1e-9 * np.eye(count))
        gain = kept @ covariance[rows]
        unknowns[rows] = np.einsum("sak,sa->sk", gain, values[rows])
        redundancy = np.maximum(1 - np.sum(gain * kept, axis=-1), 1e-3)
        misfit = used[rows] * np.abs(values[rows] - np.einsum("sak,sk->sa", kept, unknowns[rows])) / np.sqrt(redundancy)
        fits[rows] = misfit.max(axis=1) < OUTLIER_SIGMAS
        used[rows, np.argmax(misfit, axis=1)] &= fits[rows]
    return unknowns, covariance, fits
