"""The one coordinate of a static occupation: fixed if its phases bear it out, and no other place nearly as well."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..geodesy.ellipsoid import to_geographic, to_local
from ..messages import Message
from ..rtklib.solution import FIXED
from .baseline import LARGEST_CLOCK_ERROR_S, Baseline, spread
from .check import ENOUGH_TO_TELL, FixCheck
from .evidence import LEAST_MARGIN
from .noise import INDEPENDENT_AFTER_S
from .occupation import COMPARED_EPOCHS, Occupation
from .peaks import CHANCE_EVIDENCE
from .positions import Positions
from .rivals import SAME_FIX_M
from .sigmas import code_sigmas_m, unseen_variance_m2, untested_sigmas_m

# Multipath repeats itself for minutes, so shorter parts would agree too well.
PART_S, FEWEST_PARTS, MOST_PARTS = 300.0, 3, 12
# The phases of the whole occupation may put the point this far from RTKLIB's, plus 1 ppm and three of their sigmas.
LARGEST_OFFSET_M, OFFSET_PER_METRE = 0.03, 1e-6
# However large those are, the point and the peak must be one and the same fix.
MOST_OFFSET_M = 0.10
# The true point may lie outside the search, so a point needs evidence of its own as well as a margin over its rivals.
# The best of all wrong places can have either, but not much of both. With the last figure, no rival is sought.
LEAST_SUPPORT, LEAST_SUPPORT_AND_MARGIN, SURE_SUPPORT = 9.0, 21.0, 45.0
MOST_CANDIDATES = 4
# Advice on observing longer is in steps of this, from one step up to an hour.
ADVICE_STEP_MINUTES, LONGEST_ADVICE_MINUTES = 5, 60


@dataclass(frozen=True)
class StaticPoint:
    ecef_m: tuple[float, float, float]
    latitude: float  # degrees
    longitude: float
    height: float  # metres above the ellipsoid
    sigma_m: tuple[float, float, float]  # east, north, up; NaN unless fixed
    parts: int  # of the occupation, that gave a position of their own
    duration_s: float
    cause: str  # why it is not fixed; empty if it is
    may_be_off_m: float = math.nan  # how far from the truth a point that is not fixed can lie; NaN if unknown

    @property
    def fixed(self) -> bool:
        return not self.cause

    def as_json(self) -> dict[str, Any]:
        sigmas = [round(sigma_m, 4) if math.isfinite(sigma_m) else None for sigma_m in self.sigma_m]
        return {
            "ecef_m": [round(axis_m, 4) for axis_m in self.ecef_m],
            "latitude": round(self.latitude, 9),
            "longitude": round(self.longitude, 9),
            "height": round(self.height, 4),
            "fixed": self.fixed,
            **dict(zip(("sigma_east", "sigma_north", "sigma_up"), sigmas)),
            "parts": self.parts,
            "duration_s": round(self.duration_s, 3),
            "cause": self.cause,
            "may_be_off_m": round(self.may_be_off_m, 1) if math.isfinite(self.may_be_off_m) else None,
        }

    def describe(self) -> str:
        place = Message(
            "latitude {latitude:.9f}, longitude {longitude:.9f}, ellipsoidal height {height:.3f} m",
            latitude=self.latitude,
            longitude=self.longitude,
            height=self.height,
        )
        if self.fixed:
            east, north, up = (math.ceil(1000 * sigma_m) for sigma_m in self.sigma_m)
            return Message(
                "The point is fixed: {place}. Sigma {east} mm east, {north} mm north and {up} mm up.",
                place=place,
                east=east,
                north=north,
                up=up,
            )
        if not math.isfinite(self.may_be_off_m):
            return Message("The point is not fixed: {cause}. It is near {place}.", cause=self.cause, place=place)
        return Message(
            "The point is not fixed, and can be off by {metres:,} m: {cause}. It is near {place}.",
            metres=math.ceil(self.may_be_off_m),
            cause=self.cause,
            place=place,
        )


def static_point(positions: Positions, check: FixCheck | None, baseline: Baseline | None) -> StaticPoint:
    """One of a static run's positions. It is fixed if the phases of the whole occupation bear it out."""
    fixes_m, span_s = _distinct_fixes_m(positions, check), positions.gps_seconds[[0, -1]]
    seconds = np.empty(0) if baseline is None else baseline.rover.gps_seconds
    seconds = seconds[np.abs(seconds - np.clip(seconds, *span_s)) < LARGEST_CLOCK_ERROR_S]
    if not len(fixes_m):
        cause = Message(
            "RTKLIB fixed no epoch. Observe about {minutes} minutes longer, or where more of the sky is open",
            minutes=_another_sky_minutes(float(span_s[1] - span_s[0])),
        )
        point = _unfixed(_best_float_m(positions), cause)
    elif baseline is None:
        point = _unfixed(fixes_m[0], Message("it cannot be checked against the phases of a base"))
    else:
        point = _judge(fixes_m, positions.ecef_m[positions.quality == FIXED], seconds, baseline)
    if not point.fixed:
        point = replace(point, may_be_off_m=_reach_m(np.array(point.ecef_m), positions, seconds, baseline))
    return replace(point, duration_s=float(span_s[1] - span_s[0]))


def _distinct_fixes_m(positions: Positions, check: FixCheck | None) -> np.ndarray:
    """The middle of each of the few places that RTKLIB fixed most often; the confirmed ones first."""
    left = positions.quality == FIXED
    fixes_m: list[np.ndarray] = []
    while left.any() and len(fixes_m) < MOST_CANDIDATES:
        preferred = left if check is None or not np.any(left & check.confirmed) else left & check.confirmed
        # One of RTKLIB's own positions: a median by axes could fall between two different fixes.
        places_m = positions.ecef_m[preferred]
        fixes_m.append(places_m[np.argmin(np.linalg.norm(places_m - np.median(places_m, axis=0), axis=1))])
        left = left & (np.linalg.norm(positions.ecef_m - fixes_m[-1], axis=1) > SAME_FIX_M)
    return np.array(fixes_m).reshape(-1, 3)


def _best_float_m(positions: Positions) -> np.ndarray:
    """The middle of the later half of the best kind of position, since a float solution converges."""
    places_m = positions.ecef_m[positions.quality == positions.quality.min()]
    return np.asarray(np.median(places_m[len(places_m) // 2 :], axis=0))


def _unfixed(point_m: np.ndarray, cause: str) -> StaticPoint:
    longitude, latitude, height = (float(axis[0]) for axis in to_geographic(point_m[None]))
    return StaticPoint(tuple(point_m.tolist()), latitude, longitude, height, (math.nan,) * 3, 0, 0.0, cause)


def _judge(fixes_m: np.ndarray, all_m: np.ndarray, gps_seconds: np.ndarray, baseline: Baseline) -> StaticPoint:
    """The one of these fixes that the phases fit best. `all_m` has every fixed position."""
    occupations = [Occupation.at(fix_m, gps_seconds, baseline, ENOUGH_TO_TELL) for fix_m in fixes_m]
    usable = [(one, fix_m) for one, fix_m in zip(occupations, fixes_m) if one and len(one.phases) >= FEWEST_PARTS]
    if not usable:
        return _unfixed(fixes_m[0], Message("there are too few epochs or satellites to check it"))
    here = np.zeros((1, 3))
    occupation, point_m = max(usable, key=lambda pair: pair[0].compared(here).evidence[0] if len(usable) > 1 else 0)
    count = len(occupation.phases)
    whole = occupation.peaks(here, np.arange(count))
    part_count = min(int(np.clip(occupation.observed_s // PART_S, FEWEST_PARTS, MOST_PARTS)), count)
    rows = spread(count, count // part_count * part_count).reshape(part_count, -1)
    parts = occupation.peaks(np.repeat(whole.offset_m, part_count, axis=0), rows)

    offset_m, variance_m2 = whole.offset_m[0], whole.variance_m2[0] / occupation.looks
    point_m, beside_m = _nearest_fix_m(point_m, offset_m, all_m)
    apart_m, length_m = np.linalg.norm(beside_m), np.linalg.norm(point_m - baseline.base_antenna_m)
    strays_m = np.linalg.norm(parts.offset_m - offset_m, axis=1) - 2 * np.sqrt(parts.variance_m2.max(axis=1))
    if whole.evidence[0] < 0 or parts.evidence.min() < 0 or strays_m.max() > SAME_FIX_M:
        cause: str = Message("the phases do not fit it throughout, so the fix is wrong or the antenna moved")
    elif apart_m > min(LARGEST_OFFSET_M + OFFSET_PER_METRE * length_m + 3 * np.sqrt(variance_m2.sum()), MOST_OFFSET_M):
        cause = Message("the phases of the whole occupation put it {cm:.0f} cm from RTKLIB's fix", cm=100 * apart_m)
    else:
        cause = _against_rivals(occupation, offset_m, float(whole.evidence[0]))
    point = replace(_unfixed(point_m, cause), parts=part_count)
    if cause:
        return point
    scatter_m2 = parts.offset_m.var(axis=0, ddof=1) / min(part_count, occupation.looks)
    unseen_m2 = unseen_variance_m2(baseline, point_m[None], occupation.observed_s)[0]
    sigma_m = np.sqrt(np.maximum(variance_m2, scatter_m2) + beside_m**2 + unseen_m2)
    return replace(point, sigma_m=tuple(sigma_m.tolist()))


def _nearest_fix_m(middle_m: np.ndarray, offset_m: np.ndarray, all_m: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The middle fix; or, if diffraction has pulled it off the peak, the nearest fix. And from there to the peak."""
    if np.linalg.norm(offset_m) <= LARGEST_OFFSET_M:
        return middle_m, offset_m
    offsets_m = offset_m - to_local(all_m - middle_m, middle_m)
    nearest = np.argmin(np.linalg.norm(offsets_m, axis=1))
    return all_m[nearest], offsets_m[nearest]


def _against_rivals(occupation: Occupation, peak_m: np.ndarray, evidence: float) -> str:
    """Why this peak is not beyond doubt, if it is not."""

    def support(looks: float) -> float:
        return evidence + max(evidence - CHANCE_EVIDENCE, 0) * (looks - 1)

    def is_enough(looks: float) -> bool:
        margin = lead * looks
        return margin >= LEAST_MARGIN and support(looks) >= max(LEAST_SUPPORT, LEAST_SUPPORT_AND_MARGIN - margin)

    if support(occupation.looks) >= SURE_SUPPORT:
        return ""
    lead, apart_m = occupation.best_rival(peak_m)
    lead = min(lead, evidence - LEAST_SUPPORT * occupation.phases.is_blurred)  # over a rival that the search missed
    if is_enough(occupation.looks):
        return ""
    most = _another_sky_minutes(occupation.observed_s)
    steps = range(ADVICE_STEP_MINUTES, most, ADVICE_STEP_MINUTES)
    minutes = next((step for step in steps if is_enough(occupation.looks + 60 * step / INDEPENDENT_AFTER_S)), most)
    if lead * occupation.looks >= LEAST_MARGIN:
        return Message(
            "its phases are too few or too noisy to be sure. Observe about {minutes} minutes longer", minutes=minutes
        )
    return Message(
        "another position, {metres:.1f} m away, fits the phases about as well or better. "
        "Observe about {minutes} minutes longer",
        metres=apart_m,
        minutes=minutes,
    )


def _another_sky_minutes(observed_s: float) -> int:
    """How much longer it takes to double the views of the sky, where more of the same would settle nothing."""
    steps = round((INDEPENDENT_AFTER_S + observed_s) / (60 * ADVICE_STEP_MINUTES))
    return min(steps * ADVICE_STEP_MINUTES, LONGEST_ADVICE_MINUTES)


def _reach_m(point_m: np.ndarray, positions: Positions, gps_seconds: np.ndarray, baseline: Baseline | None) -> float:
    """Twice the sigma in space that the codes give it, and no less than RTKLIB's own positions stray from it."""
    sigma_m = np.empty((0, 3))
    if baseline is not None:
        seconds = gps_seconds[spread(len(gps_seconds), COMPARED_EPOCHS)]
        sigma_m = code_sigmas_m(baseline, seconds, np.tile(point_m, (len(seconds), 1)))
        sigma_m = sigma_m[np.isfinite(sigma_m[:, 0])]
    sigma_m = sigma_m if len(sigma_m) else untested_sigmas_m(positions)
    strays_m = positions.ecef_m - point_m
    return float(2 * max(np.median(np.linalg.norm(one, axis=1)) for one in (sigma_m, strays_m)))
