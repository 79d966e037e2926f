"""The engine's messages, with a dialog's fields in place of the command line's flags."""

from __future__ import annotations

import re

from qgis.core import QgsProcessingAlgorithm

# After a space or a bracket only, so that a file's name is left alone.
FLAG = re.compile(r"(?<![^\s(])--([a-z]+(?:-[a-z]+)*)(?![\w./\\-]\w)(?: [A-Z][A-Z-]*\b)?")
# Any other flag has the name of its parameter.
PARAMETER_OF_FLAG = {"base-output": "CLEANED_BASE", "output": "CLEANED", "reports": "REPORT_FOLDER"}


def in_dialog_terms(message: str, algorithm: QgsProcessingAlgorithm) -> str:
    def field(flag: re.Match[str]) -> str:
        parameter = algorithm.parameterDefinition(PARAMETER_OF_FLAG.get(flag[1], flag[1].upper().replace("-", "_")))
        return f"“{parameter.description()}”" if parameter else flag[0]

    return FLAG.sub(field, message)
