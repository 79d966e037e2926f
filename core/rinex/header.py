"""Header records, wherever they stand: at the top, in an event, or in a second file joined to the first."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from ..constants import SYSTEM_NAMES
from ..errors import SlipScanError
from ..files.kinds import BOM
from ..files.limits import MAX_TYPES
from ..messages import Message
from .lines import LABEL_COLUMN
from .notes import Notes

END_LABEL = b"END OF HEADER"
TYPES_2, TYPES_3 = b"# / TYPES OF OBSERV", b"SYS / # / OBS TYPES"
OWN_COMMENT = "SlipScan: "  # starts the comments of a cleaned file
TOO_MANY_TYPES = Message("more observation types than the limit of {count} for one system", count=MAX_TYPES)
# Reading them would not help: a cleaned copy keeps the file's bytes, and RTKLIB would cut off every fraction.
DECIMAL_COMMAS = Message(
    "the numbers have decimal commas, but RINEX and RTKLIB need points: "
    "replace every comma by a point in a text editor, or export the file again with English regional settings"
)
GLONASS_CHANNELS = range(-7, 14)  # -7 to +6 today; up to 13 before 2005
SURFACE_RADIUS_M = (6.2e6, 6.6e6)  # a position outside this is a placeholder, not a place
_ALL = ""  # in place of a system letter or a type
_LABELS = re.compile(
    rb"(MARKER NAME|REC # / TYPE / VERS|APPROX POSITION XYZ|# / TYPES OF OBSERV|SYS / # / OBS TYPES|SYS / SCALE FACTOR"
    rb"|OBS SCALE FACTOR|GLONASS SLOT / FRQ #|TIME OF FIRST OBS|LEAP SECONDS|END OF HEADER|COMMENT"
    rb"|ANT # / TYPE|ANTENNA: DELTA H/E/N)\s*$",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Form:
    """How the records of one system are laid out."""

    types: tuple[str, ...]
    scales: tuple[int, ...]  # a recorded number is this many times the value
    wrapped: bool  # RINEX 2: five fields to a line, and the satellite named in the epoch record

    @property
    def fields_per_line(self) -> int:
        return 5 if self.wrapped else len(self.types)

    @property
    def lines(self) -> int:
        return -(-len(self.types) // self.fields_per_line)

    def place(self, field: int) -> tuple[int, int]:
        """The line within the record, and the column, at which a field starts."""
        line, position = divmod(field, self.fields_per_line)
        return line, 16 * position + (0 if self.wrapped else 3)


def split_record(line: bytes) -> tuple[bytes, bytes]:
    """Content and label. The label is sought from the right, as text in another encoding shifts it."""
    label = _LABELS.search(line, 0, 400)
    if label:
        return line[: label.start()], label[1].upper()
    return line[:LABEL_COLUMN], line[LABEL_COLUMN:80].strip().upper()


def header_record(content: str, label: bytes) -> bytes:
    return content.encode()[:LABEL_COLUMN].decode(errors="ignore").encode().ljust(LABEL_COLUMN) + label.ljust(20)


def continued_records(lead: str, entries: Sequence[str], per_line: int, label: bytes) -> Iterator[bytes]:
    for first in range(0, len(entries), per_line):
        yield header_record((" " * len(lead) if first else lead) + "".join(entries[first : first + per_line]), label)


def type_records(system: str, types: Sequence[str]) -> Iterator[bytes]:
    """Without a system, in the form of RINEX 2."""
    if not system:
        return continued_records(f"{len(types):6}", [f"{name:>6}" for name in types], 9, TYPES_2)
    return continued_records(f"{system}{len(types):5}", [f" {name:3}" for name in types], 13, TYPES_3)


def decode(text: bytes) -> str:
    """RINEX declares no encoding. Latin-1 is seldom valid in the two stricter ones, so those are tried first."""
    for codec in ("utf-8", "gb2312", "gbk" if re.search(rb"[\x81-\xfe]{3}", text) else "cp1252"):
        decoded = text.decode(codec, "replace")
        if "\ufffd" not in decoded:
            break
    else:
        decoded = text.decode("latin-1")
    return "".join(character if character.isprintable() else " " for character in decoded).strip()


class Header:
    """What the header records so far have said."""

    def __init__(self, notes: Notes) -> None:
        self.version = 0.0
        self.system = "G"  # of a satellite with a blank letter
        self.marker = ""
        self.receiver = ""
        self.position_m: tuple[float, float, float] | None = None
        self.time_system = ""
        self.leap_seconds: int | None = None
        self.glonass_channels: dict[str, int] = {}
        self.own_comments: set[str] = set()
        self._notes = notes
        self._types: dict[str, list[str]] = {}
        self._declared: dict[str, tuple[int, int]] = {}  # by system: the count of types, and its line
        self._scales: dict[tuple[str, str], int] = {}  # by system and type
        self._continued_system, self._continued_scale = _ALL, 1

    def start_file(self, line: bytes, number: int) -> None:
        """Take in the record RINEX VERSION / TYPE."""
        line = line.lstrip(b"\x1a").removeprefix(BOM)
        if re.match(rb"\s*\d+,\d", line):
            raise SlipScanError(DECIMAL_COMMAS, line=number)
        found = re.match(rb"\s*(\d+(?:\.\d*)?)", line)
        self.version = float(found[1]) if found else 0.0
        if not 1 <= self.version < 5:
            cause = Message("RINEX version {version!r} is not supported: use 2.10 to 4.02", version=decode(line[:9]))
            raise SlipScanError(cause, line=number)
        letter = line[40:41].decode("latin-1").upper()
        self.system = letter if letter in SYSTEM_NAMES else "G"

    def forget_scales(self) -> None:
        self._scales.clear()

    def take(self, records: Iterable[tuple[int, bytes]]) -> bool:
        """Take in lines, each with its number, and tell whether they bear on the form of the records."""
        reformed = False
        for number, line in records:
            content, label = split_record(line)
            if label in (TYPES_2, TYPES_3):
                self._take_types(content, label.startswith(b"SYS"), number)
                reformed = True
            elif label.endswith(b"SCALE FACTOR"):
                self._take_scales(content, label.startswith(b"SYS"), number)
                reformed = True
            elif label == b"GLONASS SLOT / FRQ #":
                for slot, channel in re.findall(rb"R([ \d]\d) *([-+]?\d{1,2})", content):
                    if int(channel) in GLONASS_CHANNELS:
                        self.glonass_channels.setdefault(f"R{int(slot):02d}", int(channel))
            elif label == b"COMMENT" and content.startswith(OWN_COMMENT.encode()):
                self.own_comments.add(decode(content))
            elif label == b"MARKER NAME":
                self.marker = self.marker or decode(content)
            elif label == b"REC # / TYPE / VERS":
                self.receiver = self.receiver or decode(content[20:40])
            elif label == b"APPROX POSITION XYZ":
                self.position_m = self.position_m or on_earth(numbers_in(content))
            elif label == b"TIME OF FIRST OBS":
                self._take_time_system(content, number)
            elif label == b"LEAP SECONDS" and content[:6].strip().isdigit():
                self.leap_seconds = int(content[:6]) + (14 if content[24:27] in (b"BDS", b"BDT") else 0)
        self._check_counts()
        return reformed

    def forms(self) -> dict[str, Form]:
        """By system letter."""
        wrapped = self.version < 3
        forms = {}
        for system in SYSTEM_NAMES:
            key = _ALL if wrapped else system
            types = self._types.get(key) or self._types.get(_ALL)
            if types:
                default = self._scales.get((key, _ALL), 1)
                forms[system] = Form(tuple(types), tuple(self._scales.get((key, t), default) for t in types), wrapped)
        return forms

    def _take_types(self, content: bytes, by_system: bool, number: int) -> None:
        lead = re.match(rb"([A-Za-z ]?) *(\d+)" if by_system else rb"() *(\d+)", content[:6])
        if lead:
            self._continued_system = (lead[1].decode().strip().upper() or self.system) if by_system else _ALL
            self._declared[self._continued_system] = (int(lead[2]), number)
            self._types[self._continued_system] = []
        types = self._types.setdefault(self._continued_system, [])
        types.extend(_names(content[6:]))
        if max(len(types), int(lead[2]) if lead else 0) > MAX_TYPES:
            raise SlipScanError(TOO_MANY_TYPES, line=number)

    def _check_counts(self) -> None:
        for system, (count, number) in self._declared.items():
            listed = len(self._types[system])
            if listed != count:
                cause = Message(
                    "the header announces {count} observation types but lists {listed}", count=count, listed=listed
                )
                if system == _ALL and -(-listed // 5) != -(-count // 5):
                    cause = Message("{cause}, so the records cannot be told apart", cause=cause)
                    raise SlipScanError(cause, line=number)
                self._notes.add(Message("{cause}: going by the list", cause=cause), number)
        self._declared.clear()

    def _take_scales(self, content: bytes, by_system: bool, number: int) -> None:
        lead = re.match(rb"([A-Z ]) *(\d+)(?: +\d+)?" if by_system else rb"() *(\d+)(?: +\d+)?", content[:12])
        if lead:
            self._continued_system = (lead[1].decode().strip() or self.system) if by_system else _ALL
            self._continued_scale = int(lead[2])
            if not 1 <= self._continued_scale <= 10_000:
                cause = Message("the scale factor {factor} is not possible", factor=self._continued_scale)
                raise SlipScanError(cause, line=number)
        for name in _names(content[lead.end() if lead else 0 :]) or ([_ALL] if lead else []):
            if name == _ALL:
                self._scales = {key: scale for key, scale in self._scales.items() if key[0] != self._continued_system}
            self._scales[self._continued_system, name] = self._continued_scale

    def _take_time_system(self, content: bytes, number: int) -> None:
        found = re.search(rb"[A-Z]{3}", content.upper())
        name = found[0].decode().replace("BDS", "BDT") if found else ""
        if name and self.time_system and name != self.time_system:
            cause = Message(
                "the time system changes from {old} to {new}: split the file", old=self.time_system, new=name
            )
            raise SlipScanError(cause, line=number)
        self.time_system = self.time_system or name


def _names(content: bytes) -> list[str]:
    return [re.sub(rb"[^!-~]", b"?", name).decode().upper() for name in content.split()]


def numbers_in(content: bytes) -> list[float]:
    """Whatever their columns and their decimal sign."""
    numbers = re.findall(rb"[-+]?(?:\d+\.?\d*|\.\d+)(?:[Ee][-+]?\d+)?", content.replace(b",", b"."))
    return [float(number) for number in numbers]


def on_earth(position_m: Sequence[float]) -> tuple[float, float, float] | None:
    if len(position_m) != 3:
        return None
    x, y, z = position_m
    return (x, y, z) if SURFACE_RADIUS_M[0] < math.hypot(x, y, z) < SURFACE_RADIUS_M[1] else None
