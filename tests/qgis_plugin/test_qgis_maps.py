"""What a run puts on the map and in the Layers panel."""

import datetime as dt

import pytest
from qgis.core import QgsMapLayerLegendUtils, QgsRectangle
from qgis.PyQt.QtGui import QGuiApplication
from qgis_helpers import TEMPORARY, Log, features, legend, map_tip, shown_between, symbols

from slipscan.algorithms.delivery.groups import shows_well
from slipscan.core.report.symbols import SYMBOLS


def test_each_run_has_its_own_group_with_collapsed_legends(opened, project, flight):
    for _ in range(2):
        opened("detect", INPUT=flight.rover, NAV=flight.nav)
    groups = project.layerTreeRoot().children()
    assert [group.name() for group in groups] == ["SIMULATED ROVER 2024-03-12 (2)", "SIMULATED ROVER 2024-03-12"]
    for group in groups:
        assert [node.name() for node in group.children()] == ["Stations", "Slips", "Route", "Satellites"]
        assert not any(node.isExpanded() for node in group.children())
    slips = groups[0].children()[1]
    listed = [legend(slips.layer())[line] for line in QgsMapLayerLegendUtils.legendNodeOrder(slips)]
    assert listed[:2] == ["Slip, flagged", "Slip, no action"]
    assert "Removed" not in listed


def test_a_slip_lies_on_the_pass_of_its_satellite_and_shows_with_it(opened, station):
    layers = opened("detect", INPUT=station.rover, NAV=station.nav)
    step = dt.timedelta(seconds=30)
    for slip in features(layers["Slips"]):
        time = slip["time"].toPyDateTime()
        shown = shown_between(layers["Satellites"], time, time + step)
        (line,) = [row for row in shown if row["satellite"] == slip["satellite"]]
        assert line.geometry().distance(slip.geometry()) < 1e-6
    assert layers["Satellites"].extent().width() < 60


def test_ground_tracks_are_a_choice(run, station):
    tracks = run("detect", INPUT=station.rover, NAV=station.nav, GROUND_TRACKS=True, SATELLITES=TEMPORARY)["SATELLITES"]
    assert len({row["satellite"] for row in features(tracks)}) == tracks.featureCount()
    assert tracks.extent().width() > 90


def test_without_orbits_the_slips_are_counted_and_the_log_says_why(run, station):
    log = Log()
    assert run("detect", log, INPUT=station.rover, OUTPUT=TEMPORARY)["OUTPUT"].renderer().type() == "pointCluster"
    assert any("navigation file would spread them" in warning for warning in log.warnings)
    spread = run("detect", INPUT=station.rover, NAV=station.nav, OUTPUT=TEMPORARY)["OUTPUT"]
    assert spread.renderer().type() == "RuleRenderer"


def test_the_map_has_the_reports_symbols(run, station):
    layer = run("detect", INPUT=station.rover, NAV=station.nav, OUTPUT=TEMPORARY)["OUTPUT"]
    for item, symbol in zip(layer.renderer().legendSymbolItems(), SYMBOLS):
        drawn = item.symbol().symbolLayer(0)
        shape = {"wedge": ("triangle", 180)}.get(symbol.shape, (symbol.shape, 0))
        assert (item.label(), drawn.properties()["name"], drawn.angle()) == (symbol.label, *shape)
        assert symbol.colour.lower() in {drawn.fillColor().name(), drawn.strokeColor().name()}


@pytest.mark.parametrize("kind", ["slip", "outlier", "gap", "pruned", "half_cycle"])
def test_a_row_set_to_none_looks_different(run, flight, kind):
    layer = run("detect", INPUT=flight.rover, OUTPUT=TEMPORARY)["OUTPUT"]
    row, looks = features(layer)[0], []
    for action in ("flagged", "none"):
        row["kind"], row["action"] = kind, action
        (symbol,) = symbols(layer, row)
        looks.append(symbol.symbolLayer(0).properties())
    assert looks[0] != looks[1]


def test_map_tips_have_the_interfaces_font_and_whole_lines(run, flight):
    tip = map_tip(run("detect", INPUT=flight.rover, OUTPUT=TEMPORARY)["OUTPUT"])
    assert f"font-family: '{QGuiApplication.font().family()}'" in tip
    assert "white-space: nowrap" in tip


def test_the_view_is_kept_only_where_it_shows_the_results():
    results = QgsRectangle(10, 50, 11, 51)
    assert shows_well(QgsRectangle(9, 49, 13, 52), results)
    assert shows_well(QgsRectangle(10.1, 50.1, 10.2, 50.2), results)
    assert not shows_well(QgsRectangle(-180, -90, 180, 90), results)
    assert not shows_well(QgsRectangle(9, 49, 10.1, 50.1), results)
    assert not shows_well(QgsRectangle(20, 50, 21, 51), results)


def test_stations_and_signals_carry_the_quality(run, station):
    result = run("detect", INPUT=station.rover, NAV=station.nav, STATIONS=TEMPORARY, SIGNALS=TEMPORARY)
    (row,) = features(result["STATIONS"])
    high = station.slips.select(station.slips.elevation >= 10)
    assert (row["main_slips"], row["epoch_shr"]) == (high.count_events("slip"), 1)
    assert 0.05 < row["mp1_m"] < 1
    assert 30 < row["strength"] < 55
    assert all("main_rate" in rule.filterExpression() for rule in result["STATIONS"].renderer().rootRule().children())
    slips = {(signal["system"][:2], signal["signal"]): signal["slips"] for signal in features(result["SIGNALS"])}
    assert slips["GP", "L1C"] == sum(slip.satellite[0] == "G" and slip.signal == "L1C" for slip in station.slips)
