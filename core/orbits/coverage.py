"""Which navigation files serve which observations, by the hours and systems that they cover."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..constants import SYSTEM_NAMES
from ..files.source import OrbitFile
from ..timescales import ROLLOVER_S
from .catalogue import Orbits
from .parsing import parse_orbits

HOUR_S = 3600
ROLLOVER_HOURS = int(ROLLOVER_S) // HOUR_S
SYSTEMS = "".join(SYSTEM_NAMES)
# A further file is read only if it has this many times the satellites for some hour. Otherwise each station
# of a network would read the navigation files of all the others.
WORTHWHILE_GAIN = 1.5


@dataclass(frozen=True, eq=False)
class Coverage:
    """A few hundred bytes that stand for a navigation file."""

    path: Path
    hours: np.ndarray  # since the GPS epoch, increasing; need not be consecutive, as stale records are not
    satellites: np.ndarray  # (system, hour): how many have an orbit
    named: bool = False  # by the user, who then wants it used

    def within(self, systems: Sequence[int], first_hour: int, last_hour: int) -> dict[tuple[int, int], int]:
        """Orbits dated whole rollovers off count too, since their dates will be mended."""
        return {
            (system, int(self.hours[at]) + shift): int(self.satellites[system, at])
            for shift in (-ROLLOVER_HOURS, 2 * ROLLOVER_HOURS, ROLLOVER_HOURS, 0)
            for at in range(*np.searchsorted(self.hours, [first_hour - shift, last_hour + 1 - shift]))
            for system in systems
            if self.satellites[system, at]
        }


def file_coverage(file: OrbitFile) -> Coverage:
    return Coverage(file.name, *coverage_of(parse_orbits([file])))


def coverage_of(orbits: Orbits) -> tuple[np.ndarray, np.ndarray]:
    """The `hours` and `satellites` of a Coverage."""
    references_s = np.concatenate([arcs.reference_s for choices in orbits.arcs.values() for arcs in choices])
    # An ephemeris is broadcast up to two hours before its reference time, and serves as long after it.
    hours = np.unique(np.unique(references_s // HOUR_S)[:, None] + np.arange(-2, 3)).astype(np.int64)
    satellites = np.zeros((len(SYSTEMS), len(hours)), np.uint8)
    for satellite in orbits.satellites:
        if satellite[0] in SYSTEMS:
            known = orbits.known(satellite, hours * HOUR_S) | orbits.known(satellite, (hours + 0.5) * HOUR_S)
            satellites[SYSTEMS.index(satellite[0])] += known
    return hours, satellites


def match(index: Iterable[Coverage], source: Path, systems: str, span_gps_s: Sequence[float]) -> tuple[Path, ...]:
    """The files for one observation file: those the user named, then the station's own, then the fullest."""
    rows = [SYSTEMS.index(system) for system in systems]
    first_hour, last_hour = (int(seconds // HOUR_S) for seconds in span_gps_s)
    offers = [(coverage, coverage.within(rows, first_hour, last_hour)) for coverage in index]

    def merit(offer: tuple[Coverage, dict[tuple[int, int], int]]) -> tuple[bool, bool, int]:
        coverage, counts = offer
        return coverage.named, coverage.path.name[:4].lower() == source.name[:4].lower(), sum(counts.values())

    chosen = []
    covered: dict[tuple[int, int], int] = {}
    for coverage, counts in sorted((offer for offer in offers if offer[1]), key=merit, reverse=True):
        if coverage.named or any(count > WORTHWHILE_GAIN * covered.get(cell, 0) for cell, count in counts.items()):
            chosen.append(coverage.path)
            covered.update({cell: max(count, covered.get(cell, 0)) for cell, count in counts.items()})
    return tuple(sorted(chosen))
