"""More runs of RTKLIB on a session, with other settings, for as long as they win confirmed fixes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from ..errors import Cancelled, SlipScanError
from ..orbits.arcs import nearest
from ..progress import Progress, equal_parts, part_of
from ..ranging import OLDEST_BASE_S
from ..rinex.cutting import write_spans
from ..rtklib.alternatives import GLONASS, Alternative, Symptoms, alternatives
from ..rtklib.glonass import write_aligned
from ..rtklib.running import Run, solve
from ..rtklib.solution import Solution
from ..setup.sessions import Session
from .baseline import Baseline
from .merge import Merged, Merger
from .planning import Plan
from .point import static_point

# Scattered epochs are not worth another run while they are fewer than this. A longer stretch always is.
TOLERATED_SHARE = 0.01
# In a short session, so few seconds are tolerated too, up to twice that share.
TOLERATED_S = 15.0
LONG_STRETCH_S, LONG_STRETCH_EPOCHS = 30.0, 10
# An alternative has won if it confirms this share of the epochs that lacked a fix.
WINNING_SHARE = 0.04
MOST_LOSSES_IN_A_ROW = 2
# These keep a hard pair within three times the cost of the first two runs. Another model of the data is not counted.
MOST_VARIANTS, MOST_ALTERNATIVES = 4, 5
# RTKLIB needs this long a run-up to have a fix when it reaches the trouble.
MARGIN_S, MARGIN_EPOCHS = 300.0, 120
# Parts of a session are run only if that saves much, since each loses the ambiguities from before it.
MOST_WINDOWS, WHOLE_FROM_SHARE = 4, 0.6
# Of the GLONASS phases, once the bias is taken out; chance gives about 0.
GLONASS_COHERENCE = 0.3
FEWEST_FIXES_FOR_BIAS = 10
ALIGNED_BASE = "base-glonass.obs"


@dataclass(eq=False)
class Runs:
    """A session's runs so far, in the order in which their positions are preferred."""

    plan: Plan
    session: Session
    folder: Path
    merger: Merger
    runs: dict[str, Run] = field(default_factory=dict)
    solutions: dict[str, Solution] = field(default_factory=dict)

    def add(self, runs: Sequence[Run], progress: Progress) -> list[str]:
        """Solves them side by side, and returns RTKLIB's complaints."""
        navigation = [self.plan.scratch / name for name in self.plan.navigation]
        solutions, complaints = solve(self.plan.solver.program, runs, self.folder, navigation, progress)
        for run, solution in zip(runs, solutions):
            self.runs[run.name], self.solutions[run.name] = run, solution
        return complaints

    def epochs(self, solution: Solution, rows: np.ndarray | slice = slice(None)) -> np.ndarray:
        """Per epoch of the rover: it is that of one of these rows."""
        found = np.zeros(len(self.session.rover.times), bool)
        found[nearest(self.session.rover.gps_seconds, solution.gps_seconds[rows])] = True
        return found

    def confirmed_by(self, names: Sequence[str]) -> np.ndarray:
        """Per epoch of the rover: one of these runs, judged on its own, has a confirmed fix."""
        found = np.zeros(len(self.session.rover.times), bool)
        for name in names:
            if (check := self.merger.check(self.solutions[name])) is not None:
                found |= self.epochs(self.solutions[name], check.confirmed)
        return found


def with_more_runs(runs: Runs, merged: Merged, baseline: Baseline, progress: Progress) -> Merged:
    """`merged` is that of the runs so far, of which the first has the default settings and the cleaned files."""
    plan, model = runs.plan, next(iter(runs.runs.values()))
    model_confirmed, losses = runs.confirmed_by([model.name]), 0
    variants = 0
    tried = {"ionosphere" if model.config.estimates_ionosphere else "no-ionosphere"}
    lacking = _lacking(runs, merged)
    for step in equal_parts(progress, MOST_ALTERNATIVES):
        wanted = _worth_a_run(lacking, runs.session.rover.interval_s)
        if not wanted.any() or losses == MOST_LOSSES_IN_A_ROW or variants == MOST_VARIANTS:
            break
        if (
            model.config.is_static
            and len(merged.solution)
            and static_point(merged.solution, merged.check, baseline).fixed
        ):
            break
        delays_s = {} if GLONASS in tried or not plan.view.has_glonass else _glonass_delays_s(merged, baseline)
        symptoms = Symptoms(
            float(lacking.mean()), float(np.mean(~runs.epochs(merged.solution)[lacking])), bool(delays_s)
        )
        offered = alternatives(model.config, plan.solver.build, plan.view, plan.solver.choices, symptoms)
        alternative = next((one for one in offered if one.name not in tried), None)
        if alternative is None:
            break
        tried.add(alternative.name)
        variants += not alternative.is_model
        whole = _whole_run(runs, model, alternative, delays_s)
        windows = _windows(wanted, runs.session.rover.interval_s)
        passes = _passes(runs, whole, windows)
        try:
            runs.add(passes, part_of(step, 0.0, 0.8))
        except SlipScanError as error:
            if isinstance(error, Cancelled):
                raise
            continue  # RTKLIB has failed on these settings, which takes nothing from the runs so far
        merged, lacked = runs.merger.merge(runs.solutions, part_of(step, 0.8, 1.0)), lacking.sum()
        lacking = _lacking(runs, merged)
        losses = 0 if lacked - lacking.sum() >= WINNING_SHARE * lacked else losses + 1
        if alternative.is_model:
            confirmed = runs.confirmed_by([run.name for run in passes])
            if confirmed.sum() > sum(model_confirmed[first:stop].sum() for first, stop in windows):
                model, model_confirmed = whole, confirmed
    progress(1.0)
    return merged


def _lacking(runs: Runs, merged: Merged) -> np.ndarray:
    """Per epoch of the session's rover: it has a base and orbits, but no confirmed fix."""
    plan = runs.plan
    covered = plan.coverage.covered[nearest(plan.rover.gps_seconds, runs.session.rover.gps_seconds)]
    return np.asarray(
        covered if merged.check is None else covered & ~runs.epochs(merged.solution, merged.check.confirmed)
    )


def _stretches(marked: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    edges = np.diff(np.concatenate([[0], marked, [0]]))
    return np.flatnonzero(edges > 0), np.flatnonzero(edges < 0)


def _worth_a_run(lacking: np.ndarray, interval_s: float) -> np.ndarray:
    tolerated = TOLERATED_SHARE * len(lacking)
    if lacking.sum() > np.clip(TOLERATED_S / (interval_s or 1.0), tolerated, 2 * tolerated):
        return lacking
    wanted = np.zeros_like(lacking)
    for first, stop in zip(*_stretches(lacking)):
        wanted[first:stop] = stop - first >= max(LONG_STRETCH_EPOCHS, LONG_STRETCH_S / (interval_s or 1.0))
    return wanted


def _windows(wanted: np.ndarray, interval_s: float) -> list[tuple[int, int]]:
    """The first and stop epochs of a few spans that hold the wanted ones with a margin, or else of the whole."""
    margin = max(MARGIN_EPOCHS, round(MARGIN_S / (interval_s or 1.0)))
    firsts, stops = _stretches(wanted)
    firsts, stops = np.maximum(firsts - margin, 0), np.minimum(stops + margin, len(wanted))
    gaps = firsts[1:] - stops[:-1]
    cuts = np.sort(np.argsort(-gaps, kind="stable")[: MOST_WINDOWS - 1])
    cuts = cuts[gaps[cuts] > 0]
    windows = list(zip(firsts[np.append(0, cuts + 1)].tolist(), stops[np.append(cuts, -1)].tolist()))
    return (
        windows if sum(stop - first for first, stop in windows) < WHOLE_FROM_SHARE * len(wanted) else [(0, len(wanted))]
    )


def _glonass_delays_s(merged: Merged, baseline: Baseline) -> dict[str, float]:
    """By band; none unless the phases of the first band fit them."""
    solution, check = merged.solution, merged.check
    rows = check.confirmed if check is not None and check.confirmed_count >= FEWEST_FIXES_FOR_BIAS else solution.fixed
    if rows.sum() < FEWEST_FIXES_FOR_BIAS:
        return {}
    found = baseline.channel_delays(solution.gps_seconds[rows], solution.ecef_m[rows])
    delays_s = {band: one.delay_s for band, one in found.items() if one.coherence >= GLONASS_COHERENCE}
    return delays_s if "1" in delays_s else {}


def _whole_run(runs: Runs, model: Run, alternative: Alternative, delays_s: dict[str, float]) -> Run:
    rover, base = model.files
    if alternative.name == GLONASS and any(delays_s.values()):
        write_aligned(runs.folder / base, runs.plan.orbits.glonass_channels, delays_s, runs.folder / ALIGNED_BASE)
        base = ALIGNED_BASE
    config = model.config.with_settings({**alternative.settings, "out-outstat": "off"})
    return Run(alternative.name, config, (rover, base), model.span_gps_s)


def _passes(runs: Runs, whole: Run, windows: Sequence[tuple[int, int]]) -> list[Run]:
    """Each direction alone, because RTKLIB's own combination loses epochs that one of them fixes."""
    rover, direction = runs.session.rover, runs.plan.solver.choices.direction
    parts = [("", whole.files, whole.span_gps_s)]
    if windows != [(0, len(rover.times))]:
        parts = [
            (
                f"-{number}",
                (f"rover-part-{number}.obs", f"base-part-{number}.obs"),
                tuple(rover.gps_seconds[[first, stop - 1]]),
            )
            for number, (first, stop) in enumerate(windows, 1)
        ]
        for side, (receiver, margin_s) in enumerate(((rover, 0.0), (runs.session.base or rover, 2 * OLDEST_BASE_S))):
            ends = [nearest(receiver.gps_seconds, np.add(span, (-margin_s, margin_s))) for _, _, span in parts]
            spans = [
                (receiver.times[first], receiver.times[last], runs.folder / files[side])
                for (first, last), (_, files, _) in zip(ends, parts)
            ]
            write_spans(runs.folder / whole.files[side], spans)
    return [
        Run(f"{whole.name}-{way}{suffix}", whole.config.with_settings({"pos1-soltype": way}), files, span, whole.files)
        for way in ((direction,) if direction in ("forward", "backward") else ("forward", "backward"))
        for suffix, files, span in parts
    ]
