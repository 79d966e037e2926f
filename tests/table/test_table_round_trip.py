"""A table that SlipScan wrote for a real file gives the bytes of the direct run."""

import pytest

import slipscan
from slipscan.core.files.kinds import OBS
from slipscan.core.files.source import sniff
from slipscan.core.jobs.clean import write_cleaned
from slipscan.core.rinex import write_obs
from slipscan.core.table import write_csv

# Two have no usable phase, and one cannot be read.
REFUSED = ("phone.24o.gz", "glonass-no-channels.obs.gz", "decimal-comma.obs.gz")


def assert_round_trip(detection, folder):
    direct, again, table = (folder / name for name in ("direct.obs", "again.obs", "slips.csv"))
    write_cleaned(detection, direct)
    write_csv(detection.slips, table)
    write_obs(detection.observations, slipscan.read_slips(table, detection.observations), again)
    is_same = direct.read_bytes() == again.read_bytes()  # pytest would take minutes to show a difference
    assert is_same, detection.observations.path


def assert_round_trips(source, folder):
    paths = [path for path in sorted(source.rglob("*")) if path.name not in REFUSED and sniff(path) == OBS]
    assert paths
    for path in paths:
        observations = slipscan.read_obs(path)
        for treatment in ("repair", "prune"):
            assert_round_trip(slipscan.detect(observations, threads=1, **{treatment: True}), folder)


@pytest.mark.parametrize("folder", ["stations", "field", "rtk", "rovers", "formats", "cases"])
def test_every_real_file(data, tmp_path, folder):
    assert_round_trips(data / folder, tmp_path)


def test_every_raw_log(data, convbin, tmp_path):
    assert_round_trips(data / "raw", tmp_path)


def test_both_tables_of_a_pruned_pair(data, tmp_path):
    folder = data / "field" / "river-static"
    rover = slipscan.detect(folder / "rover.obs.gz", folder, base=folder / "base.obs.gz", prune=True, threads=1)
    assert "removed" in rover.slips.action
    assert_round_trip(rover, tmp_path)
    assert_round_trip(rover.base, tmp_path)
