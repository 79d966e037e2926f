"""Progress reports, which double as the points at which a job can be cancelled."""

from __future__ import annotations

from typing import Callable

# Called with the share done, 0 to 1, on the caller's own thread. It raises `Cancelled` to stop the job.
Progress = Callable[[float], None]


def silent(share: float) -> None:
    """The progress callback of a caller that does not watch."""


def part_of(progress: Progress, start: float, end: float) -> Progress:
    """A callback for a step that fills `start` to `end` of the whole job."""
    return lambda share: progress(start + (end - start) * share)


def equal_parts(progress: Progress, count: int) -> list[Progress]:
    return [part_of(progress, done / count, (done + 1) / count) for done in range(count)]
