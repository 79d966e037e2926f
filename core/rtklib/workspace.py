"""A private folder for RTKLIB, with plain copies under plain names.

RTKLIB unpacks `r.obs.gz` beside its input and then deletes `r.obs`, goes by extensions, and expands `*` and `%Y`
in paths. So it never gets the name of a user's file.
"""

from __future__ import annotations

import re
import shutil
from collections.abc import Sequence
from pathlib import Path

from ..errors import SlipScanError, located
from ..files.kinds import OBS
from ..files.source import copy_plain
from ..orbits import Orbits
from ..setup.inputs import copy_orbits
from .config import INPUT_FILES, Config

# The files that are kept.
BEFORE, AFTER, BEST, CONFIG, REPORT = "before.pos", "after.pos", "best.pos", "used.conf", "comparison.html"
CLEANED = ("rover-cleaned.obs", "base-cleaned.obs")
BEST_LAYER, POINT_LAYER, EVENTS, EVENTS_LAYER = "best.geojson", "point.geojson", "events.csv", "events.geojson"
# What RTKLIB reads for each solution.
OBSERVATIONS = {BEFORE: ("rover.obs", "base.obs"), AFTER: ("rover-after.obs", "base-after.obs")}

# rnx2rtkp reads 16 files and drops the rest without a word; two are the rover and the base.
MOST_NAVIGATION_FILES = 14
HEADER_BYTES = 65_536
# RTKLIB on Windows opens files by the ANSI code page, and reads # as the start of a comment.
_PLAIN_PATH = re.compile(r"[ -\"$&-)+-~]{1,200}")


def copy_navigation(orbits: Orbits, folder: Path) -> list[str]:
    """The names of the copies."""
    names = copy_orbits(orbits, folder)
    if len(names) > MOST_NAVIGATION_FILES:
        names = _appended(names, folder)
    if len(names) > MOST_NAVIGATION_FILES:
        raise SlipScanError(f"RTKLIB takes at most {MOST_NAVIGATION_FILES} navigation files, not {len(names)}")
    if not any(name.endswith(".nav") for name in names):
        raise SlipScanError("RTKLIB needs a RINEX navigation file, even beside an SP3 file", orbits.paths[0])
    return names


def _appended(names: Sequence[str], folder: Path) -> list[str]:
    """Each navigation file's records go to the end of the first of its version and system, as hourly files need."""
    firsts: dict[bytes, str] = {}
    for name in names:
        header, end, records = (folder / name).read_bytes().partition(b"END OF HEADER")
        first = firsts.setdefault(header[:41] if end else name.encode(), name)
        if first != name:
            with open(folder / first, "ab") as stream:
                stream.write(records.partition(b"\n")[2])
    return list(firsts.values())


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
    return [located("its values are scaled (SCALE FACTOR), which RTKLIB ignores", original)]
