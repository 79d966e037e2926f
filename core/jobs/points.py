"""A day of static points: one checked coordinate for each occupation of a marker."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from contextlib import closing
from dataclasses import replace
from itertools import islice
from numbers import Real
from pathlib import Path
from typing import Callable

from ..errors import PathLike, SlipScanError, located
from ..files.results import ResultFolder
from ..files.scratch import scratch_folder
from ..geodesy.coordinates import ReferenceSystem
from ..messages import Message
from ..orbits.reading import listed_paths
from ..progress import Progress, equal_parts, part_of, silent
from ..report.points_report import write_points_report
from ..setup.inputs import NavSource
from ..setup.points import PlannedPoint, booked_points, file_name, points_in_file
from ..setup.sessions import Setup
from ..setup.sharing import RoverFiles, build_setups
from ..survey import point_checks
from ..survey.point_survey import CSV, LAYER, PAGE, PointSurvey, SurveyedPoint
from ..table.field_book import read_field_book
from ..table.known_points import read_known_points
from .detecting import THREADS
from .point_solving import survey_points
from .surveying import Request

NAMES = (CSV, LAYER, PAGE)
LARGEST_UTC_OFFSET_H = 14
NOT_IN_BOOK = Message("no row of the field book falls into its time, so it gives no point")


def static_points(
    rovers: PathLike | Iterable[PathLike],
    base: PathLike | Iterable[PathLike],
    nav: NavSource,
    folder: PathLike,
    *,
    field_book: PathLike | None = None,
    utc_offset_h: float | None = None,
    known_points: PathLike | None = None,
    rover_height_m: float | None = None,
    base_position: str | Sequence[float] | None = None,
    base_crs: str | ReferenceSystem | None = None,
    base_height_m: float | None = None,
    base_elevation: bool = False,
    crs: str | None = None,
    geoid: PathLike | None = None,
    antex: PathLike | None = None,
    base_antenna: str | None = None,
    rover_antenna: str | None = None,
    config: PathLike | None = None,
    direction: str | None = None,
    elevation_mask_deg: float | None = None,
    snr_mask_dbhz: float | None = None,
    systems: str = "",
    exclude: str | Iterable[str] = (),
    sensitivity: float = 1.0,
    repair: bool = False,
    clear_flags: bool = False,
    prune: bool = True,
    program: PathLike | None = None,
    convbin: PathLike = "",
    rtcm_date: str = "",
    progress: Progress = silent,
    early_warning: Callable[[str], None] = lambda warning: None,
    threads: int = THREADS,
) -> PointSurvey:
    """Solve each point of the rover files, and write a table, a layer and a page for the client into `folder`.

    A point is a file, an occupation that the file's event records mark, or else a row of `field_book`, whose clock
    is GPS time unless `utc_offset_h` is given. Its antenna height is the book's, `rover_height_m` or the file's.
    `known_points` is a table to compare with. The other keywords are those of `compare_rtk`.
    """
    request = Request.picked_from({**locals(), "mode": "static"})
    # The results are the markers', so here a header's height counts without being asked for.
    stated = request.stated
    stated = replace(stated, rover=replace(stated.rover, follows_header=not any(stated.rover.offset_m)))
    _check_utc_offset(utc_offset_h)
    book = None if field_book is None else read_field_book(field_book)
    known = [] if known_points is None else read_known_points(known_points)
    paths = list(dict.fromkeys(listed_paths(rovers)))
    if not paths:
        raise SlipScanError(Message("no file is given for the rover"))
    files = [RoverFiles([path]) for path in paths]
    with closing(build_setups(files, nav, base, stated, request.options, part_of(progress, 0.0, 0.1))) as built:
        read = list(islice(built, len(paths)))  # not beyond, as the base's parts are then gone
        setups = [one for one in read if isinstance(one, Setup)]
        errors = [one for one in read if isinstance(one, SlipScanError)]
        if not setups:
            raise errors[0]
        output, warnings = setups[0].output, [error.message for error in errors]
        if known_points is not None:
            point_checks.check_known(known, output, known_points)
        inputs = [*paths, *(path for setup in setups for path in setup.paths), config, geoid, field_book, known_points]
        results = ResultFolder(folder, inputs)
        results.check(NAMES)
        if book is None or field_book is None:
            planned = _by_files(paths, read)
        else:
            planned = booked_points(book, field_book, setups, utc_offset_h)
            unused = [setup for setup in setups if all(setup is not owner for owner, _ in planned)]
            warnings += [located(NOT_IN_BOOK, setup.rover.original.path) for setup in unused]
        for warning in dict.fromkeys([*warnings, *(warning for setup in setups for warning in setup.warnings)]):
            early_warning(warning)
        points, notes = _surveyed(planned, request, part_of(progress, 0.1, 0.97))
    points = point_checks.with_misses(point_checks.with_repeats(points), known, output)
    warnings += [*notes, *point_checks.height_warnings(points), *results.warnings(NAMES)]
    if known_points is not None:
        warnings += [located(cause, known_points) for cause in point_checks.known_warnings(known, points, output)]
    survey = PointSurvey.of(points, setups, Path(folder), request.solver.build, warnings)
    with scratch_folder() as scratch:
        survey.table.write_csv(scratch / CSV)
        survey.table.write_geojson(scratch / LAYER)
        write_points_report(survey, scratch / PAGE)
        results.publish(scratch, NAMES, part_of(progress, 0.98, 1.0))
    return survey


def _check_utc_offset(hours: object) -> None:
    if hours is not None and not (isinstance(hours, Real) and math.fabs(hours) <= LARGEST_UTC_OFFSET_H):
        raise SlipScanError(Message("{@utc_offset_h} is in hours, from -14 to 14, not {hours}", hours=hours))


def _by_files(
    paths: Sequence[PathLike], read: Sequence[Setup | SlipScanError]
) -> list[tuple[Setup | None, PlannedPoint]]:
    planned: list[tuple[Setup | None, PlannedPoint]] = []
    for path, one in zip(paths, read):
        if isinstance(one, Setup):
            planned += [(one, point) for point in points_in_file(one)]
        else:
            planned.append((None, PlannedPoint(file_name(path), cause=one.cause)))
    return planned


def _surveyed(
    planned: Sequence[tuple[Setup | None, PlannedPoint]], request: Request, progress: Progress
) -> tuple[list[SurveyedPoint], list[str]]:
    """Rover by rover, but in the order of the plan; and the warnings."""
    points = [SurveyedPoint(point.name, point.cause) for _, point in planned]
    setups, warnings = list(dict.fromkeys(setup for setup, _ in planned if setup)), []
    for setup, step in zip(setups, equal_parts(progress, len(setups))):
        rows = [row for row, (owner, point) in enumerate(planned) if owner is setup and point.occupations]
        found, notes = survey_points(setup, [planned[row][1] for row in rows], request, step)
        for row, point in zip(rows, found):
            points[row] = point
        warnings += notes
    return points, warnings
