"""The one coordinate of a static occupation, and its precision from the agreement of the occupation's parts."""

from __future__ import annotations

import math
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from ..geodesy.ellipsoid import to_geographic, to_local
from ..rtklib.solution import FIXED
from .baseline import Baseline, Residuals
from .check import FEWEST_TO_CONFIRM, FixCheck, needed_agreement, phase_agreement
from .positions import Positions

# Multipath repeats itself for minutes, so shorter parts would agree too well.
PART_S, FEWEST_PARTS, MOST_PARTS = 300.0, 3, 12
# More epochs of one occupation add time, but no independent evidence.
MOST_EPOCHS = 1200
# The phases of the whole occupation may put the point this far from RTKLIB's, plus 1 ppm of the baseline.
LARGEST_OFFSET_M, OFFSET_PER_METRE = 0.03, 1e-6
# Over this time the sky turns enough to undo a chance agreement, so a longer occupation needs less of it.
CHANCE_LASTS_S, LEAST_AGREEMENT = 1800.0, 0.4
FIT_ROUNDS = 4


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
        }

    def describe(self) -> str:
        place = f"latitude {self.latitude:.9f}, longitude {self.longitude:.9f}, ellipsoidal height {self.height:.3f} m"
        if not self.fixed:
            return f"The point is not fixed, and can be off by decimetres or more: {self.cause}. Near {place}."
        east, north, up = (math.ceil(1000 * sigma_m) for sigma_m in self.sigma_m)
        precision = f"{east} mm east, {north} mm north and {up} mm up"
        return f"The point is fixed: {place}. Sigma {precision}, from {self.parts} parts of the occupation."


def static_point(positions: Positions, check: FixCheck | None, baseline: Baseline | None) -> StaticPoint:
    """The middle of a static run's best positions. It is fixed if the phases of the whole occupation bear it out."""
    fixed = positions.quality == FIXED
    rows = np.flatnonzero(check.confirmed if check is not None and check.confirmed.any() else fixed)
    if len(rows):
        # One of RTKLIB's own positions: a median by axes could fall between two different fixes.
        apart_m = np.linalg.norm(positions.ecef_m[rows] - np.median(positions.ecef_m[rows], axis=0), axis=1)
        row = rows[np.argmin(apart_m)]
    else:  # the last of the most precise
        row = len(fixed) - 1 - np.argmin(np.nan_to_num(np.sum(positions.sigma_m[::-1] ** 2, axis=1), nan=np.inf))
    point_m, span_s = positions.ecef_m[row], positions.gps_seconds[[0, -1]]
    offsets_m, sigma_m = np.empty((0, 3)), np.full(3, np.nan)
    if not len(rows):
        cause = "RTKLIB fixed no epoch"
    elif baseline is None:
        cause = "it cannot be checked against the phases of a base"
    else:
        offsets_m, cause = _judge(point_m, span_s, baseline)
    if not cause:
        # The parts' scatter, how far their mean lies from RTKLIB's position, and RTKLIB's own sigma.
        variance_m2 = offsets_m.var(axis=0, ddof=1) / len(offsets_m) + offsets_m.mean(axis=0) ** 2
        sigma_m = np.sqrt(variance_m2 + np.nan_to_num(positions.sigma_m[row]) ** 2)
    longitude, latitude, height = (float(axis[0]) for axis in to_geographic(point_m[None]))
    duration_s = float(span_s[1] - span_s[0])
    ecef_m, sigmas_m = tuple(point_m.tolist()), tuple(sigma_m.tolist())
    return StaticPoint(ecef_m, latitude, longitude, height, sigmas_m, len(offsets_m), duration_s, cause)


def _judge(point_m: np.ndarray, span_s: np.ndarray, baseline: Baseline) -> tuple[np.ndarray, str]:
    """East, north and up from the point to each part's own position, and what speaks against the point."""
    seconds = baseline.rover.gps_seconds
    seconds = seconds[(seconds > span_s[0] - 0.5) & (seconds < span_s[1] + 0.5)]
    seconds = seconds[:: max(math.ceil(len(seconds) / MOST_EPOCHS), 1)]
    blocks = list(baseline.residuals(seconds, np.tile(point_m, (len(seconds), 1))))
    too_few = np.empty((0, 3)), "there are too few epochs or satellites to check it"
    if not blocks:
        return too_few
    residuals = Residuals(*(np.concatenate([getattr(block, f.name) for block in blocks]) for f in fields(Residuals)))
    agreement, differences = phase_agreement(baseline, residuals)
    usable = np.flatnonzero(differences >= FEWEST_TO_CONFIRM)
    if len(usable) < FEWEST_PARTS:
        return too_few
    observed_s = len(usable) * float(np.median(np.diff(seconds)))
    parts = np.array_split(usable, min(int(np.clip(observed_s // PART_S, FEWEST_PARTS, MOST_PARTS)), len(usable)))
    needed = np.median(needed_agreement(differences[usable]))
    needed = max(needed / math.sqrt(1 + observed_s / CHANCE_LASTS_S), min(needed, LEAST_AGREEMENT))
    if np.median(agreement[usable]) < needed or min(np.median(agreement[part]) for part in parts) < needed / 2:
        return np.empty((0, 3)), "the phases do not fit it throughout, so the fix is wrong or the antenna moved"
    offsets_m = to_local(np.array([_own_offset_m(baseline, residuals, part) for part in parts]), point_m)
    apart_m = np.linalg.norm(offsets_m.mean(axis=0))
    if apart_m > LARGEST_OFFSET_M + OFFSET_PER_METRE * np.linalg.norm(point_m - baseline.base_antenna_m):
        return offsets_m, f"the phases of the whole occupation put it {100 * apart_m:.0f} cm from RTKLIB's fix"
    return offsets_m, ""


def _own_offset_m(baseline: Baseline, residuals: Residuals, rows: np.ndarray) -> np.ndarray:
    """The ECEF step from the point that fits these epochs' phases best, with a clock per epoch and group."""
    phasors, direction = residuals.phasors[rows], residuals.direction[rows]
    radians_per_m = 2 * np.pi / baseline.wavelengths_m
    prior_weight = (phasors != 0) / residuals.variance_m2[rows]
    offset_m = np.zeros(3)
    for _ in range(FIT_ROUNDS):
        turn = radians_per_m * (direction @ offset_m)
        moved = phasors * (np.cos(turn) + 1j * np.sin(turn))  # Wine 8 has no complex exp
        angle = np.angle(moved * baseline.group_sums(prior_weight * moved).conj()[:, baseline.groups])
        weight = prior_weight * np.cos(angle / 2) ** 4  # none for a phase half a cycle off, whose sign is unknown
        total = np.maximum(baseline.group_sums(weight), 1e-9)[..., None]
        design = (baseline.group_sums(weight[..., None] * direction) / total)[:, baseline.groups] - direction
        weighted = (weight[..., None] * design).reshape(-1, 3).T
        offset_m += np.linalg.lstsq(weighted @ design.reshape(-1, 3), weighted @ (angle / radians_per_m).ravel(), None)[
            0
        ]
    return offset_m
