"""The verdict and the warnings that open a page."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Callable

from ..detection import Detection
from ..messages import Message, worded
from ..quality import Quality, judge
from ..verdicts import Verdict
from . import page

Reword = Callable[[str], str]  # a caller's last say on each piece of advice and each warning

MOST_WARNINGS = 50


def verdict(detection: Detection, quality: Quality | None = None, reword: Reword = str) -> page.Html:
    judged, links = judge(detection, quality), []
    if detection.base is not None:
        links.append(page.link(Message("See the base's results."), "base"))
    if detection.warnings:
        read = Message("Read the {count:,} {count:warning|warnings} below.", count=len(detection.warnings))
        links.append(page.link(read, "warnings"))
    judged = reworded(judged, reword)
    return page.verdict_box(replace(judged, advice=(*judged.advice, *links)))


def reworded(judged: Verdict, reword: Reword) -> Verdict:
    return replace(judged, advice=tuple(reword(worded(step)) for step in judged.advice))


def listed(texts: Sequence[str], reword: Reword = str, most: int = MOST_WARNINGS) -> page.Html:
    more = [Message("and {count:,} more", count=len(texts) - most)] if len(texts) > most else []
    return page.bullets([*(reword(worded(text)) for text in texts[:most]), *more])


def warnings_section(warnings: Sequence[str], reword: Reword = str) -> list[page.Html]:
    return [page.heading(Message("Warnings"), 3, "warnings"), listed(warnings, reword)] if warnings else []
