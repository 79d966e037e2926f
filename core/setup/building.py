"""The one way from the user's files and words to a `Setup`."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..errors import SlipScanError, located
from ..exclusions import exclude
from ..messages import Message
from ..observations import Observations
from ..options import Options
from ..orbits import Orbits
from ..progress import Progress, part_of, silent
from ..ranging import Take, pair_epochs
from ..rinex.carriers import no_phase_cause
from ..rinex.empty_signals import lost_signal_warnings
from .base_check import CheckedBase, check_base
from .calibrations import calibrated
from .inputs import Inputs, NavSource, ReceiverSource, read_inputs
from .occupations import header_height_warnings, height_changes, rover_occupations
from .placing import receiver_position
from .sessions import Receiver, Setup
from .stated import Stated

UNUSED_BASE_HEIGHT = Message(
    "the base position is taken as the antenna's. If it is the marker's, set {@base_height_m} to"
)
UNUSED_ROVER_HEIGHT = Message("the positions are the antenna's. For those of the marker, set {@rover_height_m} to")


def build_setup(
    rover: ReceiverSource,
    nav: NavSource,
    base: ReceiverSource | None,
    stated: Stated,
    options: Options,
    progress: Progress = silent,
) -> Setup:
    """Read the files, and check what they and the user say against the data."""
    reading = part_of(progress, 0.0, 0.9)
    read = read_inputs(rover, nav, base=base, convbin=options.convbin, rtcm_date=options.rtcm_date, progress=reading)
    setup = setup_of(read, stated, options)
    progress(1.0)
    return setup


def setup_of(read: Inputs, stated: Stated, options: Options, checked: CheckedBase | None = None) -> Setup:
    """For files that are already read. `checked` is given where several rovers share the base."""
    return calibrated(_placed(read, stated, options, checked))


def _placed(read: Inputs, stated: Stated, options: Options, checked: CheckedBase | None) -> Setup:
    rover = _receiver(read.observations, read.orbits, stated, options)
    orbits, notes = covering(read.orbits, rover.observations)
    notes = [*read.warnings, *notes]
    position_notes = height_changes(rover.original, rover.occupations)
    position_notes += header_height_warnings(rover.original, stated.rover, rover.occupations, UNUSED_ROVER_HEIGHT)
    alone = Setup(rover, None, read.orbits, orbits is not None, stated, position_notes=tuple(position_notes))
    if read.base is None:
        return replace(alone, notes=(*notes, *rover.excluded.warnings))
    base = _receiver(read.base, orbits, stated, options)
    unmatched = tuple(text for text in rover.excluded.unmatched if text in base.excluded.unmatched)
    notes += replace(rover.excluded, unmatched=unmatched).warnings
    if not stated.base_stands:
        return replace(alone, base=base, notes=tuple(notes))
    checked = checked or check_base(read.base, [read.observations], base.all_excluded.observed, orbits, stated)
    position_notes += header_height_warnings(base.original, stated.base, checked.occupations, UNUSED_BASE_HEIGHT)
    return replace(
        alone,
        base=replace(base, occupations=checked.occupations, moves=checked.moves),
        station=checked.station,
        base_keeps_moving=checked.keeps_moving,
        base_code_m=checked.code_m,
        doubts=checked.doubts if _meets_doubt(rover, base, checked) else (),
        notes=(*notes, *checked.notes),
        position_notes=tuple(position_notes),
    )


def _meets_doubt(rover: Receiver, base: Receiver, checked: CheckedBase) -> bool:
    """What the base did before the rover started, or in an excluded span, does not matter."""
    rover_s = rover.original.gps_seconds[rover.all_excluded.observed]
    used = pair_epochs(rover_s, base.original.gps_seconds, Take.EARLIER, np.inf).base_epoch
    return any(one.doubt_m and np.any((used >= one.first) & (used < one.stop)) for one in checked.occupations)


def of_systems(observations: Observations, systems: str) -> Observations:
    """Refuses observations that have no phase of these systems."""
    if systems:
        tracks = {name: track for name, track in observations.tracks.items() if track.system in systems}
        observations = replace(observations, tracks=tracks)
    if not any(track.signals for track in observations.tracks.values()):
        raise SlipScanError(no_phase_cause(observations, systems), observations.path)
    return observations


def covering(orbits: Orbits | None, observations: Observations) -> tuple[Orbits | None, list[str]]:
    """The orbits if they cover the observations, and else a warning."""
    if orbits is None or orbits.covers(observations):
        return orbits, []
    cause = Message("the navigation files have no orbits for its time and satellites; going on without orbits")
    return None, [located(cause, observations.path)]


def _receiver(original: Observations, orbits: Orbits | None, stated: Stated, options: Options) -> Receiver:
    observations = of_systems(original, options.systems)
    excluded = exclude(observations, options.exclude)
    if not any(track.signals for track in excluded.observations.tracks.values()):
        raise SlipScanError(Message("{@exclude} leaves no carrier phase in it"), original.path)
    position_m, notes = receiver_position(observations, orbits)
    occupations = rover_occupations(original, stated.rover)
    return Receiver(
        original=original,
        observations=observations,
        excluded=excluded,
        all_excluded=exclude(original, options.exclude) if options.systems else excluded,
        position_m=position_m,
        occupations=occupations,
        moves=tuple(one.first for one in occupations[1:]),
        warnings=tuple(located(note, original.path) for note in [*notes, *lost_signal_warnings(original)]),
    )
