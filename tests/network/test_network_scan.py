import csv
import gc
import gzip
import json
import os
import shutil
import sys
import weakref
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import SimpleNamespace

import pytest
from parsed_page import Page

from slipscan import Cancelled, SlipScanError, clean
from slipscan.core.cli import run
from slipscan.core.network import FileResult, Ranking, cleaned_paths, find_files, scan, tasks, workers
from slipscan.core.simulate import simulate

# File, marker name, day and the number of slips put in.
STATIONS = (("alfa.obs", "ALFA", 12, 2), ("day2/brav.obs.gz", "=1+1", 13, 6), ("day2/more.obs", "ALFA", 13, 1))


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    folder, scratch = tmp_path_factory.mktemp("archive"), tmp_path_factory.mktemp("scratch")
    (folder / "day2").mkdir()
    for name, station, day, slips in STATIONS:
        start = f"2024-03-{day}T06:00:00"
        sample = simulate(scratch, start=start, duration_s=200, systems="G", moving=False, slips=slips)
        content = sample.rover.read_bytes().replace(b"SIMULATED ROVER", station.ljust(15).encode())
        (folder / name).write_bytes(gzip.compress(content) if name.endswith(".gz") else content)
        shutil.copy(sample.nav, folder / f"orbits-{day}.dat")
    (folder / "notes.txt").write_text("not RINEX")
    return folder


@pytest.fixture
def network(archive, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Path(shutil.copytree(archive, "network"))


def detect_command(*words):
    return run(["detect", *map(str, words)])


def table(path):
    return list(csv.DictReader(Path(path).read_text().splitlines()))


def test_each_file_gets_the_orbits_of_its_day(network):
    results = list(scan(network))
    assert [(result.path, result.counts.slips, result.nav) for result in results] == [
        (network / name, slips, (network / f"orbits-{day}.dat",)) for name, _, day, slips in STATIONS
    ]
    assert all(row.elevation > 0 for result in results for row in result.slips)


def test_orbits_are_found_beside_listed_files_and_among_them(network):
    results = list(scan([network / "alfa.obs", network / "alfa.obs", network / "orbits-13.dat"]))
    assert [result.nav for result in results] == [(network / "orbits-12.dat",)]


def test_a_station_reads_its_own_orbits_and_not_every_other_station_s(network):
    for name in ("aaaa.nav", "alfa.nav", "zzzz.nav"):
        shutil.copy(network / "orbits-12.dat", network / name)
    assert next(scan(network)).nav == (network / "alfa.nav",)


def test_named_orbits_of_another_day_are_warned_of_and_missing_ones_refused(network):
    result = next(scan(network / "day2", network / "orbits-12.dat"))
    assert result.nav == ()
    assert any("without orbits" in warning for warning in result.warnings)
    with pytest.raises(SlipScanError, match=r"missing\.nav"):
        list(scan(network, "missing.nav"))


def test_names_spare_reading_the_orbits_of_other_days(network):
    for name, copy in (("alfa.obs", "alfa0720.24o"), ("orbits-12.dat", "brdc0720.24n")):
        (network / name).rename(network / copy)
    (network / "orbits-13.dat").rename(network / "BRDC00IGS_R_20242000000_01D_MN.rnx")
    assert find_files(network / "alfa0720.24o").found_nav == (network / "brdc0720.24n",)


def test_the_command_ranks_the_stations_and_writes_one_of_each_output(network, capsys):
    outputs = ("--csv", "slips.csv", "--geojson", "slips.geojson", "--ranking-csv", "ranking.csv", "--report", "r.html")
    assert detect_command(network, *outputs, "--cleaned", "cleaned") == 0
    out = capsys.readouterr().out
    assert out.index("=1+1") < out.index("ALFA")
    assert [(row["rank"], row["station"], row["slips"], row["files"]) for row in table("ranking.csv")] == [
        ("1", "'=1+1", "6", "1"),
        ("2", "ALFA", "3", "2"),
    ]
    rows = table("slips.csv")
    assert len({(row["station"], row["time"], row["satellite"]) for row in rows if row["kind"] == "slip"}) == 9
    assert len(json.loads(Path("slips.geojson").read_text())["features"]) == len(rows)
    assert "=1+1 has the highest slip rate" in Path("r.html").read_text()
    clean(network / "day2/brav.obs.gz", "alone.obs", network / "orbits-13.dat")
    assert Path("cleaned/day2/brav.obs").read_bytes() == Path("alone.obs").read_bytes()


def test_bad_files_are_listed_and_do_not_stop_the_rest(network, capsys):
    (network / "aaaa0010.24o").touch()
    (network / "broken.nav").write_text("rubbish")
    assert detect_command(network, "missing.obs", "--json") == 1
    out, err = capsys.readouterr()
    result = json.loads(out)
    errors = {Path(entry["file"]).name: entry["error"] for entry in result["files"] if entry["error"]}
    assert sorted(errors) == ["aaaa0010.24o", "broken.nav", "missing.obs"]
    assert "empty" in errors["aaaa0010.24o"]
    assert all(error in err for error in errors.values())
    assert result["slip_count"] == 9


def test_a_fault_in_the_detector_is_one_file_s_failure(network, monkeypatch):
    real = tasks.detect
    monkeypatch.setattr(tasks, "detect", lambda obs, *a, **k: real(obs, *a, **k) if obs.station == "ALFA" else 1 / 0)
    assert [result.error and "ZeroDivisionError" in result.error for result in scan(network)] == [None, True, None]


def test_a_run_that_scans_nothing_keeps_earlier_outputs(tmp_path, capsys):
    assert detect_command(tmp_path) == 1
    assert "no observation file" in capsys.readouterr().err
    (tmp_path / "empty.obs").touch()
    (tmp_path / "slips.csv").write_text("earlier")
    assert detect_command(tmp_path, "--csv", tmp_path / "slips.csv") == 1
    assert (tmp_path / "slips.csv").read_text() == "earlier"


def test_cleaned_files_replace_neither_inputs_nor_each_other(network):
    for name in ("delf0010.21d.Z", "delf0010.21o", "X.crx.gz"):
        shutil.copy(network / "alfa.obs", network / name)
    files = find_files(network)
    names = {path.name for path in cleaned_paths(files, "out").values()}
    assert names >= {"delf0010.21o", "delf0010-2.21o", "X.rnx"}
    os.mkdir("linked")
    os.link(network / "day2/more.obs", "linked/alfa.obs")
    for folder in (network, network / "day2", "linked"):
        with pytest.raises(SlipScanError, match="among the input files"):
            cleaned_paths(files, folder)
    assert detect_command(network, "--csv", network / "orbits-12.dat") == 1
    assert detect_command(network, "--cleaned", "out", "--csv", "out/alfa.obs") == 1


def test_cleaned_files_and_links_are_not_scanned_again(network):
    (network / "day2/up").symlink_to(network.resolve())
    for _ in range(2):
        assert len(list(scan(network, cleaned_folder=network / "cleaned"))) == 3


def test_the_earlier_copy_of_a_file_that_now_fails_is_kept_and_named(network):
    list(scan(network / "alfa.obs", cleaned_folder="cleaned"))
    earlier = Path("cleaned/alfa.obs").read_bytes()
    (network / "alfa.obs").write_bytes(b"")
    (result,) = scan(network / "alfa.obs", cleaned_folder="cleaned")
    assert result.warnings[0].startswith(f"{Path('cleaned/alfa.obs')}: this file is left from an earlier run")
    assert Path("cleaned/alfa.obs").read_bytes() == earlier


def test_a_rerun_skips_what_is_done_and_notices_every_change(network):
    def skipped(**options):
        return [result.resumed for result in scan(network, resume="done", cleaned_folder="cleaned", **options)]

    assert skipped() == [False, False, False]
    assert skipped() == [True, True, True]
    with open(network / "alfa.obs", "a") as stream:
        stream.write("\n")
    assert skipped() == [False, True, True]
    os.remove("cleaned/day2/more.obs")
    assert skipped() == [True, True, False]
    os.utime(network / "orbits-13.dat", (0, 0))
    assert skipped() == [True, False, False]
    os.remove(network / "orbits-12.dat")
    assert skipped() == [False, True, True]
    assert skipped(repair=True) == [False, False, False]
    for entry in Path("done").iterdir():
        entry.write_bytes(entry.read_bytes()[:100])
    assert skipped(repair=True) == [False, False, False]


def test_a_rerun_reads_no_file_and_writes_the_same_outputs(network, monkeypatch):
    def outputs():
        assert detect_command(network, "--resume", "done", "--csv", "a", "--geojson", "b", "--ranking-csv", "c") == 0
        return [Path(name).read_bytes() for name in "abc"]

    first = outputs()
    for reader in ("read_obs", "read_nav", "read_coverage"):
        monkeypatch.delattr(tasks, reader)
    assert outputs() == first


@pytest.mark.parametrize("threads", [0, 2])
def test_a_result_that_was_taken_is_not_kept(network, threads):
    for copy in range(5):
        shutil.copy(network / "alfa.obs", network / f"copy{copy}.obs")
    ranking, tables = Ranking(), []
    with ThreadPoolExecutor(2) as pool:
        for result in scan(network, executor=pool if threads else None, in_flight=2):
            ranking.add(result)
            tables.append(weakref.ref(result.slips))
            gc.collect()
            assert not any(table() for table in tables[:-2])
    assert ranking.scanned == 8


def test_only_a_few_files_are_in_flight(network):
    with ThreadPoolExecutor(2) as pool:
        results = scan(network, cleaned_folder="cleaned", executor=pool, in_flight=1)
        next(results)
    assert os.listdir("cleaned") == ["alfa.obs"]


def test_cancel_stops_the_run(network):
    def cancel_halfway(share):
        if share > 0.5:
            raise Cancelled()

    with pytest.raises(Cancelled):
        list(scan(network, progress=cancel_halfway))


def test_namesakes_in_different_places_stay_apart():
    ranking = Ranking()
    for position in ((8.0, 55.0), (8.0001, 55.0), None, (139.0, 35.0)):
        ranking.add(FileResult(Path("a.obs"), station="SEPT", position_deg=position))
    assert sorted(summary.files for summary in ranking.stations) == [1, 3]


def assert_same_outputs_with(network, *flags):
    (network / "empty.obs").touch()
    for folder, more in (("here", ()), ("there", flags)):
        assert detect_command(network, "--cleaned", folder, "--csv", f"{folder}/slips.csv", *more) == 1
    for name in ("slips.csv", "alfa.obs", "day2/brav.obs"):
        assert Path("there", name).read_bytes() == Path("here", name).read_bytes()


def test_processes_give_the_same_outputs(network):
    assert_same_outputs_with(network, "--jobs", "2")


def test_a_dask_cluster_gives_the_same_outputs(network, tmp_path):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        scheduler_port=0,
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        local_directory=str(tmp_path / "dask"),
    ) as cluster:
        assert_same_outputs_with(network, "--scheduler", cluster.scheduler_address)
        assert cluster.scheduler.n_tasks >= 4


def test_without_dask_the_message_says_what_to_install(network, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert detect_command(network, "--scheduler", "unused") == 1
    assert "pip install distributed" in capsys.readouterr().err


def test_clock_and_meteorological_files_are_passed_over(network):
    for name, kind in (("igs.rnx", "C"), ("alfa0720.24o", "METEOROLOGICAL DATA"), ("alfa0720.24m", "M")):
        (network / name).write_text(f"{'3.04':>9}{'':11}{kind:<40}RINEX VERSION / TYPE\n{'':60}END OF HEADER\n")
    assert [result.error for result in scan(network)] == [None] * 3
    assert [result.error for result in scan(sorted(network.glob("alfa*")))] == [None]


def test_a_cleaned_copy_counts_only_without_its_original(tmp_path):
    rover = simulate(tmp_path, duration_s=30, slips=0).rover
    copy = shutil.copy(rover, tmp_path / "simulated-rover-cleaned.obs")
    assert copy not in [result.path for result in scan(tmp_path)]
    rover.unlink()
    assert copy in [result.path for result in scan(tmp_path)]


def test_a_scan_names_each_file_before_it_reads_it(network, monkeypatch):
    named, real = [], tasks.read_obs

    def read_obs(path, **settings):
        assert named[-1] == path
        return real(path, **settings)

    monkeypatch.setattr(tasks, "read_obs", read_obs)
    assert [result.error for result in scan(network, on_file=named.append)] == [None] * 3


def test_the_network_s_report_links_to_each_file_s(network, capsys):
    for unwanted in (network / "day2").iterdir():
        unwanted.unlink()
    words = (network, "--reports", "each #1", "--report", "network.html", "--resume", "done", "--json")
    for resumed in (False, True):
        assert detect_command(*words) == 0
        result = json.loads(capsys.readouterr().out)
        (entry,) = result["files"]
        assert (entry["resumed"], entry["quality"]["epoch_share"], entry["quality"]["main_slips"]) == (resumed, 1, 2)
        assert [(day["station"], day["day"]) for day in result["days"]] == [("ALFA", "2024-03-12")]
        links = Page(Path("network.html").read_text()).attributes("a", "href")
        assert {link for link in links if not link.startswith("#")} == {"each%20%231/alfa.obs.html"}
    assert "<title>Cycle slips at ALFA, 2024-03-12</title>" in Path("each #1/alfa.obs.html").read_text()


def test_windows_gets_no_more_workers_than_it_can_wait_on(monkeypatch):
    monkeypatch.setattr(workers, "sys", SimpleNamespace(platform="win32"))
    with workers.local_workers(100) as (pool, _):
        assert pool._max_workers == 61
