import datetime as dt
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from slipscan import SlipScanError, read_nav
from slipscan.core.simulate import simulate

START = dt.datetime(2024, 3, 12)
START_S = 2305 * 604_800 + 2 * 86_400
NAMES = ("G01", "G02", "E03")
BETWEEN_S = START_S + np.arange(4000, 15_000, 333.0)


def circle_m(name, gps_seconds):
    angle = 1.4e-4 * (np.asarray(gps_seconds) - START_S) + int(name[1:])
    return 2.66e7 * np.stack([np.cos(angle), 0.6 * np.sin(angle), 0.8 * np.sin(angle)], axis=-1)


def sp3_lines(scale="GPS", behind_s=0, epochs=range(24)):
    lines = [
        "#cP2024  3 12  0  0  0.00000000      24 ORBIT IGS20 FIT  SIM",
        "## 2305 172800.00000000   900.00000000 60381 0.0000000000000",
        "+    3   " + "".join(NAMES) + "  0" * 14,
        f"%c M  cc {scale} ccc cccc cccc cccc cccc ccccc ccccc ccccc ccccc",
    ]
    for epoch in epochs:
        time = START + dt.timedelta(seconds=900 * epoch)
        lines.append(f"*  {time.year}{time.month:3}{time.day:3}{time.hour:3}{time.minute:3}  0.00000000")
        for name in NAMES:
            position_km = circle_m(name, START_S + 900 * epoch + behind_s) / 1000
            lines.append(f"P{name}" + "".join(f"{value:14.6f}" for value in (*position_km, 100.0)))
    return [*lines, "EOF"]


def written(path, lines):
    path.write_text("\n".join(lines) + "\n")
    return path


def worst_error_m(orbits):
    return max(np.abs(orbits.positions(name, BETWEEN_S) - circle_m(name, BETWEEN_S)).max() for name in NAMES)


@pytest.mark.parametrize(("scale", "behind_s"), [("GPS", 0), ("UTC", 18), ("BDT", 14), ("TAI", -19)])
def test_interpolates_to_millimetres_in_any_time_system(tmp_path, scale, behind_s):
    orbits = read_nav(written(tmp_path / "a.sp3", sp3_lines(scale, behind_s)))
    assert worst_error_m(orbits) < 0.005
    np.testing.assert_allclose(orbits.clocks_s("G01", BETWEEN_S), 1e-4, rtol=1e-6)


def test_two_files_join(tmp_path):
    halves = [written(tmp_path / str(first), sp3_lines(epochs=range(first, first + 13))) for first in (12, 0)]
    assert worst_error_m(read_nav(halves)) < 0.005


def test_a_missing_or_damaged_line_does_not_shift_the_other_satellites(tmp_path):
    lines = sp3_lines()
    lines[45] = lines[45][:25]
    lines[60] = "*  2024 garbled"
    del lines[81]
    orbits = read_nav(written(tmp_path / "a.sp3", lines))
    assert worst_error_m(orbits) < 0.02
    assert "line 46: skipped 2 damaged records" in orbits.warnings[0]


def test_broadcast_orbits_fill_in_where_the_sp3_file_ends(tmp_path):
    nav = simulate(tmp_path, start="2024-03-12T05:00", duration_s=7200, interval_s=600, systems="G", slips=0).nav
    inside_s, beyond_s = START_S + 5 * 3600, START_S + 7 * 3600
    both = read_nav(nav, written(tmp_path / "a.sp3", sp3_lines()))
    expected_m = [circle_m("G01", inside_s), read_nav(nav).positions("G01", beyond_s)[0]]
    np.testing.assert_allclose(both.positions("G01", [inside_s, beyond_s]), expected_m, rtol=0, atol=0.005)


def test_needs_no_package_and_no_zero_before_the_point(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "georinex", None)
    lines = [line.replace(" 0.0", "  .0").replace("    100.000000", "       .500000") for line in sp3_lines()]
    assert lines[4] == "*  2024  3 12  0  0   .00000000"
    orbits = read_nav(written(tmp_path / "a.sp3", lines))
    assert worst_error_m(orbits) < 0.005
    assert orbits.warnings == ()
    np.testing.assert_allclose(orbits.clocks_s("G01", BETWEEN_S), 5e-7, rtol=1e-4)


def test_agrees_with_georinex_on_a_public_file(data):
    path = next((data / "stations").glob("GRG0*"))
    theirs, ours = pytest.importorskip("georinex").load(path), read_nav(path)
    gps_seconds = (theirs.time.values - np.datetime64("1980-01-06")) / np.timedelta64(1, "s")
    assert list(ours.satellites) == sorted(theirs.sv.values)
    for name in ours.satellites:
        np.testing.assert_allclose(
            ours.positions(name, gps_seconds), theirs.position.sel(sv=name) * 1e3, atol=1e-3, rtol=0
        )


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.integers(0, 900), st.integers(0, 9), st.binary(max_size=3) | st.just(b"9")), max_size=4))
def test_mutated_bytes_give_orbits_or_a_refusal(tmp_path_factory, edits):
    content = bytearray("\n".join(sp3_lines()).encode())
    for place, length, replacement in edits:
        content[place : place + length] = replacement
    path = tmp_path_factory.getbasetemp() / "mutated.sp3"
    path.write_bytes(content)
    try:
        assert read_nav(path).satellites
    except SlipScanError as error:
        assert error.path == path
