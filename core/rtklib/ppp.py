"""What precise point positioning needs beside the rover: precise orbits, and the satellites' clocks."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from ..errors import PathLike, SlipScanError, located
from ..files.kinds import CLOCK
from ..files.source import copy_plain, sniff
from ..messages import Message
from .config import Config


def clock_files(clocks: PathLike | Iterable[PathLike] | None) -> tuple[Path, ...]:
    paths = _listed(clocks)
    for path in paths:
        if not isinstance(path, (str, os.PathLike)):
            raise SlipScanError(Message("{@clocks} needs the names of files, and not {value!r}", value=path))
        if sniff(path) != CLOCK:
            cause = Message("not a RINEX clock file (.clk)") if os.path.exists(path) else Message("no such file")
            raise SlipScanError(cause, path)
    return tuple(map(Path, paths))


def apart_from_orbits(nav: Any, clocks: Any) -> tuple[Any, list[Any]]:
    """`nav` without its clock files, and `clocks` with them: RTKLIB's users give them all together."""
    given = _listed(nav)
    found = [path for path in given if isinstance(path, (str, os.PathLike)) and sniff(path) == CLOCK]
    rest = [path for path in given if path not in found]
    return nav if given == [nav] and not found else rest or None, [*_listed(clocks), *found]


def _listed(value: Any) -> list[Any]:
    if value is None:
        return []
    return list(value) if isinstance(value, Iterable) and not isinstance(value, (str, bytes)) else [value]


def copy_clocks(paths: Sequence[Path], folder: Path) -> list[str]:
    """The names of the copies."""
    names = [f"clocks{number}.clk" for number in range(1, len(paths) + 1)]
    for path, name in zip(paths, names):
        copy_plain(path, folder / name, (CLOCK,))
    return names


def check_products(config: Config, navigation: Sequence[str], clocks: Sequence[Path]) -> list[str]:
    """Warnings. `navigation` has the names of the orbits' copies."""
    if config.has_precise_orbits and not any(name.endswith(".sp3") for name in navigation):
        cause = Message("it asks for precise orbits (pos1-sateph=precise): add an SP3 file with {@nav}")
        raise SlipScanError(cause, config.path)
    if config.has_precise_orbits:
        return []
    unused = Message("clock files are used only with a configuration that has pos1-sateph=precise")
    warnings = [located(unused, path) for path in clocks[:1]]
    if config.is_ppp:
        cause = Message(
            "PPP with broadcast orbits is good to about a metre only. Write pos1-sateph=precise, and add SP3 orbits "
            "with {@nav} and clock files with {@clocks}"
        )
        warnings.append(located(cause, config.path))
    return warnings
