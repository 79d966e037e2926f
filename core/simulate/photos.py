"""Tiny grey photos that carry a camera's times, and a simulated flight in a folder as a Mavic 3E leaves it."""

from __future__ import annotations

import math
import struct
from dataclasses import astuple
from pathlib import Path

import numpy as np

from ..errors import PathLike, SlipScanError
from ..files.output import make_folder, outputs_together, whole_file
from ..files.scratch import scratch_folder
from ..messages import Message
from ..rinex.cutting import write_spans
from ..timescales import to_seconds, to_times
from .camera import Exposures, marks_text
from .sample import Sample

# The camera's clock: the time zone of the simulated site, less GPS time's lead over UTC.
CLOCK_MINUS_GPS_S = 8 * 3600 - 18
Span = tuple[float, float]
ALL = (0.0, math.inf)


def write_flight(sample: Sample, folder: PathLike, log_s: Span = ALL, photos_s: Span | None = None) -> Path:
    """Put the sample's rover, orbits and marks, and a photo for each mark, into a new flight folder within `folder`.

    With the spans, in seconds from the start, one sample gives several flights. The photos' span is the log's if it
    is not given.
    """
    if sample.exposures is None:
        raise SlipScanError(Message("cannot simulate a flight without camera marks"))
    scenario, (first_s, last_s) = sample.scenario, photos_s or log_s
    taken = (sample.exposures.seconds >= first_s) & (sample.exposures.seconds < last_s)
    exposures = Exposures(*(column[taken] for column in astuple(sample.exposures)))
    stem = f"simulated-DJI_{_digits(scenario.start_gps_s + first_s + CLOCK_MINUS_GPS_S)}"
    flight = Path(folder, stem)
    make_folder(flight)
    files = {
        f"{stem}_PPKOBS.obs": _rover_text(sample, log_s),
        f"{stem}_PPKNAV.nav": sample.nav.read_bytes(),
        f"{stem}_Timestamp.MRK": marks_text(scenario, exposures),
    }
    for number, gps_s in enumerate(scenario.start_gps_s + exposures.seconds, 1):
        clock_s = gps_s + CLOCK_MINUS_GPS_S
        files[f"DJI_{_digits(clock_s)}_{number:04d}_V.JPG"] = photo_bytes(clock_s, gps_s)
    with outputs_together():
        for name, content in files.items():
            with whole_file(flight / name) as stream:
                stream.write(content)
    return flight


def _rover_text(sample: Sample, log_s: Span) -> bytes:
    if log_s == ALL:
        return sample.rover.read_bytes()
    seconds = to_seconds(sample.times) - sample.scenario.start_gps_s
    times = sample.times[(seconds >= log_s[0] - 1e-3) & (seconds < log_s[1] - 1e-3)]
    with scratch_folder() as scratch:
        write_spans(sample.rover, [(times[0], times[-1], scratch / "part.obs")])
        return (scratch / "part.obs").read_bytes()


def photo_bytes(clock_s: float | None = None, exposure_gps_s: float | None = None) -> bytes:
    """A JPEG of 8 by 8 pixels, with the camera's clock in EXIF and the time of exposure in DJI's XMP."""
    segments = []
    if clock_s is not None:
        segments.append((0xE1, b"Exif\0\0" + _exif(clock_s)))
    if exposure_gps_s is not None:
        segments.append((0xE1, b"http://ns.adobe.com/xap/1.0/\0" + _xmp(exposure_gps_s)))
    one_code = bytes([1, *[0] * 16])  # a Huffman table with the single symbol 0
    segments += [
        (0xDB, bytes([0, *[1] * 64])),
        (0xC0, struct.pack(">BHH4B", 8, 8, 8, 1, 1, 0x11, 0)),
        (0xC4, b"\x00" + one_code + b"\x10" + one_code),
        (0xDA, bytes([1, 1, 0, 0, 63, 0])),
    ]
    head = b"".join(struct.pack(">BBH", 0xFF, marker, len(body) + 2) + body for marker, body in segments)
    return b"\xff\xd8" + head + b"\x3f\xff\xd9"


def _exif(clock_s: float) -> bytes:
    """A TIFF header, a directory that points to the EXIF directory, and in that DateTimeOriginal."""
    taken = _iso(clock_s)[:19].replace("-", ":").replace("T", " ").encode() + b"\0"
    first = struct.pack("<HHHIII", 1, 0x8769, 4, 1, 26, 0)
    return b"II*\0\x08\0\0\0" + first + struct.pack("<HHHIII", 1, 0x9003, 2, len(taken), 44, 0) + taken


def _xmp(gps_s: float) -> bytes:
    return (
        '<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">'
        '<rdf:Description xmlns:drone-dji="http://www.dji.com/drone-dji/1.0/" '
        f'drone-dji:UTCAtExposure="{_iso(gps_s)}"/></rdf:RDF></x:xmpmeta>'
    ).encode()


def _iso(seconds: float) -> str:
    return str(np.datetime_as_string(to_times(np.array(seconds)), "us"))


def _digits(seconds: float) -> str:
    return "".join(filter(str.isdigit, _iso(seconds)[:19]))
