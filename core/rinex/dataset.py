"""Observations from georinex: its Datasets, and the NetCDF files that it saves."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ..constants import SYSTEM_NAMES
from ..errors import SlipScanError
from ..files.source import check_unpacked_size
from ..messages import Message
from ..observations import Observations, SiteRecord
from .assemble import assemble, station_from_name
from .header import Header, on_earth
from .notes import Notes
from .records import Records, is_phase

_OBSERVABLE = re.compile(r"[A-Z][0-9A-D][A-Z]?")
_NOT_OBSERVATIONS = Message("not georinex's observations: expected variables such as L1C over `time` and `sv`")


def read_netcdf(path: Path, channels: Mapping[str, int] | None) -> Observations:
    try:
        import xarray
    except ImportError as error:
        raise SlipScanError(
            Message("cannot read a NetCDF file: install the Python package georinex (pip install georinex)")
        ) from error
    failure: Exception | None = None
    for group in ("OBS", None):  # where georinex saves them, and where Dataset.to_netcdf does
        try:
            with xarray.open_dataset(path, group=group) as dataset:
                check_unpacked_size(dataset.nbytes)
                return from_dataset(dataset, path, channels)
        except (OSError, ValueError, KeyError, TypeError, RuntimeError, ImportError) as error:
            failure = error
    cause = Message("cannot read it as NetCDF ({cause})", cause=str(failure).partition("\n")[0][:200])
    raise SlipScanError(cause) from failure


def from_dataset(dataset: Any, path: Path | None, channels: Mapping[str, int] | None) -> Observations:
    if not hasattr(dataset, "data_vars"):
        kind = type(dataset).__name__
        raise SlipScanError(Message("expected the path of an observation file or a Dataset, not {kind}", kind=kind))
    if dataset.attrs.get("rinextype") in ("nav", "sp3"):
        raise SlipScanError(Message("these are orbits, not observations"), path)
    if "sv" in dataset.coords and "sv" not in dataset.dims:  # after .sel(sv="G01")
        dataset = dataset.expand_dims("sv")
    grids = {
        str(name): variable.transpose("time", "sv")
        for name, variable in dataset.data_vars.items()
        if set(variable.dims) == {"time", "sv"} and variable.dtype.kind in "fiu"
    }
    if not any(map(_OBSERVABLE.fullmatch, grids)) or dataset["time"].dtype.kind != "M":
        raise SlipScanError(_NOT_OBSERVATIONS, path)
    all_times = np.asarray(dataset["time"].values, "datetime64[ns]")
    timed = np.flatnonzero(~np.isnat(all_times))
    times, first = np.unique(all_times[timed], return_index=True)
    columns = {name: np.asarray(grid.values, float)[timed[first]] for name, grid in grids.items()}

    notes = Notes(path)
    records = {}
    for index, label in enumerate(dataset["sv"].values.tolist()):
        name = re.fullmatch(r"([A-Z ]?)([ \d]\d)", str(label))
        system = (name[1].strip() or "G") if name else ""
        if not name or system not in SYSTEM_NAMES:
            notes.add(Message("skipped the satellite {name!r}, which SlipScan does not know", name=str(label)[:10]))
            continue
        read = _records({observable: grid[:, index] for observable, grid in columns.items()})
        if len(read.epochs):
            records[f"{system}{int(name[2]):02d}"] = read
    if not any(name.endswith("lli") for name in grids):
        notes.add(Message("the Dataset has no loss-of-lock indicators: load it with useindicators=True to keep them"))
    header = _header(dataset.attrs, path, notes)
    observations = assemble(path, header, times, dict(sorted(records.items())), channels, notes)
    stated = frozenset({"position_m"} if header.position_m else ())  # georinex keeps nothing of the antenna
    site = SiteRecord(marker_name=header.marker, position_m=header.position_m, stated=stated, path=path)
    return replace(observations, sites=(site,))


def _records(columns: Mapping[str, np.ndarray]) -> Records:
    given = {name: np.isfinite(column) & (column != 0) for name, column in columns.items()}
    names = [name for name in columns if _OBSERVABLE.fullmatch(name) and given[name].any()]
    epochs = np.flatnonzero(np.any([given[name] for name in names], axis=0))
    values = {name: np.where(given[name], columns[name], np.nan)[epochs] for name in names}
    lli = {}
    for name in filter(is_phase, names):
        flags = columns.get(f"{name}lli", np.zeros(len(given[name])))
        lli[name] = np.where(given[name] & (flags > 0) & (flags < 10), flags, 0)[epochs].astype(np.uint8)
    return Records(epochs, values, lli)


def _header(attributes: Mapping[str, Any], path: Path | None, notes: Notes) -> Header:
    header = Header(notes)
    header.version = float(attributes.get("version", 3.04))
    header.time_system = str(attributes.get("time_system", "")).strip()
    header.receiver = str(attributes.get("rxmodel", "")).strip()
    header.position_m = on_earth(np.ravel(attributes.get("position", ())).tolist())
    # georinex keeps no marker name, only the name of the file that it read.
    header.marker = station_from_name(Path(str(attributes["filename"])) if attributes.get("filename") else path)
    return header
