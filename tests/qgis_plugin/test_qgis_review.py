"""Reviewing a slips layer: its form, its memory of the RINEX file, its spans and the plot of a slip."""

import datetime as dt
import shutil

import pytest
from qgis.core import QgsApplication, QgsPointXY, QgsProcessingException
from qgis.gui import QgsMapCanvas
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtTest import QTest
from qgis_helpers import FORMATS, TEMPORARY, as_layer, features, shown_between

import slipscan
from slipscan.core.simulate import simulate
from slipscan.plugin.picking import SlipPicker
from slipscan.plugin.plotting import Plotter
from slipscan.plugin.review_panel import ReviewPanel
from slipscan.plugin.review_rows import Event

PNG = b"\x89PNG"


def shown(layer, row, name):
    index = layer.fields().lookupField(name)
    setup = layer.editorWidgetSetup(index)
    formatter = QgsApplication.fieldFormatterRegistry().fieldFormatter(setup.type())
    return formatter.representValue(layer, index, setup.config(), None, row[name])


def test_the_table_has_drop_downs_whole_times_and_rounded_numbers(run, fast):
    layer = run("detect", INPUT=fast.rover, NAV=fast.nav, OUTPUT=TEMPORARY)["OUTPUT"]
    for name, choice in (("action", "none"), ("kind", "pruned")):
        setup = layer.fields().field(name).editorWidgetSetup()
        assert setup.type() == "ValueMap"
        assert {choice: choice} in setup.config()["map"]
    row, slip = features(layer)[0], next(iter(fast.slips))
    assert shown(layer, row, "time") == slip.time.isoformat(" ", "milliseconds")
    assert shown(layer, row, "elevation") == f"{slip.elevation:.1f}"


@pytest.mark.parametrize("extension", [None, "gpkg"])
def test_a_layer_remembers_its_rinex_file(run, station, tmp_path, extension):
    target = tmp_path / f"slips.{extension}" if extension else TEMPORARY
    slips = run("detect", INPUT=station.rover, OUTPUT=target, CLEANED=tmp_path / "direct.obs")["OUTPUT"]
    run("applyslips", SLIPS=slips, CLEANED=tmp_path / "applied.obs")
    assert (tmp_path / "applied.obs").read_bytes() == (tmp_path / "direct.obs").read_bytes()


def test_a_table_that_remembers_nothing_asks_for_the_file(run, checkout, tmp_path):
    table = checkout / "tests" / "table" / "simulated-slips-version-1.csv"
    with pytest.raises(QgsProcessingException, match="“Observation file” is empty"):
        run("applyslips", SLIPS=table, CLEANED=tmp_path / "applied.obs")


def test_a_layer_of_version_1_is_written_as_before(run, station, tmp_path):
    slips = run("detect", INPUT=station.rover, OUTPUT=TEMPORARY, CLEANED=tmp_path / "direct.obs")["OUTPUT"]
    run("native:deletecolumn", INPUT=slips, COLUMN=["end"], OUTPUT=tmp_path / "old.gpkg")
    run("applyslips", INPUT=station.rover, SLIPS=tmp_path / "old.gpkg", CLEANED=tmp_path / "applied.obs")
    assert (tmp_path / "applied.obs").read_bytes() == (tmp_path / "direct.obs").read_bytes()


@pytest.mark.parametrize("extension", [None, *FORMATS, "csv"])
def test_a_span_at_10_hz_is_written_as_in_the_direct_run(run, fast, tmp_path, extension):
    target = tmp_path / f"slips.{extension}" if extension else TEMPORARY
    span = f"{fast.slips.satellite[0]}@2024-03-12T06:00:10.3/2024-03-12T06:00:12.7"
    direct = run("detect", INPUT=fast.rover, EXCLUDE=span, OUTPUT=target, CLEANED=tmp_path / "direct.obs")
    applied = run("applyslips", INPUT=fast.rover, SLIPS=direct["OUTPUT"], CLEANED=tmp_path / "applied.obs")
    assert applied["REMOVED_ROWS"] > 0
    assert (tmp_path / "applied.obs").read_bytes() == (tmp_path / "direct.obs").read_bytes()
    before, after = (slipscan.read_obs(path).tracks[span[:3]] for path in (fast.rover, applied["CLEANED"]))
    assert (before.values["L1C"] > 0).sum() - (after.values["L1C"] > 0).sum() == 25


def test_the_temporal_controller_shows_a_span_while_it_lasts(run, flight):
    layer = run("detect", INPUT=flight.rover, EXCLUDE="E@06:01:00-06:02:00", OUTPUT=TEMPORARY)["OUTPUT"]
    for seconds, expected in ((59, False), (60, True), (90, True), (120, True), (121, False)):
        start = dt.datetime(2024, 3, 12, 6) + dt.timedelta(seconds=seconds)
        rows = shown_between(layer, start, start + dt.timedelta(seconds=1))
        assert any(row["kind"] == "pruned" for row in rows) == expected
        assert {row["time"].toPyDateTime() for row in rows if row["kind"] == "slip"} <= {start}


def test_a_click_picks_the_rows_drawn_there(opened, station):
    layer = opened("detect", INPUT=station.rover, NAV=station.nav)["Slips"]
    canvas = QgsMapCanvas()
    canvas.setDestinationCrs(layer.crs())
    canvas.setLayers([layer])
    canvas.setExtent(layer.extent())
    picker, slip = SlipPicker(canvas, print), features(layer)[-1]
    _, (nearest, *_) = picker.pick(slip.geometry().asPoint())
    assert (nearest["satellite"], nearest["time"]) == (slip["satellite"], slip["time"])
    assert picker.pick(QgsPointXY(0, -80)) is None
    layer.renderer().rootRule().children()[0].setActive(False)
    assert picker.pick(slip.geometry().asPoint()) is None


def test_a_scanned_slip_is_plotted_from_its_own_file(run, tmp_path):
    settings = {"moving": False, "duration_s": 1200, "interval_s": 30, "systems": "G", "slips": 1}
    days = [simulate(tmp_path / day, start=f"2024-03-{day}T06:00:00", **settings) for day in ("12", "13")]
    layer = as_layer(run("scannetwork", INPUT=tmp_path, OUTPUT=TEMPORARY)["OUTPUT"])
    first, last = (Event.of(features(layer)[index]) for index in (0, -1))
    shutil.rmtree(days[0].rover.parent)
    plotter = Plotter()
    assert plotter.draw(layer, last).result().startswith(PNG)
    with pytest.raises(slipscan.SlipScanError, match=r"12.simulated-rover.obs: .*moved or deleted"):
        plotter.draw(layer, first).result()
    plotter.close()


@pytest.fixture
def panel(project):
    canvas = QgsMapCanvas()
    panel = ReviewPanel(None, canvas)
    yield panel
    panel.release()


def reviewed(panel, project, layer):
    project.addMapLayer(layer)
    panel.review(layer)
    return lambda: layer.getFeature(panel.rows.currentData())


def test_the_keys_go_through_every_slip_in_order_and_stop_at_the_ends(run, station, panel, project):
    layer = run("detect", INPUT=station.rover, NAV=station.nav, OUTPUT=TEMPORARY)["OUTPUT"]
    shown, seen = reviewed(panel, project, layer), []
    assert not panel.previous.isEnabled()
    for _ in range(len(station.slips) + 2):
        seen.append((shown()["time"].toPyDateTime(), shown()["satellite"], shown()["signal"]))
        QTest.keyClick(panel.picture, Qt.Key.Key_Right)
    assert list(dict.fromkeys(seen)) == sorted((slip.time, slip.satellite, slip.signal) for slip in station.slips)
    assert not panel.next.isEnabled()
    QTest.keyClick(panel.cycles, Qt.Key.Key_PageUp)
    assert panel.place.text() == f"{len(station.slips) - 1} of {len(station.slips)}"


def test_a_row_that_leaves_the_tour_does_not_lose_the_place(run, station, panel, project):
    shown = reviewed(panel, project, run("detect", INPUT=station.rover, OUTPUT=TEMPORARY)["OUTPUT"])
    panel.tour.setCurrentText("Flagged slips")
    for key in (Qt.Key.Key_Right, Qt.Key.Key_N):
        QTest.keyClick(panel.picture, key)
    assert shown()["action"] == "none"
    panel.next.click()
    assert panel.place.text() == f"2 of {len(station.slips) - 1}"


def test_typed_cycles_repair_the_phase_and_one_undo_takes_that_back(run, station, panel, project, tmp_path):
    layer = run("phasecode", INPUT=station.rover, OUTPUT=TEMPORARY)["OUTPUT"]
    shown = reviewed(panel, project, layer)
    QTest.keyClick(panel.picture, Qt.Key.Key_R)
    assert (shown()["action"], "whole cycles" in panel.note.text()) == ("flagged", True)
    for typed, action in (("2.5", "flagged"), ("nan", "flagged"), ("-7", "repaired")):
        panel.cycles.setText(typed)
        QTest.keyClick(panel.cycles, Qt.Key.Key_Return)
        assert shown()["action"] == action
    run("applyslips", SLIPS=layer, CLEANED=tmp_path / "applied.obs")
    tracks = (
        slipscan.read_obs(path).tracks[shown()["satellite"]] for path in (station.rover, tmp_path / "applied.obs")
    )
    before, after = (track.values[shown()["signal"]] for track in tracks)
    assert {round(change, 3) for change in after - before} == {0, 7}
    layer.undoStack().undo()
    assert (shown()["action"], Event.of(shown()).cycles) == ("flagged", None)
    layer.rollBack()


def test_the_panel_says_when_a_phase_was_pruned_and_why(run, station, panel, project):
    span = f"{station.slips.satellite[0]}@06:10-06:20"
    reviewed(panel, project, run("detect", INPUT=station.rover, EXCLUDE=span, OUTPUT=TEMPORARY)["OUTPUT"])
    panel.tour.setCurrentText("Pruned values")
    assert panel.note.text() == "Pruned from 06:10:00 to 06:20:00. You asked for it to be left out."
    project.clear()
    assert (panel.note.text(), panel.rows.count()) == ("", 0)
