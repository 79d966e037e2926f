"""The records of the specifications, one by one, and the ways in which writers depart from them."""

import pickle
import re

import numpy as np
import pytest
from rinex_samples import (
    START,
    TYPES,
    assert_same_observations,
    epoch,
    epochs,
    event,
    header,
    observed,
    record,
    saved,
    tidy,
    type_records,
)

from slipscan import Cancelled, SlipScanError, read_obs
from slipscan.core.files import blocks, unpack

both_versions = pytest.mark.parametrize("version", [2, 3])


@pytest.fixture
def read(tmp_path):
    return lambda content, **keywords: read_obs(saved(tmp_path, content), **keywords)


@pytest.mark.parametrize("version", [2.10, 2.11, 2.2, 3.01, 3.02, 3.05, 4.0, 4.02])
def test_values_times_and_carriers(read, version):
    names = [f"G{number:02}" for number in range(1, 27)]  # RINEX 2 lists them on three lines
    found = read(header(version) + "".join(epochs(version, 3, names)))
    assert (found.version, found.station, found.warnings) == (version, "TEST", ())
    assert found.times.tolist() == [(np.datetime64(START, "ns") + 10**9 * second).item() for second in range(3)]
    assert list(found.tracks) == names
    track = found.tracks["G26"]
    assert [track.values[name][2] for name in TYPES[min(int(version), 3)]] == observed(26, 2)
    assert [track.frequency_hz[signal] for signal in track.signals] == [1575.42e6, 1227.6e6]


@both_versions
def test_more_types_than_one_header_line_holds(read, version):
    types = [f"{kind}{band}{'X' * (version - 2)}" for band in "15678" for kind in "CLDS"]
    values = [1000.5 + index for index in range(20)]
    track = read(header(version, types, "E") + epoch(version, 0, {"E05": values})).tracks["E05"]
    assert [track.values[name][0] for name in types] == values


@both_versions
def test_flags_blanks_and_zeros(read, version):
    first = [2e7, (1e8, "57"), None, 0.0, "*" * 14, (0.0, "1"), None]
    second = [2e7, (1e8, " 7"), None, 0.0, "           NaN", (8e7, "2"), "           0.0"]
    found = read(header(version) + epoch(version, 0, {"G01": first}) + epoch(version, 1, {"G01": second}))
    code, phase, *_, second_phase, _ = TYPES[version]
    track = found.tracks["G01"]
    np.testing.assert_equal(dict(track.values), {code: [2e7] * 2, phase: [1e8] * 2, second_phase: [np.nan, 8e7]})
    np.testing.assert_equal(dict(track.lli), {phase: [5, 0], second_phase: [0, 2]})
    assert found.warnings == ()


def test_a_writer_that_always_gives_four_decimals(read):
    body = "".join(epoch(3, second, {"G01": [f"{1e8 + second + 0.1234:14.4f}"]}) for second in range(3))
    assert read(header(3, ["L1C"]) + body).tracks["G01"].values["L1C"][2] == 100_000_002.1234


@pytest.mark.parametrize(
    ("version", "scaling"),
    [
        (3, record("G   10   2 L1C L2W", "SYS / SCALE FACTOR")),
        (3, record("G   10   2 L1C", "SYS / SCALE FACTOR") + record(f"{'':10} L2W", "SYS / SCALE FACTOR")),
        (3, record("G   10", "SYS / SCALE FACTOR") + record("G    1   1 C1C", "SYS / SCALE FACTOR")),
        (2, record("    10     2    L1    L2", "OBS SCALE FACTOR")),
    ],
)
def test_scale_factors(read, version, scaling):
    track = read(header(version, extra=scaling) + epoch(version, 0, {"G01": [2e7, 1234.5, *[None] * 3, 50.0]}))
    assert [values[0] for values in track.tracks["G01"].values.values()] == [2e7, 123.45, 5.0]


def test_station_receiver_and_position(read, tmp_path):
    extra = record(f"{'7':20}{'RECEIVER X':20}1.0", "REC # / TYPE / VERS")
    extra += record("  3582105.2910   532589.7313  5232754.8054", "APPROX POSITION XYZ")
    found = read(header(extra=extra) + epochs()[0])
    assert (found.receiver, found.position_m) == ("RECEIVER X", (3582105.291, 532589.7313, 5232754.8054))
    nowhere = header(marker="", extra=record(f"{0:14.4f}" * 3, "APPROX POSITION XYZ")) + epochs()[0]
    found = read_obs(saved(tmp_path, nowhere, "ABCD00DNK_R_20240720600_01H_01S_MO.rnx"))
    assert (found.station, found.position_m) == ("ABCD00DNK", None)


@pytest.mark.parametrize(("marker", "codec"), [("Müller Süd", "latin-1"), ("武汉站", "gbk"), ("武汉 é", "utf-8")])
@pytest.mark.parametrize("padded_as", ["bytes", "characters"])
def test_marker_names_in_other_encodings(read, marker, codec, padded_as):
    name = marker.encode(codec).ljust(60) if padded_as == "bytes" else marker.ljust(60).encode(codec)
    assert read(tidy().encode().replace(b"TEST".ljust(60), name)).station == marker


@pytest.mark.parametrize(
    ("system", "named", "time_system", "offset_s"),
    [
        ("G", "", "GPS", 0),
        ("E", "", "GAL", 0),
        ("C", "", "BDT", 14),
        ("R", "", "GLO", 18),
        ("G", "BDT", "BDT", 14),
        ("G", "GLO", "GLO", 18),
        ("J", "QZS", "QZS", 0),
        ("I", "IRN", "IRN", 0),
    ],
)
def test_time_systems(read, system, named, time_system, offset_s):
    extra = record(f"  2024     3    12     6     0    0.0000000     {named}", "TIME OF FIRST OBS")
    extra += record("    15", "LEAP SECONDS")  # out of date, as they often are
    found = read(header(3, systems=system, extra=extra) + epochs(3, 1, [f"{system}01"])[0])
    assert (found.time_system, found.gps_minus_file_s) == (time_system, offset_s)


@pytest.mark.parametrize(
    ("version", "line", "time"),
    [
        (3, "> 2024 03 12 06 00  0.9990001  0  1", "2024-03-12T06:00:00.9990001"),
        (3, "> 2024  3 12  6  0 00.1000000  0  1      -0.000123456789", "2024-03-12T06:00:00.1"),
        (3, "> 2024 03 12 06 00 60.0000000  0  1", "2024-03-12T06:01"),
        (4.02, "> 2024 03 12 06 00  1.0000000  0  1       0.000123456789 00001", "2024-03-12T06:00:01"),
        (2, f"{' 99 12 31 23 59 59.9999999  0  1G01':68}-0.000123456", "1999-12-31T23:59:59.9999999"),
        (2, " 00  1  1  0  0   .5000000  0  1  1", "2000-01-01T00:00:00.5"),
    ],
)
def test_epoch_records(read, version, line, time):
    found = read(header(version) + line + "\n" + epochs(version, 1, ["G01"])[0].partition("\n")[2])
    assert (found.times[0], list(found.tracks), found.warnings) == (np.datetime64(time), ["G01"], ())


@both_versions
def test_a_power_failure_is_an_epoch_like_others(read, version):
    parts = epochs(version)
    parts[4] = epoch(version, 4, {"G01": observed(1, 4)}, flag=1)
    found = read(header(version) + "".join(parts))
    assert (found.power_failures, len(found.tracks["G01"].epochs)) == ((4,), 10)


@both_versions
def test_new_observation_types_in_an_event(read, version):
    code, phase, *_, second_phase, _ = TYPES[version]
    change = event(version, None, 4, type_records(version, [second_phase, code]))
    found = read(tidy(version, 2) + change + epoch(version, 2, {"G01": [5.5, 2e7]}))
    values = found.tracks["G01"].values
    np.testing.assert_equal(values[second_phase], [observed(1, 0)[5], observed(1, 1)[5], 5.5])
    np.testing.assert_equal(values[phase], [observed(1, 0)[1], observed(1, 1)[1], np.nan])


def test_files_of_two_versions_joined(read):
    found = read(tidy(2, 2) + header(3) + epochs(3)[2])
    assert found.tracks["G01"].values["L1C"][2] == observed(1, 2)[1]
    assert found.tracks["G01"].values["L1"][1] == observed(1, 1)[1]


def test_files_of_two_stations_joined(read):
    assert "station 'OTHER'" in read(tidy(3, 2) + header(marker="OTHER") + epochs()[2]).warnings[0]
    with pytest.raises(SlipScanError, match="line 14: files of two stations for the same time"):
        read(tidy(3, 2) + header(marker="OTHER") + epochs()[0])


def test_a_joined_navigation_file_is_skipped(read):
    navigation = record("     3.04           N: GNSS NAV DATA", "RINEX VERSION / TYPE") + record("", "END OF HEADER")
    found = read(tidy() + navigation + "G01 2024 03 12 06 00 00 1.0D-04\n")
    assert_same_observations(found, read(tidy()))
    assert "line 45: skipped a joined file" in found.warnings[0]


def test_unknown_types_and_systems_are_passed_over_with_a_warning(read):
    found = read(header(3, ["L1C", "L4Q", "X1", "Z9Z"]) + epoch(3, 0, {"G01": [1.0, 2.0, 3.0, 4.0], "L01": [1.0]}))
    assert found.tracks["G01"].signals == ("L1C",)
    assert ["L4Q of system G not tested" in found.warnings[0], "system L" in found.warnings[1]] == [True, True]


@both_versions
@pytest.mark.parametrize("damage", ["x", "", "11", "\0"])
def test_a_damaged_record_is_skipped_with_its_line(read, version, damage):
    text = tidy(version)
    at = text.index(f"{observed(2, 4)[1]:.3f}") + 4
    found = read(text[:at] + damage + text[at + 1 :])
    assert [len(track.epochs) for track in found.tracks.values()] == [10, 9, 10]
    assert 4 not in found.tracks["G02"].epochs
    (warning,) = found.warnings
    assert warning.endswith(f"line {text[:at].count(chr(10)) + 1}: skipped a damaged record")


@both_versions
@pytest.mark.parametrize(("old", "new"), [(" 03 12", " 13 12"), (" 03 12", " 0x 12"), (" 06 00", "")])
def test_a_damaged_epoch_record_costs_that_epoch_alone(read, version, old, new):
    parts = epochs(version)
    found = read(header(version) + "".join([*parts[:4], parts[4].replace(old, new), *parts[5:]]))
    assert_same_observations(found, read(header(version) + "".join(parts[:4] + parts[5:])))
    assert f"line {tidy(version, 4).count(chr(10)) + 1}: skipped" in found.warnings[0]


@both_versions
def test_a_line_of_text_among_the_records(read, version):
    rows = tidy(version).splitlines(keepends=True)
    found = read("".join([*rows[:14], "$GPGGA,060004.00,,,,,0,00\n", *rows[14:]]))
    assert_same_observations(found, read(tidy(version)))
    assert "line 15: skipped" in found.warnings[0]


def test_rinex_2_never_gives_a_record_to_the_wrong_satellite(read):
    parts = epochs(2)
    rows = parts[4].splitlines(keepends=True)
    found = read(header(2) + "".join([*parts[:4], *rows[:1], *rows[3:], *parts[5:]]))
    assert_same_observations(found, read(header(2) + "".join(parts[:4] + parts[5:])))
    assert "line 33: skipped an epoch whose lines do not match" in found.warnings[0]


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text.replace("\n", "\n\n"),
        lambda text: text.replace("\n\n", "\n"),
        lambda text: text.replace("\n 24", "\n\n 24"),
        lambda text: text.replace("G03\n", "G03\n\n"),
        str.rstrip,
    ],
)
def test_rinex_2_records_with_empty_lines_of_their_own(read, change):
    def records(second):
        return {f"G0{number}": [*observed(number, second)[:5], None, None] for number in (1, 2, 3)}

    text = header(2) + "".join(epoch(2, second, records(second)) for second in range(4))
    found = read(change(text))
    assert_same_observations(found, read(text))
    assert found.warnings == ()


@both_versions
def test_a_cut_anywhere_keeps_the_whole_epochs(read, version):
    whole, last = tidy(version, 3), epochs(version, 4)[3]
    expected = read(whole)
    # A cut between two fields of the very last line looks like a short record, and its values are sound.
    last_line = last.rindex("\n", 0, -1) + 1
    for length in [*range(2, last_line, 5), len(last) - 3]:
        found = read(whole + last[:length])
        assert_same_observations(found, expected)
        assert len(found.warnings) == 1, length
    assert "cut off" in found.warnings[0]


@both_versions
@pytest.mark.parametrize("block_bytes", [1, 77, 500])
def test_block_boundaries_change_nothing(read, monkeypatch, version, block_bytes):
    parts = epochs(version, 30)
    comment = event(version, None, 4, record("> a comment", "COMMENT"))
    text = header(version) + "".join([*parts[:20], comment, *parts[20:25], header(version), *parts[25:]])
    expected = read(tidy(version, 30))
    monkeypatch.setattr(blocks, "BLOCK_BYTES", block_bytes)
    monkeypatch.setattr(unpack, "CHUNK_BYTES", block_bytes)
    found = read(text.replace("\n", "\r\n"))
    assert_same_observations(found, expected)
    assert found.warnings == ()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "the file is empty"),
        ("\ufeff\r\n", "the file is empty"),
        ("time,satellite\n", "line 1: not a RINEX observation file"),
        (b"\xb5\x62\x02\x15\0\0", "raw log"),
        (record("     3.04           N: GNSS NAV DATA", "RINEX VERSION / TYPE"), "a navigation file"),
        (record("     2.11           METEOROLOGICAL DATA", "RINEX VERSION / TYPE"), "holds no observations"),
        ("#dP2020  6 25  0  0  0.00000000\n", "an SP3 orbit file"),
        (tidy()[:150], "no END OF HEADER"),
        (header(), "no observations after the header"),
        (tidy().replace("3.05", "5.00"), "line 1: RINEX version '5.00' is not supported"),
        (tidy().replace("SYS / # / OBS TYPES", "COMMENT"), "line 4: the header lists no observation types"),
        (tidy(2).replace("     7    C1", "    11    C1"), "line 3: the header announces 11 observation types"),
        (header(3, ["C1C"]) + epoch(3, 0, {"G01": [2e7]}), "no carrier phase"),
    ],
)
def test_bad_input_gets_one_line_that_names_the_file(read, content, message):
    with pytest.raises(SlipScanError, match=message) as error:
        read(content)
    assert "test.obs" in str(error.value)
    assert "\n" not in str(error.value)


def test_a_missing_file_and_a_folder(tmp_path):
    with pytest.raises(SlipScanError, match=r"gone\.obs: no such file"):
        read_obs(tmp_path / "gone.obs")
    with pytest.raises(SlipScanError, match="it is a folder"):
        read_obs(tmp_path)


def test_progress_and_cancel(read):
    def cancel(share):
        raise Cancelled

    shares = []
    read(tidy(), progress=shares.append)
    assert (shares[0], shares[-1]) == (0, 1)
    with pytest.raises(Cancelled):
        read(tidy(), progress=cancel)


def test_observations_can_go_to_another_process(read):
    assert_same_observations(pickle.loads(pickle.dumps(read(tidy()))), read(tidy()))


@pytest.mark.parametrize("version", [2, 3])
@pytest.mark.parametrize("where", [r"\.", r"(?<!^     \d)\.", r"\.(?=\d{3}\b)"], ids=["all", "body", "values"])
def test_decimal_commas_are_refused_by_name(read, version, where):
    with pytest.raises(SlipScanError, match=r"line \d+: .*decimal commas.*replace every comma"):
        read(re.sub(where, ",", tidy(version)))
