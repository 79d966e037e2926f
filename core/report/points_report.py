"""A day of static points in words, and as one page to print for the client."""

from __future__ import annotations

import math
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ..geodesy.ellipsoid import to_geographic
from ..messages import Message, joined
from ..setup.antenna_files import shown
from ..survey.point_survey import PointSurvey, SurveyedPoint
from ..timescales import time_text
from ..version import __version__
from . import page
from .rtk_summary import base_height, base_place, calibration_facts
from .verdict import warnings_section

POINT = Message("Point")
MAP_HEADINGS = {"easting": Message("Easting"), "northing": Message("Northing"), "elevation": Message("Elevation")}
DIFFERENCE_HEADINGS = (Message("East (mm)"), Message("North (mm)"), Message("Up (mm)"))
UNKNOWN_ANTENNA = Message("not named")


def summary_lines(survey: PointSurvey) -> list[str]:
    """For a terminal or a log; warnings and paths are left to the caller."""
    headline, *advice = survey.verdict.lines()
    facts = (Message("{name}: {value}", name=name, value=value) for name, value in _facts(survey))
    return [headline, *(line for one in survey.points for line in _lines(survey, one)), *advice, *facts]


def _lines(survey: PointSurvey, one: SurveyedPoint) -> list[str]:
    if one.point is None or not one.fixed:
        return [_not_fixed(one)]
    place = survey.output.describe(one.ecef_m)
    if not survey.output.unit:
        place.insert(0, _geographic(one))
    elif not survey.output.geoid:
        place.append(Message("ellipsoidal height {height:.3f} m", height=one.point.height))
    east, north, up = (math.ceil(1000 * sigma_m) for sigma_m in one.sigma_m)
    lines: list[str] = [
        Message(
            "{name}: {place}; sigma {east} mm east, {north} mm north, {up} mm up",
            name=one.name,
            place=joined(place),
            east=east,
            north=north,
            up=up,
        )
    ]
    if np.isfinite(one.repeat_m).any():
        lines.append(Message("  from its first observation: {difference}", difference=_difference(one.repeat_m)))
    if np.isfinite(one.miss_m).any():
        lines.append(Message("  from its known coordinates: {difference}", difference=_difference(one.miss_m)))
    return lines


def _not_fixed(one: SurveyedPoint) -> Message:
    if math.isnan(one.may_be_off_m):
        return Message("{name} is not fixed: {cause}", name=one.name, cause=one.cause)
    return Message(
        "{name} is not fixed, and can be {error:,.1f} m off: {cause}",
        name=one.name,
        error=one.may_be_off_m,
        cause=one.cause,
    )


def _geographic(one: SurveyedPoint) -> Message:
    longitude, latitude, height_m = map(float, to_geographic(one.ecef_m))
    return Message(
        "latitude {latitude:.9f}, longitude {longitude:.9f}, ellipsoidal height {height:.3f} m",
        latitude=latitude,
        longitude=longitude,
        height=height_m,
    )


def _difference(difference_m: Sequence[float]) -> Message:
    east, north, up = (page.number(1000 * axis_m, 0) for axis_m in difference_m)
    return Message("{east} mm east, {north} mm north, {up} mm up", east=east, north=north, up=up)


def _facts(survey: PointSurvey) -> list[tuple[str, object]]:
    """What every coordinate rests on."""
    facts: list[tuple[str, object]] = [(Message("Reference system"), survey.output.name)]
    if survey.station is not None:
        facts.append((Message("Base position"), base_place(survey.station)))
        facts.append((Message("Antenna heights"), base_height(survey.station.height_m)))
    return [*facts, *calibration_facts(survey.calibrations)]


def write_points_report(survey: PointSurvey, path: Path) -> None:
    base = Message(
        "{name}, antenna {antenna}, from {files}",
        name=survey.base_name,
        antenna=_antenna(survey.base_antenna_type),
        files=", ".join(file.name for file in survey.base_paths),
    )
    software = Message("SlipScan {version} with RTKLIB {build}", version=__version__, build=survey.build)
    failed = [_not_fixed(one) for one in survey.points if not one.fixed]
    parts = [
        page.verdict_box(survey.verdict),
        page.facts([(Message("Base"), base), *_facts(survey), (Message("Software"), software)]),
        page.heading(Message("Coordinates of the markers")),
        _coordinates(survey),
        page.note(
            Message(
                "A point is fixed if the carrier phases of its whole occupation confirm it. The sigmas leave out "
                "any error of the base position and of the antenna heights."
            )
        ),
        *([page.heading(Message("Points that are not fixed"), 3), page.bullets(failed)] if failed else []),
        *_differences(Message("Points observed twice: later minus first"), survey.points, "repeat_m"),
        *_differences(Message("Known points: surveyed minus known"), survey.points, "miss_m"),
        page.heading(Message("Observations")),
        _observations(survey.points),
        *warnings_section(survey.warnings),
    ]
    page.write_page(path, Message("Static GNSS survey"), parts)


def _coordinates(survey: PointSurvey) -> page.Html:
    names = survey.output.column_names
    header = [POINT, *(MAP_HEADINGS[name] for name in names), Message("Latitude"), Message("Longitude")]
    header += [Message("Ellipsoidal height (m)"), Message("Sigma E / N / U (mm)"), Message("Fixed")]
    rows = []
    for one, row in zip(survey.points, survey.table.rows()):
        places = [9 if survey.output.is_geographic and name != "elevation" else 3 for name in names] + [9, 9, 3]
        if not one.fixed:  # so that nobody takes it for millimetres
            places = [digits - 3 for digits in places]
        values = (row[name] for name in (*names, "latitude", "longitude", "height"))
        # Without separators of thousands, so that they can be copied.
        numbers = [None if value is None else f"{value:.{digits}f}" for value, digits in zip(values, places)]
        sigmas = " / ".join(page.number(np.ceil(1000 * sigma_m), 0) for sigma_m in one.sigma_m) if one.fixed else None
        rows.append([one.name, *numbers, sigmas, Message("yes") if one.fixed else page.tag("b", Message("no"))])
    return page.table(header, rows)


def _differences(title: Message, points: Sequence[SurveyedPoint], kind: str) -> list[page.Html]:
    rows = [
        [one.name, _start(one), *(1000 * axis_m for axis_m in getattr(one, kind))]
        for one in points
        if np.isfinite(getattr(one, kind)).any()
    ]
    header = [POINT, Message("Start (GPS time)"), *DIFFERENCE_HEADINGS]
    return [page.heading(title, 3), page.table(header, rows, 0)] if rows else []


def _observations(points: Sequence[SurveyedPoint]) -> page.Html:
    header = [POINT, Message("Start (GPS time)"), Message("Minutes"), Message("Antenna"), Message("Antenna height (m)")]
    rows = [
        [
            one.name,
            _start(one),
            np.ptp(one.span_gps_s) / 60,
            _antenna(one.antenna_type),
            one.antenna_height_m,
            one.baseline_m,
            one.path.name,
        ]
        for one in points
        if one.path
    ]
    return page.table([*header, Message("Baseline (m)"), Message("File")], rows, [0, 0, 1, 0, 3, 1, 0])


def _start(one: SurveyedPoint) -> str:
    return time_text(one.span_gps_s[0])


def _antenna(name: str) -> str:
    return shown(name) or UNKNOWN_ANTENNA
