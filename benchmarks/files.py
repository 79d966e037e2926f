"""The files to measure on."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from slipscan import SlipScanError, read_obs
from slipscan.core.network import find_files
from slipscan.core.network.nav_index import Coverage, match, read_coverage
from slipscan.core.simulate import simulate

# A shorter file has room for too few slips to give a share.
LEAST_EPOCHS = 300
SIMULATED: dict[str, dict[str, Any]] = {
    "station-30s": {"duration_s": 86_400, "interval_s": 30, "systems": "GRECJIS", "bands": 5, "moving": False},
    "drone-1s": {},
    "drone-1s-one-band": {"bands": 1},
    "pole-10hz": {"duration_s": 60, "interval_s": 0.1, "moving": False},
}
SIMULATED_PAIR = "drone-1s"


@dataclass(frozen=True)
class Case:
    name: str
    path: Path
    nav: tuple[Path, ...]
    size: int  # in bytes, unpacked


def simulate_files(folder: Path) -> Path:
    for name, scenario in SIMULATED.items():
        sample = simulate(folder / name, slips=0, **scenario)
        if name != SIMULATED_PAIR:
            sample.base.unlink()
    return folder


def survey(folder: Path) -> list[Case]:
    """Every observation file below `folder` that is long enough, with the orbits beside it that cover it."""
    files, index, cases = find_files([folder]), [], []
    for path in files.found_nav:
        try:
            index.append(Coverage(path, *read_coverage(path)))
        except SlipScanError as error:
            print(f"left out: {error}")
    # The field sets have slips of their own, and a part of the benchmark to themselves.
    for path in (path for path in files.observations if not path.with_name("set.json").exists()):
        try:
            observations = read_obs(path)
        except SlipScanError as error:
            print(f"left out: {error}")
            continue
        if len(observations.times) >= LEAST_EPOCHS:
            systems = "".join({satellite[0] for satellite in observations.tracks})
            beside = [coverage for coverage in index if coverage.path.parent == path.parent]
            nav = match(beside, path, systems, observations.gps_seconds[[0, -1]])
            name = str(path.relative_to(folder).with_name(path.name.split(".")[0].split("_")[0]))
            cases.append(Case(name, path, nav, observations.layout.original.size))
    return cases
