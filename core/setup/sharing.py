"""Several rovers on one base. The base is read and checked once, and each rover gets only its own stretch of it."""

from __future__ import annotations

import os
from collections.abc import Generator, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from pathlib import Path

import numpy as np

from ..errors import Cancelled, PathLike, SlipScanError
from ..exclusions import exclude
from ..files.rtcm_week import TimeHint
from ..files.scratch import scratch_folder
from ..messages import Message
from ..observations import Observations
from ..options import Options
from ..orbits import Orbits
from ..orbits.reading import listed_paths
from ..progress import Progress, equal_parts, part_of, silent
from ..rinex import read_obs
from ..rinex.cutting import write_spans
from .base_check import CheckedBase, check_base
from .building import setup_of
from .inputs import Inputs, NavSource, ReceiverSource, copy_observations, read_inputs
from .sessions import Setup
from .stated import Stated

# The detector judges a step by those around it, so the base's stretch reaches beyond the rover's.
MARGIN_S, MARGIN_EPOCHS = 120.0, 20


@dataclass(frozen=True)
class RoverFiles:
    files: Sequence[PathLike]  # of one receiver, to be joined
    nav: Sequence[PathLike] = ()  # orbits that came with them
    time_hint: TimeHint | None = None


def build_setups(
    rovers: Sequence[RoverFiles],
    nav: NavSource,
    base: ReceiverSource,
    stated: Stated,
    options: Options,
    progress: Progress = silent,
) -> Generator[Setup | SlipScanError, None, None]:
    """For each rover its set-up, or what is wrong with its files. A fault of the base or the orbits is raised.

    All is read before the first is given. A set-up's base can be written only until the iteration ends.
    """
    if base is None:
        raise SlipScanError(Message("no file is given for the base"))
    reads = _read_all(rovers, nav, base, options, part_of(progress, 0.0, 0.9))
    sound = [read for read in reads if isinstance(read, Inputs)]
    whole = sound[0].base if sound else None
    if whole is None:
        yield from (read for read in reads if isinstance(read, SlipScanError))
        return
    known = list(dict.fromkeys(read.orbits for read in sound if read.orbits))
    orbits = reduce(Orbits.merged, known) if known else None
    observed = [read.observations for read in sound]
    kept = exclude(whole, options.exclude).observed
    checked = check_base(whole, observed, kept, orbits, stated) if stated.base_stands else None
    with scratch_folder() as scratch:
        stretches = _stretches(whole, observed, scratch)
        progress(1.0)
        for read in reads:
            try:
                setup = read if isinstance(read, SlipScanError) else _setup(read, checked, stretches, stated, options)
            except SlipScanError as error:
                setup = error
            yield setup


def _read_all(
    rovers: Sequence[RoverFiles], nav: NavSource, base: ReceiverSource, options: Options, progress: Progress
) -> list[Inputs | SlipScanError]:
    paths = [] if nav is None or isinstance(nav, Orbits) else listed_paths(nav)
    shared: NavSource = nav if isinstance(nav, Orbits) else paths
    reads: list[Inputs | SlipScanError] = []
    for rover, step in zip(rovers, equal_parts(progress, len(rovers))):
        own = {os.path.realpath(path) for path in (*rover.files, *rover.nav)}
        try:
            read = read_inputs(
                rover.files,
                [*(nav.paths if isinstance(nav, Orbits) else paths), *rover.nav] if rover.nav else shared,
                base=base,
                convbin=options.convbin,
                rtcm_date=options.rtcm_date,
                time_hint=rover.time_hint,
                progress=step,
            )
        except SlipScanError as error:
            if isinstance(error, Cancelled) or error.path is None or os.path.realpath(error.path) not in own:
                raise
            reads.append(error)
            continue
        base = read.base or base
        if paths and read.orbits and not rover.nav and shared is paths:
            shared = read.orbits  # they were chosen for the base's whole time too
        reads.append(read)
    return reads


def _stretches(base: Observations, rovers: Sequence[Observations], scratch: Path) -> dict[Observations, Path]:
    """For each rover that needs only a part of the base: that part's file."""
    margin_s = max(MARGIN_S, MARGIN_EPOCHS * base.interval_s)
    stretches, spans = {}, []
    for number, rover in enumerate(rovers):
        start_s, end_s = rover.gps_seconds[[0, -1]]
        first, stop = np.searchsorted(base.gps_seconds, [start_s - margin_s, end_s + margin_s]).tolist()
        if base.layout is not None and 1 < stop - first < len(base.times):
            stretches[rover] = scratch / f"base-{number}.obs"
            spans.append((base.times[first], base.times[stop - 1], stretches[rover]))
    if spans:
        copy_observations(base, scratch / "base.obs")
        write_spans(scratch / "base.obs", spans)
    return stretches


def _setup(
    read: Inputs,
    checked: CheckedBase | None,
    stretches: dict[Observations, Path],
    stated: Stated,
    options: Options,
) -> Setup:
    if read.observations not in stretches or read.base is None:
        return setup_of(read, stated, options, checked)
    whole, path = read.base, stretches[read.observations]
    part = read_obs(path, glonass_channels=read.orbits.glonass_channels if read.orbits else None)
    # To the user it is still their own file.
    part = replace(part, station=whole.station, path=whole.path, joined_from=whole.joined_from, warnings=whole.warnings)
    first = int(np.searchsorted(whole.times, part.times[0]))
    return setup_of(replace(read, base=part), stated, options, checked and checked.cut(first, first + len(part.times)))
