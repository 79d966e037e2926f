"""The week of an RTCM log, held against its ranges: with another week's orbits they fit no position."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Callable

import numpy as np

from ..errors import located
from ..files.convbin import LogSettings
from ..files.rtcm_week import LogDate, TimeHint, day_of
from ..messages import Message
from ..observations import Observations
from ..orbits import Orbits
from ..ranging.code_position import code_positions
from ..sampling import even_sample

SAMPLES = 10  # epochs
NEAR_S = 600.0  # a flight's first photo may precede its log
ENOUGH_SATELLITES = 6  # of one system: fewer can fail for one bad range


def with_checked_week(
    observations: Observations,
    read_again: Callable[[LogSettings], Observations],
    orbits_for: Callable[[Observations], Orbits | None],
    trusts_hint: bool,
) -> Observations:
    """The log as it was read, or in a rival week. `trusts_hint` says that the hint is the time of a camera mark."""
    original = observations.layout.original if observations.layout else None
    date = original and original.log and original.log.date
    if not original or not date or original.settings.rtcm_date:
        return observations
    fit = _fits(observations, orbits_for(observations))
    rivals = {rival: _fits(moved, orbits_for(moved)) for rival, moved in _moved(observations, date)}
    hint = original.settings.hint if trusts_hint else None
    # Ephemerides with a wrong week number fit the ranges as well as right ones. So other orbits that fit count for
    # more, and so do marks that fall into the log's very minutes.
    chosen = [rival for rival in rivals if rivals[rival] and (date.by_ephemerides or not fit)]
    for rival in (rival for rival in rivals if rivals[rival] is None):
        is_hinted = hint is not None and rival.origin == hint.origin
        into_log_s = hint.gps_s - rival.gps_s if hint else np.inf
        is_marked = is_hinted and -NEAR_S < into_log_s < observations.seconds[-1] + NEAR_S
        chosen += [rival] if is_marked or (is_hinted and not fit) or (date.by_ephemerides and fit is False) else []
    if chosen:
        return read_again(replace(original.settings, hint=replace(chosen[0], is_certain=True)))
    if fit is not False:
        return observations
    cause = Message(
        "its ranges do not fit the orbits of {day}, so this RTCM log is probably from another week. "
        "Set {@rtcm_date}, and give the files of that day",
        day=day_of(date.start_gps_s),
    )
    return replace(observations, warnings=(*observations.warnings, located(cause, observations.path)))


def _moved(observations: Observations, date: LogDate) -> Iterator[tuple[TimeHint, Observations]]:
    for rival in date.rivals:
        shift = np.timedelta64(round(rival.gps_s - date.start_gps_s), "s")
        yield rival, replace(observations, times=observations.times + shift)


def _fits(observations: Observations, orbits: Orbits | None) -> bool | None:
    """None if there are too few orbits to tell."""
    if orbits is None:
        return None
    epochs = even_sample(len(observations.times), SAMPLES)
    if 2 * np.isfinite(code_positions(observations, orbits, epochs)[:, 0]).sum() >= len(epochs):
        return True
    known = {system: np.zeros(len(epochs), np.int64) for system in {name[0] for name in observations.tracks}}
    for name, track in observations.tracks.items():
        known[name[0]] += np.isin(epochs, track.epochs) & orbits.known(name, observations.gps_seconds[epochs])
    return False if any(np.median(counts) >= ENOUGH_SATELLITES for counts in known.values()) else None
