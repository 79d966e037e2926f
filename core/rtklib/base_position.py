"""Where the base stands: from the user, the configuration or the base's header."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..errors import SlipScanError, located
from ..geodesy.coordinates import ReferenceSystem, parse_position
from ..geodesy.ellipsoid import from_local, to_ecef
from ..observations import Observations
from ..orbits import Orbits
from ..ranging import code_positions
from . import antennas
from .antennas import BASE, HeaderAntenna
from .config import Config

__all__ = ["CONFIGURATION", "GIVEN", "HEADER", "BaseStation", "misplacement", "parse_position", "place_base"]

GIVEN, CONFIGURATION, HEADER = "given", "configuration", "header"
# A position from codes is better than this, so a base further from it is misplaced.
MISPLACED_M = 100.0
SAMPLED_EPOCHS = 20


@dataclass(frozen=True)
class BaseStation:
    marker_m: tuple[float, float, float]  # ECEF
    offset_m: tuple[float, float, float]  # east, north and up from the marker to the antenna
    source: str  # of the marker's position: GIVEN, CONFIGURATION or HEADER
    crs: ReferenceSystem | None = None  # in which it was given

    @property
    def antenna_m(self) -> tuple[float, float, float]:
        return tuple((self.marker_m + from_local(np.array(self.offset_m), self.marker_m)).tolist())

    @property
    def height_m(self) -> float:
        return self.offset_m[2]

    @property
    def datum(self) -> str:
        """That of every result; empty where the position came without one."""
        return self.crs.datum if self.crs else ""


def place_base(
    config: Config,
    base: Observations,
    header: HeaderAntenna,
    given_m: Sequence[float] | None,
    height_m: float | None,
    crs: ReferenceSystem | None,
) -> tuple[Config, BaseStation | None, list[str]]:
    """The configuration with the antenna's position as numbers, the station, and warnings.

    There is no station where the base moves or is not used, or where RTKLIB works its position out or looks it up.
    """
    marker_m: Sequence[float] | None
    if not config.has_fixed_base:
        return config, None, []
    if given_m is not None:
        marker_m, source = given_m, GIVEN
    elif config.places_base:
        marker_m, source = _configured_m(config), CONFIGURATION
    elif base.position_m is not None:
        marker_m, source = base.position_m, HEADER
    else:
        cause = "its header has no position (APPROX POSITION XYZ): give the base position, with --base-position"
        raise SlipScanError(cause, base.path)
    by_header = source == HEADER or (source == CONFIGURATION and antennas.follows_header(config, BASE))
    offset_m = antennas.offset_m(config, BASE, header, height_m, by_header)
    consequence = "the base position is taken as the antenna's. If it is the marker's, add --base-height"
    warnings = antennas.unused_height(header, offset_m, height_m, consequence) + _datum_warnings(crs)
    if marker_m is None:
        return antennas.with_antenna(config, BASE, header, offset_m), None, warnings
    x, y, z = marker_m
    station = BaseStation((x, y, z), tuple(offset_m.tolist()), source, crs)
    axes = {f"{BASE}-pos{axis}": f"{metres:.4f}" for axis, metres in enumerate(station.antenna_m, 1)}
    placed = config.with_settings({f"{BASE}-postype": "xyz", **axes})
    return antennas.with_antenna(placed, BASE, header, np.zeros(3)), station, warnings


def station_of_solution(config: Config, base_m: np.ndarray | None) -> BaseStation | None:
    """The base that RTKLIB placed by itself, from the position in its solution's header."""
    if base_m is None or not config.has_fixed_base:
        return None
    offset_m = antennas.offset_m(config, BASE, HeaderAntenna(), None, by_header=False)
    return BaseStation(tuple(base_m.tolist()), tuple(offset_m.tolist()), CONFIGURATION)


def _configured_m(config: Config) -> list[float] | None:
    kind = config.settings.get(f"{BASE}-postype", "llh")
    first, second, third = (config.number(f"{BASE}-pos{axis}", 0.0) for axis in (1, 2, 3))
    if kind in ("xyz", "1"):
        return [first, second, third]
    return list(to_ecef(second, first, third).tolist()) if kind in ("llh", "0") else None


def _datum_warnings(crs: ReferenceSystem | None) -> list[str]:
    if crs is None or crs.accuracy_m is None:
        return []
    accuracy = f"about {crs.accuracy_m:g} m" if crs.accuracy_m > 0 else "some metres, or better with a grid"
    height = "" if crs.geoid else f", and its height is taken as ellipsoidal in {crs.datum}"
    return [f"the base position was moved from {crs.name} to {crs.datum}, which is good to {accuracy}{height}"]


def misplacement(station: BaseStation | None, base: Observations, orbits: Orbits) -> list[str]:
    """A warning if the base's own codes put it somewhere else."""
    solved_m = code_positions(base, orbits, np.linspace(0, len(base.times) - 1, SAMPLED_EPOCHS).astype(int))
    solved_m = solved_m[np.isfinite(solved_m[:, 0])]
    if station is None or not len(solved_m):
        return []
    distance_m = np.linalg.norm(np.median(solved_m, axis=0) - station.antenna_m)
    if distance_m < MISPLACED_M:
        return []
    return [located(f"the base position is {distance_m:,.0f} m from where this file's codes put it", base.path)]
