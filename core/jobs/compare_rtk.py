"""Clean a rover and its base, and run RTKLIB on the original and on the cleaned files."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Callable

from ..errors import PathLike, SlipScanError
from ..files.results import ResultFolder
from ..files.scratch import scratch_folder
from ..geodesy.coordinates import ReferenceSystem
from ..options import COMBINED
from ..progress import Progress, part_of, silent
from ..rtklib.ppp import apart_from_orbits
from ..setup.building import build_setup
from ..setup.inputs import NavSource
from ..survey.comparison import RtkComparison
from ..survey.planning import NEEDS_BASE, plan_survey
from . import deliverables
from .deliverables import Camera
from .detecting import THREADS
from .surveying import Request, survey


def compare_rtk(
    rover: PathLike | Iterable[PathLike],
    base: PathLike | Iterable[PathLike] | None,
    nav: NavSource,
    folder: PathLike,
    *,
    config: PathLike | None = None,
    base_position: str | Sequence[float] | None = None,
    base_crs: str | ReferenceSystem | None = None,
    base_height_m: float | None = None,
    rover_height_m: float | None = None,
    crs: str | None = None,
    geoid: PathLike | None = None,
    base_elevation: bool = False,
    mode: str | None = None,
    direction: str | None = None,
    elevation_mask_deg: float | None = None,
    snr_mask_dbhz: float | None = None,
    exclude: str | Iterable[str] = (),
    events: PathLike | None = None,
    event_delay_s: float = 0.0,
    photos: PathLike | None = None,
    program: PathLike | None = None,
    convbin: PathLike = "",
    rtcm_date: str = "",
    progress: Progress = silent,
    early_warning: Callable[[str], None] = lambda warning: None,
    reword: Callable[[str], str] = str,
    threads: int = THREADS,
    method: str = COMBINED,
    systems: str = "",
    fixed: bool = False,
    pairs: str | Iterable[str] = (),
    threshold: float | None = None,
    second_threshold: float | None = None,
    sensitivity: float = 1.0,
    repair: bool = False,
    clear_flags: bool = False,
    prune: bool = False,
    antex: PathLike | None = None,
    base_antenna: str | None = None,
    rover_antenna: str | None = None,
    clocks: PathLike | Iterable[PathLike] | None = None,
) -> RtkComparison:
    """Solve with and without cleaning, and keep the solutions, settings, cleaned files and a report in `folder`.

    `rover` and `base` may each be several files of one station. `nav` may be None if raw logs bring the orbits.

    `base_position` is X, Y, Z, or latitude, longitude and ellipsoidal height, or coordinates in `base_crs`; without
    it the configuration's is used, or else the header's. With `base_height_m` it is the marker's, that far under the
    antenna, and with `rover_height_m` so are the results.

    With `crs` the tables gain easting and northing. With a compound one, or the grid file `geoid`, they gain the
    elevation, and `base_elevation` says that the height in `base_position` is one too.

    `config` is an RTKLIB configuration file, which `mode`, `direction` and the masks override. `exclude` holds for both
    runs. `events` is a DJI .MRK file, in place of the rover's time marks; each exposure is `event_delay_s` after its
    mark, and `photos` is their folder.

    `antex` is an ANTEX or NGS file of calibrations, for the antennas that the headers name, or else `base_antenna` and
    `rover_antenna`. With a `config` for PPP, `base` may be None, and `clocks` are RINEX clock files.

    `early_warning` gets the warnings that are known before the long work; the result has them too. `reword` is
    applied to the report's advice and warnings. The keywords from `threads` to `prune` are those of `detect`.
    """
    nav, clocks = apart_from_orbits(nav, clocks)
    request = Request.picked_from(locals())
    if base is None and request.solver.needs_base:
        raise SlipScanError(NEEDS_BASE)
    camera = Camera(events, event_delay_s, photos)
    setup = build_setup(rover, nav, base, request.stated, request.options, part_of(progress, 0.0, 0.06))
    marks = camera.marks(setup.rover.original)
    with scratch_folder() as scratch:
        plan = plan_survey(setup, request.solver, systems, marks is not None, scratch, part_of(progress, 0.06, 0.1))
        names = deliverables.names(plan, marks is not None)
        results = ResultFolder(folder, [*setup.paths, config, events, *request.solver.clocks])
        results.check(names)
        for warning in plan.warnings:
            early_warning(warning)
        comparison = survey(plan, request, Path(folder), part_of(progress, 0.1, 0.94))
        comparison = deliverables.with_cameras(comparison, plan, camera, marks)
        comparison = deliverables.write(comparison, plan, names, results, reword)
        results.publish(scratch, [*names, *comparison.kept], part_of(progress, 0.98, 1.0))
    return comparison
