"""Where the receiver is, and where in its sky each row of the slips table lies."""

from __future__ import annotations

import numpy as np

from ..messages import Message
from ..observations import Observations
from ..orbits import Orbits
from ..ranging import code_positions, look_angles
from ..sampling import even_sample
from ..slips import Slips
from .stated import Position

# Epochs solved from their codes, to check the header's position or stand in for it.
POSITION_SAMPLES = 20
# Far beyond the error of a code position. Headers are often copied from another site.
WRONG_HEADER_M = 10_000.0


def receiver_position(observations: Observations, orbits: Orbits | None) -> tuple[Position | None, list[str]]:
    """The header's, unless it has none or the codes put the receiver elsewhere; and a note in that last case."""
    header = observations.position_m
    if orbits is None:
        return header, []
    epochs = even_sample(len(observations.times), POSITION_SAMPLES)
    solved = code_positions(observations, orbits, epochs)
    solved = solved[np.isfinite(solved).all(axis=1)]
    if not len(solved):
        return header, []
    found = tuple(np.median(solved, axis=0).tolist())
    if header is None:
        return found, []
    off_m = np.linalg.norm(solved - header, axis=1).min()
    if off_m < WRONG_HEADER_M or 2 * len(solved) < len(epochs):
        return header, []
    note = Message(
        "the header's position is {distance:,.0f} km from where the codes put the receiver; using theirs for the map",
        distance=off_m / 1e3,
    )
    return found, [note]


def add_look_angles(slips: Slips, observations: Observations, orbits: Orbits, position_m: Position) -> None:
    gps_seconds = observations.gps_seconds[np.searchsorted(observations.times, slips.time)]
    satellites = slips.satellite.astype("U3")
    for satellite in set(slips.satellite) - {""}:
        rows = np.flatnonzero(satellites == satellite)
        angles = look_angles(orbits, satellite, gps_seconds[rows], np.array(position_m))
        slips.azimuth[rows], slips.elevation[rows] = angles
