"""The rover and the base, each of which may come as several files."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from ..errors import PathLike, SlipScanError
from ..observations import Observations
from ..progress import Progress
from .inputs import Inputs, NavSource, copy_observations, read_inputs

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
    """A receiver's joined files are written to `scratch`, and go by the name that they will have in `kept`."""
    read = read_inputs(rovers, nav, base=bases, convbin=convbin, rtcm_date=rtcm_date, progress=progress)

    def written(observations: Observations, name: str) -> Observations:
        if not observations.joined_from:
            return observations
        copy_observations(observations, scratch / name)
        return replace(observations, path=kept / name)

    rover, base = written(read.observations, JOINED[0]), read.base and written(read.base, JOINED[1])
    return replace(read, observations=rover, base=base)


def follow_joined(read: Inputs, scratch: Path, kept: Path) -> None:
    """Joined observations keep their own text, so there is nothing to follow."""
