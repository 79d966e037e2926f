"""The main job: from a file to a slips table, and on to cleaned RINEX."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from ..arguments import expect_job_keywords
from ..detection import Detection
from ..errors import PathLike, SlipScanError
from ..files.output import check_output, outputs_together
from ..messages import Message
from ..observations import Observations
from ..options import COMBINED, Options
from ..orbits import Orbits
from ..orbits.writing import write_nav
from ..progress import Progress, part_of, silent
from ..rinex import write_obs
from ..setup.building import build_setup, covering, of_systems
from ..setup.inputs import NavSource, ObservationSource, own_orbits, read_inputs
from ..setup.stated import Stated
from ..slips import Slips
from .detecting import THREADS, detect_in

if TYPE_CHECKING:
    from ..geodesy.coordinates import ReferenceSystem


def detect(
    source: ObservationSource,
    nav: NavSource = None,
    *,
    base: ObservationSource | None = None,
    base_position: str | Sequence[float] | None = None,
    base_crs: str | ReferenceSystem | None = None,
    base_height_m: float | None = None,
    method: str = COMBINED,
    systems: str = "",
    fixed: bool = False,
    pairs: str | Iterable[str] | None = (),
    threshold: float | None = None,
    second_threshold: float | None = None,
    sensitivity: float = 1.0,
    repair: bool = False,
    clear_flags: bool = False,
    prune: bool = False,
    exclude: str | Iterable[str] | None = (),
    convbin: PathLike = "",
    rtcm_date: str = "",
    progress: Progress = silent,
    threads: int = THREADS,
) -> Detection:
    """Find the slips in one observation file, or in a rover and its `base` together.

    `source` and `base` are paths, `Observations` or georinex Datasets. `nav` is a navigation or SP3 file, a folder or
    an archive, several of these, or `Orbits`. `base_position`, `base_crs` and `base_height_m` are as in `compare_rtk`;
    without them the base's header or codes serve. The other keywords are the fields of `Options`.
    """
    expect_job_keywords(locals())
    options, stated = Options.picked_from(locals()), Stated.picked_from(locals())
    return _detect(source, nav, base, stated, options, progress, threads)


def clean(
    source: ObservationSource,
    output: PathLike,
    nav: NavSource = None,
    *,
    slips: Slips | PathLike | None = None,
    base: ObservationSource | None = None,
    base_output: PathLike | None = None,
    base_position: str | Sequence[float] | None = None,
    base_crs: str | ReferenceSystem | None = None,
    base_height_m: float | None = None,
    method: str = COMBINED,
    systems: str = "",
    fixed: bool = False,
    pairs: str | Iterable[str] | None = (),
    threshold: float | None = None,
    second_threshold: float | None = None,
    sensitivity: float = 1.0,
    repair: bool = False,
    clear_flags: bool = False,
    prune: bool = False,
    exclude: str | Iterable[str] | None = (),
    convbin: PathLike = "",
    rtcm_date: str = "",
    progress: Progress = silent,
    threads: int = THREADS,
    for_ppp: bool = False,
    nav_output: PathLike | None = None,
) -> Detection:
    """Write a cleaned copy of `source`: with the slips that `detect` finds, or with those of the table `slips`.

    With a `base`, its cleaned copy goes to `base_output`, and the two appear together. For `for_ppp`, see
    `with_ppp_flags`. `nav_output` gets the broadcast orbits, such as a raw log's own, as a RINEX navigation file.
    """
    expect_job_keywords(locals())
    options, stated = Options.picked_from(locals()), Stated.picked_from(locals())
    inputs = [given for given in (source, base, slips) if isinstance(given, (str, os.PathLike))]
    check_output(output, inputs)
    if base is not None or base_output is not None:
        _check_base_output(base, base_output, output, slips, inputs)
    if nav_output is not None:
        _check_nav_output(nav_output, [output, base_output], inputs)
    finding = part_of(progress, 0.0, 0.85)
    if slips is None:
        detection = _detect(source, nav, base, stated, options, finding, threads)
    else:
        detection = _from_table(source, nav, slips, options, finding)
    if for_ppp:
        detection = with_ppp_flags(detection)
    with outputs_together():
        if nav_output is not None:
            write_orbits(detection, nav_output, inputs=inputs)
        if detection.base is not None and base_output is not None:
            write_cleaned(detection.base, base_output, inputs=[*inputs, detection.observations.path])
        write_cleaned(detection, output, inputs=inputs, progress=part_of(progress, 0.85, 1.0))
    return detection


def with_ppp_flags(detection: Detection) -> Detection:
    """With the phase before each flag flagged too, as RTKLIB's backward and combined PPP need."""
    from ..cleaning import ppp_flags

    slips = Slips.joined([detection.slips, ppp_flags(detection.observations, detection.slips)]).sorted()
    return replace(detection, slips=slips, base=detection.base and with_ppp_flags(detection.base))


def write_cleaned(
    detection: Detection, output: PathLike, *, inputs: Iterable[PathLike | None] = (), progress: Progress = silent
) -> None:
    """Write the file that `detection` came from, with its table's flags, repairs and removals."""
    write_obs(detection.observations, detection.slips, output, inputs=_read_for(detection, inputs), progress=progress)


def write_orbits(detection: Detection, output: PathLike, *, inputs: Iterable[PathLike | None] = ()) -> None:
    """Write the broadcast orbits that were used, or else the few that came with the observations."""
    orbits = detection.orbits or own_orbits(detection.observations)
    if orbits is None:
        cause = Message(
            "holds no orbits to write to {@nav_output}. Set the receiver to log its navigation messages, "
            "or use the base's navigation file"
        )
        raise SlipScanError(cause, detection.observations.path)
    write_nav(orbits, output, inputs=_read_for(detection, inputs))


def _read_for(detection: Detection, more: Iterable[PathLike | None]) -> list[PathLike | None]:
    paths = [*more, *detection.observations.paths, *(detection.orbits.paths if detection.orbits else ())]
    return [*paths, *(detection.base.observations.paths if detection.base else ())]


def load(
    source: ObservationSource,
    nav: NavSource = None,
    systems: str = "",
    progress: Progress = silent,
    *,
    convbin: PathLike = "",
    rtcm_date: str = "",
) -> tuple[Observations, Orbits | None, list[str]]:
    """The observations of `systems`, the orbits if they cover them, and the warnings from reading both."""
    inputs = read_inputs(source, nav, convbin=convbin, rtcm_date=rtcm_date, progress=progress)
    observations = of_systems(inputs.observations, systems)
    orbits, warnings = covering(inputs.orbits, observations)
    return observations, orbits, [*observations.warnings, *inputs.warnings, *warnings]


def _detect(
    source: ObservationSource,
    nav: NavSource,
    base: ObservationSource | None,
    stated: Stated,
    options: Options,
    progress: Progress,
    threads: int,
) -> Detection:
    read_share = 0.4 if base is None else 0.15
    setup = build_setup(source, nav, base, stated, options, part_of(progress, 0.0, read_share))
    detection = detect_in(setup, options, part_of(progress, read_share, 1.0), threads)
    progress(1.0)
    return detection


def _from_table(
    source: ObservationSource, nav: NavSource, slips: Slips | PathLike, options: Options, progress: Progress
) -> Detection:
    from ..table import read_slips

    observations, orbits, notes = load(source, nav, "", progress, convbin=options.convbin, rtcm_date=options.rtcm_date)
    table = slips if isinstance(slips, Slips) else read_slips(slips, observations)
    return Detection(observations, options, table, {}, {}, orbits, observations.position_m, tuple(notes))


def _check_base_output(
    base: ObservationSource | None,
    base_output: PathLike | None,
    output: PathLike,
    slips: Slips | PathLike | None,
    inputs: Sequence[PathLike],
) -> None:
    if base is None or base_output is None:
        raise SlipScanError(
            Message("a base and its output go together: some repairs and flags belong in the base's file")
        )
    if slips is not None:
        raise SlipScanError(
            Message("a slips table is for one file: apply the rover's and the base's one after the other")
        )
    check_output(base_output, inputs)
    if _is_same(output, base_output):
        raise SlipScanError(Message("the cleaned rover and the cleaned base need names of their own"), output)


def _check_nav_output(nav_output: PathLike, others: Sequence[PathLike | None], inputs: Sequence[PathLike]) -> None:
    check_output(nav_output, inputs)
    if any(other is not None and _is_same(nav_output, other) for other in others):
        raise SlipScanError(Message("the orbits and the cleaned file need names of their own"), nav_output)


def _is_same(one: PathLike, other: PathLike) -> bool:
    return os.path.normcase(os.path.realpath(one)) == os.path.normcase(os.path.realpath(other))
