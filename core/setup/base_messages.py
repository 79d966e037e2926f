"""What to tell the user about the base's place."""

from __future__ import annotations

import numpy as np

from ..messages import Message
from ..observations import Observations
from ..timescales import time_text
from .jumps import Jump

FROM_HEADER = Message(
    "The base position comes from its header, which is often metres off: the survey is only as good as that "
    "position. Give the known one with {@base_position}."
)


def move(observations: Observations, jump: Jump) -> Message:
    start, end = (time_text(observations.gps_seconds[epoch]) for epoch in (jump.last, jump.first))
    if jump.by_phase and np.linalg.norm(jump.shift_m) < jump.limit_m:
        return Message("the base moved and came back between {start} and {end} GPS time", start=start, end=end)
    return Message(
        "the base moved by about {distance} m between {start} and {end} GPS time. Its position holds for one of the "
        "two places only. For the other, give its own {@base_position}, and leave the rest of the time out with "
        "{@exclude}",
        distance=_metres(jump.shift_m),
        start=start,
        end=end,
    )


def keeps_moving(start_gps_s: float, reach_m: float) -> Message:
    return Message(
        "the base moves, from {start} GPS time on and by up to {distance} m, so the rover and the base may be "
        "swapped. Give the receiver that stands still as {@base}",
        start=time_text(start_gps_s),
        distance=_metres(np.array([reach_m])),
    )


def new_marker(time: str, apart_m: np.ndarray) -> Message:
    return Message(
        "the base changes to a marker {distance} m away at {time} GPS time, as the file says. SlipScan uses each "
        "position for its own span; RTKLIB alone would not",
        time=time,
        distance=_metres(apart_m),
    )


def unknown_marker(time: str, apart_m: np.ndarray) -> Message:
    return Message(
        "the base changes to a marker {distance} m away at {time} GPS time, and the file has only a rough position "
        "for it. Run each marker's span alone, with its own {@base_position}",
        time=time,
        distance=_metres(apart_m),
    )


def undecided(time: str) -> Message:
    return Message(
        "the file gives the base another name or position at {time} GPS time, after a break in its phases. The data "
        "cannot show a move of a few metres there, so it is taken to be on the same marker: check your field notes",
        time=time,
    )


def not_raised(time: str, raised_m: np.ndarray) -> Message:
    return Message(
        "the file changes the base's antenna height by {distance} m at {time} GPS time, but the phases show that the "
        "antenna stayed where it was. One of the two heights is wrong: give the right one with {@base_height_m}",
        time=time,
        distance=_metres(raised_m),
    )


def _metres(vector_m: np.ndarray) -> str:
    length_m = np.linalg.norm(vector_m)
    return f"{length_m:.2f}" if length_m < 3 else f"{length_m:.0f}"
