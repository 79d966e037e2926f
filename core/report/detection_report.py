"""The report on one file."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from ..constants import SYSTEM_NAMES
from ..detect.findings import Trace
from ..detect.published import published_findings
from ..detection import Counts, Detection
from ..errors import PathLike
from ..files.output import check_output
from ..options import COMBINED, IONOSPHERE, PHASE_CODE, Options
from ..progress import Progress, part_of, silent
from ..slips import Kind
from ..wording import counted
from . import overview_plots, page
from .axes import time_text
from .statistic_plots import StatisticPlots
from .verdict import verdict

# Longer tables are for a spreadsheet, and would swell the page.
MOST_EVENT_ROWS = 300
MOST_WARNINGS = 50

METHOD_NAMES = {COMBINED: "combined", IONOSPHERE: "ionosphere residual", PHASE_CODE: "phase minus code"}
COUNT_HEADER = ("Observed", "Untested", "Slips", "Per 10,000", "Outliers", "Gaps", "Receiver flags", "Repaired")


def write_report(
    detection: Detection, path: PathLike, *, inputs: Iterable[PathLike | None] = (), progress: Progress = silent
) -> None:
    """Write one HTML file that needs no other file and no network."""
    protected = [*inputs, detection.observations.path, *(detection.orbits.paths if detection.orbits else ())]
    check_output(path, protected)
    progress(0.0)
    sections = {"Timeline": [overview_plots.timeline(detection)]}
    progress(0.1)
    sections["Sky"] = _sky(detection)
    progress(0.2)
    sections["Counts"] = list(_count_tables(detection))
    sections["Events"] = list(_event_table(detection))
    sections["File and settings"] = [_facts(detection)]
    if detection.traces:
        sections["Statistics"] = list(_statistics(detection, part_of(progress, 0.2, 1.0)))

    parts = [verdict(detection), *warnings_section(detection.warnings)]
    anchors = {title: title.split()[0].lower() for title in sections}
    parts.append(page.contents(page.link(title, anchor) for title, anchor in anchors.items()))
    for title, content in sections.items():
        parts += [page.heading(title, anchor=anchors[title]), *content]
    observations = detection.observations
    title = f"Cycle slips at {observations.station}, {time_text(observations.times[0])[:10]}"
    page.write_page(path, title, parts, inputs=protected)
    progress(1.0)


def warnings_section(warnings: tuple[str, ...]) -> list[page.Html]:
    if not warnings:
        return []
    more = [f"and {len(warnings) - MOST_WARNINGS:,} more"] if len(warnings) > MOST_WARNINGS else []
    return [page.heading("Warnings", 3, "warnings"), page.bullets([*warnings[:MOST_WARNINGS], *more])]


def _sky(detection: Detection) -> list[page.Html]:
    tracks = overview_plots.sky_tracks(detection)
    if not tracks:
        missing = "a navigation or SP3 file that covers the observations"
        if detection.orbits is not None and detection.position_m is None:
            missing = "the receiver's position, which neither the header nor the codes gave"
        return [page.paragraph(f"The sky plot and the slips against elevation need {missing}.")]
    parts = [overview_plots.sky_plot(detection, tracks), overview_plots.elevation_plot(detection, tracks.values())]
    unplaced = [satellite for satellite in detection.satellites if satellite not in tracks]
    if unplaced:
        parts.append(page.note(f"Left out of these plots for want of an orbit: {', '.join(unplaced)}."))
    return parts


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


def _count_tables(detection: Detection) -> Iterator[page.Html]:
    systems: dict[str, Counts] = {}
    for satellite, counts in detection.satellites.items():
        name = SYSTEM_NAMES.get(satellite[0], satellite[0])
        systems[name] = systems.get(name, Counts()) + counts
    systems["All"] = detection.counts
    yield page.note(
        "Counts are of satellite-epochs: a slip on three signals of one satellite counts once. "
        "The rate is of slips per 10,000 tested. The first epoch of an arc cannot be tested."
    )
    yield page.table(("System", *COUNT_HEADER), (_count_row(name, counts) for name, counts in systems.items()))
    yield page.heading("Satellites, most slips first", 3)
    ranked = sorted(detection.satellites.items(), key=lambda entry: -entry[1].slips)
    yield page.table(("Satellite", *COUNT_HEADER), (_count_row(_link(detection, name), c) for name, c in ranked))


def _link(detection: Detection, satellite: str) -> object:
    return page.link(satellite, satellite) if satellite and detection.traces else satellite


def _event_table(detection: Detection) -> Iterator[page.Html]:
    slips = detection.slips
    # Where not all fit, gaps and the receiver's flags give way to what the detector found.
    rank = (slips.kind == Kind.GAP) + 2 * (slips.kind == Kind.RECEIVER)
    shown = slips.select(np.argsort(rank, kind="stable")[:MOST_EVENT_ROWS])
    if not len(shown):
        yield page.paragraph("None.")
        return
    left_out = f" These are the first {len(shown)} of {len(slips):,}: the slips table has all." * (
        len(shown) < len(slips)
    )
    candidate = " Cycles are a candidate from the paper's Table 1, not a proof." * (
        detection.options.method == IONOSPHERE
    )
    yield page.note(f"One row per signal and event; gaps and the receiver's flags come last.{left_out}{candidate}")
    header = "Time Satellite Signal Kind Cycles Test Statistic Threshold Action Elevation Azimuth"
    rows = (
        (
            time_text(time),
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
        for time, row in zip(shown.time, shown)
    )
    yield page.table(header.split(), rows, (0, 0, 0, 0, 1, 0, 3, 3, 0, 1, 1))


def _settings(options: Options) -> str:
    settings = [METHOD_NAMES[options.method]]
    if options.method == COMBINED:
        settings += [f"sensitivity {options.sensitivity:g}", f"repair {'on' if options.repair else 'off'}"]
        settings += ["receiver's flags cleared where proven needless"] * options.clear_flags
    else:
        settings += ["fixed thresholds" if options.fixed else "adaptive thresholds", *options.pairs]
        chosen = (("threshold", options.threshold), ("second threshold", options.second_threshold))
        settings += [f"{name} {cycles:g} cycles" for name, cycles in chosen if cycles]
    return ", ".join(settings)


def _facts(detection: Detection) -> page.Html:
    observations = detection.observations
    first, last = (time_text(time) for time in observations.times[[0, -1]])
    orbits = [str(path) for path in detection.orbits.paths] if detection.orbits else []
    return page.facts(
        [
            ("File", f"{observations.path or 'in memory'}, RINEX {observations.version:.2f}"),
            ("Receiver", observations.receiver or "not named"),
            ("Time", f"{first} to {last}, {observations.time_system} time"),
            ("Epochs", f"{len(observations.times):,}, every {observations.interval_s:g} s"),
            ("Orbits", ", ".join(orbits) or "none"),
            ("Method", _settings(detection.options) if detection.tested else "a slips table"),
        ]
    )


def _statistics(detection: Detection, progress: Progress) -> Iterator[page.Html]:
    observations, method = detection.observations, detection.options.method
    panels: list[Mapping[str, tuple[Trace, ...]]] = [detection.traces]
    layout = [[method]]
    explanation = (
        "The dark lines are the thresholds, and a dot is a value beyond them, whether or not the receiver flagged it "
        "too. The scale is linear near zero and logarithmic further out, and larger values lie on its edge."
    )
    if method == COMBINED:
        layout.append([IONOSPHERE, PHASE_CODE])
        for done, other in enumerate(layout[1]):
            step = part_of(progress, 0.1 * done, 0.1 * (done + 1))
            panels.append(published_findings(observations, Options(method=other), progress=step).traces)
        explanation += " The upper panel decides. The two published statistics under it are for comparison."
    yield page.note(explanation)
    yield page.contents(page.link(satellite, satellite) for satellite in detection.satellites)
    plots = StatisticPlots(observations, layout)
    for done, (satellite, counts) in enumerate(detection.satellites.items()):
        progress(0.2 + 0.8 * done / len(detection.satellites))
        found = f"{counted(counts.slips, 'slip')} in {counted(counts.tested, 'tested epoch')}"
        yield page.heading(f"{satellite}: {found if counts.tested else 'not tested'}", 3, satellite)
        if counts.tested:
            yield plots.picture(satellite, [traces.get(satellite, ()) for traces in panels])
