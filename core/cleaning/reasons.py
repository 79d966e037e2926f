"""Why a value was removed, in words for the user."""

from __future__ import annotations

from ..messages import Message

# By the `test` of a row of kind `pruned`.
REMOVAL_REASONS = {
    "half-cycle": Message("The receiver marked this phase as possibly wrong by half a cycle."),
    "stalled": Message("The phase stood still while the range to the satellite changed."),
    "diffraction": Message("The phase disagreed with the other satellites or faded, as it does behind an obstacle."),
    "short-arc": Message("The phase was tracked too briefly for RTKLIB to fix its ambiguity."),
    "wild-code": Message("The pseudorange was metres off, most likely because the signal was reflected."),
    "channel-number": Message("This is the receiver's channel number, which RTKLIB 2.4.3 mistakes for a pseudorange."),
    "excluded": Message("You asked for it to be left out."),
}
REMOVAL_NAMES = {
    "half-cycle": Message("half cycles"),
    "stalled": Message("stalled phases"),
    "diffraction": Message("diffracted phases"),
    "short-arc": Message("short arcs"),
    "wild-code": Message("code outliers"),
    "channel-number": Message("channel numbers"),
    "excluded": Message("left out by you"),
}


def removal_reason(test: str) -> Message:
    """A table that was edited by hand may have any `test`."""
    return REMOVAL_REASONS.get(test, Message("The slips table marks it as removed."))
