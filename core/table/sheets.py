"""From a table file, however it was saved, to numbered rows of named cells."""

from __future__ import annotations

import codecs
import csv
import io
import json
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import islice
from typing import Any, NamedTuple

from ..errors import PathLike, SlipScanError
from ..messages import Message
from ..slips import COLUMNS

SUBSECOND = "subsecond"  # the fraction of `time`, which layers carry apart because QGIS 3.22 drops it
END_SUBSECOND = "end_subsec"  # that of `end`; a Shapefile keeps 10 characters of a name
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
    b"PK\x03\x04": Message("a workbook or a ZIP archive"),
    b"\xd0\xcf\x11\xe0": Message("an Excel workbook"),
    b"SQLite format 3": Message("a GeoPackage"),
    b"\x00\x00\x27\x0a": Message("a Shapefile"),
    b"\x1f\x8b": Message("a gzip archive"),
}


class TableKind(NamedTuple):
    title: Message
    columns: Mapping[str, str]  # the name that each heading stands for. Headings are in lower case, with spaces.
    needed: tuple[str, ...]
    last: str = ""  # a row that ends before this column is cut short
    usual_order: tuple[str, ...] = ()  # of the columns, if the table may come without a header


def headings(**synonyms: str) -> dict[str, str]:
    """For `TableKind.columns`, from each column's headings with `|` between them."""
    return {heading: name for name, listed in synonyms.items() for heading in listed.split("|")}


SLIPS_TABLE = TableKind(
    Message("a slips table"),
    {name.replace("_", " "): name for name in (*COLUMNS, SUBSECOND, END_SUBSECOND)},
    ("time", "satellite", "signal"),
    last="action",
)


class Row(NamedTuple):
    place: str  # as the user sees it: "row 7" in a spreadsheet, "feature 6" in a layer
    cells: dict[str, Any]  # by column name
    fault: str = ""  # why the cells cannot be trusted
    headings: Mapping[str, str] = {}  # by column name, as written: they may give a unit


class Sheet(NamedTuple):
    rows: list[Row]
    # QGIS 3.22 drops the fraction of a second. In CSV it then spells times its own way; elsewhere nothing shows it.
    from_layer: bool


def read_sheet(path: PathLike, station: str = "", kind: TableKind = SLIPS_TABLE) -> Sheet:
    """The rows of a CSV or GeoJSON file. `station` helps to tell a legacy encoding."""
    text = _decode(_read(path), station).lstrip("\ufeff").rstrip("\x1a\0")
    if not text.strip():
        raise SlipScanError(Message("the file is empty"), path)
    if "\0" in text:
        raise SlipScanError(Message("not {kind}: the file is not text", kind=kind.title), path)
    if text.lstrip().startswith("{"):
        return _geojson_sheet(text, path, kind)
    return Sheet(list(_csv_rows(text, path, kind)), from_layer=False)


def record_rows(
    records: Iterable[Mapping[str, Any]], source: PathLike | None, word: str = "row", kind: TableKind = SLIPS_TABLE
) -> list[Row]:
    rows = []
    columns: dict[tuple[str, ...], dict[str, int]] = {}
    for number, record in enumerate(records, 1):
        names, values = tuple(record), list(record.values())
        place = _row(number) if word == "row" else Message("feature {number}", number=number)
        if names not in columns:
            columns[names] = _columns(names, source, place, kind)
        rows.append(Row(place, {name: values[at] for name, at in columns[names].items()}))
    return rows


def _row(number: int) -> Message:
    return Message("row {number}", number=number)


def _read(path: PathLike) -> bytes:
    try:
        with open(os.fspath(path), "rb") as stream:
            content = stream.read(MOST_BYTES + 1)
    except OSError as error:
        raise SlipScanError(Message("cannot read: {cause}", cause=error.strerror or str(error)), path) from error
    except (TypeError, ValueError) as error:
        raise SlipScanError(Message("{given!r} is not the name of a file", given=path)) from error
    if len(content) > MOST_BYTES:
        raise SlipScanError(Message("too large for a table: the limit is {limit} MiB", limit=MOST_BYTES >> 20), path)
    for start, name in OTHER_FORMATS.items():
        if content.startswith(start):
            raise SlipScanError(Message("this is {kind}: save the table as CSV or GeoJSON", kind=name), path)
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


def _geojson_sheet(text: str, path: PathLike, kind: TableKind) -> Sheet:
    try:
        collection = json.loads(text)
        records = [dict(feature["properties"]) for feature in collection["features"]]
    except json.JSONDecodeError as error:
        raise SlipScanError(Message("damaged GeoJSON: {cause}", cause=error.msg), path, error.lineno) from error
    except (KeyError, TypeError, ValueError, RecursionError) as error:
        cause = Message("not {kind}: GeoJSON must be a collection of features", kind=kind.title)
        raise SlipScanError(cause, path) from error
    # QGIS adds the layer's name to a collection, which SlipScan does not.
    return Sheet(record_rows(records, path, "feature", kind), from_layer=set(collection) != {"type", "features"})


def _csv_rows(text: str, path: PathLike, kind: TableKind) -> Iterator[Row]:
    text = re.sub(r"\A\"?sep=.\"?\r?\n", "", text)  # Excel's hint, which it does not show as a row
    delimiter, header_number, header = _find_header(text, path, kind)
    columns = _columns(header, path, _row(header_number), kind)
    headings = {name: header[at] for name, at in columns.items()}
    number = header_number
    try:
        for number, cells in islice(enumerate(_reader(text, delimiter, True), 1), header_number, None):
            filled = [cell for cell in cells if cell.strip()]
            if not filled or cells == header or (len(filled) == 1 and filled[0].startswith("#")):
                continue
            fault = ""
            if any(cell.strip() for cell in cells[len(header) :]):
                fault = Message(
                    "it has {cells} cells, but the header has {header}", cells=len(cells), header=len(header)
                )
            elif len(cells) <= columns.get(kind.last, 0):
                fault = Message(
                    "it is cut short: the header has {header} cells, and it has {cells}",
                    cells=len(cells),
                    header=len(header),
                )
            yield Row(
                _row(number), {name: cells[at] for name, at in columns.items() if at < len(cells)}, fault, headings
            )
    except csv.Error as error:
        cause = Message("{place}: a quotation mark is out of place, or never closed", place=_row(number + 1))
        raise SlipScanError(cause, path) from error


def _reader(text: str, delimiter: str, strict: bool = False) -> Iterator[list[str]]:
    text = re.sub(r'("[^"]*") *', r"\1", text)  # blanks after a closing quote are padding, not damage
    return csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=strict)


def _find_header(text: str, path: PathLike, kind: TableKind) -> tuple[str, int, list[str]]:
    """The delimiter, and the number and cells of the first row that names the most columns."""
    best: tuple[str, int, list[str]] = ("", 0, [])
    most = 1
    for delimiter in sorted(DELIMITERS, key=lambda mark: mark == ","):  # a comma may be a decimal one
        with suppress(csv.Error):  # the wrong delimiter, or damage that the full reading will place
            for number, cells in enumerate(islice(_reader(text[: 1 << 16], delimiter), MOST_TITLE_ROWS), 1):
                named = len({kind.columns.get(_heading(cell)) for cell in cells} - {None})
                if named > most:
                    best, most = (delimiter, number, cells), named
                elif number == 1 and not best[0] and len(kind.needed) <= len(cells) <= len(kind.usual_order):
                    has_digits = all(re.search(r"\d", cell) for cell in cells[1 : len(kind.needed)])
                    best = (delimiter, 0, list(kind.usual_order)) if has_digits else best
    if not best[0]:
        cause = Message("not {kind}: no row names the columns {names}", kind=kind.title, names=", ".join(kind.needed))
        raise SlipScanError(cause, path)
    return best


def _columns(header: Iterable[str], source: PathLike | None, place: str, kind: TableKind) -> dict[str, int]:
    """The index of each known column. A plain name wins over a synonym, or one with a note such as `time (local)`."""
    columns: dict[str, int] = {}
    plain = set()
    for at, cell in enumerate(header):
        name = kind.columns.get(_heading(cell))
        if name is not None:
            if name != cell.strip().lower():
                columns.setdefault(name, at)
            elif name in plain:
                raise SlipScanError(Message("{place}: two columns are named {name}", place=place, name=name), source)
            else:
                plain.add(name)
                columns[name] = at
    missing = [name for name in kind.needed if name not in columns]
    if missing:
        cause = Message(
            "{place}: not {kind}: no column is named {names}", place=place, kind=kind.title, names=", ".join(missing)
        )
        raise SlipScanError(cause, source)
    return columns


def _heading(cell: str) -> str:
    name = re.split(r"[(\[（]", cell)[0].strip().strip("\ufeff\u200b#'").lower()
    return " ".join(re.split(r"[\s_.-]+", name)).strip()
