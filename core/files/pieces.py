"""The files of one receiver, sorted into what is read in one go. A logger may split its stream at any byte."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass

from ..progress import Progress
from ..timescales import WEEK_S
from .kinds import LOGS, OBS
from .log_file import WINDOW_BYTES
from .log_formats import LOG_HEAD_BYTES, LogFormat, log_format
from .source import Piece, Source, glance

# Two epochs of the slowest logs. After a longer break nothing is lost by converting the pieces one by one.
LONGEST_BREAK_S = 130.0


@dataclass(eq=False)
class _Run:
    """Pieces that follow on from one another. Times are seconds of the week, and None without measurements."""

    pieces: list[Piece]
    format: LogFormat | None
    first_s: float | None
    last_s: float | None


def runs_of(paths: Iterable[Piece], progress: Progress) -> list[list[Piece]]:
    """Each RINEX file alone, and the pieces of one raw log together and in order. `progress` only allows a cancel."""
    given = [piece for path in paths for piece in _members(path)]
    pieces = sorted(given, key=_natural)
    kinds = [glance(piece.path, (OBS,), piece.member, named=True).kind for piece in pieces]
    ends = [_ends(piece, progress) if kind in (*LOGS, None) else None for piece, kind in zip(pieces, kinds)]
    found = log_format(b"".join(end[0] for end in ends if end)[:LOG_HEAD_BYTES])
    runs, alone = [], []
    for piece, kind, end in zip(pieces, kinds, ends):
        # A piece too short to be known for a log goes with the others.
        if end and (kind or (found and len(end[0]) < WINDOW_BYTES)):
            runs.append(_run(piece, log_format(end[0]) or found, *end))
        else:
            alone.append([piece])
    times_s = [run.first_s for run in runs if run.first_s is not None]
    if any((later - earlier) % WEEK_S > WEEK_S / 2 for earlier, later in zip(times_s, times_s[1:])):
        runs.sort(key=lambda run: given.index(run.pieces[0]))  # the names do not tell the order
    return [*alone, *_chained(_with_untimed(runs))]


def _members(piece: Piece) -> list[Piece]:
    fitting = () if piece.member else glance(piece.path, (OBS,), named=True).fitting
    return [Piece(piece.path, name) for name in fitting] if len(fitting) > 1 else [piece]


def _ends(piece: Piece, progress: Progress) -> tuple[bytes, bytes]:
    head = tail = b""
    with closing(Source(piece.path, (OBS,), member=piece.member, glance=True).chunks()) as chunks:
        for chunk in chunks:
            progress(0.0)
            head += chunk[: max(LOG_HEAD_BYTES - len(head), 0)]
            tail = (tail + chunk)[-WINDOW_BYTES:]
    return head, tail


def _run(piece: Piece, found: LogFormat | None, head: bytes, tail: bytes) -> _Run:
    first_s = next(found.times_s(head), None) if found else None
    last_s = [first_s, *(found.times_s(tail) if found else ())][-1]
    return _Run([piece], found, first_s, last_s)


def _natural(piece: Piece) -> list[str]:
    """So that log9 comes before log10."""
    return [part.zfill(30) if part.isdigit() else part for part in re.split(r"(\d+)", str(piece.name))]


def _with_untimed(runs: Sequence[_Run]) -> list[_Run]:
    """A piece without measurements stays behind the one before it."""
    timed: list[_Run] = []
    for run in runs:
        if timed and run.first_s is None:
            timed[-1].pieces += run.pieces
        elif timed and timed[-1].first_s is None:
            run.pieces[:0] = timed[-1].pieces
            timed[-1] = run
        else:
            timed.append(run)
    return timed


def _chained(runs: list[_Run]) -> Iterator[list[Piece]]:
    following: dict[_Run, _Run] = {}
    starts = dict.fromkeys(runs)
    for run in sorted(runs, key=lambda run: run.last_s or 0.0):
        breaks_s = {other: _break_s(run, other) for other in starts if other is not run}
        nearest = min(breaks_s, key=breaks_s.__getitem__, default=None)
        if nearest and breaks_s[nearest] <= LONGEST_BREAK_S and run not in _chain(nearest, following):
            following[run] = nearest
            del starts[nearest]
    for start in starts:
        yield [piece for run in _chain(start, following) for piece in run.pieces]


def _break_s(run: _Run, other: _Run) -> float:
    if run.format is not other.format or run.last_s is None or other.first_s is None:
        return WEEK_S
    return (other.first_s - run.last_s + 1e-6) % WEEK_S


def _chain(run: _Run, following: dict[_Run, _Run]) -> list[_Run]:
    chain = [run]
    while chain[-1] in following:
        chain.append(following[chain[-1]])
    return chain
