"""Where the slips go, and how large they are."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..constants import SPEED_OF_LIGHT_M_S
from ..errors import SlipScanError
from ..messages import Message
from .measurements import frequencies_hz
from .scenario import Scenario
from .sky import Sky

# Above RTKLIB's usual mask, so that every slip matters to it.
LOWEST_ELEVATION_DEG = 20.0
# The start is left whole, so that RTKLIB has a fix to lose; the end, so that the last slip has an effect.
FIRST_SHARE, LAST_SHARE = 0.15, 0.95
# Between two slips of one satellite.
FEWEST_EPOCHS_APART = 5
# Safely below the 5 cm step in the geometry-free phase at which RTKLIB notices a slip by itself.
UNSEEN_BY_RTKLIB_M = 0.035
PATTERNS = ("unseen", "one band", "equal", "unseen", "small", "large")


@dataclass(frozen=True, eq=False)
class PlannedSlip:
    satellite: str
    second: float  # of the first epoch after the step, from the start
    cycles: np.ndarray  # per signal


def plan_slips(scenario: Scenario, sky: Sky, count: int, interval_s: float, purpose: str) -> list[PlannedSlip]:
    """Spread evenly over the time, with some jitter, and over the satellites, in random order."""
    generator = scenario.generator(purpose)
    seconds = scenario.seconds(interval_s)
    places = (np.arange(count) + generator.uniform(0.1, 0.9, count)) / max(count, 1)
    epochs = (len(seconds) * (FIRST_SHARE + (LAST_SHARE - FIRST_SHARE) * places)).astype(int)
    satellites = list(sky.elevations_deg)
    high = np.array([sky.elevation_deg(name, seconds[epochs]) > LOWEST_ELEVATION_DEG for name in satellites])
    latest = np.full(len(satellites), -FEWEST_EPOCHS_APART)
    counts = np.zeros(len(satellites), int)
    plan = []
    for number, epoch in enumerate(epochs):
        free = np.flatnonzero(high[:, number] & (epoch - latest >= FEWEST_EPOCHS_APART))
        if not epoch or not len(free):
            raise SlipScanError(
                Message(
                    "cannot simulate: {count} slips do not fit into {epochs} epochs", count=count, epochs=len(seconds)
                )
            )
        chosen = generator.choice(free[counts[free] == counts[free].min()])
        counts[chosen] += 1
        latest[chosen] = epoch
        carriers_hz = frequencies_hz(scenario, sky, satellites[chosen])
        cycles = _cycles(PATTERNS[number % len(PATTERNS)], carriers_hz, generator) * generator.choice([-1, 1])
        plan.append(PlannedSlip(satellites[chosen], float(seconds[epoch]), cycles))
    return plan


def _cycles(pattern: str, carriers_hz: np.ndarray, generator: np.random.Generator) -> np.ndarray:
    bands = len(carriers_hz)
    if pattern == "unseen":
        # Nearly the same length on every band, as (5, 4) and (9, 7) are on GPS. Five bands need large steps.
        steps = np.round(np.arange(1, 2000)[:, None] * carriers_hz / carriers_hz[0])
        unseen = steps[np.ptp(steps * SPEED_OF_LIGHT_M_S / carriers_hz, axis=1) < UNSEEN_BY_RTKLIB_M]
        return generator.choice(unseen[:3])
    if pattern == "one band":
        return np.eye(bands)[generator.integers(bands)]
    if pattern == "equal":
        return np.ones(bands)
    return generator.integers(1, 5 if pattern == "small" else 200, bands) * generator.choice([-1.0, 1.0], bands)
