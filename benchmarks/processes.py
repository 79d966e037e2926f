"""Time a whole process."""

from __future__ import annotations

import os
import subprocess  # nosec B404
import sys
from collections.abc import Sequence
from dataclasses import dataclass

SLIPSCAN = (sys.executable, "-m", "slipscan")
# Linux charges a child with its parent's peak memory, so a small process stands between them and reports.
_GO_BETWEEN = """
import resource, subprocess, sys, time
start_s = time.perf_counter()
if subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL).returncode:
    sys.exit(1)
print(time.perf_counter() - start_s, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""
_RSS_PER_MIB = 2**20 if sys.platform == "darwin" else 2**10


@dataclass(frozen=True)
class Cost:
    seconds: float  # by the wall clock
    peak_mib: float


def cost_of(command: Sequence[str | os.PathLike[str]]) -> Cost:
    words = [sys.executable, "-S", "-c", _GO_BETWEEN, *command]
    done = subprocess.run(words, capture_output=True, text=True, check=False)  # nosec B603
    if done.returncode:
        raise SystemExit(f"this failed: {' '.join(map(str, command))}\n{done.stderr[-1000:]}")
    seconds, peak = done.stdout.split()
    return Cost(float(seconds), int(peak) / _RSS_PER_MIB)
