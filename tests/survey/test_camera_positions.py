import csv
import json
import re

import numpy as np
import pytest
from true_positions import solution_of

from slipscan import SlipScanError, read_obs
from slipscan.core.geodesy.ellipsoid import to_degrees, to_local
from slipscan.core.simulate import simulate
from slipscan.core.survey import (
    FixCheck,
    Marks,
    camera_positions,
    read_marks,
    time_marks,
    with_photos,
    write_events_csv,
    write_events_geojson,
)

# 06:00:10 on the simulator's day. The camera is 0.1 m north, 0.2 m west and 0.3 m below the antenna.
LINE = "7\t194410.000000\t[2305]\t   100,N\t  -200,E\t   300,V\t30.5,Lat\t114.5,Lon\t90.0,Ellh\t0.1, 0.1, 0.2\t50,Q\n"
UNTIMED = LINE.replace("7\t194410.000000\t[2305]", "8\t-259200.000000\t[-522]")


@pytest.fixture(scope="module")
def flight(tmp_path_factory):
    return simulate(tmp_path_factory.mktemp("flight"), duration_s=40, interval_s=0.2, systems="G", slips=0, marks=15)


def marks_at(sample, *seconds):
    return Marks(np.arange(len(seconds)), sample.scenario.start_gps_s + np.array(seconds), np.zeros((len(seconds), 3)))


def marks_from(tmp_path, text, encoding="ascii"):
    (tmp_path / "a.MRK").write_bytes(text.encode(encoding))
    return read_marks(tmp_path / "a.MRK")


def test_the_lever_arm_leads_north_east_and_down(flight, tmp_path):
    cameras = camera_positions(marks_from(tmp_path, LINE), solution_of(flight), None)
    arm_m = to_local(cameras.ecef_m[0] - flight.route_m[50], flight.route_m[50])
    np.testing.assert_allclose(arm_m, (-0.2, 0.1, -0.3), atol=1e-4)


def test_simulated_marks_give_the_true_cameras_and_flag_5_the_antenna(flight):
    for marks, truth_m in (
        (read_marks(flight.marks), flight.exposures.camera_m),
        (time_marks(read_obs(flight.rover), read_obs(flight.rover)), flight.exposures.antenna_m),
    ):
        cameras = camera_positions(marks, solution_of(flight), None)
        assert cameras.fixed_count == 15
        np.testing.assert_allclose(cameras.ecef_m, truth_m, rtol=0, atol=0.005)


def test_flag_5_in_rinex_2_with_windows_line_ends(tmp_path):
    sample = simulate(tmp_path, version=2, duration_s=10, slips=0, marks=4)
    sample.rover.write_bytes(sample.rover.read_bytes().replace(b"\n", b"\r\n"))
    seconds = time_marks(read_obs(sample.rover)).gps_seconds - sample.scenario.start_gps_s
    np.testing.assert_allclose(seconds, sample.exposures.seconds, rtol=0, atol=1e-6)
    assert len(time_marks(read_obs(sample.base))) == 0


def test_the_delay_moves_the_exposure_later(flight):
    cameras = camera_positions(marks_at(flight, 9.6), solution_of(flight), None, delay_s=0.4)
    np.testing.assert_allclose(cameras.ecef_m[0], flight.route_m[50], rtol=0, atol=1e-4)


def test_nothing_is_interpolated_across_a_long_hole_or_beyond_the_ends(flight):
    solution = solution_of(flight, rows=(np.arange(200) < 50) | (np.arange(200) > 70))
    cameras = camera_positions(marks_at(flight, -0.1, 0.0, 9.8, 9.9, 14.3, 39.8, 39.9), solution, None, interval_s=0.2)
    assert np.isfinite(cameras.ecef_m[:, 0]).tolist() == [False, True, True, False, True, True, False]
    assert ["outside" in warning for warning in cameras.warnings] == [True, False]


def test_a_mark_is_as_good_as_the_worse_of_its_epochs(flight):
    quality = np.array([1, 1, 1, 2, 5, *[1] * 195])
    check = FixCheck((quality == 1) & (np.arange(200) != 2), np.arange(200) == 2, np.ones(200))
    cameras = camera_positions(marks_at(flight, 0.1, 0.3, 0.5, 0.7), solution_of(flight, quality=quality), check)
    assert cameras.quality.tolist() == [1, 1, 2, 5]
    assert cameras.check.confirmed.tolist() == [True, False, False, False]
    assert cameras.check.doubtful.tolist() == [False, True, False, False]


@pytest.mark.parametrize(("step", "lost", "within_m"), [(1, 1, 0.001), (1, 5, 0.01), (5, 0, 0.03), (5, 1, 0.2)])
def test_a_curve_bridges_lost_epochs_with_the_sigma_that_it_deserves(flight, step, lost, within_m):
    logged = np.arange(0, 200, step)
    logged = logged[(np.arange(len(logged)) + 8) % 13 >= lost]
    unseen = np.setdiff1d(np.arange(logged[-1]), logged)
    marks, solution = marks_at(flight, *(0.2 * unseen)), solution_of(flight, rows=logged)
    cameras = camera_positions(marks, solution, None, interval_s=0.2 * step)
    error_m = np.abs(to_local(cameras.ecef_m - flight.route_m[unseen], flight.route_m[0]))
    assert error_m.max() < within_m
    assert np.mean(error_m < 3 * cameras.sigma_m) >= 0.95
    assert cameras.sigma_m.max() < 2 * within_m + 0.003


def confirming(solution):
    count = len(solution.quality)
    return FixCheck(np.ones(count, bool), np.zeros(count, bool), np.ones(count))


def test_a_path_that_the_epochs_do_not_show_is_not_confirmed(flight):
    solution = solution_of(flight, rows=slice(None, None, 30))
    cameras = camera_positions(marks_at(flight, 6, 9), solution, confirming(solution))
    assert cameras.check.confirmed.tolist() == [True, False]
    assert "too uncertain" in cameras.warnings[0]


def test_a_wrong_fix_nearby_does_not_bend_the_curve(flight):
    solution = solution_of(flight, error_enu_m=np.outer(np.arange(200) == 49, [1.0, 0, 0]))
    check = FixCheck(np.arange(200) != 49, np.arange(200) == 49, np.ones(200))
    bent, true = (camera_positions(marks_at(flight, 10.1), one, check) for one in (solution, solution_of(flight)))
    assert np.linalg.norm(bent.ecef_m - true.ecef_m) < 1e-4


def test_marks_cut_to_whole_seconds_are_not_confirmed(flight, tmp_path):
    marks = marks_from(tmp_path, re.sub(r"\.\d{6}\t\[", ".000000\t[", flight.marks.read_text()))
    cameras = camera_positions(marks, solution_of(flight), confirming(solution_of(flight)))
    assert (cameras.confirmed_count, "whole second" in cameras.warnings[0]) == (0, True)
    error_m = np.abs(to_local(cameras.ecef_m - flight.exposures.camera_m, flight.route_m[0]))
    assert np.all(error_m[:, 0] < 3 * cameras.sigma_m[:, 0])


@pytest.mark.parametrize(
    ("error_m", "delay_s", "warning"),
    [((0, 0, 0), 0, None), ((0, 0, 30), 0, "steady"), ((9, 9, 0), 0, "steady"), ((0, 0, 0), 10, "changing directions")],
)
def test_the_drones_own_positions_show_a_wrong_base_or_time(flight, error_m, delay_s, warning):
    solution = solution_of(flight, error_m)
    cameras = camera_positions(read_marks(flight.marks), solution, confirming(solution), delay_s=delay_s)
    assert cameras.confirmed_count == (0 if delay_s else 15)
    assert [warning in text for text in cameras.warnings if "own" in text] == ([True] if warning else [])


def test_a_real_flights_marks(data):
    marks = read_marks(data / "raw/dji-p4rtk/100_0004_Timestamp.MRK")
    assert (marks.numbers.tolist(), marks.warnings) == (list(range(1, 164)), ())
    assert to_degrees(marks.own_m[0]) == pytest.approx([174.63075195, -36.41144502, 170.415], abs=1e-6)
    assert marks.own_sigma_m[0].tolist() == [1.368525, 1.492559, 3.180128]


def test_the_files_keep_a_row_for_a_photo_without_a_time(flight, tmp_path):
    for name in ("=1+1_9.JPG", "=1+1_10.JPG", "=1+1_9.DNG", "._hidden.jpg"):
        (tmp_path / name).touch()
    cameras = camera_positions(with_photos(marks_from(tmp_path, LINE + UNTIMED), tmp_path), solution_of(flight), None)
    write_events_csv(cameras, tmp_path / "events.csv")
    write_events_geojson(cameras, tmp_path / "events.geojson")
    header, placed, untimed = csv.reader((tmp_path / "events.csv").read_text().splitlines())
    assert header[:6] == ["event", "time", "latitude", "longitude", "height", "quality"]
    assert (placed[:2], placed[5], placed[-1]) == (["7", "2024-03-12T06:00:10"], "1", "'=1+1_9.JPG")
    assert untimed == ["8", *[""] * 8, "false", "none", "'=1+1_10.JPG"]
    first, second = json.loads((tmp_path / "events.geojson").read_text())["features"]
    assert first["geometry"]["coordinates"] == pytest.approx([float(placed[n]) for n in (3, 2, 4)], abs=1e-8)
    assert second["geometry"] is None


def test_photos_must_be_as_many_as_the_marks_and_follow_the_counter(flight, tmp_path):
    for number in (9998, 9999, 1):
        (tmp_path / f"DSC0{number:04d}.JPG").touch()
    assert with_photos(marks_at(flight, 1, 2, 3), tmp_path).photos == ("DSC09998.JPG", "DSC09999.JPG", "DSC00001.JPG")
    with pytest.raises(SlipScanError, match="3 photos for 2 camera marks"):
        with_photos(marks_at(flight, 1, 2), tmp_path)
    with pytest.raises(SlipScanError, match="cannot list the photos"):
        with_photos(marks_at(flight, 1), tmp_path / "missing")


@pytest.mark.parametrize(
    ("text", "encoding"),
    [(LINE, "utf-8-sig"), (LINE, "utf-16"), (LINE.replace("\t", ";").replace(".", ",") + "\r\n\r\n", "ascii")],
)
def test_a_marks_file_saved_by_another_program_reads_the_same(tmp_path, text, encoding):
    marks = marks_from(tmp_path, text, encoding)
    assert marks.gps_seconds.tolist() == [2305 * 604_800 + 194_410]
    assert marks.lever_arm_enu_m.tolist() == [[-0.2, 0.1, -0.3]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no camera mark"),
        (LINE + LINE[:30], "line 2: not a line"),
        (LINE.replace("194410", "794410"), "no GPS time"),
    ],
)
def test_a_damaged_marks_file_is_refused(tmp_path, text, message):
    with pytest.raises(SlipScanError, match=message):
        marks_from(tmp_path, text)


def test_a_line_cut_by_a_power_failure_can_be_left_out(tmp_path):
    (tmp_path / "a.MRK").write_text(LINE + LINE[:30])
    marks = read_marks(tmp_path / "a.MRK", skip_damaged=True)
    assert (len(marks), "line 2" in marks.warnings[0]) == (1, True)
