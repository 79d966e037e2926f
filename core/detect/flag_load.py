"""When flags are so many that they do harm. The warning and the verdict both ask here."""

from __future__ import annotations

import numpy as np

from ..observations import Observations
from ..rinex.edits import plan_edits
from ..slips import Action, Kind, Slips
from .stalled import STALLED

# Above this share of flagged satellite-epochs, RTKLIB restarts ambiguities too often to hold a fix.
HARMFUL_FLAG_SHARE = 0.02
LEAST_HARMFUL_FLAGS = 10


def harmful_flag_share(observations: Observations, slips: Slips, tested: int, pruned: bool) -> float:
    """The share of the tested satellite-epochs that these rows flag, if it is harmful; else 0."""
    # Stalled phases have a warning of their own, with other advice.
    flagged = (slips.action == Action.FLAGGED) & (slips.test != STALLED)
    if pruned:
        flagged &= ~_on_removed_phases(observations, slips)
    flags = slips.select(flagged).count_events(Kind.SLIP, Kind.OUTLIER, Kind.GAP)
    return flags / max(tested, flags) if flags >= LEAST_HARMFUL_FLAGS and flags > HARMFUL_FLAG_SHARE * tested else 0.0


def _on_removed_phases(observations: Observations, slips: Slips) -> np.ndarray:
    plans = plan_edits(observations, slips.select(slips.action == Action.REMOVED))
    removed = {key: set(edits.removed.tolist()) for key, edits in plans.items()}
    rows = zip(slips.satellite, slips.signal, np.searchsorted(observations.times, slips.time).tolist())
    return np.array([epoch in removed.get((satellite, signal), ()) for satellite, signal, epoch in rows], bool)
