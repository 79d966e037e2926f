"""Each form is written by the real rnx2rtkp, and must give the simulated route."""

import re
import subprocess

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from slipscan import SlipScanError
from slipscan.core.geodesy.ellipsoid import to_geographic
from slipscan.core.rtklib import read_pos
from slipscan.core.rtklib.status import read_resets
from slipscan.core.simulate import simulate

DMS = """%  UTC                     latitude(d'")   longitude(d'")  height(m)   Q  ns
2024/03/12 06:00:00.000   -0 30 00.00000  -78 15 36.00000  2800.0000   2   9
"""
NMEA = """$GNRMC,235959.00,A,3300.0000000,S,07030.0000000,W,0.03,0.00,311223,0.0,E,R,V*{}
$GNGGA,000000.00,3300.0000000,S,07030.0000000,W,5,12,1.0,500.000,M,25.000,M,0.0,0000*{}
"""


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    # UTC's midnight falls inside it.
    folder = tmp_path_factory.mktemp("pos")
    return simulate(folder, start="2024-03-17T00:00:15", duration_s=6, slips=0)


@pytest.fixture
def solve(rnx2rtkp, sample, tmp_path):
    def solved(settings_text):
        base = "pos1-posmode=kinematic pos1-navsys=41 pos2-bdsarmode=on ant2-postype=rinexhead"
        (tmp_path / "a.conf").write_text("\n".join(f"{base} {settings_text}".split()) + "\n")
        command = [rnx2rtkp, "-k", "a.conf", "-o", "a.pos", sample.rover, sample.base, sample.nav]
        subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
        path = tmp_path / "a.pos"
        if "outhead=off" in settings_text:  # 2.4.3 writes it all the same
            path.write_text(re.sub("%.*\n", "", path.read_text()))
        return path

    return solved


@pytest.mark.parametrize(
    "settings_text",
    [
        "out-solformat=llh",
        "out-solformat=xyz out-timeform=tow",
        "out-solformat=enu",
        "out-solformat=enu out-degform=dms",
        "out-solformat=nmea",
        "out-degform=dms out-timesys=utc",
        "out-timesys=jst out-timeform=tow",
        "out-timesys=utc out-timeform=tow out-timendec=0",
        "out-fieldsep=, out-degform=dms out-outvel=on",
        "out-fieldsep=; out-solformat=enu out-outopt=on",
        "out-outhead=off",
        "out-outhead=off out-solformat=xyz",
        "out-outhead=off out-degform=dms",
        "pos1-soltype=backward",
    ],
)
def test_every_form_gives_the_route(sample, solve, settings_text):
    solution = read_pos(solve(settings_text))
    np.testing.assert_array_equal(solution.times, sample.times)
    assert np.linalg.norm(solution.ecef_m - sample.route_m, axis=1).max() < 0.03
    assert solution.fixed.all()
    assert (solution.satellites > 15).all()
    assert "nmea" in settings_text or (solution.ratio >= 3).all()
    assert bool(solution.warnings) == ("outhead=off" in settings_text)


def test_a_baseline_without_its_header_is_refused(solve):
    with pytest.raises(SlipScanError, match="baseline without the header"):
        read_pos(solve("out-solformat=enu out-outhead=off"))


def test_a_cut_last_line_is_skipped_with_a_warning(solve):
    path = solve("")
    path.write_bytes(path.read_bytes()[:-100])
    solution = read_pos(path)
    assert len(solution) == 5
    assert f"line {len(path.read_text().splitlines())}: skipped 1" in solution.warnings[0]


@pytest.mark.parametrize("form", ["llh", "enu", "nmea"])
def test_a_file_cut_anywhere_gives_right_positions_or_says_that_it_is_cut(sample, solve, form):
    path = solve(f"out-solformat={form}")
    whole = path.read_bytes()
    for size in range(12, len(whole) - 8, 23):
        if b"\n" in whole[size - 1 : size + 8]:
            continue
        path.write_bytes(whole[:size])
        try:
            solution = read_pos(path)
        except SlipScanError as error:
            assert "cut short" in str(error)
        else:
            assert ["cut short" in warning for warning in solution.warnings] == [True]
            assert np.linalg.norm(solution.ecef_m - sample.route_m[: len(solution)], axis=1).max() < 0.03


def test_a_file_that_lacks_its_start_is_read(solve):
    path = solve("")
    path.write_bytes(path.read_bytes().rpartition(b"ratio")[2][90:])
    assert len(read_pos(path)) == 5


def test_south_and_west(tmp_path):
    (tmp_path / "a").write_text(DMS)
    assert np.ravel(to_geographic(read_pos(tmp_path / "a").ecef_m)) == pytest.approx([-78.26, -0.5, 2800])
    sums = [np.bitwise_xor.reduce(list(line[1:-3].encode())) for line in NMEA.splitlines()]
    (tmp_path / "b").write_text(NMEA.format(*(f"{checksum:02X}" for checksum in sums)))
    solution = read_pos(tmp_path / "b")
    assert np.ravel(to_geographic(solution.ecef_m)) == pytest.approx([-70.5, -33, 525])
    assert (solution.quality[0], solution.times[0]) == (2, np.datetime64("2024-01-01T00:00:18"))


def test_other_files_are_refused(sample):
    with pytest.raises(SlipScanError, match="RTKLIB solution"):
        read_pos(sample.rover)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.integers(0, 160), st.integers(0, 9), st.binary(max_size=3) | st.just(b"9")), max_size=4))
def test_mutated_bytes_give_a_solution_or_a_refusal(tmp_path_factory, edits):
    content = bytearray(DMS.encode())
    for place, length, replacement in edits:
        content[place : place + length] = replacement
    path = tmp_path_factory.getbasetemp() / "mutated.pos"
    path.write_bytes(content)
    try:
        assert np.isfinite(read_pos(path).ecef_m).all()
    except SlipScanError as error:
        assert error.path == path


@pytest.mark.parametrize("more_columns", ["", ",-12.34,0.000123,0.00000"], ids=["2.4.3", "RTKLIB-EX"])
def test_resets_are_counted_in_the_first_pass_only(tmp_path, more_columns):
    lines = []
    for second, valid, slip in [(1, 1, 0), (2, 1, 1), (3, 0, 1), (4, 1, 2), (5, 1, 3), (5, 1, 0), (4, 1, 1)]:
        lines.append(f"$POS,2000,{second}.000,1,0,0,0,0,0,0")
        lines.append(f"$SAT,2000,{second}.000,G01,1,10.0,40.0,0.1,0.001,{valid},45,1,{slip},9,0,1,0{more_columns}")
    (tmp_path / "a.stat").write_text("\n".join(lines))
    assert (read_resets(tmp_path / "a.stat") - 2000 * 604_800).tolist() == [2, 5]


@pytest.mark.parametrize("form", ["llh", "xyz", "enu"])
def test_sigmas_are_east_north_and_up_in_every_form(sample, solve, form):
    float_only = "pos2-armode=off out-solformat="
    header, first = [line.split() for line in solve(f"{float_only}enu").read_text().rpartition("%")[2].splitlines()][:2]
    expected_m = [float(first[header.index(name) + 1]) for name in ("sde(m)", "sdn(m)", "sdu(m)")]
    solution = read_pos(solve(float_only + form))
    np.testing.assert_allclose(solution.sigma_m[0], expected_m, atol=1e-3)
    np.testing.assert_allclose(solution.base_m, sample.base_position_m, atol=1e-3, rtol=0)
