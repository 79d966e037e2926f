"""Where the base's antenna was in each span of time: what its file says, held against what its data show."""

from __future__ import annotations

from bisect import bisect
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..errors import located
from ..geodesy.ellipsoid import from_local
from ..observations import Observations, SiteRecord
from ..rinex.epochs import NEW_SITE
from ..timescales import time_text
from . import base_messages as told
from .code_place import CodePlaces
from .jumps import Jump
from .occupations import MOST_TOLD, Occupation, height_changes, shifted, with_stated_height
from .stated import HEADER, Stated

# A tripod is nudged and levelled while the receiver already logs, so a short first span is not yet the place.
SETTLING_S, SETTLING_SHARE = 300.0, 0.1
# A header that agrees this well with the given position holds surveyed coordinates, not rough ones.
SAME_POSITION_M = 0.05
# A doubtful position never claims centimetres.
LEAST_DOUBT_M = 0.15


@dataclass(frozen=True, eq=False)
class BaseSpans:
    occupations: tuple[Occupation, ...]
    anchor: Occupation  # the one that the stated position belongs to
    doubts: tuple[str, ...]  # why some are in doubt
    notes: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class _Span:
    first: int
    stop: int
    record: SiteRecord


def base_spans(
    observations: Observations,
    records: Sequence[SiteRecord],
    jumps: Sequence[Jump],
    kept: np.ndarray,
    places: CodePlaces | None,
    stated: Stated,
) -> BaseSpans:
    epochs = [record.epoch for record in records]
    firsts, stops = [0, *(jump.first for jump in jumps)], [*(jump.last + 1 for jump in jumps), len(observations.times)]
    spans = [_Span(a, b, records[bisect(epochs, a) - 1]) for a, b in zip(firsts, stops)]
    place = _anchor(observations, spans, kept, places, stated)
    anchor = _as_stated(spans[place], stated)
    earlier, later = (_Chain(observations, records, stated, spans[place], anchor, sign) for sign in (-1, 1))
    found = [*earlier.follow(spans[:place][::-1], jumps[:place][::-1]), anchor]
    found += later.follow(spans[place + 1 :], jumps[place:])
    occupations = _merged(sorted(found, key=lambda one: one.first))
    notes = [*earlier.notes, *later.notes][:MOST_TOLD]
    notes += height_changes(observations, [one for one in occupations if not one.doubt_m])
    return BaseSpans(occupations, anchor, tuple([*earlier.doubts, *later.doubts][:MOST_TOLD]), tuple(notes))


def _as_stated(span: _Span, stated: Stated) -> Occupation:
    record, by_header = span.record, stated.base_source == HEADER
    offset_m = stated.base.offset_for(record.antenna_offset_enu_m, by_header)
    marker_m = record.position_m if by_header else stated.base_m
    return Occupation(span.first, span.stop, record.marker_name, offset_m, record.antenna_type, marker_m=marker_m)


def _anchor(
    observations: Observations, spans: Sequence[_Span], kept: np.ndarray, places: CodePlaces | None, stated: Stated
) -> int:
    """The first settled span, unless exclusions, codes, a header's position or the stated height single out others."""
    if len(spans) == 1:
        return 0
    seconds = observations.seconds
    settled_s = min(SETTLING_S, SETTLING_SHARE * seconds[-1])

    def admitted(span: _Span) -> bool:
        antenna_m, place = _as_stated(span, stated).antenna_m, places.of(span.first, span.stop) if places else None
        return antenna_m is not None and place is not None and place.admits(antenna_m)

    candidates = list(spans)
    for suits in (
        lambda span: stated.base_source == HEADER or kept[span.first : span.stop].any(),
        lambda span: seconds[span.stop - 1] - seconds[span.first] >= settled_s,
        admitted,
        lambda span: _header_agrees(span.record, stated),
        lambda span: with_stated_height([span.record], stated.base),
    ):
        candidates = list(filter(suits, candidates)) or candidates
    return spans.index(candidates[0])


def _header_agrees(record: SiteRecord, stated: Stated) -> bool:
    if stated.base_m is None or record.position_m is None:
        return stated.base_source == HEADER and record.position_m is not None
    return bool(np.linalg.norm(np.subtract(record.position_m, stated.base_m)) < SAME_POSITION_M)


def _merged(occupations: Sequence[Occupation]) -> tuple[Occupation, ...]:
    merged: list[Occupation] = []
    for one in occupations:
        same = merged and replace(merged[-1], first=one.first, stop=one.stop, name=one.name) == one
        merged.append(replace(merged.pop(), stop=one.stop) if same else one)
    return tuple(merged)


class _Chain:
    """Goes from the anchor to one end of the file. A span is trusted if its records explain the shift to it."""

    def __init__(
        self,
        observations: Observations,
        records: Sequence[SiteRecord],
        stated: Stated,
        span: _Span,
        anchor: Occupation,
        sign: int,
    ) -> None:
        self.doubts: list[str] = []
        self.notes: list[str] = []
        self._observations, self._records, self._stated, self._sign = observations, records, stated, sign
        self._record, self._trusted = span.record, anchor
        self._since: list[Jump] = []  # since the last span that was trusted

    def follow(self, spans: Sequence[_Span], jumps: Sequence[Jump]) -> Iterator[Occupation]:
        for span, jump in zip(spans, jumps):
            self._since.append(jump)
            shift_m = self._sign * np.sum([one.shift_m for one in self._since], axis=0)
            doubt_m = max(float(np.linalg.norm(shift_m)), LEAST_DOUBT_M, *self._code_limits_m())
            if jump.first > jump.last + 1:
                yield replace(self._trusted, first=jump.last + 1, stop=jump.first, moving=True, doubt_m=doubt_m)
            explained = self._explained(span.record, shift_m, jump)
            if jump.moved and (explained is None or explained == self._trusted):
                self.doubts.append(located(told.move(self._observations, jump), self._observations.path))
            if explained is None:
                # The shift that the data show makes the positions nearly right, though they stay in doubt.
                yield replace(_displaced(self._trusted, shift_m), first=span.first, stop=span.stop, doubt_m=doubt_m)
            else:
                self._record, self._trusted, self._since = span.record, explained, []
                yield replace(explained, first=span.first, stop=span.stop)

    def _code_limits_m(self) -> list[float]:
        return [jump.limit_m for jump in self._since if not jump.by_phase and np.isfinite(jump.limit_m)]

    def _explained(self, record: SiteRecord, shift_m: np.ndarray, jump: Jump) -> Occupation | None:
        old, trusted = self._record, self._trusted
        limit_m = max(one.limit_m for one in self._since)
        by_phase = all(one.by_phase for one in self._since)
        has_moved = any(one.moved for one in self._since)
        raised = replace(
            trusted,
            name=record.marker_name,
            antenna_type=record.antenna_type,
            offset_m=shifted(trusted.offset_m, old, record),
        )
        place_m = trusted.marker_m or old.position_m
        raised_m = from_local(np.array(shifted((0, 0, 0), old, record)), place_m) if place_m else np.zeros(3)
        apart_m = (
            np.subtract(record.position_m, old.position_m) if record.position_m and old.position_m else np.zeros(3)
        )

        def fits(change_m: np.ndarray) -> bool:
            """Codes are too coarse to bear out a change, so with them it must at least be of the move's size."""
            off_m = np.linalg.norm(shift_m - change_m)
            return bool(off_m <= limit_m and (by_phase or not has_moved or _of_a_size(change_m, shift_m, limit_m)))

        time, path = time_text(self._observations.gps_seconds[jump.first]), record.path or self._observations.path
        is_new_marker = self._is_new_marker(record)
        # Each hourly file of a converter has its own rough position, though the base has not moved.
        believable = apart_m.any() and (by_phase or is_new_marker or np.linalg.norm(apart_m) > limit_m)
        if believable and fits(raised_m + apart_m) and (is_new_marker or not fits(raised_m)):
            if by_phase or _header_agrees(old, self._stated):
                self.notes.append(located(told.new_marker(time, apart_m), path))
                return _displaced(raised, apart_m)
            self.doubts.append(located(told.unknown_marker(time, apart_m), path))
            return None
        if fits(raised_m):
            if not by_phase and (is_new_marker or np.linalg.norm(apart_m) > LEAST_DOUBT_M):
                self.notes.append(located(told.undecided(time), path))
            return raised
        if fits(np.zeros(3)):
            self.notes.append(located(told.not_raised(time, raised_m), path))
            return replace(raised, offset_m=trusted.offset_m)
        return None

    def _is_new_marker(self, record: SiteRecord) -> bool:
        low, high = sorted((self._record.epoch, record.epoch))
        renamed = all((record.marker_name, self._record.marker_name)) and record.marker_name != self._record.marker_name
        return renamed or any(one.flag == NEW_SITE for one in self._records if low < one.epoch <= high)


def _of_a_size(change_m: np.ndarray, shift_m: np.ndarray, limit_m: float) -> bool:
    size_m = np.linalg.norm(shift_m)
    return bool(change_m.any() and (size_m < limit_m / 4 or np.linalg.norm(shift_m - change_m) < size_m / 2))


def _displaced(occupation: Occupation, shift_m: np.ndarray) -> Occupation:
    marker_m = occupation.marker_m and tuple((occupation.marker_m + shift_m).tolist())
    return replace(occupation, marker_m=marker_m)
