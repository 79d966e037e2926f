"""What a receiver's file shows of an antenna's moves: event records, and lost locks."""

from __future__ import annotations

import numpy as np

from ..constants import LLI_SLIP
from ..rinex.epochs import HEADER_RECORDS, NEW_SITE, START_MOVING
from .measurements import Receiver, local_route_m, to_ecef_route
from .rinex_text import Event
from .scenario import Scenario


def move_events(scenario: Scenario, receiver: Receiver, seconds: np.ndarray) -> list[Event]:
    """`seconds` are the receiver's epochs."""
    events, height_m = [], 0.0
    for move in sorted(receiver.moves, key=lambda move: move.at_s):
        records = [(move.marker, "MARKER NAME")] if move.marker else []
        if move.height_m is not None:
            height_m = move.height_m
            records.append((f"{height_m:14.4f}{0:14.4f}{0:14.4f}", "ANTENNA: DELTA H/E/N"))
        if move.states_position:
            marker_m = to_ecef_route(local_route_m(scenario, receiver, np.array([move.at_s])) - (0, 0, height_m))[0]
            records.append(("".join(f"{axis:14.4f}" for axis in marker_m), "APPROX POSITION XYZ"))
        start_s, end_s = seconds[np.searchsorted(seconds, [move.at_s - move.lasting_s, move.at_s])]
        if move.marker and start_s < end_s:
            events.append(Event(start_s, START_MOVING))
        if records:
            events.append(Event(end_s, NEW_SITE if move.marker else HEADER_RECORDS, tuple(records)))
    return events


def lose_lock(
    scenario: Scenario, receiver: Receiver, satellite: str, seconds: np.ndarray, values: np.ndarray, lli: np.ndarray
) -> None:
    """Change one satellite's `measure`d values and its loss-of-lock indicator in place."""
    for move in receiver.moves:
        if move.loses_lock:
            cycles = scenario.generator("lost lock", satellite, move.at_s).integers(-999, 999, values.shape[1])
            values[seconds >= move.at_s, :, 1] += cycles
            lli[(seconds >= move.at_s) & (seconds < move.at_s + receiver.interval_s)] |= LLI_SLIP
