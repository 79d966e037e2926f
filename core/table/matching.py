"""Which observation a row means. It is never guessed: one reading alone must fit the file."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..constants import LLI_SLIP
from ..messages import Message, joined
from ..observations import Observations, Track
from ..slips import Kind
from .cells import RowError, shown
from .times import SECOND_NS, Reading
from .writing import iso_times

MILLISECOND_NS = 1_000_000  # what QGIS and spreadsheets keep of a fraction
MICROSECOND_NS = 1_000  # what Python's times and GeoJSON keep


def sure_time_ns(spelled: str, readings: Sequence[Reading]) -> int:
    """For a time that no epoch settles."""
    if len(readings) > 1 or readings[0].unit_ns > SECOND_NS:
        cause = Message(
            "{cell} can be read in more than one way: write it like 2024-01-31T12:00:30", cell=shown(spelled)
        )
        raise RowError(cause)
    return readings[0].nanoseconds


class Matcher:
    def __init__(self, observations: Observations, fractions_kept: bool) -> None:
        """`fractions_kept` says that a time in whole seconds means that very second."""
        self._observations = observations
        self._times_ns = observations.times.astype("datetime64[ns]").astype(np.int64)
        self._fractions_kept = fractions_kept
        self.first, self.last = iso_times(observations.times[[0, -1]])
        self._runs = Message("it runs from {first} to {last}", first=self.first, last=self.last)

    def within_span(self, reading: Reading) -> bool:
        slack_ns = max(reading.unit_ns, MILLISECOND_NS)
        return bool(self._times_ns[0] - slack_ns < reading.nanoseconds < self._times_ns[-1] + slack_ns)

    def at_an_end(self, reading: Reading) -> bool:
        """Two days' files may share their midnight."""
        return reading.unit_ns <= SECOND_NS and reading.nanoseconds in self._times_ns[[0, -1]]

    def time_ns(self, spelled: str, readings: Sequence[Reading], satellite: str, signal: str, kind: str) -> int:
        """The epoch of a row that changes the file."""
        track = self.track_with_phase(satellite, signal)
        epochs = self._epochs(readings)
        if not len(epochs):
            raise RowError(Message("the file has no epoch at {time}; {span}", time=shown(spelled), span=self._runs))
        records = np.searchsorted(track.epochs, epochs).clip(max=len(track.epochs) - 1)
        fits = (track.epochs[records] == epochs) & np.isfinite(track.values[signal][records])
        if not fits.any():
            cause = Message(
                "{satellite} has no {signal} phase at {time}", satellite=satellite, signal=signal, time=shown(spelled)
            )
            raise RowError(cause)
        if fits.sum() > 1 and kind == Kind.RECEIVER:
            flagged = fits & (track.lli[signal][records] & LLI_SLIP > 0)
            fits = flagged if flagged.any() else fits
        if fits.sum() > 1:
            raise self._ambiguous(spelled, epochs[fits])
        return int(self._times_ns[epochs[fits][0]])

    def bound_ns(self, spelled: str, readings: Sequence[Reading]) -> int:
        """The start or end of a span. It may lie between epochs, if it is given to the second."""
        epochs = self._epochs(readings)
        if len(epochs) > 1:
            raise self._ambiguous(spelled, epochs)
        if len(epochs):
            return int(self._times_ns[epochs[0]])
        return sure_time_ns(spelled, [reading for reading in readings if self.within_span(reading)] or readings)

    def check_span(self, first_ns: int, last_ns: int, satellite: str, signal: str) -> None:
        track = self._track(satellite)
        if signal and signal not in track.values:
            cause = Message(
                "{satellite} has no observable {signal}; it has {others}",
                satellite=satellite,
                signal=shown(signal),
                others=joined(track.values),
            )
            raise RowError(cause)
        if not len(self._between(first_ns, last_ns)):
            raise RowError(Message("the file has no epoch in that span; {span}", span=self._runs))

    def likeliest_time_ns(self, readings: Sequence[Reading]) -> int:
        """The epoch of a row that changes nothing, and so need not be sure."""
        epochs = self._epochs(readings)
        return int(self._times_ns[epochs[0]]) if len(epochs) else readings[0].nanoseconds

    def track_with_phase(self, satellite: str, signal: str) -> Track:
        track = self._track(satellite)
        if not signal:
            raise RowError(Message("it names no signal"))
        if signal not in track.lli:
            cause = Message(
                "{satellite} has no phase {signal}; it has {others}",
                satellite=satellite,
                signal=shown(signal),
                others=joined(track.lli) or Message("none"),
            )
            raise RowError(cause)
        return track

    def _track(self, satellite: str) -> Track:
        if not satellite:
            raise RowError(Message("it names no satellite"))
        if satellite not in self._observations.tracks:
            raise RowError(Message("the file has no satellite {satellite}", satellite=shown(satellite)))
        return self._observations.tracks[satellite]

    def _ambiguous(self, spelled: str, epochs: np.ndarray) -> RowError:
        first, second = iso_times(self._observations.times[epochs[:2]])
        cause = Message(
            "{cell} could be {first} or {second} or {more} more {more:epoch|epochs}: give the time with all its digits"
            if len(epochs) > 2
            else "{cell} could be {first} or {second}: give the time with all its digits",
            cell=shown(spelled),
            first=first,
            second=second,
            more=len(epochs) - 2,
        )
        return RowError(cause)

    def _epochs(self, readings: Sequence[Reading]) -> np.ndarray:
        found = [self._epochs_of(reading) for reading in readings]
        return found[0] if len(found) == 1 else np.unique(np.concatenate(found))

    def _epochs_of(self, reading: Reading) -> np.ndarray:
        at_ns, unit_ns = reading
        if unit_ns < SECOND_NS or (unit_ns == SECOND_NS and self._fractions_kept):
            # Digits that were left off were zeros, if that gives an epoch.
            slack_ns = MICROSECOND_NS if unit_ns == SECOND_NS else MILLISECOND_NS
            exact = self._between(at_ns - slack_ns, at_ns + slack_ns)
            if len(exact):
                return exact
        # Spreadsheets cut off the seconds, but may round a fraction of one.
        rounding_ns = SECOND_NS // 2 if unit_ns % SECOND_NS == 0 else unit_ns // 2
        return self._between(at_ns - rounding_ns, at_ns + unit_ns - 1)

    def _between(self, first_ns: int, last_ns: int) -> np.ndarray:
        return np.arange(*np.searchsorted(self._times_ns, np.array([first_ns, last_ns + 1], np.int64)))
