"""What the user and the headers say of the base, held against simulated truth."""

import re

import numpy as np
import pytest

from slipscan import detect
from slipscan.core.geodesy.ellipsoid import from_local, to_geographic, to_local
from slipscan.core.options import Options
from slipscan.core.setup.building import build_setup
from slipscan.core.setup.stated import Stated
from slipscan.core.simulate import AntennaMove, simulate

HALF_S, HALF = 600, 60  # the middle of the file, in seconds and in epochs


@pytest.fixture
def made(tmp_path):
    def simulated(*moves, **settings):
        usual = {"duration_s": 2 * HALF_S, "interval_s": 10, "systems": "GE", "moving": False, "slips": 0}
        return simulate(tmp_path, base_moves=moves, **{**usual, **settings})

    return simulated


def set_up(sample, exclude=(), swapped=False, base=None, **said):
    rover, base = (sample.base, sample.rover) if swapped else (sample.rover, base or sample.base)
    return build_setup(rover, sample.nav, base, Stated.picked_from(said), Options(exclude=exclude))


def spans(setup, sample):
    """Of each: its first epoch, its antenna from the first true place in centimetres, and whether it is trusted."""
    origin_m = np.array(sample.base_position_m)
    return [
        (one.first, np.round(100 * to_local(one.antenna_m - origin_m, origin_m)).tolist(), not one.doubt_m)
        for one in setup.base.occupations
    ]


def parts(path, *headers):
    """The file's two halves, the second with these header records replaced."""
    header, *epochs = re.split("^(?=>)", path.read_text(), flags=re.MULTILINE)
    later = header
    for content, label in headers:
        later = re.sub(f".*{label}", f"{content:60}{label}", later)
    first, second = path.with_name("first.obs"), path.with_name("second.obs")
    first.write_text(header + "".join(epochs[:HALF]))
    second.write_text(later + "".join(epochs[HALF:]))
    return first, second


def position_record(sample, east_north_up_m):
    position_m = sample.base_position_m + from_local(np.array(east_north_up_m), sample.base_position_m)
    return "".join(f"{axis:14.4f}" for axis in position_m), "APPROX POSITION XYZ"


@pytest.mark.parametrize("settings", [{}, {"bands": 1}, {"version": 2, "systems": "G"}, {"base_slips": 20}])
def test_a_sound_base_gets_no_warning(made, settings):
    sample = made(**settings)
    setup = set_up(sample)
    assert (setup.warnings, setup.position_notes, spans(setup, sample)) == ((), (), [(0, [0, 0, 0], True)])


@pytest.mark.parametrize("settings", [{}, {"bands": 1}, {"version": 2, "systems": "G"}, {"base_slips": 20}])
@pytest.mark.parametrize(("shift_m", "told"), [((0.3, 0, 0), r"0\.(2[7-9]|3[0-3])"), ((20, -18, 1), "27")])
def test_a_move_is_told_and_the_other_place_is_in_doubt(made, settings, shift_m, told):
    sample = made(AntennaMove(HALF_S, shift_m), **settings)
    setup = set_up(sample)
    first, second = spans(setup, sample)
    assert first == (0, [0, 0, 0], True)
    assert second == (HALF, pytest.approx(np.multiply(shift_m, 100), abs=6), False)
    assert re.search(f"moved by about {told} m between .* 06:09:50 and .* 06:10:00", setup.doubts[0])
    assert setup.doubts[0] in detect(sample.rover, sample.nav, base=sample.base).warnings


def test_without_phases_the_codes_show_a_large_move(made):
    setup = set_up(made(AntennaMove(HALF_S, (15, 0, 0), loses_lock=True)))
    assert [one.doubt_m > 14 for one in setup.base.occupations] == [False, True]


def test_lost_lock_alone_is_no_move(made):
    assert set_up(made(AntennaMove(HALF_S, loses_lock=True))).warnings == ()


def test_the_position_belongs_to_the_place_that_the_codes_show(made):
    sample = made(AntennaMove(HALF_S, (40, 0, 0)))
    later_m = sample.base_position_m + from_local(np.array([40, 0, 0]), sample.base_position_m)
    first, second = spans(set_up(sample, base_position=later_m), sample)
    assert (first[2], second) == (False, (HALF, [4000, 0, 0], True))


def test_excluding_the_moment_of_a_knock_does_not_hide_it(made):
    sample = made(AntennaMove(HALF_S, (0.4, 0, 0)))
    assert set_up(sample, exclude="06:05-06:15", base_position=sample.base_position_m).doubts
    assert not set_up(sample, exclude="06:10-06:20").doubts
    assert not set_up(sample, exclude="06:00-06:09:59", base_position=sample.base_position_m).doubts


@pytest.mark.parametrize("version", [2, 3])
@pytest.mark.parametrize("loses_lock", [False, True])
def test_each_span_has_its_own_height(made, version, loses_lock):
    sample = made(AntennaMove(HALF_S, (0, 0, 0.5), height_m=0.5, loses_lock=loses_lock), version=version, systems="G")
    for said in {}, {"base_position": sample.base_position_m, "base_height_m": 0.5}:
        setup = set_up(sample, **said)
        assert spans(setup, sample) == [(0, [0, 0, 0], True), (HALF, [0, 0, 50], True)]
        assert [len(session.rover.times) for session in setup.sessions()] == [HALF, HALF]
        assert not setup.doubts


@pytest.mark.parametrize("by_cat", [False, True])
def test_a_later_file_has_its_own_marker(made, by_cat):
    sample = made(AntennaMove(HALF_S, (3, 0, 0)))
    files = parts(sample.base, position_record(sample, (3, 0, 0)))
    if by_cat:
        sample.base.write_text("".join(file.read_text() for file in files))
    setup = set_up(sample, base=sample.base if by_cat else files)
    assert spans(setup, sample) == [(0, [0, 0, 0], True), (HALF, [300, 0, 0], True)]


def test_rough_positions_of_hourly_files_are_no_move(made):
    sample = made()
    setup = set_up(sample, base=parts(sample.base, position_record(sample, (1, 2, -3))))
    assert (setup.warnings, spans(setup, sample)) == ((), [(0, [0, 0, 0], True)])


def test_what_the_data_cannot_tell_is_said(made):
    sample = made(AntennaMove(HALF_S, loses_lock=True))
    setup = set_up(sample, base=parts(sample.base, position_record(sample, (1, 2, -3))))
    assert "cannot show a move of a few metres" in setup.warnings[0]


def test_a_new_marker_needs_a_position_as_good_as_the_given_one(made):
    sample = made(AntennaMove(HALF_S, (60, 0, 0), 60, marker="B", states_position=True, loses_lock=True), moving=True)
    assert spans(set_up(sample), sample)[-1] == (HALF, [6000, 0, 0], True)
    surveyed_m = np.add(sample.base_position_m, 1.0)
    assert set_up(sample, base_position=surveyed_m).base.occupations[-1].doubt_m > 0


def test_a_height_that_changes_only_on_paper_is_named(made):
    sample = made(AntennaMove(HALF_S, height_m=1.5))
    setup = set_up(sample)
    assert spans(setup, sample) == [(0, [0, 0, 0], True)]
    assert "One of the two heights is wrong" in setup.warnings[0]


def test_a_height_that_changes_by_another_amount_is_in_doubt(made):
    assert set_up(made(AntennaMove(HALF_S, (0, 0, 0.9), height_m=0.5))).base.occupations[1].doubt_m > 0


def test_a_rover_given_as_the_base(made):
    setup = set_up(made(moving=True), swapped=True)
    assert re.search("the base moves.*swapped", setup.doubts[0])
    assert all(session.doubt_m > 100 for session in setup.sessions())


@pytest.mark.parametrize(
    ("position", "cause"),
    [
        (lambda lat, lon, h: (lat, lon, h - 36), "above sea level"),
        (lambda lat, lon, h: (lat, lon, h / 0.3048), "in feet"),
        (lambda lat, lon, h: (lat + 0.002, lon, h), "datum"),
        (lambda lat, lon, h: (-lat, lon, h), "signs"),
    ],
)
def test_a_wrong_position_is_blamed_on_its_likely_cause(made, position, cause):
    sample = made(duration_s=200)
    longitude, latitude, height_m = map(float, to_geographic(sample.base_position_m))
    setup = set_up(sample, base_position=position(latitude, longitude, height_m))
    assert cause in setup.doubts[0]
    assert setup.sessions()[0].doubt_m > 30


def test_two_receivers_that_stand_still_are_swapped(made):
    sample = made(duration_s=200)
    assert "may be swapped" in set_up(sample, swapped=True, base_position=sample.base_position_m).doubts[0]


def test_an_antenna_height_in_feet_is_named(made):
    sample = made(duration_s=200)
    base = parts(sample.base)[0]
    base.write_text(re.sub(r" +0\.0000(.*ANTENNA: DELTA)", r"        1.8000\1", base.read_text()))
    assert "looks like feet" in set_up(sample, base=base, base_height_m=5.9).position_notes[0]


def test_every_job_reads_a_position_alike(made):
    sample = made(duration_s=200)
    longitude, latitude, height_m = map(float, to_geographic(sample.base_position_m))
    found = detect(sample.rover, sample.nav, base=sample.base, base_position=(latitude, longitude, height_m))
    assert found.at_rest.all()
    assert not [warning for warning in found.warnings if "position" in warning]


def test_a_rovers_later_height_is_used_or_named(made):
    sample = made(rover_moves=(AntennaMove(HALF_S, (0, 0, 0.5), height_m=0.5),))
    assert "0.500 m, is not used" in set_up(sample).position_notes[0]
    assert [one.offset_m[2] for one in set_up(sample, rover_height_m=0.5).rover.occupations] == [0, 0.5]
