"""A solution made from the simulator's truth, so that a test chooses which positions are wrong."""

from dataclasses import replace

import numpy as np

from slipscan import read_nav, read_obs
from slipscan.core.geodesy.ellipsoid import from_local
from slipscan.core.rtklib import Solution
from slipscan.core.survey import Baseline
from slipscan.core.survey.phases import Phases
from slipscan.core.survey.rivals import rivals
from slipscan.core.timescales import to_seconds


def solution_of(sample, error_enu_m=(0.0, 0.0, 0.0), quality=1, rows=slice(None)):
    count = len(sample.times)
    ecef_m = sample.route_m + from_local(np.broadcast_to(error_enu_m, (count, 3)), sample.route_m)
    return Solution(
        gps_seconds=to_seconds(sample.times)[rows],
        ecef_m=ecef_m[rows],
        quality=np.broadcast_to(quality, count)[rows],
        satellites=np.full(count, 12)[rows],
        ratio=np.full(count, 5.0)[rows],
        sigma_m=np.tile([0.001, 0.002, 0.003], (count, 1))[rows],
    )


def baseline_of(sample, **keywords):
    return Baseline(
        read_obs(sample.rover), read_obs(sample.base), read_nav(sample.nav), sample.base_position_m, **keywords
    )


def with_tracks(observations, change):
    return replace(observations, tracks={name: change(track) for name, track in observations.tracks.items()})


def likeliest_wrong_m(sample, baseline):
    """East, north and up to the wrong place that fits the middle epoch best, as a wrong fix of RTKLIB's does."""
    middle = solution_of(sample, rows=[len(sample.times) // 2])
    phases = Phases.of(baseline, next(baseline.residuals(middle.gps_seconds, middle.ecef_m)))
    offsets_m, evidence = rivals(phases, 0)
    return offsets_m[np.argmax(evidence)]
