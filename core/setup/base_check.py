"""The base's place and antenna, checked against its own data."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..errors import located
from ..geodesy.coordinates import ReferenceSystem
from ..messages import Message
from ..observations import Observations
from ..orbits import Orbits
from ..ranging import pair_epochs
from ..rinex.epochs import START_MOVING
from . import base_messages
from .base_spans import LEAST_DOUBT_M, base_spans
from .code_place import CodePlace, CodePlaces
from .jumps import Jump, find_jumps
from .misplacement import SURELY_WRONG, misplacement
from .movement import Movement, movement
from .occupations import Occupation, site_records
from .stated import HEADER, Offset, Position, Stated

# A base that is on the move for this share of the rover's time is no base. Nor is one that is carried for this long,
# or this often, while the rover stands still.
MOVING_SHARE, CARRIED_S, CARRIED_TIMES = 0.2, 120.0, 3
# Codes that scatter this widely come from a moving antenna.
SCATTERED_M = 60.0


@dataclass(frozen=True)
class BaseStation:
    marker_m: Position
    offset_m: Offset  # from the marker to the antenna
    source: str  # of the marker's position: GIVEN, CONFIGURATION or HEADER
    crs: ReferenceSystem | None = None  # in which it was given

    @property
    def antenna_m(self) -> Position:
        return tuple(np.asarray(Occupation(0, 0, offset_m=self.offset_m, marker_m=self.marker_m).antenna_m).tolist())

    @property
    def height_m(self) -> float:
        return self.offset_m[2]

    @property
    def datum(self) -> str:
        """That of every result; empty where the position came without one."""
        return self.crs.datum if self.crs else ""


@dataclass(frozen=True, eq=False)
class CheckedBase:
    occupations: tuple[Occupation, ...]
    station: BaseStation | None  # as it was stated; None where nothing gives its position
    moves: tuple[int, ...]  # the first epoch after each
    keeps_moving: bool
    doubts: tuple[str, ...]  # what speaks against its position
    notes: tuple[str, ...]
    code_m: np.ndarray | None = None  # where its codes put it

    def cut(self, first: int, stop: int) -> CheckedBase:
        """For a file of these epochs."""
        spans = [
            replace(one, first=max(one.first, first) - first, stop=min(one.stop, stop) - first)
            for one in self.occupations
        ]
        moves = tuple(epoch - first for epoch in self.moves if first < epoch < stop)
        return replace(self, occupations=tuple(one for one in spans if one.first < one.stop), moves=moves)


def check_base(
    base: Observations, rovers: Sequence[Observations], kept: np.ndarray, orbits: Orbits | None, stated: Stated
) -> CheckedBase:
    """`kept` marks the epochs that are not excluded. All are checked, since a move may hide among the others.

    Without orbits there is nothing to check with, and the file is taken at its word.
    """
    records = site_records(base)
    changes = [record.epoch for record in records[1:]]
    if orbits is None:
        places, found, jumps = None, None, [Jump(epoch - 1, epoch) for epoch in changes]
    else:
        places, found = CodePlaces(base, orbits), movement(base, orbits, changes)
        jumps = find_jumps(base, found, places, changes)
    spans = base_spans(base, records, jumps, kept, places, stated)
    anchor, moves = spans.anchor, tuple(jump.first for jump in jumps if jump.moved)
    station = anchor.marker_m and BaseStation(anchor.marker_m, anchor.offset_m, stated.base_source, stated.base_crs)
    notes = list(spans.notes)
    if stated.base_source == HEADER and anchor.offset_m[2] and any(one.position_may_be_antennas for one in records):
        notes.append(located(_rtcm_height(anchor.offset_m[2]), base.path))
    checked = CheckedBase(spans.occupations, station or None, moves, False, spans.doubts, tuple(notes))
    if orbits is None or places is None or found is None:
        return checked
    longest = max((one for one in spans.occupations if not one.doubt_m), key=lambda one: one.stop - one.first)
    place = places.of(longest.first, longest.stop)
    if _keeps_moving(base, rovers, kept, orbits, found, jumps, place):
        return _as_moving(checked, base, anchor, found, place)
    checked, antenna_m = replace(checked, code_m=place.position_m if place else None), longest.antenna_m
    if place is None or antenna_m is None or place.admits(antenna_m):
        return checked
    rover = CodePlaces(rovers[0], orbits).of(0, len(rovers[0].times))
    warning = located(misplacement(antenna_m, place, stated.base_source, rover), base.path)
    if max(place.excess(antenna_m)) < SURELY_WRONG:
        return replace(checked, notes=(warning, *notes))
    off_m = float(np.linalg.norm(antenna_m - place.position_m))
    occupations = tuple(replace(one, doubt_m=one.doubt_m + off_m) for one in checked.occupations)
    return replace(checked, occupations=occupations, doubts=(warning, *checked.doubts))


def _keeps_moving(
    base: Observations,
    rovers: Sequence[Observations],
    kept: np.ndarray,
    orbits: Orbits,
    found: Movement,
    jumps: Sequence[Jump],
    place: CodePlace | None,
) -> bool:
    if (
        place is not None
        and place.limits_m[0] > SCATTERED_M
        and np.mean([*~found.known, 0]) > 0.5
        and found.moved.any()
    ):
        return True
    rover_s = np.sort(np.concatenate([rover.gps_seconds for rover in rovers]))
    in_use = kept & pair_epochs(base.gps_seconds, rover_s).paired
    moves = [jump for jump in jumps if jump.moved and in_use[jump.last : jump.first + 1].any()]
    moving = sum(int(in_use[jump.last + 1 : jump.first].sum()) for jump in moves)
    if moving > MOVING_SHARE * in_use.sum():
        return True
    says_so = any(record.flag == START_MOVING for record in base.sites)
    carried = (moves and says_so) or moving * base.interval_s > CARRIED_S or len(moves) >= CARRIED_TIMES
    return bool(carried) and not any(movement(rover, orbits).moved.any() for rover in rovers)


def _as_moving(
    checked: CheckedBase, base: Observations, anchor: Occupation, found: Movement, place: CodePlace | None
) -> CheckedBase:
    route_m = np.cumsum(np.where(found.moved[:, None], found.shift_m, 0.0), axis=0)
    reach_m = max(
        float(np.linalg.norm(route_m, axis=1).max()), LEAST_DOUBT_M, *(o.doubt_m for o in checked.occupations)
    )
    start_gps_s = base.gps_seconds[found.epochs[np.argmax(found.moved)]]
    warning = located(base_messages.keeps_moving(start_gps_s, reach_m), base.path)
    if place is not None and anchor.antenna_m is not None:
        reach_m += float(np.linalg.norm(anchor.antenna_m - place.position_m))
    whole = replace(anchor, first=0, stop=len(base.times), moving=True, doubt_m=reach_m)
    return CheckedBase((whole,), checked.station, (), True, (warning,), ())


def _rtcm_height(height_m: float) -> Message:
    return Message(
        "convbin made it from an RTCM log, so the header's position may already be the antenna's. If so, adding the "
        "header's antenna height puts every result {height:.3f} m too high: give the RTCM log itself, or set "
        "{@base_height_m} to 0",
        height=height_m,
    )
