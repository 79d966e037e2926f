"""Whole processes side by side, against RTKLIB's convbin, which only reads and rewrites the file."""

from __future__ import annotations

import re
import shutil
import statistics
import sys
import time
from collections.abc import Sequence
from pathlib import Path

from slipscan.core.files.source import copy_plain
from slipscan.core.setup.inputs import read_inputs
from slipscan.core.simulate import simulate
from slipscan.core.simulate.file_troubles import in_parts

from .files import Case
from .processes import SLIPSCAN, Cost, cost_of

ROUNDS = 5
# georinex would take minutes for a day.
CUT_EPOCHS = 60
JOINED_FILES = 240
CONVBIN = ("convbin", "-r", "rinex", "-v", "3.04", "-f", "5", "-od", "-os", "-o")
# Unpacks as a stock QGIS must, with neither crx2rnx nor ncompress.
UNPACK_ALONE = """
import sys
sys.modules["ncompress"] = None
from slipscan.core.files import hatanaka, source
hatanaka.find_crx2rnx = lambda: None
for chunk in source.Source(sys.argv[1]).chunks():
    pass
"""
LARGE_DAY = {"duration_s": 86_400, "systems": "GRECJIS", "bands": 5, "moving": False, "base_interval_s": 3600}


def unpacked(case: Case, scratch: Path) -> Path:
    path = scratch / f"{Path(case.name).name}.rnx"
    copy_plain(case.path, path)
    return path


def in_turns(commands: dict[str, Sequence[str | Path]], rounds: int = ROUNDS) -> dict[str, Cost]:
    """The median time and the highest memory of each. Taking turns spreads the machine's moods evenly."""
    runs = [{name: cost_of(command) for name, command in commands.items()} for _ in range(rounds)]
    return {
        name: Cost(statistics.median(run[name].seconds for run in runs), max(run[name].peak_mib for run in runs))
        for name in commands
    }


def report(case: Case, scratch: Path, large: bool) -> None:
    if not shutil.which("convbin"):
        print("\nSpeed is not measured: RTKLIB's convbin is not on PATH")
        return
    source, output = unpacked(case, scratch), scratch / "out.obs"
    nav = [word for path in case.nav for word in ("--nav", path)]
    read = "import slipscan, sys; slipscan.read_obs(sys.argv[1])"
    costs = in_turns(
        {
            "convbin": [*CONVBIN, output, source],
            f"unpack {case.path.name} with numpy alone": [sys.executable, "-c", UNPACK_ALONE, case.path],
            "read_obs": [sys.executable, "-c", read, source],
            "clean": [*SLIPSCAN, "clean", source, "-o", output],
            "clean --repair --nav": [*SLIPSCAN, "clean", source, "-o", output, "--repair", *nav],
            "detect --nav --report": [*SLIPSCAN, "detect", source, *nav, "--report", scratch / "report.html"],
            "--version": [*SLIPSCAN, "--version"],
        }
    )
    print(f"\n{case.name}, {case.size / 1e6:.0f} MB unpacked, median of {ROUNDS} rounds:\n")
    print("| process | seconds | times convbin's | peak MiB |\n|---|---|---|---|")
    for name, cost in costs.items():
        print(f"| {name} | {cost.seconds:.2f} | {cost.seconds / costs['convbin'].seconds:.2f} | {cost.peak_mib:.0f} |")
    _against_georinex(source, scratch)
    _joining(source, scratch)
    if large:
        day = simulate(scratch / "large", **LARGE_DAY).rover
        cost, size = cost_of([*SLIPSCAN, "clean", day, "-o", output]), day.stat().st_size
        per_byte = (cost.seconds / size) / (costs["clean"].seconds / case.size)
        print(
            f"clean on a simulated day at 1 s, {size / 1e9:.2f} GB: {cost.seconds:.0f} s, "
            f"{per_byte:.2f} times the time per byte, {cost.peak_mib:.0f} MiB"
        )


def _joining(source: Path, scratch: Path) -> None:
    paths = []
    for number, text in enumerate(in_parts(source.read_text("latin-1"), 1)[:JOINED_FILES]):
        paths.append(scratch / f"part{number}.rnx")
        paths[-1].write_text(text, "latin-1")
    if len(paths) < JOINED_FILES:
        print(f"\nJoining is not timed: it needs {JOINED_FILES} epochs of RINEX 3 or 4")
        return
    per_file_s = []
    for some in (paths[: JOINED_FILES // 4], paths):
        start_s = time.process_time()
        read_inputs(some)
        per_file_s.append((time.process_time() - start_s) / len(some))
    print(f"Joining {JOINED_FILES} files against a quarter of them: {per_file_s[1] / per_file_s[0]:.2f} times per file")


def _against_georinex(source: Path, scratch: Path) -> None:
    content = source.read_bytes()
    starts = [found.start() for found in re.finditer(rb"^> ", content, re.MULTILINE)]
    if len(starts) <= CUT_EPOCHS:
        print("\ngeorinex is not timed: the cut needs a file of RINEX 3 or 4")
        return
    cut = scratch / "cut.rnx"
    cut.write_bytes(content[: starts[CUT_EPOCHS]])
    load = "import georinex, sys; georinex.load(sys.argv[1])"
    commands = {
        "load": [sys.executable, "-c", load, cut],
        "clean": [*SLIPSCAN, "clean", cut, "-o", scratch / "out.obs"],
    }
    costs = in_turns(commands, rounds=1)
    ratio = costs["clean"].seconds / costs["load"].seconds
    print(f"\nOn its first {CUT_EPOCHS} epochs, clean takes {ratio:.3f} times as long as georinex.load")
