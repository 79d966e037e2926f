"""The flags that RTKLIB needs, with these settings, on top of those at the slips themselves."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from .. import cleaning
from ..cleaning.carrying import CARRIED, tracked
from ..detection import Detection
from ..observations import Observations
from ..ranging.pairing import OLDEST_BASE_S as DEFAULT_MAX_AGE_S
from ..ranging.pairing import SAME_EPOCH_S, Take, pair_epochs
from ..slips import Action, Kind, Slips
from .config import Config

__all__ = ["CARRIED", "DEFAULT_MAX_AGE_S", "SAME_EPOCH_S", "carried_flags", "paired_epochs", "tracked"]


def paired_epochs(rover: Observations, base: Observations, config: Config) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """For each pass: the rover epochs that RTKLIB 2.4.3 solves, and the base epoch that it takes for each."""
    for takes_earlier in config.pairings:
        take = Take.EARLIER if takes_earlier else Take.LATER
        yield pair_epochs(rover.gps_seconds, base.gps_seconds, take, config.max_age_s).epochs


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
