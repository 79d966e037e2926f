"""The peak of the ambiguity function beside each position: where the phases come nearest to whole cycles.

A peak's evidence is the natural logarithm of how much likelier the phases are if the rover was there than if their
fractions of a cycle were chance. The fit has the position, the troposphere, a clock for each group, and each
satellite's own ionosphere and path. Any phase may be an outlier.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from .baseline import LOWEST_SINE, phasors_of, spread
from .phases import AMBIGUITY_MODULUS, LOWER_BAND_M, Phases

# How far east, north and up a fix with the right integers may lie from its peak.
NEAR_M = np.array([0.06, 0.06, 0.10])
# Added to the noise in each round, so that the first rounds do not take the position's own error for outliers.
SLACKS_M = 0.025, 0.012, 0.0, 0.0
# For each block, one kind of site and one kind of ionosphere are chosen, on so many positions.
TRIAL_EPOCHS = 20
# Factors on the usual noise and on the share of outliers. The last is a quiet site with a few useless satellites.
SITES = (0.45, 1.0), (0.8, 1.0), (1.4, 2.0), (2.2, 5.0), (0.6, 15.0)
# A factor on what differs from satellite to satellite, and the size of the smooth part in units of that.
IONOSPHERES = (0.35, 1.5), (0.35, 7.0), (0.8, 1.5), (0.8, 6.0), (1.8, 2.0)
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
    ionosphere_m: np.ndarray  # (n, link)


def with_own_noise(phases: Phases) -> Phases:
    """With the noise of this site and day: the one that gives the most evidence. Wrong positions have no say."""
    trials = [(*site, *kind) for site in SITES for kind in IONOSPHERES[: None if phases.has_ionosphere else 1]]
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
    slopes = ionosphere_m[..., None] * np.concatenate([phases.direction[..., :2], np.ones_like(mapping)], axis=2)
    design = np.concatenate([-phases.direction, mapping, slopes, clocks], axis=2)
    # A clock lies anywhere within a cycle, which has the same density as a Gaussian of this variance at its middle.
    cycle_m2 = (wavelength_m @ layout.groups / layout.groups.sum(axis=0)) ** 2 / (2 * np.pi)
    prior_m2 = np.tile(np.concatenate([near_m**2, np.zeros(4), cycle_m2]), (count, 1))
    prior_m2[:, 3], prior_m2[:, 4:_SHARED] = phases.zenith_m**2 + 1e-8, phases.smooth_ionosphere**2
    diagonal = np.arange(prior_m2.shape[1])

    measured_m, model_m = _start(phases)
    for slack_m in SLACKS_M:
        residual_m = _wrapped(measured_m - model_m, wavelength_m)
        weight = _fitting(phases, residual_m, variance_m2 + slack_m**2)[0] / (variance_m2 + slack_m**2)
        observed_m, weighted = model_m + residual_m, weight[..., None] * design
        own = _OwnErrors(phases, weight, weighted, observed_m)
        normal = (weighted.swapaxes(1, 2) @ design - own.reduced @ own.coupling).astype(float)
        precision = 1 / prior_m2
        precision[:, _SHARED:] = np.maximum(precision[:, _SHARED:] - weight @ layout.groups, 1.0)  # free, once observed
        normal[:, diagonal, diagonal] += precision
        side = weighted.swapaxes(1, 2) @ observed_m[..., None] - own.reduced @ own.side[..., None]
        unknowns = np.linalg.solve(normal, side).astype(np.float32)
        ionospheres, paths = own.solved(unknowns)
        own_ionosphere_m = ionosphere_m * (ionospheres @ layout.satellites.T)
        model_m = (design @ unknowns)[..., 0] + own_ionosphere_m + phases.path_m * (paths @ layout.satellites.T)

    fitting, likelihood = _fitting(phases, _wrapped(measured_m - model_m, wavelength_m), variance_m2)
    # Laplace's approximation: each unknown costs for its size, and for how finely it had to be tuned.
    cost = np.sum(unknowns[:, :_SHARED, 0] ** 2 / prior_m2[:, :_SHARED], axis=1) + np.sum(
        ionospheres**2 + paths**2, axis=1
    )
    cost += np.linalg.slogdet(normal)[1] + np.log(prior_m2).sum(axis=1) + np.log(own.normal).sum(axis=1)
    whole = (phases.whole_cycles + np.round((measured_m - model_m) / wavelength_m)) % AMBIGUITY_MODULUS
    return Peaks(
        evidence=np.sum(phases.present * np.log(likelihood), axis=1) - cost / 2,
        offset_m=unknowns[:, :3, 0].astype(float),
        covariance_m2=np.linalg.inv(normal)[:, :3, :3],
        ambiguities=np.where(fitting > 0.5, whole, NO_AMBIGUITY).astype(np.int16),
        ionosphere_m=own_ionosphere_m + (slopes @ unknowns[:, 4:_SHARED])[..., 0],
    )


class _OwnErrors:
    """Each satellite's ionosphere and path, in standard deviations, as eliminated from the normal equations."""

    def __init__(self, phases: Phases, weight: np.ndarray, weighted: np.ndarray, observed_m: np.ndarray) -> None:
        members, first, second = phases.layout.satellites, phases.ionosphere_m, phases.path_m
        first_normal, both = 1 + (weight * first**2) @ members, (weight * first * second) @ members
        self.share = both / first_normal  # of the second, that the first can stand in for
        columns = first, second - first * (self.share @ members.T)
        self.normal = np.hstack([first_normal, 1 + self.share**2 + (weight * columns[1] ** 2) @ members])
        self.side = np.hstack([(weight * column * observed_m) @ members for column in columns])
        self.coupling = np.hstack([members.T @ (weighted * column[..., None]) for column in columns])
        self.reduced = (self.coupling / self.normal[..., None]).swapaxes(1, 2)

    def solved(self, unknowns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        first, second = np.hsplit((self.side - (self.coupling @ unknowns)[..., 0]) / self.normal, 2)
        return first - self.share * second, second


def _start(phases: Phases) -> tuple[np.ndarray, np.ndarray]:
    """The phases in metres less a first guess at the clocks, and a first guess at the ionosphere."""
    layout, variance_m2 = phases.layout, phases.variance_m2 + SLACKS_M[1] ** 2
    phases = replace(phases, ionosphere_m=phases.ionosphere_m * np.sqrt(1 + phases.smooth_ionosphere**2 / 2))
    guess, left = _wide_lane_ionosphere(phases) if phases.has_ionosphere else (0.0, 1.0)
    model_m = phases.ionosphere_m * guess
    weight = (
        phases.present * (1 - phases.outlier_share) / (variance_m2 + phases.path_m**2 + left * phases.ionosphere_m**2)
    )
    sums = (weight * phasors_of(phases.cycles - model_m / layout.wavelength_m)) @ layout.groups
    return (phases.cycles - np.angle(sums) @ layout.groups.T / np.float32(2 * np.pi)) * layout.wavelength_m, model_m


def _wide_lane_ionosphere(phases: Phases) -> tuple[np.ndarray, np.ndarray]:
    """Each satellite's ionosphere in standard deviations, and the share of its variance that is left.

    On a long baseline it turns a phase by whole cycles, but the difference between two bands by much less.
    """
    layout = phases.layout
    upper = phases.present & (layout.wavelength_m < LOWER_BAND_M)

    def of_satellite(values: np.ndarray) -> np.ndarray:
        return np.asarray(values @ layout.satellites @ layout.satellites.T)

    lower = phases.present & ~upper & (of_satellite(upper) > 0)
    turn, variance = phases.ionosphere_m / layout.wavelength_m, phases.variance_m2 / layout.wavelength_m**2
    turn, variance = lower * (turn - of_satellite(upper * turn)), variance + of_satellite(upper * variance)
    lanes = lower * phasors_of(phases.cycles - of_satellite(upper * phases.cycles))
    clocks = (lanes / (variance + turn**2)) @ layout.groups @ layout.groups.T
    gain = turn / (variance + turn**2)
    return of_satellite(gain * np.angle(lanes * clocks.conj()) / np.float32(2 * np.pi)), 1 - of_satellite(gain * turn)


def _fitting(phases: Phases, residual_m: np.ndarray, variance_m2: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The probability that each phase is no outlier, and how much likelier its residual is than by chance."""
    density = np.exp(-np.minimum(residual_m**2 / variance_m2, 100) / 2) / np.sqrt(2 * np.pi * variance_m2)
    sound = (1 - phases.outlier_share) * phases.layout.wavelength_m * density
    return phases.present * sound / (sound + phases.outlier_share), sound + phases.outlier_share


def _wrapped(length_m: np.ndarray, wavelength_m: np.ndarray) -> np.ndarray:
    return np.asarray(length_m - wavelength_m * np.round(length_m / wavelength_m))
