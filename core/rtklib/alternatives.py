"""The other settings that are tried where the defaults leave epochs without a confirmed fix.

Several are bolder than a single run should be, which is safe only because each fix is then checked.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from ..messages import Message
from .choices import Choices
from .config import SYSTEM_BITS, Config
from .config_values import MASK_ELEVATIONS
from .defaults import CLASSIC, ESTIMATED, EX, FEWEST_PHASES_TO_FIX
from .sky import CommonView

GLONASS = "glonass"
# From here on, a restless ionosphere can be why most epochs have no fix.
IONOSPHERE_FROM_M = 5e3
# Weaker signals have mostly come through foliage or round an edge.
STRONG_DBHZ = 38
# RTKLIB-EX's own allowance for a vehicle, in m/s² per root of a second.
ACCELERATION = 3.0
# RTKLIB starts a position afresh once it may have strayed by 30 m, so over long intervals it must stray less.
STRAY_M = 10.0

PURPOSES = {
    "no-glonass": Message("without GLONASS"),
    GLONASS: Message("GLONASS fixed too, with the bias between the receivers taken out"),
    "ionosphere": Message("ionosphere estimated"),
    "no-ionosphere": Message("ionosphere from the broadcast model"),
    "strong": Message("strong signals only"),
    "dynamics": Message("with a model of the rover's motion"),
    "lenient": Message("lower ratio threshold"),
    "high": Message("only high satellites fixed"),
    "low": Message("with lower satellites"),
}


@dataclass(frozen=True)
class Alternative:
    name: str  # a key of PURPOSES
    settings: Mapping[str, str]
    is_model: bool = False  # if it does better than the defaults, the later alternatives start from it


@dataclass(frozen=True)
class Symptoms:
    """What the runs so far show."""

    lacking_share: float  # of the epochs: they have no confirmed fix
    unsolved_share: float  # of those: they have no position at all
    glonass_fits: bool  # at the fixes, GLONASS phases are whole cycles but for a bias per channel


def alternatives(
    config: Config, build: str, view: CommonView, choices: Choices, symptoms: Symptoms
) -> Iterator[Alternative]:
    """The most promising first. None undoes what the user has chosen."""
    systems = int(config.number("pos1-navsys", 1))
    with_glonass = {"pos1-navsys": str(systems | SYSTEM_BITS["R"]), "pos2-gloarmode": "on"}
    dynamics = {} if config.is_static else _dynamics(build, view.interval_s)
    glonass = [Alternative(GLONASS, with_glonass, is_model=True)] if view.has_glonass else []
    motion = [Alternative("dynamics", dynamics)] if dynamics else []
    if symptoms.unsolved_share > 0.5:  # RTKLIB drops an epoch whose single-point step fails, unless it can predict it
        if build == EX and "R" in config.systems and len(config.systems) > 1:  # which can keep it from converging
            yield Alternative("no-glonass", {"pos1-navsys": str(systems & ~SYSTEM_BITS["R"])}, is_model=True)
        yield from motion
    if config.estimates_ionosphere:
        yield Alternative("no-ionosphere", {"pos1-ionoopt": "brdc"}, is_model=True)
    if symptoms.glonass_fits and view.phases_above(config.number("pos1-elmask", 0)) < FEWEST_PHASES_TO_FIX:
        yield from glonass
    if view.has_two_bands and view.length_m > IONOSPHERE_FROM_M and symptoms.lacking_share > 0.5:
        yield Alternative("ionosphere", {"pos1-ionoopt": ESTIMATED}, is_model=True)
    if view.has_strengths and choices.snr_mask_dbhz is None:
        levels = ",".join([str(STRONG_DBHZ)] * MASK_ELEVATIONS)
        yield Alternative("strong", {"pos1-snrmask_r": "on", "pos1-snrmask_L1": levels})
    if build == CLASSIC:  # it lets one new satellite block the fix of all, which RTKLIB-EX does not
        yield Alternative("lenient", {"pos2-arthres": "2", "pos2-arlockcnt": "5"})
    yield from motion
    yield Alternative("high", {"pos2-arelmask": "35"})
    if choices.elevation_mask_deg is None:
        yield Alternative("low", {"pos1-elmask": "10", "pos2-arelmask": "10"})
    yield Alternative("lenient", {"pos2-arthres": "2", "pos2-armode": "continuous"})
    yield from glonass


def alternative_of(run: str) -> str:
    """The name of a run without its direction and part."""
    return run.partition("-forward")[0].partition("-backward")[0]


def _dynamics(build: str, interval_s: float) -> dict[str, str]:
    """None where 2.4.3 would lose nearly all fixes by it."""
    acceleration = min(ACCELERATION, STRAY_M * (20 / max(interval_s, 1.0) ** 5) ** 0.5)
    if build == CLASSIC:
        return {"pos1-dynamics": "on"} if acceleration == ACCELERATION else {}
    vertical = min(acceleration, ACCELERATION / 3)
    return {"pos1-dynamics": "on", "stats-prnaccelh": f"{acceleration:.2g}", "stats-prnaccelv": f"{vertical:.2g}"}
