"""A merged solution as a file in RTKLIB's own form: each run's lines, with the merged quality, position and sigmas."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import takewhile
from pathlib import Path

import numpy as np

from ..geodesy.ellipsoid import geodetic, local_axes, to_local
from .config import Config
from .nmea import amended
from .solution import DATE, Solution

_FIELD = re.compile(r"( *-?\d+(?:\.\d+)?)")
_WEEK_AND_SECOND = re.compile(r"\D*\d+\D+[\d.]+")


def write_merged(
    merged: Solution,
    runs: Sequence[str],
    rows: Sequence[int],
    sources: Mapping[str, tuple[Solution, Path]],
    config: Config,
    target: Path,
) -> None:
    """Each position is row `rows` of the source `runs`. All sources were written with `config`'s output settings."""
    texts = {name: sources[name][1].read_text("latin-1").split("\n") for name in sources if name in set(runs)}
    places = [(texts[run], sources[run][0].lines[row] - 1) for run, row in zip(runs, rows)]
    with open(target, "w", encoding="latin-1") as stream:
        if not texts:
            return
        if config.settings.get("out-solformat") == "nmea":
            stream.writelines(line + "\n" for line in _sentences(merged, places))
            return
        header = list(takewhile(lambda line: line.startswith("%"), next(iter(texts.values()))))
        header.insert(min(len(header), 1), f"% merged    : by SlipScan, from {', '.join(texts)}")
        stream.writelines(line + "\n" for line in header)
        columns = zip(_positions(merged, config), merged.quality.tolist(), _deviations(merged, config).tolist())
        stream.writelines(_line(lines[at], *values) + "\n" for (lines, at), values in zip(places, columns))


def _line(line: str, position: list[str], quality: int, deviations_m: list[float]) -> str:
    start = (DATE.match(line) or _WEEK_AND_SECOND.match(line)).end()  # type: ignore[union-attr]
    parts = _FIELD.split(line[start:])
    values = [*position, str(quality), "", *("" if metres != metres else f"{metres:.4f}" for metres in deviations_m)]
    for place, value in zip(range(1, len(parts), 2), values):
        if value:
            gap = " " if parts[place].startswith(" ") else ""
            parts[place] = (gap + value).rjust(len(parts[place]))
    return line[:start] + "".join(parts)


def _positions(merged: Solution, config: Config) -> list[list[str]]:
    form = config.settings.get("out-solformat", "llh")
    if form == "xyz":
        return [[f"{metres:.4f}" for metres in row] for row in merged.ecef_m.tolist()]
    if form == "enu":
        baselines_m = to_local(merged.ecef_m - merged.base_m, merged.base_m)
        return [[f"{metres:.4f}" for metres in row] for row in baselines_m.tolist()]
    angle = _sexagesimal if config.settings.get("out-degform") == "dms" else lambda degrees: [f"{degrees:.9f}"]
    return [
        [*angle(latitude), *angle(longitude), f"{height:.4f}"] for longitude, latitude, height in _geographic(merged)
    ]


def _geographic(merged: Solution) -> list[list[float]]:
    longitude, latitude, height_m = geodetic(merged.ecef_m)
    return np.column_stack([np.degrees(longitude), np.degrees(latitude), height_m]).tolist()  # type: ignore[no-any-return]


def _sexagesimal(degrees: float) -> list[str]:
    minutes, seconds = divmod(round(abs(degrees) * 3600, 5), 60)
    return [f"{'-' * (degrees < 0)}{minutes // 60:.0f}", f"{minutes % 60:02.0f}", f"{seconds:08.5f}"]


def _deviations(merged: Solution, config: Config) -> np.ndarray:
    """Three standard deviations and the signed roots of three covariances, which are none between the local axes."""
    form = config.settings.get("out-solformat", "llh")
    if form != "xyz":
        sigma_m = merged.sigma_m[:, [0, 1, 2] if form == "enu" else [1, 0, 2]]
        return np.hstack([sigma_m, 0 * sigma_m])
    axes = local_axes(merged.ecef_m)
    covariance_m2 = np.einsum("nij,ni,nik->njk", axes, merged.sigma_m**2, axes)[:, [0, 1, 2] * 2, [0, 1, 2, 1, 2, 0]]
    return np.asarray(np.sign(covariance_m2) * np.sqrt(np.abs(covariance_m2)))


def _sentences(merged: Solution, places: Sequence[tuple[list[str], int]]) -> Iterator[str]:
    for (lines, at), place, quality in zip(places, _geographic(merged), merged.quality.tolist()):
        for line in lines[max(at - 1, 0) : at + 1]:
            if line is lines[at] or line[3:6] == "RMC":
                yield amended(line, place, quality)
