"""A signal that the header lists and the records lack must not hide one that has data from RTKLIB."""

import subprocess

import numpy as np
import pytest
from rinex_samples import TYPES, assert_same_observations, epoch, event, header, observed, saved, spans, type_records

from slipscan import clean, read_obs
from slipscan.core.rinex import write_obs
from slipscan.core.setup.inputs import copy_observations
from slipscan.core.simulate import simulate
from slipscan.core.simulate.file_troubles import with_empty_signal
from slipscan.core.slips import Slips


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    return simulate(tmp_path_factory.mktemp("sample"), duration_s=10, slips=0, systems="G")


@pytest.mark.parametrize("records", [0, 5])
@pytest.mark.parametrize("write", [copy_observations, lambda found, path: write_obs(found, Slips.of(), path)])
def test_rtklib_uses_the_signal_that_has_data(sample, tmp_path, rnx2rtkp, records, write):
    def second_band_used(rover):
        command = [rnx2rtkp, "-y", "2", "-o", tmp_path / "x.pos", "-r", *map(str, sample.base_position_m)]
        subprocess.run([*command, rover, sample.base, sample.nav], check=True, capture_output=True)
        rows = [line.split(",") for line in (tmp_path / "x.pos.stat").read_text().splitlines()]
        return sum(row[0] == "$SAT" and row[4] == "2" and row[9] == "1" for row in rows)

    path = saved(tmp_path, with_empty_signal(sample.rover.read_text(), "G", "2W", "2L", records))
    write(read_obs(path), tmp_path / "written.obs")
    assert second_band_used(path) <= records
    assert second_band_used(tmp_path / "written.obs") == second_band_used(sample.rover) > 40


def test_fields_in_the_middle_go_under_each_list_of_types(tmp_path):
    first, second = (
        ("C2W", "L2W", "C1C", "L1C", "C2X", "L2X"),
        ("C2X", "C2W", "L2X", "L2W", *(f"S{n}Z" for n in range(10))),
    )

    def text(names):
        def records(second, types):
            values = dict(zip((name.replace("W", "X") for name in TYPES[3]), observed(1, second)))
            return epoch(3, second, {"G01": [values.get(name) for name in types]})

        change = event(3, None, 4, type_records(3, names(second)))
        return header(3, names(first)) + records(0, names(first)) + change + records(1, names(second))

    write_obs(read_obs(saved(tmp_path, text(list).replace("\n", "\r\n"))), Slips.of(), tmp_path / "cleaned.obs")
    cleaned = read_obs(tmp_path / "cleaned.obs")
    assert_same_observations(cleaned, read_obs(saved(tmp_path, text(lambda types: [n for n in types if "W" not in n]))))
    assert cleaned.warnings == ()
    assert b"C2W" not in (tmp_path / "cleaned.obs").read_bytes()


def test_an_empty_signal_that_rtklib_would_not_take_stays(sample, tmp_path):
    text = with_empty_signal(sample.rover.read_text().replace("2W", "2L"), "G", "2L", "2W")
    copy_observations(read_obs(saved(tmp_path, text)), tmp_path / "copy.obs")
    assert (tmp_path / "copy.obs").read_text() == text


def test_a_signal_that_the_table_removes_hides_no_other(sample, tmp_path):
    found = read_obs(saved(tmp_path, with_empty_signal(sample.rover.read_text(), "G", "2W", "2L", 1000)))
    write_obs(found, spans(*((0, 9, name, "L2W", "pruned", "removed") for name in found.tracks)), tmp_path / "out")
    assert "C2W" not in (tmp_path / "out").read_text()
    assert all(np.isfinite(track.values["L2L"]).all() for track in read_obs(tmp_path / "out").tracks.values())


@pytest.mark.parametrize("records", [0, 5])
def test_values_are_never_left_out_unsaid(sample, tmp_path, records):
    path = saved(tmp_path, with_empty_signal(sample.rover.read_text(), "G", "2W", "2L", records))
    warnings = clean(path, tmp_path / "cleaned.obs").warnings
    assert any("G L2W has far fewer phases" in warning for warning in warnings) == bool(records)
