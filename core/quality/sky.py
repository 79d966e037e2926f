"""Where each satellite was in the sky, at its records and between them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..detection import Detection
from ..observations import Track

# Over this time a satellite moves by a degree, along a line that is straight to a hundredth of one.
STEP_S = 120.0
MOST_IDLE_STEPS = 5000  # where the file has no epochs, as one wrong date may put years between two


@dataclass(frozen=True, eq=False)
class View:
    """One satellite from the station. Angles are NaN where its orbit is not known."""

    azimuth_deg: np.ndarray  # per record
    elevation_deg: np.ndarray
    step_s: np.ndarray  # as `Observations.seconds`, over all the time that the file should cover
    step_elevation_deg: np.ndarray

    def above(self, mask_deg: float) -> np.ndarray:
        """Per record: it is not known to be under the mask."""
        return ~(self.elevation_deg < mask_deg)

    def passes_s(self, mask_deg: float) -> np.ndarray:
        """(n, 2): when it rose above the mask and when it set, whether or not the receiver tracked it."""
        height = np.pad(self.step_elevation_deg - mask_deg, 1, constant_values=np.nan)
        seconds = np.pad(self.step_s, 1)
        is_up = height >= 0
        before = np.flatnonzero(is_up[1:] != is_up[:-1])
        share = height[before] / (height[before] - height[before + 1])
        share = np.where(np.isnan(share), is_up[before + 1], share)  # a pass ends where the orbit does
        return (seconds[before] * (1 - share) + seconds[before + 1] * share).reshape(-1, 2)


class SkyViews:
    def __init__(self, detection: Detection, span_s: tuple[float, float] | None = None) -> None:
        """`span_s` widens the time beyond that of the file's epochs."""
        self._detection = detection
        seconds = detection.observations.seconds
        first_s, last_s = span_s or (seconds[0], seconds[-1])
        busy = np.unique(seconds // STEP_S)
        first, last = first_s // STEP_S, last_s // STEP_S + 1
        idle = np.linspace(first, last, int(min(last - first, MOST_IDLE_STEPS)) + 1).round()
        self._step_s = STEP_S * np.unique(np.concatenate([busy, busy + 1, idle]))

    @property
    def is_known(self) -> bool:
        return self._detection.orbits is not None and self._detection.position_m is not None

    def view(self, track: Track) -> View:
        observations, orbits = self._detection.observations, self._detection.orbits
        seconds = observations.seconds[track.epochs]
        if orbits is None or not self.is_known:
            unknown = np.full(len(seconds), np.nan)
            return View(unknown, unknown, np.empty(0), np.empty(0))
        from ..ranging import look_angles

        gps_seconds = observations.gps_seconds[0] + self._step_s
        azimuth, elevation = look_angles(orbits, track.satellite, gps_seconds, np.array(self._detection.position_m))
        # By its sine and cosine, since the azimuth wraps round at north.
        east, north = (np.interp(seconds, self._step_s, part(np.radians(azimuth))) for part in (np.sin, np.cos))
        azimuth_deg = np.degrees(np.arctan2(east, north)) % 360
        return View(azimuth_deg, np.interp(seconds, self._step_s, elevation), self._step_s, elevation)
