"""Spans of time in which an antenna's set-up stays the same, as headers and event records give them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ..constants import FOOT_M
from ..errors import located
from ..geodesy.ellipsoid import from_local
from ..messages import Message
from ..observations import Observations, SiteRecord
from ..ranging.antenna import Calibration
from ..rinex.epochs import HEADER_RECORDS, NEW_SITE, START_MOVING
from ..timescales import time_text
from .stated import NO_OFFSET, Offset, Position, StatedAntenna

# Heights are measured to the millimetre, and typed to the centimetre.
SAME_HEIGHT_M = 0.006
MOST_TOLD = 3  # changes that get a warning each


@dataclass(frozen=True)
class Occupation:
    first: int  # epoch
    stop: int  # the epoch after its last
    name: str = ""  # of the marker
    offset_m: Offset = NO_OFFSET  # from the marker to the antenna
    antenna_type: str = ""
    moving: bool = False
    marker_m: Position | None = None  # a base's, where it is known
    doubt_m: float = 0.0  # how wrong `marker_m` may be, where the data speak against it
    calibration: Calibration | None = None  # of the antenna
    is_new_site: bool = field(default=False, compare=False)  # a flag 3 record starts it

    @property
    def antenna_m(self) -> np.ndarray | None:
        if self.marker_m is None:
            return None
        return np.asarray(self.marker_m + from_local(np.array(self.offset_m), self.marker_m))


def site_records(observations: Observations) -> list[SiteRecord]:
    """One for each epoch at which any takes effect."""
    records: dict[int, SiteRecord] = {}
    for record in observations.sites or [SiteRecord(position_m=observations.position_m, path=observations.path)]:
        earlier = records.get(record.epoch)
        keeps_flag = earlier is not None and record.flag == HEADER_RECORDS
        records[record.epoch] = replace(record, flag=earlier.flag) if earlier and keeps_flag else record
    return [record for record in records.values() if record.epoch < len(observations.times)]


def with_stated_height(records: Sequence[SiteRecord], antenna: StatedAntenna) -> list[SiteRecord]:
    """Those that the user's height is likely meant for."""
    height_m = np.nan if antenna.height_m is None else antenna.height_m
    return [record for record in records if abs(record.antenna_offset_enu_m[2] - height_m) < SAME_HEIGHT_M]


def shifted(offset_m: Offset, since: SiteRecord, until: SiteRecord) -> Offset:
    """By as much as the header's offset changes from one record to the other."""
    return tuple((np.add(offset_m, until.antenna_offset_enu_m) - since.antenna_offset_enu_m).tolist())


def rover_occupations(observations: Observations, antenna: StatedAntenna) -> tuple[Occupation, ...]:
    """A height of the user's holds for one span, and changes from there as the header's does."""
    records = site_records(observations)
    anchor = (with_stated_height(records, antenna) or records)[0]
    anchor_m = antenna.offset_for(anchor.antenna_offset_enu_m)
    to_marker = antenna.follows_header or antenna.height_m is not None or any(anchor_m)
    found: list[Occupation] = []
    for record, earlier, stop in zip(records, [records[0], *records], _stops(records, observations)):
        moving = record.flag == START_MOVING or (record.flag == HEADER_RECORDS and bool(found) and found[-1].moving)
        offset_m = shifted(anchor_m, anchor, record) if to_marker else NO_OFFSET
        is_named = "marker_name" in record.stated or not found
        name = record.marker_name if is_named else "" if record.flag == NEW_SITE else found[-1].name
        one = Occupation(
            record.epoch, stop, name, offset_m, record.antenna_type, moving, is_new_site=record.flag == NEW_SITE
        )
        same_set_up = not one.is_new_site and record.antenna_offset_enu_m == earlier.antenna_offset_enu_m
        if found and same_set_up and replace(found[-1], first=one.first, stop=one.stop) == one:
            one = replace(found.pop(), stop=stop)
        found.append(one)
    return tuple(found)


def _stops(records: Sequence[SiteRecord], observations: Observations) -> list[int]:
    return [*(record.epoch for record in records[1:]), len(observations.times)]


def places(occupations: Sequence[Occupation]) -> list[list[Occupation]]:
    """The occupations that stand still, by the place that their positions are of."""
    found: list[list[Occupation]] = []
    for one, earlier in zip(occupations, [None, *occupations]):
        if one.moving:
            continue
        # A change of height or antenna that is allowed for leaves the positions on their marker.
        is_refitted = earlier and (earlier.offset_m, earlier.antenna_type) != (one.offset_m, one.antenna_type)
        if earlier and is_refitted and not earlier.moving and not one.is_new_site and earlier.name == one.name:
            found[-1].append(one)
        else:
            found.append([one])
    return found


def height_changes(observations: Observations, occupations: Sequence[Occupation]) -> list[str]:
    changes = [
        (a, b)
        for a, b in zip(occupations, occupations[1:])
        if a.offset_m != b.offset_m and a.name == b.name and not b.is_new_site
    ]
    return [
        located(
            Message(
                "the antenna height changes from {before:.3f} m to {after:.3f} m at {time} GPS time, as the file "
                "says. SlipScan uses each height for its own span; RTKLIB alone would not",
                before=before.offset_m[2],
                after=after.offset_m[2],
                time=time_text(observations.gps_seconds[after.first]),
            ),
            observations.path,
        )
        for before, after in changes[:MOST_TOLD]
    ]


def header_height_warnings(
    observations: Observations, antenna: StatedAntenna, occupations: Sequence[Occupation], if_unused: Message
) -> list[str]:
    """Of a header's height that is not used, or that shows the user's to be in feet."""
    heights_m = [record.antenna_offset_enu_m[2] for record in site_records(observations)]
    if antenna.height_m is None:
        # Where the first is zero, the later ones may still be in use, as changes from it.
        is_used = any(any(one.offset_m) for one in (occupations[:1] if heights_m[0] else occupations))
        if is_used or not any(heights_m):
            return []
        cause = Message(
            "its header's antenna height, {height:.3f} m, is not used: {advice} {height:g}",
            height=next(filter(None, heights_m)),
            advice=if_unused,
        )
    elif any(height_m > 0.3 and abs(antenna.height_m * FOOT_M - height_m) < 0.02 for height_m in heights_m):
        cause = Message(
            "the antenna height {given:g} looks like feet, as its header has {height:.3f} m. SlipScan takes all "
            "heights as metres",
            given=antenna.height_m,
            height=antenna.height_m * FOOT_M,
        )
    else:
        return []
    return [located(cause, observations.path)]
