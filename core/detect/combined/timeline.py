"""The file's sampling: its rate, where that changes, and where the logger lost epochs."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...observations import Observations
from ..clock import LONGEST_HOLE_S

# The longest step of one signal, in epochs of the file, that is weighed as a gap within a pass.
LONGEST_BRIDGE = 8
# This many equal steps in a row set a rate. A logger that loses most epochs hardly gives as many by chance.
STEADY_STEPS = 8
# A step within this share of the interval is time-tag jitter.
JITTER = 0.02
# A step of more intervals than this has lost epochs in it.
HOLE_INTERVALS = 1.5


@dataclass(frozen=True, eq=False)
class Timeline:
    """Per epoch, about the step that ends there."""

    step_s: np.ndarray
    interval_s: np.ndarray  # the rate that holds
    run: np.ndarray  # counts the changes of rate
    session: np.ndarray  # counts the holes that are too long to test across

    @classmethod
    def of(cls, observations: Observations) -> Timeline:
        step_s = np.diff(observations.seconds)
        if not len(step_s):
            return cls(step_s=np.ones(1), interval_s=np.ones(1), run=np.zeros(1, np.intp), session=np.zeros(1, np.intp))
        interval_s = _intervals_s(step_s)
        step_s, interval_s = np.append(interval_s[0], step_s), np.append(interval_s[0], interval_s)
        run = np.cumsum(np.diff(interval_s, prepend=interval_s[0]) != 0)
        session = np.cumsum(step_s > np.maximum(LONGEST_HOLE_S, LONGEST_BRIDGE * interval_s))
        return cls(step_s=step_s, interval_s=interval_s, run=run, session=session)

    def out_of_reach(self, epochs: np.ndarray) -> np.ndarray:
        """Per step between these epochs of one signal: no pass holds both its ends."""
        apart = np.diff(epochs)
        if not self.run[-1] and not self.session[-1]:  # most files, and much quicker
            return apart > LONGEST_BRIDGE
        new_rate = np.diff(self.run[epochs]) != 0
        return (apart > LONGEST_BRIDGE) | (new_rate & (apart > 1)) | (np.diff(self.session[epochs]) != 0)


def _intervals_s(step_s: np.ndarray) -> np.ndarray:
    """Per step: the length of the latest steady steps, or of the first."""
    starts = np.flatnonzero(np.append(True, abs(np.diff(np.log(step_s))) > JITTER))
    ends = np.append(starts[1:], len(step_s))
    steady = ends - starts >= STEADY_STEPS
    if not steady.any():
        return np.full(len(step_s), np.sort(step_s)[len(step_s) // 4])
    changes, rates_s = [0], [float(np.median(step_s[starts[steady][0] : ends[steady][0]]))]
    for start, end in zip(starts[steady], ends[steady]):
        if abs(np.log(step_s[start] / rates_s[-1])) > 2 * JITTER:
            changes.append(start)
            rates_s.append(float(np.median(step_s[start:end])))
    return np.repeat(rates_s, np.diff([*changes, len(step_s)]))
