"""How far a single difference of phases strays from its model at a right position, in the field."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

# The antennas' phase centres, and what the receivers add.
FLOOR_M = 0.003
# At the zenith; it grows towards the horizon.
MULTIPATH_M = 0.003
# The error at the usual strength. It is tenfold 20 dB lower.
FADING_M, USUAL_STRENGTH_DB_HZ = 0.004, 42.0
# Diffraction and foliage weaken a signal as they delay it: the error where one receiver has lost half of the power.
DIFFRACTION_M = 0.002
# The share of phases that say nothing of the position: always, of those that have lost 30 dB, and at most.
OUTLIER_SHARE, ALL_OUTLIERS_DB, MOST_OUTLIERS = 0.01, 30.0, 0.7
# The troposphere's eddies, per metre of baseline at the zenith.
TURBULENCE_PER_METRE = 0.15e-6
# The random walk of a satellite's clock since the base's epoch, per root of a second.
CLOCK_WALK_M, GLONASS_CLOCK_WALK_M = 0.0025, 0.008
# The ionosphere that does not cancel, per metre of baseline, at the zenith and on L1, on an ordinary day.
IONOSPHERE_PER_METRE, L1_WAVELENGTH_M = 0.8e-6, 0.19
# The squared ratio of the Earth's radius to that of the ionosphere's shell.
SHELL_RATIO_SQUARED = 0.87
# Multipath and the atmosphere repeat themselves, and the satellites hardly move, for about this long.
INDEPENDENT_AFTER_S = 600.0


@dataclass(frozen=True, eq=False)
class Noise:
    """Arrays are (position, link). Sites and days differ, so the first two are scaled to fit the data."""

    site_m2: np.ndarray
    ionosphere_m: np.ndarray  # a standard deviation: one satellite's carriers share the same error
    path_m: np.ndarray  # likewise, of the troposphere and the satellite's clock
    diffraction_m2: np.ndarray
    outlier_share: np.ndarray


def phase_noise(
    sine: np.ndarray,
    strength_db_hz: np.ndarray,
    loss_db: np.ndarray,
    wavelength_m: np.ndarray,
    length_m: np.ndarray,
    base_age_s: np.ndarray,
    is_glonass: np.ndarray,
) -> Noise:
    """The arguments broadcast. The strength is the weaker receiver's, and the loss how much weaker than usual it is."""
    fading = 10 ** ((USUAL_STRENGTH_DB_HZ - strength_db_hz) / 10)
    slant = 1 / np.sqrt(1 - SHELL_RATIO_SQUARED * (1 - sine**2))
    clock_m2 = np.where(is_glonass, GLONASS_CLOCK_WALK_M, CLOCK_WALK_M).astype(np.float32) ** 2 * base_age_s
    return Noise(
        site_m2=FLOOR_M**2 + (MULTIPATH_M / sine) ** 2 + FADING_M**2 * fading,
        ionosphere_m=IONOSPHERE_PER_METRE * length_m * slant * (wavelength_m / L1_WAVELENGTH_M) ** 2,
        path_m=np.sqrt((TURBULENCE_PER_METRE * length_m / sine) ** 2 + clock_m2),
        diffraction_m2=DIFFRACTION_M**2 * (10 ** (loss_db / 10) - 1),
        outlier_share=np.minimum(OUTLIER_SHARE * (1 + fading / 16) + (loss_db / ALL_OUTLIERS_DB) ** 2, MOST_OUTLIERS),
    )


def looks(duration_s: float | np.ndarray) -> np.ndarray:
    """How many independent views of the sky an observation of this length is worth."""
    return np.asarray(1 + duration_s / INDEPENDENT_AFTER_S)
