"""`slipscan detect` on many files."""

from __future__ import annotations

import os
from argparse import Namespace
from collections import deque
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, closing, nullcontext
from contextvars import Context
from pathlib import Path
from typing import Any

from .. import network
from ..errors import SlipScanError
from ..features import write_geojson
from ..files.output import make_folder, outputs_together
from ..network import FileResult, Files, Ranking
from ..network.report import unmasked_note
from ..network.summary import day_records, departure_words, ranking_records
from ..report.quality_section import FIGURE_DECIMALS, shown_figures
from ..table import slips_writer
from ..wording import counted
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
        raise SlipScanError("--route is one receiver's solution: give it with one observation file")
    if arguments.scheduler:
        _make_paths_absolute(arguments)
    files = network.find_files(arguments.sources, arguments.nav, skip=[arguments.cleaned, arguments.resume])
    outputs = _checked_outputs(arguments, files)
    ranking, listed = Ranking(), []

    def parts(results: Iterator[FileResult], add_rows: Any) -> Iterator[Any]:
        """Each result goes to every output in turn and is then dropped, so that memory stays flat."""
        for result in results:
            stop_if_signalled()
            ranking.add(result)
            warn(result.warnings)
            if arguments.json:
                listed.append(result_json(result))
            if result.error:
                tell(f"slipscan: error: {result.error}")
            if add_rows:
                add_rows(result.slips)
            yield result.slips, result.lon_deg, result.lat_deg
        if not ranking.scanned:  # empty results must not replace those of an earlier run
            raise SlipScanError("no file could be scanned")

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
    if arguments.json:
        show_json(listed, ranking.counts, outputs, stations=ranking_records(ranking), days=day_records(ranking))
    else:
        say(*_ranking_lines(ranking), *_departure_lines(ranking), *_total_lines(ranking), *output_lines(outputs))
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
    stack.enter_context(closing(results))
    # In a context of its own, so that each file's outputs appear when it is done, not with those of the whole run.
    apart = Context()
    return iter(lambda: apart.run(next, results, None), None)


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
            raise SlipScanError(f"{spelled(flag)} names one of the files of {other}: give it another name", path)
    return {**outputs, **folders}


def _workers(arguments: Namespace, file_count: int) -> AbstractContextManager[tuple[Any, int]]:
    jobs = min(arguments.jobs, file_count)
    if not arguments.scheduler and jobs < 2:
        return nullcontext((None, 1))
    from ..network.workers import dask_workers, local_workers

    return dask_workers(arguments.scheduler) if arguments.scheduler else local_workers(jobs)


def _ranking_lines(ranking: Ranking) -> list[str]:
    figures = ("main per 10,000", "epochs %", "phases %", "dB-Hz", "MP1 m", "MP2 m")
    header = ("rank", "station", *figures, "all slips", "receiver flags", "tested", "files")
    rows: list[tuple[str, ...]] = [header]
    for rank, summary in enumerate(ranking.stations, 1):
        values = zip(shown_figures(summary.quality).values(), FIGURE_DECIMALS)
        texts = ("-" if value is None else f"{value:.{decimals}f}" for value, decimals in values)
        counts = (summary.counts.slips, summary.counts.receiver_flags, summary.counts.tested, summary.files)
        rows.append((str(rank), summary.station, *texts, *(f"{count:,}" for count in counts)))
    return [*aligned(rows, right=(0, *range(2, len(header)))), *unmasked_note(ranking)]


def _departure_lines(ranking: Ranking) -> list[str]:
    marked = sorted((day for day in ranking.days if day.departures), key=lambda day: day.day, reverse=True)
    if not marked:
        return []
    rows = [("", day.summary.station, str(day.day), departure_words(day)) for day in marked[:LISTED_DAYS]]
    more = [f"  and {len(marked) - LISTED_DAYS:,} more; --days-csv writes them all"] if marked[LISTED_DAYS:] else []
    return ["", "Days that are worse than their station's past:", *aligned(rows, right=()), *more]


def _total_lines(ranking: Ranking) -> list[str]:
    total = f"{counted(ranking.counts.slips, 'slip')} in {counted(ranking.scanned, 'file')}"
    if ranking.resumed:
        total += f", {ranking.resumed:,} of them done before"
    failed = [f"{counted(len(ranking.errors), 'file')} failed:"] if ranking.errors else []
    return ["", total, *failed, *(f"  {error}" for error in ranking.errors)]
