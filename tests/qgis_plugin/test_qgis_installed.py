"""The ZIP as a user gets it: its content, and its work in a fresh profile of a stock QGIS."""

import configparser
import json
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path, PurePosixPath

import pytest
from qgis_helpers import features, fresh_profile

import slipscan

REQUIRED_METADATA = "name description about version author email qgisMinimumVersion homepage tracker repository"


def program(*names):
    return next(filter(None, map(shutil.which, names)), None) or pytest.skip(f"{names[-1]} is not installed")


def test_the_zip_meets_the_plugin_repositorys_rules(plugin_zip):
    with zipfile.ZipFile(plugin_zip) as archive:
        paths = [PurePosixPath(name) for name in archive.namelist()]
        metadata = configparser.ConfigParser()
        metadata.read_string(archive.read("slipscan/metadata.txt").decode())
    general = metadata["general"]
    assert all(general[key] for key in REQUIRED_METADATA.split())
    assert general["version"] == slipscan.__version__
    assert general.getboolean("hasProcessingProvider")
    assert {path.parts[0] for path in paths} == {"slipscan"}
    for name in ("LICENSE", general["icon"], "i18n/fr.json", "i18n/zh.json"):
        assert PurePosixPath("slipscan", name) in paths
    assert {path.suffix for path in paths} <= {"", ".py", ".txt", ".md", ".svg", ".png", ".model3", ".json"}
    assert not [path for path in paths if any(part.startswith((".", "__pycache__", "tests")) for part in path.parts)]
    assert plugin_zip.stat().st_size < 25e6


def test_loading_the_plugin_imports_no_optional_package():
    script = (
        "import sys; from importlib.util import find_spec; from qgis.core import QgsApplication; "
        "application = QgsApplication([], False); application.initQgis(); "
        "find_spec('processing') and __import__('processing'); of_qgis = set(sys.modules); "
        "import slipscan; plugin = slipscan.classFactory(None); plugin.initProcessing(); "
        "print(len(plugin.provider.algorithms()), *set(sys.modules) - of_qgis, flush=True)"
    )
    count, *modules = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout.split()
    assert int(count) >= 8
    assert not {"matplotlib", "pyproj", "georinex", "xarray", "hatanaka", "multiprocessing"} & set(modules)


@pytest.fixture(scope="module")
def qgis_process(plugin_zip, tmp_path_factory):
    executable = program("qgis_process.bin", "qgis_process")  # Debian 12's wrapper always fails
    environment = fresh_profile(plugin_zip, tmp_path_factory.mktemp("profile")) | {"QT_QPA_PLATFORM": "offscreen"}

    def qgis_process(algorithm, **parameters):
        command = [executable, "run", algorithm, "--json", "--", *(f"{k}={v}" for k, v in parameters.items())]
        return subprocess.run(command, env=environment, capture_output=True, text=True, timeout=300)

    return qgis_process


def test_a_code_hosts_zip_of_the_repository_works_as_it_is_and_in_french(checkout, station, tmp_path):
    with zipfile.ZipFile(tmp_path / "main.zip", "w") as archive:
        for folder, subfolders, names in os.walk(checkout):
            subfolders[:] = [name for name in subfolders if name[0] not in "._" and name not in ("build", "dist")]
            for path in (Path(folder, name) for name in names):
                archive.write(path, "slipscan-main" / path.relative_to(checkout))
    environment = fresh_profile(tmp_path / "main.zip", tmp_path, "[locale]\noverrideFlag=true\nuserLocale=fr\n")
    command = [program("qgis_process.bin", "qgis_process"), "run", "slipscan:detect", "--", f"INPUT={station.rover}"]
    done = subprocess.run(command, env=environment | {"QT_QPA_PLATFORM": "offscreen"}, capture_output=True, timeout=300)
    assert b"SLIP_COUNT:\t8" in done.stdout, done.stderr
    assert b"Recherche des sauts" in done.stdout


def results(done):
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)["results"]


def test_a_stock_qgis_cleans_a_file_as_archives_serve_it(qgis_process, station, tmp_path):
    source = tmp_path / "站 1.24d.gz"
    source.write_bytes(pytest.importorskip("hatanaka").compress(station.rover.read_bytes(), compression="gz"))
    outputs = {"OUTPUT": tmp_path / "slips.gpkg", "CLEANED": tmp_path / "clean.obs"}
    assert results(qgis_process("slipscan:detect", INPUT=source, NAV=station.nav, **outputs))["SLIP_COUNT"] == 8
    slipscan.clean(source, tmp_path / "library.obs", station.nav)  # with the hatanaka package
    assert outputs["CLEANED"].read_bytes() == (tmp_path / "library.obs").read_bytes()


def test_a_stock_qgis_cleans_a_station_day_with_its_sp3_file(qgis_process, data, tmp_path):
    source = data / "stations" / "ESBC00DNK_R_20201770000_01D_30S_MO.crx.gz"
    sp3 = data / "stations" / "GRG0MGXFIN_20201770000_01D_15M_ORB.SP3.gz"
    outputs = {"OUTPUT": tmp_path / "slips.gpkg", "CLEANED": tmp_path / "clean.obs"}
    results(qgis_process("slipscan:detect", INPUT=source, NAV=sp3, REPAIR="true", **outputs))
    expected = slipscan.clean(source, tmp_path / "library.obs", sp3, repair=True).slips
    assert outputs["CLEANED"].read_bytes() == (tmp_path / "library.obs").read_bytes()
    rows = features(outputs["OUTPUT"])
    assert len(rows) == len(expected)
    assert min(row["elevation"] for row in rows if row["satellite"][0] == "E") > -2


def test_bad_input_fails_without_a_traceback(qgis_process, station, tmp_path):
    done = qgis_process("slipscan:phasecode", INPUT=station.nav, OUTPUT=tmp_path / "slips.gpkg")
    assert done.returncode != 0
    assert "navigation" in done.stdout + done.stderr
    assert "Traceback" not in done.stdout + done.stderr


def test_the_stored_model_keeps_the_slips_above_an_elevation(qgis_process, checkout, station, tmp_path):
    outputs = {"detect:Slips": tmp_path / "slips.gpkg", "write:Cleaned RINEX": tmp_path / "model.obs"}
    model = checkout / "plugin" / "models" / "cleanaboveelevation.model3"
    results(qgis_process(model, INPUT=station.rover, NAV=station.nav, ELEVATION=35, **outputs))
    high = station.slips.select(station.slips.elevation >= 35)
    assert 0 < len(high) < len(station.slips)
    slipscan.clean(station.rover, tmp_path / "expected.obs", slips=high)
    written, expected = (path.read_bytes().split(b"END OF HEADER")[1] for path in sorted(tmp_path.glob("*.obs")))
    assert written == expected


def test_the_stored_model_cleans_and_runs_rtklib(qgis_process, flight, rnx2rtkp, tmp_path):
    outputs = {
        "detect:Slips": tmp_path / "slips.gpkg",
        "detect:Cleaned RINEX": tmp_path / "clean.obs",
        "rtklib:Positions after cleaning": tmp_path / "positions.gpkg",
        "rtklib:Folder for RTKLIB's files": tmp_path / "rtk",
    }
    results(qgis_process("slipscan:cleanthenrtklib", ROVER=flight.rover, BASE=flight.base, NAV=flight.nav, **outputs))
    qualities = [row["quality"] for row in features(tmp_path / "positions.gpkg")]
    assert qualities.count(1) > 0.95 * len(flight.times)


def test_every_dialog_runs_in_the_desktop(plugin_zip, rnx2rtkp, tmp_path):
    """It leaves a picture of each dialog, log and map in its temporary folder."""
    environment = fresh_profile(plugin_zip, tmp_path) | {"TOUR_FOLDER": os.fspath(tmp_path)}
    screen = [program("xvfb-run"), "--auto-servernum", "--server-args=-screen 0 1366x768x24"]
    desktop = [program("qgis"), "--nologo", "--noversioncheck", "--profiles-path", tmp_path]
    script = Path(__file__).with_name("desktop_tour.py")
    subprocess.run([*screen, "timeout", "300", *desktop, "--code", script], env=environment, capture_output=True)
    seen = json.loads((tmp_path / "tour.json").read_text())
    assert "crash" not in seen, seen["crash"]
    assert seen.pop("designer") == ["NAV"]
    review = {"action": "none", "after_undo": "repaired", "follows_the_action": True, "rings": [1, 0], "legible": True}
    assert seen.pop("review") == review
    for title, visit in seen.items():
        assert "Traceback" not in visit["log"], title
    batch, refused, cancelled = (seen.pop(title) for title in ("batch", "refused", "cancelled"))
    assert len(seen) == 12
    for title, visit in seen.items():
        assert visit["succeeded"], visit["log"]
        assert not visit["on_main_thread"], title
        assert visit["hidden_px"] <= 0, title
        assert set(visit["layers"].values()) <= {"RuleRenderer", "pointCluster", None}, title
        assert visit["layers"], title
    # There is a route, as the dialog offered the navigation file beside the rover.
    assert list(seen["detect"]["layers"]) == ["Stations", "Slips", "Route", "Satellites"]
    assert seen["detect"]["map_width_deg"] < 0.1  # the flight, not the satellites' tracks
    assert (seen["detect"]["active_layer"], seen["detect"]["reports"]) == ("Slips", ["SIMULATED ROVER 2024-03-12"])
    assert seen["detect"]["pickers_start_in"] == [str(tmp_path / "data")]
    repaired, reviewed = (tmp_path / "data" / f"simulated-rover-cleaned{number}.obs" for number in ("", "-2"))
    assert repaired.read_bytes() != reviewed.read_bytes()  # both dialogs were run as they opened
    assert [seen[name]["crs"] for name in ("staticpoints", "photopositions")] == ["EPSG:32650"] * 2
    assert "4 of 4 points are fixed" in seen["staticpoints"]["notice"]
    assert (tmp_path / "day" / "simulated-rover-results" / "points.csv").exists()
    assert "Cancelled." in cancelled["log"]
    assert "failed" not in cancelled["log"]
    assert "SIMULATED BASE 2024-03-12" in batch["reports"]
    assert "navigation" in refused["log"]
    assert "finished" not in refused["log"] + cancelled["log"]
    assert not any(visit["succeeded"] or visit["layers"] for visit in (refused, cancelled))
    assert batch["layers"] == ["rover"], batch["log"]
    assert sorted(path.name for path in tmp_path.glob("*.obs")) == ["base.obs", "rover.obs"]
