import gzip

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from rinex_samples import TYPES, epoch, epochs, header, observed, record, saved, table, tidy, without_comments

from slipscan import Cancelled, Slips, SlipScanError, read_obs
from slipscan.core.files import blocks, unpack
from slipscan.core.rinex import write_obs


@pytest.fixture
def cleaned(tmp_path):
    def run(text, slips):
        write_obs(read_obs(saved(tmp_path, text)), slips, tmp_path / "clean.obs")
        return without_comments((tmp_path / "clean.obs").read_bytes()).decode()

    return run


def arc(*phases, extra=""):
    """G01's L1C, a second apart, beside a satellite that keeps every epoch in the file."""
    body = (epoch(3, second, {"G01": [2e7, phase], "G02": [2e7, 1.0]}) for second, phase in enumerate(phases))
    return header(3, ["C1C", "L1C"], extra=extra) + "".join(body)


def rows(*listed):
    return table(*((second, "G01", "L1C", *rest) for second, *rest in listed))


@pytest.mark.parametrize(
    ("before", "after"), [("", "1"), (" 7", "17"), ("07", "17"), ("27", "37"), ("4", "5"), ("17", "17"), ("6", "7")]
)
def test_a_flag_sets_bit_0_and_nothing_else(cleaned, before, after):
    assert cleaned(arc(1.0, (2.0, before), 3.0), rows((1, "slip", "flagged"))) == arc(1.0, (2.0, after), 3.0)


def test_a_flagged_outlier_flags_the_next_phase_too(cleaned):
    found = cleaned(arc(1.0, 9.0, None, 4.0, 5.0), rows((1, "outlier", "flagged")))
    assert found == arc(1.0, (9.0, "1"), None, (4.0, "1"), 5.0)


def test_rows_without_an_action_change_nothing(cleaned):
    slips = Slips.joined([rows((1, "slip", "none", 3)), table((1, "", "", "clock_jump", "flagged"))])
    assert cleaned(arc(1.0, 2.0), slips) == arc(1.0, 2.0)


@pytest.mark.parametrize(
    ("phases", "listed", "expected"),
    [
        ((1.5, 9.5, (10.5, "48")), [(1, "slip", "repaired", 7)], (1.5, 2.5, (3.5, "48"))),
        ((1.5, 2.25, 3.5), [(1, "slip", "repaired", 3), (2, "slip", "repaired", -1003)], (1.5, -0.75, 1003.5)),
        ((1.5, 9.5), [(1, "slip", "repaired", 7)] * 2, (1.5, 2.5)),
        ((1.5, None, 9.5), [(2, "gap", "repaired", 0)], (1.5, None, 9.5)),
        ((1.5, 9.5, 0.0, 9.5), [(1, "slip", "repaired", 7)], (1.5, 2.5, 0.0, 2.5)),
        ((1.5, 9.5, (9.5, "1"), 9.5), [(1, "slip", "repaired", 7)], (1.5, 2.5, (2.5, "1"), 2.5)),
        ((1.5, 9.5, None, (9.5, "1"), 9.5), [(1, "slip", "repaired", 7)], (1.5, 2.5, None, (9.5, "1"), 9.5)),
        ((1.5, 9.5, None, 9.5), [(1, "slip", "repaired", 7), (3, "gap", "flagged")], (1.5, 2.5, None, (9.5, "1"))),
        ((1.5, (9.5, "56"), 9.5), [(1, "receiver", "repaired", 7)], (1.5, (2.5, "46"), 2.5)),
        (
            (1.5, 9.5, None, (9.5, "1")),
            [(1, "slip", "repaired", 7), (3, "receiver", "repaired", 0)],
            (1.5, 2.5, None, (2.5, "0")),
        ),
        ((1.5, 9.5, 3.5), [(1, "outlier", "repaired", 7)], (1.5, 2.5, 3.5)),
        ((1.5, (9.5, " 6"), 3.5), [(1, "outlier", "repaired")], (1.5, f"{'6':>16}", 3.5)),
        ((1.5, (9.5, "16"), 3.5), [(1, "outlier", "repaired")], (1.5, f"{'16':>16}", (3.5, "1"))),
        ((1.5, 7.0), [(1, "slip", "repaired", 7)], (1.5, 0.001)),
    ],
    ids=[
        "to the end of the arc",
        "two steps, through zero",
        "a row that stands twice",
        "a bridged gap",
        "a zero stays missing",
        "past a flag without a gap",
        "not past a flagged gap",
        "not past a gap that the table flags",
        "a receiver's flag is cleared",
        "past a gap whose flag is cleared",
        "an outlier alone",
        "a blanked outlier",
        "a blanked outlier hands on its flag",
        "never to the value that means missing",
    ],
)
def test_repairs(cleaned, phases, listed, expected):
    assert cleaned(arc(*phases), rows(*listed)) == arc(*expected)


def test_the_same_repairs_are_not_made_twice(cleaned, tmp_path):
    listed = [(1, "slip", "repaired", 7), (2, "slip", "repaired", 1)]
    cleaned(arc(1.5, 9.5, 11.5), rows(*listed))
    repaired = (tmp_path / "clean.obs").read_text()
    with pytest.raises(SlipScanError, match="already has these very repairs"):
        cleaned(repaired, rows(*reversed(listed)))
    assert cleaned(repaired, rows((1, "slip", "repaired", 1), (2, "slip", "repaired", 1))) == arc(1.5, 1.5, 1.5)


def test_a_repair_keeps_other_decimals(cleaned):
    def text(*phases):
        return header(3, ["L1C"]) + "".join(
            epoch(3, at, {"G01": [f"{phase:14.4f}"]}) for at, phase in enumerate(phases)
        )

    assert cleaned(text(1.5, 9.1234), rows((1, "slip", "repaired", 7))) == text(1.5, 2.1234)


def test_a_repair_is_scaled_as_the_phase_is(cleaned):
    scaled = record("G  100   1 L1C", "SYS / SCALE FACTOR")
    assert cleaned(arc(1.5, 950.5, extra=scaled), rows((1, "slip", "repaired", 7))) == arc(1.5, 250.5, extra=scaled)


def test_a_repair_that_overflows_its_field_is_refused(cleaned, tmp_path):
    with pytest.raises(SlipScanError, match=r"test\.obs, line 9: the repaired phase does not fit"):
        cleaned(arc(1.5, -999_999_999.0), rows((1, "slip", "repaired", 7)))
    assert [path.name for path in tmp_path.iterdir()] == ["test.obs"]


def test_every_copy_of_a_record_gets_the_same_edits(cleaned):
    def text(*phases):
        return header(3, ["L1C"]) + "".join(epoch(3, at, {"G01": [phases[at]]}) for at in (0, 2, 1, 1, 2))

    slips = rows((1, "slip", "repaired", 7), (2, "slip", "flagged"))
    assert cleaned(text(1.5, 9.5, 10.5), slips) == text(1.5, 2.5, (3.5, "1"))


def test_a_damaged_record_and_a_cut_tail_are_copied_unchanged(cleaned):
    tail = epoch(3, 4, {"G01": [2e7, 12.5], "G02": [2e7, 1.0]})[:-9]
    found = cleaned(arc(1.5, 9.5, "       1#0.500", 11.5) + tail, rows((1, "slip", "repaired", 7)))
    assert found == arc(1.5, 2.5, "       1#0.500", 4.5) + tail


def test_rows_that_match_nothing_are_counted_and_listed(cleaned):
    slips = table(
        (0, "G01", "L1C", "slip", "flagged"),
        (1, "G01", "L1C", "slip", "flagged"),
        (7, "G01", "L1C", "slip", "flagged"),
        (0, "G09", "L1C", "slip", "flagged"),
        (0, "G01", "C1C", "slip", "flagged"),
    )
    with pytest.raises(SlipScanError) as error:
        cleaned(arc(1.0, None), slips)
    assert error.value.cause == (
        "4 rows of the slips table cannot be applied: row 2: G01 has no L1C at 2024-03-12T06:00:01; "
        "row 3: the file has no epoch at 2024-03-12T06:00:07; row 4: the file has no satellite 'G09'; ..."
    )


@pytest.mark.parametrize(
    ("listed", "message"),
    [
        ([(1, "slip", "repaired")], "row 1: a repair needs a whole number"),
        ([(1, "slip", "repaired", 0.5)], "row 1: a repair needs a whole number"),
        ([(1, "slip", "repaired", np.inf)], "row 1: a repair needs a whole number"),
        ([(1, "slip", "repaired", 1), (1, "gap", "repaired", 2)], "row 2: another row repairs"),
        ([(1, "slip", "mended")], "row 1: unknown action 'mended'"),
    ],
)
def test_rows_that_cannot_be_carried_out(cleaned, listed, message):
    with pytest.raises(SlipScanError, match=message):
        cleaned(arc(1.0, 2.0), rows(*listed))


def test_comments_end_the_header_and_stay_comments(tmp_path):
    found = read_obs(saved(tmp_path, tidy().replace("\n", "\r\n")))
    write_obs(found, rows((1, "slip", "flagged")), tmp_path / "out", comments=["née\nEND OF HEADER " + "x" * 70])
    head = (tmp_path / "out").read_bytes().split(b"\r\n> ")[0].split(b"\r\n")
    assert [line[60:].strip() for line in head[3:]] == [b"COMMENT"] * 4 + [b"END OF HEADER"]
    assert head[4].startswith(b"SlipScan: slips and gaps flagged (LLI bit 0): 1 ")


def test_gzip_by_name_and_the_same_bytes_each_time(tmp_path):
    found = read_obs(saved(tmp_path, tidy()))
    for name in ("a.obs", "b.obs.gz", "c.obs.GZ"):
        write_obs(found, rows((1, "slip", "flagged")), tmp_path / name)
    assert (tmp_path / "b.obs.gz").read_bytes() == (tmp_path / "c.obs.GZ").read_bytes()
    assert gzip.decompress((tmp_path / "b.obs.gz").read_bytes()) == (tmp_path / "a.obs").read_bytes()


def test_an_input_that_changed_meanwhile_is_noticed(tmp_path):
    found = read_obs(saved(tmp_path, tidy()))
    saved(tmp_path, tidy().replace("45.000", "46.000"))
    with pytest.raises(SlipScanError, match="has changed since it was read"):
        write_obs(found, Slips.of(), tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_never_over_the_input_and_nothing_after_a_cancel(tmp_path):
    def cancel(share):
        raise Cancelled

    found = read_obs(saved(tmp_path, tidy()))
    with pytest.raises(SlipScanError, match="will not write over an input"):
        write_obs(found, Slips.of(), found.path)
    with pytest.raises(Cancelled):
        write_obs(found, Slips.of(), tmp_path / "out.gz", progress=cancel)
    assert [path.name for path in tmp_path.iterdir()] == ["test.obs"]


EDITS = st.dictionaries(
    st.tuples(st.integers(0, 19), st.integers(1, 3), st.sampled_from([1, 5])),  # second, satellite, field
    st.none() | st.integers(-(10**8), 10**8),  # a flag, or cycles to repair
    min_size=1,
)


@settings(derandomize=True, deadline=None, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(EDITS, st.sampled_from([2, 3]), st.sampled_from(["\n", "\r\n", "   \n"]), st.sampled_from([50, 999, 2**20]))
def test_only_flags_and_repaired_phases_change(cleaned, monkeypatch, edits, version, line_end, block_bytes):
    monkeypatch.setattr(blocks, "BLOCK_BYTES", block_bytes)
    monkeypatch.setattr(unpack, "CHUNK_BYTES", block_bytes)

    def expected_fields(second, number):
        values = observed(number, second)
        for field in (1, 5):
            repaired = sum(edits.get((earlier, number, field)) or 0 for earlier in range(second + 1))
            values[field] = (values[field] - repaired, "1" if edits.get((second, number, field), 0) is None else "")
        return values

    expected = [epoch(version, at, {f"G0{n}": expected_fields(at, n) for n in (1, 2, 3)}) for at in range(20)]
    listed = [
        (
            second,
            f"G0{number}",
            TYPES[version][field],
            "slip",
            *(["flagged"] if cycles is None else ["repaired", cycles]),
        )
        for (second, number, field), cycles in edits.items()
    ]
    found = cleaned(header(version) + "".join(epochs(version, 20)).replace("\n", line_end), table(*listed))
    assert found == header(version) + "".join(expected).replace("\n", line_end)
