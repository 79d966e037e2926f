"""Which satellites and bands a raw log holds. convbin drops in silence those that its build does not know."""

from __future__ import annotations

import struct
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import suppress

from ..constants import SYSTEM_NAMES
from ..messages import Message, joined
from ..observations import Track
from .log_file import LogFile
from .log_formats import NOVATEL, RTCM3, SBF, UBX, bits

Signal = tuple[str, int, str]  # system, satellite number or 0, and RINEX's digit for the band
PLACES = 6  # along the log
FEWEST_PHASES = 5  # fewer may be a false lock, which convbin is right to drop

BAND_NAMES = {
    "R": {"1": "G1", "2": "G2", "3": "G3"},
    "E": {"1": "E1", "5": "E5a", "6": "E6", "7": "E5b", "8": "E5"},
    "C": {"1": "B1C", "2": "B1I", "5": "B2a", "6": "B3I", "7": "B2I/B2b"},
}
# The band of each signal number, from the makers' interface descriptions and RTCM 10403.3.
_UBX_SYSTEMS = "GSEC JRI"
_UBX_BANDS = {
    "G": "1  22 55",
    "S": "1",
    "E": "11 5577 666",
    "C": "227761155 6",
    "J": "11  22  55",
    "R": "1 2",
    "I": "5",
}
_MSM_SYSTEMS = dict(zip(range(107, 114), "GRESJCI"))
_MSM_BANDS = {
    "G": " 111   222    222    555     111",
    "R": " 11    22",
    "E": " 11111 66666 777 888 555",
    "S": " 1                   555",
    "J": " 1      666   222    555     111",
    "C": " 222   666   777     5557    111",
    "I": "                     5",
}
_SBF_BANDS = "112251121122315  1 6578 1556276 117"
# The first and last number of a range, its system, and what to subtract.
_SBF_SATELLITES = (
    (1, 37, "G", 0),
    (38, 61, "R", 37),
    (71, 106, "E", 70),
    (120, 140, "S", 100),
    (141, 180, "C", 140),
    (181, 187, "J", 180),
    (223, 245, "C", 182),
)
_NOVATEL_SYSTEMS = (("G", 0), ("R", 37), ("S", 100), ("E", 0), ("C", 0), ("J", 192))
_NOVATEL_BANDS = {
    "G": "1    2   2    5 12",
    "R": "12   23",
    "S": "1     5",
    "E": "  1   66    5    7  8",
    "C": "276 2761 5 7",
    "J": "1             5 12",
}


def logged_signals(log: LogFile) -> Counter[Signal]:
    """How often each has a phase, in a sample of the log."""
    reader = {UBX: _ubx, RTCM3: _rtcm, SBF: _sbf, NOVATEL: _novatel}[log.format]
    counts: Counter[Signal] = Counter()
    for frame in log.samples(PLACES):
        with suppress(IndexError, ValueError, struct.error):  # a frame shorter than it says it is
            counts.update(signal for signal in reader(frame) if signal[2].strip())
    return counts


def lost_signals(logged: Mapping[Signal, int], tracks: Mapping[str, Track]) -> list[str]:
    """A warning, if the converted `tracks` lack a system, a band or satellites that the log holds."""
    held = [signal for signal, count in logged.items() if count >= FEWEST_PHASES]
    converted = {(name[0], observable[1:2]) for name, track in tracks.items() for observable in track.values}
    lost = []
    for system, name in SYSTEM_NAMES.items():
        own = [(number, band) for letter, number, band in held if letter == system]
        if own and not any(letter == system for letter, _ in converted):
            lost.append(name)
            continue
        for band in sorted({band for _, band in own if (system, band) not in converted}):
            lost.append(f"{name} {BAND_NAMES.get(system, {}).get(band, 'L' + band)}")
        lost += sorted({f"{system}{number:02d}" for number, _ in own if number} - tracks.keys())
    warning = Message(
        "convbin left out the log's measurements of {signals}, so they are not used. "
        "The convbin of a recent RTKLIB-EX may read them",
        signals=joined(lost),
    )
    return [warning] if lost else []


def _ubx(frame: bytes) -> Iterator[Signal]:
    for start in range(22, len(frame) - 33, 32) if UBX.message(frame) == 0x0215 else ():
        system, number, signal = _UBX_SYSTEMS[frame[start + 20]], frame[start + 21], frame[start + 22]
        # With a valid code and phase, and a noise that every convbin accepts.
        if frame[start + 30] & 3 == 3 and frame[start + 28] & 15 <= 5 and number < 255:
            yield system, number % 100, _UBX_BANDS.get(system, "")[signal : signal + 1]


def _rtcm(frame: bytes) -> Iterator[Signal]:
    message = RTCM3.message(frame)
    system = _MSM_SYSTEMS.get(message // 10)
    if message in RTCM3.measurements and system is None:
        if bits(frame, 55 if message < 1010 else 52, 5):
            yield "G" if message < 1010 else "R", 0, "1"
    elif message in RTCM3.measurements and system:
        satellites = [place + (20 if system == "S" else 1) for place in range(64) if bits(frame, 73 + place, 1)]
        bands = [_MSM_BANDS[system][place : place + 1] for place in range(32) if bits(frame, 137 + place, 1)]
        cells = [(system, number, band) for number in satellites for band in bands][:64]
        yield from (cell for place, cell in enumerate(cells) if bits(frame, 169 + place, 1))


def _sbf(frame: bytes) -> Iterator[Signal]:
    start = 20
    for _ in range(frame[14] if SBF.message(frame) == 4027 else 0):
        number, more = frame[start + 2], frame[start + 19]
        # Each signal's type, the top byte of its phase, and its further information.
        signals = [(frame[start + 1], frame[start + 14], frame[start + 18])]
        start += frame[15]
        for _ in range(more):
            signals.append((frame[start], frame[start + 4], frame[start + 5]))
            start += frame[16]
        for first, last, system, offset in _SBF_SATELLITES:
            for kind, phase, information in signals if first <= number <= last else ():
                signal = kind if kind < 31 else 32 + (information >> 3)
                if kind < 32 and phase != 0x80:  # of the main antenna, and not "do not use"
                    yield system, number - offset, _SBF_BANDS[signal : signal + 1]


def _novatel(frame: bytes) -> Iterator[Signal]:
    size, status_at, number_at = {43: (44, 40, 0), 140: (24, 0, 17)}.get(NOVATEL.message(frame), (0, 0, 0))
    for start in range(frame[3] + 4, len(frame) - 3 - size, size) if size else ():
        (status,) = struct.unpack_from("<I", frame, start + status_at)
        if status >> 10 & 1 and status >> 16 & 7 < len(_NOVATEL_SYSTEMS):  # the phase is locked
            (system, offset), signal = _NOVATEL_SYSTEMS[status >> 16 & 7], status >> 21 & 31
            yield system, frame[start + number_at] - offset, _NOVATEL_BANDS[system][signal : signal + 1]
