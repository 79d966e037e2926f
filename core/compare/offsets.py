"""Arcs that lie beyond the threshold as a whole, as in the paper's figure 5, and how a wrong wavelength makes them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..constants import SPEED_OF_LIGHT_M_S
from ..detect.findings import Trace
from ..detect.published import equations
from ..detect.published.steps import BRIDGE_INTERVALS, Steps, as_published, neighbours_median
from ..messages import Message, joined
from ..options import IONOSPHERE, PHASE_CODE
from ..report.axes import time_text
from .runs import FIXED, PUBLISHED, THE_METHOD, Run

# Steps on each side whose median is the statistic's level: enough to average noise and slips away.
LEVEL_SIDE = 10
SHORTEST_ARC_EPOCHS = 2 * LEVEL_SIDE
OFFSET_SHARE = 0.5  # of an arc's epochs

# For the paper's two carriers: the wavelength as it prints it, and that of the GPS band with the same role.
WRONG_WAVELENGTHS_M = {
    equations.B1I_HZ: (0.1920, SPEED_OF_LIGHT_M_S / 1575.42e6),
    equations.B2I_HZ: (0.2483, SPEED_OF_LIGHT_M_S / 1227.60e6),
}
LIKELY_CAUSES = {
    IONOSPHERE: Message("the ionosphere changes by more than the threshold between epochs"),
    PHASE_CODE: Message("the wavelength may be wrong for this signal, or the receiver's codes drift from its phases"),
}


@dataclass(frozen=True)
class OffsetArc:
    """An arc whose statistic's running median is beyond the paper's threshold at most of its epochs."""

    station: str
    satellite: str
    method: str
    signals: str
    start: str
    end: str
    epochs: int
    median: float  # cycles
    offset_percent: float  # of the arc's epochs
    file: str


@dataclass(frozen=True, eq=False)
class WavelengthTrial:
    """Phase minus code on B1I or B2I of one satellite, with the true wavelength and with two wrong ones."""

    satellite: str
    orbit: str
    signal: str
    wavelengths_m: tuple[float, ...]  # c/f, the paper's rounded value, and GPS's
    traces: tuple[Trace, ...]  # one for each

    @property
    def epochs(self) -> int:
        return int(np.isfinite(self.traces[0].statistic).sum())

    @property
    def alarm_percents(self) -> tuple[float, ...]:
        return tuple(100 * int(np.sum(abs(trace.statistic) > trace.threshold)) / self.epochs for trace in self.traces)


def offset_arcs(run: Run) -> Iterator[OffsetArc]:
    times = run.observations.times
    for method in PUBLISHED:
        for trace in (trace for traces in run.findings[FIXED, method].traces.values() for trace in traces):
            formed = np.isfinite(trace.statistic)
            epochs, values = trace.epochs[formed], trace.statistic[formed]
            arcs = np.cumsum(np.diff(epochs, prepend=epochs[0]) > BRIDGE_INTERVALS)
            offset = abs(neighbours_median(values, arcs, LEVEL_SIDE)) > trace.threshold[formed]
            lengths = np.bincount(arcs)
            shares = np.bincount(arcs, offset) / lengths
            for arc in np.flatnonzero((lengths >= SHORTEST_ARC_EPOCHS) & (shares > OFFSET_SHARE)):
                start, end = (time_text(time) for time in times[epochs[arcs == arc][[0, -1]]])
                names = run.observations.station, trace.satellite, method, trace.signals, start, end
                median = float(np.median(values[arcs == arc]))
                yield OffsetArc(*names, int(lengths[arc]), median, float(100 * shares[arc]), run.file)


def offset_warnings(arcs: Sequence[OffsetArc]) -> Iterator[str]:
    """One warning for each method, since a cause seldom stops at one arc."""
    satellites = defaultdict(list)
    for arc in arcs:
        satellites[arc.method].append(arc.satellite)
    for method, names in satellites.items():
        yield Message(
            "the statistic of {method} is offset as a whole, beyond the fixed threshold, on {count} "
            "{count:arc|arcs} of {satellites}. Such alarms are no sign of slips: {cause}",
            method=THE_METHOD[method],
            count=len(names),
            satellites=joined(sorted(set(names))),
            cause=LIKELY_CAUSES[method],
        )


def wavelength_trials(run: Run, orbit_kinds: dict[str, str]) -> Iterator[WavelengthTrial]:
    for satellite, traces in run.findings[FIXED, PHASE_CODE].traces.items():
        track = run.observations.tracks[satellite]
        for signal in (trace.signals for trace in traces if track.system == "C"):
            hertz, phase, code_m = track.frequency_hz[signal], track.values[signal], track.code_m(signal)
            if round(hertz) not in WRONG_WAVELENGTHS_M or code_m is None:
                continue
            steps = Steps.where(np.isfinite(phase + code_m), track, run.observations)
            wavelengths_m = (track.wavelength_m(signal), *WRONG_WAVELENGTHS_M[round(hertz)])
            tried = []
            for wavelength_m in wavelengths_m:
                raw = equations.phase_minus_code(steps.of(phase), steps.of(code_m), wavelength_m)
                judged = as_published(raw, steps, equations.phase_code_threshold_cycles(hertz))
                name = f"{100 * wavelength_m:.3f} cm"
                tried.append(Trace(satellite, PHASE_CODE, name, "cycles", track.epochs[steps.after], *judged))
            yield WavelengthTrial(satellite, orbit_kinds[satellite], signal, wavelengths_m, tuple(tried))
