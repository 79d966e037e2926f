"""What the original phases say of each fix of a run: at its own epoch, along its stretch, and against its rivals."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..geodesy.ellipsoid import from_local
from ..progress import Progress, silent
from ..rtklib.solution import FIXED
from .baseline import Baseline, Residuals
from .codes import fit_codes
from .noise import looks
from .peaks import CHANCE_EVIDENCE, NO_AMBIGUITY, Peaks, fit_peaks, with_own_noise
from .phases import Phases
from .positions import Positions
from .rivals import highest_nearby, rivals
from .stretches import stretches

# A stretch with this much evidence needs no search: no wrong fix is likely to have it, among a million candidates.
SURE_EVIDENCE = 14.0
# Near a right position, the wide lanes and the high satellites fit too, so a wrong fix keeps about this much.
LINGERING_EVIDENCE = 2.0
# A stretch with less than SURE_EVIDENCE can make up for it by its margin over all other places, from odds of 20 to 1.
LEAST_MARGIN = 3.0
# A fix's own epoch may be a poor one, but it must not speak against the fix.
LEAST_OWN_EVIDENCE = -3.0
# Even with the right integers, a position may be pulled off by phases that are diffracted. Confirmed is within this.
CONFIRMED_WITHIN_M, WITHIN_SIGMAS = 0.15, 2.0
# A wrong fix's error stays the same for this long, so the phases can be averaged.
WINDOW_S = 60.0
# A rover that has moved this far has another multipath.
VIEW_M = 1.0
# The peak at RTKLIB's position gives way to one beside it only if that has this much more evidence.
HEAD_START = 2.0
# Bounds the time: in each block, only the stretches with the most to gain are searched, so far to either side.
MOST_SEARCHES, FOLLOWED_WINDOWS = 8, 5


@dataclass(frozen=True, eq=False)
class Evidence:
    """One entry per position. One that is not fixed, or has no phases to test, has no differences."""

    differences: np.ndarray  # how many double differences are independent
    agreement: np.ndarray
    own: np.ndarray  # the evidence of its own epoch
    offset_m: np.ndarray  # (n, 3): east, north and up to the peak
    variance_m2: np.ndarray  # (n, 3): of the peak
    ambiguities: np.ndarray  # (n, link)
    support: np.ndarray  # the evidence of its whole stretch
    margin: np.ndarray  # of that stretch over all other places; NaN if none was sought

    @classmethod
    def none(cls, count: int, links: int) -> Evidence:
        return cls(
            differences=np.zeros(count, np.int64),
            agreement=np.full(count, np.nan),
            own=np.zeros(count),
            offset_m=np.zeros((count, 3)),
            variance_m2=np.full((count, 3), np.inf),
            ambiguities=np.full((count, links), NO_AMBIGUITY, np.int16),
            support=np.zeros(count),
            margin=np.full(count, np.nan),
        )

    @classmethod
    def joined(cls, parts: Sequence[Evidence]) -> Evidence:
        return cls(*(np.concatenate(arrays) for arrays in zip(*(vars(part).values() for part in parts))))

    def select(self, rows: np.ndarray) -> Evidence:
        return Evidence(*(array[rows] for array in vars(self).values()))

    @property
    def fits(self) -> np.ndarray:
        """Its own epoch's phases have a peak there."""
        reach_m = np.linalg.norm(self.offset_m, axis=1) + WITHIN_SIGMAS * np.sqrt(self.variance_m2.max(axis=1))
        return np.asarray((self.own >= LEAST_OWN_EVIDENCE) & (reach_m <= CONFIRMED_WITHIN_M))

    @property
    def likely(self) -> np.ndarray:
        """It fits better than a wrong fix usually does, and no rival was found that fits much better."""
        is_beaten = np.nan_to_num(self.margin) < -LEAST_MARGIN
        return np.asarray(self.fits & (np.maximum(self.own, self.support) >= CHANCE_EVIDENCE) & ~is_beaten)

    @property
    def confirmed(self) -> np.ndarray:
        margin = np.where(np.nan_to_num(self.margin) >= LEAST_MARGIN, self.margin, 0.0)
        return np.asarray(self.fits & (self.support + margin >= SURE_EVIDENCE))


def weigh_fixes(
    positions: Positions, baseline: Baseline, progress: Progress = silent, searches: int = MOST_SEARCHES
) -> Evidence:
    evidence = Evidence.none(len(positions.quality), len(baseline.links))
    fixed = np.flatnonzero(positions.quality == FIXED)
    for residuals in baseline.residuals(positions.gps_seconds[fixed], positions.ecef_m[fixed]):
        rows = fixed[residuals.rows]
        block = _weigh(baseline, residuals, positions.gps_seconds[rows], searches)
        for whole, part in zip(vars(evidence).values(), vars(block).values()):
            whole[rows] = part
        progress(float(residuals.rows[-1] + 1) / len(fixed))
    return along_stretches(evidence, positions.ecef_m, baseline)


def along_stretches(evidence: Evidence, ecef_m: np.ndarray, baseline: Baseline) -> Evidence:
    """For positions in time order, of any runs: each gains the support of the stretch that it continues."""
    rows = np.flatnonzero(evidence.fits & (evidence.differences > 0))
    tested, support = evidence.select(rows), evidence.support.copy()
    if np.all(tested.support >= SURE_EVIDENCE):
        return evidence
    stretch = _stretches(tested, ecef_m[rows], baseline)
    support[rows] = np.maximum(tested.support, _supports(tested.own, stretch, baseline.rover.interval_s)[stretch])
    return replace(evidence, support=support)


def _weigh(baseline: Baseline, residuals: Residuals, gps_seconds: np.ndarray, searches: int) -> Evidence:
    usual, evidence = Phases.of(baseline, residuals), Evidence.none(len(gps_seconds), len(baseline.links))
    if not usual.present.any():
        return evidence
    phases = with_own_noise(usual)
    peaks = _best_peaks(phases)
    evidence.ambiguities[:, phases.layout.links] = peaks.ambiguities
    evidence = replace(
        evidence,
        differences=phases.differences,
        agreement=usual.without(peaks.ionosphere_m).agreement,
        own=peaks.evidence - residuals.flattery,
        offset_m=peaks.offset_m,
        variance_m2=np.einsum("nii->ni", peaks.covariance_m2),
    )
    return _with_support(evidence, phases.moved(peaks.offset_m), residuals, gps_seconds, baseline, searches)


def _with_support(
    evidence: Evidence,
    at_peaks: Phases,
    residuals: Residuals,
    gps_seconds: np.ndarray,
    baseline: Baseline,
    searches: int,
) -> Evidence:
    """With each stretch's support; and its margin, if the support leaves it open."""
    stretch, interval_s = _stretches(evidence, residuals.antenna_m, baseline), baseline.rover.interval_s
    supports, margins = _supports(evidence.own, stretch, interval_s), np.full(stretch.max() + 1, np.nan)
    unsure = np.flatnonzero(evidence.fits & (supports < SURE_EVIDENCE)[stretch])
    if not len(unsure):
        return replace(evidence, support=supports[stretch])

    # Averaging takes out much of a moving rover's multipath, and none of a wrong fix's misfit.
    windows = _windows(unsure, stretch, gps_seconds)
    means = _means(at_peaks, windows, residuals.antenna_m)
    found, numbers = fit_peaks(means).evidence - residuals.flattery, stretch[[window[0] for window in windows]]
    np.maximum.at(supports, numbers, found)
    sizes = np.bincount(stretch, evidence.fits)
    open_ones = np.flatnonzero((supports >= CHANCE_EVIDENCE) & (supports < SURE_EVIDENCE) & (sizes > 0))
    readings = [means, means.as_of_one_make] if residuals.flattery else [means]
    for number in open_ones[np.argsort(-(sizes * supports)[open_ones], kind="stable")][:searches]:
        own = np.flatnonzero(numbers == number)
        best = own[np.argmax(found[own])]
        own = own[np.abs(own - best) <= FOLLOWED_WINDOWS]
        searched = [rivals(one.select(own), int(best - own[0])) for one in readings]
        offsets_m, theirs = map(np.concatenate, zip(*searched))
        counts = np.array([len(windows[window]) for window in own])
        leads = (found[own] - theirs) @ counts / counts.sum() * looks((counts.sum() - 1) * interval_s)
        codes = fit_codes(baseline, residuals.select(windows[best]))
        margin = -np.logaddexp.reduce(codes.cost(np.zeros((1, 3))) - codes.cost(offsets_m) - leads)
        # A rival that the search missed is taken to have no evidence, or that of chance where it is easily missed.
        margins[number] = min(margin, supports[number] - CHANCE_EVIDENCE * at_peaks.is_blurred)
    return replace(evidence, support=supports[stretch], margin=margins[stretch])


def _best_peaks(phases: Phases) -> Peaks:
    """A position that lies a decimetre beside its peak does not climb to it, so a weak peak gets a second start."""
    peaks = fit_peaks(phases)
    weak = np.flatnonzero(peaks.evidence < np.maximum(SURE_EVIDENCE, np.median(peaks.evidence) / 2))
    if len(weak):
        start_m = peaks.offset_m[weak] + highest_nearby(phases.select(weak).moved(peaks.offset_m[weak]))
        others = fit_peaks(phases.select(weak).moved(start_m))
        others = replace(others, offset_m=others.offset_m + start_m)
        better = others.evidence > peaks.evidence[weak] + HEAD_START
        for ours, theirs in zip(vars(peaks).values(), vars(others).values()):
            ours[weak[better]] = theirs[better]
    return peaks


def _means(phases: Phases, windows: list[np.ndarray], ecef_m: np.ndarray) -> Phases:
    sizes = np.array([len(window) for window in windows])
    views = 1 + np.array([np.linalg.norm(np.ptp(ecef_m[window], axis=0)) for window in windows]) / VIEW_M
    return phases.select(np.concatenate(windows)).averaged(np.cumsum(sizes) - sizes, np.minimum(views, sizes))


def _stretches(evidence: Evidence, ecef_m: np.ndarray, baseline: Baseline) -> np.ndarray:
    return stretches(baseline, ecef_m + from_local(evidence.offset_m, ecef_m[0]), evidence.ambiguities)


def _supports(own: np.ndarray, stretch: np.ndarray, interval_s: float) -> np.ndarray:
    """Per stretch: the mean evidence, and what each further view of the sky adds to it."""
    counts = np.bincount(stretch)
    mean = np.bincount(stretch, own) / counts
    return np.asarray(mean + (mean - LINGERING_EVIDENCE) * (looks((counts - 1) * interval_s) - 1))


def _windows(rows: np.ndarray, stretch: np.ndarray, gps_seconds: np.ndarray) -> list[np.ndarray]:
    """These rows, in parts that each lie within one stretch and WINDOW_S."""
    rows, windows = rows[np.argsort(stretch[rows], kind="stable")], []
    for part in np.split(rows, np.flatnonzero(np.diff(stretch[rows])) + 1):
        age_s = gps_seconds[part] - gps_seconds[part[0]]
        length_s = (age_s[-1] + 1e-3) / (age_s[-1] // WINDOW_S + 1)
        windows += np.split(part, np.flatnonzero(np.diff(age_s // length_s)) + 1)
    return windows
