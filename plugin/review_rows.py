"""The rows of a slips layer in order of time, and a reviewer's edits to them."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from qgis.core import QgsFeature, QgsFeatureRequest, QgsVectorLayer

from ..algorithms.layers.layer import from_attribute
from ..algorithms.translation import tr
from ..core.features import SUBSECOND
from ..core.slips import HALF_CYCLE_REPAIRS, Action, Kind
from ..core.table.sheets import END_SUBSECOND


@dataclass(frozen=True)
class Event:
    """A row, as a reviewer may have edited it."""

    station: str
    satellite: str
    signal: str
    kind: str
    time: dt.datetime | None
    end: dt.datetime | None
    action: str = Action.FLAGGED
    test: str = ""
    cycles: float | None = None
    id: int = -1

    @classmethod
    def of(cls, row: QgsFeature) -> Event:
        values = dict(zip(row.fields().names(), map(from_attribute, row.attributes())))
        return cls(
            **{name: str(values.get(name) or "") for name in ("station", "satellite", "signal", "test")},
            kind=str(values.get("kind") or Kind.SLIP),
            action=str(values.get("action") or Action.FLAGGED),
            time=_time(values.get("time"), values.get(SUBSECOND)),
            end=_time(values.get("end"), values.get(END_SUBSECOND)),
            cycles=_number(values.get("cycles")),
            id=row.id(),
        )

    @property
    def order(self) -> tuple[Any, ...]:
        return self.time or dt.datetime.min, self.station, self.satellite, self.signal, self.id

    def takes(self, cycles: float | None) -> bool:
        """Whether the row can be repaired by so many cycles."""
        if self.kind == Kind.HALF_CYCLE:
            return cycles in HALF_CYCLE_REPAIRS
        return cycles is not None and cycles.is_integer()


def _time(value: Any, fraction_s: float | None) -> dt.datetime | None:
    try:
        time = (value if isinstance(value, dt.datetime) else dt.datetime.fromisoformat(value)).replace(tzinfo=None)
        return time.replace(microsecond=round(fraction_s * 1e6)) if fraction_s else time
    except (TypeError, ValueError):
        return None


def _number(value: Any) -> float | None:
    try:
        return float(value)
    except (TypeError, ValueError):
        return None


class Rows:
    """Reads a layer once, and follows its edits. `on_change` is called after each."""

    def __init__(self, layer: QgsVectorLayer, on_change: Callable[[], None]) -> None:
        self.layer, self._on_change = layer, on_change
        self._by_id: dict[int, Event] | None = None
        self._connections: list[tuple[Any, Any]] = [(layer.attributeValueChanged, self._reread_row)]
        for signal in (layer.featureAdded, layer.featureDeleted, layer.afterRollBack, layer.afterCommitChanges):
            self._connections.append((signal, self._forget))
        self._connections += [(layer.subsetStringChanged, self._forget), (layer.selectionChanged, self._tell)]
        for signal, slot in self._connections:
            signal.connect(slot)

    def release(self) -> None:
        for signal, slot in self._connections:
            signal.disconnect(slot)

    def get(self, row_id: int | None) -> Event | None:
        return None if row_id is None else self._events().get(row_id)

    def where(self, wanted: Callable[[Event], bool]) -> list[Event]:
        return sorted(filter(wanted, self._events().values()), key=lambda event: event.order)

    def removals(self, event: Event) -> list[Event]:
        """The rows that remove this row's signal at any time. A row without a signal removes all."""
        place = event.station, event.satellite
        return self.where(
            lambda other: (
                other.action == Action.REMOVED
                and (other.station, other.satellite) == place
                and other.signal in ("", event.signal)
                and other.time is not None
            )
        )

    def edit(self, event: Event, **values: Any) -> bool:
        """As one ordinary edit, which the user can undo, save or discard."""
        layer, fields = self.layer, self.layer.fields()
        if min(map(fields.lookupField, values)) < 0 or not (layer.isEditable() or layer.startEditing()):
            return False
        layer.beginEditCommand(tr("Review a slip"))
        for name, value in values.items():
            layer.changeAttributeValue(event.id, fields.lookupField(name), value)
        layer.endEditCommand()
        layer.triggerRepaint()
        return True

    def _events(self) -> dict[int, Event]:
        if self._by_id is None:
            rows: Iterable[QgsFeature] = self.layer.getFeatures(
                QgsFeatureRequest().setFlags(QgsFeatureRequest.Flag.NoGeometry)
            )
            self._by_id = {row.id(): Event.of(row) for row in rows}
        return self._by_id

    def _reread_row(self, row_id: int, *_: object) -> None:
        if self._by_id is not None:
            self._by_id[row_id] = Event.of(self.layer.getFeature(row_id))
        self._on_change()

    def _forget(self, *_: object) -> None:
        self._by_id = None
        self._on_change()

    def _tell(self, *_: object) -> None:
        self._on_change()
