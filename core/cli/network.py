"""`slipscan detect` on many files."""

from __future__ import annotations

import os
from argparse import Namespace
from collections import deque
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, closing, nullcontext
from dataclasses import replace
from pathlib import Path
from typing import Any

from .. import network
from ..errors import SlipScanError
from ..features import write_geojson
from ..files.output import make_folder, outputs_together
from ..messages import Message, worded
from ..network import FileResult, Files, Ranking
from ..network.judging import departure_words
from ..network.summary import day_records, ranking_records
from ..report.quality_section import FIGURE_DECIMALS, shown_figures
from ..table import slips_writer
from . import BAD_INPUT
from .outputs import checked_outputs, spelled
from .stopping import stop_if_signalled
from .summary import aligned, output_lines, result_json, show_json
from .terminal import progress_bar, say, tell, warn

RANKING_WRITERS = {
    "ranking_csv": network.write_ranking_csv,
    "days_csv": network.write_days_csv,
    "report": network.write_network_report,
}
FOLDER_CONTENTS = {"cleaned": network.cleaned_paths, "reports": network.report_paths}
LISTED_DAYS = 20


def run(arguments: Namespace) -> int:
    if arguments.route:
        raise SlipScanError(Message("{@route} is one receiver's solution: give it with one observation file"))
    if arguments.scheduler:
        _make_paths_absolute(arguments)
    files = network.find_files(arguments.sources, arguments.nav, skip=[arguments.cleaned, arguments.resume])
    outputs = _checked_outputs(arguments, files)
    ranking, listed = Ranking(), []

    def parts(results: Iterator[FileResult], add_rows: Any) -> Iterator[Any]:
        """Each result goes to every output in turn and is then dropped, so that memory stays flat."""
        for result in results:
            stop_if_signalled()
            added = ranking.add(result)
            warn(added.warnings)
            if arguments.json:
                listed.append(result_json(replace(result, warnings=added.warnings)))
            if result.error:
                tell(f"slipscan: error: {worded(result.error)}")
            if add_rows:
                add_rows(added.slips)
            yield added.slips, added.lon_deg, added.lat_deg
        if not ranking.scanned:  # empty results must not replace those of an earlier run
            raise SlipScanError(Message("no file could be scanned"))

    with outputs_together():
        with ExitStack() as stack:
            results = _scan(arguments, files, stack)
            placed = parts(results, stack.enter_context(slips_writer(arguments.csv)) if arguments.csv else None)
            if arguments.geojson:
                write_geojson(placed, arguments.geojson)
            else:
                deque(placed, maxlen=0)
        for flag, write in RANKING_WRITERS.items():
            if flag in outputs:
                write(ranking, outputs[flag])  # type: ignore[operator]
        stop_if_signalled()
    judged = network.judge(ranking)
    if arguments.json:
        tables = {"stations": ranking_records(ranking), "days": day_records(ranking)}
        show_json(listed, ranking.counts, outputs, **tables, verdict=judged.as_json())
    else:
        details = (*_ranking_lines(ranking), *_departure_lines(ranking), *_file_lines(ranking))
        say(*judged.lines(), "", *details, *output_lines(outputs))
    return BAD_INPUT if ranking.errors else 0


def _scan(arguments: Namespace, files: Files, stack: ExitStack) -> Iterator[FileResult]:
    executor, in_flight = stack.enter_context(_workers(arguments, len(files.observations)))
    current = deque([Path()], maxlen=1)
    results = network.scan(
        files,
        cleaned_folder=arguments.cleaned,
        report_folder=arguments.reports,
        resume=arguments.resume,
        executor=executor,
        in_flight=in_flight,
        progress=stack.enter_context(progress_bar("scanning", lambda: current[0].name)),
        on_file=current.append,
        **arguments.options,
    )
    return stack.enter_context(closing(results))


def _make_paths_absolute(arguments: Namespace) -> None:
    """A cluster's workers have another working folder."""
    for name in ("sources", "nav"):
        setattr(arguments, name, [os.path.abspath(path) for path in getattr(arguments, name)])
    for name in (*FOLDER_CONTENTS, "resume"):
        setattr(arguments, name, getattr(arguments, name) and os.path.abspath(getattr(arguments, name)))


def _checked_outputs(arguments: Namespace, files: Files) -> dict[str, str]:
    folders = {flag: getattr(arguments, flag) for flag in FOLDER_CONTENTS if getattr(arguments, flag)}
    taken: dict[str, str] = {}
    for flag, folder in folders.items():
        taken.update((os.path.realpath(path), flag) for path in FOLDER_CONTENTS[flag](files, folder).values())
        make_folder(folder)  # the other outputs may be meant to go into it
    outputs = checked_outputs(arguments, ("csv", "geojson", *RANKING_WRITERS), files.paths)
    for flag, path in outputs.items():
        if os.path.realpath(path) in taken:
            other = spelled(taken[os.path.realpath(path)])
            cause = Message(
                "{flag} names one of the files of {other}: give it another name", flag=spelled(flag), other=other
            )
            raise SlipScanError(cause, path)
    return {**outputs, **folders}


def _workers(arguments: Namespace, file_count: int) -> AbstractContextManager[tuple[Any, int]]:
    jobs = min(arguments.jobs, file_count)
    if not arguments.scheduler and jobs < 2:
        return nullcontext((None, 1))
    from ..network.workers import dask_workers, local_workers

    return dask_workers(arguments.scheduler) if arguments.scheduler else local_workers(jobs)


def _ranking_lines(ranking: Ranking) -> list[str]:
    header = (
        *(Message("rank"), Message("station"), Message("main per 10,000"), Message("epochs %"), Message("phases %")),
        *("dB-Hz", "MP1 m", "MP2 m", Message("all slips"), Message("receiver flags"), Message("tested")),
        *(Message("files"), Message("complete %")),
    )
    rows: list[tuple[str, ...]] = [header]
    for rank, summary in enumerate(ranking.stations, 1):
        figures = map(_figure, shown_figures(summary.quality).values(), FIGURE_DECIMALS)
        counts = (summary.counts.slips, summary.counts.receiver_flags, summary.counts.tested, summary.files)
        complete = _figure(summary.completeness and 100 * summary.completeness, 1)
        rows.append((str(rank), summary.station, *figures, *(f"{count:,}" for count in counts), complete))
    return aligned(rows, right=(0, *range(2, len(header))))


def _figure(value: float | None, decimals: int) -> str:
    return "-" if value is None else f"{value:.{decimals}f}"


def _departure_lines(ranking: Ranking) -> list[str]:
    marked = sorted((day for day in ranking.days if day.departures), key=lambda day: day.day, reverse=True)
    if not marked:
        return []
    rows = [("", day.summary.station, str(day.day), departure_words(day)) for day in marked[:LISTED_DAYS]]
    lines = ["", Message("Days that are worse than their station's past:"), *aligned(rows, right=())]
    if marked[LISTED_DAYS:]:
        lines.append(Message("and {count:,} more; {@days_csv} writes them all", count=len(marked) - LISTED_DAYS))
    return lines


def _file_lines(ranking: Ranking) -> Iterator[str]:
    if ranking.resumed:
        yield from ("", Message("{count:,} {count:file was|files were} done before.", count=ranking.resumed))
    if ranking.errors:
        yield from ("", Message("Files that failed:"), *(f"  {worded(error)}" for error in ranking.errors))
