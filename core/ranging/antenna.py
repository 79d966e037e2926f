"""Where an antenna receives a carrier: its phase centre's offset, and the variation with elevation."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

# The angles from the zenith at which variations are kept. RTKLIB takes no others, and ignores the azimuth.
ZENITH_ANGLES_DEG = np.arange(0.0, 91.0, 5.0)


@dataclass(frozen=True, eq=False)
class Calibration:
    """One entry of an ANTEX or NGS file. A carrier that it lacks takes the nearest one's values: L5 those of L2."""

    name: str  # model and radome, in ANTEX's 20 columns
    carriers_hz: np.ndarray  # (carrier,)
    offsets_m: np.ndarray  # (carrier, 3): east, north and up from the antenna's reference point
    variations_m: np.ndarray  # (carrier, zenith angle)

    def offset_m(self, carrier_hz: float | np.ndarray) -> np.ndarray:
        """East, north and up from the reference point to the mean phase centre, as (..., 3)."""
        return np.asarray(self.offsets_m[self._nearest(carrier_hz)])

    def variation_m(self, carrier_hz: float | np.ndarray, sine: float | np.ndarray) -> np.ndarray:
        """At this sine of the elevation. The arguments broadcast."""
        steps = np.degrees(np.arccos(np.clip(sine, 0.0, 1.0))) / ZENITH_ANGLES_DEG[1]
        lower = np.minimum(np.nan_to_num(steps).astype(np.int64), len(ZENITH_ANGLES_DEG) - 2)
        carrier = self._nearest(carrier_hz)
        below_m, above_m = self.variations_m[carrier, lower], self.variations_m[carrier, lower + 1]
        return np.asarray(below_m + (steps - lower) * (above_m - below_m))

    def correction_m(self, carrier_hz: float | np.ndarray, direction_enu: np.ndarray) -> np.ndarray:
        """What to add to the range from the antenna's reference point to get the measured one.

        `direction_enu` is (..., 3): unit vectors to the satellites. `carrier_hz` broadcasts against its other axes.
        """
        along_m = np.sum(self.offset_m(carrier_hz) * direction_enu, axis=-1)
        return np.asarray(self.variation_m(carrier_hz, direction_enu[..., 2]) - along_m)

    def _nearest(self, carrier_hz: float | np.ndarray) -> np.ndarray:
        return np.asarray(np.argmin(np.abs(np.asarray(carrier_hz)[..., None] - self.carriers_hz), axis=-1))
