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


def with_long_holes_flagged(slips: Slips, observations: Observations, timeline: Timeline) -> Slips:
    """For a receiver that never reports a loss of lock: it may have lost it while many epochs were missing."""
    stretch = (timeline.step_s / timeline.interval_s)[np.searchsorted(observations.times, slips.time)]
    doubted = (slips.test == UNPROVEN) & (np.rint(stretch) > LONGEST_BRIDGE)
    return replace(
        slips, action=np.where(doubted, Action.FLAGGED, slips.action), test=np.where(doubted, BRIDGE_TEST, slips.test)
    )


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
