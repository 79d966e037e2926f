"""`slipscan demo`: the main job on simulated files, and RTKLIB before and after if it is installed."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from pathlib import Path

from ..errors import SlipScanError
from ..files.output import make_folder
from ..pipeline import clean
from ..progress import part_of
from ..report.page import require_plots
from ..rtklib import compare_rtk, find_program
from ..rtklib.summary import headline
from ..simulate import simulate
from ..slips import Kind, Slips
from ..table import write_csv
from .flags import path_name
from .outputs import write_results
from .rtk import runs_json
from .summary import detection_lines, file_json, output_lines, show_json
from .terminal import progress_bar, say, warn

# Each name says that it is simulated, so that the demo replaces none of a user's own files in its folder.
OUTPUTS = {
    "output": "simulated-rover-cleaned.obs",
    "csv": "simulated-slips.csv",
    "true_slips": "simulated-true-slips.csv",
    "geojson": "simulated-slips.geojson",
    "report": "simulated-report.html",
}
FOLDER = "slipscan-demo"
RTK_FOLDER = "simulated-rtk"


def add_arguments(command: ArgumentParser) -> None:
    command.add_argument("folder", nargs="?", type=path_name, default=FOLDER, metavar="DIR", help=f"default: {FOLDER}")


def run(arguments: Namespace) -> int:
    require_plots()
    folder = make_folder(arguments.folder)
    outputs = {name: str(Path(folder, file)) for name, file in OUTPUTS.items()}
    program, comparison = _program(), None
    with progress_bar("demo") as progress:
        sample = simulate(folder, progress=part_of(progress, 0.0, 0.1))
        write_csv(sample.slips, outputs["true_slips"])
        detection = clean(
            sample.rover, outputs["output"], sample.nav, repair=True, progress=part_of(progress, 0.1, 0.2)
        )
        write_results(detection, outputs, [], progress=part_of(progress, 0.2, 0.5))
        if program:
            inputs, solving = (sample.rover, sample.base, sample.nav), part_of(progress, 0.5, 1.0)
            comparison = compare_rtk(*inputs, folder / RTK_FOLDER, program=program, repair=True, progress=solving)
            outputs["comparison"] = str(comparison.report)
    # The runs' warnings are about faults that the simulation has on purpose, so they are left to the reports.
    added = _slip_events(sample.slips)
    found = len(added & _slip_events(detection.slips))
    if arguments.json:
        runs = runs_json(comparison) if comparison else {}
        files = [file_json(detection, outputs["output"])]
        show_json(files, detection.counts, outputs, added=len(added), found=found, **runs)
        return 0
    say(
        f"Simulated a moving rover with {len(added)} cycle slips, a base and their orbits, in {folder}",
        "",
        *detection_lines(detection),
        "",
        f"SlipScan found {found} of the {len(added)} slips that were put in.",
        *([headline(comparison)] if comparison else []),
        *output_lines(outputs),
        "",
        "Open the HTML files in a browser, and the map in QGIS. For a file of your own:",
        "  slipscan clean rover.obs -o rover-clean.obs --nav rover.nav --repair",
    )
    return 0


def _program() -> Path | None:
    try:
        return find_program()
    except SlipScanError as error:
        warn([f"the demo leaves out the run before and after cleaning: {error}"])
        return None


def _slip_events(slips: Slips) -> set[tuple[str, object]]:
    return {(row.satellite, row.time) for row in slips if row.kind == Kind.SLIP}
