"""The result of a day of static points."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, cast

import numpy as np

from ..geodesy.output import METRE_DECIMALS, OutputSystem
from ..messages import Message, in_english, joined
from ..setup.base_check import BaseStation
from ..setup.base_messages import FROM_HEADER
from ..setup.calibrations import calibrations_used
from ..setup.sessions import Receiver, Setup
from ..setup.stated import HEADER, Offset
from ..table.writing import iso_times
from ..timescales import to_times
from ..verdicts import BAD, CAUTION, GOOD, Verdict
from .point import StaticPoint
from .tables import PointTable, place_columns, rounded, sigma_columns

CSV, LAYER, PAGE = "points.csv", "points.geojson", "points.html"
UNKNOWN: Offset = (math.nan, math.nan, math.nan)
AXES = ("east", "north", "up")
# Setting a pole on a marker and reading its height err by about this, on top of the sigmas.
SETTING_M, AGREEING_SIGMAS = 0.03, 3.0


@dataclass(frozen=True)
class SurveyedPoint:
    """One occupation of a marker. Differences are east, north and up in metres, and NaN where there is none."""

    name: str
    cause: str  # why it is not fixed; empty if it is
    point: StaticPoint | None = None  # None if it has no position at all
    path: Path | None = None  # the rover's file
    span_gps_s: tuple[float, float] = (math.nan, math.nan)
    antenna_height_m: float = math.nan
    antenna_type: str = ""
    baseline_m: float = math.nan
    repeat_m: Offset = UNKNOWN  # from the first fixed point of the same name
    miss_m: Offset = UNKNOWN  # from the known point of the same name

    @property
    def fixed(self) -> bool:
        return not self.cause

    @property
    def ecef_m(self) -> Offset:
        return self.point.ecef_m if self.point else UNKNOWN

    @property
    def sigma_m(self) -> Offset:
        return self.point.sigma_m if self.point else UNKNOWN

    @property
    def may_be_off_m(self) -> float:
        return self.point.may_be_off_m if self.point else math.nan

    def is_off(self, difference_m: Offset) -> bool:
        """By more than a fixed point should be."""
        limit_m = SETTING_M + AGREEING_SIGMAS * math.sqrt(2) * np.array(self.sigma_m)
        return self.fixed and bool(np.any(np.abs(np.nan_to_num(difference_m)) > limit_m))


@dataclass(frozen=True, eq=False)
class PointSurvey:
    points: tuple[SurveyedPoint, ...]  # in the order of the files, or of the field book
    folder: Path
    output: OutputSystem
    station: BaseStation | None
    base_paths: tuple[Path, ...]
    base_name: str
    base_antenna_type: str
    calibrations: Mapping[str, Sequence[str]] | None  # the entries used for "rover" and "base", if there was a file
    build: str  # of RTKLIB
    doubts: tuple[str, ...]  # what the data show to be wrong with the base
    warnings: tuple[str, ...]

    @classmethod
    def of(
        cls, points: Sequence[SurveyedPoint], setups: Sequence[Setup], folder: Path, build: str, warnings: Iterable[str]
    ) -> PointSurvey:
        base, output = cast(Receiver, setups[0].base), setups[0].output
        outside = output.uncovered(np.array([one.ecef_m for one in points]))
        return cls(
            points=tuple(points),
            folder=folder,
            output=output,
            station=setups[0].station,
            base_paths=base.original.paths,
            base_name=base.original.station,
            base_antenna_type=base.occupations[0].antenna_type,
            calibrations=calibrations_used(setups),
            build=build,
            doubts=tuple(dict.fromkeys(doubt for setup in setups for doubt in setup.doubts)),
            warnings=tuple(dict.fromkeys([*warnings, *outside])),
        )

    @property
    def csv(self) -> Path:
        return self.folder / CSV

    @property
    def layer(self) -> Path:
        return self.folder / LAYER

    @property
    def report(self) -> Path:
        return self.folder / PAGE

    @property
    def table(self) -> PointTable:
        points = self.points
        ecef_m, spans_s = np.array([one.ecef_m for one in points]), np.array([one.span_gps_s for one in points])
        columns: dict[str, list[Any]] = {"name": [str(one.name) for one in points]}
        for name, seconds in zip(("start", "end"), spans_s.T):
            texts = iso_times(to_times(np.nan_to_num(seconds)))
            columns[name] = [text if known else None for text, known in zip(texts, np.isfinite(seconds))]
        columns.update(place_columns(ecef_m), fixed=[one.fixed for one in points])
        columns.update(sigma_columns(np.array([one.sigma_m for one in points])))
        columns["cause"] = [in_english(one.cause) for one in points]
        columns["may_be_off"] = rounded(np.array([one.may_be_off_m for one in points]), 2)
        columns["antenna_height"] = rounded(np.array([one.antenna_height_m for one in points]), METRE_DECIMALS)
        columns["baseline"] = rounded(np.array([one.baseline_m for one in points]), 1)
        for kind in ("repeat", "miss"):
            differences_m = np.array([getattr(one, f"{kind}_m") for one in points]).T
            columns.update({f"{kind}_{axis}": rounded(one, METRE_DECIMALS) for axis, one in zip(AXES, differences_m)})
        columns["file"] = [one.path and one.path.name for one in points]
        return PointTable.of(columns, ecef_m, self.output)

    @property
    def verdict(self) -> Verdict:
        fixed, advice = sum(one.fixed for one in self.points), []
        if self.doubts:
            advice.append(Message("The base was not where its position says: see the warnings."))
        if fixed < len(self.points):
            advice.append(Message("Do not hand on a point that is not fixed: observe it again."))
        if names := names_of(one for one in self.points if one.is_off(one.repeat_m)):
            advice.append(Message("Two observations of {names} disagree: check the names and heights.", names=names))
        if names := names_of(one for one in self.points if one.is_off(one.miss_m)):
            cause = Message(
                "The survey differs from the known coordinates of {names}: check the base position, the heights and "
                "the reference system.",
                names=names,
            )
            advice.append(cause)
        if self.station is not None and self.station.source == HEADER:
            advice.append(FROM_HEADER)
        headline = Message(
            "{fixed:,} of {count:,} {count:point is|points are} fixed.", fixed=fixed, count=len(self.points)
        )
        return Verdict(BAD if not fixed else CAUTION if advice else GOOD, headline, tuple(advice))


def names_of(points: Iterable[SurveyedPoint]) -> str:
    return joined(dict.fromkeys(one.name for one in points))
