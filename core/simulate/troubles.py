"""What goes wrong in the field besides unflagged slips: lost epochs, outages, half cycles and diffraction."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..constants import LLI_HALF_CYCLE, LLI_SLIP
from ..errors import SlipScanError
from ..messages import Message
from .scenario import Scenario
from .sky import Sky
from .slip_plan import FIRST_SHARE, LAST_SHARE, LOWEST_ELEVATION_DEG, PlannedSlip

OUTAGE, HALF_CYCLE, DIFFRACTION = "outage", "half_cycle", "diffraction"
# Passing a tree or banking in a turn; waiting for the message's preamble; skirting a roof's edge.
OUTAGE_S, HALF_CYCLE_S, DIFFRACTION_S = (1.0, 8.0), (4.0, 14.0), (10.0, 40.0)
# The longer path round an edge, and the signal that it costs.
BEND_M, FADE_DB = (0.04, 0.09), 10.0
# Whole epochs between two troubles of one satellite, so that each has a truth of its own.
CLEAR_EPOCHS = 3


@dataclass(frozen=True, eq=False)
class Trouble:
    """Of one satellite at the rover, on all its signals. Times are those of epochs, in seconds from the start.

    An outage has no records from `start_s` until `back_s`, where the phases return flagged and `cycles` off.
    A half cycle is an outage whose phases then have LLI bit 1, and are `half_cycles` further off, until `end_s`.
    Diffraction lengthens the path by up to `bend_m` between `start_s` and `end_s`, with no flag.
    """

    kind: str
    satellite: str
    start_s: float
    back_s: float
    end_s: float  # the first epoch that is sound again
    cycles: np.ndarray  # per signal
    half_cycles: float = 0.0
    bend_m: float = 0.0


def logged_seconds(
    scenario: Scenario, name: str, interval_s: float, lost: int, slips: Sequence[PlannedSlip]
) -> np.ndarray:
    """A receiver's epochs but for `lost` of them, which are never its first, its last or that of a slip."""
    seconds = scenario.seconds(interval_s)
    free = np.setdiff1d(seconds[1:-1], [slip.second for slip in slips])
    if lost > len(free):
        raise SlipScanError(
            Message("cannot simulate: {count} of {epochs} epochs cannot be lost", count=lost, epochs=len(seconds))
        )
    return np.setdiff1d(seconds, scenario.generator("lost epochs", name).choice(free, lost, replace=False))


def plan_troubles(scenario: Scenario, sky: Sky, seconds: np.ndarray, slips: Sequence[PlannedSlip]) -> list[Trouble]:
    """In time order, on high satellites, clear of each other and of the slips. `seconds` are the logged epochs."""
    clear_s = CLEAR_EPOCHS * scenario.interval_s
    taken = [(slip.satellite, slip.second, slip.second) for slip in slips]
    plan = []
    for kind, count in (
        (OUTAGE, scenario.outages),
        (HALF_CYCLE, scenario.half_cycles),
        (DIFFRACTION, scenario.diffractions),
    ):
        generator = scenario.generator(kind)
        for number in range(count):
            share = FIRST_SHARE + (LAST_SHARE - FIRST_SHARE) * (number + generator.uniform()) / count
            start_s, back_s, end_s = _span_s(kind, seconds, share, generator)
            busy = {
                name for name, first_s, last_s in taken if first_s - clear_s <= end_s and start_s <= last_s + clear_s
            }
            high = (n for n in sky.elevations_deg if sky.elevation_deg(n, np.array(start_s)) > LOWEST_ELEVATION_DEG)
            free = [name for name in high if name not in busy]
            if not free or not seconds[0] < start_s < end_s:
                raise SlipScanError(
                    Message("cannot simulate: so many troubles do not fit into {epochs} epochs", epochs=len(seconds))
                )
            satellite = str(generator.choice(free))
            bands = len(scenario.signals(satellite[0]))
            cycles = generator.integers(-30, 31, bands).astype(float) * (kind != DIFFRACTION)
            half_cycles = 0.5 if kind == HALF_CYCLE and number % 2 == 0 else 0.0
            bend_m = generator.uniform(*BEND_M) if kind == DIFFRACTION else 0.0
            taken.append((satellite, start_s, end_s))
            plan.append(Trouble(kind, satellite, start_s, back_s, end_s, cycles, half_cycles, bend_m))
    return sorted(plan, key=lambda trouble: trouble.start_s)


def _span_s(kind: str, seconds: np.ndarray, share: float, generator: np.random.Generator) -> list[float]:
    def later(epoch: int, lasting_s: tuple[float, float]) -> int:
        return min(int(np.searchsorted(seconds, seconds[epoch] + generator.uniform(*lasting_s))), len(seconds) - 1)

    start = int(share * (len(seconds) - 1))
    back = start if kind == DIFFRACTION else later(start, OUTAGE_S)
    end = back if kind == OUTAGE else later(back, HALF_CYCLE_S if kind == HALF_CYCLE else DIFFRACTION_S)
    return [float(seconds[epoch]) for epoch in (start, back, end)]


def disturb(
    values: np.ndarray, seconds: np.ndarray, wavelengths_m: np.ndarray, troubles: Sequence[Trouble]
) -> tuple[np.ndarray, np.ndarray]:
    """Change one satellite's `measure`d values in place. Returns per epoch whether it is tracked, and its LLI."""
    tracked, lli = np.ones(len(seconds), bool), np.zeros(len(seconds), np.uint8)
    for trouble in troubles:
        during = (seconds >= trouble.back_s) & (seconds < trouble.end_s)
        if trouble.kind == DIFFRACTION:
            lasting_s = trouble.end_s - trouble.start_s
            angle = np.pi * (seconds[during, None] - trouble.start_s) / lasting_s
            extra_path_m = trouble.bend_m * np.sin(angle) ** 2
            values[during, :, 0] += extra_path_m
            values[during, :, 1] += extra_path_m / wavelengths_m
            values[during, :, 2] -= trouble.bend_m * np.sin(2 * angle) * np.pi / lasting_s / wavelengths_m
            values[during, :, 3] -= np.round(4 * FADE_DB * np.sin(angle) ** 2) / 4
            continue
        tracked &= (seconds < trouble.start_s) | (seconds >= trouble.back_s)
        values[seconds >= trouble.back_s, :, 1] += trouble.cycles
        values[during, :, 1] += trouble.half_cycles
        lli[seconds == trouble.back_s] |= LLI_SLIP
        lli[during] |= LLI_HALF_CYCLE
    return tracked, lli
