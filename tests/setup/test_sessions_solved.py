"""Surveys in which an antenna's set-up changes, through RTKLIB."""

import numpy as np
import pytest

from slipscan.core.geodesy.ellipsoid import from_local
from slipscan.core.rtklib import compare_rtk, read_pos
from slipscan.core.simulate import AntennaMove, simulate

pytestmark = pytest.mark.usefixtures("rnx2rtkp")
POLE = {"duration_s": 600, "interval_s": 10, "systems": "GE", "moving": False, "slips": 0}


def solved(tmp_path, said=None, **settings):
    sample = simulate(tmp_path, **{**POLE, **settings})
    return sample, compare_rtk(sample.rover, sample.base, sample.nav, tmp_path / "out", prune=True, **said or {})


def errors_m(result, true_m):
    return np.linalg.norm(result.best.solution.ecef_m - true_m, axis=1)


def test_nothing_that_rests_on_the_other_place_is_confirmed(tmp_path):
    _, result = solved(tmp_path, base_moves=(AntennaMove(300, (0.4, 0, 0)),))
    assert result.best.is_confirmed.tolist() == [True] * 30 + [False] * 30
    assert not result.before.is_confirmed[30:].any()
    assert result.best.solution.sigma_m[30:].min() > 0.35


def test_both_antennas_are_raised(tmp_path):
    raised = (AntennaMove(200, (0, 0, 0.5), height_m=0.5),), (AntennaMove(400, (0, 0, 0.3), height_m=0.3),)
    said = {"mode": "static", "rover_height_m": 1.8}
    sample, result = solved(tmp_path, said, version=2, systems="G", base_moves=raised[0], rover_moves=raised[1])
    marker_m = sample.route_m[0] - from_local(np.array([0, 0, 1.8]), sample.route_m[0])
    assert result.best.confirmed > 50
    assert errors_m(result, marker_m)[result.best.is_confirmed].max() < 0.03
    assert len(read_pos(result.best_pos)) == 60
    assert result.point.fixed


def test_a_static_run_over_several_occupations_says_so(tmp_path):
    _, result = solved(tmp_path, {"mode": "static"}, rover_moves=(AntennaMove(400, (5, 0, 0), 30, marker="P2"),))
    assert "2 occupations" in result.point.cause


@pytest.mark.parametrize(
    ("bases", "confirmed"),
    [(["base-moves"], 120), (["base-raised"], 240), (["base-raised-part2", "base-raised-part1"], 240)],
)
def test_real_files(data, tmp_path, bases, confirmed):
    folder = data / "setups"
    paths = [folder / f"{name}.obs.gz" for name in bases]
    result = compare_rtk(folder / "rover.obs.gz", paths, folder / "nav.rnx.gz", tmp_path, systems="GE")
    assert confirmed - 5 <= result.best.confirmed <= confirmed
    assert errors_m(result, (2077971.293, -5684020.917, 2006789.715))[result.best.is_confirmed].max() < 0.05
