"""Processing's dialog, which here also fills in what follows from the user's choices."""

from __future__ import annotations

import os
from typing import Any

from processing.gui.AlgorithmDialog import AlgorithmDialog
from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingFeedback,
    QgsProcessingMultiStepFeedback,
    QgsProject,
    QgsSettings,
)
from qgis.gui import QgsFileWidget
from qgis.PyQt.QtCore import QCoreApplication, QSize, QTimer
from qgis.PyQt.QtGui import QTextCursor, QTextDocument
from qgis.PyQt.QtWidgets import QCheckBox, QComboBox, QLineEdit, QTextEdit

from ...core.verdicts import BAD, CAUTION, GOOD, Verdict, worst
from ..ladder import CHOICE, with_choice
from ..layers.origins import origins_of
from ..settings import rtklib_fault
from ..translation import tr
from .notice import Notice
from .suggestions import Suggestion, existing_files, free_cleaned_name, free_results_name
from .widgets import LAST_INPUT_FOLDER

CLEANED_COPY_OF = {"INPUT": "CLEANED", "BASE": "CLEANED_BASE"}
WANTING_A_FILE = (CHOICE, "BASE", "SLIPS")  # nobody sets these for the map alone
# What these deliver is handed on, and QGIS deletes a temporary folder when it closes.
RESULTS_BESIDE = {"staticpoints": "ROVER", "photopositions": "INPUT"}
EXAMPLES = {
    "BASE_POSITION": "30.52 114.49 30.0",
    "EXCLUDE": "G05, E:L5, 10:15-10:20",
    "RTCM_DATE": "2024-03-12",
    "BASE_ANTENNA": "TRM57971.00 TZGD",
    "ROVER_ANTENNA": "LEIGS18 NONE",
}
FIRST_SIZE = QSize(880, 660)
SEARCHED_CHARACTERS = 60
LAST_LINES_MS = 100  # QGIS queues the last lines of its log, and scrolls to each
SHORTEST_LIST = 20  # characters


class Dialog(AlgorithmDialog):
    _is_quiet = False

    def __init__(self, algorithm: QgsProcessingAlgorithm, parent: Any = None) -> None:
        super().__init__(algorithm, parent=parent)
        self._fields = self.mainWidget().wrappers
        names = ("INPUT", *CLEANED_COPY_OF.values())
        self._suggestions = {name: Suggestion(self._fields[name]) for name in names if name in self._fields}
        for name in {"INPUT", *WANTING_A_FILE} & set(self._fields):
            self._fields[name].widgetValueHasChanged.connect(self._suggest_cleaned_files)
        if {"INPUT", "SLIPS"} <= set(self._fields):
            self._fields["SLIPS"].widgetValueHasChanged.connect(self._suggest_origin)
            self._suggest_origin()
        if algorithm.name() in RESULTS_BESIDE:
            self._suggestions["FOLDER"] = Suggestion(self._fields["FOLDER"])
            self._fields[RESULTS_BESIDE[algorithm.name()]].widgetValueHasChanged.connect(self._suggest_folder)
        for picker in self.findChildren(QgsFileWidget):
            picker.fileChanged.connect(self._start_beside)
        for name, field in self._fields.items():
            _tidy(name, field)
        self._outcome_timer = QTimer(self, interval=LAST_LINES_MS, singleShot=True, timeout=self._show_outcome)
        self._notice = Notice()
        self.layout().insertWidget(0, self._notice)
        self._notice.say(rtklib_fault() if algorithm.NEEDS_RTKLIB else "", BAD)
        self.resize(FIRST_SIZE.boundedTo(self.screen().availableSize()))  # QGIS restores a size that the user chose

    def setParameters(self, parameters: dict[str, Any]) -> None:
        """The history holds runs of earlier releases too."""
        super().setParameters(with_choice(parameters))

    def tr(self, text: str, *details: Any) -> str:
        """QGIS's own lines of the log, which Qt would look up under this class's name."""
        return str(QCoreApplication.translate(AlgorithmDialog.__name__, text, *details))

    def createFeedback(self) -> QgsProcessingFeedback:
        self._notice.say("", GOOD)
        self._feedback = _Feedback(super().createFeedback())
        return self._feedback

    def finish(self, successful: bool, *arguments: Any, **options: Any) -> None:
        """After an error or Cancel, QGIS would say that the algorithm finished and made a report."""
        self._is_quiet = not successful
        try:
            super().finish(successful, *arguments, **options)
        finally:
            self._is_quiet = False
        if successful:
            self._outcome_timer.start()

    def setInfo(self, *arguments: Any, **options: Any) -> None:
        if not self._is_quiet:
            super().setInfo(*arguments, **options)

    def _show_outcome(self) -> None:
        """QGIS ends the log with a long list of outputs, which pushes the verdict and the warnings out of sight."""
        verdict, warnings = self._feedback.verdict, self._feedback.warnings
        lines = [verdict.headline] if verdict else []
        counts = [tr("Warnings: {0}. Read them in the log below.").format(len(warnings))] if warnings else []
        self._notice.say(
            " ".join(lines + counts), worst(verdict.tone if verdict else GOOD, CAUTION if warnings else GOOD)
        )
        log = self.findChild(QTextEdit, "txtLog")
        for first in (warnings + lines)[:1] if log else ():
            log.moveCursor(QTextCursor.MoveOperation.End)
            if log.find(first.splitlines()[0][:SEARCHED_CHARACTERS], QTextDocument.FindFlag.FindBackward):
                log.moveCursor(QTextCursor.MoveOperation.StartOfBlock)
                log.verticalScrollBar().setValue(log.verticalScrollBar().value() + log.cursorRect().top())

    def _value(self, name: str) -> Any:
        return self._fields[name].parameterValue() if name in self._fields else None

    def _suggest_origin(self) -> None:
        slips = self._value("SLIPS")
        if isinstance(slips, QgsProcessingFeatureSourceDefinition):
            slips = slips.source.staticValue()
        origins = origins_of(QgsProject.instance().mapLayer(slips)) if isinstance(slips, str) else []
        self._suggestions["INPUT"].offer(origins[0].path if len(origins) == 1 else None)

    def _suggest_cleaned_files(self) -> None:
        wanted = any(map(self._value, WANTING_A_FILE))
        for source, output in CLEANED_COPY_OF.items():
            if output in self._suggestions:
                files = existing_files(self._value(source))
                self._suggestions[output].offer(free_cleaned_name(files[0]) if files and wanted else None)

    def _suggest_folder(self) -> None:
        given = self._value(RESULTS_BESIDE[self.algorithm().name()])
        self._suggestions["FOLDER"].offer(free_results_name(given[0] if isinstance(given, list) else given))

    def _start_beside(self, chosen: str) -> None:
        for path in existing_files(QgsFileWidget.splitFilePaths(chosen))[:1]:
            QgsSettings().setValue(LAST_INPUT_FOLDER, os.path.dirname(path))
            for picker in self.findChildren(QgsFileWidget):
                picker.setDefaultRoot(os.path.dirname(path))


def _tidy(name: str, field: Any) -> None:
    """No text may widen the form, which would push the browse buttons out of sight."""
    widget, label, parameter = field.wrappedWidget(), field.wrappedLabel(), field.parameterDefinition()
    if label is not None:
        label.setWordWrap(True)
    if isinstance(widget, QComboBox):
        widget.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        widget.setMinimumContentsLength(SHORTEST_LIST)
    # Some are optional only for stored models' sake, which tells a user nothing.
    if isinstance(widget, QCheckBox):
        widget.setText(parameter.description())
    elif name == CHOICE:
        label.setText(parameter.description())
        widget.removeItem(0)  # "Not selected"
    elif isinstance(widget, QLineEdit) and name in EXAMPLES:
        widget.setPlaceholderText(tr("such as {0}").format(EXAMPLES[name]))


class _Feedback(QgsProcessingMultiStepFeedback):
    """Keeps what the dialog shows after a run, and keeps QGIS from calling a cancelled run failed."""

    def __init__(self, log: QgsProcessingFeedback) -> None:
        super().__init__(1, log)
        self._log = log  # QGIS keeps no reference to it
        self.warnings: list[str] = []
        self.verdict: Verdict | None = None

    def take_verdict(self, verdict: Verdict) -> None:
        self.verdict = verdict

    def pushWarning(self, warning: str) -> None:
        self.warnings.append(warning)
        super().pushWarning(warning)

    def reportError(self, error: str, fatalError: bool = False) -> None:
        if not self.isCanceled():
            super().reportError(error, fatalError)
