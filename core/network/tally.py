"""When a file has data, and its counts at each epoch: what it takes to count a time once that two files hold."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, fields

import numpy as np

from ..detection import Detection
from ..quality import main_tracks
from ..quality.schedule import Schedule, planned_span_s
from .spans import on_grid, to_ms

OBSERVED, TESTED, MAIN_TESTED, MAIN_SLIPS = range(4)


@dataclass(frozen=True, eq=False)
class Tally:
    times_ms: np.ndarray  # per epoch
    logged_ms: np.ndarray  # spans: an epoch lasts until the next one is due
    planned_ms: np.ndarray  # one span: what the file should hold
    systems: np.ndarray  # letters
    counts: np.ndarray  # satellites, (system, kind of count, epoch)

    @classmethod
    def of(cls, detection: Detection) -> Tally:
        observations = detection.observations
        systems = sorted({satellite[0] for satellite in detection.satellites})
        counts = np.zeros((len(systems), 4, len(observations.times)), np.uint8)
        for satellite, main in main_tracks(detection).items():
            track = observations.tracks[satellite]
            observed = np.any([np.isfinite(track.values[phase]) for phase in track.lli], axis=0)
            marks = observed, detection.tested.get(satellite, False), main.tested, main.slipped
            counts[systems.index(track.system)][:, track.epochs] += np.array(np.broadcast_arrays(*marks), np.uint8)
        schedule = Schedule.of(observations.seconds, planned_span_s(observations))
        times_ms = to_ms(observations.times)
        zero_ms = observations.times[0].astype("datetime64[us]").astype(np.int64) / 1e3
        logged_ms, planned_ms = (on_grid(zero_ms + 1e3 * spans_s) for spans_s in schedule.logged_and_planned_s())
        return cls(times_ms, logged_ms, planned_ms, np.array(systems), counts)

    def arrays(self) -> dict[str, np.ndarray]:
        return {f"tally_{field.name}": getattr(self, field.name) for field in fields(self)}

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, np.ndarray]) -> Tally | None:
        """None for a result that had no tally."""
        names = [f"tally_{field.name}" for field in fields(cls)]
        return cls(*(arrays[name] for name in names)) if names[0] in arrays else None
