"""Whatever a user gives as navigation input: files, folders, archives and raw logs."""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import cast

from ..errors import PathLike, SlipScanError, located
from ..files.archives import archives_kept
from ..files.convbin import LogSettings
from ..files.kinds import ANDROID, LOGS, NAV, SP3
from ..files.names import checked_path
from ..files.source import OrbitFile, Source, glance, whole_text
from ..messages import Message
from ..observations import Observations, check_observations
from ..progress import Progress, silent
from .catalogue import Orbits
from .offers import Offers, files_below
from .parsing import dated_for, parse_orbits


@archives_kept()
def read_nav(
    *paths: PathLike | Iterable[PathLike],
    observations: Observations | None = None,
    convbin: PathLike = "",
    rtcm_date: str = "",
) -> Orbits:
    """Read RINEX 2, 3 or 4 navigation files, SP3 files and the orbits of raw logs. Damaged records are skipped.

    Of a folder or an archive, the files that fit `observations` are read; without those, all.
    `convbin` and `rtcm_date` are as for `read_obs`.
    """
    check_observations(observations, or_none=True)
    given = NavInput(path for some in paths for path in listed_paths(some))
    if not given.paths:
        raise SlipScanError(Message("no navigation file was given"))
    warnings: list[str] = []
    offered = given.offered([observations] if observations else [], warnings)
    files = [*given.files, *given.converted(LogSettings(convbin, rtcm_date), warnings), *offered]
    if not files:
        cause = Message("no navigation file in it has orbits for the time of the observations")
        raise SlipScanError(cause, given.paths[0])
    orbits = dated_for(parse_orbits(files), observations) if observations else parse_orbits(files)
    return replace(orbits, warnings=(*warnings, *orbits.warnings))


def listed_paths(given: PathLike | Iterable[PathLike]) -> list[Path]:
    """One path or several, as a list."""
    several = isinstance(given, Iterable) and not isinstance(given, (str, bytes))
    return [Path(checked_path(path)) for path in (cast(Iterable[object], given) if several else [given])]


class NavInput:
    """The paths, sorted by what must be done before they can be parsed."""

    def __init__(self, paths: Iterable[Path], progress: Progress = silent) -> None:
        self.paths = list(dict.fromkeys(paths))
        self.files: list[OrbitFile] = []
        self.logs: list[Path] = []
        self.collections: list[Path] = []
        self._progress = progress
        offered: list[Path] = []
        for path in self.paths:
            found, is_folder = glance(path, (NAV, SP3), named=True), os.path.isdir(path)
            if is_folder or len(found.orbit_files) > 1:
                self.collections.append(path)
                offered += files_below(path) if is_folder else [path]
            elif found.kind in LOGS:
                self.logs.append(path)
            elif found.kind == ANDROID:
                cause = Message("an Android GnssLogger file cannot serve as orbits: give a navigation file")
                raise SlipScanError(cause, path)
            else:
                self.files += found.orbit_files or [OrbitFile(path)]
        self.offers = Offers(dict.fromkeys(offered), progress, self.collections)

    def converted(self, settings: LogSettings, warnings: list[str]) -> list[OrbitFile]:
        """The orbits of the raw logs."""
        sources = (Source(path, (NAV,), settings=settings, progress=self._progress) for path in self.logs)
        return [OrbitFile(Path(source.path), None, whole_text(source, warnings)) for source in sources]

    def offered(self, receivers: list[Observations], warnings: list[str]) -> list[OrbitFile]:
        """The files of the folders and archives that fit one of the receivers; all, if there is none."""
        if not self.collections:
            return []
        files = self.offers.fitting_any(receivers) if receivers else list(self.offers.files())
        if not files and not self.offers.files():
            raise SlipScanError(Message("no navigation or SP3 file was found in it"), self.collections[0])
        for error in self.offers.failures:
            warnings.append(located(Message("passed over: {cause}", cause=error.cause), error.path, error.line))
        return [file for file in files if file not in self.files]
