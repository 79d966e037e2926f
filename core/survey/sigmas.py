"""How far off a position can really be. RTKLIB's own sigmas hold only the noise that it assumes."""

from __future__ import annotations

import numpy as np

from ..geodesy.ellipsoid import to_local
from .baseline import Baseline
from .codes import CORRELATION_FACTOR, fit_codes
from .evidence import Evidence
from .positions import Positions

# All triples are east, north and up. First, what moves RTKLIB's position and our peak alike, so that neither shows it:
# the atmosphere per metre of the baseline's length and of its rise, and the phase centres of two models of antenna.
ATMOSPHERE_PER_METRE, ATMOSPHERE_PER_METRE_UP = np.array([0.3e-6, 0.3e-6, 0.7e-6]), np.array([0.0, 0.0, 1e-4])
UNLIKE_ANTENNAS_M = np.array([0.005, 0.005, 0.05])
# Even two antennas of one model differ, and each stands in a multipath of its own.
ANTENNAS_M = np.array([0.003, 0.003, 0.006])
# The weather changes in about this time, so a longer occupation averages the atmosphere.
WEATHER_LASTS_S = 4 * 3600.0
# Whatever the codes say, a position that is not confirmed may be a wavelength off for each satellite.
UNCONFIRMED_M = np.array([0.25, 0.25, 0.4])
# Without a base to test against, the least sigma by RTKLIB's Q, in units of the above: from no position to Q = 7.
UNTESTED_FACTORS = np.array([np.nan, 1.0, 2.0, 5.0, 4.0, 10.0, 0.4, 40.0])
# RTKLIB takes the errors of one epoch and the next as independent, which makes its sigmas at least this much too small.
FORMAL_FACTOR = 3.0


def unseen_variance_m2(baseline: Baseline, ecef_m: np.ndarray, duration_s: float = 0.0) -> np.ndarray:
    """(n, 3): of the errors that the phases cannot show."""
    vector_m = to_local(ecef_m - baseline.base_antenna_m, baseline.base_antenna_m)
    weather_m2 = (ATMOSPHERE_PER_METRE * np.linalg.norm(vector_m, axis=1, keepdims=True)) ** 2
    lasting_m2 = (ATMOSPHERE_PER_METRE_UP * vector_m[:, 2:]) ** 2 + baseline.unlike_antennas * UNLIKE_ANTENNAS_M**2
    return np.asarray(weather_m2 / (1 + duration_s / WEATHER_LASTS_S) + lasting_m2 + ANTENNAS_M**2)


def untested_sigmas_m(positions: Positions) -> np.ndarray:
    least_m = UNTESTED_FACTORS[positions.quality][:, None] * UNCONFIRMED_M
    return np.asarray(np.fmax(FORMAL_FACTOR * positions.sigma_m, least_m))


def code_sigmas_m(baseline: Baseline, gps_seconds: np.ndarray, ecef_m: np.ndarray) -> np.ndarray:
    """From how far the codes put the rover, and how much they scatter. NaN where the two receivers share too few."""
    sigma_m = np.full((len(gps_seconds), 3), np.nan)
    for residuals in baseline.residuals(gps_seconds, ecef_m):
        codes = fit_codes(baseline, residuals)
        variance_m2 = codes.offset_m**2 + CORRELATION_FACTOR**2 * np.einsum("nii->ni", codes.covariance_m2)
        sigma_m[residuals.rows] = np.where(
            codes.is_determined[:, None], np.sqrt(variance_m2 + UNCONFIRMED_M**2), np.nan
        )
    return sigma_m


def honest_sigmas_m(positions: Positions, evidence: Evidence, confirmed: np.ndarray, baseline: Baseline) -> np.ndarray:
    """(n, 3). Those of a confirmed fix come from the phases, and all others from the codes."""
    sigma_m, others = untested_sigmas_m(positions), ~confirmed
    from_codes_m = code_sigmas_m(baseline, positions.gps_seconds[others], positions.ecef_m[others])
    sigma_m[others] = np.where(np.isfinite(from_codes_m), from_codes_m, sigma_m[others])
    seen_m2 = evidence.offset_m[confirmed] ** 2 + evidence.variance_m2[confirmed]
    sigma_m[confirmed] = np.sqrt(seen_m2 + unseen_variance_m2(baseline, positions.ecef_m[confirmed]))
    return sigma_m
