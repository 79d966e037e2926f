"""The command line as a process: start-up, terminals, pipes and signals."""

import os
import re
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import pytest

from slipscan import __version__
from slipscan.core.simulate import simulate

COMMAND = [sys.executable, "-m", "slipscan"]
PATIENCE_S = 60  # only bounds a hang


@pytest.fixture(scope="module")
def rover(tmp_path_factory):
    return simulate(tmp_path_factory.mktemp("sample"), duration_s=200, systems="G", slips=4, moving=False).rover


def imported(*words):
    done = subprocess.run([sys.executable, "-X", "importtime", *COMMAND[1:], *words], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout, {line.split("|")[-1].strip().split(".")[0] for line in done.stderr.splitlines()}


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE_S
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def test_start_up_imports_nothing_it_does_not_need(rover, tmp_path):
    heavy = {"matplotlib", "pyproj", "georinex", "xarray", "distributed", "multiprocessing", "qgis"}
    out, modules = imported("--version")
    assert out == f"slipscan {__version__}\n"
    assert "slipscan" in modules
    assert not modules & {"numpy", *heavy}
    assert not imported("clean", rover, "-o", tmp_path / "clean.obs")[1] & heavy


@pytest.mark.posix("terminals")
def test_progress_shows_on_a_terminal_only(rover):
    terminal, its_other_end = os.openpty()
    done = subprocess.run([*COMMAND, "detect", rover], stdout=subprocess.PIPE, stderr=its_other_end)
    shown = os.read(terminal, 1 << 16)
    os.close(terminal)
    os.close(its_other_end)
    assert b"\rdetecting [" in shown
    piped = subprocess.run([*COMMAND, "detect", rover], capture_output=True)
    assert b"detecting" not in piped.stderr
    assert piped.stdout == done.stdout


@pytest.mark.posix("terminals")
def test_a_scan_s_progress_names_the_file(rover):
    terminal, its_other_end = os.openpty()
    subprocess.run([*COMMAND, "detect", rover.parent], stdout=subprocess.PIPE, stderr=its_other_end, check=True)
    shown = os.read(terminal, 1 << 16)
    os.close(terminal)
    os.close(its_other_end)
    assert re.search(rb"\rscanning \[[# ]+\] +\d+% \S+\.(obs|nav) ", shown)


def test_a_closed_pipe_does_not_stop_the_job(rover, tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run([*COMMAND, "clean", rover, "-o", tmp_path / "clean.obs"], stdout=writing, stderr=writing)
    os.close(writing)
    assert done.returncode == 0
    assert (tmp_path / "clean.obs").stat().st_size >= rover.stat().st_size


def test_a_name_that_the_terminal_cannot_show_is_spelled_out(rover, tmp_path):
    environment = {**os.environ, "PYTHONIOENCODING": "ascii"}
    done = subprocess.run(
        [*COMMAND, "detect", rover, "--csv", tmp_path / "站.csv"], capture_output=True, env=environment
    )
    assert done.returncode == 0
    assert rb"\u7ad9.csv" in done.stdout


def members(group):
    """The command line of each running process of a group, by process id."""
    found = {}
    for folder in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            state, _, its_group, *_ = (folder / "stat").read_bytes().rpartition(b")")[2].split()
            if state != b"Z" and int(its_group) == group:
                found[int(folder.name)] = (folder / "cmdline").read_bytes()
    return found


def kill_a_worker(group, number):
    os.kill(next(pid for pid, command in members(group).items() if b"spawn_main" in command), number)


def kill_the_group(group, number):
    os.killpg(group, number)


@pytest.mark.skipif(sys.platform != "linux", reason="needs POSIX signals, and Linux's /proc")
@pytest.mark.parametrize(
    ("name", "send", "jobs", "code"),
    [
        ("SIGINT", kill_the_group, 1, -2),
        ("SIGINT", kill_the_group, 2, -2),
        ("SIGTERM", os.kill, 1, 143),
        ("SIGTERM", os.kill, 2, 143),
        ("SIGTERM", kill_the_group, 2, 143),
        ("SIGKILL", os.kill, 2, -9),
        ("SIGKILL", kill_a_worker, 2, 1),
    ],
)
def test_a_signal_leaves_no_partial_file_and_no_process(rover, tmp_path, name, send, jobs, code):
    (tmp_path / "in").mkdir()
    for copy in range(100):
        (tmp_path / "in" / f"{copy}.obs").write_bytes(rover.read_bytes())
    (tmp_path / "slips.csv").write_text("earlier")
    words = ["detect", "in", "--cleaned", "out", "--csv", "slips.csv", "--jobs", str(jobs)]
    # A shell starts background jobs with SIGINT ignored, and children inherit that.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    process = subprocess.Popen([*COMMAND, *words], cwd=tmp_path, stderr=subprocess.PIPE, start_new_session=True)
    signal.signal(signal.SIGINT, before)
    wait_until((tmp_path / "out" / "0.obs").exists)
    send(process.pid, getattr(signal, name))
    _, messages = process.communicate(timeout=PATIENCE_S)
    wait_until(lambda: not members(process.pid))
    assert process.returncode == code
    assert b"Traceback" not in messages
    assert sorted(os.listdir(tmp_path)) == ["in", "out", "slips.csv"]
    assert (tmp_path / "slips.csv").read_text() == "earlier"
    cleaned = list((tmp_path / "out").iterdir())
    assert len(cleaned) < 100
    assert len({path.read_bytes() for path in cleaned}) == 1
