"""Gaps that the evidence cannot settle. A flag costs an ambiguity, so the receiver's own word counts too."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...observations import Observations
from ...slips import Action, Kind, Slips
from ..receiver_flags import receiver_flagged
from .timeline import LONGEST_BRIDGE, Timeline

# The names in the table's `test` column.
BRIDGE_TEST = "gap"
LENGTH_TEST = "gap-length"
UNPROVEN = "unproven"
# Before the file has its say, a receiver that reports losses of lock is credited with this record at its gaps.
PRIOR_CONTINUOUS = 4.0
PRIOR_SLIPPED = 0.1
# A receiver is believed while its unflagged gaps prove continuous this many times as often as they prove slipped.
LEAST_ODDS = 3.0
# Nor is it believed if it lets a slip pass at more than this share of the steps, and at more than a handful.
MOST_MISSED_SHARE = 0.01
FEW_MISSED = 10
# After a loss of lock the satellites come back one by one. A hole is the logger's if it is this short, and if so many
# satellites, and this share of those before it, are there at once after it.
LOGGER_HOLE_S, LEAST_WITNESSES, LEAST_RETURNING = 60.0, 5, 0.8
# A slip that is missed there counts as this many needless flags.
MISSED_SLIP_COST = 20.0


def long_gaps(observations: Observations, timeline: Timeline) -> Slips:
    """The gaps that are not weighed at all: too long, or across a change of rate. The statistic is in seconds."""
    satellites, signals, sides = [], [], [np.empty((2, 0), np.intp)]
    for track in observations.tracks.values():
        for signal in track.signals:
            epochs = track.epochs[np.isfinite(track.values[signal])]
            at = np.flatnonzero(timeline.out_of_reach(epochs))
            sides.append(epochs[np.array([at, at + 1])])
            satellites += [track.satellite] * len(at)
            signals += [signal] * len(at)
    before, after = np.concatenate(sides, axis=1)
    longest = np.where(timeline.run[before] == timeline.run[after], LONGEST_BRIDGE, 1)
    return Slips.of(
        observations.times[after],
        satellite=satellites,
        signal=signals,
        kind=Kind.GAP,
        test=LENGTH_TEST,
        statistic=observations.seconds[after] - observations.seconds[before],
        threshold=longest * timeline.interval_s[after],
        action=Action.FLAGGED,
    )


def with_long_holes_flagged(slips: Slips, observations: Observations, timeline: Timeline, tested_steps: int) -> Slips:
    """For a receiver that never reports a loss of lock: it may have lost it while many epochs were missing.

    Where only the logger lost them, a slip is no likelier than in as many other epochs, and needs evidence.
    """
    epoch = np.searchsorted(observations.times, slips.time)
    stretch = (timeline.step_s / timeline.interval_s)[epoch]
    doubted = (slips.test == UNPROVEN) & (np.rint(stretch) > LONGEST_BRIDGE)
    if not doubted.any():
        return slips
    slipped = (slips.kind == Kind.SLIP) | (slips.kind == Kind.OUTLIER)
    slipped_at = [at for at, _ in set(zip(epoch[slipped].tolist(), slips.satellite[slipped]))]
    before, across = _tracked_across(observations)
    slips_at, holes = np.bincount(np.array(slipped_at, int), minlength=len(before)), np.unique(epoch[doubted])
    by_logger = (across >= np.maximum(LEAST_WITNESSES, LEAST_RETURNING * before)) & (timeline.step_s <= LOGGER_HOLE_S)
    # The chance of a slip, by the file's usual rate, by all its holes, and by this hole's other satellites.
    chance = np.maximum(
        stretch * (len(slipped_at) + 1) / max(tested_steps, 1), (slips_at / np.maximum(across, 1))[epoch]
    )
    chance = np.maximum(chance, slips_at[holes].sum() / across[holes].sum())
    doubted &= ~(by_logger[epoch] & (slips.statistic < -np.log(MISSED_SLIP_COST * chance)))
    return replace(
        slips, action=np.where(doubted, Action.FLAGGED, slips.action), test=np.where(doubted, BRIDGE_TEST, slips.test)
    )


def _tracked_across(observations: Observations) -> tuple[np.ndarray, np.ndarray]:
    """Per epoch: how many satellites have a phase at the epoch before, and how many of those at this one too."""
    tracked = np.zeros((len(observations.tracks), len(observations.times) + 1), bool)
    for row, track in zip(tracked, observations.tracks.values()):
        for signal in track.signals:
            row[track.epochs + 1] |= np.isfinite(track.values[signal])
    return tracked[:, :-1].sum(axis=0), (tracked[:, :-1] & tracked[:, 1:]).sum(axis=0)


def with_receiver_believed(slips: Slips, observations: Observations, tested_steps: int, slip_threshold: float) -> Slips:
    """For a receiver that reports losses of lock: take the flag off the unsettled gaps at which it reported none.

    The gaps that were settled show how often it keeps silent about a slip. Those odds set the threshold.
    """
    weighed = (slips.kind == Kind.GAP) & (slips.test != LENGTH_TEST) & (slips.test != UNPROVEN)
    without_slip = weighed & (slips.test == BRIDGE_TEST)
    continuous = slips.select(without_slip & (slips.statistic < 0) & (slips.action == Action.NONE)).count_events(
        Kind.GAP
    )
    slipped = slips.select(weighed & ~without_slip).count_events(Kind.GAP)
    odds = (continuous + PRIOR_CONTINUOUS) / (slipped + PRIOR_SLIPPED)
    missed = slips.select(~receiver_flagged(slips, observations)).count_events(Kind.SLIP, Kind.OUTLIER)
    if odds < LEAST_ODDS or missed > max(FEW_MISSED, MOST_MISSED_SHARE * tested_steps):
        return slips
    threshold = min(float(np.log(odds)), slip_threshold)
    unsettled = without_slip & (slips.action == Action.FLAGGED)
    believed = unsettled & (slips.statistic <= threshold)
    return replace(
        slips,
        action=np.where(believed, Action.NONE, slips.action),
        test=np.where(believed, UNPROVEN, slips.test),
        threshold=np.where(unsettled, threshold, slips.threshold),
    )
