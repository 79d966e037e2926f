"""Tables as they come back from spreadsheets and QGIS."""

import datetime as dt
import json
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from slipscan import SlipScanError, read_slips
from slipscan.core.observations import Observations, Track
from slipscan.core.table import slips_from_records

HEADER = "station,time,satellite,signal,kind,cycles,test,statistic,threshold,action,elevation,azimuth"
ROWS = (
    "TØNS,2024-03-04T13:05:30,G01,L1C,slip,-7,combined,12.5,5,repaired,41.25,100",
    "TØNS,2024-03-04T13:06:00,G01,L2W,slip,0.5,combined,8.125,5,flagged,,",
)
TIDY = "\n".join([HEADER, *ROWS, ""])
EXPECTED = [
    ("TØNS", dt.datetime(2024, 3, 4, 13, 5, 30), "G01", "L1C", "slip", -7, "combined", 12.5, 5, "repaired", 41.25, 100),
    ("TØNS", dt.datetime(2024, 3, 4, 13, 6), "G01", "L2W", "slip", 0.5, "combined", 8.125, 5, "flagged", None, None),
]


def observed(times=None, step=30, first="2024-03-04T13:00:00", station="TØNS"):
    """G01 at 100 epochs, `step` seconds apart. Its L2W is missing at the fourth."""
    if times is None:
        times = np.datetime64(first, "ns") + np.arange(100) * np.timedelta64(round(step * 1000), "ms")
    count = len(times)
    values = {"L1C": np.ones(count), "L2W": np.where(np.arange(count) == 3, np.nan, 1.0)}
    lli = {signal: np.zeros(count, np.uint8) for signal in values}
    track = Track("G01", np.arange(count), values, lli, {})
    return Observations(station, np.asarray(times, "datetime64[ns]"), {"G01": track})


@pytest.fixture
def read(tmp_path):
    def read_content(content, observations=None):
        path = tmp_path / "slips.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_slips(path, observations or observed())

    return read_content


def rows_of(slips):
    assert np.isnat(slips.end).all()
    return [tuple(vars(row).values())[:-1] for row in slips]


def each_line(change):
    return "".join(change(line) + "\n" for line in (HEADER, *ROWS))


def at(*times, signal="L1C"):
    return "time;satellite;signal\n" + "".join(f"{time};G01;{signal}\n" for time in times)


SAVED = {
    "tidy": TIDY,
    "semicolons and decimal commas": TIDY.replace(",", ";").replace(".", ","),
    "quoted decimal commas": each_line(lambda line: '"' + line.replace(",", '","').replace(".", ",") + '"'),
    "tabs in UTF-16": TIDY.replace(",", "\t").encode("utf-16"),
    "UTF-16 without a mark": TIDY.encode("utf-16-be"),
    "byte-order mark and CRLF": TIDY.replace("\n", "\r\n").encode("utf-8-sig"),
    "old Macintosh": TIDY.replace("\n", "\r").encode("mac_roman"),
    "Windows code page": TIDY.encode("cp1252"),
    "reordered": each_line(lambda line: ",".join(reversed(line.split(",")))),
    "extra columns": each_line(lambda line: f"fid,{line},note,,"),
    "upper case": TIDY.upper().replace("COMBINED", "combined"),
    "lower case": TIDY.lower(),
    "padded": each_line(lambda line: line.replace(",", " , ")),
    "padded quotes": each_line(lambda line: '"' + line.replace(",", '" , "') + '" '),
    "title and empty rows": "Slips; reviewed, Monday\n\n,,,\n" + each_line(lambda line: line + "\n,,,,,,,,,,,\n"),
    "separator hint": "sep=;\n" + TIDY.replace(",", ";"),
    "units in the header": TIDY.replace("elevation", "Elevation (°)").replace("time", "Time [GPS]"),
    "sorted backward": "\n".join([HEADER, *reversed(ROWS)]),
    "totals and a comment": TIDY + "Total,,,,,-6.5,,20.625,,,,\n# checked\n",
    "full-width typing": TIDY.replace("G01,L1C,slip,-7", "Ｇ０１,Ｌ１Ｃ,ｓｌｉｐ,－７").replace("13:06", "１３：０６"),
    "an error where it does not matter": TIDY.replace("flagged,,", "flagged,#DIV/0!,"),
    "pasted twice": TIDY + TIDY,
    "short satellite, true minus, NULL": TIDY.replace("G01", "G 1").replace("-7", "−7.00").replace(",,", ",NULL,"),
    "saved by QGIS": TIDY.replace("2024-03-04T", "2024/03/04 ").replace(",-7,", ',"-7.000000000000000",'),
}


@pytest.mark.parametrize("way", SAVED)
def test_a_saved_table_equals_its_tidy_twin(read, way):
    assert rows_of(read(SAVED[way])) == EXPECTED


def test_chinese_code_page(read):
    slips = read(TIDY.replace("TØNS", "武汉").encode("gbk"), observed(station="武汉"))
    assert list(slips.station) == ["武汉", "武汉"]


@pytest.mark.parametrize(
    "spelled",
    [
        "2024-03-04 13:05:30.000",
        "2024-03-04T13:05:30Z",
        "2024/03/04 13:05:30+00",
        "2024-03-04T13:05:30+08:00",
        "2024-03-04T21:05:30+08:00",
        "3/4/2024 1:05:30 PM",
        "04/03/2024 13:05:30",
        "04.03.24 13:05:30,0",
        "04-Mar-24 13:05:30",
        "Monday, March 4, 2024 1:05:30 p.m.",
        "4 mars 2024 13:05:30",
        "2024年3月4日 下午1时05分30秒",
        "20240304 13:05:30",
        "45355.5454861111",
        "45355,545486",
    ],
)
def test_date_spellings(read, spelled):
    assert read(at(spelled)).time.tolist() == [np.datetime64("2024-03-04T13:05:30", "ns").item()]


def test_day_and_month_are_not_guessed_when_both_fit(read):
    observations = observed(["2024-03-04T13:05:30", "2024-04-03T13:05:30"])
    with pytest.raises(SlipScanError, match=r"row 2: .* could be 2024-03-04T13:05:30 or 2024-04-03T13:05:30"):
        read(at("03/04/2024 13:05:30"), observations)


def test_a_time_without_seconds_needs_one_epoch_alone_to_fit(read):
    every_minute = observed(step=60, first="2024-03-04T13:00:15")
    assert read(at("3/4/2024 13:05"), every_minute).time[0] == np.datetime64("2024-03-04T13:05:15")
    # L2W is missing at 13:01:30.
    assert read(at("3/4/2024 13:01", signal="L2W")).time[0] == np.datetime64("2024-03-04T13:01:00")
    with pytest.raises(SlipScanError, match="could be 2024-03-04T13:05:00 or 2024-03-04T13:05:30"):
        read(at("3/4/2024 13:05"))


def test_at_10_hz_a_lost_fraction_is_not_taken_for_a_whole_second(read):
    fast = observed(step=0.1)
    with pytest.raises(SlipScanError, match="could be"):
        read(at("2024/03/04 13:00:05"), fast)
    assert read(at("2024-03-04T13:00:05"), fast).time[0] == fast.times[50]
    assert list(read(at("2024/03/04 13:00:05", "2024/03/04 13:00:06.1"), fast).time) == list(fast.times[[50, 61]])
    with_column = "time,subsecond,satellite,signal\n2024/03/04 13:00:05,0.3,G01,L1C\n2024/03/04 13:00:06,,G01,L1C"
    assert list(read(with_column, fast).time) == list(fast.times[[53, 60]])


def test_at_10_hz_a_layer_may_have_lost_fractions_without_showing_it(read):
    fast = observed(step=0.1)
    record = {"time": "2024-03-04T13:00:05", "satellite": "G01", "signal": "L1C"}
    own = {"type": "FeatureCollection", "features": [{"properties": record}]}
    assert read(json.dumps(own), fast).time[0] == fast.times[50]
    with pytest.raises(SlipScanError, match="could be"):
        read(json.dumps({**own, "name": "saved by QGIS"}), fast)
    with pytest.raises(SlipScanError, match="could be"):
        slips_from_records([record], fast)


@pytest.mark.parametrize("spelled", ["13:00:04.9991234", "13:00:04.999", "13:00:05.0", "13:00:05", "13:00:04"])
def test_an_epoch_off_the_second_is_found_when_cut_or_rounded(read, spelled):
    observations = observed(first="2024-03-04T13:00:04.9991234")
    assert read(at(f"2024-03-04 {spelled}"), observations).time[0] == observations.times[0]


def test_a_whole_second_between_two_epochs_is_not_guessed(read):
    with pytest.raises(SlipScanError, match=r"could be \S+03\.999 or \S+04\.999"):
        read(at("2024-03-04T13:00:04"), observed(step=1, first="2024-03-04T13:00:00.999"))


def test_without_observations_only_a_full_time_will_do(tmp_path):
    (tmp_path / "slips.csv").write_text(at("03/04/2024 13:05:30"))
    with pytest.raises(SlipScanError, match="more than one way"):
        read_slips(tmp_path / "slips.csv")


@pytest.mark.parametrize(
    ("cycles", "statistic", "expected"), [("1.000", "2.5", 1), ("1.000", "2,5", 1000), ("1,234,567", "", 1234567)]
)
def test_thousands_follow_the_other_numbers(read, cycles, statistic, expected):
    table = f"time;satellite;signal;action;cycles;statistic\n2024-03-04T13:05:30;G01;L1C;repaired;{cycles};{statistic}"
    assert read(table).cycles[0] == expected


def test_a_station_that_became_a_number_is_still_the_station(read):
    assert list(read(TIDY.replace("TØNS", "42"), observed(station="0042")).station) == ["0042", "0042"]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (",2024-03-04T13:05:31,G01,L1C,slip,,,,,flagged,,", "no epoch at '2024-03-04T13:05:31'"),
        (",2024-03-05T13:05:30,G01,L1C,slip,,,,,flagged,,", "no epoch"),
        (",2024-03-04T13:05:30,G02,L1C,slip,,,,,flagged,,", "no satellite 'G02'"),
        (",2024-03-04T13:05:30,G01,L5Q,slip,,,,,flagged,,", "no phase 'L5Q'; it has L1C, L2W"),
        (",2024-03-04T13:05:30,G01,,slip,,,,,flagged,,", "names no signal"),
        (",2024-03-04T13:01:30,G01,L2W,slip,,,,,flagged,,", "G01 has no L2W phase at"),
        (",05:30.0,G01,L1C,slip,,,,,flagged,,", "no date and time"),
        (",2024-03-04T13:07:00,G01,L1C,jump,,,,,flagged,,", "the kind 'jump'"),
        (",2024-03-04T13:07:00,G01,L1C,slip,,,,,fixed,,", "the action 'fixed'"),
        (",2024-03-04T13:07:00,G01,L1C,slip,,,,,repaired,,", "needs its cycles"),
        (",2024-03-04T13:07:00,G01,L1C,slip,0.5,,,,repaired,,", "only whole cycles"),
        (",2024-03-04T13:07:00,G01,L1C,slip,7x,,,,repaired,,", "not a number"),
        (",2024-03-04T13:07:00,G01,L1C,slip,0,5,,,,flagged,10,20", "13 cells"),
        (",2024-03-04T13:07:00,G01,L1C,slip,3", "cut short"),
        (",2024-03-04T13:05:30,G01,L1C,slip,-8,,,,repaired,,", "repeats row 4"),
        ('"TØNS,2024-03-04T13:07:00,G01,L1C,slip,,,,,flagged,,', "quotation mark"),
        ("OTHER,2024-03-04T13:07:00,G01,L1C,slip,,,,,flagged,,", "keep only that station's rows"),
    ],
)
def test_a_bad_row_is_named_as_the_spreadsheet_numbers_it(read, row, cause):
    with pytest.raises(SlipScanError, match=rf"slips\.csv: row 7\b.*{cause}"):
        read(f'"A title\non two lines"\n\n{TIDY}\n{row}\n')


def test_all_bad_rows_are_counted(read):
    with pytest.raises(SlipScanError, match=r"row 2: .*row 6: .*and 4 more rows"):
        read(at(*(f"2024-03-04T13:05:0{second}" for second in range(1, 10))))


def test_cycles_that_could_be_thousands_are_not_guessed(read):
    with pytest.raises(SlipScanError, match="fraction or thousands"):
        read("time;satellite;signal;action;cycles\n2024-03-04T13:05:30;G01;L1C;repaired;2.000")


def test_another_station_or_day_is_refused(read):
    with pytest.raises(SlipScanError, match="station 'TØNS', but the observations are from 'ESBC'"):
        read(TIDY, replace(observed(), station="ESBC"))
    with pytest.raises(SlipScanError, match="another day"):
        read(TIDY, observed(first="2024-03-05T13:00:00"))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"PK\x03\x04rest", "workbook"),
        (b"SQLite format 3\0", "GeoPackage"),
        (b"     3.04           OBSERVATION DATA\n", "not a slips table"),
        (b"time,satellite,kind\n", "no column is named signal"),
        (b"time,satellite,signal,Time\n", "two columns are named time"),
        (b'{"features": [', "damaged GeoJSON"),
        (b'{"type": "Point"}', "collection of features"),
    ],
)
def test_what_is_no_table_says_what_it_is(read, content, cause):
    with pytest.raises(SlipScanError, match=cause):
        read(content)


def test_geojson_and_layer_records(read):
    records = [dict(zip(HEADER.split(","), row)) for row in EXPECTED]
    assert rows_of(slips_from_records(records, observed(), "layer")) == EXPECTED
    features = [{"type": "Feature", "geometry": None, "properties": record} for record in records]
    collection = json.dumps({"type": "FeatureCollection", "features": features}, default=dt.datetime.isoformat)
    assert rows_of(read(collection)) == EXPECTED
    with pytest.raises(SlipScanError, match="feature 2: G01 has no phase 'L9X'"):
        read(collection.replace("L2W", "L9X"))


@settings(derandomize=True, deadline=None, max_examples=300)
@given(st.lists(st.tuples(st.integers(0, len(TIDY)), st.binary(max_size=3) | st.sampled_from([b'"', b",", b"9" * 30]))))
def test_mutated_bytes_give_a_table_or_a_clear_error(tmp_path_factory, changes):
    content = bytearray(TIDY.encode())
    for place, new in changes:
        content[place : place + 1] = new
    path = tmp_path_factory.getbasetemp() / "mutated.csv"
    path.write_bytes(content)
    observations = observed()
    with suppress(SlipScanError):
        slips = read_slips(path, observations)
        assert np.isin(slips.time[slips.action != "none"], observations.times).all()
