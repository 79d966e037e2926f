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
from ..slips import Slips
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
        before = cleaning.ppp_flags(rover.observations, rover.slips, CARRIED) if config.is_backward_ppp else Slips.of()
        return before, Slips.of()
    return cleaning.carried_flags(rover.observations, rover.slips, base.observations, base.slips, config.max_age_s)
