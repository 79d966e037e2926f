"""The report on a network: which station is worst, which is getting worse, and why."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from ..errors import PathLike
from ..files.output import check_output
from ..progress import Progress, silent
from ..quality import RATE_LIMITS
from ..quality.figures import FULL_EPOCH_SHARE
from ..report import page
from ..report.quality_section import FIGURE_DECIMALS, FIGURE_NAMES, scope, shown_figures, split_tables
from ..report.verdict import Reword
from ..wording import counted
from .plots import ranking_plot, trend_plot
from .ranking import History, Ranking, StationDay, StationSummary
from .summary import departure_words

LISTED_WARNINGS = 200
# More would make a page that no browser opens. Stations with a marked day come first, then those of highest rank.
DETAILED_STATIONS = 60
NAMED_STATIONS = 5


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
    protected, home = list(inputs), final_path or path
    check_output(path, protected)
    histories = dict(enumerate(ranking.histories, 1))
    detailed = sorted(
        sorted(histories, key=lambda rank: not histories[rank].summary.departing_days)[:DETAILED_STATIONS]
    )
    parts = [_verdict(ranking, reword)]
    if ranking.errors:
        parts += [page.heading("Files that failed"), page.bullets(map(reword, ranking.errors))]
    if histories:
        parts += _ranking_section(ranking.stations, detailed, home)
    for done, rank in enumerate(detailed):
        progress(done / len(detailed))
        parts += _station_section(rank, histories[rank], home)
    if len(histories) > len(detailed):
        parts.append(page.note(f"{counted(len(histories) - len(detailed), 'further station')} not shown in detail."))
        parts += _other_reports([history for rank, history in histories.items() if rank not in detailed], home)
    warnings = list(dict.fromkeys(ranking.warnings))
    if warnings:
        parts += [page.heading("Warnings"), page.bullets(map(reword, warnings[:LISTED_WARNINGS]))]
        if len(warnings) > LISTED_WARNINGS:
            parts.append(page.note(f"And {len(warnings) - LISTED_WARNINGS:,} more."))
    page.write_page(path, _title(ranking), parts, inputs=protected)
    progress(1.0)


def _title(ranking: Ranking) -> str:
    dates = sorted({str(day.day) for day in ranking.days})
    place = f"at {ranking.stations[0].station}" if len(ranking.stations) == 1 else "in the network"
    return f"Cycle slips {place}" + (f", {' to '.join(dict.fromkeys([dates[0], dates[-1]]))}" if dates else "")


def _verdict(ranking: Ranking, reword: Reword) -> page.Html:
    counts, stations = ranking.counts, ranking.stations
    worst_rate = stations[0].quality.main_rate if stations else None
    if worst_rate is None:
        on_rates = "Nothing on the main bands could be tested."
    elif worst_rate:
        worst = stations[0]
        on_rates = f"{worst.station} has the highest slip rate: {worst_rate:,.1f} per 10,000 {scope(worst.quality)}."
    else:
        on_rates = "No slips were found on the main bands."
    worse = [history.days[-1] for history in ranking.histories if history.days[-1].departures]
    worsening = f"Getting worse: {_names([day.summary for day in worse])}. " if worse else ""
    troubles = list(_troubles(ranking, worse))
    if worst_rate is None or worst_rate >= RATE_LIMITS[-1]:
        tone = page.BAD
    else:
        tone = page.CAUTION if troubles or worst_rate >= RATE_LIMITS[0] else page.GOOD
    totals = (
        f"Stations: {len(stations):,}. Files: {ranking.scanned:,}. Slips: {counts.slips:,} in {counts.tested:,} tested "
        f"satellite-epochs, of which the ranking counts {sum(summary.quality.main_slips for summary in stations):,}."
    )
    notes = [totals]
    notes += unmasked_note(ranking)
    if tone != page.GOOD and stations and not any(summary.reports for summary in stations):
        notes.append(reword("A file's own report shows when and where in the sky: --reports writes one for each."))
    listed = [page.bullets(troubles)] if troubles else []
    return page.verdict(tone, worsening + on_rates, *listed, *map(page.paragraph, notes))


def unmasked_note(ranking: Ranking) -> list[str]:
    """A sentence, if only some of the days have orbits."""
    unmasked = [one.summary for one in ranking.histories if any(d.summary.quality.mask_deg is None for d in one.days)]
    if not unmasked or all(summary.quality.mask_deg is None for summary in ranking.stations):
        return []
    return [f"Days without orbits count slips at every elevation, which ranks these worse: {_names(unmasked)}."]


def _troubles(ranking: Ranking, worse: Sequence[StationDay]) -> Iterator[str]:
    for day in worse[:NAMED_STATIONS]:
        yield f"{day.summary.station} has {departure_words(day)} on its last day, {day.day}."
    earlier = [
        past.summary for past in ranking.histories if past.summary.departing_days and not past.days[-1].departures
    ]
    if earlier:
        yield f"Worse than in their past on an earlier day: {_names(earlier)}."
    lossy = [summary for summary in ranking.stations if (summary.quality.epoch_share or 1) < FULL_EPOCH_SHARE]
    if lossy:
        yield f"Over {1 - FULL_EPOCH_SHARE:.0%} of the epochs are missing at {_names(lossy)}."
    if ranking.errors:
        yield f"Files that failed, and are not counted: {len(ranking.errors):,}. The causes are below."


def _names(stations: Sequence[StationSummary]) -> str:
    more = f" and {len(stations) - NAMED_STATIONS:,} more" if len(stations) > NAMED_STATIONS else ""
    return ", ".join(summary.station for summary in stations[:NAMED_STATIONS]) + more


def _ranking_section(stations: Sequence[StationSummary], detailed: Sequence[int], home: PathLike) -> list[page.Html]:
    header = ("Rank", "Station", *FIGURE_NAMES.values(), "All slips", "Files", "Marked days", "Receiver", "")
    rows = (
        (
            rank,
            page.link(summary.station, f"rank{rank}") if rank in detailed else summary.station,
            *shown_figures(summary.quality).values(),
            summary.counts.slips,
            summary.files,
            summary.departing_days,
            summary.receiver,
            _report_links(summary.reports, home) if summary.files == 1 else "",
        )
        for rank, summary in enumerate(stations, 1)
    )
    return [
        page.heading("Stations by slip rate"),
        *ranking_plot(stations),
        page.table(header, rows, (0, 0, *FIGURE_DECIMALS, 0, 0, 0, 0, 0)),
        page.note(
            "The rank goes by the two main bands of the positioning systems, above the elevation mask where there are "
            "orbits. A slip on several signals of one satellite counts once. MP1 and MP2 are the code multipath on "
            "those bands. A marked day is clearly worse than that station's own past."
        ),
    ]


def _station_section(rank: int, history: History, home: PathLike) -> Iterator[page.Html]:
    yield page.heading(f"{rank}. {history.summary.station}", anchor=f"rank{rank}")
    if len(history.days) > 1:
        yield from _trend(history, home)
    else:
        files = counted(history.summary.files, "file")
        yield page.paragraph(f"{history.days[0].day}, {files} ", _report_links(history.summary.reports, home))
    yield page.folded("By system and signal", *split_tables(history.summary.quality))


def _trend(history: History, home: PathLike) -> Iterator[page.Html]:
    yield trend_plot(history)
    first, last = history.days[0].day, history.days[-1].day
    lacking = (last - first).days + 1 - len(history.days)
    gaps = f" There is no file for {counted(lacking, 'day')} from {first} to {last}." if lacking else ""
    yield page.note(f"A red ring marks a figure that is clearly worse than on the days before.{gaps}")
    rows = (
        (
            str(day.day),
            *shown_figures(day.summary.quality).values(),
            day.summary.counts.slips,
            page.tag("b", departure_words(day)),
            _report_links(day.summary.reports, home),
        )
        for day in history.days
    )
    header = ("Day", *FIGURE_NAMES.values(), "All slips", "Worse than its past", "")
    yield page.table(header, rows, (0, *FIGURE_DECIMALS, 0, 0, 0))


def _other_reports(histories: Sequence[History], home: PathLike) -> list[page.Html]:
    """The links that neither the ranking nor a station's section holds."""
    rows = [
        (day.summary.station, str(day.day), _report_links(day.summary.reports, home))
        for history in histories
        for day in history.days
        if history.summary.files > 1 and day.summary.reports
    ]
    return [page.table(("Station", "Day", ""), rows)] if rows else []


def _report_links(reports: Sequence[Path], home: PathLike) -> page.Html:
    names = ["report"] if len(reports) == 1 else [str(number) for number in range(1, len(reports) + 1)]
    return page.Html(" ".join(page.file_link(name, report, home) for name, report in zip(names, reports)))
