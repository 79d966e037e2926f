"""Which files of a folder or an archive are read, and which of their records the observations disprove."""

import re
import shutil
import zipfile
from dataclasses import replace

import numpy as np
import pytest

from slipscan import SlipScanError, read_nav, read_obs
from slipscan.core.orbits import nav_beside
from slipscan.core.ranging import look_angles
from slipscan.core.setup.inputs import copy_orbits, read_inputs
from slipscan.core.simulate import simulate

QUICK = {"duration_s": 120, "interval_s": 60, "slips": 0, "moving": False}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """A rover's file; GPS and GLONASS orbits of its day, the latter in a subfolder; and much that does not fit."""
    made, folder = tmp_path_factory.mktemp("made"), tmp_path_factory.mktemp("download")
    (folder / "more").mkdir()
    shutil.copy(simulate(made, version=2, systems="GR", **QUICK).rover, folder / "rover.obs")
    for name, settings in {
        "gps": {"systems": "G"},
        "twin-of-gps": {"systems": "G"},
        "more/glonass": {"systems": "R"},
        "galileo": {"systems": "E"},
        "last-week": {"systems": "G", "start": "2024-03-05T06:00"},
    }.items():
        shutil.copy(simulate(made, **QUICK, **settings).nav, folder / name)
    (folder / "notes.txt").write_text("field notes", "ascii")
    return folder


def zipped(folder, target):
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as archive:
        for path in sorted(folder.rglob("*")):
            archive.write(path, path.relative_to(folder))
    return target


def names(orbits):
    return sorted(file.name.name for file in orbits.files)


@pytest.mark.parametrize("packed", [False, True])
def test_what_fits_is_picked_from_a_folder_or_an_archive(folder, tmp_path, packed):
    nav = zipped(folder, tmp_path / "all.zip") if packed else folder
    inputs = read_inputs(folder / "rover.obs", nav)
    assert names(inputs.orbits) == names(read_nav(nav, observations=inputs.observations)) == ["glonass", "gps"]
    # RINEX 2 has no channels, and two epochs are too few to tell them.
    assert all(track.signals for track in inputs.observations.tracks.values())
    assert (inputs.warnings, inputs.observations.warnings) == ((), ())
    assert len(names(read_nav(nav))) == 5
    assert copy_orbits(inputs.orbits, tmp_path) == ["orbits1.nav"]
    assert read_nav(tmp_path / "orbits1.nav").satellites == read_nav(folder / "gps", folder / "more").satellites


@pytest.mark.parametrize("as_nav_too", [False, True])
def test_one_archive_serves_as_observations_and_as_orbits(folder, tmp_path, as_nav_too):
    archive = zipped(folder, tmp_path / "all.zip")
    inputs = read_inputs(archive, archive if as_nav_too else None)
    assert names(inputs.orbits) == ["glonass", "gps"]
    assert inputs.orbits.paths == (archive,)
    assert all(track.signals for track in inputs.observations.tracks.values())


def test_a_folder_in_which_nothing_fits(folder, tmp_path):
    with pytest.raises(SlipScanError, match="no navigation or SP3 file was found"):
        read_inputs(folder / "rover.obs", tmp_path)
    shutil.copy(folder / "last-week", tmp_path)
    (tmp_path / "cut").write_bytes((folder / "gps").read_bytes()[:100])
    inputs = read_inputs(folder / "rover.obs", tmp_path)
    assert inputs.orbits is None
    assert "cut, line 1: passed over: the header has no END OF HEADER" in inputs.warnings[0]
    assert "has orbits for the time of the observations; going on without" in inputs.warnings[1]


def test_a_file_named_for_another_day_is_not_opened(folder, tmp_path):
    shutil.copy(folder / "gps", tmp_path / "brdc0720.24n")
    (tmp_path / "brdc0100.24n").write_bytes((folder / "gps").read_bytes()[:100])
    inputs = read_inputs(folder / "rover.obs", tmp_path)
    assert (names(inputs.orbits), inputs.warnings) == (["brdc0720.24n"], ())


def test_the_files_beside_the_observations(folder):
    assert nav_beside(folder / "rover.obs") == [folder / "galileo", folder / "gps"]
    assert [nav_beside(path) for path in (folder / "notes.txt", folder / "gone", folder, "", "\0")] == [[]] * 5


@pytest.fixture(scope="module")
def hours(tmp_path_factory):
    settings = {**QUICK, "duration_s": 3 * 3600, "interval_s": 300}
    return simulate(tmp_path_factory.mktemp("hours"), systems="GR", **settings)


def with_foreign_records(sample, path):
    """The satellite that is tracked longest gets, from 07:00 to 08:00, the records of the one opposite it."""
    observations, orbits = read_obs(sample.rover), read_nav(sample.nav)
    glonass = [name for name in orbits.satellites if name[0] == "R"]
    tracked = max(
        (name for name in glonass if name in observations.tracks), key=lambda n: len(observations.tracks[n].epochs)
    )
    at_s = observations.gps_seconds[18]
    opposite = min(glonass, key=lambda name: np.linalg.norm(sum(orbits.positions(n, at_s) for n in (name, tracked))))
    text = re.sub(rf"(?m)^{tracked}( 2024 03 12 07.*\n)( .*\n){{3}}", "", sample.nav.read_text("ascii"))
    text += "".join(tracked + body for body in re.findall(rf"(?m)^{opposite}( 2024 03 12 07.*\n(?: .*\n){{3}})", text))
    path.write_text(text, "ascii")
    return tracked


@pytest.mark.parametrize("header", ["right", "none"])
def test_an_orbit_below_the_horizon_is_named_and_not_used(hours, tmp_path, header):
    satellite = with_foreign_records(hours, tmp_path / "merged.nav")
    observations = read_obs(hours.rover)
    seconds = observations.gps_seconds[observations.tracks[satellite].epochs]
    assert look_angles(read_nav(tmp_path / "merged.nav"), satellite, seconds, hours.route_m[0])[1].min() < -20
    inputs = read_inputs(
        replace(observations, position_m=None) if header == "none" else observations, tmp_path / "merged.nav"
    )
    (warning,) = inputs.warnings
    assert f"the orbit of {satellite} from 2024-03-12 07:15 to 2024-03-12 07:45 is wrong and is not used" in warning
    true_m = read_nav(hours.nav).positions(satellite, seconds)
    np.testing.assert_allclose(inputs.orbits.positions(satellite, seconds), true_m, rtol=0, atol=500)
    assert read_inputs(inputs.observations, inputs.orbits).warnings == (warning,)
    (copy,) = copy_orbits(inputs.orbits, tmp_path)
    np.testing.assert_allclose(read_nav(tmp_path / copy).positions(satellite, seconds), true_m, rtol=0, atol=500)


def test_a_header_from_the_far_side_of_the_earth_costs_no_orbit(hours):
    observations = replace(read_obs(hours.rover), position_m=tuple(-hours.route_m[0]))
    assert read_inputs(observations, hours.nav).warnings == ()


def test_the_public_files(data):
    stations = data / "stations"
    inputs = read_inputs(next(stations.glob("BELE*")), stations)
    assert [path.name[:4] for path in inputs.orbits.paths] == ["BRDC"]
    assert ["R10 from 2024-01-10 08:15 to 2024-01-10 11:45" in warning for warning in inputs.warnings] == [True]
    seconds = inputs.observations.gps_seconds[inputs.observations.tracks["R10"].epochs]
    assert look_angles(inputs.orbits, "R10", seconds, inputs.observations.position_m)[1].min() > 0
    assert names(read_inputs(data / "cases" / "station-download.zip").orbits) == ["delf0010.21g", "delf0010.21n"]
    bare, whole = read_nav(data / "cases" / "bare-point.sp3.gz"), read_nav(stations.glob("GRG0*"))
    at_s = bare.span_gps_s[0] + 900
    np.testing.assert_allclose(bare.positions("E01", at_s), whole.positions("E01", at_s), rtol=0, atol=1e-3)
