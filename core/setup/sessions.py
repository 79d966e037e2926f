"""The set-up of a job, and its sessions: the spans in which neither antenna's set-up changes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from ..errors import SlipScanError
from ..exclusions import Excluded
from ..geodesy.output import BASE_FRAME, OutputSystem
from ..messages import Message
from ..observations import Observations, Track
from ..orbits import Orbits
from ..ranging.pairing import OLDEST_BASE_S, SAME_EPOCH_S
from .base_check import BaseStation
from .occupations import Occupation
from .stated import Position, Stated

# An error of this size in the base's position bends the single differences by 1 cm in each 2 km of baseline.
FAR_OFF_M = 100.0


@dataclass(frozen=True, eq=False)
class Receiver:
    original: Observations  # as it was read
    observations: Observations  # of the chosen systems
    excluded: Excluded  # the same, less what the user leaves out
    all_excluded: Excluded  # all systems, less what the user leaves out
    position_m: Position | None  # rough, for look angles: the header's, or else from the codes
    occupations: tuple[Occupation, ...]  # in time order
    moves: tuple[int, ...] = ()  # the epochs at which the antenna is known to be in a new place
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Session:
    """The observations are those of all systems, less the exclusions, and cut to the session."""

    rover: Observations
    base: Observations | None
    orbits: Orbits
    rover_occupation: Occupation
    base_occupation: Occupation | None  # None where the base is not used, or is meant to move

    @property
    def doubt_m(self) -> float:
        """How wrong the base's position may be. Unless this is 0, nothing in the session may be confirmed."""
        return self.base_occupation.doubt_m if self.base_occupation else 0.0


@dataclass(frozen=True, eq=False)
class Setup:
    """All that a job rests on. Nothing after it looks at a header's position or at the user's words again."""

    rover: Receiver
    base: Receiver | None
    offered_orbits: Orbits | None
    is_covered: bool  # by them
    stated: Stated
    station: BaseStation | None = None  # None where the base moves by design, or nothing gives its position
    base_keeps_moving: bool = False
    base_code_m: np.ndarray | None = None  # where its codes put it
    doubts: tuple[str, ...] = ()  # what the data show to be wrong with the base
    notes: tuple[str, ...] = ()  # the other warnings that every job gives
    position_notes: tuple[str, ...] = ()  # warnings that matter only for positions

    @property
    def warnings(self) -> tuple[str, ...]:
        return (*self.doubts, *self.notes)

    @property
    def orbits(self) -> Orbits | None:
        """None unless they cover the rover."""
        return self.offered_orbits if self.is_covered else None

    @cached_property
    def output(self) -> OutputSystem:
        """The system in which positions are handed on. A job asks for it before its long work, as it may refuse."""
        place_m = self.station.marker_m if self.station else self.rover.position_m
        if place_m is not None:
            return self.stated.output_at(place_m, float(self.rover.original.gps_seconds[0]))
        if self.stated.crs or self.stated.geoid:
            raise SlipScanError(Message("{@crs} and {@geoid} need to know where the survey is: give {@base_position}"))
        return BASE_FRAME

    @property
    def paths(self) -> list[Path]:
        """The user's files, which no output may replace."""
        read = (self.rover.original, self.base and self.base.original, self.offered_orbits)
        calibrations = [self.stated.antennas.path] if self.stated.antennas else []
        return [*(path for one in read if one for path in one.paths), *calibrations]

    @property
    def base_antenna_m(self) -> np.ndarray | None:
        """Per epoch of the base, closely enough for cleaning: by its codes where the stated position is far off."""
        if self.base is None or not self.stated.base_stands or self.base_keeps_moving:
            return None
        spans = self.base.occupations
        places_m = [place_m for span in spans if (place_m := span.antenna_m) is not None]
        if not places_m or min(span.doubt_m for span in spans) > FAR_OFF_M:
            return self.base_code_m
        return np.repeat(places_m, [span.stop - span.first for span in spans], axis=0)

    def sessions(self, occupations: Sequence[Occupation] | None = None) -> list[Session]:
        """In time order, within the rover's `occupations`; by default wherever its antenna is the same."""
        rover = self.rover.all_excluded.observations
        return [
            Session(cut(rover, first, stop), base, self.offered_orbits, occupation, base_occupation)
            for occupation in occupations or _same_antenna(self.rover.occupations)
            for first, stop, base, base_occupation in self._base_parts(occupation)
            if self.offered_orbits is not None
        ]

    def _base_parts(self, occupation: Occupation) -> Iterator[tuple[int, int, Observations | None, Occupation | None]]:
        base = self.base.all_excluded.observations if self.base else None
        if self.base is None or base is None or not self.stated.base_stands:
            yield occupation.first, occupation.stop, base, None
            return
        rover_s, spans = self.rover.original.gps_seconds, self.base.occupations
        changes = np.searchsorted(rover_s, base.gps_seconds[[span.first for span in spans[1:]]] - SAME_EPOCH_S)
        edges = np.clip([0, *changes, len(rover_s)], occupation.first, occupation.stop).tolist()
        for span, first, stop in zip(spans, edges, edges[1:]):
            if first == stop:
                continue
            start, end = span.first, span.stop
            if stop - first < len(rover_s):
                margin_s = max(2 * OLDEST_BASE_S, base.interval_s)
                reach = np.searchsorted(base.gps_seconds, [rover_s[first] - margin_s, rover_s[stop - 1] + margin_s])
                start, end = np.clip(reach, start, end).tolist()
            if start < end:
                yield first, stop, cut(base, start, end), span


def _same_antenna(occupations: Sequence[Occupation]) -> list[Occupation]:
    """A solver keeps its ambiguities from one marker to the next, so those need no cut."""
    joined: list[Occupation] = []
    for one in occupations:
        same = joined and (joined[-1].offset_m, joined[-1].antenna_type) == (one.offset_m, one.antenna_type)
        joined.append(replace(joined.pop(), stop=one.stop) if same else one)
    return joined


def cut(observations: Observations, first: int, stop: int) -> Observations:
    """These epochs. A part has no text of its own, so it cannot be written."""
    if stop - first == len(observations.times):
        return observations
    tracks = {name: _cut_track(track, first, stop) for name, track in observations.tracks.items()}
    return replace(
        observations,
        times=observations.times[first:stop],
        tracks={name: track for name, track in tracks.items() if len(track.epochs)},
        power_failures=tuple(epoch - first for epoch in observations.power_failures if first <= epoch < stop),
        layout=None,
        sites=(),
    )


def _cut_track(track: Track, first: int, stop: int) -> Track:
    records = slice(*np.searchsorted(track.epochs, [first, stop]))
    values, lli = ({name: column[records] for name, column in table.items()} for table in (track.values, track.lli))
    return replace(track, epochs=track.epochs[records] - first, values=values, lli=lli)
