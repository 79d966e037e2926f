"""Which photo belongs to which camera mark. A photo in doubt stays unmatched, and never shifts another.

The evidence is used from the strongest down: the GNSS time in a photo, its number checked against the camera's clock,
the rhythm of that clock, and last the order of the names.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ..errors import PathLike, SlipScanError, located
from ..messages import Message, joined
from ..orbits.arcs import nearest
from ..timescales import utc_to_gps
from .marks import Marks
from .rhythm import UNMATCHED, by_order, by_rhythm, densest_window
from .shots import Shot, list_photos, read_shots

# DJI writes the same microseconds into the photo and the mark, but the bands of a shot differ a little.
SAME_EXPOSURE_S = 0.05
# A mark may come this long before or after its exposure, or be cut to a whole second.
LONGEST_LAG_S = 1.05
# A camera's clock is cut to seconds, and read when the photo is stored.
CLOCK_SLACK_S = 3.0
# Time zones are multiples of a quarter of an hour, and a clock that was set is this near to one.
ZONE_STEP_S, FURTHEST_ZONE_S, SET_CLOCK_S = 900.0, 14 * 3600.0, 120.0
NAMED_PHOTOS = 10


@dataclass(frozen=True, eq=False)
class Matched:
    flights: list[Marks]  # with their photos
    unmatched: tuple[str, ...]  # the names of the photos that have no mark
    warnings: tuple[str, ...]


def with_photos(marks: Marks, folder: PathLike) -> Marks:
    """Give each mark the name of its photo in `folder`. A mark with several bands is repeated for each."""
    matched = match_photos([marks], read_shots(list_photos(folder)), folder)
    (marks,) = matched.flights
    return replace(marks, warnings=(*marks.warnings, *matched.warnings))


def match_photos(flights: Sequence[Marks], shots: Sequence[Shot], folder: PathLike) -> Matched:
    """For the flights whose photos share a folder. Raises if no photo can be matched."""
    pool = _Pool(flights, shots)
    notes = [*pool.match_exposures(), *pool.match_numbers(), *pool.match_rest()]
    pool.lend_to_bands()
    if np.all(pool.mark_of == UNMATCHED):
        cause = Message(
            "it holds {photos:,} {photos:photo|photos} for {marks:,} camera {marks:mark|marks}, and neither their "
            "numbers nor their times tell which belong together. Are they of this flight?",
            photos=len(shots),
            marks=len(pool.seconds),
        )
        raise SlipScanError(cause, folder)
    names: list[list[str]] = [[] for _ in pool.seconds]
    unmatched: list[str] = []
    for shot, mark in zip(shots, pool.mark_of.tolist()):
        (unmatched if mark == UNMATCHED else names[mark]).extend(shot.names)
    if unmatched:
        notes.append(
            Message(
                "{count:,} {count:photo has|photos have} no camera mark, and so no position: {names}",
                count=len(unmatched),
                names=some_of(unmatched),
            )
        )
    starts = np.cumsum([0, *map(len, flights)]).tolist()
    named = [_named(marks, names[start:end]) for marks, start, end in zip(flights, starts, starts[1:])]
    return Matched(named, tuple(unmatched), tuple(located(note, folder) for note in notes))


def some_of(names: Sequence[object]) -> Message:
    listed = joined(names[:NAMED_PHOTOS])
    rest = len(names) - NAMED_PHOTOS
    return Message("{names} and {count:,} more", names=listed, count=rest) if rest > 0 else listed


def _named(marks: Marks, names: list[list[str]]) -> Marks:
    rows = np.repeat(np.arange(len(marks)), [max(len(bands), 1) for bands in names])
    lacking = [number for number, bands in zip(marks.numbers.tolist(), names) if not bands]
    warning = Message(
        "{count:,} camera {count:mark has|marks have} no photo: {count:number|numbers} {numbers}",
        count=len(lacking),
        numbers=some_of(lacking),
    )
    return replace(
        marks.select(rows),
        photos=tuple(name for bands in names for name in bands or [""]),
        warnings=(*marks.warnings, *([located(warning, marks.path)] if lacking else [])),
    )


class _Pool:
    """The marks of all flights in one list, and the mark that each shot has been given so far."""

    def __init__(self, flights: Sequence[Marks], shots: Sequence[Shot]) -> None:
        self.flights, self.shots = flights, shots
        self.seconds = np.concatenate([marks.gps_seconds for marks in flights])
        self.flight = np.repeat(np.arange(len(flights)), [len(marks) for marks in flights])
        self.exposure_s = np.array([shot.exposure_s for shot in shots])
        clock_s = np.array([shot.clock_s for shot in shots])
        stands_still = len(shots) > 2 and np.ptp(clock_s) == 0
        self.clock_s = np.full(len(shots), np.nan) if stands_still else clock_s
        self.mark_of = np.full(len(shots), UNMATCHED)
        self.is_open = np.ones(len(shots), bool)  # no evidence has settled it yet
        self.pair_shot, self.pair_mark = self._same_numbers()

    def _same_numbers(self) -> tuple[np.ndarray, np.ndarray]:
        """Every shot and row of a .MRK file that have the same number."""
        pairs, start = [], 0
        for marks in self.flights:
            if marks.path is not None:
                pairs += [(shot, start + row) for shot, row in _same_numbers(marks, self.shots)]
            start += len(marks)
        shot, mark = np.array(pairs, np.int64).reshape(-1, 2).T
        return shot, mark

    def match_exposures(self) -> list[str]:
        has_time = np.isfinite(self.exposure_s)
        if not has_time.any() or not np.isfinite(self.seconds).any():
            return []
        if not len(self.pair_shot) and any(marks.time_error_s for marks in self.flights):
            self.clock_s = self.exposure_s  # marks cut to seconds leave only the rhythm
            return []
        trials = [self._at_exposures(seconds) for seconds in (self.exposure_s, utc_to_gps(self.exposure_s))]
        _, self.mark_of, by_number = max(trials, key=lambda trial: trial[0])
        self.is_open = ~has_time
        untimed = np.isnan(self.seconds[self.pair_mark]) & (self.mark_of[self.pair_shot] == UNMATCHED)
        self._take(self._alone(untimed))
        others = np.flatnonzero((self.mark_of != by_number) & np.isfinite(self.seconds[self.mark_of]) & has_time)
        others = others[np.isin(others, self.pair_shot) & (self.mark_of[others] != UNMATCHED)]
        warning = Message(
            "the time in {count:,} {count:photo|photos} is that of a camera mark with another number. The time "
            "decides: {names}",
            count=len(others),
            names=some_of([self.shots[shot].names[0] for shot in others]),
        )
        return [warning] if len(others) else []

    def _at_exposures(self, exposure_s: np.ndarray) -> tuple[tuple[int, int, float], np.ndarray, np.ndarray]:
        """How well these times fit, each shot's mark, and the mark that its number and time agree on."""
        apart_s = np.abs(exposure_s[self.pair_shot] - self.seconds[self.pair_mark])
        agrees = apart_s < LONGEST_LAG_S
        by_number, own_s = np.full(len(exposure_s), UNMATCHED), np.full(len(exposure_s), np.inf)
        by_number[self.pair_shot[agrees]], own_s[self.pair_shot[agrees]] = self.pair_mark[agrees], apart_s[agrees]
        timed = np.argsort(self.seconds)[: int(np.isfinite(self.seconds).sum())]
        closest = timed[nearest(self.seconds[timed], np.nan_to_num(exposure_s))]
        lags_s = exposure_s - self.seconds[closest]
        small = np.abs(lags_s) < LONGEST_LAG_S
        lag_s = float(np.median(lags_s[small])) if small.any() else 0.0
        hits = (np.abs(lags_s - lag_s) < SAME_EXPOSURE_S) & (own_s > SAME_EXPOSURE_S)
        if any(marks.time_error_s for marks in self.flights):
            hits[:] = False
        fit = int(np.sum(own_s <= SAME_EXPOSURE_S) + hits.sum()), int(agrees.sum()), -abs(lag_s)
        mark_of = np.where(hits, closest, by_number)
        # A mark that one photo's time claims is not left to another photo's number.
        mark_of[~hits & (own_s > SAME_EXPOSURE_S) & np.isin(by_number, closest[hits])] = UNMATCHED
        return fit, mark_of, by_number

    def match_numbers(self) -> list[str]:
        warnings: list[str] = []
        offset_s = self.clock_s[self.pair_shot] - self.seconds[self.pair_mark]
        waiting = np.ones(len(self.flights), bool)
        # Flights that share a folder share their numbers, but only the right pairs share the clock's offset.
        while np.any(live := self._free_pairs() & np.isfinite(offset_s) & waiting[self.flight[self.pair_mark]]):
            weights = np.where(_is_time_zone(offset_s[live]), 2, 1)
            centre_s = densest_window(offset_s[live], weights, CLOCK_SLACK_S)
            fits = live & (np.abs(offset_s - centre_s) <= CLOCK_SLACK_S)
            for flight in np.unique(self.flight[self.pair_mark[fits]]).tolist():
                own = self.flight[self.pair_mark] == flight
                possible = min(len(set(self.pair_mark[live & own])), len(set(self.pair_shot[live & own])))
                is_best = flight == np.bincount(self.flight[self.pair_mark[fits]]).argmax()
                if 2 * np.sum(fits & own) > possible:
                    self._take(self._alone(fits & own))
                    warnings += [] if _is_time_zone(centre_s) else [_odd_clock(centre_s)]
                elif not is_best:
                    continue
                waiting[flight] = False
        is_contested = np.isin(self.pair_shot, self.pair_shot[np.isfinite(offset_s) & self._free_pairs()])
        self._take(self._alone(self._free_pairs() & np.isnan(offset_s) & ~is_contested))
        return list(dict.fromkeys(warnings))

    def match_rest(self) -> list[str]:
        """For the flights that no photo has been matched to."""
        marks = np.flatnonzero(~np.isin(self.flight, self.flight[self.mark_of[self.mark_of != UNMATCHED]]))
        named_for = {shot.series for shot in self.shots if _is_for_other(shot, self.flights)}
        shots = np.array(
            [row for row in np.flatnonzero(self.is_open) if self.shots[row].series not in named_for], np.int64
        )
        if not len(marks) or not len(shots):
            return []
        if np.isfinite(self.seconds[marks]).all():
            marks = marks[np.argsort(self.seconds[marks], kind="stable")]
        seconds, clock_s = self.seconds[marks], self.clock_s[shots]
        rows, warnings = by_rhythm(clock_s, seconds), []
        # Numbers that fit several flights, or that the clock contradicts, are not to be overruled by the order.
        if rows is None and not np.isin(shots, self.pair_shot).any():
            rows = by_order([self.shots[shot] for shot in shots], clock_s, seconds)
            warnings.append(
                Message(
                    "the photos are matched to the camera marks by their order, since neither numbers nor times "
                    "settle it. Check the first and the last: a photo or a mark too many there shifts them all"
                )
            )
        if rows is None:
            return []
        self.mark_of[shots] = np.where(rows == UNMATCHED, UNMATCHED, marks[rows])
        return list(warnings)

    def lend_to_bands(self) -> None:
        """A Phantom 4 Multispectral numbers the bands of DJI_0330.JPG from DJI_0331.TIF to DJI_0335.TIF."""
        numbered = {(shot.folder, shot.series, shot.number): row for row, shot in enumerate(self.shots) if shot.is_dji}
        for (folder, series, number), row in numbered.items():
            first = numbered.get((folder, series, number - number % 10))
            is_band = 1 <= number % 10 <= 5 and self.shots[row].names[0].lower().endswith(f"dji_{number:04d}.tif")
            if is_band and first is not None and self.mark_of[row] == UNMATCHED:
                is_jpeg = self.shots[first].names[0].lower().endswith(".jpg")
                if is_jpeg and not abs(self.clock_s[row] - self.clock_s[first]) > CLOCK_SLACK_S:
                    self.mark_of[row] = self.mark_of[first]

    def _free_pairs(self) -> np.ndarray:
        return np.asarray(self.is_open[self.pair_shot] & ~np.isin(self.pair_mark, self.mark_of))

    def _alone(self, pairs: np.ndarray) -> np.ndarray:
        """Those of these pairs that share neither their shot nor their mark with another."""
        shots = np.bincount(self.pair_shot[pairs], minlength=len(self.shots))
        marks = np.bincount(self.pair_mark[pairs], minlength=len(self.seconds))
        return np.asarray(pairs & (shots[self.pair_shot] == 1) & (marks[self.pair_mark] == 1))

    def _take(self, pairs: np.ndarray) -> None:
        self.mark_of[self.pair_shot[pairs]] = self.pair_mark[pairs]
        self.is_open[self.pair_shot[pairs]] = False


def _same_numbers(marks: Marks, shots: Sequence[Shot]) -> list[tuple[int, int]]:
    """Shots and rows. None if the photos are numbered in some other way than the rows."""
    own = {place: shot for place, shot in enumerate(shots) if shot.number >= 0 and not _is_for_other(shot, [marks])}
    counters = np.array(sorted({shot.number for shot in own.values()}), np.int64)
    if not len(counters):
        return []
    # A photo's counter goes from 999 or 9999 back to 1, and the row's number may run on.
    last = 999 if counters[-1] <= 999 else 9999 if counters[-1] <= 9999 else 10**9
    has_rolled = len(counters) > 1 and np.diff(counters).max() > last / 2 and counters[-1] > 0.9 * last
    numbers = marks.numbers
    if has_rolled and numbers.max() < last / 2:
        return []
    if numbers.min() > counters[0] and (has_rolled or counters[-1] < numbers.min()):
        numbers = (numbers - 1) % last + 1 if counters[0] else numbers % (last + 1)
    rows = defaultdict(list)
    for row, number in enumerate(numbers.tolist()):
        rows[number].append(row)
    pairs = [(place, row) for place, shot in own.items() for row in rows.get(shot.number, ())]
    if any(shot.is_dji for shot in own.values()):
        return pairs
    is_plausible = 2 * len(pairs) > min(len(own), len(marks)) and (counters[0] > 0 or 0 in rows)
    return pairs if is_plausible else []


def _is_for_other(shot: Shot, flights: Sequence[Marks]) -> bool:
    """A Phantom 4 RTK's 100_0138_0001.JPG belongs to 100_0138_Timestamp.MRK and no other."""
    stems = [Path(marks.path or "").name[:8] for marks in flights]
    return all(_is_phantom_name(name) for name in (shot.series, *stems)) and shot.series not in stems


def _is_phantom_name(name: str) -> bool:
    return len(name) == 8 and name[3] == "_" and name.replace("_", "", 1).isdigit()


def _is_time_zone(offset_s: np.ndarray | float) -> np.ndarray:
    beside_s = np.abs((offset_s + ZONE_STEP_S / 2) % ZONE_STEP_S - ZONE_STEP_S / 2)
    return np.asarray((beside_s < SET_CLOCK_S) & (np.abs(offset_s) < FURTHEST_ZONE_S + SET_CLOCK_S))


def _odd_clock(offset_s: float) -> Message:
    return Message(
        "the photos' clock is {minutes:,.0f} minutes from the time of the marks with their numbers, which fits no "
        "time zone. Either the camera's clock is wrong, or the photos are of another flight",
        minutes=abs(offset_s) / 60,
    )
