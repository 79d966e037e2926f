"""Navigation files as users have them. The tidy twin is a simulated file with every system."""

import gzip
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from slipscan import SlipScanError, read_nav, read_obs
from slipscan.core.simulate import simulate
from slipscan.core.timescales import calendar_seconds, utc_to_gps

START_S = 2305 * 604_800 + 2 * 86_400 + 6 * 3600  # Tuesday 12 March 2024, 06:00
TIMES_S = START_S + np.arange(0, 600, 100.0)
END = "END OF HEADER\n"


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    return simulate(tmp_path_factory.mktemp("nav"), systems="GRECJIS", interval_s=60, slips=0)


@pytest.fixture(scope="module")
def parts(sample):
    """The header and the records."""
    header, body = sample.nav.read_text().split(END)
    return header + END, re.findall(r"[A-Z].*\n(?: .*\n)+", body)


@pytest.fixture
def read(tmp_path):
    def read_content(content):
        path = tmp_path / "orbits.dat"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_nav(path)

    return read_content


def all_positions(orbits):
    return np.array([orbits.positions(satellite, TIMES_S) for satellite in orbits.satellites])


def with_field(record, line, field, text):
    lines = record.split("\n")
    start = 4 + 19 * field
    lines[line] = lines[line][:start] + text.rjust(19) + lines[line][start + 19 :]
    return "\n".join(lines)


def record_at_six(records, satellite="G01"):
    return next(record for record in records if record.startswith(f"{satellite} 2024 03 12 06"))


@pytest.mark.parametrize(
    "change",
    [
        lambda text: re.sub(r"(\d)E([-+])", r"\1D\2", text),
        lambda text: re.sub(r"(\d)E([-+])", r"\1d\2", text),
        lambda text: text.replace("\n", "\r\n"),
        lambda text: text.replace("\n", "   \n\n"),
        lambda text: text.rstrip(),
        lambda text: text + "\x1a",
        lambda text: text.replace("\nG0", "\nG "),
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.replace("SIMULATED", "模拟数据 ").encode("gbk"),
        lambda text: gzip.compress(text.encode()),
        lambda text: text + text,
        lambda text: text.replace("2.305000000000E+03", "2.570000000000E+02"),
    ],
    ids=[
        "D",
        "d",
        "crlf",
        "empty-lines",
        "no-newline",
        "dos-end",
        "blank-digit",
        "bom",
        "utf16",
        "gbk",
        "gzip",
        "cat",
        "week-modulo-1024",
    ],
)
def test_other_spellings_give_the_same_orbits(sample, read, change):
    orbits = read(change(sample.nav.read_text()))
    np.testing.assert_array_equal(all_positions(orbits), all_positions(read_nav(sample.nav)))
    assert not orbits.warnings


def test_several_files_in_any_order_are_one_set(sample, parts, tmp_path):
    header, records = parts
    paths = [tmp_path / "a", tmp_path / "b"]
    for first, path in enumerate(paths):
        path.write_text(header + "".join(records[first::2][::-1]))
    for orbits in (read_nav(*paths), read_nav(reversed(paths))):
        np.testing.assert_array_equal(all_positions(orbits), all_positions(read_nav(sample.nav)))
        assert orbits.glonass_channels["R02"] == -4


def test_rinex_4_reads_ephemerides_and_passes_over_the_rest(sample, parts, read):
    header, records = parts
    names = {"R": "FDMA", "S": "SBAS", "E": "INAV", "C": "D1"}
    other = "> STO G01 LNAV\n    2024 03 12 00 00 00 GPUT\n     1.0e+00\n> EPH G33 XNAV\nG33 unknown\n"
    body = "".join(f"> EPH {record[:3]} {names.get(record[0], 'LNAV')}\n{record}{other}" for record in records)
    orbits = read(header.replace("3.04", "4.02") + body)
    np.testing.assert_array_equal(all_positions(orbits), all_positions(read_nav(sample.nav)))
    assert not orbits.warnings


def test_cnav_has_a_rate_of_the_axis_and_no_toe(sample, parts, read):
    header, records = parts
    record = with_field(with_field(record_at_six(records), 1, 0, "1.0E-02"), 3, 0, "1.0E+05")
    orbits = read(f"{header.replace('3.04', '4.00')}> EPH G01 CNAV\n{record}     1.000000000000E+05\n")
    moved_m = orbits.positions("G01", TIMES_S) - read_nav(sample.nav).positions("G01", TIMES_S)
    np.testing.assert_allclose(np.linalg.norm(moved_m, axis=1), 0.01 * (TIMES_S - START_S), rtol=0.01, atol=1e-6)


@pytest.mark.parametrize(("system", "file_type"), [("G", "N"), ("R", "G"), ("S", "H"), ("J", "J")])
def test_rinex_2_has_a_file_type_per_system(sample, parts, read, system, file_type):
    body = ""
    for record in (record for record in parts[1] if record[0] == system):
        year, month, day, hour, minute, second = map(int, record[4:23].split())
        text = f"{record[:3]} {year % 100}{month:3}{day:3}{hour:3}{minute:3}{second:5.1f}{record[23:]}"
        body += text if system == "J" else "".join(line[1:] for line in text.splitlines(True))
    orbits = read(f"{'2.12':>9}{'':11}{file_type:40}RINEX VERSION / TYPE\n{'':60}{END}{body}")
    tidy = read_nav(sample.nav)
    assert orbits.satellites == tuple(satellite for satellite in tidy.satellites if satellite[0] == system)
    np.testing.assert_array_equal(all_positions(orbits), [tidy.positions(name, TIMES_S) for name in orbits.satellites])


def test_an_unhealthy_record_is_used_only_for_want_of_a_healthy_one(sample, parts, read):
    header, records = parts
    sound = record_at_six(records)
    unhealthy = with_field(with_field(sound, 6, 1, "6.3E+01"), 1, 3, "1.0E+00")
    true_m = read_nav(sample.nav).positions("G01", TIMES_S)
    replaced = read(header + "".join(records).replace(sound, unhealthy))
    np.testing.assert_allclose(replaced.positions("G01", TIMES_S), true_m, rtol=0, atol=0.001)
    assert np.isfinite(read(header + unhealthy).positions("G01", TIMES_S)).all()


@pytest.mark.parametrize(("satellite", "hours"), [("G01", 4), ("R01", 1.5), ("S27", 1.5)])
def test_a_stale_record_gives_no_position(parts, read, satellite, hours):
    orbits = read(parts[0] + record_at_six(parts[1], satellite))
    ages_s = np.array([-1.01, -0.99, 0.99, 1.01, np.nan]) * hours * 3600
    known = np.isfinite(orbits.positions(satellite, orbits.span_gps_s[0] + ages_s)[:, 0])
    assert known.tolist() == [False, True, True, False, False]
    assert np.isnan(orbits.positions("G32", TIMES_S)).all()


def test_another_days_file_does_not_cover(sample, tmp_path):
    day = simulate(tmp_path / "today", start="2024-03-12", duration_s=86_400, interval_s=1800, systems="G", slips=0)
    before = simulate(tmp_path / "before", start="2024-03-11", duration_s=86_400, interval_s=1800, systems="G", slips=0)
    assert read_nav(day.nav).covers(read_obs(day.rover))
    assert not read_nav(before.nav).covers(read_obs(day.rover))
    assert read_nav(day.nav).covers(read_obs(sample.rover)), "one system of seven is enough"


@pytest.mark.parametrize(
    "damage",
    [
        lambda record: with_field(record, 2, 3, "5.1536#0086890E+03"),
        lambda record: with_field(record, 2, 3, ""),
        lambda record: with_field(record, 2, 3, "5.153620086890E+05"),
        lambda record: with_field(record, 1, 3, "-2.8167724         "),
        lambda record: record.replace(" 03 12 ", " 13 12 "),
        lambda record: record.replace("G01", "G?1"),
        lambda record: record.replace(record.splitlines(True)[3], ""),
    ],
    ids=["letter", "blank", "absurd", "cut-number", "month", "name", "lost-line"],
)
def test_a_damaged_record_is_skipped_with_its_line(sample, parts, read, damage):
    text, record = sample.nav.read_text(), record_at_six(parts[1])
    orbits = read(text.replace(record, damage(record)))
    line = text[: text.index(record)].count("\n") + 1
    assert [warning.split(", ")[1] for warning in orbits.warnings] == [f"line {line}: skipped a damaged record"]
    np.testing.assert_allclose(all_positions(orbits), all_positions(read_nav(sample.nav)), rtol=0, atol=0.001)


def test_a_cut_file_keeps_its_whole_records(parts, read):
    header, records = parts
    orbits = read(header + record_at_six(records) + record_at_six(records, "G02")[:300])
    assert orbits.satellites == ("G01",)
    assert "damaged record" in orbits.warnings[0]


def test_refusals_name_the_cause(sample, parts, read, tmp_path):
    for content, cause in [
        (sample.rover.read_bytes(), "this is an observation file"),
        ("a,b\n1,2\n", "not a RINEX navigation or SP3 file"),
        (parts[0], "holds no usable orbit"),
        (parts[0].replace(END, "\n"), "no END OF HEADER"),
        (parts[0].replace("3.04", "7.00"), "version is not 2, 3 or 4"),
        (parts[0].replace("N: GNSS", "M: METE"), "not a navigation file"),
    ]:
        with pytest.raises(SlipScanError, match=cause):
            read(content)
    with pytest.raises(SlipScanError, match="no such file"):
        read_nav(tmp_path / "absent")
    with pytest.raises(SlipScanError, match="no navigation file"):
        read_nav([])


@pytest.mark.filterwarnings("error::RuntimeWarning")
@settings(max_examples=80, derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.integers(0, 4000), st.integers(0, 30), st.binary(max_size=3) | st.just(b"9")), max_size=6))
def test_mutated_bytes_give_orbits_or_a_refusal(parts, tmp_path_factory, edits):
    content = bytearray((parts[0] + "".join(record_at_six(parts[1], s) for s in ("G01", "R01", "C01", "S27"))).encode())
    for place, length, replacement in edits:
        content[place % len(content) : place % len(content) + length] = replacement
    path = tmp_path_factory.getbasetemp() / "mutated.nav"
    path.write_bytes(content)
    try:
        radius_m = np.linalg.norm(all_positions(read_nav(path)), axis=-1)
    except SlipScanError as error:
        assert error.path == path
    else:
        assert not np.any((radius_m < 1e7) | (radius_m > 1e8))


def test_leap_seconds():
    dates = [(1980, 6, 1, 0, 0, 0), (1999, 1, 1, 0, 0, 0), (2016, 12, 31, 23, 59, 59), (2017, 1, 1, 0, 0, 0)]
    utc_s = calendar_seconds(np.array(dates, float))
    assert (utc_to_gps(utc_s) - utc_s).tolist() == [0, 13, 17, 18]
    assert utc_s[-1] == 1930 * 604_800
