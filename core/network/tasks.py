"""The work on one file, in this process or another."""

from __future__ import annotations

import gc
import pickle  # nosec B403
from dataclasses import asdict, dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from ..detection import Detection
from ..errors import Cancelled, SlipScanError, located
from ..features import find_route, slip_positions, station_position
from ..files.kinds import RTCM
from ..files.output import make_folder, outputs_at_once, outputs_together
from ..files.source import glance
from ..jobs.clean import detect, write_cleaned
from ..messages import Message, Voice, speaking
from ..observations import Observations
from ..options import Options
from ..orbits import Orbits, read_nav
from ..progress import Progress, part_of
from ..quality import Quality, assess
from ..report import write_report
from ..rinex import read_obs
from ..setup.inputs import read_inputs
from .nav_index import Coverage, match, read_coverage
from .result import FileResult
from .store import Store, packed, stamp, unpacked
from .tally import Tally

# Navigation files tell an RTCM log its week only if they are all of a few days.
SAME_WEEK_HOURS = 72


@dataclass(frozen=True)
class NavTask:
    path: Path
    named: bool
    options: Options
    store: Store | None

    def run(self, progress: Progress) -> Coverage:
        progress(0.0)
        conditions = [stamp(self.path), _log_settings(self.options)]
        entry = self.store and self.store.load(self.path, conditions)
        if entry:
            return Coverage(self.path, **entry[1], named=self.named)
        hours, satellites = read_coverage(self.path, **_log_settings(self.options))
        if self.store:
            self.store.save(self.path, conditions, {}, {"hours": hours, "satellites": satellites})
        return Coverage(self.path, hours, satellites, self.named)


@dataclass(frozen=True)
class ScanTask:
    path: Path
    index: tuple[Coverage, ...]
    options: Options
    cleaned: Path | None
    report: Path | None
    store: Store | None
    voice: Voice = Voice()  # of its report  # noqa: RUF009

    def __reduce__(self) -> tuple[Any, ...]:
        return ScanTask, (self.path, self.index, self.options, self.cleaned, self.report, self.store, _sent(self.voice))

    def run(self, progress: Progress) -> FileResult:
        progress(0.0)
        # Taken before the file is read: one that grows meanwhile must not count as done.
        conditions = [stamp(self.path), asdict(self.options)]
        earlier = self._earlier_result(conditions)
        if earlier:
            return earlier
        finding_share = 0.4 if self.report else 1.0
        finding = part_of(progress, 0.0, finding_share)
        observations = self._read(None, part_of(finding, 0.0, 0.3))
        observed = {satellite[0] for satellite in observations.tracks}
        systems = "".join(sorted(observed.intersection(self.options.systems or observed)))
        span_gps_s = observations.gps_seconds[[0, -1]].tolist()
        nav = match(self.index, self.path, systems, span_gps_s)
        nav_stamps = [stamp(path) for path in nav]
        orbits = shared_orbits(nav, str(nav_stamps), **_log_settings(self.options)) if nav else None
        orbits = read_inputs(observations, orbits).orbits  # with those that a raw log or an archive brings
        if orbits and _lacks_channels(observations, orbits):
            observations = self._read(orbits.glonass_channels, part_of(finding, 0.3, 0.35))
        # One core a file: the cores of a scan are the user's to give, through its workers.
        detecting = part_of(finding, 0.35, 0.8)
        detection = detect(observations, orbits, progress=detecting, threads=1, **asdict(self.options))
        quality = assess(detection, progress=part_of(finding, 0.8, 0.9))
        result = self._result(detection, quality, not orbits and any(coverage.named for coverage in self.index))
        with outputs_together(), speaking(self.voice):  # a copy and a report of two runs must not stand side by side
            if self.cleaned:
                make_folder(self.cleaned.parent)
                write_cleaned(detection, self.cleaned, progress=part_of(finding, 0.9, 1.0))
            if self.report:
                make_folder(self.report.parent)
                write_report(detection, self.report, quality=quality, progress=part_of(progress, finding_share, 1.0))
                gc.collect()  # figures refer to themselves, so their pixels would pile up from file to file
        if self.store:
            notes, arrays = packed(result)
            written = {"cleaned": stamp(self.cleaned), "report": stamp(self.report), "voice": _accent(self.voice)}
            depends = {"systems": systems, "span_gps_s": span_gps_s, "nav": nav_stamps, **written}
            self.store.save(self.path, conditions, {"result": notes, **depends}, arrays)
        return result

    def _read(self, channels: dict[str, int] | None, progress: Progress) -> Observations:
        settings = _log_settings(self.options)
        dating = self._dating_nav() if glance(self.path).kind == RTCM else []
        if dating:
            return read_inputs(self.path, dating, progress=progress, **settings).observations
        return read_obs(self.path, glonass_channels=channels, progress=progress, **settings)

    def _dating_nav(self) -> list[Path]:
        """The navigation files that were named or lie beside it, if they are of one week."""
        near = [coverage for coverage in self.index if coverage.named or coverage.path.parent == self.path.parent]
        hours = [np.median(coverage.hours) for coverage in near]
        return [coverage.path for coverage in near] if near and np.ptp(hours) <= SAME_WEEK_HOURS else []

    def _result(self, detection: Detection, quality: Quality, unmatched: bool) -> FileResult:
        route = find_route(detection)
        lon_deg, lat_deg = slip_positions(detection, route)
        result = FileResult.of(
            detection,
            position_deg=station_position(detection, route),
            lon_deg=lon_deg,
            lat_deg=lat_deg,
            cleaned=self.cleaned,
            report=self.report,
            quality=quality.without_detail(),
            tally=Tally.of(detection),
        )
        if not unmatched:
            return result
        cause = Message("no navigation file has orbits for its time, so it was scanned without orbits")
        return replace(result, warnings=(*result.warnings, located(cause, self.path)))

    def _earlier_result(self, conditions: Any) -> FileResult | None:
        """The stored result, if it would get the same orbits today and what it wrote is as it was left."""
        entry = self.store and self.store.load(self.path, conditions)
        if not entry:
            return None
        notes, arrays = entry
        nav = match(self.index, self.path, notes["systems"], notes["span_gps_s"])
        written = (("cleaned", self.cleaned), ("report", self.report))
        if notes["nav"] != list(map(stamp, nav)) or any(path and notes[name] != stamp(path) for name, path in written):
            return None
        if self.report and notes["voice"] != _accent(self.voice):
            return None
        result = unpacked(notes["result"], arrays)
        as_given = {path.absolute(): path for path in (*nav, self.path)}
        used = tuple(as_given.get(path, path) for path in result.nav)
        return replace(result, path=self.path, nav=used, cleaned=self.cleaned, report=self.report)


def _sent(voice: Voice) -> Voice:
    """A voice made of local functions cannot reach another process, whose reports are then in the library's."""
    try:
        pickle.dumps(voice)
    except (pickle.PicklingError, AttributeError, TypeError):
        return Voice()
    return voice


def _accent(voice: Voice) -> list[str]:
    """Tells a stored report of another language or another front."""
    return [voice.language, voice.name_option("nav")]


def _log_settings(options: Options) -> dict[str, Any]:
    return {"convbin": options.convbin, "rtcm_date": options.rtcm_date}


def attempt(task: NavTask | ScanTask, progress: Progress) -> Coverage | FileResult:
    """The task's result, or its failure as a result: one file must not stop the others."""
    try:
        with outputs_at_once():  # what is done outlasts a cancel
            return task.run(progress)
    except Cancelled:
        raise
    except Exception as error:
        return failure(task, error)


def failure(task: NavTask | ScanTask, error: Exception) -> FileResult:
    if isinstance(error, SlipScanError):
        names_it = error.path is not None and Path(error.path) == task.path
        told = error.message if names_it else located(error.message, task.path)
    elif isinstance(error, MemoryError):
        told = located(Message("out of memory"), task.path)
    else:
        told = located(Message("failed with {kind}: {error}", kind=type(error).__name__, error=str(error)), task.path)
    stale = Message("this file is left from an earlier run, since {source} failed this time", source=str(task.path))
    outputs = (task.cleaned, task.report) if isinstance(task, ScanTask) else ()
    return FileResult(
        task.path, told, warnings=tuple(located(stale, path) for path in outputs if path and path.exists())
    )


@lru_cache(maxsize=1)
def shared_orbits(paths: tuple[Path, ...], stamps: str, convbin: str, rtcm_date: str) -> Orbits:
    """The stations of one day share one reading. `stamps` makes a changed file a new one."""
    return read_nav(paths, convbin=convbin, rtcm_date=rtcm_date)


def _lacks_channels(observations: Observations, orbits: Orbits) -> bool:
    return any(
        len(track.frequency_hz) < len(track.lli) and satellite in orbits.glonass_channels
        for satellite, track in observations.tracks.items()
    )
