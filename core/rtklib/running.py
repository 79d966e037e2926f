"""Runs of rnx2rtkp as values: solving them side by side, and the record from which each can be repeated."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from ..errors import SlipScanError
from ..messages import Message
from ..progress import Progress
from ..timescales import time_text
from . import workspace
from .config import Config
from .program import NAME, run_side_by_side
from .solution import NoSolution, Solution, read_pos


@dataclass(frozen=True, eq=False)
class Run:
    name: str
    config: Config
    files: tuple[str, ...]  # of the rover and, if it is used, the base; in the folder of the run
    span_gps_s: tuple[float, float]
    cut_from: tuple[str, ...] = ()  # the files that `files` are parts of

    @property
    def pos(self) -> str:
        return f"{self.name}.pos"

    def record(self, kept_names: Mapping[str, str], own_name: str, navigation: Sequence[str]) -> bytes:
        """Its settings, under the command that repeats it. `kept_names` has the names that its files are kept by."""
        first, last = math.floor(self.span_gps_s[0]), math.ceil(self.span_gps_s[1])
        times = [time_text(seconds).replace("-", "/") for seconds in (first, last)]
        files = [kept_names[name] for name in self.cut_from or self.files]
        command = [NAME, "-k", own_name, "-ts", times[0], "-te", times[1], "-o", "again.pos", *files, *navigation]
        return f"# To repeat, in the folder of the results:\n# {' '.join(command)}\n".encode() + self.config.text()


def solve(
    program: Path, runs: Sequence[Run], folder: Path, navigation: Sequence[Path], progress: Progress
) -> tuple[list[Solution], list[str]]:
    """The solutions, which are empty where there is none, and RTKLIB's complaints.

    `navigation` lies in `folder` or just above it.
    """
    orbits = [path.name if path.parent == folder else f"../{path.name}" for path in navigation]
    commands = {}
    for run in runs:
        (folder / f"{run.name}.conf").write_bytes(workspace.with_plain_paths(run.config, folder).text())
        commands[folder / f"{run.name}.txt"] = ["-k", f"{run.name}.conf", "-o", run.pos, *run.files, *orbits]
    spans_gps_s = [run.span_gps_s for run in runs]
    complaints = run_side_by_side(program, commands, spans_gps_s, len(runs[0].config.pairings), progress)
    solutions = [_read_solution(folder / run.pos) for run in runs]
    return solutions, list(dict.fromkeys(line for lines in complaints for line in lines))


def _read_solution(pos: Path) -> Solution:
    """Empty if there is none: one run may solve what another cannot."""
    if pos.is_file() and pos.stat().st_size:
        with open(pos, "rb") as stream:
            stream.seek(-1, 2)
            if stream.read() != b"\n":
                cause = Message("RTKLIB's solution is cut short, as happens when the disk is full: free some space")
                raise SlipScanError(cause, pos.parent)
        try:
            return read_pos(pos)
        except NoSolution:
            pass
    return Solution.empty()
