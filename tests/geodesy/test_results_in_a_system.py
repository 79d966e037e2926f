"""`rtk` from a base on the map to coordinates on the map."""

import json

import pytest
from geoid_grids import write_geoid

from slipscan import SlipScanError
from slipscan.core.cli import run
from slipscan.core.geodesy.ellipsoid import to_degrees
from slipscan.core.rtklib import compare_rtk
from slipscan.core.simulate import simulate

pyproj = pytest.importorskip("pyproj")
# A datum on GRS 80 that lies 300 m off, like the Greek one, at the simulated site.
SHIFTED = "+proj=tmerc +lon_0=114 +x_0=500000 +ellps=GRS80 +towgs84=-199.87,74.79,246.62"


@pytest.fixture(scope="module")
def pole(tmp_path_factory):
    return simulate(tmp_path_factory.mktemp("pole"), moving=False, duration_s=900, interval_s=30, systems="GE", slips=0)


def on_map(cs2cs, ecef_m):
    longitude, latitude, height_m = to_degrees(ecef_m)
    return cs2cs("EPSG:4326", pyproj.CRS(SHIFTED).to_wkt(), latitude, longitude, height_m)[:2]


def test_a_base_on_a_shifted_grid_with_an_elevation(cs2cs, pole, rnx2rtkp, tmp_path, capsys):
    geoid = write_geoid(tmp_path / "geoid.gtx", 114.49, 30.52, -15)
    base = [*map(str, on_map(cs2cs, pole.base_position_m)), "45"]
    words = ["rtk", pole.rover, "--base", pole.base, "--nav", pole.nav, "-o", tmp_path, "--mode", "static", "--json"]
    words += ["--base-position", *base, "--base-crs", SHIFTED, "--crs", SHIFTED, "--geoid", geoid, "--base-elevation"]
    assert run(list(map(str, words))) == 0
    point, truth = json.loads(capsys.readouterr().out)["point"], to_degrees(pole.route_m[0])
    found = [point[name] for name in ("easting", "northing", "elevation", "height")]
    assert found == pytest.approx([*on_map(cs2cs, pole.route_m[0]), truth[2] + 15, truth[2]], abs=0.015)
    (feature,) = json.loads((tmp_path / "point.geojson").read_text())["features"]
    assert feature["geometry"]["coordinates"][:2] == pytest.approx(truth[:2], abs=1e-7)
    assert feature["properties"]["easting"] == point["easting"]


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"crs": "EPSG:4326+5701"}, "lacks the geoid"),
        ({"base_elevation": True}, "which is not given"),
        ({"base_elevation": True, "base_position": "30.52 114.49 45"}, "needs a geoid"),
    ],
)
def test_what_cannot_give_elevations_is_refused_before_the_long_work(pole, rnx2rtkp, tmp_path, keywords, cause):
    shares = [0.0]
    with pytest.raises(SlipScanError, match=cause):
        compare_rtk(pole.rover, pole.base, pole.nav, tmp_path / "out", progress=shares.append, **keywords)
    assert max(shares) <= 0.1
