"""The receiver's position at each epoch from its codes, good to some metres."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..geodesy.ellipsoid import geodetic
from ..observations import Observations, Track
from ..orbits.catalogue import Orbits
from .model import LONGEST_CODE_M, Site, code_names, sight_of, transmissions

# Epochs solved together; bounds the memory.
BLOCK_EPOCHS = 2000
# From the Earth's centre Gauss-Newton needs five steps; it stops when all epochs move less than this.
MOST_STEPS = 8
SETTLED_M = 0.05
# A code this far off, scaled to the zenith, is a blunder: the ionosphere and multipath stay below it.
BLUNDER_M = 30.0
MOST_BLUNDERS = 6
# Beyond this dilution of precision a position can be off by hundreds of metres.
WORST_DILUTION = 50.0
# The worst misfit times the dilution: a position that may be further off than this is left unsolved.
WORST_ERROR_M = 100.0
# From below the lowest land to low Earth orbit.
HEIGHTS_M = (-2e3, 2e6)


@dataclass(frozen=True, eq=False)
class _Codes:
    """Per epoch and satellite."""

    sent_from_m: np.ndarray  # (epoch, satellite, 3), in the ECEF frame of the time of sending
    range_m: np.ndarray  # the code, less the satellite's clock
    used: np.ndarray
    clock_columns: np.ndarray  # (epoch, satellite, system): each system has its own receiver clock

    def at(self, epochs: np.ndarray) -> _Codes:
        return _Codes(self.sent_from_m[epochs], self.range_m[epochs], self.used[epochs], self.clock_columns[epochs])


def code_positions(observations: Observations, orbits: Orbits, epochs: Any = None) -> np.ndarray:
    """ECEF in metres, (n, 3), at all epochs or at those with these indices; NaN where unsolved."""
    everything = np.arange(len(observations.times))
    wanted = everything if epochs is None else everything[epochs].reshape(-1)
    # SBAS ranges are often off by hundreds of metres.
    tracks = [t for t in observations.tracks.values() if t.system != "S" and t.satellite in orbits.arcs]
    codes = {track: code for track in tracks if (code := _fullest_code(track)) is not None}
    positions_m = np.full((len(wanted), 3), np.nan)
    for start in range(0, len(wanted), BLOCK_EPOCHS):
        block = wanted[start : start + BLOCK_EPOCHS]
        gathered = _gather(observations, codes, orbits, block)
        if gathered.used.any():
            positions_m[start : start + BLOCK_EPOCHS] = _solve_without_blunders(gathered)
    return positions_m


def code_route(observations: Observations, orbits: Orbits, epochs: np.ndarray, otherwise_m: Any) -> np.ndarray:
    """A position at every epoch, from those of `epochs` that can be solved; `otherwise_m` throughout if none can."""
    solved_m = code_positions(observations, orbits, epochs)
    solved = np.isfinite(solved_m[:, 0])
    if not solved.any():
        return np.tile(np.asarray(otherwise_m, float), (len(observations.times), 1))
    return route_through(observations.seconds, epochs[solved], solved_m[solved])


def route_through(seconds: np.ndarray, epochs: np.ndarray, positions_m: np.ndarray) -> np.ndarray:
    """A position at each of `seconds`, on straight lines between those known at `epochs`."""
    return np.column_stack([np.interp(seconds, seconds[epochs], axis) for axis in positions_m.T])


def spaced_epochs(seconds: np.ndarray, spacing_s: float) -> np.ndarray:
    """The first epoch in each stretch of this length."""
    return np.flatnonzero(np.diff(seconds // spacing_s, prepend=-np.inf))


def _fullest_code(track: Track) -> np.ndarray | None:
    """Of the codes that are nearly the fullest, the first by name: that is the first band's, if there is one."""
    counts = {name: np.isfinite(track.values[name]).sum() for name in code_names(track)}
    names = sorted(name for name, count in counts.items() if count >= 0.9 * max(counts.values()))
    return track.values[names[0]] if names else None


def _gather(observations: Observations, codes: dict[Track, np.ndarray], orbits: Orbits, epochs: np.ndarray) -> _Codes:
    sent_from_m = np.full((len(epochs), len(codes), 3), np.nan)
    range_m = np.full((len(epochs), len(codes)), np.nan)
    for column, (track, code_m) in enumerate(codes.items()):
        record = np.minimum(np.searchsorted(track.epochs, epochs), len(track.epochs) - 1)
        seen = np.flatnonzero((track.epochs[record] == epochs) & (np.abs(code_m[record]) < LONGEST_CODE_M))
        sent = transmissions(observations, track, orbits, observations.gps_seconds, record[seen])
        sent_from_m[seen, column], range_m[seen, column] = sent.position_m, code_m[record[seen]] + sent.clock_m
    used = np.isfinite(range_m)
    # Each epoch's satellites move to the front, so that the arrays are only as wide as the fullest epoch.
    order = np.argsort(~used, axis=1, kind="stable")[:, : used.sum(axis=1).max()]
    rows = np.arange(len(epochs))[:, None]
    systems = np.array([track.system.replace("J", "G") for track in codes], str)  # QZSS keeps GPS time
    clock_columns = (systems[:, None] == np.unique(systems)).astype(float)
    return _Codes(
        np.nan_to_num(sent_from_m[rows, order], nan=2e7),
        np.nan_to_num(range_m[rows, order]),
        used[rows, order],
        clock_columns[order],
    )


def _solve_without_blunders(codes: _Codes) -> np.ndarray:
    """Each round drops the worst code of every epoch that has a blunder, and solves those epochs again."""
    positions_m = np.full((len(codes.used), 3), np.nan)
    pending = np.arange(len(positions_m))
    for dropped in range(MOST_BLUNDERS + 1):
        # Dropping codes until none is to spare would always end in a perfect fit, right or wrong.
        solved_m, misfit_m = _solve(codes.at(pending), fewest_spare=dropped and dropped + 1)
        sound = misfit_m.max(axis=1) < BLUNDER_M
        positions_m[pending[sound]] = solved_m[sound]
        codes.used[pending[~sound], np.argmax(misfit_m[~sound], axis=1)] = False
        pending = pending[~sound]
        if not len(pending):
            break
    return positions_m


def _solve(codes: _Codes, fewest_spare: int) -> tuple[np.ndarray, np.ndarray]:
    """Weighted least squares: the positions, and each code's misfit as it would be at the zenith."""
    position_m = np.zeros((len(codes.used), 3))
    for _ in range(MOST_STEPS):
        design, residual_m = _linearise(codes, position_m)
        transposed = design.transpose(0, 2, 1)
        # The small diagonal stands in for the clock of a system that an epoch lacks.
        covariance = np.linalg.inv(transposed @ design + 1e-9 * np.eye(design.shape[-1]))
        update_m = covariance @ (transposed @ residual_m[..., None])
        position_m = np.clip(position_m + update_m[:, :3, 0], -1e7, 1e7)
        dilution = np.sqrt(np.abs(np.trace(covariance[:, :3, :3], axis1=1, axis2=2)))
        settled = np.abs(update_m[:, :3, 0]).max(axis=1) < SETTLED_M
        if np.all(settled | (dilution > WORST_DILUTION)):
            break
    redundancy = 1 - np.sum((design @ covariance) * design, axis=-1)
    misfit_m = np.abs(residual_m - (design @ update_m)[..., 0]) / np.sqrt(np.maximum(redundancy, 1e-3))
    height_m = geodetic(position_m)[2]
    credible = settled & (dilution < WORST_DILUTION) & (height_m > HEIGHTS_M[0]) & (height_m < HEIGHTS_M[1])
    credible &= np.sum(redundancy * codes.used, axis=1) > fewest_spare - 0.5
    credible &= dilution * misfit_m.max(axis=1) < WORST_ERROR_M
    return np.where(credible[:, None], position_m, np.nan), misfit_m


def _linearise(codes: _Codes, position_m: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The weighted design matrices and residuals."""
    seen = sight_of(codes.sent_from_m, np.zeros(1), Site.at(position_m[:, None]))
    # Elevations mean nothing until the estimate has come up to the surface.
    sine = np.where(seen.site.height_m > -1e5, np.maximum(seen.sine, 0.05), 1.0)
    residual_m = codes.range_m - seen.path_m
    # Most of the receiver's clock comes out first, or the small diagonal would bias the position.
    residual_m -= np.sum(residual_m * codes.used, 1, keepdims=True) / np.maximum(codes.used.sum(1, keepdims=True), 1)
    weight = codes.used * sine
    return np.concatenate([-seen.direction, codes.clock_columns], axis=-1) * weight[..., None], residual_m * weight
