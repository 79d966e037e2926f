"""From a drone's flight folders to the position of each photo."""

from __future__ import annotations

import os
import shutil
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Callable, cast

from ..errors import PathLike, SlipScanError
from ..files.results import ResultFolder
from ..files.scratch import scratch_folder
from ..geodesy.coordinates import ReferenceSystem
from ..messages import Message
from ..orbits.reading import listed_paths
from ..progress import Progress, equal_parts, part_of, silent
from ..report.photos_report import base_cautions, base_facts, write_photos_report
from ..report.rtk_summary import result_warnings
from ..rtklib.workspace import BEST, CLEANED, CONFIG, EVENTS, EVENTS_LAYER
from ..setup.inputs import NavSource
from ..setup.sessions import Setup
from ..setup.sharing import build_setups
from ..survey.cameras import check_delay
from ..survey.exports import EXPORTS, Exports
from ..survey.flights import Flight, find_flights
from ..survey.marks import Marks
from ..survey.matching import some_of
from ..survey.photo_survey import REPORT, FlightResult, PhotoSurvey, flights_table, own_folder
from ..survey.planning import plan_survey
from ..survey.sorties import MarkedFlight, rover_files, sorties, with_marks, with_time_marks
from .deliverables import cameras_of
from .detecting import THREADS
from .surveying import Request, survey


def photo_positions(
    folders: PathLike | Iterable[PathLike],
    base: PathLike | Iterable[PathLike],
    folder: PathLike,
    *,
    nav: NavSource = None,
    rover: PathLike | Iterable[PathLike] | None = None,
    events: PathLike | None = None,
    event_delay_s: float = 0.0,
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
) -> PhotoSurvey:
    """Position the photos of every flight in `folders`, and write the tables and a report into `folder`.

    Each of `folders` is a flight's, or holds flights. `rover` and `events` take the place of the log and the .MRK
    file found there. A flight that fails has its `error`, unless all fail. The other keywords are `compare_rtk`'s.
    """
    request = Request.picked_from(locals())
    check_delay(event_delay_s)
    roots, bases = listed_paths(folders), listed_paths(base)
    if not roots:
        raise SlipScanError(Message("no flight folder is given"))
    events = listed_paths([events])[0] if events else None
    finding = part_of(progress, 0.0, 0.01)
    flights, notes = find_flights(roots, listed_paths(rover) if rover else (), events, bases, finding)
    _keep_out_of(flights, folder)
    inputs = [path for flight in flights for path in (flight.marks, *flight.rover, *flight.orbits)]
    results = ResultFolder(folder, [*inputs, *bases, config, geoid, antex])
    marked = with_marks(flights, part_of(progress, 0.01, 0.03))
    with scratch_folder() as staging:
        work = _Work(request, nav, bases, event_delay_s, results, staging, early_warning)
        outcomes = {one.name: one for one in work.solve(marked, part_of(progress, 0.03, 0.96))}
        if work.result is None:
            raise work.errors[0]
        result = replace(work.result, flights=tuple(outcomes[flight.name] for flight in flights), notes=tuple(notes))
        result = _write(result, staging, work.files, results)
        results.publish(staging, result.files, part_of(progress, 0.99, 1.0))
    return result


@dataclass(eq=False)
class _Work:
    """Solves one sortie after another, and keeps only what the results need of each."""

    request: Request
    nav: NavSource
    bases: Sequence[PathLike]
    delay_s: float
    results: ResultFolder
    staging: Path
    early_warning: Callable[[str], None]
    result: PhotoSurvey | None = None  # still without its flights
    errors: list[SlipScanError] = field(default_factory=list)
    files: list[str] = field(default_factory=list)
    told: set[str] = field(default_factory=set)

    def solve(self, flights: Sequence[MarkedFlight], progress: Progress) -> Iterator[FlightResult]:
        yield from (self._failed(one) for one in flights if one.error)
        yield from self._sorties(sorties([one for one in flights if not one.error]), progress)

    def _sorties(self, groups: Sequence[Sequence[MarkedFlight]], progress: Progress) -> Iterator[FlightResult]:
        if not groups:
            return
        rovers = [rover_files(sortie, bool(self.nav)) for sortie in groups]
        reading, steps = part_of(progress, 0.0, 0.12), equal_parts(part_of(progress, 0.12, 1.0), len(groups))
        setups = build_setups(rovers, self.nav, self.bases, self.request.stated, self.request.options, reading)
        apart: list[list[MarkedFlight]] = []
        for setup, sortie, step in zip(setups, groups, steps):
            if isinstance(setup, Setup):
                yield from self._sortie(setup, sortie, step)
            elif len({one.flight.rover for one in sortie}) > 1:  # one bad log must not cost the others
                apart += [[one] for one in sortie]
            else:
                yield from (self._failed(one.failed(setup)) for one in sortie)
        yield from self._sorties(apart, lambda share: progress(1.0))

    def _sortie(self, setup: Setup, sortie: Sequence[MarkedFlight], progress: Progress) -> list[FlightResult]:
        output = setup.output  # a missing grid stops every flight
        self.results.check([EVENTS, EVENTS_LAYER, REPORT, *EXPORTS])
        sortie = [with_time_marks(one, setup.rover.original, part_of(progress, 0.0, 0.0)) for one in sortie]
        if any(one.error for one in sortie):
            return [self._failed(one) for one in sortie]
        with scratch_folder() as scratch:
            try:
                systems = self.request.options.systems
                plan = plan_survey(setup, self.request.solver, systems, True, scratch, part_of(progress, 0.0, 0.05))
                self._tell([*plan.warnings, *(text for one in sortie if one.marks for text in one.marks.warnings)])
                solved = survey(plan, self.request, scratch, part_of(progress, 0.05, 1.0), compare=False)
            except SlipScanError as error:
                return [self._failed(one.failed(error)) for one in sortie]
            self._keep(scratch, [BEST, CONFIG, *CLEANED, *solved.kept], sortie[0].flight)
        self.result = self.result or PhotoSurvey(
            (), output, self.results.folder, tuple(base_facts(solved)), station=solved.station
        )
        self.result = replace(
            self.result, cautions=tuple(dict.fromkeys([*self.result.cautions, *base_cautions(solved)]))
        )
        of_comparing = result_warnings(solved)
        warnings = [text for text in solved.warnings if text not in of_comparing]
        flights = []
        for one in sortie:
            cameras = cameras_of(solved.best, cast(Marks, one.marks), self.delay_s, plan.rover.interval_s)
            flights.append(
                FlightResult(
                    name=one.flight.name,
                    folder=one.flight.folder,
                    cameras=cameras,
                    unmatched=one.unmatched,
                    warnings=(*cameras.warnings, *warnings),
                    route_m=solved.best.solution.ecef_m,
                    baseline_m=solved.baseline_m,
                )
            )
        return flights

    def _tell(self, warnings: Sequence[str]) -> None:
        for warning in warnings:
            if warning not in self.told:
                self.told.add(warning)
                self.early_warning(warning)

    def _keep(self, scratch: Path, names: Sequence[str], flight: Flight) -> None:
        for name in names:
            if (scratch / name).is_file():
                self.files.append(f"{own_folder(flight.name)}/{name}")
                (self.staging / self.files[-1]).parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(scratch / name, self.staging / self.files[-1])

    def _failed(self, one: MarkedFlight) -> FlightResult:
        self.errors += [one.error] if one.error else []
        photos = [name for name in one.marks.photos if name] if one.marks else []
        cause = one.error.message if one.error else ""
        return FlightResult(one.flight.name, one.flight.folder, None, cause, (*photos, *one.unmatched))


def _keep_out_of(flights: Sequence[Flight], folder: PathLike) -> None:
    """A flight's folder is the only copy of a day's work."""
    if not isinstance(folder, (str, os.PathLike)):
        raise SlipScanError(Message("{@folder} must be the name of a folder, not {value!r}", value=folder))
    if any(Path(os.path.realpath(folder)).is_relative_to(os.path.realpath(flight.folder)) for flight in flights):
        cause = Message("nothing is written into a flight's folder: choose a folder outside it as {@folder}")
        raise SlipScanError(cause, folder)


def _write(result: PhotoSurvey, staging: Path, kept: Sequence[str], results: ResultFolder) -> PhotoSurvey:
    """All flights together, and if there are several, each in its own folder too."""
    result.table.write_csv(staging / EVENTS)
    result.table.write_geojson(staging / EVENTS_LAYER)
    exports = Exports.of(result.table, tuple(name for flight in result.flights for name in flight.unmatched))
    exports.write(staging)
    files, notes = [EVENTS, EVENTS_LAYER, *exports.names, REPORT, *kept], [*result.notes, *exports.warnings]
    for flight in result.flights:
        if len(result.flights) > 1 and flight.cameras is not None:
            own = Exports.of(flights_table([flight], result.output), flight.unmatched)
            subfolder = own_folder(flight.name)
            (staging / subfolder).mkdir(exist_ok=True)
            own.write(staging / subfolder)
            files += [f"{subfolder}/{name}" for name in own.names]
    if exports.repeated:
        notes.append(
            Message(
                "{count:,} {count:name is|names are} used by more than one photo, and left out of the files for all "
                "flights together. Use the files in each flight's own folder of results, or rename the photos: {names}",
                count=len(exports.repeated),
                names=some_of(exports.repeated),
            )
        )
    result = replace(result, files=tuple(files), notes=(*notes, *results.warnings(files)))
    write_photos_report(result, staging / REPORT)
    return result
