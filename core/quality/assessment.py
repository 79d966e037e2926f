"""From a detection to the figures of its quality."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..arguments import expect
from ..constants import SYSTEM_NAMES
from ..detection import Detection
from ..observations import Observations, Track
from ..progress import Progress, silent
from ..slips import Kind
from .figures import MainCounts, Quality, SignalQuality, merged_signals, summed
from .main_bands import MASK_DEG, find_main_bands, main_band, main_track
from .marks import Marks
from .multipath import multipath_m, usual_partners
from .schedule import Schedule, expected_records, planned_span_s
from .sky import SkyViews
from .sky_cells import SkyCells

# Some old receivers write strengths in units of their own, which run into the hundreds.
GREATEST_STRENGTH_DBHZ = 70.0


def assess(detection: Detection, *, progress: Progress = silent) -> Quality:
    """The quality of the file as it was recorded: repairs and removals change nothing in it."""
    expect(Detection, detection=detection)
    expect(Callable, progress=progress)
    assessment = _Assessment(detection)
    for done, satellite in enumerate(detection.satellites):
        progress(done / len(detection.satellites))
        assessment.add(detection.observations.tracks[satellite])
    progress(1.0)
    return assessment.result()


class _Assessment:
    """Takes one satellite at a time, so that a long file's series are never all in memory."""

    def __init__(self, detection: Detection) -> None:
        self._detection, self._observations = detection, detection.observations
        self._span_s = planned_span_s(self._observations)
        self._schedules = _system_schedules(self._observations, self._span_s)
        self._sky = SkyViews(detection, self._span_s)
        self._bands = find_main_bands(self._observations)
        self._partners = usual_partners(self._observations)
        self._slips = Marks(detection, Kind.SLIP)
        self._breaks = Marks(detection, Kind.SLIP, Kind.OUTLIER, Kind.RECEIVER)
        self._satellites: dict[str, MainCounts] = {}
        self._signals: list[SignalQuality] = []
        self._cells = SkyCells()

    def add(self, track: Track) -> None:
        view, tested = self._sky.view(track), self._detection.tested.get(track.satellite, False)
        above, record_s = view.above(MASK_DEG), self._observations.seconds[track.epochs]
        expected = expected_records(self._schedules[track.system], view, record_s, MASK_DEG)
        main = main_track(self._detection, track, self._bands, above, self._slips)
        self._satellites[track.satellite] = main.counts()
        for signal in track.signals:
            band, present = main_band(self._bands, track, signal), np.isfinite(track.values[signal])
            strength = _strength_dbhz(track, signal)
            usual_m = multipath_m(self._observations, track, signal, self._partners.get((track.system, signal)))
            main_m = multipath_m(self._observations, track, signal, self._main_partner(track, band), self._breaks)
            if band == 1:
                self._cells.add(view, strength, main_m)
            figures = SignalQuality(
                track.system,
                signal,
                band,
                tested=int(np.sum(present & tested)),
                slips=int(self._slips.on(track, signal).sum()),
                observed=min(int(np.sum(present & above)), expected),  # two mistimed epochs may share a slot
                expected=expected,
                strength_count=int(np.isfinite(strength).sum()),
                strength_sum_dbhz=float(np.nansum(strength)),
                multipath_count=int(np.isfinite(usual_m).sum()),
                multipath_sum_m2=float(np.nansum(usual_m**2)),
                main_multipath_count=int(np.isfinite(main_m).sum()),
                main_multipath_sum_m2=float(np.nansum(main_m**2)),
            )
            self._signals.append(figures)

    def _main_partner(self, track: Track, band: int) -> str | None:
        """The fullest phase on the other main band."""
        others = (signal for signal in track.signals if {band, main_band(self._bands, track, signal)} == {1, 2})
        return max(others, key=lambda signal: int(np.isfinite(track.values[signal]).sum()), default=None)

    def result(self) -> Quality:
        schedule = Schedule.of(self._observations.seconds, self._span_s)
        systems = summed((satellite[0], counts) for satellite, counts in self._satellites.items())
        return Quality(
            epochs=schedule.present,
            expected_epochs=schedule.expected,
            mask_deg=MASK_DEG if self._sky.is_known else None,
            systems={system: systems[system] for system in SYSTEM_NAMES if system in systems},
            signals=merged_signals(self._signals),
            satellites=self._satellites,
            sky=self._cells if self._sky.is_known else None,
        )


def _system_schedules(observations: Observations, span_s: tuple[float, float]) -> dict[str, Schedule]:
    """A system may be logged at a rate of its own."""
    logged = {track.system: np.zeros(len(observations.times), bool) for track in observations.tracks.values()}
    for track in observations.tracks.values():
        logged[track.system][track.epochs] = True
    return {system: Schedule.of(observations.seconds[epochs], span_s) for system, epochs in logged.items()}


def _strength_dbhz(track: Track, signal: str) -> np.ndarray:
    strength = track.values.get("S" + signal[1:], np.full(len(track.epochs), np.nan))
    known = strength > 0
    in_dbhz = known.any() and np.median(strength[known]) < GREATEST_STRENGTH_DBHZ
    return np.where(known & in_dbhz & (strength < GREATEST_STRENGTH_DBHZ), strength, np.nan)
