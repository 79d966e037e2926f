"""The tables of a file's report: counts, removals and events."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..cleaning.reasons import removal_reason
from ..constants import SYSTEM_NAMES
from ..detection import Counts, Detection
from ..messages import Message, joined
from ..options import IONOSPHERE
from ..quality import Treatment, main_rows
from ..quality.figures import summed
from ..quality.treatment import BY_BASE
from ..slips import SPAN_KINDS, Kind
from . import page
from .axes import time_text
from .row_words import ACTION_NAMES, KIND_NAMES

# Longer tables are for a spreadsheet, and would swell the page.
MOST_EVENT_ROWS = 300
# Where not all rows fit, these give way to slips, outliers and clock jumps, the last kind first.
LESSER_KINDS = (*SPAN_KINDS, Kind.GAP, Kind.RECEIVER)
COUNT_HEADER = (
    *(Message("Observed"), Message("Untested"), Message("Slips"), Message("Per 10,000"), Message("Outliers")),
    *(Message("Gaps"), Message("Receiver flags"), Message("Repaired")),
)
EVENT_HEADER = (
    *(Message("Time"), Message("Satellite"), Message("Signal"), Message("Kind"), Message("Cycles"), Message("Test")),
    *(Message("Statistic"), Message("Threshold"), Message("Action")),
    *(Message("Elevation (deg)"), Message("Azimuth (deg)")),
)


def count_tables(detection: Detection) -> Iterator[page.Html]:
    yield page.note(
        Message(
            "These counts cover every signal and every elevation. A slip on three signals of one satellite counts "
            "once. The first epoch of an arc cannot be tested, as there is nothing to compare it with."
        )
    )
    yield system_counts(detection)
    yield from removals(detection)
    yield page.heading(Message("Satellites, most slips first"), 3)
    ranked = sorted(detection.satellites.items(), key=lambda entry: -entry[1].slips)
    rows = (_count_row(_link(detection, name), counts) for name, counts in ranked)
    yield page.table((Message("Satellite"), *COUNT_HEADER), rows)


def system_counts(detection: Detection) -> page.Html:
    systems = summed((SYSTEM_NAMES.get(name[0], name[0]), counts) for name, counts in detection.satellites.items())
    systems[Message("All")] = detection.counts
    return page.table(
        (Message("System"), *COUNT_HEADER), (_count_row(name, counts) for name, counts in systems.items())
    )


def removals(detection: Detection) -> Iterator[page.Html]:
    removed = Treatment.of(detection).removed
    if removed:
        yield page.heading(Message("Removed from the cleaned file"), 3)
        rows = ((reason, one.spans, one.values, removal_reason(reason)) for reason, one in removed.items())
        yield page.table((Message("Reason"), Message("Spans"), Message("Values"), Message("Why")), rows)


def _count_row(name: object, counts: Counts) -> list[object]:
    return [
        name,
        counts.observed,
        counts.untested,
        counts.slips,
        counts.slip_rate,
        counts.outliers,
        counts.gaps,
        counts.receiver_flags,
        counts.repaired,
    ]


def _link(detection: Detection, satellite: str) -> object:
    return page.link(satellite, satellite) if satellite in detection.satellites and detection.traces else satellite


def event_table(detection: Detection) -> Iterator[page.Html]:
    slips = detection.slips
    rank = sum(place * (slips.kind == kind) for place, kind in enumerate(LESSER_KINDS, 1))
    minor = ~main_rows(detection) & (slips.kind != Kind.CLOCK_JUMP)
    shown = slips.select(np.lexsort((minor, rank))[:MOST_EVENT_ROWS])
    if not len(shown):
        yield page.paragraph(Message("None."))
        return
    notes = [Message("One row per signal and event. The main bands come first; gaps and receiver flags come last.")]
    if len(shown) < len(slips):
        notes.append(
            Message(
                "These are the first {count} of {total:,}. The slips table has all.", count=len(shown), total=len(slips)
            )
        )
    if (shown.test == BY_BASE).any():
        notes.append(Message("Where the test is 'base', comparing the rover with the base decided."))
    if detection.options.method == IONOSPHERE:
        notes.append(Message("The cycles are a likely pair from the paper's Table 1, not a proven one."))
    yield page.note(joined(notes, " "))
    rows = (
        (
            time_text(time) if np.isnat(end) else page.join(time_text(time), page.LINE_BREAK, _until(end)),
            _link(detection, row.satellite),
            row.signal,
            KIND_NAMES.get(row.kind, row.kind),
            None if row.cycles is None else int(row.cycles) if row.cycles.is_integer() else row.cycles,
            row.test,
            row.statistic,
            row.threshold,
            ACTION_NAMES.get(row.action, row.action),
            row.elevation,
            row.azimuth,
        )
        for time, end, row in zip(shown.time, shown.end, shown)
    )
    yield page.table(EVENT_HEADER, rows, (0, 0, 0, 0, 1, 0, 3, 3, 0, 1, 1))


def _until(end: np.datetime64) -> str:
    return Message("to {end}", end=time_text(end))
