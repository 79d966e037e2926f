"""The tables of the comparison of methods. Their columns are the CSV files', under names short enough for Shapefile."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from qgis.core import QgsConditionalStyle, QgsGeometry, QgsVectorLayer
from qgis.PyQt.QtGui import QColor

from ...core.compare import Comparison
from ...core.compare.classes import BOTH
from ...core.options import IONOSPHERE, PHASE_CODE
from ..translation import tr
from .layer import NO_GEOMETRY, Field, Layer
from .styling import INK, set_map_tip

OUTCOME_TINTS = {IONOSPHERE: "#cde6f5", PHASE_CODE: "#fcebc2", BOTH: "#f5c9ab"}


def classes_layer(comparison: Comparison) -> Layer:
    columns = {
        "station": Field("station", str, tr("Station"), 180),
        "day": Field("day", str, tr("Day")),
        "satellite": Field("satellite", str, tr("Satellite")),
        "thresholds": Field("thresholds", str, tr("Thresholds")),
        "outcome": Field("outcome", str, tr("Methods that fired")),
        "ionosphere_tested": Field("ion_tested", int, tr("Ionosphere: epochs tested")),
        "ionosphere_alarms": Field("ion_alarms", int, tr("Ionosphere: alarms")),
        "ionosphere_confirmed": Field("ion_conf", int, tr("Ionosphere: confirmed")),
        "ionosphere_rejected": Field("ion_reject", int, tr("Ionosphere: rejected")),
        "phase_code_tested": Field("pc_tested", int, tr("Phase minus code: epochs tested")),
        "phase_code_alarms": Field("pc_alarms", int, tr("Phase minus code: alarms")),
        "phase_code_confirmed": Field("pc_conf", int, tr("Phase minus code: confirmed")),
        "phase_code_rejected": Field("pc_reject", int, tr("Phase minus code: rejected")),
        "combined_slips": Field("slips", int, tr("Slips by the recommended detector")),
        "file": Field("file", str, tr("File"), 254),
    }
    return _table(columns, comparison.classes, _style_classes)


def statistics_layer(comparison: Comparison) -> Layer:
    columns = {
        "station": Field("station", str, tr("Station"), 180),
        "day": Field("day", str, tr("Day")),
        "system": Field("system", str, tr("System")),
        "orbit": Field("orbit", str, tr("Orbit")),
        "method": Field("method", str, tr("Method")),
        "signals": Field("signals", str, tr("Signals")),
        "satellites": Field("satellites", int, tr("Satellites")),
        "epochs": Field("tested", int, tr("Tested satellite-epochs")),
        "mean": Field("mean", float, tr("Mean (cycles)")),
        "spread": Field("spread", float, tr("Standard deviation (cycles)")),
        "robust_spread": Field("robust", float, tr("Robust standard deviation (cycles)")),
        "fixed_alarm_percent": Field("fixed_pct", float, tr("Alarms with fixed thresholds (%)")),
        "adaptive_alarm_percent": Field("adapt_pct", float, tr("Alarms with adaptive thresholds (%)")),
        "file": Field("file", str, tr("File"), 254),
    }
    return _table(columns, comparison.statistics, _style_statistics)


def _table(columns: dict[str, Field], records: Iterable[Any], style: Any) -> Layer:
    rows = ((QgsGeometry(), [getattr(record, name) for name in columns]) for record in records)
    return Layer(NO_GEOMETRY, list(columns.values()), rows, style)


def _style_classes(layer: QgsVectorLayer) -> None:
    styles = []
    for outcome, tint in OUTCOME_TINTS.items():
        style = QgsConditionalStyle(f"@value = '{outcome}'")
        style.setBackgroundColor(QColor(tint))
        style.setTextColor(QColor(INK))
        styles.append(style)
    layer.conditionalStyles().setFieldStyles("outcome", styles)
    set_map_tip(layer, 'concat("satellite", \' \', "day", \' \', "thresholds")', layer.fields().names())


def _style_statistics(layer: QgsVectorLayer) -> None:
    set_map_tip(layer, 'concat("system", \' \', "orbit", \' \', "signals")', layer.fields().names())
