"""What only a u-blox log can tell of its camera marks (UBX-TIM-TM2). convbin takes each at its falling edge."""

from __future__ import annotations

import struct

from numpy import median

from ..messages import Message
from .log_file import LogFile

_START = rb"\xb5\x62\x0d\x03\x1c\x00"
FALLING, VALID, RISING = 0x04, 0x40, 0x80
# A trigger pulse is shorter than the time between photos. A drone flies a centimetre in the shortest one here.
PULSE_S = (0.001, 0.25)


def mark_warnings(log: LogFile) -> tuple[int, list[str]]:
    """The number of marks, and what is wrong with them."""
    marks = invalid = 0
    counts, pulses_s = [], []
    for _, frame in log.find(_START):
        flags, count, rise_week, fall_week, rise_ms, rise_ns, fall_ms, fall_ns = struct.unpack_from("<B3H4I", frame, 7)
        if flags & (FALLING | RISING):
            counts.append(count)
        if flags & FALLING:
            marks += 1
            invalid += not flags & VALID
            high_s = (fall_ms - rise_ms) / 1e3 + (fall_ns - rise_ns) / 1e9 if rise_week == fall_week else -1.0
            pulses_s.append(high_s)
    # The receiver counts every pulse, but reports only the last one of each epoch. A long step is a restart.
    lost = sum(step - 1 for step in ((b - a) % 2**16 for a, b in zip(counts, counts[1:])) if 1 < step < 100)
    warnings: list[str] = []
    if invalid:
        cause = Message(
            "the receiver marked the time of {count:,} of its {total:,} camera marks as not valid, so those photos "
            "may get a wrong position. Let the receiver find its position before the first photo",
            count=invalid,
            total=marks,
        )
        warnings.append(cause)
    if counts and not marks:
        cause = Message(
            "its camera marks are all on the rising edge of the pulse, and convbin reads only the falling edge, "
            "so no mark is used. Invert the camera's signal"
        )
        warnings.append(cause)
    elif marks and PULSE_S[0] < median(pulses_s) < PULSE_S[1]:
        cause = Message(
            "its camera pulses start on the rising edge, but convbin takes the falling edge, {milliseconds:.1f} ms "
            "later. If the camera exposes as the pulse starts, set {@event_delay_s} to {seconds:.4f}",
            milliseconds=1e3 * median(pulses_s),
            seconds=-median(pulses_s),
        )
        warnings.append(cause)
    if lost:
        cause = Message(
            "the receiver counted {count:,} camera {count:pulse|pulses} that it did not record, as it keeps only one "
            "mark for each epoch. Check which photo belongs to which mark, and next time log at a higher rate",
            count=lost,
        )
        warnings.append(cause)
    return marks, warnings
