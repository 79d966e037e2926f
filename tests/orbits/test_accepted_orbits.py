"""Dates that are 1,024 weeks off, and the navigation file that RTKLIB gets."""

import subprocess

import numpy as np
import pytest

from slipscan import read_nav
from slipscan.core.orbits.writing import write_nav
from slipscan.core.setup.inputs import copy_orbits, read_inputs
from slipscan.core.simulate import simulate
from slipscan.core.simulate.file_troubles import with_rollover


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    return simulate(tmp_path_factory.mktemp("sample"), duration_s=20, interval_s=10, slips=0, systems="GREC")


def assert_same_orbits(found, expected):
    assert found.satellites == expected.satellites
    seconds = np.linspace(*expected.span_gps_s, 7)
    for satellite in expected.satellites:
        np.testing.assert_array_equal(found.positions(satellite, seconds), expected.positions(satellite, seconds))


def solved(rnx2rtkp, folder, rover, *navs):
    (folder / "all.conf").write_text("pos1-navsys=61\npos1-ionoopt=brdc\n")
    command = [rnx2rtkp, "-k", folder / "all.conf", rover, *navs]
    lines = subprocess.run(command, check=True, capture_output=True, text=True).stdout.splitlines()
    return [line for line in lines if not line.startswith("%")]


@pytest.mark.parametrize(("systems", "turns"), [("G", -1), ("GRE", -1), ("GREC", -1), ("G", 1), ("GREC", 1)])
@pytest.mark.parametrize("given", ["file", "folder", "orbits"])
def test_a_rollover_is_mended_with_a_warning(sample, tmp_path, systems, turns, given):
    (path := tmp_path / "off.nav").write_text(with_rollover(sample.nav.read_text(), systems, turns))
    inputs = read_inputs(sample.rover, {"file": path, "folder": tmp_path, "orbits": read_nav(path)}[given])
    (warning,) = inputs.warnings
    assert f"orbits are dated 1,024 weeks too {'early' if turns < 0 else 'late'}" in warning
    assert_same_orbits(inputs.orbits, read_nav(sample.nav))


def test_rtklib_solves_with_the_mended_orbits_as_with_the_right_ones(sample, tmp_path, rnx2rtkp):
    (tmp_path / "off.nav").write_text(with_rollover(sample.nav.read_text(), "GREC"))
    (name,) = copy_orbits(read_inputs(sample.rover, tmp_path / "off.nav").orbits, tmp_path)
    expected = solved(rnx2rtkp, tmp_path, sample.rover, sample.nav)
    assert len(expected) == 2
    assert solved(rnx2rtkp, tmp_path, sample.rover, tmp_path / name) == expected


def test_observations_that_are_the_early_ones_are_named(sample, tmp_path):
    (tmp_path / "early.obs").write_text(sample.rover.read_text().replace("> 2024 03 12", "> 2004 07 27"))
    assert "its epochs are dated 1,024 weeks before" in read_inputs(tmp_path / "early.obs", sample.nav).warnings[0]


@pytest.mark.parametrize("pattern", ["formats/KMS3*_MN*", "formats/cbw1*", "formats/dlf1*", "stations/ESBC*_MN*"])
def test_real_files_of_each_version_come_out_the_same(data, tmp_path, pattern):
    orbits = read_nav(next(data.glob(pattern)))
    write_nav(orbits, tmp_path / "copy.nav")
    copy = read_nav(tmp_path / "copy.nav")
    assert copy.warnings == ()
    assert_same_orbits(copy, orbits)


def test_a_real_sp3_file_is_copied_as_it_is(data, tmp_path):
    orbits = read_nav(next(data.glob("stations/GRG0*")))
    assert copy_orbits(orbits, tmp_path) == ["orbits1.sp3"]
    assert (tmp_path / "orbits1.sp3").read_bytes() == orbits.files[0].text()
