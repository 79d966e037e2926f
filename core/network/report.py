"""The report on a network: which station is worst, which is getting worse, and why."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path

from ..arguments import NOTHING, PATH, expect, protected_paths
from ..errors import PathLike
from ..files.output import check_output
from ..messages import Message
from ..progress import Progress, silent
from ..quality.figures import FULL_EPOCH_SHARE
from ..report import page
from ..report.quality_section import FIGURE_DECIMALS, FIGURE_NAMES, shown_figures, split_tables
from ..report.verdict import Reword, listed, reworded
from .judging import dates_text, departure_words, judge
from .plots import completeness_plot, ranking_plot, trend_plot
from .ranking import History, Ranking, StationSummary

LISTED_WARNINGS = 200
# More would make a page that no browser opens. Stations with a marked day come first, then those of highest rank.
DETAILED_STATIONS = 60
COMPLETENESS = Message("Complete, %")


def write_network_report(
    ranking: Ranking,
    path: PathLike,
    *,
    inputs: Iterable[PathLike | None] = (),
    final_path: PathLike | None = None,
    reword: Reword = str,
    progress: Progress = silent,
) -> None:
    """Links to the files' own reports are relative to `final_path`, if the page is to be moved there."""
    expect(Ranking, ranking=ranking)
    expect((*PATH, NOTHING), final_path=final_path)
    expect(Callable, reword=reword, progress=progress)
    protected, home = protected_paths(inputs), final_path or path
    check_output(path, protected)
    histories = dict(enumerate(ranking.histories, 1))
    detailed = sorted(
        sorted(histories, key=lambda rank: not histories[rank].summary.departing_days)[:DETAILED_STATIONS]
    )
    parts = [page.verdict_box(reworded(judge(ranking), reword))]
    if ranking.errors:
        parts += [page.heading(Message("Files that failed")), listed(ranking.errors, reword, len(ranking.errors))]
    if histories:
        parts += _ranking_section(ranking, detailed, home)
    for done, rank in enumerate(detailed):
        progress(done / len(detailed))
        parts += _station_section(rank, histories[rank], home)
    others = [history for rank, history in histories.items() if rank not in detailed]
    if others:
        parts.append(page.note(Message("Not shown in detail: {count:,} {count:station|stations}.", count=len(others))))
        parts += _other_reports(others, home)
    if ranking.warnings:
        warnings = list(dict.fromkeys(ranking.warnings))
        parts += [page.heading(Message("Warnings")), listed(warnings, reword, LISTED_WARNINGS)]
    progress(1.0)
    page.write_page(path, _title(ranking), parts, inputs=protected)


def _title(ranking: Ranking) -> str:
    dates = sorted({str(day.day) for day in ranking.days})
    if not dates:
        return Message("Cycle slips in the network")
    day = Message("{first} to {last}", first=dates[0], last=dates[-1]) if dates[1:] else dates[0]
    if len(ranking.stations) == 1:
        return Message("Cycle slips at {station}, {day}", station=ranking.stations[0].station, day=day)
    return Message("Cycle slips in the network, {day}", day=day)


def _ranking_section(ranking: Ranking, detailed: Sequence[int], home: PathLike) -> Iterator[page.Html]:
    header = (
        *(Message("Rank"), Message("Station"), COMPLETENESS, Message("Missing days"), *FIGURE_NAMES.values()),
        *(Message("All slips"), Message("Files"), Message("Worse days"), Message("Receiver"), ""),
    )
    rows = (
        (
            rank,
            page.link(summary.station, f"rank{rank}") if rank in detailed else summary.station,
            _percent_complete(summary),
            len(summary.missing_days),
            *shown_figures(summary.quality).values(),
            summary.counts.slips,
            summary.files,
            summary.departing_days,
            summary.receiver,
            _report_links(summary.reports, home) if summary.files == 1 else "",
        )
        for rank, summary in enumerate(ranking.stations, 1)
    )
    yield page.heading(Message("Stations, the worst first"))
    yield page.table(header, rows, (0, 0, 1, 0, *FIGURE_DECIMALS, 0, 0, 0, 0, 0))
    yield page.note(
        Message(
            "Stations that are under {share:.0%} complete come first. The others follow by their slips on the main "
            "bands: the two frequencies of each system that are used for positioning. Complete counts missing days "
            "too; the other figures are those of the files that came. MP1 and MP2 are the code multipath on the "
            "main bands. A worse day is clearly worse than that station's own past.",
            share=FULL_EPOCH_SHARE,
        )
    )
    yield from completeness_plot(ranking.histories)
    yield from ranking_plot(ranking.stations)


def _percent_complete(summary: StationSummary) -> float | None:
    return None if summary.completeness is None else 100 * summary.completeness


def _station_section(rank: int, history: History, home: PathLike) -> Iterator[page.Html]:
    yield page.heading(f"{rank}. {history.summary.station}", anchor=f"rank{rank}")
    if len(history.days) > 1:
        yield trend_plot(history)
        yield page.note(Message("A red ring marks a figure that is clearly worse than on the days before."))
    if history.summary.missing_days:
        yield page.paragraph(Message("No data on {dates}.", dates=dates_text(history.summary.missing_days)))
    yield _days_table(history, home)
    yield page.folded(Message("By system and signal"), *split_tables(history.summary.quality))


def _days_table(history: History, home: PathLike) -> page.Html:
    rows = (
        (
            str(day.day),
            _percent_complete(day.summary),
            *shown_figures(day.summary.quality).values(),
            day.summary.counts.slips if day.summary.files else None,
            day.summary.files,
            page.tag("b", departure_words(day)),
            _report_links(day.summary.reports, home),
        )
        for day in history.calendar
    )
    header = (Message("Day"), COMPLETENESS, *FIGURE_NAMES.values(), Message("All slips"), Message("Files"))
    return page.table((*header, Message("Worse than usual"), ""), rows, (0, 1, *FIGURE_DECIMALS, 0, 0, 0, 0))


def _other_reports(histories: Sequence[History], home: PathLike) -> list[page.Html]:
    """The links that neither the ranking nor a station's section holds."""
    rows = [
        (day.summary.station, str(day.day), _report_links(day.summary.reports, home))
        for history in histories
        for day in history.days
        if history.summary.files > 1 and day.summary.reports
    ]
    return [page.table((Message("Station"), Message("Day"), ""), rows)] if rows else []


def _report_links(reports: Sequence[Path], home: PathLike) -> page.Html:
    names = [Message("report")] if len(reports) == 1 else [str(number) for number in range(1, len(reports) + 1)]
    return page.Html(" ".join(page.file_link(name, report, home) for name, report in zip(names, reports)))
