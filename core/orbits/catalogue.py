"""All satellites' orbits, and the choice among a satellite's arcs."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from ..files.source import OrbitFile
from ..observations import Observations
from .arcs import Arcs, nearest

# Yesterday's file reaches a few hours into today, a sixth of the day; today's reaches all of it.
COVERED_SHARE = 0.5


@dataclass(frozen=True, eq=False)
class Orbits:
    """Times are GPS seconds since 6 January 1980, and results are NaN where no arc is near enough.

    `anchor`, times of the same shape, picks the ephemeris: two calls with one anchor lie on one smooth orbit.
    """

    arcs: Mapping[str, tuple[Arcs, ...]] = field(repr=False)  # by satellite, best first: SP3, healthy, unhealthy
    glonass_channels: dict[str, int] = field(default_factory=dict, repr=False)
    paths: tuple[Path, ...] = ()
    warnings: tuple[str, ...] = ()
    files: tuple[OrbitFile, ...] = field(default=(), repr=False)  # `paths` in full: a member of an archive, a log's own

    def merged(self, other: Orbits) -> Orbits:
        """With the other's orbits wherever these have none as healthy."""
        arcs = {
            satellite: tuple(
                sorted((*self.arcs.get(satellite, ()), *other.arcs.get(satellite, ())), key=lambda a: not a.healthy)
            )
            for satellite in {**self.arcs, **other.arcs}
        }
        return Orbits(
            arcs,
            {**other.glonass_channels, **self.glonass_channels},
            tuple(dict.fromkeys((*self.paths, *other.paths))),
            (*self.warnings, *other.warnings),
            (*self.files, *other.files),
        )

    @property
    def satellites(self) -> tuple[str, ...]:
        return tuple(sorted(self.arcs))

    @property
    def span_gps_s(self) -> tuple[float, float]:
        """The first and the last reference time. Orbits reach a little beyond both."""
        seconds = np.concatenate([arcs.reference_s for choices in self.arcs.values() for arcs in choices])
        return float(seconds.min()), float(seconds.max())

    def positions(self, satellite: str, gps_seconds: Any, anchor: Any = None) -> np.ndarray:
        """ECEF in metres, (n, 3)."""
        positions_m = np.full((np.size(gps_seconds), 3), np.nan)
        for rows, arcs, index, age_s in self.choose(satellite, gps_seconds, anchor):
            positions_m[rows] = arcs.positions_m(index, age_s)
        return positions_m

    def clocks_s(self, satellite: str, gps_seconds: Any, anchor: Any = None) -> np.ndarray:
        """How far the satellite's clock is ahead, relativity included, as the code of the first band sees it."""
        clocks_s = np.full(np.size(gps_seconds), np.nan)
        for rows, arcs, index, age_s in self.choose(satellite, gps_seconds, anchor):
            clocks_s[rows] = arcs.clocks_s(index, age_s)
        return clocks_s

    def known(self, satellite: str, gps_seconds: Any) -> np.ndarray:
        """Per time: there is an orbit."""
        known = np.zeros(np.size(gps_seconds), bool)
        for rows, *_ in self.choose(satellite, gps_seconds):
            known[rows] = True
        return known

    def covers(self, observations: Observations) -> bool:
        """Whether, for some system, most of the observed records have an orbit or most epochs have four."""
        seconds = observations.gps_seconds
        for system in {satellite[0] for satellite in observations.tracks}:
            tracks = [track for track in observations.tracks.values() if track.system == system]
            known = np.concatenate([t.epochs[self.known(t.satellite, seconds[t.epochs])] for t in tracks])
            most_records = len(known) > COVERED_SHARE * sum(len(track.epochs) for track in tracks)
            if most_records or np.sum(np.bincount(known) >= 4) > COVERED_SHARE * len(seconds):
                return True
        return False

    def choose(
        self, satellite: str, gps_seconds: Any, anchor: Any = None
    ) -> Iterator[tuple[np.ndarray, Arcs, np.ndarray, np.ndarray]]:
        """The rows of the times that each set of arcs serves, with the arc and its age for each."""
        seconds = np.asarray(gps_seconds, float).reshape(-1)
        anchor_s = seconds if anchor is None else np.broadcast_to(np.asarray(anchor, float), seconds.shape)
        rows = np.arange(len(seconds))
        for arcs in self.arcs.get(satellite, ()):
            index = nearest(arcs.reference_s, anchor_s[rows])
            reference_s = arcs.reference_s[index]
            near = np.abs(anchor_s[rows] - reference_s) <= arcs.reach_s
            if near.any():
                yield rows[near], arcs, index[near], seconds[rows[near]] - reference_s[near]
            rows = rows[~near]
