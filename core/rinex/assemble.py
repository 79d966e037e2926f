"""The last step of every reader: records and what the header said become Observations."""

from __future__ import annotations

import re
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from ..errors import SlipScanError
from ..messages import Message
from ..observations import Observations, Track
from ..timescales import to_seconds, utc_to_gps
from .carriers import with_carriers
from .header import Header
from .notes import Notes
from .records import Records

OWN_TIME_SYSTEMS = {"G": "GPS", "R": "GLO", "E": "GAL", "C": "BDT", "J": "QZS", "I": "IRN", "S": "GPS"}
GPS_MINUS_SYSTEM_S = {"GPS": 0.0, "GAL": 0.0, "QZS": 0.0, "IRN": 0.0, "BDT": 14.0, "TAI": -19.0}


def assemble(
    path: Path | None,
    header: Header,
    times: np.ndarray,
    records: Mapping[str, Records],
    channels: Mapping[str, int] | None,
    notes: Notes,
) -> Observations:
    if not records:
        line, cause = notes.first() or (None, "")
        said = Message(
            "no observations after the header ({cause})" if cause else "no observations after the header", cause=cause
        )
        raise SlipScanError(said, path, line)
    if not any(read.lli for read in records.values()):
        said = Message(
            "no carrier phase in it, so it has no cycle slips to find: set the receiver to log raw phase data"
        )
        raise SlipScanError(said, path)
    tracks = {name: Track(name, read.epochs, read.values, read.lli, {}) for name, read in records.items()}
    tracks = with_carriers(tracks, header.version, {**(channels or {}), **header.glonass_channels}, notes)
    time_system = header.time_system or OWN_TIME_SYSTEMS[header.system]
    gps_minus_file_s = _gps_minus_file_s(time_system, times[0], header.leap_seconds, notes)
    return Observations(
        station=header.marker or station_from_name(path),
        times=times,
        tracks=tracks,
        time_system=time_system,
        gps_minus_file_s=gps_minus_file_s,
        position_m=header.position_m,
        version=header.version,
        receiver=header.receiver,
        path=path,
        warnings=tuple(notes.warnings()),
    )


def _gps_minus_file_s(time_system: str, start: np.datetime64, leap_seconds: int | None, notes: Notes) -> float:
    if time_system in ("GLO", "UTC"):  # RINEX's GLO is UTC, not Moscow time
        start_s = to_seconds(start)
        known = round(float(utc_to_gps(start_s) - start_s))
        # Headers often keep an old count, so theirs is used only where it is news.
        return float(max(known, leap_seconds or 0))
    if time_system not in GPS_MINUS_SYSTEM_S:
        notes.add(Message("the time system {name} is not known: taking it for GPS time", name=time_system))
    return GPS_MINUS_SYSTEM_S.get(time_system, 0.0)


def station_from_name(path: Path | None) -> str:
    stem = path.name.lstrip(".").split(".")[0] if path else ""
    standard = re.fullmatch(r"(\w{9})_[RSU]_\d{11}_.*|(\w{4})\d{3}[0a-xA-X]", stem)
    name = (standard[1] or standard[2]).upper() if standard else stem
    return "".join(character if character.isprintable() else "_" for character in name) or "unknown"
