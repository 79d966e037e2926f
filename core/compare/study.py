"""The paper's comparison of the two methods, on any files."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from ..arguments import expect, expect_each
from ..earlier_paths import moved_names
from ..errors import PathLike, SlipScanError, located
from ..messages import Message
from ..progress import Progress, part_of, silent
from ..setup.inputs import Inputs, NavSource, ObservationSource, read_inputs
from .classes import Alarm, SatelliteClass, classify, list_alarms
from .offsets import OffsetArc, WavelengthTrial, offset_arcs, offset_warnings, wavelength_trials
from .paper import paper_choice
from .runs import FIXED, PUBLISHED, THE_METHOD, Run, run_methods
from .signal_statistics import SignalStatistics, orbit_kind, signal_statistics

__getattr__ = moved_names(summary_lines="compare.judging")


@dataclass(frozen=True, eq=False)
class FileStudy:
    run: Run
    classes: tuple[SatelliteClass, ...]
    statistics: tuple[SignalStatistics, ...]
    offsets: tuple[OffsetArc, ...]
    wavelengths: tuple[WavelengthTrial, ...]
    warnings: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Comparison:
    files: tuple[FileStudy, ...]
    inputs: tuple[PathLike | None, ...]  # which no output may replace
    as_paper: bool = False  # the paper's signals were asked for

    @property
    def classes(self) -> tuple[SatelliteClass, ...]:
        return tuple(row for study in self.files for row in study.classes)

    @property
    def statistics(self) -> tuple[SignalStatistics, ...]:
        return tuple(row for study in self.files for row in study.statistics)

    @property
    def offsets(self) -> tuple[OffsetArc, ...]:
        return tuple(row for study in self.files for row in study.offsets)

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(warning for study in self.files for warning in study.warnings))

    def alarms(self) -> Iterator[Alarm]:
        """Every alarm with the combined detector's verdict. A day has tens of thousands, so they are made on demand."""
        for study in self.files:
            yield from list_alarms(study.run)


def compare(
    sources: ObservationSource | Iterable[ObservationSource],
    nav: NavSource = None,
    *,
    systems: str = "",
    pairs: str | Iterable[str] = (),
    convbin: PathLike = "",
    rtcm_date: str = "",
    progress: Progress = silent,
    paper: bool = False,
) -> Comparison:
    """Run both published methods, fixed and adaptive, and the combined detector on one or more files.

    A source, `nav`, `convbin` and `rtcm_date` are what `detect` takes. `pairs` pins the published methods' signals.
    `paper` takes the paper's systems and signals wherever `systems` and `pairs` leave the choice open.
    """
    # A georinex Dataset is iterable too, over the names of its variables.
    is_one = isinstance(sources, (str, bytes, os.PathLike)) or hasattr(sources, "attrs")
    listed = list(sources) if isinstance(sources, Iterable) and not is_one else [sources]
    if not listed:
        raise SlipScanError(Message("give at least one observation file to compare the methods on"))
    if isinstance(nav, Iterator):  # each file reads it
        nav = list(nav)
    expect(Callable, progress=progress)
    systems, pinned = "".join(expect_each(str, "systems", systems)), tuple(expect_each(str, "pairs", pairs))
    files: list[FileStudy] = []
    paths: list[PathLike | None] = []
    for done, source in enumerate(listed):
        step = part_of(progress, done / len(listed), (done + 1) / len(listed))
        inputs = read_inputs(source, nav, convbin=convbin, rtcm_date=rtcm_date, progress=part_of(step, 0.0, 0.25))
        files.append(_study(inputs, systems, pinned, paper, part_of(step, 0.25, 1.0)))
        paths += [inputs.observations.path, *(inputs.orbits.paths if inputs.orbits else ())]
    return Comparison(tuple(files), tuple(dict.fromkeys(paths)), bool(paper))


def _study(inputs: Inputs, systems: str, pairs: tuple[str, ...], paper: bool, progress: Progress) -> FileStudy:
    systems, pairs, notes = paper_choice(inputs.observations, systems, pairs) if paper else (systems, pairs, [])
    run, combined = run_methods(inputs.observations, inputs.orbits, systems, pairs, part_of(progress, 0.0, 0.9))
    orbit_kinds = {satellite: orbit_kind(satellite, combined) for satellite in run.verdicts}
    offsets = tuple(offset_arcs(run))
    idle = [method for method in PUBLISHED if not any(run.findings[FIXED, method].traces.values())]
    notes += [Message("{method} can test nothing in this file", method=THE_METHOD[one]) for one in idle]
    notes += offset_warnings(offsets)
    study = FileStudy(
        run.lightened(),
        tuple(classify(run)),
        tuple(signal_statistics(run, orbit_kinds)),
        offsets,
        tuple(wavelength_trials(run, orbit_kinds)),
        (*inputs.warnings, *combined.warnings, *(located(note, run.observations.path) for note in notes)),
    )
    progress(1.0)
    return study


def totals(rows: Iterable[SatelliteClass], method: str) -> list[int]:
    """One method's epochs tested, its alarms, and those confirmed and rejected."""
    listed = list(rows)
    columns = (f"{method.replace('-', '_')}_{count}" for count in ("tested", "alarms", "confirmed", "rejected"))
    return [sum(getattr(row, column) for row in listed) for column in columns]
