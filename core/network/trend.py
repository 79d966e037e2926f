"""Days on which a station was clearly worse than in its own past."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median

from ..quality import Quality

# A month of days is the past: enough to know the scatter, and short enough to accept a new antenna in time.
PAST_DAYS = 30
LEAST_PAST_DAYS = 2
SIGMAS = 4.0
SIGMA_PER_MAD = 1.4826


@dataclass(frozen=True)
class Limit:
    """How far a figure must worsen, however steady its past."""

    worse: int  # 1 if more is worse, else -1
    least: float = 0.0  # in the figure's unit
    least_share: float = 0.0  # of its usual value


LIMITS = {
    "main_rate": Limit(1, least_share=1.0),  # the ionosphere alone can double it from one day to the next
    "epoch_share": Limit(-1, 0.05),
    "observed_share": Limit(-1, 0.05),
    "strength_dbhz": Limit(-1, 1.5),  # rain, snow and the satellites' flexible power move it by up to a decibel
    "mp1_m": Limit(1, 0.03, 0.2),
    "mp2_m": Limit(1, 0.03, 0.2),
}
MASKED = ("main_rate", "observed_share")  # another thing with orbits than without


@dataclass(frozen=True)
class Day:
    quality: Quality
    interval_s: float


def departures(days: Sequence[Day]) -> list[tuple[str, ...]]:
    """For each of a station's days, in order, the names of the figures that depart from those of the days before."""
    found: list[list[str]] = [[] for _ in days]
    for name, limit in LIMITS.items():
        pasts: dict[object, list[float]] = {}
        for day, names in zip(days, found):
            value = _figure(day.quality, name)
            if value is not None:
                past = pasts.setdefault(_conditions(day, name), [])
                tested = day.quality.main_tested if name == "main_rate" else None
                if _departs(value, past[-PAST_DAYS:], limit, tested):
                    names.append(name)
                past.append(value)
    return [tuple(names) for names in found]


def _figure(quality: Quality, name: str) -> float | None:
    value: float | None = getattr(quality, name)
    if name == "observed_share" and value is not None and quality.epoch_share:
        return value / quality.epoch_share  # lost epochs are one fault, not two
    return value


def _conditions(day: Day, name: str) -> object:
    """A day is compared with those of the same conditions only. The slip rate counts epochs."""
    return name in MASKED and day.quality.mask_deg, name == "main_rate" and round(day.interval_s, 2)


def _departs(value: float, past: Sequence[float], limit: Limit, tested: int | None) -> bool:
    if len(past) < LEAST_PAST_DAYS:
        return False
    usual = median(past)
    sigma = SIGMA_PER_MAD * median(abs(earlier - usual) for earlier in past)
    if tested:  # a count scatters by its root, and one slip more is no news
        per_slip = 1e4 / tested
        sigma = max(sigma, per_slip * math.sqrt(usual / per_slip + 1))
    return limit.worse * (value - usual) > max(SIGMAS * sigma, limit.least, limit.least_share * usual)
