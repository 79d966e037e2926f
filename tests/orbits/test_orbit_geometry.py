import sys
import threading
from dataclasses import replace

import numpy as np
import pytest

from slipscan import read_nav, read_obs
from slipscan.core.geodesy import ellipsoid as geodesy
from slipscan.core.ranging import code_positions, look_angles, sight
from slipscan.core.simulate import simulate

PLACES = np.array([(114.5, 30.5, 30), (-70, -53, -20), (179.9, 0, 8000), (11.9, 89.99, 80), (-3, 40, 4e5)], float)


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    return simulate(tmp_path_factory.mktemp("geometry"), systems="GRECJIS", interval_s=20, slips=0)


def test_coordinates_agree_with_proj_and_need_no_pyproj(monkeypatch):
    pytest.importorskip("pyproj")
    ecef_m = np.vstack([geodesy.to_ecef(*PLACES.T), [np.nan] * 3])
    results = [geodesy.to_geographic(ecef_m)]
    worker = threading.Thread(target=lambda: results.append(geodesy.to_geographic(ecef_m)))
    worker.start()
    worker.join()
    monkeypatch.setitem(sys.modules, "pyproj", None)
    results.append(geodesy.to_geographic(ecef_m))
    assert len(results) == 3
    for longitude, latitude, height_m in results:
        np.testing.assert_allclose([longitude[:-1], latitude[:-1]], PLACES.T[:2], rtol=0, atol=1e-7)
        np.testing.assert_allclose(height_m, [*PLACES[:, 2], np.nan], rtol=0, atol=0.005)


def test_one_point_and_no_point():
    assert geodesy.to_geographic([6_378_137.0, 0, 0]) == pytest.approx((0, 0, 0), abs=1e-6)
    assert [len(column) for column in geodesy.to_geographic(np.empty((0, 3)))] == [0, 0, 0]


def test_pierce_points_follow_the_thin_shell_formula():
    elevation = np.radians([90.0, 30.0, 5.0])
    central_angle = np.pi / 2 - elevation - np.arcsin(6378.137 / 6728.137 * np.cos(elevation))
    longitude, latitude = geodesy.pierce_points(geodesy.to_ecef(178, 0, 0), [90] * 3, np.degrees(elevation))
    np.testing.assert_allclose(longitude, (178 + np.degrees(central_angle) + 180) % 360 - 180, atol=1e-6)
    np.testing.assert_allclose(latitude, 0, atol=1e-6)


@pytest.mark.parametrize("satellite", ["G04", "R05", "C01", "J02", "S28"])
def test_sight_solves_the_light_time_equation(sample, satellite):
    orbits, receiver_m = read_nav(sample.nav), np.array(sample.base_position_m)
    seconds = read_obs(sample.base).gps_seconds
    range_m, direction = sight(orbits, satellite, seconds, receiver_m)
    sent_m = orbits.positions(satellite, seconds - range_m / 299_792_458, anchor=seconds)
    sagnac_m = 7.2921151467e-5 * (sent_m[:, 0] * receiver_m[1] - sent_m[:, 1] * receiver_m[0]) / 299_792_458
    np.testing.assert_allclose(range_m, np.linalg.norm(sent_m - receiver_m, axis=1) + sagnac_m, rtol=0, atol=0.002)
    angles = look_angles(orbits, satellite, seconds, receiver_m)
    np.testing.assert_allclose(geodesy.azimuth_elevation(direction, receiver_m), angles, atol=0.01)


def test_an_anchor_keeps_two_times_on_one_ephemeris(data):
    orbits = read_nav(data / "stations/ESBC00DNK_R_20201770000_01D_MN.rnx.gz")
    seconds = 2111 * 604_800 + 345_600 + np.arange(0, 86_400, 3.0)
    for satellite in ("G05", "R03", "E01"):
        around = seconds + np.array([[-1.5], [-0.5], [0.5], [1.5]])
        free, held = (np.array([orbits.positions(satellite, t, anchor) for t in around]) for anchor in (None, seconds))
        assert np.nanmax(np.abs(np.diff(held, 3, axis=0))) < 0.001 < 0.1 < np.nanmax(np.abs(np.diff(free, 3, axis=0)))


def test_code_positions_follow_the_route_despite_blunders(sample):
    observations, orbits = read_obs(sample.rover), read_nav(sample.nav)
    observations.tracks["G04"].values["C1C"][5:] += 299_792.458
    observations.tracks["C01"].values["C2I"][::2] -= 200
    solved_m = code_positions(observations, orbits)
    # The ionosphere is not modelled, which mostly lifts the height.
    assert np.linalg.norm(solved_m - sample.route_m, axis=1).max() < 20
    assert np.abs(geodesy.to_local(solved_m - sample.route_m, sample.route_m)[:, :2]).max() < 5
    np.testing.assert_allclose(code_positions(observations, orbits, [7, 3]), solved_m[[7, 3]], rtol=0, atol=0.05)


@pytest.mark.parametrize("satellites", [(), ("G04", "G05", "G11")])
def test_too_few_satellites_give_no_position(sample, satellites):
    observations = read_obs(sample.rover)
    few = replace(observations, tracks={name: observations.tracks[name] for name in satellites})
    assert np.isnan(code_positions(few, read_nav(sample.nav))).all()
