"""Antennas that jump while the phase runs on, and antennas with a calibration."""

from dataclasses import replace

import numpy as np
import pytest

from slipscan import Slips, read_nav, read_obs
from slipscan.core.cleaning import clean_pair
from slipscan.core.cleaning.differences import Antennas, single_differences
from slipscan.core.cleaning.fitting import along
from slipscan.core.cleaning.phases import list_phases
from slipscan.core.detect.combined import detect_combined
from slipscan.core.geodesy.ellipsoid import from_local, to_local
from slipscan.core.options import Options
from slipscan.core.progress import silent
from slipscan.core.ranging.antenna import ZENITH_ANGLES_DEG, Calibration
from slipscan.core.simulate import simulate
from slipscan.core.simulate.propagation import signal_path

REPAIR = Options(repair=True, clear_flags=True)


def static_pair(folder, **scenario):
    sample = simulate(folder, moving=False, slips=0, **scenario)
    return read_obs(sample.rover), read_obs(sample.base), read_nav(sample.nav), np.array(sample.base_position_m)


def lengthened(observations, orbits, extra_m):
    """`extra_m` maps a track's epochs, its directions in east, north and up, and a carrier to what each range gains."""
    here_m, tracks = np.array(observations.position_m), {}
    for name, track in observations.tracks.items():
        seconds = observations.gps_seconds[track.epochs]
        direction = to_local(signal_path(orbits, name, seconds, np.tile(here_m, (len(seconds), 1)), seconds)[1], here_m)
        values = dict(track.values)
        for signal, hertz in track.frequency_hz.items():
            gain_m = extra_m(track.epochs, direction, hertz)
            values[signal] = values[signal] + gain_m / track.wavelength_m(signal)
            values["C" + signal[1:]] = values["C" + signal[1:]] + gain_m
        tracks[name] = replace(track, values=values)
    return replace(observations, tracks=tracks)


def moved(observations, orbits, epoch, shift_m):
    return lengthened(observations, orbits, lambda epochs, direction, _: -(direction @ shift_m) * (epochs >= epoch))


def repairs(slips):
    return [(row.satellite, row.cycles) for row in slips if row.action == "repaired" and row.cycles]


@pytest.mark.parametrize("with_orbits", [False, True])
def test_a_jump_of_the_antenna_is_never_repaired_on_one_band(tmp_path, with_orbits):
    _, base, orbits, _ = static_pair(tmp_path, systems="G", bands=1, interval_s=30, duration_s=1800)
    for shift_m in np.random.default_rng(3).normal(0, 0.13, (25, 3)):
        found = detect_combined(moved(base, orbits, 30, shift_m), REPAIR, orbits if with_orbits else None)
        assert repairs(found.slips) == [], shift_m


def test_at_a_known_move_a_step_that_only_the_range_shows_is_flagged(tmp_path):
    _, base, orbits, _ = static_pair(tmp_path, systems="GE", bands=1, duration_s=100)
    track = base.tracks["G04"]
    track.values["L1C"][track.epochs >= 50] += 1
    assert repairs(detect_combined(base, REPAIR, orbits).slips) == [("G04", 1)]
    assert [(row.satellite, row.action) for row in detect_combined(base, REPAIR, orbits, moves=[50]).slips] == [
        ("G04", "flagged")
    ]


def test_a_base_with_two_places_leaves_a_sound_pair_as_it_is(tmp_path):
    rover, base, orbits, base_m = static_pair(tmp_path, interval_s=15, duration_s=900)
    shift_m = np.array([20.0, -9.0, 0.5])
    places_m = base_m + np.outer(np.arange(len(base.times)) >= 30, from_local(shift_m, base_m))
    files = rover, moved(base, orbits, 30, shift_m)
    cleaned = clean_pair(files, (Slips.of(), Slips.of()), orbits, places_m, Options(prune=True), silent)
    assert [row for table in cleaned.tables for row in table if row.test != "short-arc"] == []
    assert cleaned.at_rest.mean() > 0.9


@pytest.mark.parametrize("side", [0, 1])
def test_a_calibration_takes_the_antenna_out_of_the_single_differences(tmp_path, side):
    *files, orbits, base_m = static_pair(tmp_path, duration_s=30)

    def measured_m(calibrations):
        antennas = Antennas(np.tile(base_m, (30, 1)), (np.empty(0, int),) * 2, calibrations)
        differences = single_differences(*(list_phases(one, Slips.of()) for one in files), orbits, antennas)
        rows = differences.phases
        return rows.values_m + along(rows.gradient, differences.route_m - differences.route_m[0].round(-2), rows.epoch)

    plain_m = measured_m([None, None])
    offsets_m = np.array([[0.0, 0.01, 0.07], [0.02, 0.0, 0.12]])
    calibration = Calibration("TEST", np.array([1575e6, 1227e6]), offsets_m, np.zeros((2, len(ZENITH_ANGLES_DEG))))
    files[side] = lengthened(files[side], orbits, lambda _, direction, hertz: -direction @ offsets_m[int(hertz < 14e8)])
    assert np.abs(measured_m([None, None]) - plain_m).max() > 0.1
    assert np.abs(measured_m([calibration if own == side else None for own in (0, 1)]) - plain_m).max() < 0.001
