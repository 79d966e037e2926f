"""Finding and running rnx2rtkp."""

from __future__ import annotations

import re
import threading
from collections.abc import Mapping, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from pathlib import Path
from typing import Callable

import numpy as np

from ..errors import Cancelled, PathLike, SlipScanError
from ..files import programs
from ..messages import Message, joined
from ..progress import Progress
from ..timescales import calendar_seconds
from .defaults import CLASSIC, EX

NAME = "rnx2rtkp"
# Progress, and an integer search that gave up at one epoch.
_CHATTER = re.compile(r"^processing|^reading|search loop count|LD factorization")
_PROCESSING = re.compile(rb"processing : (\d+)/(\d+)/(\d+) (\d+):(\d+):(\d+)")


def find_program(program: PathLike | None = None) -> Path:
    """rnx2rtkp: the one given, as a file, its folder or a name on PATH, or else the one on PATH."""
    return programs.find_program(NAME, program)


def build_of(program: Path, folder: Path, progress: Progress) -> str:
    """CLASSIC or EX. The programs share no flag for their version, but only EX knows the mode static-start."""
    (folder / "probe.conf").write_text("pos1-posmode=static-start\n")
    log = folder / "probe.txt"
    programs.run_program(program, ["-k", "probe.conf", "-o", "probe.pos", "none.obs"], log, lambda: progress(0.0))
    return CLASSIC if b"invalid option" in log.read_bytes() else EX


def run_side_by_side(
    program: Path,
    runs: Mapping[Path, Sequence[str]],
    spans_gps_s: Sequence[tuple[float, float]],
    passes: int,
    progress: Progress,
) -> list[list[str]]:
    """The complaints of each run. `runs` has their arguments, by the file for their messages in their folder.

    A failure of one, or whatever `progress` raises, ends them all.
    """
    stop = threading.Event()

    def waiting() -> None:
        if stop.is_set():
            raise Cancelled

    for log in runs:
        log.touch()
    with ThreadPoolExecutor(len(runs)) as pool:
        try:
            started = [pool.submit(_run, program, arguments, log, waiting) for log, arguments in runs.items()]
            done, running = 0.0, set(started)
            while running:
                ended, running = wait(running, programs.POLL_S, FIRST_EXCEPTION)
                for run in ended:
                    run.result()
                done = max(done, min(_share_done(log, span, passes) for log, span in zip(runs, spans_gps_s)))
                progress(done)
        finally:
            stop.set()
    return [run.result() for run in started]


def _run(program: Path, arguments: Sequence[str], log: Path, waiting: Callable[[], None]) -> list[str]:
    exit_code = programs.run_program(program, arguments, log, waiting)
    lines = (line.strip() for line in log.read_text("latin-1").splitlines())
    complaints = list(dict.fromkeys(line for line in lines if line and not _CHATTER.search(line)))
    if exit_code:
        # What it wrote may be half a solution, which must not pass for a whole one.
        cause = Message("RTKLIB failed with exit code {code}", code=exit_code)
        raise SlipScanError(joined([cause, *complaints[-1:]], ": "), program)
    return complaints


def _share_done(log: Path, span_gps_s: tuple[float, float], passes: int) -> float:
    """From the last epochs that the program has reported, which also tell which way it is going."""
    with open(log, "rb") as stream:
        stream.seek(max(log.stat().st_size - 2000, 0))
        reported = _PROCESSING.findall(stream.read())
    if not reported:
        return 0.0
    first_s, last_s = span_gps_s
    earlier_s, now_s = calendar_seconds(np.array([[float(part) for part in reported[at]] for at in (0, -1)]))
    share = float(np.clip(np.nan_to_num((now_s - first_s) / max(last_s - first_s, 1.0)), 0, 1))
    return (passes - share if now_s < earlier_s else share) / passes
