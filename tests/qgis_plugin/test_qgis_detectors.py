"""The three detectors, from a file to layers and cleaned RINEX."""

import gzip
import math
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest
from qgis.core import QgsDistanceArea, QgsPointXY, QgsProcessingException
from qgis_helpers import TEMPORARY, Log, events, features, layer_events, with_header

import slipscan
from slipscan.core.geodesy.ellipsoid import to_geographic
from slipscan.core.simulate import simulate

LAYERS = dict.fromkeys(("OUTPUT", "STATIONS", "SATELLITES", "ROUTE"), TEMPORARY)


def distance_m(feature, ecef_m):
    measure = QgsDistanceArea()
    measure.setEllipsoid("EPSG:7030")
    lon_deg, lat_deg, _ = to_geographic(np.array([ecef_m]))
    return measure.measureLine(feature.geometry().asPoint(), QgsPointXY(lon_deg[0], lat_deg[0]))


def test_detect_finds_the_simulated_slips_and_counts_them(run, station):
    result = run("detect", INPUT=station.rover, NAV=[station.nav], **LAYERS)
    assert layer_events(result["OUTPUT"]) == events(station.slips)
    assert result["SLIP_COUNT"] == 8
    (row,) = features(result["STATIONS"])
    assert row["slips"] == sum(satellite["slips"] for satellite in features(result["SATELLITES"])) == 8
    assert row["slip_rate"] == pytest.approx(8e4 / row["tested"])
    assert distance_m(row, station.route_m[0]) < 20
    assert features(result["ROUTE"]) == []


@pytest.mark.parametrize(
    ("name", "parameters", "options"),
    [
        ("detect", {"REPAIR": True, "SYSTEMS": [2]}, {"repair": True, "systems": "E"}),
        ("ionosphereresidual", {}, {"method": "ionosphere"}),
        (
            "ionosphereresidual",
            {"FIXED": True, "THRESHOLD": 0.02, "PAIRS": "E:L1C/L7Q, G:L1C/L2W"},
            {"method": "ionosphere", "fixed": True, "threshold": 0.02, "pairs": ("E:L1C/L7Q", "G:L1C/L2W")},
        ),
        (
            "phasecode",
            {"FIXED": True, "THRESHOLD": 3, "SECOND_THRESHOLD": 2},
            {"method": "phase-code", "fixed": True, "threshold": 3, "second_threshold": 2},
        ),
    ],
)
def test_cleaned_file_equals_the_librarys(run, station, tmp_path, name, parameters, options):
    expected = slipscan.clean(station.rover, tmp_path / "library.obs", **options)
    result = run(name, INPUT=station.rover, OUTPUT=TEMPORARY, CLEANED=tmp_path / "qgis.obs.gz", **parameters)
    assert result["SLIP_COUNT"] == expected.slip_count > 0
    assert result["CLEANED"] == str(tmp_path / "qgis.obs.gz")
    assert gzip.decompress((tmp_path / "qgis.obs.gz").read_bytes()) == (tmp_path / "library.obs").read_bytes()


def test_a_pair_is_pruned_as_the_library_does_it(run, tmp_path):
    pair = simulate(tmp_path, duration_s=180, systems="GE", slips=3, base_slips=2, half_cycles=2)
    expected = {name: tmp_path / f"{name}.obs" for name in ("CLEANED", "CLEANED_BASE")}
    slipscan.clean(
        pair.rover, expected["CLEANED"], pair.nav, base=pair.base, base_output=expected["CLEANED_BASE"], prune=True
    )
    result = run("detect", INPUT=pair.rover, BASE=pair.base, NAV=pair.nav, PRUNE=True, BASE_SLIPS=TEMPORARY)
    assert layer_events(result["BASE_SLIPS"]) == events(pair.base_slips)
    for name, path in expected.items():
        assert Path(result[name]).read_bytes() == path.read_bytes()
    run("applyslips", SLIPS=result["BASE_SLIPS"], CLEANED=tmp_path / "reviewed.obs")
    assert (tmp_path / "reviewed.obs").read_bytes() == expected["CLEANED_BASE"].read_bytes()


@pytest.mark.parametrize(
    "base",
    [
        {"BASE_POSITION": "30.52 114.49 30.0"},
        {"BASE_POSITION": "259150.792 3379088.049 28.2", "BASE_CRS": "EPSG:32650", "BASE_HEIGHT": 1.8},
    ],
)
def test_detect_takes_the_base_position_as_the_other_tools_do(run, flight, base):
    log, pair = Log(), {"INPUT": flight.rover, "BASE": flight.base, "NAV": flight.nav, "CLEANING": 1}
    assert run("detect", log, **pair, **base)["REPAIRED_COUNT"] == 6
    assert not [warning for warning in log.warnings if "base position" in warning]


def test_a_base_position_that_the_data_contradict_is_warned_of(run, flight):
    log = Log()
    run("detect", log, INPUT=flight.rover, BASE=flight.base, NAV=flight.nav, BASE_POSITION="30.53 114.49 30.0")
    assert any("the base position is 1,1" in warning for warning in log.warnings), log.warnings


def test_a_file_for_ppp_is_the_librarys_from_detect_and_from_a_table(run, station, tmp_path):
    slipscan.clean(station.rover, tmp_path / "library.obs", for_ppp=True)
    plain = run("detect", INPUT=station.rover, OUTPUT=TEMPORARY, CLEANED=tmp_path / "plain.obs")
    run("detect", INPUT=station.rover, FOR_PPP=True, CLEANED=tmp_path / "detect.obs")
    run("applyslips", SLIPS=plain["OUTPUT"], FOR_PPP=True, CLEANED=tmp_path / "table.obs")
    body = {path.stem: path.read_bytes().split(b"END OF HEADER")[1] for path in tmp_path.glob("*.obs")}
    assert body["library"] == body["detect"] == body["table"] != body["plain"]


def test_navigation_may_be_a_folder_whose_files_are_not_written_over(run, station, tmp_path):
    nav = Path(shutil.copy(station.nav, tmp_path))
    rows = features(run("detect", INPUT=station.rover, NAV=[tmp_path], OUTPUT=TEMPORARY)["OUTPUT"])
    assert all(row["elevation"] > 0 for row in rows)
    with pytest.raises(QgsProcessingException, match="over an input"):
        run("detect", INPUT=station.rover, NAV=[tmp_path], CLEANED=nav)
    assert nav.read_bytes() == station.nav.read_bytes()


def test_an_rtcm_log_takes_its_date_from_the_dialog(run, data, rnx2rtkp, tmp_path):
    source = data / "raw" / "netr9-msm.rtcm3"
    outputs = {"STATIONS": TEMPORARY, "OUTPUT": TEMPORARY, "CLEANED": tmp_path / "direct.obs"}
    result = run("detect", INPUT=source, RTCM_DATE="2012-10-14", **outputs)
    assert features(result["STATIONS"])[0]["end_time"].toString("yyyy-MM-dd") == "2012-10-14"
    run("applyslips", SLIPS=result["OUTPUT"], CLEANED=tmp_path / "reviewed.obs")
    reviewed, direct = (path.read_bytes().split(b"END OF HEADER")[1] for path in tmp_path.iterdir())
    assert reviewed == direct


def test_a_raw_logs_orbits_can_be_written(run, data, convbin, tmp_path):
    source = data / "raw" / "netr9-msm.rtcm3"
    result = run("detect", INPUT=source, RTCM_DATE="2012-10-14", NAV_OUTPUT=tmp_path / "log.nav")
    assert slipscan.read_nav(result["NAV_OUTPUT"]).satellites


def test_a_file_without_orbits_has_none_to_write(run, station, tmp_path):
    with pytest.raises(QgsProcessingException, match="no orbits to write to “Orbits of a raw log”"):
        run("detect", INPUT=station.rover, NAV_OUTPUT=tmp_path / "log.nav", CLEANED=tmp_path / "clean.obs")
    assert list(tmp_path.iterdir()) == []


def test_slips_lie_at_pierce_points_with_orbits_and_else_at_the_station(run, station):
    for row in features(run("detect", INPUT=station.rover, NAV=station.nav, OUTPUT=TEMPORARY)["OUTPUT"]):
        elevation = math.radians(row["elevation"])
        central_angle = math.acos(6371 / (6371 + 350) * math.cos(elevation)) - elevation
        assert distance_m(row, station.route_m[0]) == pytest.approx(6371e3 * central_angle, rel=0.03)
    for parameters in ({}, {"NAV": station.nav, "PLACEMENT": 2}):
        rows = features(run("detect", INPUT=station.rover, OUTPUT=TEMPORARY, **parameters)["OUTPUT"])
        assert max(distance_m(row, station.route_m[0]) for row in rows) < 20


def test_a_moving_receivers_slips_lie_on_its_route(run, flight):
    result = run("detect", INPUT=flight.rover, NAV=flight.nav, **LAYERS)
    (route,) = features(result["ROUTE"])
    assert route["source"] == "code"
    for row in features(result["OUTPUT"]):
        epoch = flight.times.searchsorted(np.datetime64(row["time"].toPyDateTime()))
        assert distance_m(row, flight.route_m[epoch]) < 15
    pierced = run("detect", INPUT=flight.rover, NAV=flight.nav, PLACEMENT=1, OUTPUT=TEMPORARY)["OUTPUT"]
    assert min(distance_m(row, flight.route_m[0]) for row in features(pierced)) > 10_000


def test_a_file_without_a_position_gives_tables(run, station, tmp_path):
    path = with_header(station.rover, tmp_path / "nowhere.obs", "APPROX POSITION XYZ", f"{0:14.4f}" * 3)
    log = Log()
    result = run("detect", log, INPUT=path, **LAYERS)
    for name in ("OUTPUT", "STATIONS", "SATELLITES"):
        assert {row.hasGeometry() for row in features(result[name])} == {False}
    assert any("no position" in warning for warning in log.warnings)


def test_report_and_progress(run, flight, tmp_path):
    log = Log()
    result = run("ionosphereresidual", log, INPUT=flight.rover, OUTPUT=TEMPORARY, REPORT=tmp_path / "report.html")
    assert "SIMULATED ROVER" in (tmp_path / "report.html").read_text()
    assert result["REPORT"] == str(tmp_path / "report.html")
    assert log.shares == sorted(log.shares)
    assert len(log.shares) > 5
    assert log.shares[-1] == 100


def test_without_matplotlib_only_the_report_is_left_out(run, flight, tmp_path, monkeypatch):
    for module in {"matplotlib", *(name for name in sys.modules if name.startswith("matplotlib"))}:
        monkeypatch.setitem(sys.modules, module, None)
    log = Log()
    result = run("detect", log, INPUT=flight.rover, OUTPUT=TEMPORARY, REPORT=tmp_path / "report.html")
    assert result["SLIP_COUNT"] > 0
    assert "REPORT" not in result
    assert any("matplotlib" in warning for warning in log.warnings)


@pytest.fixture(scope="module")
def bad_inputs(station, tmp_path_factory):
    folder = tmp_path_factory.mktemp("bad")
    (folder / "empty.obs").touch()
    header, body = station.rover.read_bytes().split(b"END OF HEADER")
    (folder / "codes.obs").write_bytes(
        header.replace(b" L1C", b" D1P").replace(b" L2", b" X2").replace(b" L7", b" X7") + b"END OF HEADER" + body
    )
    single = simulate(folder, duration_s=30, bands=1, slips=0, systems="G").rover
    return {"navigation": station.nav, "single": single} | {
        name: folder / f"{name}.obs" for name in ("missing", "empty", "codes")
    }


@pytest.mark.parametrize(
    ("case", "cause"),
    [
        ("missing", "(?i)no such file|not exist"),
        ("empty", "empty"),
        ("navigation", "navigation"),
        ("codes", "carrier phase"),
        ("single", "frequenc"),
    ],
)
def test_bad_input_gets_one_line_and_no_file(run, bad_inputs, tmp_path, case, cause):
    outputs = {"OUTPUT": tmp_path / "slips.gpkg", "CLEANED": tmp_path / "clean.obs", "REPORT": tmp_path / "r.html"}
    with pytest.raises(QgsProcessingException, match=cause) as caught:
        run("ionosphereresidual", INPUT=bad_inputs[case], **outputs)
    assert str(caught.value).startswith(str(bad_inputs[case]))
    assert "\n" not in str(caught.value).strip()
    assert list(tmp_path.iterdir()) == []
