"""The two bands of each system that people position with, and the slips on them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from ..arguments import expect
from ..detection import Detection
from ..observations import Observations, Track
from ..slips import Kind
from .figures import MainCounts
from .marks import Marks
from .sky import SkyViews

# The usual mask of a station's quality check. Lower down, slips tell of the horizon more than of the station.
MASK_DEG = 10.0

# By system, the carriers in MHz that can be its first and its second main band, the most used first. SBAS has none.
CANDIDATES_MHZ = {
    "G": ((1575.42,), (1227.60, 1176.45)),
    "R": ((1602.0,), (1246.0,)),
    "E": ((1575.42,), (1176.45, 1207.14, 1191.795, 1278.75)),
    "C": ((1561.098, 1575.42), (1268.52, 1207.14, 1176.45)),
    "J": ((1575.42,), (1227.60, 1176.45)),
    "I": ((1176.45,), (2492.028, 1575.42)),
}
BAND_HALF_WIDTH_MHZ = 5.0  # takes in every GLONASS channel, and no neighbouring band
# A band gives way to a less used one that has more than twice its phases.
LEAST_SHARE_OF_FULLEST = 0.5

MainBands = Mapping[str, Mapping[int, float]]  # by system, then by 1 or 2: the carrier in MHz


@dataclass(frozen=True, eq=False)
class MainTrack:
    """Per record of one satellite, on its main bands and above the mask."""

    tested: np.ndarray
    slipped: np.ndarray

    def counts(self, records: Any = slice(None)) -> MainCounts:
        return MainCounts(int(self.tested[records].sum()), int(self.slipped[records].sum()))


def main_tracks(detection: Detection) -> dict[str, MainTrack]:
    """For each satellite that has a phase. Nothing of an SBAS satellite counts."""
    expect(Detection, detection=detection)
    bands, sky, slips = find_main_bands(detection.observations), SkyViews(detection), Marks(detection, Kind.SLIP)
    tracks = (detection.observations.tracks[satellite] for satellite in detection.satellites)
    return {
        track.satellite: main_track(detection, track, bands, sky.view(track).above(MASK_DEG), slips) for track in tracks
    }


def main_track(detection: Detection, track: Track, bands: MainBands, above: np.ndarray, slips: Marks) -> MainTrack:
    present, slipped = np.zeros((2, len(track.epochs)), bool)
    for signal in track.signals:
        if main_band(bands, track, signal):
            present |= np.isfinite(track.values[signal])
            slipped |= slips.on(track, signal)
    return MainTrack(present & above & detection.tested.get(track.satellite, False), slipped & above)


def main_rows(detection: Detection, mask_deg: float = MASK_DEG) -> np.ndarray:
    """Per row of the slips table: it is of a phase on a main band, and not known to be under the mask."""
    expect(Detection, detection=detection)
    expect((float, Real), mask_deg=mask_deg)
    bands, slips = find_main_bands(detection.observations), detection.slips
    tracks = detection.observations.tracks.values()
    main = {
        (track.satellite, signal) for track in tracks for signal in track.signals if main_band(bands, track, signal)
    }
    return np.array([row in main for row in zip(slips.satellite, slips.signal)], bool) & ~(slips.elevation < mask_deg)


def find_main_bands(observations: Observations) -> MainBands:
    phases: Counter[tuple[str, float]] = Counter()
    for track in observations.tracks.values():
        for carrier_mhz in sum(CANDIDATES_MHZ.get(track.system, ()), ()):
            on_band = (track.values[signal] for signal in track.signals if _is_on(track, signal, carrier_mhz))
            phases[track.system, carrier_mhz] += max((int(np.isfinite(phase).sum()) for phase in on_band), default=0)
    bands: dict[str, dict[int, float]] = {system: {} for system in CANDIDATES_MHZ}
    for system, choices in CANDIDATES_MHZ.items():
        for number, candidates in enumerate(choices, 1):
            enough = LEAST_SHARE_OF_FULLEST * max(phases[system, carrier_mhz] for carrier_mhz in candidates)
            bands[system][number] = next(mhz for mhz in candidates if phases[system, mhz] >= enough)
    return bands


def main_band(bands: MainBands, track: Track, signal: str) -> int:
    """1 or 2, or 0 for a signal on neither."""
    return next((number for number, mhz in bands.get(track.system, {}).items() if _is_on(track, signal, mhz)), 0)


def _is_on(track: Track, signal: str, carrier_mhz: float) -> bool:
    return abs(track.frequency_hz.get(signal, 0.0) / 1e6 - carrier_mhz) < BAND_HALF_WIDTH_MHZ
