"""The values of the slips table in words, for the report and the review panel. The table itself stays English."""

from __future__ import annotations

from ..messages import Message
from ..slips import Action, Kind

KIND_NAMES = {
    Kind.SLIP: Message("slip"),
    Kind.OUTLIER: Message("outlier"),
    Kind.GAP: Message("gap"),
    Kind.RECEIVER: Message("receiver flag"),
    Kind.CLOCK_JUMP: Message("clock jump"),
    Kind.PRUNED: Message("pruned"),
    Kind.HALF_CYCLE: Message("half cycle"),
}
ACTION_NAMES = {
    Action.FLAGGED: Message("flagged"),
    Action.REPAIRED: Message("repaired"),
    Action.NONE: Message("no action"),
    Action.REMOVED: Message("removed"),
}
