"""Finding and running RTKLIB's programs."""

from __future__ import annotations

import os
import re
import shutil
import subprocess  # nosec B404
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Callable

from ..errors import PathLike, SlipScanError
from ..messages import Message

# How soon a cancel takes effect.
POLL_S = 0.1
DOWNLOAD = "https://github.com/rtklibexplorer/RTKLIB/releases"
# Where people unzip it: a variable of Windows's environment, and a folder under that.
WINDOWS_PLACES = (
    ("SYSTEMDRIVE",),
    ("PROGRAMFILES",),
    ("PROGRAMFILES(X86)",),
    ("LOCALAPPDATA", "Programs"),
    ("USERPROFILE",),
    ("USERPROFILE", "Desktop"),
    ("USERPROFILE", "Documents"),
    ("USERPROFILE", "Downloads"),
    ("ONEDRIVE", "Desktop"),
    ("ONEDRIVE", "Documents"),
)
DEPTHS = ("", "*/", "*/*/")  # unzipping doubles the top folder, and 2.4.3 has a bin folder too
EX_NAME = re.compile(r"demo5|rtklib[-_ ]?ex", re.IGNORECASE)


def find_program(name: str, location: PathLike | None = None) -> Path:
    """RTKLIB's program `name`: the one at `location` (a file, its folder or a name on PATH), or else search for it."""
    wanted = os.path.expanduser(location) if location else name
    if location and os.path.isdir(wanted):
        wanted = os.path.join(wanted, _file_name(name))
    found = shutil.which(wanted) or (shutil.which(os.path.abspath(wanted)) if location else _in_usual_place(name))
    if found:
        return Path(found).absolute()
    if location and os.path.exists(wanted):
        raise SlipScanError(Message("is not a program that can be run: RTKLIB's {name} is needed", name=name), wanted)
    cause = Message(
        "RTKLIB's {name} was not found. Install RTKLIB: on Windows, unzip RTKLIB-EX from {address} into {folder}; "
        "on Debian or Ubuntu, run apt install rtklib. If it is installed elsewhere, give its location with {option}",
        name=name,
        address=DOWNLOAD,
        folder="C:\\RTKLIB",
        option=Message("{@convbin}") if name == "convbin" else Message("{@program}"),
    )
    raise SlipScanError(cause, location or None)


def _in_usual_place(name: str) -> Path | None:
    """RTKLIB for Windows is a ZIP with no installer, so it is seldom on PATH. RTKLIB-EX goes first, then the latest."""
    found: list[Path] = []
    for variable, *below in WINDOWS_PLACES:
        if os.environ.get(variable):
            with suppress(OSError):
                folders = filter(_is_named_rtklib, Path(os.environ[variable] + os.sep, *below).iterdir())
                paths = (path for top in folders for depth in DEPTHS for path in top.glob(f"{depth}{name}.exe"))
                found += filter(Path.is_file, paths)
    return max(found, key=lambda path: (bool(EX_NAME.search(str(path))), path.stat().st_mtime), default=None)


def _is_named_rtklib(folder: Path) -> bool:
    return folder.name.lower().startswith(("rtklib", "demo5"))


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
            raise SlipScanError(Message("cannot be run: {cause}", cause=error.strerror or error), program) from error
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
