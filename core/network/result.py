"""What is kept of one file: small, and able to travel between processes."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from ..detection import Counts, Detection
from ..quality import Quality, Treatment
from ..slips import Slips
from ..table import iso_times
from .tally import Tally


@dataclass(frozen=True, eq=False)
class FileResult:
    path: Path
    error: str | None = None  # one line that names the file and the cause; all below is then empty
    station: str = ""
    receiver: str = ""
    position_deg: tuple[float, float] | None = None  # longitude and latitude
    start: str = ""  # ISO 8601, in `time_system`
    end: str = ""
    time_system: str = ""
    interval_s: float = 0.0
    satellites: tuple[str, ...] = ()  # with a phase
    counts: Counts = field(default_factory=Counts)
    clock_jumps: int = 0
    slips: Slips = field(default_factory=Slips.of, repr=False)
    lon_deg: np.ndarray = field(default_factory=lambda: np.empty(0), repr=False)  # per row; NaN where unknown
    lat_deg: np.ndarray = field(default_factory=lambda: np.empty(0), repr=False)
    nav: tuple[Path, ...] = ()
    cleaned: Path | None = None
    warnings: tuple[str, ...] = ()
    resumed: bool = False  # taken from an earlier run
    quality: Quality | None = None
    treatment: Treatment = field(default_factory=Treatment)
    report: Path | None = None  # the file's own
    tally: Tally | None = field(default=None, repr=False)

    @classmethod
    def of(cls, detection: Detection, **more: Any) -> FileResult:
        """Without places on the map and without quality, unless `more` gives them."""
        observations = detection.observations
        start, end = iso_times(observations.times[[0, -1]])
        return cls(
            path=observations.path or Path(),
            station=observations.station,
            receiver=observations.receiver,
            start=start,
            end=end,
            time_system=observations.time_system,
            interval_s=observations.interval_s,
            satellites=tuple(detection.satellites),
            counts=detection.counts,
            clock_jumps=detection.clock_jumps,
            slips=detection.slips,
            nav=detection.orbits.paths if detection.orbits else (),
            warnings=detection.warnings,
            treatment=Treatment.of(detection),
            **more,
        )
