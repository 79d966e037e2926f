"""What every algorithm shares: its identity, and the handling of errors, Cancel and outputs."""

from __future__ import annotations

import html
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingParameterDefinition,
)
from qgis.PyQt.QtGui import QIcon

from ..core.errors import Cancelled, SlipScanError
from .delivery.outputs import Outputs
from .job import Job
from .translation import tr

ICON_SVG = str(Path(__file__).resolve().parent.parent / "plugin" / "icon.svg")
CLEANING, PUBLISHED, MODELS = "cleaning", "published", "models"


def group_title(group_id: str) -> str:
    return {CLEANING: tr("Find and clean"), PUBLISHED: tr("Published methods"), MODELS: tr("Models")}[group_id]


def help_page(*paragraphs: str) -> str:
    return "".join(f"<p>{html.escape(paragraph, quote=False)}</p>" for paragraph in paragraphs)


class Algorithm(QgsProcessingAlgorithm):
    """A subclass names itself, adds its parameters in `initAlgorithm` and does its work in `work`."""

    ID = ""
    GROUP = CLEANING

    def work(self, job: Job) -> dict[str, Any]:
        """Do the job, and return the outputs that `job.outputs` does not know of."""
        raise NotImplementedError

    def name(self) -> str:
        return self.ID

    def groupId(self) -> str:
        return self.GROUP

    def group(self) -> str:
        return group_title(self.GROUP)

    def tags(self) -> list[str]:
        return tr("gnss,gps,beidou,rinex,cycle slip,carrier phase,rtklib,ppk").split(",")

    def icon(self) -> QIcon:
        return QIcon(ICON_SVG)

    def svgIconPath(self) -> str:
        return ICON_SVG

    def createInstance(self) -> Algorithm:
        return type(self)()

    def add(self, parameter: QgsProcessingParameterDefinition, help_text: str, *, advanced: bool = False) -> None:
        parameter.setHelp(help_text)
        if advanced:
            parameter.setFlags(parameter.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced)
        self.addParameter(parameter)

    def processAlgorithm(
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback | None
    ) -> dict[str, Any]:
        with Outputs(self, parameters, context) as outputs:
            job = Job(self, parameters, context, feedback or QgsProcessingFeedback(), outputs)
            try:
                results = self.work(job)
                results.update(outputs.commit(job.check_cancel))
            except Cancelled:
                return {}
            except SlipScanError as error:
                raise QgsProcessingException(outputs.explain(error)) from None
        job.feedback.setProgress(100)
        return results
