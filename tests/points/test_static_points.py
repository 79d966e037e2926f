"""A day of static points, against simulated truth."""

import csv
import json
import re
import shutil

import numpy as np
import pytest
from parsed_page import Page

from slipscan import Cancelled, SlipScanError, static_points
from slipscan.core.cli import run
from slipscan.core.geodesy.ellipsoid import from_local, to_ecef, to_local
from slipscan.core.simulate import AntennaMove, write_point_day

pytestmark = pytest.mark.usefixtures("rnx2rtkp")


@pytest.fixture(scope="module")
def day(tmp_path_factory):
    return write_point_day(tmp_path_factory.mktemp("day"), 3, systems="GE", interval_s=10)


@pytest.fixture
def survey(day, tmp_path):
    def surveyed(rovers=None, day=day, **said):
        said = {"base_position": day.base_position_m, **said}
        return static_points(rovers or day.rover, day.base, day.nav, tmp_path / "out", **said)

    return surveyed


def errors_m(result, markers_m):
    return np.linalg.norm([one.ecef_m for one in result.points] - markers_m, axis=1)


def without_events(day, target, epochs=slice(None)):
    """As a receiver writes it that knows nothing of markers."""
    header, *records = re.split("^(?=>)", day.rover.read_text(), flags=re.MULTILINE)
    records = [record for record in records if record[31] == "0"]
    target.write_text(header.replace("SIMULATED ROVER", " " * 15) + "".join(records[epochs]))
    return target


def test_each_occupation_gives_its_marker(day, survey):
    result = survey(known_points=day.known_points)
    assert [(one.name, one.fixed) for one in result.points] == [("P1", True), ("P2", True), ("P1", True)]
    assert errors_m(result, day.markers_m).max() < 0.01
    first_m, _, again_m = (np.array(one.ecef_m) for one in result.points)
    assert np.linalg.norm(result.points[2].repeat_m) == pytest.approx(np.linalg.norm(again_m - first_m))
    assert np.abs([one.miss_m for one in result.points]).max() < 0.01
    assert result.verdict.tone == "good"
    with open(result.csv, encoding="utf-8-sig") as table:
        rows = list(csv.DictReader(table))
    assert list(rows[0])[:7] == ["name", "start", "end", "latitude", "longitude", "height", "fixed"]
    assert (rows[1]["start"], rows[1]["antenna_height"]) == ("2024-03-12T06:06:00", "2")
    found_m = to_ecef(*(float(rows[1][name]) for name in ("longitude", "latitude", "height")))
    assert found_m == pytest.approx(day.markers_m[1], abs=0.01)
    text = Page(result.report.read_text()).text
    assert all(
        part in text for part in (f"{result.points[1].point.latitude:.9f}", "as given", "1.800", "observed twice")
    )


def test_a_file_is_a_point_and_a_bad_one_stops_no_other(day, survey, tmp_path):
    first = without_events(day, tmp_path / "Mühle 1.obs", slice(30))
    (tmp_path / "broken.obs").write_text("no RINEX")
    elsewhen = tmp_path / "late.obs"
    elsewhen.write_text(first.read_text().replace("> 2024 03 12 06", "> 2024 03 12 07"))
    result = survey([tmp_path / "broken.obs", first, elsewhen], rover_height_m=1.8)
    assert [(one.name, one.fixed) for one in result.points] == [("broken", False), ("Mühle 1", True), ("late", False)]
    assert result.points[1].ecef_m == pytest.approx(day.markers_m[0], abs=0.01)
    assert "no time in common" in result.points[2].cause
    assert result.verdict.tone == "caution"


def test_a_field_book_as_people_type_it(day, survey, tmp_path):
    book = tmp_path / "book.csv"
    rows = [
        "Point;From;To;Antenna height",
        "=A<b>;8.00;8:05;1,80",
        "B;08h05;08:11;200 cm",
        "C;9:00;9:05;2",
        "D;soon;8:15;2",
    ]
    book.write_text("\r\n".join(["Tuesday's survey", *rows]), "utf-16")
    rover = without_events(day, tmp_path / "all.obs")
    with pytest.raises(SlipScanError, match="utc_offset_h"):
        survey(rover, field_book=shutil.copy(day.field_book, tmp_path), utc_offset_h=5)
    result = survey(rover, field_book=book, utc_offset_h=2)
    assert [one.fixed for one in result.points] == [True, True, False, False]
    # B's row starts while the pole is still being carried.
    assert errors_m(result, day.markers_m[[0, 1, 0, 0]])[:2].max() < 0.01
    assert "row 5: no rover file" in result.points[2].cause
    assert "row 6: 'soon' is no time" in result.points[3].cause
    assert "\n'=A<b>" in result.csv.read_text("utf-8-sig")
    assert "A<b>" not in result.report.read_text()


def test_a_file_with_several_unmarked_points_is_not_one_point(day, survey, tmp_path):
    (point,) = survey(without_events(day, tmp_path / "all.obs", slice(66))).points
    assert re.search("moved at 2024-03-12 06:05:.0.*field_book", point.cause)


def test_short_stops_take_their_fix_from_the_walk(survey, tmp_path):
    stops = write_point_day(tmp_path, 4, 6, systems="GE", interval_s=2)
    result = survey(day=stops)
    assert all(one.fixed for one in result.points)
    assert errors_m(result, stops.markers_m).max() < 0.02


def test_points_after_the_base_was_knocked_are_not_fixed(survey, tmp_path):
    knocked = write_point_day(tmp_path, 2, systems="GE", interval_s=10, base_moves=(AntennaMove(330, (0.4, 0, 0)),))
    result = survey(day=knocked)
    assert [one.fixed for one in result.points] == [True, False]
    assert "the base moved" in result.report.read_text()


@pytest.mark.parametrize(
    ("crs", "per_metre"), [("EPSG:32650", 1.0), ("+proj=utm +zone=50 +datum=WGS84 +units=ft", 1 / 0.3048)]
)
def test_known_points_on_a_map_show_a_wrong_base_position(day, survey, tmp_path, crs, per_metre):
    pyproj = pytest.importorskip("pyproj")
    east, north, up = pyproj.Transformer.from_crs(4978, pyproj.CRS(32650).to_3d()).transform(*day.markers_m[0])
    known = tmp_path / "known.csv"
    known.write_text(f"Point,Easting,Northing,Height\np 1,{east * per_metre},{north * per_metre},{up}\n")
    rover = without_events(day, tmp_path / "P1.obs", slice(30))
    wrong_m = day.base_position_m + from_local(np.array([0.5, 0, -0.2]), day.base_position_m)
    said = {"known_points": known, "rover_height_m": 1.8, "base_position": wrong_m}
    with pytest.raises(SlipScanError, match="map coordinates"):
        survey(rover, **said)
    result = survey(rover, crs=crs, **said)
    assert result.points[0].miss_m == pytest.approx([0.5, 0, -0.2], abs=0.01)
    assert "differs from the known coordinates of P1" in result.verdict.advice[0]


def test_a_cancel_leaves_nothing(survey, tmp_path):
    def cancel(share):
        if share > 0.3:
            raise Cancelled

    with pytest.raises(Cancelled):
        survey(progress=cancel)
    assert not list(tmp_path.glob("out/*"))


def test_three_real_points_on_the_command_line(data, tmp_path, capsys):
    folder = data / "setups"
    words = ["points", folder / "rover-three-points.obs.gz", "--base", folder / "base.obs.gz", "--systems", "GE"]
    assert run([*map(str, words), "--nav", str(folder / "nav.rnx.gz"), "-o", str(tmp_path), "--json"]) == 0
    points = json.loads(capsys.readouterr().out)["points"]
    assert [(one["name"], one["fixed"]) for one in points] == [("P1", True), ("P2", True), ("P3", True)]
    first_m = np.array([2077971.293, -5684020.917, 2006789.715])
    found_m = to_ecef(*(np.array([one[name] for one in points]) for name in ("longitude", "latitude", "height")))
    expected_m = np.array([[0, 0, 0], [12, 5, 0.4], [-8, 21, -0.6]])
    assert to_local(found_m - first_m, first_m) == pytest.approx(expected_m, abs=0.02)
