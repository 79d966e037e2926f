"""Section 3 of the paper: which methods fire on a satellite, and what the combined detector makes of each alarm."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..detect.findings import Trace
from ..messages import Message
from ..options import IONOSPHERE, PHASE_CODE
from ..slips import Kind
from .runs import FIRST_CONFIRMING, PUBLISHED, REJECTED, THRESHOLDS, UNTESTED, VERDICTS, Run, days

NEITHER, BOTH = "neither", "both"
OUTCOMES = (NEITHER, IONOSPHERE, PHASE_CODE, BOTH, UNTESTED)
OUTCOME_NAMES = {
    NEITHER: Message("neither"),
    IONOSPHERE: Message("ionosphere only"),
    PHASE_CODE: Message("phase minus code only"),
    BOTH: Message("both"),
    UNTESTED: Message("untested"),
}


@dataclass(frozen=True)
class SatelliteClass:
    """One satellite on one day, under one kind of thresholds. Counts are of epochs."""

    station: str
    day: str  # ISO 8601
    satellite: str
    thresholds: str  # "fixed" or "adaptive"
    outcome: str  # which methods fired: one of OUTCOMES
    ionosphere_tested: int  # 0 on one frequency, where its silence says nothing
    ionosphere_alarms: int
    ionosphere_confirmed: int  # the combined detector has a slip, an outlier, a gap or a receiver's flag there
    ionosphere_rejected: int  # it tested the epoch and found nothing, or only a clock jump
    phase_code_tested: int
    phase_code_alarms: int
    phase_code_confirmed: int
    phase_code_rejected: int
    combined_slips: int
    file: str

    @property
    def description(self) -> str:
        """The outcome in words, which do not let an untested method pass for a silent one."""
        name = OUTCOME_NAMES[self.outcome]
        if self.outcome == UNTESTED or (self.ionosphere_tested and self.phase_code_tested):
            return name
        if self.ionosphere_tested:
            return Message("{outcome} (phase minus code untested)", outcome=name)
        return Message("{outcome} (ionosphere untested)", outcome=name)


@dataclass(frozen=True)
class Alarm:
    """One method's alarm on one satellite at one epoch, shown by the signals that went furthest past the threshold."""

    station: str
    time: str  # ISO 8601
    satellite: str
    signals: str
    method: str
    thresholds: str
    statistic: float
    threshold: float
    verdict: str  # the combined detector's: one of VERDICTS
    file: str


def excess(traces: Sequence[Trace], epoch_count: int) -> np.ndarray:
    """(traces, epochs): each statistic's size over its threshold, so above 1 at an alarm; -1 where untested."""
    ratios = np.full((max(len(traces), 1), epoch_count), -1.0)
    for row, trace in zip(ratios, traces):
        row[trace.epochs] = np.nan_to_num(abs(trace.statistic) / trace.threshold, nan=-1.0)
    return ratios


def classify(run: Run) -> Iterator[SatelliteClass]:
    dates = days(run.observations)
    for day in np.unique(dates):
        today = dates == day
        for satellite, verdicts in run.verdicts.items():
            if not today[run.observations.tracks[satellite].epochs].any():
                continue
            slips = int(np.sum(verdicts[today] == VERDICTS.index(Kind.SLIP)))
            for thresholds in THRESHOLDS:
                ionosphere, phase_code = (
                    _tally(excess(run.traces(thresholds, method, satellite), len(dates))[:, today], verdicts[today])
                    for method in PUBLISHED
                )
                tested = ionosphere[0] or phase_code[0]
                outcome = OUTCOMES[bool(ionosphere[1]) + 2 * bool(phase_code[1])] if tested else UNTESTED
                names = run.observations.station, str(day), satellite, thresholds, outcome
                yield SatelliteClass(*names, *ionosphere, *phase_code, slips, run.file)


def _tally(ratios: np.ndarray, verdicts: np.ndarray) -> tuple[int, int, int, int]:
    """Epochs tested, alarms, and the alarms confirmed and rejected."""
    worst = ratios.max(axis=0)
    at_alarms = verdicts[worst > 1]
    confirmed = int(np.sum(at_alarms >= FIRST_CONFIRMING))
    judged = int(np.sum(at_alarms >= VERDICTS.index(REJECTED)))
    return int(np.sum(worst >= 0)), len(at_alarms), confirmed, judged - confirmed


def list_alarms(run: Run) -> Iterator[Alarm]:
    observations = run.observations
    whole_seconds = (observations.times == observations.times.astype("datetime64[s]")).all()
    times = np.datetime_as_string(observations.times, "s" if whole_seconds else "us").tolist()
    for (thresholds, method), findings in run.findings.items():
        for satellite, verdicts in run.verdicts.items():
            traces = findings.traces.get(satellite, ())
            ratios = excess(traces, len(times))
            for epoch in np.flatnonzero(ratios.max(axis=0) > 1):
                trace = traces[ratios[:, epoch].argmax()]
                record = trace.epochs.searchsorted(epoch)
                yield Alarm(
                    observations.station,
                    times[epoch],
                    satellite,
                    trace.signals,
                    method,
                    thresholds,
                    float(trace.statistic[record]),
                    float(trace.threshold[record]),
                    VERDICTS[verdicts[epoch]],
                    run.file,
                )
