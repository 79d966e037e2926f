"""The work on one file, in this process or another."""

from __future__ import annotations

from dataclasses import asdict, dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

from ..detection import Detection
from ..errors import Cancelled, SlipScanError, located
from ..features import find_route, slip_positions, station_position
from ..files.output import make_folder
from ..observations import Observations
from ..options import Options
from ..orbits import Orbits, read_nav
from ..pipeline import detect, write_cleaned
from ..progress import Progress, part_of
from ..rinex import read_obs
from .nav_index import Coverage, match, read_coverage
from .result import FileResult
from .store import Store, packed, stamp, unpacked


@dataclass(frozen=True)
class NavTask:
    path: Path
    named: bool
    store: Store | None

    def run(self, progress: Progress) -> Coverage:
        progress(0.0)
        conditions = stamp(self.path)
        entry = self.store and self.store.load(self.path, conditions)
        if entry:
            return Coverage(self.path, **entry[1], named=self.named)
        hours, satellites = read_coverage(self.path)
        if self.store:
            self.store.save(self.path, conditions, {}, {"hours": hours, "satellites": satellites})
        return Coverage(self.path, hours, satellites, self.named)


@dataclass(frozen=True)
class ScanTask:
    path: Path
    index: tuple[Coverage, ...]
    options: Options
    cleaned: Path | None
    store: Store | None

    def run(self, progress: Progress) -> FileResult:
        progress(0.0)
        # Taken before the file is read: one that grows meanwhile must not count as done.
        conditions = [stamp(self.path), asdict(self.options)]
        earlier = self._earlier_result(conditions)
        if earlier:
            return earlier
        observations = read_obs(self.path, progress=part_of(progress, 0.0, 0.35))
        observed = {satellite[0] for satellite in observations.tracks}
        systems = "".join(sorted(observed.intersection(self.options.systems or observed)))
        span_gps_s = observations.gps_seconds[[0, -1]].tolist()
        nav = match(self.index, self.path, systems, span_gps_s)
        nav_stamps = [stamp(path) for path in nav]
        orbits = shared_orbits(nav, str(nav_stamps)) if nav else None
        if orbits and _lacks_channels(observations, orbits):
            observations = read_obs(
                self.path, glonass_channels=orbits.glonass_channels, progress=part_of(progress, 0.35, 0.4)
            )
        # One core a file: the cores of a scan are the user's to give, through its workers.
        detecting = part_of(progress, 0.4, 0.9)
        detection = detect(observations, orbits, progress=detecting, threads=1, **asdict(self.options))
        result = self._result(detection, unmatched=not nav and any(coverage.named for coverage in self.index))
        if self.cleaned:
            make_folder(self.cleaned.parent)
            write_cleaned(detection, self.cleaned, progress=part_of(progress, 0.9, 1.0))
        if self.store:
            notes, arrays = packed(result)
            depends = {"systems": systems, "span_gps_s": span_gps_s, "nav": nav_stamps, "cleaned": stamp(self.cleaned)}
            self.store.save(self.path, conditions, {"result": notes, **depends}, arrays)
        return result

    def _result(self, detection: Detection, unmatched: bool) -> FileResult:
        route = find_route(detection)
        lon_deg, lat_deg = slip_positions(detection, route)
        position_deg = station_position(detection, route)
        result = FileResult.of(
            detection, position_deg=position_deg, lon_deg=lon_deg, lat_deg=lat_deg, cleaned=self.cleaned
        )
        if not unmatched:
            return result
        warning = located("no navigation file has orbits for its time; going on without orbits", self.path)
        return replace(result, warnings=(*result.warnings, warning))

    def _earlier_result(self, conditions: Any) -> FileResult | None:
        """The stored result, if it would get the same orbits today and its cleaned copy is as it was left."""
        entry = self.store and self.store.load(self.path, conditions)
        if not entry:
            return None
        notes, arrays = entry
        nav = match(self.index, self.path, notes["systems"], notes["span_gps_s"])
        if notes["nav"] != [stamp(path) for path in nav] or (self.cleaned and notes["cleaned"] != stamp(self.cleaned)):
            return None
        result = unpacked(notes["result"], arrays)
        return replace(result, path=self.path, nav=nav if result.nav else (), cleaned=self.cleaned)


def attempt(task: NavTask | ScanTask, progress: Progress) -> Coverage | FileResult:
    """The task's result, or its failure as a result: one file must not stop the others."""
    try:
        return task.run(progress)
    except Cancelled:
        raise
    except Exception as error:
        return failure(task.path, error)


def failure(path: Path, error: Exception) -> FileResult:
    if isinstance(error, SlipScanError):
        names_it = error.path is not None and Path(error.path) == path
        return FileResult(path, str(error) if names_it else located(str(error), path))
    cause = "out of memory" if isinstance(error, MemoryError) else f"failed with {type(error).__name__}: {error}"
    return FileResult(path, located(cause, path))


@lru_cache(maxsize=1)
def shared_orbits(paths: tuple[Path, ...], stamps: str) -> Orbits:
    """The stations of one day share one reading. `stamps` makes a changed file a new one."""
    return read_nav(paths)


def _lacks_channels(observations: Observations, orbits: Orbits) -> bool:
    return any(
        len(track.frequency_hz) < len(track.lli) and satellite in orbits.glonass_channels
        for satellite, track in observations.tracks.items()
    )
