"""slipscan:rtklibcompare"""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsProcessingOutputFile,
    QgsProcessingOutputHtml,
    QgsProcessingOutputNumber,
    QgsProcessingParameterFile,
    QgsProcessingParameterFolderDestination,
    QgsProcessingParameterString,
)

from ..core.errors import SlipScanError
from ..core.features import Route, receiver_positions
from ..core.rtklib import RtkComparison, compare_rtk, find_program, summary_lines
from . import parameters
from .base import Algorithm, help_page
from .job import Job
from .layers.layer import has_subseconds
from .layers.routes import solution_layer
from .layers.slips import slips_layer
from .settings import rtklib_program
from .translation import tr


class RtklibCompare(Algorithm):
    ID = "rtklibcompare"

    def displayName(self) -> str:
        return tr("Run RTKLIB before and after cleaning")

    def shortDescription(self) -> str:
        return tr("Cleans a rover and its base, and shows how many fixed positions that gains in RTKLIB.")

    def shortHelpString(self) -> str:
        return help_page(
            self.shortDescription(),
            tr("On the map, rings are the positions before cleaning and dots those after. Green is fixed."),
            tr("It needs the program rnx2rtkp, of RTKLIB 2.4.3 or RTKLIB-EX."),
            _where_to_set(),
        )

    def initAlgorithm(self, configuration: Any = None) -> None:
        self._add_inputs()
        self.add(
            QgsProcessingParameterFolderDestination("FOLDER", tr("Folder for RTKLIB's files")),
            tr("Keeps both solutions (.pos), the configuration used, the cleaned files and the report."),
        )
        self.add(
            parameters.sink("BEFORE", tr("Positions before cleaning"), parameters.POINT_LAYER),
            tr("RTKLIB's solution from the original files, coloured by quality."),
        )
        self.add(
            parameters.sink("AFTER", tr("Positions after cleaning"), parameters.POINT_LAYER),
            tr("RTKLIB's solution from the cleaned files, coloured by quality."),
        )
        self.add(
            parameters.sink("OUTPUT", tr("Slips"), parameters.POINT_LAYER),
            tr("The rover's slips, where it was when they happened."),
        )
        for output in (
            QgsProcessingOutputHtml("REPORT", tr("Report")),
            QgsProcessingOutputFile("CLEANED_ROVER", tr("Cleaned rover")),
            QgsProcessingOutputFile("CLEANED_BASE", tr("Cleaned base")),
            QgsProcessingOutputFile("POS_BEFORE", tr("Solution before cleaning (.pos)")),
            QgsProcessingOutputFile("POS_AFTER", tr("Solution after cleaning (.pos)")),
            QgsProcessingOutputFile("CONFIG_USED", tr("Configuration used")),
            QgsProcessingOutputNumber("FIX_RATE_BEFORE", tr("Fix rate before cleaning (%)")),
            QgsProcessingOutputNumber("FIX_RATE_AFTER", tr("Fix rate after cleaning (%)")),
            QgsProcessingOutputNumber("RESETS_BEFORE", tr("Ambiguity resets before cleaning")),
            QgsProcessingOutputNumber("RESETS_AFTER", tr("Ambiguity resets after cleaning")),
            QgsProcessingOutputNumber("SLIP_COUNT", tr("Number of slips")),
        ):
            self.addOutput(output)

    def _add_inputs(self) -> None:
        self.add(
            QgsProcessingParameterFile("ROVER", tr("Rover observations")),
            tr("The RINEX file of the receiver whose positions you want."),
        )
        self.add(
            QgsProcessingParameterFile("BASE", tr("Base observations")),
            tr("The RINEX file of a nearby base station, for the same time."),
        )
        self.add(
            parameters.file_list("NAV", tr("Navigation or SP3 files"), optional=False),
            tr("Orbits for the time of the observations."),
        )
        self.add(
            QgsProcessingParameterString("BASE_POSITION", tr("Base position"), optional=True),
            tr(
                "Latitude, longitude (degrees) and ellipsoidal height, or X, Y and Z, in metres. When empty, it comes "
                "from the configuration or the base's header, and any error there moves every position."
            ),
        )
        parameters.add_combined_options(self)
        parameters.add_systems(self)
        self.add(
            QgsProcessingParameterFile("CONFIG", tr("RTKLIB configuration"), optional=True),
            tr("Your own .conf file, in place of the default settings for a kinematic solution."),
            advanced=True,
        )

    def work(self, job: Job) -> dict[str, Any]:
        rover, base = job.required_file("ROVER"), job.required_file("BASE")
        nav, config = job.files("NAV", required=True), job.file("CONFIG")
        try:
            program = find_program(rtklib_program())
        except SlipScanError as error:
            raise SlipScanError(f"{error}. {_where_to_set()}") from error
        folder = job.required_folder("FOLDER")
        job.outputs.check([rover, base, *nav, config])
        comparison = compare_rtk(
            rover,
            base,
            nav,
            folder,
            config=config,
            base_position=job.text("BASE_POSITION") or None,
            program=program,
            progress=job.step(tr("Cleaning, and running RTKLIB twice"), 0, 0.97),
            systems=parameters.read_systems(job),
            **parameters.read_combined_options(job),
        )
        job.warn(comparison.warnings)
        job.say(*summary_lines(comparison))
        _add_layers(job, comparison)
        return {"FOLDER": folder, **_results(comparison)}


def _where_to_set() -> str:
    return tr("If the program is not on PATH, set it under Settings > Options > Processing > Providers > SlipScan.")


def _add_layers(job: Job, comparison: RtkComparison) -> None:
    solution, slips = comparison.after.solution, comparison.rover.slips
    job.outputs.add_layer("BEFORE", solution_layer(comparison.before.solution, rings=True))
    job.outputs.add_layer("AFTER", solution_layer(solution, rings=False))
    places = receiver_positions(comparison.rover, Route.of(solution.gps_seconds, solution.ecef_m, "rtklib"))
    job.outputs.add_layer(
        "OUTPUT", slips_layer([(slips, *places)], has_subseconds(comparison.rover.observations.times))
    )


def _results(comparison: RtkComparison) -> dict[str, Any]:
    before, after = comparison.before, comparison.after
    files = {
        "REPORT": comparison.report,
        "CLEANED_ROVER": comparison.cleaned_rover,
        "CLEANED_BASE": comparison.cleaned_base,
        "POS_BEFORE": before.pos,
        "POS_AFTER": after.pos,
        "CONFIG_USED": comparison.config,
    }
    return {
        **{name: str(path) for name, path in files.items() if path},
        "FIX_RATE_BEFORE": before.fix_rate,
        "FIX_RATE_AFTER": after.fix_rate,
        "RESETS_BEFORE": before.resets,
        "RESETS_AFTER": after.resets,
        "SLIP_COUNT": comparison.rover.slip_count,
    }
