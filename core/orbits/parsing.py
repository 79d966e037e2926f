"""Navigation and SP3 files, in any mix, as one set of orbits."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain

import numpy as np

from ..errors import SlipScanError, located
from ..files.source import OrbitFile
from ..messages import Message
from ..observations import Observations
from ..timescales import now_gps_s
from . import broadcast, precise
from .arcs import Arcs
from .catalogue import Orbits
from .nav_records import read_records
from .rollover import NEAR_S, latest_date_s, mended, rollovers

NO_ORBIT = Message("holds no usable orbit")


def parse_orbits(files: Sequence[OrbitFile], near_gps_s: float | None = None) -> Orbits:
    """Damaged records are skipped. Dates that are whole rollovers from `near_gps_s`, or from the others, are mended."""
    messages: list[broadcast.Broadcast] = []
    samples: list[precise.Samples] = []
    warnings: list[str] = []
    dated = []
    for file in files:
        path, text = file.name, file.text(warnings)
        if precise.is_sp3(text):
            tables, damaged_lines = precise.read_sp3(text, path)
            samples += tables
            usable = bool(tables)
        else:
            records = list(read_records(text, path))
            file = replace(file, near_gps_s=near_gps_s or latest_date_s(records))
            right = [mended(part, file.near_gps_s) for part in records]
            warnings += dict.fromkeys(located(cause, path) for _, causes in right for cause in causes)
            parts = [broadcast.decode(part) for part, _ in right]
            messages += parts
            damaged_lines = [int(line) for part in parts for line in part.damaged_lines]
            usable = any(parts)
        dated.append(file)
        if damaged_lines:
            warnings.append(located(_skipped(len(damaged_lines)), path, damaged_lines[0]))
        if not usable:
            warnings.append(located(NO_ORBIT, path))
    arcs: dict[str, tuple[Arcs, ...]] = {}
    for satellite, choice in chain(precise.to_arcs(samples), broadcast.to_arcs(messages) if messages else ()):
        arcs[satellite] = (*arcs.get(satellite, ()), choice)
    if not arcs:
        none = Message("holds no usable orbit, nor do the other navigation files")
        raise SlipScanError(none if len(files) > 1 else NO_ORBIT, files[0].name)
    channels = {satellite: channel for part in messages for satellite, channel in part.glonass_channels.items()}
    return Orbits(arcs, channels, tuple(dict.fromkeys(file.path for file in files)), tuple(warnings), tuple(dated))


def dated_for(orbits: Orbits, observations: Observations) -> Orbits:
    """The orbits, read again if some are whole rollovers away from the observations."""
    near_s = float(np.median(observations.gps_seconds))
    broadcast_s = [arcs.reference_s for choices in orbits.arcs.values() for arcs in choices if not arcs.precise]
    seconds = np.concatenate([np.zeros(0), *broadcast_s])
    turns = rollovers(seconds, near_s)
    if not turns.any() or not orbits.files:
        return orbits
    if (turns < 0).any() and seconds.max() < now_gps_s() + NEAR_S and np.abs(seconds - near_s).min() > NEAR_S:
        cause = Message(
            "its epochs are dated 1,024 weeks before the orbits, probably a fault of the receiver or converter "
            "(GPS week rollover). The orbits cannot be used: convert the log again with the right date"
        )
        return replace(orbits, warnings=(*orbits.warnings, located(cause, observations.path)))
    again = parse_orbits(orbits.files, near_s)
    return replace(again, warnings=tuple(dict.fromkeys((*orbits.warnings, *again.warnings))))


def _skipped(count: int) -> str:
    if count == 1:
        return Message("skipped a damaged record")
    return Message("skipped {count} damaged records, of which this is the first", count=count)
