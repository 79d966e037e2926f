"""What a rover and its base have in common, as far as the default settings depend on it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ..observations import Observations, Track
from ..orbits import Orbits
from ..ranging import look_angles

SAMPLED_EPOCHS = 100
# The RINEX bands of RTKLIB's first, second and third frequency, in the systems whose ambiguities it fixes.
FREQUENCIES = {"G": ("1", "2", "5"), "J": ("1", "2", "5"), "E": ("1", "7", "5"), "C": ("12", "7", "5")}


@dataclass(frozen=True, eq=False)
class Sky:
    interval_s: float = 1.0  # the rover's
    bands: int = 2  # RTKLIB's frequencies that are worth solving with
    # (phases, sampled epochs), on those bands; NaN where the rover lacks the phase
    elevations_deg: np.ndarray = field(default_factory=lambda: np.empty((0, 1)))

    def phases_above(self, mask_deg: float) -> float:
        """At nine epochs in ten: wrong fixes come where the view is worst."""
        return float(np.percentile(np.sum(np.nan_to_num(self.elevations_deg) > mask_deg, axis=0), 10))


def shared_sky(
    rover: Observations, base: Observations, orbits: Orbits, systems: str, position_m: Sequence[float] | None
) -> Sky:
    epochs = np.unique(np.linspace(0, len(rover.times) - 1, SAMPLED_EPOCHS).astype(int))
    by_frequency: tuple[list[np.ndarray], ...] = [], [], []
    for satellite in rover.tracks.keys() & base.tracks.keys():
        if position_m is None or satellite[0] not in FREQUENCIES or satellite[0] not in systems:
            continue
        elevation_deg = look_angles(orbits, satellite, rover.gps_seconds[epochs], np.array(position_m))[1]
        for phases, bands in zip(by_frequency, FREQUENCIES[satellite[0]]):
            if any(signal[1] in bands for signal in base.tracks[satellite].signals):
                phases.append(np.where(_has_phase(rover.tracks[satellite], bands, epochs), elevation_deg, np.nan))
    _, second, third = (np.isfinite(phases).sum() for phases in by_frequency)
    # Beside the second, a third frequency only adds ambiguities. An L1/L5 receiver has no other.
    count = 3 if third > second else 2
    used = [row for phases in by_frequency[:count] for row in phases]
    return Sky(rover.interval_s, count, np.reshape(used, (len(used), len(epochs))))


def _has_phase(track: Track, bands: str, epochs: np.ndarray) -> np.ndarray:
    present = np.zeros(len(track.epochs), bool)
    for signal in track.signals:
        if signal[1] in bands:
            present |= np.isfinite(track.values[signal])
    return np.isin(epochs, track.epochs[present])
