"""Each photo is made for a known mark, so the truth is in the test's own table."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from slipscan import SlipScanError
from slipscan.core.simulate.photos import photo_bytes
from slipscan.core.survey import Marks, with_photos
from slipscan.core.survey.matching import match_photos
from slipscan.core.survey.photo_times import read_times
from slipscan.core.survey.shots import list_photos, read_shots
from slipscan.core.timescales import to_times

START_S = 2305 * 604_800 + 194_400.0
ZONE_S = 2 * 3600 - 18
EVEN_S = START_S + 0.3 + 2.0 * np.arange(30)
UNEVEN_S = START_S + np.cumsum(np.random.default_rng(1).uniform(2, 6, 30))


def marks_of(seconds, numbers=None, path="flight_Timestamp.MRK"):
    numbers = np.arange(1, len(seconds) + 1) if numbers is None else np.array(numbers)
    return Marks(numbers, np.array(seconds), np.zeros((len(seconds), 3)), path=path)


def dji_name(number, gps_s, ending="V.JPG"):
    digits = "".join(filter(str.isdigit, str(to_times(np.array(gps_s + ZONE_S)))[:19]))
    return f"DJI_{digits}_{number:04d}_{ending}"


def write(folder, truth, clock_s=None, exposure_s=None):
    """`truth` has each photo's GPS time. The others are what its clock and its XMP add to that."""
    for name, gps_s in truth.items():
        times = (None if added_s is None else gps_s + added_s for added_s in (clock_s, exposure_s))
        (folder / name).write_bytes(photo_bytes(*times))
    return truth


def matched(folder, *flights):
    result = match_photos(flights, read_shots(list_photos(folder)), folder)
    found = {name: s for marks in result.flights for name, s in zip(marks.photos, marks.gps_seconds) if name}
    return found, " ".join([*result.warnings, *(text for marks in result.flights for text in marks.warnings)])


def without(truth, *names):
    return {name: gps_s for name, gps_s in truth.items() if name not in names}


@pytest.mark.parametrize("times", [(None, None), (ZONE_S, None), (ZONE_S, 0), (None, -18)], ids=str)
@pytest.mark.parametrize("form", ["100_0138_{:04d}.JPG", "DJI_{:04d}.JPG"])
def test_a_missing_photo_and_a_missing_row_shift_nothing(tmp_path, form, times):
    truth = write(tmp_path, {form.format(n): EVEN_S[n - 1] for n in range(2, 31)}, *times)
    rows = np.arange(30) != 29
    found, said = matched(tmp_path, marks_of(EVEN_S[rows], np.arange(1, 31)[rows], "100_0138_Timestamp.MRK"))
    assert found == without(truth, form.format(30))
    assert form.format(30) in said
    assert "no photo: number 1" in said


@pytest.mark.parametrize("exposure_s", [None, 0])
def test_the_bands_of_a_shot_share_its_mark(tmp_path, exposure_s):
    endings = ["D.JPG", "MS_G.TIF", "MS_NIR.TIF", "V_point12.JPG"]
    truth = {dji_name(n + 1, s + (end != "D.JPG"), end): s for n, s in enumerate(EVEN_S) for end in endings}
    write(tmp_path, truth, None, exposure_s)
    assert matched(tmp_path, marks_of(EVEN_S)) == (truth, "")


def test_a_phantom_multispectral_has_a_row_for_each_band_in_any_order(tmp_path):
    truth = {
        f"DJI_{10 * shot + band:04d}.{'TIF' if band else 'JPG'}": EVEN_S[shot] - 0.001 * band
        for shot in range(1, 6)
        for band in (3, 0, 5, 1, 4, 2)
    }
    write(tmp_path, truth, ZONE_S)
    assert matched(tmp_path, marks_of(list(truth.values()), [int(name[4:8]) for name in truth])) == (truth, "")


@pytest.mark.parametrize("exposure_s", [None, 0])
def test_two_flights_of_one_mission_in_a_folder_keep_their_own_photos(tmp_path, exposure_s):
    later_s = EVEN_S + 1234
    truth = {dji_name(n + 1, s): s for seconds in (EVEN_S, later_s) for n, s in enumerate(seconds)}
    truth = write(tmp_path, without(truth, dji_name(7, EVEN_S[6])), None, exposure_s)
    assert matched(tmp_path, marks_of(later_s), marks_of(EVEN_S))[0] == truth
    found, said = matched(tmp_path, marks_of(EVEN_S))
    assert found == {name: s for name, s in truth.items() if s < later_s[0]}
    assert "30 photos have no camera mark" in said


def test_the_time_in_a_photo_outweighs_its_number(tmp_path):
    truth = write(tmp_path, {f"DJI_{n + 2:04d}.JPG": s for n, s in enumerate(EVEN_S)}, ZONE_S, 0)
    found, said = matched(tmp_path, marks_of(EVEN_S))
    assert (found, "another number" in said) == (truth, True)


def test_a_photo_of_another_time_loses_its_mark(tmp_path):
    truth = write(tmp_path, {f"DJI_{n + 1:04d}.JPG": s + 600 * (n == 4) for n, s in enumerate(EVEN_S)}, ZONE_S)
    assert matched(tmp_path, marks_of(EVEN_S))[0] == without(truth, "DJI_0005.JPG")


@pytest.mark.parametrize(("form", "times"), [("100_0139_{:04d}.JPG", (None, None)), ("DJI_{:04d}.JPG", (ZONE_S, 900))])
def test_the_photos_of_another_flight_are_refused(tmp_path, form, times):
    write(tmp_path, {form.format(n + 1): s for n, s in enumerate(EVEN_S)}, *times)
    with pytest.raises(SlipScanError, match="of this flight"):
        matched(tmp_path, marks_of(EVEN_S, path="100_0138_Timestamp.MRK"))


@pytest.mark.parametrize("rows", ["run on", "roll over", "start at 1", "none"])
@pytest.mark.parametrize("last", [999, 9999])
def test_a_counter_that_rolls_over(tmp_path, last, rows):
    running = np.arange(last - 9, last + 21)
    rolled = (running - 1) % last + 1
    truth = write(tmp_path, {f"DJI_{n:04d}.JPG": s for n, s in zip(rolled, EVEN_S) if n != 3})
    numbers = {"run on": running, "roll over": rolled}.get(rows)
    assert matched(tmp_path, marks_of(EVEN_S, numbers, None if rows == "none" else "a.MRK"))[0] == truth


def test_marks_without_numbers_are_matched_by_the_rhythm_of_a_wrong_clock(tmp_path):
    truth = write(tmp_path, {f"DSC{n + 412:05d}.JPG": s for n, s in enumerate(UNEVEN_S) if n not in (0, 9)}, 98_765.4)
    found, said = matched(tmp_path, marks_of(np.delete(UNEVEN_S, [15, 29]), path=None))
    assert found == without(truth, "DSC00427.JPG", "DSC00441.JPG")
    assert "order" not in said


@pytest.mark.parametrize("clock_s", [None, 77.7])
def test_the_order_is_the_last_resort_and_is_said(tmp_path, clock_s):
    truth = {f"IMG_{n + 40:04d}_{band}.tif": s for n, s in enumerate(EVEN_S) for band in (1, 2) if n != 9}
    write(tmp_path, truth, clock_s)
    found, said = matched(tmp_path, marks_of(EVEN_S, path=None))
    assert (found, "by their order" in said) == (truth, True)


def test_one_photo_missing_and_one_too_many_are_not_matched_by_order(tmp_path):
    write(tmp_path, {f"DSC{n:05d}.JPG": 0 for n in range(1, 32) if n != 9})
    with pytest.raises(SlipScanError, match="30 photos for 30 camera marks"):
        with_photos(marks_of(EVEN_S, path=None), tmp_path)


@settings(max_examples=40, deadline=None, derandomize=True)
@given(
    st.sets(st.integers(0, 29), max_size=6), st.sets(st.integers(0, 29), max_size=6), st.sampled_from(["a.MRK", None])
)
def test_no_loss_of_photos_or_marks_gives_a_photo_another_mark(tmp_path_factory, no_photo, no_mark, path):
    folder = tmp_path_factory.mktemp("photos")
    truth = write(folder, {f"DJI_{n + 1:04d}.JPG": s for n, s in enumerate(UNEVEN_S) if n not in no_photo}, ZONE_S)
    rows = [n for n in range(30) if n not in no_mark]
    found, _ = matched(folder, marks_of(UNEVEN_S[rows], np.array(rows) + 1, path))
    assert found == {name: s for name, s in truth.items() if s in UNEVEN_S[rows]}


@pytest.mark.parametrize("form", ["JPEG", "TIFF"])
def test_the_times_of_a_photo_that_another_program_wrote(tmp_path, form):
    image = pytest.importorskip("PIL.Image")
    exif = image.Exif() if form == "JPEG" else {}
    exif[0x8769] = {0x9003: "2024:03:12 06:00:07", 0x9291: "25"}
    if form == "TIFF":
        exif[700] = b"<drone-dji:UTCAtExposure>2024-03-12T06:00:01.5</drone-dji:UTCAtExposure>"
    image.new("L", (8, 8)).save(tmp_path / "photo", form, **{"exif" if form == "JPEG" else "tiffinfo": exif})
    times = read_times(tmp_path / "photo")
    assert times.clock_s == START_S + 7.25
    assert times.exposure_s == START_S + 1.5 if form == "TIFF" else np.isnan(times.exposure_s)


def test_a_simulated_photo_opens_and_a_cut_one_has_no_time_or_the_right_one(tmp_path):
    whole, path = photo_bytes(START_S, START_S + 0.5), Path(tmp_path, "photo.jpg")
    for size in range(len(whole) + 1):
        path.write_bytes(whole[:size])
        times = read_times(path)
        assert not abs(times.clock_s - START_S) > 0
        assert not abs(times.exposure_s - START_S - 0.5) > 0
    assert pytest.importorskip("PIL.Image").open(path).getpixel((0, 0)) == 128
