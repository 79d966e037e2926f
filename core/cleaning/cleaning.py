"""The steps from each file's own slips table to the tables of the pair."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..errors import SlipScanError, located
from ..messages import Message
from ..observations import Observations
from ..options import COMBINED, Options
from ..orbits import Orbits
from ..progress import Progress, part_of
from ..ranging import pair_epochs
from ..ranging.antenna import Calibration
from ..slips import Slips
from .bridging import Bridging, bridge
from .code_errors import CodeErrors, errors_alone, errors_of_differences
from .codes import channel_number_rows, code_outlier_rows
from .differences import Antennas, Differences, single_differences
from .links import link, resolve_half_cycles, unlinked
from .phases import Phases, list_phases
from .pruning import choose_removals
from .rows import half_cycle_rows, removal_rows, with_links
from .steps import Cuts, StepTests, examine_steps
from .symptoms import Symptoms, base_symptoms, own_symptoms, rover_symptoms

# Beyond this the atmosphere no longer cancels well enough to trust the single differences.
LONGEST_BASELINE_M = 50_000.0


@dataclass(frozen=True, eq=False)
class CleanedPair:
    tables: tuple[Slips, Slips]  # the rover's and the base's
    at_rest: np.ndarray | None = None  # per epoch of the rover; None if the base could not be used
    warnings: tuple[str, ...] = ()
    together: bool = True  # False if the base could not be used, and each table is its own file's


def check_pair(rover: Observations, base: Observations) -> None:
    """Refuse two files that cannot be a rover and its base."""
    if not pair_epochs(rover.gps_seconds, base.gps_seconds).paired.any():
        (base_first, base_last), (first, last) = (np.datetime_as_string(o.times[[0, -1]], "s") for o in (base, rover))
        cause = Message(
            "the base ({base_first} to {base_last}) does not overlap the rover ({first} to {last}). "
            "Give a base file that covers the rover's time",
            base_first=str(base_first),
            base_last=str(base_last),
            first=str(first),
            last=str(last),
        )
        raise SlipScanError(cause, base.path)
    common = [(track, base.tracks[name]) for name, track in rover.tracks.items() if name in base.tracks]
    if common and all(
        ours.signals == theirs.signals
        and all(np.array_equal(ours.values[name], theirs.values[name], equal_nan=True) for name in ours.signals)
        for ours, theirs in common
    ):
        cause = Message("the rover and the base are the same file. Give the other receiver's file as the base")
        raise SlipScanError(cause, base.path)


def clean_pair(
    files: tuple[Observations, Observations],
    tables: tuple[Slips, Slips],
    orbits: Orbits | None,
    base_m: Sequence[float] | np.ndarray | None,
    options: Options,
    progress: Progress,
    *,
    moves: tuple[Sequence[int], Sequence[int]] = ((), ()),
    calibrations: tuple[Calibration | None, Calibration | None] = (None, None),
) -> CleanedPair:
    """Pairs are the rover's and the base's, and `tables` are as each file's own detector left them.

    `base_m` is the base's antenna in ECEF: one position, or one for each of its epochs. `moves` are the first epochs
    at which an antenna is at a new place or height.
    """
    if options.method != COMBINED:
        return CleanedPair(tables)
    apart = partial(_apart, files, tables, orbits, options)
    if orbits is None:
        return apart(Message("there are no orbits (give a navigation file with {@nav})"))
    if base_m is None:
        return apart(Message("its position is unknown (give it with {@base_position})"))
    places_m = np.broadcast_to(np.asarray(base_m, float), (len(files[1].times), 3))
    base_moves = np.union1d(np.array(moves[1], int), np.flatnonzero(np.diff(places_m, axis=0).any(axis=1)) + 1)
    antennas = Antennas(places_m, (np.array(moves[0], int), base_moves), calibrations)
    with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
        rover, base = (list_phases(observations, slips) for observations, slips in zip(files, tables))
        differences = single_differences(rover, base, orbits, antennas)
        if differences is None:
            return apart(Message("it has too few satellites in common with the rover"))
        if differences.baseline_m > LONGEST_BASELINE_M:
            return apart(Message("it is {distance:,.0f} km away", distance=differences.baseline_m / 1e3))
        progress(0.15)
        steps = examine_steps(differences)
        bridging = bridge(differences, steps, part_of(progress, 0.25, 0.9))
        return CleanedPair(settled_tables(differences, steps, bridging, tables, options), bridging.static)


def settled_tables(
    differences: Differences, steps: StepTests, bridging: Bridging, tables: tuple[Slips, Slips], options: Options
) -> tuple[Slips, Slips]:
    rover, base = differences.rover, differences.base
    halves = resolve_half_cycles(differences, steps, bridging) if options.repair else (_doubts(rover), _doubts(base))
    kept, pruned = (np.ones(len(rover), bool), np.ones(len(base), bool)), (Slips.of(), Slips.of())
    if options.prune:
        symptoms = base_symptoms(base, steps.base.arc, np.isnan(halves[1]))
        base_kept, base_rows = _prune(base, symptoms, CodeErrors({}, np.inf), short_arcs=False)
        errors = errors_of_differences(differences, bridging.code_residual_m)
        symptoms = rover_symptoms(differences, bridging, steps.rover.arc, np.isnan(halves[0]), errors, base_kept)
        rover_kept, rover_rows = _prune(rover, symptoms, errors)
        kept, pruned = (rover_kept, base_kept), (rover_rows, base_rows)
    links = link(differences, steps, bridging, halves, kept, options.repair)
    rover_table, base_table = (
        Slips.joined(
            [
                with_links(tables[side], phases, links[side], kept[side]),
                half_cycle_rows(phases, cuts.arc, halves[side], kept[side]),
                pruned[side],
            ]
        )
        for side, (phases, cuts) in enumerate([(rover, steps.rover), (base, steps.base)])
    )
    return rover_table, base_table


def prune_alone(
    observations: Observations, slips: Slips, orbits: Orbits | None, position_m: Sequence[float] | None
) -> Slips:
    """`slips`, and the removals that one file can justify."""
    with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
        phases = list_phases(observations, slips)
        cuts = Cuts.unexamined(phases)
        errors, sine = errors_alone(phases, orbits, None if position_m is None else np.array(position_m, float))
        kept, pruned = _prune(phases, own_symptoms(phases, cuts.arc, errors, sine), errors)
        return Slips.joined([with_links(slips, phases, unlinked(phases, cuts, kept, _doubts(phases)), kept), pruned])


def _prune(phases: Phases, symptoms: Symptoms, errors: CodeErrors, short_arcs: bool = True) -> tuple[np.ndarray, Slips]:
    """Per phase whether it stays, and the rows for all that goes."""
    removals = choose_removals(phases, symptoms, short_arcs)
    tables = (
        removal_rows(phases, removals.reason, symptoms, errors.limit_m),
        code_outlier_rows(phases, removals, errors),
        channel_number_rows(phases.observations),
    )
    return removals.kept, Slips.joined(tables)


def _apart(
    files: tuple[Observations, Observations],
    tables: tuple[Slips, Slips],
    orbits: Orbits | None,
    options: Options,
    cause: Message,
) -> CleanedPair:
    if options.prune:
        rover, base = (
            prune_alone(observations, slips, orbits, observations.position_m)
            for observations, slips in zip(files, tables)
        )
        tables = rover, base
    warning = Message(
        "the base cannot help to repair the rover's slips, because {cause}. So each file is cleaned alone, "
        "which repairs fewer",
        cause=cause,
    )
    return CleanedPair(tables, None, (located(warning, files[1].path),), together=False)


def _doubts(phases: Phases) -> np.ndarray:
    """The half cycles when none is resolved."""
    return np.where(phases.halved, np.nan, 0.0).astype(np.float32)
