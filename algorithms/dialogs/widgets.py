"""A chooser for several files.

QGIS's own takes them for layers: it hides their names, and forgets them when a run is repeated from the history or a
batch column is filled down.
"""

from __future__ import annotations

from typing import Any

from processing.gui.wrappers import WidgetWrapper
from qgis.core import (
    QgsApplication,
    QgsProcessingContext,
    QgsProcessingParameters,
    QgsSettings,
)
from qgis.gui import QgsFileWidget
from qgis.PyQt.QtCore import QCoreApplication
from qgis.PyQt.QtWidgets import QFileDialog, QLabel, QToolButton

from ..translation import tr
from .suggestions import NavigationSearch, Suggestion, existing_files

OBSERVATIONS = ("INPUT", "ROVER", "BASE")
LAST_INPUT_FOLDER = "Processing/LastInputPath"  # where QGIS's own pickers start in a new dialog
OPTIONAL_LABEL = ("QObject", "%1 [optional]")  # the context and text in QGIS's catalogue, not in ours


# Not on QgsAbstractProcessingParameterWidgetWrapper, which leaves a dangling pointer to a widget made in Python.
class FileList(WidgetWrapper):
    def createWidget(self, kinds: str = "") -> QgsFileWidget:
        chooser = QgsFileWidget()
        chooser.setStorageMode(QgsFileWidget.StorageMode.GetMultipleFiles)
        chooser.setDialogTitle(self.parameterDefinition().description())
        chooser.setFilter(kinds)
        chooser.setDefaultRoot(QgsSettings().value(LAST_INPUT_FOLDER, ""))
        chooser.fileChanged.connect(lambda _: self.widgetValueHasChanged.emit(self))
        return chooser

    def createLabel(self) -> QLabel | None:
        """With QGIS's own translation of "optional", which the base class lacks."""
        label = super().createLabel()
        if label is not None and label.text().endswith(" [optional]"):
            pattern = QCoreApplication.translate(*OPTIONAL_LABEL)
            label.setText(pattern.replace("%1", self.parameterDefinition().description()))
        return label

    def setValue(self, value: Any) -> None:
        listed = QgsProcessingParameters.parameterAsFileList(self.parameterDefinition(), value, QgsProcessingContext())
        paths = [path for path in listed if path]
        self.widget.setFilePath(paths[0] if len(paths) == 1 else " ".join(f'"{path}"' for path in paths))

    def value(self) -> list[str] | None:
        return [path for path in QgsFileWidget.splitFilePaths(self.widget.filePath()) if path] or None


class NavigationList(FileList):
    """Also takes a folder, and offers the navigation files that lie beside the observations."""

    _search: NavigationSearch | None = None

    def createWidget(self, kinds: str = "") -> QgsFileWidget:
        chooser = super().createWidget(kinds)
        button = QToolButton()
        button.setIcon(QgsApplication.getThemeIcon("/mIconFolder.svg"))
        button.setToolTip(tr("Choose a folder of navigation files"))
        button.clicked.connect(self._choose_folder)
        chooser.layout().addWidget(button)
        return chooser

    def postInitialize(self, wrappers: list[Any]) -> None:
        self._suggestion = Suggestion(self)
        self._search = NavigationSearch(self.widget, self._suggestion.offer)
        self._observations = [wrapper for wrapper in wrappers if wrapper.parameterDefinition().name() in OBSERVATIONS]
        for wrapper in self._observations:
            wrapper.widgetValueHasChanged.connect(self._look)

    def value(self) -> list[str] | None:
        if self._search is not None:
            self._search.finish()  # Run may be pressed before the search has ended
        return super().value()

    def _look(self) -> None:
        if self._search is not None:
            self._search.start(
                [path for field in self._observations for path in existing_files(field.parameterValue())]
            )

    def _choose_folder(self) -> None:
        folder = QFileDialog.getExistingDirectory(self.widget, self.widget.dialogTitle(), self.widget.defaultRoot())
        if folder:
            self.setValue([folder])
