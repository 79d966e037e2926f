"""Clean a rover and its base, and run RTKLIB on the original and on the cleaned files."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Callable, cast

from ..detection import Detection
from ..errors import PathLike, SlipScanError
from ..files.output import check_output, make_folder
from ..files.programs import convbin_beside
from ..files.scratch import scratch_folder
from ..geodesy.coordinates import ReferenceSystem
from ..options import COMBINED, Options
from ..progress import Progress, part_of, silent
from ..ranging import OLDEST_BASE_S
from ..report.rtk_summary import result_warnings
from ..rtklib import causes, workspace
from ..rtklib.base_position import CONFIGURATION
from ..rtklib.choices import Choices
from ..rtklib.common_epochs import CARRIED, carried_flags
from ..rtklib.config import read_config
from ..rtklib.program import find_program
from ..rtklib.workspace import AFTER, CLEANED, CONFIG, OBSERVATIONS
from ..setup.inputs import Inputs, NavSource
from ..setup.joining import follow_joined, joined_names, read_receivers, receiver_paths
from ..slips import Slips
from ..survey.comparison import RtkComparison
from ..survey.solving import few_solved, solve_both
from . import deliverables
from .clean import THREADS, write_cleaned
from .deliverables import Camera
from .detecting import run_job
from .preparation import Placing, Setup, prepare


def compare_rtk(
    rover: PathLike | Iterable[PathLike],
    base: PathLike | Iterable[PathLike],
    nav: NavSource,
    folder: PathLike,
    *,
    config: PathLike | None = None,
    base_position: str | Sequence[float] | None = None,
    base_crs: str | ReferenceSystem | None = None,
    base_height_m: float | None = None,
    rover_height_m: float | None = None,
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
) -> RtkComparison:
    """Solve with and without cleaning, and keep the solutions, settings, cleaned files and a report in `folder`.

    `rover` and `base` may each be several files of one station. `nav` may be None if raw logs bring the orbits.

    `base_position` is X, Y, Z, or latitude, longitude and ellipsoidal height, or coordinates in `base_crs`; without
    it the configuration's is used, or else the header's. With `base_height_m` it is the marker's, that far under the
    antenna, and with `rover_height_m` so are the results.

    `config` is an RTKLIB configuration file, which `mode`, `direction` and the masks override. `exclude` holds for both
    runs. `events` is a DJI .MRK file, in place of the rover's time marks; each exposure is `event_delay_s` after its
    mark, and `photos` is their folder.

    `early_warning` gets the warnings that are known before the long work; the result has them too. `reword` is
    applied to the report's advice and warnings, which name flags. The keywords from `threads` on are those of `detect`.
    """
    chosen = Options.picked_from(locals())
    choices = Choices(mode, direction, elevation_mask_deg, snr_mask_dbhz)
    placing = Placing.of(base_position, base_crs, base_height_m, rover_height_m)
    camera = Camera(events, event_delay_s, photos)
    found, own_config = find_program(program), None if config is None else read_config(config)
    rovers, bases, kept = receiver_paths(rover, "rover"), receiver_paths(base, "base"), Path(folder)
    converter = convbin or convbin_beside(program)
    try:
        with scratch_folder() as scratch:
            reading, preparing = part_of(progress, 0.0, 0.06), part_of(progress, 0.06, 0.1)
            read = read_receivers(rovers, bases, nav, converter, rtcm_date, scratch, kept, reading)
            marks = camera.marks(read.observations)
            setup = prepare(read, found, own_config, choices, placing, chosen, marks is not None, scratch, preparing)
            names = [*deliverables.names(setup.config.is_static, marks is not None), *joined_names(rovers, bases)]
            inputs = [*rovers, *bases, config, events, *setup.orbits.paths]
            make_folder(folder)
            for name in names:
                check_output(kept / name, inputs)
            for warning in setup.warnings:
                early_warning(warning)
            cleaned = _clean(setup, chosen, threads, part_of(progress, 0.1, 0.4))
            comparison = _compare(setup, *cleaned, kept, part_of(progress, 0.4, 0.94))
            comparison = deliverables.derive(comparison, setup, camera, marks)
            progress(0.96)
            comparison = deliverables.write(comparison, names, scratch, reword)
            progress(0.99)
            workspace.keep(scratch, [kept / name for name in names], inputs)
            follow_joined(read, scratch, kept)
    except OSError as error:
        raise SlipScanError(f"cannot use a temporary folder for RTKLIB: {error.strerror or error}") from error
    progress(1.0)
    return comparison


def _clean(setup: Setup, options: Options, threads: int, progress: Progress) -> tuple[Detection, Detection]:
    """Detect, and write the cleaned files with RTKLIB's plain copies of them."""
    cleaned = _detect(setup, options, threads, part_of(progress, 0.0, 0.8))
    for side, detection in enumerate(cleaned):
        writing = part_of(progress, 0.8 + 0.1 * side, 0.9 + 0.1 * side)
        write_cleaned(detection, setup.scratch / CLEANED[side], progress=writing)
        workspace.copy_written(setup.scratch / CLEANED[side], OBSERVATIONS[AFTER][side])
    return cleaned


def _detect(setup: Setup, options: Options, threads: int, progress: Progress) -> tuple[Detection, Detection]:
    """Together where the base stands still, and else each alone."""
    config = setup.config
    if config.has_fixed_base:
        base_m = setup.station.antenna_m if setup.station else None
        rover = run_job(Inputs(*setup.originals, setup.orbits, ()), options, base_m, progress, threads)
        base = cast(Detection, rover.base)
        if config.max_age_s == OLDEST_BASE_S:  # for which the pair has carried its flags
            return rover, base
    else:
        rover, base = (
            run_job(Inputs(observations, None, setup.orbits, ()), options, None, step, threads)
            for observations, step in zip(setup.originals, (part_of(progress, 0.0, 0.5), part_of(progress, 0.5, 1.0)))
        )
    rover, base = (
        replace(detection, slips=Slips.joined([detection.slips, more]).sorted())
        for detection, more in zip((rover, base), carried_flags(rover, base, config))
    )
    return replace(rover, base=rover.base and base), base


def _compare(setup: Setup, rover: Detection, base: Detection, folder: Path, progress: Progress) -> RtkComparison:
    before, after, complaints = solve_both(setup, folder, progress)
    comparison = RtkComparison(
        before=before,
        after=after,
        rover=rover,
        base=base,
        carried_flags=sum(int((detection.slips.test == CARRIED).sum()) for detection in (rover, base)),
        base_source=setup.station.source if setup.station else CONFIGURATION,
        program=setup.program,
        config=folder / CONFIG,
        cleaned_rover=folder / CLEANED[0],
        cleaned_base=folder / CLEANED[1],
        report=None,
        warnings=(),
        build=setup.build,
        rover_height_m=float(setup.rover_offset_m[2]),
    )
    unsolved = few_solved(setup, comparison.best, rover.options.prune)
    comparison = replace(
        comparison, station=setup.station_for(comparison.best.solution), obstacles=(*setup.coverage.gaps, *unsolved)
    )
    warnings = [
        *setup.warnings,
        *unsolved,
        *(f"RTKLIB says: {line}" for line in complaints),
        *causes.distance_warnings(comparison.baseline_m),
        *result_warnings(comparison),
        *rover.warnings,
        *base.warnings,
    ]
    return replace(comparison, warnings=tuple(dict.fromkeys(warnings)))
