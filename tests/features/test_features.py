"""Places on the map, checked against the simulator's truth and plain geometry."""

import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import slipscan
from slipscan.core import features
from slipscan.core.detection import Counts
from slipscan.core.geodesy.ellipsoid import to_geographic
from slipscan.core.simulate import simulate
from slipscan.core.slips import COLUMNS, Slips


@pytest.fixture(scope="module")
def flight(tmp_path_factory):
    return simulate(tmp_path_factory.mktemp("flight"), duration_s=180, systems="GE", slips=4)


@pytest.fixture(scope="module")
def detection(flight):
    return slipscan.detect(flight.rover, flight.nav, method="ionosphere")


def split(lon_deg, lat_deg, seconds=None):
    seconds = np.arange(len(lon_deg)) if seconds is None else np.array(seconds)
    return [part.tolist() for part in features.split_line(np.array(lon_deg), np.array(lat_deg), seconds, 10)]


def test_a_line_is_cut_where_it_meets_the_antimeridian():
    assert split([170.0, -150.0], [0.0, 40.0]) == [[[170, 0], [180, 10]], [[-180, 10], [-150, 40]]]
    assert split([-150.0, 170.0], [40.0, 0.0]) == [[[-150, 40], [-180, 10]], [[180, 10], [170, 0]]]


def test_a_line_breaks_where_time_jumps_and_drops_unknown_and_lone_points():
    parts = split([1, np.nan, 2, 3, 4, 5], [0] * 6, [0, 1, 2, 50, 100, 101])
    assert parts == [[[1, 0], [2, 0]], [[4, 0], [5, 0]]]
    assert split([], []) == []


@settings(derandomize=True, max_examples=100, deadline=None)
@given(st.lists(st.tuples(st.floats(-180, 180), st.floats(-90, 90)), min_size=2, max_size=10))
def test_no_segment_crosses_the_whole_map(points):
    parts = split(*zip(*points))
    assert all(np.abs(np.diff(np.array(part)[:, 0])).max() <= 180 for part in parts)
    assert {tuple(vertex) for part in parts for vertex in part} >= set(points)


def test_a_ground_track_runs_from_the_first_epoch_to_the_last(detection):
    observations = detection.observations
    for satellite, track in observations.tracks.items():
        parts = features.ground_track(detection, satellite)
        x, y, _ = detection.orbits.positions(satellite, observations.gps_seconds[track.epochs[[0, -1]]]).T
        assert [parts[0][0, 0], parts[-1][-1, 0]] == pytest.approx(np.degrees(np.arctan2(y, x)))
    assert features.ground_track(replace(detection, orbits=None), satellite) == []


def test_a_satellite_that_sets_and_rises_has_two_passes_that_share_its_counts(tmp_path):
    day = simulate(tmp_path, moving=False, duration_s=86400, interval_s=300, systems="G", slips=20)
    found = slipscan.detect(day.rover, day.nav, method="ionosphere")
    passes = list(features.passes(found))
    assert len(passes) > len(found.satellites)
    for satellite, counts in found.satellites.items():
        own = [drawn for drawn in passes if drawn.satellite == satellite]
        assert sum((drawn.counts for drawn in own), Counts()) == counts
        assert all(later.start - earlier.end > np.timedelta64(15, "m") for earlier, later in zip(own, own[1:]))
    assert max(drawn.end - drawn.start for drawn in passes) < np.timedelta64(9, "h")


def test_a_flight_has_a_route_and_its_base_has_none(flight, detection):
    route = features.find_route(detection)
    assert np.linalg.norm(route.ecef_m - flight.route_m, axis=1).max() < 20
    assert features.find_route(slipscan.detect(flight.base, flight.nav, method="ionosphere")) is None
    assert features.find_route(replace(detection, orbits=None)) is None


def test_a_route_bridges_short_holes_only():
    seconds = np.array([500.0, 30, 20, 2, 1, 0])  # backward, as RTKLIB can write it
    ecef_m = np.outer(seconds, [1, 0, 0])
    ecef_m[2] = np.nan
    found_m = features.Route.of(seconds, ecef_m, "rtklib").at(np.array([-100, 0.5, 20, 250, 500]))
    np.testing.assert_array_equal(found_m[:, 0], [np.nan, 0.5, 20, np.nan, 500])


def write_pos(path, flight, days_later=0):
    rows = (
        f"{(time + np.timedelta64(days_later, 'D')).astype('datetime64[ms]').item():%Y/%m/%d %H:%M:%S}.000 "
        f"{x:.4f} {y:.4f} {z:.4f} 1 12 0 0 0 0 0 0 0.0 9.9\n"
        for time, (x, y, z) in zip(flight.times, flight.route_m)
    )
    path.write_text("%  GPST x-ecef(m) y-ecef(m) z-ecef(m) Q ns\n" + "".join(rows))
    return path


def test_slips_lie_on_the_route_of_a_solution(flight, detection, tmp_path):
    route = features.find_route(detection, write_pos(tmp_path / "rover.pos", flight))
    expected = to_geographic(flight.route_m[flight.times.searchsorted(detection.slips.time)])[:2]
    assert len(detection.slips)
    np.testing.assert_allclose(features.slip_positions(detection, route), expected, rtol=0, atol=1e-8)


def test_another_days_solution_is_refused(flight, detection, tmp_path):
    with pytest.raises(slipscan.SlipScanError, match="no position at the time"):
        features.find_route(detection, write_pos(tmp_path / "rover.pos", flight, days_later=1))


def test_without_a_position_nothing_lies_at_zero(detection):
    lost = replace(detection, position_m=None, orbits=None)
    assert features.station_position(lost) is None
    assert np.isnan(features.slip_positions(lost)).all()


def test_geojson_holds_the_table_and_only_valid_json(tmp_path):
    times = ["2024-03-12T06:00:00", "2024-03-12T06:00:00.25"]
    slips = Slips.of(times, station='武汉 "1"', satellite="G01", statistic=[np.inf, 2.5])
    parts = [(slips, np.array([114.5, np.nan]), np.array([30.25, np.nan])), (Slips.of(), np.empty(0), np.empty(0))]
    features.write_geojson(iter(parts), tmp_path / "slips.geojson")
    first, second = json.loads((tmp_path / "slips.geojson").read_text(), parse_constant=pytest.fail)["features"]
    assert first["geometry"] == {"type": "Point", "coordinates": [114.5, 30.25]}
    assert tuple(first["properties"]) == COLUMNS
    assert (first["properties"]["station"], first["properties"]["time"]) == ('武汉 "1"', times[0])
    assert second["geometry"] is None
    assert (second["properties"]["statistic"], second["properties"]["subsecond"]) == (2.5, 0.25)
