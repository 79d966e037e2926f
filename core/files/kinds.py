"""What a file is, by its first bytes."""

from __future__ import annotations

import re

OBS, NAV, SP3 = "obs", "nav", "sp3"
NETCDF_MAGIC = (b"\x89HDF", b"CDF\x01", b"CDF\x02", b"CDF\x05")
HEAD_BYTES = 4096  # holds a file's first line, even after some empty ones
BOM = b"\xef\xbb\xbf"
VERSION_LABEL = b"RINEX VERSION / TYPE"
HATANAKA_LABEL = b"CRINEX VERS"


def kind_of(head: bytes) -> str | None:
    """What a file is, from its first unpacked bytes."""
    text = head[:HEAD_BYTES].removeprefix(BOM)
    if re.match(rb"\s*#[a-d][PV]\d{4}", text):
        return SP3
    for line in text.upper().splitlines():
        if HATANAKA_LABEL in line:
            return OBS
        if VERSION_LABEL in line:
            letter = re.match(rb"\s*[\d.]+\s*([A-Z])", line)
            return OBS if letter and letter[1] == b"O" else NAV if letter and letter[1] in b"NGHELJC" else None
    return None
