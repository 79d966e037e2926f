"""Fixtures for every test, and the rule that CI may not skip what it has installed."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import pytest

CHECKOUT = Path(__file__).resolve().parent.parent
# `make test` installs these, so under CI a test that skips for want of one hides a broken set-up.
INSTALLED_BY_MAKE = re.compile(r"qgis|rtklib|rnx2rtkp|convbin|cs2cs|cct|chromium|xvfb|dask|distributed", re.IGNORECASE)
ON_WINDOWS = os.name == "nt"
ALLOWED_ON_WINDOWS = re.compile(r"POSIX \w+|SLIPSCAN_DATA")
PROGRAMS = ("rnx2rtkp", "convbin", "cs2cs", "cct")
# These start first, so that no process is left to run one alone at the end.
LONGEST_FILES = ("test_table_round_trip.py", "test_docs.py", "test_field_surveys.py", "test_qgis_installed.py")

# At import, because pytest-qgis starts Qt before any hook here is called.
os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")


def pytest_configure(config):
    """Makes this checkout importable as `slipscan`, here and in child processes, whatever its folder is called."""
    config.addinivalue_line("markers", "posix(feature): skipped on Windows, which lacks the feature")
    config.addinivalue_line("markers", "real_data: given to every test that uses the public files")
    if ON_WINDOWS and "WINEPREFIX" in os.environ:
        work_round_wine()
    if ON_WINDOWS:  # a link takes a privilege there, so the package must be importable already
        return
    folder = tempfile.mkdtemp(prefix="slipscan-import-")
    config.add_cleanup(lambda: shutil.rmtree(folder))
    os.symlink(CHECKOUT, Path(folder, "slipscan"), target_is_directory=True)
    sys.path.insert(0, folder)
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [folder, os.environ.get("PYTHONPATH")]))


def work_round_wine():
    """Two faults of Wine 8 that stop Python's own library, whatever the program."""
    import _winapi
    from concurrent.futures import process

    # Calling it ends the process, and shutil copies without it.
    vars(_winapi).pop("CopyFile2", None)
    # Polling a pipe swallows an empty message, and the pool then waits for it for good.
    process._ThreadWakeup.wakeup = lambda self: self._closed or self._writer.send_bytes(b"!")


def pytest_collection_modifyitems(config, items):
    items.sort(key=lambda item: item.path.name not in LONGEST_FILES)
    for item in items:
        if "data" in item.fixturenames:
            item.add_marker("real_data")
    if ON_WINDOWS:
        fit_to_windows(config, items)


def fit_to_windows(config, items):
    """Skips what is marked `posix`, and leaves out what runs a program of RTKLIB or PROJ that is not there."""
    absent = {name for name in PROGRAMS if not shutil.which(name)}
    config.hook.pytest_deselected(items=[item for item in items if absent.intersection(item.fixturenames)])
    items[:] = [item for item in items if not absent.intersection(item.fixturenames)]
    for item in items:
        for mark in item.iter_markers("posix"):
            item.add_marker(pytest.mark.skip(reason=f"needs POSIX {mark.args[0]}"))


def fail_forbidden_skip(report):
    if report.skipped and os.environ.get("CI") and not hasattr(report, "wasxfail"):
        reason = report.longrepr[2]
        if INSTALLED_BY_MAKE.search(reason):
            report.outcome = "failed"
            report.longrepr = f"This test must run under CI. {reason}"
        elif ON_WINDOWS and not ALLOWED_ON_WINDOWS.search(reason):
            report.outcome = "failed"
            report.longrepr = f"On Windows a test may skip only for a POSIX feature that it names. {reason}"
    return report


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_runtest_makereport():
    return fail_forbidden_skip((yield))


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_make_collect_report():
    return fail_forbidden_skip((yield))


@pytest.fixture(scope="session")
def checkout():
    return CHECKOUT


@pytest.fixture(scope="session")
def data():
    """The folder of public GNSS files."""
    folder = os.environ.get("SLIPSCAN_DATA")
    if not folder:
        pytest.skip("SLIPSCAN_DATA is not set")
    if not Path(folder).is_dir():
        pytest.fail(f"SLIPSCAN_DATA is not a folder: {folder}")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def rnx2rtkp():
    """The path of RTKLIB's program."""
    return shutil.which("rnx2rtkp") or pytest.skip("RTKLIB's rnx2rtkp is not installed")


@pytest.fixture(scope="session")
def convbin():
    """The path of RTKLIB's converter."""
    return shutil.which("convbin") or pytest.skip("RTKLIB's convbin is not installed")


def proj_program(program, *arguments, numbers):
    line = " ".join(map(str, numbers)) + "\n"
    done = subprocess.run([program, "-d", "10", *arguments], input=line, capture_output=True, text=True, check=True)
    return [float(word) for word in done.stdout.split()[:3]]


@pytest.fixture(scope="session")
def cs2cs():
    """PROJ's own conversion of numbers from a source to a target system, each in the order of its axes."""
    program = shutil.which("cs2cs") or pytest.skip("PROJ's cs2cs is not installed")
    return lambda source, target, *numbers: proj_program(program, source, target, numbers=numbers)


@pytest.fixture(scope="session")
def cct():
    """PROJ's own run of a pipeline on `numbers`."""
    return partial(proj_program, shutil.which("cct") or pytest.skip("PROJ's cct is not installed"))
