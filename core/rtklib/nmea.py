"""Solutions as NMEA 0183: positions from GGA sentences, and dates from RMC."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import reduce
from operator import xor

import numpy as np

from ..geodesy.ellipsoid import to_ecef
from ..timescales import DAY_S, calendar_seconds, utc_to_gps

# NMEA's quality indicator as RTKLIB's Q.
_QUALITIES = {"1": 5, "2": 4, "3": 6, "4": 1, "5": 2, "6": 7, "9": 3}
_TIME = r"(\d\d)(\d\d)(\d\d(?:\.\d+)?)"
_METRES = r"(-?\d{1,7}(?:\.\d+)?)"
_RMC = re.compile(rf"\$..RMC,{_TIME},(?:[^,]*,){{7}}(\d\d)(\d\d)(\d\d),")
_GGA = re.compile(
    rf"\$..GGA,{_TIME},(\d\d)(\d\d\.\d+),([NS]),(\d{{3}})(\d\d\.\d+),([EW]),"
    rf"([{''.join(_QUALITIES)}]),(\d{{1,3}}),[^,]*,{_METRES},M,{_METRES}?,"
)


def read_nmea(lines: list[str]) -> tuple[np.ndarray, list[int]]:
    """Rows of GPS time, x, y, z, quality, satellites, ratio and line, and the lines whose checksum fails."""
    dates, fixes, skipped = [], [], []
    for number, line in enumerate(lines, 1):
        if not line.startswith("$"):
            continue
        sentence, _, checksum = line[1:].strip().partition("*")
        if checksum.upper() != _checksum(sentence):
            skipped.append(number)
        elif found := _RMC.match(line):
            hour, minute, second, day, month, year = map(float, found.groups())
            dates.append((number, year + (2000 if year < 80 else 1900), month, day, hour, minute, second))
        elif found := _GGA.match(line):
            fixes.append((number, *_fix(found)))
    if not dates or not fixes:
        return np.empty((0, 8)), skipped
    dated, table = np.array(dates), np.array(fixes)
    # Each position takes the day that brings it closest to the last date before it.
    near_s = calendar_seconds(dated[:, 1:])[np.maximum(np.searchsorted(dated[:, 0], table[:, 0]) - 1, 0)]
    utc_s = table[:, 1] + np.round((near_s - table[:, 1]) / DAY_S) * DAY_S
    columns = [utc_to_gps(utc_s), to_ecef(*table[:, 2:5].T), table[:, 5:], np.full(len(table), np.nan), table[:, 0]]
    return np.column_stack(columns)[np.isfinite(utc_s)], skipped


def amended(line: str, geographic: Sequence[float], quality: int) -> str:
    """An RMC or GGA sentence with this position and RTKLIB's quality."""
    longitude_deg, latitude_deg, height_m = geographic
    fields = line[1:].partition("*")[0].split(",")
    place = [*_angle(latitude_deg, 2, "NS"), *_angle(longitude_deg, 3, "EW")]
    if fields[0].endswith("RMC"):
        fields[3:7] = place
    else:
        fields[2:7] = *place, next(indicator for indicator, own in _QUALITIES.items() if own == quality)
        fields[9] = f"{height_m - float(fields[11] or 0):.3f}"
    return f"${','.join(fields)}*{_checksum(','.join(fields))}"


def _angle(degrees: float, digits: int, sides: str) -> tuple[str, str]:
    whole, minutes = divmod(round(abs(degrees) * 60, 7), 60)
    return f"{whole:0{digits}.0f}{minutes:010.7f}", sides[degrees < 0]


def _checksum(sentence: str) -> str:
    return f"{reduce(xor, sentence.encode('latin-1'), 0):02X}"


def _fix(found: re.Match[str]) -> tuple[float, ...]:
    """Second of the day, longitude, latitude, ellipsoidal height, quality and satellites."""
    second = int(found[1]) * 3600 + int(found[2]) * 60 + float(found[3])
    latitude = (int(found[4]) + float(found[5]) / 60) * (-1 if found[6] == "S" else 1)
    longitude = (int(found[7]) + float(found[8]) / 60) * (-1 if found[9] == "W" else 1)
    return second, longitude, latitude, float(found[12]) + float(found[13] or 0), _QUALITIES[found[10]], int(found[11])
