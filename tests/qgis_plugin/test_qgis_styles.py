"""What a layer looks like, and does, once QGIS has opened it."""

import datetime as dt

import pytest
from qgis_helpers import FORMATS, as_layer, events, features, legend, map_tip, shown_between, symbols, with_header

import slipscan
from slipscan.core.features import slip_positions, write_geojson


def test_every_layer_opens_with_a_legend_aliases_and_map_tips(opened, flight):
    layers = opened("detect", INPUT=flight.rover, NAV=flight.nav)
    assert set(layers) == {"Slips", "Stations", "Satellites", "Route"}
    assert legend(layers["Satellites"])[:3] == ["GPS", "Galileo", "Slips: under 1 per 10,000"]
    for layer in layers.values():
        assert all(legend(layer))
        assert all(field.alias() for field in layer.fields())
        assert all(symbols(layer, feature) for feature in features(layer))
        assert "SIMULATED ROVER" in map_tip(layer)
        assert "[%" not in map_tip(layer)


def test_a_static_receiver_opens_no_route(opened, station):
    assert set(opened("detect", INPUT=station.rover)) == {"Slips", "Stations", "Satellites"}


def test_flags_and_gaps_are_smaller_than_slips_and_beneath_them(opened, station):
    layer = opened("detect", INPUT=station.rover)["Slips"]
    feature, looks = features(layer)[0], {}
    for kind in ("slip", "outlier", "gap", "receiver", "clock_jump"):
        feature["kind"] = kind
        (looks[kind],) = symbols(layer, feature)
    for kind in ("gap", "receiver"):
        assert looks[kind].size() < looks["slip"].size()
        assert looks[kind].symbolLayer(0).renderingPass() < looks["slip"].symbolLayer(0).renderingPass()


def test_markup_in_a_marker_name_stays_text_in_map_tips(opened, flight, tmp_path):
    source = with_header(flight.rover, tmp_path / "script.obs", "MARKER NAME", "<script>&[% 1 %]")
    for layer in opened("detect", INPUT=source, NAV=flight.nav).values():
        assert "&lt;script&gt;&amp;[% 1 %]" in map_tip(layer)
        assert "<script>" not in map_tip(layer)


@pytest.mark.parametrize("extension", [None, *FORMATS])
def test_the_temporal_controller_shows_a_slip_in_its_frame_only(opened, station, tmp_path, extension):
    saved = {"OUTPUT": tmp_path / f"Slips.{extension}"} if extension else {}
    layers = opened("detect", INPUT=station.rover, **saved)
    assert layers["Slips"].temporalProperties().isActive()
    assert layers["Slips"].fields().field("time").isDateOrTime() == (extension != "shp")
    step = dt.timedelta(seconds=30)
    for _, time in events(station.slips):
        for start in (time - step, time, time + step):
            shown = {row["satellite"] for row in shown_between(layers["Slips"], start, start + step)}
            assert shown == {satellite for satellite, when in events(station.slips) if when == start}
        assert len(shown_between(layers["Stations"], time, time + step)) == 1


def test_a_geopackage_keeps_its_style(run, station, tmp_path):
    layer = as_layer(run("detect", INPUT=station.rover, OUTPUT=tmp_path / "slips.gpkg")["OUTPUT"])
    assert legend(layer)[0] == "Slip, flagged"
    assert layer.fields().field("cycles").alias() == "Step (cycles)"


def test_the_command_lines_geojson_opens_as_it_is(provider, station, tmp_path):
    detection = slipscan.detect(station.rover, station.nav)
    write_geojson([(detection.slips, *slip_positions(detection))], tmp_path / "slips.geojson")
    layer = as_layer(tmp_path / "slips.geojson")
    assert layer.crs().isGeographic()
    assert {(row["satellite"], row["time"].toPyDateTime()) for row in features(layer)} == events(station.slips)
