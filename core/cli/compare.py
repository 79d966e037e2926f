"""`slipscan compare`."""

from __future__ import annotations

import os
from argparse import ArgumentParser, Namespace
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from .. import compare as study
from ..compare.judging import THRESHOLD_NAMES
from ..files.output import outputs_together
from ..messages import Message
from ..progress import part_of
from .detector_flags import add_pairs, add_raw_logs, add_systems
from .flags import add_nav, add_path, path_name
from .outputs import checked_outputs
from .stopping import stop_if_signalled
from .summary import aligned, output_lines, plain, show_result
from .terminal import progress_bar, say, warn

TABLE_WRITERS = {
    "csv": study.write_comparison_csv,
    "statistics_csv": study.write_statistics_csv,
    "alarms_csv": study.write_alarms_csv,
}


def add_arguments(command: ArgumentParser) -> None:
    command.add_argument(
        "sources", nargs="+", type=path_name, metavar="OBS", help="observation files, one for each day"
    )
    add_nav(command)
    add_path(command, "--report", "FILE.html", "write the study, with its plots")
    add_path(command, "--csv", "FILE", "write each satellite's class: which methods fired")
    add_path(command, "--statistics-csv", "FILE", "write the mean, spread and alarm rate for each signal")
    add_path(command, "--alarms-csv", "FILE", "write every alarm, with the combined detector's verdict")
    command.add_argument(
        "--paper",
        action="store_true",
        help="test only what the paper did: GPS L1 and L2, and BeiDou B1I and B2I (default: every system and signal)",
    )
    add_systems(command)
    add_pairs(command)
    add_raw_logs(command)


def run(arguments: Namespace) -> int:
    sources = [path for source in arguments.sources for path in _observation_files(source)]
    outputs = checked_outputs(arguments, (*TABLE_WRITERS, "report"), [*sources, *arguments.nav])
    comparing_share = 0.4 if arguments.report else 1.0
    with progress_bar("comparing") as progress:
        comparing = part_of(progress, 0.0, comparing_share)
        comparison = study.compare(
            sources, arguments.nav, progress=comparing, paper=arguments.paper, **arguments.options
        )
        with outputs_together():
            for flag, write in TABLE_WRITERS.items():
                if flag in outputs:
                    write(comparison, outputs[flag])
            if arguments.report:
                reporting = part_of(progress, comparing_share, 1.0)
                study.write_comparison_report(comparison, arguments.report, progress=reporting)
            stop_if_signalled()
    warn(comparison.warnings)
    if arguments.json:
        tables = {name: _records(getattr(comparison, name)) for name in ("classes", "statistics", "offsets")}
        show_result(outputs, **tables, warnings=list(comparison.warnings), verdict=study.judge(comparison).as_json())
    else:
        say(*study.judge(comparison).lines(), "", *_class_lines(comparison), *output_lines(outputs))
    return 0


def _observation_files(source: str) -> list[Any]:
    if not os.path.isdir(source):
        return [source]
    from ..network import find_files

    return list(find_files(source).observations)


def _records(rows: Iterable[Any]) -> list[dict[str, Any]]:
    return [plain(asdict(row)) for row in rows]


def _class_lines(comparison: study.Comparison) -> list[str]:
    """A line for each satellite and day: which methods fired, with each kind of thresholds."""
    outcomes: dict[tuple[str, ...], dict[str, str]] = defaultdict(dict)
    for row in comparison.classes:
        outcomes[row.station, str(row.day), row.satellite][row.thresholds] = row.description
    kinds = list(dict.fromkeys(row.thresholds for row in comparison.classes))
    header = (Message("station"), Message("day"), Message("satellite"), *(THRESHOLD_NAMES[kind] for kind in kinds))
    rows = [(*key, *(fired.get(kind, "") for kind in kinds)) for key, fired in outcomes.items()]
    return aligned([header, *rows], right=())
