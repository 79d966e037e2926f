"""The inputs of one job, read together, because each can tell something that another lacks.

Orbits give GLONASS channels, any dated input gives an RTCM log its week, and the observations pick their orbits from
a folder and show which of them are wrong.
"""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Callable, Union

import numpy as np

from ..errors import PathLike, SlipScanError, located
from ..files.archives import archives_kept
from ..files.blocks import rtklib_blocks
from ..files.convbin import LogSettings
from ..files.kinds import OBS, RTCM
from ..files.output import whole_file
from ..files.rtcm_week import TimeHint
from ..files.source import OrbitFile, glance
from ..messages import Message
from ..observations import Observations
from ..orbits import Orbits
from ..orbits.offers import Offers
from ..orbits.parsing import dated_for, parse_orbits
from ..orbits.reading import NavInput, listed_paths
from ..orbits.writing import accepted_texts
from ..progress import Progress, equal_parts, silent
from ..rinex.empty_signals import hiding_signals, signal_dropper
from ..rinex.receiver import read_receiver
from .horizon import without_wrong_orbits
from .log_dates import with_checked_week

if TYPE_CHECKING:
    from xarray import Dataset

ObservationSource = Union[PathLike, Observations, "Dataset"]
ReceiverSource = Union[ObservationSource, Iterable[ObservationSource]]
BASE = 1  # its place among the receivers
NavSource = Union[PathLike, Iterable[PathLike], Orbits, None]


@dataclass(frozen=True, eq=False)
class Inputs:
    observations: Observations
    base: Observations | None
    orbits: Orbits | None
    warnings: tuple[str, ...]  # about the orbits; the observations carry their own


@archives_kept()
def read_inputs(
    source: ReceiverSource,
    nav: NavSource = None,
    *,
    base: ReceiverSource | None = None,
    convbin: PathLike = "",
    rtcm_date: str = "",
    time_hint: TimeHint | None = None,
    progress: Progress = silent,
) -> Inputs:
    """The observations of a receiver and its base, and the orbits for both: those of `nav`, then their own.

    Each receiver may come as several files, which are joined. `time_hint` dates an RTCM log, as camera marks can.
    """
    sources = [_listed(source, Message("no file is given for the rover"))]
    sources += [] if base is None else [_listed(base, Message("no file is given for the base"))]
    reading = _Reading(nav, LogSettings(convbin, rtcm_date, time_hint), progress)
    undated = [any(map(_is_rtcm, parts)) for parts in sources]
    order = sorted(range(len(sources)), key=undated.__getitem__)
    steps = dict(zip(order, equal_parts(progress, len(sources))))
    read = {place: reading.receiver(sources[place], place == BASE, steps[place]) for place in order}
    orbits = reading.all_orbits()
    receivers = [reading.with_channels(sources[place], place == BASE, read[place]) for place in range(len(sources))]
    for observations in receivers:
        orbits = orbits and without_wrong_orbits(orbits, observations)
    if orbits and not reading.was_given and not orbits.covers(receivers[0]):
        orbits = None  # the few ephemerides of a short log, which nobody asked for
    warnings = tuple(dict.fromkeys((*reading.warnings, *(orbits.warnings if orbits else ()))))
    return Inputs(receivers[0], None if base is None else receivers[1], orbits, warnings)


def own_orbits(observations: Observations) -> Orbits | None:
    """Those of a raw log, however few: `read_inputs` drops them if they do not cover the log."""
    files = [file for file in observations.layout.original.orbit_files if file.converted] if observations.layout else []
    with suppress(SlipScanError):
        return without_wrong_orbits(parse_orbits(files), observations) if files else None
    return None


def copy_observations(observations: Observations, target: PathLike) -> None:
    """The file that they came from, as plain RINEX that RTKLIB can read."""
    if observations.layout is None:
        cause = Message("RTKLIB cannot read a Dataset or NetCDF file: give the RINEX file")
        raise SlipScanError(cause, observations.path)
    with whole_file(target, observations.paths) as stream, closing(observations.layout.original.chunks()) as chunks:
        stream.writelines(map(signal_dropper(hiding_signals(observations)), rtklib_blocks(chunks)))


def copy_orbits(orbits: Orbits, folder: Path) -> list[str]:
    """The accepted orbits as plain files, and their names: orbits1.nav for all broadcast ones, then each SP3 file."""
    broadcast, tables = accepted_texts(orbits)
    texts = [(broadcast, "nav")] * bool(broadcast) + [(table, "sp3") for table in tables]
    names = [f"orbits{number}.{suffix}" for number, (_, suffix) in enumerate(texts, 1)]
    for name, (text, _) in zip(names, texts):
        with whole_file(folder / name, orbits.paths) as stream:
            stream.write(text)
    return names


def _listed(source: ReceiverSource, if_none: Message) -> list[ObservationSource]:
    """Each file once."""
    if (
        isinstance(source, (str, bytes, os.PathLike))
        or hasattr(source, "data_vars")
        or not isinstance(source, Iterable)
    ):
        return [source]
    parts = {os.path.realpath(part) if isinstance(part, (str, os.PathLike)) else id(part): part for part in source}
    if not parts:
        raise SlipScanError(if_none)
    return list(parts.values())


def _is_rtcm(source: ObservationSource) -> bool:
    return isinstance(source, (str, os.PathLike)) and glance(source, (OBS,), named=True).kind == RTCM


class _Reading:
    """What is known so far."""

    def __init__(self, nav: NavSource, settings: LogSettings, progress: Progress) -> None:
        paths = [] if nav is None or isinstance(nav, Orbits) else listed_paths(nav)
        self.was_given = bool(paths) or isinstance(nav, Orbits)
        self.warnings: list[str] = []
        self._settings = settings
        self._progress, self._share_done = progress, 0.0
        self._nav = NavInput(paths, self._waiting)
        self._orbits = nav if isinstance(nav, Orbits) else None
        self._receivers: list[Observations] = []
        self._add(self._nav.files)
        self._first_channels = self._orbits.glonass_channels if self._orbits else {}

    def _waiting(self, share: float) -> None:
        """For steps that report only to allow a cancel."""
        self._progress(self._share_done)

    def receiver(self, parts: Sequence[ObservationSource], is_base: bool, progress: Progress) -> Observations:
        settings = self._dated_settings() if any(map(_is_rtcm, parts)) else self._settings
        self._receivers.append(read_receiver(parts, self._first_channels, settings, is_base, self._dated, progress))
        return self._receivers[-1]

    def _dated(self, observations: Observations, read_again: Callable[[LogSettings], Observations]) -> Observations:
        return with_checked_week(observations, read_again, self._orbits_for, self._settings.hint is not None)

    def _orbits_for(self, observations: Observations) -> Orbits | None:
        """Those that are at hand before all receivers are read."""
        own = [
            file
            for read in (observations, *self._receivers)
            if read.layout
            for file in read.layout.original.orbit_files
        ]
        files = [*self._nav.offers.fitting_any([observations]), *(file for file in own if file.converted)]
        orbits = self._orbits and dated_for(self._orbits, observations)
        with suppress(SlipScanError):
            more = dated_for(parse_orbits(files), observations) if files else None
            return orbits.merged(more) if orbits and more else orbits or more
        return orbits

    def all_orbits(self) -> Orbits | None:
        self._share_done = 1.0
        own = [file for read in self._receivers if read.layout for file in read.layout.original.orbit_files]
        logged = [file for file in own if file.converted]
        converted = {os.path.realpath(file.path) for file in logged}
        converted |= {os.path.realpath(path) for one in self._receivers if logged for path in one.joined_from}
        self._nav.logs = [path for path in self._nav.logs if os.path.realpath(path) not in converted]
        self._add(self._nav.converted(self._dated_settings(), self.warnings) if self._nav.logs else [])
        self._add(self._nav.offered(self._receivers, self.warnings))
        read = {os.path.realpath(path) for path in self._orbits.paths} if self._orbits else set()
        archives = [file.path for file in own if file.member and not file.converted]
        archives += [path for one in self._receivers for path in one.joined_from]
        archives = [path for path in archives if os.path.realpath(path) not in read]
        packed = Offers(dict.fromkeys(archives), self._waiting, archives).fitting_any(self._receivers)
        with suppress(SlipScanError):  # orbits that merely came along must not fail the job
            self._add([*packed, *logged])
        self._orbits = self._orbits and dated_for(self._orbits, self._receivers[0])
        if self._orbits is None and self._nav.collections:
            cause = Message(
                "no navigation file in it has orbits for the time of the observations; going on without orbits"
            )
            self.warnings.append(located(cause, self._nav.collections[0]))
        return self._orbits

    def with_channels(
        self, parts: Sequence[ObservationSource], is_base: bool, observations: Observations
    ) -> Observations:
        """Read again if the orbits that were found later have GLONASS channels that it lacks."""
        channels = self._orbits.glonass_channels if self._orbits else {}
        lacking = any(
            len(track.frequency_hz) < len(track.lli) and satellite in channels and satellite not in self._first_channels
            for satellite, track in observations.tracks.items()
        )
        if not lacking:
            return observations
        settings = observations.layout.original.settings if observations.layout else self._settings
        return read_receiver(parts, channels, settings, is_base, self._dated, self._waiting)

    def _add(self, files: Iterable[OrbitFile]) -> None:
        known = {_identity(file) for file in self._orbits.files} if self._orbits else set()
        new = list({_identity(file): file for file in files if _identity(file) not in known}.values())
        if new:
            orbits = parse_orbits(new)
            self._orbits = self._orbits.merged(orbits) if self._orbits else orbits

    def _dated_settings(self) -> LogSettings:
        settings = self._settings
        return settings if settings.rtcm_date or settings.hint else replace(settings, hint=self._time_hint())

    def _time_hint(self) -> TimeHint | None:
        for observations in self._receivers:
            name = observations.path.name if observations.path else "the observations"
            return TimeHint(float(observations.gps_seconds[0]), name)
        if self._orbits:
            references_s = [arcs.reference_s for choices in self._orbits.arcs.values() for arcs in choices]
            name = self._orbits.paths[0].name if self._orbits.paths else "the orbits"
            return TimeHint(float(np.median(np.concatenate(references_s))), name)
        usual_s = self._nav.offers.usual_gps_s()
        return None if usual_s is None else TimeHint(usual_s, f"the files in {self._nav.collections[0].name}")


def _identity(file: OrbitFile) -> tuple[str, str | None]:
    return os.path.realpath(file.path), file.member
