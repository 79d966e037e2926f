"""A private folder for RTKLIB, with plain copies under plain names.

RTKLIB unpacks `r.obs.gz` beside its input and then deletes `r.obs`, goes by extensions, and expands `*` and `%Y`
in paths. So it never gets the name of a user's file.
"""

from __future__ import annotations

import re
import shutil
from pathlib import Path

from ..errors import SlipScanError, located
from ..files.kinds import OBS
from ..files.source import copy_plain
from ..messages import Message
from ..orbits import Orbits
from ..setup.inputs import copy_orbits
from .config import Config
from .vocabulary import INPUT_FILES

# The files that are kept.
BEFORE, AFTER, BEST, CONFIG, REPORT = "before.pos", "after.pos", "best.pos", "used.conf", "comparison.html"
ANTENNAS = "antennas.atx"
CLEANED = ("rover-cleaned.obs", "base-cleaned.obs")
BEST_LAYER, POINT_LAYER, EVENTS, EVENTS_LAYER = "best.geojson", "point.geojson", "events.csv", "events.geojson"
# What RTKLIB reads for each solution.
OBSERVATIONS = {BEFORE: ("rover.obs", "base.obs"), AFTER: ("rover-after.obs", "base-after.obs")}

# rnx2rtkp reads 16 files and drops the rest without a word; two are the rover and the base.
MOST_NAVIGATION_FILES = 14
HEADER_BYTES = 65_536
# RTKLIB on Windows opens files by the ANSI code page, and reads # as the start of a comment.
_PLAIN_PATH = re.compile(r"[ -\"$&-)+-~]{1,200}")


def copy_navigation(orbits: Orbits, folder: Path, more_files: int = 0) -> list[str]:
    """The names of the copies."""
    names = copy_orbits(orbits, folder)
    if len(names) + more_files > MOST_NAVIGATION_FILES:
        cause = Message(
            "RTKLIB takes at most {most} files of orbits and clocks, not {count}: give only those of the rover's days",
            most=MOST_NAVIGATION_FILES,
            count=len(names) + more_files,
        )
        raise SlipScanError(cause)
    if not any(name.endswith(".nav") for name in names):
        cause = Message("RTKLIB needs a RINEX navigation file, even beside an SP3 file. Add one with {@nav}")
        raise SlipScanError(cause, orbits.paths[0])
    return names


def copy_antennas(source: Path, folder: Path) -> None:
    if folder != source and (source / ANTENNAS).is_file():
        shutil.copyfile(source / ANTENNAS, folder / ANTENNAS)


def copy_written(written: Path, name: str) -> None:
    """A plain copy beside a file that SlipScan wrote, which has the encoding and line ends of the user's."""
    copy_plain(written, written.with_name(name), (OBS,))


def with_plain_paths(config: Config, folder: Path) -> Config:
    """The configuration, with a copy in `folder` of each file whose path RTKLIB might not open."""
    copies = {}
    for name in INPUT_FILES:
        path = Path(config.settings.get(name, ""))
        if path.is_file() and not _PLAIN_PATH.fullmatch(str(path)):
            copies[name] = name + re.sub(r"[^.\w]", "", path.suffix, flags=re.ASCII)  # it tells the format
            shutil.copyfile(path, folder / copies[name])
    return config.with_settings(copies)


def header_lines(copy: Path) -> list[str]:
    with open(copy, "rb") as stream:
        return stream.read(HEADER_BYTES).partition(b"END OF HEADER")[0].decode("latin-1").split("\n")


def scale_warnings(copy: Path, original: Path | None) -> list[str]:
    factors = [line[1:6].strip() for line in header_lines(copy) if "SCALE FACTOR" in line[60:]]
    if all(factor in ("", "1") for factor in factors):
        return []
    cause = Message("its values are scaled (SCALE FACTOR), which RTKLIB ignores. Convert the log again without scaling")
    return [located(cause, original)]
