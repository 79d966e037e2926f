"""The antennas: what their headers say, and the offsets that RTKLIB is given.

The builds disagree on when they add a header's antenna height, so RTKLIB is never left to read one.
"""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..errors import SlipScanError, located
from ..rinex.lines import LABEL_COLUMN
from .config import Config
from .workspace import header_lines

ROVER, BASE = "ant1", "ant2"  # how their settings start
AXES = "enu"
# The tallest masts. A larger number is in centimetres, or the height of the ground.
TALLEST_M = 100.0


@dataclass(frozen=True)
class HeaderAntenna:
    model: str = ""  # with its radome, as ANTEX files name it
    offset_m: tuple[float, float, float] = (0.0, 0.0, 0.0)  # east, north and up from the marker
    path: Path | None = None


def read_antenna(copy: Path, original: Path | None) -> HeaderAntenna:
    model, offset_m = "", (0.0, 0.0, 0.0)
    for line in header_lines(copy):
        if "ANT # / TYPE" in line[LABEL_COLUMN - 2 :]:
            model = re.sub(r"[^ -~]|#", "", line[20:40]).strip()
        elif "ANTENNA: DELTA H/E/N" in line:
            numbers = re.findall(r"[-+]?(?:\d+\.?\d*|\.\d+)", line.partition("ANTENNA")[0].replace(",", "."))
            up, east, north = (float(number) for number in [*numbers, "0", "0", "0"][:3])
            offset_m = east, north, up
    return HeaderAntenna(model, offset_m, original)


def check_height(height_m: float | None, flag: str) -> None:
    if height_m is not None and not (math.isfinite(height_m) and abs(height_m) <= TALLEST_M):
        raise SlipScanError(f"{flag} is the antenna's height above the marker, in metres: {height_m:g} cannot be that")


def place_rover(config: Config, header: HeaderAntenna, height_m: float | None) -> tuple[Config, np.ndarray, list[str]]:
    """The configuration with the rover's antenna, the offset from the positions to it, and warnings."""
    offset = offset_m(config, ROVER, header, height_m, follows_header(config, ROVER))
    consequence = "the positions are the antenna's. For those of the marker, add --rover-height"
    return with_antenna(config, ROVER, header, offset), offset, unused_height(header, offset, height_m, consequence)


def offset_m(config: Config, side: str, header: HeaderAntenna, height_m: float | None, by_header: bool) -> np.ndarray:
    """East, north and up from the marker to the antenna: the user's height, the configuration's, or the header's."""
    offset = np.array([config.number(f"{side}-antdel{axis}", 0.0) for axis in AXES])
    if by_header and (follows_header(config, side) or not offset.any()):
        offset = np.array(header.offset_m)
    if height_m is not None:
        offset[2] = height_m
    return offset


def follows_header(config: Config, side: str) -> bool:
    return config.settings.get(f"{side}-anttype") == "*"


def with_antenna(config: Config, side: str, header: HeaderAntenna, offset: np.ndarray) -> Config:
    """The model by its name, since `*` would bring the header's offsets back."""
    settings = {f"{side}-antdel{axis}": f"{metres:.4f}" for axis, metres in zip(AXES, offset)}
    if follows_header(config, side):
        settings[f"{side}-anttype"] = header.model
    return config.with_settings(settings)


def unused_height(header: HeaderAntenna, offset: np.ndarray, height_m: float | None, consequence: str) -> list[str]:
    """A warning, unless the user has said what the height is."""
    if height_m is not None or offset.any() or not header.offset_m[2]:
        return []
    up_m = header.offset_m[2]
    return [located(f"its header's antenna height, {up_m:.3f} m, is not used: {consequence} {up_m:g}", header.path)]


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
