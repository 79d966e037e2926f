"""The files that a command was asked to write: checked before the work, and written after it."""

from __future__ import annotations

import os
from argparse import Namespace
from collections.abc import Sequence
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

from ..errors import PathLike, SlipScanError
from ..files.kinds import NAV
from ..files.output import check_output, outputs_together
from ..files.source import sniff
from ..progress import Progress, silent
from .flags import spelled
from .stopping import stop_if_signalled

if TYPE_CHECKING:
    from ..detection import Detection
    from ..quality import Quality

RINEX_FLAGS = ("output", "base_output")

_assessed: WeakKeyDictionary[Detection, Quality] = WeakKeyDictionary()


def checked_outputs(arguments: Namespace, flags: Sequence[str], inputs: Sequence[PathLike | None]) -> dict[str, str]:
    """The paths given for `flags`, by flag. Refuses one that cannot be written, is an input, or is given twice."""
    outputs = {flag: getattr(arguments, flag) for flag in flags if getattr(arguments, flag)}
    claimed: dict[str, str] = {}
    for flag, path in outputs.items():
        check_output(path, inputs)
        first = claimed.setdefault(os.path.normcase(os.path.realpath(path)), flag)
        if first != flag:
            raise SlipScanError(f"{spelled(first)} and {spelled(flag)} name the same file: give each its own", path)
        if flag not in RINEX_FLAGS and not (flag == "nav_output" and os.path.isfile(path) and sniff(path) == NAV):
            _refuse_gnss_file(path, flag)
    if "report" in outputs:
        from ..report.page import require_plots

        require_plots()
    if getattr(arguments, "route", None):
        from ..rtklib import read_pos

        read_pos(arguments.route)  # a wrong file should show before the work, too
    return outputs


def _refuse_gnss_file(path: str, flag: str) -> None:
    """`--csv *.obs`, with the table's name forgotten, must not cost the user their first file."""
    if os.path.isfile(path) and sniff(path):
        raise SlipScanError(f"will not write over a RINEX or SP3 file: give {spelled(flag)} another name", path)


def write_results(
    detection: Detection,
    outputs: dict[str, str],
    inputs: Sequence[PathLike | None],
    route: str | None = None,
    progress: Progress = silent,
) -> None:
    """Write those of the map, the table and the report that `outputs` names: all of them, or none."""
    with outputs_together():
        if "geojson" in outputs:
            from ..features import find_route, slip_positions, write_geojson

            places = slip_positions(detection, find_route(detection, route) if route else None)
            write_geojson([(detection.slips, *places)], outputs["geojson"], inputs=inputs)
        if "csv" in outputs:
            from ..table import write_csv

            write_csv(detection.slips, outputs["csv"], inputs=inputs)
        if "report" in outputs:
            from ..report import write_report

            write_report(detection, outputs["report"], inputs=inputs, quality=assessed(detection), progress=progress)
        stop_if_signalled()


def assessed(detection: Detection) -> Quality:
    """Worked out once for the report and the summary."""
    from ..quality import assess

    if detection not in _assessed:
        _assessed[detection] = assess(detection)
    return _assessed[detection]
