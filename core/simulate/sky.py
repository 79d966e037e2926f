"""The satellites as the site sees them."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..geodesy.ellipsoid import azimuth_elevation, to_ecef
from ..orbits import Orbits, precise
from .constellation import glonass_orbits
from .propagation import LIGHT_TIME_S
from .scenario import Scenario

# Open land near Wuhan, from where every system is in view.
SITE_LONGITUDE_DEG, SITE_HEIGHT_M = 114.49, 30.0
SITE_M = to_ecef(SITE_LONGITUDE_DEG, 30.52, SITE_HEIGHT_M)
MASK_DEG = 7.0
# Elevations are interpolated over this time, to find risings and settings.
GRID_S = 120.0


def seen_from_site(orbits: Orbits, satellite: str, gps_seconds: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Azimuth and elevation in degrees."""
    return azimuth_elevation(orbits.positions(satellite, gps_seconds - LIGHT_TIME_S) - SITE_M, SITE_M)


@dataclass(frozen=True, eq=False)
class Sky:
    """Times are seconds from the start."""

    broadcast: Orbits
    truth: Orbits  # for positions only
    grid_s: np.ndarray
    elevations_deg: dict[str, np.ndarray]  # on the grid, of the satellites that rise at all

    @classmethod
    def of(cls, scenario: Scenario, broadcast: Orbits) -> Sky:
        glonass = precise.to_arcs(glonass_orbits(scenario)) if "R" in scenario.letters else iter(())
        truth = replace(broadcast, arcs={**broadcast.arcs, **{satellite: (arcs,) for satellite, arcs in glonass}})
        grid_s = np.arange(0, scenario.duration_s + GRID_S, GRID_S)
        angles = {name: seen_from_site(truth, name, scenario.start_gps_s + grid_s) for name in truth.satellites}
        return cls(broadcast, truth, grid_s, {name: up for name, (_, up) in angles.items() if up.max() > MASK_DEG})

    def elevation_deg(self, satellite: str, seconds: np.ndarray) -> np.ndarray:
        return np.interp(seconds, self.grid_s, self.elevations_deg[satellite])

    def pass_number(self, satellite: str, seconds: np.ndarray) -> np.ndarray:
        """How often the satellite has risen since the start; meant for times at which it is up."""
        up = self.elevations_deg[satellite] > MASK_DEG
        return np.searchsorted(self.grid_s[:-1][up[1:] & ~up[:-1]], seconds, side="right")
