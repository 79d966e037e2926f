"""The photos in a folder, as shots: the files of one exposure, such as the bands of a multispectral camera."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ..errors import PathLike, SlipScanError
from ..messages import Message
from ..progress import Progress, silent
from .photo_times import read_times, seconds_of

# In order of preference: a camera that stores two forms of each photo has still taken one.
PHOTO_SUFFIXES = (".jpg", ".jpeg", ".tif", ".tiff", ".dng", ".arw", ".cr2", ".cr3", ".nef", ".iiq", ".png")
# The times in the names of one shot's bands can differ by a second or two.
SAME_SHOT_S = 5.0

# DJI_20240312140005_0001_MS_G, perhaps with a waypoint's name at the end.
_TIMED_NAME = re.compile(r"(?P<series>.*DJI)_(?P<time>\d{14})_(?P<number>\d{4,9})(?!\d).*", re.IGNORECASE | re.ASCII)
# DJI_0330, and the Phantom 4 RTK's 100_0138_0001.
_DJI_NAME = re.compile(r"(?P<series>.*DJI|\d{3}_\d{4})_(?P<number>\d{4})(?!\d).*", re.IGNORECASE | re.ASCII)
# The counter is the last long number, since a short one after it is a band: IMG_0025_1.
_OTHER_NAMES = [
    re.compile(rf"(?P<series>.*?)(?P<number>\d{{{digits},9}})(?!.*\d{{{digits}}})(?!\d).*") for digits in (3, 1)
]


@dataclass(frozen=True)
class Shot:
    folder: Path
    names: tuple[str, ...]
    series: str  # the part of the name before the counter
    number: int  # of the camera's counter; -1 if the name has none
    is_dji: bool  # then the number is that of a row in the .MRK file
    clock_s: float = math.nan  # see `PhotoTimes`
    exposure_s: float = math.nan


def is_photo(name: str) -> bool:
    return not name.startswith(".") and os.path.splitext(name)[1].lower() in PHOTO_SUFFIXES


def list_photos(folder: PathLike) -> list[Path]:
    """Those in the folder itself, or if it has none, those in the folders within it."""
    try:
        with os.scandir(folder) as entries:
            photos = [Path(entry.path) for entry in entries if is_photo(entry.name) and entry.is_file()]
    except (OSError, ValueError, TypeError) as error:
        cause = Message("cannot list the photos: {cause}", cause=getattr(error, "strerror", None) or str(error))
        raise SlipScanError(cause, folder if isinstance(folder, (str, os.PathLike)) else None) from error
    if not photos:
        for parent, folders, names in os.walk(folder):
            folders[:] = [name for name in folders if not name.startswith(".")]
            photos += [Path(parent, name) for name in names if is_photo(name)]
    return photos


def read_shots(photos: Iterable[Path], progress: Progress = silent) -> list[Shot]:
    """In the order of their names."""
    shots: list[Shot] = []
    latest: dict[tuple[Path, str, int], int] = {}
    for path in _preferred_forms(photos):
        shot = _named(path)
        key = shot.folder, shot.series, shot.number
        place = latest.get(key) if shot.number >= 0 else None
        if place is not None and _is_band(shot, shots[place]):
            shots[place] = replace(shots[place], names=(*shots[place].names, path.name))
        else:
            latest[key] = len(shots)
            shots.append(shot)
    timed: list[Shot] = []
    for done, shot in enumerate(shots):
        progress(done / len(shots))
        timed += _with_times(shot)
    return timed


def natural_order(name: str) -> list[tuple[int, str]]:
    """IMG_9 before IMG_10."""
    return [(int(digits or -1), text) for digits, text in re.findall(r"(\d{0,99})(\D*)", name.casefold(), re.ASCII)]


def _preferred_forms(photos: Iterable[Path]) -> Sequence[Path]:
    by_preference = sorted(photos, key=lambda path: PHOTO_SUFFIXES.index(path.suffix.lower()), reverse=True)
    forms = {(path.parent, path.stem.casefold()): path for path in by_preference}
    return sorted(forms.values(), key=lambda path: natural_order(str(path)))


def _named(path: Path) -> Shot:
    dji = _TIMED_NAME.fullmatch(path.stem) or _DJI_NAME.fullmatch(path.stem)
    found = dji or _OTHER_NAMES[0].fullmatch(path.stem) or _OTHER_NAMES[1].fullmatch(path.stem)
    if found is None:
        return Shot(path.parent, (path.name,), "", -1, False)
    clock_s = seconds_of(found.groupdict().get("time", "").encode())
    return Shot(path.parent, (path.name,), found["series"].casefold(), int(found["number"]), bool(dji), clock_s)


def _is_band(photo: Shot, shot: Shot) -> bool:
    return not abs(photo.clock_s - shot.clock_s) > SAME_SHOT_S


def _with_times(shot: Shot) -> list[Shot]:
    """Files that share a number but not a time, like `DJI_0001 (2).JPG` of another flight, are separate shots."""
    parts: list[Shot] = []
    for name in shot.names:
        times = read_times(shot.folder / name)
        clock_s = times.clock_s if math.isnan(shot.clock_s) else shot.clock_s
        photo = replace(shot, names=(name,), clock_s=clock_s, exposure_s=times.exposure_s)
        if not parts or not _is_band(photo, parts[-1]) or abs(photo.exposure_s - parts[-1].exposure_s) > SAME_SHOT_S:
            parts.append(photo)
        else:
            timed = photo if math.isnan(parts[-1].exposure_s) and not math.isnan(photo.exposure_s) else parts[-1]
            parts[-1] = replace(timed, names=(*parts[-1].names, name))
    return parts
