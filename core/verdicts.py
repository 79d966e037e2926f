"""What a job comes to. A page, a terminal, a log and JSON all show this one value, so they cannot disagree."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

GOOD, CAUTION, BAD = "good", "caution", "bad"
TONES = (GOOD, CAUTION, BAD)


@dataclass(frozen=True)
class Verdict:
    """Every text is a `Message` of whole sentences. `report.page.verdict_box` shows it in a page."""

    tone: str  # one of TONES
    headline: str  # carries the tone too, as a terminal has no colour
    advice: tuple[str, ...] = ()  # what to do next
    findings: tuple[str, ...] = ()  # the figures behind the headline

    def lines(self) -> list[str]:
        """For a terminal or a log: the result, the figures, and what to do."""
        return [self.headline, *self.findings, *self.advice]

    def as_json(self) -> dict[str, Any]:
        texts = {"headline": self.headline, "advice": list(self.advice), "findings": list(self.findings)}
        return {"tone": self.tone, **texts}


def worst(*tones: str) -> str:
    return max(tones, key=TONES.index, default=GOOD)
