"""A private folder for RTKLIB, with plain copies under plain names.

RTKLIB unpacks `r.obs.gz` beside its input and then deletes `r.obs`, goes by extensions, and expands `*` and `%Y`
in paths. So it never gets the name of a user's file.
"""

from __future__ import annotations

import shutil
from collections.abc import Iterable, Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path

from ..errors import PathLike, SlipScanError, located
from ..files.kinds import NAV, OBS, SP3
from ..files.output import whole_file
from ..files.source import copy_plain, sniff

# rnx2rtkp reads 16 files and drops the rest without a word; two are the rover and the base.
MOST_NAVIGATION_FILES = 14
HEADER_BYTES = 65_536


def navigation_names(paths: Sequence[Path]) -> list[str]:
    """The name of each one's copy."""
    if len(paths) > MOST_NAVIGATION_FILES:
        raise SlipScanError(f"RTKLIB takes at most {MOST_NAVIGATION_FILES} navigation files, not {len(paths)}")
    endings = ["sp3" if sniff(path) == SP3 else "nav" for path in paths]
    if "nav" not in endings:
        raise SlipScanError("RTKLIB needs a RINEX navigation file, even beside an SP3 file", paths[0])
    return [f"orbits{number}.{ending}" for number, ending in enumerate(endings, 1)]


def copy_in(folder: Path, sources: Mapping[str, Path]) -> None:
    for name, source in sources.items():
        copy_plain(source, folder / name, (OBS,) if name.endswith(".obs") else (NAV, SP3))


def scale_warnings(copy: Path, original: Path) -> list[str]:
    with open(copy, "rb") as stream:
        header = stream.read(HEADER_BYTES).partition(b"END OF HEADER")[0]
    factors = [line[1:6].strip() for line in header.splitlines() if b"SCALE FACTOR" in line[60:]]
    if all(factor in (b"", b"1") for factor in factors):
        return []
    return [located("its values are scaled (SCALE FACTOR), which RTKLIB ignores", original)]


def keep(folder: Path, targets: Iterable[Path], inputs: Sequence[PathLike | None]) -> None:
    """Copy out the files of these names. They appear together, so that no two runs' files are mixed."""
    with ExitStack() as files:
        for target in targets:
            with open(folder / target.name, "rb") as source:
                shutil.copyfileobj(source, files.enter_context(whole_file(target, inputs)))
