"""The page of a comparison."""

from __future__ import annotations

from pathlib import Path
from typing import Any, Callable

import numpy as np

from ..errors import located
from ..geodesy.ellipsoid import geodetic, to_local
from ..messages import Message, joined
from ..rtklib.alternatives import PURPOSES, alternative_of
from ..rtklib.solution import Solution
from ..survey.check import DOUBTFUL, statuses
from ..survey.comparison import AFTER, BEFORE, MERGED, RtkComparison, RtkRun
from . import axes as frames
from . import page
from .rtk_summary import findings, result_lines, survey_facts
from .rtk_verdict import verdict
from .symbols import OTHER_STATUS, STATUS_SYMBOLS
from .verdict import reworded, warnings_section

STRAY_M = 5.0
MOSTLY_GOOD = 0.8  # with this share of good fixes, they alone show where the rover went
SMALLEST_HALF_VIEW_M = 0.15
FIX_COLUMNS = (Message("Confirmed (%)"), Message("Doubtful (%)"), Message("Fix rate (%)"), Message("Fixed"))
COLUMNS = (Message("Solved"), Message("Rover epochs"), Message("Ambiguity resets"))
ROW_HEIGHT_IN = 3.0


def write_rtk_report(comparison: RtkComparison, path: Path, reword: Callable[[str], str] = str) -> None:
    runs = {Message("Before cleaning"): comparison.before, Message("After cleaning"): comparison.after}
    if comparison.best_name == MERGED:
        runs[Message("Merged (best.pos)")] = comparison.best
    in_verdict = (*comparison.obstacles, *comparison.doubts)
    fix_columns = FIX_COLUMNS if comparison.fixes_ambiguities else ()
    checked = Message(
        "A fix is confirmed where the original phases bear out its position, and doubtful where they do not."
    )
    reset = Message("A reset is RTKLIB starting one satellite's ambiguity on one band afresh, because of a slip.")
    parts = [
        page.verdict_box(reworded(verdict(comparison), reword)),
        *(page.paragraph(page.tag("b", line)) for line in result_lines(comparison)),
        page.facts(survey_facts(comparison)),
        page.table((Message("Run"), *fix_columns, *COLUMNS), [_row(comparison, *item) for item in runs.items()]),
        page.note(joined([checked, reset] if fix_columns else [reset], " ")),
        *warnings_section([warning for warning in comparison.warnings if warning not in in_verdict], reword),
        page.heading(Message("Solutions")),
        page.figure(
            _plot(comparison, runs),
            Message("Height against time and the ground track of each solution, coloured by quality"),
            Message(
                "The strip under each height plot shows the quality, also of positions that lie outside the plot. "
                "The ground track is in metres from the first good position."
            ),
        ),
        *_more_runs(comparison),
        page.heading(Message("Files")),
        page.facts(_files(comparison)),
    ]
    title = Message("RTKLIB before and after cleaning: {station}", station=comparison.rover.observations.station)
    page.write_page(path, title, parts)


def _row(comparison: RtkComparison, name: str, run: RtkRun) -> tuple[object, ...]:
    checked = (None, None) if run.check is None else (run.confirmed_rate, run.doubtful_rate)
    fixes = (*checked, run.fix_rate, run.fixed) if comparison.fixes_ambiguities else ()
    return name, *fixes, len(run.solution), run.epochs, None if run is comparison.merged else run.resets


def _more_runs(comparison: RtkComparison) -> list[page.Html]:
    if not comparison.more_runs:
        return []
    given = comparison.best.positions_by_run
    purposes = {
        AFTER: Message("default settings, cleaned files"),
        BEFORE: Message("default settings, original files"),
        **PURPOSES,
    }
    rows = [
        (name, purposes[alternative_of(name)], given.get(name, 0)) for name in (AFTER, BEFORE, *comparison.more_runs)
    ]
    return [
        page.heading(Message("Runs")),
        page.table((Message("Run"), Message("Settings"), Message("Positions in best.pos")), rows),
        page.note(
            Message("Other settings were tried where epochs had no confirmed fix. The folder runs has each one.")
        ),
    ]


def _files(comparison: RtkComparison) -> list[tuple[str, object]]:
    receivers = ((Message("Rover"), comparison.rover), (Message("Base"), comparison.base))
    program = Message("{program} (settings for RTKLIB {build})", program=comparison.program, build=comparison.build)
    return [
        *((role, located(findings(one), one.observations.path)) for role, one in receivers if one),
        (
            Message("Flags repeated at the next epoch that rover and base share, so that RTKLIB sees them"),
            comparison.carried_flags,
        ),
        (Message("Program"), program),
        (Message("Configuration"), comparison.config.name),
        (
            Message("Solutions"),
            joined(pos.name for pos in (comparison.before.pos, comparison.after.pos, comparison.best_pos)),
        ),
        (
            Message("Cleaned files"),
            joined(path.name for path in (comparison.cleaned_rover, comparison.cleaned_base) if path),
        ),
    ]


def _title(comparison: RtkComparison, name: str, run: RtkRun) -> str:
    if not comparison.fixes_ambiguities:
        return name
    if run.check is None:
        return Message("{run}: {fixed:.1f} % fixed", run=name, fixed=run.fix_rate)
    return Message(
        "{run}: {fixed:.1f} % fixed, {confirmed:.1f} % confirmed",
        run=name,
        fixed=run.fix_rate,
        confirmed=run.confirmed_rate,
    )


def _plot(comparison: RtkComparison, runs: dict[Message, RtkRun]) -> Any:
    observations, best = comparison.rover.observations, comparison.best
    good = best.is_confirmed if best.confirmed else best.solution.fixed
    origin_m = best.solution.ecef_m[np.argmax(good)]
    placed_m = _placed(best.solution, origin_m)
    low_m, high_m = np.percentile(placed_m[good] if good.mean() > MOSTLY_GOOD else placed_m, [1, 99], axis=0)
    # Other positions may stray by any amount, so they widen the view only so far.
    strays_m = np.percentile(np.vstack([_placed(run.solution, origin_m) for run in runs.values()]), [5, 95], axis=0)
    low_m, high_m = np.clip(strays_m[0], low_m - STRAY_M, low_m), np.clip(strays_m[1], high_m, high_m + STRAY_M)
    middle_m, half_m = (low_m + high_m) / 2, np.maximum(0.6 * (high_m - low_m), SMALLEST_HALF_VIEW_M)
    half_m[:2] = half_m[:2].max()
    height_in = ROW_HEIGHT_IN * len(runs)
    drawing = page.new_figure(height_in)
    edges = {"left": 0.085, "right": 0.98, "top": 1 - 0.65 / height_in, "bottom": 0.5 / height_in}
    grid = drawing.add_gridspec(len(runs), 2, width_ratios=(2.6, 1), hspace=0.3, **edges)
    keys: dict[str, Any] = {}
    for row, (name, run) in enumerate(runs.items()):
        heights, track = drawing.add_subplot(grid[row, 0]), drawing.add_subplot(grid[row, 1])
        _draw_run(heights, track, run, observations.gps_seconds[0], origin_m)
        if run is not comparison.merged:
            _draw_resets(heights, run, observations.gps_seconds[0])
        keys.update({text: handle for handle, text in zip(*heights.get_legend_handles_labels())})
        frames.tidy(heights, _title(comparison, name, run))
        heights.ticklabel_format(axis="y", useOffset=False)
        frames.time_axis(heights, observations, 8)
        heights.set_ylim(middle_m[2] - 1.3 * half_m[2], middle_m[2] + half_m[2])
        heights.set_ylabel(page.label(Message("ellipsoidal height (m)")), fontsize=frames.FONT_PT)
        frames.tidy(track, Message("north against east (m)"))
        track.set(xlim=middle_m[0] + half_m[0] * np.array([-1, 1]), ylim=middle_m[1] + half_m[1] * np.array([-1, 1]))
        track.set_aspect("equal")
    heights.set_xlabel(frames.time_label(observations), fontsize=frames.FONT_PT)
    style = {"frameon": False, "fontsize": frames.FONT_PT, "markerscale": 2}
    drawing.legend(
        keys.values(), keys, loc="upper center", ncol=frames.legend_columns(keys, drawing.bbox.width), **style
    )
    return drawing


def _placed(solution: Solution, origin_m: np.ndarray) -> np.ndarray:
    """East and north of the origin, and the height."""
    return np.column_stack([to_local(solution.ecef_m - origin_m, origin_m)[:, :2], geodetic(solution.ecef_m)[2]])


def _draw_run(heights: Any, track: Any, run: RtkRun, start_gps_s: float, origin_m: np.ndarray) -> None:
    solution = run.solution
    seconds = solution.gps_seconds - start_gps_s
    east, north, up = _placed(solution, origin_m).T
    strip = {"transform": heights.get_xaxis_transform(), "linestyle": ""}
    keys = np.array([STATUS_SYMBOLS.get(name, OTHER_STATUS).key for name in statuses(solution.quality, run.check)])
    # Doubtful fixes come last, so that they lie on top.
    for symbol in sorted((OTHER_STATUS, *reversed(STATUS_SYMBOLS.values())), key=lambda one: one.key == DOUBTFUL):
        rows = keys == symbol.key
        if not rows.any():
            continue
        colour, dots = symbol.colour, {**symbol.style, "ms": 4.5 if symbol.key == DOUBTFUL else 2.8}
        heights.plot(seconds[rows], up[rows], **dots)
        track.plot(east[rows], north[rows], **dots)
        heights.plot(seconds[rows], np.full(rows.sum(), 0.03), color=colour, marker="|", markersize=9, **strip)


def _draw_resets(heights: Any, run: RtkRun, start_gps_s: float) -> None:
    resets_s = np.unique(run.resets_gps_s) - start_gps_s
    marks = {"color": page.BLACK, "marker": "+", "markersize": 3, "label": page.label(Message("ambiguity reset"))}
    heights.plot(
        resets_s, np.full(len(resets_s), 0.085), transform=heights.get_xaxis_transform(), linestyle="", **marks
    )
