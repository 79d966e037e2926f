"""What is left of the phases of a rover and its base, beyond whole cycles, if the rover was at given positions."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..constants import LLI_HALF_CYCLE, SPEED_OF_LIGHT_M_S
from ..geodesy.ellipsoid import from_local
from ..observations import Observations, Track
from ..orbits import Orbits
from ..orbits.arcs import nearest
from ..ranging.model import REACH_S, OrbitPiece, Sight, orbit_pieces
from .noise import USUAL_STRENGTH_DB_HZ, phase_variance_m2

# RTKLIB gives a position the time of its epoch less the receiver's clock error, which stays well under this.
LARGEST_CLOCK_ERROR_S = 0.5
# Beyond this, the satellites' clocks have wandered too far for a base epoch to say anything of the rover's.
OLDEST_BASE_S = 60.0
# Bounds the memory at high rates.
BLOCK_EPOCHS = 2000
# Lower down, troposphere and multipath leave little of the phase's evidence.
LOWEST_SINE = np.sin(np.radians(12.0))
# Under this, a file's signal strengths are digits from 1 to 9, not dB-Hz.
LEAST_REAL_DB_HZ = 10.0
# Makes of receiver differ by up to 4 cm per GLONASS channel, which is a delay of 0.4 µs.
CHANNEL_DELAYS_S = np.linspace(-4e-7, 4e-7, 81)


@dataclass(frozen=True)
class Link:
    """One carrier of one satellite that both receivers track."""

    satellite: str
    rover_signal: str
    base_signal: str
    wavelength_m: float

    @property
    def group(self) -> tuple[str, str, str]:
        """Links of one group share the receivers' clocks and delays, so they differ by whole cycles."""
        return self.satellite[0], self.rover_signal, self.base_signal


@dataclass(frozen=True, eq=False)
class Residuals:
    """Single differences at some of the positions. Arrays are (position, link) unless they say otherwise."""

    rows: np.ndarray  # (position,): indices into the positions that were given
    phasors: np.ndarray  # exp(2πi × cycles); 0 where there is no usable phase
    direction: np.ndarray  # (position, link, 3): ECEF unit vectors to the satellites
    variance_m2: np.ndarray  # to be expected at a right position


@dataclass(frozen=True, eq=False)
class Baseline:
    """The original observations of both receivers, with all that is needed to model them."""

    rover: Observations
    base: Observations
    orbits: Orbits
    base_antenna_m: Sequence[float] | np.ndarray  # ECEF
    rover_antenna_enu_m: Sequence[float] | np.ndarray = (0.0, 0.0, 0.0)  # from the positions to be tested

    @cached_property
    def links(self) -> tuple[Link, ...]:
        shared = [name for name in self.rover.tracks if name in self.base.tracks and name in self.orbits.arcs]
        # SBAS orbits are off by tens of metres or more.
        pairs = [(self.rover.tracks[name], self.base.tracks[name]) for name in shared if name[0] != "S"]
        counts: Counter[tuple[str, str]] = Counter()
        for rover, _ in pairs:
            counts.update({(rover.system, s): int(np.isfinite(rover.values[s]).sum()) for s in rover.signals})
        return tuple(sorted((link for pair in pairs for link in _links(*pair, counts)), key=lambda link: link.group))

    @cached_property
    def wavelengths_m(self) -> np.ndarray:
        return np.array([link.wavelength_m for link in self.links])

    @cached_property
    def groups(self) -> np.ndarray:
        """Per link, the number of its group. It never decreases."""
        names = sorted({link.group for link in self.links})
        return np.array([names.index(link.group) for link in self.links], np.int64)

    @cached_property
    def satellites(self) -> tuple[str, ...]:
        return tuple(sorted({link.satellite for link in self.links}))

    @cached_property
    def columns(self) -> np.ndarray:
        """Per link, the index of its satellite."""
        return np.array([self.satellites.index(link.satellite) for link in self.links], np.int64)

    def group_sums(self, values: np.ndarray) -> np.ndarray:
        """From (position, link, ...) to (position, group, ...)."""
        return np.add.reduceat(values, np.flatnonzero(np.diff(self.groups, prepend=-1)), axis=1)

    def residuals(self, gps_seconds: np.ndarray, ecef_m: np.ndarray) -> Iterator[Residuals]:
        """Block by block, for positions in time order. Those that have no rover epoch are left out."""
        epochs = nearest(self.rover.gps_seconds, gps_seconds)
        rows = np.flatnonzero(np.abs(self.rover.gps_seconds[epochs] - gps_seconds) < LARGEST_CLOCK_ERROR_S)
        if not len(rows) or not self.links:
            return
        antenna_m = ecef_m + from_local(np.asarray(self.rover_antenna_enu_m, float), ecef_m[rows[0]])
        windows = (gps_seconds[rows] - gps_seconds[rows[0]]) // (2 * (REACH_S - OLDEST_BASE_S))
        parts = np.split(rows, np.flatnonzero(np.diff(windows)) + 1)
        middles_gps_s = np.array([(gps_seconds[part[0]] + gps_seconds[part[-1]]) / 2 for part in parts])
        for part, piece in zip(parts, orbit_pieces(self.orbits, self.satellites, middles_gps_s)):
            for block in np.split(part, range(BLOCK_EPOCHS, len(part), BLOCK_EPOCHS)):
                yield self._block(piece, block, epochs[block], antenna_m[block])

    def _block(self, piece: OrbitPiece, rows: np.ndarray, epochs: np.ndarray, antenna_m: np.ndarray) -> Residuals:
        seconds = self.rover.gps_seconds[epochs]
        sight = piece.sight(seconds, antenna_m)
        rover, rover_db_hz = self._one_way(self.rover, [link.rover_signal for link in self.links], epochs, sight)
        base, base_db_hz, base_age_s = self._base_at(piece, seconds)
        sine = np.nan_to_num(sight.sine)[:, self.columns]
        length_m = np.linalg.norm(antenna_m - self.base_antenna_m, axis=1)
        strength_db_hz = np.minimum(rover_db_hz, base_db_hz)
        return Residuals(
            rows=rows,
            phasors=self._without_channel_delays(np.where(sine > LOWEST_SINE, rover * base.conj(), 0)),
            direction=np.nan_to_num(sight.direction).astype(np.float32)[:, self.columns],
            variance_m2=phase_variance_m2(
                np.maximum(sine, LOWEST_SINE),
                strength_db_hz,
                self.wavelengths_m,
                length_m[:, None],
                base_age_s[:, None],
            ),
        )

    def _without_channel_delays(self, phasors: np.ndarray) -> np.ndarray:
        """Between receivers of two makes, GLONASS phases are off in proportion to their frequency. Take that out."""
        for group in np.unique(self.groups[[link.satellite[0] == "R" for link in self.links]]):
            links = np.flatnonzero(self.groups == group)
            carriers_hz = SPEED_OF_LIGHT_M_S / self.wavelengths_m[links]
            turns = _phasors(np.outer(carriers_hz - carriers_hz.mean(), CHANNEL_DELAYS_S))
            phasors[:, links] *= turns[:, np.argmax(np.sum(np.abs(phasors[:, links] @ turns) ** 2, axis=0))]
        return phasors

    def _base_at(self, piece: OrbitPiece, seconds: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The base's phasors between its epochs, its strengths, and the time to its nearest epoch."""
        known_s = self.base.gps_seconds
        near = nearest(known_s, seconds)
        ahead_s = seconds - known_s[near]
        far = np.clip(near + np.sign(ahead_s).astype(np.int64), 0, len(known_s) - 1)
        far = np.where(np.abs(known_s[far] - seconds) <= OLDEST_BASE_S, far, near)
        epochs, index = np.unique(np.concatenate([near, far]), return_inverse=True)
        sight = piece.sight(known_s[epochs], np.tile(np.asarray(self.base_antenna_m, float), (len(epochs), 1)))
        phasors, strength_db_hz = self._one_way(self.base, [link.base_signal for link in self.links], epochs, sight)
        here, there = index[: len(near)], index[len(near) :]
        result = np.where(np.abs(ahead_s)[:, None] <= OLDEST_BASE_S, phasors[here], 0)
        if np.any(far != near):
            # The receiver's clock turns a whole group alike. What remains is small, so whole cycles do not matter.
            step = phasors[there] * phasors[here].conj()
            own_turn = np.angle(step * self.group_sums(step).conj()[:, self.groups])
            share = ahead_s / np.where(far != near, known_s[far] - known_s[near], np.inf)
            result *= _phasors(np.where(step != 0, own_turn, 0) * share[:, None] / (2 * np.pi))
        return result, strength_db_hz[here], np.abs(ahead_s)

    def _one_way(
        self, receiver: Observations, signals: list[str], epochs: np.ndarray, sight: Sight
    ) -> tuple[np.ndarray, np.ndarray]:
        """One receiver's phases less the model, as phasors, and their strengths."""
        cycles, code_m, strength_db_hz = np.full((3, len(self.links), len(epochs)), np.nan)
        for column, (link, signal) in enumerate(zip(self.links, signals)):
            track = receiver.tracks[link.satellite]
            records = np.minimum(np.searchsorted(track.epochs, epochs), len(track.epochs) - 1)
            usable = (track.epochs[records] == epochs) & (track.lli[signal][records] & LLI_HALF_CYCLE == 0)
            for target, values in (
                (cycles, track.values[signal]),
                (code_m, track.code_m(signal)),
                (strength_db_hz, track.values.get("S" + signal[1:])),
            ):
                if values is not None:
                    target[column] = np.where(usable, values[records], np.nan)
        path_m, rate_m_s = sight.path_m[:, self.columns], sight.rate_m_s[:, self.columns]
        # The clock tells when the signals really arrived, and GLONASS, with a wavelength per satellite, needs it too.
        clock_m = _row_medians(code_m.T - path_m)[:, None]
        left = cycles.T - (path_m + clock_m * (1 - rate_m_s / SPEED_OF_LIGHT_M_S)) / self.wavelengths_m
        strength_db_hz = np.where(
            np.nan_to_num(strength_db_hz) > LEAST_REAL_DB_HZ, strength_db_hz, USUAL_STRENGTH_DB_HZ
        )
        return np.where(np.isfinite(left), _phasors(np.nan_to_num(left)), 0), strength_db_hz.T.astype(np.float32)


def _links(rover: Track, base: Track, counts: Counter[tuple[str, str]]) -> Iterator[Link]:
    """For each carrier, a signal that both track if there is one, and the fullest of its system, for large groups."""
    for carrier_hz in sorted({rover.frequency_hz[signal] for signal in rover.signals}):
        ours, theirs = ([s for s in track.signals if track.frequency_hz[s] == carrier_hz] for track in (rover, base))
        if theirs:
            common = [signal for signal in ours if signal in theirs]
            first, second = (max(common or own, key=lambda s: counts[rover.system, s]) for own in (ours, theirs))
            yield Link(rover.satellite, first, second, rover.wavelength_m(first))


def _phasors(cycles: np.ndarray) -> np.ndarray:
    angle = (2 * np.pi * (cycles - np.round(cycles))).astype(np.float32)
    return np.cos(angle) + np.complex64(1j) * np.sin(angle)


def _row_medians(values: np.ndarray) -> np.ndarray:
    """Of the finite values; NaN, and no warning, for a row that has none."""
    middle = np.count_nonzero(np.isfinite(values), axis=1) // 2
    return np.take_along_axis(np.sort(values, axis=1), middle[:, None], axis=1)[:, 0]
