"""Untouched field data, judged by RTKLIB at the known point."""

import gzip
import json
import subprocess

import numpy as np
import pytest

from slipscan import clean
from slipscan.core.rtklib import read_pos


def count_epochs(rnx2rtkp, folder, files, scratch):
    """Those that are solved, and those that are fixed within 15 cm of the point."""
    facts = json.loads((folder / "set.json").read_text())
    position = "".join(f"ant2-pos{axis}={value}\n" for axis, value in enumerate(facts["base"], 1))
    (scratch / "run.conf").write_text((folder.parent / "2.4.3.conf").read_text() + position)
    subprocess.run([rnx2rtkp, "-k", "run.conf", "-o", "run.pos", *files], cwd=scratch, check=True, capture_output=True)
    solution = read_pos(scratch / "run.pos")
    return np.array(
        [len(solution.times), np.sum(np.linalg.norm(solution.ecef_m[solution.fixed] - facts["point"], axis=1) < 0.15)]
    )


@pytest.mark.parametrize("name", ["forest-gps", "forest-multi"])
def test_pruning_wins_the_fix_under_canopy(data, rnx2rtkp, tmp_path, name):
    folder = data / "field" / name
    rover, base, nav = originals = [tmp_path / file for file in ("rover.obs", "base.obs", "nav.rnx")]
    for path in originals:
        path.write_bytes(gzip.decompress((folder / f"{path.name}.gz").read_bytes()))
    detection = clean(rover, tmp_path / "r.obs", nav, base=base, base_output=tmp_path / "b.obs", prune=True)
    epochs = len(detection.observations.times)
    assert count_epochs(rnx2rtkp, folder, originals, tmp_path)[1] / epochs < 0.05
    solved, good = count_epochs(rnx2rtkp, folder, ["r.obs", "b.obs", nav], tmp_path) / epochs
    assert solved > 0.9
    assert good > 0.45
