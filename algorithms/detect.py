"""slipscan:detect"""

from __future__ import annotations

from typing import Any

from . import parameters
from .base import help_page
from .detector import Detector
from .job import Job
from .translation import tr


class Detect(Detector):
    ID = "detect"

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
                "To get a file for RTKLIB, give the cleaned RINEX a name. Each flag makes RTKLIB restart an "
                "ambiguity, so repair keeps more fixed positions than flags alone."
            ),
        )

    def add_options(self) -> None:
        parameters.add_combined_options(self)

    def read_options(self, job: Job) -> dict[str, Any]:
        return parameters.read_combined_options(job)
