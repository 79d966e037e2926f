"""A block of single differences, in the form that fitting and searching need."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..geodesy.ellipsoid import local_axes
from .baseline import Baseline, Residuals, phasors_of
from .noise import MOST_OUTLIERS, OUTLIER_SHARE

# The carriers near 1.2 GHz are longer than this, and those near 1.6 GHz shorter.
LOWER_BAND_M = 0.21
# Ambiguities are only compared with each other, so their remainders by this will do, and they fit 16 bits.
AMBIGUITY_MODULUS = 4096
# Beyond this share of a cycle, a phase is noise however large its variance.
MOST_NOISE_CYCLES = 0.3
# The troposphere at the zenith that does not cancel, per metre of the baseline's length and of its rise.
ZENITH_PER_METRE, ZENITH_PER_METRE_UP = 0.25e-6, 3e-5
# An ionosphere under this is lost in the multipath. An atmosphere over this flattens the peak that a search looks for.
NEGLIGIBLE_IONOSPHERE_M, BLURRING_CYCLES = 0.004, 0.15
# A mean keeps the antennas' errors and some of the multipath, however many places it is taken over.
MOST_VIEWS, LASTING_M = 4.0, 0.004
# A link takes part in a mean if it has this share of the epochs.
LEAST_SHARE, CLOCK_ROUNDS = 0.1, 3


@dataclass(frozen=True, eq=False)
class Layout:
    """The links that a block uses."""

    links: np.ndarray  # indices into the baseline's
    wavelength_m: np.ndarray
    groups: np.ndarray  # (link, group): 1 where the link is a member
    satellites: np.ndarray  # (link, satellite), likewise
    channel_cycles: np.ndarray  # as in `Residuals`


@dataclass(frozen=True, eq=False)
class Phases:
    """Arrays are (position, link) unless they say otherwise, and in single precision."""

    layout: Layout
    present: np.ndarray
    whole_cycles: np.ndarray
    cycles: np.ndarray  # the rest
    direction: np.ndarray  # (position, link, 3): east, north and up
    site_m2: np.ndarray  # these five as in `Noise`
    ionosphere_m: np.ndarray
    path_m: np.ndarray
    diffraction_m2: np.ndarray
    outlier_share: np.ndarray
    zenith_m: np.ndarray  # (position,): the standard deviation of the troposphere
    smooth_ionosphere: np.ndarray  # (position, 1): that of its slopes across the sky, in units of `ionosphere_m`

    def __len__(self) -> int:
        return len(self.cycles)

    @classmethod
    def of(cls, baseline: Baseline, residuals: Residuals) -> Phases:
        present = _independent(baseline, np.isfinite(residuals.cycles))
        links = np.flatnonzero(present.any(axis=0))
        groups, satellites = (_members(numbers[links]) for numbers in (baseline.groups, baseline.columns))
        wavelength_m, channel_cycles = np.array([baseline.wavelengths_m, residuals.channel_cycles], np.float32)[
            :, links
        ]
        layout = Layout(links, wavelength_m, groups, satellites, channel_cycles)
        cycles, axes = np.where(present, residuals.cycles, 0)[:, links], local_axes(residuals.antenna_m[0])
        vector_m = residuals.antenna_m - baseline.base_antenna_m
        length_m, rise_m = np.linalg.norm(vector_m, axis=1), np.abs(vector_m @ axes[2])
        arrays = (
            cycles - np.round(cycles),
            residuals.direction[:, links] @ axes.T.astype(np.float32),
            *(part[:, links] for part in vars(residuals.noise).values()),
            ZENITH_PER_METRE * length_m + ZENITH_PER_METRE_UP * rise_m,
            np.ones((len(cycles), 1)),
        )
        whole_cycles = (np.round(cycles) % AMBIGUITY_MODULUS).astype(np.int16)
        return cls(layout, present[:, links], whole_cycles, *(np.ascontiguousarray(one, np.float32) for one in arrays))

    def select(self, rows: np.ndarray) -> Phases:
        return replace(self, **{name: value[rows] for name, value in vars(self).items() if name != "layout"})

    def moved(self, offset_m: np.ndarray) -> Phases:
        """As seen from positions that lie this far east, north and up: one offset, or one for each."""
        along_m = (self.direction @ np.asarray(offset_m, np.float32)[..., None])[..., 0]
        return replace(self, cycles=self.cycles + along_m / self.layout.wavelength_m)

    @property
    def as_of_one_make(self) -> Phases:
        """With GLONASS's delays put back. If they were fitted to a wrong position, they hide the right one."""
        return replace(self, cycles=self.cycles + self.layout.channel_cycles)

    def without(self, ionosphere_m: np.ndarray) -> Phases:
        cycles = self.cycles - ionosphere_m / self.layout.wavelength_m
        return replace(self, cycles=cycles, ionosphere_m=np.zeros_like(ionosphere_m))

    def scaled(self, site: np.ndarray, outliers: np.ndarray, ionosphere: np.ndarray, smooth: np.ndarray) -> Phases:
        """With these factors on the standard deviations, and on the share of outliers."""
        return replace(
            self,
            site_m2=self.site_m2 * site**2,
            ionosphere_m=self.ionosphere_m * ionosphere,
            outlier_share=np.minimum(self.outlier_share * outliers, np.float32(MOST_OUTLIERS)),
            smooth_ionosphere=self.smooth_ionosphere * smooth,
        )

    def averaged(self, starts: np.ndarray, views: np.ndarray) -> Phases:
        """One mean position for each span of rows, over which the sky stands still.

        `views` is, per span, how many places with a multipath of their own the rover passed.
        """
        span = np.searchsorted(starts, np.arange(len(self)), side="right") - 1
        counts = np.add.reduceat(self.present.astype(np.float32), starts)
        weight = self.mean_cosine**2 + np.float32(1e-6) * self.present
        total = np.maximum(np.add.reduceat(weight, starts), 1e-9)

        def mean(values: np.ndarray) -> np.ndarray:
            more_axes = (..., *[None] * (values.ndim - 2))
            return np.asarray(np.add.reduceat(weight[more_axes] * values, starts) / total[more_axes])

        phasors, groups = phasors_of(self.cycles), self.layout.groups
        means = np.ones(counts.shape, np.complex64)
        for _ in range(CLOCK_ROUNDS):  # each epoch's clocks are turned to agree with the mean
            clocks = np.angle((weight * phasors * means[span].conj()) @ groups @ groups.T)
            means = mean(phasors * phasors_of(clocks / np.float32(-2 * np.pi)))
        share = counts / np.diff(starts, append=len(self))[:, None]
        gain = np.clip(views[:, None] * share, 1, MOST_VIEWS).astype(np.float32)
        site_m2 = mean(self.site_m2)
        return replace(
            self.select(starts),
            present=share >= LEAST_SHARE,
            cycles=np.angle(means) / np.float32(2 * np.pi),
            direction=mean(self.direction),
            site_m2=np.maximum(site_m2 / gain, np.clip(site_m2, 1e-8, LASTING_M**2)),
            ionosphere_m=mean(self.ionosphere_m),
            path_m=mean(self.path_m),
            diffraction_m2=mean(self.diffraction_m2) / gain,
            outlier_share=np.maximum(mean(self.outlier_share) / gain, np.float32(OUTLIER_SHARE)),
        )

    @property
    def variance_m2(self) -> np.ndarray:
        """Of what a satellite's carriers do not share."""
        return np.asarray(
            np.minimum(self.site_m2 + self.diffraction_m2, (MOST_NOISE_CYCLES * self.layout.wavelength_m) ** 2)
        )

    @property
    def has_ionosphere(self) -> bool:
        return bool(np.any(self.ionosphere_m > NEGLIGIBLE_IONOSPHERE_M))

    @property
    def is_blurred(self) -> bool:
        """The atmosphere turns the phases so far that a search, which leaves it out, may miss the true peak."""
        variance_m2 = self.ionosphere_m**2 * (1 + self.smooth_ionosphere**2 / 2) + self.path_m**2
        return bool(np.median((variance_m2 / self.layout.wavelength_m**2)[self.present]) > BLURRING_CYCLES**2)

    @property
    def differences(self) -> np.ndarray:
        """Per position, how many double differences are independent."""
        return np.asarray(self.present.sum(axis=1) - np.count_nonzero(self.present @ self.layout.groups, axis=1))

    @property
    def mean_cosine(self) -> np.ndarray:
        """What noise leaves of each phasor at a right position, which is also its weight."""
        cycles_2 = (self.variance_m2 + self.ionosphere_m**2 + self.path_m**2) / self.layout.wavelength_m**2
        return np.asarray(self.present * (1 - self.outlier_share) * np.exp(-2 * np.pi**2 * cycles_2))

    @property
    def agreement(self) -> np.ndarray:
        """Per position, the mean cosine of all double differences over what noise allows."""
        weight = self.mean_cosine
        found, allowed = (
            np.sum(np.abs(values @ self.layout.groups) ** 2, axis=1) - np.sum(np.abs(values) ** 2, axis=1)
            for values in (weight * phasors_of(self.cycles), weight**2)
        )
        return np.asarray(found / np.maximum(allowed, 1e-6))


def _independent(baseline: Baseline, present: np.ndarray) -> np.ndarray:
    """Of a satellite's carriers in one band, that of the largest group: the others fit wherever it fits."""
    sizes = baseline.group_sums(present.astype(np.int64)).sum(axis=0)[baseline.groups]
    bands = 2 * baseline.columns + (baseline.wavelengths_m > LOWER_BAND_M)
    taken = np.zeros((len(present), bands.max() + 1), bool)
    for link in np.argsort(-sizes, kind="stable"):
        present[:, link] &= ~taken[:, bands[link]]
        taken[:, bands[link]] |= present[:, link]
    return np.asarray(present & (baseline.group_sums(present.astype(np.int64)) > 1)[:, baseline.groups])


def _members(numbers: np.ndarray) -> np.ndarray:
    return np.asarray(numbers[:, None] == np.unique(numbers), np.float32)
