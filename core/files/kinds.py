"""What a file is, by its first bytes."""

from __future__ import annotations

import re

from ..messages import Message

OBS, NAV, SP3 = "obs", "nav", "sp3"
RAW, RTCM = "raw", "rtcm"  # logs that convbin converts; RTCM apart, because it needs a date
CLOCK, METEO, ANDROID = "clock", "meteo", "android"  # of no use here, but often found among the others
LOGS = (RAW, RTCM)
DESCRIPTIONS = {
    OBS: Message("an observation file"),
    NAV: Message("a navigation file"),
    SP3: Message("an SP3 orbit file"),
    CLOCK: Message("a RINEX clock file"),
    METEO: Message("a RINEX meteorological file"),
}

NETCDF_MAGIC = (b"\x89HDF", b"CDF\x01", b"CDF\x02", b"CDF\x05")
HEAD_BYTES = 4096  # holds a file's first line, even after some empty ones
BOM = b"\xef\xbb\xbf"
VERSION_LABEL = b"RINEX VERSION / TYPE"
HATANAKA_LABEL = b"CRINEX VERS"
# A comment in the header of an RTCM log that SlipScan converted. convbin alone gives the antenna's position.
MARKER_POSITION_NOTE = b"APPROX POSITION XYZ is the marker's, not the antenna's"
ANDROID_ADVICE = Message(
    "this is an Android GnssLogger file, which RTKLIB's convbin does not read. Switch on RINEX logging in the "
    "GnssLogger app and give that file (.YYo), or convert this one to RINEX first, as with android_rinex"
)
_RINEX_TYPES = {b"O": OBS, b"M": METEO, b"C": CLOCK, **dict.fromkeys((b"N", b"G", b"H", b"E", b"L", b"J"), NAV)}


def kind_of(head: bytes) -> str | None:
    """What a text file is, from its first unpacked bytes."""
    text = head[:HEAD_BYTES].removeprefix(BOM)
    if re.match(rb"\s*#[a-d][PV]\d{4}", text):
        return SP3
    for line in text.upper().splitlines():
        if HATANAKA_LABEL in line:
            return OBS
        if VERSION_LABEL in line:
            letter = re.match(rb"\s*[\d.,]+\s*([A-Z])", line)
            kind = _RINEX_TYPES.get(letter[1]) if letter else None
            return NAV if kind == CLOCK and b"NAV" in line else kind  # C was also BeiDou's type before RINEX 3
    return ANDROID if re.search(rb"(?m)^# ?Raw,[\w,]*TimeNanos,", text) else None
