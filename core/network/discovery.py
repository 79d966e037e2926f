"""Which files a run is about, and where their cleaned copies go."""

from __future__ import annotations

import datetime as dt
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Callable, Union

from ..arguments import NOTHING, PATH, expect, expect_each
from ..errors import PathLike, SlipScanError, located
from ..files.kinds import ANDROID, CLOCK, METEO, NAV, OBS, SP3
from ..files.source import is_raw_log, sniff
from ..messages import Message, option
from ..progress import Progress, silent

Paths = Union[PathLike, Iterable[PathLike], None]

PACKING = re.compile(r"(\.(gz|bz2|z|zip))+$", re.IGNORECASE)
# Content decides what a file is. A name only tells a damaged file, which is listed, from a foreign one.
OBSERVATION_NAME = re.compile(r"(\.(obs|crx|\d\d[od])|(?<!_.[nm])\.rnx)$", re.IGNORECASE)
NAVIGATION_NAME = re.compile(r"(\.(nav|sp3|\d\d[nglp])|_.n\.rnx)$", re.IGNORECASE)
CLEANED_COPY_NAME = re.compile(r"(?P<stem>.+)-cleaned(-\d+)?\.obs")  # as the QGIS dialogs propose it
LONG_NAME_DAY = re.compile(r"_(?P<year>\d{4})(?P<day>\d{3})\d{4}_(01D|\d\d[HM])_")
SHORT_NAME_DAY = re.compile(r"^\w{4}(?P<day>\d{3})[0a-x](\d\d)?\.(?P<year>\d\d)[a-z]\b", re.IGNORECASE)


@dataclass(frozen=True)
class Files:
    observations: dict[Path, Path]  # in order, each with its place below the folder that was given
    nav: tuple[Path, ...]  # named by the user
    found_nav: tuple[Path, ...]  # in the folders, or beside the observations
    failures: dict[Path, str]  # folders that could not be listed, and why

    @property
    def paths(self) -> list[Path]:
        return [*self.observations, *self.nav, *self.found_nav]


def find_files(
    sources: Paths, nav: Paths = (), *, skip: Iterable[PathLike | None] = (), progress: Progress = silent
) -> Files:
    """Sort files and folders, with their subfolders, into observations and orbits. A file counts once.

    `skip` names folders of results, which are not searched. `progress` is called only to allow a cancel.
    """
    expect(Callable, progress=progress)
    search = _Search(expect_each((*PATH, NOTHING), "skip", skip), progress)
    given, neighbourhoods = _listed("sources", sources), []
    for path in _listed("nav", nav):
        if path.is_dir():
            search.add_nav(search.walk(path))
        elif search.is_new(path):
            search.nav.append(path)
    for path in given:
        if path.is_dir():
            search.add_folder(path)
        elif search.is_new(path):
            progress(0.0)
            kind = _kind(path)
            if kind == NAV:
                search.found_nav.append(path)  # as when a shell's * names every file
            elif kind not in (CLOCK, METEO):
                search.observations[path] = Path(path.name)
                neighbourhoods.append(path.parent)
    search.drop_converted_logs(given)
    search.drop_cleaned_copies(given)
    days = {_named_day(path) for path in search.observations}
    for folder in dict.fromkeys(neighbourhoods):
        with suppress(OSError):  # a folder that cannot be listed offers no orbits
            search.add_nav(path for path in _entries(folder) if _may_serve(path, days))
    if not search.observations and not search.failures:
        raise SlipScanError(Message("no observation file was found"), given[0] if len(given) == 1 else None)
    return Files(search.observations, tuple(search.nav), tuple(search.found_nav), search.failures)


def cleaned_paths(files: Files, folder: PathLike) -> dict[Path, Path]:
    """Where each cleaned copy goes: unpacked, under its own name and subfolder, numbered if that is taken."""
    expect(Files, files=files)
    homes = {os.path.realpath(path.parent) for path in files.observations}
    inputs = {_identity(path) for path in files.paths}
    targets = _targets(files, folder, _cleaned_name)
    if any(os.path.realpath(target.parent) in homes or _identity(target) in inputs for target in targets.values()):
        raise SlipScanError(
            Message("will not write cleaned files among the input files: choose another folder"), folder
        )
    return targets


def report_paths(files: Files, folder: PathLike) -> dict[Path, Path]:
    """Where each file's own report goes, as for `cleaned_paths`."""
    expect(Files, files=files)
    inputs = {_identity(path) for path in files.paths}
    targets = _targets(files, folder, lambda source: f"{PACKING.sub('', source.name)}.html")
    for target in targets.values():
        if _identity(target) in inputs:
            raise SlipScanError(Message("will not write over an input file: choose another folder"), target)
    return targets


def _targets(files: Files, folder: PathLike, name_for: Callable[[Path], str]) -> dict[Path, Path]:
    expect(PATH, folder=folder)
    targets, taken = {}, set()
    for source, place in files.observations.items():
        target = plain = Path(folder, place.parent, name_for(source))
        number = 1
        while str(target).casefold() in taken:
            number += 1
            target = plain.with_name(f"{plain.stem}-{number}{plain.suffix}")
        taken.add(str(target).casefold())
        targets[source] = target
    return targets


class _Search:
    def __init__(self, skip: Iterable[PathLike | None], progress: Progress) -> None:
        self.observations: dict[Path, Path] = {}
        self.nav: list[Path] = []
        self.found_nav: list[Path] = []
        self.failures: dict[Path, str] = {}
        self._seen: set[object] = set()
        self._skipped = {os.path.realpath(folder) for folder in skip if folder}
        self._progress = progress

    def is_new(self, path: Path) -> bool:
        count = len(self._seen)
        self._seen.add(_identity(path))
        return len(self._seen) > count

    def add_folder(self, folder: Path) -> None:
        for path in self.walk(folder):
            kind = _kind(path)
            if kind == OBS and self.is_new(path):
                self.observations[path] = path.relative_to(folder)
            elif kind == NAV and self.is_new(path):
                self.found_nav.append(path)

    def drop_converted_logs(self, named: Iterable[Path]) -> None:
        """A raw log beside the RINEX file that was made from it would count that session twice."""
        namesakes: dict[Path, list[Path]] = {}
        for path in self.observations:
            namesakes.setdefault(path.with_name(Path(PACKING.sub("", path.name)).stem.casefold()), []).append(path)
        for paths in namesakes.values():
            logs = [path for path in paths if is_raw_log(path)] if len(paths) > 1 else []
            for log in set(logs).difference(named) if len(logs) < len(paths) else ():
                del self.observations[log]

    def drop_cleaned_copies(self, named: Iterable[Path]) -> None:
        """So would a cleaned copy beside its original."""
        originals = {path.with_name(Path(PACKING.sub("", path.name)).stem) for path in self.observations}
        for path in set(self.observations).difference(named):
            copy = CLEANED_COPY_NAME.fullmatch(path.name)
            if copy and path.with_name(copy["stem"]) in originals:
                del self.observations[path]

    def add_nav(self, paths: Iterable[Path]) -> None:
        for path in paths:
            self._progress(0.0)
            if _identity(path) not in self._seen and sniff(path) in (NAV, SP3) and self.is_new(path):
                self.found_nav.append(path)

    def walk(self, folder: Path, above: frozenset[str] = frozenset()) -> Iterator[Path]:
        above |= {os.path.realpath(folder)}  # a link may lead back up
        try:
            entries = _entries(folder)
        except OSError as error:
            cause = Message("cannot list the folder: {cause}", cause=error.strerror or str(error))
            self.failures[folder] = located(cause, folder)
            return
        for path in entries:
            self._progress(0.0)
            if not os.path.isdir(path):
                yield path
            elif os.path.realpath(path) not in above | self._skipped:
                yield from self.walk(path, above)


def _listed(name: str, paths: Paths) -> list[Path]:
    listed = list(map(os.fsdecode, expect_each(PATH, name, paths)))
    if not all(listed):  # it would pass for the working folder
        raise SlipScanError(Message("{option} has an empty name", option=option(name)))
    return list(map(Path, listed))


def _entries(folder: Path) -> list[Path]:
    return [folder / name for name in sorted(os.listdir(folder)) if not name.startswith((".", "__MACOSX"))]


def _identity(path: Path) -> object:
    """The same for every link to a file."""
    with suppress(OSError):
        status = os.stat(path)
        if status.st_ino:  # some network drives have none
            return status.st_dev, status.st_ino
    return os.path.realpath(path)


def _kind(path: Path) -> str | None:
    kind = sniff(path)
    if kind:
        return {SP3: NAV, ANDROID: OBS}.get(kind, kind)  # an Android log fails, with what to do about it
    name = PACKING.sub("", path.name)
    return NAV if NAVIGATION_NAME.search(name) else OBS if OBSERVATION_NAME.search(name) else None


def _named_day(path: Path) -> int | None:
    """The day, as an ordinal, that a standard name states."""
    match = LONG_NAME_DAY.search(path.name) or SHORT_NAME_DAY.search(path.name)
    if match is None:
        return None
    return dt.date(1980 + (int(match["year"]) - 80) % 100, 1, 1).toordinal() + int(match["day"]) - 1


def _may_serve(path: Path, observed_days: set[int | None]) -> bool:
    """Spares reading a year of navigation files for the two days that the user picked from an archive."""
    day = _named_day(path)
    return day is None or not observed_days.isdisjoint((None, day - 1, day, day + 1))


def _cleaned_name(source: Path) -> str:
    """RTKLIB goes by the extension, so an unpacked Hatanaka file must lose its own, as must a raw log."""
    name = PACKING.sub("", source.name) or source.name
    if is_raw_log(source):
        return f"{Path(name).stem}.obs"
    for packed, plain in ((r"\.crx$", ".rnx"), (r"\.CRX$", ".RNX"), (r"(\.\d\d)d$", r"\1o"), (r"(\.\d\d)D$", r"\1O")):
        name = re.sub(packed, plain, name)
    return name
