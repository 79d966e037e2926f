"""Wildcards in the names of inputs. Windows shells hand them over as they were typed."""

from __future__ import annotations

import glob
import os
from argparse import Namespace

from ..errors import SlipScanError

INPUTS = (
    "sources",
    "source",
    "folders",
    "rover",
    "base",
    "nav",
    "slips",
    "route",
    "config",
    "events",
    "field_book",
    "known_points",
    "antex",
    "geoid",
)


def expand_wildcards(arguments: Namespace) -> None:
    for name in INPUTS:
        given = getattr(arguments, name, None)
        if isinstance(given, list):
            setattr(arguments, name, [path for pattern in given for path in _matches(pattern)])
        elif given:
            first, *others = _matches(given)
            if others:
                raise SlipScanError(f"it matches {len(others) + 1} files, and only one can be given here", given)
            setattr(arguments, name, first)


def _matches(pattern: str) -> list[str]:
    """Only * and ? are wild, as in Windows. A file that has that very name is meant."""
    if os.path.lexists(pattern) or not {"*", "?"} & set(pattern):
        return [pattern]
    paths = sorted(glob.glob(pattern.replace("[", "[[]")))
    if not paths:
        raise SlipScanError("no such file: nothing matches this pattern", pattern)
    return paths
