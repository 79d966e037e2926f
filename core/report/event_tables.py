"""The tables of a file's report: counts, removals and events."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..constants import SYSTEM_NAMES
from ..detection import Counts, Detection
from ..options import IONOSPHERE
from ..quality import Treatment, main_rows
from ..quality.figures import summed
from ..quality.treatment import BY_BASE
from ..slips import SPAN_KINDS, Kind
from . import page
from .axes import time_text

# Longer tables are for a spreadsheet, and would swell the page.
MOST_EVENT_ROWS = 300
# Where not all rows fit, these give way to slips, outliers and clock jumps, the last kind first.
LESSER_KINDS = (*SPAN_KINDS, Kind.GAP, Kind.RECEIVER)
REMOVAL_MEANINGS = {
    "short-arc": "phases in arcs too short to fix an ambiguity",
    "half-cycle": "phases that may be off by half a cycle",
    "diffraction": "phases that an obstacle bent",
    "stalled": "phases that stand still while the range changes",
    "wild-code": "codes that are far off",
    "excluded": "what you asked to leave out",
}
COUNT_HEADER = ("Observed", "Untested", "Slips", "Per 10,000", "Outliers", "Gaps", "Receiver flags", "Repaired")


def count_tables(detection: Detection) -> Iterator[page.Html]:
    yield page.note(
        "Counts are of satellite-epochs, on every signal and at every elevation: a slip on three signals of one "
        "satellite counts once. The rate is of slips per 10,000 tested. The first epoch of an arc cannot be tested."
    )
    yield system_counts(detection)
    yield from removals(detection)
    yield page.heading("Satellites, most slips first", 3)
    ranked = sorted(detection.satellites.items(), key=lambda entry: -entry[1].slips)
    yield page.table(("Satellite", *COUNT_HEADER), (_count_row(_link(detection, name), c) for name, c in ranked))


def system_counts(detection: Detection) -> page.Html:
    systems = summed((SYSTEM_NAMES.get(name[0], name[0]), counts) for name, counts in detection.satellites.items())
    systems["All"] = detection.counts
    return page.table(("System", *COUNT_HEADER), (_count_row(name, counts) for name, counts in systems.items()))


def removals(detection: Detection) -> Iterator[page.Html]:
    removed = Treatment.of(detection).removed
    if removed:
        yield page.heading("Removed from the cleaned file", 3)
        rows = ((reason, one.spans, one.values, REMOVAL_MEANINGS.get(reason, "")) for reason, one in removed.items())
        yield page.table(("Reason", "Spans", "Values", "What they are"), rows)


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
        yield page.paragraph("None.")
        return
    notes = ["One row per signal and event. The main bands come first, and gaps and the receiver's flags last."]
    if len(shown) < len(slips):
        notes.append(f"These are the first {len(shown)} of {len(slips):,}: the slips table has all.")
    if (shown.test == BY_BASE).any():
        notes.append("Where the test is base, the differences between rover and base decided.")
    if detection.options.method == IONOSPHERE:
        notes.append("Cycles are a candidate from the paper's Table 1, not a proof.")
    yield page.note(" ".join(notes))
    header = ("Time", "Satellite", "Signal", "Kind", "Cycles", "Test", "Statistic", "Threshold", "Action")
    rows = (
        (
            time_text(time) if np.isnat(end) else page.join(time_text(time), page.LINE_BREAK, "to ", time_text(end)),
            _link(detection, row.satellite),
            row.signal,
            row.kind.replace("_", " "),
            None if row.cycles is None else int(row.cycles) if row.cycles.is_integer() else row.cycles,
            row.test,
            row.statistic,
            row.threshold,
            row.action,
            row.elevation,
            row.azimuth,
        )
        for time, end, row in zip(shown.time, shown.end, shown)
    )
    yield page.table((*header, "Elevation", "Azimuth"), rows, (0, 0, 0, 0, 1, 0, 3, 3, 0, 1, 1))
