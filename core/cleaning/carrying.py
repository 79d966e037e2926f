"""The flags that RTKLIB needs on top of those at the slips: it misses some, and acts on others too late."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np

from ..constants import LLI_SLIP
from ..observations import Observations, Track
from ..ranging import OLDEST_BASE_S, Take, pair_epochs
from ..rinex.edits import Edits, plan_edits
from ..slips import Action, Kind, Slips

# The tests of such rows.
CARRIED, FOR_PPP = "carried", "for-ppp"

_Plans = Mapping[tuple[str, str], Edits]


def carried_flags(
    rover: Observations, rover_slips: Slips, base: Observations, base_slips: Slips, max_age_s: float = OLDEST_BASE_S
) -> tuple[Slips, Slips]:
    """More flags for the rover and for the base: RTKLIB sees one only in a record that it pairs with the other's."""
    both = rover, base
    plans = plan_edits(rover, rover_slips), plan_edits(base, base_slips)
    lasting = [_without_flagged_outliers(*side) for side in zip(both, (rover_slips, base_slips), plans)]
    pairings = [pair_epochs(rover.gps_seconds, base.gps_seconds, take, max_age_s).epochs for take in Take]
    carried: tuple[list[Slips], list[Slips]] = [], []
    for satellite in sorted(rover.tracks.keys() & base.tracks.keys()):
        in_rover, in_base = (tracked(observations, satellite, plan) for observations, plan in zip(both, plans))
        paired = [in_rover[epochs[0]] & in_base[epochs[1]] for epochs in pairings]
        for side, observations in enumerate(both):
            used = np.zeros((len(pairings), len(observations.times)), bool)
            for row, epochs, is_paired in zip(used, pairings, paired):
                row[epochs[side][is_paired]] = True
            carried[side].extend(_carry(observations, observations.tracks[satellite], plans[side], lasting[side], used))
    return Slips.joined(carried[0]).sorted(), Slips.joined(carried[1]).sorted()


def ppp_flags(observations: Observations, slips: Slips, test: str = FOR_PPP) -> Slips:
    """A flag on the phase before each flag. Going backward, RTKLIB's PPP otherwise resets one epoch after the step."""
    plans, sources = (plan_edits(observations, table) for table in (slips, slips.select(slips.test != FOR_PPP)))
    tables = []
    for track in observations.tracks.values():
        for signal in track.lli:
            phases = _staying(track, signal, plans)
            index = np.searchsorted(phases, _flags(track, signal, sources, phases))
            before = np.setdiff1d(phases[index[index > 0] - 1], _flags(track, signal, plans, phases))
            place = {"station": observations.station, "satellite": track.satellite, "signal": signal}
            tables.append(
                Slips.of(observations.times[before], kind=Kind.GAP, test=test, action=Action.FLAGGED, **place)
            )
    return Slips.joined(tables).sorted()


def _staying(track: Track, name: str, plans: _Plans) -> np.ndarray:
    """The epochs at which the cleaned file has this observable."""
    epochs = track.epochs[np.isfinite(track.values[name])]
    edits = plans.get((track.satellite, name))
    return epochs if edits is None else epochs[~np.isin(epochs, np.concatenate([edits.blanked, edits.removed]))]


def tracked(observations: Observations, satellite: str, plans: _Plans | None = None) -> np.ndarray:
    """Per epoch: the satellite has a code and a phase. Without a code RTKLIB cannot place it."""
    code, phase = np.zeros((2, len(observations.times)), bool)
    if track := observations.tracks.get(satellite):
        for name in track.values:
            if name[0] in "CPL":
                (phase if name[0] == "L" else code)[_staying(track, name, plans or {})] = True
    return code & phase


def _carry(
    observations: Observations, track: Track, plans: _Plans, lasting: _Plans, used: np.ndarray
) -> Iterator[Slips]:
    """`used` is (pairings, epochs). `lasting` are the plans without the flags of outliers."""
    for signal in track.lli:
        phases = _staying(track, signal, plans)
        flags, steps = (_flags(track, signal, one, phases) for one in (plans, lasting))
        if not len(flags):
            continue
        # An outlier that RTKLIB never sees has done no harm. One that it sees needs the flag on the way back too.
        outliers = np.setdiff1d(flags, steps)
        before = phases[np.maximum(np.searchsorted(phases, outliers) - 1, 0)]
        way_back = np.isin(before, flags) & (before < outliers)
        targets = [_next(phases[row[phases]], np.append(steps, outliers[way_back & row[before]])) for row in used]
        times = observations.times[np.setdiff1d(np.concatenate(targets), flags)]
        if len(times):
            place = {"station": observations.station, "satellite": track.satellite, "signal": signal}
            yield Slips.of(times, kind=Kind.GAP, test=CARRIED, action=Action.FLAGGED, **place)


def _flags(track: Track, signal: str, plans: _Plans, phases: np.ndarray) -> np.ndarray:
    """The epochs among `phases` at which the cleaned file has a slip flag."""
    flags = track.epochs[track.lli[signal] & LLI_SLIP > 0]
    edits = plans.get((track.satellite, signal))
    if edits is not None:
        flags = np.union1d(np.setdiff1d(flags, edits.cleared), edits.flagged)
    return np.intersect1d(flags, phases, assume_unique=True)


def _without_flagged_outliers(observations: Observations, slips: Slips, plans: _Plans) -> _Plans:
    passing = (slips.kind == Kind.OUTLIER) & (slips.action == Action.FLAGGED)
    signals = set(zip(slips.satellite[passing], slips.signal[passing]))
    others = {key: edits for key, edits in plans.items() if key not in signals}
    of_those = np.array([key in signals for key in zip(slips.satellite, slips.signal)], bool)
    return {**others, **plan_edits(observations, slips.select(of_those & ~passing))}


def _next(epochs: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """For each start that has one, the first of the sorted `epochs` that is not before it."""
    index = np.searchsorted(epochs, starts)
    return epochs[index[index < len(epochs)]]
