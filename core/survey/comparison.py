"""The result of running RTKLIB before and after cleaning."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..detection import Detection
from ..geodesy.output import BASE_FRAME, OutputSystem
from ..orbits.arcs import nearest
from ..rtklib.defaults import CLASSIC
from ..rtklib.solution import Solution
from ..rtklib.workspace import BEST, BEST_LAYER, EVENTS, EVENTS_LAYER, POINT_LAYER
from ..setup.base_check import BaseStation
from . import CameraPositions, FixCheck, StaticPoint
from .merge import SAME_TIME_S

# Two right fixes of one epoch agree within centimetres; a wrong integer moves a position by decimetres.
SAME_FIX_M = 0.10
AFTER, BEFORE, MERGED = "after", "before", "merged"  # names of solutions
# Two solutions that differ in no more than this share of the epochs are much the same.
FEW_EPOCHS_SHARE = 0.05


@dataclass(frozen=True, eq=False)
class RtkRun:
    solution: Solution
    pos: Path
    epochs: int  # of the rover, solved or not, but for the excluded ones
    resets_gps_s: np.ndarray  # one entry per ambiguity that RTKLIB restarted for a slip
    check: FixCheck | None = None  # of the fixes against the original phases; None without a base that stands still
    antenna_enu_m: np.ndarray | None = None  # (n, 3): from each position to the phase centre of the rover's antenna
    runs: np.ndarray | None = None  # of a merged solution: the name of the run that gave each position

    @property
    def fixed(self) -> int:
        return int(self.solution.fixed.sum())

    @property
    def fix_rate(self) -> float:
        """Per cent of the rover's epochs, like the other rates."""
        return self.rate(self.fixed)

    @property
    def resets(self) -> int:
        return len(self.resets_gps_s)

    @property
    def is_confirmed(self) -> np.ndarray:
        """Per row of the solution."""
        return np.zeros(len(self.solution), bool) if self.check is None else self.check.confirmed

    @property
    def is_doubtful(self) -> np.ndarray:
        return np.zeros(len(self.solution), bool) if self.check is None else self.check.doubtful

    @property
    def confirmed(self) -> int:
        return int(self.is_confirmed.sum())

    @property
    def doubtful(self) -> int:
        return int(self.is_doubtful.sum())

    @property
    def confirmed_rate(self) -> float:
        return self.rate(self.confirmed)

    @property
    def doubtful_rate(self) -> float:
        return self.rate(self.doubtful)

    @property
    def merit(self) -> float:
        """In epochs. Of two runs, the one with more is the better."""
        return self.fixed if self.check is None else self.check.merit / 2

    @property
    def positions_by_run(self) -> dict[str, int]:
        """Of a merged solution, the run that gave most first."""
        return dict(Counter(() if self.runs is None else self.runs.tolist()).most_common())

    def rate(self, count: float) -> float:
        return 100 * count / max(self.epochs, len(self.solution))


def better(after: RtkRun, before: RtkRun) -> RtkRun:
    """Of two with equal merit, the one that solves more epochs, or else the one after cleaning."""
    if not after.fixed and not before.fixed:  # with nothing to go by, the cleaned files are the safer ones
        return after if len(after.solution) >= (1 - FEW_EPOCHS_SHARE) * len(before.solution) else before
    return max(after, before, key=lambda run: (len(run.solution) > 0, run.merit, len(run.solution)))


@dataclass(frozen=True, eq=False)
class RtkComparison:
    before: RtkRun  # on the original files
    after: RtkRun  # on the cleaned files
    rover: Detection
    base: Detection | None  # None for PPP without a base, like `cleaned_base`
    carried_flags: int  # set on top of the others, because RTKLIB skips the record that has the first flag
    base_source: str  # of the base position: "given", "configuration" or "header"
    program: Path
    config: Path
    cleaned_rover: Path
    cleaned_base: Path | None
    report: Path | None  # HTML with the plots; None where matplotlib is missing
    warnings: tuple[str, ...]
    build: str = CLASSIC  # of RTKLIB: "2.4.3" or "EX"
    station: BaseStation | None = None  # None where the base moves or is not used
    rover_height_m: float = 0.0  # the positions lie this far below the rover's antenna
    obstacles: tuple[str, ...] = ()  # what kept RTKLIB from solving many epochs, with the remedy
    point: StaticPoint | None = None  # of a static run
    events: CameraPositions | None = None
    doubts: tuple[str, ...] = ()  # what the data show to be wrong with the base; fixes that rest on it are doubtful
    output: OutputSystem = BASE_FRAME  # of the tables and layers
    merged: RtkRun | None = None  # from all runs, epoch by epoch
    more_runs: tuple[str, ...] = ()  # the names of those with other settings
    mode: str = "kinematic"  # RTKLIB's
    fixes_ambiguities: bool = True  # False for PPP and for solutions from codes
    calibrations: Mapping[str, tuple[str, ...]] | None = None  # the entries used for "rover" and "base", given a file
    kept: tuple[str, ...] = ()  # names of the further files from which the runs can be repeated

    @property
    def best(self) -> RtkRun:
        """What `best.pos` holds."""
        return self.merged or better(self.after, self.before)

    @property
    def best_name(self) -> str:
        """MERGED, or else AFTER or BEFORE if `best` is in effect that run alone."""
        name, single = (AFTER, self.after) if better(self.after, self.before) is self.after else (BEFORE, self.before)
        others = sum(count for run, count in self.best.positions_by_run.items() if run != name)
        is_alike = self.best.confirmed == single.confirmed and others <= FEW_EPOCHS_SHARE * len(self.best.solution)
        return name if is_alike or not others else MERGED

    @property
    def best_pos(self) -> Path:
        return self.config.with_name(BEST)

    @property
    def best_layer(self) -> Path:
        return self.config.with_name(BEST_LAYER)

    @property
    def point_layer(self) -> Path | None:
        return None if self.point is None else self.config.with_name(POINT_LAYER)

    @property
    def events_csv(self) -> Path | None:
        return None if self.events is None else self.config.with_name(EVENTS)

    @property
    def events_layer(self) -> Path | None:
        return None if self.events is None else self.config.with_name(EVENTS_LAYER)

    @property
    def baseline_m(self) -> float | None:
        """The median distance from the base's marker to the rover."""
        if self.station is None:
            return None
        places_m = self.best.solution.ecef_m if self.point is None else np.array([self.point.ecef_m])
        return float(np.median(np.linalg.norm(places_m - self.station.marker_m, axis=1)))

    @property
    def conflicting_fixes(self) -> int:
        """Epochs that both runs fixed, in different places: one of the two is wrong."""
        before, after = self.before.solution, self.after.solution
        if not len(after):
            return 0
        rows = nearest(after.gps_seconds, before.gps_seconds)
        same_time = np.abs(after.gps_seconds[rows] - before.gps_seconds) < SAME_TIME_S
        apart = np.linalg.norm(before.ecef_m - after.ecef_m[rows], axis=1) > SAME_FIX_M
        return int(np.sum(same_time & apart & before.fixed & after.fixed[rows]))
