"""What the reader leaves for the writer: where each record stands, and how to get the same bytes again."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ..files.original import Original
from .header import Form


@dataclass(frozen=True, eq=False)
class Places:
    """A satellite's records of one form, in the file's order, repeated ones included."""

    form: Form
    lines: np.ndarray  # (records, lines of a record): line numbers; negative for an empty line that the file lacks
    epochs: np.ndarray  # indices into Observations.times


@dataclass(frozen=True, eq=False)
class Layout:
    original: Original
    header_end: int  # the line of END OF HEADER
    places: Mapping[str, tuple[Places, ...]]  # by satellite
    own_comments: frozenset[str]  # left by an earlier cleaning
