"""Format version 2, and tables that SlipScan itself has written."""

import datetime as dt
import json
from pathlib import Path

import numpy as np
import pytest
from rinex_samples import epoch, header, saved, without_comments

import slipscan
from slipscan import Slip, Slips, SlipScanError, read_obs, read_slips
from slipscan.core.features import write_geojson
from slipscan.core.table import slips_from_records, write_csv

STORED = {form: Path(__file__).with_name(f"simulated-slips-version-2.{form}") for form in ("csv", "geojson")}


def rinex(first, second):
    """Two satellites' codes and phases, half a second apart."""
    body = (epoch(3, at / 2, {"G01": one, "G02": other}) for at, (one, other) in enumerate(zip(first, second)))
    return header(3, ["C1C", "L1C"]) + "".join(body)


ORIGINAL = rinex([[2e7, 1.25], [2e7, (9.75, "3")], [3e7, (10.75, "2")], [2e7, 99.25], [2e7, 100.25]], [[2e7, 1.0]] * 5)
CLEANED = rinex(
    [[2e7, 1.25], [2e7, (2.25, "0")], [None, (3.25, "0")], [2e7, None], [2e7, (93.25, "1")]],
    [[None, None]] * 2 + [[2e7, 1.0]] * 3,
)


@pytest.fixture
def observations(tmp_path):
    return read_obs(saved(tmp_path, ORIGINAL))


@pytest.fixture
def read(tmp_path, observations):
    return lambda text: read_slips(saved(tmp_path, text, "slips.csv"), observations)


def cleaned_with(table, tmp_path, text=ORIGINAL):
    slipscan.clean(saved(tmp_path, text), tmp_path / "clean.obs", slips=table)
    lines = without_comments((tmp_path / "clean.obs").read_bytes()).decode().splitlines()
    return "".join(line.rstrip() + "\n" for line in lines)


@pytest.mark.parametrize("form", STORED)
def test_a_stored_version_2_table_opens_whole_and_is_carried_out(tmp_path, form):
    write_csv(read_slips(STORED[form]), tmp_path / "again.csv")
    assert (tmp_path / "again.csv").read_text() == STORED["csv"].read_text()
    assert cleaned_with(STORED[form], tmp_path) == CLEANED


def test_geojson_is_written_as_it_was_stored(tmp_path):
    slips = read_slips(STORED["csv"])
    write_geojson([(slips, np.full(len(slips), 114.5), np.full(len(slips), 30.5))], tmp_path / "again.geojson")
    assert json.loads((tmp_path / "again.geojson").read_text()) == json.loads(STORED["geojson"].read_text())


def test_a_layer_keeps_the_fractions_of_both_times_apart(observations):
    second = dt.datetime(2024, 3, 12, 6, 0, 1)
    record = {"time": second, "satellite": "G01", "signal": "L1C", "kind": "pruned", "end": second}
    slips = slips_from_records([{**record, "subsecond": 0.0, "end_subsec": 0.5}], observations)
    assert (slips.time[0], slips.end[0]) == (observations.times[2], observations.times[3])
    with pytest.raises(SlipScanError, match="could be"):
        slips_from_records([record], observations)


@pytest.mark.parametrize(
    "saved_as",
    [
        lambda text: text.replace(",", ";").replace(".", ",").encode("utf-16"),
        lambda text: text.replace("2024-03-12T", "12/03/2024 ").replace("half_cycle", "Half cycle"),
        lambda text: text.replace(",\n", ",NULL\n"),
        lambda text: text.replace(",\n", "\n"),
        lambda text: text + text,
    ],
    ids=["decimal commas", "day first", "NULL", "last empty cell left off", "pasted twice"],
)
def test_spans_come_back_from_a_spreadsheet(read, saved_as):
    assert list(read(saved_as(STORED["csv"].read_text()))) == list(read_slips(STORED["csv"]))


def test_a_typed_removal_needs_no_kind_and_may_end_outside_the_file(tmp_path):
    typed = "time,end,satellite,signal,action\n2024-03-12T06:00:01,2024-03-12T07:00:00,G2,,removed\n"
    found = cleaned_with(saved(tmp_path, typed, "typed.csv"), tmp_path)
    assert [line for line in found.splitlines() if line.startswith("G02")][1:3] == [
        "G02  20000000.000           1.000",
        "G02",
    ]
    assert found.count("G02\n") == 3


def test_in_a_version_1_table_a_column_named_end_is_the_users_own(read):
    assert [row.end for row in read("time,satellite,signal,end\n2024-03-12T06:00:01,G01,L1C,north pier\n")] == [None]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("G01,L1C,pruned,,removed,2024-03-12T06:00:00", "before it starts"),
        ("G01,L1C,pruned,,removed,soon", "no date and time"),
        ("G01,L1C,pruned,,removed,3/12/2024 6:00", "could be"),
        ("G01,L1C,pruned,,removed", "needs the column end"),
        ("G01,L5Q,pruned,,removed,", "no observable 'L5Q'; it has C1C, L1C"),
        (",,pruned,,removed,", "names no satellite"),
        ("G01,L1C,pruned,,flagged,", "cannot be flagged: use one of removed, none"),
        ("G01,L1C,slip,,removed,", "cannot be removed"),
        ("G01,C1C,half_cycle,0.5,repaired,", "no phase 'C1C'"),
        ("G01,L1C,half_cycle,1,repaired,", "needs 0, 0.5 or -0.5"),
    ],
)
def test_a_bad_span_is_named(read, row, cause):
    with pytest.raises(SlipScanError, match=f"row 2: .*{cause}"):
        read(f"time,satellite,signal,kind,cycles,action,end\n2024-03-12T06:00:01,{row}\n")


def test_the_released_constructors_need_no_end():
    released = {name: column for name, column in vars(read_slips(STORED["csv"])).items() if name != "end"}
    rows = list(Slips(*released.values()))
    assert [row.end for row in rows] == [None] * 8
    assert Slip(*list(vars(rows[0]).values())[:-1]) == rows[0]


def test_a_stored_table_that_both_repairs_and_flags_a_gap_does_both(tmp_path):
    stored = (
        "station,time,satellite,signal,kind,cycles,test,statistic,threshold,action,elevation,azimuth\n"
        "TEST,2024-03-12T06:00:01,G01,L1C,gap,1,geometry-free,48.2389,3.5,repaired,,\n"
        "TEST,2024-03-12T06:00:01,G01,L1C,gap,0,geometry-free,59.0815,3.5,flagged,,\n"
    )

    def text(*phases):
        return rinex([[2e7, phase] for phase in phases], [[2e7, 1.0]] * 4)

    table = saved(tmp_path, stored, "slips.csv")
    assert cleaned_with(table, tmp_path, text(1.5, None, 4.5, 5.5)) == text(1.5, None, (3.5, "1"), 4.5)
    edited_copy = saved(tmp_path, stored.replace("59.0815", "48.2389"), "slips.csv")
    with pytest.raises(SlipScanError, match="row 3: it repeats row 2"):
        cleaned_with(edited_copy, tmp_path, text(1.5, None, 4.5, 5.5))
