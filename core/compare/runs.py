"""One file through the two published methods, each fixed and adaptive, and through the combined detector."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from ..detect.findings import Findings, Trace
from ..detect.published import published_findings
from ..detection import Detection
from ..jobs.clean import detect
from ..messages import Message
from ..observations import Observations
from ..options import IONOSPHERE, PHASE_CODE, Options
from ..orbits import Orbits
from ..progress import Progress, part_of
from ..quality.treatment import UNPROVEN
from ..slips import Action, Kind

FIXED, ADAPTIVE = "fixed", "adaptive"
THRESHOLDS = (FIXED, ADAPTIVE)
PUBLISHED = (IONOSPHERE, PHASE_CODE)
THE_METHOD = {IONOSPHERE: Message("the ionosphere method"), PHASE_CODE: Message("the phase-code method")}

# The combined detector's verdict on a satellite-epoch. Where two apply, the later one holds.
UNTESTED, REJECTED = "untested", "rejected"
VERDICTS = (UNTESTED, REJECTED, Kind.CLOCK_JUMP, Kind.RECEIVER, Kind.GAP, Kind.OUTLIER, Kind.SLIP)
FIRST_CONFIRMING = VERDICTS.index(Kind.RECEIVER)  # from here on, the phase has a break that RTKLIB should know of


@dataclass(frozen=True, eq=False)
class Run:
    observations: Observations  # once the study of the file is done, only its times and names
    findings: Mapping[tuple[str, str], Findings]  # by thresholds and method
    verdicts: Mapping[str, np.ndarray]  # by satellite, per epoch of the file: an index into VERDICTS

    @property
    def file(self) -> str:
        return str(self.observations.path or "")

    def traces(self, thresholds: str, method: str, satellite: str) -> tuple[Trace, ...]:
        return self.findings[thresholds, method].traces.get(satellite, ())

    def lightened(self) -> Run:
        return replace(self, observations=replace(self.observations, tracks={}, layout=None))


def run_methods(
    observations: Observations, orbits: Orbits | None, systems: str, pairs: tuple[str, ...], progress: Progress
) -> tuple[Run, Detection]:
    combined = detect(observations, orbits, systems=systems, progress=part_of(progress, 0.0, 0.6))
    findings: dict[tuple[str, str], Findings] = {}
    for thresholds in THRESHOLDS:
        for method in PUBLISHED:
            options = Options(method=method, fixed=thresholds == FIXED, pairs=pairs)
            step = part_of(progress, 0.6 + 0.1 * len(findings), 0.7 + 0.1 * len(findings))
            findings[thresholds, method] = published_findings(combined.observations, options, progress=step)
    return Run(combined.observations, findings, _verdicts(combined)), combined


def _verdicts(combined: Detection) -> dict[str, np.ndarray]:
    observations, slips = combined.observations, combined.slips
    epochs = np.searchsorted(observations.times, slips.time)
    unflagged = (slips.kind == Kind.GAP) & (slips.action == Action.NONE)
    gaps = {UNTESTED: unflagged & (slips.test == UNPROVEN), REJECTED: unflagged & (slips.test != UNPROVEN)}
    of_kind = {**gaps, **{kind: (slips.kind == kind) & ~unflagged for kind in VERDICTS[2:]}}
    satellites = slips.satellite.astype("U3")
    verdicts = {}
    for satellite in combined.satellites:
        track = observations.tracks[satellite]
        verdict = np.full(len(observations.times), VERDICTS.index(UNTESTED), np.int8)
        verdict[track.epochs] = np.where(combined.tested.get(satellite, False), VERDICTS.index(REJECTED), 0)
        concerned = (satellites == satellite) | of_kind[Kind.CLOCK_JUMP]
        for kind, rows in of_kind.items():
            at = epochs[rows & concerned]
            verdict[at] = VERDICTS.index(kind)
            if kind == Kind.OUTLIER:  # the phase steps out and back, and both steps may alarm
                verdict[at[at + 1 < len(verdict)] + 1] = VERDICTS.index(kind)
        verdicts[satellite] = verdict
    return verdicts


def days(observations: Observations) -> np.ndarray:
    """The date of each epoch. A lone epoch at midnight, at either end of a daily file, is not a day of its own."""
    dates = observations.times.astype("datetime64[D]")
    if len(dates) > 2:
        dates[0], dates[-1] = dates[1], dates[-2]
    return dates
