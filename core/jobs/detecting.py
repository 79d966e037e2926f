"""One run of the detector: on a file, or on a rover and its base together."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..detect.findings import Findings
from ..detect.receiver_flags import habit_warnings, with_receiver_flags
from ..detect.stalled import STALLED
from ..detection import HARMFUL_FLAG_SHARE, Detection
from ..errors import SlipScanError, located
from ..exclusions import Excluded, exclude
from ..observations import Observations
from ..options import COMBINED, Options
from ..orbits import Orbits
from ..progress import Progress, part_of
from ..rinex.carriers import no_phase_cause
from ..rinex.edits import plan_edits
from ..setup.inputs import Inputs
from ..setup.placing import WRONG_BASE_HEADER_M, WRONG_HEADER_M, Position, add_look_angles, receiver_position
from ..slips import Action, Kind, Slips

LEAST_HARMFUL_FLAGS = 10


@dataclass(frozen=True, eq=False)
class _File:
    """One receiver, as far as its own file can take it."""

    observations: Observations  # of the chosen systems
    excluded: Excluded
    findings: Findings
    slips: Slips
    position_m: Position | None
    notes: list[str]

    @property
    def examined(self) -> Observations:
        return self.excluded.observations


def of_systems(observations: Observations, systems: str) -> Observations:
    """Refuses observations that have no phase of these systems."""
    if systems:
        tracks = {name: track for name, track in observations.tracks.items() if track.system in systems}
        observations = replace(observations, tracks=tracks)
    if not any(track.signals for track in observations.tracks.values()):
        raise SlipScanError(no_phase_cause(observations, systems and f" of the systems {systems}"), observations.path)
    return observations


def covering(orbits: Orbits | None, observations: Observations) -> tuple[Orbits | None, list[str]]:
    """The orbits if they cover the observations, and else a warning."""
    if orbits is None or orbits.covers(observations):
        return orbits, []
    cause = "the navigation files have no orbits for its time and satellites; going on without orbits"
    return None, [located(cause, observations.path)]


def run_job(
    inputs: Inputs, options: Options, base_position_m: Sequence[float] | None, progress: Progress, threads: int
) -> Detection:
    observations = of_systems(inputs.observations, options.systems)
    orbits, warnings = covering(inputs.orbits, observations)
    warnings = [*inputs.warnings, *warnings]
    if inputs.base is None:
        alone = _examine(observations, options, orbits, WRONG_HEADER_M, part_of(progress, 0.0, 0.9), threads)
        slips = alone.slips
        if options.prune:
            from ..cleaning import prune_alone

            slips = prune_alone(alone.examined, alone.slips, orbits, alone.position_m)
        return _detection(alone, slips, options, orbits, warnings + alone.excluded.warnings)
    pair = observations, of_systems(inputs.base, options.systems)
    return _run_pair(pair, options, orbits, base_position_m, warnings, progress, threads)


def _run_pair(
    pair: tuple[Observations, Observations],
    options: Options,
    orbits: Orbits | None,
    base_position_m: Sequence[float] | None,
    warnings: list[str],
    progress: Progress,
    threads: int,
) -> Detection:
    from ..cleaning import carried_flags, check_pair, clean_pair

    check_pair(*pair)
    # Repair with a base is there to bridge the receivers' flags, so each file first clears what it can alone.
    alone = replace(options, clear_flags=options.repair)
    rover = _examine(pair[0], alone, orbits, WRONG_HEADER_M, part_of(progress, 0.0, 0.25), threads)
    wrong_m = WRONG_BASE_HEADER_M if base_position_m is None else WRONG_HEADER_M
    base = _examine(pair[1], alone, orbits, wrong_m, part_of(progress, 0.25, 0.5), threads)
    base_m = base.position_m if base_position_m is None else base_position_m
    cleaned = clean_pair(
        (rover.examined, base.examined),
        (rover.slips, base.slips),
        orbits,
        base_m,
        options,
        part_of(progress, 0.5, 0.95),
    )
    tables = [Slips.joined([slips, file.excluded.slips]) for slips, file in zip(cleaned.tables, (rover, base))]
    carried = carried_flags(pair[0], tables[0], pair[1], tables[1])
    unmatched = tuple(text for text in rover.excluded.unmatched if text in base.excluded.unmatched)
    warnings = [*warnings, *replace(rover.excluded, unmatched=unmatched).warnings, *cleaned.warnings]
    return replace(
        _detection(rover, Slips.joined([cleaned.tables[0], carried[0]]), options, orbits, warnings),
        base=_detection(base, Slips.joined([cleaned.tables[1], carried[1]]), options, orbits, []),
        at_rest=cleaned.at_rest,
    )


def _examine(
    observations: Observations,
    options: Options,
    orbits: Orbits | None,
    wrong_m: float,
    progress: Progress,
    threads: int,
) -> _File:
    excluded = exclude(observations, options.exclude)
    examined = excluded.observations
    if not any(track.signals for track in examined.tracks.values()):
        raise SlipScanError("--exclude leaves no carrier phase", observations.path)
    if options.method == COMBINED:
        from ..detect.combined import detect_combined

        findings = detect_combined(examined, options, orbits, progress=progress, threads=threads)
    else:
        from ..detect.published import detect_published

        findings = detect_published(examined, options, progress=progress)
    position_m, notes = receiver_position(observations, orbits, wrong_m)
    slips = with_receiver_flags(findings.slips, examined)
    return _File(observations, excluded, findings, slips, position_m, notes + habit_warnings(examined))


def _detection(file: _File, slips: Slips, options: Options, orbits: Orbits | None, warnings: list[str]) -> Detection:
    observations, findings = file.observations, file.findings
    slips = Slips.joined([slips, file.excluded.slips]).sorted()
    slips.station[:] = observations.station
    if orbits is not None and file.position_m is not None:
        add_look_angles(slips, observations, orbits, file.position_m)
    notes = (
        located(note, observations.path)
        for note in file.notes + _flood_warnings(observations, slips, findings, options)
    )
    told = (*observations.warnings, *warnings, *findings.warnings, *notes)
    return Detection(observations, options, slips, findings.tested, findings.traces, orbits, file.position_m, told)


def _flood_warnings(observations: Observations, slips: Slips, findings: Findings, options: Options) -> list[str]:
    tested = sum(int(np.count_nonzero(records)) for records in findings.tested.values())
    # Stalled phases have a warning of their own, with other advice.
    flagged = (slips.action == Action.FLAGGED) & (slips.test != STALLED)
    if options.prune:
        flagged &= ~_on_removed_phases(observations, slips)
    flags = slips.select(flagged).count_events(Kind.SLIP, Kind.OUTLIER, Kind.GAP)
    if flags < LEAST_HARMFUL_FLAGS or flags <= HARMFUL_FLAG_SHARE * tested:
        return []
    if options.method != COMBINED:
        advice = "most are likely false alarms, so clean with the combined method"
    else:
        advice = "check the antenna and its view of the sky" if options.repair else "try repair"
    return [
        f"{flags / max(tested, flags):.1%} of the tested satellite-epochs are flagged. Each flag restarts an "
        f"ambiguity, so RTKLIB may lose its fix on the cleaned file: {advice}"
    ]


def _on_removed_phases(observations: Observations, slips: Slips) -> np.ndarray:
    plans = plan_edits(observations, slips.select(slips.action == Action.REMOVED))
    removed = {key: set(edits.removed.tolist()) for key, edits in plans.items()}
    rows = zip(slips.satellite, slips.signal, np.searchsorted(observations.times, slips.time).tolist())
    return np.array([epoch in removed.get((satellite, signal), ()) for satellite, signal, epoch in rows], bool)
