"""A folder of results, which holds those of one run only and never loses a file of the user's.

A hidden list in the folder has the size and checksum of each file that the last run wrote. Only a file that still
matches it is SlipScan's to replace or remove.
"""

from __future__ import annotations

import json
import os
import re
import shutil
import zlib
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import count
from pathlib import Path, PurePosixPath

from ..errors import PathLike, located
from ..messages import Message
from ..progress import Progress, silent
from .limits import MIB
from .output import check_output, make_folder, move_with_outputs, outputs_together, whole_file

LIST_NAME = ".slipscan_results.json"
# Releases up to 1.1.0 kept no list. These are their files in the order of writing, with what each has near its start.
_UNLISTED = {
    **dict.fromkeys(("before.pos", "after.pos", "best.pos"), rb"\A(%|\$G|\s*\d|\Z)"),
    "best.geojson": rb'"FeatureCollection"',
    "used.conf": rb"pos1-|SlipScan",
    **dict.fromkeys(("rover-cleaned.obs", "base-cleaned.obs"), rb"Cleaned by SlipScan"),
    "point.geojson": rb'"FeatureCollection"',
    "events.csv": rb"\A.*latitude,longitude",
    "events.geojson": rb'"FeatureCollection"',
    "comparison.html": rb"SlipScan|RTKLIB",
    **dict.fromkeys(("rover-joined.obs", "base-joined.obs"), rb"Joined by SlipScan"),
}
# They wrote a run's files one right after another. This allows for the time that copying takes, and for coarse clocks.
_UNLISTED_BYTES_PER_S, _UNLISTED_SLACK_S = 20 * MIB, 0.5


class ResultFolder:
    """Names are relative to the folder, with `/` after a subfolder. No file of `inputs` is replaced or removed."""

    def __init__(self, folder: PathLike, inputs: Iterable[PathLike | None] = ()) -> None:
        self.folder = Path(folder)
        self._inputs = [path for path in inputs if path is not None]
        self._checksums: dict[tuple[Path, int, int], str] = {}

    def check(self, names: Iterable[str] = ()) -> None:
        """Before the work: make the folder, and refuse results that cannot be written there."""
        make_folder(self.folder)
        for name in (LIST_NAME, *names):
            if (self.folder / name).parent.exists():
                check_output(self.folder / name, self._inputs)

    def warnings(self, names: Iterable[str]) -> list[str]:
        """What publishing results of these names will leave in the folder that is not of this run."""
        names, listed = list(names), self._listed()
        warnings = []
        for name in dict.fromkeys((*names, *listed, *_UNLISTED)):
            path = self.folder / name
            if not path.is_file() or self._is_own(name, listed):
                continue
            if name in names:
                cause = Message(
                    "this file was there already and is not as SlipScan wrote it, so it was renamed to {name}",
                    name=_free_name(path).name,
                )
            elif self._is_input(path):
                continue
            else:
                cause = Message("this file is not from this run. It may hold your own work, so it was left as it is")
            warnings.append(located(cause, path))
        return warnings

    def publish(self, source: Path, names: Sequence[str], progress: Progress = silent) -> None:
        """Copy the files of these names from the folder `source`, and remove the other results of the last run.

        All of it happens or nothing does. `progress` gets its 1.0 just before, as the last chance to cancel.
        """
        self.check(names)
        listed = self._listed()
        own = {name for name in listed if self._is_own(name, listed)}
        left = {name: listed[name] for name in listed if name not in own and (self.folder / name).is_file()}
        with outputs_together():
            for name in own.difference(names):
                move_with_outputs(self.folder / name, None, self.folder)
            for done, name in enumerate(names):
                progress(done / len(names))
                target = self.folder / name
                make_folder(target.parent, for_outputs=True)
                if name not in own and target.is_file():
                    move_with_outputs(target, _free_name(target))
                with open(source / name, "rb") as result, whole_file(target, self._inputs) as copy:
                    shutil.copyfileobj(result, copy)
            files = {**left, **{name: self._checksum(source / name) for name in names}}
            with whole_file(self.folder / LIST_NAME) as stream:
                stream.write(json.dumps({"files": files}, indent=1).encode())
            progress(1.0)

    def _listed(self) -> dict[str, str]:
        """The checksums of the last run's files, by name."""
        try:
            with open(self.folder / LIST_NAME, "rb") as stream:
                files = json.loads(stream.read(16 * MIB))["files"]
            return {name: str(checksum) for name, checksum in files.items() if self._lies_inside(name)}
        except (OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError):
            return {name: self._checksum(self.folder / name) for name in _unlisted_results(self.folder)}

    def _lies_inside(self, name: str) -> bool:
        """The list may come from anywhere, along with the folder."""
        place = Path(os.path.realpath(self.folder), *PurePosixPath(name).parts)
        return Path(os.path.realpath(place)) == place and Path(os.path.realpath(self.folder)) in place.parents

    def _is_own(self, name: str, listed: dict[str, str]) -> bool:
        path = self.folder / name
        return name in listed and path.is_file() and not self._is_input(path) and self._checksum(path) == listed[name]

    def _is_input(self, path: Path) -> bool:
        return any(os.path.exists(given) and os.path.samefile(given, path) for given in self._inputs)

    def _checksum(self, path: Path) -> str:
        """Empty for a file that cannot be read."""
        try:
            status = path.stat()
            key = path, status.st_size, status.st_mtime_ns
            if key not in self._checksums:
                crc = 0
                with open(path, "rb") as stream:
                    while chunk := stream.read(MIB):
                        crc = zlib.crc32(chunk, crc)
                self._checksums[key] = f"{status.st_size} bytes, CRC-32 {crc:08x}"
        except OSError:
            return ""
        return self._checksums[key]


def _free_name(path: Path) -> Path:
    names = (f"{path.stem}.earlier{number if number > 1 else ''}{path.suffix}" for number in count(1))
    return next(other for other in map(path.with_name, names) if not os.path.lexists(other))


def _unlisted_results(folder: Path) -> list[str]:
    """The files of an earlier release's last run, less those that were saved again since."""
    found = {}
    for name, mark in _UNLISTED.items():
        with suppress(OSError):
            if (folder / name).is_file() and not (folder / name).is_symlink():
                with open(folder / name, "rb") as stream:
                    if re.search(mark, stream.read(MIB).replace(b"\0", b"")):
                        found[name] = os.fstat(stream.fileno())
    cleaned = [found[name] for name in ("rover-cleaned.obs", "base-cleaned.obs") if name in found]
    if not cleaned:
        return []
    written_s = min(status.st_mtime for status in cleaned)
    slack_s = _UNLISTED_SLACK_S + sum(status.st_size for status in found.values()) / _UNLISTED_BYTES_PER_S
    times_s = {name: status.st_mtime for name, status in found.items() if abs(status.st_mtime - written_s) <= slack_s}
    in_order = [times_s[name] for name in ("before.pos", "rover-cleaned.obs", "base-cleaned.obs") if name in times_s]
    if "comparison.html" in times_s and in_order == sorted(in_order):  # not a copy, so the report came last
        return [name for name in times_s if times_s[name] <= times_s["comparison.html"] or "joined" in name]
    return list(times_s)
