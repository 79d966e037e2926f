"""georinex reads the same values, and RTKLIB honours the flags."""

import subprocess
import warnings

import georinex
import numpy as np
import pytest
from rinex_samples import assert_same_observations, saved, without_comments

import slipscan
from slipscan.core.files import source
from slipscan.core.rinex import write_obs
from slipscan.core.simulate import simulate

REAL_SAMPLES = [
    "KOSG0010.95O",
    "WithCycleSlip.16o",
    "AJAC3550.21O",
    "ac660270.18o.Z",
    "sptu0150.16o",
    "solo0150.16o",
    "ACOR00ESP_R_20213550000_01D_30S_MO.rnx",
    "KMS300DNK_R_20221591000_01H_30S_MO.crx",
]


def load(path, **keywords):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # xarray's notices to georinex
        return georinex.rinexobs(path, useindicators=True, **keywords)


def assert_equal_to_georinex(path, for_georinex=None):
    ours, theirs = slipscan.read_obs(path), load(for_georinex or path)
    assert np.abs(ours.times - theirs.time.values).max() <= np.timedelta64(1, "us")
    names = [name for name in theirs.data_vars if len(name) <= 3]
    compared = 0
    for satellite in theirs.sv.values:
        track = ours.tracks.get(satellite)
        for name in names:
            expected, found = theirs[name].sel(sv=satellite).values, np.full(len(ours.times), np.nan)
            if track and name in track.values:
                found[track.epochs] = track.values[name]
                compared += 1
            np.testing.assert_array_equal(found, np.where(expected == 0, np.nan, expected))
            if track and name in track.lli and f"{name}lli" in theirs:
                flags = theirs[f"{name}lli"].sel(sv=satellite).values * np.isfinite(found)
                np.testing.assert_array_equal(track.lli[name], np.nan_to_num(flags)[track.epochs])
    assert compared == sum(len(track.values) for track in ours.tracks.values())


@pytest.fixture(scope="module")
def short(tmp_path_factory):
    return simulate(tmp_path_factory.mktemp("short"), duration_s=4, slips=0, systems="GREC").rover


@pytest.mark.parametrize("version", [2, 3, 4])
def test_simulated_values_equal_georinex(tmp_path, version):
    rover = simulate(tmp_path, version=min(version, 3), duration_s=4, slips=0, systems="GRE", bands=3).rover
    # georinex refuses the number 4, though observation records are those of version 3.
    assert_equal_to_georinex(saved(tmp_path, b"     4.02" + rover.read_bytes()[9:]) if version == 4 else rover, rover)


@pytest.mark.parametrize("name", REAL_SAMPLES)
def test_real_values_equal_georinex(data, name):
    assert_equal_to_georinex(data / "formats" / name)


def test_a_dataset_and_its_netcdf_file(tmp_path, short):
    expected = slipscan.read_obs(short)
    channels = {
        name: round((t.frequency_hz["L1C"] - 1602e6) / 562_500) for name, t in expected.tracks.items() if name[0] == "R"
    }
    dataset = load(short, outfn=tmp_path / "saved.nc")
    for given in (dataset, tmp_path / "saved.nc"):
        found = slipscan.read_obs(given, glonass_channels=channels)
        assert_same_observations(found, expected)
        assert found.position_m == expected.position_m
        with pytest.raises(slipscan.SlipScanError, match="cannot write RINEX from a Dataset or NetCDF file"):
            write_obs(found, slipscan.Slips.of(), tmp_path / "out")
    assert list(slipscan.read_obs(dataset.sel(sv=dataset.sv.values[0])).tracks) == [dataset.sv.values[0]]


def test_what_is_no_dataset_of_observations(tmp_path, short):
    with pytest.raises(slipscan.SlipScanError, match="not georinex's observations"):
        slipscan.read_obs(load(short).rename(sv="other"))
    with pytest.raises(slipscan.SlipScanError, match="not int"):
        slipscan.read_obs(7)
    with pytest.raises(slipscan.SlipScanError, match="cannot read it as NetCDF"):
        slipscan.read_obs(saved(tmp_path, b"\x89HDF\r\n\x1a\n and no more"))


@pytest.mark.parametrize("version", [2, 3])
def test_rtklib_sees_the_slip_bit_at_the_flagged_epochs(tmp_path, rnx2rtkp, version):
    sample = simulate(tmp_path, version=version, duration_s=120, systems="G", moving=False, slips=6)
    # Its own geometry-free test is off, so that every slip it reports comes from the file.
    options = "pos1-posmode=kinematic\npos1-elmask=0\npos2-slipthres=1e9\nant2-postype=rinexhead\n"
    config = saved(tmp_path, options, "rtk.conf")

    def slips_seen(rover):
        command = [rnx2rtkp, "-k", config, "-y", "2", "-o", tmp_path / "out.pos", rover, sample.base, sample.nav]
        subprocess.run(command, check=True, capture_output=True)
        rows = [line.split(",") for line in (tmp_path / "out.pos.stat").read_text().splitlines()]
        states = [row for row in rows if row[0] == "$SAT"]
        assert len(states) > 1000
        return {(float(row[2]), row[3], row[4]) for row in states if int(row[12]) & 1}

    slips = slipscan.clean(sample.rover, tmp_path / "clean.obs").slips
    week_s = (slips.time - np.datetime64("1980-01-06")) / np.timedelta64(1, "s") % 604_800
    flagged = {
        (second, satellite, signal[1]) for second, satellite, signal in zip(week_s, slips.satellite, slips.signal)
    }
    assert len(flagged) >= 6
    assert slips_seen(sample.rover) == set()
    assert slips_seen(tmp_path / "clean.obs") == flagged


def test_every_small_real_file_is_cleaned_or_refused_and_a_second_cleaning_changes_nothing(data, tmp_path):
    once, twice = tmp_path / "once.obs", tmp_path / "twice.obs"
    refused = {}
    for path in sorted((data / "formats").iterdir()):
        try:
            slipscan.clean(path, once)
        except slipscan.SlipScanError as error:
            refused[path] = error.cause
            continue
        slipscan.clean(once, twice)
        assert without_comments(twice.read_bytes()) == without_comments(once.read_bytes()), path.name
    for path, cause in refused.items():
        assert ("navigation file" if source.sniff(path) == "nav" else "no carrier phase") in cause
    assert len(refused) < len(list((data / "formats").iterdir())) / 2
