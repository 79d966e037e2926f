"""A folder of results holds one run, and never loses a file of the user's."""

import json
import os

import pytest

from slipscan import Cancelled, SlipScanError
from slipscan.core.files.output import outputs_at_once, outputs_together, whole_file, whole_path
from slipscan.core.files.results import LIST_NAME, ResultFolder
from slipscan.core.files.scratch import scratch_folder


def run(folder, text, *names, inputs=(), progress=lambda share: None):
    """Returns the warnings."""
    with scratch_folder() as scratch:
        for name in names:
            (scratch / name).parent.mkdir(parents=True, exist_ok=True)
            with whole_file(scratch / name) as stream:
                stream.write(text.encode())
        results = ResultFolder(folder, inputs)
        warnings = results.warnings(names)
        results.publish(scratch, names, progress)
    return warnings


def held(folder):
    paths = (path for path in folder.rglob("*") if path.name != LIST_NAME)
    return {path.relative_to(folder).as_posix(): path.is_file() and path.read_text() for path in paths}


def cancel_at_the_end(share):
    if share == 1:
        raise Cancelled


def test_another_job_leaves_nothing_of_the_first_but_the_users_files(tmp_path):
    run(tmp_path, "rtk", "best.pos", "events.csv", "runs/1/run.pos", "runs/2/run.pos")
    (tmp_path / "runs/2/notes.txt").write_text("mine")
    assert run(tmp_path, "points", "best.pos", "points.csv") == []
    expected = {
        "best.pos": "points",
        "points.csv": "points",
        "runs/2/notes.txt": "mine",
        "runs": False,
        "runs/2": False,
    }
    assert held(tmp_path) == expected


def test_changed_results_are_kept_and_named(tmp_path):
    run(tmp_path, "one", "best.pos", "events.csv")
    for name in ("best.pos", "events.csv"):
        (tmp_path / name).write_text("eno")
    renamed, left = run(tmp_path, "two", "best.pos")
    assert held(tmp_path) == {"best.pos": "two", "best.earlier.pos": "eno", "events.csv": "eno"}
    assert "renamed to best.earlier.pos" in renamed
    assert "events.csv: this file is not from this run" in left
    assert run(tmp_path, "three", "best.pos") == [left]


def test_an_earlier_result_that_is_now_an_input_stays(tmp_path):
    run(tmp_path, "one", "best.pos", "rover-joined.obs")
    run(tmp_path, "two", "best.pos", inputs=[tmp_path / "rover-joined.obs"])
    assert held(tmp_path) == {"best.pos": "two", "rover-joined.obs": "one"}
    with pytest.raises(SlipScanError, match="over an input"):
        run(tmp_path, "three", "best.pos", inputs=[tmp_path / "best.pos"])


def test_a_cancel_at_the_last_moment_changes_nothing(tmp_path):
    run(tmp_path, "one", "best.pos", "events.csv", "used.conf")
    (tmp_path / "used.conf").write_text("mine")
    before = held(tmp_path)
    with pytest.raises(Cancelled):
        run(tmp_path, "two", "best.pos", "used.conf", "runs/1/run.pos", progress=cancel_at_the_end)
    assert held(tmp_path) == before


def test_an_outer_block_holds_the_folder_back_but_not_what_must_last(tmp_path):
    def cancelled_later():
        with outputs_together():
            run(tmp_path, "two", "best.pos")
            with outputs_at_once(), whole_file(tmp_path / "store") as stream:
                stream.write(b"kept")
            raise Cancelled

    run(tmp_path, "one", "best.pos", "events.csv")
    with pytest.raises(Cancelled):
        cancelled_later()
    assert held(tmp_path) == {"best.pos": "one", "events.csv": "one", "store": "kept"}


def test_a_folder_of_release_1_1_is_known_by_content_and_time(tmp_path):
    texts = {
        "best.pos": "% program : RTKLIB",
        "rover-cleaned.obs": "Cleaned by SlipScan 1.1.0",
        "point.geojson": '{"type": "FeatureCollection"}',
        "events.geojson": '{"type": "FeatureCollection"}',
        "events.csv": "my own guests",
    }
    for name, text in texts.items():
        (tmp_path / name).write_text(text)
        os.utime(tmp_path / name, (0, 1e9 + 60 * (name == "events.geojson")))
    assert len(run(tmp_path, "new", "best.pos")) == 2
    assert set(held(tmp_path)) == {"best.pos", "events.csv", "events.geojson"}


@pytest.mark.parametrize("name", ["../mine.txt", "{parent}/mine.txt"])
def test_the_list_cannot_name_a_file_elsewhere(tmp_path, name):
    folder = tmp_path / "out"
    run(folder, "same", "best.pos")
    (tmp_path / "mine.txt").write_text("same")
    checksum = json.loads((folder / LIST_NAME).read_text())["files"]["best.pos"]
    (folder / LIST_NAME).write_text(json.dumps({"files": {name.format(parent=tmp_path): checksum}}))
    run(folder, "two", "other.pos")
    assert (tmp_path / "mine.txt").exists()


def test_a_file_written_by_name_appears_with_its_companions_or_not_at_all(tmp_path):
    def write(text, progress):
        with outputs_together():
            with whole_path(tmp_path / "map.shp") as draft:
                draft.write_text(text)
                draft.with_suffix(".dbf").write_text(text)
            progress(1)

    write("one", lambda share: None)
    with pytest.raises(Cancelled):
        write("two", cancel_at_the_end)
    assert held(tmp_path) == {"map.shp": "one", "map.dbf": "one"}
