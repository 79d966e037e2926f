"""Why RTKLIB finds no solution. It seldom says, and mostly exits as if all were well."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..constants import SYSTEM_NAMES
from ..errors import SlipScanError
from ..observations import Observations
from ..orbits import Orbits
from ..timescales import to_times
from .common_epochs import paired_epochs, tracked
from .config import Config

# Three double differences, for three coordinates.
FEWEST_SATELLITES = 4
# Beyond this the ionosphere no longer cancels between the receivers.
LONG_BASELINE_M = 20e3


def check_inputs(rover: Observations, base: Observations, orbits: Orbits, config: Config) -> None:
    """Refuse, before the long work, files that can give no solution together."""
    rover_epochs, _ = next(paired_epochs(rover, base, config))
    if config.uses_base and not len(rover_epochs):
        spans = f"the rover has {_span(rover.gps_seconds)} and the base {_span(base.gps_seconds)}"
        raise SlipScanError(f"no solution is possible: the files have no time in common; {spans}", base.path)
    if not orbits.covers(rover):
        spans = f"they have {_span(np.array(orbits.span_gps_s))} and the rover {_span(rover.gps_seconds)}"
        cause = f"no solution is possible: the navigation files lack the rover's time or satellites; {spans}"
        raise SlipScanError(cause, orbits.paths[0])
    for observations in (rover, base) if config.uses_base else (rover,):
        if not any(tracked(observations, satellite).any() for satellite in observations.tracks):
            raise SlipScanError("no solution is possible: RTKLIB needs codes as well as phases", observations.path)


def likely_cause(
    rover: Observations, base: Observations, orbits: Orbits, config: Config, clues: Sequence[str]
) -> SlipScanError:
    """`clues` are what is already known to be wrong, RTKLIB's own errors first."""
    if clues:
        cause = "; ".join(clues)
    elif _most_satellites(rover, base, orbits, config) < FEWEST_SATELLITES:
        systems = ", ".join(SYSTEM_NAMES[system] for system in config.systems) or "none"
        cause = (
            f"rover and base never share {FEWEST_SATELLITES} satellites that have orbits, "
            f"in the systems that pos1-navsys selects ({systems})"
        )
    else:
        cause = (
            f"too few satellites pass the elevation mask (pos1-elmask={config.number('pos1-elmask', 15):g}) and the "
            "signal strength mask, or RTKLIB rejects the rover's codes, or the navigation records are too old for it"
        )
    return SlipScanError(f"RTKLIB found no solution. Likely cause: {cause}", rover.path)


def _most_satellites(rover: Observations, base: Observations, orbits: Orbits, config: Config) -> int:
    rover_epochs, base_epochs = next(paired_epochs(rover, base, config))
    count = np.zeros(len(rover_epochs), int)
    for satellite in rover.tracks:
        if satellite[0] in config.systems:
            shared = tracked(rover, satellite)[rover_epochs] & tracked(base, satellite)[base_epochs]
            count += shared & orbits.known(satellite, rover.gps_seconds[rover_epochs])
    return int(count.max(initial=0))


def _span(gps_seconds: np.ndarray) -> str:
    first, last = (str(time)[:16].replace("T", " ") for time in to_times(gps_seconds[[0, -1]]))
    return f"{first} to {last}"
