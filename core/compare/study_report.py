"""A comparison as one HTML page, in the order of the paper's sections 3 and 4."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from ..errors import PathLike
from ..files.output import check_output
from ..options import IONOSPHERE, PHASE_CODE
from ..progress import Progress, part_of, silent
from ..report import page
from ..report.axes import FONT_PT, time_axis, time_label
from ..report.detection_report import METHOD_NAMES, warnings_section
from ..report.statistic_plots import SCALES, StatisticPlots, thinned
from .classes import OUTCOME_NAMES, OUTCOMES, SatelliteClass
from .runs import FIRST_CONFIRMING, FIXED, PUBLISHED, THRESHOLDS, UNTESTED, Run
from .study import Comparison, FileStudy, totals

# The paper's colours. This red and this blue stay apart under colour blindness.
OVERLAY_SYSTEMS = {"G": ("GPS", page.BLUE), "C": ("BeiDou", "#d7191c")}
MOST_OFFSET_ROWS = 100


def write_comparison_report(comparison: Comparison, path: PathLike, *, progress: Progress = silent) -> None:
    check_output(path, comparison.inputs)
    files = comparison.files
    parts = [_verdict(comparison), *warnings_section(comparison.warnings), *_totals(comparison.classes)]
    parts.append(page.contents(page.link(_title(study), f"file{at}") for at, study in enumerate(files)))
    for at, study in enumerate(files):
        progress(0.1 * at / len(files))
        parts += [page.heading(_title(study), anchor=f"file{at}"), page.note(study.run.file)]
        parts += [*_overlays(study.run), *_signals(study), *_offsets(study), *_wavelengths(study), *_classes(study, at)]
    for at, study in enumerate(files):
        parts += _satellites(
            study, at, part_of(progress, 0.1 + 0.9 * at / len(files), 0.1 + 0.9 * (at + 1) / len(files))
        )
    subject = _title(files[0]) + (f" and {len(files) - 1:,} more" if files[1:] else "")
    page.write_page(path, f"The two published methods at {subject}", parts, inputs=comparison.inputs)
    progress(1.0)


def _title(study: FileStudy) -> str:
    return f"{study.run.observations.station}, {study.classes[0].day}"


def _verdict(comparison: Comparison) -> page.Html:
    sentences, alarms, rejected = [], {}, {}
    for thresholds in THRESHOLDS:
        rows = [row for row in comparison.classes if row.thresholds == thresholds]
        _, alarms[thresholds], confirmed, rejected[thresholds] = np.sum([totals(rows, m) for m in PUBLISHED], axis=0)
        sentences.append(
            f"With {thresholds} thresholds the two methods raise {alarms[thresholds]:,} alarms, of which the combined "
            f"detector confirms {confirmed:,} and rejects {rejected[thresholds]:,}."
        )
    if not any(row.outcome != UNTESTED for row in comparison.classes):
        tone, headline = page.BAD, "Neither method could test anything."
    elif 2 * rejected[FIXED] > alarms[FIXED]:
        tone, headline = page.CAUTION, "Most alarms at the paper's fixed thresholds are not slips."
    elif alarms[FIXED]:
        tone, headline = page.GOOD, "At most half of the alarms at the paper's fixed thresholds are false."
    else:
        tone, headline = page.GOOD, "Neither method fires at the paper's fixed thresholds."
    method = (
        "The methods and the fixed thresholds are those of Yuan et al. (2018), DOI 10.3166/I2M.17.357-367. An alarm is "
        "confirmed where the combined detector lists a slip, an outlier, a gap or a receiver's flag. "
        "That detector is a second opinion, not the truth. It is the one to clean a file with."
    )
    return page.verdict(tone, headline, page.paragraph(" ".join(sentences)), page.paragraph(method))


def _totals(classes: Sequence[SatelliteClass]) -> Iterator[page.Html]:
    by_thresholds = {kind: [row for row in classes if row.thresholds == kind] for kind in THRESHOLDS}
    yield page.heading("All files")
    yield page.paragraph("Satellite-days, by the methods that fired on them at least once:")
    tallies = {kind: Counter(row.outcome for row in rows) for kind, rows in by_thresholds.items()}
    header = ["Thresholds", *(name.capitalize() for name in OUTCOME_NAMES.values())]
    yield page.table(header, ([kind, *(tally[outcome] for outcome in OUTCOMES)] for kind, tally in tallies.items()))
    yield page.paragraph("Satellite-epochs, and the combined detector's verdict on the alarms:")
    yield page.table(
        ["Thresholds", "Method", "Tested", "Alarms", "Confirmed", "Rejected"],
        ([kind, METHOD_NAMES[m], *totals(rows, m)] for kind, rows in by_thresholds.items() for m in PUBLISHED),
    )


def _overlays(run: Run) -> Iterator[page.Html]:
    present = {satellite[0] for satellite in run.verdicts}
    systems = {system: style for system, style in OVERLAY_SYSTEMS.items() if system in present}
    systems = systems or dict.fromkeys(sorted(present), ("other systems", page.GREY))
    yield page.heading("All satellites together (the paper's figures 8 and 9)", 3)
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
            axes.plot([], [], color=colour, label=name)
        for limit in limits:
            for height in scale.height(np.array([-limit, limit])):
                axes.axhline(height, color="black", lw=0.7, ls="--")
        if not names:
            yield page.note(f"{METHOD_NAMES[method].capitalize()}: not tested on these systems.")
            continue
        scale.apply(axes)
        time_axis(axes, run.observations)
        axes.set_xlabel(time_label(run.observations), fontsize=FONT_PT)
        drawing.legend(loc="upper right", ncol=2, fontsize=FONT_PT, frameon=False, borderaxespad=0.2)
        listed = ", ".join(f"{limit:g}" for limit in sorted(limits))
        caption = f"Each satellite's first {'pair' if method == IONOSPHERE else 'signal'}. Dashed: ±{listed} cycles."
        yield page.figure(drawing, f"{METHOD_NAMES[method]} of all satellites against time", caption)


def _signals(study: FileStudy) -> Iterator[page.Html]:
    header = ["System", "Signals", "Satellites", "Epochs", "Mean", "Spread", "Robust spread"]
    header += ["Alarms, fixed, %", "Alarms, adaptive, %"]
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
            yield page.heading(f"{METHOD_NAMES[method].capitalize()}, by system and signal", 3)
            yield page.table(header, rows, (0, 0, 0, 0, 3, 3, 3, 2, 2))
    yield page.note(
        "Mean and spread (standard deviation) are in cycles and leave out the combined detector's events. "
        "The robust spread comes from the median absolute deviation. BeiDou's kind of orbit comes from the navigation "
        "file, or else from the satellite's number as assigned from 2017 to 2025."
    )


def _offsets(study: FileStudy) -> Iterator[page.Html]:
    yield page.heading("Arcs that are offset as a whole", 3)
    if not study.offsets:
        yield page.paragraph("None: on no arc does the running median lie mostly beyond the fixed threshold.")
        return
    longest = sorted(study.offsets, key=lambda arc: -arc.epochs)[:MOST_OFFSET_ROWS]
    yield page.table(
        ["Satellite", "Method", "Signals", "From", "To", "Epochs", "Median, cycles", "Offset, %"],
        ([a.satellite, a.method, a.signals, a.start, a.end, a.epochs, a.median, a.offset_percent] for a in longest),
        (0, 0, 0, 0, 0, 0, 3, 0),
    )
    shown = f" These are the longest {len(longest)} of {len(study.offsets)}." * (len(longest) < len(study.offsets))
    yield page.note(f"Offset is the share of the arc at which the running median is beyond the threshold.{shown}")


def _wavelengths(study: FileStudy) -> Iterator[page.Html]:
    if not study.wavelengths:
        return
    yield page.heading("What a wrong wavelength does to BeiDou's phase minus code", 3)
    yield page.paragraph(
        "The paper finds whole BeiDou arcs beyond the threshold and leaves them unexplained. A wavelength that is "
        "slightly wrong adds an error in step with the range rate, which looks the same. That is a likely cause, "
        "not a proven one: the paper's data cannot be checked. Here are this file's alarms with the true wavelength, "
        "with the paper's rounded 19.20 and 24.83 cm, and with those of GPS L1 and L2."
    )
    yield page.table(
        ["Satellite", "Orbit", "Signal", "Epochs", "Alarms with c/f, %", "Rounded, %", "GPS's, %"],
        (
            [trial.satellite, trial.orbit, trial.signal, trial.epochs, *trial.alarm_percents]
            for trial in study.wavelengths
        ),
    )
    shown = max(study.wavelengths, key=lambda trial: trial.epochs * (trial.alarm_percents[1] - trial.alarm_percents[0]))
    plots = StatisticPlots(study.run.observations, [[PHASE_CODE]], row_height_in=2.8)
    yield plots.picture(shown.satellite, [shown.traces])
    yield page.note(f"{shown.satellite} {shown.signal}, on which the rounding adds the most alarms.")


def _classes(study: FileStudy, at: int) -> Iterator[page.Html]:
    yield page.heading("Which methods fired (the paper's section 3)", 3)
    header = ["Satellite", "Day", "Thresholds", "Fired", "Ionosphere alarms", "Confirmed"]
    header += ["Phase minus code alarms", "Confirmed", "Combined slips"]
    rows = (
        [
            page.link(row.satellite, f"file{at}-{row.satellite}"),
            row.day,
            row.thresholds,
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
    yield page.heading(f"{_title(study)}: each satellite (the paper's figures 1 to 7)")
    yield page.note(
        "The dark lines are the thresholds and a dot is an alarm. A black triangle stands over each alarm that "
        "the combined detector confirms. The scale is linear near zero and logarithmic "
        "further out, and larger values lie on its edge."
    )
    plots = StatisticPlots(run.observations, [PUBLISHED] * 2, [f", {kind} thresholds" for kind in THRESHOLDS])
    for done, (satellite, verdicts) in enumerate(run.verdicts.items()):
        progress(done / len(run.verdicts))
        rows = [row for row in study.classes if row.satellite == satellite]
        yield page.heading(satellite, 3, f"file{at}-{satellite}")
        yield page.note(" ".join(f"Fired on {row.day}, {row.thresholds}: {row.description}." for row in rows))
        if any(row.outcome != UNTESTED for row in rows):
            panels = [run.traces(kind, method, satellite) for kind in THRESHOLDS for method in PUBLISHED]
            yield plots.picture(satellite, panels, verdicts >= FIRST_CONFIRMING)
