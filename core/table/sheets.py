"""From a table file, however it was saved, to numbered rows of named cells."""

from __future__ import annotations

import codecs
import csv
import io
import json
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import islice
from typing import Any, NamedTuple

from ..errors import PathLike, SlipScanError
from ..slips import COLUMNS

SUBSECOND = "subsecond"  # the fraction of `time`, which layers carry apart because QGIS 3.22 drops it
END_SUBSECOND = "end_subsec"  # that of `end`; a Shapefile keeps 10 characters of a name
NEEDED_COLUMNS = ("time", "satellite", "signal")
MOST_BYTES = 256 << 20  # about two million rows
DELIMITERS = ",;\t|"
MOST_TITLE_ROWS = 50
# Tried in turn on text that is not Unicode. Only the station's name can tell them apart, and only it matters.
CODE_PAGES = ("cp1252", "gb18030", "cp1250", "cp1251", "cp932", "cp950", "cp949", "mac_roman", "cp850")
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
OTHER_FORMATS = {
    b"PK\x03\x04": "a workbook or a ZIP archive",
    b"\xd0\xcf\x11\xe0": "an Excel workbook",
    b"SQLite format 3": "a GeoPackage",
    b"\x00\x00\x27\x0a": "a Shapefile",
    b"\x1f\x8b": "a gzip archive",
}


class Row(NamedTuple):
    place: str  # as the user sees it: "row 7" in a spreadsheet, "feature 6" in a layer
    cells: dict[str, Any]  # by column name
    fault: str = ""  # why the cells cannot be trusted


class Sheet(NamedTuple):
    rows: list[Row]
    # QGIS 3.22 drops the fraction of a second. In CSV it then spells times its own way; elsewhere nothing shows it.
    from_layer: bool


def read_sheet(path: PathLike, station: str = "") -> Sheet:
    """The rows of a CSV or GeoJSON file. `station` helps to tell a legacy encoding."""
    text = _decode(_read(path), station).lstrip("\ufeff").rstrip("\x1a\0")
    if not text.strip():
        raise SlipScanError("the file is empty", path)
    if "\0" in text:
        raise SlipScanError("not a slips table: the file is not text", path)
    if text.lstrip().startswith("{"):
        return _geojson_sheet(text, path)
    return Sheet(list(_csv_rows(text, path)), from_layer=False)


def record_rows(records: Iterable[Mapping[str, Any]], source: PathLike | None, word: str = "row") -> list[Row]:
    rows = []
    columns: dict[tuple[str, ...], dict[str, int]] = {}
    for number, record in enumerate(records, 1):
        names, values = tuple(record), list(record.values())
        if names not in columns:
            columns[names] = _columns(names, source, f"{word} {number}")
        rows.append(Row(f"{word} {number}", {name: values[at] for name, at in columns[names].items()}))
    return rows


def _read(path: PathLike) -> bytes:
    try:
        with open(path, "rb") as stream:
            content = stream.read(MOST_BYTES + 1)
    except OSError as error:
        raise SlipScanError(f"cannot read: {error.strerror or error}", path) from error
    if len(content) > MOST_BYTES:
        raise SlipScanError(f"too large for a slips table: the limit is {MOST_BYTES >> 20} MiB", path)
    for start, name in OTHER_FORMATS.items():
        if content.startswith(start):
            raise SlipScanError(f"this is {name}: save the table as CSV or GeoJSON", path)
    return content


def _decode(content: bytes, station: str) -> str:
    for mark, encoding in MARKS.items():
        if content.startswith(mark):
            return content.decode(encoding, "replace")
    start = content[:400]
    if start.count(0) > len(start) // 4:  # UTF-16 without its mark
        return content.decode("utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be", "replace")
    with suppress(UnicodeDecodeError):
        return content.decode("utf-8")
    readings = (content.decode(encoding, "replace") for encoding in CODE_PAGES)
    return next((text for text in readings if station in text), content.decode(CODE_PAGES[0], "replace"))


def _geojson_sheet(text: str, path: PathLike) -> Sheet:
    try:
        collection = json.loads(text)
        records = [dict(feature["properties"]) for feature in collection["features"]]
    except json.JSONDecodeError as error:
        raise SlipScanError(f"damaged GeoJSON: {error.msg}", path, error.lineno) from error
    except (KeyError, TypeError, ValueError, RecursionError) as error:
        raise SlipScanError("not a slips table: GeoJSON must be a collection of features", path) from error
    # QGIS adds the layer's name to a collection, which SlipScan does not.
    return Sheet(record_rows(records, path, "feature"), from_layer=set(collection) != {"type", "features"})


def _csv_rows(text: str, path: PathLike) -> Iterator[Row]:
    text = re.sub(r"\A\"?sep=.\"?\r?\n", "", text)  # Excel's hint, which it does not show as a row
    delimiter, header_number, header = _find_header(text, path)
    columns = _columns(header, path, f"row {header_number}")
    number = header_number
    try:
        for number, cells in islice(enumerate(_reader(text, delimiter, True), 1), header_number, None):
            filled = [cell for cell in cells if cell.strip()]
            if not filled or cells == header or (len(filled) == 1 and filled[0].startswith("#")):
                continue
            fault = ""
            if any(cell.strip() for cell in cells[len(header) :]):
                fault = f"it has {len(cells)} cells, but the header has {len(header)}"
            elif len(cells) <= columns.get("action", 0):
                fault = f"it is cut short: the header has {len(header)} cells, and it has {len(cells)}"
            yield Row(f"row {number}", {name: cells[at] for name, at in columns.items() if at < len(cells)}, fault)
    except csv.Error as error:
        raise SlipScanError(f"row {number + 1}: a quotation mark is out of place, or never closed", path) from error


def _reader(text: str, delimiter: str, strict: bool = False) -> Iterator[list[str]]:
    text = re.sub(r'("[^"]*") *', r"\1", text)  # blanks after a closing quote are padding, not damage
    return csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=strict)


def _find_header(text: str, path: PathLike) -> tuple[str, int, list[str]]:
    """The delimiter, and the number and cells of the first row that names the most columns."""
    best: tuple[str, int, list[str]] = ("", 0, [])
    most = 1
    for delimiter in DELIMITERS:
        with suppress(csv.Error):  # the wrong delimiter, or damage that the full reading will place
            for number, cells in enumerate(islice(_reader(text[: 1 << 16], delimiter), MOST_TITLE_ROWS), 1):
                named = len({_column_name(cell) for cell in cells} & set(COLUMNS))
                if named > most:
                    best, most = (delimiter, number, cells), named
    if not best[1]:
        raise SlipScanError(f"not a slips table: no row names the columns {', '.join(NEEDED_COLUMNS)}", path)
    return best


def _columns(header: Iterable[str], source: PathLike | None, place: str) -> dict[str, int]:
    """The index of each known column. A plain name wins over one with a note, such as `time (local)`."""
    columns: dict[str, int] = {}
    plain = set()
    for at, cell in enumerate(header):
        name = _column_name(cell)
        if name in (*COLUMNS, SUBSECOND, END_SUBSECOND):
            if name != cell.strip().lower():
                columns.setdefault(name, at)
            elif name in plain:
                raise SlipScanError(f"{place}: two columns are named {name}", source)
            else:
                plain.add(name)
                columns[name] = at
    missing = [name for name in NEEDED_COLUMNS if name not in columns]
    if missing:
        raise SlipScanError(f"{place}: not a slips table: no column is named {' or '.join(missing)}", source)
    return columns


def _column_name(cell: str) -> str:
    return re.split(r"[(\[]", cell)[0].strip().strip("\ufeff\u200b#'").strip().lower()
