"""The values in a row's cells, as people and spreadsheets spell them."""

from __future__ import annotations

import datetime as dt
import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from numbers import Real
from typing import Any

from ..messages import Message, joined
from .writing import GUARD

UNKNOWN = {"", "null", "nan", "nat", "na", "n/a", "#n/a", "none", "-", "\N{EN DASH}", "\N{EM DASH}"}
SPACING = re.compile(r"[\s'’\u200b]")  # between thousands
NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?")
GROUPED = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}
OTHER_MARK = {".": ",", ",": "."}
SHOWN_CHARACTERS = 40


class RowError(ValueError):
    """Why one row cannot be used."""

    @property
    def cause(self) -> str:
        cause: str = self.args[0]
        return cause


def shown(text: str) -> str:
    """A cell, for a message."""
    return repr(text if len(text) <= SHOWN_CHARACTERS else text[:SHOWN_CHARACTERS] + "...")


def text(cell: Any) -> str:
    if cell is None or (isinstance(cell, float) and math.isnan(cell)):
        return ""
    if isinstance(cell, dt.datetime):
        return cell.isoformat(" ")
    return str(cell).replace("\u200b", "").strip().removeprefix(GUARD)


def token(cell: Any) -> str:
    """Text that is no name. An East Asian keyboard's full-width letters and digits count as the plain ones."""
    return unicodedata.normalize("NFKC", text(cell))


def word(cell: Any, column: str, allowed: Sequence[str], default: str) -> str:
    spelled = re.sub(r"[\s-]+", "_", token(cell).lower())
    if spelled and spelled not in allowed:
        cause = Message(
            "the {column} {cell} is none of {allowed}", column=column, cell=shown(text(cell)), allowed=joined(allowed)
        )
        raise RowError(cause)
    return spelled or default


def satellite(cell: Any) -> str:
    spelled = token(cell).upper()
    match = re.fullmatch(r"([A-Z])\s*([0-9]{1,2})", spelled)
    return f"{match[1]}{int(match[2]):02d}" if match else spelled


def same_station(listed: str, station: str) -> bool:
    """Allows for another letter case, and for a spreadsheet that took 0042 for a number."""
    listed, station = (" ".join(name.lower().split()) for name in (listed, station))
    numbers = [float(name) for name in (listed.replace(",", "."), station) if NUMBER.fullmatch(name)]
    return listed == station or (len(numbers) == 2 and numbers[0] == numbers[1])


def decimal_mark(cells: Iterable[Any]) -> str:
    """The decimal mark that a table's numbers agree on, or an empty string."""
    marks = {_own_mark(_tidy(cell)) for cell in cells if isinstance(cell, str)} - {""}
    return marks.pop() if len(marks) == 1 else ""


def number(cell: Any, column: str, table_mark: str, *, must_be_sure: bool = False) -> float:
    """NaN if unknown. 1,234 is read by the table's decimal mark; without one it is a fraction, or refused."""
    if isinstance(cell, Real):
        return float(cell)
    spelled = _tidy(token(cell))
    if spelled in UNKNOWN:
        return math.nan
    mark = _own_mark(spelled) or table_mark
    if not mark:
        mark = "," if "," in spelled else "."
        if must_be_sure and mark in spelled:
            cause = Message(
                "{cell} {column} could be a fraction or thousands: write digits only",
                cell=shown(text(cell)),
                column=column,
            )
            raise RowError(cause)
    whole, _, fraction = spelled.partition(mark)
    if GROUPED[OTHER_MARK[mark]].fullmatch(whole):
        whole = whole.replace(OTHER_MARK[mark], "")
    spelled = f"{whole}.{fraction}" if fraction else whole
    if not NUMBER.fullmatch(spelled) or not math.isfinite(float(spelled)):
        raise RowError(Message("{cell} in the column {column} is not a number", cell=shown(text(cell)), column=column))
    return float(spelled)


def number_or_nan(cell: Any, table_mark: str) -> float:
    """For a number that changes nothing in the file, and so is not worth a refusal."""
    try:
        return number(cell, "", table_mark)
    except RowError:
        return math.nan


def _tidy(spelled: str) -> str:
    spelled = SPACING.sub("", spelled.lower()).rstrip("°")
    return re.sub(r"^[\N{MINUS SIGN}\N{EN DASH}](?=.)", "-", spelled)


def _own_mark(spelled: str) -> str:
    """The decimal mark, if this number alone shows it."""
    marks = [char for char in spelled if char in ".,"]
    if not marks:
        return ""
    if GROUPED[marks[-1]].fullmatch(spelled):
        return OTHER_MARK[marks[-1]] if len(marks) > 1 else ""
    return marks[-1]
