"""Why RTKLIB finds no solution, or few. It seldom says, and mostly exits as if all were well."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..constants import SYSTEM_NAMES
from ..errors import SlipScanError
from ..messages import Message, joined
from ..observations import Observations
from ..orbits import Orbits
from ..ranging import look_angles, pair_epochs
from ..timescales import time_text
from .common_epochs import tracked
from .config import Config
from .coverage import FEWEST_SATELLITES
from .defaults import CLASSIC

# Beyond this, even an estimated atmosphere leaves errors of centimetres.
FAR_BASE_M = 20e3
# A rover in town or under trees loses a tenth of its epochs as a matter of course.
FEW_SOLVED_SHARE = 0.8
# Enough of the unsolved epochs to tell what most of them lack.
SAMPLED_EPOCHS = 200
DEFAULT_MASK_DEG = 15.0


def check_inputs(rover: Observations, base: Observations, orbits: Orbits, config: Config) -> None:
    """Refuse, before the long work, files that can give no solution together."""
    pairing = pair_epochs(rover.gps_seconds, base.gps_seconds, oldest_s=config.max_age_s)
    if config.uses_base and not pairing.paired.any():
        cause = Message(
            "no solution is possible: the files have no time in common; the rover has {rover} and the base {base}. "
            "Get the base's file for the rover's hours, which are in GPS time and not local time",
            rover=_span(rover.gps_seconds),
            base=_span(base.gps_seconds),
        )
        raise SlipScanError(cause, base.path)
    for observations in (rover, base) if config.uses_base else (rover,):
        if not any(tracked(observations, satellite).any() for satellite in observations.tracks):
            cause = Message("no solution is possible: RTKLIB needs codes as well as phases")
            raise SlipScanError(cause, observations.path)
    if not any(orbits.known(name, rover.gps_seconds[track.epochs]).any() for name, track in rover.tracks.items()):
        cause = Message(
            "no solution is possible: the navigation files lack the rover's time or satellites; they have {orbits} "
            "and the rover {rover}. Get that day's navigation file, for all systems",
            orbits=_span(orbits.span_gps_s),
            rover=_span(rover.gps_seconds),
        )
        raise SlipScanError(cause, orbits.paths[0] if orbits.paths else None)


def distance_warnings(baseline_m: float | None) -> list[str]:
    if baseline_m is None or baseline_m <= FAR_BASE_M:
        return []
    cause = Message(
        "the base is {distance:,.0f} km away: at that distance fixes are fewer and less exact, and can be false",
        distance=baseline_m / 1000,
    )
    return [cause]


def likely_cause(
    rover: Observations, base: Observations, orbits: Orbits, config: Config, build: str, clues: Sequence[str]
) -> SlipScanError:
    """`clues` are what is already known to be wrong, RTKLIB's own errors first."""
    epochs = np.arange(len(rover.times))
    if clues:
        cause = joined(clues, "; ")
    elif _usable_satellites(rover, base, orbits, config, epochs, None).max() < FEWEST_SATELLITES:
        cause = Message(
            "rover and base never share {count} satellites that have orbits, in the systems that pos1-navsys selects "
            "({systems})",
            count=FEWEST_SATELLITES,
            systems=joined(SYSTEM_NAMES[system] for system in config.systems),
        )
    else:
        cause = why_unsolved(rover, base, orbits, config, build, epochs, rover.position_m or base.position_m)
    return SlipScanError(Message("RTKLIB found no solution. Likely cause: {cause}", cause=cause), rover.path)


def why_unsolved(
    rover: Observations,
    base: Observations,
    orbits: Orbits,
    config: Config,
    build: str,
    epochs: np.ndarray,
    position_m: Sequence[float] | None,
    pruned: bool = False,
) -> Message:
    """What is wrong at most of these epochs of the rover, and what to do."""
    sampled = epochs[:: max(len(epochs) // SAMPLED_EPOCHS, 1)]
    # With the fewest satellites the geometry is often too poor as well.
    if np.median(_usable_satellites(rover, base, orbits, config, sampled, position_m)) <= FEWEST_SATELLITES:
        return Message(
            "too few satellites are above the elevation mask (pos1-elmask={mask:g}) at both receivers; try a lower "
            "{@elevation_mask_deg}, or more systems",
            mask=_mask_deg(config),
        )
    if config.has_precise_orbits:
        cause = Message("the SP3 orbits or the clock files do not cover the rover's time and systems")
    elif build != CLASSIC:
        cause = Message("RTKLIB rejects the rover's codes, or finds the navigation records too old")
    elif pruned:
        cause = Message(
            "RTKLIB 2.4.3 drops an epoch whose codes fail its single-point test, as they do under trees. RTKLIB-EX "
            "is less strict"
        )
    elif any(name[0] == "X" for track in rover.tracks.values() for name in track.values):
        cause = Message(
            "RTKLIB 2.4.3 drops an epoch whose codes fail its single-point test, and where a code is missing it takes "
            "the receiver's channel number (X1) for it; {@prune} removes such values, and RTKLIB-EX is less strict"
        )
    else:
        cause = Message(
            "RTKLIB 2.4.3 drops an epoch whose codes fail its single-point test, as they do under trees; {@prune} "
            "removes such values, and RTKLIB-EX is less strict"
        )
    if not any(config.settings.get(f"pos1-snrmask_{side}") == "on" for side in "rb"):
        return cause
    return Message(
        "the signal strength mask leaves too few satellites (lower {@snr_mask_dbhz}), or {other}", other=cause
    )


def _mask_deg(config: Config) -> float:
    return config.number("pos1-elmask", DEFAULT_MASK_DEG)


def _usable_satellites(
    rover: Observations,
    base: Observations,
    orbits: Orbits,
    config: Config,
    epochs: np.ndarray,
    position_m: Sequence[float] | None,
) -> np.ndarray:
    """Per epoch: how many both receivers track and have an orbit, and, given a position, are above the mask."""
    seconds = rover.gps_seconds[epochs]
    base_epochs = pair_epochs(seconds, base.gps_seconds).base_epoch
    count = np.zeros(len(epochs), np.int64)
    for satellite in rover.tracks:
        if satellite[0] in config.systems:
            usable = tracked(rover, satellite)[epochs] & orbits.known(satellite, seconds)
            if config.uses_base:
                usable &= tracked(base, satellite)[base_epochs]
            if position_m is not None:
                usable &= look_angles(orbits, satellite, seconds, np.array(position_m))[1] >= _mask_deg(config)
            count += usable
    return count


def _span(gps_seconds: np.ndarray | Sequence[float]) -> Message:
    return Message("{first} to {last}", first=time_text(gps_seconds[0])[:16], last=time_text(gps_seconds[-1])[:16])
