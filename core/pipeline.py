"""The main job: from a file to a slips table, and on to cleaned RINEX."""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from .detect.findings import Findings
from .detection import Detection
from .errors import PathLike, SlipScanError, located
from .files.output import check_output
from .observations import Observations
from .options import COMBINED, Options
from .progress import Progress, part_of, silent
from .receiver import habit_warnings, with_receiver_flags
from .rinex import read_obs, write_obs
from .slips import Action, Kind, Slips

if TYPE_CHECKING:
    from .orbits import Orbits

# numpy works outside Python's lock, so spans of time run side by side. More threads would mostly add memory.
THREADS = 2
# Above this share of flagged satellite-epochs, RTKLIB restarts ambiguities too often to hold a fix.
HARMFUL_FLAG_SHARE = 0.02
# Epochs solved from their codes, to check the header's position or stand in for it.
POSITION_SAMPLES = 20
# Far beyond the error of a code position. Headers are often copied from another site.
WRONG_HEADER_M = 10_000.0


def detect(
    source: Any, nav: Any = None, *, progress: Progress = silent, threads: int = THREADS, **options: Any
) -> Detection:
    """Find the slips in one observation file.

    `source` is a path, `Observations` or a georinex Dataset. `nav` is a navigation or SP3 path, several,
    or `Orbits`. The other keywords are the fields of `Options`.
    """
    chosen = _options(options)
    observations, orbits, warnings = load(source, nav, chosen.systems, part_of(progress, 0.0, 0.4))
    detecting = part_of(progress, 0.4, 0.95)
    if chosen.method == COMBINED:
        from .detect.combined import detect_combined

        findings = detect_combined(observations, chosen, orbits, progress=detecting, threads=threads)
    else:
        from .detect.published import detect_published

        findings = detect_published(observations, chosen, progress=detecting)
    position, notes = _position(observations, orbits)
    slips = with_receiver_flags(findings.slips, observations).sorted()
    slips.station[:] = observations.station
    if orbits is not None and position is not None:
        _add_look_angles(slips, observations, orbits, position)
    notes += habit_warnings(observations) + _flood_warnings(slips, findings, chosen)
    warnings += [*findings.warnings, *(located(note, observations.path) for note in notes)]
    progress(1.0)
    return Detection(observations, chosen, slips, findings.tested, findings.traces, orbits, position, tuple(warnings))


def clean(
    source: Any,
    output: PathLike,
    nav: Any = None,
    *,
    slips: Slips | PathLike | None = None,
    progress: Progress = silent,
    threads: int = THREADS,
    **options: Any,
) -> Detection:
    """Write a cleaned copy of `source`: with the slips that `detect` finds, or with those of the table `slips`."""
    table_path = None if slips is None or isinstance(slips, Slips) else slips
    check_output(output, [table_path, source if isinstance(source, (str, os.PathLike)) else None])
    finding = part_of(progress, 0.0, 0.85)
    if slips is None:
        detection = detect(source, nav, progress=finding, threads=threads, **options)
    else:
        from .table import read_slips

        observations, orbits, warnings = load(source, nav, "", finding)
        table = slips if isinstance(slips, Slips) else read_slips(slips, observations)
        position = observations.position_m
        detection = Detection(observations, _options(options), table, {}, {}, orbits, position, tuple(warnings))
    write_cleaned(detection, output, inputs=[table_path], progress=part_of(progress, 0.85, 1.0))
    return detection


def write_cleaned(
    detection: Detection, output: PathLike, *, inputs: Iterable[PathLike | None] = (), progress: Progress = silent
) -> None:
    """Write the file that `detection` came from, with its table's flags and repairs."""
    protected = [*inputs, detection.observations.path, *(detection.orbits.paths if detection.orbits else ())]
    write_obs(detection.observations, detection.slips, output, inputs=protected, progress=progress)


def load(
    source: Any, nav: Any = None, systems: str = "", progress: Progress = silent
) -> tuple[Observations, Orbits | None, list[str]]:
    """The observations of `systems`, the orbits if they cover them, and the warnings from reading both."""
    orbits = _orbits(nav)
    if isinstance(source, Observations):
        observations = source
    else:
        observations = read_obs(source, glonass_channels=orbits.glonass_channels if orbits else None, progress=progress)
    warnings = [*observations.warnings, *(orbits.warnings if orbits else ())]
    if systems:
        tracks = {name: track for name, track in observations.tracks.items() if track.system in systems}
        observations = replace(observations, tracks=tracks)
    if not any(track.signals for track in observations.tracks.values()):
        of_systems = f" of the systems {systems}" if systems else ""
        raise SlipScanError(f"no usable carrier phase{of_systems}, so there are no slips to find", observations.path)
    if orbits is not None and not orbits.covers(observations):
        cause = "the navigation files have no orbits for its time and satellites; going on without orbits"
        warnings.append(located(cause, observations.path))
        orbits = None
    return observations, orbits, warnings


def _options(keywords: dict[str, Any]) -> Options:
    pairs = keywords.get("pairs") or ()
    return Options(**{**keywords, "pairs": (pairs,) if isinstance(pairs, str) else tuple(pairs)})


def _orbits(nav: Any) -> Orbits | None:
    if nav is None or (isinstance(nav, (list, tuple)) and not nav):
        return None
    from .orbits import Orbits, read_nav

    return nav if isinstance(nav, Orbits) else read_nav(nav)


def _position(observations: Observations, orbits: Orbits | None) -> tuple[tuple[float, float, float] | None, list[str]]:
    """The header's, unless it has none or the codes put the receiver elsewhere; and a note in that last case."""
    header = observations.position_m
    if orbits is None:
        return header, []
    from .orbits import code_positions

    epochs = np.unique(np.linspace(0, len(observations.times) - 1, POSITION_SAMPLES).astype(int))
    solved = code_positions(observations, orbits, epochs)
    solved = solved[np.isfinite(solved).all(axis=1)]
    if not len(solved):
        return header, []
    found = tuple(np.median(solved, axis=0).tolist())
    if header is None:
        return found, []
    off_m = np.linalg.norm(solved - header, axis=1).min()
    if off_m < WRONG_HEADER_M or 2 * len(solved) < len(epochs):
        return header, []
    return found, [
        f"the header's position is {off_m / 1e3:,.0f} km from where the codes put the receiver; using theirs"
    ]


def _add_look_angles(
    slips: Slips, observations: Observations, orbits: Orbits, position_m: tuple[float, float, float]
) -> None:
    from .orbits import look_angles

    gps_seconds = observations.gps_seconds[np.searchsorted(observations.times, slips.time)]
    satellites = slips.satellite.astype("U3")
    for satellite in set(slips.satellite) - {""}:
        rows = np.flatnonzero(satellites == satellite)
        angles = look_angles(orbits, satellite, gps_seconds[rows], np.array(position_m))
        slips.azimuth[rows], slips.elevation[rows] = angles


def _flood_warnings(slips: Slips, findings: Findings, options: Options) -> list[str]:
    tested = sum(int(records.sum()) for records in findings.tested.values())
    flags = slips.select(slips.action == Action.FLAGGED).count_events(Kind.SLIP, Kind.OUTLIER)
    if flags < 10 or flags <= HARMFUL_FLAG_SHARE * tested:
        return []
    if options.method != COMBINED:
        advice = "most are likely false alarms, so clean with the combined method"
    else:
        advice = "check the antenna and its view of the sky" if options.repair else "try repair"
    return [
        f"{flags / max(tested, flags):.1%} of the tested satellite-epochs are flagged. Each flag restarts an "
        f"ambiguity, so RTKLIB may lose its fix on the cleaned file: {advice}"
    ]
