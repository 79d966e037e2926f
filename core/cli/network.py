"""`slipscan detect` on many files."""

from __future__ import annotations

import os
from argparse import Namespace
from collections import deque
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, closing, nullcontext
from typing import Any

from ..errors import SlipScanError
from ..features import write_geojson
from ..files.output import make_folder
from ..network import Files, Ranking, cleaned_paths, find_files, scan, write_network_report, write_ranking_csv
from ..network.summary import ranking_records
from ..table import slips_writer
from ..wording import counted
from . import BAD_INPUT
from .outputs import checked_outputs, spelled
from .summary import aligned, output_lines, result_json, show_json
from .terminal import progress_bar, say, tell, warn


def run(arguments: Namespace) -> int:
    if arguments.route:
        raise SlipScanError("--route is one receiver's solution: give it with one observation file")
    if arguments.scheduler:
        _make_paths_absolute(arguments)
    files = find_files(arguments.sources, arguments.nav, skip=[arguments.cleaned, arguments.resume])
    outputs = _checked_outputs(arguments, files)
    ranking, listed = Ranking(), []
    with ExitStack() as stack:
        executor, in_flight = stack.enter_context(_workers(arguments, len(files.observations)))
        progress = stack.enter_context(progress_bar("scanning"))
        add_rows = stack.enter_context(slips_writer(arguments.csv)) if arguments.csv else None
        settings = {"cleaned_folder": arguments.cleaned, "resume": arguments.resume, **arguments.options}
        results = scan(files, executor=executor, in_flight=in_flight, progress=progress, **settings)

        def parts() -> Iterator[Any]:
            """Each result goes to every output in turn and is then dropped, so that memory stays flat."""
            for result in stack.enter_context(closing(results)):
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

        if arguments.geojson:
            write_geojson(parts(), arguments.geojson)
        else:
            deque(parts(), maxlen=0)
    if arguments.ranking_csv:
        write_ranking_csv(ranking, arguments.ranking_csv)
    if arguments.report:
        write_network_report(ranking, arguments.report)
    if arguments.json:
        show_json(listed, ranking.counts, outputs, stations=ranking_records(ranking))
    else:
        say(*_ranking_lines(ranking), *output_lines(outputs))
    return BAD_INPUT if ranking.errors else 0


def _make_paths_absolute(arguments: Namespace) -> None:
    """A cluster's workers have another working folder."""
    for name in ("sources", "nav"):
        setattr(arguments, name, [os.path.abspath(path) for path in getattr(arguments, name)])
    for name in ("cleaned", "resume"):
        setattr(arguments, name, getattr(arguments, name) and os.path.abspath(getattr(arguments, name)))


def _checked_outputs(arguments: Namespace, files: Files) -> dict[str, str]:
    copies: set[str] = set()
    if arguments.cleaned:
        copies = {os.path.realpath(path) for path in cleaned_paths(files, arguments.cleaned).values()}
        make_folder(arguments.cleaned)  # the other outputs may be meant to go into it
    outputs = checked_outputs(arguments, ("csv", "geojson", "ranking_csv", "report"), files.paths)
    for flag, path in outputs.items():
        if os.path.realpath(path) in copies:
            raise SlipScanError(f"{spelled(flag)} names one of the cleaned files: give it another name", path)
    return {**outputs, "cleaned": arguments.cleaned} if arguments.cleaned else outputs


def _workers(arguments: Namespace, file_count: int) -> AbstractContextManager[tuple[Any, int]]:
    jobs = min(arguments.jobs, file_count)
    if not arguments.scheduler and jobs < 2:
        return nullcontext((None, 1))
    from ..network.workers import dask_workers, local_workers

    return dask_workers(arguments.scheduler) if arguments.scheduler else local_workers(jobs)


def _ranking_lines(ranking: Ranking) -> list[str]:
    header = ("rank", "station", "per 10,000", "slips", "outliers", "gaps", "receiver", "tested", "untested", "files")
    rows: list[tuple[str, ...]] = [header]
    for rank, summary in enumerate(ranking.stations, 1):
        counts = summary.counts
        rate = "-" if counts.slip_rate is None else f"{counts.slip_rate:.1f}"
        numbers = (counts.slips, counts.outliers, counts.gaps, counts.receiver_flags, counts.tested, counts.untested)
        rows.append((str(rank), summary.station, rate, *(f"{number:,}" for number in (*numbers, summary.files))))
    total = f"{counted(ranking.counts.slips, 'slip')} in {counted(ranking.scanned, 'file')}"
    if ranking.resumed:
        total += f", {ranking.resumed:,} of them done before"
    failed = [f"{counted(len(ranking.errors), 'file')} failed:"] if ranking.errors else []
    table = aligned(rows, right=(0, *range(2, len(header))))
    return [*table, "", total, *failed, *(f"  {error}" for error in ranking.errors)]
