from dataclasses import replace

import numpy as np
import pytest
from true_positions import baseline_of, solution_of

from slipscan.core.simulate import simulate
from slipscan.core.survey import check_fixes, static_point

TROUBLES = {"duration_s": 60, "slips": 4, "outages": 4, "half_cycles": 3, "lost_epochs": 3}


@pytest.fixture(scope="module")
def flight(tmp_path_factory):
    return simulate(tmp_path_factory.mktemp("flight"), systems="GR", **TROUBLES)


@pytest.fixture(scope="module")
def occupation(tmp_path_factory):
    return simulate(tmp_path_factory.mktemp("pole"), systems="GE", moving=False, duration_s=1800, interval_s=30)


def wrong_m(count):
    """Errors of 0.3 to 3 m in every direction."""
    generator = np.random.default_rng(1)
    error_m = generator.normal(size=(count, 3))
    return error_m * (generator.uniform(0.3, 3, count) / np.linalg.norm(error_m, axis=1))[:, None]


def with_tracks(observations, change):
    return replace(observations, tracks={name: change(track) for name, track in observations.tracks.items()})


@pytest.mark.parametrize(
    "settings",
    [
        {"baseline_m": 3, "moving": False},
        {"baseline_m": 20_000},
        {"bands": 1, "systems": "G"},
        {"version": 2},
        {"base_interval_s": 30, "base_slips": 0},
        {"interval_s": 0.7, "base_interval_s": 5, "base_slips": 3, "base_lost_epochs": 3},
    ],
    ids=["3 m", "20 km", "GPS L1", "RINEX 2", "slow base", "no common epochs"],
)
def test_the_true_route_is_confirmed_and_wrong_positions_are_not(tmp_path, settings):
    sample = simulate(tmp_path, **{**TROUBLES, **settings})
    baseline, count = baseline_of(sample), len(sample.times)
    assert check_fixes(solution_of(sample), baseline).confirmed_count >= 0.95 * count
    assert check_fixes(solution_of(sample, wrong_m(count)), baseline).doubtful_count >= 0.98 * count


def test_only_fixes_are_labelled(flight):
    quality = np.arange(len(flight.times)) % 2 + 1
    check = check_fixes(solution_of(flight, quality=quality), baseline_of(flight))
    assert np.array_equal(check.confirmed, quality == 1)
    assert not check.doubtful.any()
    assert np.isnan(check.agreement[quality == 2]).all()
    assert check_fixes(solution_of(flight, quality=2), baseline_of(flight)).merit == 0


def test_the_antenna_height_is_put_back(flight):
    markers = solution_of(flight, (0, 0, -1.8))
    assert check_fixes(markers, baseline_of(flight, rover_antenna_enu_m=(0, 0, 1.8))).confirmed.all()
    assert check_fixes(markers, baseline_of(flight)).doubtful.all()


def test_glonass_channel_delays_of_another_make_do_no_harm(flight):
    def delayed(track):
        return replace(
            track, values={**track.values, **{s: track.values[s] + 2e-7 * track.frequency_hz[s] for s in track.signals}}
        )

    baseline = baseline_of(flight)
    check = check_fixes(solution_of(flight), replace(baseline, rover=with_tracks(baseline.rover, delayed)))
    assert np.median(check.agreement) > 0.95


def test_four_satellites_on_one_band_confirm_nothing(tmp_path):
    sample = simulate(tmp_path, duration_s=10, slips=0, systems="G", bands=1)
    baseline = baseline_of(sample)
    few = replace(baseline.base, tracks=dict(list(baseline.base.tracks.items())[:4]))
    check = check_fixes(solution_of(sample), replace(baseline, base=few))
    assert (check.confirmed_count, check.doubtful_count) == (0, 0)
    assert not check_fixes(solution_of(sample), replace(baseline, base=replace(few, tracks={}))).confirmed.any()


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


def test_a_rover_that_moved_has_no_fixed_point(flight):
    assert "antenna moved" in point_of(flight, solution_of(flight)).cause
