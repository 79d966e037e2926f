"""The catalogues of translations. They are read as they are, so a ZIP of the sources needs no build step."""

from __future__ import annotations

import json
import re
from pathlib import Path

FOLDER = Path(__file__).resolve().parent
ENGLISH = "en"
TRADITIONAL_CHINESE = {"hant", "tw", "hk", "mo"}


def language_of(locale: str) -> str:
    """The catalogue that suits a locale such as fr_CA or zh-Hans, or else English."""
    language, *variants = re.split(r"[-_.@]", locale.lower())
    if language == "zh" and "hans" not in variants and TRADITIONAL_CHINESE.intersection(variants):
        return ENGLISH
    return language if language in languages() else ENGLISH


def languages() -> list[str]:
    return sorted(path.stem for path in FOLDER.glob("*.json"))


def read_catalogue(language: str) -> dict[str, str]:
    """The translations by their English text. An empty one is still to be made."""
    return {} if language == ENGLISH else json.loads((FOLDER / f"{language}.json").read_text("utf-8-sig"))


class _Chosen:
    """The language of this QGIS, which changes only with a restart."""

    def __init__(self) -> None:
        self.follow(ENGLISH)

    def follow(self, locale: str) -> None:
        self.language = language_of(locale)
        self._catalogue = read_catalogue(self.language)

    def translate(self, text: str) -> str:
        return self._catalogue.get(text) or text


chosen = _Chosen()
