"""An antenna that is knocked, raised or carried to another marker, and what its file says of that."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class AntennaMove:
    """By default the file is silent about it, and the phases run on."""

    at_s: float  # from the start: the first epoch at the new place
    east_north_up_m: tuple[float, float, float] = (0.0, 0.0, 0.0)  # of the antenna, from its place before
    lasting_s: float = 0.0  # it is carried for this long before `at_s`
    height_m: float | None = None  # a flag 4 record gives this as the antenna's new height
    marker: str = ""  # a flag 3 record gives this name, after a flag 2 record if the antenna is carried
    states_position: bool = False  # the record also gives the marker's true position
    loses_lock: bool = False  # on all satellites


def shift_m(moves: Sequence[AntennaMove], seconds: np.ndarray) -> np.ndarray:
    """East, north and up from the first place, at each time."""
    total_m = np.zeros((len(seconds), 3))
    for move in moves:
        carried = (seconds - move.at_s) / move.lasting_s + 1 if move.lasting_s else seconds >= move.at_s
        total_m += np.clip(carried, 0, 1)[:, None] * np.array(move.east_north_up_m)
    return total_m
