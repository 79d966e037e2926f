"""Our range model against the simulator's own, and the pairing of epochs."""

import numpy as np
import pytest

from slipscan import read_nav, read_obs
from slipscan.core.ranging import Take, pair_epochs, sight
from slipscan.core.ranging.code_position import code_route
from slipscan.core.ranging.model import Site, orbit_pieces, transmissions
from slipscan.core.simulate import propagation, simulate

LIGHT_M_S = 299_792_458.0


@pytest.fixture(scope="module")
def flight(tmp_path_factory):
    sample = simulate(tmp_path_factory.mktemp("model"), systems="GRECJ", interval_s=30, slips=0)
    return sample, read_obs(sample.rover), read_nav(sample.nav)


def test_each_way_to_a_range_agrees_with_the_simulator_within_a_millimetre(flight):
    sample, rover, orbits = flight
    names = [name for name, track in rover.tracks.items() if len(track.epochs) == len(rover.times)]
    assert {name[0] for name in names} == set("GRECJ")
    seconds, site = rover.gps_seconds, Site.at(sample.route_m)
    anchor = np.full(len(seconds), seconds.mean())
    together = next(orbit_pieces(orbits, names, anchor[:1])).sight(seconds, sample.route_m)
    for column, name in enumerate(names):
        range_m, direction = propagation.signal_path(orbits, name, seconds, sample.route_m, anchor)
        clock_m = LIGHT_M_S * orbits.clocks_s(name, seconds - range_m / LIGHT_M_S, anchor)
        path_m = range_m + propagation.troposphere_m(np.sum(direction * site.up, axis=1), site.height_m) - clock_m
        track = rover.tracks[name]
        for code in [key for key in track.values if key[0] == "C"]:
            track.values[code][:] = path_m  # as a perfect receiver measures
        by_code = transmissions(rover, track, orbits, anchor).sight(site)
        np.testing.assert_allclose(sight(orbits, name, seconds, sample.route_m, anchor)[0], range_m, rtol=0, atol=1e-3)
        np.testing.assert_allclose(by_code.path_m, path_m, rtol=0, atol=1e-3)
        np.testing.assert_allclose(together.path_m[:, column], path_m, rtol=0, atol=1e-3)
        np.testing.assert_allclose(together.direction[:, column], direction, rtol=0, atol=1e-5)


def test_a_route_joins_the_solved_epochs_and_falls_back_without_any(flight):
    sample, _, orbits = flight
    base = read_obs(sample.base)
    assert np.linalg.norm(code_route(base, orbits, np.array([2, 9]), None) - sample.base_position_m, axis=1).max() < 20
    assert code_route(base, orbits, np.empty(0, int), (1, 2, 3)).tolist() == [[1, 2, 3]] * len(base.times)


@pytest.mark.parametrize(
    ("take", "base_epochs", "paired"),
    [
        (Take.NEAREST, [0, 0, 1, 1, 1, 2], [0, 1, 1, 1, 0, 1]),
        (Take.EARLIER, [0, 0, 0, 1, 1, 1], [0, 1, 1, 1, 0, 0]),
        (Take.LATER, [0, 1, 1, 1, 2, 2], [0, 1, 1, 1, 0, 1]),
    ],
)
def test_pairing(take, base_epochs, paired):
    pairing = pair_epochs(np.array([-31, 4, 6, 9.99, 45, 95]), np.array([0.0, 10, 100]), take)
    assert (pairing.base_epoch.tolist(), pairing.paired.tolist()) == (base_epochs, paired)
