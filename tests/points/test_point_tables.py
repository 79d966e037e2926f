"""Field books and tables of known points, as people type them."""

import numpy as np
import pytest

from slipscan import SlipScanError
from slipscan.core.table.field_book import read_field_book
from slipscan.core.table.known_points import read_known_points

# 25 February 2022, 0:00, is the start of day 5 of GPS week 2198.
DAY_GPS_S = 2198 * 604_800 + 5 * 86_400
START_S, END_S = 14 * 3600 + 300, 14 * 3600 + 1200


def written(tmp_path, text):
    (tmp_path / "table.csv").write_text(text, "utf-8")
    return tmp_path / "table.csv"


@pytest.mark.parametrize(
    ("text", "later_s"),
    [
        ("name,start,end,height\nP1,14:05,14:20,1.8", 0),
        ("P1,14:05:00,14:20:00,1.80 m", 0),
        ("P1;14.05;14.20;1,8", 0),
        ("Pt\tStart time\tStop\tHI (cm)\nP1\t1405\t1420\t180", 0),
        ("name,start,end,height\nP1,2:05 PM,2:20 PM,1800mm", 0),
        ("name,start,end,height\nP1,2/25/2022 14:05,2/25/2022 14:20,5.9055 ft", 0),
        ("name,date,start,end,height\nP1,25.02.2022,14h05,14h20,1.8", 0),
        ("name,date,start,end,height\nP1,44617,0.586805556,0.597222222,1.8", 0),
        ("name,start,end,height\nP1,44617.586805556,44617.597222222,1.8", 0),
        ("点名,开始时间,结束时间,天线高（米）\nP1,１４：０５,14:20,1.8", 0),
        ("name,start (UTC),end (UTC),height\nP1,14:05,14:20,1.8", 18),
        ("name,start,end,height\nP1,2022-02-25T10:05:00-04:00,2022-02-25T14:20:00Z,1.8", 18),
    ],
)
def test_one_row_in_many_spellings(tmp_path, text, later_s):
    (row,) = read_field_book(written(tmp_path, text))
    assert (row.name, row.fault, row.height_m) == ("P1", "", pytest.approx(1.8, abs=1e-4))
    spans_s = np.subtract(row.spans_gps_s([DAY_GPS_S], None), DAY_GPS_S + later_s)
    assert spans_s == pytest.approx(np.array([[START_S, END_S]]), abs=0.001)


def test_a_point_may_pass_midnight_but_not_run_backwards(tmp_path):
    night, backwards = read_field_book(written(tmp_path, "A,23:50,0:10\nB,14:20,14:05"))
    assert night.spans_gps_s([0], None) == [(85_800, 87_000)]
    assert backwards.spans_gps_s([0], None) == []


@pytest.mark.parametrize(
    ("row", "cause"),
    [("A,14:05,14:20,180", "cannot be metres"), ("A,25:00,14:20,2", "is no time"), ("A,14:05,14:20,1,8", "5 cells")],
)
def test_a_row_that_cannot_be_read_has_its_fault(tmp_path, row, cause):
    bad, good = read_field_book(written(tmp_path, f"name,start,end,height\n{row}\nB,14:05,14:20,2"))
    assert cause in bad.fault
    assert not good.fault


@pytest.mark.parametrize(
    "text",
    [
        "name,latitude,longitude,height\nA,48.1,-11.5,560.25",
        "Point;Lat;Lon;Ellipsoidal height (m)\nA;48,1;-11,5;560,25 m",
        "name,lat,lon,h\nA,48°06'00\"N,11°30'00\"W,560.25\nB,,,",
    ],
)
def test_known_points(tmp_path, text):
    (point,) = read_known_points(written(tmp_path, text))
    assert point.values == pytest.approx({"latitude": 48.1, "longitude": -11.5, "height": 560.25})


def test_a_bad_known_point_is_refused_with_its_row(tmp_path):
    with pytest.raises(SlipScanError, match=r"row 2.*no latitude"):
        read_known_points(written(tmp_path, "name,latitude,longitude\nA,114.5,30.5"))
