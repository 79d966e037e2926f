"""Clean a rover and its base, and run RTKLIB on the original and on the cleaned files."""

from __future__ import annotations

import filecmp
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from .. import pipeline
from ..detection import Detection
from ..errors import PathLike, SlipScanError
from ..files.output import check_output, make_folder
from ..orbits import Orbits, read_nav
from ..progress import Progress, part_of, silent
from ..report import require_plots
from ..rinex import read_obs
from ..slips import Slips
from . import base_position as placing
from . import causes, workspace
from .common_epochs import carried_flags
from .config import Config, default_config, read_config
from .program import find_program, run
from .report import write_rtk_report
from .results import RtkComparison, RtkRun
from .solution import NoSolution, read_pos
from .status import read_resets
from .summary import result_warnings

BEFORE, AFTER, CONFIG, REPORT = "before.pos", "after.pos", "used.conf", "comparison.html"
ORIGINAL = ("rover.obs", "base.obs")
CLEANED = ("rover-cleaned.obs", "base-cleaned.obs")
KEPT = (BEFORE, AFTER, CONFIG, *CLEANED)


@dataclass(frozen=True, eq=False)
class _Job:
    program: Path
    config: Config
    base_source: str
    rover: Detection
    base: Detection
    orbits: Orbits
    folder: Path
    clues: list[str]  # warnings that may also explain why there is no solution


def compare_rtk(
    rover: PathLike,
    base: PathLike,
    nav: PathLike | Iterable[PathLike],
    folder: PathLike,
    *,
    config: PathLike | None = None,
    base_position: str | Sequence[float] | None = None,
    program: PathLike | None = None,
    progress: Progress = silent,
    **options: Any,
) -> RtkComparison:
    """Solve with and without cleaning, and keep the solutions, settings, cleaned files and a report in `folder`.

    `config` is an RTKLIB configuration file. `base_position` is X, Y, Z, or latitude, longitude and ellipsoidal
    height; without it the configuration's is used, or else the header's. The other keywords are those of `detect`.
    """
    found = find_program(program)
    given_m = None if base_position is None else placing.parse_position(base_position)
    settings = default_config(pipeline.Options(**options).systems) if config is None else read_config(config)
    orbits = read_nav(nav)
    navigation = dict(zip(workspace.navigation_names(orbits.paths), orbits.paths))
    inputs = [rover, base, config, *orbits.paths]
    make_folder(folder)
    for name in (*KEPT, REPORT):
        check_output(Path(folder, name), inputs)

    rover_read = read_obs(rover, glonass_channels=orbits.glonass_channels, progress=part_of(progress, 0.0, 0.04))
    base_read = read_obs(base, glonass_channels=orbits.glonass_channels, progress=part_of(progress, 0.04, 0.08))
    if filecmp.cmp(rover, base, shallow=False):
        raise SlipScanError("the rover and the base are the same file, in which every slip cancels", base)
    causes.check_inputs(rover_read, base_read, orbits, settings)
    settings, source = placing.place_base(settings, base_read, given_m)
    clues = placing.misplacement(placing.configured_position_m(settings, base_read), base_read, orbits)
    rover_found = pipeline.detect(rover_read, orbits, progress=part_of(progress, 0.08, 0.16), **options)
    base_found = pipeline.detect(base_read, orbits, progress=part_of(progress, 0.16, 0.24), **options)
    job = _Job(found, settings, source, rover_found, base_found, orbits, Path(folder), clues)
    try:
        with TemporaryDirectory(prefix="slipscan-") as name:
            scratch = Path(name)
            workspace.copy_in(scratch, {**navigation, ORIGINAL[0]: Path(rover), ORIGINAL[1]: Path(base)})
            for copy, original in zip(ORIGINAL, (rover, base)):
                clues += workspace.scale_warnings(scratch / copy, Path(original))
            comparison = _with_report(_compare(job, scratch, list(navigation), part_of(progress, 0.24, 0.97)), scratch)
            progress(0.99)
            names = (*KEPT, REPORT) if comparison.report else KEPT
            workspace.keep(scratch, [job.folder / name for name in names], inputs)
    except OSError as error:
        raise SlipScanError(f"cannot use a temporary folder for RTKLIB: {error.strerror or error}") from error
    progress(1.0)
    return comparison


def _compare(job: _Job, scratch: Path, navigation: list[str], progress: Progress) -> RtkComparison:
    (scratch / CONFIG).write_bytes(job.config.text())
    before, complaints = _solve(job, scratch, BEFORE, navigation, part_of(progress, 0.0, 0.47))
    carried = carried_flags(job.rover, job.base, job.config)
    for side, detection in enumerate((job.rover, job.base)):
        flagged = replace(detection, slips=Slips.joined([detection.slips, carried[side]]).sorted())
        writing = part_of(progress, 0.47 + 0.03 * side, 0.5 + 0.03 * side)
        pipeline.write_cleaned(flagged, scratch / CLEANED[side], progress=writing)
        workspace.copy_in(scratch, {ORIGINAL[side]: scratch / CLEANED[side]})
    after, _ = _solve(job, scratch, AFTER, navigation, part_of(progress, 0.53, 1.0))
    warnings = [*job.clues, *(f"RTKLIB says: {line}" for line in complaints), *_setup_warnings(job, after)]
    comparison = RtkComparison(
        before=before,
        after=after,
        rover=job.rover,
        base=job.base,
        carried_flags=len(carried[0]) + len(carried[1]),
        base_source=job.base_source,
        program=job.program,
        config=job.folder / CONFIG,
        cleaned_rover=job.folder / CLEANED[0],
        cleaned_base=job.folder / CLEANED[1],
        report=None,
        warnings=(),
    )
    warnings += [*result_warnings(comparison), *job.rover.warnings, *job.base.warnings]
    return replace(comparison, warnings=tuple(dict.fromkeys(warnings)))


def _solve(job: _Job, scratch: Path, name: str, navigation: list[str], progress: Progress) -> tuple[RtkRun, list[str]]:
    """One run on the rover and base that are in `scratch` now, and RTKLIB's complaints."""
    rover, base = job.rover.observations, job.base.observations
    arguments = ["-k", CONFIG, "-o", name, *(ORIGINAL if job.config.uses_base else ORIGINAL[:1]), *navigation]
    span_gps_s = rover.gps_seconds[0], rover.gps_seconds[-1]
    complaints = run(job.program, arguments, scratch, span_gps_s, part_of(progress, 0.0, 0.9))
    pos, status = scratch / name, scratch / f"{name}.stat"
    errors = [f'RTKLIB says "{line}"' for line in complaints if not line.startswith("invalid option")]
    try:
        if not (pos.is_file() and pos.stat().st_size and status.is_file()):
            raise NoSolution("no output")
        solution = read_pos(pos)
    except NoSolution as error:
        if not pos.is_file() and not errors:
            errors = [f"{job.program} wrote no file: is it rnx2rtkp?"]
        raise causes.likely_cause(rover, base, job.orbits, job.config, [*errors, *job.clues]) from error
    resets_gps_s = read_resets(status, part_of(progress, 0.9, 1.0))
    status.unlink()  # it can be larger than the observations
    return RtkRun(solution, job.folder / name, len(rover.times), resets_gps_s), complaints


def _setup_warnings(job: _Job, run: RtkRun) -> list[str]:
    if not job.config.uses_base:
        return [f"the configuration's mode, {job.config.settings['pos1-posmode']}, does not use the base"]
    base_m = placing.configured_position_m(job.config, job.base.observations)
    baseline_m = 0.0 if base_m is None else np.median(np.linalg.norm(run.solution.ecef_m - base_m, axis=1))
    if baseline_m > causes.LONG_BASELINE_M:
        return [f"the base is {baseline_m / 1000:,.0f} km away: at that distance fixes are fewer and can be false"]
    return []


def _with_report(comparison: RtkComparison, scratch: Path) -> RtkComparison:
    try:
        require_plots()
    except SlipScanError:
        warning = "there is no report with plots, because the Python package matplotlib is missing"
        return replace(comparison, warnings=(*comparison.warnings, warning))
    write_rtk_report(comparison, scratch / REPORT)
    return replace(comparison, report=comparison.config.with_name(REPORT))
