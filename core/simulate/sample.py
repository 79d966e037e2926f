"""A simulation from start to finish: the files and the truth behind them."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from itertools import compress
from pathlib import Path
from typing import Any

import numpy as np

from ..constants import SPEED_OF_LIGHT_M_S
from ..errors import PathLike
from ..files.output import make_folder, whole_file
from ..files.scratch import scratch_folder
from ..geodesy.ellipsoid import SEMI_MAJOR_AXIS_M
from ..orbits import read_nav
from ..progress import Progress, part_of, silent
from ..slips import Action, Kind, Slips
from ..timescales import to_times
from . import rinex_text
from .camera import Exposures, marks_text, plan_exposures
from .constellation import messages
from .measurements import Receiver, frequencies_hz, local_route_m, measure, to_ecef_route
from .move_records import lose_lock, move_events
from .scenario import Scenario
from .sky import MASK_DEG, SITE_M, Sky, seen_from_site
from .slip_plan import PlannedSlip, plan_slips
from .troubles import Trouble, disturb, logged_seconds, plan_troubles

# Epochs made at a time: enough to keep numpy busy, and about 25 MB of text with every signal.
BLOCK_EPOCHS = 1800
FILE_NAMES = ("simulated-rover.obs", "simulated-base.obs", "simulated.nav")
MARKS_NAME = "simulated_Timestamp.MRK"
# A short baseline, over which the ionosphere cancels.
ROVER_FROM_BASE_M = (900.0, 500.0, 2.0)


@dataclass(frozen=True, eq=False)
class Sample:
    rover: Path
    base: Path
    nav: Path
    slips: Slips  # the rover's true slips, none of which the file flags; as a table they are `flagged`
    base_position_m: tuple[float, float, float]  # ECEF; also in the base's header
    times: np.ndarray  # the rover's epochs, GPS time
    route_m: np.ndarray  # the rover's true ECEF position at each
    scenario: Scenario
    base_slips: Slips = field(default_factory=lambda: Slips.joined([]))
    troubles: tuple[Trouble, ...] = ()
    marks: Path | None = None  # a DJI .MRK file, with the times of the rover's flag 5 records
    exposures: Exposures | None = None  # the truth behind the marks


@dataclass(frozen=True, eq=False)
class _Log:
    """What one receiver's file is to hold. Times are seconds from the start."""

    receiver: Receiver
    seconds: np.ndarray  # of the epochs that are not lost
    slips: Sequence[PlannedSlip]
    troubles: Sequence[Trouble] = ()
    marks_s: np.ndarray = field(default_factory=lambda: np.empty(0))


def simulate(folder: PathLike, *, progress: Progress = silent, **settings: Any) -> Sample:
    """Write a rover, a base, a navigation file and any marks into `folder`. The keywords are `Scenario`'s fields.

    The same settings give the same bytes, and a count of 0 gives the same files without those slips or troubles.
    """
    scenario = Scenario(**settings)
    navigation = rinex_text.navigation_text(scenario, messages(scenario))
    sky = _sky(scenario, navigation)
    rover, base = _logs(scenario, sky)
    exposures = plan_exposures(scenario, rover.receiver) if scenario.marks else None
    rover_share = len(rover.seconds) / (len(rover.seconds) + len(base.seconds))
    make_folder(folder)
    rover_path, base_path, nav_path, marks_path = (Path(folder, name) for name in (*FILE_NAMES, MARKS_NAME))
    # All appear together, so that a cancelled run leaves no rover beside another run's base.
    with ExitStack() as files:
        files.enter_context(whole_file(nav_path)).write(navigation)
        if exposures:
            files.enter_context(whole_file(marks_path)).write(marks_text(scenario, exposures))
            rover = replace(rover, marks_s=exposures.seconds)
        for path, log, step in (
            (rover_path, rover, part_of(progress, 0.0, rover_share)),
            (base_path, base, part_of(progress, rover_share, 1.0)),
        ):
            files.enter_context(whole_file(path)).writelines(_observation_text(scenario, sky, log, step))
    return Sample(
        rover=rover_path,
        base=base_path,
        nav=nav_path,
        slips=_true_slips(scenario, sky, rover),
        base_position_m=tuple(SITE_M.tolist()),
        times=to_times(scenario.start_gps_s + rover.seconds),
        route_m=to_ecef_route(local_route_m(scenario, rover.receiver, rover.seconds)),
        scenario=scenario,
        base_slips=_true_slips(scenario, sky, base),
        troubles=tuple(rover.troubles),
        marks=marks_path if exposures else None,
        exposures=exposures,
    )


def _logs(scenario: Scenario, sky: Sky) -> tuple[_Log, _Log]:
    def log(receiver: Receiver, purpose: str, slips: int, lost: int) -> _Log:
        plan = plan_slips(scenario, sky, slips, receiver.interval_s, purpose)
        return _Log(receiver, logged_seconds(scenario, receiver.name, receiver.interval_s, lost, plan), plan)

    flying = Receiver(
        "SIMULATED ROVER", scenario.interval_s, _rover_from_base_m(scenario), scenario.moving, scenario.rover_moves
    )
    standing = Receiver(
        "SIMULATED BASE", scenario.base_interval_s or scenario.interval_s, (0.0, 0.0, 0.0), moves=scenario.base_moves
    )
    rover = log(flying, "slips", scenario.slips, scenario.lost_epochs)
    base = log(standing, "base slips", scenario.base_slips, scenario.base_lost_epochs)
    return replace(rover, troubles=plan_troubles(scenario, sky, rover.seconds, rover.slips)), base


def _rover_from_base_m(scenario: Scenario) -> tuple[float, float, float]:
    if scenario.baseline_m is None:
        return ROVER_FROM_BASE_M
    east_m, north_m, up_m = ROVER_FROM_BASE_M
    scale = scenario.baseline_m / math.hypot(east_m, north_m)
    return scale * east_m, scale * north_m, up_m - scenario.baseline_m**2 / (2 * SEMI_MAJOR_AXIS_M)


def _sky(scenario: Scenario, navigation: bytes) -> Sky:
    """The orbits are read back from the text, so that its rounding is part of the truth."""
    with scratch_folder() as scratch:
        path = scratch / "simulated.nav"
        path.write_bytes(navigation)
        return Sky.of(scenario, read_nav(path))


def _observation_text(scenario: Scenario, sky: Sky, log: _Log, progress: Progress) -> Iterator[bytes]:
    seconds = scenario.seconds(log.receiver.interval_s)
    start_m = to_ecef_route(local_route_m(scenario, log.receiver, seconds[:1]))[0]
    yield rinex_text.observation_header(scenario, log.receiver, start_m, sky.broadcast.glonass_channels)
    events = move_events(scenario, log.receiver, seconds)
    logged = np.isin(seconds, log.seconds)
    block_of_mark = (np.searchsorted(seconds, log.marks_s, side="right") - 1) // BLOCK_EPOCHS
    for number, start in enumerate(range(0, len(seconds), BLOCK_EPOCHS)):
        progress(start / len(seconds))
        # Lost epochs are measured too, so that the others keep their noise.
        block, kept = seconds[start : start + BLOCK_EPOCHS], logged[start : start + BLOCK_EPOCHS]
        records = list(compress(_records(scenario, sky, log, block), kept))
        yield rinex_text.epoch_text(
            scenario,
            block[kept],
            records,
            log.marks_s[block_of_mark == number],
            [event for event in events if block[0] <= event.second <= block[-1]],
        )
    progress(1.0)


def _records(scenario: Scenario, sky: Sky, log: _Log, seconds: np.ndarray) -> list[dict[str, bytes]]:
    """Per epoch, the text of each satellite."""
    records: list[dict[str, bytes]] = [{} for _ in seconds]
    for satellite in sky.elevations_deg:
        up = np.flatnonzero(sky.elevation_deg(satellite, seconds) > MASK_DEG)
        if len(up):
            values = measure(scenario, sky, log.receiver, satellite, seconds[up])
            values[:, :, 1] += _slipped_cycles(sky, satellite, seconds[up], log.slips)
            wavelengths_m = SPEED_OF_LIGHT_M_S / frequencies_hz(scenario, sky, satellite)
            own = [trouble for trouble in log.troubles if trouble.satellite == satellite]
            tracked, lli = disturb(values, seconds[up], wavelengths_m, own)
            lose_lock(scenario, log.receiver, satellite, seconds[up], values, lli)
            texts = rinex_text.record_text(scenario, satellite, values, lli)
            for epoch, text in compress(zip(up.tolist(), texts), tracked):
                records[epoch][satellite] = text
    return records


def _slipped_cycles(sky: Sky, satellite: str, seconds: np.ndarray, plan: Sequence[PlannedSlip]) -> np.ndarray:
    """Per epoch and signal, the sum of the slips since the satellite rose."""
    passes = sky.pass_number(satellite, seconds)
    total = np.zeros((len(seconds), 1))
    for slip in plan:
        if slip.satellite == satellite and slip.second <= seconds[-1]:
            after = (seconds >= slip.second) & (passes == sky.pass_number(satellite, np.array(slip.second)))
            total = total + after[:, None] * slip.cycles
    return total


def _true_slips(scenario: Scenario, sky: Sky, log: _Log) -> Slips:
    return Slips.joined(_rows(scenario, sky, log.receiver, slip) for slip in log.slips).sorted()


def _rows(scenario: Scenario, sky: Sky, receiver: Receiver, slip: PlannedSlip) -> Slips:
    slipped = np.flatnonzero(slip.cycles)
    gps_s = np.full(len(slipped), scenario.start_gps_s + slip.second)
    azimuth, elevation = seen_from_site(sky.truth, slip.satellite, gps_s)
    signals = scenario.signals(slip.satellite[0])
    return Slips.of(
        to_times(gps_s),
        station=receiver.name,
        satellite=slip.satellite,
        signal=[scenario.phase_name(signals[band]) for band in slipped],
        kind=Kind.SLIP,
        cycles=slip.cycles[slipped],
        test="simulated",
        action=Action.FLAGGED,
        elevation=elevation,
        azimuth=azimuth,
    )
