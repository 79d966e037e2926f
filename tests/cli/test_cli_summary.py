"""Quality, spans and the base in the summary, the JSON and the report."""

import csv
import json
from argparse import Namespace
from pathlib import Path

import pytest
from parsed_page import Page
from plain_tracks import observations, track

import slipscan
from slipscan.core import quality
from slipscan.core.cli import run
from slipscan.core.cli.summary import show_detection
from slipscan.core.simulate import simulate


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    troubles = {"slips": 3, "base_slips": 2, "lost_epochs": 6, "outages": 6, "half_cycles": 4, "diffractions": 4}
    return simulate(tmp_path_factory.mktemp("sample"), duration_s=200, systems="G", **troubles)


@pytest.fixture
def printed(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def command(*words):
        assert run(list(map(str, words))) == 0
        out = capsys.readouterr().out
        return json.loads(out) if "--json" in words else out

    return command


def pair_words(sample):
    base = ("--base", sample.base, "--base-output", "b.obs", "--base-csv", "b.csv")
    return "clean", sample.rover, "-o", "r.obs", "--csv", "r.csv", "--nav", sample.nav, "--prune", *base


def test_detect_gives_each_file_s_quality(sample, printed):
    figures = printed("detect", sample.rover, "--json")["files"][0]["quality"]
    assert (figures["epochs"], figures["expected_epochs"], figures["epoch_share"]) == (194, 200, 0.97)
    assert [(one["system"], one["signal"]) for one in figures["signals"]] == [("G", "L1C"), ("G", "L2W")]
    assert "97.0% of the epochs" in printed("detect", sample.rover)


def test_clean_does_not_pay_for_quality(sample, printed, monkeypatch):
    monkeypatch.delattr(quality.assessment, "_Assessment")
    assert printed("clean", sample.rover, "-o", "r.obs", "--json")["files"][0]["quality"] is None
    assert "Main bands" not in printed("clean", sample.rover, "-o", "r.obs")


def test_a_pair_s_json_tells_the_base_apart_and_agrees_with_the_tables(sample, printed):
    result = printed(*pair_words(sample), "--json")
    (rover,), base = result["files"], result["base"]
    assert (rover["cleaned"], base["cleaned"], base["counts"]["slips"]) == ("r.obs", "b.obs", 2)
    assert result["counts"] == rover["counts"]
    rows, base_rows = (list(csv.DictReader(Path(name).read_text().splitlines())) for name in ("r.csv", "b.csv"))
    assert (len(result["slips"]), len(base["slips"])) == (len(rows), len(base_rows))
    assert [row["end"] or "" for row in result["slips"]] == [row["end"] for row in rows]
    assert 0 < sum(one["spans"] for one in rover["removed"].values()) == sum(row["action"] == "removed" for row in rows)


def test_a_pair_s_summary_and_report_show_both_files(sample, printed):
    out = printed(*pair_words(sample), "--report", "report.html")
    assert out.index("Removed: ") < out.index("The base:\nSIMULATED BASE")
    assert "Wrote the cleaned base: b.obs\nWrote the table: r.csv\nWrote the base's table: b.csv" in out
    report = Page(Path("report.html").read_text())
    assert "Removed from the cleaned file" in report.text
    assert ["Station", "SIMULATED BASE"] in report.rows
    assert report.picture("at the base").size
    assert not report.broken_links()


def test_a_long_list_of_events_gives_way_to_the_main_bands(capsys):
    noisy = track("S25", {"L1C": 1575.42e6}, slips=[(at, "L1C", 99) for at in range(10, 490, 20)], epochs=500)
    detection = slipscan.detect(observations(track(slips=[(495, "L1C", 5)], epochs=500), noisy))
    show_detection(detection, {}, Namespace(command="detect", json=False))
    *_, heading, _, only, more = capsys.readouterr().out.splitlines()
    assert (heading, only.split()[:3]) == (
        "Slips and outliers on the main bands:",
        ["2024-03-01T10:07:30", "G01", "slip"],
    )
    assert more.startswith("and 24 more on all signals")
