"""slipscan:detect"""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingParameterString

from . import parameters
from .base import help_page
from .detector import Detector
from .job import Job
from .translation import tr


class Detect(Detector):
    ID = "detect"
    MANUAL = "qgis.md#clean-a-file"

    def displayName(self) -> str:
        return tr("Detect cycle slips")

    def shortDescription(self) -> str:
        return tr("The recommended detector: finds, maps, flags and repairs cycle slips.")

    def shortHelpString(self) -> str:
        return help_page(
            self.shortDescription(),
            tr(
                "It weighs all the signals of a satellite together, and works out from the data whether the "
                "receiver moves. There is nothing to tune."
            ),
            tr(
                "Each flag makes RTKLIB restart an ambiguity, so repair keeps more fixed positions than flags alone. "
                "For a rover, give its base too and tick prune, then use both cleaned files in RTKLIB."
            ),
            tr("To judge a slip, choose Plugins > SlipScan > Plot a slip, and click it on the map."),
        )

    def add_options(self) -> None:
        self.add(
            parameters.observation_file("BASE", tr("Base observations"), optional=True),
            tr("A nearby base for the same time. The two files are then cleaned together, which can repair more."),
        )
        parameters.add_combined_options(self)
        self.add(
            QgsProcessingParameterString("BASE_POSITION", tr("Base position"), optional=True),
            tr("Latitude, longitude and height, or X, Y and Z in metres. Needed only if the base's header is far off."),
            advanced=True,
        )
        parameters.add_exclude(self)

    def add_file_outputs(self) -> None:
        parameters.add_cleaned_output(self, optional=True, by_default=True)
        self.add(
            parameters.cleaned_file("CLEANED_BASE", tr("Cleaned base"), optional=True),
            tr("The base's cleaned copy. Use it with the cleaned rover, as each holds its own part of the repairs."),
        )

    def add_slips_outputs(self) -> None:
        super().add_slips_outputs()
        self.add(
            parameters.sink("BASE_SLIPS", tr("Slips of the base"), parameters.POINT_LAYER),
            tr("The base's own slips. Without a base it is not made."),
        )

    def read_options(self, job: Job) -> dict[str, Any]:
        options = {**parameters.read_combined_options(job), "exclude": parameters.read_exclude(job)}
        return {**options, "base": job.file("BASE"), "base_position": job.text("BASE_POSITION") or None}

    def work(self, job: Job) -> dict[str, Any]:
        has_base = job.file("BASE") is not None
        if job.flag("REPAIR") or job.flag("PRUNE") or has_base:  # which the user does for a cleaned file's sake
            for name in ("CLEANED", "CLEANED_BASE")[: 1 + has_base]:
                job.in_qgis(job.outputs.require, name)
        return super().work(job)
