"""The folder that lets a rerun skip what is done. An entry is JSON notes and plain arrays: nothing in it can run."""

from __future__ import annotations

import hashlib
import json
import os
import zipfile
import zlib
from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields
from pathlib import Path
from typing import Any

import numpy as np

from ..detection import Counts
from ..files.output import whole_file
from ..quality import Quality, Treatment
from ..slips import COLUMNS, Slips
from ..version import __version__
from .result import FileResult

Entry = tuple[dict[str, Any], dict[str, np.ndarray]]
ARRAY_FIELDS = ("slips", "lon_deg", "lat_deg")
# Raise it when an entry's content changes. Entries of another format are made anew, never read.
FORMAT = 2


def stamp(path: Path | None) -> list[Any]:
    """Changes when the file does, by the rule of make and rsync."""
    if path is None or not os.path.exists(path):
        return [path and os.path.abspath(path)]
    status = os.stat(path)
    return [os.path.abspath(path), status.st_size, status.st_mtime_ns]


@dataclass(frozen=True)
class Store:
    folder: Path

    def load(self, source: Path, conditions: Any) -> Entry | None:
        """The entry made from `source` under these conditions; None if there is none, or it is damaged."""
        try:
            with open(self._path(source), "rb") as stream, np.load(stream, allow_pickle=False) as archive:
                notes = json.loads(archive["notes"].item())
                if notes["conditions"] != _spelled(conditions):
                    return None
                return notes, {name: archive[name] for name in archive.files if name != "notes"}
        except (OSError, ValueError, KeyError, TypeError, EOFError, zipfile.BadZipFile, zlib.error):
            return None

    def save(self, source: Path, conditions: Any, notes: Mapping[str, Any], arrays: Mapping[str, Any]) -> None:
        text = json.dumps({**notes, "conditions": _spelled(conditions)}, default=os.path.abspath)
        with whole_file(self._path(source)) as stream:
            np.savez_compressed(stream, notes=np.array(text), **arrays)

    def _path(self, source: Path) -> Path:
        return self.folder / f"{hashlib.sha256(os.fsencode(os.path.abspath(source))).hexdigest()[:32]}.npz"


def _spelled(conditions: Any) -> str:
    return json.dumps([__version__, FORMAT, conditions], sort_keys=True, default=str)


def packed(result: FileResult) -> Entry:
    notes = {field.name: getattr(result, field.name) for field in fields(result) if field.name not in ARRAY_FIELDS}
    columns = {name: getattr(result.slips, name) for name in COLUMNS}
    arrays = {name: column.astype(str) if column.dtype == object else column for name, column in columns.items()}
    notes.update(
        counts=asdict(result.counts),
        treatment=asdict(result.treatment),
        quality=result.quality and result.quality.sums(),
    )
    return notes, {**arrays, "lon_deg": result.lon_deg, "lat_deg": result.lat_deg}


def unpacked(notes: Mapping[str, Any], arrays: Mapping[str, np.ndarray]) -> FileResult:
    values: dict[str, Any] = {name: tuple(note) if isinstance(note, list) else note for name, note in notes.items()}
    values.update(
        path=Path(notes["path"]),
        nav=tuple(map(Path, notes["nav"])),
        cleaned=notes["cleaned"] and Path(notes["cleaned"]),
        counts=Counts(**notes["counts"]),
        report=notes["report"] and Path(notes["report"]),
        quality=notes["quality"] and Quality.from_sums(notes["quality"]),
        treatment=Treatment.from_json(notes["treatment"]),
        resumed=True,
    )
    slips = Slips.of(**{name: arrays[name] for name in COLUMNS})
    return FileResult(**values, slips=slips, lon_deg=arrays["lon_deg"], lat_deg=arrays["lat_deg"])
