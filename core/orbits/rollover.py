"""Orbits dated 1,024 weeks off. GPS broadcasts its week in ten bits, and some converters pick the wrong 19.6 years."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..constants import SYSTEM_NAMES
from ..messages import Message, joined
from ..timescales import DAY_S, ROLLOVER_S, now_gps_s
from .nav_records import Records

NEAR_S = 30 * DAY_S  # far more than a file spans, and far too little to be met by chance


def rollovers(gps_seconds: np.ndarray, near_s: float) -> np.ndarray:
    """Per time: how many rollovers it lacks to be near `near_s`; 0 if no number of them will do."""
    turns = np.nan_to_num(np.round((near_s - gps_seconds) / ROLLOVER_S))
    with np.errstate(invalid="ignore"):
        return np.where(np.abs(gps_seconds + turns * ROLLOVER_S - near_s) < NEAR_S, turns, 0)


def latest_date_s(parts: Sequence[Records]) -> float | None:
    """The date that the records themselves suggest: that of the latest era which is not in the future."""
    seconds = np.concatenate([np.zeros(0), *(part.epoch_s for part in parts)])
    seconds = seconds[np.isfinite(seconds)]
    seconds = seconds[seconds < now_gps_s() + NEAR_S]
    latest = seconds[seconds > seconds.max(initial=0) - ROLLOVER_S / 2]
    # A few stray records must not move a whole file.
    return float(np.median(latest)) if len(latest) > 0.1 * len(seconds) else None


def mended(records: Records, near_s: float | None) -> tuple[Records, list[str]]:
    """The records with their dates put right, and a warning if there were such."""
    turns = np.zeros(0) if near_s is None else rollovers(records.epoch_s, near_s)
    if not turns.any():
        return records, []
    letters = set(records.satellite[turns != 0].astype("U1").tolist())
    systems = joined(name for letter, name in SYSTEM_NAMES.items() if letter in letters)
    warning = Message(
        "its {systems} orbits are dated 1,024 weeks too early, a fault of the receiver or converter (GPS week "
        "rollover). SlipScan has corrected the dates and uses the orbits"
        if turns.sum() > 0
        else "its {systems} orbits are dated 1,024 weeks too late, a fault of the receiver or converter (GPS week "
        "rollover). SlipScan has corrected the dates and uses the orbits",
        systems=systems,
    )
    return replace(records, epoch_s=records.epoch_s + turns * ROLLOVER_S), [warning]
