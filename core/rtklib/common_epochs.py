"""The flags that RTKLIB needs, with these settings, on top of those at the slips themselves."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from .. import cleaning
from ..cleaning.carrying import CARRIED, SAME_EPOCH_S, tracked
from ..detection import Detection
from ..observations import Observations
from ..slips import Action, Kind, Slips
from .config import DEFAULT_MAX_AGE_S, Config

__all__ = ["CARRIED", "DEFAULT_MAX_AGE_S", "SAME_EPOCH_S", "carried_flags", "paired_epochs", "tracked"]


def paired_epochs(rover: Observations, base: Observations, config: Config) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """For each pass: the rover epochs that RTKLIB 2.4.3 solves, and the base epoch that it takes for each."""
    rover_s, base_s = rover.gps_seconds, base.gps_seconds
    for takes_earlier in config.pairings:
        if takes_earlier:
            partner = np.searchsorted(base_s, rover_s + SAME_EPOCH_S, side="right") - 1
        else:
            partner = np.searchsorted(base_s, rover_s - SAME_EPOCH_S)
        partner = np.clip(partner, 0, len(base_s) - 1)
        solved = np.abs(base_s[partner] - rover_s) <= config.max_age_s
        yield np.flatnonzero(solved), partner[solved]


def carried_flags(rover: Detection, base: Detection, config: Config) -> tuple[Slips, Slips]:
    """More flags for the rover and for the base: one at the next paired record for each that would be lost."""
    if not config.uses_base:
        return Slips.joined(_flags_before(rover) if config.is_backward_ppp else ()), Slips.of()
    return cleaning.carried_flags(rover.observations, rover.slips, base.observations, base.slips, config.max_age_s)


def _flags_before(detection: Detection) -> Iterator[Slips]:
    """Going backward, PPP resets one epoch after the step, unless the phase before the flag has one too."""
    observations, slips = detection.observations, detection.slips
    slips = slips.select(
        (slips.action == Action.FLAGGED) | ((slips.kind == Kind.RECEIVER) & (slips.action == Action.NONE))
    )
    for satellite, signal in sorted(set(zip(slips.satellite, slips.signal))):
        track = observations.tracks[satellite]
        times = observations.times[track.epochs[np.isfinite(track.values[signal])]]
        index = np.searchsorted(times, slips.time[(slips.satellite == satellite) & (slips.signal == signal)])
        place = {"station": observations.station, "satellite": satellite, "signal": signal}
        before = times[np.setdiff1d(index[index > 0] - 1, index)]
        yield Slips.of(before, kind=Kind.GAP, test=CARRIED, action=Action.FLAGGED, **place)
