"""Which signals each method tests on a satellite: all of them, unless the user pins pairs."""

from __future__ import annotations

import re
from collections.abc import Iterable
from itertools import combinations

import numpy as np

from ...constants import SYSTEM_NAMES
from ...errors import SlipScanError
from ...messages import Message, joined
from ...observations import Observations, Track

Pair = tuple[str, str]

PAIR_PATTERN = re.compile(rf"([{''.join(SYSTEM_NAMES)}]):(L\d[A-Z]?)/(L\d[A-Z]?)")
# Carriers closer than this ratio (E5a and E5b, B1C and B1I) hardly see equal slips, so they pair last.
CLOSE_RATIO = 1.1


def pinned_pairs(texts: Iterable[str], observations: Observations) -> dict[str, list[Pair]]:
    """The user's pairs by system, each checked against the file."""
    pinned: dict[str, list[Pair]] = {}
    for text in texts:
        match = PAIR_PATTERN.fullmatch(text.replace(" ", "").upper())
        if not match:
            cause = Message(
                "cannot read the signal pair '{pair}'. Write a system and two phases, as C:L2I/L7I", pair=text
            )
            raise SlipScanError(cause)
        system, first, second = match.groups()
        if first[1] == second[1]:
            raise SlipScanError(Message("the signal pair '{pair}' needs two different frequencies", pair=text))
        tracks = [track for track in observations.tracks.values() if track.system == system]
        if not any(first in track.signals and second in track.signals for track in tracks):
            present = sorted({signal for track in tracks for signal in track.signals})
            cause = Message(
                "no {system} satellite has both {first} and {second}: {offer}",
                system=SYSTEM_NAMES[system],
                first=first,
                second=second,
                offer=Message("its phases are {phases}", phases=joined(present))
                if present
                else Message("it is not among the systems read"),
            )
            raise SlipScanError(cause, observations.path)
        if (first, second) not in pinned.setdefault(system, []):
            pinned[system].append((first, second))
    return pinned


def signals_to_test(track: Track, pinned: list[Pair] | None) -> list[str]:
    """Highest frequency first, and on one frequency the fullest signal first."""
    chosen = [signal for signal in track.signals if pinned is None or any(signal in pair for pair in pinned)]
    return sorted(chosen, key=lambda signal: (-track.frequency_hz[signal], np.isnan(track.values[signal]).sum()))


def pairs_to_test(track: Track, pinned: list[Pair] | None) -> list[Pair]:
    """Every pair on two frequencies, the preferred first."""
    hertz = track.frequency_hz
    signals = signals_to_test(track, pinned)
    if pinned is not None:
        return [pair for pair in pinned if set(pair) <= set(signals)]
    pairs = [(first, second) for first, second in combinations(signals, 2) if hertz[first] != hertz[second]]
    return sorted(pairs, key=lambda pair: hertz[pair[0]] / hertz[pair[1]] < CLOSE_RATIO)
