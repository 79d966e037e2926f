import re
from dataclasses import replace

import numpy as np
import pytest
from true_positions import baseline_of, likeliest_wrong_m, solution_of

from slipscan.core.simulate import simulate
from slipscan.core.survey import check_fixes, static_point


@pytest.fixture(scope="module")
def occupation(tmp_path_factory):
    return simulate(tmp_path_factory.mktemp("pole"), systems="GE", moving=False, duration_s=1800, interval_s=30)


def point_of(sample, solution):
    baseline = baseline_of(sample)
    return static_point(solution, check_fixes(solution, baseline), baseline)


def test_the_point_is_taken_from_confirmed_fixes_even_if_most_are_wrong(occupation):
    error_m = np.where(np.arange(60)[:, None] < 45, (0.4, -0.3, 0.5), 0.0)
    point = point_of(occupation, solution_of(occupation, error_m))
    assert point.fixed
    assert point.parts == 6
    np.testing.assert_allclose(point.ecef_m, occupation.route_m[0], rtol=0, atol=1e-4)
    assert max(point.sigma_m) < 0.01


def test_the_sigma_shows_an_error_that_the_formal_sigma_hides(occupation):
    east_m, north_m, _ = point_of(occupation, solution_of(occupation, (0.02, 0, 0))).sigma_m
    assert east_m == pytest.approx(0.02, abs=0.003)
    assert north_m < 0.005


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"quality": 2}, "fixed no epoch"),
        ({"error_enu_m": (0.3, 0.2, 0)}, "do not fit"),
        ({"error_enu_m": (0, 0, 0.05)}, "5 cm"),
    ],
)
def test_a_point_that_is_not_borne_out_says_so(occupation, change, cause):
    point = point_of(occupation, solution_of(occupation, **change))
    assert not point.fixed
    assert cause in point.describe()
    assert point.as_json()["sigma_up"] is None


def test_a_rover_that_moved_has_no_fixed_point(tmp_path):
    flight = simulate(tmp_path, duration_s=30, slips=0, systems="G")
    assert "antenna moved" in point_of(flight, solution_of(flight)).cause


@pytest.mark.parametrize("error_m", [2.0, 30.0])
def test_a_point_that_is_not_fixed_says_how_far_off_it_can_be(occupation, error_m):
    point = point_of(occupation, solution_of(occupation, (error_m, 0, 0), quality=2))
    assert error_m < point.as_json()["may_be_off_m"] < 3 * error_m
    assert error_m < int(re.search(r"can be off by (\d+) m", point.describe())[1]) <= 3 * error_m


def test_a_point_with_a_rival_is_told_to_observe_longer(tmp_path):
    sample = simulate(tmp_path, systems="G", bands=1, moving=False, duration_s=1500, interval_s=15, slips=0)
    baseline = baseline_of(sample)
    highest = sorted(baseline.base.tracks.values(), key=lambda track: -track.values["S1C"].mean())[:7]
    baseline = replace(baseline, base=replace(baseline.base, tracks={track.satellite: track for track in highest}))
    brief = static_point(solution_of(sample, rows=slice(4)), None, baseline)
    minutes = int(re.search(r"Observe about (\d+) minutes longer", brief.cause)[1])
    assert static_point(solution_of(sample, rows=slice(4 + 4 * minutes)), None, baseline).fixed


def test_the_likeliest_wrong_point_of_two_minutes_is_not_fixed(tmp_path):
    sample = simulate(tmp_path, systems="G", bands=1, moving=False, duration_s=120, interval_s=15, slips=0)
    point = point_of(sample, solution_of(sample, likeliest_wrong_m(sample, baseline_of(sample))))
    assert "another position" in point.cause


def test_unlike_antennas_widen_the_sigma_of_the_height(occupation):
    point = static_point(solution_of(occupation), None, baseline_of(occupation, unlike_antennas=True))
    assert point.sigma_m[2] > 0.03
    assert max(point.sigma_m[:2]) < 0.01
