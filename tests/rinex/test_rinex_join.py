"""Files of one station, joined."""

import gzip
import re
import subprocess

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from rinex_samples import TYPES, assert_same_observations, epoch, event, header, observed, record, saved

from slipscan import SlipScanError, read_obs
from slipscan.core.files.source import copy_plain
from slipscan.core.rinex.join import join_obs
from slipscan.core.simulate import simulate
from slipscan.core.simulate.file_troubles import in_parts

SATELLITES = [f"G{number:02}" for number in range(1, 15)]  # more than a line of RINEX 2 lists


def fields(name, second):
    values = observed(int(name[1:]), second)
    return [values[0], (values[1], "17" if second == 4 else " 6"), *values[2:]]


def piece(seconds, version=3, order=range(7), satellites=SATELLITES, **settings):
    body = (
        epoch(version, second, {name: [fields(name, second)[at] for at in order] for name in satellites})
        + (event(version, second + 0.1234567, 5) if second % 3 == 0 else "")
        for second in seconds
    )
    return header(version, [TYPES[int(version)][at] for at in order], **settings) + "".join(body)


def body(text):
    return text.split("END OF HEADER")[1].split("\n", 1)[1]


@pytest.fixture
def joined(tmp_path):
    def run(*texts, **settings):
        paths = [saved(tmp_path, text, f"part{number}.obs") for number, text in enumerate(texts)]
        run.warnings = join_obs(paths, tmp_path / "joined.obs", **settings)
        return (tmp_path / "joined.obs").read_text()

    return run


CUTS = st.lists(st.tuples(st.integers(0, 11), st.integers(1, 6), st.permutations(range(7))), min_size=1, max_size=4)


@settings(derandomize=True, deadline=None, max_examples=25, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(CUTS, st.sampled_from([2, 3]))
def test_pieces_in_any_order_give_each_record_and_time_mark_once(joined, tmp_path, cuts, version):
    pieces = [piece(range(first, first + length), version, order) for first, length, order in cuts]
    text = joined(*pieces)
    seconds = sorted({second for first, length, _ in cuts for second in range(first, first + length)})
    assert body(text) in {body(piece(seconds, version, order)) for _, _, order in cuts}
    assert_same_observations(read_obs(tmp_path / "joined.obs"), read_obs(saved(tmp_path, piece(seconds, version))))


@pytest.mark.parametrize("version", [2, 3])
def test_other_observables_and_satellites_fill_in(joined, version):
    packed = gzip.compress(piece(range(3), version, range(4), SATELLITES[:9]).replace("\n", "\r\n").encode())
    text = joined(packed, piece(range(3), version, [4, 5, 6, 0], SATELLITES[:9]), piece(range(3), version))
    assert body(text) == body(piece(range(3), version))
    assert joined.warnings == ()


def test_a_signal_that_one_file_lacks_is_blank_there_and_named(joined, tmp_path):
    joined(piece(range(2)), piece(range(2, 4)).replace("L2W", "L2L"))
    values = read_obs(tmp_path / "joined.obs").tracks["G01"].values
    assert np.isfinite(values["L2W"]).tolist() == np.isnan(values["L2L"]).tolist() == [True, True, False, False]
    assert "part1.obs: it lacks G L2W" in joined.warnings[1]


def position(east_m=0):
    return record(f"{6378137:14.4f}{east_m:14.4f}{0:14.4f}", "APPROX POSITION XYZ")


def height(metres):
    return record(f"{metres:14.4f}{0:14.4f}{0:14.4f}", "ANTENNA: DELTA H/E/N")


def test_the_header_speaks_of_the_whole(joined, tmp_path):
    def slot(entry):
        return record(f"  1 {entry}", "GLONASS SLOT / FRQ #")

    stale = record("  2024     3    12     6     0    1.0000000     GPS", "TIME OF LAST OBS")
    text = joined(
        piece([2, 3], marker="TEST00DNK", extra=position() + height(1.5) + slot("R02 -4")).replace(" 0 14", " 1 14", 1),
        piece([0, 1], extra=stale + height(0) + slot("R01  1")),
    )
    assert text.count("TIME OF LAST OBS") == text.count("ANTENNA: DELTA") == 1
    assert "  2024     3    12     6     0    3.0000000     GPS         TIME OF LAST OBS" in text
    assert "  2 R01  1 R02 -4 " in text
    assert height(1.5) in text
    found = read_obs(tmp_path / "joined.obs")
    assert (found.station, found.position_m, found.power_failures) == ("TEST", (6378137, 0, 0), (2,))


def receiver(serial):
    return record(f"{serial:20}UBLOX", "REC # / TYPE / VERS")


@pytest.mark.parametrize(
    ("first", "second", "cause"),
    [
        ({"marker": "", "extra": receiver(1)}, {"marker": "", "extra": receiver(2)}, "its receiver is"),
        ({"extra": position()}, {"extra": position(500)}, "500 m apart"),
        ({}, {"version": 2}, "name signals differently"),
        ({}, {"extra": record(f"{'BDT':>51}", "TIME OF FIRST OBS")}, "times are in BDT, not GPS"),
        ({}, {"extra": record("G   10   1 S1C", "SYS / SCALE FACTOR")}, "scale factors"),
    ],
)
def test_what_does_not_belong_together_is_refused(joined, tmp_path, first, second, cause):
    with pytest.raises(SlipScanError, match=rf"part1\.obs: .*{cause}"):
        joined(piece([0, 1], **first), piece([2, 3], **second), stationary=True)
    assert not (tmp_path / "joined.obs").exists()


def test_a_rover_may_start_each_file_elsewhere(joined):
    text = body(joined(piece([0], extra=position()), piece([1], extra=position(500)))).replace("XYZ ", "XYZ")
    assert text == body(piece([0])) + "> 2024 03 12 06 00  1.0000000  4  1\n" + position(500) + body(piece([1]))


def test_two_markers_at_one_time_are_refused(joined):
    with pytest.raises(SlipScanError, match=r"same station as part0\.obs: its marker is 'BASE 2'"):
        joined(piece([0, 2], marker="BASE 1"), piece([1, 3], marker="BASE 2"))


def test_two_nameless_receivers_are_told_apart_by_their_codes(joined, tmp_path):
    sample = simulate(tmp_path, duration_s=5, slips=0, systems="G", baseline_m=3)
    texts = [path.read_text().replace("MARKER NAME", "COMMENT") for path in (sample.rover, sample.base)]
    with pytest.raises(SlipScanError, match="different measurements for the same times"):
        joined(*(text.replace("REC # / TYPE / VERS", "COMMENT") for text in texts))


def overlapping_halves(text):
    head, *epochs = text.replace("\n>", "\n\0>").split("\0")
    middle = len(epochs) // 2
    return head + "".join(epochs[middle - 5 :]), head + "".join(epochs[: middle + 5])


def test_rtklib_solves_the_joined_file_as_it_does_the_whole(joined, tmp_path, rnx2rtkp):
    sample = simulate(tmp_path, duration_s=40, slips=0, systems="GR")
    joined(*overlapping_halves(sample.base.read_text()))

    def positions(base):
        command = [rnx2rtkp, "-r", *map(str, sample.base_position_m), sample.rover, base, sample.nav]
        lines = subprocess.run(command, check=True, capture_output=True, text=True).stdout.splitlines()
        return [line for line in lines if not line.startswith("%")]

    assert len(positions(sample.base)) >= 40
    assert positions(tmp_path / "joined.obs") == positions(sample.base)


def test_rtklib_follows_other_types_in_a_header_that_cat_left(tmp_path, rnx2rtkp):
    sample = simulate(tmp_path, duration_s=20, slips=0, systems="G")
    first, second = in_parts(sample.rover.read_text(), 10)
    swapped = re.sub(r"(?m)^(G\d\d)(.{16})(.{16})", r"\1\3\2", second.replace("C1C L1C", "L1C C1C"))
    copy_plain(saved(tmp_path, first + swapped), tmp_path / "copy.obs")
    solved = subprocess.run([rnx2rtkp, "-p", "0", tmp_path / "copy.obs", sample.nav], check=True, capture_output=True)
    assert sum(not line.startswith(b"%") for line in solved.stdout.splitlines()) == 20


def test_a_real_rover_keeps_its_records_and_time_marks(joined, data, tmp_path):
    copy_plain(data / "cases" / "time-marks.obs.gz", tmp_path / "whole.obs")
    text = joined(*overlapping_halves((tmp_path / "whole.obs").read_text()))
    assert text.count("  5  0\n") == 318
    assert_same_observations(read_obs(tmp_path / "joined.obs"), read_obs(tmp_path / "whole.obs"))
