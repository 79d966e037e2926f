"""Finding and running RTKLIB's programs."""

from __future__ import annotations

import os
import shutil
import subprocess  # nosec B404
from collections.abc import Sequence
from pathlib import Path
from typing import Callable

from ..errors import PathLike, SlipScanError

# How soon a cancel takes effect.
POLL_S = 0.1


def find_program(name: str, location: PathLike | None = None) -> Path:
    """RTKLIB's program `name`: the one at `location` (a file, its folder or a name on PATH), or else on PATH."""
    wanted = os.path.expanduser(location) if location else name
    if location and os.path.isdir(wanted):
        wanted = os.path.join(wanted, _file_name(name))
    found = shutil.which(wanted) or (location and shutil.which(os.path.abspath(wanted)))
    if found:
        return Path(found).absolute()
    if location and os.path.exists(wanted):
        raise SlipScanError(f"is not a program that can be run: RTKLIB's {name} is needed", wanted)
    raise SlipScanError(
        f"RTKLIB's {name} was not found. Install RTKLIB (on Debian or Ubuntu: apt install rtklib; elsewhere, "
        f"RTKLIB-EX from https://github.com/rtklibexplorer/RTKLIB), and put {name} on PATH or give its location",
        location or None,
    )


def convbin_beside(rnx2rtkp: PathLike | None) -> str:
    """The convbin of the RTKLIB whose rnx2rtkp the user named, as a file or a folder; empty if there is none."""
    if not rnx2rtkp:
        return ""
    place = os.path.expanduser(rnx2rtkp)
    folder = place if os.path.isdir(place) else os.path.dirname(shutil.which(place) or place)
    return shutil.which(os.path.abspath(os.path.join(folder, _file_name("convbin")))) or ""


def run_program(program: Path, arguments: Sequence[str], log: Path, waiting: Callable[[], None]) -> int:
    """Run it in the folder of `log`, which takes its messages, and return its exit code.

    `waiting` is called while it runs, and whatever that raises ends the program too.
    """
    with open(log, "wb") as messages:
        try:
            # The user's own program, with arguments that hold no text of theirs, and no shell.
            process = subprocess.Popen(  # nosec B603
                [os.fspath(program), *arguments],
                cwd=log.parent,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=messages,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        except OSError as error:
            raise SlipScanError(f"cannot be run: {error.strerror or error}", program) from error
    try:
        while True:
            try:
                return process.wait(POLL_S)
            except subprocess.TimeoutExpired:
                waiting()
    finally:
        process.kill()
        process.wait()


def _file_name(name: str) -> str:
    return name + (".exe" if os.name == "nt" else "")
