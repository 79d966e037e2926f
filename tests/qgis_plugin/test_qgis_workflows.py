"""The algorithms that work on several files, and the chaining of outputs in models."""

import csv
import shutil

import pytest
from qgis.core import (
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelChildParameterSource,
)
from qgis_helpers import FORMATS, TEMPORARY, Log, events, features, layer_events, released_model, with_header

from slipscan.core.simulate import simulate


def test_sample_data_holds_the_slips_that_it_lists(run, tmp_path):
    sample = run("sampledata", FOLDER=tmp_path / "new", SLIPS=3, DURATION=2, SEED=5, OUTPUT=TEMPORARY)
    found = run("detect", INPUT=sample["ROVER"], NAV=sample["NAV"], OUTPUT=TEMPORARY)
    assert sample["SLIP_COUNT"] == 3
    assert layer_events(found["OUTPUT"]) == layer_events(sample["OUTPUT"])
    assert run("detect", INPUT=sample["BASE"], OUTPUT=TEMPORARY)["SLIP_COUNT"] == 0


@pytest.mark.parametrize("extension", FORMATS)
def test_compare_methods_on_two_files(run, station, tmp_path, extension):
    tables = {name: tmp_path / f"{name}.{extension}" for name in ("OUTPUT", "STATISTICS")}
    result = run("comparemethods", INPUT=[station.rover, station.base], ALARMS=tmp_path / "alarms.csv", **tables)
    rows = [row for row in features(result["OUTPUT"]) if row["thresholds"] == "adaptive"]
    assert {row["satellite"] for row in rows if row["slips"]} == set(station.slips.satellite)
    assert {row["outcome"] for row in rows if row["station"] == "SIMULATED BASE"} == {"neither"}
    assert {row["system"] for row in features(result["STATISTICS"])} == {"GPS", "Galileo"}
    with open(result["ALARMS"]) as stream:
        alarms = [row for row in csv.DictReader(stream) if row["thresholds"] == "adaptive"]
    assert len(alarms) == sum(row["ion_alarms"] + row["pc_alarms"] for row in rows) > 0


@pytest.fixture
def network(station, tmp_path):
    folder = shutil.copytree(station.rover.parent, tmp_path / "network")
    (folder / "broken.obs").write_text("not RINEX\n")
    quiet = simulate(tmp_path, moving=False, duration_s=7200, interval_s=30, systems="G", slips=1, seed=3)
    with_header(quiet.rover, folder / "quiet.obs", "MARKER NAME", "QUIET")
    return folder


def test_scan_network_ranks_the_stations_and_lists_a_bad_file(run, network, tmp_path):
    log = Log()
    outputs = {"CLEANED_FOLDER": tmp_path / "cleaned", "RANKING": tmp_path / "rank.csv", "REPORT": tmp_path / "r.html"}
    result = run("scannetwork", log, INPUT=network, OUTPUT=TEMPORARY, STATIONS=TEMPORARY, **outputs)
    ranked = [(row["rank"], row["station"], row["slips"]) for row in features(result["STATIONS"])]
    assert ranked == [(1, "SIMULATED ROVER", 8), (2, "QUIET", 1), (3, "SIMULATED BASE", 0)]
    assert (result["SLIP_COUNT"], result["FILE_COUNT"], result["FAILED_COUNT"]) == (9, 3, 1)
    assert len(layer_events(result["OUTPUT"])) == 9
    assert all(row["elevation"] > 0 for row in features(result["OUTPUT"]))  # the navigation file was found
    assert ["broken.obs" in error for error in log.errors] == [True]
    assert "broken.obs" in outputs["REPORT"].read_text()
    assert len(list(outputs["CLEANED_FOLDER"].iterdir())) == 3


def test_a_cancelled_scan_leaves_no_layer_and_resumes(run, network, tmp_path):
    parameters = {"INPUT": network, "RESUME": tmp_path / "done", "CLEANED_FOLDER": tmp_path / "cleaned"}
    assert run("scannetwork", Log(cancel_at=60), OUTPUT=tmp_path / "slips.gpkg", **parameters) == {}
    assert not (tmp_path / "slips.gpkg").exists()
    finished = {path: path.stat().st_mtime_ns for path in (tmp_path / "cleaned").iterdir()}
    assert 0 < len(finished) < 3
    assert run("scannetwork", OUTPUT=tmp_path / "slips.gpkg", **parameters)["SLIP_COUNT"] == 9
    assert {path: path.stat().st_mtime_ns for path in finished} == finished


def test_a_scan_names_its_file_and_writes_days_and_linked_reports(run, flight, tmp_path):
    log, steps = Log(), []
    log.setProgressText = steps.append
    outputs = {"DAYS": tmp_path / "days.csv", "REPORT_FOLDER": tmp_path / "reports", "REPORT": tmp_path / "all.html"}
    run("scannetwork", log, INPUT=flight.rover.parent, SYSTEMS=[0], **outputs)
    assert {"Scanning simulated-rover.obs", "Scanning simulated-base.obs"} <= set(steps)
    with open(outputs["DAYS"], encoding="utf-8-sig") as stream:
        assert [row["day"] for row in csv.DictReader(stream)] == ["2024-03-12"] * 2
    reports = list(outputs["REPORT_FOLDER"].iterdir())
    assert len(reports) == 2
    assert all(f'href="reports/{report.name}"' in outputs["REPORT"].read_text() for report in reports)


def test_a_folder_without_observations_is_refused(run, tmp_path):
    with pytest.raises(QgsProcessingException, match="no observation file"):
        run("scannetwork", INPUT=tmp_path, OUTPUT=TEMPORARY)


@pytest.fixture
def survey(flight, tmp_path):
    return {"ROVER": flight.rover, "BASE": flight.base, "NAV": [flight.nav], "FOLDER": tmp_path / "rtk"}


@pytest.fixture
def set_program(provider):
    from processing.core.ProcessingConfig import ProcessingConfig

    yield lambda path: ProcessingConfig.setSettingValue("SLIPSCAN_RNX2RTKP", str(path))
    ProcessingConfig.setSettingValue("SLIPSCAN_RNX2RTKP", "")


def test_rtklib_gains_fixes_and_its_files_are_kept(run, survey, rnx2rtkp, tmp_path):
    layers = {"BEFORE": tmp_path / "before.shp", "AFTER": tmp_path / "after.gpkg"}
    result = run("rtklibcompare", REPAIR=True, **survey, **layers)
    assert result["FIX_RATE_AFTER"] > 95 > result["FIX_RATE_BEFORE"]
    for name in layers:
        with open(result[f"POS_{name}"]) as stream:
            qualities = [int(line.split()[5]) for line in stream if not line.startswith("%")]
        assert [row["quality"] for row in features(result[name])] == qualities
    mapped = run("detect", INPUT=survey["ROVER"], POS=result["POS_AFTER"], OUTPUT=TEMPORARY, ROUTE=TEMPORARY)
    assert [row["source"] for row in features(mapped["ROUTE"])] == ["rtklib"]


def test_the_program_comes_from_the_settings_when_it_is_not_on_path(run, survey, rnx2rtkp, set_program, monkeypatch):
    monkeypatch.setenv("PATH", "")
    with pytest.raises(QgsProcessingException, match=r"Install RTKLIB.*Providers > SlipScan"):
        run("rtklibcompare", **survey)
    set_program(rnx2rtkp)
    assert run("rtklibcompare", Log(cancel_at=50), **survey) == {}
    assert list(survey["FOLDER"].iterdir()) == []


def test_files_layers_and_numbers_feed_the_next_step_of_a_model(provider, flight):
    source = QgsProcessingModelChildParameterSource
    output, value = source.fromChildOutput, source.fromStaticValue
    steps = {
        "sample": ("slipscan:sampledata", {"SLIPS": value(4), "DURATION": value(2)}),
        "detect": ("slipscan:detect", {"INPUT": output("sample", "ROVER"), "NAV": output("sample", "NAV")}),
        "apply": ("slipscan:applyslips", {"INPUT": output("sample", "ROVER"), "SLIPS": output("detect", "OUTPUT")}),
        "recheck": ("slipscan:phasecode", {"INPUT": output("apply", "CLEANED")}),
        "second": ("slipscan:ionosphereresidual", {"INPUT": output("detect", "CLEANED")}),
        "network": ("slipscan:scannetwork", {"INPUT": output("sample", "FOLDER")}),
        "again": ("slipscan:sampledata", {"SLIPS": output("network", "SLIP_COUNT"), "DURATION": value(2)}),
        "tracks": ("native:centroids", {"INPUT": output("detect", "SATELLITES")}),
    }
    model = QgsProcessingModelAlgorithm("chain")
    for name, (algorithm, sources) in steps.items():
        child = QgsProcessingModelChildAlgorithm(algorithm)
        child.setChildId(name)
        for parameter, origin in sources.items():
            child.addParameterSources(parameter, [origin])
        model.addChildAlgorithm(child)
    log = Log()
    results, succeeded = model.run({}, QgsProcessingContext(), log)
    assert succeeded, log.errors
    steps = results["CHILD_RESULTS"]
    assert [steps[name]["SLIP_COUNT"] for name in ("sample", "detect", "network", "again")] == [4] * 4
    assert steps["apply"]["FLAGGED_ROWS"] >= 4


def test_a_stored_model_opens_what_it_wrote_styled(opened, flight, tmp_path):
    parameters = {"write:Cleaned RINEX": tmp_path / "clean.obs", "ELEVATION": 35}
    (layer,) = opened("cleanaboveelevation", INPUT=flight.rover, NAV=flight.nav, **parameters).values()
    assert layer.renderer().legendSymbolItems()[0].label() == "Slip, flagged"
    assert (
        set() < layer_events(layer) == events(flight.slips.select(flight.slips.elevation >= 35)) < events(flight.slips)
    )


def test_the_elevation_model_leaves_out_rows_that_change_nothing(run, tmp_path):
    sample = simulate(tmp_path, duration_s=120, systems="G", slips=3, outages=3)
    outputs = {"detect:Slips": TEMPORARY, "write:Cleaned RINEX": tmp_path / "clean.obs"}
    found = features(run("detect", INPUT=sample.rover, NAV=sample.nav, OUTPUT=TEMPORARY)["OUTPUT"])
    kept = run("cleanaboveelevation", INPUT=sample.rover, NAV=sample.nav, ELEVATION=0, **outputs)["detect:Slips"]
    assert 0 < len(features(kept)) == sum(row["action"] == "flagged" for row in found) < len(found)


@pytest.mark.parametrize("release", ["1.0.0", "1.1.0"])
def test_a_model_stored_with_an_earlier_release_writes_the_same_file(run, flight, tmp_path, release):
    values = {"INPUT": str(flight.rover), "NAV": [str(flight.nav)], "ELEVATION": 35, "detect:Slips": TEMPORARY}
    old, new, log = tmp_path / "old.obs", tmp_path / "new.obs", Log()
    model = released_model("cleanaboveelevation", release)
    assert model.run({**values, "write:Cleaned RINEX": str(old)}, QgsProcessingContext(), log)[1], log.errors
    run("cleanaboveelevation", **values, **{"write:Cleaned RINEX": new})
    assert old.read_bytes() == new.read_bytes()
