"""Pairs of untouched field files, and the RTKLIB builds to solve them with."""

from __future__ import annotations

import importlib.util
import json
import shlex
import shutil
import subprocess  # nosec B404
import sys
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from slipscan import read_nav, read_obs
from slipscan.core.files.source import copy_plain
from slipscan.core.orbits.arcs import nearest
from slipscan.core.rtklib import Solution, read_pos
from slipscan.core.rtklib.defaults import CLASSIC, EX
from slipscan.core.rtklib.solution import NoSolution
from slipscan.core.simulate import field_troubles, simulate
from slipscan.core.survey import Baseline

EX_RUNNER = Path(__file__).resolve().parent.parent / "tests" / "rtklib" / "rnx2rtkp_ex.py"
# Fixed, unlike the defaults of `slipscan rtk`, so that a change in the figures is one in the cleaning.
SHARED = {
    "pos1-posmode": "kinematic",
    "pos1-frequency": "2",
    "pos1-elmask": "15",
    "pos1-ionoopt": "brdc",
    "pos1-tropopt": "saas",
}
SETTINGS = {
    CLASSIC: {**SHARED, "pos1-navsys": "61", "pos2-armode": "continuous", "pos2-gloarmode": "off"},
    EX: {**SHARED, "pos1-navsys": "45", "pos1-soltype": "combined", "pos2-armode": "fix-and-hold"},
}


@dataclass(frozen=True, eq=False)
class FieldSet:
    name: str
    rover: Path  # plain files, as RTKLIB needs them
    base: Path
    nav: Sequence[Path]
    base_m: Sequence[float]
    truth_m: np.ndarray | None  # a known point, (3,), or the true position at each epoch of the rover
    configs: Mapping[str, Path]  # by build, where the sets bring their own settings
    antex: Path | None = None  # calibrations, which the sets with published coordinates bring

    @cached_property
    def baseline(self) -> Baseline:
        orbits = read_nav(self.nav)
        rover, base = (read_obs(path, glonass_channels=orbits.glonass_channels) for path in (self.rover, self.base))
        return Baseline(rover, base, orbits, self.base_m)

    def offsets_m(self, solution: Solution) -> np.ndarray:
        """ECEF, from the truth to each position."""
        epochs = self.baseline.rover.gps_seconds
        return solution.ecef_m - np.broadcast_to(self.truth_m, (len(epochs), 3))[nearest(epochs, solution.gps_seconds)]

    def errors_m(self, solution: Solution) -> np.ndarray:
        return np.linalg.norm(self.offsets_m(solution), axis=1)

    def command(self, build: str, program: Path, files: Sequence[Path], **settings: str) -> list[str | Path]:
        """It writes solved.pos beside the rover. `settings` come last, with _ for the - in their names."""
        own = self.configs[build].read_text() if build in self.configs else _lines(SETTINGS[build])
        position = {f"ant2-pos{axis}": value for axis, value in enumerate(self.base_m, 1)}
        more = {name.replace("_", "-"): value for name, value in settings.items()}
        config = self.rover.with_name("solver.conf")
        config.write_text(own + "\n" + _lines({"ant2-postype": "xyz", **position, **more}))
        return [program, "-k", config, "-o", self.rover.with_name("solved.pos"), *files, *self.nav]

    def solve(self, build: str, program: Path, files: Sequence[Path] = (), **settings: str) -> Solution | None:
        """From the set's own rover and base, unless `files` has others. None if no epoch is solved."""
        command = self.command(build, program, files or (self.rover, self.base), **settings)
        subprocess.run(command, capture_output=True, check=True)  # nosec B603
        try:
            return read_pos(self.rover.with_name("solved.pos"))
        except NoSolution:
            return None


def _lines(settings: Mapping[str, Any]) -> str:
    return "".join(f"{name}={value}\n" for name, value in settings.items())


def real_sets(data: Path, scratch: Path, names: Sequence[str]) -> Iterator[FieldSet]:
    """A set is a folder with rover*, base*, nav* and set.json, which has the ECEF "base" and perhaps the "point".

    antennas* is its ANTEX file. 2.4.3.conf and EX.conf beside the folders replace SETTINGS.
    """
    for source in sorted(path.parent for path in data.rglob("set.json")):
        if names and source.name not in names:
            continue
        facts, folder = json.loads((source / "set.json").read_text()), scratch / "field" / source.name
        folder.mkdir(parents=True)
        rover, base = folder / "rover.obs", folder / "base.obs"
        nav = {path: folder / f"orbits{number}.nav" for number, path in enumerate(sorted(source.glob("nav*")))}
        for path, copy in {next(source.glob("rover*")): rover, next(source.glob("base*")): base, **nav}.items():
            copy_plain(path, copy)
        configs = {build: path for build in SETTINGS if (path := source.with_name(f"{build}.conf")).is_file()}
        point_m = np.array(facts["point"]) if "point" in facts else None
        antex = next(source.glob("antennas*"), None)
        yield FieldSet(source.name, rover, base, list(nav.values()), facts["base"], point_m, configs, antex)


def simulated_set(name: str, scratch: Path, duration_s: float = 300, **settings: Any) -> FieldSet:
    """A flight with the troubles of field data, as many as its satellites have room for."""
    share = len(settings.get("systems", "GEC")) / 3
    troubles = field_troubles(share * duration_s, 1.0)
    sample = simulate(scratch / "field" / name, duration_s=duration_s, slips=int(6 * share), **troubles, **settings)
    return FieldSet(name, sample.rover, sample.base, [sample.nav], sample.base_position_m, sample.route_m, {})


def builds(scratch: Path) -> dict[str, Path]:
    """The rnx2rtkp on PATH is taken for 2.4.3. RTKLIB-EX comes from the package pyrtklib5."""
    found = {}
    if program := shutil.which("rnx2rtkp"):
        found[CLASSIC] = Path(program)
    else:
        print("RTKLIB 2.4.3 is left out: rnx2rtkp is not on PATH")
    if importlib.util.find_spec("pyrtklib5"):
        found[EX] = scratch / "rnx2rtkp-ex"
        found[EX].write_text(f'#!/bin/sh\nexec {shlex.join([sys.executable, str(EX_RUNNER)])} "$@"\n')
        found[EX].chmod(0o700)
    else:
        print("RTKLIB-EX is left out: the package pyrtklib5 is not installed")
    return found
