"""All that was given for one receiver, as one set of observations."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Callable

from ..files.archives import archives_kept
from ..files.convbin import LogSettings
from ..files.kinds import OBS
from ..files.names import is_path
from ..files.source import Piece, SeveralFiles, Source
from ..observations import Observations
from ..progress import Progress, equal_parts, part_of
from .dataset import from_dataset
from .reader import read_unpacked

# Gets a run's observations, and a way to read it again with other settings.
Review = Callable[[Observations, Callable[[LogSettings], Observations]], Observations]


@archives_kept()
def read_receiver(
    parts: Sequence[Any],
    channels: Mapping[str, int],
    settings: LogSettings,
    stationary: bool,
    review: Review,
    progress: Progress,
) -> Observations:
    """`parts` are paths, Observations or Datasets. An archive stands for all its observation files or logs."""

    def read(run: Sequence[Piece], step: Progress) -> Observations:
        def read_with(settings: LogSettings) -> Observations:
            path, member = run[0]
            source = Source(path, (OBS,), member=member, following=run[1:], settings=settings, progress=step)
            return read_unpacked(source, channels, step)

        found = review(read_with(settings), read_with)
        paths = tuple(dict.fromkeys(Path(piece.path) for piece in run))
        return replace(found, joined_from=paths) if len(run) > 1 else found

    files = [Piece(part) for part in parts if is_path(part)]
    if len(parts) == len(files) == 1:
        try:
            return read(files, progress)
        except SeveralFiles:
            pass  # looking into every file beforehand, or loading what follows, would slow the usual case
    from ..files.pieces import runs_of
    from .join import join_observations

    given = [part for part in parts if not is_path(part)]
    found = [part if isinstance(part, Observations) else from_dataset(part, None, channels) for part in given]
    runs = runs_of(files, lambda _: progress(0.0))
    share = 1.0 if len(runs) + len(found) == 1 else 0.3
    found += map(read, runs, equal_parts(part_of(progress, 0.0, share), len(runs)))
    return join_observations(found, channels, stationary, part_of(progress, share, 1.0)) if share < 1 else found[0]
