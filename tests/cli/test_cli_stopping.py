"""A signal stops the process even where the handler's exception is swallowed."""

import signal
import subprocess
import sys

import pytest

PATIENCE_S = 60  # only bounds a hang
SCRIPT = """
import signal, time
from slipscan.core.cli.stopping import stop_if_signalled, stoppable

def in_a_destructor():
    class Doomed:
        def __del__(self):
            signal.raise_signal(signal.SIGTERM)
    Doomed()

def under_a_bare_except():
    try:
        signal.raise_signal(signal.SIGTERM)
    except BaseException:
        pass

with stoppable():
    try:
        {swallowed}()
        {then}
    finally:
        time.sleep(0.2)
        print("cleaned up")
"""


def ended(swallowed, then):
    script = SCRIPT.format(swallowed=swallowed, then=then)
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=PATIENCE_S)
    return done.returncode, done.stdout, done.stderr


@pytest.mark.posix("timers")
@pytest.mark.parametrize("swallowed", ["in_a_destructor", "under_a_bare_except"])
def test_the_work_is_stopped_and_its_cleaning_up_is_not(swallowed):
    assert ended(swallowed, "time.sleep(3600)") == (128 + signal.SIGTERM, "cleaned up\n", "")


@pytest.mark.parametrize("then", ["stop_if_signalled(); print('written')", "pass"])
def test_a_stopped_job_neither_writes_nor_ends_with_success(then):
    code, out, _ = ended("under_a_bare_except", then)
    assert code == 128 + signal.SIGTERM
    assert "written" not in out
