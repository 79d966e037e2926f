"""From simulated flight folders to the files that are handed on."""

import csv
import json
import shutil
import sys

import numpy as np
import pytest
from geoid_grids import write_geoid

from slipscan import Cancelled, SlipScanError, photo_positions
from slipscan.core.cli import run
from slipscan.core.geodesy.ellipsoid import to_degrees, to_ecef
from slipscan.core.geodesy.output import BASE_FRAME
from slipscan.core.simulate import simulate
from slipscan.core.simulate.photos import photo_bytes, write_flight
from slipscan.core.survey.exports import Exports
from slipscan.core.survey.flights import find_flights
from slipscan.core.survey.tables import PointTable


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sample")
    return simulate(folder, duration_s=240, interval_s=1, systems="GE", slips=2, lost_epochs=6, marks=60)


@pytest.fixture(autouse=True)
def without_plots(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.backends.backend_agg", None)


@pytest.fixture
def solve(sample, rnx2rtkp, tmp_path):
    def solved(folders=tmp_path / "day", **keywords):
        return photo_positions(folders, sample.base, tmp_path / "out", base_position=sample.base_position_m, **keywords)

    return solved


def rows_of(path):
    with open(path, encoding="utf-8", newline="") as table:
        return list(csv.DictReader(table))


def misses_m(survey, sample, truth="camera_m"):
    """Of each row of events.csv, from the simulated exposure at its time."""
    rows = rows_of(survey.events_csv)
    seconds = [(np.datetime64(row["time"]) - sample.times[0]) / np.timedelta64(1, "s") for row in rows]
    exposures = np.abs(np.subtract.outer(seconds, sample.exposures.seconds)).argmin(axis=1)
    found_m = to_ecef(*(np.array([row[name] for row in rows], float) for name in ("longitude", "latitude", "height")))
    return np.linalg.norm(found_m - getattr(sample.exposures, truth)[exposures], axis=1)


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_a_flight_with_lost_epochs_in_a_maps_system(cs2cs, sample, rnx2rtkp, tmp_path, capsys, monkeypatch):
    monkeypatch.undo()  # with the map
    pytest.importorskip("pyproj")
    flight, geoid = write_flight(sample, tmp_path), write_geoid(tmp_path / "geoid.gtx", 114.5, 30.5, -15)
    before, out = contents(flight), tmp_path / "out"
    words = ["photos", "--base", sample.base, flight, "-o", out, "--crs", "EPSG:32650", "--geoid", geoid, "--json"]
    assert run(list(map(str, words))) == 0
    result = json.loads(capsys.readouterr().out)
    assert (result["photos"], result["confirmed"], contents(flight)) == (60, 60, before)

    longitude, latitude, height_m = to_degrees(sample.exposures.camera_m[6])
    expected = pytest.approx([*cs2cs("EPSG:4326", "EPSG:32650", latitude, longitude)[:2], height_m + 15], abs=0.05)
    (name,) = (path.name for path in flight.glob("*_0007_V.JPG"))
    header, *lines = (line.split() for line in (out / "geo.txt").read_text().splitlines())
    assert (header, lines[6][0], lines[6][4:7], len(lines[6])) == (["EPSG:32650"], name, ["nan"] * 3, 9)
    pix4d, metashape = ((out / file).read_text().splitlines() for file in ("pix4d.csv", "metashape.csv"))
    for row in (lines[6], pix4d[6].split(","), metashape[7].split(",")):
        assert (row[0], list(map(float, row[1:4]))) == (name, expected)
    assert "<img" in (out / "report.html").read_text()


def test_a_folders_last_exposures_lie_in_the_next_log(solve, sample, tmp_path):
    write_flight(sample, tmp_path / "day", (0, 100), (0, 120))
    write_flight(sample, tmp_path / "day", (100, 240), (120, 240))
    survey = solve()
    assert (survey.confirmed_count, survey.verdict.tone) == (60, "good")
    assert misses_m(survey, sample).max() < 0.15


def test_bad_flights_do_not_stop_a_good_one_and_namesakes_stay_apart(solve, sample, tmp_path):
    flights = [write_flight(sample, tmp_path / "day", span) for span in ((0, 45), (200, 240), (60, 70), (80, 90))]
    for flight in flights[:2]:
        for photo in flight.glob("*.JPG"):
            photo.rename(flight / f"DJI_{photo.name[19:23]}.JPG")
    next(flights[2].glob("*.obs")).write_text("lost")
    next(flights[3].glob("*.MRK")).write_text("")
    survey = solve()
    assert [bool(flight.error) for flight in survey.flights] == [False, True, True, False]
    assert survey.verdict.tone == "caution"
    own = [
        (survey.folder / f"{flight.name}-results" / "geo.txt").read_text().splitlines()[1:] for flight in flights[:2]
    ]
    assert [len(lines) for lines in own] == [len(list(flight.glob("*.JPG"))) for flight in flights[:2]]
    assert survey.geo_txt is None or "DJI_0001.JPG" not in survey.geo_txt.read_text()
    assert any("more than one photo" in warning for warning in survey.warnings)


@pytest.mark.parametrize("is_given", [False, True])
def test_another_drone_has_time_marks_and_a_folder_of_photos(solve, sample, tmp_path, is_given):
    photos = tmp_path / "day" / "DCIM" / "100MSDCF"
    photos.mkdir(parents=True)
    for number, second in enumerate(sample.exposures.seconds):
        if number != 20:
            (photos / f"DSC{number + 700:05d}.JPG").write_bytes(photo_bytes(1.3e9 + second))
    if not is_given:
        shutil.copy(sample.rover, tmp_path / "day")
    survey = solve(nav=sample.nav, rover=sample.rover if is_given else None)
    assert [row["photo"] for row in rows_of(survey.events_csv)][19:22] == ["DSC00719.JPG", "", "DSC00721.JPG"]
    assert misses_m(survey, sample, "antenna_m").max() < 0.15
    assert "antenna's position" in " ".join(survey.summary)


def test_a_cancelled_run_leaves_the_earlier_results(solve, sample, tmp_path):
    write_flight(sample, tmp_path / "day", (0, 40))
    before = contents(solve().folder)

    def cancel(share):
        if share > 0.5:
            raise Cancelled

    with pytest.raises(Cancelled):
        solve(progress=cancel, event_delay_s=0.1)
    assert contents(tmp_path / "out") == before


def test_what_is_no_flight_or_would_write_into_one_is_refused(solve, sample, tmp_path):
    flight = write_flight(sample, tmp_path / "day", (0, 40))
    (tmp_path / "empty").mkdir()
    for folders, cause in (
        (tmp_path / "empty", "no flight"),
        (sample.nav, "is a file"),
        (tmp_path / "no", "cannot open"),
    ):
        with pytest.raises(SlipScanError, match=cause):
            solve(folders)
    with pytest.raises(SlipScanError, match="nothing is written into a flight"):
        photo_positions(flight, sample.base, flight / "results")
    for wrong in ({"folders": 5}, {"events": 5}, {"geoid": 5}, {"event_delay_s": "late"}):
        with pytest.raises(SlipScanError):
            solve(**wrong)


LAYOUTS = {
    "Phantom 4 RTK": ("100_0138_Timestamp.MRK", "100_0138_Rinex.obs", None, "100_0138_PPKRAW.bin"),
    "P1": ("DJI_202403121400_002_Timestamp.MRK", "DJI_202403121400_002_PPKRAW.bin", None, None),
    "Mavic 3E": ("A_Timestamp.MRK", "A_PPKOBS.obs", "A_PPKNAV.nav", "A_PPKRAW.bin"),
    "Matrice 4E": (
        "DJI_20240312140005_0001_D.MRK",
        "DJI_20240312140005_0001_D.OBS",
        "DJI_20240312140005_0001_D.NAV",
        None,
    ),
}


@pytest.mark.parametrize("names", LAYOUTS.values(), ids=list(LAYOUTS))
def test_each_layout_is_found_also_beside_another_flight(sample, tmp_path, names):
    # RTCM 3 frames of the message 1077 with no content, and their checksum.
    log = bytes.fromhex("d30002435006a27e")
    sources = {".mrk": b"", ".obs": sample.rover.read_bytes()[:4000], ".nav": sample.nav.read_bytes(), ".bin": 3 * log}
    for name in (*filter(None, names), "z_Timestamp.MRK", "z_PPKOBS.obs", "z_PPKNAV.nav"):
        (tmp_path / name).write_bytes(sources[name[-4:].lower()])
    (tmp_path / "100_0138_EVENTLOG.bin").write_bytes(bytes(500))
    (flight,) = (one for one in find_flights([tmp_path])[0] if one.name != "z")
    found = [[path.name for path in paths] for paths in ([flight.marks], flight.rover, flight.logs)]
    assert found == [[names[0]], [names[1]], list(filter(None, names[3:]))]
    assert names[2] is None or [path.name for path in flight.orbits] == [names[2]]


def test_the_base_and_stray_photos_are_no_flights(sample, tmp_path):
    flight = write_flight(sample, tmp_path, (0, 20))
    (tmp_path / "targets").mkdir()
    (tmp_path / "targets" / "IMG_1.JPG").touch()
    base = shutil.copy(sample.base, tmp_path)
    flights, warnings = find_flights([tmp_path, flight], not_rovers=[base])
    assert ([one.folder for one in flights], ["targets" in warning for warning in warnings]) == ([flight], [True])


def test_a_position_that_is_not_confirmed_gets_a_wide_accuracy_or_is_left_out(tmp_path):
    columns = {
        "photo": ["a.JPG", "b.JPG", "c d.JPG", "e.JPG"],
        "confirmed": [True, False, False, False],
        "sigma_east": [0.01, 0.02, 3.0, None],
        "sigma_north": [0.02, 0.02, 3.0, None],
        "sigma_up": [0.03, None, 3.0, None],
    }
    places_m = to_ecef(np.full(4, 9.0), np.array([45, 45, 45, np.nan]), 100)
    exports = Exports.of(PointTable.of(columns, places_m, BASE_FRAME))
    exports.write(tmp_path)
    assert (tmp_path / "geo.txt").read_text().splitlines() == [
        "EPSG:4326",
        "a.JPG 9.000000000 45.000000000 100.0000 nan nan nan 0.0200 0.0300",
        "b.JPG 9.000000000 45.000000000 100.0000 nan nan nan 1.0000 10.0000",
    ]
    assert (tmp_path / "pix4d.csv").read_text() == "a.JPG,45,9,100\n"
    assert (tmp_path / "metashape.csv").read_text().splitlines()[3] == "c d.JPG,9,45,100,3,3,3"
    assert "c d.JPG" in exports.warnings[0]


def test_a_real_phantom_flight_is_read_up_to_the_base(data, sample, rnx2rtkp, convbin, tmp_path):
    """It has no base of its own, so the error shows the date and times that its log was given."""
    with pytest.raises(SlipScanError, match="2018-10-24"):
        photo_positions(data / "raw/dji-p4rtk", sample.base, tmp_path, nav=sample.nav)
