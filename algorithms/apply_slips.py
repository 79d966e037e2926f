"""slipscan:applyslips"""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingContext, QgsProcessingOutputNumber, QgsProcessingParameterFeatureSource

from ..core.rinex import read_obs, write_obs
from ..core.slips import Action
from . import parameters
from .base import Algorithm, help_page
from .job import Job
from .slip_sources import named_file, read_source, source_file
from .translation import tr


class ApplySlips(Algorithm):
    ID = "applyslips"

    def displayName(self) -> str:
        return tr("Write reviewed slips into RINEX")

    def shortDescription(self) -> str:
        return tr("Writes a slips table, or a part of it, into a copy of its observation file.")

    def shortHelpString(self) -> str:
        return help_page(
            self.shortDescription(),
            tr(
                "Filter the layer, select features, delete rows or add your own. A row's action decides: flagged "
                "sets the loss-of-lock flag, repaired takes its cycles out of the phase, and none does nothing."
            ),
            tr("Nothing is written if a row matches no observation, or the table is from another station or day."),
        )

    def initAlgorithm(self, configuration: Any = None) -> None:
        self.add(
            parameters.observation_file(),
            tr("The original file in which the slips were found, not a cleaned copy. It is never changed."),
        )
        self.add(
            QgsProcessingParameterFeatureSource("SLIPS", tr("Slips"), [parameters.TABLE]),
            tr("A slips layer, with its filter and unsaved edits, or a CSV file from a spreadsheet."),
        )
        parameters.add_cleaned_output(self, optional=False)
        self.addOutput(QgsProcessingOutputNumber("FLAGGED_ROWS", tr("Rows flagged")))
        self.addOutput(QgsProcessingOutputNumber("REPAIRED_ROWS", tr("Rows repaired")))

    def checkParameterValues(self, parameters: dict[str, Any], context: QgsProcessingContext) -> tuple[bool, str]:
        """QGIS would refuse a spreadsheet's CSV that it cannot open as a layer; SlipScan reads it, or says why not."""
        if named_file(parameters.get("SLIPS"), context) and parameters.get("INPUT") and parameters.get("CLEANED"):
            return True, ""
        return super().checkParameterValues(parameters, context)  # type: ignore[no-any-return]

    def work(self, job: Job) -> dict[str, Any]:
        source = job.required_file("INPUT")
        job.outputs.check([source, job.in_qgis(source_file, self, job.parameters, "SLIPS", job.context)])
        observations = read_obs(source, progress=job.step(tr("Reading the observations"), 0, 0.5))
        job.warn(observations.warnings)
        slips = job.in_qgis(read_source, self, job.parameters, "SLIPS", job.context, observations, job.check_cancel)
        writing = job.step(tr("Writing the cleaned file"), 0.7, 1)
        write_obs(observations, slips, job.outputs.draft("CLEANED"), progress=writing)
        flagged, repaired = (int((slips.action == action).sum()) for action in (Action.FLAGGED, Action.REPAIRED))
        job.say(tr("Rows: {0}, of which flagged: {1}, repaired: {2}.").format(len(slips), flagged, repaired))
        if not flagged + repaired:
            job.warn([tr("No row asks for a flag or a repair, so the observations are copied unchanged.")])
        return {"FLAGGED_ROWS": flagged, "REPAIRED_ROWS": repaired}
