"""The peak of the ambiguity function beside each position: where the phases come nearest to whole cycles.

A peak's evidence is the natural logarithm of how much likelier the phases are if the rover was there than if their
fractions of a cycle were chance. The fit has the position, the troposphere, a clock for each group, and the
ionosphere for each satellite. Any phase may be an outlier.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .baseline import LOWEST_SINE, phasors_of, spread
from .phases import AMBIGUITY_MODULUS, Phases

# How far east, north and up a fix with the right integers may lie from its peak.
NEAR_M = np.array([0.06, 0.06, 0.10])
# Added to the noise in each round, so that the first rounds do not take the position's own error for outliers.
SLACKS_M = 0.025, 0.012, 0.0, 0.0
# An ionosphere that is larger than this can turn a phase by half a cycle, so these multiples of it are tried first.
WRAPPING_IONOSPHERE_M, IONOSPHERE_TRIALS = 0.03, (0.0, -0.6, 0.6, -1.2, 1.2, -1.8, 1.8, -2.4, 2.4)
# The factors on the usual noise of which one is chosen for each block, and the positions that they are tried on.
SITE_FACTORS, IONOSPHERE_FACTORS, TRIAL_EPOCHS = (0.45, 0.8, 1.4, 2.2), (0.35, 0.9, 2.2), 20
# The smooth part of the ionosphere, in units of what differs from satellite to satellite.
SMOOTH_IONOSPHERE = 1.5
NEGLIGIBLE_IONOSPHERE_M = 0.004
# The best of the thousands of candidates that RTKLIB weighs has about this much evidence by chance.
CHANCE_EVIDENCE = 6.0
NO_AMBIGUITY = -1
_SHARED = 7  # unknowns before the clocks: three of the position, the troposphere, and three of the ionosphere


@dataclass(frozen=True, eq=False)
class Peaks:
    """One entry per position."""

    evidence: np.ndarray
    offset_m: np.ndarray  # (n, 3): east, north and up from the position to the peak
    covariance_m2: np.ndarray  # (n, 3, 3)
    ambiguities: np.ndarray  # (n, link), or NO_AMBIGUITY; a group's have an arbitrary whole number in common


def with_own_noise(phases: Phases) -> Phases:
    """With the noise of this site and day: the one that gives the most evidence. Wrong positions have no say."""
    has_ionosphere = phases.ionosphere_m.max() > NEGLIGIBLE_IONOSPHERE_M
    trials = [(site, one) for site in SITE_FACTORS for one in (IONOSPHERE_FACTORS if has_ionosphere else (1.0,))]
    factors, rows = np.array(trials, np.float32), spread(len(phases), TRIAL_EPOCHS)
    tried = phases.select(np.tile(rows, len(trials))).scaled(*np.repeat(factors, len(rows), axis=0).T[..., None])
    evidence = fit_peaks(tried).evidence.reshape(len(trials), -1)
    return phases.scaled(*factors[np.argmax(np.logaddexp(evidence, CHANCE_EVIDENCE).sum(axis=1))])


def fit_peaks(phases: Phases, near_m: np.ndarray = NEAR_M) -> Peaks:
    """Climb from each position. `near_m` is how far off the position is expected to be."""
    layout, count = phases.layout, len(phases)
    wavelength_m, ionosphere_m, variance_m2 = layout.wavelength_m, phases.ionosphere_m, phases.variance_m2
    mapping = 1 / np.maximum(phases.direction[..., 2:], np.float32(LOWEST_SINE))
    clocks = np.broadcast_to(layout.groups, (count, *layout.groups.shape))
    # Much of the ionosphere varies smoothly across the sky, so that on any one carrier it looks like another position.
    slopes = ionosphere_m[..., None] * phases.direction
    design = np.concatenate([-phases.direction, mapping, slopes, clocks], axis=2)
    # A clock lies anywhere within a cycle, which has the same density as a Gaussian of this variance at its middle.
    cycle_m2 = (wavelength_m @ layout.groups / layout.groups.sum(axis=0)) ** 2 / (2 * np.pi)
    prior_m2 = np.tile(np.concatenate([near_m**2, [0.0], np.full(3, SMOOTH_IONOSPHERE**2), cycle_m2]), (count, 1))
    prior_m2[:, 3] = phases.zenith_m**2 + 1e-8
    diagonal = np.arange(prior_m2.shape[1])

    measured_m, model_m = _start(phases)
    for slack_m in SLACKS_M:
        residual_m = _wrapped(measured_m - model_m, wavelength_m)
        weight = _fitting(phases, residual_m, variance_m2 + slack_m**2)[0] / (variance_m2 + slack_m**2)
        observed_m, weighted = model_m + residual_m, weight[..., None] * design
        # Each satellite's ionosphere, in standard deviations, is eliminated from the normal equations.
        own_normal = 1 + (weight * ionosphere_m**2) @ layout.satellites
        own_side = (weight * ionosphere_m * observed_m) @ layout.satellites
        coupling = layout.satellites.T @ (weighted * ionosphere_m[..., None])
        reduced = (coupling / own_normal[..., None]).swapaxes(1, 2)
        normal = (weighted.swapaxes(1, 2) @ design - reduced @ coupling).astype(float)
        precision = 1 / prior_m2
        precision[:, _SHARED:] = np.maximum(precision[:, _SHARED:] - weight @ layout.groups, 1.0)  # free, once observed
        normal[:, diagonal, diagonal] += precision
        side = weighted.swapaxes(1, 2) @ observed_m[..., None] - reduced @ own_side[..., None]
        unknowns = np.linalg.solve(normal, side).astype(np.float32)
        ionospheres = (own_side - (coupling @ unknowns)[..., 0]) / own_normal
        model_m = (design @ unknowns)[..., 0] + ionosphere_m * (ionospheres @ layout.satellites.T)

    fitting, likelihood = _fitting(phases, _wrapped(measured_m - model_m, wavelength_m), variance_m2)
    # Laplace's approximation: each unknown costs for its size, and for how finely it had to be tuned.
    cost = np.sum(unknowns[:, :_SHARED, 0] ** 2 / prior_m2[:, :_SHARED], axis=1) + np.sum(ionospheres**2, axis=1)
    cost += np.linalg.slogdet(normal)[1] + np.log(prior_m2).sum(axis=1) + np.log(own_normal).sum(axis=1)
    whole = (phases.whole_cycles + np.round((measured_m - model_m) / wavelength_m)) % AMBIGUITY_MODULUS
    return Peaks(
        evidence=np.sum(phases.present * np.log(likelihood), axis=1) - cost / 2,
        offset_m=unknowns[:, :3, 0].astype(float),
        covariance_m2=np.linalg.inv(normal)[:, :3, :3],
        ambiguities=np.where(fitting > 0.5, whole, NO_AMBIGUITY).astype(np.int16),
    )


def _start(phases: Phases) -> tuple[np.ndarray, np.ndarray]:
    """The phases in metres less a first guess at the clocks, and a first guess at the rest."""
    layout = phases.layout
    variance_m2 = phases.variance_m2 + SLACKS_M[1] ** 2
    weight = phases.present * (1 - phases.outlier_share) / (variance_m2 + phases.ionosphere_m**2)
    clocks = np.angle((weight * phasors_of(phases.cycles)) @ layout.groups) @ layout.groups.T / np.float32(2 * np.pi)
    model_m = np.zeros_like(phases.cycles)
    if np.any(phases.present & (phases.ionosphere_m > WRAPPING_IONOSPHERE_M)):
        sharpness = phases.present * np.minimum((layout.wavelength_m / (2 * np.pi)) ** 2 / variance_m2, 4)
        angle, turn = 2 * np.pi * (phases.cycles - clocks), 2 * np.pi * phases.ionosphere_m / layout.wavelength_m
        scores = [
            (sharpness * np.cos(angle - one * turn)) @ layout.satellites - one**2 / 2 for one in IONOSPHERE_TRIALS
        ]
        best = np.array(IONOSPHERE_TRIALS, np.float32)[np.argmax(scores, axis=0)]
        model_m += phases.ionosphere_m * (best @ layout.satellites.T)
    return (phases.cycles - clocks) * layout.wavelength_m, model_m


def _fitting(phases: Phases, residual_m: np.ndarray, variance_m2: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The probability that each phase is no outlier, and how much likelier its residual is than by chance."""
    density = np.exp(-np.minimum(residual_m**2 / variance_m2, 100) / 2) / np.sqrt(2 * np.pi * variance_m2)
    sound = (1 - phases.outlier_share) * phases.layout.wavelength_m * density
    return phases.present * sound / (sound + phases.outlier_share), sound + phases.outlier_share


def _wrapped(length_m: np.ndarray, wavelength_m: np.ndarray) -> np.ndarray:
    return np.asarray(length_m - wavelength_m * np.round(length_m / wavelength_m))
