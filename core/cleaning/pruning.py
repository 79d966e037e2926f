"""Choose the phases that do a solver more harm than good."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .phases import Phases, changes, covered, runs
from .symptoms import Symptoms

REASONS = ("", "half-cycle", "stalled", "diffraction", "short-arc", "wild-code")  # the `test` of each in a table
KEPT, HALF_CYCLE, STALLED, DIFFRACTION, SHORT_ARC, CODE_OUTLIER = range(len(REASONS))

# RTKLIB 2.4.3 forgets an ambiguity after a longer absence than this.
FORGOTTEN_EPOCHS = 5
# A new ambiguity holds back the ratio test of all the others. An arc this short ends before it has settled.
SHORTEST_ARC_S, SHORTEST_ARC_EPOCHS = 5.0, 4
# An arc is worth its new ambiguity in any sky if it lasts so many epochs, within these bounds in seconds.
LONG_ARC_EPOCHS, LONG_ARC_S = 100, (60.0, 600.0)
# One in between stays if, for this share of its time, longer arcs do not give ample satellites.
NEEDED_SHARE = 0.25
# Half cycles are left out of a fix, so they stay only where a float position needs them.
LEAST_FOR_A_POSITION = 7
# Beyond this, in limits of a code outlier, even the best code is a reflection (NLOS), and so are the phases.
NLOS_LIMITS = 2.0


@dataclass(frozen=True, eq=False)
class Removals:
    """Per phase of one file."""

    reason: np.ndarray  # index into REASONS
    arc_ends: np.ndarray  # it stays, and a solver starts an ambiguity here, going forward or backward

    @property
    def kept(self) -> np.ndarray:
        return np.asarray(self.reason == KEPT)


def choose_removals(phases: Phases, symptoms: Symptoms, short_arcs: bool = True) -> Removals:
    """Without `short_arcs` those stay: in a base, whose arcs count only together with the rover's."""
    reason = np.full(len(phases), KEPT, np.int8)
    reason[symptoms.best_code > NLOS_LIMITS] = CODE_OUTLIER
    reason[symptoms.phase_residual > symptoms.severe_residual] = DIFFRACTION
    reason[symptoms.halved] = HALF_CYCLE
    reason[phases.stalled] = STALLED
    reason[_brief_diffraction(phases, symptoms, reason == KEPT)] = DIFFRACTION
    if short_arcs:
        reason[_short_arcs(phases, symptoms, reason == KEPT)] = SHORT_ARC
    reason[_needed(phases, symptoms, reason, (DIFFRACTION, SHORT_ARC, CODE_OUTLIER), symptoms.reserve.least)] = KEPT
    reason[_needed(phases, symptoms, reason, (HALF_CYCLE,), LEAST_FOR_A_POSITION)] = KEPT
    rows, starts = _solver_arcs(phases, symptoms, reason == KEPT)
    arc_ends = np.zeros(len(phases), bool)
    arc_ends[rows[np.concatenate(runs(starts))]] = True
    return Removals(reason, arc_ends)


def make_up(epoch: np.ndarray, harm: np.ndarray, satellite: np.ndarray, lacking: np.ndarray) -> np.ndarray:
    """Of these candidates, the least harmful ones of as many satellites as each epoch is `lacking`."""
    order = np.lexsort((harm, epoch))
    order = order[np.sort(np.unique(satellite[order] * len(lacking) + epoch[order], return_index=True)[1])]
    return order[np.arange(len(order)) - np.searchsorted(epoch[order], epoch[order]) < lacking[epoch[order]]]


def after_absence(phases: Phases, rows: np.ndarray) -> np.ndarray:
    """Per row: it comes so long after the one before that a solver has forgotten the ambiguity."""
    return np.asarray(
        np.diff(phases.epoch[rows], prepend=0) > FORGOTTEN_EPOCHS * phases.usual_step[phases.signal[rows]]
    )


def _brief_diffraction(phases: Phases, symptoms: Symptoms, kept: np.ndarray) -> np.ndarray:
    """A mild residual goes only if the solver will still know the ambiguity afterwards."""
    mild = kept & (symptoms.phase_residual > symptoms.mild_residual)
    rows = np.flatnonzero(kept & ~mild)
    forgotten = (after_absence(phases, rows) & ~_new_ambiguities(symptoms, rows))[1:]
    return np.asarray(mild & ~covered(len(phases), rows[:-1][forgotten], rows[1:][forgotten]))


def _new_ambiguities(symptoms: Symptoms, rows: np.ndarray) -> np.ndarray:
    chain = symptoms.chain[rows]
    return np.where((chain >= 0) & (np.roll(chain, 1) >= 0), changes(chain), changes(symptoms.arc[rows]))


def _solver_arcs(phases: Phases, symptoms: Symptoms, kept: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The rows that are kept, and at which of them a solver starts an ambiguity."""
    rows = np.flatnonzero(kept)
    return rows, _new_ambiguities(symptoms, rows) | after_absence(phases, rows)


def _short_arcs(phases: Phases, symptoms: Symptoms, kept: np.ndarray) -> np.ndarray:
    rows, starts = _solver_arcs(phases, symptoms, kept)
    first, last = runs(starts)
    arc, epoch, seconds = np.cumsum(starts) - 1, phases.epoch[rows], phases.observations.seconds
    span_s, length = seconds[epoch[last]] - seconds[epoch[first]], last - first + 1
    # An arc that is there when a run starts, forward or backward, settles together with all the others.
    opening = (epoch[first] == 0) | (epoch[last] == len(seconds) - 1)
    short = ((span_s < SHORTEST_ARC_S) | (length < SHORTEST_ARC_EPOCHS)) & (length < len(seconds))
    long = ~short & (opening | (span_s >= np.clip(LONG_ARC_EPOCHS * phases.observations.interval_s, *LONG_ARC_S)))

    satellite, useful = phases.satellite[phases.signal[rows]], symptoms.useful[rows]
    seen = np.zeros((len(phases.observations.tracks), len(seconds)), bool)
    seen[satellite[long[arc] & useful], epoch[long[arc] & useful]] = True
    in_view = seen.sum(axis=0)
    between = np.flatnonzero(~short & ~long)
    for number in between[np.argsort(-length[between], kind="stable")].tolist():
        own = slice(first[number], last[number] + 1)
        if np.mean(in_view[epoch[own]] < symptoms.reserve.ample) < NEEDED_SHARE:
            short[number] = True
        else:
            added = epoch[own][useful[own] & ~seen[satellite[own.start], epoch[own]]]
            seen[satellite[own.start], added] = True
            in_view[added] += 1
    return rows[short[arc]]


def _needed(phases: Phases, symptoms: Symptoms, reason: np.ndarray, among: tuple[int, ...], least: int) -> np.ndarray:
    """The removals to take back, from `among` these reasons, so that each epoch keeps at `least` so many satellites."""
    satellite = phases.satellite[phases.signal]
    seen = np.zeros((len(phases.observations.tracks), len(phases.observations.times)), bool)
    staying = symptoms.useful & (reason == KEPT)
    seen[satellite[staying], phases.epoch[staying]] = True
    rows = np.flatnonzero(symptoms.useful & np.isin(reason, among) & ~seen[satellite, phases.epoch])
    # In units of a mild residual: a fresh ambiguity is as bad as one.
    harm = np.nan_to_num(symptoms.phase_residual[rows]) / symptoms.mild_residual + (reason[rows] == SHORT_ARC)
    return rows[make_up(phases.epoch[rows], harm, satellite[rows], least - seen.sum(axis=0))]
