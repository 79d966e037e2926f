"""The fields that count slips, and the classes of their rate: shared by the stations and the satellites."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from typing import Any

from qgis.core import QgsSymbol

from ...core.detection import Counts
from ...core.quality import RATE_LIMITS
from ..translation import tr
from .layer import Field
from .styling import Rule

TIP_FIELDS = ("main_rate", "main_slips", "slips", "repaired", "outliers", "gaps", "rx_flags", "tested")


def count_fields() -> list[Field]:
    return [
        Field("slips", int, tr("Slips")),
        Field("slip_rate", float, tr("Slips per 10,000"), decimals=1),
        Field("repaired", int, tr("Repaired")),
        Field("outliers", int, tr("Outliers")),
        Field("gaps", int, tr("Gaps")),
        Field("rx_flags", int, tr("Receiver's own flags")),
        Field("tested", int, tr("Tested satellite-epochs")),
        Field("untested", int, tr("Untested satellite-epochs")),
    ]


def count_values(counts: Counts) -> list[Any]:
    found = [counts.slips, counts.slip_rate, counts.repaired, counts.outliers, counts.gaps, counts.receiver_flags]
    return [*found, counts.tested, counts.untested]


def main_band_fields() -> list[Field]:
    return [
        Field("main_rate", float, tr("Main-band slips per 10,000"), decimals=1),
        Field("main_slips", int, tr("Main-band slips")),
    ]


def span_fields() -> list[Field]:
    return [Field("start_time", dt.datetime, tr("First epoch")), Field("end_time", dt.datetime, tr("Last epoch"))]


def rate_rules(symbols: Sequence[QgsSymbol], unrated: QgsSymbol) -> list[Rule]:
    """The classes of `main_rate`, with one symbol for each from low to high."""
    classes = [(tr("Slips: under {0} per 10,000").format(RATE_LIMITS[0]), f'"main_rate" < {RATE_LIMITS[0]}')]
    for low, high in zip(RATE_LIMITS, RATE_LIMITS[1:]):
        label = tr("Slips: {0} to {1} per 10,000").format(low, high)
        classes.append((label, f'"main_rate" >= {low} AND "main_rate" < {high}'))
    classes.append((tr("Slips: {0} or more per 10,000").format(RATE_LIMITS[-1]), f'"main_rate" >= {RATE_LIMITS[-1]}'))
    rules = [Rule(*named, symbol, level + 1) for level, (named, symbol) in enumerate(zip(classes, symbols))]
    return [*rules, Rule(tr("Main bands not tested"), '"main_rate" IS NULL', unrated)]
