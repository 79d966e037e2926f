"""What a survey delivers on untouched field files: against known points, and against RTKLIB-EX's own events."""

import gzip
import json
import subprocess

import numpy as np
import pytest

from slipscan.core.jobs.compare_rtk import compare_rtk
from slipscan.core.jobs.deliverables import cameras_of
from slipscan.core.rtklib import read_pos
from slipscan.core.survey import time_marks


def survey(folder, tmp_path, program, rover=None, **options):
    base_m = json.loads((folder / "set.json").read_text())["base"]
    inputs = rover or folder / "rover.obs.gz", folder / "base.obs.gz", sorted(folder.glob("nav*"))
    return compare_rtk(*inputs, tmp_path, base_position=base_m, program=program, prune=True, **options)


@pytest.mark.parametrize(("name", "within_m"), [("river-static", 0.03), ("forest-gps", 0.05)])
def test_a_static_point_is_the_known_one(data, either_build, tmp_path, name, within_m):
    folder = data / "field" / name
    point = survey(folder, tmp_path, either_build, mode="static").point
    assert point.fixed, point.cause
    assert np.linalg.norm(np.subtract(point.ecef_m, json.loads((folder / "set.json").read_text())["point"])) < within_m


def test_time_marks_agree_with_the_events_of_rtklib_ex(data, rnx2rtkp_ex, tmp_path):
    folder, rover = data / "field" / "river-walk", data / "cases" / "time-marks.obs.gz"
    comparison = survey(folder, tmp_path, rnx2rtkp_ex, rover)
    files = [tmp_path / name for name in ("rover.obs", "base.obs", "1.nav", "2.nav", "3.nav")]
    for packed, plain in zip([rover, folder / "base.obs.gz", *sorted(folder.glob("nav*"))], files):
        plain.write_bytes(gzip.decompress(packed.read_bytes()))
    files[:2] = comparison.cleaned_rover, comparison.cleaned_base
    command = [rnx2rtkp_ex, "-k", comparison.config, "-o", tmp_path / "own.pos", *files]
    subprocess.run(command, check=True, capture_output=True)
    # Of the one run that both have: the delivered positions are merged from several.
    ours = cameras_of(comparison.after, time_marks(comparison.rover.observations), 0.0, 1.0)
    theirs = read_pos(tmp_path / "own_events.pos")
    rows = np.abs(ours.gps_seconds[:, None] - theirs.gps_seconds).argmin(axis=1)
    both = (np.abs(ours.gps_seconds - theirs.gps_seconds[rows]) < 0.002) & (ours.quality > 0)
    apart_m = np.linalg.norm(ours.ecef_m - theirs.ecef_m[rows], axis=1)[both]
    assert len(ours) == len(comparison.events) == 318
    assert both.sum() > 290
    assert apart_m.max() < 0.01
