"""slipscan:rtklibcompare"""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
from qgis.core import (
    QgsProcessingOutputFile,
    QgsProcessingOutputHtml,
    QgsProcessingOutputNumber,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFile,
    QgsProcessingParameterFolderDestination,
)

from ..core.features import Route, receiver_positions
from ..core.geodesy.ellipsoid import to_ecef
from ..core.jobs.compare_rtk import compare_rtk
from ..core.messages import Message
from ..core.report.rtk_summary import summary_lines
from ..core.report.rtk_verdict import verdict
from ..core.rtklib import MODES
from ..core.survey.comparison import RtkComparison
from ..core.survey.tables import events_table, point_table, positions_table
from . import parameters, survey_fields
from .base import POSITIONS, Algorithm, help_page
from .base_station import (
    add_base_click,
    add_base_feature,
    add_base_height,
    add_base_position,
)
from .cleaning_choice import add_cleaning, add_earlier_switches
from .job import Job
from .layers.layer import has_subseconds
from .layers.origins import Origin
from .layers.positions import cameras_layer, no_rows, point_layer, solution_layer
from .layers.slips import slips_layer
from .titles import station_and_day
from .translation import tr


class RtklibCompare(Algorithm):
    ID = "rtklibcompare"
    GROUP = POSITIONS
    MANUAL = "rtklib.md"
    NEEDS_RTKLIB = True

    def displayName(self) -> str:
        return tr("Run RTKLIB before and after cleaning")

    def shortDescription(self) -> str:
        return tr("Cleans a rover and its base, and shows how many fixed positions that gains in RTKLIB.")

    def shortHelpString(self) -> str:
        return help_page(
            self.shortDescription(),
            tr("For a day of points or a drone's photos, Static points and Drone photo positions are simpler."),
            tr(
                "On the map, rings are the positions before cleaning, and dots the best ones. Green fixes are "
                "confirmed by the original measurements. Purple stars are fixes that do not fit them: do not use those."
            ),
            survey_fields.rtklib_note(),
        )

    def keywords(self) -> Message:
        return Message("rinex,ppk,rtk,ppp,kinematic,track,post-processing,fix rate")

    def initAlgorithm(self, configuration: Any = None) -> None:
        self._add_inputs()
        survey_fields.add_output_system(self, in_scripts=None)
        survey_fields.add_marks(self, tr("The times of the photos. When empty, the rover's own time marks are used."))
        folder = QgsProcessingParameterFile.Behavior.Folder
        self.add(
            QgsProcessingParameterFile("PHOTOS", tr("Folder of photos"), folder, optional=True),
            tr("Gives each mark the name of its photo. They are matched by number, and checked by time."),
            advanced=True,
        )
        survey_fields.add_antennas(self)
        survey_fields.add_solver_settings(self)
        self.add(
            parameters.file_list("CLOCKS", tr("Satellite clock files"), optional=True),
            tr("Precise clocks (.clk) for a PPP configuration, from the same centre as the SP3 orbits."),
            advanced=True,
        )
        self._add_outputs()

    def _add_outputs(self) -> None:
        self.add(
            QgsProcessingParameterFolderDestination("FOLDER", tr("Folder for RTKLIB's files")),
            tr("Keeps best.pos and both solutions, events.csv, the configuration, the cleaned files and the report."),
        )
        self.add(
            parameters.sink("BEST", tr("Best positions"), parameters.POINT_LAYER),
            tr("The positions to use: at each epoch the best of all RTKLIB's runs, with the name of that run."),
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
        self.add(
            parameters.sink("CAMERAS", tr("Camera positions"), parameters.POINT_LAYER),
            tr("A point for each camera mark, from the best positions. It opens only if there are marks."),
        )
        self.add(
            parameters.sink("POINT", tr("Static point"), parameters.POINT_LAYER),
            tr("The one coordinate of a static run, with its precision. It opens only in static mode."),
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
            QgsProcessingOutputFile("POS_BEST", tr("Best positions (.pos)")),
            QgsProcessingOutputFile("EVENTS_CSV", tr("Camera positions (CSV)")),
            QgsProcessingOutputNumber("CONFIRMED_RATE_BEFORE", tr("Confirmed fixes before cleaning (%)")),
            QgsProcessingOutputNumber("CONFIRMED_RATE_AFTER", tr("Confirmed fixes after cleaning (%)")),
            QgsProcessingOutputNumber("DOUBTFUL_RATE_BEFORE", tr("Doubtful fixes before cleaning (%)")),
            QgsProcessingOutputNumber("DOUBTFUL_RATE_AFTER", tr("Doubtful fixes after cleaning (%)")),
            QgsProcessingOutputNumber("CONFIRMED_RATE_BEST", tr("Confirmed fixes among the best positions (%)")),
        ):
            self.addOutput(output)

    def _add_inputs(self) -> None:
        self.add(
            parameters.file_list("ROVER", tr("Rover observations"), optional=False),
            tr("RINEX files or raw logs of the receiver whose positions you want. Several files are joined."),
        )
        survey_fields.add_base_files(self, optional=True)
        survey_fields.add_orbits(self)
        add_cleaning(self)
        add_earlier_switches(self)
        self.add(
            QgsProcessingParameterEnum("MODE", tr("Mode"), [tr("Kinematic"), tr("Static")], optional=True),
            tr("Static gives one point. When not chosen, the configuration decides, or else it is kinematic."),
        )
        add_base_position(self)
        add_base_feature(self)
        add_base_click(self)
        add_base_height(self)
        survey_fields.add_rover_height(
            self, tr("The length of the pole. The results are then the marker's. Leave it unset for a drone.")
        )

    def work(self, job: Job) -> dict[str, Any]:
        rovers, bases, nav = job.files("ROVER", required=True), job.files("BASE"), job.files("NAV")
        options = {**survey_fields.read_survey(job), **survey_fields.read_marks(job)}
        clocks, folder = job.files("CLOCKS"), job.required_folder("FOLDER")
        job.outputs.check([*rovers, *bases, *nav, *clocks, options["events"]])
        comparison = compare_rtk(
            rovers,
            bases or None,
            nav,
            folder,
            rover_height_m=job.optional_number("ROVER_HEIGHT"),
            mode=survey_fields.chosen(job, "MODE", MODES),
            clocks=clocks,
            photos=job.file("PHOTOS"),
            progress=job.step(tr("Cleaning, and running RTKLIB"), 0, 0.97),
            **options,
        )
        job.warn(comparison.warnings)
        job.conclude(verdict(comparison), summary_lines(comparison))
        job.outputs.name_run(station_and_day(comparison.rover.observations))
        _add_layers(job, comparison)
        return {"FOLDER": folder, **_results(comparison)}


def _add_layers(job: Job, comparison: RtkComparison) -> None:
    before, after, rover = comparison.before, comparison.after, comparison.rover
    best, output = comparison.best, comparison.output
    route = Route.of(best.solution.gps_seconds, best.solution.ecef_m, "rtklib")
    x, y, _ = output.xyz(to_ecef(*receiver_positions(rover, route), np.zeros(len(rover.slips)))).T
    slips = slips_layer([(rover.slips, x, y)], has_subseconds(rover.observations.times), [Origin.of(rover)])
    slips = replace(slips, crs=output.crs)
    positions = {
        "BEFORE": solution_layer(positions_table(before.solution, before.check, output), rings=True),
        "AFTER": solution_layer(positions_table(after.solution, after.check, output), rings=False),
        "BEST": solution_layer(positions_table(best.solution, best.check, output, best.runs), rings=False),
    }
    positions["AFTER"] = replace(positions["AFTER"], is_shown=not job.outputs.wants("BEST"))
    # From the bottom up. A pruned run has so many rows that they would hide the fixes.
    layers = {"OUTPUT": slips, **positions} if rover.options.prune else {**positions, "OUTPUT": slips}
    cameras, point = comparison.events, comparison.point
    layers["CAMERAS"] = cameras_layer(no_rows(output) if cameras is None else events_table(cameras, output))
    layers["POINT"] = point_layer(
        no_rows(output) if point is None else point_table(point, output), rover.observations.station
    )
    for name, layer in layers.items():
        job.outputs.add_layer(name, layer)


def _results(comparison: RtkComparison) -> dict[str, Any]:
    before, after = comparison.before, comparison.after
    files = {
        "REPORT": comparison.report,
        "CLEANED_ROVER": comparison.cleaned_rover,
        "CLEANED_BASE": comparison.cleaned_base,
        "POS_BEFORE": before.pos,
        "POS_AFTER": after.pos,
        "CONFIG_USED": comparison.config,
        "POS_BEST": comparison.best_pos,
        "EVENTS_CSV": comparison.events_csv,
    }
    return {
        **{name: str(path) for name, path in files.items() if path},
        "FIX_RATE_BEFORE": before.fix_rate,
        "FIX_RATE_AFTER": after.fix_rate,
        "CONFIRMED_RATE_BEFORE": before.confirmed_rate,
        "CONFIRMED_RATE_AFTER": after.confirmed_rate,
        "DOUBTFUL_RATE_BEFORE": before.doubtful_rate,
        "DOUBTFUL_RATE_AFTER": after.doubtful_rate,
        "CONFIRMED_RATE_BEST": comparison.best.confirmed_rate,
        "RESETS_BEFORE": before.resets,
        "RESETS_AFTER": after.resets,
        "SLIP_COUNT": comparison.rover.slip_count,
    }
