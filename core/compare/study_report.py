"""A comparison as one HTML page, in the order of the paper's sections 3 and 4."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from ..arguments import expect
from ..errors import PathLike
from ..files.output import check_output
from ..messages import Message, joined
from ..options import IONOSPHERE, PHASE_CODE
from ..progress import Progress, part_of, silent
from ..quality.findings import METHOD_NAMES
from ..report import page
from ..report.axes import FONT_PT, time_axis, time_label
from ..report.statistic_plots import HOW_TO_READ, SCALES, StatisticPlots, thinned
from ..report.verdict import warnings_section
from .classes import OUTCOME_NAMES, OUTCOMES, SatelliteClass
from .judging import THRESHOLD_NAMES, judge
from .runs import FIRST_CONFIRMING, FIXED, PUBLISHED, THRESHOLDS, UNTESTED, Run
from .study import Comparison, FileStudy, totals

# The paper's colours. This red and this blue stay apart under colour blindness.
OVERLAY_SYSTEMS = {"G": ("GPS", page.BLUE), "C": ("BeiDou", "#d7191c")}
MOST_OFFSET_ROWS = 100
SOURCE = Message(
    "The two methods and their fixed thresholds are those of Yuan et al. (2018), DOI 10.3166/I2M.17.357-367. An alarm "
    "is confirmed where SlipScan's combined detector lists a slip, an outlier, a gap or a receiver flag. That "
    "detector is a second opinion, not the truth."
)
SIGNAL_HEADINGS = {
    IONOSPHERE: Message("Ionosphere residual, by system and signal"),
    PHASE_CODE: Message("Phase minus code, by system and signal"),
}


def write_comparison_report(comparison: Comparison, path: PathLike, *, progress: Progress = silent) -> None:
    expect(Comparison, comparison=comparison)
    expect(Callable, progress=progress)
    check_output(path, comparison.inputs)
    files = comparison.files
    # The tables below hold the figures that a terminal gets as lines.
    parts = [page.verdict_box(replace(judge(comparison), findings=(SOURCE,)))]
    parts += [*warnings_section(comparison.warnings), *_totals(comparison.classes)]
    parts.append(page.contents(page.link(_title(study), f"file{at}") for at, study in enumerate(files)))
    for at, study in enumerate(files):
        progress(0.1 * at / len(files))
        parts += [page.heading(_title(study), anchor=f"file{at}"), page.note(study.run.file)]
        parts += [*_overlays(study.run), *_signals(study), *_offsets(study), *_wavelengths(study), *_classes(study, at)]
    for at, study in enumerate(files):
        parts += _satellites(
            study, at, part_of(progress, 0.1 + 0.9 * at / len(files), 0.1 + 0.9 * (at + 1) / len(files))
        )
    subject = _title(files[0])
    if files[1:]:
        subject = Message("{names} and {count:,} more", names=subject, count=len(files) - 1)
    progress(1.0)
    title = Message("The two published methods at {subject}", subject=subject)
    page.write_page(path, title, parts, inputs=comparison.inputs)


def _title(study: FileStudy) -> str:
    return joined([study.run.observations.station, study.classes[0].day])


def _totals(classes: Sequence[SatelliteClass]) -> Iterator[page.Html]:
    groups = {THRESHOLD_NAMES[kind]: [row for row in classes if row.thresholds == kind] for kind in THRESHOLDS}
    yield page.heading(Message("All files"))
    yield page.paragraph(Message("How many satellites each method fired on, counting each day apart:"))
    tallies = {name: Counter(row.outcome for row in rows) for name, rows in groups.items()}
    header = [Message("Thresholds"), *OUTCOME_NAMES.values()]
    yield page.table(header, ([name, *(tally[outcome] for outcome in OUTCOMES)] for name, tally in tallies.items()))
    yield page.paragraph(Message("The alarms, and what the combined detector makes of them:"))
    header = [Message("Thresholds"), Message("Method"), Message("Tested"), Message("Alarms")]
    yield page.table(
        [*header, Message("Confirmed"), Message("Rejected")],
        ([name, METHOD_NAMES[m], *totals(rows, m)] for name, rows in groups.items() for m in PUBLISHED),
    )


def _overlays(run: Run) -> Iterator[page.Html]:
    present = {satellite[0] for satellite in run.verdicts}
    systems = {system: style for system, style in OVERLAY_SYSTEMS.items() if system in present}
    systems = systems or dict.fromkeys(sorted(present), (Message("other systems"), page.GREY))
    yield page.heading(Message("All satellites together (the paper's figures 8 and 9)"), 3)
    for method in (PHASE_CODE, IONOSPHERE):
        drawing, scale = page.new_figure(2.9), SCALES[method]
        axes = drawing.add_axes((0.05, 0.14, 0.93, 0.76))
        names, limits = {}, set()
        for system, (name, colour) in systems.items():
            for satellite in (satellite for satellite in run.verdicts if satellite[0] == system):
                for trace in run.traces(FIXED, method, satellite)[:1]:
                    seconds, values = thinned(run.observations, trace, trace.statistic)
                    axes.plot(seconds, scale.height(values), color=colour, lw=0.5, alpha=0.6)
                    names[name] = colour
                    limits.add(round(float(np.nanmax(trace.threshold)), 2))
        for name, colour in names.items():
            axes.plot([], [], color=colour, label=page.label(name))
        for limit in limits:
            for height in scale.height(np.array([-limit, limit])):
                axes.axhline(height, color="black", lw=0.7, ls="--")
        if not names:
            yield page.note(Message("Not tested on these systems: {method}.", method=METHOD_NAMES[method]))
            continue
        scale.apply(axes)
        time_axis(axes, run.observations)
        axes.set_xlabel(time_label(run.observations), fontsize=FONT_PT)
        drawing.legend(loc="upper right", ncol=2, fontsize=FONT_PT, frameon=False, borderaxespad=0.2)
        listed = ", ".join(f"{limit:g}" for limit in sorted(limits))
        caption = Message(
            "Each satellite's first signal, or pair of signals. The dashed lines are at ±{limits} cycles.",
            limits=listed,
        )
        description = Message("{method} of all satellites against time", method=METHOD_NAMES[method])
        yield page.figure(drawing, description, caption)


def _signals(study: FileStudy) -> Iterator[page.Html]:
    header = [
        Message("System"),
        Message("Signals"),
        Message("Satellites"),
        Message("Epochs"),
        Message("Mean"),
        Message("Spread"),
        Message("Robust spread"),
    ]
    header += [Message("Alarms, fixed, %"), Message("Alarms, adaptive, %")]
    for method in PUBLISHED:
        rows = [
            [
                f"{row.system} {row.orbit}",
                row.signals,
                row.satellites,
                row.epochs,
                row.mean,
                row.spread,
                row.robust_spread,
                row.fixed_alarm_percent,
                row.adaptive_alarm_percent,
            ]
            for row in study.statistics
            if row.method == method
        ]
        if rows:
            yield page.heading(SIGNAL_HEADINGS[method], 3)
            yield page.table(header, rows, (0, 0, 0, 0, 3, 3, 3, 2, 2))
    yield page.note(
        Message(
            "Mean and spread (standard deviation) are in cycles, and leave out the combined detector's events. The "
            "robust spread is hardly moved by a few large values. BeiDou's kind of orbit comes from the navigation "
            "file, or else from the satellite's number as assigned from 2017 to 2025."
        )
    )


def _offsets(study: FileStudy) -> Iterator[page.Html]:
    yield page.heading(Message("Arcs that are offset as a whole"), 3)
    if not study.offsets:
        yield page.paragraph(Message("None: no arc lies beyond the fixed threshold for most of its length."))
        return
    longest = sorted(study.offsets, key=lambda arc: -arc.epochs)[:MOST_OFFSET_ROWS]
    yield page.table(
        [
            Message("Satellite"),
            Message("Method"),
            Message("Signals"),
            Message("From"),
            Message("To"),
            Message("Epochs"),
            Message("Median, cycles"),
            Message("Offset, %"),
        ],
        (
            [a.satellite, METHOD_NAMES[a.method], a.signals, a.start, a.end, a.epochs, a.median, a.offset_percent]
            for a in longest
        ),
        (0, 0, 0, 0, 0, 0, 3, 0),
    )
    notes = [Message("Offset is the share of the arc at which the running median is beyond the threshold.")]
    if len(longest) < len(study.offsets):
        notes.append(Message("These are the longest {count} of {total}.", count=len(longest), total=len(study.offsets)))
    yield page.note(joined(notes, " "))


def _wavelengths(study: FileStudy) -> Iterator[page.Html]:
    if not study.wavelengths:
        return
    yield page.heading(Message("What a wrong wavelength does to BeiDou's phase minus code"), 3)
    yield page.paragraph(
        Message(
            "The paper finds whole BeiDou arcs beyond the threshold, and leaves them unexplained. A slightly wrong "
            "wavelength looks the same: it adds an error that grows with the satellite's speed towards or away from "
            "the station. That is a likely cause, not a proven one, as the paper's data cannot be checked. Here are "
            "this file's alarms with the true wavelength, with the paper's rounded 19.20 and 24.83 cm, and with "
            "those of GPS L1 and L2."
        )
    )
    yield page.table(
        [
            Message("Satellite"),
            Message("Orbit"),
            Message("Signal"),
            Message("Epochs"),
            Message("True wavelength, %"),
            Message("Rounded, %"),
            Message("GPS's, %"),
        ],
        (
            [trial.satellite, trial.orbit, trial.signal, trial.epochs, *trial.alarm_percents]
            for trial in study.wavelengths
        ),
    )
    shown = max(study.wavelengths, key=lambda trial: trial.epochs * (trial.alarm_percents[1] - trial.alarm_percents[0]))
    plots = StatisticPlots(study.run.observations, [[PHASE_CODE]], row_height_in=2.8)
    yield plots.picture(shown.satellite, [shown.traces])
    yield page.note(
        Message(
            "{satellite} {signal}, on which the rounding adds the most alarms.",
            satellite=shown.satellite,
            signal=shown.signal,
        )
    )


def _classes(study: FileStudy, at: int) -> Iterator[page.Html]:
    yield page.heading(Message("Which methods fired (the paper's section 3)"), 3)
    header = [
        Message("Satellite"),
        Message("Day"),
        Message("Thresholds"),
        Message("Fired"),
        Message("Ionosphere alarms"),
        Message("Confirmed"),
    ]
    header += [Message("Phase minus code alarms"), Message("Confirmed"), Message("Combined slips")]
    rows = (
        [
            page.link(row.satellite, f"file{at}-{row.satellite}"),
            row.day,
            THRESHOLD_NAMES[row.thresholds],
            row.description,
            *((row.ionosphere_alarms, row.ionosphere_confirmed) if row.ionosphere_tested else (None, None)),
            *((row.phase_code_alarms, row.phase_code_confirmed) if row.phase_code_tested else (None, None)),
            row.combined_slips,
        ]
        for row in study.classes
    )
    yield page.table(header, rows)


def _satellites(study: FileStudy, at: int, progress: Progress) -> Iterator[page.Html]:
    run = study.run
    yield page.heading(Message("{subject}: each satellite (the paper's figures 1 to 7)", subject=_title(study)))
    yield page.note(HOW_TO_READ, " ", Message("A red peg stands over each alarm that the combined detector confirms."))
    plots = StatisticPlots(run.observations, [PUBLISHED] * 2, [THRESHOLD_NAMES[kind] for kind in THRESHOLDS])
    for done, (satellite, verdicts) in enumerate(run.verdicts.items()):
        progress(done / len(run.verdicts))
        rows = [row for row in study.classes if row.satellite == satellite]
        yield page.heading(satellite, 3, f"file{at}-{satellite}")
        yield page.note(joined(map(_fired, rows), " "))
        if any(row.outcome != UNTESTED for row in rows):
            panels = [run.traces(kind, method, satellite) for kind in THRESHOLDS for method in PUBLISHED]
            yield plots.picture(satellite, panels, verdicts >= FIRST_CONFIRMING)


def _fired(row: SatelliteClass) -> str:
    return Message(
        "Fired on {day} with {thresholds}: {methods}.",
        day=row.day,
        thresholds=THRESHOLD_NAMES[row.thresholds],
        methods=row.description,
    )
