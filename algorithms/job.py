"""One run of an algorithm: its parameters' values, its log and its outputs."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

from qgis.core import QgsProcessingAlgorithm, QgsProcessingContext, QgsProcessingFeedback, QgsProperty

from ..core.errors import Cancelled, SlipScanError
from ..core.files.output import make_folder
from ..core.messages import Message, option, worded
from ..core.progress import Progress, part_of
from ..core.report.page import require_plots
from ..core.verdicts import Verdict
from .delivery.outputs import Outputs
from .engine_thread import EngineThread, Result
from .layers.layer import from_attribute
from .proj import crs_name

PROJECT_CRS = "ProjectCrs"
# Such as EPSG:32632+5773, whose heights an older QGIS would drop.
COMPOUND_CODE = re.compile(r"\w+:\d+\+(\w+:)?\d+")


@dataclass(frozen=True)
class Job:
    """For the engine's thread: `algorithm` and `feedback` relay their calls to Processing's."""

    algorithm: QgsProcessingAlgorithm
    parameters: dict[str, Any]
    context: QgsProcessingContext
    feedback: QgsProcessingFeedback
    outputs: Outputs
    thread: EngineThread
    warned: set[str] = field(default_factory=set)

    def in_qgis(self, function: Callable[..., Result], *arguments: Any) -> Result:
        """Call what opens or reads a layer, which QGIS allows on Processing's thread only."""
        return self.thread.in_qgis(function, *arguments)

    def file(self, name: str) -> str | None:
        return self.algorithm.parameterAsFile(self.parameters, name, self.context) or None

    def required_file(self, name: str) -> str:
        path = self.file(name)
        if path is None:
            raise self._missing(name)
        return path

    def files(self, name: str, required: bool = False) -> list[str]:
        paths = [path for path in self.algorithm.parameterAsFileList(self.parameters, name, self.context) if path]
        if required and not paths:
            raise self._missing(name)
        return paths

    def text(self, name: str) -> str:
        return str(self.algorithm.parameterAsString(self.parameters, name, self.context)).strip()

    def is_given(self, name: str) -> bool:
        value = self.parameters.get(name)
        if isinstance(value, QgsProperty):
            value = self.text(name)
        value = value.strip() if isinstance(value, str) else from_attribute(value)
        return value is not None and value != "" and self.algorithm.parameterDefinition(name) is not None

    def crs(self, name: str) -> str | None:
        """A reference system as the core takes it."""
        value = self.parameters.get(name, self.algorithm.parameterDefinition(name).defaultValue())
        if from_attribute(value) is None or value == "":  # PROJ would complain of an empty name
            return None
        if isinstance(value, str) and COMPOUND_CODE.fullmatch(value):
            return value
        crs = self.algorithm.parameterAsCrs(self.parameters, name, self.context)
        if crs.isValid():
            return crs_name(crs)
        return value if isinstance(value, str) and value != PROJECT_CRS else None

    def flag(self, name: str) -> bool:
        return bool(self.algorithm.parameterAsBoolean(self.parameters, name, self.context))

    def integer(self, name: str) -> int:
        return int(self.algorithm.parameterAsInt(self.parameters, name, self.context))

    def number(self, name: str) -> float:
        return float(self.algorithm.parameterAsDouble(self.parameters, name, self.context))

    def optional_number(self, name: str) -> float | None:
        return self.number(name) if self.text(name) else None

    def choice(self, name: str) -> int:
        return int(self.algorithm.parameterAsEnum(self.parameters, name, self.context))

    def choices(self, name: str) -> list[int]:
        if self.parameters.get(name) in (None, "", []):
            return []  # QGIS 3.22 would answer with the first choice
        return list(self.algorithm.parameterAsEnums(self.parameters, name, self.context))

    def folder(self, name: str) -> str | None:
        """An output folder. Ask once, as a temporary one gets a new name each time."""
        return self.algorithm.parameterAsFileOutput(self.parameters, name, self.context) or None

    def required_folder(self, name: str) -> str:
        """An output folder, made now so that other outputs can lie in it."""
        folder = self.folder(name)
        if folder is None:
            raise self._missing(name)
        return str(make_folder(folder))

    def wants_report(self) -> bool:
        """A QGIS without matplotlib still gets every other output."""
        if not self.outputs.wants("REPORT"):
            return False
        try:
            require_plots()
        except SlipScanError as error:
            self.warn([Message("The report is left out: {cause}", cause=error.message)])
            return False
        return True

    def step(self, title: str, start: float, end: float) -> Progress:
        """Announce a step that fills `start` to `end` of the progress bar, and get its callback."""
        self.feedback.setProgressText(title)
        self._progress(start)
        return part_of(self._progress, start, end)

    def check_cancel(self, share: float = 0.0) -> None:
        if self.feedback.isCanceled():
            raise Cancelled

    def say(self, *lines: str) -> None:
        for line in lines:
            self.feedback.pushInfo(worded(line))

    def conclude(self, verdict: Verdict, lines: Iterable[str] | None = None) -> None:
        """Log a verdict, or the `lines` of a summary that has it. Our dialog also shows its headline."""
        self.say(*verdict.lines() if lines is None else lines)
        if hasattr(self.feedback, "take_verdict"):
            self.feedback.take_verdict(Verdict(verdict.tone, worded(verdict.headline)))

    def file_lines(self, *names: str) -> list[str]:
        """Where these outputs are written, in words."""
        wanted = [(name, self.outputs.target(name)) for name in names if self.outputs.target(name)]
        title = self.algorithm.parameterDefinition
        return [Message("{title}: {path}", title=title(name).description(), path=path) for name, path in wanted]

    def warn(self, warnings: Iterable[str]) -> None:
        """Each once, since a result repeats those that came early."""
        for warning in warnings:
            if warning not in self.warned:
                self.warned.add(warning)
                self.feedback.pushWarning(worded(warning))

    def report_error(self, message: str) -> None:
        """Of a part of the job, such as one file of a scan."""
        self.feedback.reportError(worded(message), False)

    def _progress(self, share: float) -> None:
        self.check_cancel()
        self.feedback.setProgress(100 * share)

    def _missing(self, name: str) -> SlipScanError:
        return SlipScanError(Message("{field} is empty: fill it in", field=option(name.lower())))
