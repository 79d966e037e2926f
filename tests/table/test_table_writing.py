import csv
import datetime as dt
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from slipscan import Slips, SlipScanError, read_slips
from slipscan.core.table import write_csv, write_rows

VERSION_1 = Path(__file__).with_name("simulated-slips-version-1.csv")


def one_row(time="2024-03-12T06:00:30", **columns):
    return Slips.of([time], **{"satellite": "G01", "signal": "L1C", "kind": "slip", "action": "flagged", **columns})


def cells(path):
    with open(path, newline="", encoding="utf-8") as stream:
        return list(csv.reader(stream))


def test_the_format_is_fixed(tmp_path):
    slips = one_row(station="ESBC", cycles=-7.0, test="combined", statistic=-1.23456, threshold=0.07, azimuth=-0.001)
    write_csv(slips, tmp_path / "slips.csv")
    assert (tmp_path / "slips.csv").read_bytes() == (
        b"station,time,satellite,signal,kind,cycles,test,statistic,threshold,action,elevation,azimuth,end\n"
        b"ESBC,2024-03-12T06:00:30,G01,L1C,slip,-7,combined,-1.2346,0.07,flagged,,0,\n"
    )


def test_a_stored_version_1_table_reads_and_is_written_again_with_no_ends(tmp_path):
    slips = read_slips(VERSION_1)
    expected = list(csv.DictReader(VERSION_1.read_text().splitlines()))
    assert [(row.time, row.satellite, row.signal, row.kind, row.action) for row in slips] == [
        (dt.datetime.fromisoformat(row["time"]), row["satellite"], row["signal"], row["kind"], row["action"])
        for row in expected
    ]
    write_csv(slips, tmp_path / "again.csv")
    header, *rows = cells(VERSION_1)
    assert cells(tmp_path / "again.csv") == [[*header, "end"], *([*row, ""] for row in rows)]


@pytest.mark.parametrize("seconds", ["30", "30.100", "29.999", "30.0000001", "29.99912"])
def test_times_keep_every_digit(tmp_path, seconds):
    time = f"2024-03-12T06:00:{seconds}"
    write_csv(one_row(time), tmp_path / "slips.csv")
    assert cells(tmp_path / "slips.csv")[1][1] == time
    assert read_slips(tmp_path / "slips.csv").time[0] == np.datetime64(time)


@pytest.mark.parametrize("name", ["=1+1", "+1", "-2+3", "@SUM(A1)", "'=1", "＝1+1"])
def test_a_formula_stays_text_and_reads_back_whole(tmp_path, name):
    write_csv(one_row(station=name), tmp_path / "slips.csv")
    assert cells(tmp_path / "slips.csv")[1][0] == "'" + name
    assert read_slips(tmp_path / "slips.csv").station[0] == name


def test_a_semicolon_cannot_start_a_cell_of_its_own(tmp_path):
    write_csv(one_row(station="A;=1+1"), tmp_path / "slips.csv")
    assert (tmp_path / "slips.csv").read_text().splitlines()[1].startswith('"A;=1+1",')


@settings(derandomize=True, deadline=None, max_examples=150)
@given(st.text("=+-@'\",;|#{\t\n\r aZ1é站", max_size=8).map(str.strip))
def test_any_station_name_reads_back_whole(tmp_path_factory, name):
    path = tmp_path_factory.getbasetemp() / "any-name.csv"
    write_csv(one_row(station=name), path)
    assert [row.station for row in read_slips(path)] == [name]


def test_an_empty_table_reads_back_empty(tmp_path):
    write_csv(Slips.of(), tmp_path / "slips.csv")
    assert len(read_slips(tmp_path / "slips.csv")) == 0


def test_other_tables_get_the_same_care(tmp_path):
    row = ["=x", -5, np.float32(0.5), None, float("nan"), True, dt.date(2024, 3, 12), 1200]
    write_rows(list("abcdefgh"), [row], tmp_path / "any.csv")
    assert cells(tmp_path / "any.csv")[1] == ["'=x", "-5", "0.5", "", "", "true", "2024-03-12", "1200"]


def test_a_table_never_replaces_an_input(tmp_path):
    (tmp_path / "rover.obs").write_text("data")
    with pytest.raises(SlipScanError, match="input"):
        write_csv(one_row(), tmp_path / "rover.obs", inputs=[tmp_path / "rover.obs"])
    assert (tmp_path / "rover.obs").read_text() == "data"
