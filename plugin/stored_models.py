"""The models in models/, as entries of the provider with stable ids and translated text."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingModelAlgorithm,
    QgsProcessingParameterFile,
    QgsProcessingParameterMultipleLayers,
)

from ..algorithms.base import MODELS, group_title, help_page
from ..algorithms.dialogs import own_dialog
from ..algorithms.help_pages import manual_url
from ..algorithms.parameters import observation_filter, use_file_chooser
from ..algorithms.settings import rtklib_fault
from ..algorithms.translation import tr

FOLDER = Path(__file__).resolve().parent / "models"


def _texts() -> dict[str, tuple[str, str]]:
    """The title and help of each model, by its file's name."""
    return {
        "cleanaboveelevation": (
            tr("Flag slips above an elevation"),
            tr("Writes the slips at or above an elevation into a RINEX file, and maps what it wrote."),
        ),
        "cleanthenrtklib": (
            tr("Clean, then run RTKLIB"),
            tr("Repairs and maps the rover's cycle slips, then runs RTKLIB before and after cleaning."),
        ),
    }


class StoredModel(QgsProcessingModelAlgorithm):
    def __init__(self, model_id: str) -> None:
        super().__init__()
        self.model_id = model_id
        self.NEEDS_RTKLIB = model_id == "cleanthenrtklib"
        self.fromFile(str(FOLDER / f"{model_id}.model3"))
        for parameter in self.parameterDefinitions():
            parameter.setDescription(tr(parameter.description()))
            # An output takes its help from its step, and QGIS's Extract by expression has none.
            parameter.setHelp(tr(parameter.help()) or tr("The rows that were written into the RINEX file."))
            if isinstance(parameter, QgsProcessingParameterMultipleLayers):
                use_file_chooser(parameter)
            elif isinstance(parameter, QgsProcessingParameterFile):
                parameter.setFileFilter(observation_filter())

    def name(self) -> str:
        return self.model_id

    def displayName(self) -> str:
        return _texts()[self.model_id][0]

    def shortDescription(self) -> str:
        return _texts()[self.model_id][1]

    def shortHelpString(self) -> str:
        editing = tr("To adapt this model, open plugin/models/{0}.model3 of the plugin's folder in the model designer.")
        return help_page(self.shortDescription(), editing.format(self.model_id))

    def helpUrl(self) -> str:
        return manual_url("qgis.md#models-and-batches")

    def createCustomParametersWidget(self, parent: Any = None) -> Any:
        return own_dialog(self, parent)

    def checkParameterValues(self, parameters: dict[str, Any], context: QgsProcessingContext) -> tuple[bool, str]:
        fault = rtklib_fault() if self.NEEDS_RTKLIB else ""
        return (False, fault) if fault else super().checkParameterValues(parameters, context)

    def groupId(self) -> str:
        return MODELS

    def group(self) -> str:
        return group_title(MODELS)

    def flags(self) -> Any:
        """QGIS 3.22 would run any model on the main thread, and freeze. Every step of these is safe on another."""
        return super().flags() & ~QgsProcessingAlgorithm.Flag.FlagNoThreading

    def createInstance(self) -> StoredModel:
        return StoredModel(self.model_id)


def stored_models() -> Iterator[StoredModel]:
    return map(StoredModel, _texts())
