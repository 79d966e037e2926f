import numpy as np
import pytest
from true_positions import baseline_of, solution_of

from slipscan.core.geodesy.ellipsoid import to_local
from slipscan.core.simulate import simulate
from slipscan.core.survey import Merger

EPOCHS = np.arange(30)
WRONG_M = np.array([0.7, -0.5, 0.9])


@pytest.fixture(scope="module")
def flight(tmp_path_factory):
    return simulate(tmp_path_factory.mktemp("flight"), systems="GE", duration_s=len(EPOCHS), slips=0)


def wrong_at(flight, where, **keywords):
    return solution_of(flight, where[:, None] * WRONG_M, **keywords)


def test_each_epoch_takes_a_right_fix_from_the_first_run_that_has_one(flight):
    runs = {
        "empty": solution_of(flight, rows=slice(0)),
        "first": wrong_at(flight, EPOCHS >= 10, rows=slice(25)),
        "second": solution_of(flight, rows=slice(5, None)),
    }
    merged = Merger(baseline_of(flight)).merge(runs)
    assert merged.runs.tolist() == ["first"] * 10 + ["second"] * 20
    assert merged.rows.tolist() == [*range(10), *range(5, 25)]
    assert merged.check.confirmed.all()
    np.testing.assert_array_equal(merged.solution.ecef_m, flight.route_m)


def test_a_contradicted_fix_is_handed_on_as_float_where_another_run_is_float(flight):
    runs = {"fix": solution_of(flight, WRONG_M), "float": solution_of(flight, -WRONG_M, quality=2, rows=slice(10))}
    merged = Merger(baseline_of(flight)).merge(runs)
    assert merged.solution.quality.tolist() == [2] * 10 + [1] * 20
    assert np.array_equal(merged.check.doubtful, EPOCHS >= 10)


def test_of_positions_that_are_not_borne_out_the_most_central_is_taken(flight):
    runs = {name: solution_of(flight, (east_m, 0, 0), quality=2) for name, east_m in (("far", 15), ("a", 1), ("b", -1))}
    assert set(Merger(baseline_of(flight)).merge(runs).runs) == {"a"}
    assert set(Merger(baseline_of(flight)).merge({name: runs[name] for name in ("b", "far")}).runs) == {"b"}


def test_a_float_position_is_confirmed_if_the_phases_leave_no_doubt(flight):
    merger = Merger(baseline_of(flight))
    merged = merger.merge({"run": wrong_at(flight, EPOCHS >= 20, quality=np.where(EPOCHS < 10, 1, 2))})
    assert np.array_equal(merged.check.confirmed, EPOCHS < 20)
    assert np.array_equal(merged.solution.fixed, EPOCHS < 20)
    assert not merged.check.doubtful.any()
    assert not merger.merge({"fixing switched off": solution_of(flight, quality=2)}).solution.fixed.any()


def test_without_a_base_a_fix_comes_first_and_no_sigma_has_centimetres(flight):
    runs = {"float": solution_of(flight, quality=2), "fix": solution_of(flight, rows=slice(10))}
    merged = Merger(None).merge(runs)
    assert merged.check is None
    assert merged.runs.tolist() == ["fix"] * 10 + ["float"] * 20
    assert merged.solution.sigma_m.min() > 0.2


@pytest.mark.parametrize("has_base", [False, True])
def test_runs_without_positions_merge_to_none(flight, has_base):
    merger = Merger(baseline_of(flight) if has_base else None)
    assert len(merger.merge({"empty": solution_of(flight, rows=slice(0))}).solution) == 0


@pytest.mark.parametrize(("quality", "error_m"), [(1, 0.0), (1, 0.04), (1, 1.0), (2, 0.0), (2, 25.0), (5, 3.0)])
def test_the_sigmas_show_the_real_error(flight, quality, error_m):
    merged = Merger(baseline_of(flight)).merge({"run": solution_of(flight, (0, 0, error_m), quality)})
    sigma_m = merged.solution.sigma_m
    errors_m = np.abs(to_local(merged.solution.ecef_m - flight.route_m, flight.route_m))
    assert np.all(errors_m < 2 * sigma_m)
    if merged.check.confirmed.all():
        assert sigma_m.max() < error_m + 0.02
    else:
        assert 0.2 < sigma_m.min() <= sigma_m.max() < error_m + 1.5


def test_the_sigmas_grow_with_the_baseline(tmp_path):
    sample = simulate(tmp_path, systems="GE", duration_s=10, slips=0, baseline_m=40_000)
    merged = Merger(baseline_of(sample)).merge({"run": solution_of(sample)})
    assert merged.check.confirmed.all()
    assert np.all(merged.solution.sigma_m > (0.01, 0.01, 0.025))
