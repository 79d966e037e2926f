"""The page of a comparison."""

from __future__ import annotations

from pathlib import Path
from typing import Any, Callable

import numpy as np

from ..geodesy.ellipsoid import geodetic, to_local
from ..rtklib.solution import FIXED, FLOAT, Solution
from ..survey.comparison import RtkComparison, RtkRun
from . import axes as frames
from . import page
from .rtk_summary import findings, result_lines, survey_facts
from .rtk_verdict import verdict

STRAY_M = 5.0
MOSTLY_GOOD = 0.8  # with this share of good fixes, they alone show where the rover went
SMALLEST_HALF_VIEW_M = 0.15
# Name, colour and marker.
OTHER, FLOATING = ("other", page.GREY, "s"), ("float", page.ORANGE, "o")
DOUBTFUL, CONFIRMED = ("doubtful fix", page.BLUE, "D"), ("confirmed fix", page.GREEN, "o")
UNCHECKED = ("fixed", page.GREEN, "o")
COLUMNS = (
    "Run",
    "Confirmed (%)",
    "Doubtful (%)",
    "Fix rate (%)",
    "Fixed",
    "Solved",
    "Rover epochs",
    "Ambiguity resets",
)


def write_rtk_report(comparison: RtkComparison, path: Path, reword: Callable[[str], str] = str) -> None:
    runs = {"Before cleaning": comparison.before, "After cleaning": comparison.after}
    judged = verdict(comparison)
    warnings = [reword(warning) for warning in comparison.warnings if warning not in comparison.obstacles]
    parts = [
        page.verdict(judged.tone, judged.headline, *(page.paragraph(reword(line)) for line in judged.advice)),
        *(page.paragraph(page.tag("b", line)) for line in result_lines(comparison)),
        page.facts(survey_facts(comparison)),
        page.table(COLUMNS, [_row(name, run) for name, run in runs.items()]),
        page.note(
            "A fix is confirmed where the original phases come out as whole cycles at its position, and else doubtful. "
            "A reset is RTKLIB starting one satellite's ambiguity on one frequency afresh, because of a slip."
        ),
        *([page.heading("Warnings"), page.bullets(warnings)] if warnings else []),
        page.heading("Solutions"),
        page.figure(
            _plot(comparison, runs),
            "Height against time and the ground track, before and after cleaning, coloured by quality",
            "The strip under each height plot shows the quality, also of wild points that lie outside the plot. "
            "The ground track is in metres from the first good fix.",
        ),
        page.heading("Files"),
        page.facts(
            [
                ("Rover", f"{comparison.rover.observations.path}: {findings(comparison.rover)}"),
                ("Base", f"{comparison.base.observations.path}: {findings(comparison.base)}"),
                ("Flags carried to the next common epoch", comparison.carried_flags),
                ("Program", f"{comparison.program} (settings for RTKLIB {comparison.build})"),
                ("Configuration", comparison.config.name),
                ("Solutions", f"{comparison.before.pos.name}, {comparison.after.pos.name}, {comparison.best_pos.name}"),
                ("Cleaned files", f"{comparison.cleaned_rover.name}, {comparison.cleaned_base.name}"),
            ]
        ),
    ]
    page.write_page(path, f"RTKLIB before and after cleaning: {comparison.rover.observations.station}", parts)


def _row(name: str, run: RtkRun) -> tuple[object, ...]:
    checked = (None, None) if run.check is None else (run.confirmed_rate, run.doubtful_rate)
    return name, *checked, run.fix_rate, run.fixed, len(run.solution), run.epochs, run.resets


def _plot(comparison: RtkComparison, runs: dict[str, RtkRun]) -> Any:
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
    drawing = page.new_figure(6.2)
    grid = drawing.add_gridspec(2, 2, width_ratios=(2.6, 1), left=0.085, right=0.98, top=0.9, bottom=0.08, hspace=0.3)
    for row, (name, run) in enumerate(runs.items()):
        heights, track = drawing.add_subplot(grid[row, 0]), drawing.add_subplot(grid[row, 1])
        _draw_run(heights, track, run, observations.gps_seconds[0], origin_m)
        confirmed = "" if run.check is None else f", {run.confirmed_rate:.1f} % confirmed"
        frames.tidy(heights, f"{name}: {run.fix_rate:.1f} % fixed{confirmed}")
        heights.ticklabel_format(axis="y", useOffset=False)
        frames.time_axis(heights, observations, 8)
        heights.set_ylim(middle_m[2] - 1.3 * half_m[2], middle_m[2] + half_m[2])
        heights.set_ylabel("ellipsoidal height (m)", fontsize=frames.FONT_PT)
        frames.tidy(track, "north against east (m)")
        track.set(xlim=middle_m[0] + half_m[0] * np.array([-1, 1]), ylim=middle_m[1] + half_m[1] * np.array([-1, 1]))
        track.set_aspect("equal")
    heights.set_xlabel(frames.time_label(observations), fontsize=frames.FONT_PT)
    handles, labels = heights.get_legend_handles_labels()
    drawing.legend(handles, labels, loc="upper center", ncol=5, frameon=False, fontsize=frames.FONT_PT, markerscale=2)
    return drawing


def _placed(solution: Solution, origin_m: np.ndarray) -> np.ndarray:
    """East and north of the origin, and the height."""
    return np.column_stack([to_local(solution.ecef_m - origin_m, origin_m)[:, :2], geodetic(solution.ecef_m)[2]])


def _draw_run(heights: Any, track: Any, run: RtkRun, start_gps_s: float, origin_m: np.ndarray) -> None:
    solution = run.solution
    seconds = solution.gps_seconds - start_gps_s
    east, north, up = _placed(solution, origin_m).T
    strip = {"transform": heights.get_xaxis_transform(), "linestyle": ""}
    groups = {OTHER: ~np.isin(solution.quality, (FIXED, FLOAT)), FLOATING: solution.quality == FLOAT}
    if run.check is None:
        groups[UNCHECKED] = solution.fixed
    else:
        groups.update({CONFIRMED: run.is_confirmed, DOUBTFUL: run.is_doubtful})
    for (name, colour, marker), rows in groups.items():
        dots = {"color": colour, "marker": marker, "markersize": 2.5, "markeredgewidth": 0, "linestyle": ""}
        heights.plot(seconds[rows], up[rows], label=name, **dots)
        track.plot(east[rows], north[rows], **dots)
        heights.plot(seconds[rows], np.full(rows.sum(), 0.03), color=colour, marker="|", markersize=9, **strip)
    resets_s = np.unique(run.resets_gps_s) - start_gps_s
    marks = {"color": page.BLACK, "marker": "v", "markersize": 3, "label": "ambiguity reset"}
    heights.plot(resets_s, np.full(len(resets_s), 0.085), **marks, **strip)
