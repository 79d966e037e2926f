"""A simulation from start to finish: three files and the truth behind them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from ..errors import PathLike
from ..files.output import make_folder, whole_file
from ..orbits import look_angles, read_nav
from ..progress import Progress, part_of, silent
from ..slips import Action, Kind, Slips
from ..timescales import to_times
from . import rinex_text
from .constellation import messages
from .measurements import Receiver, local_route_m, measure, to_ecef_route
from .scenario import Scenario
from .sky import MASK_DEG, SITE_M, Sky
from .slip_plan import PlannedSlip, plan_slips

# Epochs made at a time: enough to keep numpy busy, and about 25 MB of text with every signal.
BLOCK_EPOCHS = 1800
FILE_NAMES = ("simulated-rover.obs", "simulated-base.obs", "simulated.nav")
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


def simulate(folder: PathLike, *, progress: Progress = silent, **settings: Any) -> Sample:
    """Write a rover, a base and a navigation file into `folder`. The keywords are the fields of `Scenario`.

    The same settings give the same bytes, and `slips=0` gives the same files without the slips.
    """
    scenario = Scenario(**settings)
    navigation = rinex_text.navigation_text(scenario, messages(scenario))
    sky = _sky(scenario, navigation)
    plan = plan_slips(scenario, sky)
    rover = Receiver("SIMULATED ROVER", scenario.interval_s, ROVER_FROM_BASE_M, scenario.moving)
    base = Receiver("SIMULATED BASE", scenario.base_interval_s or scenario.interval_s, (0.0, 0.0, 0.0))
    rover_share = base.interval_s / (base.interval_s + rover.interval_s)
    make_folder(folder)
    rover_path, base_path, nav_path = (Path(folder, name) for name in FILE_NAMES)
    # All three appear together, so that a cancelled run leaves no rover beside another run's base.
    with ExitStack() as files:
        files.enter_context(whole_file(nav_path)).write(navigation)
        for path, receiver, slips, step in (
            (rover_path, rover, plan, part_of(progress, 0.0, rover_share)),
            (base_path, base, [], part_of(progress, rover_share, 1.0)),
        ):
            files.enter_context(whole_file(path)).writelines(_observation_text(scenario, sky, receiver, slips, step))
    seconds = scenario.seconds(rover.interval_s)
    route_m = to_ecef_route(local_route_m(scenario, rover, seconds))
    truth = Slips.joined(_rows(scenario, sky, rover, slip) for slip in plan).sorted()
    times = to_times(scenario.start_gps_s + seconds)
    return Sample(rover_path, base_path, nav_path, truth, tuple(SITE_M.tolist()), times, route_m, scenario)


def _sky(scenario: Scenario, navigation: bytes) -> Sky:
    """The orbits are read back from the text, so that its rounding is part of the truth."""
    with TemporaryDirectory(prefix="slipscan-") as scratch:
        path = Path(scratch, "simulated.nav")
        path.write_bytes(navigation)
        return Sky.of(scenario, read_nav(path))


def _observation_text(
    scenario: Scenario, sky: Sky, receiver: Receiver, plan: Sequence[PlannedSlip], progress: Progress
) -> Iterator[bytes]:
    seconds = scenario.seconds(receiver.interval_s)
    start_m = to_ecef_route(local_route_m(scenario, receiver, seconds[:1]))[0]
    yield rinex_text.observation_header(scenario, receiver, start_m, sky.broadcast.glonass_channels)
    for start in range(0, len(seconds), BLOCK_EPOCHS):
        progress(start / len(seconds))
        block = seconds[start : start + BLOCK_EPOCHS]
        records: list[dict[str, bytes]] = [{} for _ in block]
        for satellite in sky.elevations_deg:
            up = np.flatnonzero(sky.elevation_deg(satellite, block) > MASK_DEG)
            if len(up):
                values = measure(scenario, sky, receiver, satellite, block[up])
                values[:, :, 1] += _slipped_cycles(sky, satellite, block[up], plan)
                for epoch, text in zip(up.tolist(), rinex_text.record_text(scenario, satellite, values)):
                    records[epoch][satellite] = text
        yield rinex_text.epoch_text(scenario, block, records)
    progress(1.0)


def _slipped_cycles(sky: Sky, satellite: str, seconds: np.ndarray, plan: Sequence[PlannedSlip]) -> np.ndarray:
    """Per epoch and signal, the sum of the slips since the satellite rose."""
    passes = sky.pass_number(satellite, seconds)
    total = np.zeros((len(seconds), 1))
    for slip in plan:
        if slip.satellite == satellite and slip.second <= seconds[-1]:
            after = (seconds >= slip.second) & (passes == sky.pass_number(satellite, np.array(slip.second)))
            total = total + after[:, None] * slip.cycles
    return total


def _rows(scenario: Scenario, sky: Sky, rover: Receiver, slip: PlannedSlip) -> Slips:
    slipped = np.flatnonzero(slip.cycles)
    gps_s = np.full(len(slipped), scenario.start_gps_s + slip.second)
    azimuth, elevation = look_angles(sky.truth, slip.satellite, gps_s, SITE_M)
    signals = scenario.signals(slip.satellite[0])
    return Slips.of(
        to_times(gps_s),
        station=rover.name,
        satellite=slip.satellite,
        signal=[scenario.phase_name(signals[band]) for band in slipped],
        kind=Kind.SLIP,
        cycles=slip.cycles[slipped],
        test="simulated",
        action=Action.FLAGGED,
        elevation=elevation,
        azimuth=azimuth,
    )
