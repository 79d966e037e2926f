"""The slips layer: the slips table, a point per row."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np
from qgis.core import QgsAction, QgsVectorLayer

from ...core.features import SUBSECOND
from ...core.report.symbols import SYMBOLS
from ...core.slips import ACTIONS, KINDS, Slips
from ...core.table.sheets import END_SUBSECOND
from ..translation import tr
from .layer import POINTS, Field, Layer, Row, has_subseconds, point, subsecond_field
from .origins import Origin, remember
from .slip_symbols import count_heaps, set_symbols
from .styling import keep_labels_off, set_map_tip, set_times

Placed = tuple[Slips, np.ndarray, np.ndarray]  # a table with its rows' x and y, by default in degrees

# Projects store this, and the plugin's folder is named for the ZIP that it came from.
PLOT_COMMAND = """from qgis.utils import plugins
for plugin in plugins.values():
    if type(plugin).__name__ == 'SlipScanPlugin' and plugin.desktop:
        plugin.plot_slip('[% @layer_id %]', [% $id %])"""
ALWAYS_IN_LEGEND = ("slip", "slip_left")  # the second is what a review makes of the first


def slips_layer(parts: Iterable[Placed], subseconds: bool, origins: Sequence[Origin] = ()) -> Layer:
    return _layer(parts, subseconds, _Look(origins))


def base_slips_layer(placed: Placed, subseconds: bool, origin: Origin) -> Layer:
    """The map stays on the survey, as a base may stand far from it."""
    layer = _layer([placed], subseconds, _Look([origin], tr("Base {0}").format(origin.station)))
    return replace(layer, is_focus=False, is_active=False)


def slips_look(slips: Slips, origins: Sequence[Origin]) -> Layer:
    """For a layer that holds this table already."""
    look = _Look(origins)
    look.note_kinds(slips)
    return _layer((), has_subseconds(slips.time), look)


def _layer(parts: Iterable[Placed], subseconds: bool, look: _Look) -> Layer:
    fields = [
        Field("station", str, tr("Station"), 180),
        Field("time", dt.datetime, tr("Time")),
        Field("satellite", str, tr("Satellite"), 3),
        Field("signal", str, tr("Signal"), 3),
        Field("kind", str, tr("Kind"), 10, choices=KINDS),
        Field("cycles", float, tr("Step (cycles)"), decimals=2),
        Field("test", str, tr("Test"), 60),
        Field("statistic", float, tr("Statistic")),
        Field("threshold", float, tr("Threshold")),
        Field("action", str, tr("Action"), 10, choices=ACTIONS),
        Field("elevation", float, tr("Elevation (deg)"), decimals=1),
        Field("azimuth", float, tr("Azimuth (deg)"), decimals=1),
        *subsecond_field(subseconds),
        Field("end", dt.datetime, tr("End of the span")),
    ]
    if subseconds:
        fields.append(Field(END_SUBSECOND, float, tr("Fraction of the last second"), decimals=6))
    rows = _rows(parts, fields, look)
    return Layer(POINTS, fields, rows, look.style, is_focus=True, is_active=True, legend_lines=look.legend_lines)


def _rows(parts: Iterable[Placed], fields: Sequence[Field], look: _Look) -> Iterator[Row]:
    for slips, lon_deg, lat_deg in parts:
        look.note_kinds(slips)
        look.note_places(slips, lon_deg + 1j * lat_deg)
        for slip, lon, lat in zip(slips, lon_deg.tolist(), lat_deg.tolist()):
            end_fraction = slip.end.microsecond / 1e6 if slip.end else None
            values = {**vars(slip), SUBSECOND: slip.time.microsecond / 1e6, END_SUBSECOND: end_fraction}
            yield point(lon, lat), [values[field.name] for field in fields]


class _Look:
    """Learns what the layer holds as its rows go by, as those of a scan are never all in memory."""

    def __init__(self, origins: Sequence[Origin], heap_name: str = "") -> None:
        self._origins, self._heap_name = origins, heap_name
        self._keys = set(ALWAYS_IN_LEGEND)
        self._has_spans = self._has_angles = self._has_heap = self._is_spread = False

    def note_kinds(self, slips: Slips) -> None:
        self._keys |= {symbol.key for symbol in SYMBOLS if symbol.rows(slips).any()}
        self._has_spans |= not np.isnat(slips.end).all()
        self._has_angles |= bool(np.isfinite(slips.elevation).any())

    def note_places(self, slips: Slips, places: np.ndarray) -> None:
        count = len(np.unique(places[np.isfinite(places)]))
        self._is_spread |= count > 1
        self._has_heap |= count == 1 and slips.count_events(*KINDS) > 1

    def legend_lines(self) -> list[int]:
        return [line for line, symbol in enumerate(SYMBOLS) if symbol.key in self._keys]

    def style(self, layer: QgsVectorLayer) -> None:
        set_symbols(layer)
        if self._has_heap and not self._is_spread:
            # Beneath every station of a scan the advice would hide the map. The log has it.
            count_heaps(layer, advises_orbits=not self._has_angles and len(self._origins) < 2, name=self._heap_name)
        title = 'trim(concat("satellite", \' \', "signal", \' \', "kind"))'
        shown = ["station", "time", SUBSECOND, "end", "cycles", "action", "test", "statistic", "threshold", "elevation"]
        set_map_tip(layer, title, shown)
        keep_labels_off(layer)
        set_times(layer, "time", "end" if self._has_spans else None, end_is_optional=True)
        if self._origins:
            remember(layer, self._origins)
            _add_plot_action(layer)


def _add_plot_action(layer: QgsVectorLayer) -> None:
    actions, title = layer.actions(), tr("Plot the signal around this slip")
    if all(action.command() != PLOT_COMMAND for action in actions.actions()):
        scopes = {"Canvas", "Feature"}
        action = QgsAction(QgsAction.ActionType.GenericPython, title, PLOT_COMMAND, "", False, title, scopes)
        actions.addAction(action)
        actions.setDefaultAction("Canvas", action.id())
