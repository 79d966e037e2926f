"""The report on one file."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from ..arguments import NOTHING, expect, protected_paths
from ..detect.published.detector import published_traces
from ..detection import Detection
from ..errors import PathLike
from ..files.output import check_output
from ..messages import Message, joined
from ..options import COMBINED, IONOSPHERE, PHASE_CODE, Options
from ..progress import Progress, part_of, silent
from ..quality import Quality, assess, judge
from ..quality.findings import METHOD_NAMES
from . import event_tables, overview_plots, page
from .axes import station_and_day, time_text
from .quality_section import figures_table, quality_section
from .statistic_plots import HOW_TO_READ, StatisticPlots
from .verdict import Reword, listed, verdict, warnings_section


def write_report(
    detection: Detection,
    path: PathLike,
    *,
    inputs: Iterable[PathLike | None] = (),
    quality: Quality | None = None,
    reword: Reword = str,
    progress: Progress = silent,
) -> None:
    """Write one HTML file that needs no other file and no network.

    `quality` spares assessing the detection again. `reword` is applied to advice and warnings.
    """
    expect(Detection, detection=detection)
    expect((Quality, NOTHING), quality=quality)
    expect(Callable, reword=reword, progress=progress)
    base = detection.base
    protected = [
        *protected_paths(inputs),
        detection.observations.path,
        base.observations.path if base else None,
    ]
    protected += detection.orbits.paths if detection.orbits else ()
    check_output(path, protected)
    quality = quality or assess(detection, progress=part_of(progress, 0.0, 0.05))
    sections = [("quality", Message("Quality"), list(quality_section(quality)))]
    progress(0.15)
    sections.append(("timeline", Message("Timeline"), [overview_plots.timeline(detection)]))
    progress(0.25)
    sections.append(("sky", Message("Sky"), _sky(detection)))
    progress(0.4)
    sections.append(("counts", Message("Counts"), list(event_tables.count_tables(detection))))
    sections.append(("events", Message("Events"), list(event_tables.event_table(detection))))
    if base is not None:
        sections.append(("base", Message("Base"), list(_base_section(base, detection.warnings, reword))))
    sections.append(("file", Message("File and settings"), [_facts(detection)]))
    if detection.traces:
        plots = list(_statistics(detection, part_of(progress, 0.45, 1.0)))
        sections.append(("statistics", Message("Statistics"), plots))

    parts = [verdict(detection, quality, reword), *warnings_section(detection.warnings, reword)]
    parts.append(page.contents(page.link(title, anchor) for anchor, title, _ in sections))
    for anchor, title, content in sections:
        parts += [page.heading(title, anchor=anchor), *content]
    station, day = station_and_day(detection.observations)
    progress(1.0)
    page.write_page(path, Message("Cycle slips at {station}, {day}", station=station, day=day), parts, inputs=protected)


def _sky(detection: Detection) -> list[page.Html]:
    tracks = overview_plots.sky_tracks(detection)
    if not tracks and detection.orbits is not None and detection.position_m is None:
        cause = Message("The sky plots need the receiver's position, which neither the header nor the codes gave.")
        return [page.paragraph(cause)]
    if not tracks:
        return [page.paragraph(Message("The sky plots need a navigation or SP3 file that covers the observations."))]
    parts = [overview_plots.sky_plot(detection, tracks), overview_plots.elevation_plot(detection, tracks.values())]
    unplaced = [satellite for satellite in detection.satellites if satellite not in tracks]
    if unplaced:
        unmasked = Message(
            "These satellites have no orbit, so their slips count at every elevation: {satellites}.",
            satellites=joined(unplaced),
        )
        parts.append(page.note(unmasked))
    return parts


def _base_section(base: Detection, told: tuple[str, ...], reword: Reword) -> Iterator[page.Html]:
    quality = assess(base)
    warnings = [warning for warning in base.warnings if warning not in told]
    yield page.verdict_box(replace(judge(base, quality), advice=()), *([listed(warnings, reword)] if warnings else []))
    yield figures_table(quality)
    yield overview_plots.timeline(base, is_base=True)
    yield event_tables.system_counts(base)
    yield from event_tables.removals(base)
    yield page.heading(Message("The base's file"), 3)
    yield _facts(base)


def _settings(options: Options) -> Iterator[str]:
    yield METHOD_NAMES[options.method]
    if options.method == COMBINED:
        yield Message("sensitivity {value:g}", value=options.sensitivity)
        yield Message("repair on") if options.repair else Message("repair off")
        if options.clear_flags:
            yield Message("needless receiver flags cleared")
        if options.prune:
            yield Message("pruning on")
    else:
        yield Message("fixed thresholds") if options.fixed else Message("adaptive thresholds")
        yield from options.pairs
        if options.threshold:
            yield Message("threshold {cycles:g} cycles", cycles=options.threshold)
        if options.second_threshold:
            yield Message("second threshold {cycles:g} cycles", cycles=options.second_threshold)
    yield from (Message("without {excluded}", excluded=excluded) for excluded in options.exclude)


def _facts(detection: Detection) -> page.Html:
    observations = detection.observations
    first, last = (time_text(time) for time in observations.times[[0, -1]])
    time = Message("{first} to {last}, {system} time", first=first, last=last, system=observations.time_system)
    epochs = Message("{count:,}, every {interval:g} s", count=len(observations.times), interval=observations.interval_s)
    orbits = detection.orbits.paths if detection.orbits else ()
    return page.facts(
        [
            (Message("Station"), observations.station),
            (Message("File"), joined([observations.path or Message("in memory"), f"RINEX {observations.version:.2f}"])),
            (Message("Receiver"), observations.receiver or Message("not named")),
            (Message("Time"), time),
            (Message("Epochs"), epochs),
            (Message("Orbits"), joined(orbits) if orbits else Message("no orbits")),
            (Message("Method"), joined(_settings(detection.options)) if detection.tested else Message("a slips table")),
        ]
    )


def _statistics(detection: Detection, progress: Progress) -> Iterator[page.Html]:
    observations, method = detection.observations, detection.options.method
    layout = [[method]]
    explanation = [HOW_TO_READ, Message("A slip that the receiver flagged is marked too.")]
    if method == COMBINED:
        layout.append([IONOSPHERE, PHASE_CODE])
        explanation.append(Message("The upper panel decides. The two published tests under it are for comparison."))
    yield page.note(joined(explanation, " "))
    yield page.contents(page.link(satellite, satellite) for satellite in detection.satellites)
    plots = StatisticPlots(observations, layout)
    published = published_traces(observations) if method == COMBINED else ((name, []) for name in observations.tracks)
    for done, (satellite, others) in enumerate(published):
        progress(done / len(observations.tracks))
        counts = detection.satellites.get(satellite)
        if counts is None:
            continue
        found = Message(
            "{satellite}: {slips:,} {slips:slip|slips} in {tested:,} tested {tested:epoch|epochs}",
            satellite=satellite,
            slips=counts.slips,
            tested=counts.tested,
        )
        untested = Message("{satellite}: not tested", satellite=satellite)
        yield page.heading(found if counts.tested else untested, 3, satellite)
        if counts.tested:
            yield plots.picture(satellite, [detection.traces.get(satellite, ()), *others])
