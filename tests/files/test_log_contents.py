"""What a raw log holds beyond convbin's RINEX: its station, its date, signals and camera marks."""

import struct

import numpy as np
import pytest
from raw_log_samples import START_IN_WEEK_S, WEEK, rtcm_ephemerides, rtcm_frame, rtcm_log, ubx_frame, ubx_log
from rinex_samples import saved

from slipscan import read_nav, read_obs
from slipscan.core.files.rtcm_week import TimeHint
from slipscan.core.rinex import write_obs
from slipscan.core.setup.inputs import read_inputs
from slipscan.core.simulate import simulate
from slipscan.core.slips import Slips

DATE = {"rtcm_date": "2024-03-12"}
EQUATOR_M = 6_378_137.0  # where up is X


def position(x_m, height_m=None, y_m=0.0, station=7):
    fields = [(1005 if height_m is None else 1006, 12), (station, 12), (0, 10), (round(x_m * 1e4), 38), (0, 2)]
    fields += [(round(y_m * 1e4), 38), (0, 2), (0, 38)]
    return rtcm_frame(*fields, *([] if height_m is None else [(round(height_m * 1e4), 16)]))


def antenna(name):
    return rtcm_frame((1007, 12), (7, 12), (len(name), 8), *((letter, 8) for letter in name.encode()), (0, 8))


def told(observations):
    return [
        (
            site.epoch,
            site.flag,
            round(site.position_m[0] - EQUATOR_M, 4),
            site.antenna_offset_enu_m[2],
            site.antenna_type,
        )
        for site in observations.sites
    ]


def test_the_marker_lies_under_the_position_of_message_1006_and_changes_are_kept(tmp_path, convbin):
    log = (
        rtcm_log(seconds=[0, 1])
        + position(EQUATOR_M + 2, 2)
        + antenna("ONE             NONE")
        + rtcm_log(seconds=[2, 3])
        + position(EQUATOR_M + 2)
        + position(EQUATOR_M + 2.5, 2.5)
        + rtcm_log(seconds=[4, 5])
        + antenna("TWO")
        + rtcm_log(seconds=[6])
    )
    found = read_obs(saved(tmp_path, log), **DATE)
    assert told(found) == [
        (0, 0, 0, 2, "ONE             NONE"),
        (4, 4, 0, 2.5, "ONE             NONE"),
        (6, 4, 0, 2.5, "TWO"),
    ]
    write_obs(found, Slips.of(), tmp_path / "cleaned.obs")
    again = read_obs(tmp_path / "cleaned.obs")
    assert told(again) == told(found)
    assert not any(site.position_may_be_antennas for site in again.sites)


def test_a_new_station_holds_from_the_outage_before_its_first_message(tmp_path, convbin):
    first = rtcm_log(seconds=[0, 1]) + position(EQUATOR_M) + rtcm_log(seconds=[2])
    second = rtcm_log(seconds=[599, 600, 601], station=8) + position(EQUATOR_M - 3, station=8)
    found = read_obs(saved(tmp_path, first + second + rtcm_log(seconds=[602], station=8)), **DATE)
    after_outage = np.searchsorted(found.seconds, 100)  # convbin loses an epoch where the number changes
    assert (told(found), found.warnings) == ([(0, 0, 0, 0, ""), (after_outage, 3, -3, 0, "")], ())
    assert [site.marker_name for site in found.sites] == ["0007", "0008"]


def test_a_drones_own_positions_are_no_new_sites(tmp_path, convbin):
    log = b"".join(position(EQUATOR_M, 0, 5.0 * second) + rtcm_log(seconds=[second]) for second in range(6))
    assert len(read_obs(saved(tmp_path, log), **DATE).sites) == 1


@pytest.mark.parametrize("stale", [rtcm_ephemerides(WEEK - 1), rtcm_ephemerides(WEEK - 6, 122_400)], ids=range(2))
def test_ephemerides_of_an_earlier_session_neither_date_the_log_nor_serve(tmp_path, convbin, stale):
    current = rtcm_ephemerides(WEEK, START_IN_WEEK_S + 7200)
    log = saved(tmp_path, 3 * stale + rtcm_log(seconds=[0, 1]) + current + rtcm_log(seconds=[2]))
    assert str(read_obs(log).times[0])[:10] == "2024-03-12"
    assert read_nav(log).span_gps_s == (WEEK * 604_800 + START_IN_WEEK_S + 7200,) * 2


def test_camera_marks_overrule_ephemerides_that_the_ranges_do_not_bear_out(tmp_path, convbin):
    log = saved(tmp_path, rtcm_ephemerides(WEEK - 6) + rtcm_log())
    found = read_inputs(log, time_hint=TimeHint(WEEK * 604_800 + START_IN_WEEK_S, "the marks")).observations
    assert "taken from the marks, so the log starts on 2024-03-12" in found.warnings[0]


def test_the_real_flight_is_dated_by_its_current_ephemerides(data, convbin):
    assert str(read_obs(data / "raw/dji-p4rtk/100_0004_PPKRAW.bin").times[0])[:10] == "2018-10-24"


def test_the_ranges_overrule_ephemerides_that_only_look_current(tmp_path, convbin):
    sample = simulate(tmp_path / "day", duration_s=3, slips=0, systems="G")
    codes_m = {int(name[1:]): track.values["C1C"] for name, track in read_obs(sample.rover).tracks.items()}
    measurements = rtcm_log(seconds=range(3), ranges_m=lambda second: {n: code[second] for n, code in codes_m.items()})
    log = saved(tmp_path, rtcm_ephemerides(WEEK - 6) + measurements)
    days = [str(read_inputs(log, nav).observations.times[0])[:10] for nav in (None, sample.nav)]
    assert days == ["2024-01-30", "2024-03-12"]


def test_ranges_that_do_not_fit_the_orbits_are_named(data, tmp_path, convbin):
    inputs = read_inputs(
        data / "raw/base-msm.rtcm3", base=data / "setups/base.obs.gz", nav=other_weeks_orbits(tmp_path)
    )
    assert any("its ranges do not fit the orbits of 2022-02-2" in text for text in inputs.observations.warnings)


def other_weeks_orbits(folder):
    """Orbits of the log's day of the week and hour, but of another week."""
    return simulate(folder, start="2022-02-28T15:11", duration_s=60, interval_s=30, systems="GE", slips=0).nav


def test_what_convbin_leaves_out_is_named(tmp_path, convbin):
    # No convbin knows a Galileo satellite 70.
    found = read_obs(saved(tmp_path, ubx_log([(2, 5, 0), (2, 70, 0), (0, 1, 7)])))
    has_l5 = any(name[1] == "5" for name in found.tracks["G01"].values)
    (warning,) = found.warnings
    assert f"left out the log's measurements of {'' if has_l5 else 'GPS L5, '}E70," in warning


def mark(count, flags=0xC4, high_ms=-5):
    rise_ms = 1000 * (START_IN_WEEK_S + count)
    return ubx_frame("0d03", struct.pack("<2B3H5I", 0, flags, count, WEEK, WEEK, rise_ms, 0, rise_ms + high_ms, 0, 20))


@pytest.mark.parametrize(
    ("marks", "cause"),
    [
        ([mark(1), mark(2), mark(3)], None),
        ([mark(1, 0x84), mark(2), mark(3)], "1 of its 3 camera marks as not valid"),
        ([mark(1, 0xC0), mark(2, 0xC0)], "all on the rising edge"),
        ([mark(1, high_ms=20), mark(2, high_ms=20)], "20.0 ms later"),
        ([mark(1), mark(4), mark(5)], "counted 2 camera pulses that it did not record"),
    ],
    ids=range(5),
)
def test_time_marks_that_cannot_be_right(tmp_path, convbin, marks, cause):
    warnings = [
        text for text in read_obs(saved(tmp_path, b"".join(marks) + ubx_log())).warnings if "left out" not in text
    ]
    assert [cause in text for text in warnings] == [True] * bool(cause)


def test_the_real_base_streams_antenna_is_where_the_message_says(data, convbin):
    (site,) = read_obs(data / "raw/base-msm.rtcm3", rtcm_date="2021-08-09").sites
    antenna_m = np.array([2078678.9505, -5683737.4210, 2006886.9706])
    down_m = np.array(site.position_m) - antenna_m
    assert down_m @ antenna_m / np.linalg.norm(antenna_m) == pytest.approx(-0.1299, abs=2e-4)
    assert (site.antenna_offset_enu_m, site.position_may_be_antennas) == ((0, 0, 0.1299), False)
