"""Which epoch of the base goes with each epoch of the rover."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum

import numpy as np

from ..orbits.arcs import nearest

# RTKLIB's own limit (pos2-maxage). Over a longer time the satellites' clocks wander too far to cancel.
OLDEST_BASE_S = 30.0
# RTKLIB takes epochs this close together as the same.
SAME_EPOCH_S = 0.025


class Take(Enum):
    """The base epoch for a rover epoch that lies between two."""

    EARLIER = "earlier"  # as RTKLIB 2.4.3 going forward
    LATER = "later"  # as RTKLIB 2.4.3 going backward
    NEAREST = "nearest"  # as RTKLIB-EX, and SlipScan itself


@dataclass(frozen=True, eq=False)
class Pairing:
    """Per epoch of the rover."""

    base_epoch: np.ndarray  # always a valid index: the first or the last where the base has none on that side
    age_s: np.ndarray  # the rover's time less the base's
    paired: np.ndarray  # that base epoch is near enough to be used

    @property
    def epochs(self) -> tuple[np.ndarray, np.ndarray]:
        """The rover's and the base's epoch of each pair."""
        return np.flatnonzero(self.paired), self.base_epoch[self.paired]


def pair_epochs(
    rover_gps_s: np.ndarray, base_gps_s: np.ndarray, take: Take = Take.NEAREST, oldest_s: float = OLDEST_BASE_S
) -> Pairing:
    if take is Take.NEAREST:
        epoch = nearest(base_gps_s, rover_gps_s)
    elif take is Take.EARLIER:
        epoch = np.maximum(np.searchsorted(base_gps_s, rover_gps_s + SAME_EPOCH_S, side="right") - 1, 0)
    else:
        epoch = np.minimum(np.searchsorted(base_gps_s, rover_gps_s - SAME_EPOCH_S), len(base_gps_s) - 1)
    age_s = rover_gps_s - base_gps_s[epoch]
    return Pairing(epoch, age_s, np.abs(age_s) <= oldest_s)
