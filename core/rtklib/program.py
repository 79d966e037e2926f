"""Finding and running rnx2rtkp."""

from __future__ import annotations

import os
import re
import shutil
import subprocess  # nosec B404
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ..errors import PathLike, SlipScanError
from ..progress import Progress
from ..timescales import calendar_seconds

NAME = "rnx2rtkp"
HOW_TO_GET = (
    "Install RTKLIB (on Debian or Ubuntu: apt install rtklib; elsewhere, RTKLIB-EX from "
    "https://github.com/rtklibexplorer/RTKLIB), and put rnx2rtkp on PATH or give its location"
)
# How soon a cancel takes effect.
POLL_S = 0.1
# Progress, and an integer search that gave up at one epoch.
_CHATTER = re.compile(r"^processing|^reading|search loop count")
_PROCESSING = re.compile(rb"processing : (\d+)/(\d+)/(\d+) (\d+):(\d+):(\d+)")


def find_program(program: PathLike | None = None) -> Path:
    """rnx2rtkp: the one given, as a file, its folder or a name on PATH, or else the one on PATH."""
    wanted = os.path.expanduser(program) if program else NAME
    if os.path.isdir(wanted) and program:
        wanted = os.path.join(wanted, NAME + (".exe" if os.name == "nt" else ""))
    found = shutil.which(wanted) or (program and shutil.which(os.path.abspath(wanted)))
    if found:
        return Path(found).absolute()
    if program and os.path.exists(wanted):
        raise SlipScanError("is not a program that can be run: RTKLIB's rnx2rtkp is needed", wanted)
    raise SlipScanError(f"RTKLIB's rnx2rtkp was not found. {HOW_TO_GET}", program or None)


def run(
    program: Path, arguments: Sequence[str], folder: Path, span_gps_s: tuple[float, float], progress: Progress
) -> list[str]:
    """Run it in `folder`, and return its complaints. Whatever `progress` raises ends the program too."""
    log = folder / "messages.txt"
    with open(log, "wb") as messages:
        try:
            # The user's own program, with arguments that hold no text of theirs, and no shell.
            process = subprocess.Popen(  # nosec B603
                [os.fspath(program), *arguments],
                cwd=folder,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=messages,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        except OSError as error:
            raise SlipScanError(f"cannot be run: {error.strerror or error}", program) from error
    try:
        done = 0.0
        while not _has_ended(process):
            done = max(done, _share_done(log, span_gps_s))
            progress(done)
    finally:
        process.kill()
        process.wait()
    lines = (line.strip() for line in log.read_text("latin-1").splitlines())
    complaints = list(dict.fromkeys(line for line in lines if line and not _CHATTER.search(line)))
    if process.returncode:
        # What it wrote may be half a solution, which must not pass for a whole one.
        said = f": {complaints[-1]}" if complaints else ""
        raise SlipScanError(f"RTKLIB failed with exit code {process.returncode}{said}", program)
    return complaints


def _has_ended(process: subprocess.Popen[bytes]) -> bool:
    try:
        process.wait(POLL_S)
    except subprocess.TimeoutExpired:
        return False
    return True


def _share_done(log: Path, span_gps_s: tuple[float, float]) -> float:
    """From the last epoch that the program has reported."""
    with open(log, "rb") as stream:
        stream.seek(max(log.stat().st_size - 200, 0))
        reported = _PROCESSING.findall(stream.read())
    if not reported:
        return 0.0
    first_s, last_s = span_gps_s
    now_s = calendar_seconds(np.array([[float(part) for part in reported[0]]]))[0]
    return float(np.clip(np.nan_to_num((now_s - first_s) / max(last_s - first_s, 1.0)), 0, 1))
