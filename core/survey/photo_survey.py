"""The result of the photos job, and what it comes to."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from ..geodesy.output import OutputSystem
from ..messages import Message, joined
from ..rtklib.solution import NO_POSITION
from ..rtklib.workspace import EVENTS, EVENTS_LAYER
from ..setup.base_check import BaseStation
from ..verdicts import BAD, CAUTION, GOOD, Verdict
from .cameras import CameraPositions
from .check import CONFIRMED, DOUBTFUL, statuses
from .exports import METASHAPE, ODM, PIX4D, UNCONFIRMED_M
from .tables import PointTable, events_table

REPORT = "report.html"
UNCONFIRMED, UNPLACED = "unconfirmed", "unplaced"
# A model bridges this share of photos without a precise position easily.
GOOD_SHARE = 0.95


@dataclass(frozen=True, eq=False)
class FlightResult:
    name: str
    folder: Path  # the user's
    cameras: CameraPositions | None = None  # None if it failed
    error: str = ""  # why it failed
    unmatched: tuple[str, ...] = ()  # the photos that have no mark. Flights that share a folder list them once
    warnings: tuple[str, ...] = ()
    route_m: np.ndarray = field(default_factory=lambda: np.empty((0, 3)))  # the antenna's, in ECEF
    baseline_m: float | None = None

    @cached_property
    def counts(self) -> Counter[str]:
        """Of its photos, or of its marks if it has no photos: CONFIRMED, DOUBTFUL, UNCONFIRMED and UNPLACED."""
        counts = Counter({UNPLACED: len(self.unmatched)})
        if self.cameras is not None:
            names = self.cameras.marks.photos or ["mark"] * len(self.cameras)
            found = statuses(self.cameras.quality, self.cameras.check)
            for name, status, quality in zip(names, found, self.cameras.quality):
                kind = (
                    UNPLACED if quality == NO_POSITION else status if status in (CONFIRMED, DOUBTFUL) else UNCONFIRMED
                )
                counts[kind] += bool(name)
        return counts

    def as_json(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "folder": str(self.folder),
            "error": self.error or None,
            **_counts_json(self.counts),
            "unmatched_photos": list(self.unmatched),
            "baseline_m": self.baseline_m,
            "warnings": list(self.warnings),
        }


@dataclass(frozen=True, eq=False)
class PhotoSurvey:
    flights: tuple[FlightResult, ...]
    output: OutputSystem
    folder: Path
    facts: tuple[tuple[str, str], ...] = ()  # what every coordinate rests on, by name
    cautions: tuple[str, ...] = ()  # what may spoil every position
    notes: tuple[str, ...] = ()  # the warnings that are not one flight's
    files: tuple[str, ...] = ()  # the names of what was written into `folder`
    station: BaseStation | None = None

    @cached_property
    def table(self) -> PointTable:
        return flights_table(self.flights, self.output)

    @property
    def counts(self) -> Counter[str]:
        return sum((flight.counts for flight in self.flights), Counter())

    @property
    def photo_count(self) -> int:
        return sum(self.counts.values())

    @property
    def confirmed_count(self) -> int:
        return self.counts[CONFIRMED]

    @property
    def warnings(self) -> tuple[str, ...]:
        """Each once. Of several flights, one that only some have names its flight."""
        solved = [flight for flight in self.flights if flight.cameras is not None]
        uses = Counter(warning for flight in solved for warning in set(flight.warnings))
        own = [
            warning if uses[warning] == len(solved) or str(flight.folder) in warning else _of_flight(flight, warning)
            for flight in self.flights
            for warning in flight.warnings
        ]
        return tuple(dict.fromkeys([*own, *self.notes]))

    @property
    def events_csv(self) -> Path:
        return self.folder / EVENTS

    @property
    def events_layer(self) -> Path:
        return self.folder / EVENTS_LAYER

    @property
    def geo_txt(self) -> Path | None:
        return self._file(ODM)

    @property
    def pix4d_csv(self) -> Path | None:
        return self._file(PIX4D)

    @property
    def metashape_csv(self) -> Path | None:
        return self._file(METASHAPE)

    @property
    def report(self) -> Path:
        return self.folder / REPORT

    @property
    def verdict(self) -> Verdict:
        counts, total = self.counts, self.photo_count
        has_photos = any(
            flight.unmatched or (flight.cameras and flight.cameras.marks.photos) for flight in self.flights
        )
        headline = Message(
            "{confirmed:,} of {count:,} {count:photo has|photos have} a confirmed position."
            if has_photos
            else "{confirmed:,} of {count:,} camera {count:mark has|marks have} a confirmed position.",
            confirmed=counts[CONFIRMED],
            count=total,
        )
        failures = [
            Message("The flight {name} failed: {cause}", name=flight.name, cause=flight.error)
            for flight in self.flights
            if flight.error
        ]
        is_antenna = any(one.cameras and not one.cameras.marks.lever_arm_enu_m.any() for one in self.flights)
        arm = (
            [
                Message(
                    "Marks without a lever arm give the antenna's position: enter the camera's offset "
                    "from it in your photogrammetry program."
                )
            ]
            if is_antenna
            else []
        )
        advice = list(self.cautions)
        is_enough = counts[CONFIRMED] >= GOOD_SHARE * total
        if counts[DOUBTFUL] + counts[UNCONFIRMED] > (1 - GOOD_SHARE) * total:
            advice.append(Message("For more confirmed positions, use a nearer base, or one that logs every second."))
        if any(flight.cameras and flight.cameras.warnings for flight in self.flights):
            advice.append(Message("Read the warnings about the camera marks before you use the positions."))
        tone = GOOD if is_enough and not failures and not advice else CAUTION
        return Verdict(
            tone if 2 * counts[CONFIRMED] > total else BAD,
            headline,
            tuple(advice),
            (*_findings(counts), *arm, *failures),
        )

    @property
    def summary(self) -> list[str]:
        """For a terminal or a log. Warnings and paths are left to the caller."""
        flights = [
            Message(
                "{name}: {confirmed:,} of {count:,} confirmed",
                name=flight.name,
                confirmed=flight.counts[CONFIRMED],
                count=sum(flight.counts.values()),
            )
            for flight in self.flights
            if len(self.flights) > 1 and not flight.error
        ]
        return [*self.verdict.lines(), *flights, *(joined(fact, ": ") for fact in self.facts)]

    def as_json(self) -> dict[str, Any]:
        return {
            "verdict": self.verdict.as_json(),
            **_counts_json(self.counts),
            "flights": [flight.as_json() for flight in self.flights],
            "reference_system": self.output.as_json(),
            "warnings": list(self.warnings),
        }

    def _file(self, name: str) -> Path | None:
        return self.folder / name if name in self.files else None


def own_folder(flight_name: str) -> str:
    """Of a flight's results. It differs from the flight's name, as the results may lie beside the flights."""
    return f"{flight_name}-results"


def flights_table(flights: Sequence[FlightResult], output: OutputSystem) -> PointTable:
    """The columns of `rtk`'s events, with the photo's and the flight's names."""
    columns: dict[str, list[Any]] = {}
    places_m = []
    for flight in flights:
        if flight.cameras is not None:
            own = dict(events_table(flight.cameras).columns)
            own.setdefault("photo", [""] * len(flight.cameras))
            for name, values in {**own, "flight": [flight.name] * len(flight.cameras)}.items():
                columns.setdefault(name, []).extend(values)
            places_m.append(flight.cameras.ecef_m)
    return PointTable.of(columns, np.concatenate(places_m), output)


def _findings(counts: Counter[str]) -> list[str]:
    weak = Message(
        "{count:,} {count:is|are} not confirmed. geo.txt and metashape.csv give {count:it|them} an accuracy of "
        "{metres:g} m or wider, and pix4d.csv leaves {count:it|them} out.",
        count=counts[DOUBTFUL] + counts[UNCONFIRMED],
        metres=UNCONFIRMED_M,
    )
    unplaced = Message("{count:,} {count:has|have} no position: see the warnings.", count=counts[UNPLACED])
    return [finding for finding in (weak, unplaced) if finding.arguments["count"]]


def _counts_json(counts: Counter[str]) -> dict[str, int]:
    return {
        "photos": sum(counts.values()),
        "confirmed": counts[CONFIRMED],
        "unconfirmed": counts[DOUBTFUL] + counts[UNCONFIRMED],
        "doubtful": counts[DOUBTFUL],
        "without_position": counts[UNPLACED],
    }


def _of_flight(flight: FlightResult, warning: str) -> Message:
    return joined([flight.name, warning], ": ")
