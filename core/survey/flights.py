"""Finding the flights in folders as drones leave them: each one's log, orbits, camera marks and photos."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from ..errors import PathLike, SlipScanError, located
from ..files.kinds import LOGS, NAV, OBS, SP3
from ..files.results import LIST_NAME
from ..files.source import glance
from ..messages import Message
from ..progress import Progress, silent
from .shots import is_photo, natural_order

# Large or numerous, and never GNSS data.
FOREIGN_SUFFIXES = (".mp4", ".mov", ".lrf", ".srt", ".las", ".laz", ".ldr", ".xmp", ".sig", ".csv", ".html")
# What DJI adds to a flight's name for each of its files.
_ENDING = re.compile(r"_(timestamp|rinex|ppkobs|ppknav|ppkraw)$", re.IGNORECASE)


@dataclass(frozen=True)
class Flight:
    name: str  # differs from the others', and can be that of a folder
    folder: Path
    marks: Path | None  # a DJI .MRK file; else the rover has time marks
    rover: tuple[Path, ...]  # empty if none was found
    orbits: tuple[Path, ...]
    logs: tuple[Path, ...]  # raw logs beside the rover's RINEX, which may hold orbits
    photos: tuple[Path, ...] = ()  # the same for flights that share a folder


@dataclass(eq=False)
class _Folder:
    path: Path
    root: Path  # the user's, in which it was found
    photos: list[Path] = field(default_factory=list)
    marks: list[Path] = field(default_factory=list)
    others: list[Path] = field(default_factory=list)

    @cached_property
    def kinds(self) -> dict[Path, str | None]:
        return {path: glance(path).kind for path in self.others}

    def of_kind(self, *kinds: str) -> list[Path]:
        return [path for path, kind in self.kinds.items() if kind in kinds]


def find_flights(
    roots: Sequence[PathLike],
    rover: Sequence[PathLike] = (),
    marks: PathLike | None = None,
    not_rovers: Iterable[PathLike] = (),
    progress: Progress = silent,
) -> tuple[list[Flight], list[str]]:
    """The flights in these folders and those within them, and warnings.

    `rover` and `marks` take the place of the files found. `not_rovers` are the base's, which may lie among them.
    """
    folders = _walk(roots, {os.path.realpath(path) for path in not_rovers}, progress)
    if rover or marks:
        return _given(folders, [Path(path) for path in rover], marks), []
    homes = [folder for folder in folders if folder.marks]
    unclaimed = [folder for folder in folders if folder.photos and not folder.marks]
    photos = {home: _claim(home, homes, unclaimed) for home in homes}
    candidates = [folder for folder in folders if not folder.marks and folder.of_kind(OBS, *LOGS)]
    for home in sorted(candidates, key=lambda folder: -len(folder.path.parts)):
        found = _claim(home, [*homes, *candidates], unclaimed)
        if found or (not homes and len(candidates) == 1):
            photos[home] = found
    flights = [
        replace(flight, photos=photos[home]) for home in folders if home in photos for flight in _flights_in(home)
    ]
    if not flights:
        cause = Message(
            "no flight was found here: a flight has a DJI .MRK file, or a rover's file with time marks beside its "
            "photos. If the rover's file lies elsewhere, give it with {@rover}"
        )
        raise SlipScanError(cause, roots[0])
    stray = Message("its photos get no positions, because it has no camera marks and no rover's file")
    return _named_apart(flights), [located(stray, folder.path) for folder in unclaimed]


def _walk(roots: Sequence[PathLike], ignored: set[str], progress: Progress) -> list[_Folder]:
    folders: dict[str, _Folder] = {}
    for root in roots:
        try:
            os.scandir(root).close()
        except NotADirectoryError as error:
            raise SlipScanError(Message("it is a file: give the flight's folder"), root) from error
        except (OSError, ValueError) as error:
            cause = Message("cannot open the folder: {cause}", cause=getattr(error, "strerror", None) or str(error))
            raise SlipScanError(cause, root) from error
        for parent, inner, names in os.walk(root, followlinks=True):
            progress(0.0)
            real = os.path.realpath(parent)
            # An earlier run's folder has cleaned copies of the rover and the base.
            if real in folders or (LIST_NAME in names and Path(parent) != Path(root)):
                inner.clear()
                continue
            inner[:] = sorted((name for name in inner if not name.startswith(".")), key=natural_order)
            folder = folders[real] = _Folder(Path(parent), Path(root))
            for name in sorted((name for name in names if not name.startswith(".")), key=natural_order):
                path = Path(parent, name)
                if is_photo(name):
                    folder.photos.append(path)
                elif path.suffix.lower() == ".mrk":
                    folder.marks.append(path)
                elif path.suffix.lower() not in FOREIGN_SUFFIXES and os.path.realpath(path) not in ignored:
                    folder.others += [path] if path.is_file() else []
    return list(folders.values())


def _claim(home: _Folder, homes: Sequence[_Folder], unclaimed: list[_Folder]) -> tuple[Path, ...]:
    """A flight's photos lie beside its log, or else in folders within, or else in folders beside the log's."""
    found = [home] if home.photos else []
    others = [other.path for other in homes if other is not home]
    if not found:
        inner = [other for other in others if other.is_relative_to(home.path)]
        found = [folder for folder in _within(unclaimed, home.path) if not any(map(folder.path.is_relative_to, inner))]
    if not found and home.path != home.root and not any(other.is_relative_to(home.path.parent) for other in others):
        found = _within(unclaimed, home.path.parent)
    if not found and len(homes) == 1:
        found = list(unclaimed)
    unclaimed[:] = [folder for folder in unclaimed if folder not in found]
    return tuple(path for folder in found for path in folder.photos)


def _within(folders: Sequence[_Folder], parent: Path) -> list[_Folder]:
    return [folder for folder in folders if folder.path.is_relative_to(parent)]


def _flights_in(folder: _Folder) -> list[Flight]:
    name = Path(os.path.abspath(folder.path)).name
    if len(folder.marks) > 1:
        return [_flight(_stem(marks), folder, marks) for marks in folder.marks]
    return [_flight(name, folder, folder.marks[0] if folder.marks else None)]


def _flight(name: str, folder: _Folder, marks: Path | None) -> Flight:
    """RINEX is preferred to the log that it was made from, as the maker's converter knows every signal."""

    def own(*kinds: str) -> list[Path]:
        return [path for path in folder.of_kind(*kinds) if marks and _stem(path).lower() == _stem(marks).lower()]

    rinex, logs = own(OBS), own(*LOGS)
    if not rinex and not logs and len(folder.marks) <= 1:
        rinex, logs = folder.of_kind(OBS), folder.of_kind(*LOGS)
    if marks is not None:  # DJI's .RTB is the stream that the drone received from a base
        logs = [log for log in logs if log.suffix.lower() != ".rtb"]
    converted = {_stem(path).lower() for path in rinex}
    rover = rinex + [log for log in logs if not marks and _stem(log).lower() not in converted] if rinex else logs
    spare = [log for log in logs if log not in rover]
    return Flight(name, folder.path, marks, tuple(rover), tuple(own(NAV) or folder.of_kind(NAV, SP3)), tuple(spare))


def _given(folders: Sequence[_Folder], rover: list[Path], marks: PathLike | None) -> list[Flight]:
    whole = _Folder(folders[0].path, folders[0].root)
    for folder in folders:
        whole.photos += folder.photos
        whole.marks += folder.marks
        whole.others += folder.others
    whole.marks = [Path(marks)] if marks else whole.marks
    flights = [replace(flight, photos=tuple(whole.photos)) for flight in _flights_in(whole)]
    return _named_apart([replace(flight, rover=tuple(rover), logs=()) if rover else flight for flight in flights])


def _stem(path: Path) -> str:
    name = path.name.removesuffix(".gz")
    return _ENDING.sub("", os.path.splitext(name)[0])


def _named_apart(flights: Sequence[Flight]) -> list[Flight]:
    """With names that every system allows for a folder, and that no file of the results has."""
    taken: set[str] = set()
    named = []
    for flight in flights:
        plain = name = re.sub(r"[^\w\- ]", "_", flight.name).strip()[:100] or "flight"
        count = 1
        while name.lower() in taken:
            count += 1
            name = f"{plain}-{count}"
        taken.add(name.lower())
        named.append(replace(flight, name=name))
    return named
