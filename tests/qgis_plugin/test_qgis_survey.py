"""From field files to coordinates in QGIS: the base, the heights, the static point and camera positions."""

import html
import re
import sys
from pathlib import Path

import numpy as np
import pytest
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsFeature,
    QgsGeometry,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsVectorLayer,
)
from qgis_helpers import TEMPORARY, Log, as_layer, features, released_model

from slipscan import read_obs
from slipscan.algorithms.delivery import outputs
from slipscan.core.geodesy.ellipsoid import to_ecef, to_geographic
from slipscan.core.simulate import simulate
from slipscan.core.simulate.antenna_moves import AntennaMove

pytestmark = pytest.mark.usefixtures("rnx2rtkp")
# The simulated base, 30.52 N 114.49 E, in UTM zone 50 N.
EASTING, NORTHING = 259150.792, 3379088.049


@pytest.fixture(scope="module")
def pole(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pole")
    return simulate(folder, moving=False, duration_s=900, interval_s=30, systems="GE", slips=0)


@pytest.fixture(scope="module")
def drone(tmp_path_factory):
    return simulate(tmp_path_factory.mktemp("drone"), duration_s=20, interval_s=0.2, systems="G", slips=2, marks=4)


@pytest.fixture(autouse=True)
def without_plots(monkeypatch):
    """They take most of a run's time, and have their own tests."""
    monkeypatch.setitem(sys.modules, "matplotlib.backends.backend_agg", None)


def inputs(sample, folder):
    return {"ROVER": sample.rover, "BASE": sample.base, "NAV": [sample.nav], "FOLDER": folder / "rtk"}


def places_m(output):
    vertices = (feature.geometry().vertexAt(0) for feature in features(output))
    return np.array([to_ecef(vertex.x(), vertex.y(), vertex.z()) for vertex in vertices])


@pytest.mark.parametrize(
    "base",
    [
        {"BASE_POSITION": f"{EASTING} {NORTHING} 28.2", "BASE_CRS": "EPSG:32650"},
        {"BASE_POINT": f"{EASTING},{NORTHING} [EPSG:32650]", "BASE_POINT_HEIGHT": 28.2},
        {"BASE_POINT": "114.49,30.52 [EPSG:4326]", "BASE_POINT_HEIGHT": 28.2},
        {"BASE_POSITION": "30°31'12\"N 114°29'24\"E 28,2", "BASE_CRS": "EPSG:4979"},
    ],
    ids=["typed in UTM", "picked in UTM", "picked in degrees", "typed in seconds"],
)
def test_a_static_run_gives_the_marker_under_the_pole(run, pole, tmp_path, base):
    heights = {"BASE_HEIGHT": 1.8, "ROVER_HEIGHT": 2.0}
    result = run("rtklibcompare", MODE=1, POINT=tmp_path / "point.shp", **inputs(pole, tmp_path), **heights, **base)
    longitude, latitude, height_m = to_geographic(pole.route_m[0])
    assert np.linalg.norm(places_m(result["POINT"])[0] - to_ecef(longitude, latitude, height_m - 2)) < 0.01
    (point,) = features(result["POINT"])
    assert point["fixed"] == 1
    assert 0 < point["sigma_u"] < 0.02


@pytest.mark.parametrize(
    ("base", "message"),
    [
        ({"BASE_POINT": "114.49,30.52 [EPSG:4326]"}, "needs “Height of the base point"),
        ({"BASE_POINT": "114.49,30.52 [EPSG:4326]", "BASE_POSITION": "30 114 0"}, "Give either"),
        ({"BASE_POSITION": "155000 463000 5", "BASE_CRS": "EPSG:7415"}, "nl_nsgi"),
        ({"BASE_POSITION": "30.52 114.49 30", "BASE_CRS": "EPSG:4610"}, "no way from Xian 1980"),
        ({"BASE_POSITION": "30.52 114.49 30", "BASE_CRS": "EPSG:999999"}, "does not know"),
    ],
)
def test_a_base_that_is_not_fully_placed_is_refused(run, pole, tmp_path, base, message):
    with pytest.raises(QgsProcessingException, match=message):
        run("rtklibcompare", **inputs(pole, tmp_path), **base)


@pytest.mark.parametrize("code", ["EPSG:2100", "EPSG:3405", "EPSG:2039"])
def test_a_base_on_a_shifted_datum_gives_layers_that_are_right_on_the_map(run, project, tmp_path, monkeypatch, code):
    """QGIS's own transformation is the judge, as it is what draws the map."""
    longitude, latitude = {"EPSG:2100": (23.7, 38.0), "EPSG:3405": (105.8, 21.0), "EPSG:2039": (35.0, 32.0)}[code]
    monkeypatch.setattr("slipscan.core.simulate.sky.SITE_LONGITUDE_DEG", longitude)
    for name, module in list(sys.modules.items()):
        if name.startswith("slipscan.core.simulate.") and hasattr(module, "SITE_M"):
            monkeypatch.setattr(module, "SITE_M", to_ecef(longitude, latitude, 30.0))
    sample = simulate(tmp_path, moving=False, duration_s=900, interval_s=30, systems="GE", slips=0)
    grid, wgs84 = QgsCoordinateReferenceSystem(code), QgsCoordinateReferenceSystem("EPSG:4326")
    base = QgsCoordinateTransform(wgs84, grid, project).transform(longitude, latitude)
    values = {**inputs(sample, tmp_path), "BASE_POSITION": f"{base.x()} {base.y()} 30", "BASE_CRS": code}
    for crs in (None, code):
        layer = run("rtklibcompare", MODE=1, POINT=TEMPORARY, CRS=crs, **values)["POINT"]
        assert layer.crs() == (grid if crs else wgs84)
        (point,) = features(layer)
        drawn = QgsCoordinateTransform(layer.crs(), wgs84, project).transform(point.geometry().asPoint())
        assert np.linalg.norm(to_ecef(drawn.x(), drawn.y(), point["height"]) - sample.route_m[0]) < 0.05
    assert (point["easting"], point["northing"]) == pytest.approx(tuple(point.geometry().asPoint()), abs=0.001)


def test_a_script_that_names_no_system_gets_degrees_whatever_the_project_has(run, project, pole, tmp_path):
    project.setCrs(QgsCoordinateReferenceSystem("EPSG:32650"))
    layers = dict.fromkeys(("BEFORE", "AFTER", "OUTPUT", "CAMERAS", "POINT"), TEMPORARY)
    for crs, expected in (({}, "EPSG:4326"), ({"CRS": "ProjectCrs"}, "EPSG:32650")):
        result = run("rtklibcompare", **inputs(pole, tmp_path), **layers, **crs)
        assert {result[name].crs().authid() for name in layers} == {expected}
        assert ("easting" in result["AFTER"].fields().names()) == bool(crs)


def control_points(crs, *rows):
    layer = QgsVectorLayer(f"Point?crs={crs}&field=h:string", "control", "memory")
    for wkt, height in rows:
        feature = QgsFeature(layer.fields())
        feature.setGeometry(QgsGeometry.fromWkt(wkt))
        feature["h"] = height
        layer.dataProvider().addFeature(feature)
    return layer


def test_the_base_can_be_the_selected_feature_of_a_layer(run, project, pole, tmp_path):
    layer = control_points("EPSG:32650", ("Point (259000 3379000)", "12"), (f"Point ({EASTING} {NORTHING})", "30,0"))
    project.addMapLayer(layer).selectByIds([2])
    values = {**inputs(pole, tmp_path), "MODE": 1, "POINT": TEMPORARY, "BASE_HEIGHT_FIELD": "h"}
    log = Log()
    result = run("rtklibcompare", log, BASE_LAYER=QgsProcessingFeatureSourceDefinition(layer.id(), True), **values)
    assert np.linalg.norm(places_m(result["POINT"])[0] - pole.route_m[0]) < 0.01
    assert log.warnings[0].startswith("“Base antenna height (m)” is not set")
    with pytest.raises(QgsProcessingException, match="must give one point"):
        run("rtklibcompare", BASE_LAYER=layer, **values)


@pytest.mark.parametrize(
    ("height", "more", "message"),
    [
        ("30", {}, "needs “Field with that point's height”"),
        (None, {"BASE_HEIGHT_FIELD": "h"}, "no number in its field h"),
        ("30", {"BASE_HEIGHT_FIELD": "h", "BASE_CRS": "EPSG:32650"}, "differs"),
    ],
)
def test_a_feature_that_leaves_the_base_in_doubt_is_refused(run, pole, tmp_path, height, more, message):
    layer = control_points("EPSG:4326", ("Point (114.49 30.52)", height))
    with pytest.raises(QgsProcessingException, match=message):
        run("rtklibcompare", BASE_LAYER=layer, **inputs(pole, tmp_path), **more)


def test_a_cancel_while_the_layers_are_written_keeps_the_earlier_run(run, pole, tmp_path, monkeypatch):
    values = {**inputs(pole, tmp_path), "AFTER": tmp_path / "after.geojson"}
    run("rtklibcompare", **values)
    earlier = {path: path.read_bytes() for path in tmp_path.rglob("*.*")}
    log, write_layer = Log(), outputs.write_layer
    monkeypatch.setattr(outputs, "write_layer", lambda *arguments: log.cancel() or write_layer(*arguments))
    assert run("rtklibcompare", log, ROVER_HEIGHT=2, **values) == {}
    assert {path: path.read_bytes() for path in tmp_path.rglob("*.*")} == earlier


def test_the_best_positions_name_their_runs_and_hide_those_after_cleaning(opened, project, pole, tmp_path):
    layers = opened("rtklibcompare", **{**inputs(pole, tmp_path), "NAV": [str(pole.nav)]})
    rows = features(layers["Best positions"])
    assert len(rows) == len(pole.times)
    assert all(row["run"] for row in rows)
    shown = {layer.name() for layer in project.layerTreeRoot().checkedLayers()}
    assert "Best positions" in shown
    assert "Positions after cleaning" not in shown


def test_a_ppp_configuration_needs_no_base_and_any_other_does(run, pole, tmp_path):
    (tmp_path / "ppp.conf").write_text("pos1-posmode=ppp-static\npos1-ionoopt=dual-freq\npos1-tropopt=saas\n")
    values = {**inputs(pole, tmp_path), "BASE": None, "BEST": TEMPORARY}
    result = run("rtklibcompare", CONFIG=tmp_path / "ppp.conf", **values)
    assert "CLEANED_BASE" not in result
    assert np.linalg.norm(places_m(result["BEST"])[-1] - pole.route_m[0]) < 10
    with pytest.raises(QgsProcessingException, match="“Base observations”"):
        run("rtklibcompare", **values)


def test_the_antenna_fields_reach_the_engine(run, pole, tmp_path):
    (tmp_path / "empty.atx").write_text("no calibration")
    with pytest.raises(QgsProcessingException, match=r"empty\.atx"):
        run("rtklibcompare", ANTEX=tmp_path / "empty.atx", **inputs(pole, tmp_path))
    log = Log()
    run("rtklibcompare", log, BASE_ANTENNA="TRM57971.00 TZGD", ROVER_ANTENNA="LEIGS18 NONE", **inputs(pole, tmp_path))
    named = ("“Antenna calibration file”", "TRM57971.00", "LEIGS18")
    assert any(all(text in warning for text in named) for warning in log.warnings), log.warnings


@pytest.mark.parametrize("name", ["detect", "rtklibcompare", "staticpoints"])
def test_a_base_that_moved_is_warned_of_once_by_every_tool(run, tmp_path, name):
    moves = (AntennaMove(450.0, (20.0, 0.0, 0.0)),)
    sample = simulate(tmp_path, moving=False, duration_s=900, interval_s=30, systems="GE", slips=0, base_moves=moves)
    log = Log()
    run(name, log, INPUT=sample.rover, **inputs(sample, tmp_path))
    assert sum(bool(re.search(r"base moved.*\b(19|20)[.\d]* m", warning)) for warning in log.warnings) == 1, (
        log.warnings
    )


def test_hourly_base_files_are_joined(run, pole, tmp_path):
    header, *epochs = pole.base.read_text().split("\n>")
    halves = [tmp_path / "late.obs", tmp_path / "early.obs"]
    for path, part in zip(halves, (epochs[15:], epochs[:15])):
        path.write_text("\n>".join([header, *part]).rstrip("\n") + "\n")
    assert run("rtklibcompare", **{**inputs(pole, tmp_path), "BASE": halves})["CONFIRMED_RATE_AFTER"] > 90


def test_camera_positions_have_heights_and_photos(run, drone, tmp_path):
    for number in range(4):
        (tmp_path / f"DJI_{number}.JPG").touch()
    camera = {"EVENTS": drone.marks, "PHOTOS": tmp_path, "CAMERAS": tmp_path / "cameras.gpkg"}
    result = run("rtklibcompare", REPAIR=True, AFTER=TEMPORARY, **camera, **inputs(drone, tmp_path))
    assert np.abs(places_m(result["CAMERAS"]) - drone.exposures.camera_m).max() < 0.03
    rows = [(row["photo"], row["status"]) for row in features(result["CAMERAS"])]
    assert rows == [(f"DJI_{number}.JPG", "confirmed") for number in range(4)]
    assert len(Path(result["EVENTS_CSV"]).read_text().splitlines()) == 5
    assert np.abs(places_m(result["AFTER"]) - drone.route_m).max() < 0.05
    released = ["time", "quality", "satellites", "ratio", "height", "subsecond"]
    assert as_layer(result["AFTER"]).fields().names()[:6] == released


def test_doubtful_fixes_have_a_symbol_of_their_own_and_empty_layers_stay_closed(opened, pole, tmp_path):
    layers = opened("rtklibcompare", **{**inputs(pole, tmp_path), "NAV": [str(pole.nav)]})
    legend = layers["Positions after cleaning"].renderer().legendSymbolItems()
    assert [item.label() for item in legend][:2] == ["Fixed, confirmed", "Fixed, doubtful"]
    assert not {"Camera positions", "Static point"} & set(layers)


def test_the_report_names_fields_and_not_flags(run, pole, tmp_path, monkeypatch):
    monkeypatch.undo()  # with the report
    result = run("rtklibcompare", **inputs(pole, tmp_path))
    page = html.unescape(Path(result["REPORT"]).read_text("utf-8"))
    assert "“Base position" in page
    assert "--base-position" not in page


def fix_rates(model, sample, folder):
    log = Log()
    values = {"ROVER": str(sample.rover), "BASE": str(sample.base), "NAV": [str(sample.nav)]}
    outputs = {"detect:Slips": TEMPORARY, "rtklib:Folder for RTKLIB's files": str(folder)}
    results, succeeded = model.run({**values, **outputs}, QgsProcessingContext(), log)
    assert succeeded, log.errors
    return [results["CHILD_RESULTS"]["rtklib"][f"FIX_RATE_{when}"] for when in ("BEFORE", "AFTER")]


def test_the_model_reports_the_true_before_and_its_released_form_still_runs(provider, run, drone, tmp_path):
    before, after = fix_rates(provider.algorithm("cleanthenrtklib").create(), drone, tmp_path / "new")
    assert before == run("rtklibcompare", **inputs(drone, tmp_path))["FIX_RATE_BEFORE"] < after
    assert fix_rates(released_model("cleanthenrtklib", "1.1.0"), drone, tmp_path / "last") == [before, after]
    assert fix_rates(released_model("cleanthenrtklib", "1.0.0"), drone, tmp_path / "first")[1] > 95


def test_sample_data_has_marks_and_on_request_troubles(run, tmp_path):
    tidy = run("sampledata", FOLDER=tmp_path / "tidy", DURATION=1, SLIPS=2)
    troubled = run("sampledata", FOLDER=tmp_path / "troubled", DURATION=1, SLIPS=2, TROUBLES=True)
    assert len(Path(tidy["EVENTS"]).read_text().splitlines()) == 12
    assert [len(read_obs(sample["ROVER"]).times) for sample in (tidy, troubled)] == [60, 59]
