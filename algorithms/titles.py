"""The names that a run gives to its group of layers, its report and its files."""

from __future__ import annotations

import re
from pathlib import Path

from ..core.errors import PathLike
from ..core.observations import Observations

PACKINGS = (".gz", ".z", ".bz2", ".zip")
LONGEST_STEM = 60  # leaves room within Windows's 260 characters for a path


def station_and_day(observations: Observations) -> str:
    return f"{observations.station} {observations.times[0].astype('datetime64[D]')}"


def file_stem(title: str) -> str:
    """A title, which holds anyone's text, as a name that every file system and RTKLIB take."""
    return re.sub(r"[^\w-]+", "_", title).strip("_")[:LONGEST_STEM]


def cleaned_stem(source: PathLike) -> str:
    path = Path(source)
    unpacked = path.with_suffix("") if path.suffix.lower() in PACKINGS else path
    return f"{unpacked.stem}-cleaned"
