"""A day of static points and a drone's flight folder, from the sample data to layers on the map."""

import csv
import sys

import numpy as np
import pytest
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsProcessingException,
    QgsProcessingParameterDefinition,
)
from qgis_helpers import TEMPORARY, Log, features

from slipscan.core.geodesy.ellipsoid import to_ecef, to_geographic
from slipscan.core.simulate import simulate, write_point_day
from slipscan.core.simulate.photos import write_flight

pytestmark = pytest.mark.usefixtures("rnx2rtkp")
UTM, WGS84 = (QgsCoordinateReferenceSystem(code) for code in ("EPSG:32650", "EPSG:4326"))
BASE_FIELDS = ["BASE_POSITION", "BASE_CRS", "BASE_LAYER", "BASE_HEIGHT_FIELD", "BASE_HEIGHT"]
SEPARATION_M = -14.25


@pytest.fixture(scope="module")
def day(tmp_path_factory):
    return write_point_day(tmp_path_factory.mktemp("day"), count=3, interval_s=15, systems="GE")


@pytest.fixture(autouse=True)
def without_plots(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.backends.backend_agg", None)


def inputs(day, folder):
    return {"ROVER": [str(day.rover)], "BASE": [str(day.base)], "NAV": [str(day.nav)], "FOLDER": folder / "results"}


def places_m(layer, project):
    to_degrees = QgsCoordinateTransform(layer.crs(), WGS84, project)
    vertices = [feature.geometry().vertexAt(0) for feature in features(layer)]
    return np.array([to_ecef(*to_degrees.transform(vertex.x(), vertex.y()), vertex.z()) for vertex in vertices])


@pytest.mark.parametrize(
    ("name", "shown"),
    [
        ("staticpoints", ["ROVER", "BASE", "NAV", "ROVER_HEIGHT", "FIELD_BOOK", *BASE_FIELDS, "CRS"]),
        ("photopositions", ["INPUT", "BASE", "NAV", *BASE_FIELDS, "CRS"]),
    ],
)
def test_each_job_shows_only_what_it_needs_and_prunes(provider, name, shown):
    algorithm, advanced = provider.algorithm(name), QgsProcessingParameterDefinition.Flag.FlagAdvanced
    fields = [field for field in algorithm.parameterDefinitions() if not field.isDestination()]
    assert [field.name() for field in fields if not field.flags() & advanced] == shown
    cleaning = algorithm.parameterDefinition("CLEANING")
    assert cleaning.options()[cleaning.defaultValue()].startswith("Prune")


def test_points_open_labelled_and_in_the_projects_system(opened, project, day, tmp_path):
    project.setCrs(UTM)
    values = {"BASE_POSITION": "30.52 114.49 30", "FIELD_BOOK": day.field_book, "KNOWN_POINTS": day.known_points}
    (layer,) = opened("staticpoints", **inputs(day, tmp_path), **values).values()
    assert (layer.crs(), layer.labelsEnabled(), layer.labeling().settings().fieldName) == (UTM, True, "name")
    rows = features(layer)
    assert [(row["name"], row["fixed"]) for row in rows] == [(name, 1) for name in day.names]
    assert np.abs(places_m(layer, project) - day.markers_m).max() < 0.02
    assert max(abs(row["miss_u"]) for row in rows) < 0.02
    with open(tmp_path / "results" / "points.csv", encoding="utf-8-sig") as stream:
        assert [float(row["easting"]) for row in csv.DictReader(stream)] == [row["easting"] for row in rows]


def test_a_base_elevation_gives_elevations(run, day, tmp_path):
    grid = tmp_path / "flat.gtx"
    header = np.array([30, 114, 1, 1], ">f8").tobytes() + np.array([2, 2], ">i4").tobytes()
    grid.write_bytes(header + np.full(4, SEPARATION_M, ">f4").tobytes())
    base = {"BASE_POSITION": f"30.52 114.49 {30 - SEPARATION_M}", "BASE_ELEVATION": True}
    with pytest.raises(QgsProcessingException, match=r"“The base's height is an elevation” needs.*“Geoid file”"):
        run("staticpoints", **inputs(day, tmp_path), **base)
    assert list((tmp_path / "results").iterdir()) == []
    rows = features(
        run("staticpoints", GEOID=grid, OUTPUT=tmp_path / "p.shp", **inputs(day, tmp_path), **base)["OUTPUT"]
    )
    elevations_m = to_geographic(day.markers_m)[2] - SEPARATION_M
    assert [row["elevation"] for row in rows] == pytest.approx(elevations_m, abs=0.02)
    assert [row.geometry().vertexAt(0).z() for row in rows] == pytest.approx(elevations_m, abs=0.02)


def test_one_bad_file_is_a_row_without_a_place(run, day, tmp_path):
    (tmp_path / "empty.obs").touch()
    values, log = inputs(day, tmp_path), Log()
    values["ROVER"].append(tmp_path / "empty.obs")
    result = run("staticpoints", log, OUTPUT=TEMPORARY, **values)
    assert (result["POINT_COUNT"], result["FIXED_COUNT"]) == (4, 3)
    assert [row.hasGeometry() for row in features(result["OUTPUT"])] == [True] * 3 + [False]
    assert sum("empty.obs" in warning for warning in log.warnings) == 1


def test_a_flight_folder_gives_a_layer_and_the_exports(run, project, tmp_path):
    sample = simulate(tmp_path, duration_s=20, interval_s=0.2, systems="GE", slips=2, marks=4)
    flight = write_flight(sample, tmp_path)
    before = sorted(flight.iterdir())
    values = {"BASE": [sample.base], "BASE_POSITION": "30.52 114.49 30", "CRS": UTM, "FOLDER": tmp_path / "results"}
    result = run("photopositions", INPUT=flight, OUTPUT=TEMPORARY, **values)
    assert (result["PHOTO_COUNT"], result["CONFIRMED_COUNT"]) == (4, 4)
    assert np.abs(places_m(result["OUTPUT"], project) - sample.exposures.camera_m).max() < 0.03
    with open(result["GEO_TXT"]) as stream:
        assert [line.split()[0] for line in stream] == [
            "EPSG:32650",
            *(row["photo"] for row in features(result["OUTPUT"])),
        ]
    assert sorted(flight.iterdir()) == before


def test_the_sample_data_of_the_dialog_serves_both_jobs(provider, run, tmp_path):
    assert provider.algorithm("sampledata").parameterDefinition("JOBS").defaultValueForGui()
    sample = run("sampledata", FOLDER=tmp_path / "sample", DURATION=1, SLIPS=1, JOBS=True)
    assert run("photopositions", INPUT=sample["FLIGHT"], BASE=sample["BASE"], FOLDER=TEMPORARY)["PHOTO_COUNT"] == 12
    names = {path.name for path in (tmp_path / "sample" / "simulated-points").iterdir()}
    assert {"simulated-rover.obs", "simulated-base.obs", "simulated-field-book.csv"} <= names
