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
from ..messages import Message
from ..quality import Quality, Treatment
from ..slips import COLUMNS, Slips
from ..version import __version__
from .result import FileResult
from .tally import Tally

Entry = tuple[dict[str, Any], dict[str, np.ndarray]]
ARRAY_FIELDS = ("slips", "lon_deg", "lat_deg", "tally")
# Raise it when an entry's content changes. Entries of another format are made anew, never read.
FORMAT = 3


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
        messages=[_packed_text(warning) for warning in result.warnings],
    )
    arrays.update(result.tally.arrays() if result.tally else {})
    return notes, {**arrays, "lon_deg": result.lon_deg, "lat_deg": result.lat_deg}


def unpacked(notes: Mapping[str, Any], arrays: Mapping[str, np.ndarray]) -> FileResult:
    values: dict[str, Any] = {name: tuple(note) if isinstance(note, list) else note for name, note in notes.items()}
    texts = values.pop("messages")
    values.update(
        warnings=tuple(map(_unpacked_warning, texts, notes["warnings"])),
        tally=Tally.from_arrays(arrays),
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


def _packed_text(text: Any) -> Any:
    """A message keeps its template and arguments, so that a later run can word it in another language."""
    if isinstance(text, Message):
        return [text.template, {name: _packed_text(argument) for name, argument in text.arguments.items()}]
    plain = text.item() if isinstance(text, (np.number, np.bool_)) else text
    return plain if isinstance(plain, (int, float)) else str(plain)


def _unpacked_text(packed_text: Any) -> Any:
    if not isinstance(packed_text, list):
        return packed_text
    template, arguments = packed_text
    return Message.__new__(Message, template, **{name: _unpacked_text(part) for name, part in arguments.items()})


def _unpacked_warning(packed_text: Any, english: str) -> str:
    """In English if an argument did not survive as JSON."""
    try:
        message = _unpacked_text(packed_text)
    except (ValueError, TypeError, LookupError, AttributeError):
        return english
    return message if message == english else english
