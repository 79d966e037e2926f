"""The antennas in RTKLIB's configuration: what a user's says of them, and what each run is told.

The builds disagree on when they add a header's antenna height, so RTKLIB is never left to read one.
"""

from __future__ import annotations

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..geodesy.ellipsoid import to_ecef
from ..rinex.lines import LABEL_COLUMN
from ..setup.occupations import Occupation
from ..setup.stated import CONFIGURATION, GIVEN, NO_OFFSET, Offset, Position, Stated, StatedAntenna
from .config import Config

ROVER, BASE = "ant1", "ant2"  # how their settings start
AXES = "enu"


def stated_with(stated: Stated, config: Config | None) -> Stated:
    """The user's words, and what their configuration says where they are silent."""
    if config is None:
        return stated
    rover, base = _antenna(config, ROVER, stated.rover), _antenna(config, BASE, stated.base)
    stated = replace(stated, rover=rover, base=base, base_stands=config.has_fixed_base)
    if stated.base_source == GIVEN:
        return replace(stated, base=replace(base, follows_header=False))
    return replace(stated, base_m=_base_m(config), base_source=CONFIGURATION) if config.places_base else stated


def _antenna(config: Config, side: str, stated: StatedAntenna) -> StatedAntenna:
    east, north, up = (config.number(f"{side}-antdel{axis}", 0.0) for axis in AXES)
    return replace(stated, offset_m=(east, north, up), follows_header=stated.follows_header or _by_header(config, side))


def _by_header(config: Config, side: str) -> bool:
    return config.settings.get(f"{side}-anttype") == "*"


def _base_m(config: Config) -> Position | None:
    """None where RTKLIB works the position out or looks it up."""
    kind = config.settings.get(f"{BASE}-postype", "llh")
    first, second, third = (config.number(f"{BASE}-pos{axis}", 0.0) for axis in (1, 2, 3))
    if kind == "xyz":
        return first, second, third
    return tuple(to_ecef(second, first, third).tolist()) if kind == "llh" else None


def with_antennas(config: Config, rover: Occupation, base: Occupation | None) -> Config:
    """With both set-ups as numbers, and the base's position as that of its antenna."""
    config = _with_antenna(config, ROVER, rover, rover.offset_m)
    antenna_m = base and base.antenna_m
    if base is None or antenna_m is None:
        return _with_antenna(config, BASE, base, base.offset_m) if base else config
    axes = {f"{BASE}-pos{axis}": f"{metres:.4f}" for axis, metres in enumerate(np.asarray(antenna_m), 1)}
    return _with_antenna(config.with_settings({f"{BASE}-postype": "xyz", **axes}), BASE, base, NO_OFFSET)


def _with_antenna(config: Config, side: str, occupation: Occupation, offset_m: Offset) -> Config:
    """The model by its name, since `*` would bring the header's offsets back."""
    settings = {f"{side}-antdel{axis}": f"{metres:.4f}" for axis, metres in zip(AXES, offset_m)}
    if _by_header(config, side):
        settings[f"{side}-anttype"] = re.sub(r"[^ -~]|#", "", occupation.antenna_type).strip()
    return config.with_settings(settings)


def phase_centre_m(config: Config, side: str) -> np.ndarray:
    """East, north and up from the antenna's mount to the first band's phase centre, as RTKLIB applies it."""
    model, path = config.settings.get(f"{side}-anttype", "").split(), Path(config.settings.get("file-rcvantfile", ""))
    if not model or not path.is_file():
        return np.zeros(3)
    centres: dict[tuple[str, ...], np.ndarray] = {}
    with open(path, encoding="latin-1") as lines:
        name: tuple[str, ...] = ()
        for line in lines:
            if line.startswith("TYPE / SERIAL NO", LABEL_COLUMN):
                name = tuple(line[:20].split())
            elif line.startswith("NORTH / EAST / UP", LABEL_COLUMN) and name[:1] == (model[0],):
                millimetres = re.findall(r"-?\d*\.\d+", line[:30])
                if len(millimetres) == 3:
                    centres.setdefault(name, np.array(millimetres, float)[[1, 0, 2]] / 1000)
    # Like RTKLIB: the model with its radome, or else the first of that model.
    return centres.get(tuple(model), next(iter(centres.values()), np.zeros(3)))
