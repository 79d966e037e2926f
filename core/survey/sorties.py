"""Flights with their marks and photos, grouped by the logs that must be solved together."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ..errors import Cancelled, SlipScanError, located
from ..files.rtcm_week import TimeHint
from ..messages import Message
from ..observations import Observations
from ..progress import Progress, equal_parts
from ..setup.sharing import RoverFiles
from .flights import Flight
from .marks import Marks, read_marks, time_marks
from .matching import match_photos
from .shots import read_shots

# A camera starts a new folder and log in mid-flight, after 999 photos. Changing a battery takes longer than this.
SAME_SORTIE_S = 120.0


@dataclass(frozen=True, eq=False)
class MarkedFlight:
    flight: Flight
    marks: Marks | None = None  # None until the rover's time marks are read, or if it has failed
    unmatched: tuple[str, ...] = ()
    error: SlipScanError | None = None

    @property
    def span_s(self) -> tuple[float, float] | None:
        return None if self.marks is None else self.marks.span_s

    def failed(self, error: SlipScanError) -> MarkedFlight:
        if isinstance(error, Cancelled):
            raise error
        return replace(self, error=error)


def with_marks(flights: Sequence[Flight], progress: Progress) -> list[MarkedFlight]:
    """Read the .MRK files, and match their photos. A flight's fault stays with that flight."""
    marked = [_read(flight) for flight in flights]
    sharing: dict[object, list[int]] = {}
    for place, one in enumerate(marked):
        if one.marks is not None:
            sharing.setdefault(one.flight.photos, []).append(place)
    for places, step in zip(sharing.values(), equal_parts(progress, len(sharing))):
        for place, one in zip(places, _with_photos([marked[place] for place in places], step)):
            marked[place] = one
    return marked


def with_time_marks(one: MarkedFlight, rover: Observations, progress: Progress) -> MarkedFlight:
    """For a flight without a .MRK file, once its rover is read."""
    if one.marks is not None:
        return one
    marks = time_marks(rover)
    if len(marks):
        return _with_photos([replace(one, marks=marks)], progress)[0]
    cause = Message(
        "it has no time marks (epoch flag 5), and no .MRK file lies beside it. Give one with {@events}. A u-blox log "
        "keeps its marks only if the convbin of RTKLIB-EX converts it"
    )
    return one.failed(SlipScanError(cause, rover.path))


def sorties(flights: Sequence[MarkedFlight]) -> list[list[MarkedFlight]]:
    """Flights that share a log or follow one another at once: a folder's last exposures can lie in the next log."""
    groups: list[list[MarkedFlight]] = []
    for one in sorted(flights, key=lambda one: one.span_s or (0.0, 0.0)):
        last = groups[-1][-1] if groups else None
        follows = last and last.span_s and one.span_s and 0 < one.span_s[0] - last.span_s[1] < SAME_SORTIE_S
        if last and (follows or last.flight.rover == one.flight.rover):
            groups[-1].append(one)
        else:
            groups.append([one])
    return groups


def rover_files(sortie: Sequence[MarkedFlight], has_orbits: bool) -> RoverFiles:
    flights, span_s = [one.flight for one in sortie], sortie[0].span_s
    orbits = [path for flight in flights for path in flight.orbits or (() if has_orbits else flight.logs)]
    return RoverFiles(
        list(dict.fromkeys(path for flight in flights for path in flight.rover)),
        list(dict.fromkeys(orbits)),
        None if span_s is None else TimeHint(span_s[0], Message("the camera marks")),
    )


def _read(flight: Flight) -> MarkedFlight:
    one = MarkedFlight(flight)
    try:
        if flight.marks is not None:
            one = replace(one, marks=read_marks(flight.marks, skip_damaged=True))
        if not flight.rover:
            cause = Message("no RINEX file or raw log that can be read lies beside it. Give the drone's with {@rover}")
            raise SlipScanError(cause, flight.marks or flight.folder)
    except SlipScanError as error:
        return one.failed(error)
    return one


def _with_photos(sharing: Sequence[MarkedFlight], progress: Progress) -> list[MarkedFlight]:
    flight, all_marks = sharing[0].flight, [one.marks for one in sharing if one.marks is not None]
    if not flight.photos:
        warning = Message("no photos were found for its marks, so they are in events.csv alone")
        return [
            replace(one, marks=replace(marks, warnings=(*marks.warnings, located(warning, one.flight.folder))))
            for one, marks in zip(sharing, all_marks)
        ]
    shots = read_shots(flight.photos, progress)
    try:
        matched = match_photos(all_marks, shots, flight.folder)
    except SlipScanError as error:
        first, *others = (one.failed(error) for one in sharing)
        return [replace(first, unmatched=tuple(name for shot in shots for name in shot.names)), *others]
    named = [replace(one, marks=marks) for one, marks in zip(sharing, matched.flights)]
    # What concerns the whole folder is told once, with a flight that goes on.
    place = next((place for place, one in enumerate(named) if one.error is None), 0)
    marks = replace(matched.flights[place], warnings=(*matched.flights[place].warnings, *matched.warnings))
    named[place] = replace(named[place], marks=marks, unmatched=matched.unmatched)
    return named
