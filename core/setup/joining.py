"""The rover and the base, each of which may come as several files."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from ..errors import PathLike, SlipScanError
from ..observations import Observations
from ..orbits import Orbits
from ..orbits.parsing import parse_orbits
from ..orbits.reading import listed_paths
from ..progress import Progress, part_of
from ..rinex.join import join_obs
from .inputs import Inputs, NavSource, ObservationSource, read_inputs

JOINED = ("rover-joined.obs", "base-joined.obs")  # of a receiver that came as several files


def receiver_paths(files: PathLike | Iterable[PathLike], receiver: str) -> list[PathLike]:
    paths = [files] if isinstance(files, (str, os.PathLike)) else list(files)
    if not paths:
        raise SlipScanError(f"no file is given for the {receiver}")
    return list({os.path.realpath(path): path for path in paths}.values())


def joined_names(rovers: Sequence[PathLike], bases: Sequence[PathLike]) -> list[str]:
    return [name for name, paths in zip(JOINED, (rovers, bases)) if len(paths) > 1]


def read_receivers(
    rovers: Sequence[PathLike],
    bases: Sequence[PathLike],
    nav: NavSource,
    convbin: PathLike,
    rtcm_date: str,
    scratch: Path,
    kept: Path,
    progress: Progress,
) -> Inputs:
    """Several files of a receiver are joined in `scratch`, and go by the name that they will have in `kept`."""
    if not joined_names(rovers, bases):
        return read_inputs(rovers[0], nav, base=bases[0], convbin=convbin, rtcm_date=rtcm_date, progress=progress)
    nav = nav if nav is None or isinstance(nav, Orbits) else listed_paths(nav)
    # Two by two, since either receiver can give the other's log its week and its orbits.
    reads: list[Inputs] = []
    count = max(len(rovers), len(bases))
    for place in range(count):
        rover: ObservationSource = rovers[place] if place < len(rovers) else reads[0].observations
        base = bases[place] if place < len(bases) else reads[0].base
        step = part_of(progress, 0.4 * place / count, 0.4 * (place + 1) / count)
        reads.append(read_inputs(rover, nav, base=base, convbin=convbin, rtcm_date=rtcm_date, progress=step))
    parts = (
        [read.observations for read in reads[: len(rovers)]],
        [read.base for read in reads[: len(bases)] if read.base],
    )
    sources: list[ObservationSource] = [parts[0][0], parts[1][0]]
    notes: list[tuple[str, ...]] = [(), ()]
    for side, name in enumerate(JOINED):
        if len(parts[side]) > 1:
            step = part_of(progress, 0.4 + 0.2 * side, 0.6 + 0.2 * side)
            told = join_obs(parts[side], scratch / name, stationary=side == 1, progress=step)
            sources[side] = scratch / name
            notes[side] = (*(warning for part in parts[side] for warning in part.warnings), *told)
    whole = read_inputs(sources[0], _all_orbits(reads), base=sources[1], progress=part_of(progress, 0.8, 1.0))

    def named(observations: Observations, side: int) -> Observations:
        """The joined file's own warnings would repeat those of its parts."""
        joined = len(parts[side]) > 1
        return replace(observations, path=kept / JOINED[side], warnings=notes[side]) if joined else observations

    warnings = tuple(dict.fromkeys(warning for read in reads for warning in read.warnings))
    return Inputs(named(whole.observations, 0), whole.base and named(whole.base, 1), whole.orbits, warnings)


def follow_joined(read: Inputs, scratch: Path, kept: Path) -> None:
    """Once the joined files are kept, a caller who writes the observations again reads them from there."""
    for observations, name in zip((read.observations, read.base), JOINED):
        if observations and observations.layout.original.path == (scratch / name).absolute():
            observations.layout.original.path = (kept / name).absolute()


def _all_orbits(reads: Sequence[Inputs]) -> Orbits | None:
    found = [read.orbits for read in reads if read.orbits]
    files = list({(file.path, file.member): file for orbits in found for file in orbits.files}.values())
    if not found or len(files) == len(found[0].files):
        return found[0] if found else None
    return parse_orbits(files)
