"""The commands, called in this process, on simulated files."""

import csv
import gzip
import json
import os
import re
from dataclasses import fields

import pytest

from slipscan import read_obs
from slipscan.core.cli import run
from slipscan.core.cli.parser import COMMANDS, build_parser, parse
from slipscan.core.options import Options
from slipscan.core.simulate import simulate

SMALL = {"duration_s": 200, "systems": "GE", "slips": 4, "moving": False}


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    return simulate(tmp_path_factory.mktemp("sample"), **SMALL)


@pytest.fixture
def slipscan(capsys, tmp_path, monkeypatch):
    """Runs a command line in an empty folder, and gives its exit code, output and messages."""
    monkeypatch.chdir(tmp_path)

    def call(*words):
        try:
            code = run([str(word) for word in words])
        except SystemExit as stop:
            code = stop.code
        return code, *capsys.readouterr()

    return call


def true_rows(sample):
    return {(row.time.isoformat(), row.satellite, row.signal, row.cycles) for row in sample.slips}


def test_detect_lists_the_slips_and_writes_each_output(slipscan, sample, tmp_path):
    outputs = ("--csv", "slips.csv", "--geojson", "slips.geojson", "--report", "report.html")
    code, out, err = slipscan("detect", sample.rover, "--nav", sample.nav, "--repair", *outputs)
    assert code == 0
    assert "4 slips in" in out
    assert "\r" not in err
    for row in sample.slips:
        assert re.search(rf"{row.time.isoformat()} +{row.satellite} .*{row.signal}", out)
    table = list(csv.DictReader((tmp_path / "slips.csv").read_text().splitlines()))
    listed = {(row["time"], row["satellite"], row["signal"], float(row["cycles"])) for row in table if row["cycles"]}
    assert listed == true_rows(sample)
    assert len(json.loads((tmp_path / "slips.geojson").read_text())["features"]) == len(table)
    assert "SIMULATED ROVER" in (tmp_path / "report.html").read_text("utf-8")


def test_json_is_all_that_is_printed(slipscan, sample):
    code, out, _ = slipscan("detect", sample.rover, "--repair", "--json", "--csv", "slips.csv")
    result = json.loads(out)
    assert (code, result["slip_count"], result["outputs"]) == (0, 4, {"csv": "slips.csv"})
    assert result["files"][0]["station"] == "SIMULATED ROVER"
    rows = {(row["time"], row["satellite"], row["signal"], row["cycles"]) for row in result["slips"] if row["cycles"]}
    assert rows == true_rows(sample)


def test_no_slips_is_success_too(slipscan, sample):
    code, out, _ = slipscan("detect", sample.base)
    assert code == 0
    assert "\n0 slips in" in out


def test_clean_flags_the_true_slips_and_leaves_the_input(slipscan, sample, tmp_path):
    before = sample.rover.read_bytes()
    assert slipscan("clean", sample.rover, "-o", "clean.obs.gz")[0] == 0
    assert sample.rover.read_bytes() == before
    assert gzip.decompress((tmp_path / "clean.obs.gz").read_bytes())[:80] == before[:80]
    cleaned = read_obs(tmp_path / "clean.obs.gz")
    for time, row in zip(sample.slips.time, sample.slips):
        track = cleaned.tracks[row.satellite]
        assert track.lli[row.signal][cleaned.times[track.epochs] == time].tolist() == [1]


@pytest.mark.parametrize("table", ["csv", "geojson"])
@pytest.mark.parametrize("settings", [{}, {"interval_s": 0.1, "duration_s": 20}, {"version": 2, "systems": "G"}])
@pytest.mark.parametrize("flags", [["--repair"], ["--method", "ionosphere"]])
def test_an_unedited_table_gives_the_file_of_the_direct_run(slipscan, tmp_path, table, settings, flags):
    rover = simulate(tmp_path, **{**SMALL, **settings}).rover
    assert slipscan("clean", rover, "-o", "direct.obs", f"--{table}", "table", *flags)[0] == 0
    assert slipscan("clean", rover, "-o", "reviewed.obs", "--slips", "table")[0] == 0
    assert (tmp_path / "reviewed.obs").read_bytes() == (tmp_path / "direct.obs").read_bytes() != rover.read_bytes()


def test_compare(slipscan, sample, tmp_path):
    code, out, _ = slipscan("compare", sample.rover, sample.base, "--systems", "g", "--csv", "classes.csv", "--json")
    classes = json.loads(out)["classes"]
    assert code == 0
    assert {(row["station"], row["satellite"][0]) for row in classes} == {
        ("SIMULATED ROVER", "G"),
        ("SIMULATED BASE", "G"),
    }
    assert len((tmp_path / "classes.csv").read_text().splitlines()) == len(classes) + 1
    assert re.search(r"SIMULATED BASE +2024-03-12 +G\d\d +\w+", slipscan("compare", sample.base)[1])


def test_rtk(slipscan, sample, rnx2rtkp):
    files = (sample.rover, "--base", sample.base, "--nav", sample.nav)
    code, out, _ = slipscan("rtk", *files, "--base-position", *sample.base_position_m, "--repair", "--json")
    result = json.loads(out)
    assert code == 0
    assert result["after"]["fix_rate"] >= max(result["before"]["fix_rate"], 95)
    assert all(os.path.getsize(path) for path in result["outputs"].values())


def test_demo_finds_its_slips_and_wins_fixes(slipscan, rnx2rtkp):
    code, out, _ = slipscan("demo", "--json")
    result = json.loads(out)
    assert code == 0
    assert result["found"] == result["added"] > 0
    assert result["after"]["confirmed_rate"] > result["before"]["confirmed_rate"] + 10
    with open(result["outputs"]["events"]) as events:
        assert len(events.readlines()) == 1 + 120  # a photo every 5 s for ten minutes
    assert all(path.startswith("slipscan-demo") and os.path.getsize(path) for path in result["outputs"].values())


def test_demo_without_rtklib_says_how_to_get_it(slipscan, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    code, out, err = slipscan("demo", "new/folder")
    assert code == 0
    assert os.path.join("new", "folder", "simulated-report.html") in out
    assert "rnx2rtkp was not found" in err
    assert "Another 25 of its slips" in out  # every second one of the 50 half cycles is off


@pytest.fixture(scope="module")
def bad_files(sample, tmp_path_factory):
    folder = tmp_path_factory.mktemp("bad")
    (folder / "empty.obs").touch()
    (folder / "nav.obs").write_bytes(sample.nav.read_bytes())
    header, body = sample.rover.read_text().split("END OF HEADER")
    (folder / "codes.obs").write_text(re.sub(r" L(\d[A-Z])\b", r" X\1", header) + "END OF HEADER" + body)
    simulate(folder, **{**SMALL, "bands": 1}).rover.rename(folder / "one-band.obs")
    return folder


@pytest.mark.parametrize("command", [["detect"], ["clean", "-o", "clean.obs"]])
@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("missing.obs", "no such file"),
        ("empty.obs", "empty"),
        ("nav.obs", "navigation file"),
        ("codes.obs", "carrier phase"),
        ("one-band.obs", "frequenc|band"),
    ],
)
def test_bad_input_gets_one_line_and_no_file(slipscan, bad_files, tmp_path, command, name, cause):
    code, out, err = slipscan(*command, bad_files / name, "--method", "ionosphere", "--csv", "slips.csv")
    assert (code, out) == (1, "")
    assert re.fullmatch(rf"slipscan: error: \S*{name}\b.*({cause}).*\n", err)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("outputs", "cause"),
    [
        (["-o", "no/such/clean.obs"], "folder does not exist"),
        (["-o", "clean.obs", "--report", "no/such/report.html"], "folder does not exist"),
        (["-o", "."], "it is a folder"),
        (["-o", "link.obs"], "input"),
        (["-o", "clean.obs", "--nav", "orbits.nav", "--csv", "orbits.nav"], "input"),
        (["-o", "clean.obs", "--csv", "orbits.nav"], "RINEX"),
        (["-o", "clean.obs", "--csv", "./clean.obs"], "--output and --csv name the same file"),
    ],
)
def test_outputs_are_checked_before_any_is_written(slipscan, sample, tmp_path, outputs, cause):
    os.link(sample.rover, tmp_path / "link.obs")
    (tmp_path / "orbits.nav").write_bytes(sample.nav.read_bytes())
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    code, _, err = slipscan("clean", sample.rover, *outputs)
    assert (code, err.count("\n")) == (1, 1)
    assert cause in err
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


@pytest.mark.parametrize(
    "words",
    [
        "",
        "polish a.obs",
        "detect",
        "clean a.obs",
        "rtk a.obs --nav n.rnx",
        "detect a.obs --method magic",
        "detect a.obs --systems X",
        "compare a.obs --systems X",
        "detect a.obs --fixed",
        "detect a.obs --method ionosphere --repair",
        "detect a.obs --method ionosphere --pair nonsense",
        "detect a.obs --sensitivity nan",
        "detect a.obs --jobs 0",
        "detect a.obs --csv -",
        "clean a.obs -o b.obs --slips a.csv --report a.html",
        "detect a.obs --route a.pos",
    ],
)
def test_wrong_usage_is_exit_code_2(slipscan, words):
    assert slipscan(*words.split())[0] == 2


@pytest.mark.parametrize("command", ["detect", "clean", "rtk"])
def test_every_option_has_a_flag(command):
    flags = {action.dest for action in build_parser()[1][command]._actions}
    assert {field.name for field in fields(Options)} <= flags


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_every_command_has_help_that_explains_every_flag(slipscan, command):
    code, out, err = slipscan(*command.split(), "--help")
    assert (code, err) == (0, "")
    assert out.startswith(f"usage: slipscan {command}")
    parser, commands = build_parser()
    for action in commands.get(command, parser)._actions:
        assert all(flag in out for flag in action.option_strings)
        assert action.help or action.dest == "command"


def test_wildcards_need_no_shell(slipscan, sample, tmp_path):
    (tmp_path / "day [1]").mkdir()
    for file in (sample.rover, sample.base, sample.nav):
        (tmp_path / "day [1]" / file.name).write_bytes(file.read_bytes())
    code, out, _ = slipscan("detect", "day [1]/*.obs", "--nav", "*/*.na?", "--json")
    files = json.loads(out)["files"]
    assert (code, [file["station"] for file in files]) == (0, ["SIMULATED BASE", "SIMULATED ROVER"])
    assert [os.path.basename(path) for path in files[0]["nav"]] == [sample.nav.name]
    assert slipscan("clean", "*/*rover.obs", "-o", "clean.obs")[0] == 0
    for pattern, cause in (("*/*.obs", "matches 2 files"), ("*.rnx", "nothing matches")):
        code, _, err = slipscan("clean", pattern, "-o", "other.obs")
        assert code == 1
        assert re.search(rf"{re.escape(pattern)}: .*{cause}", err)


def test_flags_become_the_library_s_keywords_wherever_they_stand():
    words = "detect a.obs --method phase-code --pair c:l2i/l7i b.obs --pair G:L1C/L2W --systems g,c --threshold 3"
    arguments = parse(words.split())
    assert arguments.sources == ["a.obs", "b.obs"]
    assert arguments.options == {
        "method": "phase-code",
        "pairs": ("C:L2I/L7I", "G:L1C/L2W"),
        "systems": "GC",
        "threshold": 3.0,
    }


def test_every_flag_has_help_and_the_manual_names_no_other(checkout):
    actions = [action for command in build_parser()[1].values() for action in command._actions]
    assert [action.dest for action in actions if not action.help] == []
    pages = [checkout / "README.md", *(checkout / "docs").glob("*.md")]
    manual = "".join(page.read_text("utf-8") for page in pages if page.stem not in ("benchmarks", "contributing"))
    named = set(re.findall(r"`(--[a-z][a-z0-9-]+)", manual)) - {"--break-system-packages"}  # which is pip's
    assert named - {flag for action in actions for flag in action.option_strings} == set()


@pytest.mark.posix("file names, which may hold control characters")
def test_control_characters_from_a_file_do_not_reach_the_terminal(slipscan, sample, tmp_path):
    name = "a\x1b[2J\n.obs"
    (tmp_path / name).write_bytes(sample.rover.read_bytes().replace(b"SIMULATED ROVER", b"\x1b]0;title\x07ROVER"))
    for words in (["detect", name], ["detect", name, name + "x"], ["detect", name, "--json"], ["detect", "--\x1b"]):
        _, out, err = slipscan(*words)
        assert (out + err).strip()
        assert (out + err).replace("\n", "").isprintable()
