"""What the review panel says about a row."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence

from ..core.cleaning.reasons import removal_reason
from ..core.messages import Message, joined
from ..core.report.row_words import KIND_NAMES
from ..core.slips import Action, Kind
from .review_rows import Event

WHAT_IT_MEANS = {
    Action.FLAGGED: Message("The cleaned file flags this phase, so RTKLIB starts a new ambiguity here."),
    Action.NONE: Message("The cleaned file leaves this as it was recorded."),
}


def title(event: Event) -> str:
    parts = [event.satellite, event.signal, _clock(event.time), KIND_NAMES.get(event.kind, event.kind)]
    return joined(filter(None, parts), "  ")


def explanation(event: Event, removals: Sequence[Event]) -> str:
    """What the cleaned file gets. `removals` are the rows that remove the same signal."""
    if event.action == Action.REMOVED:
        return _pruning(event)
    for other in removals:
        if event.time and other.time and other.time <= event.time <= (other.end or other.time):
            return _pruning(other)
    if event.kind == Kind.PRUNED:
        return Message("Put back. It had been pruned: {reason}", reason=removal_reason(event.test))
    if event.kind == Kind.CLOCK_JUMP:
        return Message("The receiver's clock jumped. That is no slip, and needs no action.")
    if event.action == Action.REPAIRED:
        return Message(
            "The cleaned file takes {cycles:g} cycles out of the phase, so RTKLIB keeps its ambiguity.",
            cycles=event.cycles or 0,
        )
    return WHAT_IT_MEANS.get(event.action, "")


def _pruning(event: Event) -> str:
    reason = removal_reason(event.test)
    if event.end is None or event.end == event.time:
        return Message("Pruned at {time}. {reason}", time=_clock(event.time), reason=reason)
    return Message(
        "Pruned from {start} to {end}. {reason}", start=_clock(event.time), end=_clock(event.end), reason=reason
    )


def _clock(time: dt.datetime | None) -> str:
    return time.time().isoformat("milliseconds" if time.microsecond else "seconds") if time else ""
