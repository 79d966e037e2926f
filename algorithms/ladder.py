"""The steps of the choice CLEANING, and the switches that stood for them up to release 1.1.0."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

CHOICE = "CLEANING"
# Stored models hold these numbers.
FLAG, REPAIR, CLEAR_FLAGS, PRUNE = range(4)
SWITCHES = {"REPAIR": REPAIR, "CLEAR_FLAGS": CLEAR_FLAGS, "PRUNE": PRUNE}


def with_choice(values: Mapping[str, Any]) -> dict[str, Any]:
    """The same values with the choice in place of the switches, which a dialog does not show."""
    steps = [step for name, step in SWITCHES.items() if str(values.get(name)).lower() in ("true", "1")]
    others = {name: value for name, value in values.items() if name not in SWITCHES}
    return {**others, CHOICE: max(*steps, int(values.get(CHOICE) or FLAG))} if steps else others
