"""Days that a station lacks are noticed, and a time that two files hold counts once."""

import csv
import json
import re
import shutil
from dataclasses import replace
from pathlib import Path

import pytest
from parsed_page import Page, coloured

from slipscan.core.cli import run
from slipscan.core.detection import Counts
from slipscan.core.network import FileResult, Ranking, judge, scan, write_network_report
from slipscan.core.network.plots import DAY_COLOURS
from slipscan.core.quality import MainCounts, Quality
from slipscan.core.simulate import simulate


def logged(station, day, start="00:00:00", end="23:59:30", slips=1, **more):
    quality = Quality(100, 100, 10.0, {"G": MainCounts(100_000, slips)})
    span = {"start": f"2024-{day}T{start}", "end": f"2024-{day}T{end}", "interval_s": 30.0}
    counts = Counts(100_000, 100_000, slips)
    return FileResult(Path(f"{station}-{day}"), station=station, counts=counts, quality=quality, **span, **more)


def ranked(results):
    ranking = Ranking()
    for result in results:
        ranking.add(result)
    return ranking


def shares(*results):
    return {summary.station: round(summary.completeness, 3) for summary in ranked(results).stations}


def test_days_that_a_station_lacks_rank_it_worst_wherever_they_lie(tmp_path):
    has = {"FULL": "1234", "LATE": "234", "HOLE": "124", "DEAD": "1"}
    ranking = ranked(logged(name, f"03-0{day}", slips=9 * (name == "FULL")) for name in has for day in has[name])
    assert [(one.station, one.completeness, [date.day for date in one.missing_days]) for one in ranking.stations] == [
        ("DEAD", 0.25, [2, 3, 4]),
        ("HOLE", 0.75, [3]),
        ("LATE", 0.75, [1]),
        ("FULL", 1.0, []),
    ]
    judged = judge(ranking)
    assert (judged.tone, judged.findings[0]) == ("bad", "DEAD has no data on 3 days: 2024-03-02 to 2024-03-04.")
    assert judged.headline.startswith("DEAD has only 25.0% of its data. FULL has the highest slip rate")
    write_network_report(ranking, tmp_path / "network.html")
    grid = Page((tmp_path / "network.html").read_text()).picture("completeness")[45:-35, 200:]
    present, absent = (coloured(grid, colour).sum() for colour in DAY_COLOURS[::3])
    assert absent / (present + absent) == pytest.approx(5 / 16, abs=0.04)


def test_one_lost_day_of_a_month_is_told_but_does_not_outrank_slips():
    month = [logged(name, f"03-{day:02}", slips=slips) for name, slips in (("A", 1), ("B", 5)) for day in range(1, 31)]
    ranking = ranked(month[:9] + month[10:])
    assert [summary.station for summary in ranking.stations] == ["B", "A"]
    assert (judge(ranking).tone, judge(ranking).findings[0]) == ("caution", "A has no data on 1 day: 2024-03-10.")


def test_a_file_that_ends_at_noon_is_half_a_day():
    assert shares(logged("A", "03-01"), logged("B", "03-01", end="11:59:30")) == {"A": 1, "B": 0.5}
    assert shares(logged("A", "03-01", end="11:59:30"), logged("A", "03-02")) == {"A": 0.75}


def test_what_nobody_meant_to_log_is_not_missing():
    mornings = [logged(name, day, "08:00:00", "09:59:30") for name in "AB" for day in ("03-01", "03-02")]
    points = [logged(f"P{hour}", "03-01", f"{hour}:00:00", f"{hour}:19:30") for hour in (10, 11, 12)]
    running = [logged("A", "03-01"), logged("A", "03-02", end="05:59:30")]
    campaigns = [logged("A", "01-01"), logged("B", "09-01")]
    past_midnight = [replace(logged("A", "03-01"), end="2024-03-02T00:00:00"), logged("B", "03-01")]
    for results in (mornings, points, running, campaigns, past_midnight):
        assert set(shares(*results).values()) == {1}


def test_a_lone_station_that_is_back_after_two_months_lacked_them():
    assert len(ranked([logged("A", "03-01"), logged("A", "05-01")]).stations[0].missing_days) == 60


def test_two_receivers_with_one_marker_name_are_no_repeat():
    pair = [logged("A", "03-01", receiver=receiver) for receiver in ("SEPT POLARX5", "TRIMBLE ALLOY")]
    assert (ranked(pair).counts.slips, ranked(pair[:1] * 2).counts.slips) == (2, 1)


@pytest.fixture(scope="module")
def rover(tmp_path_factory):
    sample = simulate(tmp_path_factory.mktemp("whole"), duration_s=200, systems="GE", moving=False, slips=8)
    sample.nav.unlink()
    return sample.rover


def cut(rover, path, epochs=range(200), systems="GE"):
    header, *blocks = re.split(r"(?m)^(?=> )", rover.read_text())
    kept = []
    for first, *lines in (blocks[epoch].splitlines(keepends=True) for epoch in epochs):
        lines = [line for line in lines if line[0] in systems]
        kept += [f"{first[:32]}{len(lines):3}{first[35:]}", *lines]
    path.write_text(header + "".join(kept))


@pytest.mark.parametrize(
    "parts",
    [
        [{"epochs": range(130)}, {"epochs": range(70, 200)}],
        [{"epochs": range(60, 120)}, {}],
        [{"epochs": [*range(60), *range(120, 200)]}, {}],
        [{"systems": "G"}, {}],
        [{"systems": "G"}, {"systems": "E"}],
    ],
    ids=["overlap", "an-hour-and-its-day", "a-hole-filled", "one-system-and-all", "a-file-for-each-system"],
)
def test_overlapping_files_count_as_the_whole_file(rover, tmp_path, parts):
    for number, part in enumerate(parts):
        cut(rover, tmp_path / f"part{number}.obs", **part)
    (whole,), (summed,) = (
        ranked(scan(rover, method="ionosphere")).stations,
        ranked(scan(tmp_path, method="ionosphere")).stations,
    )
    assert (summed.counts.observed, summed.quality.epochs) == (whole.counts.observed, 200)
    assert (summed.completeness, summed.quality.epoch_share, summed.files) == (1, 1, 2)
    assert summed.counts.slips == summed.quality.main_slips == whole.counts.slips > 0
    assert summed.quality.main_tested == pytest.approx(whole.quality.main_tested, rel=0.01)
    assert summed.quality.observed_share == pytest.approx(whole.quality.observed_share, abs=0.01)


def test_a_day_given_twice_counts_once_in_every_output(rover, tmp_path, monkeypatch, capsys):
    def outputs():
        words = "detect in --json --resume done --csv slips.csv --days-csv days.csv --ranking-csv ranking.csv"
        assert run(words.split()) == 0
        return json.loads(capsys.readouterr().out), Path("slips.csv").read_text(), Path("days.csv").read_text()

    monkeypatch.chdir(tmp_path)
    Path("in").mkdir()
    shutil.copy(rover, "in/a.obs")
    once, *tables = outputs()
    shutil.copy(rover, "in/b.obs")
    for _ in ("scanned", "resumed"):
        twice, *same = outputs()
        assert (twice["slip_count"], same) == (once["slip_count"], tables)
        assert "holds the same time as" in twice["files"][1]["warnings"][-1]
    (row,) = csv.DictReader(Path("ranking.csv").read_text().splitlines())
    assert list(row.items())[-3:] == [("completeness", "1"), ("missing_days", "0"), ("repeated_files", "1")]
