"""Whatever a script passes to the readers and the writer, the error is a SlipScanError."""

from dataclasses import replace

import numpy as np
import pytest
from rinex_samples import saved, table, tidy

from slipscan import SlipScanError, read_nav, read_obs
from slipscan.core.rinex import write_obs
from slipscan.core.table import read_slips, slips_from_records, write_csv

WRONG = [7, 1.5, b"bytes", object(), [3], {"R01": "one"}, "a\0b"]


@pytest.fixture
def given(tmp_path):
    path, slips = saved(tmp_path, tidy()), table((4, "G02", "L1C", "slip", "none"))
    write_csv(slips, tmp_path / "slips.csv")
    return path, read_obs(path), slips, tmp_path / "slips.csv"


@pytest.mark.parametrize("wrong", WRONG, ids=lambda wrong: type(wrong).__name__)
def test_a_wrong_argument(given, tmp_path, wrong):
    path, observations, slips, csv = given
    for call in (
        lambda: read_obs(wrong),
        lambda: read_obs(path, glonass_channels=wrong),
        lambda: read_obs(path, rtcm_date=wrong),
        lambda: read_obs(path, progress=wrong),
        lambda: read_nav(wrong),
        lambda: read_nav(path, observations=wrong),
        lambda: read_slips(wrong),
        lambda: read_slips(csv, wrong),
        lambda: slips_from_records(wrong, observations),
        lambda: write_obs(wrong, slips, tmp_path / "out"),
        lambda: write_obs(observations, wrong, tmp_path / "out"),
        lambda: write_obs(observations, slips, wrong),
        lambda: write_obs(observations, slips, tmp_path / "out", progress=wrong),
    ):
        with pytest.raises(SlipScanError):
            call()


def test_yesterdays_table_is_refused_though_it_changes_nothing_and_shares_midnight(given, tmp_path):
    _, observations, _, csv = given
    slips = table((0, "G02", "L1C", "slip", "flagged"), (0, "G01", "L1C", "receiver", "none"))
    slips = replace(slips, time=slips.time - np.array([0, 20], "timedelta64[h]"))
    write_csv(slips, csv)
    with pytest.raises(SlipScanError, match="another day"):
        read_slips(csv, observations)
    with pytest.raises(SlipScanError, match="another day"):
        write_obs(observations, slips, tmp_path / "out")
