"""Against RTKLIB and precise orbits, on the public files."""

import subprocess

import numpy as np
import pytest

from slipscan import read_nav, read_obs
from slipscan.core.files.source import copy_plain
from slipscan.core.ranging import code_positions, look_angles

ESBC_NAV = "stations/ESBC00DNK_R_20201770000_01D_MN.rnx.gz"
ESBC_DAY_S = 2111 * 604_800 + 345_600


def test_broadcast_orbits_agree_with_the_sp3_file(data):
    pytest.importorskip("georinex")
    broadcast = read_nav(data / ESBC_NAV)
    precise = read_nav(data / "stations/GRG0MGXFIN_20201770000_01D_15M_ORB.SP3.gz")
    seconds = ESBC_DAY_S + np.arange(0, 86_400, 200.0)
    compared = sorted(set(precise.satellites) & set(broadcast.satellites))
    assert len(compared) > 70
    for satellite in compared:
        apart_m = np.linalg.norm(
            broadcast.positions(satellite, seconds) - precise.positions(satellite, seconds), axis=1
        )
        # The broadcast orbit is the antenna's, and the station has fresh records only while it sees the satellite.
        assert np.nanpercentile(apart_m, 25) < (8 if satellite[0] == "R" else 3), satellite
        assert np.nanmax(apart_m) < 5000, satellite


@pytest.mark.parametrize(
    ("obs", "nav", "systems"),
    [
        ("stations/ESBC00DNK_R_20201770000_01D_30S_MO.crx.gz", ESBC_NAV, "CEGJR"),
        ("rtk/static/rover.obs.gz", "rtk/static/nav.rnx.gz", "CEGJR"),
    ],
)
def test_azimuth_and_elevation_agree_with_rtklib(data, rnx2rtkp, tmp_path, obs, nav, systems):
    copy_plain(data / obs, tmp_path / "a.obs")
    copy_plain(data / nav, tmp_path / "a.nav")
    (tmp_path / "a.conf").write_text("pos1-navsys=61\npos1-elmask=3\npos1-ionoopt=brdc\npos1-tropopt=saas\n")
    command = [rnx2rtkp, "-k", "a.conf", "-p", "0", "-ti", "300", "-y", "2", "-o", "a.pos", "a.obs", "a.nav"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    rows = [line.split(",") for line in (tmp_path / "a.pos.stat").read_text().splitlines()]
    position_m = np.median([np.array(row[4:7], float) for row in rows if row[0] == "$POS"], axis=0)
    orbits = read_nav(data / nav)
    satellites = {row[3] for row in rows if row[0] == "$SAT"}
    assert {satellite[0] for satellite in satellites} == set(systems)
    assert satellites & {"C01", "C05"}, "a geostationary BeiDou satellite is among them"
    for satellite in satellites:
        week, second, azimuth, elevation = np.array([r[1:3] + r[5:7] for r in rows if r[3] == satellite], float).T
        ours = look_angles(orbits, satellite, week * 604_800 + second, position_m)
        assert np.abs((ours[0] - azimuth + 180) % 360 - 180).max() < 0.1, satellite
        assert np.abs(ours[1] - elevation).max() < 0.1, satellite


def test_geostationary_satellites_stand_at_their_published_longitudes(data):
    orbits = read_nav(data / "stations/BRDC00IGS_R_20240100000_01D_MN.rnx.gz")
    noon_s = 2296 * 604_800 + 3.5 * 86_400
    for satellite, east_deg in {"I03": 83, "I06": 32.5, "J07": 127, "C03": 110.5, "S28": 83}.items():
        x, y, z = orbits.positions(satellite, noon_s)[0]
        assert np.degrees(np.arctan2(y, x)) == pytest.approx(east_deg, abs=1), satellite
        assert np.linalg.norm([x, y, z]) == pytest.approx(42_164e3, rel=0.003), satellite
    assert not orbits.warnings


@pytest.mark.parametrize(
    ("obs", "navs"),
    [
        ("KMS300DNK_R_20221591000_01H_30S_MO.crx", ["KMS300DNK_R_20221591000_01H_MN.rnx.gz"]),
        ("delf0010.21o", ["cbw10010.21n.gz", "dlf10010.21g"]),
    ],
    ids=["RINEX 4", "RINEX 2"],
)
def test_code_positions_find_the_station(data, obs, navs):
    observations = read_obs(data / "formats" / obs)
    solved_m = code_positions(observations, read_nav(data / "formats" / nav for nav in navs))
    assert np.linalg.norm(solved_m - observations.position_m, axis=1).max() < 20
