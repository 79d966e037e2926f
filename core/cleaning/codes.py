"""Remove the codes that are so far off that they pull a solver's position, or make it drop the whole epoch."""

from __future__ import annotations

import numpy as np

from ..observations import Observations, Track
from ..ranging.model import code_names
from ..slips import Action, Kind, Slips
from .code_errors import CodeErrors
from .phases import Phases, changes, runs
from .pruning import CODE_OUTLIER, LEAST_FOR_A_POSITION, REASONS, Removals, make_up

# Septentrio's converter writes the receiver's channel under this name, and RTKLIB 2.4.3 takes it for a code.
CHANNEL_NUMBER = "X1"


def code_outlier_rows(phases: Phases, removals: Removals, errors: CodeErrors) -> Slips:
    observations = phases.observations
    outliers = {
        satellite: {name: size_m > errors.limit_m for name, size_m in codes.items()}
        for satellite, codes in errors.size_m.items()
    }
    _spare_for_phases(outliers, phases, removals, errors)
    _spare_for_a_position(outliers, observations, errors)
    tables = []
    for satellite, codes in outliers.items():
        for name, is_outlier in codes.items():
            if is_outlier.any():
                first, last = runs(changes(is_outlier))
                worst_m = np.fmax.reduceat(errors.size_m[satellite][name], first).astype(float).round(1)
                spans = first[is_outlier[first]], last[is_outlier[first]]
                track, cause = observations.tracks[satellite], REASONS[CODE_OUTLIER]
                tables.append(
                    _removals(observations, track, name, *spans, cause, worst_m[is_outlier[first]], errors.limit_m)
                )
    return Slips.joined(tables)


def channel_number_rows(observations: Observations) -> Slips:
    tables = []
    for track in observations.tracks.values():
        if CHANNEL_NUMBER in track.values:
            given = np.flatnonzero(np.isfinite(track.values[CHANNEL_NUMBER]))
            tables.append(_removals(observations, track, CHANNEL_NUMBER, given[:1], given[-1:], "channel-number"))
    return Slips.joined(tables)


def _spare_for_phases(
    outliers: dict[str, dict[str, np.ndarray]], phases: Phases, removals: Removals, errors: CodeErrors
) -> None:
    """RTKLIB needs some code to place the satellite of a phase, and the phase's own to start its ambiguity."""
    kept = removals.kept
    best_m = {satellite: errors.best_m(phases.observations.tracks[satellite]) for satellite in outliers}
    for index, (track, phase) in enumerate(phases.signals):
        rows = phases.rows(index)
        staying, ends = phases.record[rows][kept[rows]], phases.record[rows][removals.arc_ends[rows]]
        for name, is_outlier in outliers.get(track.satellite, {}).items():
            is_outlier[staying] &= errors.size_m[track.satellite][name][staying] != best_m[track.satellite][staying]
            if name[1] == phase[1]:
                is_outlier[ends] = False


def _spare_for_a_position(
    outliers: dict[str, dict[str, np.ndarray]], observations: Observations, errors: CodeErrors
) -> None:
    """RTKLIB starts each epoch with a position from the codes of the first band."""
    lacking = np.full(len(observations.times), LEAST_FOR_A_POSITION)
    candidates = []
    for satellite, codes in outliers.items():
        track = observations.tracks[satellite]
        name = min(code_names(track), key=lambda name: name[1:])
        if name in codes:
            lacking[track.epochs] -= np.isfinite(errors.size_m[satellite][name]) & ~codes[name]
            candidates.append((track, name, np.flatnonzero(codes[name])))
    if not candidates:
        return
    owner = np.repeat(np.arange(len(candidates)), [len(records) for _, _, records in candidates])
    record = np.concatenate([records for _, _, records in candidates])
    epoch = np.concatenate([track.epochs[records] for track, _, records in candidates])
    harm = np.concatenate([errors.size_m[track.satellite][name][records] for track, name, records in candidates])
    spared = make_up(epoch, harm, owner.astype(np.int64), lacking)
    for number, (track, name, _) in enumerate(candidates):
        outliers[track.satellite][name][record[spared[owner[spared] == number]]] = False


def _removals(
    observations: Observations,
    track: Track,
    name: str,
    first: np.ndarray,
    last: np.ndarray,
    test: str,
    statistic: np.ndarray | float = np.nan,
    threshold: float = np.nan,
) -> Slips:
    return Slips.of(
        observations.times[track.epochs[first]],
        end=observations.times[track.epochs[last]],
        satellite=track.satellite,
        signal=name,
        kind=Kind.PRUNED,
        test=test,
        statistic=statistic,
        threshold=threshold,
        action=Action.REMOVED,
    )
