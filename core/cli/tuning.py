"""Settings for a process that is SlipScan's own. The library and the plugin leave their host as it is."""

from __future__ import annotations

import atexit
import gc
import os
import sys
from contextlib import suppress

# The matrices are tiny: threads for them only slow the start, and compete with the processes of --jobs.
THREAD_VARIABLES = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS")
# By glibc's number for each. It would hand the memory of numpy's work arrays back to the system after each use,
# and keep a separate store for each thread.
_TRIM_THRESHOLD, _MMAP_THRESHOLD, _ARENA_MAX = -1, -3, -8
MALLOC_SETTINGS = {_TRIM_THRESHOLD: 2**27, _MMAP_THRESHOLD: 2**25, _ARENA_MAX: 1}
# Imports make many objects and no garbage. Python's usual figure is 700.
OBJECTS_BETWEEN_COLLECTIONS = 50_000


def tune_process() -> None:
    for variable in THREAD_VARIABLES:
        os.environ.setdefault(variable, "1")
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)  # spares searching everything for garbage once more on the way out
    if sys.platform == "linux":
        with suppress(ImportError, OSError, AttributeError):
            import ctypes

            for setting, value in MALLOC_SETTINGS.items():
                ctypes.CDLL(None).mallopt(setting, value)
