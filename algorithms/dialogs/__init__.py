"""What the algorithms add to the dialogs of Processing. Where a QGIS lacks what that builds on, its own are used."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    Qgis,
    QgsProcessingAlgorithm,
    QgsProcessingModelChildParameterSource,
    QgsProcessingParameterDefinition,
)

from ..ladder import CHOICE, SWITCHES, with_choice
from ..niceties import nicety

FIRST_WITHOUT_PYTHON_WIDGETS = 40000


def own_dialog(algorithm: QgsProcessingAlgorithm, parent: Any) -> Any:
    """For None, QGIS shows its usual dialog."""
    with nicety():
        from .dialog import Dialog

        return Dialog(algorithm.create(), parent=parent)
    return None


def use_widget(parameter: QgsProcessingParameterDefinition, maker: type, **settings: str) -> None:
    """Processing calls `maker` with the parameter, the dialog and a cell of the batch table. It takes only a class."""
    if Qgis.QGIS_VERSION_INT < FIRST_WITHOUT_PYTHON_WIDGETS:
        parameter.setMetadata({"widget_wrapper": {"class": f"{__name__}.{maker.__name__}", **settings}})


class FileChooser:
    """Makes the widget for several files. The model designer keeps QGIS's, which offers earlier steps' outputs."""

    def __new__(cls, parameter: QgsProcessingParameterDefinition, dialog: Any, *cell: int, kinds: str = "") -> Any:
        if not _is_designer(dialog):
            with nicety():
                from .widgets import FileList, NavigationList

                return (NavigationList if parameter.name() == "NAV" else FileList)(parameter, dialog, kinds=kinds)
        return _usual_widget(parameter, dialog)


class DesignerChoice:
    """Makes the usual widget for CLEANING. The designer drops a step's hidden switches, so they become the choice."""

    def __new__(cls, parameter: QgsProcessingParameterDefinition, dialog: Any, *cell: int) -> Any:
        if _is_designer(dialog) and dialog.childId in dialog.model.childAlgorithms():
            with nicety():
                _convert_switches(dialog.model.childAlgorithm(dialog.childId))
        return _usual_widget(parameter, dialog)


def _convert_switches(step: Any) -> None:
    sources = step.parameterSources()
    switches = {name: source.staticValue() for name in SWITCHES for source in sources.get(name, ())}
    if CHOICE not in sources and CHOICE in (values := with_choice(switches)):
        step.addParameterSources(CHOICE, [QgsProcessingModelChildParameterSource.fromStaticValue(values[CHOICE])])


def _is_designer(dialog: Any) -> bool:
    return hasattr(dialog, "childId")


def _usual_widget(parameter: QgsProcessingParameterDefinition, dialog: Any) -> Any:
    from qgis.gui import QgsGui, QgsProcessingGui

    registry, kinds = QgsGui.processingGuiRegistry(), QgsProcessingGui.WidgetType
    if _is_designer(dialog):
        widget = registry.createModelerParameterWidget(dialog.model, dialog.childId, parameter, dialog.context)
    else:
        kind = kinds.Batch if "Batch" in type(dialog).__name__ else kinds.Standard
        widget = registry.createParameterWidgetWrapper(parameter, kind)
    widget.setDialog(dialog)
    return widget
