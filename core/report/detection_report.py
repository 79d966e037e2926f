"""The report on one file."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping

from ..detect.findings import Trace
from ..detect.published import published_findings
from ..detection import Detection
from ..errors import PathLike
from ..files.output import check_output
from ..options import COMBINED, IONOSPHERE, PHASE_CODE, Options
from ..progress import Progress, part_of, silent
from ..quality import Quality, assess
from ..wording import counted
from . import event_tables, overview_plots, page
from .axes import station_and_day, time_text
from .quality_section import figures_table, quality_section
from .statistic_plots import StatisticPlots
from .verdict import Reword, findings, judgement, verdict

MOST_WARNINGS = 50
METHOD_NAMES = {COMBINED: "combined", IONOSPHERE: "ionosphere residual", PHASE_CODE: "phase minus code"}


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

    `quality` spares assessing the detection again. `reword` is applied to advice and warnings, which may name flags.
    """
    base = detection.base
    protected = [*inputs, detection.observations.path, base.observations.path if base else None]
    protected += detection.orbits.paths if detection.orbits else ()
    check_output(path, protected)
    quality = quality or assess(detection, progress=part_of(progress, 0.0, 0.05))
    sections = {"Quality": list(quality_section(quality))}
    progress(0.1)
    sections["Timeline"] = [overview_plots.timeline(detection)]
    progress(0.15)
    sections["Sky"] = _sky(detection)
    progress(0.2)
    sections["Counts"] = list(event_tables.count_tables(detection))
    sections["Events"] = list(event_tables.event_table(detection))
    if base is not None:
        sections["Base"] = list(_base_section(base, detection.warnings, reword))
    sections["File and settings"] = [_facts(detection)]
    if detection.traces:
        sections["Statistics"] = list(_statistics(detection, part_of(progress, 0.2, 1.0)))

    parts = [verdict(detection, quality, reword), *warnings_section(tuple(map(reword, detection.warnings)))]
    anchors = {title: title.split()[0].lower() for title in sections}
    parts.append(page.contents(page.link(title, anchor) for title, anchor in anchors.items()))
    for title, content in sections.items():
        parts += [page.heading(title, anchor=anchors[title]), *content]
    title = f"Cycle slips at {', '.join(station_and_day(detection.observations))}"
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
        left_out = f" So {counted(detection.counts.slips, 'slip')} cannot be placed." * bool(detection.counts.slips)
        return [page.paragraph(f"The sky plots and the slips against elevation need {missing}.{left_out}")]
    parts = [overview_plots.sky_plot(detection, tracks), overview_plots.elevation_plot(detection, tracks.values())]
    unplaced = [satellite for satellite in detection.satellites if satellite not in tracks]
    if unplaced:
        parts.append(page.note(f"Satellites without an orbit, which no mask can hide: {', '.join(unplaced)}."))
    return parts


def _base_section(base: Detection, told: tuple[str, ...], reword: Reword) -> Iterator[page.Html]:
    quality = assess(base)
    warnings = [reword(warning) for warning in base.warnings if warning not in told][:MOST_WARNINGS]
    listed = [page.bullets(warnings)] if warnings else []
    yield page.verdict(*judgement(base, quality), *findings(base, quality), *listed)
    yield figures_table(quality)
    yield overview_plots.timeline(base, " at the base")
    yield event_tables.system_counts(base)
    yield from event_tables.removals(base)
    yield page.heading("The base's file", 3)
    yield _facts(base)


def _settings(options: Options) -> str:
    settings = [METHOD_NAMES[options.method]]
    if options.method == COMBINED:
        settings += [f"sensitivity {options.sensitivity:g}", f"repair {'on' if options.repair else 'off'}"]
        settings += ["receiver's flags cleared where proven needless"] * options.clear_flags
        settings += ["pruning on"] * options.prune
    else:
        settings += ["fixed thresholds" if options.fixed else "adaptive thresholds", *options.pairs]
        chosen = (("threshold", options.threshold), ("second threshold", options.second_threshold))
        settings += [f"{name} {cycles:g} cycles" for name, cycles in chosen if cycles]
    settings += [f"without {excluded}" for excluded in options.exclude]
    return ", ".join(settings)


def _facts(detection: Detection) -> page.Html:
    observations = detection.observations
    first, last = (time_text(time) for time in observations.times[[0, -1]])
    orbits = [str(path) for path in detection.orbits.paths] if detection.orbits else []
    return page.facts(
        [
            ("Station", observations.station),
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
