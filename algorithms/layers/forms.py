"""How a layer's fields show in its attribute table and its form."""

from __future__ import annotations

from collections.abc import Sequence

from qgis.core import QgsDefaultValue, QgsEditorWidgetSetup, QgsExpression, QgsVectorLayer

TIME_FORMAT = "yyyy-MM-dd HH:mm:ss"
TIME_COLUMN_PX = 190  # QGIS's usual 100 cut a time off after its date
UNBOUNDED = 1e15


def show_time(layer: QgsVectorLayer, index: int, with_milliseconds: bool) -> None:
    field = layer.fields().at(index)
    if field.isDateOrTime():  # in a Shapefile it is text
        settings = {
            "display_format": TIME_FORMAT + ".zzz" * with_milliseconds,
            "field_format": TIME_FORMAT,
            "allow_null": True,
            "calendar_popup": True,
        }
        layer.setEditorWidgetSetup(index, QgsEditorWidgetSetup("DateTime", settings))
    table = layer.attributeTableConfig()
    table.update(layer.fields())
    table.setColumnWidth([column.name for column in table.columns()].index(field.name()), TIME_COLUMN_PX)
    layer.setAttributeTableConfig(table)


def show_rounded(layer: QgsVectorLayer, index: int, decimals: int) -> None:
    settings = {"Precision": decimals, "Min": -UNBOUNDED, "Max": UNBOUNDED, "AllowNull": True, "Style": "SpinBox"}
    layer.setEditorWidgetSetup(index, QgsEditorWidgetSetup("Range", settings))


def show_choices(layer: QgsVectorLayer, index: int, choices: Sequence[str]) -> None:
    """A drop-down list, at its first choice in a new row."""
    layer.setEditorWidgetSetup(index, QgsEditorWidgetSetup("ValueMap", {"map": [{text: text} for text in choices]}))
    layer.setDefaultValueDefinition(index, QgsDefaultValue(QgsExpression.quotedString(choices[0])))
