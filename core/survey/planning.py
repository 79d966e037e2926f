"""All that comes before the long work of a survey: RTKLIB's settings, and whether the files can give a solution."""

from __future__ import annotations

import filecmp
from dataclasses import dataclass
from pathlib import Path

from ..errors import SlipScanError, located
from ..messages import Message, joined
from ..observations import Observations
from ..orbits import Orbits
from ..progress import Progress
from ..rinex import write_obs
from ..rtklib import causes, ppp, workspace
from ..rtklib.antennas import with_calibrations
from ..rtklib.choices import with_choices
from ..rtklib.config import DEFAULT_SYSTEMS, Config, default_config
from ..rtklib.coverage import Coverage, coverage, systems_without_orbits
from ..rtklib.sky import CommonView, common_view
from ..rtklib.solver import Solver
from ..setup.inputs import copy_observations
from ..setup.sessions import Receiver, Setup
from ..setup.stated import HEADER, Position

ALREADY_CLEANED = Message("SlipScan has cleaned it before, so the run before cleaning is not that of the original file")
NEEDS_BASE = Message("a base is needed: give its file with {@base}. Only a {@config} for PPP can do without one")


@dataclass(frozen=True, eq=False)
class Plan:
    """What all runs of RTKLIB on one set-up share."""

    setup: Setup
    solver: Solver
    config: Config  # without the antennas, which each session adds
    scratch: Path  # holds RTKLIB's copies of the files
    navigation: list[str]  # names in `scratch`
    rover: Observations  # of all systems, less the excluded values
    base: Observations | None  # None only where the configuration uses none
    orbits: Orbits
    coverage: Coverage
    clues: tuple[str, ...]  # those of the warnings that may also explain why there is no solution
    warnings: tuple[str, ...]
    view: CommonView


def plan_survey(
    setup: Setup, solver: Solver, systems: str, has_events: bool, scratch: Path, progress: Progress
) -> Plan:
    """Refuse what can give no solution, and put the files of the run before cleaning into `scratch`."""
    orbits = setup.offered_orbits
    if orbits is None:
        cause = Message("RTKLIB needs orbits: give a navigation file for the rover's time, with {@nav}")
        raise SlipScanError(joined([cause, *setup.notes], "; "))
    if setup.base is None and solver.needs_base:
        raise SlipScanError(NEEDS_BASE)
    receivers = [receiver for receiver in (setup.rover, setup.base) if receiver is not None]
    copies = [scratch / name for name in workspace.OBSERVATIONS[workspace.BEFORE]]
    for receiver, copy in zip(receivers, copies):
        _copy(receiver, copy)
        progress(0.0)
    if setup.base is not None and filecmp.cmp(copies[0], copies[1], shallow=False):
        cause = Message("the rover and the base are the same file. Give the other receiver's file as the base")
        raise SlipScanError(cause, setup.base.original.path)
    rover, base = setup.rover.all_excluded.observations, setup.base.all_excluded.observations if setup.base else None
    config, view = solver.own_config, CommonView()
    if config is None:
        view = common_view(rover, base or rover, orbits, systems or DEFAULT_SYSTEMS, _rough_base_m(setup))
        config = default_config(systems, solver.build, view)
    config, warnings = with_choices(config, solver.choices, rover, base, has_events)
    causes.check_inputs(rover, base or rover, orbits, config)
    occupations = [one for receiver in receivers for one in receiver.occupations]
    config, unused = with_calibrations(config, setup.stated, occupations, scratch)
    if base and config.has_fixed_base and setup.station is None and setup.stated.base_source == HEADER:
        cause = Message("its header has no position: give the base position, with {@base_position}")
        raise SlipScanError(cause, base.path)
    if base and not config.uses_base:
        mode = config.settings["pos1-posmode"]
        warnings.append(Message("the configuration's mode, {mode}, does not use the base", mode=mode))

    covered = coverage(rover, base, orbits, config, setup.rover.all_excluded.observed)
    clues = [*covered.gaps, *setup.doubts]
    for copy, receiver in zip(copies, receivers):
        clues += workspace.scale_warnings(copy, receiver.original.path)
    lacking = systems_without_orbits(rover, base or rover, orbits, config)
    warnings = [*clues, *lacking, *setup.position_notes, *warnings, *unused]
    warnings += [located(ALREADY_CLEANED, one.path) for one in (rover, base) if one and one.layout.own_comments]
    navigation = workspace.copy_navigation(orbits, scratch, len(solver.clocks))
    warnings += ppp.check_products(config, navigation, solver.clocks)
    navigation += ppp.copy_clocks(solver.clocks, scratch)
    told = (*warnings, *setup.output.warnings, *config.warnings, *setup.notes)
    progress(1.0)
    return Plan(setup, solver, config, scratch, navigation, rover, base, orbits, covered, tuple(clues), told, view)


def _rough_base_m(setup: Setup) -> Position | None:
    """By its codes, since a stated position may be far off."""
    if setup.base_code_m is not None:
        return tuple(setup.base_code_m.tolist())
    return setup.base.position_m if setup.base else None


def _copy(receiver: Receiver, copy: Path) -> None:
    """Without the excluded values."""
    copy_observations(receiver.original, copy)
    if len(receiver.all_excluded.slips):
        written = copy.with_name("excluded.obs")
        write_obs(receiver.original, receiver.all_excluded.slips, written)
        workspace.copy_written(written, copy.name)
