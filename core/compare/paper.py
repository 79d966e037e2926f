"""The signals that the paper studied, under whatever names a file gives them."""

from __future__ import annotations

from collections import Counter
from itertools import product

import numpy as np

from ..constants import SYSTEM_NAMES
from ..detect.published.equations import B1I_HZ, B2I_HZ
from ..messages import Message
from ..observations import Observations

CARRIERS_HZ = {"G": (1575.42e6, 1227.60e6), "C": (B1I_HZ, B2I_HZ)}
BAND_NAMES = {"G": ("L1", "L2"), "C": ("B1I", "B2I")}


def paper_choice(
    observations: Observations, systems: str, pairs: tuple[str, ...]
) -> tuple[str, tuple[str, ...], list[str]]:
    """The systems, the pairs and warnings. What the user chose holds, and the paper's choice fills in the rest."""
    pinned = {pair.strip()[:1].upper() for pair in pairs}
    present = {track.system for track in observations.tracks.values() if track.signals}
    systems = systems or "".join(sorted(present & {*CARRIERS_HZ, *pinned}))
    if not systems:
        return "", pairs, [Message("it has neither GPS nor BeiDou, which the paper studied, so all systems are used")]
    warnings: list[str] = []
    for system in sorted(present.intersection(systems, CARRIERS_HZ) - pinned):
        pair = _fullest_pair(observations, system)
        if pair:
            pairs += (f"{system}:{pair[0]}/{pair[1]}",)
        else:
            warnings.append(
                Message(
                    "no {system} satellite has both {first} and {second}, which the paper used, so the signals that "
                    "it has are tested",
                    system=SYSTEM_NAMES[system],
                    first=BAND_NAMES[system][0],
                    second=BAND_NAMES[system][1],
                )
            )
    return systems, pairs, warnings


def _fullest_pair(observations: Observations, system: str) -> tuple[str, ...] | None:
    together: Counter[tuple[str, ...]] = Counter()
    for track in (track for track in observations.tracks.values() if track.system == system):
        bands = (
            [name for name in track.signals if abs(track.frequency_hz[name] - hz) < 1] for hz in CARRIERS_HZ[system]
        )
        for first, second in product(*bands):
            together[first, second] += int(np.isfinite(track.values[first] + track.values[second]).sum())
    return max(together, key=together.__getitem__, default=None)
