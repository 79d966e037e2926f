"""What is left of the phases of a rover and its base, beyond whole cycles, if the rover was at given positions."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..constants import LLI_HALF_CYCLE, SPEED_OF_LIGHT_M_S
from ..geodesy.ellipsoid import from_local, local_axes
from ..observations import Observations, Track
from ..orbits import Orbits
from ..orbits.arcs import nearest
from ..ranging import OLDEST_BASE_S, pair_epochs
from ..ranging.antenna import Calibration
from ..ranging.model import REACH_S, OrbitPiece, orbit_pieces
from ..sampling import row_medians
from .noise import ALL_OUTLIERS_DB, USUAL_STRENGTH_DB_HZ, Noise, looks, phase_noise

# RTKLIB gives a position the time of its epoch less the receiver's clock error, which stays well under this.
LARGEST_CLOCK_ERROR_S = 0.5
# A piece of an orbit also has to reach the base's epochs on both sides.
PIECE_S = 2 * (REACH_S - 2 * OLDEST_BASE_S)
# These bound the memory at high rates, and the number of satellites that a block has to carry.
BLOCK_EPOCHS, BLOCK_S = 2000, 7200.0
# Lower down, troposphere and multipath leave little of the phase's evidence.
LOWEST_SINE = np.sin(np.radians(12.0))
# Outside this, a file's signal strengths are digits from 1 to 9 or a maker's own units, not dB-Hz.
LEAST_REAL_DB_HZ, MOST_REAL_DB_HZ = 10.0, 70.0
# Between receivers of two makes, GLONASS phases are off in proportion to their frequency, as by one of these delays.
CHANNEL_DELAYS_S = np.linspace(-9e-7, 9e-7, 181)
# The logarithm of how many of those delays can be told apart. The best of so many also flatters a wrong position.
DELAY_CHOICE = 4.0
DELAY_EPOCHS = 120
# The two receivers' strengths differ by a constant, which the least hindered signals show.
UNHINDERED_PERCENTILE = 20
_ARRAYS = "rows", "cycles", "code_m", "direction", "antenna_m"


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
    cycles: np.ndarray  # with the whole ones; NaN where there is no usable phase
    code_m: np.ndarray
    direction: np.ndarray  # (position, link, 3): ECEF unit vectors to the satellites
    noise: Noise
    antenna_m: np.ndarray  # (position, 3): the rover's, ECEF
    channel_cycles: np.ndarray  # (link,): taken out for GLONASS's delays, as fitted to these positions
    flattery: float = 0.0  # the evidence that this may have added

    @staticmethod
    def joined(blocks: Sequence[Residuals]) -> Residuals:
        noise = Noise(*map(np.concatenate, zip(*(vars(block.noise).values() for block in blocks))))
        arrays = {name: np.concatenate([getattr(block, name) for block in blocks]) for name in _ARRAYS}
        return replace(blocks[0], **arrays, noise=noise)

    def select(self, rows: np.ndarray) -> Residuals:
        noise = Noise(*(part[rows] for part in vars(self.noise).values()))
        return replace(self, **{name: getattr(self, name)[rows] for name in _ARRAYS}, noise=noise)

    @property
    def phasors(self) -> np.ndarray:
        return phasors_of(self.cycles)

    @property
    def variance_m2(self) -> np.ndarray:
        """To be expected at a right position."""
        noise = self.noise
        return np.asarray(noise.site_m2 + noise.ionosphere_m**2 + noise.path_m**2 + noise.diffraction_m2)


@dataclass(frozen=True)
class ChannelDelay:
    """On one GLONASS band, the rover's cycles less the base's hold this delay times the carrier's frequency."""

    delay_s: float
    coherence: float  # of the phases without the delay, from 0 by chance to 1
    gain: float  # in evidence per epoch, over having no delay


@dataclass(frozen=True, eq=False)
class _OneWay:
    """One receiver's measurements less the model, as (epoch, link)."""

    cycles: np.ndarray
    code_m: np.ndarray
    strength_db_hz: np.ndarray  # NaN where the file has none
    direction: np.ndarray
    sine: np.ndarray


@dataclass(frozen=True, eq=False)
class Baseline:
    """The original observations of both receivers, with all that is needed to model them."""

    rover: Observations
    base: Observations
    orbits: Orbits
    base_antenna_m: Sequence[float] | np.ndarray  # ECEF
    rover_antenna_enu_m: Sequence[float] | np.ndarray = (0.0, 0.0, 0.0)  # from the positions to be tested
    # With these, the antennas above are reference points, and without them phase centres.
    rover_calibration: Calibration | None = None
    base_calibration: Calibration | None = None
    unlike_antennas: bool = False  # of two models, and not both calibrated: it widens the sigmas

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
        rows = self._observed(gps_seconds)
        if not len(rows):
            return
        price = DELAY_CHOICE / float(looks(gps_seconds[rows[-1]] - gps_seconds[rows[0]]))
        turns, flattery = np.zeros(len(self.links)), 0.0
        for band, found in self.channel_delays(gps_seconds, ecef_m).items():
            if found.gain > price:
                links, offsets_hz = self._glonass[band]
                turns[links], flattery = found.delay_s * offsets_hz, flattery + price
        windows = (gps_seconds[rows] - gps_seconds[rows[0]]) // BLOCK_S
        for part in np.split(rows, np.flatnonzero(np.diff(windows)) + 1):
            for block in np.array_split(part, math.ceil(len(part) / BLOCK_EPOCHS)):
                raw = self._block(block, gps_seconds[block], ecef_m[block])
                yield replace(raw, cycles=raw.cycles - turns, channel_cycles=turns, flattery=flattery)

    def channel_delays(self, gps_seconds: np.ndarray, ecef_m: np.ndarray) -> dict[str, ChannelDelay]:
        """By GLONASS band, "1" or "2", from fixed positions in time order, of which many may be wrong."""
        rows = self._observed(gps_seconds)
        if not len(rows) or not self._glonass:
            return {}
        rows = rows[spread(len(rows), DELAY_EPOCHS)]
        phasors, delays = self._block(rows, gps_seconds[rows], ecef_m[rows]).phasors, {}
        for band, (links, offsets_hz) in self._glonass.items():
            counts = np.count_nonzero(phasors[:, links], axis=1)[:, None]
            power = np.abs(phasors[:, links] @ phasors_of(-np.outer(offsets_hz, CHANNEL_DELAYS_S))) ** 2
            evidence = np.mean((power - counts) / np.maximum(counts, 1), axis=0)  # Rayleigh's statistic
            best, none = np.argmax(evidence), np.argmin(np.abs(CHANNEL_DELAYS_S))
            gain = float(evidence[best] - evidence[none])
            coherence = float(evidence[best] / max(np.maximum(counts - 1, 0).mean(), 1e-9))
            delays[band] = ChannelDelay(float(CHANNEL_DELAYS_S[best if gain > 0 else none]), max(coherence, 0.0), gain)
        return delays

    def _observed(self, gps_seconds: np.ndarray) -> np.ndarray:
        apart_s = self.rover.gps_seconds[nearest(self.rover.gps_seconds, gps_seconds)] - gps_seconds
        return np.flatnonzero((np.abs(apart_s) < LARGEST_CLOCK_ERROR_S) & bool(self.links))

    @cached_property
    def _glonass(self) -> dict[str, tuple[np.ndarray, np.ndarray]]:
        """For each band with channels, the links of its largest group and their frequencies less the mean."""
        bands = {}
        for group in np.argsort(np.bincount(self.groups)):
            links = np.flatnonzero(self.groups == group)
            system, signal, _ = self.links[links[0]].group
            if system == "R" and signal[1] in "12":
                carriers_hz = SPEED_OF_LIGHT_M_S / self.wavelengths_m[links]
                bands[signal[1]] = links, carriers_hz - carriers_hz.mean()
        return bands

    @cached_property
    def _pieces(self) -> tuple[np.ndarray, list[OrbitPiece]]:
        """For each epoch of the rover, the index of its piece of the orbits; and the pieces."""
        seconds = self.rover.gps_seconds
        _, first, index = np.unique((seconds - seconds[0]) // PIECE_S, return_index=True, return_inverse=True)
        middles_gps_s = (seconds[first] + seconds[np.append(first[1:], len(seconds)) - 1]) / 2
        return index.astype(np.int64), list(orbit_pieces(self.orbits, self.satellites, middles_gps_s))

    def _block(self, rows: np.ndarray, gps_seconds: np.ndarray, ecef_m: np.ndarray) -> Residuals:
        epochs = nearest(self.rover.gps_seconds, gps_seconds)
        antenna_m = ecef_m + from_local(np.asarray(self.rover_antenna_enu_m, float), ecef_m[0])
        pieces, signals = self._pieces[0][epochs], [link.rover_signal for link in self.links]
        rover = self._one_way(self.rover, signals, self.rover_calibration, epochs, pieces, antenna_m)
        base, base_age_s = self._base_at(self.rover.gps_seconds[epochs], pieces)
        noise = phase_noise(
            np.maximum(rover.sine, np.float32(LOWEST_SINE)),
            np.nan_to_num(np.fmin(rover.strength_db_hz, base.strength_db_hz), nan=USUAL_STRENGTH_DB_HZ),
            self._losses_db(base.strength_db_hz - rover.strength_db_hz),
            self.wavelengths_m.astype(np.float32),
            np.linalg.norm(antenna_m - self.base_antenna_m, axis=1, keepdims=True).astype(np.float32),
            np.minimum(base_age_s, OLDEST_BASE_S)[:, None].astype(np.float32),
            np.array([link.satellite[0] == "R" for link in self.links]),
        )
        unused = np.where((rover.sine > LOWEST_SINE) & np.isfinite(base_age_s)[:, None], 0.0, np.nan)
        cycles, code_m = rover.cycles - base.cycles + unused, rover.code_m - base.code_m + unused
        return Residuals(rows, cycles, code_m, rover.direction, noise, antenna_m, np.zeros(len(self.links)))

    def _losses_db(self, weaker_db: np.ndarray) -> np.ndarray:
        """How much something in the way took from one receiver's signal, given how much weaker the rover's is."""
        for group in np.unique(self.groups):
            own = weaker_db[:, self.groups == group]
            if np.isfinite(own).any():
                weaker_db[:, self.groups == group] = own - np.percentile(own[np.isfinite(own)], UNHINDERED_PERCENTILE)
        return np.minimum(np.abs(np.nan_to_num(weaker_db)), ALL_OUTLIERS_DB)

    def _base_at(self, seconds: np.ndarray, pieces: np.ndarray) -> tuple[_OneWay, np.ndarray]:
        """The base at the rover's times, with its phases interpolated, and their age: infinite if too old."""
        known_s = self.base.gps_seconds
        pairing = pair_epochs(seconds, known_s)
        near, ahead_s = pairing.base_epoch, pairing.age_s
        far = np.clip(near + np.sign(ahead_s).astype(np.int64), 0, len(known_s) - 1)
        far = np.where(np.abs(known_s[far] - seconds) <= 2 * OLDEST_BASE_S, far, near)
        keys, index = np.unique(np.tile(pieces, 2) * len(known_s) + np.concatenate([near, far]), return_inverse=True)
        pieces, epochs = np.divmod(keys, len(known_s))
        antenna_m = np.tile(np.asarray(self.base_antenna_m, float), (len(epochs), 1))
        signals = [link.base_signal for link in self.links]
        base = self._one_way(self.base, signals, self.base_calibration, epochs, pieces, antenna_m)
        here, there = index[: len(near)], index[len(near) :]
        cycles, age_s = base.cycles[here], np.where(pairing.paired, np.abs(ahead_s), np.inf)
        if np.any(far != near):
            # The receiver's clock turns a whole group alike. What remains is small, so whole cycles do not matter.
            step = phasors_of(base.cycles[there] - base.cycles[here])
            own_turn = np.angle(step * self.group_sums(step).conj()[:, self.groups])
            share = ahead_s / np.where(far != near, known_s[far] - known_s[near], np.inf)
            cycles += np.where(step != 0, own_turn, 0) * share[:, None] / (2 * np.pi)
            age_s *= 1 - share  # a random walk that is known at both ends strays less
        others = (values[here] for values in (base.code_m, base.strength_db_hz, base.direction, base.sine))
        return _OneWay(cycles, *others), age_s

    def _one_way(
        self,
        receiver: Observations,
        signals: list[str],
        calibration: Calibration | None,
        epochs: np.ndarray,
        pieces: np.ndarray,
        antenna_m: np.ndarray,
    ) -> _OneWay:
        sights = [
            self._pieces[1][pieces[rows[0]]].sight(receiver.gps_seconds[epochs[rows]], antenna_m[rows])
            for rows in np.split(np.arange(len(epochs)), np.flatnonzero(np.diff(pieces)) + 1)
        ]
        path_m, rate_m_s, sine, direction = (
            np.concatenate([getattr(sight, name) for sight in sights])
            for name in ("path_m", "rate_m_s", "sine", "direction")
        )
        path_m, rate_m_s = path_m[:, self.columns], rate_m_s[:, self.columns]
        direction = np.nan_to_num(direction).astype(np.float32)[:, self.columns]
        if calibration is not None:
            carriers_hz = SPEED_OF_LIGHT_M_S / self.wavelengths_m
            path_m += calibration.correction_m(carriers_hz, direction @ local_axes(antenna_m[0]).T)
        cycles, code_m, strength_db_hz = self._measured(receiver, signals, epochs)
        # The clock tells when the signals really arrived, and GLONASS, with a wavelength per satellite, needs it too.
        clock_m = row_medians(code_m - path_m)[:, None]
        path_m += clock_m * (1 - rate_m_s / SPEED_OF_LIGHT_M_S)
        is_real = (strength_db_hz > LEAST_REAL_DB_HZ) & (strength_db_hz < MOST_REAL_DB_HZ)
        return _OneWay(
            cycles=cycles - path_m / self.wavelengths_m,
            code_m=code_m - path_m,
            strength_db_hz=np.where(is_real, strength_db_hz, np.nan).astype(np.float32),
            direction=direction,
            sine=np.nan_to_num(sine).astype(np.float32)[:, self.columns],
        )

    def _measured(self, receiver: Observations, signals: list[str], epochs: np.ndarray) -> np.ndarray:
        """Phases, codes and strengths, as (3, epoch, link)."""
        measured = np.full((3, len(self.links), len(epochs)), np.nan)
        for column, (link, signal) in enumerate(zip(self.links, signals)):
            track = receiver.tracks[link.satellite]
            records = np.minimum(np.searchsorted(track.epochs, epochs), len(track.epochs) - 1)
            usable = (track.epochs[records] == epochs) & (track.lli[signal][records] & LLI_HALF_CYCLE == 0)
            kinds = track.values[signal], track.code_m(signal), track.values.get("S" + signal[1:])
            for target, values in zip(measured, kinds):
                if values is not None:
                    target[column, usable] = values[records[usable]]
        return measured.swapaxes(1, 2)


def _links(rover: Track, base: Track, counts: Counter[tuple[str, str]]) -> Iterator[Link]:
    """For each carrier, a signal that both track if there is one, and the fullest of its system, for large groups."""
    for carrier_hz in sorted({rover.frequency_hz[signal] for signal in rover.signals}):
        ours, theirs = ([s for s in track.signals if track.frequency_hz[s] == carrier_hz] for track in (rover, base))
        if theirs:
            common = [signal for signal in ours if signal in theirs]
            first, second = (max(common or own, key=lambda s: counts[rover.system, s]) for own in (ours, theirs))
            yield Link(rover.satellite, first, second, rover.wavelength_m(first))


def phasors_of(cycles: np.ndarray) -> np.ndarray:
    """exp(2πi × cycles), and 0 for NaN."""
    known = np.isfinite(cycles)
    angle = np.where(known, 2 * np.pi * (cycles - np.round(cycles)), 0).astype(np.float32)
    return np.asarray(known * (np.cos(angle) + np.complex64(1j) * np.sin(angle)))  # Wine 8 has no complex exp


def spread(count: int, most: int) -> np.ndarray:
    """At most so many indices, evenly from the first to the last."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(np.int64)
