"""What the receiver itself says about its lock: its flags, and its habits in setting them."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

import numpy as np

from ..constants import LLI_SLIP
from ..messages import Message, joined
from ..observations import Observations
from ..slips import Action, Kind, Slips

# A signal flagged this often is flagged by habit: no real loss of lock is that frequent.
HABITUAL_SHARE = 0.9
# In fewer phases than this, no flag at all is no sign of a habit.
LEAST_PHASES_FOR_HABIT = 1000


def with_receiver_flags(found: Slips, observations: Observations) -> Slips:
    """`found` and a row for each of the receiver's flags, which replaces a detector's flag in the same place."""
    flagged = _flagged_rows(observations)
    if not len(flagged) or not len(found):
        return Slips.joined([found, flagged])
    found_keys, flagged_keys = _keys(found, observations), _keys(flagged, observations)
    # A detector's row wins if it clears the flag, or if the flag is a habit that says nothing.
    wins = found.kind == Kind.RECEIVER
    for system, signal in _habitual(_tally(observations)):
        wins |= (found.signal == signal) & (found.satellite.astype("U1") == system)
    replaced = ~wins & np.isin(found_keys, flagged_keys)
    table = Slips.joined([found.select(~replaced), flagged.select(~np.isin(flagged_keys, found_keys[wins]))])
    outliers = found.select(replaced & (found.kind == Kind.OUTLIER))
    return _with_steps_back(table, outliers, observations) if len(outliers) else table


def _with_steps_back(table: Slips, outliers: Slips, observations: Observations) -> Slips:
    """The receiver's flag stands for the step out to these outliers. The step back still needs a flag."""
    times = []
    for satellite, signal, time in zip(outliers.satellite, outliers.signal, outliers.time):
        track = observations.tracks[satellite]
        phases = observations.times[track.epochs[np.isfinite(track.values[signal])]]
        times.append(phases[min(np.searchsorted(phases, time, "right"), len(phases) - 1)])
    kinds, unknown = np.full(len(times), Kind.SLIP, object), np.full(len(times), np.nan)
    back = replace(outliers, time=np.array(times), kind=kinds, cycles=unknown)
    table_keys, back_keys = _keys(table, observations), _keys(back, observations)
    flags = (table.action == Action.FLAGGED) | ((table.kind == Kind.RECEIVER) & (table.action == Action.NONE))
    stays = flags | ~np.isin(table_keys, back_keys)
    return Slips.joined([table.select(stays), back.select(~np.isin(back_keys, table_keys[flags]))])


def receiver_flagged(slips: Slips, observations: Observations) -> np.ndarray:
    """Per row: the receiver has flagged that phase."""
    return np.isin(_keys(slips, observations), _keys(_flagged_rows(observations), observations))


def reports_loss_of_lock(observations: Observations) -> bool:
    """The receiver sets its flag somewhere in this file, so its silence elsewhere means something."""
    tally = _tally(observations)
    habitual = _habitual(tally)
    return any(flags for name, (_, flags) in tally.items() if name not in habitual)


def habit_warnings(observations: Observations) -> list[str]:
    tally = _tally(observations)
    phases, flags = sum(tally.values(), np.zeros(2, int))
    if phases >= LEAST_PHASES_FOR_HABIT and not flags:
        return [
            Message(
                "the receiver never sets its loss-of-lock flag (LLI) in this file, "
                "so without cleaning RTKLIB is told of no slip"
            )
        ]
    always = [" ".join(name) for name in _habitual(tally)]
    if always:
        return [
            Message(
                "the receiver sets its loss-of-lock flag (LLI) at nearly every epoch of {signals}, "
                "so RTKLIB keeps restarting those ambiguities. Try {@repair} with {@clear_flags}",
                signals=joined(always),
            )
        ]
    return []


def _tally(observations: Observations) -> dict[tuple[str, str], np.ndarray]:
    """By system and signal: the number of phases, and of flags on them."""
    tally: dict[tuple[str, str], np.ndarray] = defaultdict(lambda: np.zeros(2, int))
    for track in observations.tracks.values():
        for signal, lli in track.lli.items():
            present = np.isfinite(track.values[signal])
            tally[track.system, signal] += np.count_nonzero(present), np.count_nonzero(lli[present] & LLI_SLIP)
    return tally


def _habitual(tally: dict[tuple[str, str], np.ndarray]) -> list[tuple[str, str]]:
    return sorted(name for name, (phases, flags) in tally.items() if phases >= 10 and flags > HABITUAL_SHARE * phases)


def _flagged_rows(observations: Observations) -> Slips:
    tables = []
    for track in observations.tracks.values():
        for signal, lli in track.lli.items():
            records = np.flatnonzero(lli & LLI_SLIP)
            records = records[np.isfinite(track.values[signal][records])]
            if len(records):
                times = observations.times[track.epochs[records]]
                tables.append(
                    Slips.of(
                        times,
                        satellite=track.satellite,
                        signal=signal,
                        kind=Kind.RECEIVER,
                        test="lli",
                        action=Action.NONE,
                    )
                )
    return Slips.joined(tables)


def _keys(slips: Slips, observations: Observations) -> np.ndarray:
    """One integer per row for its epoch, satellite and signal."""
    keys = np.searchsorted(observations.times, slips.time).astype(np.int64)
    for names in (slips.satellite, slips.signal):
        for letter in names.astype("S3").view(np.uint8).reshape(-1, 3).T:
            keys = keys * 64 + (letter & 63)  # six bits tell digits and capitals apart
    return keys
