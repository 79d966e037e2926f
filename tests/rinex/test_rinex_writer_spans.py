"""The rows of format version 2: removals and half cycles."""

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from rinex_samples import TYPES, epoch, epochs, header, observed, record, saved, spans, table, without_comments

from slipscan import Slips, SlipScanError, read_obs
from slipscan.core.files import blocks, unpack
from slipscan.core.rinex import write_obs

REMOVED, HALF = ("pruned", "removed"), ("half_cycle", "repaired")


@pytest.fixture
def cleaned(tmp_path):
    def run(text, *tables):
        write_obs(read_obs(saved(tmp_path, text)), Slips.joined(tables), tmp_path / "clean.obs")
        found = without_comments((tmp_path / "clean.obs").read_bytes()).decode()
        return "".join(line.rstrip() + "\n" for line in found.splitlines())

    return run


def arc(*phases, extra=""):
    body = (epoch(3, second, {"G01": [2e7, phase], "G02": [2e7, 1.0]}) for second, phase in enumerate(phases))
    return header(3, ["C1C", "L1C"], extra=extra) + "".join(body)


def of_phase(listed):
    """A row with two times is a span."""
    return [
        table((row[0], "G01", "L1C", *row[1:]))
        if isinstance(row[1], str)
        else spans((*row[:2], "G01", "L1C", *row[2:]))
        for row in listed
    ]


CASES = {
    "value, LLI and strength go": ((1.5, (2.5, "27"), (3.5, " 7"), 4.5), [(1, 2, *REMOVED)], (1.5, None, None, 4.5)),
    "no end is one epoch": ((1.5, 2.5, 3.5), [(1, None, *REMOVED)], (1.5, None, 3.5)),
    "ends between epochs": ((1.5, 2.5, 3.5), [(0.5, 1.9, *REMOVED)], (1.5, None, 3.5)),
    "spans overlap": ((1.5, 2.5, 3.5, 4.5), [(0, 1, *REMOVED), (1, 2, *REMOVED)], (None, None, None, 4.5)),
    "a span without values": ((1.5, None, 3.5), [(1, 1, *REMOVED)], (1.5, None, 3.5)),
    "none does nothing": ((1.5, (2.5, "2")), [(0, 1, "pruned", "none"), (1, 1, "half_cycle", "none", 0.5)], None),
    "the receiver's flag moves": (
        (1.5, (2.5, "1"), None, (4.5, "2")),
        [(1, 2, *REMOVED)],
        (1.5, None, None, (4.5, "3")),
    ),
    "the table's flag moves": ((1.5, 9.5, 3.5), [(1, 1, *REMOVED), (1, "slip", "flagged")], (1.5, None, (3.5, "1"))),
    "a flag at the very end goes": ((1.5, (2.5, "1")), [(1, 1, *REMOVED)], (1.5, None)),
    "a cleared flag does not move, and its repair holds": (
        (1.5, (9.5, "1"), 10.5),
        [(1, 1, *REMOVED), (1, "receiver", "repaired", 7)],
        (1.5, None, 3.5),
    ),
    "a moved flag wins over a cleared one": (
        (1.5, (2.5, "1"), (3.5, "1")),
        [(1, 1, *REMOVED), (2, "receiver", "repaired", 0)],
        (1.5, None, (3.5, "1")),
    ),
    "a flag passes a blanked outlier": (
        (1.5, (2.5, "1"), 9.5, 4.5),
        [(1, 1, *REMOVED), (2, "outlier", "repaired")],
        (1.5, None, None, (4.5, "1")),
    ),
    "a removed gap's flag still ends the repair": (
        (1.5, 9.5, None, (20.5, "1"), 21.5),
        [(1, "slip", "repaired", 7), (3, 3, *REMOVED)],
        (1.5, 2.5, None, None, (21.5, "1")),
    ),
    "an outlier can be removed": ((1.5, (9.5, " 5"), 3.5), [(1, "outlier", "removed")], (1.5, None, 3.5)),
    "a half cycle, in its span alone": (
        (1.25, (2.75, "26"), (3.75, "7"), (4.25, "2")),
        [(1, 2, *HALF, 0.5)] * 2,
        (1.25, (2.25, "06"), (3.25, "5"), (4.25, "2")),
    ),
    "a half cycle that was right": (((1.25, "2"), 2.25), [(0, 1, *HALF, 0)], ((1.25, "0"), 2.25)),
    "a half cycle and a slip at one epoch": (
        (1.25, (8.75, "3"), 10.25),
        [(1, 1, *HALF, -0.5), (1, "receiver", "repaired", 7)],
        (1.25, (2.25, "0"), 3.25),
    ),
    "a half cycle and a flag": (
        (1.25, (2.75, "2")),
        [(1, 1, *HALF, 0.5), (1, "slip", "flagged")],
        (1.25, (2.25, "1")),
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_spans(cleaned, case):
    phases, listed, expected = CASES[case]
    assert cleaned(arc(*phases), *of_phase(listed)) == arc(*(expected or phases))


def test_a_half_cycle_keeps_other_decimals(cleaned):
    text = header(3, ["L1C"]) + epoch(3, 0, {"G01": ["        1.7512"]})
    assert cleaned(text, *of_phase([(0, 0, *HALF, 0.5)])) == text.replace("1.7512", "1.2512")


def test_a_half_cycle_is_scaled_as_the_phase_is(cleaned):
    scaled = record("G  100   1 L1C", "SYS / SCALE FACTOR")
    assert cleaned(arc(1.5, 275.0, extra=scaled), *of_phase([(1, 1, *HALF, 0.5)])) == arc(1.5, 225.0, extra=scaled)


def test_the_header_counts_values_and_a_half_cycle_is_not_taken_out_twice(cleaned, tmp_path):
    rows = of_phase([(0, 1, *HALF, 0.5), (2, 4, *REMOVED)])
    cleaned(arc(1.75, 2.75, 3.5, None, 5.5), *rows)
    text = (tmp_path / "clean.obs").read_text()
    assert "resolved (LLI bit 1): 2 " in text
    assert "values removed: 2 " in text
    assert "repaired" not in text
    with pytest.raises(SlipScanError, match="already has these very repairs"):
        cleaned(text, *rows)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([(1, 0, "G01", "L1C", *REMOVED)], "ends at 2024-03-12T06:00:00, before it starts"),
        ([(5, 9, "G01", "L1C", *REMOVED)], "no epoch from 2024-03-12T06:00:05 to"),
        ([(0, 1, "G01", "C5Q", *REMOVED)], "G01 has no observable 'C5Q'"),
        ([(0, 1, "", "", *REMOVED)], "no satellite ''"),
        ([(0, 1, "G01", "L1C", "pruned", "flagged")], "kind pruned cannot be flagged"),
        ([(0, None, "G01", "L1C", "slip", "removed")], "kind slip cannot be removed"),
        ([(0, 1, "G01", "C1C", *HALF, 0.5)], "no phase 'C1C'"),
        ([(0, 1, "G01", "L1C", *HALF, 1.5)], "0, 0.5 or -0.5"),
        ([(0, 1, "G01", "L1C", *HALF)], "0, 0.5 or -0.5"),
        ([(0, 1, "G01", "L1C", *HALF, 0.5), (1, 1, "G01", "L1C", *HALF, 0)], "2 rows .* another row repairs"),
    ],
)
def test_spans_that_cannot_be_carried_out(cleaned, rows, message):
    with pytest.raises(SlipScanError, match=message):
        cleaned(arc(1.0, 2.0), spans(*rows))


# First second, length, satellite, and field or None for all.
SPANS = st.lists(
    st.tuples(st.integers(0, 19), st.integers(0, 6), st.integers(1, 3), st.none() | st.integers(0, 6)), min_size=1
)


@settings(derandomize=True, deadline=None, max_examples=40, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(SPANS, st.sampled_from([2, 3]), st.sampled_from([50, 2**20]))
def test_only_the_removed_fields_change(cleaned, tmp_path, monkeypatch, listed, version, block_bytes):
    monkeypatch.setattr(blocks, "BLOCK_BYTES", block_bytes)
    monkeypatch.setattr(unpack, "CHUNK_BYTES", block_bytes)

    def left(second, number):
        gone = {field for first, length, of, field in listed if of == number and first <= second <= first + length}
        return [None if {None, field} & gone else value for field, value in enumerate(observed(number, second))]

    rows = [
        (first, first + length, f"G0{number}", "" if field is None else TYPES[version][field], *REMOVED)
        for first, length, number, field in listed
    ]
    expected = [epoch(version, at, {f"G0{n}": left(at, n) for n in (1, 2, 3)}) for at in range(30)]
    assert cleaned(header(version) + "".join(epochs(version, 30)), spans(*rows)) == header(version) + "".join(expected)
    again = read_obs(tmp_path / "clean.obs")
    assert not again.warnings
    assert np.isfinite(again.tracks["G01"].values[TYPES[version][1]]).sum() == sum(
        left(second, 1)[1] is not None for second in range(30)
    )
