"""Cleaned RINEX: the input's own bytes, with the rows of a slips table carried out."""

from __future__ import annotations

import gzip
import os
import re
import textwrap
from collections.abc import Collection, Iterable
from contextlib import ExitStack, closing
from typing import IO, Any

from ..errors import PathLike, SlipScanError
from ..files.blocks import BLOCK_BYTES, whole_lines
from ..files.names import checked_path
from ..files.output import whole_file
from ..files.side_thread import side_thread
from ..messages import Message
from ..observations import Observations, check_observations
from ..progress import Progress, silent
from ..slips import Action, Kind, Slips
from ..version import __version__
from .edits import Edits, plan_edits, repairs_checksum
from .empty_signals import Signal, hiding_signals, signal_dropper
from .header import OWN_COMMENT
from .lines import LABEL_COLUMN
from .patch import patches
from .pruned_mark import pruned_mark

GZIP_LEVEL = 4  # on RINEX, the usual 6 takes three times as long to save a few percent


def write_obs(
    observations: Observations,
    slips: Slips,
    output: PathLike,
    *,
    comments: Iterable[str] = (),
    inputs: Iterable[PathLike | None] = (),
    progress: Progress = silent,
) -> None:
    """Write the file that `observations` came from, with the changes that the table says; gzipped if named `.gz`.

    The output appears whole or not at all, and never in place of that file or of one of `inputs`.
    """
    check_observations(observations)
    if not isinstance(slips, Slips):
        raise SlipScanError(Message("expected a slips table, not {kind}", kind=type(slips).__name__))
    if not (callable(progress) and isinstance(comments, Iterable) and isinstance(inputs, Iterable)):
        raise SlipScanError(Message("`comments` and `inputs` must be lists, and `progress` a function"))
    comments = [comments] if isinstance(comments, str) else list(map(str, comments))
    inputs = [inputs] if isinstance(inputs, str) else [path and checked_path(path) for path in inputs]
    layout = observations.layout
    if layout is None:
        cause = Message("cannot write RINEX from a Dataset or NetCDF file: give the RINEX file itself")
        raise SlipScanError(cause, observations.path)
    original = layout.original
    plans = plan_edits(observations, slips)
    checksum = repairs_checksum(observations, slips)
    mark = [] if checksum is None else [f"{OWN_COMMENT}checksum of the repairs: {checksum:08X}"]
    if layout.own_comments.intersection(mark):
        cause = Message(
            "already has these very repairs, and making them twice puts the slips back: give the original file"
        )
        raise SlipScanError(cause, observations.path)
    hiding = hiding_signals(observations, {key: len(edits.removed) for key, edits in plans.items()})
    records = _comment_records(
        [*_summary(slips, plans.values(), hiding), *mark, *pruned_mark(observations, slips), *comments]
    )
    with ExitStack() as stack:
        stream: IO[bytes] | Any = stack.enter_context(whole_file(output, [original.path, *observations.paths, *inputs]))
        if os.fspath(output).lower().endswith(".gz"):
            # No name and no time in the gzip header: the same input gives the same file.
            stream = stack.enter_context(gzip.GzipFile("", "wb", GZIP_LEVEL, stream, mtime=0))
        chunks = stack.enter_context(closing(original.chunks()))
        without = signal_dropper(hiding)
        with side_thread(lambda edited: stream.write(original.encoded(without(edited())))) as write:
            for done, edited in enumerate(patches(whole_lines(chunks), layout, plans, records)):
                progress(min(done * BLOCK_BYTES / original.size, 1.0))
                write(edited)
        stream.write(original.odd_byte)
        progress(1.0)


def _summary(slips: Slips, plans: Collection[Edits], hiding: Iterable[Signal]) -> list[str]:
    """From the table and the file alone, so that a stored table gives the same file as the run that made it."""
    acted = (slips.kind != Kind.CLOCK_JUMP) & ~slips.is_span
    flagged, repaired = (acted & (slips.action == action) for action in (Action.FLAGGED, Action.REPAIRED))
    outlier, receiver = slips.kind == Kind.OUTLIER, slips.kind == Kind.RECEIVER
    rows_by_change = {
        "slips and gaps flagged (LLI bit 0)": flagged & ~outlier & ~receiver,
        "outliers flagged (LLI bit 0)": flagged & outlier,
        "slips and gaps repaired (whole cycles)": repaired & ~outlier & ~receiver,
        "outliers repaired or blanked": repaired & outlier,
        "receiver flags cleared": repaired & receiver,
    }
    counts = {what: _count_distinct(slips.select(rows)) for what, rows in rows_by_change.items()}
    counts["half-cycle phases resolved (LLI bit 1)"] = sum(len(edits.resolved) for edits in plans)
    counts["values removed"] = sum(len(edits.removed) for edits in plans)
    done = [f"{OWN_COMMENT}{what}: {count}" for what, count in counts.items() if count]
    done += [f"{OWN_COMMENT}left out for lack of phases: {system} L{signal}" for system, signal in hiding]
    return [f"Cleaned by SlipScan {__version__}; counts are per signal", *(done or [f"{OWN_COMMENT}nothing changed"])]


def _count_distinct(slips: Slips) -> int:
    return len(set(zip(slips.time.tolist(), slips.satellite, slips.signal, slips.kind)))


def _comment_records(comments: Iterable[str]) -> list[bytes]:
    lines = (line for comment in comments for line in textwrap.wrap(comment, LABEL_COLUMN))
    return [(re.sub("[^ -~]", "?", line).ljust(LABEL_COLUMN) + "COMMENT".ljust(20)).encode() for line in lines]
