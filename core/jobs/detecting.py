"""One run of the detector: on a file, or on a rover and its base together."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..detect.findings import Findings
from ..detect.flag_load import harmful_flag_share
from ..detect.receiver_flags import habit_warnings, with_receiver_flags
from ..detection import Detection
from ..errors import located
from ..messages import Message
from ..observations import Observations
from ..options import COMBINED, Options
from ..orbits import Orbits
from ..progress import Progress, part_of
from ..rinex.pruned_mark import is_pruned, was_cleaned
from ..setup.calibrations import sole_calibration
from ..setup.placing import add_look_angles
from ..setup.sessions import Receiver, Setup
from ..slips import Action, Slips

# numpy works outside Python's lock, so spans of time run side by side. More threads would mostly add memory.
THREADS = 2


@dataclass(frozen=True, eq=False)
class _Examined:
    """One receiver, as far as its own file can take it."""

    receiver: Receiver
    findings: Findings
    slips: Slips

    @property
    def observations(self) -> Observations:
        return self.receiver.excluded.observations


def detect_in(setup: Setup, options: Options, progress: Progress, threads: int) -> Detection:
    if setup.base is None:
        return _alone(setup.rover, options, setup.orbits, setup.warnings, progress, threads)
    from ..cleaning import check_pair

    receivers = setup.rover, setup.base
    check_pair(setup.rover.observations, setup.base.observations)
    if options.prune and is_pruned(setup.rover.observations):
        rover = _as_it_is(setup.rover, options, setup.orbits, setup.warnings, part_of(progress, 0.0, 0.5), threads)
        clean_base = _as_it_is if was_cleaned(setup.base.observations) else _alone
        return replace(
            rover, base=clean_base(setup.base, options, setup.orbits, (), part_of(progress, 0.5, 1.0), threads)
        )
    if not setup.stated.base_stands or setup.base_keeps_moving:
        return _apart(receivers, options, setup.orbits, setup.warnings, progress, threads)
    return _together(setup, receivers, options, progress, threads)


def _alone(
    receiver: Receiver, options: Options, orbits: Orbits | None, told: Sequence[str], progress: Progress, threads: int
) -> Detection:
    if options.prune and is_pruned(receiver.observations):
        return _as_it_is(receiver, options, orbits, told, progress, threads)
    file = _examine(receiver, options, orbits, part_of(progress, 0.0, 0.9), threads)
    slips = file.slips
    if options.prune:
        from ..cleaning import prune_alone

        slips = prune_alone(file.observations, slips, orbits, receiver.position_m)
    return _detection(file, slips, options, orbits, told)


def _as_it_is(
    receiver: Receiver, options: Options, orbits: Orbits | None, told: Sequence[str], progress: Progress, threads: int
) -> Detection:
    """For a file that was pruned before: what the detector finds is listed, and nothing is changed."""
    file = _examine(receiver, replace(options, prune=False, repair=False, clear_flags=False), orbits, progress, threads)
    listed = replace(file.slips, action=np.full(len(file.slips), Action.NONE, object))
    cause = Message(
        "SlipScan has cleaned this file before, so it is left as it is: pruning again would remove sound values. "
        "To clean it in another way, give the original file"
    )
    return _detection(file, listed, options, orbits, [*told, located(cause, receiver.observations.path)])


def _apart(
    receivers: tuple[Receiver, Receiver],
    options: Options,
    orbits: Orbits | None,
    told: Sequence[str],
    progress: Progress,
    threads: int,
) -> Detection:
    """Each file exactly as if there were no other."""
    rover = _alone(receivers[0], options, orbits, told, part_of(progress, 0.0, 0.5), threads)
    return replace(rover, base=_alone(receivers[1], options, orbits, (), part_of(progress, 0.5, 1.0), threads))


def _together(
    setup: Setup, receivers: tuple[Receiver, Receiver], options: Options, progress: Progress, threads: int
) -> Detection:
    from ..cleaning import carried_flags, clean_pair

    orbits, chosen = setup.orbits, (receivers[0].observations, receivers[1].observations)
    # Repair with a base is there to bridge the receivers' flags, so each file first clears what it can alone.
    alone = replace(options, clear_flags=options.repair)
    rover = _examine(receivers[0], alone, orbits, part_of(progress, 0.0, 0.25), threads)
    base = _examine(receivers[1], alone, orbits, part_of(progress, 0.25, 0.5), threads)
    cleaned = clean_pair(
        (rover.observations, base.observations),
        (rover.slips, base.slips),
        orbits,
        setup.base_antenna_m,
        options,
        part_of(progress, 0.5, 0.9),
        moves=(receivers[0].moves, receivers[1].moves),
        calibrations=(sole_calibration(receivers[0]), sole_calibration(receivers[1])),
    )
    told = [*setup.warnings, *cleaned.warnings]
    if not cleaned.together:
        return _apart(receivers, options, orbits, told, part_of(progress, 0.9, 1.0), threads)
    tables = [Slips.joined([slips, receiver.excluded.slips]) for slips, receiver in zip(cleaned.tables, receivers)]
    carried = carried_flags(chosen[0], tables[0], chosen[1], tables[1])
    return replace(
        _detection(rover, Slips.joined([cleaned.tables[0], carried[0]]), options, orbits, told),
        base=_detection(base, Slips.joined([cleaned.tables[1], carried[1]]), options, orbits, ()),
        at_rest=cleaned.at_rest,
    )


def _examine(
    receiver: Receiver, options: Options, orbits: Orbits | None, progress: Progress, threads: int
) -> _Examined:
    examined = receiver.excluded.observations
    if options.method == COMBINED:
        from ..detect.combined import detect_combined

        findings = detect_combined(examined, options, orbits, progress=progress, threads=threads, moves=receiver.moves)
    else:
        from ..detect.published import detect_published

        findings = detect_published(examined, options, progress=progress)
    return _Examined(receiver, findings, with_receiver_flags(findings.slips, examined))


def _detection(
    file: _Examined, slips: Slips, options: Options, orbits: Orbits | None, told: Sequence[str]
) -> Detection:
    receiver, observations, findings = file.receiver, file.receiver.observations, file.findings
    slips = Slips.joined([slips, receiver.excluded.slips]).sorted()
    slips.station[:] = observations.station
    if orbits is not None and receiver.position_m is not None:
        add_look_angles(slips, observations, orbits, receiver.position_m)
    notes = [] if options.clear_flags else habit_warnings(file.observations)
    notes += _flood_warnings(observations, slips, findings, options)
    warnings = (*observations.warnings, *told, *findings.warnings, *receiver.warnings)
    warnings += tuple(located(note, observations.path) for note in notes)
    return Detection(
        observations, options, slips, findings.tested, findings.traces, orbits, receiver.position_m, warnings
    )


def _flood_warnings(observations: Observations, slips: Slips, findings: Findings, options: Options) -> list[str]:
    tested = sum(int(np.count_nonzero(records)) for records in findings.tested.values())
    share = harmful_flag_share(observations, slips, tested, options.prune)
    if not share:
        return []
    if options.method != COMBINED:
        advice = Message("most are likely false alarms, so clean with the combined method")
    elif options.repair:
        advice = Message("check the antenna and its view of the sky")
    else:
        advice = Message("try {@repair}")
    return [
        Message(
            "{share:.1%} of the tested satellite-epochs are flagged. Each flag restarts an ambiguity, so RTKLIB may "
            "lose its fix on the cleaned file: {advice}",
            share=share,
            advice=advice,
        )
    ]
