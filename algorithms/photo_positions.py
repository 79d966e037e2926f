"""slipscan:photopositions"""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingOutputFile,
    QgsProcessingOutputHtml,
    QgsProcessingOutputNumber,
    QgsProcessingParameterFile,
    QgsProcessingParameterFolderDestination,
)

from ..core.jobs.photos import photo_positions
from ..core.messages import Message
from . import parameters, survey_fields
from .base import POSITIONS, Algorithm, help_page
from .base_station import add_base_feature, add_base_height, add_base_position
from .cleaning_choice import add_cleaning
from .job import Job
from .ladder import PRUNE
from .layers.positions import cameras_layer
from .translation import tr


class PhotoPositions(Algorithm):
    ID = "photopositions"
    GROUP = POSITIONS
    MANUAL = "photos.md"
    NEEDS_RTKLIB = True

    def displayName(self) -> str:
        return tr("Drone photo positions")

    def shortDescription(self) -> str:
        return tr("Gives each photo of a flight its position, for OpenDroneMap, Pix4D and Metashape.")

    def shortHelpString(self) -> str:
        return help_page(
            self.shortDescription(),
            tr("Choose the flight's folder as the drone wrote it, the base's files and the base position."),
            tr(
                "On the map, green photos have a fix that the original measurements confirm. The others get a wide "
                "accuracy in the exported files, or are left out. No photo is ever changed."
            ),
            survey_fields.rtklib_note(),
        )

    def keywords(self) -> Message:
        return Message("drone,uav,ppk,geotag,geotagging,photo,camera,dji,mrk,photogrammetry,odm,pix4d,metashape")

    def initAlgorithm(self, configuration: Any = None) -> None:
        self.add(
            QgsProcessingParameterFile("INPUT", tr("Flight folder"), QgsProcessingParameterFile.Behavior.Folder),
            tr(
                "One flight's folder, with its photos, log and marks, or a folder of flights. Nothing is written there."
            ),
        )
        survey_fields.add_base_files(self)
        survey_fields.add_orbits(self)
        add_base_position(self)
        add_base_feature(self)
        add_base_height(self)
        survey_fields.add_output_system(self)
        self.add(
            parameters.file_list("ROVER", tr("Rover observations"), optional=True),
            tr("Only for a drone whose log is not in the flight folder: its RINEX files or raw logs, with time marks."),
            advanced=True,
        )
        survey_fields.add_marks(self, tr("Only if the marks are neither in the flight folder nor in the rover's log."))
        add_cleaning(self, PRUNE, advanced=True)
        survey_fields.add_antennas(self)
        survey_fields.add_solver_settings(self)
        self._add_outputs()

    def _add_outputs(self) -> None:
        self.add(
            QgsProcessingParameterFolderDestination("FOLDER", tr("Folder for the results")),
            tr("Receives events.csv, geo.txt, pix4d.csv, metashape.csv and the report."),
        )
        self.add(
            parameters.sink("OUTPUT", tr("Photo positions"), parameters.POINT_LAYER),
            tr("A point for each photo, with its status and its precision."),
        )
        for output in (
            QgsProcessingOutputHtml("REPORT", tr("Report")),
            QgsProcessingOutputFile("EVENTS_CSV", tr("Camera positions (CSV)")),
            QgsProcessingOutputFile("GEO_TXT", tr("File for OpenDroneMap")),
            QgsProcessingOutputFile("PIX4D_CSV", tr("File for Pix4D")),
            QgsProcessingOutputFile("METASHAPE_CSV", tr("File for Metashape")),
            QgsProcessingOutputNumber("PHOTO_COUNT", tr("Number of photos")),
            QgsProcessingOutputNumber("CONFIRMED_COUNT", tr("Photos with a confirmed fix")),
        ):
            self.addOutput(output)

    def work(self, job: Job) -> dict[str, Any]:
        flights, bases = job.required_file("INPUT"), job.files("BASE", required=True)
        rovers, nav, folder = job.files("ROVER"), job.files("NAV"), job.required_folder("FOLDER")
        options = {**survey_fields.read_survey(job), **survey_fields.read_marks(job)}
        job.outputs.check([*rovers, *bases, *nav, options["events"]])
        progress = job.step(tr("Cleaning, and running RTKLIB"), 0, 0.97)
        survey = photo_positions(flights, bases, folder, nav=nav, rover=rovers, progress=progress, **options)
        job.warn(survey.warnings)
        job.conclude(survey.verdict, survey.summary)
        job.say(survey_fields.folder_line(folder))
        job.outputs.name_run(Path(flights).name)
        job.outputs.add_layer("OUTPUT", cameras_layer(survey.table, is_main=True))
        files = {
            "FOLDER": folder,
            "REPORT": survey.report,
            "EVENTS_CSV": survey.events_csv,
            "GEO_TXT": survey.geo_txt,
            "PIX4D_CSV": survey.pix4d_csv,
            "METASHAPE_CSV": survey.metashape_csv,
        }
        counts = {"PHOTO_COUNT": survey.photo_count, "CONFIRMED_COUNT": survey.confirmed_count}
        return {**{name: str(path) for name, path in files.items() if path}, **counts}
