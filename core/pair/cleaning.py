"""The steps from each file's own slips table to the tables of the pair."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..errors import SlipScanError, located
from ..observations import Observations
from ..options import COMBINED, Options
from ..orbits import Orbits
from ..orbits.arcs import nearest
from ..progress import Progress, part_of
from ..slips import Slips
from .bridging import Bridging, bridge
from .codes import CodeErrors, channel_number_rows, wild_code_rows
from .differences import OLDEST_BASE_S, Differences, single_differences
from .links import Links, link, resolve_half_cycles, unlinked
from .phases import Phases, list_phases
from .pruning import KEPT, MASK_SINE, Symptoms, choose_removals
from .rows import half_cycle_rows, removal_rows, with_links
from .steps import Cuts, Steps, examine_steps

# Beyond this the atmosphere no longer cancels well enough to trust the single differences.
LONGEST_BASELINE_M = 50_000.0


@dataclass(frozen=True, eq=False)
class CleanedPair:
    tables: tuple[Slips, Slips]  # the rover's and the base's
    at_rest: np.ndarray | None = None  # per epoch of the rover; None if the base could not be used
    warnings: tuple[str, ...] = ()


def check_pair(rover: Observations, base: Observations) -> None:
    """Refuse two files that cannot be a rover and its base."""
    base_s = base.gps_seconds
    if abs(base_s[nearest(base_s, rover.gps_seconds)] - rover.gps_seconds).min() > OLDEST_BASE_S:
        spans = [" to ".join(np.datetime_as_string(one.times[[0, -1]], "s")) for one in (base, rover)]
        raise SlipScanError(f"the base ({spans[0]}) does not overlap the rover ({spans[1]})", base.path)
    common = [(track, base.tracks[name]) for name, track in rover.tracks.items() if name in base.tracks]
    if common and all(
        ours.signals == theirs.signals
        and all(np.array_equal(ours.values[name], theirs.values[name], equal_nan=True) for name in ours.signals)
        for ours, theirs in common
    ):
        raise SlipScanError("the rover and the base are the same file, in which every slip cancels", base.path)


def clean_pair(
    files: tuple[Observations, Observations],
    tables: tuple[Slips, Slips],
    orbits: Orbits | None,
    base_m: Sequence[float] | None,
    options: Options,
    progress: Progress,
) -> CleanedPair:
    """`files` and `tables` are the rover's and the base's, each as its own detector left it."""
    if options.method != COMBINED:
        return CleanedPair(tables)
    if orbits is None or base_m is None:
        cause = "there are no orbits (--nav)" if orbits is None else "its position is unknown"
        return _apart(files, tables, orbits, options, cause)
    with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
        rover, base = (list_phases(observations, slips) for observations, slips in zip(files, tables))
        differences = single_differences(rover, base, orbits, np.array(base_m, float))
        if differences is None:
            return _apart(files, tables, orbits, options, "it has too few satellites in common with the rover")
        if differences.baseline_m > LONGEST_BASELINE_M:
            return _apart(files, tables, orbits, options, f"it is {differences.baseline_m / 1e3:,.0f} km away")
        progress(0.15)
        steps = examine_steps(differences)
        bridging = bridge(differences, steps, part_of(progress, 0.25, 0.9))
        return CleanedPair(settled_tables(differences, steps, bridging, tables, options), bridging.at_rest)


def settled_tables(
    differences: Differences, steps: Steps, bridging: Bridging, tables: tuple[Slips, Slips], options: Options
) -> tuple[Slips, Slips]:
    rover, base = differences.rover, differences.base
    halves = resolve_half_cycles(differences, steps, bridging) if options.repair else (_doubts(rover), _doubts(base))
    reasons = np.full(len(rover), KEPT, np.int8), np.full(len(base), KEPT, np.int8)
    removals = Slips.of(), Slips.of()
    if options.prune:
        errors = CodeErrors(differences.code_signals, differences.codes, bridging.code_residual_m)
        base_symptoms = _own_symptoms(base, steps.base, halves[1])
        base_reasons = choose_removals(base, base_symptoms, short=False)
        symptoms = _rover_symptoms(differences, steps, bridging, halves[0], base_reasons == KEPT, errors)
        reasons = choose_removals(rover, symptoms), base_reasons
        removals = (
            Slips.joined([removal_rows(rover, reasons[0], symptoms), wild_code_rows(rover.observations, errors)]),
            removal_rows(base, base_reasons, base_symptoms),
        )
    kept = reasons[0] == KEPT, reasons[1] == KEPT
    links = link(differences, steps, bridging, halves, kept, options.repair)
    rover_table, base_table = (
        _table(tables[side], phases, cuts, links[side], halves[side], kept[side], removals[side], options.prune)
        for side, (phases, cuts) in enumerate([(rover, steps.rover), (base, steps.base)])
    )
    return rover_table, base_table


def prune_alone(observations: Observations, slips: Slips, orbits: Orbits | None) -> Slips:
    """`slips`, and the removals that one file can justify."""
    phases = list_phases(observations, slips)
    cuts, halves = Cuts.unexamined(phases), _doubts(phases)
    symptoms = _own_symptoms(phases, cuts, halves)
    reasons = choose_removals(phases, symptoms)
    links = unlinked(phases, cuts, reasons == KEPT, halves)
    return _table(slips, phases, cuts, links, halves, reasons == KEPT, removal_rows(phases, reasons, symptoms), True)


def _apart(
    files: tuple[Observations, Observations],
    tables: tuple[Slips, Slips],
    orbits: Orbits | None,
    options: Options,
    cause: str,
) -> CleanedPair:
    if options.prune:
        tables = prune_alone(files[0], tables[0], orbits), prune_alone(files[1], tables[1], orbits)
    warning = f"the base cannot help to settle the rover's slips, because {cause}; each file is cleaned alone"
    return CleanedPair(tables, None, (located(warning, files[1].path),))


def _doubts(phases: Phases) -> np.ndarray:
    """The half cycles when none is resolved."""
    return np.where(phases.halved, np.nan, 0.0).astype(np.float32)


def _own_symptoms(phases: Phases, cuts: Cuts, halves: np.ndarray) -> Symptoms:
    unknown = np.full(len(phases), np.nan, np.float32)
    return Symptoms(np.isnan(halves), unknown, unknown, cuts.arc, np.full(len(phases), -1), _resolvable(phases))


def _resolvable(phases: Phases) -> np.ndarray:
    return np.array([track.system in "GECJ" for track, _ in phases.signals])[phases.signal]


def _rover_symptoms(
    differences: Differences,
    steps: Steps,
    bridging: Bridging,
    halves: np.ndarray,
    base_kept: np.ndarray,
    errors: CodeErrors,
) -> Symptoms:
    rover, rows = differences.rover, differences.phases
    bent_m, chain, useful = np.full(len(rover), np.nan, np.float32), np.full(len(rover), -1), np.zeros(len(rover), bool)
    bent_m[rows.rover_row], chain[rows.rover_row] = bridging.residual_m, bridging.chain
    useful[rows.rover_row] = (rows.sine > MASK_SINE) & base_kept[rows.base_row]
    return Symptoms(np.isnan(halves), bent_m, errors.beside(rover), steps.rover.arc, chain, useful & _resolvable(rover))


def _table(
    slips: Slips,
    phases: Phases,
    cuts: Cuts,
    links: Links,
    halves: np.ndarray,
    kept: np.ndarray,
    removals: Slips,
    prune: bool,
) -> Slips:
    channels = channel_number_rows(phases.observations) if prune else Slips.of()
    resolved = half_cycle_rows(phases, cuts.arc, halves, kept)
    return Slips.joined([with_links(slips, phases, links), resolved, removals, channels])
