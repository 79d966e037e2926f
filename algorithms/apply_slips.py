"""slipscan:applyslips"""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingContext, QgsProcessingOutputNumber, QgsProcessingParameterFeatureSource

from ..core.cleaning import ppp_flags
from ..core.jobs.clean import load
from ..core.rinex import write_obs
from ..core.slips import Action, Slips
from . import parameters
from .base import Algorithm, help_page
from .delivery.open_files import place_of
from .job import Job
from .layers.origins import Origin
from .layers.slips import slips_look
from .slip_sources import named_file, origins_in_model, read_source, source_file, source_origins
from .titles import cleaned_stem, station_and_day
from .translation import tr


class ApplySlips(Algorithm):
    ID = "applyslips"
    MANUAL = "qgis.md#review-slips"

    def displayName(self) -> str:
        return tr("Write reviewed slips into RINEX")

    def shortDescription(self) -> str:
        return tr("Writes a slips table, or a part of it, into a copy of its observation file.")

    def shortHelpString(self) -> str:
        return help_page(
            self.shortDescription(),
            tr(
                "First filter the layer, select features, delete rows or add your own. Each row's action says what "
                "to do. “flagged” sets the loss-of-lock flag. “repaired” subtracts its cycles from the phase. "
                "“removed” deletes the signal from its time to its end. “none” does nothing."
            ),
            tr("Nothing is written if a row matches no observation, or the table is from another station or day."),
        )

    def initAlgorithm(self, configuration: Any = None) -> None:
        self.add(
            QgsProcessingParameterFeatureSource("SLIPS", tr("Slips"), [parameters.TABLE]),
            tr("A slips layer, with its filter and unsaved edits, or a CSV file from a spreadsheet."),
        )
        self.add(
            parameters.observation_file(optional=True),
            tr(
                "The original file in which the slips were found, not a cleaned copy. It is never changed. When "
                "empty, it is the one that the layer remembers."
            ),
        )
        parameters.add_ppp_flags(self)
        parameters.add_rtcm_date(self)
        parameters.add_cleaned_output(self, optional=False)
        self.addOutput(QgsProcessingOutputNumber("FLAGGED_ROWS", tr("Rows flagged")))
        self.addOutput(QgsProcessingOutputNumber("REPAIRED_ROWS", tr("Rows repaired")))
        self.addOutput(QgsProcessingOutputNumber("REMOVED_ROWS", tr("Rows removed")))

    def checkParameterValues(self, parameters: dict[str, Any], context: QgsProcessingContext) -> tuple[bool, str]:
        """QGIS would refuse a spreadsheet's CSV that it cannot open as a layer; SlipScan reads it, or says why not."""
        if named_file(parameters.get("SLIPS"), context) and parameters.get("CLEANED"):
            return True, ""
        return super().checkParameterValues(parameters, context)  # type: ignore[no-any-return]

    def work(self, job: Job) -> dict[str, Any]:
        table = (self, job.parameters, "SLIPS", job.context)
        origins = job.in_qgis(source_origins, *table)
        source = job.file("INPUT") or (origins[0].path if len(origins) == 1 else job.required_file("INPUT"))
        known = [*origins, *job.in_qgis(origins_in_model, job.context)]
        origin = next((origin for origin in known if place_of(origin.path) == place_of(source)), None)
        job.outputs.check([source, job.in_qgis(source_file, *table)])
        job.outputs.name_temporary("CLEANED", cleaned_stem(source))
        raw_log = parameters.read_raw_log_options(job)
        raw_log["rtcm_date"] = raw_log["rtcm_date"] or (origin.day if origin else "")
        observations, _, warnings = load(source, progress=job.step(tr("Reading the observations"), 0, 0.5), **raw_log)
        job.warn(warnings)
        slips = job.in_qgis(read_source, *table, observations, job.check_cancel)
        writing = job.step(tr("Writing the cleaned file"), 0.7, 1)
        earlier = [ppp_flags(observations, slips)] if job.flag("FOR_PPP") else []
        write_obs(observations, Slips.joined([slips, *earlier]), job.outputs.file("CLEANED"), progress=writing)
        if isinstance(job.parameters["SLIPS"], str):
            origin = origin or Origin.at(source, observations.station, *observations.times[[0, -1]])
            job.outputs.name_run(station_and_day(observations))
            job.outputs.present_input(job.parameters["SLIPS"], slips_look(slips, [origin]))
        rows = [int((slips.action == action).sum()) for action in (Action.FLAGGED, Action.REPAIRED, Action.REMOVED)]
        job.say(tr("Rows: {0}, of which flagged: {1}, repaired: {2}, removed: {3}.").format(len(slips), *rows))
        job.say(*job.file_lines("CLEANED"))
        if not any(rows):
            job.warn([tr("No row asks for a change, so the observations are copied unchanged.")])
        return dict(zip(("FLAGGED_ROWS", "REPAIRED_ROWS", "REMOVED_ROWS"), rows))
