"""The names that a run gives to its group of layers, its report and its files."""

from __future__ import annotations

import re
from collections.abc import Collection
from pathlib import Path

from ..core.errors import PathLike
from ..core.observations import Observations
from .translation import tr

PACKINGS = (".gz", ".z", ".bz2", ".zip")
MOST_NAMES = 2
LONGEST_STEM = 60  # leaves room within Windows's 260 characters for a path


def station_and_day(observations: Observations) -> str:
    return f"{observations.station} {observations.times[0].astype('datetime64[D]')}"


def stations_and_days(stations: Collection[str], days: Collection[str]) -> str:
    """For a run on several files. Days are in ISO 8601."""
    names = ", ".join(sorted(stations)) if len(stations) <= MOST_NAMES else tr("{0} stations").format(len(stations))
    ends = sorted({min(days), max(days)}) if days else []
    return f"{names} {' – '.join(ends)}".strip()


def file_stem(title: str) -> str:
    """A title, which holds anyone's text, as a name that every file system and RTKLIB take."""
    return re.sub(r"[^\w-]+", "_", title).strip("_")[:LONGEST_STEM]


def cleaned_stem(source: PathLike) -> str:
    path = Path(source)
    unpacked = path.with_suffix("") if path.suffix.lower() in PACKINGS else path
    return f"{unpacked.stem}-cleaned"
