"""All that comes before the long work: the settings, the base and the heights, and whether the files fit together."""

from __future__ import annotations

import filecmp
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..errors import SlipScanError, located
from ..exclusions import Excluded, exclude
from ..geodesy.coordinates import ReferenceSystem, parse_position, reference_system
from ..geodesy.ellipsoid import from_local
from ..observations import Observations
from ..options import Options
from ..orbits import Orbits
from ..progress import Progress
from ..rinex import write_obs
from ..rtklib import antennas, causes, workspace
from ..rtklib.antennas import BASE, ROVER
from ..rtklib.base_position import BaseStation, misplacement, place_base, station_of_solution
from ..rtklib.choices import Choices, with_choices
from ..rtklib.config import DEFAULT_SYSTEMS, Config, default_config
from ..rtklib.coverage import Coverage, coverage, systems_without_orbits
from ..rtklib.program import build_of
from ..rtklib.sky import shared_sky
from ..rtklib.solution import Solution
from ..setup.inputs import Inputs, copy_observations
from ..survey import Baseline

ALREADY_CLEANED = "SlipScan has cleaned it before, so the run before cleaning is not that of the original file"


@dataclass(frozen=True)
class Placing:
    """What the user says of the base's position and of the antennas."""

    base_m: tuple[float, float, float] | None
    crs: ReferenceSystem | None
    base_height_m: float | None
    rover_height_m: float | None

    @classmethod
    def of(
        cls,
        position: str | Sequence[float] | None,
        crs: str | ReferenceSystem | None,
        base_height_m: float | None,
        rover_height_m: float | None,
    ) -> Placing:
        antennas.check_height(base_height_m, "--base-height")
        antennas.check_height(rover_height_m, "--rover-height")
        if crs and position is None:
            raise SlipScanError("--base-crs is the reference system of --base-position, which is not given")
        system = (reference_system(crs) if crs else None) if isinstance(crs, str) else crs
        return cls(
            None if position is None else parse_position(position, system), system, base_height_m, rover_height_m
        )


@dataclass(frozen=True, eq=False)
class Setup:
    """What both runs share."""

    program: Path
    build: str
    config: Config
    scratch: Path  # holds RTKLIB's copies of the files
    navigation: list[str]  # names in `scratch`
    originals: tuple[Observations, Observations]  # of the rover and the base
    rover: Observations  # the same, less the excluded values
    base: Observations
    orbits: Orbits
    station: BaseStation | None  # where it is known before the runs
    rover_offset_m: np.ndarray  # east, north and up from the positions to the antenna
    coverage: Coverage
    clues: tuple[str, ...]  # those of the warnings that may also explain why there is no solution
    warnings: tuple[str, ...]

    def station_for(self, solution: Solution) -> BaseStation | None:
        return self.station or station_of_solution(self.config, solution.base_m)

    def baseline_for(self, solution: Solution) -> Baseline | None:
        """From phase centre to phase centre, as RTKLIB had it."""
        station = self.station_for(solution)
        if station is None:
            return None
        base_m = station.antenna_m + from_local(antennas.phase_centre_m(self.config, BASE), station.antenna_m)
        return Baseline(self.rover, self.base, self.orbits, base_m, self.rover_phase_centre_m)

    @property
    def rover_phase_centre_m(self) -> np.ndarray:
        """East, north and up from the positions."""
        return np.asarray(self.rover_offset_m + antennas.phase_centre_m(self.config, ROVER))


def prepare(
    read: Inputs,
    program: Path,
    own_config: Config | None,
    choices: Choices,
    placing: Placing,
    options: Options,
    has_events: bool,
    scratch: Path,
    progress: Progress,
) -> Setup:
    """Refuse what can give no solution, and put the files of the run before cleaning into `scratch`."""
    orbits = read.orbits
    if orbits is None or read.base is None:
        said = "".join(f"; {warning}" for warning in read.warnings)
        raise SlipScanError(f"RTKLIB needs orbits: give a navigation file for the rover's time, with --nav{said}")
    originals = read.observations, read.base
    copies = [scratch / name for name in workspace.OBSERVATIONS[workspace.BEFORE]]
    for observations, copy in zip(originals, copies):
        copy_observations(observations, copy)
        progress(0.0)
    if filecmp.cmp(copies[0], copies[1], shallow=False):
        raise SlipScanError("the rover and the base are the same file, in which every slip cancels", read.base.path)
    excluded = [_excluded(observations, options.exclude, copy) for observations, copy in zip(originals, copies)]
    rover, base = (one.observations for one in excluded)

    build = build_of(program, scratch, progress)
    config = own_config or _default_config(rover, base, orbits, options.systems, build, placing)
    config, warnings = with_choices(config, choices, rover, base, has_events)
    causes.check_inputs(rover, base, orbits, config)
    rover_header, base_header = (antennas.read_antenna(copy, one.path) for copy, one in zip(copies, originals))
    config, station, notes = place_base(config, base, base_header, placing.base_m, placing.base_height_m, placing.crs)
    config, rover_offset_m, more_notes = antennas.place_rover(config, rover_header, placing.rover_height_m)
    if not config.uses_base:
        notes.append(f"the configuration's mode, {config.settings['pos1-posmode']}, does not use the base")

    covered = coverage(rover, base, orbits, config, _observed(excluded[0]))
    clues = [*covered.gaps, *misplacement(station, base, orbits)]
    for copy, observations in zip(copies, originals):
        clues += workspace.scale_warnings(copy, observations.path)
    warnings = [*clues, *systems_without_orbits(rover, base, orbits, config), *notes, *more_notes, *warnings]
    warnings += [located(ALREADY_CLEANED, one.path) for one in originals if one.layout.own_comments]
    progress(1.0)
    return Setup(
        program=program,
        build=build,
        config=config,
        scratch=scratch,
        navigation=workspace.copy_navigation(orbits, scratch),
        originals=originals,
        rover=rover,
        base=base,
        orbits=orbits,
        station=station,
        rover_offset_m=rover_offset_m,
        coverage=covered,
        clues=tuple(clues),
        warnings=(*warnings, *read.warnings),
    )


def _default_config(
    rover: Observations, base: Observations, orbits: Orbits, systems: str, build: str, placing: Placing
) -> Config:
    sky = shared_sky(rover, base, orbits, systems or DEFAULT_SYSTEMS, placing.base_m or base.position_m)
    return default_config(systems, build, sky)


def _excluded(observations: Observations, texts: Sequence[str], copy: Path) -> Excluded:
    """Takes the excluded values out of RTKLIB's copy too."""
    excluded = exclude(observations, texts)
    if not excluded.observations.tracks:
        raise SlipScanError("--exclude leaves nothing of it", observations.path)
    if len(excluded.slips):
        written = copy.with_name("excluded.obs")
        write_obs(observations, excluded.slips, written)
        workspace.copy_written(written, copy.name)
    return excluded


def _observed(rover: Excluded) -> np.ndarray:
    """Per epoch: it is not excluded as a whole."""
    observed = np.full(len(rover.observations.times), not len(rover.slips))
    for track in rover.observations.tracks.values() if len(rover.slips) else ():
        for values in track.values.values():
            observed[track.epochs[np.isfinite(values)]] = True
    return observed
