"""A comparison's tables as CSV."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import fields
from typing import Any

from ..arguments import expect
from ..errors import PathLike
from ..table import write_rows
from .classes import Alarm, SatelliteClass
from .signal_statistics import SignalStatistics
from .study import Comparison

DECIMALS = 5  # a hundredth of RINEX's resolution of phase


def write_comparison_csv(comparison: Comparison, path: PathLike) -> None:
    """The class of each satellite and day."""
    expect(Comparison, comparison=comparison)
    _write(SatelliteClass, comparison.classes, path, comparison)


def write_statistics_csv(comparison: Comparison, path: PathLike) -> None:
    """The statistics of each system and signal."""
    expect(Comparison, comparison=comparison)
    _write(SignalStatistics, comparison.statistics, path, comparison)


def write_alarms_csv(comparison: Comparison, path: PathLike) -> None:
    """Every alarm, with the combined detector's verdict."""
    expect(Comparison, comparison=comparison)
    _write(Alarm, comparison.alarms(), path, comparison)


def _write(row_type: Any, rows: Iterable[Any], path: PathLike, comparison: Comparison) -> None:
    header = [column.name for column in fields(row_type)]
    cells = ([_rounded(getattr(row, name)) for name in header] for row in rows)
    write_rows(header, cells, path, inputs=comparison.inputs)


def _rounded(value: Any) -> Any:
    return round(value, DECIMALS) if isinstance(value, float) else value
