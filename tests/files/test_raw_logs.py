"""Raw logs: knowing, converting and dating them."""

import datetime as dt
import gzip
import os
import random
import zipfile

import numpy as np
import pytest
from raw_log_samples import NMEA, START_IN_WEEK_S, WEEK, rtcm_ephemerides, rtcm_log, ubx_frame, ubx_log
from rinex_samples import START, observed, record, saved, table, tidy

from slipscan import Cancelled, SlipScanError, clean, read_nav, read_obs
from slipscan.core.cli import run
from slipscan.core.files.programs import convbin_beside
from slipscan.core.files.source import is_raw_log, sniff
from slipscan.core.rinex import write_obs
from slipscan.core.setup.inputs import copy_observations, copy_orbits, read_inputs
from slipscan.core.simulate import simulate


def dated(path, day):
    os.utime(path, (dt.datetime.fromisoformat(day).replace(tzinfo=dt.timezone.utc).timestamp(),) * 2)
    return path


def first_day(observations):
    return str(observations.times[0])[:10]


@pytest.mark.parametrize("pack", [bytes, gzip.compress, lambda log: NMEA * 2000 + log[50:]], ids=range(3))
def test_a_log_is_known_by_content_and_read(tmp_path, convbin, pack):
    path = saved(tmp_path, pack(ubx_log()), "测站 *%Y.txt")
    found = read_obs(path)
    assert (sniff(path), is_raw_log(path), found.warnings) == ("obs", True, ())
    assert found.times[-1] == np.datetime64(START + dt.timedelta(seconds=9))
    assert found.tracks["G02"].values["L1C"][-1] == pytest.approx(observed(2, 9)[1], abs=1e-3)
    assert list(tmp_path.iterdir()) == [path]


def test_a_cleaned_log_is_rinex_and_the_same_each_time(tmp_path, convbin, monkeypatch):
    path, flag = saved(tmp_path, ubx_log()), table((4, "G02", "L1C", "slip", "flagged"))
    write_obs(read_obs(path), flag, tmp_path / "first")
    monkeypatch.setattr("slipscan.core.files.original.Spool.append", lambda *_: None)  # so it is converted again
    write_obs(read_obs(path), flag, tmp_path / "second")
    cleaned = (tmp_path / "first").read_bytes()
    assert cleaned == (tmp_path / "second").read_bytes()
    assert cleaned.splitlines()[1][40:60].isspace()
    assert np.flatnonzero(read_obs(tmp_path / "first").tracks["G02"].lli["L1C"][1:]).tolist() == [3]


def test_a_makers_log_with_rtcm_mixed_in_needs_no_week(tmp_path, convbin):
    found = read_obs(saved(tmp_path, rtcm_log() + ubx_log()))
    assert (first_day(found), found.warnings) == ("2024-03-12", ())


def test_an_archives_rinex_goes_before_its_log(tmp_path):
    with zipfile.ZipFile(tmp_path / "both.zip", "w") as archive:
        archive.writestr("rover.ubx", ubx_log())
        archive.writestr("rover.obs", tidy())
    assert read_obs(tmp_path / "both.zip").station == "TEST"


@pytest.mark.parametrize(
    ("name", "changed", "extra", "origin"),
    [
        ("base", "2024-03-12T07:00", b"", "the date on which the file was last changed"),
        ("base", "2024-03-17T12:00", b"", "the date on which the file was last changed"),
        ("base", "2024-03-11T20:00", b"", "the date on which the file was last changed"),
        ("base_2024-03-12_06-00", "2025-01-01", b"", "the date in its name"),
        ("DJI_202403121400_PPKRAW", "2025-01-01", b"", "the date in its name"),
        ("base_20220101", "2025-01-01", rtcm_ephemerides(), "the ephemerides in it"),
    ],
    ids=range(6),
)
def test_the_week_of_an_rtcm_log_and_where_it_is_from(tmp_path, convbin, name, changed, extra, origin):
    found = read_obs(dated(saved(tmp_path, rtcm_log() + extra, name), changed))
    assert found.times[0] == np.datetime64(START)
    assert f"taken from {origin}, so the log starts on 2024-03-12" in found.warnings[0]


def test_the_next_weeks_ephemerides_do_not_move_a_log_at_the_weeks_end(tmp_path, convbin):
    log = rtcm_ephemerides(WEEK + 1, 7200) + rtcm_log(604_795)
    found = read_obs(dated(saved(tmp_path, log), "2024-03-17T01:00"))
    assert found.times[[0, -1]].astype("M8[s]").astype(str).tolist() == ["2024-03-16T23:59:55", "2024-03-17T00:00:04"]


def test_the_week_comes_from_the_other_inputs(tmp_path, convbin):
    log, rinex = saved(tmp_path, rtcm_log(), "log_20220101.bin"), saved(tmp_path, tidy(), "other.obs")
    nav = simulate(tmp_path / "orbits", duration_s=60, interval_s=30, systems="G", slips=0).nav
    for found, origin in (
        (read_inputs(log, nav).observations, nav.name),
        (read_inputs(log, nav.parent).observations, "the files in orbits"),
        (read_inputs(log, base=rinex).observations, "other.obs"),
        (read_inputs(rinex, base=log).base, "other.obs"),
    ):
        assert f"taken from {origin}, so" in found.warnings[0]
        assert first_day(found) == "2024-03-12"


def test_the_users_date_decides(tmp_path, convbin):
    log = saved(tmp_path, rtcm_log())
    found = read_inputs(log, base=saved(tmp_path, tidy(), "other"), rtcm_date="2023-01-04").observations
    assert (first_day(found), found.warnings) == ("2023-01-03", ())
    contradicted = read_obs(saved(tmp_path, rtcm_log() + rtcm_ephemerides()), rtcm_date="2024-03-19")
    assert first_day(contradicted) == "2024-03-19"
    assert "its ephemerides are of 2024-03-12" in contradicted.warnings[0]
    with pytest.raises(SlipScanError, match="written like 2024-03-12, not '12/03/2024'"):
        read_obs(log, rtcm_date="12/03/2024")


def test_a_logs_orbits_serve_itself_and_others(tmp_path, convbin):
    log, rinex = saved(tmp_path, rtcm_log() + rtcm_ephemerides(), "log"), saved(tmp_path, tidy())
    for inputs in (read_inputs(log), read_inputs(log, log), read_inputs(rinex, log), read_inputs(rinex, base=log)):
        position_m = inputs.orbits.positions("G02", WEEK * 604_800 + START_IN_WEEK_S)
        assert np.linalg.norm(position_m) == pytest.approx(5153**2)
        assert copy_orbits(inputs.orbits, tmp_path) == ["orbits1.nav"]
    assert read_nav(log).satellites == read_nav(tmp_path / "orbits1.nav").satellites == ("G01", "G02", "G03")
    copy_observations(inputs.base, tmp_path / "base.obs")
    assert not is_raw_log(tmp_path / "base.obs")
    assert first_day(read_obs(tmp_path / "base.obs")) == "2024-03-12"


def test_a_log_that_lacks_what_is_wanted_says_what_to_log(tmp_path, convbin):
    with pytest.raises(SlipScanError, match=r"no raw measurements in this u-blox log: .* UBX-RXM-RAWX"):
        read_obs(saved(tmp_path, ubx_frame("0107", bytes(92)) * 5))
    with pytest.raises(SlipScanError, match=r"no orbits in this u-blox log: .* UBX-RXM-SFRBX"):
        read_nav(saved(tmp_path, ubx_log()))


def test_convbin_is_found_where_the_user_says(tmp_path, convbin, rnx2rtkp, monkeypatch):
    path = saved(tmp_path, ubx_log())
    monkeypatch.setenv("PATH", str(tmp_path))
    for location in (convbin, os.path.dirname(convbin), convbin_beside(rnx2rtkp)):
        assert len(read_obs(path, convbin=location).times) == 10
    assert convbin_beside(tmp_path) == convbin_beside(None) == ""


def test_without_convbin_the_message_says_what_to_do(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(SlipScanError, match=r"test.obs: this raw u-blox log .* Install RTKLIB"):
        read_obs(saved(tmp_path, ubx_log()))


@pytest.mark.posix("shell scripts")
@pytest.mark.parametrize(
    ("script", "error", "message"),
    [("exit 3", SlipScanError, "convbin failed .* exit code 3"), ("exec sleep 600", Cancelled, "cancelled")],
)
def test_a_failed_or_cancelled_conversion_leaves_nothing(tmp_path, monkeypatch, script, error, message):
    def cancel_once_it_runs(share):
        if error is Cancelled and list(scratch.glob("*/log.obs")):
            raise Cancelled

    program = saved(tmp_path, f"#!/bin/sh\necho half > log.obs\n{script}\n", "convbin")
    program.chmod(0o755)
    (scratch := tmp_path / "scratch").mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(scratch))
    with pytest.raises(error, match=message):
        read_obs(saved(tmp_path, ubx_log()), convbin=program, progress=cancel_once_it_runs)
    assert not list(scratch.iterdir())


@pytest.mark.parametrize(
    ("content", "kind", "message"),
    [
        ("# Header Description:\n# Raw,utcTimeMillis,TimeNanos,LeapSecond\n", "android", "Switch on RINEX logging"),
        (record("     3.00           C                   G", "RINEX VERSION / TYPE"), "clock", "a RINEX clock file"),
        (record("     2.00           CLOCK DATA", "RINEX VERSION / TYPE"), "clock", "a RINEX clock file"),
        (record("     3.05           METEOROLOGICAL DATA", "RINEX VERSION / TYPE"), "meteo", "meteorological file"),
        (record("     2.12           C: BEIDOU NAV DATA", "RINEX VERSION / TYPE"), "nav", "a navigation file"),
        (random.Random(1).randbytes(300_000) + b"\0", None, "not a RINEX observation file"),
        (b"\xd3\x03\xff\0" * 70_000, None, "nor a u-blox, RTCM 3, SBF or NovAtel log"),
    ],
    ids=range(7),
)
def test_other_files_are_known_for_what_they_are(tmp_path, content, kind, message):
    assert sniff(saved(tmp_path, content)) == kind
    with pytest.raises(SlipScanError, match=message):
        read_obs(saved(tmp_path, content))


@pytest.mark.parametrize(
    ("name", "date", "day", "has_orbits"),
    [
        ("planter-base.ubx", "", "2021-12-15", True),
        ("base-msm.rtcm3", "2021-08-09", "2021-08-09", False),
        ("netr9-msm.rtcm3", "", "2012-10-13", None),  # whether its GPS is read depends on the build
        ("novatel-oemv.gps", "", "2009-12-18", True),
        ("septentrio.sbf", "", "2025-04-01", True),
    ],
)
def test_public_logs(data, convbin, name, date, day, has_orbits):
    inputs = read_inputs(data / "raw" / name, rtcm_date=date)
    assert first_day(inputs.observations) == day
    if has_orbits is None:
        left_out = any("left out the log's measurements of GPS" in warning for warning in inputs.observations.warnings)
        assert left_out != any(name[0] == "G" for name in inputs.observations.tracks)
    else:
        assert (inputs.orbits is not None) == has_orbits


def test_clean_writes_a_logs_orbits_too(tmp_path, convbin, monkeypatch):
    log = saved(tmp_path, rtcm_log() + rtcm_ephemerides(), "log")
    monkeypatch.chdir(tmp_path)
    words = ["clean", str(log), "-o", "x.obs", "--nav-output", "x.nav"]
    assert (run(words), run(words)) == (0, 0)  # the second time over its own output
    assert read_nav(tmp_path / "x.nav").satellites == ("G01", "G02", "G03")
    with pytest.raises(SlipScanError, match="holds no orbits to write"):
        clean(saved(tmp_path, ubx_log()), tmp_path / "y.obs", nav_output=tmp_path / "y.nav")
    assert not list(tmp_path.glob("y.*"))
