import csv
import json

import numpy as np
import pytest
from cleaned_pairs import by_epoch, highest

from slipscan import read_obs
from slipscan.core.cli import run
from slipscan.core.simulate import simulate


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    return simulate(tmp_path_factory.mktemp("pair"), duration_s=120, slips=3, base_slips=2, diffractions=3)


def slipscan(*words):
    return run([str(word) for word in words])


def test_clean_writes_both_files_and_both_tables_and_can_run_again(sample, tmp_path, capsys):
    words = ["clean", sample.rover, "--base", sample.base, "--nav", sample.nav, "--prune", "--json"]
    for flag, name in ("-o", "r.obs"), ("--base-output", "b.obs"), ("--csv", "r.csv"), ("--base-csv", "b.csv"):
        words += [flag, tmp_path / name]
    for _ in range(2):
        assert slipscan(*words) == 0
        assert json.loads(capsys.readouterr().out)
    rover, base = (list(csv.DictReader((tmp_path / name).read_text().splitlines())) for name in ("r.csv", "b.csv"))
    assert {row["satellite"] for row in base} == set(sample.base_slips.satellite)
    assert all(row["end"] for row in rover if row["action"] == "removed")
    assert "diffraction" in {row["test"] for row in rover}


def test_an_excluded_satellite_is_blank_in_both_files(sample, tmp_path):
    satellite, outputs = highest(sample), (tmp_path / "r.obs", tmp_path / "b.obs")
    pair = [sample.rover, "-o", outputs[0], "--base", sample.base, "--base-output", outputs[1]]
    assert slipscan("clean", *pair, "--nav", sample.nav, "--exclude", satellite) == 0
    assert all(np.isnan(by_epoch(read_obs(path), satellite, "L1C")).all() for path in outputs)


def test_a_base_without_its_output_is_a_usage_error(sample, tmp_path, capsys):
    with pytest.raises(SystemExit, match="2"):
        slipscan("clean", sample.rover, "-o", tmp_path / "r.obs", "--base", sample.base)
    assert "--base-output" in capsys.readouterr().err
