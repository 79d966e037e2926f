"""A chooser for several files.

QGIS's own takes them for layers: it hides their names, and forgets them when a run is repeated from the history or a
batch column is filled down.
"""

from __future__ import annotations

from typing import Any

from processing.gui.wrappers import WidgetWrapper
from qgis.core import QgsProcessingContext, QgsProcessingParameterDefinition, QgsProcessingParameters
from qgis.gui import QgsFileWidget, QgsGui
from qgis.PyQt.QtCore import QCoreApplication
from qgis.PyQt.QtWidgets import QLabel


# Not on QgsAbstractProcessingParameterWidgetWrapper, which leaves a dangling pointer to a widget made in Python.
class FileList(WidgetWrapper):
    """Processing makes it from a parameter's metadata, with a dialog and a cell of the batch table."""

    def __new__(cls, parameter: QgsProcessingParameterDefinition, dialog: Any, *cell: int) -> Any:
        if not hasattr(dialog, "childId"):
            return super().__new__(cls)
        # The model designer keeps QGIS's widget, which offers the outputs of earlier steps.
        registry = QgsGui.processingGuiRegistry()
        widget = registry.createModelerParameterWidget(dialog.model, dialog.childId, parameter, dialog.context)
        widget.setDialog(dialog)
        return widget

    def createWidget(self) -> QgsFileWidget:
        chooser = QgsFileWidget()
        chooser.setStorageMode(QgsFileWidget.StorageMode.GetMultipleFiles)
        chooser.setDialogTitle(self.parameterDefinition().description())
        return chooser

    def createLabel(self) -> QLabel | None:
        """With QGIS's own translation of "optional", which the base class lacks."""
        label = super().createLabel()
        if label is not None and label.text().endswith(" [optional]"):
            pattern = QCoreApplication.translate("QObject", "%1 [optional]")
            label.setText(pattern.replace("%1", self.parameterDefinition().description()))
        return label

    def setValue(self, value: Any) -> None:
        listed = QgsProcessingParameters.parameterAsFileList(self.parameterDefinition(), value, QgsProcessingContext())
        paths = [path for path in listed if path]
        self.widget.setFilePath(paths[0] if len(paths) == 1 else " ".join(f'"{path}"' for path in paths))

    def value(self) -> list[str] | None:
        return [path for path in QgsFileWidget.splitFilePaths(self.widget.filePath()) if path] or None
