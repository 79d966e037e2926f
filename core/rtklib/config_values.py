"""A value as the user meant it, in the form that both builds read alike.

RTKLIB itself stops reading a number at a comma or a unit, takes a quoted one for 0, and passes over a word that it
does not know.
"""

from __future__ import annotations

import math
import re

from ..errors import SlipScanError
from ..messages import Message, joined
from ..setup.stated import TALLEST_M
from . import vocabulary
from .vocabulary import CHOICES, UNITS

MASK_ELEVATIONS = 9  # RTKLIB wants a strength mask for every ten degrees
# Groups of thousands need a decimal mark of another kind after them, or 1,800 could be either.
_GROUPED = re.compile(r"[-+]?\d{1,3}([ ,.'])\d{3}(?:\1\d{3})*(?!\1)[.,]\d+")
_QUANTITY = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d{1,3})?)\s*\(?([^\d\s()]*)\)?")


def read_value(key: str, text: str, comment: str) -> str:
    """Empty where none is given. `comment` is the rest of the line, in which RTKLIB's programs list the choices."""
    if key == "out-fieldsep":
        return text
    if len(text) > 1 and text[0] in "\"'“" and text[-1] in "\"'”":
        text = text[1:-1].strip()
    word = text.lower().replace("\u2212", "-").replace("\u2013", "-")
    if not text or (key == "pos1-tidecorr" and re.fullmatch(r"[2-7]", word) and "2:otl)" not in comment):
        return text
    if key in CHOICES:
        return _choice(key, word, comment)
    if key in UNITS:
        return _quantity(key, word)
    if key in vocabulary.STRENGTH_MASKS:
        return _strengths(key, word)
    readers = {"pos1-frequency": _bands, "pos1-navsys": _systems, "pos1-exclsats": _satellites}
    return readers[key](word) if key in readers else text


def _choice(key: str, word: str, comment: str) -> str:
    names = CHOICES[key]
    if re.fullmatch(r"\d\d?", word):
        listed = re.search(rf"[(,] ?{int(word)}:([^,)]+)", comment)
        if listed and listed[1] in names:
            return listed[1]
        if int(word) < vocabulary.SHARED_NUMBERS.get(key, len(names)):
            return names[int(word)]
        if int(word) < len(names):
            cause = Message(
                "{key}={value} means one thing in RTKLIB 2.4.3 and another in RTKLIB-EX. Write the name: {names}",
                key=key,
                value=word,
                names=joined(names),
            )
            raise SlipScanError(cause)
    typed = _letters(vocabulary.SYNONYMS.get(_letters(word), word))
    found = [name for name in names if _letters(name) == typed]
    found = found or [name for name in names if typed and _letters(name).startswith(typed)]
    if len(found) == 1:
        return found[0]
    if key == "pos1-posmode":
        cause = Message(
            "RTKLIB knows no mode {value!r} ({key}). Write one of: {names}", value=word, key=key, names=joined(names)
        )
    else:
        cause = Message(
            "RTKLIB knows no value {value!r} for {key}. Write one of: {names}", value=word, key=key, names=joined(names)
        )
    raise SlipScanError(cause)


def _letters(word: str) -> str:
    return re.sub(r"[-_\s]", "", word)


def _quantity(key: str, word: str) -> str:
    if grouped := _GROUPED.match(word):
        word = grouped[0].replace(grouped[1], "") + word[grouped.end() :]
    found, units = _QUANTITY.fullmatch(word.replace(",", ".")), {"": 1.0, **UNITS[key]}
    if not found or found[2] not in units or (units[found[2]] < 0 and found[1][0] == "-"):
        cause = Message("{key} needs one plain number, such as 1.8, and not {value!r}", key=key, value=word)
        raise SlipScanError(cause)
    number = float(found[1]) * units[found[2]]
    if not math.isfinite(number) or (key in vocabulary.COUNTS and not (number.is_integer() and 0 <= number < 2**31)):
        raise SlipScanError(Message("{key} needs a whole number, and not {value!r}", key=key, value=word))
    if key in vocabulary.MASKS and not 0 <= number <= 90:
        raise SlipScanError(Message("{key} is in degrees, from 0 to 90, and cannot be {value}", key=key, value=word))
    if key in vocabulary.OFFSETS and abs(number) > TALLEST_M:
        cause = Message("{key} is in metres from the marker to the antenna, and cannot be {value}", key=key, value=word)
        raise SlipScanError(cause)
    return f"{number:.15g}"


def _strengths(key: str, word: str) -> str:
    """RTKLIB would apply a single number to the lowest ten degrees alone."""
    levels = re.split(r"[,;\s]+", re.sub(r"db-?hz|db", "", word).strip(",; "))
    if len(levels) > MASK_ELEVATIONS or not all(re.fullmatch(r"\d\d?(\.\d+)?", level) for level in levels):
        cause = Message("{key} needs one strength in dB-Hz, or nine with commas between them", key=key)
        raise SlipScanError(cause)
    return ",".join(levels * MASK_ELEVATIONS if len(levels) == 1 else levels)


def _bands(word: str) -> str:
    """By number, as the builds name them differently. RTKLIB takes its bands in order, so L1+L5 needs three."""
    word = word.replace(" ", "")
    if re.fullmatch(r"[1-6]", word):
        return word
    if not re.fullmatch(r"l1(\+[le]?[2-8][ab]?)*", word):
        cause = Message("pos1-frequency needs the number of bands, such as 2, and not {value!r}", value=word)
        raise SlipScanError(cause)
    return "3" if word == "l1+l5" else str(word.count("+") + 1)


def _systems(word: str) -> str:
    bits = 0
    for part in re.split(r"\s*\+\s*|[,\s]+(?=[a-z])", word):
        named = [bit for name, bit in vocabulary.SYSTEM_WORDS.items() if part.startswith(name)]
        bit = int(part) if re.fullmatch(r"\d{1,3}", part) else sum(named)
        if not 0 < bit < 256:
            cause = Message(
                "pos1-navsys needs a sum of 1 (GPS), 4 (GLONASS), 8 (Galileo), 16 (QZSS) and 32 (BeiDou), "
                "and not {value!r}",
                value=word,
            )
            raise SlipScanError(cause)
        bits |= bit
    return str(bits)


def _satellites(word: str) -> str:
    """RTKLIB reads only the first of a list with commas."""
    names = re.split(r"[,;\s]+", word.upper().strip(",; "))
    if not all(re.fullmatch(r"\+?[GRECJIS]?\d{1,3}", name) for name in names):
        raise SlipScanError(Message("pos1-exclsats needs satellites such as G05 C02, and not {value!r}", value=word))
    return " ".join(names)
