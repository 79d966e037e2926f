from dataclasses import replace

import numpy as np
import pytest
from true_positions import baseline_of, likeliest_wrong_m, solution_of, with_tracks

from slipscan.core.ranging.antenna import Calibration
from slipscan.core.simulate import simulate
from slipscan.core.survey import check_fixes

TROUBLES = {"duration_s": 60, "slips": 4, "outages": 4, "half_cycles": 3, "lost_epochs": 3}


@pytest.fixture(scope="module")
def flight(tmp_path_factory):
    return simulate(tmp_path_factory.mktemp("flight"), systems="GR", **TROUBLES)


def wrong_m(count):
    """Errors of 0.3 to 3 m in every direction."""
    generator = np.random.default_rng(1)
    error_m = generator.normal(size=(count, 3))
    return error_m * (generator.uniform(0.3, 3, count) / np.linalg.norm(error_m, axis=1))[:, None]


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


def test_a_few_useless_satellites_do_not_outvote_the_rest(flight):
    def stalled(track):
        phases = {s: np.full_like(track.values[s], 1e8) for s in track.signals if track.satellite in useless}
        return replace(track, values=track.values | phases)

    baseline = baseline_of(flight)
    useless = [name for name in baseline.satellites if name[0] == "G"][:3]
    check = check_fixes(solution_of(flight), replace(baseline, rover=with_tracks(baseline.rover, stalled)))
    assert check.confirmed_count >= 0.9 * len(flight.times)


def test_four_satellites_on_one_band_confirm_nothing(tmp_path):
    sample = simulate(tmp_path, duration_s=10, slips=0, systems="G", bands=1)
    baseline = baseline_of(sample)
    few = replace(baseline.base, tracks=dict(list(baseline.base.tracks.items())[:4]))
    check = check_fixes(solution_of(sample), replace(baseline, base=few))
    assert (check.confirmed_count, check.doubtful_count) == (0, 0)
    assert not check_fixes(solution_of(sample), replace(baseline, base=replace(few, tracks={}))).confirmed.any()


def test_the_glonass_delay_of_another_make_is_measured_and_does_no_harm(flight):
    def delayed(track):
        return replace(
            track, values=track.values | {s: track.values[s] + 5e-7 * track.frequency_hz[s] for s in track.signals}
        )

    baseline, count = baseline_of(flight), len(flight.times)
    solution = solution_of(flight, wrong_m(count) * (np.arange(count) % 2)[:, None])
    baseline = replace(baseline, rover=with_tracks(baseline.rover, delayed))
    delays = baseline.channel_delays(solution.gps_seconds, solution.ecef_m)
    assert [delays[band].delay_s for band in "12"] == pytest.approx([5e-7, 5e-7], abs=2e-8)
    assert np.median(check_fixes(solution_of(flight), baseline).agreement) > 0.95


def test_a_calibration_leads_from_the_reference_point_to_the_phase_centre(flight):
    tall = Calibration("TALL", np.array([1575.42e6]), np.array([[0.1, -0.2, 0.3]]), np.zeros((1, 19)))
    reference_points = solution_of(flight, (-0.1, 0.2, -0.3))
    assert check_fixes(reference_points, baseline_of(flight, rover_calibration=tall)).confirmed.all()
    assert check_fixes(reference_points, baseline_of(flight, base_calibration=tall)).doubtful.all()
    assert check_fixes(
        solution_of(flight), baseline_of(flight, rover_calibration=tall, base_calibration=tall)
    ).confirmed.all()


def test_the_likeliest_wrong_fix_fits_each_epoch_and_loses_to_the_truth(tmp_path):
    sample = simulate(tmp_path, duration_s=20, slips=0, systems="G", bands=1)
    baseline = baseline_of(sample)
    check = check_fixes(solution_of(sample, likeliest_wrong_m(sample, baseline)), baseline)
    assert check.agreement.min() > 0.8
    assert check.doubtful.all()


def test_few_phases_are_confirmed_only_where_they_continue_a_fix(tmp_path):
    sample = simulate(tmp_path, duration_s=40, slips=0, systems="GE", bands=1)
    baseline = baseline_of(sample)
    kept = [name for name, track in baseline.rover.tracks.items() if name[0] == "G" and track.values["S1C"].min() > 39][
        :6
    ]

    def shaded(track):
        hidden = (track.epochs >= 20) & (track.satellite not in kept)
        return replace(track, values={name: np.where(hidden, np.nan, values) for name, values in track.values.items()})

    baseline = replace(baseline, rover=with_tracks(baseline.rover, shaded))
    assert check_fixes(solution_of(sample), baseline).confirmed.all()
    assert not check_fixes(solution_of(sample, rows=slice(20, None)), baseline).confirmed.any()


def test_a_position_that_is_pulled_off_its_peak_is_doubtful(flight):
    error_m = np.where(np.arange(len(flight.times))[:, None] == 30, (0, 0, 0.17), (0, 0, 0.05))
    assert np.flatnonzero(check_fixes(solution_of(flight, error_m), baseline_of(flight)).doubtful).tolist() == [30]
