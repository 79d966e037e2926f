"""What the user leaves out: a satellite, a system, a signal, a span of time, or any of them during a span."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from .constants import LLI_SLIP, SYSTEM_NAMES
from .errors import SlipScanError, located
from .messages import Message
from .observations import Observations, Track
from .slips import Action, Kind, Slips

EXCLUDED = "excluded"  # the test of its rows
EXAMPLES = "G05, R, G:L2W, E11:L5, 10:15-10:20, 2024-03-12T10:15/2024-03-12T10:20, G05@10:15-10:20"
BACKWARDS = Message("it ends before it starts")
DAY = np.timedelta64(1, "D")
# Time tags stray from the full second by the receiver's clock error, and the ends of a span should still hold them.
TAG_TOLERANCE = np.timedelta64(10, "ms")

_MOMENT = r"(?:((?:19|20)\d\d[-/]\d\d?[-/]\d\d?)[T ])?(\d\d?):(\d\d)(?::(\d\d(?:\.\d{1,9})?))?"
_SPAN = re.compile(rf"(?:^|[@ ] ?){_MOMENT} ?(?:[-/\N{{EN DASH}}]|\.\.|TO) ?{_MOMENT}$", re.ASCII)
_SUBJECT = re.compile(rf"(?:([{''.join(SYSTEM_NAMES)}])(\d\d?)?)?(?:(?:^|[: ])L(\d[A-Z]?))?", re.ASCII)


@dataclass(frozen=True)
class Exclusion:
    text: str
    satellites: str  # how their names start: "G05", "G", or "" for all
    signal: str  # band and tracking code, "2W"; a whole band, "2"; or "" for all
    # Both ends are included, in the file's time system. Times of day are timedelta64, and hold on every day.
    span: tuple[np.datetime64, np.datetime64] | tuple[np.timedelta64, np.timedelta64] | None

    def names(self, satellite: str, observable: str) -> bool:
        """A signal is its phase, code, Doppler and strength."""
        return satellite.startswith(self.satellites) and observable[1:].startswith(self.signal)

    def during(self, times: np.ndarray) -> np.ndarray:
        if self.span is None:
            return np.ones(len(times), bool)
        start, end = self.span
        if isinstance(start, np.datetime64):
            return (times >= start - TAG_TOLERANCE) & (times <= end + TAG_TOLERANCE)
        since_start = (times - times.astype("datetime64[D]") - start + TAG_TOLERANCE) % DAY
        return np.asarray(since_start <= np.mod(end - start, DAY) + 2 * TAG_TOLERANCE)


@dataclass(frozen=True, eq=False)
class Excluded:
    observations: Observations  # with the original's epochs and records, and NaN for what is left out
    slips: Slips  # the rows that blank the same values in the original
    unmatched: tuple[str, ...]  # the texts that name nothing in this file

    @property
    def warnings(self) -> list[str]:
        causes = (Message("{@exclude} {text} matches nothing in it", text=text) for text in self.unmatched)
        return [located(cause, self.observations.path) for cause in causes]

    @cached_property
    def observed(self) -> np.ndarray:
        """Per epoch: it is not excluded as a whole."""
        observed = np.full(len(self.observations.times), not len(self.slips))
        for track in self.observations.tracks.values() if len(self.slips) else ():
            for values in track.values.values():
                observed[track.epochs[np.isfinite(values)]] = True
        return observed


def parse_exclusions(texts: str | Iterable[str]) -> tuple[Exclusion, ...]:
    """A text may list several, with commas or semicolons between."""
    listed = ",".join([texts] if isinstance(texts, str) else texts)
    return tuple(_parse(" ".join(text.split())) for text in re.split(r"[,;\n]", listed) if text.strip())


def exclude(observations: Observations, texts: str | Iterable[str]) -> Excluded:
    exclusions = {exclusion: exclusion.during(observations.times) for exclusion in parse_exclusions(texts)}
    if not exclusions:
        return Excluded(observations, Slips.of(), ())
    tracks, rows, matched = {}, [], set()
    for satellite, track in observations.tracks.items():
        blanks: dict[str, np.ndarray] = {}
        for observable, values in track.values.items():
            given = np.isfinite(values)
            for exclusion, during in exclusions.items():
                if exclusion.names(satellite, observable) and (hit := during[track.epochs] & given).any():
                    blanks[observable] = blanks.get(observable, False) | hit
                    matched.add(exclusion)
        rows += [_rows(observations, track, observable, blank) for observable, blank in blanks.items()]
        kept = _blanked(track, blanks)
        if kept.values:
            tracks[satellite] = kept
    unmatched = tuple(exclusion.text for exclusion in exclusions if exclusion not in matched)
    return Excluded(replace(observations, tracks=tracks), Slips.joined(rows).sorted(), unmatched)


def _parse(text: str) -> Exclusion:
    words = text.upper()
    span = _SPAN.search(words)
    subject = _SUBJECT.fullmatch(words[: span.start()].strip() if span else words)
    if subject is None:
        raise SlipScanError(
            Message(
                "cannot exclude {text!r}: give a satellite, system, signal or span of time, as {examples}",
                text=text,
                examples=EXAMPLES,
            )
        )
    system, number, signal = subject.groups("")
    return Exclusion(text, system + (number and number.zfill(2)), signal, _span(span, text) if span else None)


def _span(
    found: re.Match[str], text: str
) -> tuple[np.datetime64, np.datetime64] | tuple[np.timedelta64, np.timedelta64]:
    first_date, *first = found.groups("")[:4]
    last_date, *last = found.groups("")[4:]
    try:
        start, end = _time_of_day(*first), _time_of_day(*last)
        if not (first_date or last_date):
            # A span may pass midnight, but one of more than half a day that does is two times in the wrong order.
            if end < start and start - end < np.timedelta64(12, "h"):
                raise ValueError(BACKWARDS)
            return start, min(end, start + DAY - np.timedelta64(1, "ns"))
        dated = _day(first_date or last_date) + start, _day(last_date or first_date) + end
        if dated[1] < dated[0]:
            raise ValueError(BACKWARDS)
    except ValueError as error:
        raise SlipScanError(Message("cannot exclude {text!r}: {cause}", text=text, cause=error.args[0])) from error
    return dated


def _time_of_day(hour: str, minute: str, second: str) -> np.timedelta64:
    seconds = 3600 * int(hour) + 60 * int(minute) + float(second or 0)
    if int(minute) > 59 or float(second or 0) >= 60 or seconds > 86_400:
        raise ValueError(Message("there is no such time of day"))
    return np.timedelta64(round(seconds * 1e9), "ns")


def _day(date: str) -> np.datetime64:
    try:
        return np.datetime64("-".join(part.zfill(2) for part in re.split("[-/]", date)), "ns")
    except ValueError:
        raise ValueError(Message("there is no such date")) from None


def _rows(observations: Observations, track: Track, observable: str, blank: np.ndarray) -> Slips:
    """One for each unbroken run of blanked values."""
    given = np.isfinite(track.values[observable])
    times = observations.times[track.epochs[given]]
    edges = np.diff(np.concatenate([[0], blank[given], [0]]))
    return Slips.of(
        times[edges[:-1] > 0],
        end=times[edges[1:] < 0],
        station=observations.station,
        satellite=track.satellite,
        signal=observable,
        kind=Kind.PRUNED,
        test=EXCLUDED,
        action=Action.REMOVED,
    )


def _blanked(track: Track, blanks: dict[str, np.ndarray]) -> Track:
    if not blanks:
        return track
    values, lli = dict(track.values), dict(track.lli)
    for observable, blank in blanks.items():
        values[observable] = np.where(blank, np.nan, values[observable])
        kept = np.flatnonzero(np.isfinite(values[observable]))
        if not len(kept):
            del values[observable]
            lli.pop(observable, None)
        elif observable in lli:
            # A loss of lock within the span still parts the phases before it from those after.
            heirs = np.searchsorted(kept, np.flatnonzero(blank & (lli[observable] & LLI_SLIP > 0)))
            lli[observable] = np.where(blank, 0, lli[observable]).astype(np.uint8)
            lli[observable][kept[heirs[heirs < len(kept)]]] |= LLI_SLIP
    frequency_hz = {signal: hertz for signal, hertz in track.frequency_hz.items() if signal in values}
    return replace(track, values=values, lli=lli, frequency_hz=frequency_hz)
