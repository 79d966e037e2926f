"""How far a single difference of phases strays from its model at a right position, in the field."""

from __future__ import annotations

import numpy as np

# The fix's own error, and the antennas' phase centres.
FLOOR_M = 0.005
# At the zenith; it grows towards the horizon.
MULTIPATH_M = 0.003
# Diffraction and foliage weaken a signal as they bend it: the error at the usual strength, and tenfold 20 dB lower.
FADING_M, USUAL_STRENGTH_DB_HZ = 0.006, 42.0
# The atmosphere that does not cancel, per metre of baseline, at the zenith and on L1's wavelength.
ATMOSPHERE_PER_METRE, L1_WAVELENGTH_M = 0.6e-6, 0.19
# The random walk of a satellite's clock since the base's nearest epoch, per root of a second.
CLOCK_WALK_M = 0.001


def phase_variance_m2(
    sine: np.ndarray, strength_db_hz: np.ndarray, wavelength_m: np.ndarray, length_m: np.ndarray, base_age_s: np.ndarray
) -> np.ndarray:
    """The arguments broadcast: sine of elevation, the weaker receiver's strength, and the baseline's length."""
    return (
        FLOOR_M**2
        + (MULTIPATH_M / sine) ** 2
        + FADING_M**2 * 10 ** ((USUAL_STRENGTH_DB_HZ - strength_db_hz) / 10)
        + (ATMOSPHERE_PER_METRE * length_m * (wavelength_m / L1_WAVELENGTH_M) ** 2) ** 2 / sine
        + CLOCK_WALK_M**2 * base_age_s
    )
