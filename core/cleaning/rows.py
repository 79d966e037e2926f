"""Put links, half cycles and removals into a file's slips table."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..slips import Action, Kind, Slips
from .bridging import JOIN_SIGMA
from .links import FLAGGED_JUMP_CYCLES, Links
from .phases import Phases, changes, runs
from .pruning import CODE_OUTLIER, DIFFRACTION, KEPT, NLOS_LIMITS, REASONS, after_absence
from .symptoms import Symptoms

# The test of a row that the single differences decided.
BASE = "base"


def phase_rows(phases: Phases, rows: np.ndarray, **columns: Any) -> Slips:
    """A row of the table at each of these phases."""
    names = np.array([(track.satellite, name) for track, name in phases.signals], object)[phases.signal[rows]]
    times = phases.observations.times[phases.epoch[rows]]
    return Slips.of(times, satellite=names[:, 0], signal=names[:, 1], **columns)


def span_rows(phases: Phases, first: np.ndarray, last: np.ndarray, **columns: Any) -> Slips:
    return phase_rows(phases, first, end=phases.observations.times[phases.epoch[last]], **columns)


def half_cycle_rows(phases: Phases, arc: np.ndarray, halves: np.ndarray, kept: np.ndarray) -> Slips:
    first, last = runs(changes(arc) | changes(kept))
    resolved = phases.halved[first] & np.isfinite(halves[first]) & kept[first]
    first, last = first[resolved], last[resolved]
    return span_rows(phases, first, last, kind=Kind.HALF_CYCLE, cycles=halves[first], test=BASE, action=Action.REPAIRED)


def removal_rows(phases: Phases, reasons: np.ndarray, symptoms: Symptoms, code_limit_m: float) -> Slips:
    """A row's statistic is the worst of its span."""
    starts = changes(reasons) | changes(phases.signal) | after_absence(phases, np.arange(len(phases)))
    first, last = runs(starts)
    worst_residual, worst_code = (
        np.fmax.reduceat(values, first) for values in (symptoms.phase_residual, symptoms.best_code)
    )
    measured = [reasons[first] == DIFFRACTION, reasons[first] == CODE_OUTLIER]
    statistic = np.select(measured, [worst_residual, worst_code * code_limit_m], np.nan).astype(float).round(3)
    threshold = np.select(measured, [symptoms.mild_residual, NLOS_LIMITS * code_limit_m], np.nan)
    test = np.array(REASONS, object)[reasons[first]]
    columns = {"test": test, "statistic": statistic, "threshold": threshold}
    return span_rows(phases, first, last, kind=Kind.PRUNED, action=Action.REMOVED, **columns).select(
        reasons[first] != KEPT
    )


def with_links(slips: Slips, phases: Phases, links: Links, kept: np.ndarray) -> Slips:
    slips = _without_settled_outliers(slips, phases, links)
    row = np.where(slips.kind == Kind.OUTLIER, -1, phases.find(slips))
    own_cycles = np.zeros(len(phases))
    repairs = (row >= 0) & (slips.action == Action.REPAIRED)
    own_cycles[row[repairs]] = slips.cycles[repairs]
    cleared = links.cleared & (phases.flagged | phases.unproven | (links.cycles != 0))
    replaced = np.append(cleared | links.flagged, False)[row]
    after_gap = np.zeros(len(phases), bool)
    after_gap[row[replaced & (slips.kind == Kind.GAP)]] = True
    # A step at the end of a removal or of a half cycle is no fresh slip: it belongs to that break.
    resumes = after_gap | ~np.roll(kept, 1) | changes(phases.halved)

    cycles = own_cycles + links.cycles
    # A flag of SlipScan's own that proves false leaves no row.
    at = np.flatnonzero(cleared & (phases.lost_lock | after_gap | (cycles != 0)))
    action = np.where(phases.lost_lock[at] | (cycles[at] != 0), Action.REPAIRED, Action.NONE)
    sigma = links.sigma_cycles[at].astype(float)
    settled = phase_rows(
        phases,
        at,
        kind=np.where(phases.lost_lock[at], Kind.RECEIVER, np.where(resumes[at], Kind.GAP, Kind.SLIP)).tolist(),
        cycles=cycles[at] + 0.0,  # no negative zero
        test=BASE,
        statistic=sigma,
        threshold=np.where(np.isnan(sigma), np.nan, JOIN_SIGMA),
        action=action.tolist(),
    )
    at = np.flatnonzero(links.flagged)
    step = np.round(links.step_cycles[at].astype(float), 2)
    flags = phase_rows(
        phases,
        at,
        kind=np.where(resumes[at] | np.isnan(step), Kind.GAP, Kind.SLIP).tolist(),
        cycles=own_cycles[at] + step,
        test=np.where(np.isnan(step), "hidden-break", BASE).tolist(),
        statistic=abs(step),
        threshold=np.where(np.isnan(step), np.nan, FLAGGED_JUMP_CYCLES),
        action=Action.FLAGGED,
    )
    return Slips.joined([slips.select(~replaced), settled, flags])


def _without_settled_outliers(slips: Slips, phases: Phases, links: Links) -> Slips:
    """A flagged outlier has two flags. Where one is cleared, the other becomes a row of its own."""
    listed = np.flatnonzero((slips.kind == Kind.OUTLIER) & (slips.action == Action.FLAGGED))
    row = phases.find(slips.select(listed))
    pairs = np.array([row, np.minimum(row + 1, len(phases) - 1)])
    touched = (row >= 0) & links.cleared[pairs].any(axis=0)
    left = np.unique(pairs[:, touched])
    left = left[
        ~links.cleared[left]
        & ~phases.lost_lock[left]
        & ~np.isin(left, phases.find(slips.select(slips.kind != Kind.OUTLIER)))
    ]
    others = np.ones(len(slips), bool)
    others[listed[touched]] = False
    return Slips.joined(
        [slips.select(others), phase_rows(phases, left, kind=Kind.SLIP, test=BASE, action=Action.FLAGGED)]
    )
