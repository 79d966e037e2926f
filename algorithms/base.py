"""What every algorithm shares: its identity, and the handling of errors, Cancel and outputs."""

from __future__ import annotations

import html
import re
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
from ..core.files.output import outputs_together
from ..core.geodesy.proj import using_proj
from ..core.messages import Message, speaking, worded
from .delivery.open_files import open_files
from .delivery.outputs import Outputs
from .dialogs import own_dialog
from .engine_thread import EngineThread, Relayed
from .help_pages import manual_url
from .job import Job
from .proj import QgisProj
from .settings import rtklib_fault
from .translation import tr, voice_of

ICON_SVG = str(Path(__file__).resolve().parent.parent / "plugin" / "icon.svg")
CLEANING, POSITIONS, PUBLISHED, MODELS = "cleaning", "positions", "published", "models"


def group_title(group_id: str) -> str:
    return {
        CLEANING: tr("Find and clean"),
        POSITIONS: tr("Compute positions"),
        PUBLISHED: tr("Published methods"),
        MODELS: tr("Models"),
    }[group_id]


def help_page(*paragraphs: str) -> str:
    return "".join(f"<p>{html.escape(paragraph, quote=False)}</p>" for paragraph in paragraphs)


class Algorithm(QgsProcessingAlgorithm):
    """A subclass names itself, adds its parameters in `initAlgorithm` and does its work in `work`."""

    ID = ""
    GROUP = CLEANING
    MANUAL = "qgis.md"  # the page of docs/ that Help opens
    NEEDS_RTKLIB = False

    def __init__(self) -> None:
        super().__init__()
        self._open_files: dict[str, str] = {}

    def work(self, job: Job) -> dict[str, Any]:
        """Do the job, and return the outputs that `job.outputs` does not know of."""
        raise NotImplementedError

    def keywords(self) -> Message:
        """What finds this tool in the toolbox, with commas between."""
        return Message("rinex,cycle slip,carrier phase")

    def name(self) -> str:
        return self.ID

    def groupId(self) -> str:
        return self.GROUP

    def group(self) -> str:
        return group_title(self.GROUP)

    def tags(self) -> list[str]:
        """English ones too, in any language, as users know many of these terms only so."""
        keywords = [Message("gnss,gps,beidou"), self.keywords()]
        words = (word for text in keywords for word in re.split("[,，、]", f"{text},{tr(text.template)}"))
        return list(dict.fromkeys(filter(None, map(str.strip, words))))

    def icon(self) -> QIcon:
        return QIcon(ICON_SVG)

    def svgIconPath(self) -> str:
        return ICON_SVG

    def helpUrl(self) -> str:
        return manual_url(self.MANUAL)

    def createCustomParametersWidget(self, parent: Any = None) -> Any:
        return own_dialog(self, parent)

    def createInstance(self) -> Algorithm:
        return type(self)()

    def add(self, parameter: QgsProcessingParameterDefinition, help_text: str, *, advanced: bool = False) -> None:
        parameter.setHelp(help_text)
        if advanced:
            parameter.setFlags(parameter.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced)
        self.addParameter(parameter)

    def checkParameterValues(self, parameters: dict[str, Any], context: QgsProcessingContext) -> tuple[bool, str]:
        fault = rtklib_fault() if self.NEEDS_RTKLIB else ""
        return (False, fault) if fault else super().checkParameterValues(parameters, context)

    def prepareAlgorithm(
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback | None
    ) -> bool:
        """QGIS calls this on the project's thread, and on a copy of the algorithm that serves one run."""
        self._open_files = open_files(context.project())
        return True

    def processAlgorithm(
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback | None
    ) -> dict[str, Any]:
        feedback, thread = feedback or QgsProcessingFeedback(), EngineThread()
        outputs = Outputs(self, parameters, context, self._open_files)
        with speaking(voice_of(self)), using_proj(QgisProj(thread.in_qgis)), outputs:
            job = Job(Relayed(self, thread), parameters, context, Relayed(feedback, thread), outputs, thread)
            try:
                with outputs_together():
                    results = thread.run(lambda: self.work(job))
                    outputs.write_layers(job.check_cancel)
            except Cancelled:
                feedback.pushWarning(tr("Cancelled."))
                return {}
            except SlipScanError as error:
                raise QgsProcessingException(worded(error.message)) from None
            results.update(outputs.present())
            outputs.name_reports(results)
        feedback.setProgress(100)
        return results
