"""Navigation and SP3 files, in any mix, as one set of orbits."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain

from ..errors import SlipScanError, located
from ..files.source import OrbitFile
from . import broadcast, precise
from .arcs import Arcs
from .catalogue import Orbits
from .nav_records import read_records


def parse_orbits(files: Sequence[OrbitFile]) -> Orbits:
    """Damaged records are skipped."""
    messages: list[broadcast.Broadcast] = []
    samples: list[precise.Samples] = []
    warnings: list[str] = []
    for file in files:
        path, text = file.name, file.text(warnings)
        if precise.is_sp3(text):
            tables, damaged_lines = precise.read_sp3(text, path)
            samples += tables
            usable = bool(tables)
        else:
            parts = [broadcast.decode(records) for records in read_records(text, path)]
            messages += parts
            damaged_lines = [int(line) for part in parts for line in part.damaged_lines]
            usable = any(parts)
        if damaged_lines:
            warnings.append(located(_skipped(len(damaged_lines)), path, damaged_lines[0]))
        if not usable:
            warnings.append(located("holds no usable orbit", path))
    arcs: dict[str, tuple[Arcs, ...]] = {}
    for satellite, choice in chain(precise.to_arcs(samples), broadcast.to_arcs(messages) if messages else ()):
        arcs[satellite] = (*arcs.get(satellite, ()), choice)
    if not arcs:
        others = ", nor do the other navigation files" if len(files) > 1 else ""
        raise SlipScanError(f"holds no usable orbit{others}", files[0].name)
    channels = {satellite: channel for part in messages for satellite, channel in part.glonass_channels.items()}
    return Orbits(arcs, channels, tuple(dict.fromkeys(file.path for file in files)), tuple(warnings), tuple(files))


def _skipped(count: int) -> str:
    return "skipped a damaged record" if count == 1 else f"skipped {count} damaged records, of which this is the first"
