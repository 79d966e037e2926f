"""Which of the rover's epochs have a base and orbits."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..constants import SYSTEM_NAMES
from ..errors import located
from ..messages import Message, joined
from ..observations import Observations
from ..orbits import Orbits
from ..ranging import pair_epochs
from ..timescales import time_text
from .config import Config

# Three double differences, for three coordinates.
FEWEST_SATELLITES = 4
# Receivers that were started together still differ by some seconds.
SLACK_S = 5.0
LISTED_SPANS = 4


@dataclass(frozen=True, eq=False)
class Coverage:
    """Per epoch of the rover."""

    observed: np.ndarray  # it has values that are not excluded
    lacks_base: np.ndarray
    lacks_orbits: np.ndarray
    gaps: tuple[str, ...]  # the times that lack either, in words

    @property
    def covered(self) -> np.ndarray:
        return np.asarray(self.observed & ~self.lacks_base & ~self.lacks_orbits)


def coverage(
    rover: Observations, base: Observations | None, orbits: Orbits, config: Config, observed: np.ndarray
) -> Coverage:
    lacks_base = observed & _lacks_base(rover, base, config) if base and config.uses_base else np.zeros_like(observed)
    seen, placed = np.zeros((2, len(rover.times)), np.int64)
    for track in rover.tracks.values():
        if track.system in config.systems:
            seen[track.epochs] += 1
            placed[track.epochs] += orbits.known(track.satellite, rover.gps_seconds[track.epochs])
    lacks_orbits = observed & (seen >= FEWEST_SATELLITES) & (placed < FEWEST_SATELLITES)
    gaps: list[str] = []
    if lacks_base.any():
        when = _when(rover, lacks_base)
        gaps.append(Message("there is no base {when}: add the base's files for that time, with {@base}", when=when))
    if lacks_orbits.any():
        when = _when(rover, lacks_orbits)
        gaps.append(Message("there are no orbits {when}: add navigation files for that time, with {@nav}", when=when))
    return Coverage(observed, lacks_base, lacks_orbits, tuple(gaps))


def systems_without_orbits(rover: Observations, base: Observations, orbits: Orbits, config: Config) -> list[str]:
    """A warning of the systems that both receivers track in vain."""
    shared = {satellite[0] for satellite in rover.tracks.keys() & base.tracks.keys()}
    lacking = shared.intersection(config.systems) - {satellite[0] for satellite in orbits.satellites}
    names = joined(name for system, name in SYSTEM_NAMES.items() if system in lacking)
    cause = Message(
        "RTKLIB cannot use its {names} satellites: the navigation files have no orbits for them", names=names
    )
    return [located(cause, rover.path)] if names else []


def _lacks_base(rover: Observations, base: Observations, config: Config) -> np.ndarray:
    """Before or after the base's file, or in a hole of it that RTKLIB does not bridge."""
    pairing = pair_epochs(rover.gps_seconds, base.gps_seconds, oldest_s=config.max_age_s)
    age_s, after = np.abs(pairing.age_s), pairing.base_epoch + (pairing.age_s > 0)
    spacing_s = np.diff(base.gps_seconds, prepend=-np.inf, append=np.inf)[after]
    in_hole = (spacing_s > max(config.max_age_s, 2.5 * base.interval_s)) & (age_s > 0.5 * base.interval_s)
    # A hole is lacking as a whole if any epoch lies deep in it.
    deep = np.isin(after, after[age_s > max(SLACK_S, base.interval_s)])
    return np.asarray((in_hole & deep) | ~pairing.paired)


def _when(rover: Observations, lacking: np.ndarray) -> Message:
    edges = np.diff(np.concatenate([[0], lacking, [0]]))
    starts_s, ends_s = rover.gps_seconds[edges[:-1] > 0], rover.gps_seconds[edges[1:] < 0]
    spans = [
        Message("from {start} to {end}", start=start, end=end.removeprefix(start[:11]))
        for start, end in zip(map(time_text, starts_s[:LISTED_SPANS]), map(time_text, ends_s))
    ]
    if len(starts_s) > LISTED_SPANS:
        spans.append(Message("and {count:,} more {count:time|times}", count=len(starts_s) - LISTED_SPANS))
    return Message(
        "{spans} GPS time ({count:,} of the rover's {epochs:,} epochs)",
        spans=joined(spans),
        count=int(lacking.sum()),
        epochs=len(lacking),
    )
