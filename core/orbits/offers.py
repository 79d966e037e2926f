"""Folders and archives of navigation files, from which those that fit the observations are picked."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np

from ..errors import PathLike, SlipScanError
from ..files.kinds import NAV, OBS, SP3
from ..files.names import standard_date
from ..files.source import OrbitFile, glance
from ..observations import Observations
from ..progress import Progress, silent
from ..timescales import DAY_S, calendar_seconds, to_seconds
from .coverage import HOUR_S, SYSTEMS, Coverage, file_coverage, match

# Files further apart than this do not say which week a log is of.
ONE_WEEK_S = 6 * DAY_S
# A dialog waits for the answer, and a network's folder can hold hundreds of files for one day.
MOST_READ_BESIDE = 12
_HEADER_TIME = re.compile(rb"(?m)^ +(\d{4})" + rb" +(\d\d?)" * 4 + rb" +(\d*\.\d+).*TIME OF (?:FIRST|LAST) OBS")


class Offers:
    """The navigation and SP3 files among some paths. Each is opened only if its name does not rule it out."""

    def __init__(self, paths: Iterable[Path], progress: Progress = silent, named: Iterable[Path] = ()) -> None:
        self.paths = list(paths)
        self._named = set(named)
        self.failures: list[SlipScanError] = []
        self._progress = progress  # called only to allow a cancel
        self._coverage: dict[OrbitFile, Coverage | None] = {}

    def files(self, span_gps_s: Sequence[float] | None = None) -> dict[OrbitFile, str | None]:
        """With their kinds."""
        files: dict[OrbitFile, str | None] = {}
        for path in self.paths:
            self._progress(0.0)
            found = glance(path, (NAV, SP3), named=path in self._named) if _may_serve(path, span_gps_s) else None
            if found and found.kind in (NAV, SP3):
                files.update(found.orbit_files or {OrbitFile(path): found.kind})
        return {file: kind for file, kind in files.items() if _may_serve(file.name, span_gps_s)}

    def fitting(
        self, source: Path, systems: str, span_gps_s: Sequence[float], most_read: int | None = None
    ) -> list[OrbitFile]:
        """What a scan would choose; and beside SP3 also a navigation file, for GLONASS channels and for RTKLIB."""
        kinds = self.files(span_gps_s)
        own_first = sorted(kinds, key=lambda file: file.name.name[:4].lower() != source.name[:4].lower())
        index = self._index(own_first[:most_read])
        chosen = set(match(index.values(), source, systems, span_gps_s))
        if not any(file.name in chosen and kinds[file] == NAV for file in index):
            broadcast = [coverage for file, coverage in index.items() if kinds[file] == NAV]
            chosen.update(match(broadcast, source, systems, span_gps_s))
        return [file for file in index if file.name in chosen]

    def fitting_any(self, receivers: Iterable[Observations]) -> list[OrbitFile]:
        files = []
        for observations in receivers:
            systems = "".join(sorted({satellite[0] for satellite in observations.tracks}))
            span_gps_s = observations.gps_seconds[[0, -1]].tolist()
            files += self.fitting(observations.path or Path(observations.station), systems, span_gps_s)
        return list(dict.fromkeys(files))

    def usual_gps_s(self) -> float | None:
        """A time that the files are of, if they are all of one week."""
        named_s = [day_s for day_s in map(_named_day_s, self.paths) if day_s is not None]
        if named_s and np.ptp(named_s) > ONE_WEEK_S:
            return None
        times_s = [_usual_gps_s(coverage) for coverage in self._index(self.files()).values()]
        return float(np.median(times_s)) if times_s and np.ptp(times_s) <= ONE_WEEK_S else None

    def _index(self, files: Iterable[OrbitFile]) -> dict[OrbitFile, Coverage]:
        index = {}
        for file in files:
            self._progress(0.0)
            if file not in self._coverage:
                try:
                    self._coverage[file] = file_coverage(file)
                except SlipScanError as error:  # one bad file must not hide the others
                    self._coverage[file] = None
                    self.failures.append(error)
            if coverage := self._coverage[file]:
                index[file] = coverage
        return index


def files_below(folder: Path) -> Iterator[Path]:
    """Also those of its subfolders, but none that is hidden."""
    seen = set()
    for place, subfolders, names in os.walk(folder, followlinks=True):
        seen.add(os.path.realpath(place))  # a link may lead back up
        subfolders[:] = [name for name in _visible(subfolders) if os.path.realpath(Path(place, name)) not in seen]
        yield from (Path(place, name) for name in _visible(names))


def nav_beside(observation_path: PathLike) -> list[Path]:
    """The navigation and SP3 files in an observation file's folder that fit its time. It never raises."""
    path, names = Path(observation_path), []
    with suppress(OSError, ValueError):
        names = _visible(os.listdir(path.parent)) if path.is_file() else []
    offers = Offers(path.with_name(name) for name in names if name != path.name)
    span_gps_s = _stated_span_gps_s(path)
    if span_gps_s:
        files = offers.fitting(path, SYSTEMS, span_gps_s, MOST_READ_BESIDE)
    else:  # a raw log shows its time only once it is converted
        files = [file for file in offers.files() if file.path.name.split(".")[0] == path.name.split(".")[0]]
    return list(dict.fromkeys(file.path for file in files))


def _stated_span_gps_s(path: Path) -> tuple[float, float] | None:
    """By the header, or else by the name."""
    found = glance(path, (OBS,))
    times = _HEADER_TIME.findall(found.head.replace(b"\r", b"\n")) if found.kind == OBS else []
    times_s = [float(time_s) for time_s in calendar_seconds(np.array(times, float).reshape(-1, 6)) if time_s > 0]
    if times_s:
        return min(times_s), max(times_s)
    day_s = _named_day_s(path)
    return None if day_s is None else (day_s, day_s + DAY_S - 1)


def _visible(names: Iterable[str]) -> list[str]:
    return sorted(name for name in names if not name.startswith((".", "__MACOSX")))


def _named_day_s(path: Path) -> float | None:
    date = standard_date(path.name)
    return None if date is None else float(to_seconds(np.datetime64(date)))


def _may_serve(path: Path, span_gps_s: Sequence[float] | None) -> bool:
    """Spares reading a year of files for one day. Those of the day before and after reach into it."""
    day_s = _named_day_s(path)
    return span_gps_s is None or day_s is None or span_gps_s[0] - 2 * DAY_S < day_s <= span_gps_s[1] + DAY_S


def _usual_gps_s(coverage: Coverage) -> float:
    """The median, as a file often holds a few stale records."""
    return float(np.median(np.repeat(coverage.hours, coverage.satellites.sum(axis=0).astype(np.intp)))) * HOUR_S
