"""Choose the phases and codes that only hurt a solver."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .phases import Phases, changes, runs

REASONS = ("", "half-cycle", "stalled", "diffraction", "short-arc", "wild-code")
KEPT, HALF_CYCLE, STALLED, DIFFRACTION, SHORT_ARC, WILD_CODE = range(len(REASONS))

BENT_M = 0.035
WILD_WITH_PHASE_M = 1e9
SHORTEST_ARC_S = 10.0
SHORTEST_ARC_EPOCHS = 3
FORGOTTEN_EPOCHS = 5
LEAST_SATELLITES = 6
MASK_SINE = np.sin(np.radians(15))


@dataclass(frozen=True, eq=False)
class Symptoms:
    """Per phase of one file."""

    halved: np.ndarray
    bent_m: np.ndarray
    code_m: np.ndarray
    arc: np.ndarray
    chain: np.ndarray  # -1 without
    useful: np.ndarray


def choose_removals(phases: Phases, symptoms: Symptoms, short: bool = True) -> np.ndarray:
    reason = np.zeros(len(phases), np.int8)
    reason[abs(symptoms.code_m) > WILD_WITH_PHASE_M] = WILD_CODE
    reason[abs(symptoms.bent_m) > BENT_M] = DIFFRACTION
    reason[symptoms.halved] = HALF_CYCLE
    reason[phases.stalled] = STALLED
    if short:
        reason[_short_arcs(phases, symptoms, reason == KEPT)] = SHORT_ARC
    reason[_needed(phases, symptoms, reason)] = KEPT
    return reason


def _short_arcs(phases: Phases, symptoms: Symptoms, kept: np.ndarray) -> np.ndarray:
    rows = np.flatnonzero(kept)
    chain, epoch = symptoms.chain[rows], phases.epoch[rows]
    chained = (chain >= 0) & (np.roll(chain, 1) >= 0)
    starts = np.where(chained, changes(chain), changes(symptoms.arc[rows]))
    starts |= np.diff(epoch, prepend=0) > FORGOTTEN_EPOCHS
    first, last = runs(starts)
    seconds = phases.observations.seconds
    short = (seconds[epoch[last]] - seconds[epoch[first]] < SHORTEST_ARC_S) | (last - first < SHORTEST_ARC_EPOCHS)
    return rows[short[np.cumsum(starts) - 1]]


def _needed(phases: Phases, symptoms: Symptoms, reason: np.ndarray) -> np.ndarray:
    count = len(phases.observations.times)
    cell = phases.satellite[phases.signal] * count + phases.epoch
    staying = np.unique(cell[symptoms.useful & (reason == KEPT)])
    lacking = LEAST_SATELLITES - np.bincount(staying % count, minlength=count)
    rows = np.flatnonzero(symptoms.useful & (reason != KEPT) & (reason != STALLED) & (lacking[phases.epoch] > 0))
    rows = rows[~np.isin(cell[rows], staying)]
    harm = np.nan_to_num(abs(symptoms.bent_m[rows])) + (reason[rows] == HALF_CYCLE) + 0.02 * (reason[rows] == SHORT_ARC)
    rows = rows[np.lexsort((harm, phases.epoch[rows]))]
    rows = rows[np.sort(np.unique(cell[rows], return_index=True)[1])]
    epoch = phases.epoch[rows]
    return rows[np.arange(len(rows)) - np.searchsorted(epoch, epoch) < lacking[epoch]]
