"""The text of a RINEX 2, 3 or 4 navigation file as a table of numbers, a row per ephemeris."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from ..constants import SYSTEM_NAMES
from ..errors import PathLike, SlipScanError
from ..messages import Message
from ..timescales import calendar_seconds

FIELD_WIDTH = 19
LINE_WIDTH = 4 + 4 * FIELD_WIDTH
LONGEST_RECORD = 10  # lines
VERSION_LABEL = b"RINEX VERSION / TYPE"
# RINEX 2 has a file type per system.
_SYSTEM_OF_TYPE = {"N": "G", "G": "R", "H": "S", "L": "E", "E": "E", "J": "J", "C": "C"}
_DATE_COLUMNS = {
    2: ((3, 6), (6, 9), (9, 12), (12, 15), (15, 18), (18, 23)),
    3: ((3, 8), (8, 11), (11, 14), (14, 17), (17, 20), (20, 23)),
}
_FORTRAN_EXPONENTS = bytes.maketrans(b"Dd\0", b"EE ")
_BLANK = ord(" ")


@dataclass(frozen=True, eq=False)
class Records:
    """Unchecked: whatever is blank or no number is NaN."""

    satellite: np.ndarray  # "G01", or "" where unreadable
    message: np.ndarray  # RINEX 4's message type, such as "CNAV"; "" before that version
    epoch_s: np.ndarray  # seconds since 6 January 1980, on the system's own time scale
    values: np.ndarray  # (record, line, field); the first line's first field is the epoch and stays NaN
    line_count: np.ndarray
    line: np.ndarray  # of the record's start in the file, from 1
    margin: bytes = b""  # what a line lacks at its start to be in the columns of RINEX 3


def read_records(text: bytes, path: PathLike) -> Iterator[Records]:
    """The records after each header: files joined by `cat` have several."""
    lines = text.splitlines()
    starts = list(islice((at for at, line in enumerate(lines) if VERSION_LABEL in line), text.count(VERSION_LABEL)))
    if not starts:
        cause = Message("not a RINEX navigation or SP3 file" if text.strip() else "the file is empty")
        raise SlipScanError(cause, path)
    for start, end in zip(starts, [*starts[1:], len(lines)]):
        version, system = _version_and_system(lines[start], path, start + 1)
        body = next((number + 1 for number in range(start, end) if b"END OF HEADER" in lines[number]), None)
        if body is None:
            raise SlipScanError(Message("the header has no END OF HEADER line"), path, start + 1)
        yield _parse(lines[body:end], body + 1, version, system)


def _version_and_system(line: bytes, path: PathLike, number: int) -> tuple[int, str]:
    if re.match(rb"\s*\d,\d", line):
        cause = Message("the numbers have decimal commas, but RINEX needs points: replace them all in a text editor")
        raise SlipScanError(cause, path, number)
    found = re.search(rb"(\d)(?:\.\d*)?\s+([A-Za-z])", line[: line.index(VERSION_LABEL)][-60:])
    if not found or found[1] not in b"234":
        raise SlipScanError(Message("the RINEX version is not 2, 3 or 4"), path, number)
    file_type = found[2].decode().upper()
    if file_type == "O":
        raise SlipScanError(Message("this is an observation file: a navigation or SP3 file is needed here"), path)
    if file_type not in _SYSTEM_OF_TYPE or (file_type == "C" and b"CLOCK" in line.upper()):
        raise SlipScanError(
            Message("not a navigation file: its RINEX type is {letter}", letter=file_type), path, number
        )
    return int(found[1]), _SYSTEM_OF_TYPE[file_type]


def _parse(lines: list[bytes], first_line: int, version: int, system: str) -> Records:
    numbers = np.array([number for number, line in enumerate(lines) if line.strip()], int)
    # RINEX 2 lacks the column of the system letter; with one added, all versions line up.
    lettered = version > 2 or (len(numbers) > 0 and lines[numbers[0]][:1].isalpha())  # 2.12 has it for QZSS
    margin = b"" if lettered else b" "
    padded = b"".join([(margin + lines[number]).ljust(LINE_WIDTH)[:LINE_WIDTH] for number in numbers.tolist()])
    matrix = np.frombuffer(padded, np.uint8).reshape(-1, LINE_WIDTH)
    starts, line_count, message = _find_records(matrix, version)
    heads = matrix[starts]
    fields = np.frombuffer(padded.translate(_FORTRAN_EXPONENTS), np.uint8).reshape(-1, LINE_WIDTH)[:, 4:].copy()
    fields[starts, :FIELD_WIDTH] = _BLANK
    fields = fields.reshape(-1, 4, FIELD_WIDTH)
    table = _numbers(fields)
    # A number cut short would lose its exponent and still parse.
    short = ((fields[:, :, -2] == _BLANK) | (fields[:, :, -1] == _BLANK)) & ~np.isnan(table)
    table[short] = np.where(((fields[short] | 0x20) == ord("e")).any(axis=1), table[short], np.nan)
    values = np.full((len(starts), LONGEST_RECORD, 4), np.nan)
    record, line = np.nonzero(np.arange(LONGEST_RECORD) < line_count[:, None])
    values[record, line] = table[starts[record] + line]
    satellite = _satellites(heads, "" if lettered else system)
    epoch_s = _epochs(heads, version)
    return Records(satellite, message, epoch_s, values, line_count, numbers[starts] + first_line, margin)


def _find_records(matrix: np.ndarray, version: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The first row, the number of rows and the message type of each ephemeris."""
    if version < 4:
        starts = np.flatnonzero(np.any(matrix[:, :3] != _BLANK, axis=1))
        return starts, np.diff(starts, append=len(matrix)), np.full(len(starts), "")
    marks = np.flatnonzero(matrix[:, 0] == ord(">"))
    line_count = np.diff(marks, append=len(matrix)) - 1
    words = [matrix[mark, 1:].tobytes().decode("latin-1").split() for mark in marks]
    wanted = np.array([len(word) > 2 and word[0] == "EPH" for word in words], bool) & (line_count > 0)
    message = np.array([word[2] for word, keep in zip(words, wanted) if keep], str)
    return marks[wanted] + 1, line_count[wanted], message


def _satellites(heads: np.ndarray, system: str) -> np.ndarray:
    letters = [system or chr(letter) for letter in heads[:, 0].tolist()]
    numbers = _numbers(heads[:, 1:3]).tolist()
    names = [f"{s}{int(n):02d}" if s in SYSTEM_NAMES and 1 <= n <= 99 else "" for s, n in zip(letters, numbers)]
    return np.array(names, "U3")


def _epochs(heads: np.ndarray, version: int) -> np.ndarray:
    fields = np.stack([_numbers(heads[:, start:end]) for start, end in _DATE_COLUMNS[min(version, 3)]], axis=1)
    if version == 2:
        fields[:, 0] += np.where(fields[:, 0] < 80, 2000, 1900)
    return calendar_seconds(fields)


def _numbers(characters: np.ndarray) -> np.ndarray:
    """The numbers whose characters lie along the last axis."""
    width = characters.shape[-1]
    strings = np.ascontiguousarray(characters).view(f"S{width}")[..., 0]
    filled = strings != b" " * width
    texts = strings[filled].tolist()
    numbers = np.full(filled.shape, np.nan)
    try:
        numbers[filled] = list(map(float, texts))
    except ValueError:
        numbers[filled] = list(map(_number_or_nan, texts))
    # No field comes near this size, and beyond it squares overflow.
    numbers[np.abs(numbers) > 1e30] = np.nan
    return numbers


def _number_or_nan(text: bytes) -> float:
    try:
        return float(text)
    except ValueError:
        return np.nan
