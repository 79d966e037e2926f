"""What a rover and its base have in common, as far as RTKLIB's settings depend on it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ..earlier_paths import moved_names
from ..observations import Observations, Track
from ..orbits import Orbits
from ..ranging import code_positions, look_angles
from ..sampling import even_sample

SAMPLED_EPOCHS, PLACED_EPOCHS = 100, 5
# The RINEX bands of RTKLIB's first, second and third frequency, in the systems whose ambiguities it fixes.
FREQUENCIES = {"G": ("1", "2", "5"), "J": ("1", "2", "5"), "E": ("1", "7", "5"), "C": ("12", "7", "5")}
# The ionosphere can be estimated if this share of the phases have one on another band beside them.
TWO_BANDS_SHARE = 0.7

__getattr__ = moved_names(Sky="rtklib.sky:CommonView", shared_sky="rtklib.sky:common_view")


@dataclass(frozen=True, eq=False)
class CommonView:
    interval_s: float = 1.0  # the rover's
    bands: int = 2  # RTKLIB's frequencies that are worth solving with
    # (phases, sampled epochs), on those bands; NaN where the rover lacks the phase
    elevations_deg: np.ndarray = field(default_factory=lambda: np.empty((0, 1)))
    length_m: float = 0.0  # of the baseline, by the rover's codes
    has_two_bands: bool = False
    has_glonass: bool = False
    has_strengths: bool = False  # the rover, on the first band

    def phases_above(self, mask_deg: float) -> float:
        """At nine epochs in ten: wrong fixes come where the view is worst."""
        return float(np.percentile(np.sum(np.nan_to_num(self.elevations_deg) > mask_deg, axis=0), 10))


def common_view(
    rover: Observations, base: Observations, orbits: Orbits, systems: str, position_m: Sequence[float] | None
) -> CommonView:
    """`position_m` is the base's, roughly."""
    epochs = _spread(rover, SAMPLED_EPOCHS)
    shared = [name for name in rover.tracks if name in base.tracks and name in orbits.arcs and name[0] in systems]
    by_frequency: tuple[list[np.ndarray], ...] = [], [], []
    for satellite in shared:
        if position_m is None or satellite[0] not in FREQUENCIES:
            continue
        elevation_deg = look_angles(orbits, satellite, rover.gps_seconds[epochs], np.array(position_m))[1]
        for phases, bands in zip(by_frequency, FREQUENCIES[satellite[0]]):
            if any(signal[1] in bands for signal in base.tracks[satellite].signals):
                phases.append(np.where(_has_phase(rover.tracks[satellite], bands, epochs), elevation_deg, np.nan))
    first, second, third = (np.isfinite(phases).sum() for phases in by_frequency)
    # Beside the second, a third frequency only adds ambiguities. An L1/L5 receiver has no other.
    count = 3 if third > second else 2
    used = [row for phases in by_frequency[:count] for row in phases]
    return CommonView(
        interval_s=rover.interval_s,
        bands=count,
        elevations_deg=np.reshape(used, (len(used), len(epochs))),
        length_m=_length_m(rover, orbits, position_m),
        has_two_bands=bool(max(second, third) > TWO_BANDS_SHARE * first),
        has_glonass=any(name[0] == "R" and rover.tracks[name].signals for name in shared),
        has_strengths=any(name.startswith("S1") for track in rover.tracks.values() for name in track.values),
    )


def _spread(observations: Observations, count: int) -> np.ndarray:
    return even_sample(len(observations.times), count)


def _length_m(rover: Observations, orbits: Orbits, base_m: Sequence[float] | None) -> float:
    """Not by the rover's header, whose position is often that of an earlier job."""
    lengths_m = np.linalg.norm(
        code_positions(rover, orbits, _spread(rover, PLACED_EPOCHS)) - (base_m or np.nan), axis=1
    )
    return float(np.median(lengths_m[np.isfinite(lengths_m)])) if np.isfinite(lengths_m).any() else 0.0


def _has_phase(track: Track, bands: str, epochs: np.ndarray) -> np.ndarray:
    present = np.zeros(len(track.epochs), bool)
    for signal in track.signals:
        if signal[1] in bands:
            present |= np.isfinite(track.values[signal])
    return np.isin(epochs, track.epochs[present])
