"""slipscan:staticpoints"""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsProcessingOutputFile,
    QgsProcessingOutputHtml,
    QgsProcessingOutputNumber,
    QgsProcessingParameterFile,
    QgsProcessingParameterFolderDestination,
)

from ..core.jobs.points import static_points
from ..core.messages import Message
from ..core.report.points_report import summary_lines
from . import parameters, survey_fields
from .base import POSITIONS, Algorithm, help_page
from .base_station import add_base_feature, add_base_height, add_base_position
from .cleaning_choice import add_cleaning
from .job import Job
from .ladder import PRUNE
from .layers.positions import points_layer
from .titles import stations_and_days
from .translation import tr

UTC_OFFSETS_H = (-12, 14)


class StaticPoints(Algorithm):
    ID = "staticpoints"
    GROUP = POSITIONS
    MANUAL = "points.md"
    NEEDS_RTKLIB = True

    def displayName(self) -> str:
        return tr("Static points")

    def shortDescription(self) -> str:
        return tr("Computes the coordinates of a day of points from a base, with a page to print for the client.")

    def shortHelpString(self) -> str:
        return help_page(
            self.shortDescription(),
            tr("Each rover file is one point, unless the receiver or your field book marks several points in it."),
            tr("On the map, a green triangle is a fixed point. A red diamond is not fixed, and its row says why."),
            survey_fields.rtklib_note(),
        )

    def keywords(self) -> Message:
        return Message("static,ppk,post-processing,survey,control point,gcp,occupation,stop and go,baseline,rinex")

    def initAlgorithm(self, configuration: Any = None) -> None:
        tables = parameters.file_filter(tr("CSV files"), "*.csv *.txt *.tsv")
        self.add(
            parameters.file_list("ROVER", tr("Rover observations"), optional=False),
            tr("RINEX files or raw logs, each with one point or several."),
        )
        survey_fields.add_base_files(self)
        survey_fields.add_orbits(self)
        survey_fields.add_rover_height(
            self, tr("The length of the pole, for every point. When not set, the field book or the files give it.")
        )
        self.add(
            QgsProcessingParameterFile("FIELD_BOOK", tr("Field book"), optional=True, fileFilter=tables),
            tr("A CSV file with a row for each point: name, start, end and antenna height."),
        )
        add_base_position(self)
        add_base_feature(self)
        add_base_height(self)
        survey_fields.add_output_system(self)
        self.add(
            QgsProcessingParameterFile("KNOWN_POINTS", tr("Known points"), optional=True, fileFilter=tables),
            tr("A CSV file of names and coordinates. The results then show how far each is missed."),
            advanced=True,
        )
        self.add(
            parameters.decimal("UTC_OFFSET", tr("Field book's hours ahead of UTC"), None, *UTC_OFFSETS_H),
            tr("For a field book in local time, such as 8 for China. When not set, its times are GPS time."),
            advanced=True,
        )
        add_cleaning(self, PRUNE, advanced=True)
        survey_fields.add_antennas(self)
        survey_fields.add_solver_settings(self)
        self._add_outputs()

    def _add_outputs(self) -> None:
        self.add(
            QgsProcessingParameterFolderDestination("FOLDER", tr("Folder for the results")),
            tr("Receives points.csv and the page to print."),
        )
        self.add(
            parameters.sink("OUTPUT", tr("Points"), parameters.POINT_LAYER),
            tr("The markers, with their names and their precision."),
        )
        self.addOutput(QgsProcessingOutputHtml("REPORT", tr("Report")))
        self.addOutput(QgsProcessingOutputFile("POINTS_CSV", tr("Points (CSV)")))
        self.addOutput(QgsProcessingOutputNumber("POINT_COUNT", tr("Number of points")))
        self.addOutput(QgsProcessingOutputNumber("FIXED_COUNT", tr("Number of fixed points")))

    def work(self, job: Job) -> dict[str, Any]:
        rovers, bases, nav = job.files("ROVER", required=True), job.files("BASE", required=True), job.files("NAV")
        book, known = job.file("FIELD_BOOK"), job.file("KNOWN_POINTS")
        options, folder = survey_fields.read_survey(job), job.required_folder("FOLDER")
        job.outputs.check([*rovers, *bases, *nav, book, known])
        survey = static_points(
            rovers,
            bases,
            nav,
            folder,
            field_book=book,
            known_points=known,
            rover_height_m=job.optional_number("ROVER_HEIGHT"),
            utc_offset_h=job.optional_number("UTC_OFFSET"),
            progress=job.step(tr("Cleaning, and running RTKLIB"), 0, 0.97),
            **options,
        )
        job.warn(survey.warnings)
        job.conclude(survey.verdict, summary_lines(survey))
        job.say(survey_fields.folder_line(folder))
        table = survey.table
        days = {start[:10] for start in table.columns["start"] if start}
        job.outputs.name_run(stations_and_days([self.displayName()], days))
        job.outputs.add_layer("OUTPUT", points_layer(table))
        counts = {"POINT_COUNT": len(table), "FIXED_COUNT": sum(point.fixed for point in survey.points)}
        return {"FOLDER": folder, "REPORT": str(survey.report), "POINTS_CSV": str(survey.csv), **counts}
