"""The header comment by which a pruned file is known.

Pruning judges each value against the others, so a second pass over what is left would go on to remove sound ones.
"""

from __future__ import annotations

from ..exclusions import EXCLUDED
from ..observations import Observations
from ..slips import Action, Kind, Slips
from .header import OWN_COMMENT


def pruned_mark(observations: Observations, slips: Slips) -> list[str]:
    """The comment for a file that is written with this table, if that prunes it."""
    removed = (slips.kind == Kind.PRUNED) & (slips.action == Action.REMOVED)
    return [_mark(observations)] if (removed & (slips.test != EXCLUDED) & (slips.test != "")).any() else []


def is_pruned(observations: Observations) -> bool:
    """Not if it was cut or joined since."""
    return bool(observations.layout and _mark(observations) in observations.layout.own_comments)


def was_cleaned(observations: Observations) -> bool:
    return bool(observations.layout and observations.layout.own_comments)


def _mark(observations: Observations) -> str:
    return f"{OWN_COMMENT}pruned, with {len(observations.times)} epochs"
